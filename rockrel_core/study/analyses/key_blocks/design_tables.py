"""The blocks that govern the support, as tables."""

import math

from rockrel_core.blocks.governing.checks import Check
from rockrel_core.files.export import Column, Table
from rockrel_core.study import safe_rounding
from rockrel_core.study.findings import fs_text
from rockrel_core.study.tunnel import naming
from rockrel_core.study.tunnel.governing import Governing

GOVERNING = "Blocks that set the support"
WORST = "Worst block of each kind, at the central values"
UNSIZED = "Prisms and slabs that cannot be sized"
LINING = "Lining"
_BASES = {"central": "central", "ranges": "worst of ranges", "target_pf": "target Pf"}


def governing_blocks(governing: Governing) -> dict[str, Check]:
    """By what each one sets. The first is the one that the support entered must match."""
    design = governing.design
    needs = {
        LINING: design.lining,
        "Design pressure": design.perimeter,
        "Between bolts": design.between_bolts,
        "Face pressure": design.face,
    }
    return {role: need.governing for role, need in needs.items() if need}


def worst_blocks(governing: Governing) -> dict[str, Check]:
    roles = {"tetrahedron": "Wedge", "prism": "Prism", "slab": "Slab", "face": "Face wedge"}
    return {roles[kind]: check for kind, check in governing.design.worst.items() if check}


def _block_columns(governing: Governing, checks: list[Check]) -> list[Column]:
    required = governing.criterion.factor_of_safety
    factors = [check.factor_of_safety for check in checks]
    columns = [
        Column("Block", [f"{naming.name_of(c)} ({naming.code_of(c)})" for c in checks]),
        Column("Volume", [check.volume_m3 for check in checks], "m3"),
        Column("Mode", [naming.motion_of(check) for check in checks]),
        Column("FS", [fs_text(fs, required) if fs < math.inf else "" for fs in factors]),
    ]
    return columns + [Column("Bolts", [c.bolts for c in checks])] * bool(governing.pattern)


def tables(governing: Governing) -> list[Table]:
    """Pressures are rounded up. The FS is with the support entered."""
    setting, worst = governing_blocks(governing), worst_blocks(governing)
    checks = list(setting.values())
    pressures = [
        check.lining_kpa if role == LINING else check.pressure_kpa
        for role, check in setting.items()
    ]
    where = [_BASES[check.basis] + ", no shaking" * check.at_rest for check in checks]
    whole = [check.pressure_kpa for check in worst.values()]
    listed = [
        Table(
            GOVERNING,
            [
                Column("Support", list(setting)),
                Column("Pressure", safe_rounding.up(pressures, "kpa"), "kpa"),
                *_block_columns(governing, checks),
                Column("Values", where),
            ],
        ),
        Table(
            WORST,
            [
                Column("Kind", list(worst)),
                Column("Whole pressure", safe_rounding.up(whole, "kpa"), "kpa"),
                *_block_columns(governing, list(worst.values())),
                Column("Height", [check.height_m for check in worst.values()], "m"),
            ],
        ),
    ]
    return [*listed, _unsized_table(governing)] if governing.design.unsized else listed


def _unsized_table(governing: Governing) -> Table:
    unsized, required = governing.design.unsized, governing.criterion.factor_of_safety
    factors = [each.friction_fs for each in unsized]
    return Table(
        UNSIZED,
        [
            Column(
                "Block", [f"{each.kind}, {naming.joints_text(each.joints)}" for each in unsized]
            ),
            Column(
                "Needs the spacing of", [naming.joints_text(u.needs_spacing_of) for u in unsized]
            ),
            Column(
                "FS from friction", [fs_text(f, required) if f < math.inf else "" for f in factors]
            ),
            Column("Water", ["yes" if each.wet else "no" for each in unsized]),
        ],
    )
