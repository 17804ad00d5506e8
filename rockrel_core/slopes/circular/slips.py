"""Slip surfaces: arcs between two points of the ground, and the circles they belong to."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.section import Section, columns

# About one degree of arc: as good as a plane, with a radius that still computes cleanly.
_FLATTEST = 0.005


class Slips(NamedTuple):
    """Circles, and the x of each arc's ends. The mass moves from `head` towards `toe`."""

    x: Array
    y: Array
    radius: Array
    toe: Array
    head: Array

    @property
    def size(self) -> int:
        return len(self.x)

    def take(self, index: Array | slice) -> Self:
        return type(self)(*(values[index] for values in self))

    def one(self, place: int) -> Self:
        return self.take(slice(place, place + 1))

    def shared_or(self, index: Array | slice) -> Self:
        return type(self)(*(columns(values, index) for values in self))

    def level(self, x: Array) -> Array:
        return self.y - np.sqrt(np.maximum(self.radius**2 - (x - self.x) ** 2, 0))


def joined(parts: Sequence[Slips]) -> Slips:
    return Slips(*(np.concatenate(values) for values in zip(*parts, strict=True)))


class Chords:
    """The arcs on one chord are nested, and are told apart by their bulge: sag / half chord."""

    def __init__(self, toe: Array, toe_y: Array, head: Array, head_y: Array) -> None:
        self.toe, self.head = toe, head
        self.left, self.right = np.minimum(toe, head), np.maximum(toe, head)
        self.x, self.y = (toe + head) / 2, (toe_y + head_y) / 2
        run, rise = (head - toe) / 2, (head_y - toe_y) / 2
        self.half = np.hypot(run, rise)
        self.up_x, self.up_y = -rise * np.sign(run) / self.half, np.abs(run) / self.half

    def slips(self, bulge: Array) -> Slips:
        """`bulge` has a row for each arc wanted on every chord; the rows are laid end to end."""
        offset = self.half * (1 - bulge**2) / (2 * bulge)
        x, y = self.x + offset * self.up_x, self.y + offset * self.up_y
        parts = np.broadcast_arrays(x, y, offset + bulge * self.half, self.toe, self.head)
        return Slips(*(part.ravel() for part in parts))

    def bulge(self, offset: Array) -> Array:
        """The bulge of the arc whose centre lies this far above the chord."""
        return self.half / (offset + np.hypot(offset, self.half))

    def through(self, line: Line) -> Array:
        """The bulge that reaches each vertex below the chord, a row each; NaN for the others."""
        x, y = line.vertices
        across, up = x - self.x, y - self.y
        below = -(across * self.up_x + up * self.up_y)
        offset = (self.half**2 - across**2 - up**2) / (2 * below)
        between = (x > self.left) & (x < self.right) & (below > 1e-9 * self.half)
        return np.where(between, self.bulge(offset), np.nan)

    def tangent(self, line: Line) -> Array:
        """The bulge that grazes each segment from above, a row each; NaN where none does."""
        start, level, slope, low, high = line.segments
        normal_y = 1 / np.sqrt(1 + slope**2)
        clear = (self.y - level - slope * (self.x - start)) * normal_y
        facing = (self.up_y - slope * self.up_x) * normal_y
        ends_clear = clear**2 - self.half**2 * (1 - facing**2)
        offset = (self.half**2 - clear**2) / (clear * facing + np.sqrt(np.abs(ends_clear)))
        touch = self.x + offset * self.up_x + np.hypot(offset, self.half) * slope * normal_y
        grazes = (clear >= 0) & (ends_clear > -1e-12 * self.half**2)
        return np.where(grazes & (touch >= low) & (touch <= high), self.bulge(offset), np.nan)

    def touching(self, line: Line) -> Array:
        return np.vstack([self.through(line), self.tangent(line)])

    def bulge_range(self, section: Section) -> tuple[Array, Array]:
        """An arc stays under the ground and over the floor, and never overhangs."""
        least = np.fmax.reduce(self.through(section.ground), axis=0, initial=_FLATTEST)
        most = self.up_y / (1 + np.abs(self.up_x))
        if section.floor:
            most = np.fmin(most, self.tangent(section.floor)[0])
            on_floor = self.y - section.floor.vertices[1][0] <= 1e-12 * self.half
            most = np.where(on_floor, 0.0, most)
        return least, most


def masses(section: Section, x: Array, y: Array, radius: Array) -> tuple[Slips, Array]:
    """Each separate mass that the circles cut out, as sliding left, and the circle it is from.

    Where a circle turns back under the ground, the mass ends at the vertical tangent.
    """
    ground = section.ground
    cuts = np.sort(np.vstack([x - radius, x + radius, ground.crossings(x, y, radius)]), axis=0)
    left, right = cuts[:-1], cuts[1:]
    middle = (left + right) / 2
    depth = ground.at(middle) - Slips(x, y, radius, left, right).level(middle)
    row, owner = np.nonzero((depth > 1e-7 * radius) & (right - left > 1e-6 * radius))
    return Slips(x[owner], y[owner], radius[owner], left[row, owner], right[row, owner]), owner


def turned(slips: Slips) -> Slips:
    """The same masses, sliding the other way."""
    return slips._replace(toe=slips.head, head=slips.toe)


def faults(
    section: Section, slips: Slips, crack_depth: float, rounding: float = 0.0
) -> dict[str, Array]:
    """Which of the `masses` are no slip surface, by reason."""
    ground = section.ground
    slack = max(1e-3 * section.height, min(rounding, 1e-2 * section.height))
    left, right = np.minimum(slips.toe, slips.head), np.maximum(slips.toe, slips.head)
    # On a steep face or arc, a little rounding in x is a large depth.
    shifts = np.array([[-rounding], [rounding]])
    toe_depth, head_depth = (
        ground.at(end + shifts).min(axis=0) - slips.level(end + shifts).max(axis=0)
        for end in (slips.toe, slips.head)
    )
    floor = section.floor.y[0] if section.floor else -np.inf
    return {
        "floor": slips.level(np.clip(slips.x, left, right)) < floor - slack,
        "outside": (left < ground.x[0] - slack) | (right > ground.x[-1] + slack),
        "overhang": (toe_depth > slack) | (head_depth > crack_depth + slack),
    }


def carried(section: Section, slips: Slips, widen: Array, heighten: Array) -> Slips:
    """The slips on a simple slope of another shape.

    Their ends keep their places about the toe and crest, in proportion to the height, and their
    arcs keep their bulge as far as the ground and the floor allow.
    """
    stretched = section.stretched(widen, heighten)
    ends = slips.toe, slips.level(slips.toe), slips.head, slips.level(slips.head)
    before = Chords(*ends)
    bulge = before.bulge(np.sqrt(np.maximum(slips.radius**2 - before.half**2, 0)))
    toe, head = stretched.moved(slips.toe), stretched.moved(slips.head)
    after = Chords(toe, ends[1] * heighten, head, ends[3] * heighten)
    least, most = after.bulge_range(stretched)
    return after.slips(np.maximum(np.minimum(bulge, most), least))
