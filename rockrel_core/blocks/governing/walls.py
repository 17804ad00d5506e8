"""The run of a convex outline's sides that faces a block, and where a line meets it."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.blocks.pyramid import ALONG_AXIS


def facing_sides(outline: Array, edges: Array, free: Array) -> Array:
    """(n, sides): whether every free (n, 3) one of the unit edges (n, 3, 3) approaches a side.

    A block is finite, and can move into the opening, only if it is exposed on such sides alone.
    """
    _, outward = sections.sides(outline)
    return np.all((edges[..., :2] @ outward.T < -ALONG_AXIS) | ~free[..., None], axis=1)


def runs(outline: Array, facing: Array) -> tuple[Array, Array]:
    """The corners (n, sides + 1, 2) of each run, with the last repeated, and its count of sides."""
    first = np.argmax(facing & ~np.roll(facing, 1, axis=1), axis=1)
    count = facing.sum(axis=1)
    steps = np.minimum(np.arange(len(outline) + 1), count[:, None])
    return outline[(first[:, None] + steps) % len(outline)], count


class BrokenLines:
    """n functions that are straight between their knots, and run on straight beyond their ends.

    Line i has `count[i]` pieces. Its knots are in `knots` (n, most + 1), rising, and its values
    there in `values` (..., n, most + 1). Methods take m indices `line`, and positions (..., m).
    """

    def __init__(self, knots: Array, values: Array, count: Array) -> None:
        real = np.arange(knots.shape[1] - 1) < count[:, None]
        self.starts = knots[:, :-1][real]
        self.values = values[..., :-1][..., real]
        self._slopes = np.diff(values)[..., real] / np.diff(knots)[real]
        # Each line is moved into its own band, so that one sorted array serves every look-up.
        self._reach = np.abs(knots).max(initial=0)
        line, piece = np.nonzero(real)
        self._keys = self._banded(line, self.starts) - self._reach * 2.5 * (piece == 0)

    def _banded(self, line: Array, at: Array) -> Array:
        return np.minimum(np.maximum(at, -self._reach), self._reach) + 5 * self._reach * line

    def piece(self, line: Array, at: Array) -> Array:
        """The pieces that hold these positions, as indices into `starts` and `values`."""
        return self._keys.searchsorted(self._banded(line, at)) - 1

    def on_piece(self, piece: Array, at: Array) -> Array:
        rise = self._slopes.take(piece, axis=-1) * (at - self.starts.take(piece))
        return self.values.take(piece, axis=-1) + rise

    def value(self, line: Array, at: Array) -> Array:
        return self.on_piece(self.piece(line, at), at)


class Sighting(NamedTuple):
    """Points, each seen along a free edge and in the section."""

    offset: Array  # square to the edge
    advance: Array  # along the edge
    depth: Array  # from the point to the wall, along the edge
    piece: Array  # of the edge's profile: the side of the wall that the edge meets


class Walls:
    """One run for each of n shapes. Methods take m indices `shape`, and points (3, ..., m).

    An edge's "offset" is the distance square to it in the section. It grows along the run. The
    edge's "profile" gives the advance of the wall at each offset.
    """

    def __init__(self, corners: Array, count: Array, edges: Array, free: Array) -> None:
        """A free edge has unit length in the section."""
        self.corners = corners
        self.count = count
        self.across = np.stack([edges[..., 1], -edges[..., 0]], axis=-1)
        self._ahead = edges[..., :2].transpose(1, 2, 0).copy()
        lengths = np.linalg.norm(np.diff(corners, axis=1), axis=-1)
        self.arcs_m = np.pad(lengths.cumsum(axis=1), ((0, 0), (1, 0)))
        offsets = self.across @ corners.transpose(0, 2, 1)
        self.offsets = np.where(free[..., None], offsets, self.arcs_m[:, None])
        self.low = self.offsets[..., 0]
        self.high = self.offsets[..., -1]
        advances = edges[..., :2] @ corners.transpose(0, 2, 1)
        self.profiles = [BrokenLines(self.offsets[:, i], advances[:, i], count) for i in range(3)]
        points = np.stack([corners[..., 0], corners[..., 1], np.zeros_like(self.arcs_m)])
        self._points = BrokenLines(self.arcs_m, points, count)

    def point(self, shape: Array, arc_m: Array) -> Array:
        """(3, ..., m): a point of the wall, at zero along the axis."""
        return self._points.value(shape, arc_m)

    def offset(self, shape: Array, edge: int, points: Array) -> Array:
        x, y = self._ahead[edge].take(shape, axis=-1)
        return points[0] * y - points[1] * x

    def sight(self, shape: Array, edge: int, points: Array) -> Sighting:
        x, y = self._ahead[edge].take(shape, axis=-1)
        offset = points[0] * y - points[1] * x
        advance = points[0] * x + points[1] * y
        profile = self.profiles[edge]
        piece = profile.piece(shape, offset)
        return Sighting(offset, advance, profile.on_piece(piece, offset) - advance, piece)
