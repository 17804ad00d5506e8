"""Cutting slip surfaces into vertical slices.

Rows are slices from toe to head. The base angle α is positive where the base rises to the head.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.polylines import Polylines, packed
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slabs import Slabs, redrawn
from rockrel_core.slopes.circular.slips import Slips, carried

Surfaces = Slips | Polylines
# A base that crosses a layer's edge more steeply than this does not run along it.
_PARALLEL = 0.01


class Pivot(NamedTuple):
    """The point that moments are taken about, and the length that they are divided by."""

    x: Array
    y: Array
    length: Array


@dataclass(frozen=True)
class Slices:
    """Padding rows have no length and a level base, so they carry nothing.

    `slips` end at the crack. `reaches_crack` is false for those that never lie that deep.
    `under` is the depth of each base below each layer's top. `edges` are values of tan(α / 2) on
    a circle, and of x on a polyline. `out` and `down` run from the pivot to each base, towards the
    head and downward, as shares of the pivot's length.
    """

    section: Section
    slips: Surfaces
    reaches_crack: Array
    edges: Array
    x: Array
    y: Array
    sin: Array
    cos: Array
    length: Array
    width: Array
    under: list[Array]
    pivot: Pivot
    out: Array
    down: Array
    edge_levels: Array | None = None

    @property
    def are_circular(self) -> bool:
        return isinstance(self.slips, Slips)

    @property
    def uphill(self) -> Array:
        """+1 where the head lies to the right of the toe, and −1 where it lies to the left."""
        return np.sign(self.slips.head - self.slips.toe)

    @cached_property
    def layer(self) -> Array:
        """The layer that each base lies in, counted from 0."""
        return sum((depth > 0 for depth in self.under[1:]), np.zeros(self.x.shape, dtype=int))

    @cached_property
    def sides(self) -> tuple[Array, Array]:
        """The layers just above and just below each base. They differ along a layer's edge."""
        section, tolerance = self.section, self.section.edge_tolerance
        room_above, room_below = self.under[0] - 1e-6 * tolerance, np.inf
        if section.floor:
            room_below = self.y - section.floor.vertices[1][0] - 1e-3 * tolerance
        above, below = np.zeros((2, *self.x.shape), dtype=int)
        for top in section.tops[1:]:
            gaps = top.at(self.edge_x) - self.edge_y
            gap = (gaps[1:] + gaps[:-1]) / 2
            near = tolerance * (np.abs(np.diff(gaps, axis=0)) < _PARALLEL * self.width)
            above += gap > np.minimum(near, room_above)
            below += gap > -np.minimum(near, room_below)
        return above, below

    @cached_property
    def edge_x(self) -> Array:
        if not isinstance(self.slips, Slips):
            return self.edges
        return self.slips.x + self.uphill * self.slips.radius * 2 * self.edges / (1 + self.edges**2)

    @cached_property
    def edge_y(self) -> Array:
        return self.slips.level(self.edge_x) if self.edge_levels is None else self.edge_levels


def cut(section: Section, slips: Surfaces, conditions: Conditions) -> Slices:
    """Even slices, split again at every bend and every change of layer."""
    if isinstance(slips, Polylines):
        return _cut_polylines(section, slips, conditions)
    if conditions.is_stretched:
        if not isinstance(slips, Slabs):
            slips = carried(section, slips, conditions.widen, conditions.heighten)
        section = section.stretched(conditions.widen, conditions.heighten)
    if isinstance(slips, Slabs):
        slips = redrawn(section, slips, conditions.crack_depth)
    reaches_crack = np.ones(1, dtype=bool)
    if conditions.crack_depth.any():
        slips, reaches_crack = _cracked(section, slips, conditions.crack_depth)
    reach = np.copysign(slips.radius, slips.head - slips.toe)
    edges = _edges(section, slips, reach)
    # With t = tan(α / 2), sines and cosines need no trigonometry.
    middle = edges[1:] + edges[:-1]
    middle *= 0.5
    length = edges[1:] - edges[:-1]
    padding = len(length) - section.slices
    middle[:padding] *= length[:padding] > 0
    scale = middle * middle
    scale += 1
    np.divide(2, scale, out=scale)
    sin, cos = middle * scale, scale - 1
    length *= scale
    length *= slips.radius
    x, y = reach * sin, -slips.radius * cos
    x += slips.x
    y += slips.y
    under = [np.maximum(top.at(x) - y, 0) for top in section.tops]
    bases = x, y, sin, cos, length, length * cos, under
    return Slices(section, slips, reaches_crack, edges, *bases, Pivot(*slips[:3]), sin, cos)


