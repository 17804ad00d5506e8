"""What a factor of safety means when data are scarce."""

from rockrel_core.charts import quick_check as plots
from rockrel_core.dashboard import criterion_input
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.quick_check import by_cov

page = Page("quick_check")
form = page.form


@page.sidebar
def inputs() -> None:
    form.input("factor_of_safety")
    tip = "Otherwise the worst from 15% to 40% is used."
    if form.optional("cov", "Choose the scatter", 0.25, help=tip):
        form.input("cov")
    form.input("design_factor_of_safety")
    criterion_input.draw(form)


result = page.run()
found = result.detail
page.answer(result)

tab, area = page.tabs(
    "Probability of failure", "Factor of safety needed", "The two distributions", "Table"
)
with area:
    if tab == "Probability of failure":
        chart(plots.pf_against_cov(found))
    elif tab == "Factor of safety needed":
        chart(plots.pf_against_fs(found))
    elif tab == "The two distributions":
        chart(plots.distributions(found))
    else:
        table(by_cov(found))
page.method()
