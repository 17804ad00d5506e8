"""Whether a bench pattern meets the vibration limit, and at what cost."""

import streamlit as st

from rockrel_core.charts import bench as plots
from rockrel_core.dashboard import bench_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.bench import result as answers

page = Page("bench")


@page.sidebar
def inputs() -> None:
    bench_inputs.draw(page.form)


result = page.run()
found = result.detail
page.answer(result)

tab, area = page.tabs("Cost", "Pattern", "Cheapest patterns", "Flyrock")
with area:
    if tab == "Cost":
        chart(plots.cost_curves(found) or plots.size_curve(found))
        bench_inputs.offer_cheapest(found)
    elif tab == "Pattern":
        charts(plots.section(found), plots.size_curve(found))
        table(answers.pattern_table(found))
    elif tab == "Cheapest patterns":
        if options := answers.options_table(found):
            table(options)
            bench_inputs.offer_cheapest(found)
        else:
            st.info(plain(answers.cheapest_sentence(found)))
    else:
        chart(plots.flyrock(found))
        table(answers.flyrock_table(found))
page.method()
