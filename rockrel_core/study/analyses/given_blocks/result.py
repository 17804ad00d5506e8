"""The surveyed blocks in words, tables and JSON."""

import math
from collections import Counter

import numpy as np

from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.study import answer, findings, safe_rounding
from rockrel_core.study.analyses.given_blocks.judging import GivenBlock, GivenBlocks, judge
from rockrel_core.study.analyses.given_blocks.spec import GivenBlocksSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import Finding
from rockrel_core.study.assessment import FAILS
from rockrel_core.study.stability_finding import stability_finding
from rockrel_core.study.tested_findings import extrapolations
from rockrel_core.study.tunnel import verdicts

_COUNTED = {
    answer.FAILS: ("Blocks that fail", "on the FS or the allowed Pf"),
    answer.UNDECIDED: ("Undecided", "not shown to meet"),
    answer.MEETS: ("Blocks that meet", "at the worst of any ranges"),
}


def run(spec: GivenBlocksSpec, context: Context) -> Result[GivenBlocks]:
    share, blocks = 1 / len(spec.blocks), []
    for i, name in enumerate(spec.ids()):
        blocks.append(judge(spec, i, name, context.during(i * share, (i + 1) * share)))
        context.progress((i + 1) * share)
    ranked = sorted(blocks, key=lambda block: block.rank)
    uncertain = not all(isinstance(value, Fixed) for value in spec.inputs().values())

    values = [
        b.values(uncertain) | {"status": b.status, "required_force_kn": b.required_force_kn}
        for b in blocks
    ]
    notes = _contradictions(ranked) + spec.input_warnings() + verdicts.warnings(ranked)
    notes += [note for block in ranked for note in extrapolations(block.assessment)]
    notes += verdicts.footnotes(ranked, uncertain)
    verdict = answer.decide([_governing_finding(ranked)], _not_checked(spec))
    detail = GivenBlocks(spec, ranked, uncertain)
    return Result(verdict, _figures(ranked), {"blocks": values}, notes, [_table(ranked)], detail)


def _governing_finding(ranked: list[GivenBlock]) -> Finding:
    """The worst status governs. Among equals, the least FS at the worst of the ranges does."""

    def severity(block: GivenBlock) -> tuple[int, float]:
        order = list(_COUNTED).index(block.status)
        if block.status == answer.FAILS:
            return order, block.factor_of_safety
        return order, block.assessment.least_over_ranges

    worst = min(ranked, key=severity)
    remarks = ["falls"] * (worst.mode == "falls")
    remarks += [f"is the worst of {len(ranked)}"] * (len(ranked) > 1)
    aside = f", which {' and '.join(remarks)}," if remarks else ""
    return stability_finding(worst.assessment, f"block {worst.id}{aside}")


def _not_checked(spec: GivenBlocksSpec) -> list[str]:
    left_open = [
        "Blocks that are not in this list. Key blocks searches for all that the joints can cut.",
        "Any other way of moving than the one entered for each block, and rotation.",
        "Water pressure on the joints, unless it has been taken off the normal forces entered.",
    ]
    shaking = (
        value
        for block in spec.blocks
        for value in (block.horizontal_acceleration_g, block.vertical_acceleration_g)
    )
    if all(value == Fixed(0.0) for value in shaking):
        left_open.append("Blast and seismic loads: no acceleration is entered.")
    return left_open


def _figures(blocks: list[GivenBlock]) -> list[KeyFigure]:
    counts = Counter(block.status for block in blocks)
    figures = [
        KeyFigure(label, f"{counts[status]} of {len(blocks)}", note)
        for status, (label, note) in _COUNTED.items()
    ]
    most = max(blocks, key=lambda block: block.required_force_kn)
    note = f"for {most.id}, at central values" if most.required_force_kn else "at central values"
    needed = safe_rounding.up_text(most.required_force_kn, "kn")
    return [*figures, KeyFigure("Restraint needed", needed, note)]


def _contradictions(blocks: list[GivenBlock]) -> list[str]:
    notes = []
    for block in (block for block in blocks if block.wrongly_passed):
        note = f"Block {block.id} is reported reliable, with η {block.reported_eta:.2f}, but"
        if block.verdict == FAILS and block.eta is not None and block.assessment.design == 1:
            note += f" fails for every value (FS {verdicts.fs_words(block)}): η is "
            dropped = math.isclose(-block.eta, block.reported_eta or 0, rel_tol=0.02)
            note += findings.fs_text(block.eta) + (
                ", and its sign was dropped." if dropped else "."
            )
        else:
            note += f" its FS is {verdicts.fs_words(block)}."
        notes.append(note)
    return notes


def _table(blocks: list[GivenBlock]) -> Table:
    columns = [
        Column("Block", [block.id for block in blocks]),
        Column("Status", [answer.WORDS[block.status] for block in blocks]),
        Column("Mode", [block.mode for block in blocks]),
        Column("Weight", [block.weight_kn for block in blocks], "kn"),
        *verdicts.reliability_columns(blocks),
    ]
    if any(block.reported_eta is not None for block in blocks):
        columns.append(Column("Reported η", np.array([b.reported_eta for b in blocks], float)))
    needed = safe_rounding.up([b.required_force_kn for b in blocks], "kn")
    columns.append(Column("Restraint needed", needed, "kn"))
    return Table("Blocks, worst first", columns)
