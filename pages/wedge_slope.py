"""Will a wedge slide out on two joints?"""

import streamlit as st

from rockrel_core.charts import wedge_slope as plots
from rockrel_core.dashboard import results_panel, rock_slope_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.wedge_slope.result import wedge_tables

page = Page("wedge_slope")
form = page.form


@page.sidebar
def inputs() -> None:
    st.subheader("Slope", anchor=False)
    form.inputs("face.dip_deg", "face.dip_direction_deg", "height_m", opened=1)
    form.input("unit_weight_kn_m3")
    gentle = {"dip_deg": 5.0, "dip_direction_deg": form.get("face.dip_direction_deg")}
    if form.optional("upper", "Sloping upper surface", gentle):
        form.inputs("upper.dip_deg", "upper.dip_direction_deg")
    for place in (0, 1):
        joint = f"joints.{place}"
        st.subheader(f"Joint {place + 1}", anchor=False)
        form.inputs(f"{joint}.dip_deg", f"{joint}.dip_direction_deg")
        rock_slope_inputs.joint_strength(form, f"{joint}.", f"Joint {place + 1} strength")
        form.input(f"{joint}.water_pressure_kpa")
        if form.optional(f"{joint}.fisher_k", f"Fisher scatter in joint {place + 1}", 50.0):
            form.input(f"{joint}.fisher_k")
    st.button(
        "Swap the joints",
        icon=":material/swap_vert:",
        help="The wedge's height is measured on joint 1.",
        on_click=lambda: form.set_rows("joints", form.get("joints")[::-1], [1, 0]),
    )
    st.subheader("Crack and loads", anchor=False)
    rock_slope_inputs.wedge_crack(form)
    form.input("seismic_kh")
    downward = {"force_kn": 100.0, "trend_deg": 0.0, "plunge_deg": 90.0}
    if form.optional("force", "External force or anchor", downward):
        form.inputs("force.force_kn", "force.trend_deg", "force.plunge_deg")
    form.input("design_factor_of_safety")
    page.shared_inputs()


result = page.run()
found = result.detail
page.answer(result)

tab, area = page.tabs("Wedge", "Stereonet", *results_panel.TABS)
with area:
    if tab == "Wedge":
        chart(plots.wedge_in_3d(found) or plots.stereonet(found))
        for measures in wedge_tables(found):
            table(measures)
    elif tab == "Stereonet":
        chart(plots.stereonet(found))
    else:
        results_panel.draw(tab, found.assessment, form)
        for outcomes in found.outcomes.tables() if tab == "Methods" else ():
            table(outcomes)
page.method()
