"""The keys of a slope that is analysed by slices."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Fixed, Input
from rockrel_core.slopes.circular.section import MethodName
from rockrel_core.study.analyses.circular_slope.benches import BenchesSpec, benches_field
from rockrel_core.study.analyses.circular_slope.layer_spec import (
    FARTHEST_M,
    RU_HELP,
    AnchorSpec,
    LayerSpec,
    SurchargeSpec,
    check_near_origin,
    coordinate_field,
    line_field,
)
from rockrel_core.study.back_analysis import BackAnalysisSpec, back_analysis_field
from rockrel_core.study.spec import Point, Spec, Uncertain, field
from rockrel_core.study.uncertain import SlopeSpec

METHOD_TITLES = {
    "bishop": "Bishop",
    "spencer": "Spencer",
    "morgenstern_price": "Morgenstern-Price",
    "ordinary": "Ordinary (Fellenius)",
}
REMEDIES = {"reinforcement": "Reinforcement force", "face_angle": "Face angle"}
MAX_LAYERS = 12
MAX_SURCHARGES = 20
MAX_ANCHORS = 40


class CircleSpec(Spec):
    x_m: float = coordinate_field("Centre x", "Measured like the x of the ground.")
    y_m: float = coordinate_field("Centre level", "It lies above both ends of the slip.")
    radius_m: float = field(
        "Radius", above=0, at_most=FARTHEST_M, help="From the centre to the slip surface."
    )
    toe_m: Point | None = field(
        "Toe",
        None,
        help="The [x, level] where the slip leaves the ground, even if its circle runs on below.",
    )
    head_m: Point | None = field(
        "Head", None, help="The [x, level] of the slip's upper end, or of the foot of its crack."
    )

    @model_validator(mode="after")
    def _have_both_ends(self) -> Self:
        if (self.toe_m is None) != (self.head_m is None):
            missing = "toe_m" if self.toe_m is None else "head_m"
            raise InputError(missing, "is missing. Give both ends of the circle, or neither.")
        return self


class LayerBackAnalysisSpec(BackAnalysisSpec):
    layer: int | None = field(
        "Layer number",
        None,
        at_least=1,
        help="The layer whose strength is sought, counted from the top. By default, it is the one "
        "that holds most of the slip surface.",
    )


class CircularSpec(SlopeSpec):
    method: MethodName = field(
        "Method of slices",
        "bishop",
        options=METHOD_TITLES,
        help="Bishop suits most circles. Spencer and Morgenstern-Price also balance horizontal "
        "forces, which matters under seismic load. Ordinary gives too low an FS where pore "
        "pressures are high. Non-circular surfaces use Spencer, unless "
        "Morgenstern-Price is chosen.",
    )
    height_m: Uncertain | None = field(
        "Slope height",
        None,
        role="geometry",
        at_least=0.1,
        at_most=5000,
        usual=(2, 60),
        help="Of a simple slope, which rises to the right from a toe at x = 0, level 0.",
    )
    face_dip_deg: Uncertain | None = field(
        "Face angle",
        None,
        role="geometry",
        at_least=1,
        at_most=90,
        usual=(10, 90),
        help="From the horizontal.",
    )
    ground_m: list[Point] | None = line_field(
        "Ground", "The ground as [x, level] points, in place of a height and a face angle."
    )
    benches: BenchesSpec | None = benches_field()
    base_m: float | None = coordinate_field(
        "Level of the firm base",
        "No surface passes below it. A simple slope has its toe at level 0.",
        None,
    )
    layers: list[LayerSpec] = field(
        "Layers",
        item="Layer",
        min_length=1,
        max_length=MAX_LAYERS,
        help="From the top down. A weak seam is a thin layer, with another layer under it.",
    )
    water_table_m: list[Point] | None = line_field(
        "Water table", "As [x, level] points. Above the ground it is standing water."
    )
    water_rise_m: Uncertain = field(
        "Rise of the water table",
        0,
        role="load",
        at_least=-5000,
        at_most=5000,
        usual=(-5, 5),
        help="Lifts the whole water table. Use it for an uncertain water level.",
    )
    ru: Uncertain = field(
        "Pore-pressure ratio ru",
        0,
        role="load",
        at_least=0,
        at_most=1,
        usual=(0, 0.6),
        help=RU_HELP,
    )
    water_unit_weight_kn_m3: float = field(
        "Unit weight of water", 9.81, above=0, at_most=30, help="Change it for sea water or brine."
    )
    crack_depth_m: Uncertain = field(
        "Crack depth",
        0,
        role="geometry",
        at_least=0,
        at_most=5000,
        usual=(0, 10),
        help="A vertical tension crack: each slip ends where it lies this far below the ground.",
    )
    crack_water_fraction: Uncertain = field(
        "Water in the crack",
        0,
        role="load",
        unit="%",
        at_least=0,
        at_most=1,
        usual=(0, 1),
        help="As a share of the crack's depth.",
    )
    seismic_kh: Uncertain = field(
        "Seismic coefficient",
        0,
        role="load",
        at_least=0,
        at_most=2,
        usual=(0, 0.4),
        help="Horizontal force out of the slope, as a share of the weight.",
    )
    surcharges: list[SurchargeSpec] = field(
        "Surcharges",
        [],
        item="Surcharge",
        max_length=MAX_SURCHARGES,
        help="Vertical loads on the ground, such as a haul road, a stockpile or a building.",
    )
    reinforcement: list[AnchorSpec] = field(
        "Reinforcement",
        [],
        item="Row",
        max_length=MAX_ANCHORS,
        help="Rows of anchors, nails or geogrids. Each is a straight line from the face.",
    )
    circle: CircleSpec | None = field(
        "Given circle", None, help="A circle to report on. The search still runs."
    )
    surface_m: list[Point] | None = line_field(
        "Given surface",
        "A slip surface to report on, as [x, level] points. It is concave upward, with both ends "
        "on the ground. The search still runs.",
    )
    non_circular: bool | None = field(
        "Search non-circular surfaces",
        None,
        help="By default, they are searched whenever there are two or more layers.",
    )
    toe_between_m: list[float] | None = field(
        "Toe between x",
        None,
        min_length=2,
        max_length=2,
        help="The search keeps the lower end of each slip between these two values of x.",
    )
    head_between_m: list[float] | None = field(
        "Head between x",
        None,
        min_length=2,
        max_length=2,
        help="The search keeps the upper end of each slip between these two values of x.",
    )
    min_depth_m: float = field(
        "Least depth of slip",
        0.0,
        at_least=0,
        at_most=5000,
        usual=(0, 10),
        help="The search leaves out shallower slips, such as ravelling of a sand face.",
    )
    slices: int = field(
        "Slices",
        50,
        at_least=50,
        at_most=500,
        help="From 50 to 500. More than 50 seldom change FS.",
    )
    design_for: Literal["reinforcement", "face_angle"] | None = field(
        "Remedy to design",
        None,
        options=REMEDIES,
        help="Finds the least force, or the steepest face, that meets the criterion. It repeats "
        "the whole analysis about ten times.",
    )
    back_analysis: LayerBackAnalysisSpec | None = back_analysis_field()

    @model_validator(mode="after")
    def _describe_one_slope(self) -> Self:
        if self.benches and self.ground_m:
            raise InputError("ground_m", "cannot go with benches. Remove one of the two.")
        profile = "benches" if self.benches else "ground_m" if self.ground_m else None
        for key in ("height_m", "face_dip_deg"):
            if profile is None and getattr(self, key) is None:
                problem = "is missing. Give height_m and face_dip_deg, or ground_m, or benches."
                raise InputError(key, problem)
            if profile and getattr(self, key) is not None:
                raise InputError(key, f"cannot go with {profile}. Remove one of the two.")
        for position, layer in enumerate(self.layers[1:], 1):
            if layer.top_m is None:
                problem = "is missing. Every layer under the first needs its upper surface."
                raise InputError(f"layers.{position}.top_m", problem)
        lines = {key: getattr(self, key) for key in ("ground_m", "water_table_m", "surface_m")}
        lines |= {f"layers.{place}.top_m": layer.top_m for place, layer in enumerate(self.layers)}
        for path, points in lines.items():
            if points:
                _check_line(path, points)
        if self.circle and self.surface_m:
            raise InputError("surface_m", "cannot go with a given circle. Remove one of the two.")
        if self.water_table_m and self.ru.bounds[1] > 0:
            problem = "cannot go with a water table. Set it to 0, or give single layers their ru."
            raise InputError("ru", problem)
        return self

    @model_validator(mode="after")
    def _ask_what_can_be_answered(self) -> Self:
        if self.design_for == "face_angle" and self.face_angle is None:
            problem = "needs a face angle to change. A ground drawn point by point has none."
            raise InputError("design_for", problem)
        if wanted := self.back_analysis:
            layers = self.layers[wanted.layer - 1 : wanted.layer] if wanted.layer else self.layers
            if not layers:
                raise InputError("back_analysis.layer", f"must be from 1 to {len(self.layers)}.")
            if all(layer.hoek_brown for layer in layers):
                problem = "needs a layer with cohesion and friction, not a Hoek-Brown one."
                raise InputError("back_analysis", problem)
        return self

    @property
    def searches_any_shape(self) -> bool:
        return len(self.layers) > 1 if self.non_circular is None else self.non_circular

    @property
    def face_angle(self) -> Input | None:
        """Of a simple slope, or of each bench."""
        return Fixed(self.benches.face_dip_deg) if self.benches else self.face_dip_deg

    def layer_name(self, position: int) -> str:
        return self.layers[position].name or f"Layer {position + 1}"


def _check_line(path: str, points: list[Point]) -> None:
    table = np.array(points)
    check_near_origin(path, table)
    steps = np.diff(table[:, 0]) * np.sign(table[-1, 0] - table[0, 0])
    if np.ptp(table[:, 0]) < 1e-3 or not steps.any():
        raise InputError(path, "has no width. List its points from one side to the other.")
    if (steps < 0).any():
        place = int(np.argmax(steps < 0)) + 2
        problem = f"turns back at point {place}. List the points in order of x, with no overhang."
        raise InputError(path, problem)
