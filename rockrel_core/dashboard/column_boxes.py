"""What was understood of an uploaded table, in boxes that correct it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.files.tables import Choices, Layout, Wanted
from rockrel_core.files.tables.headers import units_for

_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 30
_FIRST_VALUES = 3
_MARKS = {".": "Point: 1,306.5", ",": "Comma: 1.306,5"}


def first_rows(layout: Layout) -> Table:
    rows = layout.first_rows(_PREVIEW_ROWS)
    columns = [
        Column(title, [row[position - 1] for row in rows])
        for position, title in list(_titles(layout).items())[:_PREVIEW_COLUMNS]
    ]
    return Table("First rows, as in the file", columns)


def _titles(layout: Layout) -> dict[int, str]:
    return {
        position: f"{position}: {header.text}" if header.text else f"Column {position}"
        for position, header in enumerate(layout.headers, 1)
    }


def _first_values(layout: Layout, column: int) -> str:
    texts = layout.sample.filled(column)
    count = _FIRST_VALUES if layout.sample.is_numeric(column) else _FIRST_VALUES - 1
    shown = "; ".join(_short(text) for text in texts[:count])
    return f"{shown}; …" if texts[count:] else shown or "Blank"


def _short(text: str) -> str:
    """A formula's result comes with fifteen digits."""
    try:
        return f"{float(text):.6g}" if len(text) > 10 else text
    except ValueError:
        return text[:20]


@dataclass
class Boxes:
    """Each reading needs a new `key`: a box kept from the last would show its first option."""

    key: str
    choices: Choices
    choose: Callable[[Choices], object]

    def draw(self, layout: Layout, wanted: Sequence[Wanted], fault: InputError | None) -> None:
        asked = {error.key for error in (*layout.questions, fault) if error}
        if len(layout.sheet_names) > 1:
            sheet = None if "sheet" in asked else layout.sheet.name
            self._box("Sheet", "sheet", "", sheet, {name: name for name in layout.sheet_names})
        if "decimal" in asked or self.choices.decimal:
            self._box("Decimal mark", "decimal", "", self.choices.decimal, _MARKS)
        in_use = [
            want
            for want in wanted
            if want.required or want.key in layout.columns or f"columns.{want.key}" in asked
        ]
        self._columns(layout, in_use, asked)
        in_doubt = [column for key, column in layout.columns.items() if f"columns.{key}" in asked]
        unused = [
            f"{layout.title(column)} ({_first_values(layout, column)})"
            for column in sorted({*layout.unused(), *filter(layout.sample.is_numeric, in_doubt)})
        ]
        more = f", and {len(unused) - _PREVIEW_COLUMNS} more" if unused[_PREVIEW_COLUMNS:] else ""
        listed = f"Columns of numbers not used: {', '.join(unused[:_PREVIEW_COLUMNS])}{more}."
        st.caption(plain(listed) if unused else "Every column of numbers is used.")
        if absent := [want for want in wanted if want not in in_use]:
            is_open = any(key.startswith("columns.") for key in asked)
            with st.expander("Other columns that can be read", expanded=is_open):
                self._columns(layout, absent, asked)

    def _columns(self, layout: Layout, wanted: Sequence[Wanted], asked: set[str]) -> None:
        with st.container(horizontal=True):
            for want in wanted:
                with st.container(
                    width=211, gap="xsmall", border=want.key in layout.columns or want.required
                ):
                    self._column(layout, want, asked)

    def _column(self, layout: Layout, want: Wanted, asked: set[str]) -> None:
        position = layout.columns.get(want.key, -1) + 1
        is_open = f"columns.{want.key}" in asked or (want.required and not position)
        options = _titles(layout) if want.required else {0: "None"} | _titles(layout)
        self._box(
            f"{want.label} column", "columns", want.key, None if is_open else position, options
        )
        if is_open or not position:
            return
        values = _first_values(layout, position - 1)
        offered = units_for(want.unit)
        if not offered:
            st.caption(plain(values))
            return
        unit = None if f"units.{want.key}" in asked else layout.units.get(want.key, offered[0])
        is_assumed = want.key not in layout.units and want.unit != "deg"
        st.caption(plain(f"{values} ({unit}{', assumed' * is_assumed})" if unit else values))
        if len(offered) > 1 and want.unit != "deg":
            self._box(f"{want.label} unit", "units", want.key, unit, {u: u for u in offered})

    def _box(self, label: str, kind: str, name: str, value: Any, options: dict[Any, str]) -> None:
        widget = f"{self.key}|{kind}|{name}"

        def changed() -> None:
            if (chosen := st.session_state[widget]) is not None:
                self.choose(self._corrected(kind, name, chosen))

        st.selectbox(
            label,
            list(options),
            index=list(options).index(value) if value in options else None,
            format_func=options.__getitem__,
            key=widget,
            on_change=changed,
            placeholder="Choose",
        )

    def _corrected(self, kind: str, name: str, value: Any) -> Choices:
        choices = self.choices
        if kind == "sheet":
            return Choices(sheet=value)
        if kind == "decimal":
            return replace(choices, decimal=value)
        if kind == "units":
            return replace(choices, units={**choices.units, name: value})
        # A unit stated for the old column says nothing of the new one.
        units = {other: unit for other, unit in choices.units.items() if other != name}
        return replace(choices, columns={**choices.columns, name: value}, units=units)
