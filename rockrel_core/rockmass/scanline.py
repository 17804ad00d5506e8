"""Joints met along a scanline or a hole: the bias of its direction, and their spacing."""

import math

import numpy as np

from rockrel_core.arrays import Array

# A line meets too few of the planes that lie within this angle of it for any weight to correct.
BLIND_ANGLE_DEG = 15.0
_LEAST_COSINE = math.sin(math.radians(BLIND_ANGLE_DEG))


def terzaghi_weights(poles: Array, lines: Array) -> Array:
    """w = 1 / max(|pole · line|, sin 15°), for unit poles (n, 3) and the line that met each.

    A line meets a set in proportion to |pole · line|. The weight is from 1 to 3.86.
    Terzaghi (1965), Sources of error in joint surveys.
    """
    return 1 / np.maximum(np.abs(np.sum(poles * lines, axis=-1)), _LEAST_COSINE)


def is_unseen(poles: Array, lines: Array) -> Array:
    """Whether each plane lies within the blind angle of every one of the lines (m, 3)."""
    unseen = np.ones(len(poles), dtype=bool)
    distinct = np.unique(np.round(lines, 2), axis=0)
    for start in range(0, len(distinct), 256):
        cosines = np.abs(poles[unseen] @ distinct[start : start + 256].T)
        unseen[unseen] = cosines.max(axis=1) < _LEAST_COSINE
    return unseen


def true_spacings(mean_pole: Array, distances_m: Array, lines: Array, line_numbers: Array) -> Array:
    """The gaps, in m, between neighbouring joints of one set, measured square to the set.

    s = (distance between neighbours along the line) × |mean pole · line|

    Each joint has its distance, the unit vector of its line, and that line's number. A line within
    the blind angle of the set gives no gaps. Priest (1993), Discontinuity analysis for rock
    engineering.
    """
    order = np.lexsort((distances_m, line_numbers))
    cosines = np.abs(lines[order] @ mean_pole)
    cosines = (cosines[1:] + cosines[:-1]) / 2
    usable = (np.diff(line_numbers[order]) == 0) & (cosines >= _LEAST_COSINE)
    return (np.diff(distances_m[order]) * cosines)[usable]
