"""The cohesion and friction of a jointed rock mass."""

from rockrel_core.charts import rock_mass as plots
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.rock_mass import NOT_FOR_JOINTS

page = Page("rock_mass")
form = page.form


@page.sidebar
def inputs() -> None:
    form.inputs("gsi", "disturbance", "intact_strength_mpa", "mi", opened=1)
    is_slope = form.input("application") == "slope"
    form.input("depth_m", "Slope height" if is_slope else "Tunnel depth")
    form.input("unit_weight_kn_m3")
    page.shared_inputs()


result = page.run()
found = result.detail
page.answer(result)
page.answer_area.caption(NOT_FOR_JOINTS)

tab, area = page.tabs("Envelope", "Principal stresses", "Effect of damage", "All properties")
with area:
    if tab == "Envelope":
        chart(plots.shear_envelope(found))
    elif tab == "Principal stresses":
        chart(plots.principal_envelope(found))
    elif tab == "Effect of damage":
        charts(*(plots.against_disturbance(found, key) for key in ("cohesion_kpa", "friction_deg")))
    else:
        for listed in result.tables:
            table(listed)
        chart(plots.sampled_strength(found))
page.method()
