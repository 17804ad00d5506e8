"""The rows of a table: values in SI, and every row left out with its reason."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.export import Table
from rockrel_core.files.tables.headers import unit_named
from rockrel_core.files.tables.layout import Layout, header_cells, header_score
from rockrel_core.files.tables.matching import FindLayout, find_layout
from rockrel_core.files.tables.numerals import Cell, is_missing, looks_numeric, text_of, uncensored
from rockrel_core.files.tables.sheets import SPACES, Row, is_blank, is_summary
from rockrel_core.files.tables.values import faults_of, read_numbers
from rockrel_core.files.tables.wanted import Choices, Wanted

_MOST_HEADERS = 2000
_DUPLICATE = "the study holds it already"
_STRESS_UNIT = re.compile(r"(?i)[kmg]pa|[km]?n/m+[2²]|[pk]s[if]")
_BOUND = re.compile("[<>≤≥＜＞]")
_RULE = re.compile(r"```\w*|[-=_]{4}[-=_ ]*")


class LeftOut(NamedTuple):
    row: int
    reason: str


@dataclass
class Reading:
    """`numbers` (SI; NaN for a blank) and `texts` hold the columns found, by key.

    `rows` gives each record's row in the file. `assumed` is what the file did not say.
    `sides` is −1 where a censored column gave <2, 1 where it gave >254, and otherwise 0.
    """

    layout: Layout
    numbers: dict[str, Array]
    texts: dict[str, list[str]]
    rows: NDArray[np.int64]
    left_out: list[LeftOut]
    assumed: list[str]
    sides: dict[str, NDArray[np.int8]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.layout.columns

    @property
    def row_count(self) -> int:
        """Of the file. It is less than the length if a row stands for several records."""
        return len(np.unique(self.rows))

    @property
    def sha256(self) -> str:
        return self.layout.sheet.sha256

    def header(self, key: str) -> str:
        return self.layout.headers[self.layout.columns[key]].text

    def leave_out(self, reasons: Mapping[int, str]) -> None:
        """Drop records, by their present position from 0, and list them. Some must remain."""
        keep = np.ones(len(self), dtype=bool)
        keep[list(reasons)] = False
        dropped = {LeftOut(int(self.rows[index]), why) for index, why in reasons.items()}
        self.left_out = sorted([*self.left_out, *dropped])
        if reasons:
            self._take(np.flatnonzero(keep))
        if not len(self):
            raise InputError("data", f"has no row that can be used. {self._reasons()}".strip())

    def repeat(self, counts: Sequence[int]) -> None:
        """Make each record stand for several."""
        self._take(np.repeat(np.arange(len(self)), counts))

    def _take(self, positions: NDArray[np.intp]) -> None:
        listed = positions.tolist()
        self.rows = self.rows[positions]
        self.numbers = {key: values[positions] for key, values in self.numbers.items()}
        self.sides = {key: sides[positions] for key, sides in self.sides.items()}
        self.texts = {key: [texts[i] for i in listed] for key, texts in self.texts.items()}

    def skip_duplicates(self, positions: Iterable[int]) -> None:
        """Leave out records that a study holds already. They are listed, but are no warning."""
        reasons = dict.fromkeys(positions, _DUPLICATE)
        if len(reasons) == len(self):
            raise InputError("data", "holds no row that the study does not have already.")
        self.leave_out(reasons)

    @property
    def duplicates(self) -> int:
        return len(self.left_out) - len(self._faulty())

    def warnings(self) -> list[str]:
        """What was assumed, then one sentence for the rows left out."""
        count = len(self._faulty())
        rows = "1 row of the file was" if count == 1 else f"{count:,} rows of the file were"
        return [*self.assumed, *([f"{rows} left out. {self._reasons()}"] if count else [])]

    def tables(self) -> list[Table]:
        """The rows left out, if there are any."""
        rows = [left._asdict() for left in self.left_out]
        table = Table.of_rows("Rows left out", rows, {"row": "Row in the file", "reason": "Reason"})
        return [table] if rows else []

    def _faulty(self) -> list[LeftOut]:
        return [left for left in self.left_out if left.reason != _DUPLICATE]

    def _reasons(self) -> str:
        faulty = self._faulty()
        first = " ".join(f"Row {row}: {reason.rstrip('.')}." for row, reason in faulty[:3])
        return first + (f" And {len(faulty) - 3:,} more." if faulty[3:] else "")


def read_table(
    data: bytes,
    wanted: Sequence[Wanted],
    choices: Choices | None = None,
    find_layout: FindLayout = find_layout,
) -> Reading:
    """Errors are keyed `data`, `sheet`, `decimal`, `columns.KEY` or `units.KEY`."""
    choices = choices or Choices()
    return read_rows(find_layout(data, wanted, choices), wanted, choices)


def read_rows(layout: Layout, wanted: Sequence[Wanted], choices: Choices) -> Reading:
    if layout.questions:
        raise layout.questions[0]
    found = [want for want in wanted if want.key in layout.columns]
    numbered, rows, left_out = _body(layout, found)
    cells = {
        key: [row[column] if column < len(row) else "" for row in rows]
        for key, column in layout.columns.items()
    }
    reading = Reading(layout, {}, {}, np.array(numbered, np.int64), left_out, list(layout.assumed))
    numeric = [want for want in found if want.unit is not None]
    bare = dict(cells)
    for key in (want.key for want in numeric if want.censored):
        bare[key], reading.sides[key] = _without_bounds(cells[key])
    reading.numbers, assumed = read_numbers(layout, numeric, bare, numbered, choices.decimal)
    reading.assumed += assumed
    faults: dict[int, str] = {}
    for want in reversed(found):
        if want.unit is None:
            texts = ["" if is_missing(cell) else text_of(cell) for cell in cells[want.key]]
            reading.texts[want.key] = texts
            if want.required:
                faults |= {i: f"{want.label} is blank" for i, text in enumerate(texts) if not text}
        elif want.dispensable:
            _blank_unusable(reading, want, cells[want.key])
        else:
            faults |= faults_of(want, reading.numbers[want.key], cells[want.key])
    wordy = (
        index
        for index in (sorted(faults) if numeric else range(len(rows)))
        if not any(looks_numeric(column[index]) for column in cells.values())
    )
    for index in islice(wordy, _MOST_HEADERS if layout.header_row else 0):
        if _is_header(layout, numbered[index], rows[index], wanted):
            faults[index] = "it repeats the header"
    reading.leave_out(faults)
    return reading


def _without_bounds(cells: list[Cell]) -> tuple[list[Cell], NDArray[np.int8]]:
    if not _BOUND.search("".join(cell for cell in cells if isinstance(cell, str))):
        return cells, np.zeros(len(cells), np.int8)
    bare, sides = zip(*map(uncensored, cells), strict=True)
    return list(bare), np.array(sides, np.int8)


def _blank_unusable(reading: Reading, want: Wanted, cells: Sequence[Cell]) -> None:
    faults = faults_of(want, reading.numbers[want.key], cells)
    if faults:
        reading.numbers[want.key][list(faults)] = np.nan
        first = min(faults)
        reading.assumed.append(
            f"The {want.in_a_sentence} was taken as not measured in {len(faults):,} of the rows. "
            f"Row {reading.rows[first]}: {faults[first]}."
        )


def _body(layout: Layout, found: Sequence[Wanted]) -> tuple[list[int], list[Row], list[LeftOut]]:
    """The rows under the header with their numbers, and those that are no records."""
    numbered, rows, left_out = [], [], []
    width, separator = len(layout.headers), layout.sheet.separator
    label_column = next((c for c, header in enumerate(layout.headers) if header.text), 0)
    ends_in_number = any(w.unit is not None and layout.columns[w.key] == width - 1 for w in found)
    for number, row in layout.sheet.rows():
        if number <= layout.last_header_row or not row:
            continue
        first = row[0] or (row[label_column] if label_column < len(row) else "")
        if isinstance(first, str) and not first[-1:].isdigit():
            if is_blank(row) or _RULE.fullmatch(first):
                continue
            if is_summary(first):
                left_out.append(LeftOut(number, f"“{first.strip()}” is a summary, not a record"))
                continue
        if isinstance(first, str) and first.startswith(("#", "//")) and _is_comment(first):
            if any(map(looks_numeric, row[1:])) and separator != SPACES:
                left_out.append(LeftOut(number, "it is marked as a comment"))
            continue
        if len(row) != width and (fault := _misfit(row, width, separator, ends_in_number)):
            left_out.append(LeftOut(number, fault))
            continue
        if ends_in_number and (unit := _stray_unit(row, layout)):
            left_out.append(LeftOut(number, f"its unit “{unit}” is not in the column's header"))
            continue
        numbered.append(number)
        rows.append(row)
    return numbered, rows, left_out


def _stray_unit(row: Row, layout: Layout) -> str:
    """A unit that a space has parted from the last number, unless the header has it too."""
    if layout.sheet.separator != SPACES or len(row) != len(layout.headers) + 1:
        return ""
    word, header = text_of(row[-1]), layout.headers[-1]
    unit = unit_named(word)
    if (unit and unit == header.unit) or word.lower() in re.split(
        r"[ ()\[\]]", header.text.lower()
    ):
        return ""
    return word if unit or _STRESS_UNIT.fullmatch(word) else ""


def _is_comment(first: str) -> bool:
    """Neither a shot number nor a spreadsheet's error value."""
    return not re.fullmatch(r"#(\d+\w?|N/A|[A-Z/0]+[!?])", first.strip())


