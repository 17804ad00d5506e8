"""Published benchmark slopes, Taylor's charts and closed forms, for the method of slices."""

import math
from collections.abc import Iterator
from typing import Any

from benchmarks.verification import Check, results

TITLE = "Slip surfaces"
NOT_REPRODUCED = [
    "Tangchawal's clay cut (FS 0.77): the text gives no height or circle and the figure was not "
    "available. The example assumes a height of 15 m and gives 0.86.",
    "For ACADS 1(b) the referee's FS is 1.65. RockRel gives 1.59, with xslope and Slide2.",
    "Arai and Tagyo give 1.451 for their example 1. RockRel and xslope find a circle at 1.404.",
    "For ACADS 3(a) the referee's FS is 1.24 to 1.27. RockRel finds a surface at 1.22.",
]
_XSLOPE = "xslope 1.1.1, 50 slices"


def layer(weight: Any, cohesion: Any, friction: Any, top: Any = None) -> dict[str, Any]:
    soil = {"unit_weight_kn_m3": weight, "cohesion_kpa": cohesion, "friction_deg": friction}
    return soil | ({"top_m": top} if top else {})


def normal(mean: float, sd: float) -> dict[str, Any]:
    return {"dist": "normal", "mean": mean, "sd": sd}


def _slope(ground: Any, base: float, *layers: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"ground_m": ground, "base_m": base, "layers": list(layers), **more}


ACADS_1A = _slope([[20, 25], [30, 25], [50, 35], [70, 35]], 20, layer(20, 3, 19.6))
ACADS_1B = ACADS_1A | {
    "layers": [layer(20, 32, 10)],
    "crack_depth_m": 3.814,
    "crack_water_fraction": 1,
}
ACADS_1D = _slope(
    [[0, 25], [30, 25], [50, 35], [90, 35]],
    20,
    layer(19.5, 0, 38),
    layer(19.5, 5.3, 23, [[0, 25], [30, 25], [50, 29], [54, 31], [90, 31]]),
    layer(19.5, 7.2, 20, [[0, 25], [30, 25], [40, 27], [52, 24], [90, 24]]),
    seismic_kh=0.15,
)
ARAI_1 = _slope([[0, 15], [18, 15], [48, 35], [66, 35]], 0, layer(18.82, 41.65, 15))
ARAI_2 = _slope(
    [[0, 15], [18, 15], [48, 35], [96, 35]],
    3,
    layer(18.82, 29.4, 12),
    layer(18.82, 9.8, 5, [[0, 15], [18, 15], [24, 19], [72, 35], [96, 35]]),
    layer(18.82, 294, 40, [[0, 3], [96, 35]]),
)
YAMAGAMI = _slope([[0, 5], [5, 5], [15, 10], [25, 10]], 0, layer(17.64, 9.8, 10))
TAYLOR = _slope([[0, 10], [20, 10], [40, 20], [60, 20]], 0, layer(20, 50, 0))
FREDLUND = _slope(
    [[0, 18.288], [18.288, 18.288], [42.672, 6.096], [54.864, 6.096]],
    0,
    layer(18.8505, 28.7282, 20),
    water_unit_weight_kn_m3=9.8023,
    circle={"x_m": 36.576, "y_m": 27.432, "radius_m": 24.384},
)
FREDLUND_WET = FREDLUND | {"water_table_m": [[0, 12.192], [42.672, 6.096], [54.864, 6.096]]}
CHOWDHURY = _slope(
    [[0, 15], [30, 15], [55, 25], [60, 25], [80, 15], [90, 15]],
    0,
    layer(20, normal(10, 2), normal(12, 3)),
    layer(18, normal(40, 8), 0, [[0, 15], [90, 15]]),
    layer(20, 1000, 0, [[0, 5], [90, 5]]),
    circle={"x_m": 37.369, "y_m": 42.429, "radius_m": 27.429},
)

