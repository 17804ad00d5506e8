"""The charge per delay that keeps the neighbours within their vibration limits."""

import streamlit as st

from rockrel_core.charts import vibration as plots
from rockrel_core.charts import vibration_fit as fit_plots
from rockrel_core.dashboard import case_links, controls, vibration_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.files.export import Table
from rockrel_core.study.analyses.vibration import tables

page = Page("vibration")
form = page.form


@page.sidebar
def inputs() -> None:
    vibration_inputs.sidebar(form)


tab, area = page.tabs(
    "Charge", "Table", "Records", "Site law", "Receivers", "Planned shot", "Compliance", "Airblast"
)
with area:
    if tab == "Records":
        vibration_inputs.monitoring_file(form)
        vibration_inputs.exclusions(form)
    elif tab == "Receivers":
        vibration_inputs.receivers(form)
    elif tab == "Airblast":
        vibration_inputs.overpressure(form)

result = page.run()
site = result.detail
page.answer(result)

with area:
    shown: list[Table | None] = []
    if tab == "Charge":
        chart(plots.charge_against_distance(site) or fit_plots.site_law(site))
        linked = ("allowed_charge_kg", "nearest_receiver_m")
        case_links.link_button("Check a bench with this charge", page.name, "bench", linked)
    elif tab == "Table":
        table(tables.charge_table(site))
    elif tab == "Records":
        vibration_inputs.settle_suspects(form, list(site.suspects))
        if moved := tables.addition_table(site):
            table(moved)
            chart(fit_plots.added_against_earlier_bound(site), key="added")
        shown = [tables.records_table(site)]
    elif tab == "Site law":
        chart(fit_plots.site_law(site))
        charts(fit_plots.residuals(site), fit_plots.residuals(site, "charge_kg"))
        shown = [tables.laws_table(site), tables.groups_table(site)]
    elif tab == "Receivers":
        views = {False: "PPV", True: "Chance over the limit"}
        chart(plots.plan(site, controls.choose("Contours", "vibration_plan", views)), key="plan")
    elif tab == "Planned shot":
        shown = [tables.planned_table(site), tables.distance_table(site)]
        if shown[0] is None:
            st.info("This needs a usable law, and a planned shot with a distance or receivers.")
    elif tab == "Compliance":
        chart(fit_plots.records_against_limit(site))
    else:
        chart(plots.air_overpressure(site), key="air")
        chart(fit_plots.overpressure_law(site), key="air_law")
        shown = [tables.overpressure_table(site)]
    for one in filter(None, shown):
        table(one)
page.method()
