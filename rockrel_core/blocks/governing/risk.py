"""The pressure that keeps the probability of failure within a target, where inputs are drawn.

Each draw needs some pressure. The answer is the least of these at which the upper confidence limit
of Pf is within the target, so that a design to it is shown to meet the target.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts
from rockrel_core.blocks.governing import balance, checks, directions
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.ground import Ground, Values
from rockrel_core.blocks.governing.search import Finalists, Goal, Held, Search
from rockrel_core.reliability.sampling import REPLICATES, Estimate, Sampling, estimate

MOST_DRAWS = 2**20
_SCREENING_FAILURES = 20
_SOME_FAILURES = 100
_MANY_FAILURES = 320
_MOST_SCREENED = 16
_CLOSE = 0.9
_HINTED_SHARE = 6  # times the target: the draws for which every direction of a load is tried


class Risk(NamedTuple):
    """The block that needs most for the target Pf, under the draw that settles how much.

    `pf_limits` are with the support entered. If the draws are too few to show the target, the
    pressure is that of the worst draw, and it is not `proven`.
    """

    check: checks.Check
    pf_limits: tuple[float, float]
    proven: bool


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
        tails = ground.tails(target_pf)
        self._states = [state for state in states for _ in tails]
        self._pessimistic = Settings.joined(
            [ground.state(ends | tail, at_rest) for ends, at_rest in states for tail in tails]
        )

    def run(self, held: Held, pattern: bolts.Pattern | None) -> dict[bool, Risk]:
        """By whether the block is in the face."""
        goals = [Goal(setting, held) for setting in range(len(self._states))]
        finalists = self._search.run(self._pessimistic, goals, pattern)
        if finalists is None:
            return {}
        return {
            bool(in_face): self._governing(finalists, in_face, held, pattern)
            for in_face in np.unique(finalists.blocks.in_face)
        }

    def _governing(
        self, finalists: Finalists, in_face: bool, held: Held, pattern: bolts.Pattern | None
    ) -> Risk:
        """No block needs more than it does with every input in its tail, which orders the work."""
        rows = np.flatnonzero(finalists.blocks.in_face == in_face)
        screened: list[tuple[_Tail, _Candidate]] = []

        def screen(block: Columns, ends: Values, at_rest: bool) -> None:
            candidate = _Candidate(block, ends, at_rest)
            screened.append((self._tail(candidate, pattern, precise=False), candidate))
            screened.sort(key=lambda pair: -pair[0].pressure_kpa)

        for row in rows[:_MOST_SCREENED]:
            if screened and finalists.harm[row] <= max(screened[0][0].pressure_kpa, 0):
                break
            screen(finalists.blocks[[row]], *self._states[finalists.goal[row]])

        tail, leader = screened[0]
        if tail.pressure_kpa > 0:
            afresh = self._search.run(tail.setting, [Goal(0, held)], pattern)
            if afresh is not None:
                for row in np.flatnonzero(afresh.blocks.in_face == in_face)[:2]:
                    screen(afresh.blocks[[row]], leader.ends, leader.at_rest)

        tail, leader = screened[0]
        harmless = finalists.harm[rows[0]] <= 0 and tail.pressure_kpa <= 0
        if harmless and tail.pf.high <= self._target_pf:
            tails = screened[:1]
        else:
            rivals = [
                c for each, c in screened[1:2] if each.pressure_kpa > _CLOSE * tail.pressure_kpa
            ]
            tails = [(self._tail(each, pattern, precise=True), each) for each in (leader, *rivals)]
        tail, leader = max(tails, key=lambda pair: pair[0].pressure_kpa)
        at_best = tail
        if self._ground.ranges and tail.pf.low > self._target_pf:
            strong = leader._replace(ends=self._ground.strong_end())
            at_best = self._tail(strong, pattern, precise=False)
        lower = at_best.pf.low if at_best is not tail or not self._ground.ranges else 0.0
        label: tuple[checks.Basis, bool] = ("target_pf", leader.at_rest)
        check = checks.check_blocks(self._search, leader.block, tail.setting, pattern, [label])[0]
        return Risk(check, (lower, max(each.pf.high for each, _ in tails)), tail.proven)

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
        if not (loads.free_kn.any() or loads.water_range_kn.any()):
            return harm(loads, loads.active_kn, np.arange(count))
        return directions.worst_of_many(loads, harm, target, _HINTED_SHARE * self._target_pf)