ACADS_3A = _slope(
    [[20, 27.75], [43, 27.75], [67.5, 40], [84, 40]],
    20,
    layer(18.84, 28.5, 20),
    layer(18.84, 0, 10, [[20, 27], [84, 27]]),
    layer(18.84, 28.5, 20, [[20, 26.5], [84, 26.5]]),
    method="spencer",
)
ACADS_3B = ACADS_3A | {"surface_m": [[41.85, 27.75], [44, 26.5], [63.5, 27], [73.31, 40]]}
GRECO_4 = _slope(
    [[0, 40], [60, 40], [180, 100], [200, 100], [260, 70]],
    0,
    layer(20.38, 49, 29),
    layer(17.64, 0, 30, [[0, 40], [260, 40]]),
    layer(20.38, 7.84, 20, [[0, 35], [260, 35]]),
    layer(17.64, 0, 30, [[0, 26], [260, 26]]),
    method="spencer",
)
EUROCODE_CUTTING = _slope(
    [[0, 5], [30, 5], [50, 15], [80, 15]],
    0,
    layer(20, 8, 23.043),
    water_table_m=[[0, 5], [30, 5], [45.5, 9], [70, 12], [82, 12]],
    surcharges=[{"from_m": 52, "to_m": 62, "pressure_kpa": 35}],
    circle={"x_m": 35.4, "y_m": 25.467, "radius_m": 22.099},
)
_TIEBACK = {"head_m": [6.096, 6.096], "end_m": [17.37, 6.096], "capacity_kn_m": 131.35}
ACTIVE_TIEBACK = _slope(
    [[4.572, 3.048], [7.62, 9.144], [17.3736, 9.144]],
    3.048,
    layer(15.395, 16.758, 0),
    reinforcement=[_TIEBACK],
    circle={"x_m": 4.708, "y_m": 11.468, "radius_m": 8.411},
)
PASSIVE_TIEBACK = ACTIVE_TIEBACK | {
    "reinforcement": [_TIEBACK | {"passive": True}],
    "circle": {"x_m": 5.233, "y_m": 10.51, "radius_m": 7.457},
}
GAINING_CLAY = _slope(
    [[0, 6.096], [12.192, 6.096], [27.432, 12.192], [42.672, 12.192]],
    0,
    layer(19.636, 0, 35),
    layer(15.709, 14.364, 0, [[0, 6.096], [42.672, 6.096]])
    | {"cohesion_gain_kpa_m": 0.7854, "gain_from_m": 6.096},
)
HAMMAH = _slope(
    [[0, 5], [20, 5], [30, 15], [50, 15]],
    0,
    {"unit_weight_kn_m3": 25, "hoek_brown": {"intact_strength_mpa": 30, "gsi": 5, "mi": 2}},
)
# The slope, its result key, a published factor of safety, the share allowed, and the source.
_PUBLISHED = (
    ("ACADS 3(b), given surface, Spencer", ACADS_3B, "factor_of_safety", 1.277, 0.005, "Slide2"),
    (
        "ACADS 3(b), given surface, Morgenstern-Price",
        ACADS_3B | {"method": "morgenstern_price"},
        "factor_of_safety",
        1.261,
        0.005,
        "SLOPE/W",
    ),
    ("ACADS 3(a), weak seam", ACADS_3A, "least_factor_of_safety", 1.246, 0.03, "Slide2"),
    ("Greco 4, non-circular", GRECO_4, "least_factor_of_safety", 1.398, 0.01, "Slide2"),
    ("Eurocode cutting, surcharge", EUROCODE_CUTTING, "factor_of_safety", 1.173, 0.005, "SLOPE/W"),
    ("Duncan and Wright, active", ACTIVE_TIEBACK, "factor_of_safety", 1.575, 0.01, "Slide2"),
    ("Duncan and Wright, passive", PASSIVE_TIEBACK, "factor_of_safety", 1.324, 0.01, "Slide2"),
    ("Duncan and Wright, gain with depth", GAINING_CLAY, "factor_of_safety", 0.909, 0.01, "Slide2"),
    ("Hoek-Brown slope", HAMMAH, "factor_of_safety", 1.153, 0.01, "Hammah et al. 2005"),
)

