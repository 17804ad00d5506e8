"""The joint sets in a survey."""

from functools import partial

import streamlit as st

from rockrel_core.charts import joint_sets as plots
from rockrel_core.dashboard import controls, survey_links
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.upload import table_input
from rockrel_core.study.analyses.joint_sets import survey
from rockrel_core.study.analyses.joint_sets.spec import MAX_SETS

MOST_EDITED = 2000

page = Page("joint_sets")
form, views = page.form, workspace().views
with st.sidebar:
    about = form.spec.describe("sets")
    limits = {"min_value": 1, "max_value": MAX_SETS, "help": about.help}
    write = partial(form.set, "sets")
    controls.bound(st.slider, about.label, form.key("sets"), form.get("sets"), write, **limits)
    form.input("max_angle_deg")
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
    with form.panel("Edit the planes", summary=f"{len(form.get('planes_deg')):,}") as is_open:
        if is_open and len(form.get("planes_deg")) > MOST_EDITED:
            st.caption("There are too many to edit here. Change the file and upload it again.")
        elif is_open:
            form.points("planes_deg", ("Dip", "Dip direction"))
with form.panel("Upload or paste your survey") as is_open:
    if is_open:
        st.caption(
            "One plane to a row: a dip, and a dip direction or a strike. Dip letters (52SE) and "
            "quadrant strikes (N30E) are read. A strike with no letter follows the right-hand rule."
        )
        table_input(page.name, "Joint survey", survey.WANTED, survey.study_keys)

result = page.run()
page.answer(result)
with sending:
    survey_links.buttons(result.values["sets"])

tab, area = page.tabs("Stereonet", "Sets", "Planes")
with area:
    if tab == "Stereonet":
        chart(plots.stereonet(result.detail, layers))
    else:
        table(result.table(tab))
page.method()
