"""The surveyed blocks in words, tables and JSON."""

import math

import numpy as np

from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.given_blocks.judging import GivenBlock, GivenBlocks, judge
from rockrel_core.study.analyses.given_blocks.spec import GivenBlocksSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement
from rockrel_core.study.assessment import FAILS, SAFE, UNDECIDED
from rockrel_core.study.tunnel import verdicts


def run(spec: GivenBlocksSpec, context: Context) -> Result[GivenBlocks]:
    share, blocks = 1 / len(spec.blocks), []
    for i, name in enumerate(spec.ids()):
        blocks.append(judge(spec, i, name, context.during(i * share, (i + 1) * share)))
        context.progress((i + 1) * share)
    ranked = sorted(blocks, key=lambda block: block.rank)
    uncertain = not all(isinstance(value, Fixed) for value in spec.inputs().values())

    worst = ranked[0]
    fate = {"falls": "which falls", "stable": "which cannot move"}
    headline = (
        f"{verdicts.tally(ranked, spec.design_factor_of_safety, uncertain)}; the worst is "
        f"{worst.id}, {fate.get(worst.mode, f'with FS {verdicts.fs_words(worst)}')}."
    )
    values = [b.values(uncertain) | {"required_force_kn": b.required_force_kn} for b in blocks]
    notes = _contradictions(ranked) + spec.input_warnings() + verdicts.warnings(ranked)
    notes += verdicts.footnotes(ranked, uncertain)
    detail = GivenBlocks(spec, ranked, uncertain)
    return Result(
        statement(headline), _figures(ranked), {"blocks": values}, notes, [_table(ranked)], detail
    )


def _figures(blocks: list[GivenBlock]) -> list[KeyFigure]:
    groups = {
        ("Fall or fail", "for all values"): (verdicts.FALLS, FAILS),
        ("Cannot be told", "some values fail"): (UNDECIDED,),
        ("Safe", "for all values"): (SAFE, verdicts.IMMOVABLE),
    }
    figures = [
        KeyFigure(label, f"{sum(b.verdict in held for b in blocks)} of {len(blocks)}", note)
        for (label, note), held in groups.items()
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
        Column("Verdict", [block.verdict for block in blocks]),
        Column("Weight", [block.weight_kn for block in blocks], "kn"),
        *verdicts.reliability_columns(blocks),
    ]
    if any(block.reported_eta is not None for block in blocks):
        columns.append(Column("Reported η", np.array([b.reported_eta for b in blocks], float)))
    needed = safe_rounding.up([b.required_force_kn for b in blocks], "kn")
    columns.append(Column("Restraint needed", needed, "kn"))
    return Table("Blocks, worst first", columns)
