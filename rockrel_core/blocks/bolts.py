"""A square pattern of rock bolts, set square to the wall all round the opening.

Rows run along the axis and are spaced round the perimeter; rings cross them. Nobody knows where a
block lies in the pattern, so it gets the least number of anchored bolts over every offset. On a
curve or round a corner, more bolts at a poorer angle can hold it less, so those offsets count too.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolt_rings, layout, pyramid, sections
from rockrel_core.blocks.geometry import Blocks

FINE_OFFSETS = 128
_BATCH = 2000
_ROWS_A_BATCH = 20_000
_MOST_ROWS = 400_000  # over all offsets, when very many of the largest blocks are counted
_USUAL_ROWS = 8
_SPACINGS_M = np.r_[60:30:-5, 30:1:-1] / 10
PULLS = 1 + len(bolt_rings.TURNS)


class Pattern(NamedTuple):
    """`reach_m` is a bolt's length less its anchorage."""

    spacing_m: float
    reach_m: float


class Exposure(NamedTuple):
    """n blocks in tunnel coordinates. Each lies where every normal · x ≥ distance."""

    normals: Array  # (n, J, 3)
    distances: Array  # (n, J)
    feet: Array  # (n, k, 2): where its edges meet the outline
    way_out: Array  # (n, 2): a direction in which it can move into the opening


class Anchored(NamedTuple):
    """The bolts that hold each of n blocks, where the pattern lies worst for it."""

    bolts: Array  # (n,)
    # In the section, for a capacity of one: theirs, then those that are least to either side.
    pulls: Array  # (n, PULLS, 2)
    row_m: Array  # (n,): one row's distance round the perimeter
    ring_m: Array  # (n,): one ring's distance along the axis
    step_m: Array  # (n,): between the offsets of the rows that were tried


@dataclass(frozen=True)
class Bolting:
    count: Array  # (S): whole bolts anchored beyond the block
    pull: Array  # (S, 3): their force on it, for a capacity of one


def anchored_area(blocks: Blocks, reach_m: float) -> tuple[Array, Array]:
    """The exposed area (S) from which a bolt leaves the block within `reach_m`.

    Also returns that area as a vector (S, 3) into the rock. A bolt stays inside where its tip is in
    the pyramid, and those collars make a smaller pyramid of the same joints.
    """
    found, outline = blocks[blocks.exists], blocks.outline
    length, outward = sections.sides(outline)
    buried = np.zeros((len(found.exists), len(outline)))
    for start in range(0, len(buried), _BATCH):
        part = found[start : start + _BATCH]
        normals, apex = part.local_normals, part.apex_m.T
        slopes, weights = pyramid.gradients(normals)
        toward = -normals[..., :2] @ outward.T
        inset = np.einsum("gjn,njs->gsn", weights, reach_m * toward * (toward > 1e-9))
        along = pyramid.lengths_at_corners(slopes, apex, outline)
        mean = pyramid.mean_positive_length(along[:, :-1] - inset, along[:, 1:] - inset)
        buried[start : start + _BATCH] = (mean * (pyramid.heights(apex, outline) > 0)).T * length
    area, vector = np.zeros(np.shape(blocks.exists)), np.zeros(blocks.exposed_vector_m2.shape)
    area[blocks.exists] = np.maximum(found.exposed_area_m2 - buried.sum(axis=1), 0)
    lost = np.einsum("nx,nxk->nk", buried @ outward, found.frame[:, :2])
    vector[blocks.exists] = -found.exposed_vector_m2 - lost
    return area, vector


