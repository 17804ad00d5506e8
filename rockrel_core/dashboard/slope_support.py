"""A slope's reinforcement, and the remedy that meets its criterion."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls, table_editor
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.circular_slope.design import Design, suggested_anchors
from rockrel_core.study.analyses.circular_slope.layer_spec import AnchorSpec
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.analyses.circular_slope.spec import REMEDIES
from rockrel_core.study.spec import Meta, locate

_COORDINATES = {
    "Head x": ("head_m", 0),
    "Head level": ("head_m", 1),
    "End x": ("end_m", 0),
    "End level": ("end_m", 1),
}
_SIZES = ("capacity_kn_m", "bond_kn_m_per_m", "passive")


def _first_capacity() -> float:
    return units.stored(10, "kn_m") if units.system() == "us" else 100.0


def reinforcement_table(form: Form) -> None:
    """The study holds each end as a point, and the table shows it as two columns."""
    st.caption(
        "Anchors, nails and geogrids, a row each. Forces are for a unit length of slope: divide "
        "the force of one anchor by the spacing."
    )
    cells = {name: table_editor.Cell(float, Meta(name, "m")) for name in _COORDINATES}
    cells |= {key: table_editor.Cell(*locate(AnchorSpec, key)[:2]) for key in _SIZES}
    rows = [
        {
            name: form.get(f"reinforcement.{place}.{key}.{axis}")
            for name, (key, axis) in _COORDINATES.items()
        }
        | {"passive": False}
        | {key: value for key, value in row.items() if key in _SIZES}
        for place, row in enumerate(form.get("reinforcement") or [])
    ]

    def write(edited: list[dict[str, Any]], kept: Sequence[int]) -> None:
        anchors = [
            {
                "head_m": [row["Head x"], row["Head level"]],
                "end_m": [row["End x"], row["End level"]],
            }
            | {key: row[key] for key in _SIZES if row.get(key, False) is not False}
            for row in edited
        ]
        form.set_rows("reinforcement", anchors, kept)

    needs = [*_COORDINATES, "capacity_kn_m"]
    table_editor.edit(form.key("reinforcement"), rows, cells, {}, write, needs=needs)
    form.source("reinforcement")


def suggest_button(form: Form, outcome: Outcome) -> None:
    def add() -> None:
        rows = suggested_anchors(outcome)
        form.set("reinforcement", [row | {"capacity_kn_m": _first_capacity()} for row in rows])

    if not outcome.spec.reinforcement:
        tip = "Rows on each face, long enough to pass behind the slips that miss the criterion."
        st.button("Suggest rows of anchors", on_click=add, help=tip)


def design(form: Form, outcome: Outcome, solve: Callable[[dict[str, Any]], Design]) -> None:
    """`solve` runs the page with these top-level keys changed, and gives its design."""
    st.subheader("What would meet the criterion?", anchor=False)
    remedies = {"": "Not asked"} | REMEDIES
    if outcome.spec.face_angle is None:
        del remedies["face_angle"]
    remedy = outcome.spec.design_for or controls.choose(
        "Remedy to find", form.key("remedy"), remedies, widget=st.selectbox
    )
    if not remedy:
        st.caption("Each remedy repeats the whole analysis about ten times, so it takes a while.")
        return
    answer = solve({"design_for": remedy})
    st.info(plain(answer.sentence))

    def apply() -> None:
        for path, value in (answer.changes or {}).items():
            form.set(path, value)

    with st.container(horizontal=True, vertical_alignment="center"):
        if answer.changes:
            st.button("Apply this design", on_click=apply, type="primary")
        controls.bound(
            st.toggle,
            "Add it to the report",
            form.key("design_for"),
            outcome.spec.design_for is not None,
            lambda on: form.set("design_for", remedy if on else None),
        )
