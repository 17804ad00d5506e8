"""The support that holds every block: for each load, over the ranges, and for the target Pf."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts
from rockrel_core.blocks.governing import balance, directions, shapes
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.governing.checks import Basis, Check, check_blocks
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.ground import Ground, Values
from rockrel_core.blocks.governing.risk import Risk, RiskSearch, worse_of
from rockrel_core.blocks.governing.search import Goal, Held, Search
from rockrel_core.blocks.governing.shapes import KINDS, Site
from rockrel_core.reliability.sampling import Progress, Sampling, no_progress

_WORSE = 1.001


@dataclass(frozen=True)
class Need:
    """The blocks that need most pressure at the central values, over the ranges and for the Pf.

    The pressure is beside the bolts if `bolted`, and otherwise the whole.
    """

    central: Check
    over_ranges: Check | None
    risk: Risk | None
    bolted: bool

    def pressure_of(self, check: Check) -> float:
        return check.lining_kpa if self.bolted else check.pressure_kpa

    @property
    def governing(self) -> Check:
        checks = filter(None, (self.central, self.over_ranges, self.risk and self.risk.check))
        return max(checks, key=lambda check: (self.pressure_of(check), -check.factor_of_safety))

    @property
    def pressure_kpa(self) -> float:
        return self.pressure_of(self.governing)


class Unsized(NamedTuple):
    """A prism or slab that can move, and that friction alone does not hold."""

    kind: str
    joints: tuple[int, ...]  # positions among the sets, as are the next
    needs_spacing_of: tuple[int, ...]
    friction_fs: float
    wet: bool


@dataclass(frozen=True)
class Design:
    """Anything is None where no such block exists, and the last two also where there is no bolt.

    `worst` is by kind, at the central values and with the loads entered. `lining` is the pressure
    that the perimeter needs beside its bolts, and `between_bolts` that for blocks with none.
    """

    worst: dict[str, Check | None]
    unsized: list[Unsized]
    perimeter: Need | None
    face: Need | None
    lining: Need | None
    between_bolts: Need | None


class _State(NamedTuple):
    basis: Basis
    at_rest: bool
    ends: Values


class _Found(NamedTuple):
    held: Held
    harm: float
    state: _State
    block: Columns


class Designer:
    """Keeps the measured grid, so that several bolt patterns can be tried."""

    def __init__(
        self,
        site: Site,
        ground: Ground,
        target_fs: float,
        target_pf: float,
        sampling: Sampling,
        progress: Progress = no_progress,
    ) -> None:
        self.site = site
        self.ground = ground
        self._search = Search(site, target_fs, progress)
        self._target_pf = target_pf
        self._sampling = sampling

    @cached_property
    def _states(self) -> list[_State]:
        """A load comes and goes, so the support must also hold without it."""
        states = [_State("central", False, {})]
        if self.ground.ranges:
            states += [_State("ranges", False, ends) for ends in self.ground.weak_ends()]
        shaken = self._settings(states).shaken.any() or any(
            self.ground.state(tail).shaken.any() for tail in self.ground.tails(self._target_pf)
        )
        if not shaken:
            return states
        resting = [state._replace(at_rest=True) for state in states]
        kept = [0, *(1 + self._settings(resting[1:]).distinct() if resting[1:] else ())]
        return states + [resting[i] for i in kept]

    def _settings(self, states: Sequence[_State]) -> Settings:
        return Settings.joined([self.ground.state(each.ends, each.at_rest) for each in states])

    def design(self, pattern: bolts.Pattern | None = None) -> Design:
        ways = [Held.BY_NOTHING, *((Held.BY_BOLTS, Held.BETWEEN_BOLTS) if pattern else ())]
        found = self._find(ways, pattern)
        entered = [f for f in found if f.held == Held.BY_NOTHING and f.state == self._states[0]]
        by_kind = {KINDS[each.block.kind[0]]: each for each in reversed(entered)}
        checked = self._checked([*by_kind.values(), *_leading(found)], pattern)
        worst: dict[str, Check | None] = dict.fromkeys(KINDS)
        worst |= dict(zip(by_kind, checked, strict=False))
        needs = self._needs(_leading(found), checked[len(by_kind) :], pattern)
        return Design(
            worst,
            self.unsized(),
            needs.get((Held.BY_NOTHING, False)),
            needs.get((Held.BY_NOTHING, True)),
            needs.get((Held.BY_BOLTS, False)),
            needs.get((Held.BETWEEN_BOLTS, False)),
        )

    def beside_bolts(self, pattern: bolts.Pattern) -> tuple[Need | None, Need | None]:
        """A design's `lining` and `between_bolts` alone."""
        leading = _leading(self._find([Held.BY_BOLTS, Held.BETWEEN_BOLTS], pattern))
        needs = self._needs(leading, self._checked(leading, pattern), pattern)
        return needs.get((Held.BY_BOLTS, False)), needs.get((Held.BETWEEN_BOLTS, False))

    def _find(self, ways: list[Held], pattern: bolts.Pattern | None) -> list[_Found]:
        """The finalists of every search, worst first for each goal."""
        found = self._searched(self._states, ways, pattern)
        if found and self.ground.ranged_dry_loads:
            worse = self._worse_inside_ranges(found, pattern)
            found += self._searched(worse, ways, pattern) if worse else []
        # A block between the bolts is also one that the bolts and lining must hold together.
        between = [each for each in found if each.held == Held.BETWEEN_BOLTS]
        return found + [each._replace(held=Held.BY_BOLTS) for each in between]

    def _searched(
        self, states: list[_State], ways: list[Held], pattern: bolts.Pattern | None
    ) -> list[_Found]:
        goals = [
            Goal(setting, held, each_kind=state == self._states[0] and held == Held.BY_NOTHING)
            for setting, state in enumerate(states)
            for held in ways
        ]
        finalists = self._search.run(self._settings(states), goals, pattern)
        if finalists is None:
            return []
        return [
            _Found(goals[goal].held, harm, states[goals[goal].setting], finalists.blocks[[i]])
            for i, (goal, harm) in enumerate(zip(finalists.goal, finalists.harm, strict=True))
        ]

    def _worse_inside_ranges(
        self, found: list[_Found], pattern: bolts.Pattern | None
    ) -> list[_State]:
        """A joint may open part-way through a range of loads, so try the finalists across it."""
        inside = self.ground.across_load_ranges()
        rests = {state.at_rest for state in self._states}
        states = [_State("ranges", at_rest, ends) for at_rest in rests for ends in inside]
        states = [states[i] for i in self._settings(states).distinct()]
        ranged = [f for f in found if f.state.basis == "ranges" and f.held != Held.BETWEEN_BOLTS]
        if not ranged:
            return []
        blocks = Columns.joined([each.block for each in ranged])
        bolted = np.array([each.held == Held.BY_BOLTS for each in ranged])
        _, pull = self._search.bolting(blocks, pattern, bolted, bolts.FINE_OFFSETS)
        which, rows = np.divmod(np.arange(len(states) * len(blocks)), len(blocks))
        loads = balance.loaded(blocks[rows], self._settings(states), which, pull[rows])
        target = self._search.target
        harms, _ = directions.likely_worst(loads, directions.support_harm(target), target)
        harms = harms.reshape(len(states), len(blocks))
        known = np.array([each.harm for each in ranged])
        group = 2 * bolted + blocks.in_face
        worse = {
            int(harms[:, group == each].max(axis=1).argmax())
            for each in np.unique(group)
            if harms[:, group == each].max() > _WORSE * max(known[group == each].max(), 0)
        }
        return [states[i] for i in sorted(worse)]

    def _checked(self, found: list[_Found], pattern: bolts.Pattern | None) -> list[Check]:
        if not found:
            return []
        blocks = Columns.joined([each.block for each in found])
        settings = self._settings([each.state for each in found])
        labels = [(each.state.basis, each.state.at_rest) for each in found]
        return check_blocks(self._search, blocks, settings, pattern, labels)

    def _needs(
        self, leading: list[_Found], checked: list[Check], pattern: bolts.Pattern | None
    ) -> dict[tuple[Held, bool], Need]:
        by_key = {_key(each): check for each, check in zip(leading, checked, strict=True)}
        risks = {held: self._risks(held, pattern) for held in {each.held for each in leading}}
        # A block between the bolts is also one that the bolts and lining must hold together.
        for in_face, between in risks.get(Held.BETWEEN_BOLTS, {}).items():
            lining = risks[Held.BY_BOLTS]
            lining[in_face] = worse_of(lining.get(in_face, between), between)
        return {
            (held, in_face): Need(
                check,
                by_key.get((held, in_face, "ranges")),
                risks[held].get(in_face),
                held == Held.BY_BOLTS,
            )
            for (held, in_face, basis), check in by_key.items()
            if basis == "central"
        }

    def _risks(self, held: Held, pattern: bolts.Pattern | None) -> dict[bool, Risk]:
        if not self.ground.distributions:
            return {}
        weakest = "ranges" if self.ground.ranges else "central"
        states = [(each.ends, each.at_rest) for each in self._states if each.basis == weakest]
        search = RiskSearch(self._search, self.ground, states, self._target_pf, self._sampling)
        return search.run(held, pattern)

    def unsized(self) -> list[Unsized]:
        """Weakest first, with any distributions as far out as the target Pf.

        Water can push out a block of some size, whatever the friction.
        """
        lacking = shapes.lacks_spacing(self.site, self._search.corners)
        corners = self._search.corners.take(lacking.any(axis=1))
        lacking = lacking[lacking.any(axis=1)]
        if not len(lacking):
            return []
        tails = self.ground.tails(self._target_pf)
        unlikely = [each._replace(ends=each.ends | tail) for each in self._states for tail in tails]
        settings = self._settings(self._states + unlikely)
        settings = settings.take(settings.distinct())
        which, rows = np.divmod(np.arange(len(settings) * len(lacking)), len(lacking))
        loads = balance.loaded_without_size(corners.take(rows), settings, which)
        no_pressure = np.zeros(len(rows))
        weakness = directions.weakness(no_pressure)
        _, resultant = directions.likely_worst(loads, weakness, self._search.target)
        factors = balance.supported_fs(loads, resultant, no_pressure)
        least = factors.reshape(-1, len(lacking)).min(axis=0)
        wet = settings.water_pressure_kpa.max(axis=0)[corners.joints].any(axis=1)
        listed: dict[tuple[object, ...], Unsized] = {}
        for i in np.argsort(least, kind="stable"):
            if least[i] < self._search.target or wet[i]:
                each = Unsized(
                    KINDS[corners.kind[i]],
                    _in_order(corners.joints[i]),
                    _in_order(corners.joints[i, lacking[i]]),
                    float(least[i]),
                    bool(wet[i]),
                )
                listed.setdefault(each[:3], each)
        return list(listed.values())


def _in_order(joints: Array) -> tuple[int, ...]:
    return tuple(sorted(joints.tolist()))


def _key(found: _Found) -> tuple[Held, bool, Basis]:
    return found.held, bool(found.block.in_face[0]), found.state.basis


def _leading(found: Iterable[_Found]) -> list[_Found]:
    """The worst for each way of holding, on the perimeter and in the face, and on each basis."""
    leaders: dict[tuple[Held, bool, Basis], _Found] = {}
    for each in found:
        leader = leaders.setdefault(_key(each), each)
        if each.harm > leader.harm + 1e-4 * abs(leader.harm):
            leaders[_key(each)] = each
    return list(leaders.values())
