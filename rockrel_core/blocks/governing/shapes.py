"""Every shape of block that the joint sets can cut round a tunnel and in its face.

All four kinds are one corner of three joints. A prism has a second joint parallel to the first of
these, and a slab has second joints for the first two. Edge i is the line that joint i does not
hold. It is free, and runs to the opening, unless joint i is paired.
"""

from dataclasses import dataclass
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from rockrel_core.arrays import Array
from rockrel_core.blocks import geometry, layout, pyramid, sections
from rockrel_core.blocks.governing.walls import BrokenLines, Walls, facing_sides, runs
from rockrel_core.blocks.modes import dot

KINDS = ("tetrahedron", "prism", "slab", "face")
TETRAHEDRON, PRISM, SLAB, FACE = range(4)
SWEEP = 2  # the edge that is free in every kind
_PAIRED = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 0, 0]], dtype=bool)
_TURNS = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
_SIGNS = (1.0, -1.0)
_PATTERNS = [
    *((kind, _TURNS[0], s) for kind in (TETRAHEDRON, FACE) for s in product(_SIGNS, repeat=3)),
    *((PRISM, turn, (1.0, *s)) for turn in _TURNS for s in product(_SIGNS, repeat=2)),
    *((SLAB, turn, (1.0, 1.0, s)) for turn in _TURNS for s in _SIGNS),
]


@dataclass(frozen=True)
class Site:
    """A tunnel in jointed rock. A spacing that is not known is NaN; a trace with no end is ∞."""

    normals: Array  # (sets, 3), upward
    spacings_m: Array  # (sets,)
    trace_lengths_m: Array  # (sets,)
    outline: Array
    frame: Array
    open_face: bool = True
    min_volume_m3: float = 0.0


class Corners(NamedTuple):
    """n ways in which three sets meet: all that is known of a block before it has a size."""

    kind: Array  # (n,)
    joints: Array  # (n, 3): positions among the sets
    normals: Array  # (n, 3, 3): east, north and up; into the block
    edges: Array  # (n, 3, 3): unit

    @property
    def paired(self) -> Array:
        return layout.rows(_PAIRED, self.kind)

    def take(self, index: Any) -> "Corners":
        positions = layout.positions_of(index, len(self.kind))
        return Corners(*(layout.rows(part, positions) for part in self))


def removable_corners(site: Site) -> Corners:
    """The corners whose blocks are finite and can move into the opening."""
    triples = np.array(list(combinations(range(len(site.normals)), 3)))
    triples = triples[~geometry.share_a_line(site.normals[triples])]
    kinds, turns, signs = (np.array(column) for column in zip(*_PATTERNS, strict=True))
    joints = triples[:, turns].reshape(-1, 3)
    normals = site.normals[joints] * np.tile(signs, (len(triples), 1))[..., None]
    edges = np.moveaxis(pyramid.unit_edges(normals), -1, 0)
    corners = Corners(np.tile(kinds, len(triples)), joints, normals, edges)

    local = edges @ site.frame.T
    on_perimeter = facing_sides(site.outline, local, ~corners.paired).any(axis=1)
    in_face = np.all(local[..., 2] < -pyramid.ALONG_AXIS, axis=1) & site.open_face
    return corners.take(np.where(corners.kind == FACE, in_face, on_perimeter))


def lacks_spacing(site: Site, corners: Corners) -> Array:
    """(n, 3): the joints whose spacing would size the block, and is not known."""
    sizing = corners.paired | (corners.kind == SLAB)[:, None]
    return sizing & np.isnan(site.spacings_m[corners.joints])


