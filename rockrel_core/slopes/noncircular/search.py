"""Finding the concave surface of least factor of safety.

Blocks on every bed are tried between every pair of stations. The best of each bed and each scale,
and the low circles, are then lowered point by point, and given more points as they settle. Only
real solutions count: every m_α is at least 0.2, and λ is not negative.
"""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.faces import SCALES
from rockrel_core.slopes.circular.polylines import Polylines, joined
from rockrel_core.slopes.circular.search import reaching
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import solve
from rockrel_core.slopes.circular.stations import Limits, Stations
from rockrel_core.slopes.noncircular import seeds
from rockrel_core.slopes.noncircular.descent import descend, hopped
from rockrel_core.slopes.noncircular.shapes import can_slide, concave, refined, regathered

# Slices are split at every bend and layer, so on straight pieces a few even ones are enough to
# rank surfaces. The last stage has the section's own number.
_ROUGH_SLICES = 10
_FEW_POINTS, _MORE_POINTS, _MOST_POINTS = 7, 11, 17
_STARTS, _MOST_STARTS, _FINALISTS, _LAST_FINALISTS = 10, 40, 4, 2
_MOST_CIRCLES = 24
_ALIKE = 0.015
# Janbu's balance of forces reads low. His own correction is at most 13%.
_JANBU_CORRECTION = 1.15


@dataclass(frozen=True)
class Search:
    """`lows` are low points of every kind, the lowest first, and `lows_fs` their FS.

    `least_unsolved` is the least estimate of FS, by forces alone, among the blocks that have no
    real solution.
    """

    stations: Stations
    least_depth: float
    lows: Polylines
    lows_fs: Array
    tried: int
    least_unsolved: float

    @property
    def slip(self) -> Polylines:
        return self.lows.one(0)

    @property
    def factor_of_safety(self) -> float:
        return float(self.lows_fs[0])

    @property
    def at_edge(self) -> bool:
        return self.stations.section.is_at_edge(self.lows.x[[0, -1], 0])


class _Judge:
    def __init__(self, section: Section, conditions: Conditions, least_depth: float) -> None:
        self.section, self.conditions, self.least_depth = section, conditions, least_depth
        self._rough = replace(section, slices=_ROUGH_SLICES)
        self.tried, self.least_unsolved = 0, np.inf

    def __call__(self, lines: Polylines, case: Array) -> Array:
        return self._solve(self._rough, lines, case)[0]

    def finely(self, lines: Polylines, case: Array) -> Array:
        return self._solve(self.section, lines, case)[0]

    def blocks(self, lines: Polylines) -> Array:
        fs, unsolved = self._solve(self._rough, lines, np.zeros(lines.size, dtype=int))
        self.least_unsolved = min(self.least_unsolved, _JANBU_CORRECTION * unsolved)
        return fs

    def _solve(self, section: Section, lines: Polylines, case: Array) -> tuple[Array, float]:
        real = np.flatnonzero(can_slide(self.section, lines, self.least_depth))
        solved = solve(section, lines.take(real), self.conditions.take(case[real]))
        self.tried += len(real)
        fs = np.full(lines.size, np.inf)
        fs[real] = solved.admissible
        return fs, float(np.fmin.reduce(solved.simplified[solved.invalid], initial=np.inf))


@np.errstate(all="ignore")
def search(
    section: Section, conditions: Conditions, limits: Limits, circles: Slips | None
) -> Search | None:
    """`circles` are low circles to start from, the lowest first. None if nothing can slide."""
    limits = reaching(limits, float(conditions.crack_depth[0]))
    stations = Stations(section, limits)
    judge = _Judge(section, conditions, limits.least_depth)
    starts, kinds = _best_blocks(judge, stations)
    if circles:
        arcs = circles.take(_unlike(circles, 0.08)[:_MOST_CIRCLES])
        starts.append(concave(section, seeds.from_circles(arcs, _FEW_POINTS)))
        kinds.append(np.full(arcs.size, -1))
    if not starts:
        return None
    lines, kind = joined(starts), np.concatenate(kinds)
    case = np.zeros(lines.size, dtype=int)
    fs = judge(lines, case)
    kind = len(SCALES) * kind + section.faces.scale(lines.toe, lines.head)
    chosen = _promising(fs, kind)
    lines, fs = descend(
        judge, stations, lines.take(chosen), case[chosen], (0.06, 0.012), kind[chosen]
    )
    others = refined(stations, lines, _MOST_POINTS)
    lines = regathered(stations, _lowest(section, lines, fs, _FINALISTS, 1.12), _MORE_POINTS)
    lines, fs = descend(judge, stations, lines, case[: lines.size], (0.02, 0.003))
    lines, fs = _with_hops(judge, stations, lines, fs)
    others = joined([others, refined(stations, lines, _MOST_POINTS)])
    lowest = np.argsort(fs, kind="stable")[:_LAST_FINALISTS]
    lines = lines.take(lowest[fs[lowest] <= 1.01 * fs.min()])
    lines = regathered(stations, lines.take(_unlike(lines, _ALIKE)), _MOST_POINTS)
    if circles:
        # So that the answer is no higher than the lowest circle's, where that shape is allowed.
        arc = concave(section, seeds.from_circles(circles.one(0), _MOST_POINTS))
        if judge(arc, case[:1])[0] < 1.003 * fs.min():
            lines = joined([lines, arc])
    case = np.zeros(lines.size, dtype=int)
    lines, _ = descend(judge.finely, stations, lines, case, (0.006, 0.001))
    lines = joined([lines, others])
    lines, fs = _kept_real(judge, stations, lines)
    order = np.argsort(fs, kind="stable")[: np.count_nonzero(np.isfinite(fs))]
    if not len(order):
        return None
    least_depth, unsolved = limits.least_depth, judge.least_unsolved
    return Search(stations, least_depth, lines.take(order), fs[order], judge.tried, unsolved)


