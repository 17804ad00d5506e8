"""Each block's factor of safety as a cheap function of the inputs that it reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import modes, stability
from rockrel_core.blocks.block_set import JOINT_STRENGTHS, BlockSet
from rockrel_core.blocks.ground import inputs_of
from rockrel_core.blocks.load_cases import LoadCases
from rockrel_core.reliability.inputs import Input
from rockrel_core.reliability.intervals import cube_points
from rockrel_core.reliability.problem import Values
from rockrel_core.reliability.sampling import Sampling, draws

# Strengths at which the worst direction is found exactly: along the diagonal, where the range of
# FS and η are settled, scattered about it, and at likely draws. Each draw takes the worst of these.
_DIAGONAL = np.array([0, -1, 1, -0.5, 0.5, -1.5, -2, -2.5, -3, 2, 3])
_SETTINGS = np.vstack([np.outer(_DIAGONAL, np.ones(6)), 1.3 * cube_points(6, 24)[-24:]])
_LIKELY_DRAWS = 128
_SCREEN_WIDTH = 2.0  # six standard deviations


@dataclass(frozen=True)
class Model:
    """`inputs` is empty where no uncertain input can change the factor of safety."""

    inputs: Mapping[str, Input]
    factor_of_safety: Callable[[Values], Array]


def whole_model(block_set: BlockSet, index: int) -> Model:
    """The full mechanics, with every input, fixed or not."""
    block, triple = block_set.blocks[index], block_set.triple(index)
    pull = block_set.bolting.pull[index]

    def factor_of_safety(values: Values) -> Array:
        conditions = block_set.spec.conditions(block_set.centre | dict(values), triple)
        # Cohesion below zero would draw the interval search to −∞, where a block barely moves.
        return np.maximum(stability.balance(block, conditions, pull).factor_of_safety, 0)

    return Model(inputs_of(block_set.inputs, triple), factor_of_safety)


class Strengths:
    """Reads the strengths of some of one block's joints, as `LoadCases` takes them."""

    def __init__(self, block_set: BlockSet, joints: Array) -> None:
        self._paths = [f"joints.{joint}.{key}" for key in JOINT_STRENGTHS for joint in joints]
        self._centre = block_set.centre
        self.inputs = {path: v for path, v in block_set.uncertain.items() if path in self._paths}

    def __call__(self, values: Values) -> Array:
        table = np.empty((len(self._paths), len(next(iter(values.values()), [0]))))
        for row, path in enumerate(self._paths):
            table[row] = values[path] if path in values else self._centre[path]
        return table.reshape(2, -1, table.shape[1])


def models(block_set: BlockSet, central: stability.Balance) -> list[Model]:
    fs = central.factor_of_safety
    if block_set.uncertain_forces:
        unchanging = _settled(block_set, fs)
        return [
            _constant(fs[i]) if unchanging[i] else _varying(block_set, i)
            for i in range(len(block_set))
        ]
    resultants = central.active_kn[None]
    settled: Any = ~central.motion.contact.any(axis=-1)
    if block_set.seeks_worst and block_set.uncertain:
        tabulated = block_set.balance(block_set.strengths_at(_SETTINGS.reshape(-1, 3, 2)))
        likely = block_set.balance(_likely_strengths(block_set))
        resultants = np.concatenate([resultants, tabulated.active_kn, likely.active_kn])
        settled = np.isclose(tabulated.factor_of_safety, fs, rtol=1e-9).all(axis=0)
    motion, support = modes.find_motion(block_set.blocks.normals, resultants), central.support_kn

    def steady(i: int) -> Model:
        areas = block_set.blocks.face_areas_m2[i]
        tested = block_set.spec.conditions(block_set.centre, block_set.triple(i)).shear_tested
        held = None if support is None else support[i]
        cases = LoadCases(motion.of_block(i), areas, held, tested)
        read = Strengths(block_set, block_set.triples[i, cases.joints])
        return Model(read.inputs, lambda values: cases.factor_of_safety(read(values)))

    return [_constant(fs[i]) if settled[i] else steady(i) for i in range(len(block_set))]


def _likely_strengths(block_set: BlockSet) -> dict[str, Any]:
    """A skewed strength crowds into a corner of its range, where `_SETTINGS` are sparse."""
    problem = block_set.spec.problem(len, block_set.uncertain)
    values, _ = next(draws(problem, Sampling(samples=_LIKELY_DRAWS)))
    return block_set.centre | {path: drawn[:, None] for path, drawn in values.items()}


def _constant(factor_of_safety: float) -> Model:
    return Model({}, lambda values: np.array(factor_of_safety))


def _varying(block_set: BlockSet, index: int) -> Model:
    whole = whole_model(block_set, index)
    inputs = {path: value for path, value in whole.inputs.items() if path in block_set.uncertain}
    return Model(inputs, whole.factor_of_safety)


def _settled(block_set: BlockSet, central: Array) -> Array:
    """The blocks that fall, or cannot move, for all forces far beyond their ranges."""
    paths = block_set.uncertain_forces
    deltas = _SCREEN_WIDTH * cube_points(len(paths), 16)
    values: dict[str, Any] = block_set.strengths_at(np.ones((1, 3, 2)))
    values |= {path: block_set.at(path, deltas[:, i, None]) for i, path in enumerate(paths)}
    same = (block_set.balance(values).factor_of_safety == central).all(axis=0)
    return same & ((central == 0) | (central == np.inf))
