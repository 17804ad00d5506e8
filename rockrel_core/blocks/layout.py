"""Arrays of many blocks, stored so that numpy is quick on them.

Their shapes are the usual ones, such as (n, 3) for vectors. In memory, though, the n values of each
component lie side by side. Arithmetic keeps that order, and is several times quicker in it than
over n short rows. No result depends on the order.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rockrel_core.arrays import Array

OTHER_TWO = ((1, 2), (2, 0), (0, 1))  # for each of three axes, joints or edges


def rows(array: Array, positions: Array) -> Array:
    """`array[positions]`, for positions (m,)."""
    return array.T.take(positions, axis=-1).T


def positions_of(index: Any, count: int) -> Array:
    """The positions that a mask, a slice or a list picks among `count` rows."""
    return np.arange(count)[index]


def stacked(components: Sequence[Array]) -> Array:
    """`np.stack(components, axis=-1)`."""
    array = np.array(components)
    return array.transpose(*range(1, array.ndim), 0)


def cross(a: Array, b: Array) -> Array:
    """`np.cross` over the last axis."""
    return stacked([a[..., i] * b[..., j] - a[..., j] * b[..., i] for i, j in OTHER_TWO])


def best_of_each(group: Array, rank: Array) -> Array:
    """The position of each group's best, and of equals the first. A rank of −∞ is never best."""
    highest = np.full(group.max() + 1, -np.inf)
    np.fmax.at(highest, group, rank)
    best = np.flatnonzero((rank == highest[group]) & (rank > -np.inf))
    return best[np.unique(group[best], return_index=True)[1]]
