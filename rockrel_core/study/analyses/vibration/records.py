"""Monitoring records, as a study holds them."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.study.spec import Spec, field

MOST_RECORDS = 1_000_000
FARTHEST_M, HEAVIEST_KG, FASTEST_MM_S, HIGHEST_HZ = 1e6, 1e7, 1e5, 1e5
LOUDEST_DB = 200
LEAST = 1e-6

Censoring = Literal["", "below", "above"]
_SIDES = {"": 0, "below": -1, "above": 1}
REQUIRED_COLUMNS = ("distance_m", "charge_kg", "ppv_mm_s")
# Each optional column, with its entry for a record that has no such value.
BLANKS: dict[str, Any] = {
    "censored": "",
    "frequency_hz": 0.0,
    "overpressure_db": 0.0,
    "overpressure_censored": "",
    "site": "",
    "station": "",
    "shot": "",
    "date": "",
    "file": "",
}


def _column(label: str, default: Any = ..., **limits: Any) -> Any:
    return field(label, default, max_length=MOST_RECORDS, **limits)


class RecordsSpec(Spec):
    """One list a column. An optional column is empty, or has an entry for every record."""

    distance_m: list[float] = _column(
        "Distance", at_least=LEAST, at_most=FARTHEST_M, help="From the blast to the geophone."
    )
    charge_kg: list[float] = _column(
        "Charge per delay",
        at_least=LEAST,
        at_most=HEAVIEST_KG,
        help="The largest mass of explosive fired at one instant, not the whole shot's.",
    )
    ppv_mm_s: list[float] = _column(
        "PPV",
        at_least=LEAST,
        at_most=FASTEST_MM_S,
        help="The largest component. For a censored reading, the trigger level or the range.",
    )
    censored: list[Censoring] = _column(
        "PPV censored",
        [],
        help='"below" where the instrument did not trigger, "above" where it was over its range, '
        'and "" for a measured PPV.',
    )
    frequency_hz: list[float] = _column(
        "Frequency", [], at_least=0, at_most=HIGHEST_HZ, help="0 where it was not measured."
    )
    overpressure_db: list[float] = _column(
        "Air overpressure",
        [],
        at_least=0,
        at_most=LOUDEST_DB,
        help="The linear peak level, above 20 µPa. 0 where it was not measured.",
    )
    overpressure_censored: list[Censoring] = _column(
        "Air overpressure censored", [], help='"below", "above" or "", as for the PPV.'
    )
    site: list[str] = _column("Site", [], help="The quarry or pit, so that sites can be compared.")
    station: list[str] = _column("Station", [], help="The place where the geophone stood.")
    shot: list[str] = _column(
        "Shot",
        [],
        help="The name or number of the blast. Records of one site and date with the same name are "
        'readings of one shot; "" is a shot of its own.',
    )
    date: list[str] = _column(
        "Date", [], help='The day of the shot, as 2025-03-31 or as the file gave it; "" if unknown.'
    )
    file: list[str] = _column("File", [], help="The name of the file that each record came from.")
    row: list[int] = _column(
        "Row",
        [],
        at_least=1,
        at_most=1e9,
        help="Each record's row in its file; 1, 2, 3 if left out. Records that are added later "
        "continue the numbering.",
    )
    file_row: list[int] = _column(
        "Row in its file",
        [],
        at_least=1,
        at_most=1e9,
        help="Needed only once records have been added, when it differs from the row.",
    )
    added_from_row: int | None = field(
        "First row last added",
        None,
        at_least=1,
        at_most=1e9,
        help="Records from this row on are compared with the site law of the earlier ones.",
    )
    notes: list[str] = field(
        "Notes", [], max_length=50, help="Which components the PPV was taken from."
    )
    synthetic: bool = field("Synthetic", False, help="The records are made up.")

    @model_validator(mode="after")
    def _have_one_length(self) -> Self:
        count = len(self.distance_m)
        for key in (*REQUIRED_COLUMNS, *BLANKS, "row", "file_row"):
            length = len(getattr(self, key))
            if length != count and (length or key in REQUIRED_COLUMNS):
                raise InputError(key, f"has {length} entries, but there are {count} distances.")
        return self


@dataclass(frozen=True)
class Records:
    """The frequency is NaN where it is not known; `group` is "" if the records are not grouped."""

    row: Array
    distance_m: Array
    charge_kg: Array
    ppv_mm_s: Array
    frequency_hz: Array
    group: Array

    @classmethod
    def of(cls, given: RecordsSpec, group_by: str | None) -> "Records":
        count = len(given.distance_m)
        frequency = np.array(given.frequency_hz or np.zeros(count))
        return cls(
            np.array(given.row or np.arange(1, count + 1)),
            np.array(given.distance_m),
            np.array(given.charge_kg),
            np.array(given.ppv_mm_s),
            np.where(frequency > 0, frequency, np.nan),
            np.array(group_names(vars(given), group_by) or [""] * count, dtype=object),
        )

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, chosen: Any) -> "Records":
        return Records(*(column[chosen] for column in vars(self).values()))

    @property
    def readings(self) -> tuple[Array, Array, Array]:
        return self.distance_m, self.charge_kg, self.ppv_mm_s


def grouping(table: dict[str, Any], group_by: str | None) -> str:
    """The column that groups the records: as chosen, or the first that tells them apart."""
    if group_by:
        return group_by
    varied = (key for key in ("site", "station") if len(set(table.get(key, ()))) > 1)
    return next(varied, "site" if table.get("site") else "station")


def group_names(table: dict[str, Any], group_by: str | None) -> list[str]:
    return [name or "Unnamed" for name in table.get(grouping(table, group_by), ())]
