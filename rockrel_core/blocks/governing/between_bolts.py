"""Blocks grown until they only just fit between the bolts.

The worst block with no bolt lies on that limit. It runs across the grid and across the moves of the
pattern search, so both can stop well short of its worst point.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, layout
from rockrel_core.blocks.governing import columns
from rockrel_core.blocks.governing.columns import Columns

# Takes blocks and a number of offsets of the pattern. It gives −∞ for a block that has a bolt.
Harms = Callable[[Columns, int], Array]
_ASIDE = np.linspace(-1, 1, 11)
_STRETCHES = 10  # of a run of wall; each sends its worst block on


class _Growth(NamedTuple):
    reach: float  # the depth is sought within this factor, either way
    halvings: int
    offsets: int


_FROM_THE_GRID = _Growth(6.0, 6, 16)
# How many blocks then follow the limit, and within what share of their run of wall.
_ALONG_THE_LIMIT = ((10, 0.05, _Growth(3.0, 7, 32)), (3, 0.01, _Growth(1.4, 7, bolts.FINE_OFFSETS)))


def just_fitting(blocks: Columns, harms: Harms) -> tuple[Columns, Array]:
    """From these blocks with no bolt: the worst few that only just fit, and their harms."""
    if not len(blocks):
        return blocks, np.empty(0)
    blocks, harm = _grown(blocks, harms, _FROM_THE_GRID)
    stretch = (_STRETCHES * blocks.along).astype(int)
    best = layout.best_of_each((_STRETCHES + 1) * blocks.shape + stretch, harm)
    for count, share, growth in _ALONG_THE_LIMIT:
        best = best[np.argsort(-harm[best], kind="stable")[:count]]
        if not len(best):
            break
        near, owner = _beside(blocks[best], share)
        blocks, harm = _grown(near, harms, growth)
        best = layout.best_of_each(owner, harm)
    return blocks[best], harm[best]


def _grown(blocks: Columns, harms: Harms, growth: _Growth) -> tuple[Columns, Array]:
    """At each place, the worst block met in bisecting its depth for the limit, and its harm."""
    shapes, shape, place = blocks.shapes, blocks.shape, blocks.place_m
    depth = blocks.depth_m
    worst_depth, most = depth, np.full(len(blocks), -np.inf)
    for halving in range(1, growth.halvings + 1):
        tried = columns.place(shapes, shape, place, depth)
        harm = harms(tried, growth.offsets)
        worst_depth, most = np.where(harm > most, tried.depth_m, worst_depth), np.fmax(harm, most)
        is_small = (harm > -np.inf) | ~columns.is_large_enough(shapes, tried.volume_m3)
        depth = depth * growth.reach ** (np.where(is_small, 1, -1) / 2**halving)
    return columns.place(shapes, shape, place, worst_depth), most


def _beside(blocks: Columns, share: float) -> tuple[Columns, Array]:
    """Each block at places within this share of its run of wall, and whose copy each one is."""
    shapes, owner = blocks.shapes, np.repeat(np.arange(len(blocks)), len(_ASIDE))
    run = (shapes.last_m - shapes.first_m)[blocks.shape]
    places = blocks.place_m[:, None] + share * np.outer(run, _ASIDE)
    return columns.place(shapes, blocks.shape[owner], places.ravel(), blocks.depth_m[owner]), owner
