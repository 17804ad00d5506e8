"""The `[wedge_slope]` table, and the wedge that it describes."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core import units
from rockrel_core.arrays import Array, Number
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Distribution, Input
from rockrel_core.reliability.problem import Values
from rockrel_core.rockmass.fisher import fisher_poles
from rockrel_core.rockmass.orientation import line_vector, plane_normal, trend_and_plunge
from rockrel_core.slopes import wedge, wedge_crack
from rockrel_core.slopes.wedge import Balance, State, Wedge
from rockrel_core.study import joint_strength
from rockrel_core.study.joint_strength import BartonBandisSpec
from rockrel_core.study.outcomes import central_values, shrunk
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Meta, Spec, Uncertain, field
from rockrel_core.study.uncertain import SlopeSpec

# Two standard normals place a pole that follows a Fisher distribution.
POLE_INPUTS = {"scatter_along_strike": "scatter along strike", "scatter_in_dip": "scatter in dip"}
_POLE_META = Meta("", "", "A standard normal that moves the joint's pole.", (-3, 3))
_STANDARD_NORMAL = Distribution("normal", 0.0, 1.0)


def _azimuth(label: str) -> Any:
    """The range runs past north both ways, so that scatter about north is not cut off."""
    tip = "Clockwise from north. A range across north is 350 to 370."
    return field(label, role="geometry", at_least=-360, at_most=720, usual=(0, 360), help=tip)


def _paired(first: Array, second: Array) -> Array:
    return np.stack(np.broadcast_arrays(first, second), axis=1)


class FaceSpec(Spec):
    dip_deg: Uncertain = field(
        "Dip",
        role="geometry",
        above=0,
        at_most=135,
        usual=(30, 90),
        help="Over 90° the face overhangs.",
    )
    dip_direction_deg: Uncertain = _azimuth("Dip direction")


class UpperSpec(Spec):
    dip_deg: Uncertain = field(
        "Dip",
        role="geometry",
        at_least=0,
        below=90,
        usual=(0, 30),
        help="Of the ground behind the crest.",
    )
    dip_direction_deg: Uncertain = _azimuth("Dip direction")


class WedgeJointSpec(ShearTested):
    dip_deg: Uncertain = field(
        "Dip",
        role="geometry",
        at_least=0,
        at_most=90,
        usual=(10, 90),
        help="The joint's steepest angle below the horizontal.",
    )
    dip_direction_deg: Uncertain = _azimuth("Dip direction")
    fisher_k: Uncertain | None = field(
        "Scatter as Fisher K",
        None,
        role="geometry",
        above=0,
        usual=(10, 300),
        help="Scatters the joint about its dip and dip direction: 20 is loose and 200 tight.",
    )
    cohesion_kpa: Uncertain = field(
        "Cohesion",
        0.0,
        role="strength",
        at_least=0,
        usual=(0, 100),
        help="Of the joint, not of the intact rock.",
    )
    friction_deg: Uncertain | None = field(
        "Friction angle",
        None,
        role="strength",
        at_least=0,
        below=90,
        usual=(15, 50),
        help="Of the joint. Use the residual angle if it has moved before.",
    )
    barton_bandis: BartonBandisSpec | None = joint_strength.barton_bandis_field()
    water_pressure_kpa: Uncertain = field(
        "Water pressure",
        0.0,
        role="load",
        at_least=0,
        usual=(0, 60),
        help="The mean over the joint's face.",
    )

    @model_validator(mode="after")
    def _have_one_strength(self) -> Self:
        joint_strength.require_one_strength(self)
        return self


class CrackSpec(Spec):
    dip_deg: Uncertain = field(
        "Dip",
        role="geometry",
        above=0,
        at_most=180,
        usual=(60, 90),
        help="Over 90° the crack dips the opposite way, so a range can include the vertical.",
    )
    dip_direction_deg: Uncertain = _azimuth("Dip direction")
    distance_m: Uncertain = field(
        "Distance",
        role="geometry",
        at_least=0,
        at_most=1e5,
        usual=(0, 30),
        help="From the crest, along the trace of joint 1 on the upper surface.",
    )
    water_pressure_kpa: Uncertain = field(
        "Water pressure",
        0.0,
        role="load",
        at_least=0,
        usual=(0, 60),
        help="The mean over the crack's face: a third of the pressure at its foot when it is full.",
    )


class ForceSpec(Spec):
    force_kn: Uncertain = field(
        "Size",
        role="support",
        at_least=0,
        usual=(0, 2000),
        help="A load, or the pull of tensioned anchors.",
    )
    trend_deg: Uncertain = _azimuth("Trend")
    plunge_deg: Uncertain = field(
        "Plunge",
        role="geometry",
        at_least=-180,
        at_most=180,
        usual=(-90, 90),
        help="Positive downward.",
    )


class WedgeSpec(SlopeSpec):
    height_m: Uncertain = field(
        "Wedge height",
        role="geometry",
        above=0,
        at_most=5000,
        usual=(2, 50),
        help="The rise from the wedge's toe to where joint 1 meets the crest.",
    )
    unit_weight_kn_m3: Uncertain = field(
        "Rock unit weight",
        role="load",
        above=0,
        at_most=100,
        usual=(18, 32),
        help="Of the wedge, with the water in its pores.",
    )
    face: FaceSpec = field("Face", help="The slope face that the wedge comes out of.")
    upper: UpperSpec | None = field("Upper surface", None, help="By default, it is level.")
    joints: list[WedgeJointSpec] = field(
        "Joints",
        source="joint_sets",
        item="Joint",
        min_length=2,
        max_length=2,
        help="The two joints that the wedge rests on.",
    )
    crack: CrackSpec | None = field(
        "Crack", None, help="A tension crack with no strength, which cuts off the wedge's back."
    )
    seismic_kh: Uncertain = field(
        "Seismic coefficient",
        0.0,
        role="load",
        at_least=0,
        at_most=5,
        usual=(0, 0.4),
        help="A horizontal force along the joints' intersection, as a fraction of the weight.",
    )
    force: ForceSpec | None = field("Force", None, help="A load on the wedge, or its anchors.")

    def inputs(self) -> dict[str, Input]:
        scattered = [place for place, joint in enumerate(self.joints) if joint.fisher_k]
        poles = [f"joints.{place}.{key}" for place in scattered for key in POLE_INPUTS]
        return super().inputs() | dict.fromkeys(poles, _STANDARD_NORMAL)

    @classmethod
    def describe(cls, path: str) -> Meta:
        joint, _, key = path.rpartition(".")
        if key in POLE_INPUTS:
            return replace(_POLE_META, label=f"{super().describe(joint).label} {POLE_INPUTS[key]}")
        return super().describe(path)

    def normal(self, values: Values, plane: str) -> Array:
        """The normal of "face", "upper", "crack", "joints.0" or "joints.1" in each draw."""
        if plane == "upper" and self.upper is None:
            return plane_normal(np.zeros(1), 0.0)
        mean = plane_normal(values[f"{plane}.dip_deg"], values[f"{plane}.dip_direction_deg"])
        if f"{plane}.fisher_k" not in values:
            return mean
        along_strike, in_dip = (values[f"{plane}.{key}"] for key in POLE_INPUTS)
        return fisher_poles(mean, values[f"{plane}.fisher_k"], along_strike, in_dip)

    def cut(self, values: Values) -> Wedge:
        joints = _paired(self.normal(values, "joints.0"), self.normal(values, "joints.1"))
        face, upper = self.normal(values, "face"), self.normal(values, "upper")
        whole = wedge.cut_wedge(joints, face, upper, values["height_m"])
        if self.crack is None:
            return whole
        return wedge_crack.with_crack(
            whole, self.normal(values, "crack"), values["crack.distance_m"]
        )

    def balance(self, values: Values) -> Balance:
        values = shrunk(values)

        def of_joints(key: str) -> Array:
            return _paired(*(values.get(f"joints.{i}.{key}", np.zeros(1)) for i in (0, 1)))

        force: Number = 0.0
        if self.force:
            direction = line_vector(values["force.trend_deg"], values["force.plunge_deg"])
            force = values["force.force_kn"][:, None] * direction
        return wedge.balance(
            self.cut(values),
            unit_weight_kn_m3=values["unit_weight_kn_m3"],
            cohesion_kpa=of_joints("cohesion_kpa"),
            friction_deg=of_joints("friction_deg"),
            rough_joints=[joint_strength.rough_joint(values, f"joints.{i}.") for i in (0, 1)],
            shear_tested=np.array([joint.shear_tests is not None for joint in self.joints]),
            water_pressure_kpa=of_joints("water_pressure_kpa"),
            crack_water_pressure_kpa=values.get("crack.water_pressure_kpa", 0.0),
            seismic_kh=values["seismic_kh"],
            force_kn=force,
        )

    @model_validator(mode="after")
    def _cut_a_finite_wedge(self) -> Self:
        centre = central_values(self)
        face, upper = self.normal(centre, "face"), self.normal(centre, "upper")
        if not wedge.has_crest(face, upper)[0]:
            raise InputError("upper.dip_deg", "must be flatter than the face, to make a crest.")
        cut = self.cut(centre)
        if cut.state[0] == State.UNDEFINED:
            problem = "are parallel, so they cut no wedge. Check one plane as a planar slide."
            raise InputError("joints", problem)
        if cut.state[0] == State.ENDLESS:
            plunge = units.text(float(trend_and_plunge(-cut.line)[1][0]), "deg")
            raise InputError(
                "upper.dip_deg",
                f"rises faster than the joints' line of intersection, which plunges {plunge}, "
                "so the wedge has no back end. Flatten the upper surface, or check the joints.",
            )
        if cut.state[0] == State.CRACK_IN_FRONT:
            raise InputError(
                "crack.dip_deg",
                "makes the crack come out of the face, or run along joint 1, so that it does not "
                "lie behind the wedge. Steepen it, turn it, or move it farther from the crest.",
            )
        if cut.state[0] == State.ALONG_CREST:
            crest = np.cross(face[0], upper[0])
            tilts = [abs(self.normal(centre, f"joints.{i}")[0] @ crest) for i in (0, 1)]
            if min(tilts) < 1e-8:
                raise InputError(
                    f"joints.{np.argmin(tilts)}.dip_direction_deg",
                    "makes the joint run along the crest, so the wedge has no side. Check that "
                    "joint as a planar slide.",
                )
            raise InputError(
                "joints.0",
                "does not rise from the toe to the sloping crest, so the wedge's height cannot "
                "be measured on it. Swap the two joints.",
            )
        return self
