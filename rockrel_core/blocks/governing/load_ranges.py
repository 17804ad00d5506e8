"""The water pressures and loads, within their ranges, that may be worst for each block.

Water on one joint can hold a block against another, so no end of a range is the worst for every
block. The resultants fill a box with one side along each joint's normal. Within one mode the harm
is greatest at a corner of that mode's part of the box. A range of load slides the box along a line,
and is followed only to the borders on the way, since its low end is searched as a state of its own.
"""

from itertools import product

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing import trial_loads
from rockrel_core.blocks.governing.balance import Loaded
from rockrel_core.blocks.modes import dot

_ENDS = np.array(list(product((0.0, 1.0), repeat=3)))
_FROM, _TO = np.nonzero(np.triu(np.abs(_ENDS[:, None] - _ENDS).sum(axis=-1) == 1))
_SIDES = np.c_[np.stack([_FROM, _TO]), np.arange(16).reshape(2, 8)]  # then along the range of load
_WAYS = trial_loads.unit(np.array([way for way in product((-1.0, 0.0, 1.0), repeat=3) if any(way)]))
_EITHER_SIDE = np.array([-1e-6, 1e-6])  # of the range


def at_ends(blocks: Loaded) -> Array:
    """(8, n, 3): the resultants with each joint's water at either end. A repeat is NaN."""
    drained = np.einsum("cj,nj,njx->cnx", _ENDS, blocks.water_range_kn, blocks.normals)
    repeats = _ENDS @ (blocks.water_range_kn == 0).T > 0
    return np.where(repeats[..., None], np.nan, blocks.active_kn - drained)


def on_borders(blocks: Loaded) -> tuple[Array, Array]:
    """The blocks (m,) and the resultants (m, 3) at which a joint is about to open."""
    corners = at_ends(blocks)
    corners = np.concatenate([corners, corners - blocks.directed_range_kn])
    used = np.asarray(~np.isnan(corners[..., 0]).all(axis=1))
    sides = _SIDES[:, used[_SIDES].all(axis=0)]
    opening = np.einsum("bnx,cnx->bcn", trial_loads.borders(blocks), corners)
    border, side, crossed = np.nonzero(opening[:, sides[0]] * opening[:, sides[1]] < 0)
    before, after = (opening[border, end[side], crossed] for end in sides)
    start, finish = (corners[end[side], crossed] for end in sides)
    shares = np.clip(before / (before - after) + _EITHER_SIDE[:, None], 0, 1)
    crossings = (start + shares[..., None] * (finish - start)).reshape(-1, 3)
    driven, along_edges = _along_edges(blocks)
    return np.r_[crossed, crossed, driven], np.vstack([crossings, along_edges])


def shaken_along_edges(blocks: Loaded) -> Array:
    """(3, n, 3): the `active_kn` that a free load can take farthest along each edge, or NaN."""
    most = np.zeros((3, len(blocks)))
    active = np.full((3, len(blocks), 3), np.nan)
    for way in _WAYS:
        shaking = (blocks.free_kn * (~blocks.stays_level | (way[2] == 0)))[:, None] * way
        reach = _reach_along_edges(blocks, blocks.active_kn + shaking).T
        edge, row = np.nonzero(reach > most)
        most[edge, row] = reach[edge, row]
        active[edge, row] = reach[edge, row, None] * blocks.edges[row, edge] - shaking[row]
    return active


def _along_edges(blocks: Loaded) -> tuple[Array, Array]:
    """The greatest resultant along each free edge, where both of its joints are about to open."""
    reach = _reach_along_edges(blocks, blocks.active_kn)
    driven, edge = np.nonzero(reach)
    return driven, reach[driven, edge, None] * blocks.edges[driven, edge]


def _reach_along_edges(blocks: Loaded, wettest_kn: Array) -> Array:
    """(n, 3): the size of that resultant, or zero where no water turns it along the edge."""
    # Edge j lies in the other two joints, so it measures a force's part along normal j.
    scale = dot(blocks.edges, blocks.normals)
    wettest = dot(blocks.edges, wettest_kn[:, None]) / scale
    ends = np.stack([wettest, wettest - blocks.water_range_kn])
    parts = blocks.edges @ blocks.edges.transpose(0, 2, 1) / scale[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        limits = ends[:, :, None] / parts
    least, most = limits.min(axis=0).max(axis=-1), limits.max(axis=0).min(axis=-1)
    return np.where((least <= most) & (most > 0) & np.isfinite(most) & ~blocks.paired, most, 0.0)
