"""The keys of [vibration]."""

import math
from typing import Literal, Self

from pydantic import model_validator

from rockrel_core.blasting import airblast
from rockrel_core.errors import InputError
from rockrel_core.study.analyses.vibration.records import (
    FARTHEST_M,
    HEAVIEST_KG,
    MOST_RECORDS,
    RecordsSpec,
)
from rockrel_core.study.data_file import DataFileSpec
from rockrel_core.study.spec import Spec, Uncertain, field
from rockrel_core.study.vibration_limit import STANDARD_TITLES, LimitSpec, Standard

SCALINGS = {"square_root": "Square root", "cube_root": "Cube root", "free": "Free exponents"}
_NEAREST_M = 0.1
_MAP_M = 1e8
_ON_THE_MAP = "A coordinate on the one map grid that the blast and the receivers share."


class TypedLawSpec(Spec):
    k: float = field(
        "K for SI units",
        at_least=1e-3,
        at_most=1e9,
        help="The median PPV at a scaled distance of 1, not an upper bound.",
    )
    exponent: float = field(
        "Exponent b",
        at_least=0.1,
        at_most=5,
        usual=(1, 2.2),
        help="How fast PPV falls with scaled distance. About 1.6 is usual.",
    )
    sd_log10: float = field(
        "Scatter",
        at_least=0,
        at_most=2,
        usual=(0.1, 0.4),
        help="The SD of log₁₀ PPV about the law. At 0.2 the 95% bound is 2.1 times the median.",
    )


class ReceiverSpec(LimitSpec):
    """With neither `standard` nor `limit_mm_s` a receiver takes the table's limit."""

    standard: Standard = field(
        "Standard",
        "custom",
        options=STANDARD_TITLES | {"custom": "Main or own limit"},
        help="With no standard and no PPV limit of its own, the receiver takes the main limit.",
    )
    name: str = field(
        "Name", "", max_length=100, help="By default, the receiver takes its row number."
    )
    distance_m: float | None = field(
        "Distance",
        None,
        at_least=_NEAREST_M,
        at_most=FARTHEST_M,
        help="From the nearest hole. With coordinates too, the nearer of the two is used.",
    )
    east_m: float | None = field("East", None, at_least=-_MAP_M, at_most=_MAP_M, help=_ON_THE_MAP)
    north_m: float | None = field("North", None, at_least=-_MAP_M, at_most=_MAP_M, help=_ON_THE_MAP)

    @model_validator(mode="after")
    def _have_a_place(self) -> Self:
        if (self.east_m is None) != (self.north_m is None):
            blank = "east_m" if self.east_m is None else "north_m"
            raise InputError(blank, "is missing. Give both coordinates, or neither.")
        if self.distance_m is None and self.east_m is None:
            raise InputError("distance_m", "is missing. Give a distance, or both coordinates.")
        return self


class PlannedSpec(Spec):
    charge_kg: Uncertain = field(
        "Charge per delay",
        role="load",
        above=0,
        at_most=HEAVIEST_KG,
        usual=(10, 600),
        help="The largest mass of explosive that fires at one instant.",
    )
    distance_m: Uncertain | None = field(
        "Distance",
        None,
        role="geometry",
        above=0,
        at_most=FARTHEST_M,
        usual=(50, 1000),
        help="A point to check against the main limit, besides the receivers.",
    )


class AirblastSpec(Spec):
    limit_db: float | None = field(
        "Overpressure limit",
        None,
        at_least=60,
        at_most=190,
        help="The linear peak level allowed at every place. The governing charge meets it too.",
    )
    constant: float | None = field(
        "Site constant Ka",
        None,
        at_least=0.01,
        at_most=10_000,
        help="Always for kPa, m and kg. By default, the records are fitted, or with none the "
        "published range of 10 to 100 is used.",
    )
    exponent: float = field(
        "Exponent a",
        airblast.EXPONENT,
        at_least=0.5,
        at_most=3,
        help="How fast an estimated overpressure falls with scaled distance. A fit finds its own.",
    )


