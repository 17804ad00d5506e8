"""A simulation in plain words: the answer, and what to doubt."""

import math

import numpy as np

from rockrel_core import units
from rockrel_core.blocks.probability.outcomes import Chance
from rockrel_core.reliability.sampling import Tally
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.block_probability.chances import BlockChances
from rockrel_core.study.analysis import KeyFigure

ABOVE, WITHIN, UNDECIDED = "above", "within", "undecided"
NEVER_DRAWN = "A chance that depends on a block or mode that no draw produced is left blank."
_ZHAO_SETS = [(49.3, 93.3, 13.12), (84.4, 95.2, 23.35), (67.4, 19.1, 24.19)]
_NOTABLE_OVERSIZE = 0.05
_LOOSE_K = 5


def chance_of(tally: Tally) -> Chance:
    return Chance.of(tally.hits, tally.total, tally.estimate())


def chance_text(chance: Chance) -> str:
    """Sampling never shows that a chance is 0 or 1."""
    if not chance.trials:
        return ""
    if not chance.hits:
        return f"below {findings.chance(chance.high)}"
    if chance.hits == chance.trials:
        return f"above {findings.chance(chance.low)}"
    return findings.chance(chance.value)


def interval_text(chance: Chance) -> str:
    return f"{findings.chance(chance.low)} to {findings.chance(chance.high)}"


def with_interval(chance: Chance) -> str:
    if 0 < chance.hits < chance.trials:
        return f"{chance_text(chance)} ({interval_text(chance)})"
    if chance.hits:
        return f"{chance.hits:,} of {chance.trials:,} ({chance_text(chance)})"
    return chance_text(chance)


def verdict(found: BlockChances) -> str:
    """Within the allowed risk only if sampling error, and any ranges, leave it so."""
    risk = found.spec.allowed_risk
    if found.any_fails.estimate().low > risk:
        return ABOVE
    tallies = [found.any_fails, *found.fails_at_ends.values()]
    is_within = all(tally.estimate().high <= risk for tally in tallies)
    return WITHIN if is_within and not _only_prisms(found) else UNDECIDED


def _only_prisms(found: BlockChances) -> bool:
    """Whether nothing formed because the joints cut shapes that are not analysed."""
    return not any(b.formed.hits for b in found.blocks) and bool(found.spec.geometry_warnings())


def headline(found: BlockChances) -> str:
    spec, chance = found.spec, chance_of(found.any_fails)
    if _only_prisms(found):
        return (
            "These joints cut no tetrahedral block, but the prisms that they cut are not analysed."
        )
    size = f" of {units.text(spec.min_volume_m3, 'm3')} or more" if spec.min_volume_m3 else ""
    design = spec.design_factor_of_safety
    event = "fails" if design == 1 else f"falls short of FS {design:g}"
    allowed = f"the {units.text(spec.allowed_risk, '%')} allowed"
    ending = {ABOVE: f"more than {allowed}", WITHIN: f"within {allowed}"}.get(verdict(found))
    if ending is None and chance.high <= spec.allowed_risk:
        worst = max(map(chance_of, found.fails_at_ends.values()), key=lambda end: end.high)
        ending = f"not shown to be within {allowed}, as the ranges admit {chance_text(worst)}"
    ending = ending or f"more samples are needed to compare it with {allowed}"
    return f"The chance that a block{size} {event} is {chance_text(chance)}: {ending}."


def key_figures(found: BlockChances) -> list[KeyFigure]:
    chance = chance_of(found.any_fails)
    note = f"95% interval {interval_text(chance)}" if chance.hits else "none seen"
    figures = [KeyFigure("Any block fails", chance_text(chance), note)]
    worst = max(found.blocks, key=lambda block: block.pf.hits)
    if worst.pf.hits:
        figures += [
            KeyFigure("Likeliest to fail", worst.id, f"mostly in the {worst.position}"),
            KeyFigure("Its Pf, all draws", chance_text(worst.pf), "forms and fails"),
            KeyFigure(
                "Its Pf, if formed",
                chance_text(worst.pf_given_formed),
                f"it forms in {chance_text(worst.formed)}",
            ),
        ]
    return figures


def support_sentence(found: BlockChances) -> str:
    pressure, allowed = found.required_pressure_kpa, units.text(found.spec.allowed_risk, "%")
    if math.isnan(pressure):
        return f"Too few samples to show that any support pressure meets {allowed}. Raise them."
    if math.isinf(pressure):
        return f"No support pressure was found that brings the chance within {allowed}."
    if not pressure:
        return f"The chance that these blocks fail is within {allowed} with no support."
    text = safe_rounding.up_text(pressure, "kpa")
    return f"A support pressure of {text} brings the chance that any block fails within {allowed}."


def warnings(found: BlockChances) -> list[str]:
    spec, notes = found.spec, []
    if found.invalid:
        notes.append(
            f"The model has no answer for {found.invalid:,} blocks. They count as failing."
        )
    notes += [f"At the mean orientations: {note}" for note in spec.geometry_warnings()]
    if not any(block.formed.hits for block in found.blocks):
        size = " as large as the smallest counted" if spec.min_volume_m3 else ""
        notes.append(f"No block{size} formed in {found.sampling.samples:,} draws.")
    if fixed := [str(n) for n, joint in enumerate(spec.joints, 1) if joint.fisher_k is None]:
        notes.append(
            f"No Fisher K for joint {', '.join(fixed)}: the orientation is fixed, so blocks that "
            "its scatter would form are missed."
        )
    if any(joint.fisher_k and joint.fisher_k < _LOOSE_K for joint in spec.joints):
        notes.append(
            f"A Fisher K below {_LOOSE_K} is hardly a set, and a block's name then says little. "
            "Rely on the chance that any block fails."
        )
    if found.fails_at_ends:
        weak, strong = (chance_text(chance_of(tally)) for tally in found.fails_at_ends.values())
        notes.append(
            f"Ranges are drawn as normal laws. The chance that any block fails is {weak} at their "
            f"weak ends and {strong} at their strong ends."
        )
    notes += _size_warnings(found)
    if spec.find_support and not math.isfinite(found.required_pressure_kpa):
        notes.append(support_sentence(found))
    notes += spec.input_warnings()
    if [(j.dip_deg, j.dip_direction_deg, j.fisher_k) for j in spec.joints] == _ZHAO_SETS:
        notes.append(
            "These are Zhao et al.'s copper-mine sets. Their 3.85% is not reproduced: it is for "
            "one roof block sliding on one joint, and they give neither that block nor the roadway."
        )
    return [*notes, NEVER_DRAWN]


def _size_warnings(found: BlockChances) -> list[str]:
    spec, notes = found.spec, []
    if found.oversize > _NOTABLE_OVERSIZE * found.examined:
        notes.append(
            f"About {units.text(found.oversize / found.examined, '%', 2)} of the failing blocks "
            "need joints that run on for several tunnel spans. Give trace lengths to scale them."
        )
    if spec.support and spec.support.bolts:
        notes.append(
            "Only the largest blocks are checked. Smaller ones can fall between the bolts."
        )
    if np.any([joint.water_pressure_kpa.central for joint in spec.joints]):
        notes.append("Only the largest blocks are checked. Water pushes a smaller one out sooner.")
    return notes
