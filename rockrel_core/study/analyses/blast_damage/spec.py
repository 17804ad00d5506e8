"""The `[blast_damage]` table."""

from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.study.data_file import DataFileSpec
from rockrel_core.study.spec import Spec, field

MAX_READINGS = 2000
FEWEST = 3
SPEED_LIMITS: dict[str, Any] = {"at_least": 100, "at_most": 10_000}
SURVEYS = ("before", "after")


class ReadingSpec(Spec):
    before_m_s: float | None = field(
        "Before", None, help="The P-wave speed before blasting.", **SPEED_LIMITS
    )
    after_m_s: float | None = field(
        "After", None, help="The P-wave speed after blasting.", **SPEED_LIMITS
    )
    file: str | None = field(
        "File", None, max_length=200, help="The upload that it came from, once there are several."
    )


class BlastDamageSpec(DataFileSpec):
    readings: list[ReadingSpec] = field(
        "Wave speeds",
        [],
        item="Reading",
        max_length=MAX_READINGS,
        help="At least three speeds from before blasting, and three from after.",
    )
    paired: bool = field(
        "Each row is one place",
        False,
        help="Turn on if the two speeds in a row were measured in the same hole or section. "
        "The rock's own variation then drops out of the range.",
    )
    coverage: float = field(
        "Places in the range",
        0.95,
        unit="%",
        at_least=0.5,
        at_most=0.999,
        usual=(0.5, 0.99),
        help="The share of places whose damage the range should hold. 95% is usual.",
    )
    synthetic: bool = field("Synthetic speeds", False, help="Marks speeds that were made up.")


def surveyed(column: Array) -> Array:
    return column[~np.isnan(column)]


def need_enough(speeds: Array, key: str) -> None:
    for survey, column in zip(SURVEYS, speeds.T, strict=True):
        if (count := len(surveyed(column))) < FEWEST:
            problem = f"has {count} speeds {survey} blasting. Give at least {FEWEST}."
            raise InputError(key, problem)
