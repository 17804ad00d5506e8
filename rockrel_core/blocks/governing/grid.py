"""The blocks from which a search starts: every shape, all along its wall and at every depth."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing import columns
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.shapes import FACE, SLAB, Shapes

_BLOCKS = 30_000
_FEWEST_PLACES = 32
_MOST_PLACES = 96
_LEVELS = 4  # at each place, below the deepest
_SHALLOWEST = 0.02  # of the deepest, or of the span
_GOLDEN_SHARE = (np.sqrt(5) - 1) / 2
_SHARP_TURN = np.cos(np.radians(15))
_MOST_CORNERS = 3
# A block that only just wraps a corner is a sliver that can need far more than its neighbours.
_BESIDE_CORNER = np.array([-0.04, -0.012, 0.0, 0.012, 0.04])  # of the span


class Grid(NamedTuple):
    blocks: Columns  # those that exist
    along: Array  # how far each lies along its run of wall, from 0 to 1


def grid(shapes: Shapes) -> Grid | None:
    """None if no block exists."""
    shape, place = _places(shapes)
    if not len(shape):
        return None
    deepest = np.maximum(columns.deepest(shapes, shape, place), 1e-9)[:, None]
    shallowest = _SHALLOWEST * np.minimum(deepest, shapes.span_m)

    # The depths shift from each place to the next, so that together they leave no gap.
    shift = (_GOLDEN_SHARE * np.arange(len(shape)))[:, None] % 1
    levels = np.pad((np.arange(_LEVELS) + 1 - shift) / _LEVELS, ((0, 0), (1, 0)))
    depths = deepest * (shallowest / deepest) ** levels**1.5
    # A slab has one depth, so its points spread along the wall instead.
    run = (shapes.last_m - shapes.first_m)[shape, None]
    aside = np.linspace(0, 1, _LEVELS + 1, endpoint=False) * run / _FEWEST_PLACES
    places = place[:, None] + aside * (shapes.kind[shape] == SLAB)[:, None]

    blocks = columns.existing(shapes, np.repeat(shape, _LEVELS + 1), places.ravel(), depths.ravel())
    return Grid(blocks, blocks.along) if len(blocks) else None


def _places(shapes: Shapes) -> tuple[Array, Array]:
    """A shape, and a place along its wall: evenly spread, and close beside sharp corners."""
    placed = np.flatnonzero(shapes.first_m <= shapes.last_m)
    wanted = _BLOCKS // ((_LEVELS + 1) * max(len(placed), 1))
    count = int(np.clip(wanted, _FEWEST_PLACES, _MOST_PLACES))
    first, last = shapes.first_m[placed, None], shapes.last_m[placed, None]
    even = first + (last - first) * np.linspace(0, 1, count)

    steps = np.diff(shapes.walls.corners[placed], axis=1)
    lengths = np.linalg.norm(steps, axis=-1)
    sharp = np.sum(steps[:, 1:] * steps[:, :-1], axis=-1) < (
        _SHARP_TURN * lengths[:, 1:] * lengths[:, :-1]
    )
    row, corner = np.nonzero(sharp & (sharp.cumsum(axis=1) <= _MOST_CORNERS))
    beside = shapes.walls.arcs_m[placed[row], corner + 1, None]
    beside = beside + shapes.span_m * _BESIDE_CORNER

    # A face wedge has one place, and needs fewer points for its depths.
    kept = (shapes.kind[placed, None] != FACE) | (np.arange(count) < _FEWEST_PLACES // 2)
    shape = np.r_[placed[np.nonzero(kept)[0]], np.repeat(placed[row], len(_BESIDE_CORNER))]
    place = np.r_[even[kept], beside.ravel()]
    return shape, np.clip(place, shapes.first_m[shape], shapes.last_m[shape])