# The slope, the method, xslope's factor of safety, and a published one, quoted second-hand.
_BENCHMARKS = (
    ("ACADS 1(a)", ACADS_1A, "bishop", 0.985, "Slide2 0.987"),
    ("ACADS 1(a)", ACADS_1A, "spencer", 0.9841, "Slide2 0.986"),
    ("ACADS 1(b), wet crack", ACADS_1B, "bishop", 1.5897, "Slide2 1.596"),
    ("ACADS 1(d), seismic", ACADS_1D, "bishop", 1.013, "Slide2 1.016"),
    ("ACADS 1(d), seismic", ACADS_1D, "spencer", 0.9892, "Slide2 0.991"),
    ("Arai and Tagyo 1", ARAI_1, "bishop", 1.404, "SLOPE/W 1.417"),
    ("Arai and Tagyo 2, weak layer", ARAI_2, "bishop", 0.4193, "its authors 0.417"),
    ("Yamagami and Ueta", YAMAGAMI, "bishop", 1.3425, "its authors 1.348"),
    ("Clay on a firm base", TAYLOR, "bishop", 1.4715, "Taylor's chart 1.47"),
    ("Fredlund and Krahn, dry", FREDLUND, "ordinary", 1.9276, "its authors 1.928"),
    ("Fredlund and Krahn, dry", FREDLUND, "bishop", 2.0757, "its authors 2.080"),
    ("Fredlund and Krahn, dry", FREDLUND, "spencer", 2.0719, "its authors 2.073"),
    ("Fredlund and Krahn, water table", FREDLUND_WET, "ordinary", 1.6932, "its authors 1.693"),
    ("Fredlund and Krahn, water table", FREDLUND_WET, "bishop", 1.829, "its authors 1.834"),
    ("Fredlund and Krahn, water table", FREDLUND_WET, "spencer", 1.8275, "its authors 1.830"),
)


def _fs(table: dict[str, Any]) -> float:
    return results("circular_slope", table | {"non_circular": False})["factor_of_safety"]


def checks() -> Iterator[Check]:
    for case, table, method, expected, published in _BENCHMARKS:
        ours, source = _fs(table | {"method": method}), f"{_XSLOPE}; second-hand, {published}"
        yield Check(case, f"FS, {method.capitalize()}", expected, ours, 0.004 * expected, source)

    for case, table, key, expected, share, source in _PUBLISHED:
        ours = results("circular_slope", table)[key]
        yield Check(case, "FS", expected, ours, share * expected, f"second-hand, {source}")

    found = results("circular_slope", CHOWDHURY, samples=2**14)
    case, drawn = "Chowdhury and Xu 5, shallow circle", found["sampling"]
    yield Check(case, "FS, Bishop", 1.1585, found["factor_of_safety"], 0.003, _XSLOPE)
    source = "independent simulation; second-hand, Slide2 0.212"
    yield Check(case, "Pf", 0.2104, drawn["pf"], 0.005, source)
    yield Check(case, "SD of FS", 0.1966, drawn["fs_sd"], 0.003, "independent simulation")

    cut = {"height_m": 10, "face_dip_deg": 90, "layers": [layer(20, 50, 0)]}
    source = "Taylor's stability number, second-hand"
    yield Check("Vertical cut in clay", "γ H FS / c", 3.83, 4 * _fs(cut), 0.005, source)
    sand = {"height_m": 10, "face_dip_deg": 25, "layers": [layer(20, 0, 35)]}
    sin, cos, friction = (
        f(math.radians(a)) for f, a in ((math.sin, 25), (math.cos, 25), (math.tan, 35))
    )
    for case, more, expected in (
        ("Dry sand", {}, friction * cos / sin),
        ("Sand, ru 0.3", {"ru": 0.3}, friction * (cos**2 - 0.3) / (sin * cos)),
        (
            "Sand, seismic 0.2",
            {"seismic_kh": 0.2},
            friction * (cos - 0.2 * sin) / (sin + 0.2 * cos),
        ),
    ):
        yield Check(case, "FS, Bishop", expected, _fs(sand | more), 0.001, "infinite slope")
