"""Whether blocks of known weight and area will stand."""

import streamlit as st

from rockrel_core.charts import given_blocks as plots
from rockrel_core.dashboard import block_views, surveyed_inputs
from rockrel_core.dashboard.chart_frame import chart
from rockrel_core.dashboard.page import Page

page = Page("given_blocks")
form = page.form


@page.sidebar
def inputs() -> None:
    block_views.criteria(form)
    page.shared_inputs()
    st.caption("Weights, areas, strengths and loads are in the Blocks table, under the answer.")


surveyed_inputs.blocks(form)

result = page.run()
found = result.detail
block_views.answer(page, result)

compared = plots.against_reported(found)
tab, area = page.tabs("Ranking", "η and β", "One block", *["Against the source"] * bool(compared))
with area:
    if tab == "Ranking":
        block_views.ranking(result, "Blocks, worst first")
    elif tab == "η and β":
        block_views.indices(result)
    elif tab == "One block":
        block_views.one_block(form, found.ranked)
    else:
        chart(compared, "compared")
page.method()
