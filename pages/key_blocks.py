"""Which blocks can fall into a tunnel, and the support that holds them all."""

import streamlit as st

from rockrel_core.charts import key_blocks as plots
from rockrel_core.dashboard import (
    block_views,
    case_links,
    catalogue,
    controls,
    support_views,
    tunnel_inputs,
)
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.strength_sliders import strength_sliders
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.key_blocks import largest
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock

page = Page("key_blocks")
form = page.form


@page.sidebar
def inputs() -> None:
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

result = page.run(answer_only=True)
page.answer(result)
support_views.spacing_request(form, result.detail.checked, result.status)


def chosen_blocks() -> list[KeyBlock]:
    groups = plots.combinations(found)
    options = {
        name: f"Joints {name} (worst block: {blocks[0].verdict_words})"
        for name, blocks in groups.items()
    }
    groups["unsafe"] = [block for block in found.ranked if not block.is_safe]
    options |= {"unsafe": "All blocks that are not safe", "one": "One block"}
    with st.container(horizontal=True):
        name = controls.choose("Show", form.key("show"), options, widget=st.selectbox, width=340)
        if name != "one":
            return groups[name]
        block = block_views.choose_block(form, found.ranked, "drawn")
    return [block] if block else []


tab, area = page.tabs(
    "Governing block", "Bolt pattern", "Largest blocks", "Ranking", "η and β", "One block", "Blast"
)
if tab not in ("Governing block", "Bolt pattern"):
    result = page.run()
found = result.detail
with area:
    if tab == "Governing block":
        support_views.governing_block(form, result)
    elif tab == "Bolt pattern":
        support_views.bolt_pattern(form, result)
    elif tab == "Largest blocks":
        st.caption(
            "The largest wedge of each pyramid, as Gao et al. (2017) judge it. A smaller block, a "
            "prism or a slab often needs more support."
        )
        top = st.container()
        blocks = chosen_blocks()
        with top:
            charts(plots.in_section(found, blocks), plots.in_3d(found, blocks))
        chart(plots.stereonet(found))
        table(result.table(largest.GEOMETRY))
        if missing := found.spec.geometry_warnings():
            st.caption(plain(" ".join(missing)))
    elif tab == "Ranking":
        st.markdown(f"**Largest blocks.** {plain(largest.summary(found))}")
        block_views.ranking(result, largest.RANKED, largest.notes(found))
        chart(plots.by_joint(found))
        if needed := plots.support_needed(found):
            chart(needed)
            table(result.table(largest.SUPPORT))
    elif tab == "η and β":
        block_views.indices(result)
    elif tab == "One block":
        block_views.one_block(form, found.ranked, found.with_every_input)
    elif tab == "Blast" and not found.spec.blast:
        st.info(
            "Switch on Blast, under Loads in the sidebar, to find the PPV each block can stand."
        )
    elif block := block_views.choose_block(form, found.by_limiting_ppv(), "blasted"):
        with st.spinner("Calculating"):
            drawn = plots.against_blast(found, block)
        chart(drawn, "blast")

case_links.other_tunnel_pages(page.name)
st.page_link(catalogue.ENTRIES["given_blocks"].script, label="Gao's Table 3, with η's sign")
page.method()
