"""The half of the records that agree best, which a minority of bad ones cannot drag."""

from collections.abc import Callable, Iterator

import numpy as np

from rockrel_core.arrays import Array

_MOST_SEARCHED = 2000
_MOST_STEPS = 6


def _starts(points: Array, half: int) -> Iterator[Array]:
    """Halves likely to miss a group of bad records: by place in the file, and by each value."""
    count = len(points)
    for first in range(4):
        yield np.sort((np.arange(half) + first * count // 4) % count)
    for values in points.T:
        ranked = np.argsort(values, kind="stable")
        yield np.sort(ranked[:half])
        yield np.sort(ranked[-half:])


def tightest_half(
    points: Array, misfit: Callable[[Array, Array], Array], spread: Callable[[Array], float]
) -> Array:
    """The rows of `points`, just over half, whose `spread` is least.

    `misfit(points, members)` measures every point against a fit to the members. Each start is
    improved by concentration steps (Rousseeuw and Van Driessen, 1999, A fast algorithm for the
    minimum covariance determinant estimator, Technometrics 41). Very many points are sampled.
    """
    if len(points) > _MOST_SEARCHED:
        sample = np.random.default_rng(0).choice(len(points), _MOST_SEARCHED, replace=False)
        points = points[np.sort(sample)]
    half = (len(points) + points.shape[1] + 1) // 2
    halves = []
    for members in _starts(points, half):
        for _ in range(_MOST_STEPS):
            closest = np.sort(np.argsort(misfit(points, points[members]), kind="stable")[:half])
            if np.array_equal(closest, members):
                break
            members = closest
        halves.append(points[members])
    return min(halves, key=spread)
