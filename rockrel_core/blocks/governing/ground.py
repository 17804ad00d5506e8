"""The states of the ground under which blocks are searched: central, weak and drawn."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.stability import Conditions
from rockrel_core.reliability.inputs import Distribution, Fixed, Interval
from rockrel_core.reliability.intervals import cube_points
from rockrel_core.reliability.problem import Problem
from rockrel_core.reliability.sampling import Sampling, draws

Values = dict[str, Any]
_MOST_CORNERS = 32
_ANY_TAIL = 0.01


@dataclass(frozen=True)
class Ground:
    """`conditions` turns values of the problem's inputs into those of every joint set.

    `helpful` names the strengths and the support, which are worst when least. The rest are loads.
    """

    problem: Problem
    helpful: frozenset[str]
    conditions: Callable[[Mapping[str, Any]], Conditions]

    @cached_property
    def centre(self) -> Values:
        return {name: value.central for name, value in self.problem.inputs.items()}

    @cached_property
    def ranges(self) -> dict[str, Interval]:
        return {n: v for n, v in self.problem.uncertain.items() if isinstance(v, Interval)}

    @cached_property
    def distributions(self) -> dict[str, Distribution]:
        return {n: v for n, v in self.problem.uncertain.items() if isinstance(v, Distribution)}

    @cached_property
    def ranged_loads(self) -> list[str]:
        return [name for name in self.ranges if name not in self.helpful]

    @cached_property
    def _ranged_water(self) -> list[str]:
        def water(values: Values) -> Array:
            return np.asarray(self.conditions(self.centre | values).water_pressure_kpa)

        lows = {name: water({name: self.ranges[name].low}) for name in self.ranged_loads}
        return [name for name, low in lows.items() if (low != water({})).any()]

    @cached_property
    def ranged_dry_loads(self) -> list[str]:
        return [name for name in self.ranged_loads if name not in self._ranged_water]

    def state(self, values: Mapping[str, Any], at_rest: bool = False, count: int = 1) -> Settings:
        """Inputs that are not among the `values` are central.

        A range of water, or of a load with a direction, that is among them runs from its low end
        up to that value.
        """
        values_used = self.centre | dict(values)
        settings = Settings.of(self.conditions(values_used), count)
        if lows := {name: self.ranges[name].low for name in self.ranged_loads if name in values}:
            least = Settings.of(self.conditions(values_used | lows), count)
            settings = replace(
                settings,
                water_range_kpa=settings.water_pressure_kpa - least.water_pressure_kpa,
                directed_range=settings.directed - least.directed,
            )
        return settings.at_rest() if at_rest else settings

    def weak_ends(self) -> list[Values]:
        """The least strengths and support, with the loads at the ends likely to be worst.

        Those are all high, all low, and each low alone. Water keeps its whole range.
        """
        high = {name: value.bounds[name not in self.helpful] for name, value in self.ranges.items()}
        all_low = {name: self.ranges[name].low for name in self.ranged_dry_loads}
        ends = [high, *(high | {name: low} for name, low in all_low.items()), high | all_low]
        distinct = [end for i, end in enumerate(ends) if end not in ends[:i]]
        return [high, *(end for end in distinct[1:] if not self._covered(end, high))]

    def _covered(self, values: Values, by: Values) -> bool:
        """Whether they differ only in a smaller load that may take any direction."""
        one, other = self.state(values), self.state(by)
        raised = replace(one, any_direction=other.any_direction)
        same = len(Settings.joined([raised, other]).distinct()) == 1
        return same and bool(one.any_direction <= other.any_direction)

    def across_load_ranges(self) -> list[Values]:
        """The least strengths, with the loads at many corners and inner points of their ranges."""
        weakest = self.weak_ends()[0]
        names = self.ranged_dry_loads
        points = cube_points(len(names), 16)
        points = np.vstack([points[:_MOST_CORNERS], points[_MOST_CORNERS:][-_MOST_CORNERS:]])
        low, high = np.array([self.ranges[name].bounds for name in names]).T
        loads = low + (high - low) * (points + 1) / 2
        return [weakest | dict(zip(names, row, strict=True)) for row in loads.tolist()]

    def strong_end(self) -> Values:
        return {name: value.bounds[name in self.helpful] for name, value in self.ranges.items()}

    def tails(self, chance: float) -> list[Values]:
        """Every distribution at once at a value this unlikely: loads high, then loads low."""
        deviate = np.array([special.ndtri(chance), -special.ndtri(chance)])
        ends = {n: v.marginal.from_normal(deviate) for n, v in self.distributions.items()}
        high = {name: float(end[int(name not in self.helpful)]) for name, end in ends.items()}
        low = {name: float(end[0]) for name, end in ends.items()}
        return [high] if high == low else [high, low]

    def in_tails(self, ends: Values, chance: float, at_rest: bool) -> Settings:
        """The states of `tails`, in which each joint's water may lie anywhere between its own."""
        states = Settings.joined([self.state(ends | tail, at_rest) for tail in self.tails(chance)])
        wettest = states.water_pressure_kpa.max(axis=0) + 0 * states.water_pressure_kpa
        driest = (states.water_pressure_kpa - states.water_range_kpa).min(axis=0)
        states = replace(states, water_pressure_kpa=wettest, water_range_kpa=wettest - driest)
        return states.take(states.distinct())

    def water_decides_by_chance(self, ends: Values) -> bool:
        """Whether the size at which water opens a joint differs from draw to draw."""
        states = [self.state(ends | tail) for tail in self.tails(_ANY_TAIL)]
        return len(states) > 1 and bool(states[0].water_pressure_kpa.any())

    def drawn(self, ends: Values, sampling: Sampling, at_rest: bool) -> Iterator[Settings]:
        """Chunks of draws of the distributions, with the ranges held at `ends`."""
        problem = self.problem.with_inputs({name: Fixed(ends[name]) for name in self.ranges})
        for values, count in draws(problem, sampling):
            yield self.state(values, at_rest, count)
