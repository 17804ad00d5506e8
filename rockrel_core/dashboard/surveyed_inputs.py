"""The table of surveyed blocks: one row a block, with its planes side by side."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from rockrel_core.dashboard import table_editor
from rockrel_core.dashboard.form import Form
from rockrel_core.study.analyses.given_blocks.spec import GivenBlockSpec, PlaneSpec
from rockrel_core.study.spec import locate

Row = dict[str, Any]
_PLANE_KEYS = [key for key in PlaneSpec.model_fields if key != "shear_tests"]
_COLUMNS = (
    "id",
    "weight_kn",
    "sliding_plunge_deg",
    *(f"planes.{plane}.{key}" for plane in (0, 1) for key in _PLANE_KEYS),
    "horizontal_acceleration_g",
    "vertical_acceleration_g",
    "reported_eta",
)
_NEW_ROW = {
    "weight_kn": 100.0,
    "sliding_plunge_deg": 45.0,
    "planes.0.area_m2": 2.0,
    "planes.0.cohesion_kpa": 0.0,
    "planes.0.friction_deg": 30.0,
}


def _flat(block: Row) -> Row:
    row = {key: value for key, value in block.items() if key != "planes"}
    for position, plane in enumerate(block.get("planes", [])):
        row |= {f"planes.{position}.{key}": value for key, value in plane.items()}
    return row


def _nested(row: Row) -> Row:
    planes = [
        {key.removeprefix(start): value for key, value in row.items() if key.startswith(start)}
        for start in ("planes.0.", "planes.1.")
    ]
    while planes and not planes[-1]:
        planes.pop()
    own = {key: value for key, value in row.items() if not key.startswith("planes.")}
    return own | {"planes": planes}


def blocks(form: Form) -> None:
    """A wide table: draw it in the main area."""
    given = form.get("blocks") or []
    with form.panel("Blocks", summary=f"{len(given)} rows") as is_open:
        if not is_open:
            return
        cells = {}
        for path in _COLUMNS:
            kind, meta, _ = locate(GivenBlockSpec, path)
            cells[path] = table_editor.Cell(kind, meta)

        def write(rows: list[Row], kept: Sequence[int]) -> None:
            form.set_rows("blocks", [_nested(row) for row in rows], kept)

        table_editor.edit(form.key("blocks"), [_flat(b) for b in given], cells, _NEW_ROW, write)
        st.caption(
            "Type a value as 30, as a range 27 to 33, or as 30 ± 3. Leave plane 2 empty for a "
            "block on one plane, and both for a block that falls."
        )
