"""Which planes, and which lines of intersection, are free to slide or topple from a face.

The face dips F toward A, φ is the friction angle and L the lateral limit. A plane dips ψ, and a
line plunges p. Δ is the angle from its direction to A, and Δ′ to A + 180°. The apparent dip of a
plane of dip G is app(G, Δ) = atan2(sin G cos Δ, cos G). A boundary counts as critical.

    planar sliding     Δ ≤ L  and  φ ≤ ψ ≤ app(F, Δ)
    wedge sliding      φ ≤ p ≤ app(F, Δ)
    flexural toppling  Δ′ ≤ L  and  90° − ψ ≤ app(F − φ, Δ′)
    direct toppling    Δ′ ≤ L  and  p ≥ 90° − F

The tests hold for a flat face of up to 90° under level ground, and for dry joints with no cohesion.
Wyllie and Mah (2004), Rock slope engineering; Goodman (1989), Introduction to rock mechanics.
"""

from typing import Literal, NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.rockmass.orientation import line_vector, plane_normal

Mode = Literal["planar", "wedge", "flexural_toppling", "direct_toppling"]
MODES: tuple[Mode, ...] = ("planar", "wedge", "flexural_toppling", "direct_toppling")
# These modes are tests of the line where two planes meet. The others test a plane's pole.
ON_PAIRS: tuple[Mode, ...] = ("wedge", "direct_toppling")
# Rounding must not move a plane that lies on a boundary out of its zone.
TOLERANCE_DEG = 1e-7
_TOLERANCE = 1e-10
_OUTLINE_POINTS = 181


class Face(NamedTuple):
    """A face, with the friction angle of its joints and the lateral limit."""

    dip_deg: float
    dip_direction_deg: float
    friction_deg: float
    lateral_limit_deg: float = 20.0


class Candidates:
    """The poles or lines that one mode could free from some face.

    Each is held as the line that the mode tests: a plane's dip line for sliding, its pole for
    flexural toppling, and the line of intersection for the modes of a pair.
    """

    def __init__(self, mode: Mode, axes: Array, face: Face) -> None:
        """`axes` are unit poles or lines (n, 3), by either end. The face's attitude is not used."""
        self._mode = mode
        self._friction_deg = face.friction_deg
        limit_deg = 90.0 if mode == "wedge" else face.lateral_limit_deg
        self._least_cosine = np.cos(np.radians(limit_deg)) - _TOLERANCE
        level = np.hypot(axes[:, 0], axes[:, 1])
        down = np.abs(axes[:, 2])
        is_level = down < _TOLERANCE
        is_upright = level < _TOLERANCE
        heading = axes[:, :2] * (np.where(axes[:, 2] > 0, -1, 1) / (level + is_upright))[:, None]
        if mode in ("planar", "direct_toppling"):
            heading = -heading
        if mode == "planar":
            level, down = down, level
        plunge_deg = np.degrees(np.arctan2(down, level))
        steep_enough = plunge_deg >= face.friction_deg - TOLERANCE_DEG
        self._kept = np.flatnonzero(steep_enough | (mode not in ("planar", "wedge")))
        self._heading = heading[self._kept]
        self._level = level[self._kept]
        self._down = down[self._kept]
        self._plunge_deg = plunge_deg[self._kept]
        self._both_ways = np.flatnonzero(is_level[self._kept])
        self._every_way = np.flatnonzero(is_upright[self._kept])

    def toward(self, dip_direction_deg: float) -> tuple[Array, Array]:
        """The positions of the axes that this face direction can free, and each one's least F.

        A steeper face frees it too. A least F above 90° means that no face does.
        """
        cosine = self._heading @ line_vector(dip_direction_deg, 0.0)[:2]
        # A level axis has two directions, and an upright one has them all.
        cosine[self._both_ways] = np.abs(cosine[self._both_ways])
        cosine[self._every_way] = 1.0
        within = np.flatnonzero(cosine >= self._least_cosine)
        if self._mode == "direct_toppling":
            return self._kept[within], 90 - self._plunge_deg[within]
        outward = self._level[within] * np.maximum(cosine[within], _TOLERANCE)
        daylight_deg = np.degrees(np.arctan2(self._down[within], outward))
        slip_deg = self._friction_deg if self._mode == "flexural_toppling" else 0.0
        return self._kept[within], daylight_deg + slip_deg


def is_critical(mode: Mode, axes: Array, face: Face) -> Array:
    """Whether each unit pole or line (n, 3) lies in the mode's zone."""
    positions, least_dip_deg = Candidates(mode, axes, face).toward(face.dip_direction_deg)
    critical = np.zeros(len(axes), dtype=bool)
    critical[positions] = least_dip_deg <= face.dip_deg + TOLERANCE_DEG
    return critical


def intersections(poles: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """The unit lines where pairs of planes meet, and which pairs do: parallel ones do not."""
    lines = np.cross(poles[first], poles[second])
    lengths = np.linalg.norm(lines, axis=-1)
    meet = lengths > 1e-9
    return lines[meet] / lengths[meet, None], meet


def _apparent_dip(dip_deg: float, offset_deg: Number) -> Array:
    dip = np.radians(dip_deg)
    return np.degrees(np.arctan2(np.sin(dip) * np.cos(np.radians(offset_deg)), np.cos(dip)))


def zone_outline(mode: Mode, face: Face) -> Array:
    """The edge of a mode's zone, as downward unit poles or lines (n, 3). Empty if it has none."""
    dip, direction, friction, reach = face
    if mode != "direct_toppling" and dip < friction:
        return np.empty((0, 3))
    if mode in ("planar", "wedge"):
        ratio = np.tan(np.radians(friction)) / np.tan(np.radians(dip))
        widest = np.degrees(np.arccos(min(ratio, 1.0))) - TOLERANCE_DEG
        reach = widest if mode == "wedge" else min(reach, widest)
    offsets = np.linspace(-reach, reach, _OUTLINE_POINTS)
    least, greatest = {
        "planar": (friction, _apparent_dip(dip, offsets)),
        "wedge": (friction, _apparent_dip(dip, offsets)),
        "flexural_toppling": (0.0, _apparent_dip(dip - friction, offsets)),
        "direct_toppling": (90 - dip, np.full_like(offsets, 90)),
    }[mode]
    trends = direction + np.r_[offsets, offsets[::-1]] + (180 if mode == "direct_toppling" else 0)
    angles = np.r_[np.full_like(offsets, least), greatest[::-1]]
    return -plane_normal(angles, trends) if mode == "planar" else line_vector(trends, angles)
