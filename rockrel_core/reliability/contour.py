"""A limit state traced in the plane of two inputs."""

from collections.abc import Mapping, Sequence

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.problem import Problem

_GRID = 41
_HALVINGS = 7
_WIDEST_LINK = 0.06  # of the view: farther points belong to another piece of the curve


def margin_along(problem: Problem, held: Mapping[str, float], varied: Mapping[str, Array]) -> Array:
    """The margin at each of the varied values, with the other uncertain inputs held."""
    count = len(next(iter(varied.values())))
    values = {path: np.full(count, value) for path, value in held.items()}
    return problem.evaluate(values | dict(varied), count)


def limit_contour(
    problem: Problem, paths: Sequence[str], view: Array, held: Mapping[str, float]
) -> Array:
    """(2, points): where the limit state crosses the lines of a grid, in order along it.

    `view` (2, 2) holds the least and greatest value of each of the two `paths`. NaN separates the
    pieces of the curve. Crossings are bisected, so a jump in the margin is traced as well.
    """

    def in_view(points: Array) -> Array:
        return view[:, :1] + np.ptp(view, axis=1)[:, None] * points

    def safe(points: Array) -> Array:
        return margin_along(problem, held, dict(zip(paths, in_view(points), strict=True))) >= 0

    grid = np.array(np.meshgrid(*[np.linspace(0, 1, _GRID)] * 2))
    state = safe(grid.reshape(2, -1)).reshape(grid.shape[1:])
    across = state[:, 1:] != state[:, :-1]
    up = state[1:] != state[:-1]
    near = np.hstack([grid[:, :, :-1][:, across], grid[:, :-1][:, up]])
    far = np.hstack([grid[:, :, 1:][:, across], grid[:, 1:][:, up]])
    if not near.size:
        return np.empty((2, 0))
    start = safe(near)
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        same = safe(middle) == start
        near = np.where(same, middle, near)
        far = np.where(same, far, middle)
    return in_view(_chained((near + far).T / 2).T)


def _chained(points: Array) -> Array:
    """Points of the unit square joined nearest to nearest, with NaN between separate pieces."""
    left = list(points)
    chain: list[Array] = []
    while left:
        gaps = np.hypot(*(np.array(left) - chain[-1]).T) if chain else np.array([np.inf])
        if gaps.min() < _WIDEST_LINK:
            chain.append(left.pop(int(gaps.argmin())))
        else:
            nearest_rim = int(np.abs(np.array(left) - 0.5).max(axis=1).argmax())
            chain += [np.full(2, np.nan), left.pop(nearest_rim)]
    return np.array(chain[1:])
