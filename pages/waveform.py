"""What a seismograph recorded, and whether it complies."""

import streamlit as st

from rockrel_core.blasting.limits import STANDARDS
from rockrel_core.charts import waveform as plots
from rockrel_core.dashboard import controls, waveform_panels
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.limit_input import limit_input
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.waveform.result import band_table, channel_table

page = Page("waveform")
form = page.form


@page.sidebar
def inputs() -> None:
    limit_input(form)
    if (limit := STANDARDS.get(form.get("standard"))) and (
        limit.by_distance or limit.nearest_m or limit.meant_beyond_m
    ):
        form.input("distance_m")
        if limit.least_scaled_distance:
            form.input("charge_kg")


waveform_panels.upload(form)

result = page.run()
record = result.detail
page.answer(result)

tab, area = page.tabs("Compliance", "Traces", "Frequency", "Load on key blocks")
with area:
    if tab == "Compliance":
        chart(plots.against_limit(record))
        table(channel_table(record))
    elif tab == "Traces":
        top = st.container()
        spans = {False: "The shaking", True: "Whole record"}
        whole = controls.choose("Span", "waveform_span", spans, label_visibility="collapsed")
        with top:
            if record.is_acceleration:
                chart(plots.traces(record, whole, of_acceleration=True))
            chart(plots.traces(record, whole))
    elif tab == "Frequency":
        chart(plots.spectrum(record))
        chart(plots.band_energy(record))
        table(band_table(record))
    else:
        waveform_panels.loads(record)
page.method()
