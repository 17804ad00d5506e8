"""Widgets for one study table, chosen and labelled from its declaration."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any, Literal, get_args, get_origin

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls, source_note, table_editor
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.uncertain_input import uncertain_input
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Input
from rockrel_core.study import registry, shorthand
from rockrel_core.study.shear_tests import is_fitted
from rockrel_core.study.spec import Meta, locate
from rockrel_core.study.suggestions import in_round_figures
from rockrel_core.study.tables import read


class Form:
    """Paths are dotted, with list positions from 0: "joints.1.cohesion_kpa"."""

    def __init__(self, name: str) -> None:
        self.name, self.spec = name, registry.analysis(name).spec
        self._work = workspace()

    def get(self, path: str) -> Any:
        """The value in the study file's form, its default, or None."""
        value = read(self._work.table(self.name), path)
        if value is not None:
            return value
        parent, _, last = path.rpartition(".")
        if last.isdigit():
            return read(self.get(parent), last)
        default = locate(self.spec, path)[2]
        return None if default is ... else deepcopy(default)

    def set(self, path: str, value: Any) -> None:
        """None removes the key or list entry. Missing parents are made."""
        parent, _, last = path.rpartition(".")
        node = read(self._work.table(self.name), parent) if parent else self._work.table(self.name)
        if node is None:
            if value is None:
                return
            self.set(parent, self.get(parent) or ([] if last.isdigit() else {}))
            node = read(self._work.table(self.name), parent)
        if isinstance(node, list):
            node[int(last) : int(last) + 1] = [] if value is None else [deepcopy(value)]
        elif value is None:
            node.pop(last, None)
        else:
            node[last] = deepcopy(value)

    def key(self, path: str) -> str:
        """Each case has its own widgets, so that a late edit never lands in another case."""
        return f"{self._work.key(self.name)}.{path}"

    def panel(
        self, label: str, *, start_open: bool = False, summary: str = ""
    ) -> AbstractContextManager[bool]:
        """`with form.panel("Water") as is_open:` draws a group only while it is open."""
        return controls.panel(label, f"{self.name}.{label}", start_open=start_open, summary=summary)

    def input(self, path: str, label: str = "", *, start_open: bool = False) -> Any:
        """Draw the widget that suits the key's type, and return its value."""
        kind, meta, default = locate(self.spec, path)
        meta = replace(meta, label=label or meta.label)
        key, value, write = self.key(path), self.get(path), partial(self.set, path)
        title, tip = units.titled(meta.label, meta.unit or ""), meta.help or None
        bound = partial(controls.bound, label=title, key=key, current=value, write=write, help=tip)
        if is_fitted(self._work.table(self.name), path):
            st.caption(plain(f"{meta.label} comes from the shear tests, below."))
        elif kind == Input:
            as_opened = read(self._work.as_opened.get(self.name), path)
            as_opened = default if as_opened is None and default is not ... else as_opened
            uncertain_input(key, meta, value, as_opened, write, start_open)
        elif kind is float:
            optional = default is None and not path[-1].isdigit()
            controls.number(title, key, meta, value, write, optional)
        elif kind is int:
            bound(st.number_input, step=1, value=None if default is None else value)
        elif kind is bool:
            bound(st.toggle, current=bool(value))
        elif kind is str:
            bound(st.text_input, current=value or "", max_chars=200)
        elif get_origin(kind) is Literal:
            bound(st.selectbox, **_choices(kind, meta))
        elif get_origin(get_args(kind)[0]) is Literal:
            bound(st.multiselect, current=value or [], **_choices(get_args(kind)[0], meta))
        else:
            self.numbers(path, meta)
        self.source(path)
        return value

    def source(self, path: str) -> None:
        """Say where an inherited or linked input comes from, as `input` and `table` do."""
        source_note.draw(self._work, self.name, path)

    def inputs(self, *paths: str, opened: int = 0) -> None:
        """Several inputs; the first `opened` start unfolded."""
        for position, path in enumerate(paths):
            self.input(path, start_open=position < opened)

    def numbers(self, path: str, meta: Meta) -> None:
        """A list of numbers typed on one line, in the unit of `meta`."""
        unit, key = meta.unit or "", self.key(path)
        stored = self.get(path) or []
        shown = ", ".join(f"{controls.shown_figure(value, meta):.12g}" for value in stored)

        def write(text: str) -> None:
            try:
                # A number that was not edited keeps its exact value, not the rounded one shown.
                as_shown = shorthand.read_numbers(shown, unit) if stored else []
                exact = dict(zip(as_shown, stored, strict=True))
                self.set(path, [exact.get(x, x) for x in shorthand.read_numbers(text, unit)])
            except InputError as error:
                st.session_state[f"{key}|fault"] = text, error.problem

        typed, fault = st.session_state.pop(f"{key}|fault", (shown, ""))
        tip = f"{meta.help} Separate the numbers with commas.".strip()
        controls.bound(st.text_input, units.titled(meta.label, unit), key, typed, write, help=tip)
        if fault:
            st.error(plain(f"Not used: {fault}"))

    def optional(self, path: str, label: str, fresh: Any, help: str | None = None) -> bool:
        """A switch for a key that may be left out. Switching off and on again loses nothing."""
        put_aside, key = self._work.views, f"{self.key(path)}|optional"
        present = read(self._work.table(self.name), path) is not None

        def write(on: bool) -> None:
            if not on:
                put_aside[key] = self.get(path)
            suggested = in_round_figures(fresh, self.spec, path)
            self.set(path, put_aside.get(key, suggested) if on else None)

        return controls.bound(st.toggle, label, key, present, write, help=help)

    def table(
        self,
        path: str,
        columns: Sequence[str],
        *,
        new_row: Mapping[str, Any] | None = None,
        choices: Mapping[str, Mapping[Any, str]] | None = None,
    ) -> None:
        """Edit a list of tables. Rows can be added if `new_row` gives their starting values.

        An uncertain cell is text: "35", "20 to 24" or "35 ± 3". Keys not shown are kept.
        """
        cells = {}
        for name in columns:
            kind, meta, _ = locate(self.spec, f"{path}.0.{name}")
            label = locate(locate(self.spec, f"{path}.0")[0], name)[1].label
            options = (choices or {}).get(name)
            if get_origin(kind) is Literal:
                options = {
                    value: (meta.options or {}).get(value, value) for value in get_args(kind)
                }
            cells[name] = table_editor.Cell(kind, replace(meta, label=label, options=options))
        new_row = new_row and in_round_figures(dict(new_row), self.spec, f"{path}.0")
        table_editor.edit(
            self.key(path), self.get(path) or [], cells, new_row, partial(self.set_rows, path)
        )
        self.source(path)

    def set_rows(self, path: str, rows: list[dict[str, Any]], kept: Sequence[int]) -> None:
        """Correlations follow their rows when others are deleted."""
        self.set(path, rows)
        if "correlations" not in self.spec.model_fields or not self.get("correlations"):
            return
        moved = {f"{path}.{old}.": f"{path}.{new}." for new, old in enumerate(kept)}

        def renamed(name: str) -> str | None:
            if not name.startswith(f"{path}."):
                return name
            head = next((old for old in moved if name.startswith(old)), None)
            return head and moved[head] + name.removeprefix(head)

        pairs = [
            c | {"between": list(map(renamed, c["between"]))} for c in self.get("correlations")
        ]
        self.set("correlations", [pair for pair in pairs if None not in pair["between"]])

    def points(self, path: str, labels: tuple[str, str] = ("x", "y")) -> None:
        """Edit a list of [x, y] points."""
        meta = self.spec.describe(path)
        cells = {name: table_editor.Cell(float, Meta(name, meta.unit)) for name in labels}
        rows = [dict(zip(labels, point, strict=False)) for point in self.get(path) or []]

        def write(edited: list[dict[str, Any]], kept: Sequence[int]) -> None:
            self.set(path, [[row[name] for name in labels] for row in edited])

        table_editor.edit(self.key(path), rows, cells, {}, write, needs=labels)
        self.source(path)


def _choices(kind: Any, meta: Meta) -> dict[str, Any]:
    words = meta.options or {}
    return {
        "options": list(get_args(kind)),
        "format_func": lambda value: words.get(value, str(value).replace("_", " ").capitalize()),
    }
