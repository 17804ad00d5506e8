"""Every block of every combination of joints in one flat array, and the ranges of its inputs."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import stability
from rockrel_core.blocks.bolts import Bolting
from rockrel_core.blocks.geometry import Blocks
from rockrel_core.blocks.ground import Ground, Triple, joint_of
from rockrel_core.reliability.inputs import Distribution, Fixed, Input, Interval
from rockrel_core.reliability.intervals import cube_points
from rockrel_core.reliability.monotone import Monotone

JOINT_STRENGTHS = ("cohesion_kpa", "friction_deg")  # in the order that `Conditions` takes them
_WEIGHT = "unit_weight_kn_m3"
_SHORT_OF_LIMIT = 0.9999  # a friction angle of 90° has no tangent
Values = dict[str, Any]


@dataclass(frozen=True)
class BlockSet:
    """n blocks. Values by dotted path broadcast against (n,): give m settings as (m, 1)."""

    spec: Ground
    blocks: Blocks
    triples: Array  # (n, 3)
    codes: Array  # (n,)
    changed: Mapping[str, Input] = field(default_factory=dict)  # in place of the ground's own

    @classmethod
    def of(cls, spec: Ground) -> "BlockSet":
        triples = np.array(spec.triples())
        every = spec.blocks(triples)
        triple, code = np.nonzero(every.exists)
        return cls(spec, every[every.exists], triples[triple], code)

    def only(self, kept: Any) -> "BlockSet":
        """`kept` is a mask or a list of positions."""
        return replace(
            self, blocks=self.blocks[kept], triples=self.triples[kept], codes=self.codes[kept]
        )

    def with_inputs(self, changed: Mapping[str, Input]) -> "BlockSet":
        return replace(self, changed={**self.changed, **changed})

    def triple(self, index: int) -> Triple:
        return tuple(self.triples[index].tolist())

    def __len__(self) -> int:
        return len(self.codes)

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
        if sum(value != Fixed(0.0) for value in self.spec.inputs_in_role("support").values()) == 1:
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

    @cached_property
    def seeks_worst(self) -> bool:
        highest = {path: value.bounds[1] for path, value in self.uncertain.items()}
        return self.spec.shaking(self.centre | highest).seeks_worst

    @cached_property
    def bolting(self) -> Bolting:
        return self.spec.bolting(self.blocks)

    def conditions(self, values: Mapping[str, Any]) -> stability.Conditions:
        return self.spec.conditions(values, self.triples)

    def balance(self, values: Mapping[str, Any]) -> stability.Balance:
        return stability.balance(self.blocks, self.conditions(values), self.bolting.pull)

    def at(self, path: str, delta: Any) -> Any:
        """An input where its range is scaled to −1 … 1, kept physical."""
        value = self.uncertain[path]
        low, high = value.bounds
        return np.clip((low + high) / 2 + delta * (high - low) / 2, *value.physical)

    def strengths_at(self, deltas: Array) -> Values:
        """`deltas` (m, 3, 2) holds cohesion and friction for each block's own three joints."""
        values = dict(self.centre)
        for path in self.uncertain_strengths:
            key = JOINT_STRENGTHS.index(path.rpartition(".")[2])
            values[path] = self.at(path, deltas[:, self._slots(path), key])
        return values

    def greatest(self, measure: Callable[[Values], Array], held: Collection[str] = ()) -> Array:
        """The most (n,) that a measure reaches over the ranges, if it rises as FS falls.

        `measure` takes values (m, n) and returns (m, n). The `held` inputs stay at their centres.
        """
        weakest = self.strengths_at(np.full((1, 3, 2), -1.0))
        forces = [path for path in self.uncertain_forces if path not in held]
        weakest |= {p: self.at(p, -self.monotone[p].sign) for p in forces if p in self.monotone}
        forces = [path for path in forces if path not in self.monotone]
        shared = [path for path in forces if joint_of(path) is None]
        wet = len(shared) < len(forces)
        size, each = len(shared) + 3 * wet, np.arange(len(self))

        def measured(deltas: Array) -> Array:
            deltas = np.broadcast_to(deltas, (len(deltas), len(self), size))
            values = dict(weakest)
            for path in forces:
                column = shared.index(path) if path in shared else len(shared) + self._slots(path)
                values[path] = self.at(path, deltas[:, each, column])
            return np.broadcast_to(measure(values), deltas.shape[:2])

        corners = np.array(list(product((-1.0, 1.0), repeat=size)))[:, None]
        if not size:
            return measured(corners)[0]
        # A joint may open part-way through a range, and the worst then lies inside it.
        inner = np.vstack([np.zeros(size), cube_points(size, 32)[-32:]])[:, None]
        tried = np.repeat(np.vstack([corners, inner]), len(self), axis=1)
        most = np.full(len(self), -np.inf)
        for zoom in (0.3, 0.06, 0.01, 0.0):
            reached = measured(tried)
            most = np.maximum(most, reached.max(axis=0))
            tried = np.clip(tried[reached.argmax(axis=0), each] + zoom * inner, -1, 1)
        return most

    def _slots(self, path: str) -> Array:
        """Where the joint of this path comes among each block's three."""
        return np.argmax(self.triples == joint_of(path), axis=1)