@np.errstate(all="ignore")
def search_again(found: Search, cases: Conditions, circles: Slips | None) -> Polylines:
    """The critical surface under each of several other conditions, less finely.

    `circles` are those that are critical under them.
    """
    section = found.stations.section
    judge, lines = _Judge(section, cases, found.least_depth), found.lows
    if circles and circles.size:
        lines = joined([lines, concave(section, seeds.from_circles(circles, _MOST_POINTS))])
    case_of, line_of = np.divmod(np.arange(cases.count * lines.size), lines.size)
    fs = judge(lines.take(line_of), case_of).reshape(cases.count, -1)
    starts = lines.take(fs.argmin(axis=1))
    lines, fs = descend(judge, found.stations, starts, np.arange(cases.count), (0.02, 0.007))
    return lines.take(np.flatnonzero(np.isfinite(fs)))


def _best_blocks(judge: _Judge, stations: Stations) -> tuple[list[Polylines], list[Array]]:
    """The best block on each bed, of each scale and each way of sliding, with its bed's number."""
    best, kinds = [], []
    batches = seeds.blocks(stations)
    if stations.crack_depth:
        slabs = seeds.slabs(stations), seeds.slabs_in_layers(stations)
        batches = chain(batches, enumerate(slabs, len(judge.section.tops)))
    for bed, lines in batches:
        if not lines.size:
            continue
        fs = judge.blocks(lines)
        order = np.argsort(fs, kind="stable")[: np.count_nonzero(np.isfinite(fs))]
        lines = lines.take(order)
        if lines.size:
            # Blocks of unlike length may lie in different hollows.
            length = np.floor(np.log2(np.abs(lines.head - lines.toe) / judge.section.height) + 0.37)
            keys = np.stack([_place(judge.section, lines), length])
            firsts = np.sort(np.unique(keys, axis=1, return_index=True)[1])
            best.append(refined(stations, lines.take(firsts), _FEW_POINTS))
            kinds.append(np.full(len(firsts), bed))
    return best, kinds


def _with_hops(
    judge: _Judge, stations: Stations, lines: Polylines, fs: Array
) -> tuple[Polylines, Array]:
    """Also the lowest surface leaving its bed elsewhere: each bench above it makes a hollow."""
    starts = hopped(stations, lines.one(int(fs.argmin())))
    case = np.zeros(starts.size, dtype=int)
    if not starts.size:
        return lines, fs
    hops, hops_fs = descend(judge, stations, starts, case, (0.02, 0.005), case)
    lowest = int(hops_fs.argmin())
    return joined([lines, hops.one(lowest)]), np.r_[fs, hops_fs[lowest]]


def _kept_real(judge: _Judge, stations: Stations, lines: Polylines) -> tuple[Polylines, Array]:
    """The surfaces and their FS with all the slices.

    A search often stops where solutions cease to be real, and more slices can tip it over that
    limit. Such a surface is moved back within it, if it could be the lowest.
    """
    case = np.zeros(lines.size, dtype=int)
    fs = judge.finely(lines, case)
    lost = np.flatnonzero(np.isinf(fs))
    lost = lost[judge(lines.take(lost), case[lost]) < fs.min()] if len(lost) else lost
    if not len(lost):
        return lines, fs
    steps = 0.006, 0.001
    regained, regained_fs = descend(judge.finely, stations, lines.take(lost), case[lost], steps)
    return joined([lines, regained]), np.r_[fs, regained_fs]


def _place(section: Section, lines: Polylines) -> Array:
    return 2 * section.faces.group(lines.toe, lines.head) + (lines.toe < lines.head)


def _unlike(slips: Slips | Polylines, share: float) -> Array:
    """The first of each set of surfaces that lie within a share of their width of each other."""
    marks = np.stack([slips.toe, slips.head, slips.level((slips.toe + slips.head) / 2)])
    apart = np.abs(marks[:, None] - marks[:, :, None]).max(axis=0)
    alike = apart <= share * np.abs(slips.head - slips.toe)
    return np.flatnonzero(alike.argmax(axis=1) == np.arange(slips.size))


def _promising(fs: Array, kind: Array) -> Array:
    """The lowest starts, and the lowest of each kind."""
    order = np.argsort(fs, kind="stable")
    leaders = np.unique(kind[order], return_index=True)[1]
    close = np.flatnonzero(fs[order][:_STARTS] < 1.4 * fs.min())
    # A circle with no real solution may have a neighbour that has one.
    leaders = leaders[np.isfinite(fs[order][leaders]) | (kind[order][leaders] < 0)]
    return order[np.union1d(close, leaders)[:_MOST_STARTS]]


def _lowest(section: Section, lines: Polylines, fs: Array, count: int, ratio: float) -> Polylines:
    """Up to `count` unlike surfaces within `ratio` of the least FS, and each scale's lowest."""
    order = np.argsort(fs, kind="stable")
    lines, fs = lines.take(order), fs[order]
    unlike = _unlike(lines, _ALIKE)
    leaders = np.unique(section.faces.scale(lines.toe, lines.head), return_index=True)[1]
    return lines.take(np.union1d(unlike[fs[unlike] <= ratio * fs[0]][:count], leaders))
