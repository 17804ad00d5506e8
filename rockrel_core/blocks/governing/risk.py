"""The pressure that keeps the probability of failure within a target, where inputs are drawn.

Each draw needs some pressure. The answer is the least of these at which the upper confidence limit
of Pf is within the target, so that a design to it is shown to meet the target.

The block that is worst with every input in its tail need not be the worst for the target, as it
may fail only when all are there at once. So the search is also made part of the way out. Water
opens a joint only below some size, so where that size is uncertain, blocks then climb on the draws.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts
from rockrel_core.blocks.governing import balance, checks, columns, directions
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.ground import Ground, Values
from rockrel_core.blocks.governing.search import Finalists, Goal, Held, Search
from rockrel_core.reliability.sampling import REPLICATES, Estimate, Sampling, estimate

MOST_DRAWS = 2**20
_SCREENING_FAILURES = 20
_SOME_FAILURES = 100
_MANY_FAILURES = 320
_WORTH_TRYING = 1.002
_CLOSE = 0.9
_WAYS_OUT = (1.0, 0.7, 0.5)  # of the target's deviate: exact for one, two and four like inputs
_WORTH_CLIMBING = 1.01
_MOST_CLIMBERS = 4
_CLIMBING_FAILURES = 80
_FIRST_DEPTHS = np.array([1.0, 0.35, 0.5, 0.7, 1.4])
_CLIMBING_MOVES = 8
_FIRST_STEP = 0.06
_WATCHED_SHARE = 2.5  # times the target: the draws that a climb follows for each first depth
_HINTED_SHARE = 6  # times the target: the draws for which every direction of a load is tried


class Risk(NamedTuple):
    """The block that needs most for the target Pf, under the draw that settles how much.

    `pf_limits` are with the support entered. If the draws are too few to show the target, the
    pressure is that of the worst draw, and it is not `proven`.
    """

    check: checks.Check
    pf_limits: tuple[float, float]
    proven: bool


def worse_of(one: Risk, other: Risk) -> Risk:
    """For the blocks of both, beside their bolts."""
    low, high = np.maximum(one.pf_limits, other.pf_limits).tolist()
    check = max(one.check, other.check, key=lambda each: each.lining_kpa)
    return Risk(check, (low, high), one.proven and other.proven)


class _Candidate(NamedTuple):
    block: Columns
    ends: Values
    at_rest: bool


class _Tail(NamedTuple):
    pressure_kpa: float
    setting: Settings
    pf: Estimate
    proven: bool


class RiskSearch:
    """`states` are the ends of the ranges, each with whether the loads are left out."""

    def __init__(
        self,
        search: Search,
        ground: Ground,
        states: list[tuple[Values, bool]],
        target_pf: float,
        sampling: Sampling,
    ) -> None:
        self._search = search
        self._ground = ground
        self._target_pf = target_pf
        self._sampling = sampling.at_most(MOST_DRAWS)
        self._states = states
        self._wet = ground.water_decides_by_chance(states[0][0])
        deviate = special.ndtri(target_pf)
        ways_out = _WAYS_OUT if len(ground.distributions) > 1 else _WAYS_OUT[:1]
        parts = [
            ground.in_tails(ends, special.ndtr(way * deviate), at_rest)
            for way in ways_out
            for ends, at_rest in states
        ]
        self._settings = Settings.joined(parts)
        self._farthest = parts[: len(states)]
        self._farthest_count = sum(map(len, self._farthest))
        self._state_of = np.repeat(np.arange(len(parts)) % len(states), list(map(len, parts)))

    def run(self, held: Held, pattern: bolts.Pattern | None) -> dict[bool, Risk]:
        """By whether the block is in the face."""
        counted = None if held == Held.BY_NOTHING else pattern
        finalists = self._finalists(held, counted)
        if finalists is None:
            return {}
        states = self._state_of[finalists.goal]
        bounds = self._bounds(finalists.blocks, states, counted)
        risks = {}
        for in_face in np.unique(finalists.blocks.in_face):
            rows = np.flatnonzero(finalists.blocks.in_face == in_face)
            # The first of each goal leads, so that one goal's many finalists crowd out no other.
            firsts = np.unique(finalists.goal[rows], return_index=True)[1]
            rows = rows[np.lexsort((-bounds[rows], ~np.isin(rows, rows[firsts])))]
            candidates = [
                _Candidate(finalists.blocks[[row]], *self._states[states[row]]) for row in rows
            ]
            tail, leader, pf_limits = self._governing(candidates, bounds[rows], held, counted)
            label: tuple[checks.Basis, bool] = ("target_pf", leader.at_rest)
            [check] = checks.check_blocks(
                self._search, leader.block, tail.setting, pattern, [label]
            )
            risks[bool(in_face)] = Risk(check, pf_limits, tail.proven)
        return risks

    def _finalists(self, held: Held, pattern: bolts.Pattern | None) -> Finalists | None:
        """Each `goal` is a position among the settings."""

        def searched(settings: Array) -> Finalists | None:
            goals = [Goal(setting, held, self._wet) for setting in settings.tolist()]
            found = self._search.run(self._settings, goals, pattern) if goals else None
            return found and found._replace(goal=settings[found.goal])

        farthest = searched(np.arange(self._farthest_count))
        if farthest is None:
            return None
        # Nearer in, a state is searched only if its worst block leaves room for a greater need.
        states, known = self._state_of[farthest.goal], np.zeros(len(farthest.goal))
        for in_face in np.unique(farthest.blocks.in_face[farthest.harm > 0]):
            rows = np.flatnonzero(farthest.blocks.in_face == in_face)
            leader = _Candidate(farthest.blocks[rows[:1]], *self._states[states[rows[0]]])
            known[rows] = max(self._tail(leader, pattern, precise=False).pressure_kpa, 0)
        unsettled = np.isin(self._state_of, states[farthest.harm > _WORTH_TRYING * known])
        unsettled[: self._farthest_count] = False
        nearer = searched(np.flatnonzero(unsettled))
        if nearer is None:
            return farthest
        return Finalists(
            Columns.joined([farthest.blocks, nearer.blocks]),
            np.r_[farthest.goal, nearer.goal],
            np.r_[farthest.harm, nearer.harm],
        )

    def _bounds(self, blocks: Columns, states: Array, pattern: bolts.Pattern | None) -> Array:
        """No block needs more than it does with every input in its tail."""
        bounds = np.empty(len(blocks))
        target = self._search.target
        for state in np.unique(states):
            rows, settings = np.flatnonzero(states == state), self._farthest[state]
            which, each = np.divmod(np.arange(len(settings) * len(rows)), len(rows))
            loads, _ = self._search.loaded(blocks[rows[each]], settings, which, pattern)
            harms, _ = directions.likely_worst(loads, directions.support_harm(target), target)
            bounds[rows] = harms.reshape(-1, len(rows)).max(axis=0)
        return bounds

    def _governing(
        self, candidates: list[_Candidate], bounds: Array, held: Held, pattern: bolts.Pattern | None
    ) -> tuple[_Tail, _Candidate, tuple[float, float]]:
        """The candidate that needs most, with its limits of Pf."""
        in_face = candidates[0].block.in_face[0]
        screened: list[tuple[_Tail, _Candidate]] = []

        def screen(block: Columns, ends: Values, at_rest: bool) -> None:
            candidate = _Candidate(block, ends, at_rest)
            screened.append((self._tail(candidate, pattern, precise=False), candidate))
            screened.sort(key=lambda pair: -pair[0].pressure_kpa)

        for candidate, bound in zip(candidates, bounds, strict=True):
            if not screened or bound > _WORTH_TRYING * max(screened[0][0].pressure_kpa, 0):
                screen(*candidate)

        tail, leader = screened[0]
        if tail.pressure_kpa > 0:
            afresh = self._search.run(tail.setting, [Goal(0, held)], pattern)
            if afresh is not None:
                for row in np.flatnonzero(afresh.blocks.in_face == in_face)[:2]:
                    screen(afresh.blocks[[row]], leader.ends, leader.at_rest)

        tail, leader = screened[0]
        harmless = bounds.max() <= 0 and tail.pressure_kpa <= 0
        if harmless and tail.pf.high <= self._target_pf:
            tails = screened[:1]
        else:
            rivals = [
                c for each, c in screened[1:2] if each.pressure_kpa > _CLOSE * tail.pressure_kpa
            ]
            tails = [(self._tail(each, pattern, precise=True), each) for each in (leader, *rivals)]
        if self._wet and not harmless:
            for start in _climbers(screened, candidates, bounds, tail.pressure_kpa):
                tails.append(self._climbed(start, held, pattern))
        tail, leader = max(tails, key=lambda pair: pair[0].pressure_kpa)
        at_best = tail
        if self._ground.ranges and tail.pf.low > self._target_pf:
            strong = leader._replace(ends=self._ground.strong_end())
            at_best = self._tail(strong, pattern, precise=False)
        lower = at_best.pf.low if at_best is not tail or not self._ground.ranges else 0.0
        return tail, leader, (lower, max(each.pf.high for each, _ in tails))

    def _climbed(
        self, start: _Candidate, held: Held, pattern: bolts.Pattern | None
    ) -> tuple[_Tail, _Candidate]:
        """The block near this one that needs most for the target Pf.

        It is judged on the draws that chose it: its need falls abruptly just beyond its size.
        """
        wanted = 2 ** int(np.ceil(np.log2(_CLIMBING_FAILURES / self._target_pf)))
        sampling = self._sampling.at_most(wanted)
        drawn = Settings.joined(list(self._ground.drawn(start.ends, sampling, start.at_rest)))
        allowed = int(self._target_pf * len(drawn))
        watched_count = int(_WATCHED_SHARE * self._target_pf * len(drawn)) + 1
        target = self._search.target
        harm = directions.support_harm(target)
        unlikely = self._ground.in_tails(start.ends, self._target_pf, start.at_rest)
        loads, _ = self._search.loaded(start.block, unlikely, np.zeros(1, dtype=int), pattern)
        _, way = directions.worst_shift_and_way(loads, harm, target)

        def needs(blocks: Columns, settings: Settings) -> Array:
            count, pull = self._search.bolting(blocks, pattern, blocks.exists, bolts.FINE_OFFSETS)
            rows = np.flatnonzero(blocks.exists & ((held != Held.BETWEEN_BOLTS) | (count == 0)))
            needed = np.full((len(blocks), len(settings)), -np.inf)
            each, which = np.divmod(np.arange(len(rows) * len(settings)), len(settings))
            loads = balance.loaded(blocks[rows[each]], settings, which, pull[rows[each]])
            resultant = loads.active_kn + loads.free_kn[:, None] * way
            loads = replace(loads, active_kn=resultant, free_kn=0 * loads.free_kn)
            needed[rows] = directions.likely_worst(loads, harm, target)[0].reshape(
                -1, len(settings)
            )
            return needed

        def best(needed: Array) -> int:
            return int(np.sort(needed, axis=1)[:, -1 - allowed].argmax())

        block = start.block[np.zeros(len(_FIRST_DEPTHS), dtype=int)]
        trials = columns.place(
            block.shapes, block.shape, block.place_m, block.depth_m * _FIRST_DEPTHS
        )
        needed = needs(trials, drawn)
        block = trials[[best(needed)]]
        watched = drawn.take(np.unique(np.argsort(-needed, axis=1)[:, :watched_count]))
        step = np.array([_FIRST_STEP])
        for move in range(_CLIMBING_MOVES):
            trials = self._search.around(block, step, move)
            chosen = best(needs(trials, watched))
            block = trials[[chosen]]
            step *= 0.75 if chosen else 0.35
        climbed = start._replace(block=block)
        return self._judged(climbed, pattern, sampling, precise=True), climbed

    def _tail(self, candidate: _Candidate, pattern: bolts.Pattern | None, precise: bool) -> _Tail:
        sampling = self._sampling
        if not precise:
            wanted = 2 ** int(np.ceil(np.log2(_SCREENING_FAILURES / self._target_pf)))
            sampling = sampling.at_most(wanted)
        elif sampling.samples * self._target_pf >= _SOME_FAILURES:
            # Beyond a few hundred failures the confidence limit lies close to the estimate.
            sampling = replace(
                sampling, samples=max(sampling.samples, int(_MANY_FAILURES / self._target_pf))
            )
        return self._judged(candidate, pattern, sampling, precise)

    def _judged(
        self,
        candidate: _Candidate,
        pattern: bolts.Pattern | None,
        sampling: Sampling,
        precise: bool,
    ) -> _Tail:
        chunks = list(self._ground.drawn(candidate.ends, sampling, candidate.at_rest))
        _, pull = self._search.bolting(candidate.block, pattern, True, bolts.FINE_OFFSETS)
        needed = np.concatenate([self._needed(candidate.block, chunk, pull) for chunk in chunks])
        given = np.concatenate(
            [checks.given_pressure(candidate.block, each, np.arange(len(each))) for each in chunks]
        )
        short = needed > given * (1 + checks.NOISE)
        failing = np.bincount(np.flatnonzero(short) % REPLICATES, minlength=REPLICATES)

        order = np.argsort(-needed, kind="stable")[: int(self._target_pf * len(needed)) + 1]
        allowed, proven = len(order) - 1, True
        if precise:
            by_replicate = order[:-1] % REPLICATES == np.arange(REPLICATES)[:, None]
            exceeding = np.pad(by_replicate.cumsum(axis=1), ((0, 0), (1, 0)))
            within = estimate(exceeding, len(needed), sampling.method).high <= self._target_pf
            proven = bool(within[0])
            allowed = max(int(np.argmin(np.r_[within, False])) - 1, 0)
        chunk, row = divmod(int(order[allowed]), len(chunks[0]))
        pf = Estimate(*map(float, estimate(failing, len(needed), sampling.method)))
        return _Tail(float(needed[order[allowed]]), chunks[chunk].take([row]), pf, proven)

    def _needed(self, block: Columns, drawn: Settings, pull: Array) -> Array:
        """The harm of each draw. It is a lower bound for those far from the tail."""
        count, target = len(drawn), self._search.target
        harm = directions.support_harm(target)
        copies = block[np.zeros(count, dtype=int)]
        loads = balance.loaded(copies, drawn, np.arange(count), np.repeat(pull, count, axis=0))
        if not (loads.free_kn.any() or loads.ranged.any()):
            return harm(loads, loads.active_kn, np.arange(count))
        return directions.worst_of_many(loads, harm, target, _HINTED_SHARE * self._target_pf)


def _climbers(
    screened: list[tuple[_Tail, _Candidate]],
    candidates: list[_Candidate],
    bounds: Array,
    pressure_kpa: float,
) -> list[_Candidate]:
    """The best block of each shape that could need more than this pressure, best first."""
    hopeful = {
        each.block.shape[0]
        for each, bound in zip(candidates, bounds, strict=True)
        if bound > _WORTH_CLIMBING * max(pressure_kpa, 0)
    }
    by_shape: dict[tuple[int, bool], _Candidate] = {}
    for _, each in screened:
        if each.block.shape[0] in hopeful:
            by_shape.setdefault((each.block.shape[0], each.at_rest), each)
    return list(by_shape.values())[:_MOST_CLIMBERS]
