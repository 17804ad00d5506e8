"""An editable table bound to a list of rows in the study."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard.controls import shown_figure
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Input, parse_input
from rockrel_core.study import shorthand
from rockrel_core.study.listing import input_text
from rockrel_core.study.shear_tests import is_fitted
from rockrel_core.study.spec import Meta

Rows = list[dict[str, Any]]
# Takes the new rows, and the earlier position of each that was there before.
WriteRows = Callable[[Rows, Sequence[int]], None]


class Cell(NamedTuple):
    """The type of a column and its description. `meta.options` makes it a choice."""

    kind: Any
    meta: Meta

    def shown(self, value: Any) -> Any:
        if value is None:
            return None
        if self.meta.options:
            return self.meta.options.get(value)
        if self.kind == Input:
            try:
                unit = self.meta.unit or ""
                return input_text(parse_input(value), unit, 4 if units.differs_from_si(unit) else 6)
            except InputError:
                return str(value)
        return shown_figure(value, self.meta) if self.kind is float else value

    def stored(self, typed: Any) -> Any:
        if typed is None or typed == "":
            return None
        if self.meta.options:
            return next((key for key, words in self.meta.options.items() if words == typed), None)
        if self.kind == Input:
            return shorthand.read_input_text(str(typed), self.meta.unit or "")
        if self.kind is float:
            return units.stored(float(typed), self.meta.unit or "")
        return self.kind(typed)

    @property
    def dtype(self) -> str:
        numeric = {float: "float64", int: "Int64", bool: "boolean"}
        return "string" if self.meta.options else numeric.get(self.kind, "string")

    def column(self) -> Any:
        title, tip = units.titled(self.meta.label, self.meta.unit or ""), self.meta.help or None
        if self.meta.options:
            return st.column_config.SelectboxColumn(title, options=list(self.meta.options.values()))
        if self.kind is float:
            return st.column_config.NumberColumn(title, help=tip, format="%.9g", alignment="left")
        if self.kind == Input:
            tip = f"{self.meta.help} {shorthand.HELP}".strip()
        return st.column_config.Column(title, help=tip)


@dataclass
class _Sheet:
    """The editor reports every edit since it was drawn, so its input must not change under it."""

    base: Rows
    written: Rows
    columns: object
    serial: int
    positions: list[int] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def edit(
    key: str,
    rows: Rows,
    cells: Mapping[str, Cell],
    new_row: Mapping[str, Any] | None,
    write: WriteRows,
    needs: Sequence[str] = (),
) -> None:
    """A row that lacks one of `needs` is still being typed, and is not written yet."""
    system = units.system()
    columns = (system, [(name, cell.meta.options) for name, cell in cells.items()])
    sheet: _Sheet | None = st.session_state.get(f"{key}|sheet")
    if (
        sheet is None
        or (sheet.written, sheet.columns) != (rows, columns)
        or f"{key}|{sheet.serial}" not in st.session_state
    ):
        serial = sheet.serial + 1 if sheet else 0
        sheet = _Sheet(deepcopy(rows), deepcopy(rows), columns, serial, list(range(len(rows))))
        st.session_state[f"{key}|sheet"] = sheet
    widget = f"{key}|{sheet.serial}"

    def changed() -> None:
        with units.shown_in(system):
            edited = _apply(sheet, st.session_state[widget], cells, new_row or {}, needs)
        kept = [sheet.positions.index(place) for place in edited if place in sheet.positions]
        sheet.written, sheet.positions = list(edited.values()), list(edited)
        write(sheet.written, kept)
        if new_row and st.session_state[widget]["added_rows"]:
            sheet.columns = None  # draw again, to show the starting values of the new row

    frame = pd.DataFrame(
        {
            name: pd.Series([_shown(row, name, cell) for row in sheet.base], dtype=cell.dtype)
            for name, cell in cells.items()
        }
    )
    st.data_editor(
        frame,
        key=widget,
        on_change=changed,
        hide_index=True,
        num_rows="fixed" if new_row is None else "dynamic",
        column_config={name: cell.column() for name, cell in cells.items()},
        placeholder="",
    )
    for fault in sheet.faults:
        st.error(plain(fault))


def _shown(row: Mapping[str, Any], name: str, cell: Cell) -> Any:
    if name not in row and is_fitted(row, name):
        return "from shear tests"
    return cell.shown(row.get(name))


def _apply(
    sheet: _Sheet,
    edits: Mapping[str, Any],
    cells: Mapping[str, Cell],
    new_row: Mapping[str, Any],
    needs: Sequence[str],
) -> dict[int, dict[str, Any]]:
    """The rows after the edits, by their position in the editor."""
    sheet.faults = []
    typed = {int(place): row for place, row in edits["edited_rows"].items()}
    typed |= dict(enumerate(edits["added_rows"], len(sheet.base)))
    rows = {}
    for place in range(len(sheet.base) + len(edits["added_rows"])):
        if place in edits["deleted_rows"]:
            continue
        is_new = place >= len(sheet.base)
        row = deepcopy(dict(new_row) if is_new else sheet.base[place])
        for name, value in typed.get(place, {}).items():
            try:
                if name in cells and (value is not None or not is_new):
                    row[name] = cells[name].stored(value)
            except InputError as error:
                # Kept as typed, so that the study refuses it by name.
                row[name] = str(value)
                sheet.faults.append(f"Row {place + 1}, {cells[name].meta.label}: {error.problem}")
        row = {name: value for name, value in row.items() if value is not None}
        if all(name in row for name in needs):
            rows[place] = row
        else:
            sheet.faults.append(f"Row {place + 1} is not used until every cell is filled.")
    return rows
