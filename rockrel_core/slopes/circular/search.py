"""Finding the slip of least factor of safety: a grid of trials, then a pattern search from each
distinct low point, all advanced together. Every face and every length of a run of benches has its
own low points."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import cycle, islice, product
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import AnalysisError
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import Solution, solve
from rockrel_core.slopes.circular.stations import Limits
from rockrel_core.slopes.circular.trials import Trials

_MOVES = np.array([m for m in product((0.0, -1.0, 1.0), repeat=3) if any(m)]).T
_SIDEWAYS = np.array(list(product((0.0, -1.0, 1.0), repeat=2))).T
_FIRST_STEP = np.array([0.5, 0.5, 0.1])[:, None]
# The cube changes shape from round to round, so that its diagonals can find a crooked valley.
_SHAPES = np.array([[1, 1, 1], [1, 0.4, 0.7], [0.4, 1, 1], [1, 0.7, 0.3], [0.7, 1, 0.5]])[..., None]
_ONWARD = np.array([0.5, 1.0, 3.0])
_SLAB_STRIDES = np.array([-1.0, -0.3, 0.3, 1.0])
_MAX_ROUNDS = 60
_FINEST, _ROUGH = 1 / 200, 1 / 20
_STARTS_A_LAYER = 4
_SHORTLIST = 120
_FREED = 4
_STARTS_A_CASE = 3
_TRIALS_AT_A_TIME = 8000


@dataclass(frozen=True)
class Search:
    """`shortlist` holds good trials from all over the slope, to start other searches from.
    `lows` are the distinct low points, the lowest first, and `lows_fs` their factors of safety.

    Of the `tried` circles, `invalid` had a small m_α or no solution. `least_invalid` is the lowest
    estimate of FS among those, and `invalid_slips` holds the slip that has it, if any.
    """

    space: Trials
    slip: Slips
    factor_of_safety: float
    at_edge: bool
    shortlist: Array
    lows: Slips
    lows_fs: Array
    tried: int
    invalid: int
    least_invalid: float
    invalid_slips: tuple[Slips, ...]


class Shallower(NamedTuple):
    slip: Slips
    crack_depth: float
    factor_of_safety: float


class _Judge:
    """Solves trials, and keeps count of what could not be trusted."""

    def __init__(self, space: Trials, conditions: Conditions) -> None:
        self.space, self.conditions = space, conditions
        self.tried, self.invalid, self.least_invalid = 0, 0, np.inf
        self.invalid_slips: tuple[Slips, ...] = ()

    def __call__(self, trials: Array, case: Array | None = None) -> Array:
        """FS, +∞ where there is none. `case` picks each trial's conditions."""
        fs = np.empty(trials.shape[1])
        for start in range(0, len(fs), _TRIALS_AT_A_TIME):
            part = slice(start, start + _TRIALS_AT_A_TIME)
            fs[part] = self._solve(trials[:, part], None if case is None else case[part])
        return fs

    def _solve(self, trials: Array, case: Array | None) -> Array:
        slips = self.space.slips(trials)
        real = np.flatnonzero(np.isfinite(slips.radius))
        conditions = self.conditions if case is None else self.conditions.take(case[real])
        slips = slips.take(real)
        solved = solve(self.space.section, slips, conditions)
        self._count(slips, solved)
        fs = np.full(trials.shape[1], np.inf)
        fs[real] = solved.ranking
        return fs

    def _count(self, slips: Slips, solved: Solution) -> None:
        doubtful = np.flatnonzero(solved.invalid)
        self.tried += len(solved.fs)
        self.invalid += len(doubtful)
        if (solved.estimate[doubtful] < self.least_invalid).any():
            least = doubtful[[np.nanargmin(solved.estimate[doubtful])]]
            self.least_invalid = float(solved.estimate[least[0]])
            self.invalid_slips = (slips.take(least),)


