"""The inputs of the vibration page."""

from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.blasting.limits import AIRBLAST_DB, STANDARDS
from rockrel_core.blasting.site_law import ROOTS
from rockrel_core.dashboard import catalogue, controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.limit_input import limit_input
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.upload import table_input
from rockrel_core.files.tables import Reading
from rockrel_core.study.analyses.vibration import growth, record_file, records, wording
from rockrel_core.study.analyses.vibration.fits import MOST_GROUPS
from rockrel_core.study.spec import Meta


def _fresh_law() -> dict[str, float]:
    """AS 2187.2's average conditions, second-hand; the scatter is assumed."""
    k = 1140.0 if units.system() == "si" else 160 / wording.k_per_stored(1.6, 0.8)
    return {"k": k, "exponent": 1.6, "sd_log10": 0.25}


def sidebar(form: Form) -> None:
    limit_input(form)
    chosen = [form.get("standard"), *(row.get("standard") for row in form.get("receivers"))]
    if any(STANDARDS[name].by_frequency for name in chosen if name in STANDARDS):
        form.input("frequency_hz")
    form.input("confidence")
    form.input("distances_m")
    form.input("scaling")
    _group(form)
    if form.optional("law", "No data: type a law", _fresh_law()):
        _typed_law(form)
    if form.optional("planned", "Check a planned shot", {"charge_kg": 100.0}):
        form.input("planned.charge_kg", "Planned charge")
        if form.optional("planned.distance_m", "At a distance of its own", 300.0):
            form.input("planned.distance_m", "Planned distance")


def _group(form: Form) -> None:
    table = form.get("records") or {}
    by = records.grouping(table, form.get("group_by"))
    if table.get("site") and table.get("station"):

        def regroup(column: str) -> None:
            form.set("group", None)
            form.set("group_by", column)

        options = {"options": ["site", "station"], "format_func": str.capitalize}
        controls.bound(st.selectbox, "Group by", form.key("group_by"), by, regroup, **options)
    group, names = form.get("group") or "", sorted(set(records.group_names(table, by)))
    if len(names) > 1 or group:
        controls.bound(
            st.selectbox,
            "Records fitted",
            form.key(f"group|{by}"),  # a box reports its old label as an edit when that changes
            group,
            lambda name: form.set("group", name or None),
            options=list(dict.fromkeys(["", *names[: 20 * MOST_GROUPS], group])),
            # The box knows its value by this label, so the label must not follow the records.
            format_func=lambda name: name or "All records",
        )


def _typed_law(form: Form) -> None:
    """K's unit holds the exponent, so K is converted here and stays as typed when b moves."""
    root = ROOTS.get(form.get("scaling"), ROOTS["square_root"])

    def per_stored() -> float:
        exponent = min(max(form.get("law.exponent"), 0), 10)
        return wording.k_per_stored(exponent, root * exponent)

    shown = float(f"{form.get('law.k') * per_stored():.6g}")

    def write_k(typed: float) -> None:
        form.set("law.k", typed / per_stored())

    def write_exponent(exponent: float) -> None:
        form.set("law.exponent", exponent)
        if units.system() != "si":
            write_k(shown)

    meta = Meta("K", help=form.spec.describe("law.k").help)
    controls.number(wording.k_title(), form.key("law.k"), meta, shown, write_k)
    key, meta = form.key("law.exponent"), form.spec.describe("law.exponent")
    controls.number("Exponent b", key, meta, form.get("law.exponent"), write_exponent)
    form.input("law.sd_log10", "Scatter")


def monitoring_file(form: Form) -> None:
    def changes(reading: Reading) -> dict[str, Any]:
        stale = ["excluded", "confirmed", "group", "group_by", "law"]
        # The example's made-up neighbours and shot must not govern a real site.
        examples = [example.table for example in catalogue.examples(form.name)]
        for key in ("receivers", "planned"):
            stale += [key] * any(form.get(key) == example.get(key) for example in examples)
        return dict.fromkeys(stale) | {"records": record_file.table_of(reading)}

    if (form.get("records") or {}).get("synthetic"):
        st.caption(
            "Give each reading one row, with its distance, charge per delay and PPV. Your file "
            "replaces the example's records, and its receivers and planned shot unless you have "
            "changed them."
        )
    table_input(form.name, "Monitoring file", record_file.WANTED, changes, adding=growth.ADDING)


def _row_list(form: Form, key: str, tip: str) -> None:
    typed = ", ".join(map(str, form.get(key)))

    def write(text: str) -> None:
        # Anything but a row number is kept as typed, so that the study refuses it by name.
        words = text.replace(",", " ").replace(";", " ").split()
        form.set(key, [int(w) if w.isdecimal() and len(w) < 10 else w for w in words])

    label = form.spec.describe(key).label
    controls.bound(st.text_input, label, form.key(key), typed, write, help=tip)


def exclusions(form: Form) -> None:
    tip = "Row numbers from the table of records, separated by commas."
    _row_list(form, "excluded", f"{tip} Exclude only for a known fault.")
    if form.get("confirmed"):
        _row_list(form, "confirmed", f"{tip} These were flagged, and you found them correct.")


def settle_suspects(form: Form, suspects: list[int]) -> None:
    if not suspects:
        return
    choices = {"excluded": "Exclude the flagged rows", "confirmed": "The flagged rows are correct"}
    with st.container(horizontal=True):
        for key, label in choices.items():
            st.button(label, on_click=form.set, args=(key, sorted({*form.get(key), *suspects})))


def receivers(form: Form) -> None:
    st.caption(
        "Give each neighbour a distance, or coordinates. With no limit or standard of its own it "
        "takes the one in the sidebar."
    )
    columns = ["name", "distance_m", "east_m", "north_m", "limit_mm_s", "standard"]
    form.table("receivers", columns, new_row={"distance_m": 500.0})
    with st.container(horizontal=True):
        form.inputs("blast_east_m", "blast_north_m")


def overpressure(form: Form) -> None:
    with st.container(horizontal=True):
        form.input("airblast.limit_db", "Overpressure limit")
        form.input("airblast.constant", "Site constant Ka")
        form.input("airblast.exponent", "Exponent a")
    limits = (f"{name}: {units.text(db, 'db')} ({evidence})" for name, db, evidence in AIRBLAST_DB)
    st.caption(plain(f"{'. '.join(limits)}."))
