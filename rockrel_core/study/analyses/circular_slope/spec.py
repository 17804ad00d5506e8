"""The keys of a circular slip."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.study.analyses.circular_slope.benches import BenchesSpec, benches_field
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Point, Spec, Uncertain, field
from rockrel_core.study.uncertain import SlopeSpec

METHOD_TITLES = {"bishop": "Bishop", "spencer": "Spencer", "ordinary": "Ordinary (Fellenius)"}
MAX_LAYERS = 12
MAX_POINTS = 200
_FARTHEST = 1e7
_RU_HELP = "Pore pressure as a share of the weight of the ground above."


def _line(label: str, help: str) -> list[Point] | None:
    return field(label, None, help=help, min_length=2, max_length=MAX_POINTS)


class LayerSpec(ShearTested):
    name: str = field("Name", "", max_length=60)
    top_m: list[Point] | None = _line(
        "Top", "The layer's upper surface, as [x, level] points. The first layer needs none."
    )
    unit_weight_kn_m3: Uncertain = field(
        "Unit weight",
        role="load",
        above=0,
        at_most=100,
        usual=(14, 28),
        help="Total, with its pore water.",
    )
    cohesion_kpa: Uncertain = field(
        "Cohesion",
        role="strength",
        at_least=0,
        at_most=1e6,
        usual=(0, 150),
        help="Effective cohesion or, with no friction, the undrained strength of clay.",
    )
    friction_deg: Uncertain = field(
        "Friction angle",
        role="strength",
        at_least=0,
        below=90,
        usual=(0, 45),
        help="Zero for undrained clay.",
    )
    ru: Uncertain | None = field(
        "Pore-pressure ratio ru",
        None,
        role="load",
        at_least=0,
        at_most=1,
        usual=(0, 0.6),
        help=f"{_RU_HELP} In this layer it replaces the slope's own ru or water table.",
    )


class CircleSpec(Spec):
    x_m: float = field("Centre x", at_least=-_FARTHEST, at_most=_FARTHEST)
    y_m: float = field("Centre level", at_least=-_FARTHEST, at_most=_FARTHEST)
    radius_m: float = field("Radius", above=0, at_most=_FARTHEST)


class CircularSpec(SlopeSpec):
    method: Literal["ordinary", "bishop", "spencer"] = field(
        "Method of slices",
        "bishop",
        options=METHOD_TITLES,
        help="Bishop suits most slopes. Spencer also balances horizontal forces, which matters "
        "under seismic load. Ordinary reads low where pore pressures are high.",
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
    ground_m: list[Point] | None = _line(
        "Ground", "The ground as [x, level] points, in place of a height and a face angle."
    )
    benches: BenchesSpec | None = benches_field()
    base_m: float | None = field(
        "Level of the firm base",
        None,
        at_least=-_FARTHEST,
        at_most=_FARTHEST,
        help="No circle passes below it. A simple slope has its toe at level 0.",
    )
    layers: list[LayerSpec] = field("Layers", item="Layer", min_length=1, max_length=MAX_LAYERS)
    water_table_m: list[Point] | None = _line(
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
        help=_RU_HELP,
    )
    water_unit_weight_kn_m3: float = field("Unit weight of water", 9.81, above=0, at_most=30)
    crack_depth_m: Uncertain = field(
        "Crack depth",
        0,
        role="geometry",
        at_least=0,
        at_most=5000,
        usual=(0, 10),
        help="A vertical tension crack: each circle ends where it lies this far below the ground.",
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
    circle: CircleSpec | None = field("Given circle", None)
    min_depth_m: float = field(
        "Least depth of slip",
        0.0,
        at_least=0,
        at_most=5000,
        usual=(0, 10),
        help="The search leaves out shallower slips, such as ravelling of a sand face.",
    )
    slices: int = field("Slices", 50, at_least=50, at_most=500, help="From 50 to 500.")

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
        for path, points in self.leaves():
            if path.endswith("_m") and isinstance(points, list):
                _check_line(path, points)
        if self.water_table_m and self.ru.bounds[1] > 0:
            problem = "cannot go with a water table. Set it to 0, or give single layers their ru."
            raise InputError("ru", problem)
        return self

    def layer_name(self, position: int) -> str:
        return self.layers[position].name or f"Layer {position + 1}"


def _check_line(path: str, points: list[Point]) -> None:
    table = np.array(points)
    if np.abs(table).max() > _FARTHEST:
        raise InputError(path, f"has a coordinate beyond {_FARTHEST:g}. Use a local origin.")
    steps = np.diff(table[:, 0]) * np.sign(table[-1, 0] - table[0, 0])
    if np.ptp(table[:, 0]) < 1e-3 or not steps.any():
        raise InputError(path, "has no width. List its points from one side to the other.")
    if (steps < 0).any():
        place = int(np.argmax(steps < 0)) + 2
        problem = f"turns back at point {place}. List the points in order of x, with no overhang."
        raise InputError(path, problem)
