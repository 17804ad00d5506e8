"""One piece of geometry for tetrahedra, prisms, slabs and face wedges, in any position.

Each is a column: a quadrilateral base on its last joint, swept along edge SWEEP until it meets the
opening. With d the depth of the base behind the wall, a side's area is its width times the mean of
d along it, and Green's theorem gives the base's area and the volume from the means of d and d²
round the base. Where the base lies in the opening, d counts as zero.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import pyramid
from rockrel_core.blocks.bolts import Exposure
from rockrel_core.blocks.governing.shapes import FACE, PRISM, SLAB, SWEEP, Corners, Shapes
from rockrel_core.blocks.modes import dot

SMALLEST_M3 = 0.001
_FIT = 1e-3  # a block may exceed a trace length by this share, which is on the safe side
_FITTING_PASSES = 5
_LEAST_TILT = 1e-6
_NEXT = [1, 2, 3, 0]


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
        return Columns(self.shapes, *(getattr(self, each.name)[index] for each in fields(self)[1:]))

    def __len__(self) -> int:
        return len(self.shape)

    @staticmethod
    def joined(parts: list["Columns"]) -> "Columns":
        names = [each.name for each in fields(Columns)[1:]]
        merged = (np.concatenate([getattr(part, name) for part in parts]) for name in names)
        return Columns(parts[0].shapes, *merged)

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
        perimeter = _distance(behind, self.shapes.site.outline).reshape(-1, 4)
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
    place_m = np.clip(place_m, shapes.first_m[shape], shapes.last_m[shape])
    depth_m, base, depths, fits = _fitted(shapes, shape, place_m, depth_m)
    volume, areas, ridge_depth = _measure(shapes, shape, base, depths)
    ridge_in_rock = (shapes.kind[shape] != PRISM) | (ridge_depth > -1e-9 * shapes.span_m)
    exists = fits & ridge_in_rock & (volume >= max(SMALLEST_M3, shapes.site.min_volume_m3))
    return Columns(shapes, shape, place_m, depth_m, exists, base, depths, volume, areas)


def deepest(shapes: Shapes, shape: Array, place_m: Array) -> Array:
    """The depth of the largest block at each place."""
    return _fitted(shapes, shape, place_m, np.full(len(shape), np.inf))[0]


def _fitted(
    shapes: Shapes, shape: Array, place_m: Array, depth_m: Array
) -> tuple[Array, Array, Array, Array]:
    """The depth, the base, its corners' depths and whether it fits, once brought within limits."""
    start, room = _at_the_wall(shapes, shape, place_m)
    depth_m = np.where(shapes.kind[shape] == SLAB, 0.0, np.minimum(depth_m, room))
    base, depths = _base(shapes, shape, start, depth_m)
    excess = _excess(shapes, shape, base, depths)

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
        base[moved], depths[moved] = _base(shapes, shape[moved], start[moved], depth_m[moved])
        excess[moved] = _excess(shapes, shape[moved], base[moved], depths[moved])
        unsettled = np.abs(excess[moved] - 1) > _FIT
        moved, earlier_depth, earlier_excess = moved[unsettled], depth[unsettled], over[unsettled]
    return depth_m, base, depths, (excess <= 1 + _FIT) & (depth_m >= 0)


def _at_the_wall(shapes: Shapes, shape: Array, place_m: Array) -> tuple[Array, Array]:
    """The first corner (n, 3) of the shallowest block, and how much deeper it can lie.

    Any deeper, a free edge would miss the opening, and the block would have no end.
    """
    walls, edges, kind = shapes.walls, shapes.edges[shape], shapes.kind[shape]
    start = walls.point(shape, place_m)
    ridge = edges[:, 0] * (kind == PRISM)[:, None]
    lift = np.maximum(-walls.depth(shape, SWEEP, start + ridge), 0) * (kind == PRISM)
    start -= np.where(kind == SLAB, shapes.slab_depth_m[shape], lift)[:, None] * edges[:, SWEEP]
    start -= (edges[:, 0] + edges[:, 1]) * (kind == SLAB)[:, None] / 2

    drift = -walls.offset(shape, 1, edges[:, SWEEP])
    border = np.where(drift > 0, walls.high[shape, 1], walls.low[shape, 1])
    gaps = (border - walls.offset(shape, 1, np.stack([start, start + ridge]))) * np.sign(drift)
    room = np.where(
        np.abs(drift) > 1e-9, gaps.min(axis=0) / np.maximum(np.abs(drift), 1e-9), np.inf
    )
    return start, np.minimum(room, shapes.deepest_m[shape])


def _base(shapes: Shapes, shape: Array, start: Array, depth_m: Array) -> tuple[Array, Array]:
    walls, edges, paired = shapes.walls, shapes.edges[shape], shapes.paired[shape]

    def along(edge: int, points: Array) -> Array:
        steps = np.where(paired[:, edge], 1.0, walls.depth(shape, edge, points))
        return points + steps[..., None] * edges[:, edge]

    first = start - depth_m[:, None] * edges[:, SWEEP]
    second = along(0, first)
    base = np.stack([first, second, *along(1, np.stack([second, first]))])
    return base.transpose(1, 0, 2), walls.depth(shape, SWEEP, base).T


