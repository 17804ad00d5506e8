"""A simulation in plain words: the answer, and what to doubt."""

import math

from rockrel_core import units
from rockrel_core.blocks.probability.outcomes import BlockOutcomes, Chance
from rockrel_core.reliability.sampling import Tally
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.block_probability.chances import BlockChances
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.answer import FAILS, MEETS, Answer, Finding, decide, judge_limit
from rockrel_core.study.tunnel import naming
from rockrel_core.study.tunnel.central import findings_of, led_by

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


def block_name(block: BlockOutcomes) -> str:
    """Such as "roof wedge, joints 1, 2 and 4", by where it mostly lies."""
    return naming.name(block.position or "unformed", "tetrahedron", block.triple)


def block_label(block: BlockOutcomes) -> str:
    """The name, with the sides of its joints."""
    return f"{block_name(block)} ({block.id.partition(':')[2]})"


def answer(found: BlockChances) -> Answer:
    """The draws and the full search at the mean orientations must both meet."""
    at_mean = [led_by("At the mean orientations,", each) for each in findings_of(found.at_mean)]
    scattered = (
        "Prisms, slabs, face wedges and smaller wedges at other than the mean orientations: the "
        "draws cover the largest wedges only."
    )
    return decide([_drawn_finding(found), *at_mean], [scattered, *found.at_mean.not_checked])


def verdict(found: BlockChances) -> str:
    """Within the allowed risk only if every check meets."""
    if found.any_fails.estimate().low > found.spec.allowed_risk:
        return ABOVE
    return WITHIN if answer(found).status == MEETS else UNDECIDED


def _drawn_finding(found: BlockChances) -> Finding:
    spec, (low, high) = found.spec, found.pf_limits
    status = judge_limit(exceeded=low > spec.allowed_risk, proven_within=high <= spec.allowed_risk)
    size = f" of {units.text(spec.min_volume_m3, 'm3')} or more" if spec.min_volume_m3 else ""
    design = spec.design_factor_of_safety
    event = "fails" if design == 1 else f"falls short of FS {design:g}"
    worst = chance_of(found.fails_at_ends.get("weak", found.any_fails))
    chance = chance_text(worst)
    if found.fails_at_ends:
        strong = chance_text(chance_of(found.fails_at_ends["strong"]))
        chance += " at the weak ends of the ranges"
        chance += f" and {strong} at their strong ends" * (status != MEETS)
    allowed = f"the {units.text(spec.allowed_risk, '%')} allowed"
    if status == MEETS:
        ending = f"within {allowed}"
    elif status == FAILS:
        ending = f"more than {allowed}"
    elif worst.low > spec.allowed_risk:
        ending = f"it is not shown to be within {allowed}, so narrow the ranges or add support"
    else:
        ending = f"more samples are needed to compare it with {allowed}"
    return Finding(status, f"The chance that a block{size} {event} is {chance}: {ending}.")


def key_figures(found: BlockChances) -> list[KeyFigure]:
    chance = chance_of(found.fails_at_ends.get("weak", found.any_fails))
    note = f"95% interval {interval_text(chance)}" if chance.hits else "none seen"
    note = "at the weak ends of the ranges" if found.fails_at_ends else note
    figures = [KeyFigure("Any drawn wedge fails", chance_text(chance), note)]
    worst = max(found.blocks, key=lambda block: block.pf.hits)
    if worst.pf.hits:
        basis = findings.GAO if found.fails_at_ends else f"it forms in {chance_text(worst.formed)}"
        figures += [
            KeyFigure("Likeliest to fail", f"{worst.position} wedge".capitalize(), worst.id),
            KeyFigure("Its Pf, all draws", chance_text(worst.pf), basis),
        ]
    if not found.at_mean.design_pressure_kpa:
        return figures
    pressure = safe_rounding.up_text(found.at_mean.design_pressure_kpa, "kpa")
    covers = "sized blocks only" if found.at_mean.design.unsized else "every kind of block"
    return [*figures, KeyFigure("Pressure at mean orientations", pressure, covers)]


def support_sentence(found: BlockChances) -> str:
    pressure, allowed = found.design_pressure_kpa, units.text(found.spec.allowed_risk, "%")
    if math.isnan(pressure):
        return f"Too few samples to show that any support pressure meets {allowed}. Raise them."
    if math.isinf(pressure):
        return f"No support pressure was found that brings the chance within {allowed}."
    ends = ", with the ranges at their weak ends" * bool(found.fails_at_ends)
    if pressure:
        sentence = (
            f"A support pressure of {safe_rounding.up_text(pressure, 'kpa')} on the perimeter "
            f"brings the chance that a block fails there within {allowed}{ends}."
        )
    else:
        sentence = f"With no support, the chance that a block fails is within {allowed}{ends}."
    if pressure > found.required_pressure_kpa:
        sentence += " It is set by the search of every kind of block at the mean orientations."
    if found.at_mean.design.unsized:
        sentence += " That does not cover prisms and slabs: enter the joint spacings to size them."
    if face := found.at_mean.face_pressure_kpa:
        sentence += (
            f" The face needs {safe_rounding.up_text(face, 'kpa')} at the mean orientations."
        )
    return sentence


def warnings(found: BlockChances) -> list[str]:
    spec, notes = found.spec, []
    if found.invalid:
        notes.append(
            f"The model has no answer for {found.invalid:,} blocks. They count as failing."
        )
    notes += found.at_mean.notes
    if not any(block.formed.hits for block in found.blocks):
        size = " as large as the smallest counted" if spec.min_volume_m3 else ""
        notes.append(f"No wedge{size} formed in {found.sampling.samples:,} draws.")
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
        notes.append(
            "The charts and tables of blocks read each range as a normal distribution. That is "
            f"{findings.GAO}, and it decides nothing. On that reading, the chance that any wedge "
            f"fails is {chance_text(chance_of(found.any_fails))}."
        )
    notes += _size_warnings(found)
    if spec.find_support and not math.isfinite(found.design_pressure_kpa):
        notes.append(support_sentence(found))
    notes += spec.input_warnings()
    if [(j.dip_deg, j.dip_direction_deg, j.fisher_k) for j in spec.joints] == _ZHAO_SETS:
        notes.append(
            "These are Zhao et al.'s copper-mine sets. Their 3.85% is not reproduced: it is for "
            "one roof block sliding on one joint, and they give neither that block nor the roadway."
        )
    return notes


def _size_warnings(found: BlockChances) -> list[str]:
    notes = []
    if found.oversize > _NOTABLE_OVERSIZE * found.examined:
        notes.append(
            f"About {units.text(found.oversize / found.examined, '%', 2)} of the failing blocks "
            "need joints that run on for several tunnel spans. Give trace lengths to scale them."
        )
    return notes
