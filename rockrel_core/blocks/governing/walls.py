"""The run of a convex outline's sides that faces a block, and where a line meets it."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.blocks.pyramid import ALONG_AXIS

ARC = 3  # the row, after the three edges, that measures length along the wall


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


class Walls:
    """One run for each of n shapes. Methods take m indices `shape` and a row: an edge or ARC.

    An edge's "offset" is the distance square to it in the section. It grows along the run.
    """

    def __init__(self, corners: Array, count: Array, edges: Array, free: Array) -> None:
        """A free edge has unit length in the section."""
        self.corners = corners
        self.count = count
        self.ahead = edges[..., :2]
        self.across = np.stack([edges[..., 1], -edges[..., 0]], axis=-1)
        lengths = np.linalg.norm(np.diff(corners, axis=1), axis=-1)
        arc = np.pad(lengths.cumsum(axis=1), ((0, 0), (1, 0)))[:, None]
        offsets = np.where(free[..., None], self.across @ corners.transpose(0, 2, 1), arc)
        self.offsets = np.concatenate([offsets, arc], axis=1)
        self.advances = self.ahead @ corners.transpose(0, 2, 1)
        self.low = self.offsets[..., 0]
        self.high = self.offsets[..., -1]
        # Each row is scaled into its own band, so that one sorted array serves every look-up.
        shares = (self.offsets - self.low[..., None]) / (self.high - self.low)[..., None]
        bands = 2.0 * np.arange(self.low.size).reshape(*self.low.shape, 1)
        self._keys = (bands + shares).ravel()

    def side(self, shape: Array, row: int, offset: Array) -> Array:
        low = self.low[shape, row]
        share = np.clip((offset - low) / (self.high[shape, row] - low), 0, 1)
        band = 4 * shape + row
        place = np.searchsorted(self._keys, 2.0 * band + share) - band * self.offsets.shape[-1]
        return np.clip(place - 1, 0, self.count[shape] - 1)

    def read(self, table: Array, shape: Array, row: int, offset: Array) -> Array:
        """A value that `table` (n, sides + 1) gives at each corner, at these offsets."""
        side = self.side(shape, row, offset)
        start = self.offsets[shape, row, side]
        share = (offset - start) / (self.offsets[shape, row, side + 1] - start)
        return table[shape, side] * (1 - share) + table[shape, side + 1] * share

    def point(self, shape: Array, arc_m: Array) -> Array:
        """(m, 3): a point of the wall, at zero along the axis."""
        x, y = (self.read(self.corners[..., i], shape, ARC, arc_m) for i in (0, 1))
        return np.stack([x, y, np.zeros_like(x)], axis=-1)

    def offset(self, shape: Array, edge: int, points: Array) -> Array:
        across = self.across[shape, edge]
        return points[..., 0] * across[:, 0] + points[..., 1] * across[:, 1]

    def advance(self, shape: Array, edge: int, points: Array) -> Array:
        ahead = self.ahead[shape, edge]
        return points[..., 0] * ahead[:, 0] + points[..., 1] * ahead[:, 1]

    def depth(self, shape: Array, edge: int, points: Array) -> Array:
        """How far points (..., m, 3) lie behind the wall, along a free edge and in the section."""
        wall = self.read(self.advances[:, edge], shape, edge, self.offset(shape, edge, points))
        return wall - self.advance(shape, edge, points)
