"""Choosing a tunnel's axis from a map of its largest tetrahedra, and proving it by full search."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.axis_survey import WORSE, Survey
from rockrel_core.rockmass.orientation import line_vector

NEAR_PRISMS_DEG = 15.0
MOST_SEARCHES = 6
_APART_DEG = 20.0
_PARALLEL = 1e-7


class Choice(NamedTuple):
    """`axis` is a position in the survey. `is_least` says that no candidate left can beat it."""

    axis: int
    is_least: bool


def ridge_lines(normals: Array) -> Array:
    """(lines, 3): the unit line in which each two joint sets that cross meet."""
    lines = np.array([np.cross(first, second) for first, second in combinations(normals, 2)])
    sizes = np.linalg.norm(lines, axis=1, keepdims=True)
    return (lines / np.maximum(sizes, _PARALLEL))[sizes[:, 0] > _PARALLEL]


def near_prisms(normals: Array, trend_deg: Array, plunge_deg: Array) -> Array:
    """Whether each axis lies near a line in which two sets meet.

    Those sets then cut long prisms, which can need far more support than any tetrahedron.
    """
    cosines = np.abs(line_vector(trend_deg, plunge_deg) @ ridge_lines(normals).T)
    return np.any(cosines >= np.cos(np.radians(NEAR_PRISMS_DEG)) - 1e-12, axis=-1)


def ranked(survey: Survey, candidates: Array, objective: str) -> Array:
    """The positions of the candidates (a mask), best on the map first.

    Ties go to the smaller largest block, and then to the later axis.
    """
    axes = np.flatnonzero(candidates)[::-1]
    badness = WORSE[objective] * survey.values[objective][axes]
    volume = survey.values["largest_volume_m3"][axes]
    return axes[np.lexsort((volume.round(9), badness.round(9)))]


def least_design_pressure(
    survey: Survey, axes: Array, searched: list[int], design_pressure: Callable[[int], float]
) -> Choice:
    """The best of the `axes`, which are in rising order of mapped pressure.

    The largest tetrahedra are among the blocks that the full search tries, so the map is a lower
    bound on the design pressure. Axes are searched until that bound rules out the rest, or
    MOST_SEARCHES are spent. Those well apart from any tried go first. Where prisms govern, the
    map is a poor guide, so every third is the farthest from those tried. `searched` axes are free.
    """
    pressures = {axis: design_pressure(axis) for axis in searched}
    directions = line_vector(survey.trend_deg, survey.plunge_deg)
    bound = survey.values["required_pressure_kpa"]

    def still_open() -> Array:
        left = axes[~np.isin(axes, list(pressures))]
        return left[bound[left] < min(pressures.values()) * (1 - 1e-6)] if pressures else left

    for turn in range(MOST_SEARCHES):
        if not len(left := still_open()):
            break
        nearest = np.abs(directions[left] @ directions[list(pressures)].T).max(axis=1, initial=0)
        apart = nearest < np.cos(np.radians(_APART_DEG))
        axis = int(left[nearest.argmin() if turn % 3 == 2 else apart.argmax()])
        pressures[axis] = design_pressure(axis)
    return Choice(min(pressures, key=lambda axis: round(pressures[axis], 6)), not len(still_open()))