def _cut_polylines(section: Section, lines: Polylines, conditions: Conditions) -> Slices:
    if conditions.is_stretched:
        section = section.stretched(conditions.widen, conditions.heighten)
        lines = lines.carried(section)
    reaches_crack = np.ones(1, dtype=bool)
    if conditions.crack_depth.any():
        lines, reaches_crack = lines.cracked(section, conditions.crack_depth)
    knots = lines.knots(section)
    levels, shares = lines.level(knots), lines.share(knots)
    breaks = [shares]
    for top in section.tops[1:]:
        gap = top.at(knots) - levels
        crossing = shares[:-1] + np.diff(shares, axis=0) * gap[:-1] / (gap[:-1] - gap[1:])
        breaks.append(np.where(gap[:-1] * gap[1:] < -1e-16, crossing, 0))
    even = np.linspace(np.zeros(lines.size), 1, section.slices + 1)
    span = lines.head - lines.toe
    edges = lines.toe + np.sort(np.vstack([even, packed(np.vstack(breaks))]), axis=0) * span
    edge_y = np.ascontiguousarray(lines.level(edges))
    width, rise = np.abs(np.diff(edges, axis=0)), np.diff(edge_y, axis=0)
    real = width > 1e-7 * np.abs(span)
    width *= real
    rise *= real
    length = np.sqrt(width * width + rise * rise)
    inverse = 1 / (length + ~real)
    sin, cos = rise * inverse, (width + ~real) * inverse
    x, y = (edges[1:] + edges[:-1]) / 2, (edge_y[1:] + edge_y[:-1]) / 2
    under = [np.maximum(top.at(x) - y, 0) for top in section.tops]
    pivot = Pivot(lines.toe + span / 2, lines.y.max(axis=0), np.abs(span))
    arms = (x - pivot.x) / span, (pivot.y - y) / pivot.length
    bases = x, y, sin, cos, length, width, under
    return Slices(section, lines, reaches_crack, edges, *bases, pivot, *arms, edge_y)


def _cracked(section: Section, slips: Slips, depth: Array) -> tuple[Slips, Array]:
    """Each slip ends where, coming down from its head, it first lies `depth` below the ground."""
    cuts = section.ground.crossings(slips.x, slips.y + depth, slips.radius)
    along = (cuts - slips.toe) / (slips.head - slips.toe)
    last = np.where(along <= 1 + 1e-9, along, 0).max(axis=0)
    # A crack too shallow to place is no crack.
    reaches = (last > 0) | (depth < 1e-6 * slips.radius)
    share = np.where((last > 0) & (depth >= 1e-6 * slips.radius), last, 1)
    head = slips.toe + share * (slips.head - slips.toe)
    return Slips(*np.broadcast_arrays(*slips[:4], head)), reaches


def _edges(section: Section, slips: Slips, reach: Array) -> Array:
    def half_tangent(x: Array) -> Array:
        sin = np.clip((x - slips.x) / reach, -1, 1)
        return sin / (1 + np.sqrt(1 - sin * sin))

    toe, head = half_tangent(slips.toe), half_tangent(slips.head)
    crossings = (top.crossings(*slips[:3]) for top in section.tops[1:])
    breaks = np.vstack([half_tangent(x) for x in (section.corners, *crossings)])
    inside = (breaks > toe + 1e-12) & (breaks < head - 1e-12)
    count, even = int(inside.sum(axis=0).max()), section.slices + 1
    edges = np.empty((len(toe), count + even))
    edges[:, :count] = np.sort(np.where(inside, breaks, toe), axis=0)[len(breaks) - count :].T
    np.multiply((head - toe)[:, None], np.arange(even) / section.slices, out=edges[:, count:])
    edges[:, count:] += toe[:, None]
    edges.sort(axis=1)
    return np.ascontiguousarray(edges.T)


def total(first: Array, second: Array) -> Array:
    """The sum over slices of a product. `first` may be one row that all slices share."""
    if len(first) == 1:
        return first[0] * second.sum(axis=0)
    if second.shape[1] == 1:
        return second[:, 0] @ first
    return np.einsum("i...,i...->...", first, second)