@np.errstate(all="ignore")
def search(section: Section, conditions: Conditions, limits: Limits | None = None) -> Search:
    """The critical slip under one set of conditions, sliding either way."""
    space = Trials(section, reaching(limits or Limits(), float(conditions.crack_depth[0])))
    judge, grid = _Judge(space, conditions), space.grid()
    fs = judge(grid)
    # Of slips that are equally safe, as in sand, the longest is the one to show.
    fs *= 1 - 1e-9 * np.abs(grid[0] - grid[1])
    order = np.argsort(fs)[: np.count_nonzero(np.isfinite(fs))]
    if not len(order):
        raise AnalysisError("No trial circle has a factor of safety.")
    grid, fs = grid[:, order], fs[order]
    family = _family(space, grid)
    group = space.group(grid)
    starts = _low_points(grid, family + (family.max() + 1) * group)
    held = len(section.faces.wall) > 1
    lows, fs = _descend(judge, grid[:, starts], fs[starts], group[starts], _FINEST, held=held)
    if held:
        # The least of all may lie just across the bounds of a group.
        best = np.argsort(fs)[:_FREED]
        freed, freed_fs = _descend(judge, lows[:, best], fs[best], 0 * best, _FINEST)
        lows, fs = np.hstack([lows, freed]), np.r_[fs, freed_fs]
    order = np.argsort(fs, kind="stable")
    lows, fs = lows[:, order], fs[order]
    return Search(
        space=space,
        slip=space.slips(lows[:, :1]),
        factor_of_safety=float(fs[0]),
        at_edge=bool(fs[0] > 0) and section.is_at_edge(space.stations.point(lows[:2, 0])[0]),
        shortlist=np.hstack([lows, grid[:, _best_of_each_kind(grid, family)]]),
        lows=space.slips(lows),
        lows_fs=fs,
        tried=judge.tried,
        invalid=judge.invalid,
        least_invalid=judge.least_invalid,
        invalid_slips=judge.invalid_slips,
    )


@np.errstate(all="ignore")
def search_again(found: Search, cases: Conditions) -> Slips:
    """The critical slip under each of several other conditions, a little less finely."""
    judge, count = _Judge(found.space, cases), found.shortlist.shape[1]
    case = np.arange(cases.count)
    fs = judge(np.tile(found.shortlist, len(case)), np.repeat(case, count)).reshape(-1, count)
    starts = _best_of_unlike_kinds(found.space, found.shortlist, fs)
    case = np.repeat(case, starts.shape[1])
    trials, fs = found.shortlist[:, starts.ravel()], fs[case, starts.ravel()]
    lows, fs = _descend(judge, trials, fs, case, _ROUGH, own_conditions=True)
    lowest = fs.reshape(starts.shape).argmin(axis=1) + starts.shape[1] * np.arange(cases.count)
    return found.space.slips(lows[:, lowest[np.isfinite(fs[lowest])]])


def _best_of_unlike_kinds(space: Trials, trials: Array, fs: Array) -> Array:
    """For each row of `fs`, the places of the best few trials of unlike family or size.

    Trials that were chosen under other conditions are rough, so the best one alone may lie in the
    wrong hollow.
    """
    slips = space.slips(trials)
    size = np.floor(np.log2(np.abs(slips.head - slips.toe) / space.section.height))
    kind = np.unique(np.stack([_family(space, trials), size]), axis=1, return_inverse=True)[1]
    members = [np.flatnonzero(kind == each) for each in np.unique(kind)]
    leaders = np.column_stack([own[fs[:, own].argmin(axis=1)] for own in members])
    order = np.take_along_axis(fs, leaders, axis=1).argsort(axis=1, kind="stable")
    return np.take_along_axis(leaders, order[:, :_STARTS_A_CASE], axis=1)


def least_with_shallower_crack(
    section: Section, conditions: Conditions, limits: Limits
) -> Shallower | None:
    """The weakest circle with less of a crack, since a crack shuts out shallower slips.

    Half the height is about the most that a crack can open, so beyond it others are tried too.
    """
    height = float((section.faces.high - section.faces.low).max())
    too_deep, lowest = conditions.crack_depth[0] > height / 2, []
    for crack in (0.0, height / 4, height / 2) if too_deep else (0.0,):
        with suppress(AnalysisError):
            found = search(section, replace(conditions, crack_depth=np.full(1, crack)), limits)
            lowest.append(Shallower(found.slip, crack, found.factor_of_safety))
    return min(lowest, key=lambda each: each.factor_of_safety, default=None)


def reaching(limits: Limits, crack_depth: float) -> Limits:
    """A slip that is shallower than the crack does not exist."""
    least_depth = max(limits.least_depth, crack_depth)
    return limits._replace(least_depth=least_depth, crack_depth=crack_depth)


def _family(space: Trials, trials: Array) -> Array:
    """A number for each way of sliding and each deepest layer reached.

    Slips that only just reach a crack are thin slabs that its water can push off: a family too.
    """
    family = (trials[0] < trials[1]) + 2 * ((trials[2] == 0) & (space.reach > 0))
    if len(space.section.tops) > 1:
        slips = space.slips(trials)
        x = slips.toe + np.linspace(0.02, 0.98, 17)[:, None] * (slips.head - slips.toe)
        y = slips.level(x)
        family += 4 * sum((top.at(x) > y).any(axis=0) for top in space.section.tops[1:])
    return family