class VibrationSpec(LimitSpec, DataFileSpec):
    records: RecordsSpec | None = field(
        "Records", None, help="The monitoring records, held in the study itself."
    )
    excluded: list[int] = field(
        "Excluded rows",
        [],
        at_least=1,
        max_length=MOST_RECORDS,
        help="Rows to leave out of the fit, numbered as in the table of records.",
    )
    confirmed: list[int] = field(
        "Confirmed rows",
        [],
        at_least=1,
        max_length=MOST_RECORDS,
        help="Flagged rows that you have checked and found correct. They stay in the fit.",
    )
    group_by: Literal["site", "station"] | None = field(
        "Group by", None, help="By default, it is the site if the records name several."
    )
    group: str | None = field(
        "Group fitted",
        None,
        max_length=200,
        help="The site or station whose records alone are fitted.",
    )
    scaling: Literal["square_root", "cube_root", "free"] = field(
        "Scaling",
        "square_root",
        options=SCALINGS,
        help="How distance is scaled by the charge. The square root is usual for bench blasts.",
    )
    law: TypedLawSpec | None = field(
        "Typed law", None, help="A site law from elsewhere, for a site that has no records yet."
    )
    confidence: float = field(
        "Confidence",
        0.95,
        unit="%",
        at_least=0.5,
        at_most=0.9999,
        usual=(0.8, 0.99),
        help="The chance that one shot at the allowed charge stays under the limit.",
    )
    frequency_hz: float | None = field(
        "Design frequency",
        None,
        at_least=1,
        at_most=1000,
        usual=(2, 100),
        help="The lowest main frequency expected. By default, the limit's strictest value is used.",
    )
    distances_m: list[float] = field(
        "Distances",
        [],
        at_least=_NEAREST_M,
        at_most=FARTHEST_M,
        max_length=1000,
        help="The distances at which the allowed charge is calculated.",
    )
    receivers: list[ReceiverSpec] = field(
        "Receivers",
        [],
        item="Receiver",
        max_length=200,
        help="The places to protect, each with its own limit or the main one.",
    )
    blast_east_m: float = field(
        "Blast east", 0.0, at_least=-_MAP_M, at_most=_MAP_M, help=_ON_THE_MAP
    )
    blast_north_m: float = field(
        "Blast north", 0.0, at_least=-_MAP_M, at_most=_MAP_M, help=_ON_THE_MAP
    )
    planned: PlannedSpec | None = field(
        "Planned shot", None, help="A shot to judge against every limit."
    )
    airblast: AirblastSpec = field(
        "Air overpressure", {}, help="Its limit, and the law to use if it was not measured."
    )

    @model_validator(mode="after")
    def _hold_together(self) -> Self:
        if self.data is not None and self.records:
            raise InputError("data", "cannot be given as well as records. Remove one.")
        if self.data is None and not self.records and not self.law:
            raise InputError("records", "are missing. Give a monitoring file, or type a law.")
        if self.limit() is None:
            raise InputError("limit_mm_s", "is missing. Give it, or choose a standard.")
        if self.law and self.scaling == "free":
            raise InputError("scaling", "must be square root or cube root for a typed law.")
        for position, receiver in enumerate(self.receivers):
            if (offset := self.offset_m(receiver)) and not (
                _NEAREST_M <= math.hypot(*offset) <= FARTHEST_M
            ):
                where = "at the blast" if math.hypot(*offset) < _NEAREST_M else "far off the site"
                problem = f"is {where}. Check its coordinates and the blast's."
                raise InputError(f"receivers.{position}", problem)
        return self

    def offset_m(self, receiver: ReceiverSpec) -> tuple[float, float] | None:
        """How far a receiver lies east and north of the blast, if it has coordinates."""
        if receiver.east_m is None or receiver.north_m is None:
            return None
        return receiver.east_m - self.blast_east_m, receiver.north_m - self.blast_north_m
