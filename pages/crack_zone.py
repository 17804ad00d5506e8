"""How far one blast hole cracks the rock."""

import streamlit as st

from rockrel_core.charts import crack_zone as plots
from rockrel_core.dashboard import controls, crack_inputs, results_panel
from rockrel_core.dashboard.chart_frame import chart, charts, download, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.crack_zone.curves import KEPT_DRAWS
from rockrel_core.study.analyses.crack_zone.result import design_sentence, draws_table
from rockrel_core.study.analyses.crack_zone.spec import MODEL_TITLES

page = Page("crack_zone")
form = page.form


@page.sidebar
def inputs() -> None:
    form.input("radii_m.0", "Radius to check")
    form.input("probabilities.0", "Chance to check")
    crack_inputs.draw(page)


without_sensitivity = {"sweeps": [], "rank_inputs": False}
result = page.run(without_sensitivity)
found = result.detail
page.answer(result)

tab, area = page.tabs(
    "Risk curves", "Around the hole", "Design", "Convergence", "Draws", "All methods", "Explosives"
)
with area:
    if tab == "Risk curves":
        top = st.container()
        scales = {False: "Linear", True: "Logarithmic"}
        log = controls.choose("Scale", "crack_scale", scales, label_visibility="collapsed")
        with top:
            chart(plots.risk_curves(found, log))
    elif tab == "Around the hole":
        charts(*(plots.around_the_hole(found, name) for name in MODEL_TITLES))
    elif tab == "Design":
        if form.optional("design", "Design the hole", {"allowed_radius_m": 2.0, "risk": 0.05}):
            form.input("design.allowed_radius_m", "Allowed crack depth, from the hole's centre")
            form.input("design.risk", "Accepted risk")
            st.info(plain(design_sentence(found)))
            st.caption("Each answer is a mean. Its spread shrinks or grows in proportion.")
    elif tab == "Convergence":
        chart(plots.convergence(found))
        chart(plots.small_samples(found, controls.choose("Model", "crack_model", MODEL_TITLES)))
    elif tab == "Draws":
        chart(plots.radius_histogram(found))
        labels = {key: form.spec.describe(key).label for key in found.spec.inputs()}
        chart(plots.input_histogram(found, controls.choose("Input", "crack_input", labels)))
        tip = f"Up to the first {KEPT_DRAWS:,}, with each model's radius and limit state."
        download("Draws as CSV", draws_table(found).csv, "crack_zone_draws.csv", help=tip)
    elif tab == "All methods":
        st.caption("Here the factor of safety is the radius to check over the crack radius.")
        if form.input("all_methods"):
            model = controls.choose("Model", "crack_model", MODEL_TITLES)
            results_panel.whole(found.assessments[model], form)
    else:
        st.caption("The explosives of Shadabfar et al. (2020), Table 2. Use one from the sidebar.")
        charts(*plots.explosive_histograms())
        table(plots.explosives_table())
page.method()
