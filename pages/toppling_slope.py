"""Will steep columns topple?"""

import streamlit as st

from rockrel_core.charts import toppling_slope as plots
from rockrel_core.dashboard import controls, results_panel, rock_slope_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.toppling_slope.result import block_tables

page = Page("toppling_slope")
form = page.form


@page.sidebar
def inputs() -> None:
    st.subheader("Joints", anchor=False)
    form.inputs("friction_deg", "block_width_m", "base_dip_deg", "base_step_m", opened=1)
    st.subheader("Slope", anchor=False)
    rock_slope_inputs.block_layout(form)
    form.inputs("unit_weight_kn_m3", "seismic_kh", "design_factor_of_safety")
    page.shared_inputs()


with st.container():
    if not form.get("slope"):
        with form.panel("Block heights", start_open=not form.get("block_heights_m")) as is_open:
            if is_open:
                rock_slope_inputs.block_heights(form)

result = page.run()
found = result.detail
page.answer(result)
rock_slope_inputs.offer_as_listed(form, found.as_listed())

tab, area = page.tabs("Blocks", "Forces", *results_panel.TABS)
with area:
    if tab == "Blocks":
        top = st.container()
        views = {True: "At the limit", False: "As given"}
        at_limit = controls.choose("Friction", "toppling_friction", views)
        with top:
            chart(plots.blocks(found, at_limit))
    elif tab == "Forces":
        chart(plots.forces(found))
        for blocks in block_tables(found):
            table(blocks)
    else:
        results_panel.draw(tab, found.assessment, form)
        for outcomes in found.outcomes.tables() if tab == "Methods" else ():
            table(outcomes)
page.method()
