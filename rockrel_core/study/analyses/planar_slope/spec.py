"""The `[planar_slope]` table, and the slope that it describes."""

from dataclasses import fields
from typing import Self

from pydantic import model_validator

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes.planar import PlanarSlope
from rockrel_core.study import joint_strength
from rockrel_core.study.back_analysis import BackAnalysisSpec, back_analysis_field
from rockrel_core.study.joint_strength import BartonBandisSpec
from rockrel_core.study.outcomes import central_values, shrunk
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Spec, Uncertain, field
from rockrel_core.study.uncertain import SlopeSpec

_SLOPE_KEYS = {key.name for key in fields(PlanarSlope)}


class AnchorSpec(Spec):
    force_kn_m: Uncertain = field(
        "Force",
        role="support",
        at_least=0,
        usual=(0, 3000),
        help="All the anchors, per unit length of slope.",
    )
    plunge_deg: Uncertain = field(
        "Plunge",
        0.0,
        role="geometry",
        at_least=-90,
        at_most=90,
        usual=(-15, 60),
        help="Below the horizontal, into the slope.",
    )
    passive: bool = field(
        "Passive",
        False,
        help="An untensioned dowel adds to the resistance. A tensioned, active anchor takes "
        "from the driving force.",
    )


class TargetSpec(Spec):
    pf: float | None = field(
        "Probability of failure",
        None,
        unit="%",
        above=0,
        below=1,
        usual=(0.001, 0.2),
        help="A target for the design beside the criterion, which it must meet too.",
    )
    eta: float | None = field(
        "Interval index η",
        None,
        above=0,
        at_most=10,
        usual=(0.5, 2),
        help="At 1 the slope is just safe over the whole ranges, and within 3 SD of any "
        "distribution.",
    )

    @model_validator(mode="after")
    def _set_one_target(self) -> Self:
        if self.pf is not None and self.eta is not None:
            raise InputError("", "takes one target at most. Give either pf or eta.")
        return self