class Shapes:
    """The n corners that can be sized, each with the wall that it faces.

    Geometry is in each shape's own `frames`. That is the tunnel's, or for a face wedge one in
    which the face is a flat roof. A block is placed by the point of the wall that edge SWEEP
    meets, from `first_m` to `last_m` along the run, and by its depth behind that point.
    """

    def __init__(self, site: Site, corners: Corners) -> None:
        self.site = site
        self.span_m = sections.span(site.outline)
        corners = corners.take(~lacks_spacing(site, corners).any(axis=1))
        in_face = corners.kind == FACE
        self.frames = np.where(in_face[:, None, None], site.frame[[0, 2, 1]], site.frame)
        to_local = self.frames.transpose(0, 2, 1)
        wall, count = self._runs(corners.edges @ to_local, ~corners.paired, in_face)
        self.corners = corners = _outer_edges_last(corners, corners.edges @ to_local, wall)
        self.kind = corners.kind
        self.paired = corners.paired
        self.normals = corners.normals @ to_local

        # A paired edge runs from one joint of the pair to the other.
        edges = corners.edges @ to_local
        steps = site.spacings_m[corners.joints] / dot(edges, self.normals)
        in_section = np.maximum(np.hypot(edges[..., 0], edges[..., 1]), 1e-300)
        self.edges = edges * np.where(self.paired, steps, 1 / in_section)[..., None]
        self.slab_depth_m = (steps * in_section)[:, SWEEP]
        self.walls = Walls(wall, count, self.edges, ~self.paired)
        self.first_m, self.last_m = self._places()

        # A base's "level" lies in it at one offset, and the depth falls along that at its "tilt".
        sweep, normal = self.edges[:, SWEEP], self.normals[:, SWEEP]
        level = np.cross(normal, np.pad(self.walls.across[:, SWEEP], ((0, 0), (0, 1))))
        self.base_slants = np.sqrt(dot(level, level))  # the offset of a unit step square to level
        self.base_levels = level.T / self.base_slants  # (3, n)
        self.base_tilts = np.sum(self.base_levels[:2] * sweep.T[:2], axis=0)
        self.base_rises = dot(normal, sweep)  # the height above the base of a unit depth
        # (3, 4, n): their product with a side of the base is its flank's area for a unit depth.
        self.flank_ways = np.cross(self.normals[:, [1, 0, 1, 0]], sweep[:, None]).T.copy()

        self.deepest_m = np.where(self.kind == PRISM, 20 * self.span_m, np.inf)
        self.face_points_m = np.zeros((len(self), 2))
        if in_face.any():
            fitted = _largest_in_face(site.outline, self.edges[in_face])
            self.face_points_m[in_face] = fitted[:, :2]
            self.deepest_m[in_face] = fitted[:, 2]

        # The base's four sides lie on joints 1, 0, 1 and 0, or the third is its own trace.
        traces = site.trace_lengths_m[corners.joints]
        self.longest_traces_m = traces[:, [1, 0, 1, 0]]
        self.longest_traces_m[:, 2] = np.where(self.paired[:, 1], traces[:, 1], traces[:, 2])

    def __len__(self) -> int:
        return len(self.kind)

    def _runs(self, edges: Array, free: Array, in_face: Array) -> tuple[Array, Array]:
        wall, count = runs(self.site.outline, facing_sides(self.site.outline, edges, free))
        wall[in_face] = (-2 * self.span_m, 0)
        wall[in_face, 0] = (2 * self.span_m, 0)
        return wall, np.where(in_face, 1, count)

    def _places(self) -> tuple[Array, Array]:
        """Where the block's parallel edges all meet the wall. First is past last if nowhere."""
        each, walls = np.arange(len(self)), self.walls
        steps = walls.offset(each, SWEEP, self.edges[:, :2].T).T
        steps = steps * self.paired[:, :2]
        half = np.abs(steps).sum(axis=1) / 2
        middle = np.where(self.kind == PRISM, steps[:, 0] / 2, 0.0)
        low = walls.low[:, SWEEP] + half - middle
        high = walls.high[:, SWEEP] - half - middle
        arcs = BrokenLines(walls.offsets[:, SWEEP], walls.arcs_m, walls.count)
        first, last = arcs.value(each, np.stack([low, np.maximum(high, low)]))
        last = np.where(high < low - 1e-9 * self.span_m, -np.inf, last)
        centre = 2 * self.span_m
        return np.where(self.kind == FACE, centre, first), np.where(self.kind == FACE, centre, last)


def _outer_edges_last(corners: Corners, edges: Array, wall: Array) -> Corners:
    """Order a pyramid's edges so that the last two bound it in the section."""
    along = wall[:, 1] - wall[:, 0]
    ahead = edges[..., 0] * along[:, None, 0] + edges[..., 1] * along[:, None, 1]
    inward = edges[..., 1] * along[:, None, 0] - edges[..., 0] * along[:, None, 1]
    order = np.argsort(np.arctan2(ahead, inward), axis=1)[:, [1, 0, 2]]
    order[corners.paired[:, 0]] = (0, 1, 2)
    each = np.arange(len(order))[:, None]
    return Corners(corners.kind, *(part[each, order] for part in corners[1:]))


def _largest_in_face(outline: Array, edges: Array) -> Array:
    """(n, 3): where edge SWEEP meets the face, and the depth, of the largest wedge that fits it.

    The trace is a triangle of fixed shape, so this is a linear programme.
    """
    ends = edges * (edges[:, SWEEP:, 1:2] / edges[..., 1:2]) - edges[:, SWEEP:]
    _, outward = sections.sides(outline)
    reach = (ends[..., [0, 2]] @ outward.T).max(axis=1)
    rows = [np.column_stack([outward, each]) for each in reach]
    solution = optimize.linprog(
        np.tile([0.0, 0.0, -1.0], len(edges)),
        A_ub=sparse.block_diag(rows),
        b_ub=np.tile(np.sum(outward * outline, axis=1), len(edges)),
        bounds=(None, None),
    )
    return solution.x.reshape(-1, 3)
