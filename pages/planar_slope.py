"""Will a block slide on one plane?"""

import streamlit as st

from rockrel_core.charts import planar_slope as plots
from rockrel_core.dashboard import back_analysis_tab, results_panel, rock_slope_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.planar_slope.result import block_tables, critical_sentence

page = Page("planar_slope")
form = page.form


@page.sidebar
def inputs() -> None:
    st.subheader("Slope", anchor=False)
    form.inputs("face_dip_deg", "height_m", "upper_dip_deg", "unit_weight_kn_m3", opened=1)
    st.subheader("Sliding plane", anchor=False)
    form.input("plane_dip_deg")
    rock_slope_inputs.joint_strength(form)
    st.subheader("Crack and water", anchor=False)
    rock_slope_inputs.crack_and_water(form)
    st.subheader("Loads and support", anchor=False)
    form.inputs("seismic_kh", "surcharge_kn_m")
    if form.optional("anchor", "Anchor", {"force_kn_m": 500.0, "plunge_deg": 15.0}):
        form.inputs("anchor.force_kn_m", "anchor.plunge_deg", "anchor.passive")
    form.input("design_factor_of_safety")
    page.shared_inputs()


result = page.run({"design": None, "back_analysis": None})
found = result.detail
page.answer(result)

tab, area = page.tabs("Section", "Crack", "Design", "Back-analysis", *results_panel.TABS)
with area:
    if tab == "Section":
        chart(plots.section(found))
        for forces in block_tables(found):
            table(forces)
    elif tab == "Crack":
        st.markdown(plain(critical_sentence(found)))
        chart(plots.crack_positions(found))
    elif tab == "Design":
        if form.optional("design", "Find the anchor force or face angle", {}):
            rock_slope_inputs.target(form)
            design = page.run().detail.design
            for sentence in design.sentences:
                st.info(plain(sentence))
            for note in design.notes:
                st.warning(plain(note))
            st.caption(
                "Either remedy is enough alone. The probability of failure (Pf) is taken at its "
                "upper 95% limit. An uncertain force keeps its relative spread, and an uncertain "
                "angle its standard deviation."
            )
        else:
            st.caption("Switch this on to find what makes the slope meet its criterion.")
    elif tab == "Back-analysis":
        if form.get("barton_bandis"):
            st.caption("Back-analysis finds cohesion and friction. Choose them as the strength.")
        else:
            back_analysis_tab.draw(
                form, lambda asked: page.run(asked | {"design": None}).detail.back_analysis
            )
    else:
        results_panel.draw(tab, found.assessment, form)
        for outcomes in found.outcomes.tables() if tab == "Methods" else ():
            table(outcomes)
page.method()
