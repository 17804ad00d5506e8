"""The first rows of every column, as evidence of what each one holds."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.files.tables import numerals
from rockrel_core.files.tables.numerals import is_missing, text_of
from rockrel_core.files.tables.sheets import Sheet, is_blank, is_summary

_MOST_ROWS = 1000
_MOST_CELLS = 40_000


class Sample:
    """`texts` and `numbers` are by column. A number is as written, in no particular unit."""

    def __init__(self, sheet: Sheet, last_header_row: int, width: int) -> None:
        most_rows = min(_MOST_ROWS, _MOST_CELLS // max(width, 1))
        rows = []
        for number, row in sheet.rows():
            if number > last_header_row and not is_blank(row) and not is_summary(row[0]):
                rows.append([*row[:width], *[""] * (width - len(row))])
            if len(rows) == most_rows:
                break
        self._cells = [[row[column] for row in rows] for column in range(width)]
        self._usual_mark = "," if sheet.separator == ";" else "."

    @cached_property
    def texts(self) -> list[list[str]]:
        return [["" if is_missing(c) else text_of(c) for c in cells] for cells in self._cells]

    @cached_property
    def numbers(self) -> list[Array]:
        """NaN where a cell is no number. A reading such as <2 counts as 2."""
        parsed = [
            [numerals.parse(numerals.uncensored(cell)[0]) for cell in cells]
            for cells in self._cells
        ]
        in_file = _commonest_mark([n for column in parsed for n in column]) or self._usual_mark
        columns = []
        for column in parsed:
            mark = _commonest_mark(column) or in_file
            values = np.array([numeral.read_with(mark) for numeral in column], dtype=float)
            columns.append(np.where(np.abs(values) < 1e15, values, np.nan))
        return columns

    def filled(self, column: int) -> list[str]:
        return [text for text in self.texts[column] if text]

    def is_numeric(self, column: int) -> bool:
        count = int(np.isfinite(self.numbers[column]).sum())
        return count > 0 and 2 * count >= len(self.filled(column))


def _commonest_mark(parsed: Sequence[numerals.Numeral]) -> str:
    marks = Counter(numeral.mark for numeral in parsed if numeral.mark)
    return marks.most_common(1)[0][0] if marks else ""
