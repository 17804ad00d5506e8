"""Monitoring records, as a study holds them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.blasting import airblast, site_law
from rockrel_core.blasting.site_law import ROOTS, SiteLaw
from rockrel_core.errors import InputError
from rockrel_core.study.spec import Spec, field

MOST_RECORDS = 1_000_000
FARTHEST_M, HEAVIEST_KG, FASTEST_MM_S, HIGHEST_HZ = 1e6, 1e7, 1e5, 1e5
LOUDEST_DB = 200
LEAST = 1e-6

_TIME_OF_DAY = re.compile(r"[T ,]*\b\d{1,2}:\d\d.*|T\d\d:.*")
_MOST_LISTED = 6

# How a note begins if the PPV is not the largest of all three components.
PARTIAL_NOTE = "Only "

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
        "Frequency",
        [],
        at_least=0,
        at_most=HIGHEST_HZ,
        help="The main frequency of the vibration, or 0 where it was not measured.",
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
        help="The name or number of the blast. Records of one day with the same name are readings "
        'of one shot; "" is a shot of its own.',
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


def listed(names: Iterable[object]) -> str:
    """The first few of some names or rows, for a sentence."""
    unique = list(dict.fromkeys(map(str, names)))
    more = len(unique) - _MOST_LISTED
    return ", ".join(unique[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def day_of(date: str) -> str:
    """A date without its time, which may differ between the instruments of one shot."""
    return _TIME_OF_DAY.sub("", date[:40]).strip()


def _numbered(keys: Iterable[object]) -> Array:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


def _shot_keys(given: RecordsSpec, days: list[str]) -> Iterable[object]:
    """Two sites or files may use one name for different shots; their charges tell them apart."""
    blanks = [""] * len(days)
    last_day: dict[str, str] = {}
    first_charge: dict[object, float] = {}
    sources = zip(given.site or blanks, given.file or blanks, strict=True)
    rows = zip(given.shot, days, sources, given.charge_kg, strict=True)
    for position, (shot, day, source, charge) in enumerate(rows):
        name = shot.strip().casefold()
        last_day[name] = day or last_day.get(name, "")
        key = name, last_day[name]
        yield (key, first_charge.setdefault((key, source), charge)) if name else position


@dataclass(frozen=True)
class Records:
    """One array a column. A frequency or an overpressure that is not known is NaN.

    `group` is "" if the records are not grouped. `shot` and `day` number the shots and the days.
    Each `side` is −1 below the trigger, +1 over the range, and 0 for a measured value.
    """

    row: Array
    distance_m: Array
    charge_kg: Array
    ppv_mm_s: Array
    side: Array
    frequency_hz: Array
    overpressure_db: Array
    overpressure_side: Array
    group: Array
    site: Array
    station: Array
    shot: Array
    day: Array

    @classmethod
    def of(cls, given: RecordsSpec, group_by: str | None) -> "Records":
        count = len(given.distance_m)

        def known(values: list[float]) -> Array:
            numbers = np.array(values or np.zeros(count))
            return np.where(numbers > 0, numbers, np.nan)

        def sides(marks: list[Censoring]) -> Array:
            return np.array([_SIDES[mark] for mark in marks] or np.zeros(count), dtype=np.int8)

        def names(column: str | None) -> Array:
            return np.array(group_names(vars(given), column) or [""] * count, dtype=object)

        day_by_date = {date: day_of(date) for date in set(given.date)}
        days = [day_by_date[date] for date in given.date]
        shots = _numbered(_shot_keys(given, days or [""] * count)) if given.shot else None
        return cls(
            row=np.array(given.row or np.arange(1, count + 1)),
            distance_m=np.array(given.distance_m),
            charge_kg=np.array(given.charge_kg),
            ppv_mm_s=np.array(given.ppv_mm_s),
            side=sides(given.censored),
            frequency_hz=known(given.frequency_hz),
            overpressure_db=known(given.overpressure_db),
            overpressure_side=sides(given.overpressure_censored),
            group=names(group_by),
            site=names("site"),
            station=names("station"),
            shot=np.arange(count) if shots is None else shots,
            day=_numbered(days) if days else np.zeros(count, dtype=int),
        )

    def with_shots(self, shot: Array) -> "Records":
        return replace(self, shot=shot)

    def fit(self, root: float | None) -> SiteLaw | None:
        return site_law.fit(*self.readings, root, shot=self.shot, side=self.side)

    @property
    def with_overpressure(self) -> "Records":
        return self[~np.isnan(self.overpressure_db)]

    def fit_overpressure(self) -> SiteLaw | None:
        """The cube-root law, in Pa."""
        heard = self.with_overpressure
        readings = heard.distance_m, heard.charge_kg, airblast.pressure_pa(heard.overpressure_db)
        root = ROOTS["cube_root"]
        return site_law.fit(*readings, root, shot=heard.shot, side=heard.overpressure_side)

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
