"""The largest tetrahedron of each pyramid, as Gao et al. judge it, in words, tables and JSON."""

import math
from typing import Any

from rockrel_core import units
from rockrel_core.blocks.blast_limits import HIGHEST_PPV_MM_S
from rockrel_core.blocks.support_needs import FEWEST_FAILURES, MOST_DRAWS
from rockrel_core.files.export import Column, Table
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock, KeyBlocks
from rockrel_core.study.tunnel import naming, verdicts

PRESSURES = ("required_pressure_kpa", "pressure_for_eta_kpa", "pressure_for_pf_kpa")
RANKED = "Largest wedges, worst first"
GEOMETRY = "Geometry and forces"
SUPPORT = "Support for the largest blocks"
BY_JOINT = "Unstable largest wedges, by joint"


def values(largest: KeyBlocks) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "largest_volume_m3": max((b.facts["volume_m3"] for b in largest.ranked), default=0.0),
        "governing_blocks": {},
    }
    for key in PRESSURES:
        block = largest.governing(key)
        summary[key] = most_needed(largest, key)
        summary["governing_blocks"][key] = block and block.id
    summary["unstable_by_joint"] = [len(blocks) for blocks in unstable_by_joint(largest)]
    blocks = [
        block.values(largest.uncertain) | {"name": name(largest, block)} | block.facts
        for block in largest.ranked
    ]
    return summary | {"blocks": blocks}


def joints_of(largest: KeyBlocks, block: KeyBlock) -> list[int]:
    return largest.found.triples[block.index].tolist()


def name(largest: KeyBlocks, block: KeyBlock) -> str:
    return naming.name(block.facts["position"], "tetrahedron", joints_of(largest, block))


def unstable_by_joint(largest: KeyBlocks) -> list[list[KeyBlock]]:
    """For each joint set, the blocks that it bounds and that are not shown to be safe."""
    unstable = [block for block in largest.ranked if not block.is_safe]
    sets = range(len(largest.spec.joints))
    return [[block for block in unstable if j in joints_of(largest, block)] for j in sets]


def summary(largest: KeyBlocks) -> str:
    """How the largest blocks stand, and which joint to watch."""
    if not largest.ranked:
        return "These joints cut no tetrahedron round the perimeter."
    design = largest.spec.design_factor_of_safety
    sentence = f"{verdicts.tally(largest.ranked, design, largest.uncertain)}."
    counts = [len(blocks) for blocks in unstable_by_joint(largest)]
    leading = [joint for joint, count in enumerate(counts) if count == max(counts)]
    if len(leading) == len(counts):
        return sentence
    joints = naming.joints_text(leading)
    return f"{sentence} Watch for {joints} at the face: no other bounds as many unstable blocks."


def most_needed(largest: KeyBlocks, key: str) -> float:
    needed = [block.facts[key] for block in largest.ranked]
    return math.nan if any(map(math.isnan, needed)) else max(needed, default=0.0)


def criteria(largest: KeyBlocks) -> dict[str, str]:
    """What each pressure achieves. With nothing uncertain they are all the same."""
    spec = largest.spec
    words = (
        f"FS {spec.design_factor_of_safety:g}",
        "η ≥ 1",
        f"Pf {findings.chance(spec.target_pf)}",
    )
    return dict(list(zip(PRESSURES, words, strict=True))[: 3 if largest.uncertain else 1])


def motion_words(block: KeyBlock) -> str:
    joints = " and ".join(map(str, block.facts["sliding_on"]))
    return f"slides on {joints}" if joints else block.mode


def _column(blocks: list[KeyBlock], name: str, key: str) -> Column:
    return Column(name, [block.facts[key] for block in blocks], units.of_key(key))


def ranked_table(largest: KeyBlocks) -> Table:
    blocks = largest.ranked
    return Table(
        RANKED,
        [
            Column("Block", [block.id for block in blocks]),
            Column("Name", [name(largest, block) for block in blocks]),
            Column("Verdict", [block.verdict_words for block in blocks]),
            _column(blocks, "Volume", "volume_m3"),
            Column("Mode", [motion_words(block) for block in blocks]),
            *verdicts.reliability_columns(blocks),
        ],
        saved_as="Blocks, worst first",
    )


def geometry_table(largest: KeyBlocks) -> Table:
    blocks = largest.ranked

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
        GEOMETRY,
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


def support_table(largest: KeyBlocks) -> Table:
    blocks = [block for block in largest.ranked if any(block.facts[key] > 0 for key in PRESSURES)]
    blocks.sort(key=lambda block: -block.facts["pressure_for_eta_kpa"])
    columns = [Column("Block", [block.id for block in blocks])]
    columns += [
        Column(f"For {words}", safe_rounding.up([b.facts[key] for b in blocks], "kpa"), "kpa")
        for key, words in criteria(largest).items()
    ]
    columns += [
        Column("Verdict now", [block.verdict_words for block in blocks]),
        _column(blocks, "Apex height", "apex_height_m"),
    ]
    if largest.spec.support and largest.spec.support.bolts:
        columns += [
            _column(blocks, "Bolts anchored", "bolts"),
            _column(blocks, "Bolts needed", "bolts_needed"),
            _column(blocks, "Widest spacing", "widest_spacing_m"),
        ]
    return Table(SUPPORT, columns)


def by_joint_table(largest: KeyBlocks) -> Table:
    unstable = unstable_by_joint(largest)
    joints = largest.spec.joints
    sliding = [
        sum(number in block.facts["sliding_on"] for block in blocks)
        for number, blocks in enumerate(unstable, start=1)
    ]
    return Table(
        BY_JOINT,
        [
            Column("Joint", [str(number + 1) for number in range(len(joints))]),
            Column("Dip", [joint.dip_deg for joint in joints], "deg"),
            Column("Dip direction", [joint.dip_direction_deg for joint in joints], "deg"),
            Column("Unstable blocks that it bounds", [len(blocks) for blocks in unstable]),
            Column("Of these, sliding on it", sliding),
        ],
        saved_as="Unstable blocks by joint",
    )


def tables(largest: KeyBlocks) -> list[Table]:
    builders = (ranked_table, geometry_table, support_table, by_joint_table)
    return [build(largest) for build in builders]


def notes(largest: KeyBlocks) -> list[str]:
    """What to doubt in the tables of the largest blocks. None of it changes the answer."""
    blocks = largest.ranked
    doubts = largest.spec.geometry_warnings()
    if helped := [block for block in blocks if block.is_safe and block.unsafe_at_rest]:
        doubts.append(
            f"The load entered helps {verdicts.names(helped)}, which would not be safe without "
            "it. The design pressure allows for this."
        )
    if math.isnan(most_needed(largest, "pressure_for_pf_kpa")):
        samples = math.ceil(FEWEST_FAILURES / largest.spec.target_pf)
        doubts.append(
            f"The support of the largest blocks for the target Pf needs {samples:,} samples or "
            f"more, and can use {MOST_DRAWS:,}. Raise the samples or the target."
        )
    return doubts + verdicts.warnings(blocks) + verdicts.extrapolations(blocks)


def blast_sentence(block: KeyBlock) -> str:
    limit = block.facts["limiting_ppv_mm_s"]
    if limit == 0:
        return f"{block.id} cannot be shown safe even with no blast."
    if limit == math.inf:
        return (
            f"{block.id} stays safe up to {units.text(HIGHEST_PPV_MM_S, 'mm_s')}, the most tried."
        )
    return f"{block.id} can no longer be shown safe above a PPV of {units.text(limit, 'mm_s')}."