def _misfit(row: Row, width: int, separator: str, ends_in_number: bool) -> str:
    """Why the cells of a row cannot be trusted to lie under their headers, or ""."""
    extra = row[width:] if separator else []
    shifted = not is_blank(extra) and (
        looks_numeric(extra[0]) or (looks_numeric(row[width - 1]) and not ends_in_number)
    )
    if shifted or (separator == SPACES and len(row) < width):
        hint = "; put numbers that hold commas in quotes" if separator == "," else ""
        return f"the table has {width} cells in a row, and this has {len(row)}{hint}"
    return ""


def _is_header(layout: Layout, number: int, row: Row, wanted: Sequence[Wanted]) -> bool:
    """Whether a row of words repeats the header. A different header is refused."""
    cells = header_cells(row, layout.sheet)
    first = next(row for n, row in layout.sheet.head if n == layout.header_row)
    if cells[: len(first)] == header_cells(first, layout.sheet):
        return True
    if layout.spans and any(
        row == its for n, its in layout.sheet.head if n <= layout.last_header_row
    ):
        return True
    by_column = dict(enumerate(cells))
    stated = {key: unit_named(by_column.get(layout.columns[key], "")) for key in layout.units}
    if stated and stated == layout.units:
        return True
    named = header_score(cells, wanted, Choices())[1]
    if (stated and all(stated.values())) or named >= max(2, sum(w.required for w in wanted)):
        problem = f"row {number} starts a second table with other headers. Keep one to a file."
        raise InputError("data", problem)
    return False
