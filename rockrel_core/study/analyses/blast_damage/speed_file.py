"""Reading wave speeds from a user's file, and adding them to those of a study."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, Layout, Reading, Wanted, doubts, evidence, headers
from rockrel_core.files.tables.repeats import repeated_rows
from rockrel_core.study.analyses.blast_damage.spec import MAX_READINGS, SPEED_LIMITS, need_enough
from rockrel_core.study.data_file import Adding, file_of_rows

SPEED_KEYS = ("before_m_s", "after_m_s")
_NOT_A_SPEED = (
    "time|travel|transit|date|depth|distance|ratio|drop|loss|change|difference|damage|shear|vs|"
    "s wave|density|tiempo|tempo|densidad|densidade"
)
_PLAIN = (
    "speed|velocity|wave|p|vp|v|cp|c|sonic|acoustic|seismic|longitudinal|rock|mass|blast|blasting|"
    "shot|excavation|velocidad|velocidade|onda|voladura|tronadura|desmonte|detonacao|vitesse|tir|"
    "sprengung|波 速 声 纵"
)


def _review(layout: Layout, wanted: Mapping[str, Wanted], choices: Choices) -> None:
    """Ask if an unused column holds speeds much like the chosen ones."""
    for want in wanted.values():
        if not doubts.is_guessed(layout, want, choices):
            continue
        chosen = layout.columns[want.key]
        alike = [column for column in layout.unused() if _is_alike(layout, column, want)]
        speeds = [column for column in alike if layout.headers[column].unit]
        if speeds and all(key in layout.columns for key in wanted):
            doubts.ask_which(layout, want, [chosen, *speeds])
        doubts.weigh_names(layout, want, choices, alike.__contains__)


def _is_alike(layout: Layout, column: int, want: Wanted) -> bool:
    header = layout.headers[column]
    if headers.holds_any(header, want.never) or header.unit not in (
        None,
        *headers.units_for("m_s"),
    ):
        return False
    values, chosen = (
        evidence.logs(doubts.values_in_si(layout, one, want))
        for one in (column, layout.columns[want.key])
    )
    return evidence.is_near(values, chosen, 2) and not evidence.agree(values, chosen)


WANTED = [
    Wanted(
        "before",
        "Speed before",
        [
            "before|pre|preblast|undamaged|undisturbed|antes|avant|vor|vorher|爆前|爆破前",
            "initial|inicial|intact|v0|vp0",
        ],
        "m_s",
        never=_NOT_A_SPEED,
        fillers=_PLAIN,
        required=False,
        example=[4520, 4710, 4380],
        review=_review,
        **SPEED_LIMITS,
    ),
    Wanted(
        "after",
        "Speed after",
        [
            "after|post|postblast|damaged|disturbed|despues|depois|apos|pos|apres|nach|nachher|"
            "爆后|爆破后",
            "final|blasted",
        ],
        "m_s",
        never=_NOT_A_SPEED,
        fillers=_PLAIN,
        required=False,
        example=[3950, 4060, 3720],
        **SPEED_LIMITS,
    ),
]


def speeds_in(reading: Reading) -> Array:
    """Before and after, in two columns, with NaN for a blank."""
    for want in WANTED:
        if want.key not in reading:
            problem = f"no column holds the speeds {want.key} blasting. Head one “{want.label}”."
            raise InputError(f"columns.{want.key}", problem)
    speeds = _speeds(reading)
    _check_count(len(speeds))
    need_enough(speeds, "data")
    return speeds


def _speeds(reading: Reading) -> Array:
    missing = np.full(len(reading), np.nan)
    speeds = np.column_stack([reading.numbers.get(want.key, missing) for want in WANTED])
    blank = np.isnan(speeds).all(axis=1)
    reading.leave_out(dict.fromkeys(np.flatnonzero(blank).tolist(), "both speeds are blank"))
    return speeds[~blank]


def _check_count(readings: int) -> None:
    if readings > MAX_READINGS:
        raise InputError("data", f"has over {MAX_READINGS:,} readings. Split it by region.")


def _rows(speeds: Array) -> list[dict[str, Any]]:
    return [
        {key: speed for key, speed in zip(SPEED_KEYS, row, strict=True) if not math.isnan(speed)}
        for row in speeds.tolist()
    ]


def from_file(reading: Reading) -> dict[str, Any]:
    """The study keys that hold a file's rows."""
    return {"readings": _rows(speeds_in(reading)), "paired": None, "synthetic": None}


def _held(table: Mapping[str, Any]) -> int:
    return 0 if table.get("synthetic") else len(table.get("readings", ()))


def _merge(table: Mapping[str, Any], reading: Reading, name: str) -> dict[str, Any]:
    """An added file may hold a single speed, and only one of the two surveys."""
    for want in WANTED:
        if want.key not in reading:
            reading.assumed.append(f"No column was read for the speeds {want.key} blasting.")
    _check_count(len(reading))
    held, new = list(table["readings"]), _rows(_speeds(reading))
    repeats = repeated_rows(
        *([tuple(map(r.get, SPEED_KEYS)) for r in rows] for rows in (held, new))
    )
    reading.skip_duplicates(repeats)
    _check_count(len(held) + len(reading))
    if earlier := file_of_rows(table):
        held = [{"file": earlier} | row for row in held]
    added = [row | {"file": name} for place, row in enumerate(new) if place not in repeats]
    return {"readings": held + added}


ADDING = Adding("readings", _held, _merge)
