"""Drawing joints, strengths and loads, and following each draw through the block mechanics."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blocks import stability
from rockrel_core.blocks.geometry import CODES, POSITIONS
from rockrel_core.blocks.ground import Ground, Triple, block_id, inputs_of
from rockrel_core.blocks.modes import dot
from rockrel_core.blocks.probability.outcomes import BlockOutcomes, Formed, Ledger
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.inputs import Fixed, Interval
from rockrel_core.reliability.problem import fails
from rockrel_core.reliability.sampling import Progress, Sampling, Tally, uniform_chunks
from rockrel_core.rockmass.fisher import fisher_poles

VOLUMES_M3 = np.append(0, np.geomspace(1e-3, 1e6, 181))
PRESSURES_KPA = np.append(0, np.geomspace(1e-2, 1e7, 2084))  # 1% apart
# A multiple of the replicates that divides both a chunk and the kept draws.
_BATCH = 4096


class ScatteredGround(Ground, Protocol):
    """Ground whose joints scatter, and the questions asked of it."""

    @property
    def allowed_risk(self) -> float: ...

    @property
    def volumes_m3(self) -> Sequence[float]: ...

    @property
    def find_support(self) -> bool: ...

    def fisher_constants(self) -> dict[int, float]: ...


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
        self._ends = _ends_of_ranges(spec)
        self.fails_at_ends = {end: Tally(self.sampling) for end in self._ends}
        self.invalid = 0
        # Failing blocks of the first batch, and how many of them are too large to be likely.
        self.examined = self.oversize = 0

        ledgers = {triple: Ledger(self.sampling) for triple in spec.triples()}
        for poles, values in draw_batches(spec, sampling):
            first, batch = self.any_fails.total, _Batch(len(poles), self._ends)
            for done, (triple, ledger) in enumerate(ledgers.items(), 1):
                ledger.add(self._judge(triple, poles, values, batch), first)
                progress((first + len(poles) * done / len(ledgers)) / self.sampling.samples)
            self._tally(batch)
        self.blocks: list[BlockOutcomes] = [
            ledger.block(block_id(triple, code), code)
            for triple, ledger in ledgers.items()
            for code in range(len(CODES))
        ]

    @cached_property
    def ranked(self) -> list[BlockOutcomes]:
        """The blocks that formed at all, likeliest to fail first."""
        formed = [block for block in self.blocks if block.formed.hits]
        return sorted(formed, key=lambda block: (-block.pf.hits, -block.formed.hits))

    @cached_property
    def required_pressure_kpa(self) -> float:
        """The least pressure whose upper 95% limit on any failure meets the allowed risk.

        It is ∞ if no pressure does, and NaN if there are too few draws to tell.
        """
        chance = self.pressure_needed.exceedance(PRESSURES_KPA)
        enough = PRESSURES_KPA[chance.high <= self.spec.allowed_risk]
        if len(enough):
            return float(enough[0])
        return np.inf if chance.low[-1] > self.spec.allowed_risk else np.nan

    def _judge(
        self, triple: Triple, poles: Array, values: Mapping[str, Array], batch: "_Batch"
    ) -> Formed:
        spec, design = self.spec, self.spec.design_factor_of_safety
        cut = spec.blocks(triple, poles[:, list(triple)])
        draw, code = np.nonzero(cut.exists & (cut.volume_m3 >= spec.min_volume_m3))
        blocks, read = cut[draw, code], inputs_of(spec.inputs(), triple)
        drawn = {
            path: value.value if isinstance(value, Fixed) else values[path][draw]
            for path, value in read.items()
        }
        conditions = spec.conditions(drawn, triple)
        pull = spec.bolting(blocks).pull
        balance = stability.balance(blocks, conditions, pull)
        failing, position = fails(balance.factor_of_safety - design), blocks.position

        batch.forms[position, draw] = True
        batch.fails[position[failing], draw[failing]] = True
        np.maximum.at(batch.failing_volume, draw[failing], blocks.volume_m3[failing])
        self.invalid += int(np.isnan(balance.factor_of_safety).sum())
        for end, moved in self._ends.items():
            at_end = stability.balance(blocks, spec.conditions(drawn | moved, triple), pull)
            batch.fails_at_ends[end][draw[fails(at_end.factor_of_safety - design)]] = True
        if spec.find_support:
            needed = stability.required_pressure(blocks, conditions, design)
            np.maximum.at(batch.pressure_needed, draw, needed)
        if not self.any_fails.total:
            self.examined += int(failing.sum())
            self.oversize += int(blocks[failing].oversize.sum())

        area = dot(blocks.face_areas_m2, balance.motion.contact)
        return Formed(draw, code, balance.motion.mode, failing, position, blocks.volume_m3, area)

    def _tally(self, batch: "_Batch") -> None:
        self.any_fails.add(batch.fails.max(axis=0))
        for index, place in enumerate(POSITIONS):
            self.forms_in[place].add(batch.forms[index])
            self.fails_in[place].add(batch.fails[index])
        for end, hits in batch.fails_at_ends.items():
            self.fails_at_ends[end].add(hits)
        self.failing_volume.add(batch.failing_volume)
        if self.spec.find_support:
            self.pressure_needed.add(batch.pressure_needed)


class _Batch:
    """What each draw of a batch comes to, over all combinations of joints."""

    def __init__(self, count: int, ends: Mapping[str, object]) -> None:
        self.forms, self.fails = np.zeros((2, len(POSITIONS), count), dtype=bool)
        self.failing_volume, self.pressure_needed = np.zeros((2, count))
        self.fails_at_ends = {end: np.zeros(count, dtype=bool) for end in ends}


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


def _ends_of_ranges(spec: ScatteredGround) -> dict[str, dict[str, float]]:
    """Each range at its weak end (strength and support low, loads high), then at its strong."""
    resisting = spec.inputs_in_role("strength", "support")
    weak_first = {
        path: value.bounds if path in resisting else value.bounds[::-1]
        for path, value in spec.inputs().items()
        if isinstance(value, Interval)
    }
    return {
        end: {path: ends[side] for path, ends in weak_first.items()}
        for side, end in enumerate(("weak", "strong"))
        if weak_first
    }