def _excess(shapes: Shapes, shape: Array, base: Array, depths: Array) -> Array:
    """The largest ratio of a trace to its trace length, or of a ridge's distance to the span."""
    excess = np.zeros(len(shape))
    if np.isfinite(shapes.site.trace_lengths_m).any():
        feet = base + depths[..., None] * shapes.edges[shape, None, SWEEP]
        traces = np.linalg.norm(feet[:, _NEXT] - feet, axis=-1)
        cut = (shapes.kind[shape] == SLAB)[:, None]
        traces *= np.where(cut, _share_in_rock(depths, depths[:, _NEXT]), 1.0)
        excess = (traces / shapes.longest_traces_m[shape]).max(axis=1)
    # A ridge is no farther from the opening than its depth, so shallow ones need no measuring.
    ridges = (shapes.kind[shape] == PRISM) & (depths[:, :2].max(axis=1) > shapes.span_m / 2)
    if ridges.any():
        ends = base[ridges, :2, :2].reshape(-1, 2)
        farthest = _distance(ends, shapes.site.outline).reshape(-1, 2).max(axis=1)
        excess[ridges] = np.maximum(excess[ridges], farthest / shapes.span_m)
    return excess


def _distance(points: Array, outline: Array) -> Array:
    return np.hypot(*(points.T - pyramid.nearest_point(points.T, outline)))


def _share_in_rock(start: Array, end: Array) -> Array:
    """The share of a straight line of depths that is positive."""
    return (np.maximum(start, 0) + np.maximum(end, 0)) / (np.abs(start) + np.abs(end) + 1e-300)


def _measure(
    shapes: Shapes, shape: Array, base: Array, depths: Array
) -> tuple[Array, Array, Array]:
    """The volume (n,), the joint areas (n, 2, 3), and the least depth (n,) of the first side."""
    walls, sweep = shapes.walls, shapes.edges[shape, SWEEP]
    normal = shapes.normals[shape, SWEEP]
    corners = base.transpose(1, 0, 2)
    offsets = walls.offset(shape, SWEEP, corners)

    # `level` lies in the base at one offset, and the depth falls along it at the rate `tilt`.
    level = np.cross(normal, np.pad(walls.across[shape, SWEEP], ((0, 0), (0, 1))))
    stretch = np.sqrt(dot(level, level))
    level /= stretch[:, None]
    tilt = walls.advance(shape, SWEEP, level)
    # The sums below divide by the tilt, so a base that holds the axis is tipped a little.
    added = np.where(np.abs(tilt) < _LEAST_TILT, _LEAST_TILT - tilt, 0.0)
    tipped = added * dot(corners - corners[0], level)
    advances = walls.advance(shape, SWEEP, corners) + tipped
    mean, mean_square, least = _along_sides(shapes, shape, offsets, advances, depths.T - tipped)

    widths = (offsets[_NEXT] - offsets) / (stretch * (tilt + added))
    volume = np.abs(np.sum(widths * mean_square, axis=0)) / 2 * dot(normal, sweep)
    flanks = mean * np.linalg.norm(np.cross(corners[_NEXT] - corners, sweep), axis=-1)
    areas = np.zeros((len(shape), 2, 3))
    areas[:, 0] = np.column_stack([flanks[3], flanks[0], np.abs(np.sum(widths * mean, axis=0))])
    areas[:, 1, :2] = flanks[1:3].T * shapes.paired[shape, :2]
    return volume, areas, least[0]


def _along_sides(
    shapes: Shapes, shape: Array, offsets: Array, advances: Array, depths: Array
) -> Array:
    """(3, 4, n): the means of d and d² where d is positive, and the least d, on the base's sides.

    The depth d is straight between the corners of the wall, so each side is cut there.
    """
    walls = shapes.walls
    rising = offsets <= offsets[_NEXT]

    def ends(values: Array) -> tuple[Array, Array]:
        following = values[_NEXT]
        return np.where(rising, values, following).ravel(), np.where(
            rising, following, values
        ).ravel()

    first_side, last_side = ends(walls.side(shape, SWEEP, offsets))
    low, high = ends(offsets)
    near, far = ends(advances)
    first_depth, last_depth = ends(depths)

    counts = last_side - first_side + 1
    starts = np.cumsum(counts) - counts
    line = np.repeat(np.arange(len(counts)), counts)
    corner = (
        np.arange(len(line))
        + (np.tile(shape, 4) * walls.offsets.shape[-1] + first_side - starts)[line]
    )
    per_offset = 1 / np.maximum(high - low, 1e-300)
    begin = np.clip((walls.offsets[:, SWEEP].ravel()[corner] - low[line]) * per_offset[line], 0, 1)
    before = walls.advances[:, SWEEP].ravel()[corner] - near[line] - begin * (far - near)[line]
    begin[starts] = 0.0
    before[starts] = first_depth
    finish, after = np.roll(begin, -1), np.roll(before, -1)
    finish[starts + counts - 1] = 1.0
    after[starts + counts - 1] = last_depth

    weight = (finish - begin) * _share_in_rock(before, after)
    a, b = np.maximum(before, 0), np.maximum(after, 0)
    mean = np.add.reduceat(weight * (a + b), starts) / 2
    mean_square = np.add.reduceat(weight * (a * a + a * b + b * b), starts) / 3
    least = np.minimum.reduceat(np.minimum(before, after), starts)
    return np.stack([mean, mean_square, least]).reshape(3, 4, -1)