class PlanarSpec(ShearTested, SlopeSpec):
    height_m: Uncertain = field(
        "Slope height",
        role="geometry",
        above=0,
        at_most=5000,
        usual=(5, 100),
        help="From the toe to the crest.",
    )
    face_dip_deg: Uncertain = field(
        "Face angle",
        role="geometry",
        above=0,
        at_most=90,
        usual=(30, 90),
        help="From the horizontal. The plane daylights when the face is steeper than it.",
    )
    upper_dip_deg: Uncertain = field(
        "Upper surface angle",
        0.0,
        role="geometry",
        above=-90,
        below=90,
        usual=(-15, 30),
        help="Positive where the ground rises behind the crest.",
    )
    plane_dip_deg: Uncertain = field(
        "Plane dip",
        role="geometry",
        source="joint_sets",
        above=0,
        at_most=90,
        usual=(10, 70),
        help="The sliding plane passes through the toe and dips out of the face.",
    )
    unit_weight_kn_m3: Uncertain = field(
        "Rock unit weight",
        role="load",
        above=0,
        at_most=100,
        usual=(18, 32),
        help="Of the sliding block, with the water in its pores.",
    )
    cohesion_kpa: Uncertain = field(
        "Cohesion",
        0.0,
        role="strength",
        at_least=0,
        usual=(0, 200),
        help="Of the plane, not of the intact rock.",
    )
    friction_deg: Uncertain | None = field(
        "Friction angle",
        None,
        role="strength",
        at_least=0,
        below=90,
        usual=(10, 50),
        help="Of the plane. Use the residual angle if it has moved before.",
    )
    barton_bandis: BartonBandisSpec | None = joint_strength.barton_bandis_field()
    crack_depth_m: Uncertain | None = field(
        "Crack depth",
        None,
        role="geometry",
        at_least=0,
        usual=(0, 40),
        help="From crest level down to the plane, even for a crack in the face.",
    )
    crack_distance_m: Uncertain | None = field(
        "Crack distance",
        None,
        role="geometry",
        at_least=-1e5,
        at_most=1e5,
        usual=(-10, 40),
        help="Horizontal distance behind the crest; negative in the face.",
    )
    critical_crack: bool = field(
        "Crack at its critical position", False, help="Found again for every draw."
    )
    crack_water_fraction: Uncertain = field(
        "Water in the crack",
        0.0,
        role="load",
        unit="%",
        at_least=0,
        at_most=1,
        usual=(0, 1),
        help="As a share of the crack's own height.",
    )
    saturated: bool = field(
        "Saturated",
        False,
        help="With no crack: water pressure on the plane peaks at half its height.",
    )
    water_unit_weight_kn_m3: Uncertain = field(
        "Water unit weight",
        9.81,
        role="load",
        above=0,
        at_most=30,
        usual=(9.5, 10.5),
        help="Higher than that of fresh water for brine or slurry.",
    )
    seismic_kh: Uncertain = field(
        "Seismic coefficient",
        0.0,
        role="load",
        at_least=0,
        at_most=5,
        usual=(0, 0.4),
        help="A horizontal force out of the face, as a fraction of the block's weight.",
    )
    surcharge_kn_m: Uncertain = field(
        "Surcharge",
        0.0,
        role="load",
        at_least=0,
        usual=(0, 2000),
        help="The whole vertical load on the block, per unit length of slope.",
    )
    anchor: AnchorSpec | None = field("Anchor", None, help="Anchors or dowels across the plane.")
    design: TargetSpec | None = field(
        "Target",
        None,
        help="Finds the anchor force and the face angle that meet the criterion. It may be an "
        "empty table, or add a target of its own.",
    )
    back_analysis: BackAnalysisSpec | None = back_analysis_field()

    @property
    def crack_keys(self) -> list[str]:
        keys = ("crack_depth_m", "crack_distance_m", "critical_crack")
        return [key for key in keys if getattr(self, key)]

    def slope(self, values: Values) -> PlanarSlope:
        values = shrunk(values)
        named = {path.replace(".", "_"): value for path, value in values.items()}
        return PlanarSlope(
            **{key: value for key, value in named.items() if key in _SLOPE_KEYS},
            barton_bandis=joint_strength.rough_joint(values),
            shear_tested=self.shear_tests is not None,
            critical_crack=self.critical_crack,
            saturated=self.saturated,
            anchor_passive=bool(self.anchor and self.anchor.passive),
        )

    def factor_of_safety(self, values: Values) -> Array:
        return self.slope(values).balance().factor_of_safety

    def least_over_cracks(self, values: Values) -> Array:
        slope = self.slope(values)
        return (
            slope.balance().factor_of_safety if self.critical_crack else slope.least_over_cracks()
        )

    @model_validator(mode="after")
    def _have_one_strength(self) -> Self:
        joint_strength.require_one_strength(self)
        if self.back_analysis and self.barton_bandis:
            problem = "finds cohesion and friction, so it does not apply to barton_bandis."
            raise InputError("back_analysis", f"{problem} Remove one of them.")
        return self

    @model_validator(mode="after")
    def _put_the_water_somewhere(self) -> Self:
        cracks = self.crack_keys
        if len(cracks) > 1:
            raise InputError(cracks[1], f"the crack is already placed by {cracks[0]}. Keep one.")
        if cracks and self.saturated:
            problem = "is for a slope with no crack. Set crack_water_fraction = 1 instead."
            raise InputError("saturated", problem)
        if not cracks and self.crack_water_fraction.bounds[1] > 0:
            problem = "there is no crack to hold it. Add a crack, or use saturated instead."
            raise InputError("crack_water_fraction", problem)
        return self

    @model_validator(mode="after")
    def _be_a_possible_slope(self) -> Self:
        face, upper = self.face_dip_deg.central, self.upper_dip_deg.central
        height, slope = self.height_m.central, self.slope(central_values(self))
        if upper >= face:
            problem = f"must be flatter than the face, {units.text(face, 'deg')}, to make a crest."
            raise InputError("upper_dip_deg", problem)
        if self.crack_depth_m and self.crack_depth_m.central >= height:
            raise InputError(
                "crack_depth_m",
                f"must be less than the slope height, {units.text(height, 'm')}: a crack that "
                "deep would meet the plane at or below the toe.",
            )
        if self.crack_distance_m and slope.stated_crack_x()[0] <= 0:
            raise InputError(
                "crack_distance_m",
                "puts the crack at or in front of the toe. It must be above "
                f"{units.text(-slope.crest_x[0], 'm')}.",
            )
        plane = self.plane_dip_deg.central
        if upper >= plane and not (self.crack_depth_m or self.crack_distance_m):
            raise InputError(
                "upper_dip_deg",
                f"is at least as steep as the plane, {units.text(plane, 'deg')}, so the block "
                "has no upper end. Flatten it, or give the depth or distance of a crack.",
            )
        return self