def bolting(blocks: Blocks, spacing_m: float, reach_m: float) -> Bolting:
    """The least bolts that hold each of the largest blocks."""
    count = np.zeros(np.shape(blocks.exists))
    pull = np.zeros(blocks.exposed_vector_m2.shape)
    present = blocks[blocks.exists]
    if len(present.exists):
        offsets = np.clip(_MOST_ROWS // (_USUAL_ROWS * len(present.exists)), 8, FINE_OFFSETS)
        pattern = Pattern(spacing_m, reach_m)
        anchored = least_anchored(exposure(present), blocks.outline, pattern, int(offsets))
        count[blocks.exists] = anchored.bolts
        pull[blocks.exists] = np.einsum("nx,nxk->nk", anchored.pulls[:, 0], present.frame[:, :2])
    return Bolting(count, pull)


def widest_spacing(blocks: Blocks, needed: Array, reach_m: float, at_most_m: Array) -> Array:
    """(n,): the widest spacing, in steps, at which each block surely gets the bolts it needs.

    It is NaN where `at_most_m` is, or where no spacing is close enough.
    """
    widest = np.full(len(needed), np.nan)
    exposed = exposure(blocks)
    for spacing in _SPACINGS_M:
        rows = np.flatnonzero(np.isnan(widest) & (at_most_m >= spacing))
        if len(rows):
            part = Exposure(*(field[rows] for field in exposed))
            anchored = least_anchored(part, blocks.outline, Pattern(spacing, reach_m), 32)
            widest[rows[anchored.bolts >= needed[rows]]] = spacing
    return widest


def exposure(blocks: Blocks) -> Exposure:
    """Of a flat array of blocks that exist, each with its apex at zero along the axis."""
    normals, apex = blocks.local_normals, blocks.apex_m
    edges = pyramid.unit_edges(normals)
    ends = pyramid.edge_ends(edges, apex.T, blocks.outline)[:, :2].transpose(2, 0, 1)
    distances = np.einsum("njx,nx->nj", normals[..., :2], apex)
    return Exposure(normals, distances, apex[:, None] + ends, edges[:, :2].sum(axis=0).T)


def least_anchored(
    blocks: Exposure, outline: Array, pattern: Pattern, offsets: int, proven: bool = True
) -> Anchored:
    """The least bolts, over every offset of the rings and this many offsets of the rows.

    If `proven`, a bolt counts only if it also holds at the next offset of the rows, so no offset
    in between gives fewer. Of offsets with equally few bolts, the one that pulls least is taken.
    """
    start, width = stretch_of_wall(blocks, outline)
    rows = np.floor(width / pattern.spacing_m).astype(int) + 1
    columns = np.zeros((6, len(rows)))
    aslant = np.zeros((len(rows), len(bolt_rings.TURNS)), dtype=complex)
    for row_count in np.unique(rows):
        # With many rows, one bolt more or less matters little.
        steps = max(offsets * _USUAL_ROWS // max(row_count, _USUAL_ROWS), 2)
        alike = np.flatnonzero(rows == row_count)
        for batch in np.array_split(alike, -(-len(alike) * row_count * steps // _ROWS_A_BATCH)):
            part = Exposure(*(field[batch] for field in blocks))
            round_m = (
                np.arange(row_count * steps + 1) / steps - bolt_rings.ON_JOINT
            ) * pattern.spacing_m
            places = start[batch, None] + round_m
            spans, outward = _anchored_spans(part, outline, pattern, places)
            np.copyto(spans, 0.0, where=(round_m < 0) | (round_m > width[batch, None]))
            if proven:
                spans[0::3, :, :-1] = _inner(spans[0::3, :, :-1], spans[0::3, :, 1:])
                spans[1:3, :, :-1] = _outer(spans[1:3, :, :-1], spans[1:3, :, 1:])
            by_offset = (len(batch), row_count, steps)
            spans = spans[..., :-1].reshape(4, *by_offset) / pattern.spacing_m
            normals = outward[:, :-1].reshape(*by_offset, 2)
            rings = bolt_rings.fewest(spans)
            counts, ring = rings.counts, rings.fewest_at
            pulls = np.einsum("nro,nrox->nox", counts, normals)
            way_out = part.way_out / np.linalg.norm(part.way_out, axis=1, keepdims=True)
            total = counts.sum(axis=1)
            holding = -np.einsum("nox,nx->no", pulls, way_out) / (2 * total + 1)
            worst = (np.arange(len(batch)), np.argmin(total + holding, axis=1))
            columns[:, batch] = (
                total[worst],
                *pulls[worst].T,
                places[worst],
                ring[worst] * pattern.spacing_m,
                np.full(len(batch), pattern.spacing_m / steps),
            )
            bolted = (spans[0] < spans[3]) * (normals[..., 0] + 1j * normals[..., 1])
            aslant[batch] = bolt_rings.least_aslant(
                rings, bolted, pulls[..., 0] + 1j * pulls[..., 1]
            )
    others = np.stack([aslant.real, aslant.imag], axis=-1)
    every = np.concatenate([columns[1:3].T[:, None], others], axis=1)
    return Anchored(columns[0], every, *columns[3:])


def stretch_of_wall(blocks: Exposure, outline: Array) -> tuple[Array, Array]:
    """Where each block's exposed faces start round the perimeter, and how far they run."""
    length, _ = sections.sides(outline)
    centre = outline.mean(axis=0)

    def bearing(rays: Array) -> Array:
        return np.arctan2(rays[..., 1], rays[..., 0])

    corners = bearing(outline - centre)
    feet = bearing(blocks.feet - centre)
    side = (
        np.searchsorted(
            (corners - corners[0]) % (2 * np.pi), (feet - corners[0]) % (2 * np.pi), "right"
        )
        - 1
    )
    round_m = (np.cumsum(length) - length)[side] + np.linalg.norm(
        blocks.feet - outline[side], axis=-1
    )
    # The wall that lies ahead of a moving block is never its own, so bearings count from there.
    turned = (feet - bearing(blocks.way_out)[:, None]) % (2 * np.pi)
    each = np.arange(len(feet))
    start, end = round_m[each, turned.argmin(axis=1)], round_m[each, turned.argmax(axis=1)]
    return start, (end - start + 1e-9) % length.sum()


def collars(outline: Array, round_m: Array) -> tuple[Array, Array]:
    """The points (..., 2) at these distances round the perimeter, and the wall's normals there."""
    length, outward = sections.sides(outline)
    starts = np.cumsum(length) - length
    round_m = round_m % length.sum()
    side = np.searchsorted(starts, round_m, "right") - 1
    along_m = round_m - starts.take(side)
    (x, y), (out_x, out_y) = outline.T.take(side, axis=1), outward.T.take(side, axis=1)
    points = layout.stacked([x - along_m * out_y, y + along_m * out_x])
    return points, layout.stacked([out_x, out_y])


def _anchored_spans(
    blocks: Exposure, outline: Array, pattern: Pattern, round_m: Array
) -> tuple[Array, Array]:
    """(4, n, rows), along the axis: the block starts, buries a bolt, stops burying it, and ends.

    Also returns the wall's normals (n, rows, 2).
    """
    collar, outward = collars(outline, round_m)
    axial = pyramid.axial_parts(blocks.normals[..., 2:])

    def within(points: Array) -> tuple[Array, Array]:
        crossing = blocks.normals[..., :2] @ points.transpose(0, 2, 1)
        crossing -= blocks.distances[..., None]
        crossing /= -axial
        low = crossing.max(axis=1, where=axial > 0, initial=-np.inf)
        return low, crossing.min(axis=1, where=axial < 0, initial=np.inf)

    low, high = within(collar)
    first, last = within(collar + pattern.reach_m * outward)
    margin = bolt_rings.ON_JOINT * pattern.spacing_m
    spans = np.stack([low + margin, first, last, high - margin])
    never_buried = first >= last
    np.copyto(spans[1], np.inf, where=never_buried)
    np.copyto(spans[2], -np.inf, where=never_buried)
    np.copyto(spans, 0.0, where=~(spans[0] < spans[3]))
    return spans, outward


def _inner(one: Array, other: Array) -> Array:
    low = np.maximum(one[0], other[0])
    empty = (one[0] >= one[1]) | (other[0] >= other[1])
    return np.stack([low, np.where(empty, low, np.maximum(np.minimum(one[1], other[1]), low))])


def _outer(one: Array, other: Array) -> Array:
    return np.stack([np.minimum(one[0], other[0]), np.maximum(one[1], other[1])])
