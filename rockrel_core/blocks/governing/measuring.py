"""The volume and joint areas of columns, from the depth of their bases behind the wall.

With d that depth, a side's area is its width times the mean of d along it, and Green's theorem
gives the base's area and the volume from the means of d and d² round the base. Where the base lies
in the opening, d counts as zero.

Arrays here hold x, y and z on their first axis, and the n blocks on their last.
"""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing.shapes import SWEEP, Shapes
from rockrel_core.blocks.governing.walls import BrokenLines, Sighting

NEXT = np.array([1, 2, 3, 0])  # the corner at which each side of a base ends
_LEAST_TILT = 1e-6
_ON_WALL = 1e-14  # of the span: the rounding error of a depth


class Measures(NamedTuple):
    depths_m: Array  # (4, n): of the base's corners
    volume_m3: Array  # (n,)
    areas_m2: Array  # (3, 2, n): for each joint, on it and on its parallel partner
    ridge_depth_m: Array  # (n,): the least along the base's first side


def measure(shapes: Shapes, shape: Array, base: Array) -> Measures:
    """`base` (3, 4, n) holds the corners of each block's base."""
    corners = shapes.walls.sight(shape, SWEEP, base)
    depths = corners.depth
    tilt = shapes.base_tilts.take(shape)
    if (untilted := np.abs(tilt) < _LEAST_TILT).any():
        # The sums below divide by the tilt, so a base that holds the axis is tipped a little.
        along_level = np.sum((base - base[:, :1]) * shapes.base_levels[:, None, shape], axis=0)
        tipped = np.where(untilted, _LEAST_TILT - tilt, 0.0) * along_level
        corners = corners._replace(advance=corners.advance + tipped, depth=depths - tipped)
        tilt = np.where(untilted, _LEAST_TILT, tilt)
    wall = shapes.walls.profiles[SWEEP]
    mean, mean_square, least = _along_sides(wall, corners, _ON_WALL * shapes.span_m)

    widths = (corners.offset[NEXT] - corners.offset) / (shapes.base_slants.take(shape) * tilt)
    volume = np.abs(np.sum(widths * mean_square, axis=0)) / 2 * shapes.base_rises.take(shape)
    sides = base.take(NEXT, axis=1) - base
    flanks = mean * np.abs(np.sum(sides * shapes.flank_ways.take(shape, axis=-1), axis=0))
    areas = np.zeros((3, 2, len(shape)))
    areas[:, 0] = flanks[3], flanks[0], np.abs(np.sum(widths * mean, axis=0))
    areas[:2, 1] = flanks[1:3] * shapes.paired.T[:2].take(shape, axis=-1)
    return Measures(depths, volume, areas, least[0])


def share_in_rock(start: Array, end: Array) -> Array:
    """The share of a straight line of depths that is positive."""
    return (np.maximum(start, 0) + np.maximum(end, 0)) / (np.abs(start) + np.abs(end) + 1e-300)


def _along_sides(wall: BrokenLines, corners: Sighting, on_wall_m: float) -> Array:
    """(3, 4, n): the means of d and d² where d is positive, and the least d, on the base's sides.

    The opening is convex, so a side with neither end in rock has no part in rock. Such sides are
    left at zero, except the first, whose least depth is wanted.
    """
    in_rock = corners.depth > on_wall_m
    wanted = in_rock | in_rock[NEXT]
    wanted[0] = True
    start = np.flatnonzero(wanted)
    end = np.arange(wanted.size).reshape(wanted.shape)[NEXT].take(start)
    rising = corners.offset.take(start) <= corners.offset.take(end)
    low, high = (
        Sighting(*(part.take(corner) for part in corners))
        for corner in (np.where(rising, start, end), np.where(rising, end, start))
    )
    sums = np.zeros((3, wanted.size))
    for row, values in zip(sums, _along_lines(wall, low, high), strict=True):
        row[start] = values
    return sums.reshape(3, *wanted.shape)


def _along_lines(wall: BrokenLines, low: Sighting, high: Sighting) -> tuple[Array, Array, Array]:
    """The same for m lines, each from its end of lower offset to its other end.

    The depth d is straight between the corners of the wall, so each line is cut there.
    """
    counts = high.piece - low.piece + 1
    last_cuts = np.cumsum(counts) - 1
    first_cuts = last_cuts - counts + 1
    line = np.repeat(np.arange(len(counts)), counts)
    piece = np.arange(len(line)) + (low.piece - first_cuts).take(line)

    per_offset = 1 / np.maximum(high.offset - low.offset, 1e-300)
    begin = (wall.starts.take(piece) - low.offset.take(line)) * per_offset.take(line)
    begin = np.minimum(np.maximum(begin, 0), 1)
    begin[first_cuts] = 0.0
    before = wall.values.take(piece) - low.advance.take(line)
    before -= begin * (high.advance - low.advance).take(line)
    before[first_cuts] = low.depth
    finish = np.concatenate([begin[1:], begin[:1]])
    finish[last_cuts] = 1.0
    after = np.concatenate([before[1:], before[:1]])
    after[last_cuts] = high.depth

    weight = (finish - begin) * share_in_rock(before, after)
    a, b = np.maximum(before, 0), np.maximum(after, 0)
    return (
        np.add.reduceat(weight * (a + b), first_cuts) / 2,
        np.add.reduceat(weight * (a * a + a * b + b * b), first_cuts) / 3,
        np.minimum.reduceat(np.minimum(before, after), first_cuts),
    )
