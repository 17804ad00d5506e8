"""One piece of geometry for tetrahedra, prisms, slabs and face wedges, in any position.

Each is a column: a quadrilateral base on its last joint, swept along edge SWEEP until it meets the
opening. The private functions hold x, y and z on the first axis, and the blocks on the last.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import layout, pyramid
from rockrel_core.blocks.bolts import Exposure
from rockrel_core.blocks.governing.measuring import NEXT, measure, share_in_rock
from rockrel_core.blocks.governing.shapes import FACE, PRISM, SLAB, SWEEP, Corners, Shapes
from rockrel_core.blocks.modes import dot

SMALLEST_M3 = 0.001
_FIT = 1e-3  # a block may exceed a trace length by this share, which is on the safe side
_FITTING_PASSES = 5
_BATCH = 2048  # keeps the working arrays in the processor's cache


@dataclass(frozen=True)
class Columns:
    """n blocks. Index it like an array."""

    shapes: Shapes  # shared
    shape: Array  # (n,)
    place_m: Array  # (n,): along the wall
    depth_m: Array  # (n,): of the apex, or of the nearer end of the ridge
    exists: Array  # (n,): it is large enough, and fits the trace lengths
    base: Array  # (n, 4, 3): in the shape's frame; three joints meet at the first corner
    depths_m: Array  # (n, 4): of the base's corners
    volume_m3: Array  # (n,)
    areas_m2: Array  # (n, 2, 3): on each joint, then on its parallel partner

    def __getitem__(self, index: Any) -> "Columns":
        positions = layout.positions_of(index, len(self))
        return Columns(self.shapes, *(layout.rows(part, positions) for part in self._arrays))

    @property
    def _arrays(self) -> list[Array]:
        return [getattr(self, each.name) for each in fields(self)[1:]]

    def __len__(self) -> int:
        return len(self.shape)

    @staticmethod
    def joined(parts: list["Columns"]) -> "Columns":
        arrays = zip(*(part._arrays for part in parts), strict=True)
        return Columns(parts[0].shapes, *map(np.concatenate, arrays))

    @property
    def along(self) -> Array:
        """(n,): how far each lies along its run of wall, from 0 to 1."""
        first, last = self.shapes.first_m[self.shape], self.shapes.last_m[self.shape]
        return np.asarray((self.place_m - first) / np.maximum(last - first, 1e-9))

    @cached_property
    def corners(self) -> Corners:
        return self.shapes.corners.take(self.shape)

    @property
    def kind(self) -> Array:
        return self.shapes.kind[self.shape]

    @property
    def feet(self) -> Array:
        """(n, 4, 3): where the lines through the base's corners meet the wall."""
        return self.base + self.depths_m[..., None] * self.shapes.edges[self.shape, None, SWEEP]

    @property
    def height_m(self) -> Array:
        """(n,): the greatest distance of the block from the opening."""
        behind = self.base[..., :2].reshape(-1, 2)
        perimeter = _distance(behind.T, self.shapes.site.outline).reshape(-1, 4)
        distance = np.where(self.in_face[:, None], self.base[..., 1], perimeter)
        return np.max(distance * (self.depths_m > 0), axis=1)

    @property
    def in_face(self) -> Array:
        return self.kind == FACE

    @property
    def exposure(self) -> Exposure:
        """Five planes for every kind: a joint with no partner is given twice."""
        normals = self.shapes.normals[self.shape]
        paired = self.shapes.paired[self.shape, :2]
        near = dot(normals, self.base[:, :1])
        far = -dot(normals[:, :2], self.base[:, [1, 3]])
        partners = normals[:, :2] * np.where(paired, -1.0, 1.0)[..., None]
        distances = np.hstack([near, np.where(paired, far, near[:, :2])])
        edges = self.shapes.edges[self.shape, :, :2] * ~self.shapes.paired[self.shape, :, None]
        planes = np.concatenate([normals, partners], axis=1)
        return Exposure(planes, distances, self.feet[..., :2], edges.sum(axis=1))


def place(shapes: Shapes, shape: Array, place_m: Array, depth_m: Array) -> Columns:
    """Blocks as near as they can be to these places and depths. A slab has one depth only."""
    place_m = np.minimum(np.maximum(place_m, shapes.first_m[shape]), shapes.last_m[shape])
    depth_m, base, fits = _fitted(shapes, shape, place_m, depth_m)
    depths, volume, areas, ridge_depth = measure(shapes, shape, base)
    ridge_in_rock = (shapes.kind[shape] != PRISM) | (ridge_depth > -1e-9 * shapes.span_m)
    exists = fits & ridge_in_rock & is_large_enough(shapes, volume)
    return Columns(shapes, shape, place_m, depth_m, exists, base.T, depths.T, volume, areas.T)


def is_large_enough(shapes: Shapes, volume_m3: Array) -> Array:
    return volume_m3 >= max(SMALLEST_M3, shapes.site.min_volume_m3)


def existing(shapes: Shapes, shape: Array, place_m: Array, depth_m: Array) -> Columns:
    """As `place`, for very many blocks, and without those that do not exist."""
    batches = (slice(start, start + _BATCH) for start in range(0, len(shape), _BATCH))
    parts = (place(shapes, shape[batch], place_m[batch], depth_m[batch]) for batch in batches)
    return Columns.joined([part[part.exists] for part in parts])


def deepest(shapes: Shapes, shape: Array, place_m: Array) -> Array:
    """The depth of the largest block at each place."""
    return _fitted(shapes, shape, place_m, np.full(len(shape), np.inf))[0]


