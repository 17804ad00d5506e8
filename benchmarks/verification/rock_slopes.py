"""Planar, wedge and toppling slopes, and the quick check."""

import math
from collections.abc import Iterator
from typing import Any

from benchmarks.verification import Check, results

TITLE = "Rock slopes"
NOT_REPRODUCED = [
    "Tangchawal's limestone quarry (FS 1.30; Pf 14.8% and 16.6%): the text gives no geometry and "
    "the figure was not available. The example assumes a height, face angle and water level.",
    "Tangchawal's lognormal Pf for the clay cut, 90.5% and 68.0%, does not follow from the "
    "source's own eq. 6, which gives 96.6% and 80.8%.",
]


def _planar(*numbers: float, **more: Any) -> dict[str, Any]:
    keys = "height_m face_dip_deg plane_dip_deg unit_weight_kn_m3 cohesion_kpa friction_deg"
    return dict(zip(keys.split(), numbers, strict=True)) | more


def plane(dip: Any, direction: Any) -> dict[str, Any]:
    return {"dip_deg": dip, "dip_direction_deg": direction}


def joint(dip: Any, direction: Any, friction: Any, c: Any = 0, water: Any = 0) -> dict[str, Any]:
    strength = {"friction_deg": friction, "cohesion_kpa": c, "water_pressure_kpa": water}
    return plane(dip, direction) | strength


def rough(jrc: Any, jcs_mpa: Any, residual: Any) -> dict[str, Any]:
    return {"barton_bandis": {"jrc": jrc, "jcs_mpa": jcs_mpa, "residual_friction_deg": residual}}


def normal(mean: float, sd: float, **limits: float) -> dict[str, Any]:
    return {"dist": "normal", "mean": mean, "sd": sd, **limits}


BENCH = _planar(12, 60, 35, 26, 25, 37, crack_depth_m=4.35)
QUARRY = _planar(30.5, 60, 20, 25.1, 0, 0, crack_depth_m=18.48, crack_water_fraction=0.75) | {
    "cohesion_kpa": {"interval": [80, 130]},
    "friction_deg": {"interval": [15, 25]},
}
SAU_MAU_PING = _planar(60, 50, 35, 25.506, 0, 0) | {
    "cohesion_kpa": normal(98.1, 19.62, min=0, max=245.25),
    "friction_deg": normal(35, 5, min=15, max=70),
    "crack_depth_m": normal(14, 3, min=0.1, max=24.75),
    "crack_water_fraction": {"dist": "exponential", "mean": 0.5, "max": 1},
    "seismic_kh": {"dist": "exponential", "mean": 0.08, "max": 0.16},
}
FAILED_SAU_MAU_PING = _planar(
    60, 50, 35, 25.506, 98.1, 35, crack_depth_m=14, crack_water_fraction=1
)
PRIEST_BOTH = {
    "height_m": 6.7978,
    "unit_weight_kn_m3": 26,
    "face": plane(60, 230),
    "upper": plane(5, 225),
    "force": {"force_kn": 180, "trend_deg": 168, "plunge_deg": 70},
    "joints": [joint(47, 203, 40, 10, 5), joint(52, 287, 35, 20, 15)],
}
PRIEST_ONE = {
    "height_m": 6.8471,
    "unit_weight_kn_m3": 25,
    "face": plane(65, 134),
    "upper": plane(11, 122),
    "joints": [joint(74, 65, 32, 15, 25), joint(41, 186, 40, 5, 15)],
}
SYMMETRIC: dict[str, Any] = {
    "height_m": 10,
    "unit_weight_kn_m3": 26,
    "face": plane(70, 180),
    "joints": [joint(50, 119, 35), joint(50, 241, 35)],
}
KUMSAR = SYMMETRIC | {
    "face": plane(75, 337.5),
    "joints": [joint(75, 33.5, 40.8), joint(75, 248, 40.8)],
}
ROUGH_WEDGE: dict[str, Any] = SYMMETRIC | {
    "height_m": 20,
    "joints": [plane(55, 125) | rough(8, 60, 26), plane(62, 240) | rough(5, 40, 24)],
}
CRACKED_WEDGE: dict[str, Any] = {
    "height_m": 30.48,
    "unit_weight_kn_m3": 25.134,
    "face": plane(65, 185),
    "upper": plane(12, 195),
    "crack": plane(70, 165) | {"distance_m": 12.192, "water_pressure_kpa": 51.83},
    "joints": [joint(45, 105, 20, 23.94, 51.83), joint(70, 235, 30, 47.88, 51.83)],
}
GOODMAN_BRAY: dict[str, Any] = {
    "block_heights_m": [4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 34, 28, 22, 16, 10, 4],
    "block_width_m": 10,
    "base_dip_deg": 30,
    "crest_block": 10,
    "step_below_crest_m": 5,
    "step_above_crest_m": 5,
    "base_step_m": 1,
    "unit_weight_kn_m3": 25,
    "friction_deg": 38.66,
}

