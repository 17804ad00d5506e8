"""Which way to drive a tunnel."""

from itertools import combinations

import streamlit as st

from rockrel_core.charts import axis_map as plots
from rockrel_core.dashboard import case_links, controls, support_views, tunnel_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.axis_map.spec import QUANTITIES

page = Page("axis_map")
form = page.form


@page.sidebar
def inputs() -> None:
    form.inputs("objective", "min_plunge_deg", "max_plunge_deg")
    numbers = range(1, min(len(form.get("joints") or []), 8) + 1)
    offered = {"All": None} | {"-".join(map(str, c)): list(c) for c in combinations(numbers, 3)}
    chosen = "-".join(map(str, sorted(form.get("combination"))))
    if chosen and chosen not in offered:
        form.set("combination", None)  # one of its joints has been removed
    controls.bound(
        st.selectbox,
        "Joints to combine",
        form.key("combination"),
        chosen if chosen in offered else "All",
        lambda name: form.set("combination", offered[name]),
        options=list(offered),
    )
    form.input("step_deg")
    with form.panel("Present axis") as is_open:
        if is_open:
            tunnel_inputs.axis(form)
    tunnel_inputs.section(form)
    tunnel_inputs.loads(form)
    tunnel_inputs.support(form)
    with form.panel("Criteria") as is_open:
        if is_open:
            form.inputs("design_factor_of_safety", "target_pf", "min_volume_m3")
    page.shared_inputs()


tunnel_inputs.joints(form)

result = page.run()
found = result.detail
page.answer(result)
support_views.spacing_request(form, found.judged, result.status)

tab, area = page.tabs("Contours", "Surface", "Present and best")
with area:
    if tab == "Present and best":
        for listed in result.tables:
            table(listed)
    elif maps := [key for key in (found.spec.objective, *QUANTITIES) if plots.has_map(found, key)]:
        labels = {key: QUANTITIES[key].label for key in maps}
        top = st.container()
        shown = controls.choose("Map", f"axis_map_{maps[0]}", labels, width=340)
        with top:
            chart((plots.contours if tab == "Contours" else plots.surface)(found, shown), tab)

if found.best:
    case_links.best_axis_button()
case_links.other_tunnel_pages(page.name)
page.method()
