"""The least factor of safety at each centre of a grid, over all radii."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.search import Search
from rockrel_core.slopes.circular.section import Conditions
from rockrel_core.slopes.circular.slips import faults, masses, turned
from rockrel_core.slopes.circular.stability import solve

_SIDE = 25
_MOST_RADII = 24


class CentreMap(NamedTuple):
    """`fs` has shape (len(y), len(x)), and is NaN where a centre has no valid slip."""

    x: Array
    y: Array
    fs: Array


@np.errstate(all="ignore")
def centre_map(found: Search, conditions: Conditions) -> CentreMap:
    """A grid about the critical centre, for slips that move the same way as the critical one."""
    section, best, ground = found.space.section, found.slip, found.space.section.ground
    span = max(float(np.abs(best.head - best.toe)[0]), section.height)
    # A skin slip has its centre far away, so the grid stays within sight of the slope.
    middle = np.array([(best.toe[0] + best.head[0]) / 2, ground.y.max()])
    offset = np.array([best.x[0], best.y[0]]) - middle
    middle += offset * min(1, 1.5 * span / np.hypot(*offset))
    steps = np.linspace(-0.5, 0.5, _SIDE) * span
    xs, ys = middle[0] + steps, middle[1] + steps
    x, y = (values.ravel() for values in np.meshgrid(xs, ys))
    radii = _radii(found, x, y)
    centre = np.tile(np.arange(len(x)), len(radii))
    slips, owner = masses(section, x[centre], y[centre], radii.ravel())
    slips = slips if best.toe[0] < best.head[0] else turned(slips)
    wrong = np.any(list(faults(section, slips, float(conditions.crack_depth[0])).values()), axis=0)
    along = slips.toe + np.linspace(0, 1, 21)[:, None] * (slips.head - slips.toe)
    deep = (ground.at(along) - slips.level(along)).max(axis=0) >= found.space.reach
    usable = np.flatnonzero(deep & ~wrong)
    fs = np.full(len(x), np.inf)
    solved = solve(section, slips.take(usable), conditions)
    np.minimum.at(fs, centre[owner[usable]], np.where(solved.invalid, np.inf, solved.ranking))
    return CentreMap(xs, ys, np.where(np.isfinite(fs), fs, np.nan).reshape(_SIDE, _SIDE))


def _radii(found: Search, x: Array, y: Array) -> Array:
    """Rows of radii: through the critical ends and points of the ground, and grazing each layer."""
    space, best, last = found.space, found.slip, found.space.stations.last
    along, level = space.stations.point(np.linspace(0, last, min(last + 1, _MOST_RADII)))
    ends = np.r_[best.toe, best.head]
    along, level = np.r_[along, ends], np.r_[level, space.section.ground.at(ends)]
    radii = [np.hypot(along[:, None] - x, level[:, None] - y)]
    for line in filter(None, [*space.section.tops[1:], space.section.floor]):
        start, level, slope, low, high = line.segments
        foot = np.clip((x + slope * (y - level + slope * start)) / (1 + slope**2), low, high)
        radii.append(np.hypot(foot - x, level + slope * (foot - start) - y).min(axis=0)[None])
    return np.vstack(radii) * (1 - 1e-7)
