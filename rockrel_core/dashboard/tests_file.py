"""Taking columns of test results from an uploaded file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import column_boxes
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.files import tables
from rockrel_core.files.tables import Choices, Reading, Wanted
from rockrel_core.study.spec import Meta

_STRESS_KPA = {"kpa": 1.0, "mpa": 1000.0}


@dataclass
class _File:
    identity: str
    choices: Choices = field(default_factory=Choices)
    serial: int = 0

    def choose(self, choices: Choices) -> None:
        self.choices = choices
        self.serial += 1


def unit_sizes(unit: str) -> dict[str, float]:
    """What one of each unit that a file may use is, as stored."""
    sizes = {"a fraction": 1.0} if unit == "%" else {}
    for kind in _STRESS_KPA if unit in _STRESS_KPA else (unit,):
        prefix = _STRESS_KPA.get(kind, 1.0) / _STRESS_KPA.get(unit, 1.0)
        for system in ("si", "us"):
            with units.shown_in(system):
                sizes[units.label(kind)] = prefix * units.stored(1.0, kind)
    return sizes


def columns_from_file(
    key: str, quantities: Sequence[Meta], use: Callable[[list[list[float]]], None]
) -> None:
    """`use` takes the values of each quantity, in SI, once the user has confirmed them."""
    with st.popover("Upload", icon=":material/upload:"):
        uploaded = st.file_uploader("A table of test results", key=f"{key}|file", width=440)
        if uploaded is None:
            return
        file = st.session_state.get(f"{key}|reading")
        if file is None or file.identity != uploaded.file_id:
            file = st.session_state[f"{key}|reading"] = _File(uploaded.file_id)
        reading = _read(f"{key}|{file.identity}|{file.serial}", file, uploaded, quantities)
        if reading is None:
            return
        columns = []
        for place, meta in enumerate(quantities):
            box = f"{key}|{file.identity}|{file.serial}|unit|{place}"
            if size := _unit_size(box, meta, reading.header(str(place))):
                columns.append([float(f"{x:.12g}") for x in size * reading.numbers[str(place)]])
        for note in reading.warnings():
            st.warning(plain(note))
        st.button(
            f"Use these {len(reading):,} tests",
            key=f"{key}|use",
            type="primary",
            disabled=len(columns) < len(quantities),
            on_click=use,
            args=(columns,),
        )


def _read(key: str, file: _File, uploaded: Any, quantities: Sequence[Meta]) -> Reading | None:
    wanted = [
        Wanted(str(place), meta.label, [meta.label.lower()], "")
        for place, meta in enumerate(quantities)
    ]
    layout = reading = fault = None
    try:
        layout = tables.find_layout(uploaded.getvalue(), wanted, file.choices)
        reading = tables.read_rows(layout, wanted, file.choices)
    except InputError as error:
        fault = error
        st.error(plain(f"Not read yet: {error.problem}"))
    if layout:
        column_boxes.Boxes(key, file.choices, file.choose).draw(layout, wanted, fault)
    return reading


def _unit_size(key: str, meta: Meta, header: str) -> float | None:
    """None until the unit is known: it is taken from the header or asked, and never assumed."""
    sizes = unit_sizes(meta.unit or "")
    if len(sizes) == 1:
        return next(iter(sizes.values()))
    words = re.split(r"[\s()\[\],_]+", header.lower())
    named = [place for place, label in enumerate(sizes) if label.lower() in words]
    index = named[0] if len(named) == 1 else None
    label = f"Unit of “{plain(header)}”" if header else f"{meta.label} unit"
    chosen = st.selectbox(label, list(sizes), index=index, key=key, placeholder="Choose")
    return sizes[chosen] if chosen else None
