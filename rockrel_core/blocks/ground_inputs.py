"""The inputs of a tunnel's ground, sorted by their declared roles and by how they move FS."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from rockrel_core.blocks.ground import Ground, joint_of
from rockrel_core.reliability.inputs import Distribution, Fixed, Input, Interval
from rockrel_core.reliability.monotone import Monotone

_WEIGHT = "unit_weight_kn_m3"
_SHORT_OF_LIMIT = 0.9999  # a friction angle of 90° has no tangent
Values = dict[str, Any]


@dataclass(frozen=True)
class GroundInputs:
    """`changed` inputs stand in place of the ground's own."""

    spec: Ground
    changed: Mapping[str, Input] = field(default_factory=dict, kw_only=True)

    def with_inputs(self, changed: Mapping[str, Input]) -> Self:
        return replace(self, changed={**self.changed, **changed})

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return self.spec.inputs() | dict(self.changed)

    @cached_property
    def centre(self) -> Values:
        return {path: value.central for path, value in self.inputs.items()}

    @cached_property
    def uncertain(self) -> dict[str, Interval | Distribution]:
        return {path: value for path, value in self.inputs.items() if not isinstance(value, Fixed)}

    @cached_property
    def uncertain_strengths(self) -> list[str]:
        return [path for path in self.spec.inputs_in_role("strength") if path in self.uncertain]

    @cached_property
    def uncertain_support(self) -> list[str]:
        return [path for path in self.spec.inputs_in_role("support") if path in self.uncertain]

    @cached_property
    def uncertain_loads(self) -> list[str]:
        """The uncertain inputs that may be worse at either end of their range."""
        resisting = {*self.uncertain_strengths, *self.uncertain_support}
        return [path for path in self.uncertain if path not in resisting]

    @cached_property
    def uncertain_shaking(self) -> list[str]:
        """The uncertain loads that act through `Ground.shaking`."""
        return [path for path in self.uncertain_loads if self._shaking_moved_by(path)]

    def _shaking_moved_by(self, path: str) -> set[str]:
        shaking = self.spec.shaking(self.centre | {path: np.ones(2)})
        parts = vars(shaking) | {"directed": shaking.directed[..., 0]}
        return {name for name, part in parts.items() if np.ndim(part)}

    @cached_property
    def monotone(self) -> dict[str, Monotone]:
        """The uncertain inputs that move every block's FS one way only.

        Strength never lowers it, nor does support of one kind, since FS is convex in the support.
        Scaling the active resultant up never raises it. So neither does the weight of a dry block,
        nor the size of a load that takes the worst direction.
        """
        trends = {}
        for path in self.uncertain_strengths:
            # Strength runs on below zero, as in Gao's cube.
            limit = _SHORT_OF_LIMIT * self.uncertain[path].physical[1]
            trends[path] = Monotone(1, -limit, limit)
        most = self.spec.conditions(self._highest, self.spec.triples()[0])
        if not (most.pressure_kpa and most.bolt_capacity_kn):
            trends |= dict.fromkeys(self.uncertain_support, Monotone(1, 0.0))
        loads = self.spec.inputs_in_role("load")
        dry = all(
            value == Fixed(0.0) for path, value in loads.items() if joint_of(path) is not None
        )
        for path in self.uncertain_loads:
            if self._shaking_moved_by(path) == {"any_direction"} or (dry and path == _WEIGHT):
                trends[path] = Monotone(-1, self.uncertain[path].physical[0])
        return trends

    @cached_property
    def uncertain_forces(self) -> list[str]:
        """The uncertain weights, loads, water and support. With none, every force is known."""
        return [path for path in self.uncertain if path not in self.uncertain_strengths]

    @property
    def _highest(self) -> Values:
        return {path: value.bounds[1] for path, value in self.inputs.items()}

    @cached_property
    def seeks_worst(self) -> bool:
        return self.spec.shaking(self._highest).seeks_worst

    def at(self, path: str, delta: Any) -> Any:
        """An input where its range is scaled to −1 … 1, kept physical."""
        value = self.uncertain[path]
        low, high = value.bounds
        return np.clip((low + high) / 2 + delta * (high - low) / 2, *value.physical)
