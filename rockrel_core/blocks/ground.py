"""What the block searches need to know of a tunnel and its rock. A study table provides it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, Protocol

from rockrel_core.arrays import Array
from rockrel_core.blocks.bolts import Bolting
from rockrel_core.blocks.geometry import CODES, Blocks
from rockrel_core.blocks.loads import Shaking
from rockrel_core.blocks.stability import Conditions
from rockrel_core.reliability.inputs import Input
from rockrel_core.reliability.problem import Problem, Values

Triple = tuple[int, int, int]  # positions in the list of joints, from 0


class Ground(Protocol):
    """Inputs go by dotted path, and those of one joint start with "joints.N."."""

    @property
    def design_factor_of_safety(self) -> float: ...

    @property
    def min_volume_m3(self) -> float: ...

    def inputs(self) -> dict[str, Input]: ...

    def inputs_in_role(
        self, *roles: Literal["strength", "support", "load", "geometry"]
    ) -> dict[str, Input]: ...

    def problem(
        self, margin: Callable[[Values], Any], inputs: Mapping[str, Input] | None = None
    ) -> Problem: ...

    def normals(self) -> Array: ...

    def triples(self) -> list[Triple]: ...

    def blocks(
        self, triple: Triple | Array, normals: Array | None = None, frame: Array | None = None
    ) -> Blocks: ...

    def bolting(self, blocks: Blocks) -> Bolting: ...

    def conditions(self, values: Mapping[str, Any], triple: Triple | Array) -> Conditions: ...

    def shaking(self, values: Mapping[str, Any]) -> Shaking: ...


def joint_of(path: str) -> int | None:
    """The joint that an input belongs to, or None if every block shares it."""
    table, _, rest = path.partition(".")
    return int(rest.partition(".")[0]) if table == "joints" else None


def inputs_of(inputs: Mapping[str, Input], triple: Triple) -> dict[str, Input]:
    """The inputs that a block of these joints reads."""
    return {path: value for path, value in inputs.items() if joint_of(path) in (None, *triple)}


def block_id(triple: Triple, code: int | None = None) -> str:
    """Such as "1-2-3:ULU", or "1-2-3" for the combination alone."""
    joints = "-".join(str(joint + 1) for joint in triple)
    return joints if code is None else f"{joints}:{CODES[code]}"
