"""The ground, layer tops and water table of a section, as lines of level against x."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.slopes.outlines import thinned

# A vertical step leans by this share of its height, so that each x has one level.
LEAN = 1e-5
_FEW_VERTICES = 40
_ROUGHNESS_M, _ROUGHNESS_SHARE = 1.0, 0.02


class Segments(NamedTuple):
    """Straight pieces y = level + slope (x − start), one a row, each from `low` to `high`."""

    start: Array
    level: Array
    slope: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Line:
    """Points from left to right, continued level beyond both ends.

    `widen` and `heighten` stretch the line about the origin, differently for each draw.
    """

    x: Array
    y: Array
    widen: Number = 1.0
    heighten: Number = 1.0

    @classmethod
    def through(cls, points: Sequence[Sequence[float]]) -> Self:
        """The points run steadily to the right or to the left; vertical steps are allowed."""
        table = np.array(points, dtype=float)
        table = table[np.r_[True, np.diff(table, axis=0).any(axis=1)]]
        x, y = table.T if table[0, 0] <= table[-1, 0] else table[::-1].T
        given = cls(x, y)._without_straight_joins()
        x, rise = given.x, np.diff(given.y)
        lean = LEAN * rise * (np.diff(x) < LEAN * np.abs(rise))
        # The top of a step moves, and its foot stays where it was given.
        x = x + np.r_[0, np.maximum(lean, 0)] + np.r_[np.minimum(lean, 0), 0]
        least_run = np.r_[0, np.cumsum(LEAN / 2 * np.abs(rise))]
        overlap = np.maximum.accumulate(x - least_run) - (x - least_run)
        return cls(x + overlap, given.y)

    def _without_straight_joins(self) -> Self:
        if len(self.x) < 3:
            return self
        turn = np.diff(np.arctan2(np.diff(self.y), np.diff(self.x)))
        kept = np.r_[True, np.abs(turn) > 1e-9, True]
        return replace(self, x=self.x[kept], y=self.y[kept])

    def stretched(self, widen: Number, heighten: Number) -> Self:
        return replace(self, widen=widen, heighten=heighten)

    def lowered(self, depth: float) -> Self:
        return replace(self, y=self.y - depth)

    def at(self, x: Array) -> Array:
        if isinstance(self.widen, float) and self.widen == self.heighten == 1:
            return np.interp(x, self.x, self.y)
        return np.interp(x / self.widen, self.x, self.y) * self.heighten

    def main_corners(self, at_least: int = 2) -> Array:
        """The places of the vertices that shape the line. A surveyed line loses its roughness."""
        if len(self.x) <= _FEW_VERTICES:
            return np.arange(len(self.x))
        roughness = min(_ROUGHNESS_M, _ROUGHNESS_SHARE * np.ptp(self.y))
        points = np.column_stack([self.x, self.y])
        kept, _ = thinned(points, len(points), roughness)
        if len(kept) < at_least:
            kept, _ = thinned(points, at_least, 1e-6 * roughness)
        return np.searchsorted(self.x, kept[:, 0])

    def nearest(self, x: float, y: float) -> tuple[int, float, float]:
        """The piece nearest to a point, the share of the way along it, and the distance."""
        run, rise = np.diff(self.x), np.diff(self.y)
        across, up = x - self.x[:-1], y - self.y[:-1]
        share = np.clip((across * run + up * rise) / (run**2 + rise**2), 0, 1)
        distance = np.hypot(across - share * run, up - share * rise)
        piece = int(distance.argmin())
        return piece, float(share[piece]), float(distance[piece])

    def highest_above(self, start: Sequence[float], end: Sequence[float]) -> tuple[float, float]:
        """Where a straight piece is furthest above the line, as a share of it, and how far."""
        run, rise = np.subtract(end, start)
        corners = (self.x - start[0]) / run if run else np.empty(0)
        shares = np.r_[0, 1, corners[(corners > 0) & (corners < 1)]]
        points = zip(start[0] + shares * run, start[1] + shares * rise, strict=True)
        gaps = [self.nearest(x, y)[2] * (y > self.at(x)) for x, y in points]
        return float(shares[np.argmax(gaps)]), float(max(gaps))

    def where_level(self, level: float, near: float) -> float:
        """The x, nearest to `near`, at which the line passes a level."""
        gap = self.y - level
        pieces = np.flatnonzero((gap[:-1] * gap[1:] <= 0) & (gap[:-1] != gap[1:]))
        x = self.x[pieces] - gap[pieces] * np.diff(self.x)[pieces] / np.diff(gap)[pieces]
        return float(x[np.abs(x - near).argmin()])

    def meets(self, other: "Line") -> Array:
        """Every x at which either line bends or the two cross, in order."""
        x = np.union1d(self.x, other.x)
        gap = self.at(x) - other.at(x)
        crossing = np.flatnonzero(gap[:-1] * gap[1:] < 0)
        share = gap[crossing] / (gap[crossing] - gap[crossing + 1])
        x = np.union1d(x, x[crossing] + share * np.diff(x)[crossing])
        return x[np.r_[True, np.diff(x) > 1e-11 * np.ptp(x)]]

    def envelope(self, other: "Line", pick: np.ufunc) -> "Line":
        """The higher (`np.maximum`) or lower (`np.minimum`) of two lines."""
        x = self.meets(other)
        return Line(x, pick(self.at(x), other.at(x)))._without_straight_joins()

    @cached_property
    def vertices(self) -> tuple[Array, Array]:
        """x and y, one vertex a row."""
        return self.x[:, None] * self.widen, self.y[:, None] * self.heighten

    @cached_property
    def segments(self) -> Segments:
        kept = np.ones(len(self.x) + 2, dtype=bool)
        y = np.r_[self.y[0], self.y, self.y[-1]]
        # A level end piece is one with its continuation.
        kept[1], kept[-2] = y[1] != y[2], y[-2] != y[-3]
        x, y = np.r_[-np.inf, self.x, np.inf][kept, None], y[kept, None]
        x, y = x * self.widen, y * self.heighten
        start = np.where(np.isfinite(x[:-1]), x[:-1], 0.0)
        return Segments(start, y[:-1], np.diff(y, axis=0) / np.diff(x, axis=0), x[:-1], x[1:])

    def crossings(self, x: Array, y: Array, radius: Array) -> Array:
        """Where the lower half of each circle cuts the line: rows of x, NaN for none."""
        start, level, slope, low, high = self.segments
        above = level + slope * (x - start) - y
        steepness = 1 + slope * slope
        with np.errstate(invalid="ignore"):
            half = np.sqrt(steepness * radius**2 - above**2)
        offset = (np.stack([-half, half]) - slope * above) / steepness
        cut = x + offset
        found = (cut >= low) & (cut <= high) & (above + slope * offset <= 1e-7 * radius)
        return np.where(found, cut, np.nan).reshape(-1, cut.shape[-1])


def first_meeting(
    line: Line, start: tuple[Array, Array], way: Array, rise_deg: Array
) -> tuple[Array, Array]:
    """Where each ray first crosses the line, or NaN. `way` is +1 to the right."""
    slope = np.tan(np.radians(rise_deg))
    x, y = line.vertices
    run = (x - start[0]) * way
    clear = start[1] + slope * run - y
    meets = run[:-1] + np.diff(run, axis=0) * clear[:-1] / (clear[:-1] - clear[1:])
    first = np.fmin.reduce(np.where((clear[:-1] * clear[1:] <= 0) & (meets > 0), meets, np.nan))
    return start[0] + way * first, start[1] + slope * first