_SHAKEN = _planar(60, 50, 35, 27, 100, 35, seismic_kh=0.08, water_unit_weight_kn_m3=10)
_BOLTED, _BOLT = _planar(33, 65, 55, 26, 0, 35), {"force_kn_m": 100, "plunge_deg": 25}
_KLICHE = _planar(30, 50, 35, 27.3699, 68.67, 30, crack_depth_m=6.0718, seismic_kh=0.1) | {
    "crack_water_fraction": 0.51,
    "surcharge_kn_m": 362.97,
    "water_unit_weight_kn_m3": 9.6236,
}
_PRIEST = _planar(30, 60, 30, 25, 20, 30, crack_depth_m=15, crack_water_fraction=0.25)
_WET_CRACK = {"crack_depth_m": 14.0092, "crack_water_fraction": 0.9}
_PLANES = (
    ("Sau Mau Ping, cracked", _SHAKEN | _WET_CRACK, 1.0655),
    ("Sau Mau Ping, saturated", _SHAKEN | {"saturated": True}, 0.8184),
    ("Priest's plane", _PRIEST, 1.049),
    ("Kliche, with surcharge", _KLICHE, 1.222),
    ("Active bolt", _BOLTED | {"anchor": _BOLT}, 0.519),
    ("Passive bolt", _BOLTED | {"anchor": _BOLT | {"passive": True}}, 0.5221),
)
_WEDGES = (
    ("Priest's wedge, on both joints", PRIEST_BOTH, 1.4966, 45.201),
    ("Priest's wedge, on one joint", PRIEST_ONE, 0.8493, 81.741),
    ("Symmetric wedge", SYMMETRIC, 1.6325, 345.18),
    ("Kumsar's wedge, static", KUMSAR, 2.0203, None),
    ("Kumsar's wedge, seismic", KUMSAR | {"seismic_kh": 0.3303}, 0.9872, None),
)


def checks() -> Iterator[Check]:
    for case, table, fs in _PLANES:
        ours = results("planar_slope", table)["factor_of_safety"]
        yield Check(case, "FS", fs, ours, 0.001, "RocPlane, second-hand")

    found = results("planar_slope", SAU_MAU_PING, samples=2**18)
    case = "Sau Mau Ping, random"
    for name, key, value, room in (("Pf", "pf", 0.064, 0.002), ("SD of FS", "fs_sd", 0.23, 0.005)):
        yield Check(case, name, value, found["sampling"][key], room, "Hoek, second-hand")
    yield Check(case, "β", 1.5557, found["form"]["beta"], 0.005, "independent")

    found = results("planar_slope", QUARRY)["interval"]
    for name, key, value in (("η", "eta", 0.98682), ("least FS", "fs_min", 0.99566)):
        yield Check("Quarry, assumed geometry", name, value, found[key], 0.001, "independent")

    depth = 12 * (1 - math.sqrt(math.tan(math.radians(35)) / math.tan(math.radians(60))))
    ours = results("planar_slope", BENCH)["critical_crack"]["depth_m"]
    yield Check("Dry bench", "critical crack depth, m", depth, ours, 0.001, "closed form")

    for case, wedge, fs, volume in _WEDGES:
        found = results("wedge_slope", wedge)
        yield Check(case, "FS", fs, found["factor_of_safety"], 0.001, "SWedge, second-hand")
        if volume:
            yield Check(case, "volume, m³", volume, found["volume_m3"], volume / 1e3, "independent")

    for case, wedge, fs in (
        ("Wedge on Barton-Bandis joints", ROUGH_WEDGE, 1.6396),
        ("Wedge with a wet tension crack", CRACKED_WEDGE, 1.1387),
    ):
        ours = results("wedge_slope", wedge)["factor_of_safety"]
        yield Check(case, "FS", fs, ours, 0.001, "independent")

    for cohesion, friction in ((0, 47.3), (50, 37.9), (98.1, 25.9)):
        asked = FAILED_SAU_MAU_PING | {"back_analysis": {"min_cohesion_kpa": cohesion}}
        ours = results("planar_slope", asked)["back_analysis"]["friction_deg"][0]
        quantity = f"friction for FS 1 at {cohesion} kPa, °"
        yield Check("Sau Mau Ping, full crack", quantity, friction, ours, 0.05, "independent")

    steep = {"slope": {"height_m": 12, "face_dip_deg": 80}, "block_width_m": 3, "base_dip_deg": 20}
    found = results("toppling_slope", steep | {"unit_weight_kn_m3": 25, "friction_deg": 38})
    case = "Toe block that overturns"
    yield Check(case, "FS", 0.9687, found["factor_of_safety"], 0.001, "independent")

    found = results("toppling_slope", GOODMAN_BRAY)
    case, ours = "Goodman and Bray, example 1", found["limiting_friction_deg"]
    yield Check(case, "friction needed, °", 38.15, ours, 0.02, "published, second-hand")
    yield Check(case, "FS", 1.0184, found["factor_of_safety"], 0.002, "independent")

    for cov, pf in ((0.15, 0.966), (0.4, 0.808)):
        ours = results("quick_check", {"factor_of_safety": 0.77, "cov": cov})["pf_lognormal"]
        yield Check(f"FS 0.77, COV {cov:.0%}", "lognormal Pf", pf, ours, 0.001, "independent")
