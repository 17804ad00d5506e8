"""From the study table to every block, judged and ranked."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rockrel_core.blocks import blast_limits, geometry, modes, stability, support_needs
from rockrel_core.blocks.block_models import models, whole_model
from rockrel_core.blocks.block_set import BlockSet
from rockrel_core.blocks.ground_inputs import Values
from rockrel_core.rockmass.orientation import trend_and_plunge
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment, assess
from rockrel_core.study.tunnel import block_id
from rockrel_core.study.tunnel.verdicts import Judged


@dataclass(frozen=True)
class KeyBlock(Judged):
    """`facts` are its JSON keys beyond the verdict; `index` is its place in the `BlockSet`."""

    index: int
    facts: dict[str, Any]
    unsafe_at_rest: bool


@dataclass(frozen=True)
class KeyBlocks:
    """The largest block of each pyramid, worst first."""

    spec: KeyBlocksSpec
    found: BlockSet
    ranked: list[KeyBlock]

    @property
    def uncertain(self) -> bool:
        return bool(self.found.uncertain)

    def governing(self, key: str) -> KeyBlock | None:
        """The block that needs most of one kind of support, if any needs some."""
        needy = [block for block in self.ranked if block.facts[key] > 0]
        return max(needy, key=lambda block: block.facts[key], default=None)

    def by_limiting_ppv(self) -> list[KeyBlock]:
        """The first to be lost as a blast grows comes first; those unsafe with none come last."""
        return sorted(self.ranked, key=lambda block: block.facts["limiting_ppv_mm_s"] or np.inf)

    def with_every_input(self, block: KeyBlock) -> Assessment:
        """The assessment on the full mechanics, for varying an input that is fixed."""
        model, design = whole_model(self.found, block.index), self.spec.failure_below
        problem = self.spec.problem(lambda v: model.factor_of_safety(v) - design, model.inputs)
        return replace(block.assessment, problem=problem)


def solve(spec: KeyBlocksSpec, context: Context) -> KeyBlocks:
    every = BlockSet.of(spec)
    found = every.only(every.blocks.volume_m3 >= spec.min_volume_m3)
    if not len(found):
        return KeyBlocks(spec, found, [])

    central = found.balance(found.centre)
    share = 0.8 / len(found)
    assessments = []
    for i, model in enumerate(models(found, central)):
        stage = context.during(i * share, (i + 1) * share)
        assessments.append(
            assess(spec, model.factor_of_safety, stage, model.inputs, found.monotone)
        )
        stage.progress(1)

    bare = central.support_kn is None and not found.uncertain_support
    may_fail = np.array([_may_fail(each, spec.target_pf, bare) for each in assessments])
    progress = context.during(0.8, 0.95).progress
    needs = support_needs.needs(found, spec.target_pf, may_fail, context.sampling, progress)
    facts = _facts(spec, found, central, needs)
    weights = found.centre["unit_weight_kn_m3"] * found.blocks.volume_m3
    at_rest = support_needs.unsafe_at_rest(found)
    blocks = [
        KeyBlock(
            block_id(found.triples[i], found.codes[i]),
            modes.mode_name(central.motion, i),
            float(weights[i]),
            assessments[i],
            i,
            facts[i],
            bool(at_rest[i]),
        )
        for i in range(len(found))
    ]
    ranked = sorted(blocks, key=lambda block: block.rank)
    return KeyBlocks(spec, found, ranked)


def _may_fail(found: Assessment, target_pf: float, unsupported: bool) -> bool:
    if found.sampling:
        return not unsupported or found.sampling.failures > target_pf * found.sampling.samples
    return found.factor_of_safety < (found.design if unsupported else np.inf)


def _facts(
    spec: KeyBlocksSpec, found: BlockSet, central: stability.Balance, needs: support_needs.Needs
) -> list[Values]:
    blocks, motion = found.blocks, central.motion
    trend, plunge = np.where(
        motion.mode == modes.STABLE, np.nan, trend_and_plunge(motion.direction)
    )
    columns: dict[str, Any] = {
        "position": np.array(geometry.POSITIONS)[blocks.position],
        "volume_m3": blocks.volume_m3,
        "face_areas_m2": blocks.face_areas_m2,
        "exposed_area_m2": blocks.exposed_area_m2,
        "apex_height_m": blocks.apex_height_m,
        "trace_lengths_m": blocks.trace_lengths_m,
        "scaled": blocks.scale < 1,
        "oversize": blocks.oversize,
        "sliding_trend_deg": trend,
        "sliding_plunge_deg": plunge,
        "driving_force_kn": motion.driving_kn,
        "required_pressure_kpa": needs.for_design,
        "pressure_for_eta_kpa": needs.for_eta,
        "pressure_for_pf_kpa": needs.for_pf,
    }
    if spec.support and (pattern := spec.support.bolts):
        columns["bolts"] = found.bolting.count.astype(int)
        reach_m = pattern.length_m - pattern.anchorage_m
        columns["bolts_needed"], columns["widest_spacing_m"] = support_needs.bolts_needed(
            found, needs.for_eta > 0, pattern.capacity_kn.bounds[0], reach_m
        )
    if spec.blast:
        columns["limiting_ppv_mm_s"] = blast_limits.limiting_ppv(found)
    lists = {key: column.tolist() for key, column in columns.items()}
    on_contact = {
        "sliding_on": found.triples + 1,
        "sliding_area_m2": blocks.face_areas_m2,
        "normal_force_kn": motion.normal_kn,
    }
    return [
        {key: column[i] for key, column in lists.items()}
        | {key: column[i, motion.contact[i]].tolist() for key, column in on_contact.items()}
        for i in range(len(found))
    ]
