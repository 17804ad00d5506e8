"""Will soil or weak rock slip on a circle?"""

from dataclasses import replace

import streamlit as st

from rockrel_core.charts import circular_slope as plots
from rockrel_core.dashboard import circular_inputs, results_panel
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.circular_slope.result import circles_table, slices_table
from rockrel_core.study.analyses.circular_slope.sweep import SearchedAfresh

page = Page("circular_slope")
form = page.form
with st.sidebar:
    circular_inputs.sidebar(form)
    page.shared_inputs()

tab, area = page.tabs("Section", circular_inputs.EDIT_TAB, "Centres", *results_panel.TABS)
top = area.container()
if tab == circular_inputs.EDIT_TAB:
    with area:
        circular_inputs.section_tables(form)

result = page.run()
found = result.detail
page.answer(result)

with area:
    if tab in ("Section", circular_inputs.EDIT_TAB):
        with top:
            chart(plots.section(found))
    elif tab == "Centres":
        chart(plots.centres(found))
        table(circles_table(found))
        table(slices_table(found))
    elif tab == "Vary an input":
        st.caption("Over all circles: the slope is searched afresh at each value.")
        results_panel.draw(tab, SearchedAfresh(**vars(replace(found.assessment))), form)
    else:
        st.caption(f"On the {found.circle_name} alone.")
        results_panel.draw(tab, found.assessment, form)
page.method()
