"""The largest tetrahedral blocks that three joints cut round a tunnel, over arrays."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import largest, pyramid, sections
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


def position(exposed_vector_m2: Array, frame: Array) -> Array:
    """(...): an index into POSITIONS, by where the exposed face looks. A shaft is all wall."""
    across, up = (-dot(exposed_vector_m2, frame[..., i, :]) for i in (0, 1))
    shaft = np.abs(frame[..., 2, 2]) > np.sin(np.radians(_SHAFT_PLUNGE_DEG))
    return np.where(shaft | (np.abs(across) > np.abs(up) * (1 + 1e-9)), 1, 2 * (up < 0))


def share_a_line(normals: Array) -> Array:
    """(...): whether joints (..., 3, 3) are parallel or meet in parallel lines, with no apex."""
    volume = dot(normals[..., 0, :], np.cross(normals[..., 1, :], normals[..., 2, :]))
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
    joints, frames = normals.reshape(-1, 3, 3), frame.reshape(-1, 3, 3)
    local = joints @ frames.transpose(0, 2, 1)
    finite = ~(share_a_line(joints) | edge_along_axis(joints, frames))
    measures = np.zeros((len(local), 8, 6))
    moments = largest.Moments(outline)
    for batch in np.array_split(np.flatnonzero(finite), len(local) // _TRIPLES + 1):
        triple, code, slopes = _removable(local[batch])
        measures[batch[triple], code] = _measure_largest(slopes, moments, outline)
    exists = measures[..., 0] > _NO_VOLUME * sections.span(outline) ** 3
    measures *= exists[..., None]

    scale = np.ones(exists.shape)
    if trace_lengths_m is not None and np.isfinite(trace_lengths_m).any():
        limits = np.broadcast_to(trace_lengths_m, normals.shape[:-1]).reshape(-1, 3)
        for batch in _batches(np.argwhere(exists), outline):
            triple, code = batch.T
            inward = local[triple] * SIDES[code, :, None]
            scale[triple, code], measures[triple, code] = _shrink(
                inward, measures[triple, code], limits[triple].T, outline
            )

    # The block is closed, so its exposed vector is Σ area × inward normal over the joints.
    exposed = measures[..., 2:4] @ frames[:, :2]
    dual = np.cross(joints[:, [1, 2, 0]], joints[:, [2, 0, 1]])
    dual /= np.where(finite, dot(dual[:, 0], joints[:, 0]), 1.0)[:, None, None]
    areas = np.abs(exposed @ dual.transpose(0, 2, 1))
    return Blocks(
        outline,
        np.broadcast_to(frame[..., None, :, :], (*shape, 3, 3)),
        normals[..., None, :, :] * SIDES[:, :, None],
        exists.reshape(shape),
        measures[..., 0].reshape(shape),
        areas.reshape(*shape, 3),
        measures[..., 1].reshape(shape),
        exposed.reshape(*shape, 3),
        measures[..., 4:].reshape(*shape, 2),
        scale.reshape(shape),
    )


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
