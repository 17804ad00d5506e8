"""The stress round a tunnel, and on its blocks."""

import streamlit as st

from rockrel_core.charts import tunnel_stress as plots
from rockrel_core.dashboard import case_links, controls, support_views, tunnel_inputs
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.page import Page
from rockrel_core.study.analyses.tunnel_stress.result import blocks_table, faces_table, points_table
from rockrel_core.study.tunnel import block_id
from rockrel_core.study.tunnel.naming import CODE_KEY

page = Page("tunnel_stress")
form = page.form


@page.sidebar
def inputs() -> None:
    form.inputs("vertical_mpa", "horizontal_mpa", "axial_mpa")
    tunnel_inputs.section(form)
    with form.panel("Axis and rock") as is_open:
        if is_open:
            tunnel_inputs.axis(form)
            form.input("poisson_ratio")
    if form.get("joints"):
        tunnel_inputs.loads(form)
        tunnel_inputs.support(form)
        with form.panel("Criteria") as is_open:
            if is_open:
                form.inputs("design_factor_of_safety", "target_pf", "min_volume_m3")
        page.shared_inputs()
    with form.panel("Points to report", summary=str(len(form.get("points_m")))) as is_open:
        if is_open:
            st.caption(form.spec.describe("points_m").help)
            form.points("points_m")


tunnel_inputs.joints(form)

result = page.run()
found = result.detail
page.answer(result)
if found.unstressed:
    support_views.spacing_request(form, found.unstressed, result.status)

tab, area = page.tabs("Stress field", "Along the wall", "Block faces", "Factors of safety")
with area:
    if tab == "Stress field":
        top = st.container()
        kind = controls.choose("Stress", "stress_field", plots.FIELDS, widget=st.segmented_control)
        with top:
            chart(plots.stress_field(found, kind), "field")
        if found.points:
            table(points_table(found))
    elif tab == "Along the wall":
        chart(plots.wall_stress(found))
    elif not found.blocks:
        st.info("No wedge forms. That needs three or more joint sets that cross.")
    elif tab == "Block faces":
        shown = {b.name: f"{b.title} ({b.name})" for b in found.blocks}
        shown |= {block_id(b.triple): f"All of joints {block_id(b.triple)}" for b in found.blocks}
        with st.container(horizontal=True):
            chosen = controls.choose(
                "Blocks, worst first", "stress_blocks", shown, widget=st.selectbox
            )
            kind = controls.choose("Stress", "stress_on_faces", plots.ON_FACES)
        blocks = [block for block in found.blocks if block.name.startswith(chosen)]
        chart(plots.stress_on_faces(found, blocks, kind))
        table(faces_table(blocks))
    else:
        table(blocks_table(found))
        st.caption(f"A blank factor of safety means that the block cannot move. {CODE_KEY}")
        chart(plots.both_factors(found))
case_links.other_tunnel_pages(page.name)
page.method()
