"""Which input drives the cracking, and where."""

import streamlit as st

from rockrel_core.charts import crack_sweeps as plots
from rockrel_core.dashboard import controls, crack_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page, headline, warnings
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.sweep_inputs import edit_sweep, forget_sweeps
from rockrel_core.study.analyses.crack_zone.spec import MODEL_TITLES, MODELS
from rockrel_core.study.analyses.crack_zone.sweeps import ranking_sentence, sweep_sentence

page = Page("sensitivity")
form = page.form
tab, area = page.tabs("Sweep an input", "Where it matters", "Decoupling", "Inputs ranked")

with st.sidebar:
    model, parameter = "ash", "decoupling_ratio"
    if tab != "Decoupling":
        model = controls.choose("Model", "crack_model", MODEL_TITLES)
    if tab in ("Sweep an input", "Where it matters"):
        labels = {key: form.spec.describe(key).label for key in MODELS[model].keys}
        parameter = controls.choose("Input to sweep", "crack_swept", labels, widget=st.selectbox)
    ranked = tab == "Inputs ranked"
    sweeps = [] if ranked else [edit_sweep(form, model, parameter)]
    if ranked:
        workspace().add_by_looking(page.name, "rank_inputs", True)
    if tab == "Decoupling":
        form.input("probabilities.0", "Accepted risk")
    forget_sweeps(form, sweeps)
page.sidebar(lambda: crack_inputs.draw(page))

result = page.run({"sweeps": sweeps, "rank_inputs": ranked, "all_methods": False})
found = result.detail
with page.answer_area:
    if ranked:
        headline(ranking_sentence(found.spec, model, found.rankings[model]))
    else:
        sweep = found.sweeps[0]
        headline(sweep_sentence(sweep))
    warnings(result.warnings)

with area:
    if ranked:
        for plot in plots.ranking(found, model):
            chart(plot)
    elif tab == "Sweep an input":
        chart(plots.family(sweep), "family")
    elif tab == "Where it matters":
        charts(plots.differences(sweep), plots.influence(sweep))
        table(sweep.table())
    else:
        chart(plots.radius_at_risk(sweep))
        charts(plots.family(sweep), plots.differences(sweep))
        chart(plots.influence(sweep))
        table(sweep.table())
page.method()
