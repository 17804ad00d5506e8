"""Which failure can happen on a face, given the joints of a survey."""

import streamlit as st

from rockrel_core.charts import kinematics as plots
from rockrel_core.dashboard import kinematic_inputs, survey_inputs
from rockrel_core.dashboard.chart_frame import charts, table
from rockrel_core.dashboard.page import Page

page = Page("kinematics")
form = kinematic_inputs.FaceForm(page.name)


@page.sidebar
def inputs() -> None:
    kinematic_inputs.face(form)
    with form.panel("Joint sets", summary=str(form.get("sets"))) as is_open:
        if is_open:
            survey_inputs.sets(form)
    survey_inputs.directions(form)
    survey_inputs.rows(form)


survey_inputs.upload(form)

result = page.run({"kinematics": form.get("kinematics")})
page.answer(result)
screening, allowed_share = result.detail.screening, result.detail.allowed_share
with st.container():
    kinematic_inputs.follow_up_buttons(screening)

tab, area = page.tabs("Stereonets", "Shares", "Round the pit")
with area:
    if tab == "Stereonets":
        charts(plots.poles_net(screening), plots.intersections_net(screening))
    elif tab == "Shares":
        for title in ("Shares by failure", "Shares by set", "Sets"):
            table(result.table(title))
    else:
        if allowed_share is None:
            st.caption("Give an allowed share in the sidebar to see the steepest face each way.")
        charts(*plots.round_the_pit(screening, allowed_share))
        table(result.table(tab))
page.method()
