"""The joint sets in a survey."""

import streamlit as st

from rockrel_core.charts import joint_sets as plots
from rockrel_core.dashboard import catalogue, controls, survey_inputs, survey_links
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.state import workspace

page = Page("joint_sets")
form, views = page.form, workspace().views
with st.sidebar:
    survey_inputs.sets(form)
    survey_inputs.directions(form)
    survey_inputs.rows(form)
    sending = st.container()
    layers = controls.bound(
        st.pills,
        "Show on the stereonet",
        "net_layers",
        views.get("net_layers", list(plots.USUAL_LAYERS)),
        lambda chosen: views.update(net_layers=chosen),
        options=list(plots.LAYERS),
        format_func=plots.LAYERS.get,
        selection_mode="multi",
    )
survey_inputs.upload(form)

result = page.run({"kinematics": None})
page.answer(result)
with sending:
    survey_links.buttons(result.values["sets"])
    st.page_link(catalogue.ENTRIES["kinematics"].script, label="Check a face against these joints")

tab, area = page.tabs("Stereonet", "Sets", "Planes")
with area:
    if tab == "Stereonet":
        chart(plots.stereonet(result.detail, layers))
    else:
        table(result.table(tab))
page.method()
