"""Choosing a vibration limit, for any table that inherits `LimitSpec`."""

import streamlit as st

from rockrel_core import units
from rockrel_core.blasting.limits import STANDARDS
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.study.vibration_limit import STANDARD_TITLES, evidence

_FRESH_LIMIT_MM_S = 12.0
_FRESH_LIMIT_IN_S = 0.5


def limit_input(form: Form) -> None:
    """A standard with its evidence level, or a slider for the user's own limit."""
    standard, put_aside, key = form.get("standard"), workspace().views, form.key("standard")

    def choose(chosen: str) -> None:
        # The user's own limit would otherwise stay on as a cap.
        if standard == "custom":
            put_aside[key] = form.get("limit_mm_s")
        fresh = _FRESH_LIMIT_MM_S if units.system() == "si" else _FRESH_LIMIT_IN_S
        own = put_aside.get(key) or units.stored(fresh, "mm_s")
        form.set("limit_mm_s", own if chosen == "custom" else None)
        form.set("standard", chosen)

    controls.bound(
        st.selectbox,
        "Limit",
        key,
        standard,
        choose,
        options=list(STANDARD_TITLES),
        format_func=STANDARD_TITLES.get,
        help=form.spec.describe("standard").help,
    )
    if standard in STANDARDS:
        st.caption(plain(evidence(STANDARDS[standard])))
    if standard == "custom" or form.get("limit_mm_s") is not None:
        form.input("limit_mm_s", "" if standard == "custom" else "Cap on the standard")
