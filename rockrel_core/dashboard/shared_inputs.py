"""Sidebar groups that many pages have: correlations and sampling."""

from functools import partial
from typing import Any

import streamlit as st

from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.errors import InputError
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.reliability.sampling import MAX_SAMPLES
from rockrel_core.study.listing import SAMPLING_METHODS


def correlations(form: Form) -> None:
    pairs = form.get("correlations")
    with form.panel("Correlations", summary=str(len(pairs) or "none")) as is_open:
        if not is_open:
            return
        try:
            inputs = form.spec.parse(workspace().table(form.name) | {"correlations": []}).inputs()
        except InputError:
            st.caption("Correct the other inputs first.")
            return
        used = [name for pair in pairs for name in pair["between"]]
        offered = [
            path for path, value in inputs.items() if not isinstance(value, Fixed | FittedTerm)
        ]
        names = {path: form.spec.describe(path).label for path in [*offered, *used]}
        if len(names) < 2:
            st.caption("Give two inputs a distribution to correlate them.")
            return
        for position, pair in enumerate(pairs):
            _pair(form, position, pair, names)
        taken = [set(pair["between"]) for pair in pairs]
        free = ([a, b] for a in offered for b in offered if a != b and {a, b} not in taken)
        fresh = next(free, None)
        st.button(
            "Add a pair",
            icon=":material/add:",
            disabled=fresh is None,
            on_click=form.set,
            args=(f"correlations.{len(pairs)}", {"between": fresh, "pearson": 0.0}),
        )


def _pair(form: Form, position: int, pair: dict[str, Any], names: dict[str, str]) -> None:
    path = f"correlations.{position}"
    with st.container(border=True, gap="xsmall"):
        for side, label in enumerate(("First input", "Second input")):
            controls.bound(
                st.selectbox,
                label,
                form.key(f"{path}.{side}"),
                pair["between"][side],
                partial(form.set, f"{path}.between.{side}"),
                options=list(names),
                format_func=names.get,
                label_visibility="collapsed",
            )
        form.input(f"{path}.pearson", "Pearson's r")
        st.button(
            "Remove", key=form.key(path), type="tertiary", on_click=form.set, args=(path, None)
        )


def sampling() -> None:
    settings = workspace().sampling

    def setting(widget: Any, label: str, name: str, **options: Any) -> None:
        def write(value: Any) -> None:
            settings[name] = value

        controls.bound(widget, label, f"sampling.{name}", settings[name], write, **options)

    summary = f"{settings['samples']:,}"
    with controls.panel("Samples", "sampling", summary=summary) as is_open:
        if is_open:
            tip = f"Up to {MAX_SAMPLES:,}. These settings apply to every page."
            setting(st.number_input, "Samples", "samples", step=4096, help=tip)
            setting(
                st.selectbox,
                "Method",
                "method",
                options=list(SAMPLING_METHODS),
                format_func=SAMPLING_METHODS.get,
            )
            tip = "The same seed gives the same answer."
            setting(st.number_input, "Seed", "seed", step=1, help=tip)
