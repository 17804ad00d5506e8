"""The key blocks in words, tables and JSON."""

import math
from typing import Any

from rockrel_core import units
from rockrel_core.blocks.blast_limits import HIGHEST_PPV_MM_S
from rockrel_core.blocks.geometry import OVERSIZE_SPANS
from rockrel_core.blocks.support_needs import FEWEST_FAILURES, MOST_DRAWS
from rockrel_core.files.export import Column, Table
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock, KeyBlocks, solve
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement
from rockrel_core.study.tunnel import verdicts
from rockrel_core.study.tunnel.verdicts import names

PRESSURES = ("required_pressure_kpa", "pressure_for_eta_kpa", "pressure_for_pf_kpa")


def run(spec: KeyBlocksSpec, context: Context) -> Result[KeyBlocks]:
    found = solve(spec, context)
    tables = [ranked_table(found), geometry_table(found), support_table(found)]
    return Result(
        statement(_headline(found)),
        _figures(found),
        _values(found),
        _warnings(found),
        tables,
        found,
    )


def _values(found: KeyBlocks) -> dict[str, Any]:
    values: dict[str, Any] = {
        "largest_volume_m3": max((b.facts["volume_m3"] for b in found.ranked), default=0.0),
        "governing_blocks": {},
    }
    for key in PRESSURES:
        block = found.governing(key)
        values[key] = most_needed(found, key)
        values["governing_blocks"][key] = block and block.id
    blocks = [block.values(found.uncertain) | block.facts for block in found.ranked]
    return values | {"blocks": blocks}


def most_needed(found: KeyBlocks, key: str) -> float:
    needed = [block.facts[key] for block in found.ranked]
    return math.nan if any(map(math.isnan, needed)) else max(needed, default=0.0)


def criteria(found: KeyBlocks) -> dict[str, str]:
    """What each pressure achieves. With nothing uncertain they are all the same."""
    spec = found.spec
    words = (
        f"FS {spec.design_factor_of_safety:g}",
        "η ≥ 1",
        f"Pf {findings.chance(spec.target_pf)}",
    )
    return dict(list(zip(PRESSURES, words, strict=True))[: 3 if found.uncertain else 1])


def motion_words(block: KeyBlock) -> str:
    joints = " and ".join(map(str, block.facts["sliding_on"]))
    return f"slides on {joints}" if joints else block.mode


def _headline(found: KeyBlocks) -> str:
    if not found.ranked:
        size = " of the stated size" if found.spec.min_volume_m3 else ""
        return f"These joints cut no tetrahedral block{size}; other shapes are not analysed."
    worst = found.ranked[0]
    counts = verdicts.tally(found.ranked, found.spec.design_factor_of_safety, found.uncertain)
    if worst.verdict == verdicts.IMMOVABLE:
        return f"{counts}: no block can move."
    size = f"{units.text(worst.facts['volume_m3'], 'm3')} in the {worst.facts['position']}"
    bare = worst.verdict == verdicts.FALLS and worst.factor_of_safety == 0
    fate = f"which {worst.mode}" if bare else f"with FS {verdicts.fs_words(worst)}"
    return f"{counts}; the worst is {worst.id}, {size}, {fate}."


def _figures(found: KeyBlocks) -> list[KeyFigure]:
    if not found.ranked:
        return []
    unsafe = [block for block in found.ranked if not block.is_safe]
    heaviest = max(unsafe, key=lambda block: block.weight_kn, default=None)
    note = f"heaviest {units.text(heaviest.weight_kn, 'kn')}" if heaviest else ""
    figures = [KeyFigure("Blocks not safe", f"{len(unsafe)} of {len(found.ranked)}", note)]
    for key, criterion in criteria(found).items():
        block, pressure = found.governing(key), most_needed(found, key)
        if math.isnan(pressure):
            text, note = "not known", "too few samples"
        else:
            text = safe_rounding.up_text(pressure, "kpa")
            note = f"set by {block.id}" if block else "none needed"
        figures.append(KeyFigure(f"Support for {criterion}", text, note))
    return figures


def _helped_by_the_load(found: KeyBlocks) -> list[str]:
    facts = []
    if found.pressure_at_rest_kpa > 1.001 * most_needed(found, "pressure_for_eta_kpa"):
        at_rest = safe_rounding.up_text(found.pressure_at_rest_kpa, "kpa")
        facts.append(f"the support needed is {at_rest}")
    if helped := [block for block in found.ranked if block.is_safe and block.unsafe_at_rest]:
        facts.append(f"{names(helped)} {'are' if helped[1:] else 'is'} not safe")
    if not facts:
        return []
    return [f"This load helps: without it {' and '.join(facts)}. Design for the worst direction."]


