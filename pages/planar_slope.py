"""Will a block slide on one plane?"""

import streamlit as st

from rockrel_core.charts import planar_slope as plots
from rockrel_core.dashboard import results_panel, rock_slope_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.planar_slope.result import block_tables, critical_sentence

page = Page("planar_slope")
form = page.form
with st.sidebar:
    st.subheader("Slope", anchor=False)
    form.inputs("face_dip_deg", "height_m", "upper_dip_deg", "unit_weight_kn_m3", opened=1)
    st.subheader("Sliding plane", anchor=False)
    form.inputs("plane_dip_deg", "cohesion_kpa", "friction_deg")
    st.subheader("Crack and water", anchor=False)
    rock_slope_inputs.crack_and_water(form)
    st.subheader("Loads and support", anchor=False)
    form.inputs("seismic_kh", "surcharge_kn_m")
    if form.optional("anchor", "Anchor", {"force_kn_m": 500.0, "plunge_deg": 15.0}):
        form.inputs("anchor.force_kn_m", "anchor.plunge_deg", "anchor.passive")
    form.input("design_factor_of_safety")
    page.shared_inputs()

without_design = {"design": None}
result = page.run(without_design)
found = result.detail
page.answer(result)

tab, area = page.tabs("Section", "Crack", "Design", *results_panel.TABS)
with area:
    if tab == "Section":
        chart(plots.section(found))
        for forces in block_tables(found):
            table(forces)
    elif tab == "Crack":
        st.markdown(plain(critical_sentence(found)))
        chart(plots.crack_positions(found))
    elif tab == "Design":
        if form.optional("design", "Find the anchor force or face angle", {"pf": 0.01}):
            rock_slope_inputs.target(form)
            design = page.run().detail.design
            for sentence in design.sentences:
                st.info(plain(sentence))
            for doubt in design.notes:
                st.warning(plain(doubt))
            st.caption(
                "Either remedy does it alone. Pf is held to the target at its upper 95% limit. "
                "A force keeps its relative spread and an angle its SD."
            )
        else:
            st.caption("Switch this on to find what meets a target Pf or η.")
    else:
        results_panel.draw(tab, found.assessment, form)
        for outcomes in found.outcomes.tables() if tab == "Methods" else ():
            table(outcomes)
page.method()