def _low_points(ranked: Array, family: Array) -> Array:
    """In each family, the best trials that have no better one next to them."""
    starts = []
    for member in np.unique(family):
        places = np.flatnonzero(family == member)[:300]
        toe, head, _ = ranked[:, places]
        beside = (np.abs(toe - toe[:, None]) < 1.1) & (np.abs(head - head[:, None]) < 1.1)
        alone = beside.argmax(axis=1) == np.arange(len(places))
        # The runner-up too: two hollows can lie within one cell of the grid.
        alone[1:2] = True
        starts.append(places[alone][:_STARTS_A_LAYER])
    return np.concatenate(starts)


def _best_of_each_kind(ranked: Array, family: Array) -> Array:
    """The best trial in each coarse cell, with the shortlist shared among the families."""
    cell = (ranked[0] // 2 * 1000 + ranked[1] // 2) * 1000 + family * 2 + (ranked[2] < 0.1)
    places = np.sort(np.unique(cell, return_index=True)[1])
    members = np.unique(family)
    each = max(_SHORTLIST // len(members), 12)
    return np.concatenate([places[family[places] == member][:each] for member in members])


def _descend(
    judge: _Judge,
    trials: Array,
    fs: Array,
    case: Array,
    finest: float,
    *,
    held: bool = False,
    own_conditions: bool = False,
) -> tuple[Array, Array]:
    """Move each trial to its best neighbour, and shorten its step when none is better.

    Trials of one `case` compete. It is the group they are `held` to, or picks their conditions.
    """
    trials, fs, earlier = trials.copy(), fs.copy(), trials.copy()
    step = np.where(np.isfinite(fs), 1.0, 0.0)
    for shape in islice(cycle(_SHAPES), _MAX_ROUNDS):
        live = np.flatnonzero(step > finest)
        if not len(live):
            break
        now = trials[:, live]
        near = _neighbours(judge.space, now, shape * step[live], earlier[:, live])
        flat, cases = near.reshape(3, -1), np.repeat(case[live], near.shape[2])
        values = judge(flat, cases if own_conditions else None)
        if held:
            values[judge.space.group(flat) != cases] = np.inf
        values = values.reshape(len(live), -1)
        pick, gain = values.argmin(axis=1), 1 - values.min(axis=1) / fs[live]
        moved = gain > 1e-7
        trials[:, live[moved]] = near[:, moved, pick[moved]]
        fs[live[moved]] = values.min(axis=1)[moved]
        earlier[:, live] = (earlier[:, live] + now) / 2
        step[live] *= np.where(gain > 3e-4 * step[live], 1.0, np.where(moved, 0.5, 0.25))
        step[live[_outrun(trials, fs, case, step, live)]] = 0
    return trials, fs


def _neighbours(space: Trials, trials: Array, step: Array, earlier: Array) -> Array:
    """Shape (3, trials, moves): a cube of steps, strides on along the recent path, arcs that
    keep grazing the nearest layer, and slabs that keep reaching the crack."""
    here, size = trials[:, :, None], (_FIRST_STEP * step)[:, :, None]
    onward = here + (trials - earlier)[:, :, None] * _ONWARD
    near = np.concatenate([here + size * _MOVES[:, None], onward], axis=2)
    if space.has_contacts:
        ends = np.concatenate([here[:2] + size[:2] * _SIDEWAYS[:, None], onward[:2]], axis=2)
        ends = space.clipped(ends)
        contacts = np.vstack(space.contacts(*ends.reshape(2, -1))).reshape(-1, *ends.shape[1:])
        nearest = np.nan_to_num(np.abs(contacts - here[2]), nan=np.inf).argmin(axis=0)
        grazing = np.concatenate([ends, np.take_along_axis(contacts, nearest[None], axis=0)])
        near = np.concatenate([near, grazing], axis=2)
    if space.reach:
        toe, head = np.broadcast_arrays(here[0] + size[0] * _SLAB_STRIDES, here[1])
        head = space.slab_heads(toe.ravel(), head.ravel()).reshape(toe.shape)
        near = np.concatenate([near, np.stack([toe, head, 0 * toe])], axis=2)
    return space.clipped(near)


def _outrun(trials: Array, fs: Array, case: Array, step: Array, live: Array) -> Array:
    """The live searches that have met a better one, or are too far behind to catch up."""
    own_fs, own_step = fs[live, None], step[live, None]
    earlier = np.arange(len(fs)) < live[:, None]
    ahead = (case == case[live, None]) & ((fs < own_fs) | ((fs == own_fs) & earlier))
    apart = np.abs((trials[:, None] - trials[:, live, None]) / _FIRST_STEP[:, :, None]).max(axis=0)
    hopeless = own_fs > fs * (1.02 + 0.8 * own_step)
    return (ahead & (hopeless | (apart <= own_step / 2))).any(axis=1)
