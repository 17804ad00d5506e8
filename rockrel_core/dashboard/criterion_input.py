"""The panel for what a slope must meet."""

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.text import plain
from rockrel_core.study.answer import DEFAULT_ALLOWED_PF, Criterion
from rockrel_core.study.criterion import PRESETS

_OWN = "Your own values"


def draw(form: Form) -> None:
    stated = form.get("criterion") or {}
    required = stated.get("factor_of_safety", form.get("design_factor_of_safety"))
    criterion = Criterion(required, stated.get("pf", DEFAULT_ALLOWED_PF))
    summary = f"FS {units.number(required)}, Pf {units.text(criterion.pf, '%')}"
    with form.panel("Criterion", summary=summary) as is_open:
        if not is_open:
            return
        presets = {preset.title: preset for preset in PRESETS}
        chosen = next((preset for preset in PRESETS if preset.criterion == criterion), None)

        def take(title: str) -> None:
            if title in presets:
                form.set("criterion", presets[title].criterion._asdict())

        controls.bound(
            st.selectbox,
            "Published criterion",
            form.key("criterion|preset"),
            chosen.title if chosen else _OWN,
            take,
            options=[_OWN, *presets],
        )
        if chosen:
            st.caption(plain(f"{chosen.source}. This is quoted second-hand, so confirm it."))
        controls.number(
            "Required factor of safety",
            form.key("criterion.factor_of_safety"),
            form.spec.describe("criterion.factor_of_safety"),
            required,
            lambda value: form.set("criterion.factor_of_safety", value),
        )
        form.input("criterion.pf", "Allowed Pf")
