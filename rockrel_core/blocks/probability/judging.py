"""Drawn blocks under their drawn conditions, and with the ranges at their ends."""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import modes, stability
from rockrel_core.blocks.geometry import Blocks
from rockrel_core.blocks.ground import Triple, inputs_of
from rockrel_core.blocks.ground_inputs import GroundInputs
from rockrel_core.reliability.inputs import Interval

Setting = dict[str, float]


class Fates(NamedTuple):
    """One value a block. With no ranges, all three ways of failing are the same."""

    motion: modes.Motion
    factor_of_safety: Array
    fails: Array
    fails_at_weak_ends: Array
    fails_at_strong_ends: Array
    pressure_kpa: Array  # the whole pressure that holds it at the weak ends; zero unless asked for


def ends_of_ranges(ground: GroundInputs, triple: Triple, side: int) -> list[Setting]:
    """The ranges that a block reads at their weak (−1) or strong (+1) ends.

    A load that is not monotone may be worse at either end, so there is a setting for each way of
    putting such loads at their ends.
    """
    read = inputs_of(ground.uncertain, triple)
    choices = {}
    for path, value in read.items():
        if isinstance(value, Interval):
            trend = ground.monotone.get(path)
            choices[path] = [value.bounds[trend.sign * side > 0]] if trend else value.bounds
    return [dict(zip(choices, ends, strict=True)) for ends in product(*choices.values())]


class _Judge:
    """Finds the motion afresh only for a setting that changes the active forces."""

    def __init__(
        self, ground: GroundInputs, triple: Triple, blocks: Blocks, drawn: Mapping[str, Any]
    ) -> None:
        self._ground = ground
        self._triple = triple
        self._blocks = blocks
        self._drawn = drawn
        self._pull = ground.spec.bolting(blocks).pull
        self.as_drawn = stability.balance(blocks, self._conditions({}), self._pull)

    def _conditions(self, setting: Setting) -> stability.Conditions:
        return self._ground.spec.conditions({**self._drawn, **setting}, self._triple)

    def _moves_as_drawn(self, setting: Setting) -> bool:
        return not self._ground.seeks_worst and setting.keys().isdisjoint(
            self._ground.uncertain_loads
        )

    def factor_of_safety(self, setting: Setting) -> Array:
        if not setting:
            return self.as_drawn.factor_of_safety
        conditions = self._conditions(setting)
        if not self._moves_as_drawn(setting):
            return stability.balance(self._blocks, conditions, self._pull).factor_of_safety
        support = stability.support_force(self._blocks, conditions, self._pull)
        strength = (self._blocks.face_areas_m2, conditions.cohesion_kpa, conditions.friction_deg)
        return modes.factor_of_safety(self.as_drawn.motion, *strength, support)

    def pressure_kpa(self, setting: Setting) -> Array:
        conditions, design = self._conditions(setting), self._ground.spec.design_factor_of_safety
        if not self._moves_as_drawn(setting):
            return stability.required_pressure(self._blocks, conditions, design)
        strength = (self._blocks.face_areas_m2, conditions.cohesion_kpa, conditions.friction_deg)
        # Most blocks stand unsupported, and are not worth the rest.
        motion = self.as_drawn.motion
        needy = np.flatnonzero(~(modes.factor_of_safety(motion, *strength) >= design))
        moving = modes.Motion(*(part.take(needy, axis=0) for part in vars(motion).values()))
        areas, cohesion, friction = (
            part.take(needy, axis=0) if part.ndim > 1 else part for part in strength
        )
        push = -self._blocks.exposed_vector_m2[needy]
        pressure = np.zeros(len(motion.mode))
        pressure[needy] = modes.required_support(moving, areas, cohesion, friction, push, design)
        return pressure


def fates(
    ground: GroundInputs,
    triple: Triple,
    blocks: Blocks,
    drawn: Mapping[str, Any],
    find_support: bool,
) -> Fates:
    """`drawn` holds every input that the blocks read, as a number or as a value for each."""
    judge = _Judge(ground, triple, blocks, drawn)

    def short(setting: Setting) -> Array:
        return ~(judge.factor_of_safety(setting) >= ground.spec.design_factor_of_safety)

    fails = short({})
    weak, strong = (ends_of_ranges(ground, triple, side) for side in (-1, 1))
    if len(weak) > 1:
        # The worst of such a load may also lie inside its range, where the draws are.
        weak.append({path: end for path, end in weak[0].items() if path in ground.monotone})
    at_weak = np.logical_or.reduce([short(setting) for setting in weak])
    at_strong = np.logical_and.reduce([short(setting) for setting in strong])
    pressure = np.zeros(len(fails))
    if find_support:
        pressure = np.maximum.reduce([judge.pressure_kpa(setting) for setting in weak])
    return Fates(
        judge.as_drawn.motion, judge.as_drawn.factor_of_safety, fails, at_weak, at_strong, pressure
    )
