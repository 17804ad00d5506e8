"""Closed forms for the stress round an opening, and Gao et al.'s axis map."""

import tomllib
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.verification import Check, results
from rockrel_core.arrays import Array
from rockrel_core.blocks.stress import FarField, opening
from rockrel_core.resources import EXAMPLES

TITLE = "Tunnel direction and stress"
NOT_REPRODUCED = [
    "Gao et al. call 43.291 m³, at 270/50, the largest block of their axis map. The value is "
    "reproduced there, but joints 1, 2 and 4 cut 181 m³ at 260/35, near the line where two meet.",
    "Their greatest support pressure, 61 kPa at 090/00, is not reproduced: they state neither "
    "load nor design factor of safety. The back-calculated load needs 19 kPa there for FS 1.",
    "Their stresses on block faces and their second factor of safety need an in-situ stress "
    "that they do not give.",
]
_CIRCLE = {"shape": "circle", "diameter_m": 6}
_POINTS: list[list[float]] = [[3.3, 3], [0, 6.3], [3, 6], [6, 3]]


def ellipse(half_width: float, half_height: float, points: int, offset: float = 0.0) -> Array:
    turn = 2 * np.pi * (np.arange(points) + offset) / points
    return np.column_stack([half_width * np.cos(turn), half_height * np.sin(turn)])


def kirsch(points: Array, radius: float, across: float, vertical: float) -> Array:
    """Tensors (n, 2, 2) round a circular hole at the origin."""
    turn, k = np.arctan2(points[:, 1], points[:, 0]), radius**2 / (points**2).sum(axis=1)
    mean, half = (across + vertical) / 2, (across - vertical) / 2
    radial = mean * (1 - k) + half * (1 - 4 * k + 3 * k**2) * np.cos(2 * turn)
    hoop = mean * (1 + k) - half * (1 + 3 * k**2) * np.cos(2 * turn)
    shear = -half * (1 + 2 * k - 3 * k**2) * np.sin(2 * turn)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return np.einsum("ain,abn,bjn->nij", axes, np.array([[radial, shear], [shear, hoop]]), axes)


def inglis(points: Array, a: float, b: float, across: float, vertical: float) -> Array:
    """The stress along the wall of an elliptical hole, at points on it."""
    m, twice = (a - b) / (a + b), np.cos(2 * np.arctan2(points[:, 1] / b, points[:, 0] / a))
    top = (across + vertical) * (1 - m**2) + 2 * (across - vertical) * (m - twice)
    return top / (1 - 2 * m * twice + m**2)


def roadway(analysis: str) -> dict[str, Any]:
    return tomllib.loads((EXAMPLES / f"{analysis}.toml").read_text(encoding="utf-8"))[analysis]


def checks() -> Iterator[Check]:
    circle = {"tunnel": _CIRCLE, "vertical_mpa": 10, "horizontal_mpa": 5, "points_m": _POINTS}
    found = results("tunnel_stress", circle)
    exact = np.linalg.eigvalsh(kirsch(np.array(_POINTS) - (0, 3), 3, 5, 10))
    for point, ours, pair in zip(_POINTS, found["points"], exact, strict=True):
        for name, expected in zip(("minor", "major"), pair, strict=True):
            case, value = f"Circle, at {tuple(point)} m", ours[f"{name}_mpa"]
            yield Check(case, f"{name} stress, MPa", expected, value, 0.005 * expected, "Kirsch")
    for key, expected in (("greatest", 25), ("least", 5)):
        value = found["wall"][key]["stress_mpa"]
        yield Check("Circle", f"{key} wall stress, MPa", expected, value, 0.02, "Kirsch")

    tip = np.array([[4.0, 0.0]])
    for elements, room in ((60, 1.6), (120, 0.4), (240, 0.1), (480, 0.025)):
        response = opening(ellipse(4, 2, elements), elements).response(tip)
        value = FarField(np.diag([5.0, 10.0, 5.0])).stress(response)[0, 1, 1]
        case = f"2:1 ellipse, {elements} elements"
        yield Check(
            case, "side wall stress, MPa", inglis(tip, 4, 2, 5, 10)[0], value, room, "Inglis"
        )

    table: dict[str, Any] = roadway("axis_map") | {
        "combination": [1, 2, 4],
        "step_deg": 10,
        "max_plunge_deg": 90,
    }
    table["tunnel"] |= {"trend_deg": 258, "plunge_deg": 53}
    found = results("axis_map", table)
    volume, case = found["maps"]["largest_volume_m3"][5][27], "Gao, joints 1, 2 and 4"
    yield Check(case, "largest block at 270/50, m³", 43.291, volume, 0.05, "published")
    yield Check(
        case, "apex height at 258/53, m", 4.36, found["present"]["apex_height_m"], 0.1, "published"
    )
