"""Columns of cells as numbers in SI."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array, Number
from rockrel_core.errors import InputError
from rockrel_core.files.tables import numerals
from rockrel_core.files.tables.headers import in_si, unit_named, units_for
from rockrel_core.files.tables.layout import Layout
from rockrel_core.files.tables.numerals import NOT_A_NUMBER, Cell, Numeral, is_missing, text_of
from rockrel_core.files.tables.wanted import Wanted

_LARGEST = 1e15
_NOT_PLAIN = re.compile(r"[^0-9.eE+\- ]")


@dataclass
class _Column:
    """`unit` is None if the file and the user state none."""

    want: Wanted
    cells: Sequence[Cell]
    unit: str | None

    def in_si(self, values: Number, unit: str | None) -> Number:
        return in_si(values, unit, str(self.want.unit)) if unit else values

    def plain(self) -> Array | None:
        """The values, if every cell is a bare number within its limits."""
        with suppress(ValueError):
            if not _NOT_PLAIN.search("".join(c for c in self.cells if isinstance(c, str))):
                values = np.asarray(self.in_si(np.array(self.cells, dtype=float), self.unit))
                return None if faults_of(self.want, values, self.cells) else values
        return None

    def value(self, numeral: Numeral, mark: str) -> float:
        unit = unit_named(numeral.unit) if numeral.unit else self.unit
        if numeral.unit and unit not in units_for(self.want.unit):
            return math.nan
        return float(self.in_si(numeral.read_with(mark), unit))

    def only_possible_mark(self, unsure: Sequence[Numeral]) -> set[str]:
        """The one decimal mark that keeps these within the limits, if the unit is known."""
        blank = [""] * len(unsure)
        outside = {
            mark: len(faults_of(self.want, np.array([self.value(n, mark) for n in unsure]), blank))
            for mark in ".,"
        }
        is_clear = self.unit and sorted(outside.values()) == [0, len(unsure)]
        return {mark for mark, count in outside.items() if is_clear and not count}


def read_numbers(
    layout: Layout,
    wanted: Sequence[Wanted],
    cells: Mapping[str, Sequence[Cell]],
    rows: Sequence[int],
    decimal: str | None,
) -> tuple[dict[str, Array], list[str]]:
    """Each column, with NaN for a cell that is no number, and what had to be assumed."""
    columns = {w.key: _Column(w, cells[w.key], layout.units.get(w.key)) for w in wanted}
    # Files that are split by semicolons often write a thousand as 1.000.
    points_are_usual = decimal != "," and layout.sheet.separator != ";"
    numbers, assumed, bare = {}, [], set(columns)
    for key, column in columns.items():
        if points_are_usual and (values := column.plain()) is not None:
            numbers[key] = values
    if len(numbers) < len(columns):
        parsed = {key: {c: numerals.parse(c) for c in dict.fromkeys(cells[key])} for key in columns}
        proofs = {key: Counter(n.mark for n in parsed[key].values() if n.mark) for key in columns}
        in_file = set().union(*proofs.values())
        for key, column in columns.items():
            mark = decimal or "."
            unsure = {cell: n for cell, n in parsed[key].items() if n.is_ambiguous}
            if unsure and not decimal:
                mark, note = _mark(column, unsure, rows, proofs[key], in_file, points_are_usual)
                assumed += [note] if note else []
            known = {cell: column.value(numeral, mark) for cell, numeral in parsed[key].items()}
            numbers[key] = np.array([known[cell] for cell in column.cells], dtype=float)
            if all(n.unit or n is NOT_A_NUMBER for n in parsed[key].values()):
                bare.discard(key)
    unstated = [
        f"{layout.title(layout.columns[key])} was read as {units_for(column.want.unit)[0]}"
        for key, column in columns.items()
        if key in bare and not column.unit and column.want.unit != "deg"
        if len(units_for(column.want.unit)) > 1
    ]
    if unstated:
        assumed.append(f"No unit is given, so {', '.join(unstated)}. State any that is wrong.")
    return numbers, assumed


def _mark(
    column: _Column,
    unsure: Mapping[Cell, Numeral],
    rows: Sequence[int],
    proofs: Counter[str],
    in_file: set[str],
    points_are_usual: bool,
) -> tuple[str, str]:
    """The decimal mark for cells such as 1,306, and a note if the evidence for it is thin."""
    written = {"," if "," in str(cell) else "." for cell in unsure}
    if set(proofs) == written and len(written) == 1:
        return min(written), ""
    proved = in_file or column.only_possible_mark(list(unsure.values()))
    if not proved and written == {"."} and points_are_usual:
        return ".", ""
    cell, numeral = next(iter(unsure.items()))
    place = f"{column.want.label} “{text_of(cell)}” in row {rows[column.cells.index(cell)]}"
    if len(proved) != 1:
        raise InputError(
            "decimal",
            f"{place} could be {numeral.with_point:.10g} or {numeral.with_comma:.10g}. "
            "Say whether the decimal mark is a point or a comma.",
        )
    (mark,) = proved
    is_sure = (in_file and written == proved) or proofs[mark] >= len(unsure)
    value = numeral.with_point if mark == "." else numeral.with_comma
    return mark, "" if is_sure else f"{place} was read as {value:.10g}."


def faults_of(want: Wanted, values: Array, cells: Sequence[Cell]) -> dict[int, str]:
    """Why a cell cannot be used, by its position."""
    faults = {}
    for index in np.flatnonzero(~(np.abs(values) < _LARGEST)).tolist():
        if not is_missing(cells[index]):
            faults[index] = f"{want.label} “{text_of(cells[index])[:30]}” is not a usable number"
        elif want.required:
            faults[index] = f"{want.label} is blank"
    for words, limit, is_outside in (
        ("above", want.above, np.less_equal),
        ("at least", want.at_least, np.less),
        ("at most", want.at_most, np.greater),
    ):
        if limit is not None:
            rule = f"{want.label} must be {words} {units.text(limit, want.unit or '')}"
            for index in np.flatnonzero(is_outside(values, limit)).tolist():
                faults[index] = f"{rule}, not {text_of(cells[index])[:30]}"
    return faults
