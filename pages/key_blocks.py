"""Which blocks can form round a tunnel, which will stand, and with what support."""

import streamlit as st

from rockrel_core.charts import key_blocks as plots
from rockrel_core.dashboard import block_views, case_links, catalogue, controls, tunnel_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.strength_sliders import strength_sliders
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock

page = Page("key_blocks")
form = page.form
with st.sidebar:
    tunnel_inputs.axis(form)
    strength_sliders(form)
    tunnel_inputs.section(form)
    tunnel_inputs.loads(form)
    tunnel_inputs.support(form)
    with form.panel("Criteria") as is_open:
        if is_open:
            block_views.criteria(form)
            form.input("min_volume_m3")
    page.shared_inputs()
tunnel_inputs.joints(form)

result = page.run()
found = result.detail
block_views.answer(page, result)


def chosen_blocks() -> list[KeyBlock]:
    groups = plots.combinations(found)
    options = {
        name: f"Joints {name} (worst block: {blocks[0].verdict})" for name, blocks in groups.items()
    }
    groups["unsafe"] = [block for block in found.ranked if not block.is_safe]
    options |= {"unsafe": "All blocks that are not safe", "one": "One block"}
    with st.container(horizontal=True):
        name = controls.choose("Show", form.key("show"), options, widget=st.selectbox, width=340)
        if name != "one":
            return groups[name]
        block = block_views.choose_block(form, found.ranked, "drawn")
    return [block] if block else []


tab, area = page.tabs("3D", "Section", "Ranking", "η and β", "One block", "Blast", "Support")
with area:
    if tab == "3D":
        top = st.container()
        blocks = chosen_blocks()
        with top:
            chart(plots.in_3d(found, blocks))
    elif tab == "Section":
        charts(plots.in_section(found, chosen_blocks()), plots.stereonet(found))
        table(result.table("Geometry and forces"))
    elif tab == "Ranking":
        block_views.ranking(result)
    elif tab == "η and β":
        block_views.indices(result)
    elif tab == "One block":
        block_views.one_block(form, found.ranked, found.with_every_input)
    elif tab == "Blast" and not found.spec.blast:
        st.info(
            "Switch on Blast, under Loads in the sidebar, to find the PPV each block can stand."
        )
    elif tab == "Blast":
        if block := block_views.choose_block(form, found.by_limiting_ppv(), "blasted"):
            with st.spinner("Calculating"):
                drawn = plots.against_blast(found, block)
            chart(drawn, "blast")
    elif needed := plots.support_needed(found):
        chart(needed)
        table(result.table("Support needed"))
        st.caption("Try a pressure or a bolt pattern under Support, in the sidebar.")
    else:
        st.info("No block needs support. Loose rock between the blocks may still need mesh.")

case_links.other_tunnel_pages(page.name)
st.page_link(catalogue.ENTRIES["given_blocks"].script, label="Gao's Table 3, with η's sign")
page.method()
