"""Every block of every combination of joints in one flat array."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import stability
from rockrel_core.blocks.bolts import Bolting
from rockrel_core.blocks.geometry import Blocks
from rockrel_core.blocks.ground import Ground, Triple, joint_of
from rockrel_core.blocks.ground_inputs import GroundInputs, Values
from rockrel_core.reliability.intervals import cube_points

JOINT_STRENGTHS = ("cohesion_kpa", "friction_deg")  # in the order that `Conditions` takes them


@dataclass(frozen=True)
class BlockSet(GroundInputs):
    """n blocks. Values by dotted path broadcast against (n,): give m settings as (m, 1)."""

    blocks: Blocks
    triples: Array  # (n, 3)
    codes: Array  # (n,)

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

    def triple(self, index: int) -> Triple:
        return tuple(self.triples[index].tolist())

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def bolting(self) -> Bolting:
        return self.spec.bolting(self.blocks)

    def conditions(self, values: Mapping[str, Any]) -> stability.Conditions:
        return self.spec.conditions(values, self.triples)

    def balance(self, values: Mapping[str, Any]) -> stability.Balance:
        return stability.balance(self.blocks, self.conditions(values), self.bolting.pull)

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
