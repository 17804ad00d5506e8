"""Will soil, fill or broken rock slip, on a circle or along a seam?"""

from dataclasses import replace

import streamlit as st

from rockrel_core.charts import circular_slope as plots
from rockrel_core.dashboard import back_analysis_tab, circular_inputs, results_panel, slope_support
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.circular_slope import tables
from rockrel_core.study.analyses.circular_slope.sweep import SearchedAfresh

EDIT, SUPPORT = circular_inputs.EDIT_TAB, "Support and design"

page = Page("circular_slope")
form = page.form


@page.sidebar
def inputs() -> None:
    circular_inputs.sidebar(form)
    page.shared_inputs()


tab, area = page.tabs("Section", EDIT, SUPPORT, "Surfaces", "Back-analysis", *results_panel.TABS)
top = area.container()
with area:
    if tab == EDIT:
        circular_inputs.section_tables(form)
    elif tab == SUPPORT:
        slope_support.reinforcement_table(form)
    elif tab == "Back-analysis":
        circular_inputs.layer_to_back_analyse(form)

result = page.run()
outcome = result.detail.outcome
page.answer(result)
circular_inputs.remember_surfaces(form, outcome)
by_title = {each.title: each for each in result.tables}

with area:
    if tab in ("Section", EDIT, SUPPORT):
        with top:
            chart(plots.section(outcome))
    if tab == "Section":
        circular_inputs.use_buttons(form, outcome)
        if tables.SCALES in by_title:
            table(by_title[tables.SCALES])
    elif tab == SUPPORT:
        slope_support.suggest_button(form, outcome)
        slope_support.design(form, outcome, lambda changes: page.run(changes).detail.design)
        if tables.REINFORCEMENT in by_title:
            table(by_title[tables.REINFORCEMENT])
    elif tab == "Surfaces":
        table(by_title[tables.SURFACES])
        chart(plots.centres(outcome))
        for title in (tables.POINTS, tables.SLICES):
            if title in by_title:
                table(by_title[title])
    elif tab == "Back-analysis":
        st.caption(circular_inputs.back_analysed_text(outcome))
        if not all(outcome.slope.section.curved):
            back_analysis_tab.draw(form, lambda changes: page.run(changes).detail.curve)
    elif tab == "Vary an input":
        st.caption("Over all surfaces: the slope is searched again at each value.")
        results_panel.draw(tab, SearchedAfresh(**vars(replace(outcome.overall))), form)
    elif tab != EDIT:
        if outcome.surfaces and len(outcome.surfaces.slips) > 1:
            st.caption("Each draw takes its weakest surface. FORM is for the one that fails most.")
        results_panel.draw(tab, outcome.overall, form)
page.method()
