"""Editing the sweeps of the crack-zone table."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.study.analyses.crack_zone.sweeps import usual_sweep


def edit_sweep(form: Form, model: str, parameter: str) -> dict[str, Any]:
    """The study's sweep of this input, added with the usual values if it has none."""
    held = [(sweep["model"], sweep["parameter"]) for sweep in form.get("sweeps")]
    if (model, parameter) not in held:
        sweeps = [*form.get("sweeps"), usual_sweep(model, parameter)]
        workspace().add_by_looking(form.name, "sweeps", sweeps)
        held.append((model, parameter))
    path, meta = f"sweeps.{held.index((model, parameter))}", form.spec.describe(parameter)
    reference = f"{path}.reference"
    title = units.titled("Reference value", meta.unit or "")
    write = partial(form.set, reference)
    controls.number_box(title, form.key(reference), meta, form.get(reference), write, required=True)
    form.numbers(f"{path}.values", replace(meta, label="Values to compare", help=""))
    form.input(f"{path}.hold", "Spread held")
    return form.get(path)


def forget_sweeps(form: Form, shown: list[dict[str, Any]]) -> None:
    if (others := len(form.get("sweeps")) - len(shown)) > 0:
        st.button(
            f"Drop {others} other sweep{'s' if others > 1 else ''} from the study",
            type="tertiary",
            help="Every sweep you look at is saved and reported until you drop it.",
            on_click=workspace().add_by_looking,
            args=(form.name, "sweeps", shown),
        )
