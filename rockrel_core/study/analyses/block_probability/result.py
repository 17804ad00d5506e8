"""A simulation as JSON and as tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rockrel_core.blocks.geometry import POSITIONS
from rockrel_core.blocks.probability.outcomes import (
    MODE_TITLES,
    MODES,
    BlockOutcomes,
    Chance,
    Event,
)
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.block_probability import sizes, wording
from rockrel_core.study.analyses.block_probability.chances import BlockChances
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.analyses.block_probability.wording import chance_of, with_interval
from rockrel_core.study.analysis import Context, Result


def run(spec: BlockProbabilitySpec, context: Context) -> Result[BlockChances]:
    return with_tables(answer(spec, context), context)


def answer(spec: BlockProbabilitySpec, context: Context) -> Result[BlockChances]:
    found = BlockChances(spec, context)
    words = wording.answer(found), wording.key_figures(found)
    return Result(*words, {}, wording.warnings(found), [], found)


def with_tables(result: Result[BlockChances], _: Context) -> Result[BlockChances]:
    found, spec = result.detail, result.detail.spec
    tables = [blocks_table(found), modes_table(found.ranked), positions_table(found)]
    if spec.volumes_m3:
        tables.append(volumes_table(found))
    tables += [sizes.fits_table(b, name) for b in found.ranked[:1] for name in sizes.QUANTITIES]
    tables.append(_every_figure(found))
    if spec.find_support:
        tables.append(Table("Support", [Column("Finding", [wording.support_sentence(found)])]))
    return replace(result, values=_values(found), tables=tables)


def _values(found: BlockChances) -> dict[str, Any]:
    spec = found.spec
    values = chance_of(found.any_fails).json("any_block_pf") | {
        "verdict": wording.verdict(found),
        "blocks": [_block_values(block) for block in found.blocks],
        "positions": {
            place: chance_of(found.forms_in[place]).json("formed")
            | chance_of(found.fails_in[place]).json("pf")
            for place in POSITIONS
        },
        "larger_than": [
            {"volume_m3": volume} | chance.json("pf")
            for volume, chance in zip(spec.volumes_m3, _larger_than(found), strict=True)
        ],
        "at_mean_orientations": found.at_mean.values(),
        "invalid": found.invalid,
        "share_cut_off": spec.shares_cut_off(),
    }
    if ends := found.fails_at_ends:
        values["ends_of_ranges"] = {end: chance_of(t).json("pf") for end, t in ends.items()}
    if spec.find_support:
        values["required_pressure_kpa"] = found.required_pressure_kpa
        values["design_pressure_kpa"] = found.design_pressure_kpa
    return values


def _block_values(block: BlockOutcomes) -> dict[str, Any]:
    modes = {
        name: mode.json("probability") | failure.json("pf")
        for name, (mode, failure) in block.by_mode.items()
    }
    return (
        {"id": block.id, "name": wording.block_name(block), "position": block.position}
        | block.formed.json("formed")
        | block.pf.json("pf")
        | block.pf_given_formed.json("pf_given_formed")
        | {"modes": modes}
    )


def _larger_than(found: BlockChances) -> list[Chance]:
    total = found.sampling.samples
    shares = np.transpose(found.failing_volume.exceedance(found.spec.volumes_m3)).tolist()
    return [Chance(round(share[0] * total), total, *share) for share in shares]


def _worded(name: str, chances: Sequence[Chance]) -> Column:
    return Column(name, [with_interval(chance) for chance in chances])


def blocks_table(found: BlockChances) -> Table:
    blocks = found.ranked
    return Table(
        "Blocks, with 95% intervals",
        [
            Column("Block", [wording.block_name(block) for block in blocks]),
            Column("Code", [block.id for block in blocks]),
            _worded("Forms", [block.formed for block in blocks]),
            _worded("Pf of formed blocks", [block.pf_given_formed for block in blocks]),
            _worded("Pf over all draws", [block.pf for block in blocks]),
        ],
    )


def modes_table(blocks: Sequence[BlockOutcomes]) -> Table:
    rows = [(block, name) for block in blocks for name in MODES]
    return Table(
        "Forms × mode × failure, with 95% intervals",
        [
            Column("Block", [block.id for block, _ in rows]),
            Column("Mode", [MODE_TITLES[name] for _, name in rows]),
            _worded("Forms", [block.formed for block, _ in rows]),
            _worded("× this mode", [block.by_mode[name][0] for block, name in rows]),
            _worded("× then fails", [block.by_mode[name][1] for block, name in rows]),
            _worded(
                "= Pf over all draws",
                [block.chance(Event([MODES[name]], True)) for block, name in rows],
            ),
        ],
    )


def positions_table(found: BlockChances) -> Table:
    def likeliest(index: int) -> str:
        block = max(found.blocks, key=lambda block: block.places[index, 1])
        return wording.block_label(block) if block.places[index, 1] else ""

    return Table(
        "Roof, wall and floor, with 95% intervals",
        [
            Column("Place", [place.capitalize() for place in POSITIONS]),
            _worded("A block forms", [chance_of(found.forms_in[place]) for place in POSITIONS]),
            _worded("A block fails", [chance_of(found.fails_in[place]) for place in POSITIONS]),
            Column("Likeliest to fail", [likeliest(index) for index in range(len(POSITIONS))]),
        ],
    )


def volumes_table(found: BlockChances) -> Table:
    return Table(
        "Large failures, with 95% intervals",
        [
            Column("Volume", found.spec.volumes_m3, "m3"),
            _worded("A larger block fails", _larger_than(found)),
        ],
    )


def _every_figure(found: BlockChances) -> Table:
    """The same chances as plain numbers, for a spreadsheet."""
    rows = [("Any", "Pf over all draws", *chance_of(found.any_fails))]
    for block in found.ranked:
        chances = {"Forms": block.formed, "Pf of formed blocks": block.pf_given_formed}
        chances["Pf over all draws"] = block.pf
        for name, (mode, failure) in block.by_mode.items():
            title = MODE_TITLES[name]
            chances |= {f"{title}, if formed": mode, f"Fails, if it {title.lower()}": failure}
        rows += [(block.id, event, *chance) for event, chance in chances.items()]
    names = ("Block", "Event", "Count", "Out of", "Chance", "95% lower limit", "95% upper limit")
    columns = [
        Column(name, [row[place] for row in rows], "%" if place > 3 else "")
        for place, name in enumerate(names)
    ]
    return Table("Counts and chances", columns, printed=False)