def _fitted(
    shapes: Shapes, shape: Array, place_m: Array, depth_m: Array
) -> tuple[Array, Array, Array]:
    """The depth, the base (3, 4, n) and whether it fits, once brought within limits."""
    start, room = _at_the_wall(shapes, shape, place_m)
    depth_m = np.where(shapes.kind[shape] == SLAB, 0.0, np.minimum(depth_m, room))
    base = _base(shapes, shape, start, depth_m)
    excess = _excess(shapes, shape, base)

    moved = np.flatnonzero((excess > 1 + _FIT) & (depth_m > 0))
    ceiling = depth_m.copy()
    earlier_depth = np.zeros(len(moved))
    earlier_excess = np.zeros(len(moved))
    for _ in range(_FITTING_PASSES):
        if not len(moved):
            break
        depth, over = depth_m[moved], excess[moved]
        with np.errstate(all="ignore"):
            secant = depth + (1 - over) * (depth - earlier_depth) / (over - earlier_excess)
        usable = (secant > 0) & (secant < ceiling[moved])
        depth_m[moved] = np.where(usable, secant, depth * np.where(over > 1, 0.3, 1.0))
        moved_base = _base(shapes, shape[moved], start.take(moved, axis=-1), depth_m[moved])
        base[..., moved] = moved_base
        excess[moved] = _excess(shapes, shape[moved], moved_base)
        unsettled = np.abs(excess[moved] - 1) > _FIT
        moved, earlier_depth, earlier_excess = moved[unsettled], depth[unsettled], over[unsettled]
    return depth_m, base, (excess <= 1 + _FIT) & (depth_m >= 0)


def _at_the_wall(shapes: Shapes, shape: Array, place_m: Array) -> tuple[Array, Array]:
    """The first corner (3, n) of the shallowest block, and how much deeper it can lie.

    Any deeper, a free edge would miss the opening, and the block would have no end.
    """
    walls, kind = shapes.walls, shapes.kind[shape]
    edges = shapes.edges.T.take(shape, axis=-1)
    start = walls.point(shape, place_m)
    ridge = edges[:, 0] * (kind == PRISM)
    if (kind == PRISM).any():
        lift = np.maximum(-walls.sight(shape, SWEEP, start + ridge).depth, 0)
        start -= lift * (kind == PRISM) * edges[:, SWEEP]
    if (kind == SLAB).any():
        start -= np.where(kind == SLAB, shapes.slab_depth_m[shape], 0.0) * edges[:, SWEEP]
        start -= (edges[:, 0] + edges[:, 1]) * (kind == SLAB) / 2

    drift = -walls.offset(shape, 1, edges[:, SWEEP])
    border = np.where(drift > 0, walls.high[:, 1][shape], walls.low[:, 1][shape])
    gaps = [
        (border - walls.offset(shape, 1, end)) * np.sign(drift) for end in (start, start + ridge)
    ]
    speed = np.abs(drift)
    room = np.where(speed > 1e-9, np.minimum(*gaps) / np.maximum(speed, 1e-9), np.inf)
    # At the end of its run a prism has no room to spare, and rounding must not rule it out.
    room[np.abs(room) < 1e-12 * shapes.span_m] = 0.0
    return start, np.minimum(room, shapes.deepest_m[shape])


def _base(shapes: Shapes, shape: Array, start: Array, depth_m: Array) -> Array:
    edges = shapes.edges.T.take(shape, axis=-1)
    paired = shapes.paired.T.take(shape, axis=-1)

    def along(edge: int, points: Array) -> Array:
        steps = np.where(paired[edge], 1.0, shapes.walls.sight(shape, edge, points).depth)
        return points + steps * edges[:, edge, None]

    first = (start - depth_m * edges[:, SWEEP])[:, None]
    second = along(0, first)
    last_two = along(1, np.concatenate([second, first], axis=1))
    return np.concatenate([first, second, last_two], axis=1)


def _excess(shapes: Shapes, shape: Array, base: Array) -> Array:
    """The largest ratio of a trace to its trace length, or of a ridge's distance to the span."""
    excess = np.zeros(len(shape))
    kind = shapes.kind[shape]
    if np.isfinite(shapes.site.trace_lengths_m).any():
        depths = shapes.walls.sight(shape, SWEEP, base).depth
        feet = base + depths * shapes.edges.T[:, SWEEP, None].take(shape, axis=-1)
        traces = np.sqrt(np.sum((feet.take(NEXT, axis=1) - feet) ** 2, axis=0))
        traces *= np.where(kind == SLAB, share_in_rock(depths, depths[NEXT]), 1.0)
        excess = (traces / shapes.longest_traces_m.T.take(shape, axis=-1)).max(axis=0)
    if len(prisms := np.flatnonzero(kind == PRISM)):
        ends = base[:2, :2].take(prisms, axis=-1)
        # A ridge is no farther from the opening than its depth, so shallow ones need no measuring.
        deep = shapes.walls.sight(shape[prisms], SWEEP, ends).depth.max(axis=0) > shapes.span_m / 2
        distances = _distance(ends[..., deep].reshape(2, -1), shapes.site.outline)
        farthest = distances.reshape(2, -1).max(axis=0)
        excess[prisms[deep]] = np.maximum(excess[prisms[deep]], farthest / shapes.span_m)
    return excess


def _distance(points: Array, outline: Array) -> Array:
    return np.hypot(*(points - pyramid.nearest_point(points, outline)))
