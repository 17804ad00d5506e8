"""Result tables, and CSVs that open rightly in Excel."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Column:
    """Text, or numbers in SI with their unit. None and NaN are blank cells."""

    name: str
    values: Sequence[Any] | Array
    unit: str = ""

    @property
    def header(self) -> str:
        return units.titled(self.name, self.unit)

    def shown(self) -> list[Any]:
        values = units.shown(self.values, self.unit) if self.unit else self.values
        cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
        return [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]


@dataclass(frozen=True)
class Table:
    """Bulk data such as draws is not `printed` in the report; it still gets a CSV."""

    title: str
    columns: Sequence[Column]
    printed: bool = True
    saved_as: str = ""  # a released CSV keeps its name when its title changes

    @classmethod
    def of_rows(
        cls, title: str, rows: Sequence[Mapping[str, Any]], headers: Mapping[str, Any]
    ) -> "Table":
        """`headers` maps a row key to a name, or to (name, unit) if the key carries no unit."""
        columns = []
        for key, header in headers.items():
            name, unit = (header, units.of_key(key)) if isinstance(header, str) else header
            columns.append(Column(name, [row.get(key) for row in rows], unit))
        return cls(title, columns)

    @property
    def stem(self) -> str:
        """The name of its CSV file."""
        return file_stem(self.saved_as or self.title)

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def rows(self) -> list[tuple[Any, ...]]:
        """The cells, in the units on show."""
        return list(zip(*(column.shown() for column in self.columns), strict=True))

    def csv(self) -> bytes:
        return csv_bytes(self.headers, self.rows())


def csv_bytes(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """Excel needs the byte-order mark to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, headers))
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
    if isinstance(value, float | np.floating):
        if math.isinf(value):
            return "infinite" if value > 0 else "minus infinite"
        return "" if math.isnan(value) else f"{value:.10g}"
    return value


def file_stem(title: str) -> str:
    """A title as a safe file name."""
    return re.sub(r"[\W_]+", "_", title.lower()).strip("_")[:60] or "rockrel"


def cell_text(value: Any, digits: int = 4) -> str:
    """A cell as a person reads it."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return units.number(value, digits) if isinstance(value, float) else str(value)
