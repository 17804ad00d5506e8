"""The support that each block needs: for the design FS, for η ≥ 1 and for a target Pf."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, loads, modes, stability
from rockrel_core.blocks.block_models import Strengths
from rockrel_core.blocks.block_set import BlockSet
from rockrel_core.blocks.ground import inputs_of
from rockrel_core.blocks.ground_inputs import Values
from rockrel_core.blocks.load_cases import LoadCases
from rockrel_core.reliability.sampling import Progress, Sampling, draws

FEWEST_FAILURES = 10
MOST_DRAWS = 2**20
_CHECK_MARGIN = 1 + 2 * stability.SUPPORT_TOLERANCE


@dataclass(frozen=True)
class Needs:
    """Whole pressures (n,) in kPa, each with no other support; NaN where there is no answer."""

    for_design: Array
    for_eta: Array
    for_pf: Array


def needs(
    block_set: BlockSet, target_pf: float, may_fail: Array, sampling: Sampling, progress: Progress
) -> Needs:
    """`may_fail` (n,) is False for blocks already known to meet the target with no support."""
    design = block_set.spec.design_factor_of_safety

    def pressure(values: Values) -> Array:
        return stability.required_pressure(block_set.blocks, block_set.conditions(values), design)

    for_design = pressure(block_set.centre)
    for_eta = (
        block_set.greatest(pressure, held=block_set.uncertain_support)
        if block_set.uncertain
        else for_design
    )
    for_pf = for_design
    if block_set.uncertain:
        for_pf = _for_target_pf(block_set, target_pf, may_fail, sampling, progress)
    return Needs(for_design, for_eta, for_pf)


def unsafe_at_rest(block_set: BlockSet) -> Array:
    """(n,): whether, with no shaking, some values in the ranges leave a block short of its FS."""

    def weakness(values: Values) -> Array:
        still = replace(block_set.conditions(values), shaking=loads.Shaking())
        return -stability.balance(block_set.blocks, still, block_set.bolting.pull).factor_of_safety

    least = -block_set.greatest(weakness, held=block_set.uncertain_shaking)
    return ~(least >= block_set.spec.design_factor_of_safety)


def bolts_needed(
    block_set: BlockSet, needy: Array, capacity_kn: float, reach_m: float
) -> tuple[Array, Array]:
    """The bolts (n,) that alone give each `needy` block η ≥ 1, and their widest spacing."""
    area, vector = bolts.anchored_area(block_set.blocks, reach_m)
    one = capacity_kn * vector / np.where(area > 0, area, np.inf)[:, None]
    design = block_set.spec.design_factor_of_safety

    def count(values: Values) -> Array:
        return stability.required_support(
            block_set.blocks, block_set.conditions(values), one, design
        )

    needed = np.ceil(block_set.greatest(count, held=block_set.uncertain_support))
    needed = np.where(needy, np.where(np.isfinite(needed), needed, np.nan), 0.0)
    by_mean = np.sqrt(area / np.where(needed > 0, needed, np.nan))
    return needed, bolts.widest_spacing(block_set.blocks, needed, reach_m, by_mean)


def _for_target_pf(
    block_set: BlockSet, target: float, may_fail: Array, sampling: Sampling, progress: Progress
) -> Array:
    """Each draw needs some pressure; the answer is the one that all but `target` get by with."""
    sampling = sampling.at_most(MOST_DRAWS)
    if sampling.samples * target < FEWEST_FAILURES:
        return np.full(len(block_set), np.nan)
    if block_set.seeks_worst:
        sampling = sampling.at_most(max(4096, int(4 * FEWEST_FAILURES / target)))
    motion = None
    if not (block_set.uncertain_forces or block_set.seeks_worst):
        active = stability.active_force(block_set.blocks, block_set.conditions(block_set.centre))
        motion = modes.find_motion(block_set.blocks.normals, active[None])
    pressures = np.zeros(len(block_set))
    if motion is None:
        least, most = _bracket(block_set, sampling)
        same = most <= least * (1 + stability.SUPPORT_TOLERANCE)
        pressures[may_fail & same] = most[may_fail & same]
        may_fail = may_fail & ~same
    for index in np.flatnonzero(may_fail).tolist():
        if motion is not None:
            needed = _under_known_forces(block_set, index, motion, sampling)
        else:
            needed = _under_changing_forces(block_set, index, target, sampling)
        pressures[index] = _all_but(target, needed)
        progress((index + 1) / len(block_set))
    return pressures


def _bracket(block_set: BlockSet, sampling: Sampling) -> Array:
    """(2, n): pressures between which every draw's lies, if the inputs are monotone."""
    varying = [path for path in block_set.uncertain if path not in block_set.uncertain_support]
    if not set(varying) <= block_set.monotone.keys():
        return np.outer([0, np.inf], np.ones(len(block_set)))
    # Beyond the most extreme draw, but for a chance of one in a hundred.
    tail = 0.01 / sampling.samples
    values = dict(block_set.centre)
    for path in varying:
        ends = block_set.uncertain[path].marginal.from_uniform(np.array([1 - tail, tail]))
        values[path] = ends[:: block_set.monotone[path].sign, None]
    design = block_set.spec.design_factor_of_safety
    needed = stability.required_pressure(block_set.blocks, block_set.conditions(values), design)
    return np.broadcast_to(needed, (2, len(block_set)))


