"""Monitoring records, as a study holds them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.study.spec import Spec, field

MOST_RECORDS = 1_000_000
FARTHEST_M, HEAVIEST_KG, FASTEST_MM_S, HIGHEST_HZ = 1e6, 1e7, 1e5, 1e5
LEAST = 1e-6


def _column(label: str, default: Any = ..., **limits: Any) -> Any:
    return field(label, default, max_length=MOST_RECORDS, **limits)


class RecordsSpec(Spec):
    """One list a column."""

    distance_m: list[float] = _column("Distance", at_least=LEAST, at_most=FARTHEST_M)
    charge_kg: list[float] = _column("Charge per delay", at_least=LEAST, at_most=HEAVIEST_KG)
    ppv_mm_s: list[float] = _column("PPV", at_least=LEAST, at_most=FASTEST_MM_S)
    frequency_hz: list[float] = _column(
        "Frequency", [], at_least=0, at_most=HIGHEST_HZ, help="0 where it was not measured."
    )
    site: list[str] = _column("Site", [])
    station: list[str] = _column("Station", [])
    row: list[int] = _column(
        "Row",
        [],
        at_least=1,
        at_most=1e9,
        help="Each record's row in its file; 1, 2, 3 if left out.",
    )
    notes: list[str] = field(
        "Notes", [], max_length=50, help="Which components the PPV was taken from."
    )
    synthetic: bool = field("Synthetic", False, help="The records are made up.")

    @model_validator(mode="after")
    def _have_one_length(self) -> Self:
        count = len(self.distance_m)
        for key in ("charge_kg", "ppv_mm_s", "frequency_hz", "site", "station", "row"):
            length = len(getattr(self, key))
            if length != count and (length or key in ("charge_kg", "ppv_mm_s")):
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
