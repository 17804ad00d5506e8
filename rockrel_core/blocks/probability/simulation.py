"""Drawing joints, strengths and loads, and following each draw through the block mechanics."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blocks.geometry import CODES, POSITIONS, Existing
from rockrel_core.blocks.ground import Ground, Triple, inputs_of
from rockrel_core.blocks.ground_inputs import GroundInputs
from rockrel_core.blocks.modes import dot
from rockrel_core.blocks.probability.judging import fates
from rockrel_core.blocks.probability.outcomes import BlockOutcomes, Formed, Ledger
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.inputs import Fixed, Interval
from rockrel_core.reliability.sampling import Progress, Sampling, Tally, uniform_chunks
from rockrel_core.rockmass.fisher import fisher_poles

VOLUMES_M3 = np.append(0, np.geomspace(1e-3, 1e6, 181))
PRESSURES_KPA = np.append(0, np.geomspace(1e-2, 1e7, 2084))  # 1% apart
# A multiple of the replicates that divides both a chunk and the kept draws.
_BATCH = 4096
_EXAMINED_DRAWS = 512
_ENDS = ("weak", "strong")


class ScatteredGround(Ground, Protocol):
    """Ground whose joints scatter, and the questions asked of it."""

    @property
    def allowed_risk(self) -> float: ...

    @property
    def volumes_m3(self) -> Sequence[float]: ...

    @property
    def find_support(self) -> bool: ...

    def fisher_constants(self) -> dict[int, float]: ...

    def drawn_blocks(self, triple: Triple, normals: Array) -> Existing: ...


class Simulation:
    """Every count of a run. Memory does not grow with the number of draws."""

    def __init__(self, spec: ScatteredGround, sampling: Sampling, progress: Progress) -> None:
        self.spec, self.sampling = spec, sampling
        self.any_fails = Tally(self.sampling)
        self.forms_in = {place: Tally(self.sampling) for place in POSITIONS}
        self.fails_in = {place: Tally(self.sampling) for place in POSITIONS}
        # Of the largest failing block of a draw, and of the pressure that holds all its blocks.
        self.failing_volume = ExceedanceCurve(self.sampling.method, [*VOLUMES_M3, *spec.volumes_m3])
        self.pressure_needed = ExceedanceCurve(self.sampling.method, list(PRESSURES_KPA))
        self._ground = GroundInputs(spec)
        has_ranges = any(isinstance(value, Interval) for value in self._ground.uncertain.values())
        self.fails_at_ends = {end: Tally(self.sampling) for end in _ENDS if has_ranges}
        self.invalid = 0
        # Failing blocks of the first draws, and how many of them are too large to be likely.
        self.examined = self.oversize = 0

        ledgers = {triple: Ledger(self.sampling) for triple in spec.triples()}
        for poles, values in draw_batches(spec, sampling):
            first, batch = self.any_fails.total, _Batch(len(poles))
            for done, (triple, ledger) in enumerate(ledgers.items(), 1):
                ledger.add(self._judge(triple, poles, values, batch), first)
                progress((first + len(poles) * done / len(ledgers)) / self.sampling.samples)
            self._tally(batch)
        self.blocks: list[BlockOutcomes] = [
            ledger.block(triple, code)
            for triple, ledger in ledgers.items()
            for code in range(len(CODES))
        ]

    @cached_property
    def ranked(self) -> list[BlockOutcomes]:
        """The blocks that formed at all, likeliest to fail first."""
        formed = [block for block in self.blocks if block.formed.hits]
        return sorted(formed, key=lambda block: (-block.pf.hits, -block.formed.hits))

    @property
    def pf_limits(self) -> tuple[float, float]:
        """The lower limit on any failure at the best of the ranges, and the upper at the worst."""
        best, worst = (self.fails_at_ends.get(end, self.any_fails) for end in ("strong", "weak"))
        return best.estimate().low, worst.estimate().high

    @cached_property
    def required_pressure_kpa(self) -> float:
        """The least pressure whose upper 95% limit on any failure meets the allowed risk.

        Ranges are at their weak ends. It is ∞ if no pressure does, and NaN if draws are too few.
        """
        chance = self.pressure_needed.exceedance(PRESSURES_KPA)
        enough = PRESSURES_KPA[chance.high <= self.spec.allowed_risk]
        if len(enough):
            return float(enough[0])
        return np.inf if chance.low[-1] > self.spec.allowed_risk else np.nan

    def _judge(
        self, triple: Triple, poles: Array, values: Mapping[str, Array], batch: "_Batch"
    ) -> Formed:
        spec = self.spec
        draw, code, blocks = spec.drawn_blocks(triple, poles[:, list(triple)])
        drawn = {
            path: value.value if isinstance(value, Fixed) else values[path].take(draw)
            for path, value in inputs_of(self._ground.inputs, triple).items()
        }
        judged = fates(self._ground, triple, blocks, drawn, spec.find_support)
        failing = judged.fails
        position = blocks.position

        batch.forms[position, draw] = True
        batch.fails[position[failing], draw[failing]] = True
        np.maximum.at(batch.failing_volume, draw[failing], blocks.volume_m3[failing])
        np.maximum.at(batch.pressure_needed, draw, judged.pressure_kpa)
        batch.fails_at_ends["weak"][draw[judged.fails_at_weak_ends]] = True
        batch.fails_at_ends["strong"][draw[judged.fails_at_strong_ends]] = True
        self.invalid += int(np.isnan(judged.factor_of_safety).sum())
        if not self.any_fails.total:
            examined = np.flatnonzero(failing & (draw < _EXAMINED_DRAWS))
            self.examined += len(examined)
            self.oversize += int(blocks[examined].oversize.sum())

        area = dot(blocks.face_areas_m2, judged.motion.contact)
        return Formed(draw, code, judged.motion.mode, failing, position, blocks.volume_m3, area)

    def _tally(self, batch: "_Batch") -> None:
        self.any_fails.add(batch.fails.max(axis=0))
        for index, place in enumerate(POSITIONS):
            self.forms_in[place].add(batch.forms[index])
            self.fails_in[place].add(batch.fails[index])
        for end, tally in self.fails_at_ends.items():
            tally.add(batch.fails_at_ends[end])
        self.failing_volume.add(batch.failing_volume)
        if self.spec.find_support:
            self.pressure_needed.add(batch.pressure_needed)


class _Batch:
    """What each draw of a batch comes to, over all combinations of joints."""

    def __init__(self, count: int) -> None:
        self.forms, self.fails = np.zeros((2, len(POSITIONS), count), dtype=bool)
        self.failing_volume, self.pressure_needed = np.zeros((2, count))
        self.fails_at_ends = {end: np.zeros(count, dtype=bool) for end in _ENDS}


def draw_batches(
    spec: ScatteredGround, sampling: Sampling
) -> Iterator[tuple[Array, dict[str, Array]]]:
    """Poles (n, joints, 3), and the values (n) of each uncertain input, by dotted path."""
    problem, means = spec.problem(lambda values: 0.0), spec.normals()
    scattered = spec.fisher_constants()
    # Orientations matter most, so they take the first and best-spread dimensions.
    angles = 2 * len(scattered)
    for chunk in uniform_chunks(angles + len(problem.uncertain), sampling):
        for start in range(0, len(chunk), _BATCH):
            points = chunk[start : start + _BATCH]
            pairs = special.ndtri(points[:, :angles]).T.reshape(-1, 2, len(points))
            poles = np.tile(means, (len(points), 1, 1))
            for (index, k), pair in zip(scattered.items(), pairs, strict=True):
                poles[:, index] = fisher_poles(means[index], k, *pair)
            yield poles, problem.from_uniform(points[:, angles:])
