"""How much blasting damaged the rock."""

import streamlit as st

from rockrel_core.charts import blast_damage as plots
from rockrel_core.dashboard import case_links
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.upload import table_input
from rockrel_core.study.analyses.blast_damage.speed_file import (
    ADDING,
    SPEED_KEYS,
    WANTED,
    from_file,
)

page = Page("blast_damage")
form = page.form


@page.sidebar
def inputs() -> None:
    form.inputs("coverage", "paired")
    st.caption("Wave speeds. A cell may be left blank.")
    form.table("readings", SPEED_KEYS, new_row={})


with form.panel("Upload or paste your wave speeds") as is_open:
    if is_open:
        table_input(page.name, "Speeds before and after blasting", WANTED, from_file, adding=ADDING)

result = page.run()
found = result.detail
page.answer(result)
with page.answer_area:
    label = "Use this range of D for rock-mass strength"
    case_links.link_button(label, page.name, "rock_mass", ["disturbance"])

tab, area = page.tabs("Wave speeds", "Place by place", "Fits")
with area:
    if tab == "Wave speeds":
        chart(plots.fitted_speeds(found))
    elif tab == "Place by place":
        chart(plots.place_by_place(found))
        if not found.paired:
            st.info("If both speeds in a row come from one place, say so in the sidebar.")
    else:
        table(result.table("Regional damage"))
        table(result.table("Fitted speeds"))
page.method()
