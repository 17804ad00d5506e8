"""The largest tetrahedral blocks that three joints cut round a tunnel, over arrays."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import largest, layout, pyramid, sections
from rockrel_core.blocks.modes import dot

CODES = tuple("".join(letters) for letters in product("UL", repeat=3))
SIDES = np.array([[1.0 if letter == "U" else -1.0 for letter in code] for code in CODES])
POSITIONS = ("roof", "wall", "floor")
OVERSIZE_SPANS = 3.0

_SHAFT_PLUNGE_DEG = 70.0
_COPLANAR = 1e-7
_NO_VOLUME = 1e-10  # of the span cubed
_BATCH = 40_000  # corners times joint triples: keeps the working arrays in the processor's cache
_TRIPLES = 700  # the same, where the corners do not count


@dataclass(frozen=True)
class Blocks:
    """Blocks of any leading shape S. Index it like an array: `blocks[blocks.exists]` is flat.

    Sizes are zero where there is no block. Vectors are east, north and up.
    """

    outline: Array  # (corners, 2), shared
    frame: Array  # (S, 3, 3): see `sections.tunnel_frame`
    normals: Array  # (S, 3, 3): a row a joint, pointing into the block
    exists: Array  # (S)
    volume_m3: Array  # (S)
    face_areas_m2: Array  # (S, 3): on each joint
    exposed_area_m2: Array  # (S)
    exposed_vector_m2: Array  # (S, 3): Σ area × normal into the opening; a pressure p gives −p × it
    apex_m: Array  # (S, 2): in the section
    scale: Array  # (S): the apex height as a share of the largest block's; below 1 if scaled down

    def __getitem__(self, index: Any) -> "Blocks":
        """`index` addresses the leading axes from the left, with no `...`."""
        own = (entry.name for entry in fields(self)[1:])
        return Blocks(self.outline, *(getattr(self, name)[index] for name in own))

    @property
    def local_normals(self) -> Array:
        """(S, 3, 3): the inward normals in tunnel coordinates."""
        return self.normals @ np.swapaxes(self.frame, -1, -2)

    @cached_property
    def apex_height_m(self) -> Array:
        """(S): the shortest distance from the apex to the opening."""
        apex, height = self.apex_m[self.exists].T, np.zeros(np.shape(self.exists))
        height[self.exists] = np.hypot(*(apex - pyramid.nearest_point(apex, self.outline)))
        return height

    @cached_property
    def trace_lengths_m(self) -> Array:
        """(S, 3): end to end, of each joint on the opening."""
        edges = pyramid.unit_edges(self.local_normals[self.exists])
        traces = np.zeros(self.face_areas_m2.shape)
        traces[self.exists] = pyramid.trace_lengths(
            edges, self.apex_m[self.exists].T, self.outline
        ).T
        return traces

    @property
    def position(self) -> Array:
        """(S): an index into POSITIONS."""
        return position(self.exposed_vector_m2, self.frame)

    @property
    def oversize(self) -> Array:
        """(S): whether the block needs joints that run on for several spans of the tunnel."""
        reach = np.maximum(self.apex_height_m, self.trace_lengths_m.max(axis=-1))
        return reach > OVERSIZE_SPANS * sections.span(self.outline)


class Existing(NamedTuple):
    """m blocks, in no particular order."""

    triple: Array  # (m,): a position among the triples of joints given
    code: Array  # (m,): a position among CODES
    blocks: Blocks


def position(exposed_vector_m2: Array, frame: Array) -> Array:
    """(...): an index into POSITIONS, by where the exposed face looks. A shaft is all wall."""
    across, up = (-dot(exposed_vector_m2, frame[..., i, :]) for i in (0, 1))
    shaft = np.abs(frame[..., 2, 2]) > np.sin(np.radians(_SHAFT_PLUNGE_DEG))
    return np.where(shaft | (np.abs(across) > np.abs(up) * (1 + 1e-9)), 1, 2 * (up < 0))


def share_a_line(normals: Array) -> Array:
    """(...): whether joints (..., 3, 3) are parallel or meet in parallel lines, with no apex."""
    volume = dot(normals[..., 0, :], layout.cross(normals[..., 1, :], normals[..., 2, :]))
    return np.abs(volume) < _COPLANAR


def edge_along_axis(normals: Array, frame: Array) -> Array:
    """(...): whether two joints meet along the tunnel, cutting a prism with no end."""
    return np.sum(np.abs(dot(normals, frame[..., 2:, :])) < pyramid.ALONG_AXIS, axis=-1) > 1


def largest_blocks(
    normals: Array, frame: Array, outline: Array, trace_lengths_m: Array | None = None
) -> Blocks:
    """The largest block of each of the eight CODES: shape (..., 8).

    `normals` (..., 3, 3) has a unit row for each joint, and U is the side it points to; it is
    never flipped. It broadcasts against `frame` (..., 3, 3). `trace_lengths_m` (3,) or (..., 3),
    ∞ for no limit, shrinks each block until no joint's trace is longer. No block exists where
    `share_a_line` or `edge_along_axis` holds: tell the user so.
    """
    normals, frame = np.broadcast_arrays(normals, frame)
    shape = (*normals.shape[:-2], 8)
    if trace_lengths_m is not None:
        trace_lengths_m = np.broadcast_to(trace_lengths_m, normals.shape[:-1]).reshape(-1, 3)
    triple, code, blocks = existing_blocks(
        normals.reshape(-1, 3, 3), frame.reshape(-1, 3, 3), outline, trace_lengths_m
    )

    def spread(values: Array, elsewhere: float = 0) -> Array:
        every = np.full((math.prod(shape), *values.shape[1:]), elsewhere, dtype=values.dtype)
        every[8 * triple + code] = values
        return every.reshape(*shape, *values.shape[1:])

    return Blocks(
        outline,
        np.broadcast_to(frame[..., None, :, :], (*shape, 3, 3)),
        normals[..., None, :, :] * SIDES[:, :, None],
        spread(blocks.exists),
        spread(blocks.volume_m3),
        spread(blocks.face_areas_m2),
        spread(blocks.exposed_area_m2),
        spread(blocks.exposed_vector_m2),
        spread(blocks.apex_m),
        spread(blocks.scale, elsewhere=1),
    )


def existing_blocks(
    normals: Array,
    frame: Array,
    outline: Array,
    trace_lengths_m: Array | None = None,
    min_volume_m3: float = 0.0,
) -> Existing:
    """Those of `largest_blocks` that exist and have this volume, for `normals` (n, 3, 3).

    `frame` is (3, 3) or (n, 3, 3).
    """
    joints = np.asfortranarray(normals)
    local = dot(joints[:, :, None], frame[..., None, :, :])
    finite = np.flatnonzero(~(share_a_line(joints) | edge_along_axis(joints, frame)))
    triple, code, measures = _largest(local, finite, outline, min_volume_m3)

    scale = np.ones(len(triple))
    if trace_lengths_m is not None and np.isfinite(trace_lengths_m).any():
        limits = np.broadcast_to(trace_lengths_m, (len(joints), 3))
        for batch in _batches(np.arange(len(triple)), outline):
            inward = local[triple[batch]] * SIDES[code[batch], :, None]
            scale[batch], measures[batch] = _shrink(
                inward, measures[batch], limits[triple[batch]].T, outline
            )
        kept = measures[:, 0] >= min_volume_m3
        triple, code, measures, scale = (part[kept] for part in (triple, code, measures, scale))

    inward = layout.rows(joints, triple) * layout.rows(SIDES, code)[..., None]
    frames = np.broadcast_to(frame if frame.ndim == 2 else frame[triple], inward.shape)
    exposed = layout.stacked(
        [measures[:, 2] * frames[:, 0, x] + measures[:, 3] * frames[:, 1, x] for x in range(3)]
    )
    # The block is closed, so its exposed vector is Σ area × inward normal over the joints.
    edges = [layout.cross(inward[:, i], inward[:, j]) for i, j in layout.OTHER_TWO]
    determinant = dot(edges[0], inward[:, 0])
    blocks = Blocks(
        outline,
        frames,
        inward,
        np.ones(len(triple), dtype=bool),
        measures[:, 0],
        layout.stacked([np.abs(dot(exposed, edge) / determinant) for edge in edges]),
        measures[:, 1],
        exposed,
        measures[:, 4:],
        scale,
    )
    return Existing(triple, code, blocks)


def _largest(
    local: Array, finite: Array, outline: Array, min_volume_m3: float
) -> tuple[Array, Array, Array]:
    """The triple, code and measures of each block that the `finite` triples cut."""
    moments = largest.Moments(outline)
    smallest = max(_NO_VOLUME * sections.span(outline) ** 3, min_volume_m3)
    parts = []
    for batch in np.array_split(finite, len(local) // _TRIPLES + 1):
        triple, code, slopes = _removable(layout.rows(local, batch))
        measures = _measure_largest(slopes, moments, outline)
        kept = np.flatnonzero(measures[:, 0] >= smallest)
        parts.append((batch[triple[kept]], code[kept], layout.rows(measures, kept)))
    triples, codes, measured = map(np.concatenate, zip(*parts, strict=True))
    return triples, codes, measured


def _batches(items: Array, outline: Array) -> list[Array]:
    size = max(_BATCH // (6 * len(outline)), 64)
    return [items[start : start + size] for start in range(0, len(items), size)]


def _removable(local: Array) -> tuple[Array, Array, Array]:
    """The triple, code and gradients of each pyramid that does not hold the axis: six at most.

    In each, one joint faces along the axis the other way from the other two.
    """
    axial = pyramid.axial_parts(local[..., 2]).T
    tilt = local[..., :2].transpose(2, 1, 0) / axial
    lone, triple = np.nonzero(np.abs(axial) >= pyramid.ALONG_AXIS)
    slopes = (tilt[:, [[1, 2, 0], [2, 0, 1]]] - tilt[:, None]).swapaxes(0, 1).reshape(2, 2, -1)
    slopes = slopes.take(lone * len(local) + triple, axis=-1)
    code = (np.array([4, 2, 1]) @ (axial < 0))[triple] ^ (4 >> lone)
    both_ways = np.concatenate([slopes, -slopes], axis=-1)
    return np.tile(triple, 2), np.concatenate([code, 7 - code]), both_ways


def _measure_largest(slopes: Array, moments: largest.Moments, outline: Array) -> Array:
    measures = moments.measure(slopes).T
    steep = np.flatnonzero(np.abs(slopes).max(axis=(0, 1)) > largest.STEEPEST)
    for batch in _batches(steep, outline):
        apex = pyramid.enclosing_apex(slopes[..., batch], outline)
        measures[batch] = _measure(slopes[..., batch], apex, outline, pyramid.mean_length)
    return measures


def _measure(slopes: Array, apex: Array, outline: Array, mean: Any) -> Array:
    """(n, 6): volume, exposed area, the exposed vector's x and y, and the apex's x and y."""
    length, outward = sections.sides(outline)
    height = pyramid.heights(apex, outline)
    along = pyramid.lengths_at_corners(slopes, apex, outline)
    area = mean(along[:, :-1], along[:, 1:]) * (height > 0) * length[:, None]
    volume = np.einsum("sn,sn->n", area, height) / 3
    return np.vstack([volume, area.sum(axis=0), -outward.T @ area, apex]).T


def _shrink(inward: Array, measures: Array, limits: Array, outline: Array) -> tuple[Array, Array]:
    """Move each apex straight toward the opening until the traces fit, and cut the block anew."""
    edges, apex = pyramid.unit_edges(inward), measures[:, 4:].T
    excess = (pyramid.trace_lengths(edges, apex, outline) / limits).max(axis=0)
    scale, long = np.ones(len(excess)), excess > 1
    edges, apex, limits = edges[..., long], apex[:, long], limits[:, long]
    foot = pyramid.nearest_point(apex, outline)

    def log_excess(log_scale: Array) -> Array:
        traces = pyramid.trace_lengths(edges, foot + np.exp(log_scale) * (apex - foot), outline)
        return np.log(np.maximum((traces / limits).max(axis=0), 1e-300))

    high, at_high = np.zeros(long.sum()), np.log(excess[long])
    low = -at_high - 1
    at_low = log_excess(low)
    for _ in range(8):
        middle = (low + high) / 2
        at_middle = log_excess(middle)
        over = at_middle > 0
        high, at_high = np.where(over, middle, high), np.where(over, at_middle, at_high)
        low, at_low = np.where(over, low, middle), np.where(over, at_low, at_middle)
    share = np.clip(at_low / np.minimum(at_low - at_high, -1e-300), 0, 1)
    scale[long] = np.exp(low + share * (high - low))
    slopes, _ = pyramid.gradients(inward[long])
    moved = foot + scale[long] * (apex - foot)
    measures[long] = _measure(slopes, moved, outline, pyramid.mean_positive_length)
    return scale, measures
