"""Joint sets in a cloud of poles, and the poles' density. A pole is an axis: it has no sign."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.rockmass.fisher import IDENTICAL, FisherFit, fit_axes, upward
from rockrel_core.rockmass.orientation import dip_and_direction

NO_SET = -1
_STARTS = 24
_POLES_SEARCHED = 1500
_MOST_STEPS = 200
# The kernel's effective area is 1 / this share of the hemisphere.
_SMOOTHING = 50.0


class JointSets(NamedTuple):
    """`fits` come largest first. `labels` gives each pole's position in them, or NO_SET."""

    fits: list[FisherFit]
    labels: Array


def find_sets(poles: Array, count: int, max_angle_deg: float = 90.0) -> JointSets:
    """Split unit poles (n, 3) into `count` sets, by k-means on axes from many starts.

    It seeks the greatest sum of |cos| between each pole and its set's mean. A pole further than
    `max_angle_deg` from every mean joins no set. The poles are sorted first and the starts are
    seeded, so the order of the rows cannot matter.
    """
    axes = upward(poles)
    order = np.lexsort(np.round(axes, 9).T)
    axes = axes[order]
    least_cosine = float(np.cos(np.radians(max_angle_deg))) if max_angle_deg < 90 else 0.0
    searched = axes[:: -(-len(axes) // _POLES_SEARCHED)]
    if len(np.unique(np.round(searched, 4), axis=0)) < count:
        searched = np.unique(axes, axis=0)
    tried = _settle(searched, _starts(searched, count), least_cosine)
    fit = np.maximum(np.abs(tried @ searched.T).max(axis=1), least_cosine).sum(axis=1)
    means = _settle(axes, tried[None, np.argmax(np.round(fit, 9))], least_cosine)[0]

    nearness = np.abs(axes @ means.T)
    nearest = np.where(nearness.max(axis=1) >= least_cosine, nearness.argmax(axis=1), NO_SET)
    fits = {i: fit_axes(axes[nearest == i], means[i]) for i in range(count) if i in nearest}
    if len(fits) < count:
        raise _too_few_directions(len(fits), count)
    ranked = sorted(fits, key=lambda i: (-fits[i].size, *dip_and_direction(fits[i].mean)[::-1]))
    labels = np.empty(len(axes), dtype=int)
    labels[order] = np.append(np.argsort(ranked), NO_SET)[nearest]
    return JointSets([fits[i] for i in ranked], labels)


def _too_few_directions(found: int, count: int) -> InputError:
    holds = "every pole has the same direction" if found == 1 else f"the poles form only {found}"
    return InputError("sets", f"{count} sets cannot be found: {holds}. Ask for {found}.")


def _starts(axes: Array, count: int) -> Array:
    """First means, (starts, count, 3): each a pole drawn far from those before it (k-means++)."""
    rng = np.random.default_rng(0)
    means, gaps = np.empty((_STARTS, count, 3)), np.ones((_STARTS, len(axes)))
    for place in range(count):
        running = gaps.cumsum(axis=1)
        if not running[:, -1].all():
            raise _too_few_directions(place, count)
        drawn = (running <= rng.random((_STARTS, 1)) * running[:, -1:]).sum(axis=1)
        means[:, place] = axes[drawn]
        gaps = np.minimum(gaps, 1 - np.abs(means[:, place] @ axes.T))
        gaps[gaps < IDENTICAL] = 0
    return means


def _settle(axes: Array, means: Array, least_cosine: float) -> Array:
    """Move each start's means to the resultants of their nearest poles, until none moves."""
    means, moving = means.copy(), np.arange(len(means))
    places = np.arange(means.shape[1])[:, None]
    for _ in range(_MOST_STEPS):
        before = means[moving]
        cosines = before @ axes.T
        nearness = np.abs(cosines)
        joins = (nearness.argmax(axis=1)[:, None] == places) & (nearness >= least_cosine)
        totals = np.copysign(joins, cosines) @ axes
        lengths = np.linalg.norm(totals, axis=-1, keepdims=True)
        means[moving] = np.where(lengths > 0, totals / np.maximum(lengths, 1e-300), before)
        moving = moving[np.abs(means[moving] - before).max(axis=(1, 2)) > 1e-13]
        if not len(moving):
            break
    return means


def pole_density(poles: Array, directions: Array, weights: Array | None = None) -> Array:
    """The share of poles per 1% of the hemisphere's area, about each direction (..., 3).

    Each pole is spread by a Fisher kernel about both its ends, so the contours run on across
    the rim of the net. An even spread gives 1% everywhere.
    """
    flat = directions.reshape(-1, 3).astype(np.float32)
    total = np.zeros(len(flat))
    shares = np.full(len(poles), 1 / len(poles)) if weights is None else weights / weights.sum()
    for start in range(0, len(poles), 128):
        cosines = np.abs(poles[start : start + 128].astype(np.float32) @ flat.T)
        kernels = np.exp((cosines - 1) * np.float32(_SMOOTHING))
        total += shares[start : start + 128].astype(np.float32) @ kernels
    return (0.01 * _SMOOTHING * total).reshape(directions.shape[:-1])
