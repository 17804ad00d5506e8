"""The inputs of the bench page."""

import streamlit as st

from rockrel_core.dashboard import catalogue
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.bench.result import GEOMETRY, Bench, cheapest_sentence
from rockrel_core.study.analyses.bench.spec import CostsSpec


def draw(form: Form) -> None:
    form.input("allowed_charge_kg")
    if form.get("allowed_charge_unverified"):
        form.input("allowed_charge_unverified")
    form.inputs("hole_diameter_mm", "bench_height_m", "burden_m", "spacing_m", "stemming_m")
    groups = {
        "Subdrill, holes and sizes": ("subdrill_m", "holes", "other_diameters_mm"),
        "Explosive and rock": (
            "explosive_density_kg_m3",
            "weight_strength",
            "rock_factor",
            "oversize_m",
        ),
        "Flyrock": ("flyrock_constant", "nearest_receiver_m"),
    }
    for label, paths in groups.items():
        with form.panel(label) as is_open:
            if is_open:
                form.inputs(*paths)
    with form.panel("Unit costs") as is_open:
        fresh = catalogue.examples("bench")[0].table["costs"]
        if is_open and form.optional("costs", "Use costs", fresh, "In any one currency."):
            for key in CostsSpec.model_fields:
                form.input(f"costs.{key}", CostsSpec.describe(key).label)


def offer_cheapest(found: Bench) -> None:
    best, work = found.cheapest, workspace()
    if best is None or found.costs is None:
        return
    # The drilling price stays tied to the size it was given for.
    costs = work.table("bench")["costs"] | {"priced_diameter_mm": found.costs.priced_diameter_mm}
    changes = {key: float(getattr(best, key)) for key in GEOMETRY} | {"costs": costs}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(cheapest_sentence(found)), width="stretch")
        st.button("Use this pattern", on_click=work.update, args=("bench", changes))
