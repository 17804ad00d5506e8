"""Gao et al. (2017), Dong et al., and closed forms for supported blocks."""

import math
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.verification import Check, results
from rockrel_core.resources import EXAMPLES

TITLE = "Key blocks"
NOT_REPRODUCED = [
    "Gao's Table 1 states no load or unit weight; both are back-calculated from it.",
    "Two deep floor blocks are smaller in Table 1 (61.1 and 131.7 m³), presumably cut off.",
    "Table 1's FS is higher for the four blocks that slide on joint 2, for no stated reason. Its "
    "second FS probably includes in-situ stress, which is not given.",
    "Table 3's η for blocks 1347, 1454 and 2354, and its β for 3456, look misprinted.",
    "Table 3 prints η without its sign. Blocks 1348, 2456 and 3456 fail for every value.",
]

_TABLE_1 = {
    "1-2-3:ULU": {"volume_m3": 0.787, "factor_of_safety": 0.976, "sliding_plunge_deg": 61},
    "1-2-4:LLL": {"volume_m3": 21.671},
    "1-3-4:LLL": {"volume_m3": 33.465, "factor_of_safety": 0.685},
    "1-4-5:LLU": {"volume_m3": 122.706, "factor_of_safety": 1.835, "sliding_trend_deg": 251},
    "2-3-4:LUU": {"volume_m3": 96.183, "factor_of_safety": 3.533},
}
_TABLE_3 = {
    "1233": (1.0026, 3.1332),
    "1247": (-0.346, -1.0524),
    "1348": (-1.1478, -3.5294),
    "1457": (1.1432, 5.5168),
    "2456": (-2.948, -9.4448),
}


def example(name: str) -> dict[str, Any]:
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))[name]


def by_id(name: str, table: dict[str, Any]) -> dict[str, Any]:
    return {block["id"]: block for block in results(name, table, samples=1024)["blocks"]}


def weakest_roadway() -> dict[str, Any]:
    table = example("key_blocks")
    for joint in table["joints"]:
        joint |= {key: joint[key]["interval"][0] for key in ("cohesion_kpa", "friction_deg")}
    return table


def ground(
    planes: Sequence[tuple[float, float]],
    spacings_m: Sequence[float | None] = (None, None, None),
    size_m: tuple[float, float] = (6, 4),
    **joint: Any,
) -> dict[str, Any]:
    """A level, rectangular tunnel driven north. `joint` holds keys for every set."""
    joints = [
        {"dip_deg": dip, "dip_direction_deg": way, "friction_deg": 30}
        | ({"spacing_m": spacing} if spacing else {})
        | joint
        for (dip, way), spacing in zip(planes, spacings_m, strict=True)
    ]
    tunnel = {"shape": "rectangle", "width_m": size_m[0], "height_m": size_m[1]}
    return {"unit_weight_kn_m3": 26, "tunnel": tunnel, "joints": joints}


def gable() -> dict[str, Any]:
    return ground(((60, 90), (60, 270), (90, 0)), (2, 2, 1))


def bedded_roof() -> dict[str, Any]:
    return ground(((0, 0), (90, 30), (90, 120)), (0.5, 1.5, 1.5))


def flat_roof(
    width_m: float, dip: float, directions: tuple[float, ...], friction: float
) -> dict[str, Any]:
    return {
        "unit_weight_kn_m3": 27,
        "tunnel": {"shape": "rectangle", "width_m": width_m, "height_m": 3},
        "joints": [
            {"dip_deg": dip, "dip_direction_deg": way, "friction_deg": friction}
            for way in directions
        ],
    }


def _governing_blocks() -> Iterator[Check]:
    three_at_45 = ground(((45, 0), (45, 120), (45, 240)))
    three_at_45["support"] = {"bolts": {"capacity_kn": 200, "spacing_m": 2, "length_m": 3}}
    between = results("key_blocks", three_at_45)["between_bolts"]["required_pressure_kpa"]
    # The largest equilateral face that misses every bolt has a side of 1 + 2 / √3 spacings.
    exact = 26 * 2 * (1 + 2 / math.sqrt(3)) / (6 * math.sqrt(3))
    yield Check("Wedge between bolts", "γh/3, kPa", exact, between, 0.01 * exact, "closed form")
    for case, quantity, table, exact in (
        ("Roof gable", "γh/2, kPa", gable(), 26 * 3 * math.sqrt(3) / 2),
        ("Flat roof slab", "γt, kPa", bedded_roof(), 13.0),
    ):
        pressure = results("key_blocks", table)["design_pressure_kpa"]
        yield Check(case, quantity, exact, pressure, 1e-4 * exact, "closed form")


def checks() -> Iterator[Check]:
    yield from _governing_blocks()
    roadway = weakest_roadway()
    blocks = by_id("key_blocks", roadway)
    for name, printed in _TABLE_1.items():
        for key, value in printed.items():
            room = 0.6 if key.endswith("_deg") else 0.004 * value
            yield Check(f"Gao Table 1, {name}", key, value, blocks[name][key], room, "published")

    roadway["tunnel"] |= {"trend_deg": 270, "plunge_deg": 50}
    roadway["joints"] = [roadway["joints"][i] for i in (0, 1, 3)]
    largest = results("key_blocks", roadway)["largest_volume_m3"]
    yield Check("Gao 2.2, axis 270/50", "largest block, m³", 43.291, largest, 0.1, "published")

    blocks = by_id("given_blocks", example("given_blocks"))
    for name, (eta, beta) in _TABLE_3.items():
        case, block = f"Gao Table 3, {name}", blocks[name]
        yield Check(case, "η", eta, block["interval"]["eta"], 0.012, "published, sign restored")
        yield Check(case, "β", beta, block["form"]["beta"], 0.02 * abs(beta), "published")

    plane = {"area_m2": 6.5, "cohesion_kpa": 25, "friction_deg": 30}
    block = {"weight_kn": 250, "sliding_plunge_deg": 48, "planes": [plane]}
    block |= {"horizontal_acceleration_g": 0.2, "vertical_acceleration_g": 0.1}
    ours = by_id("given_blocks", {"blocks": [block]})["1"]["factor_of_safety"]
    yield Check("Microseismic load, one plane", "FS", 1.0398, ours, 1e-4, "independent")

    # An equilateral base of height 4 m under 60° faces: the apex stands 4 / √3 m above it.
    table = flat_roof(4, 60, (30, 150, 270), 30)
    table |= {"design_factor_of_safety": 1.5, "support": {"pressure_kpa": 15}}
    block, load = by_id("key_blocks", table)["1-2-3:LLL"], 27 * 4 / math.sqrt(3) / 3
    for key, value in (
        ("volume_m3", 64 / 9),
        ("factor_of_safety", 15 / load),
        ("required_pressure_kpa", 1.5 * load),
    ):
        yield Check("Falling roof block", key, value, block[key], 1e-6, "closed form")

    table = flat_roof(3, 45, (0, 60, 300), 35)
    table |= {"design_factor_of_safety": 1.3, "support": {"pressure_kpa": 10}}
    block = by_id("key_blocks", table)["1-2-3:ULL"]
    for key, value in (("factor_of_safety", 0.82842), ("required_pressure_kpa", 30.397)):
        yield Check("Sliding roof block", key, value, block[key], 1e-4 * value, "closed form")