def _warnings(found: KeyBlocks) -> list[str]:
    spec, blocks = found.spec, found.ranked
    notes = spec.geometry_warnings() + _helped_by_the_load(found)
    if huge := [block for block in blocks if block.facts["oversize"] and block.mode != "stable"]:
        notes.append(
            f"Joints must run for over {OVERSIZE_SPANS:g} tunnel spans to cut {names(huge)}. "
            "Give trace lengths to scale the blocks down."
        )
    if spec.support and spec.support.bolts:
        if missed := [b for b in blocks if not b.is_safe and not b.facts["bolts"]]:
            notes.append(
                f"No whole bolt is anchored beyond {names(missed)}. Use closer or longer bolts, "
                "or mesh or shotcrete between them."
            )
        if hopeless := [b for b in blocks if math.isnan(b.facts["bolts_needed"])]:
            notes.append(f"No number of bolts of this length and capacity holds {names(hopeless)}.")
    if math.isnan(most_needed(found, "pressure_for_pf_kpa")):
        notes.append(
            f"Support for the target Pf needs {math.ceil(FEWEST_FAILURES / spec.target_pf):,} "
            f"samples or more, and can use {MOST_DRAWS:,}. Raise the samples or the target."
        )
    if found.left_out:
        count = f"{found.left_out} block{'s' * (found.left_out > 1)}"
        notes.append(
            f"Left out: {count} under {units.text(spec.min_volume_m3, 'm3')} that could fail."
        )
    notes += spec.input_warnings() + verdicts.warnings(blocks)
    return notes + verdicts.footnotes(blocks, found.uncertain)


def _column(blocks: list[KeyBlock], name: str, key: str) -> Column:
    return Column(name, [block.facts[key] for block in blocks], units.of_key(key))


def ranked_table(found: KeyBlocks) -> Table:
    blocks = found.ranked
    return Table(
        "Blocks, worst first",
        [
            Column("Block", [block.id for block in blocks]),
            Column("Verdict", [block.verdict for block in blocks]),
            _column(blocks, "Position", "position"),
            _column(blocks, "Volume", "volume_m3"),
            Column("Mode", [motion_words(block) for block in blocks]),
            *verdicts.reliability_columns(blocks),
        ],
    )


def geometry_table(found: KeyBlocks) -> Table:
    blocks = found.ranked

    def by_joint(name: str, key: str, count: int) -> list[Column]:
        rows = [[*block.facts[key], math.nan, math.nan] for block in blocks]
        places = ("first", "second", "third")[:count]
        return [
            Column(name.format(place), [row[i] for row in rows], units.of_key(key))
            for i, place in enumerate(places)
        ]

    sizes = [
        "oversize" if b.facts["oversize"] else "scaled down" if b.facts["scaled"] else "largest"
        for b in blocks
    ]
    return Table(
        "Geometry and forces",
        [
            Column("Block", [block.id for block in blocks]),
            Column("Size", sizes),
            Column("Weight", [block.weight_kn for block in blocks], "kn"),
            _column(blocks, "Apex height", "apex_height_m"),
            _column(blocks, "Exposed area", "exposed_area_m2"),
            *by_joint("Face on {} joint", "face_areas_m2", 3),
            _column(blocks, "Motion trend", "sliding_trend_deg"),
            _column(blocks, "Motion plunge", "sliding_plunge_deg"),
            *by_joint("N on {} joint slid on", "normal_force_kn", 2),
        ],
    )


def support_table(found: KeyBlocks) -> Table:
    blocks = [block for block in found.ranked if any(block.facts[key] > 0 for key in PRESSURES)]
    blocks.sort(key=lambda block: -block.facts["pressure_for_eta_kpa"])
    columns = [Column("Block", [block.id for block in blocks])]
    columns += [
        Column(f"For {words}", safe_rounding.up([b.facts[key] for b in blocks], "kpa"), "kpa")
        for key, words in criteria(found).items()
    ]
    columns += [
        Column("Verdict now", [block.verdict for block in blocks]),
        _column(blocks, "Apex height", "apex_height_m"),
    ]
    if found.spec.support and found.spec.support.bolts:
        columns += [
            _column(blocks, "Bolts anchored", "bolts"),
            _column(blocks, "Bolts needed", "bolts_needed"),
            _column(blocks, "Widest spacing", "widest_spacing_m"),
        ]
    return Table("Support needed", columns)


def blast_sentence(block: KeyBlock) -> str:
    limit = block.facts["limiting_ppv_mm_s"]
    if limit == 0:
        return f"{block.id} cannot be shown safe even with no blast."
    if limit == math.inf:
        return (
            f"{block.id} stays safe up to {units.text(HIGHEST_PPV_MM_S, 'mm_s')}, the most tried."
        )
    return f"{block.id} stops being safe for all values at a PPV of {units.text(limit, 'mm_s')}."