def _all_but(share: float, needed: Array) -> float:
    place = len(needed) - 1 - int(len(needed) * share)
    return float(np.partition(needed, place)[place])


def _under_known_forces(
    block_set: BlockSet, index: int, motion: modes.Motion, sampling: Sampling
) -> Array:
    block, design = block_set.blocks[index], block_set.spec.design_factor_of_safety
    cases = LoadCases(motion.of_block(index), block.face_areas_m2, None)
    read = Strengths(block_set, block_set.triples[index, cases.joints])
    chunks = draws(block_set.spec.problem(len, read.inputs), sampling) if read.inputs else [({}, 1)]
    push = -block.exposed_vector_m2
    return np.concatenate([cases.required_support(read(x), push, design) for x, _ in chunks])


def _under_changing_forces(
    block_set: BlockSet, index: int, target: float, sampling: Sampling
) -> Array:
    """A pressure a draw: exact in the tail that settles the answer, a lower bound elsewhere."""
    spec, design = block_set.spec, block_set.spec.design_factor_of_safety
    block, triple = block_set.blocks[index], block_set.triple(index)
    problem, push = spec.problem(len, inputs_of(block_set.inputs, triple)), -block.exposed_vector_m2

    def pressure(values: Values, which: Any, chase: bool) -> Array:
        conditions = spec.conditions({path: x[which] for path, x in values.items()}, triple)
        return stability.required_support(block, conditions, push, design, chase)

    parts = []
    for values, count in draws(problem, sampling):
        part = pressure(values, slice(None), chase=False)
        if block_set.seeks_worst:
            # Chasing the worst direction is slow, so start with the draws that look worst.
            top = np.argsort(part)[-int(4 * target * count) - 1 :]
            part[top] = pressure(values, top, chase=True)
        parts.append(part)
    if not block_set.seeks_worst:
        return np.concatenate(parts)

    # Support can bring another mode into play, so a draw that looked harmless may still fail.
    proposed = _CHECK_MARGIN * _all_but(target, np.concatenate(parts))
    if not 0 < proposed < np.inf:
        return np.concatenate(parts)
    for part, (values, _) in zip(parts, draws(problem, sampling), strict=True):
        supported = replace(spec.conditions(values, triple), pressure_kpa=proposed)
        missed = (stability.balance(block, supported).factor_of_safety < design) & (part < proposed)
        if missed.any():
            part[missed] = pressure(values, missed, chase=True)
    return np.concatenate(parts)
