"""How likely each tunnel block is to form, to move and to fail."""

import streamlit as st

from rockrel_core.blocks.probability.outcomes import MODE_TITLES, BlockOutcomes
from rockrel_core.charts import block_probability as plots
from rockrel_core.dashboard import case_links, controls, support_views, tunnel_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.block_probability import result as tables
from rockrel_core.study.analyses.block_probability import sizes, wording
from rockrel_core.study.tunnel.naming import CODE_KEY

page = Page("block_probability")
form = page.form


@page.sidebar
def inputs() -> None:
    form.input("allowed_risk")
    tunnel_inputs.axis(form)
    form.input("min_volume_m3")
    tunnel_inputs.section(form)
    tunnel_inputs.loads(form)
    tunnel_inputs.support(form)
    form.input("design_factor_of_safety")
    page.shared_inputs()


orientation, strength = tunnel_inputs.JOINT_COLUMNS[:2], tunnel_inputs.JOINT_COLUMNS[2:]
tunnel_inputs.joints(form, [*orientation, "fisher_k", *strength], {"fisher_k": 30.0})
spacings = st.container()

tab, area = page.tabs(
    "Blocks",
    "Flow",
    "Tables",
    "Roof, wall, floor",
    "Sizes",
    "Large blocks",
    "Support",
    "Convergence",
)
with area:
    # Inputs come before the run, so that a bad one can still be corrected.
    if tab == "Large blocks":
        form.input("volumes_m3")
    elif tab == "Support":
        form.input("find_support")

result = page.run(answer_only=True)
found = result.detail
page.answer(result)
with spacings:
    support_views.spacing_request(form, found.at_mean, result.status)


def chosen_block() -> BlockOutcomes:
    blocks = {block.id: block for block in found.ranked or found.blocks}
    names = {
        name: f"{wording.block_label(b)}, Pf {wording.chance_text(b.pf)}"
        for name, b in blocks.items()
    }
    return blocks[controls.choose("Block", "chance_block", names, widget=st.selectbox, width=400)]


with area:
    if tab == "Blocks":
        chart(plots.by_block(found))
    elif tab == "Flow":
        block = chosen_block()
        chart(plots.flow(block))
        table(tables.modes_table([block]))
    elif tab == "Tables":
        table(tables.blocks_table(found))
        table(tables.modes_table(found.ranked))
        st.caption(f"{CODE_KEY} {wording.NEVER_DRAWN}")
    elif tab == "Roof, wall, floor":
        chart(plots.by_position(found))
        table(tables.positions_table(found))
    elif tab == "Sizes":
        with st.container(horizontal=True):
            block = chosen_block()
            mode = controls.choose("Mode", "chance_mode", {"": "Any"} | MODE_TITLES, width=280)
        charts(*(plots.size_histogram(block, name, mode or None) for name in sizes.QUANTITIES))
        for name in sizes.QUANTITIES:
            table(sizes.fits_table(block, name, mode or None))
        st.caption(
            "The gap is the most by which a distribution misses the share of draws below any size."
        )
    elif tab == "Large blocks":
        chart(plots.large_failures(found))
        table(tables.volumes_table(found))
    elif tab == "Support":
        if found.spec.find_support:
            st.info(plain(wording.support_sentence(found)))
            chart(plots.support_curve(found))
        st.caption("To try a pressure or a bolt pattern, open Support in the sidebar.")
    else:
        chart(plots.convergence(found))
        with st.container(horizontal=True):
            block = chosen_block()
            group = controls.choose("Chances", "chance_history", plots.HISTORIES, width=280)
        chart(plots.block_convergence(block, group))
case_links.other_tunnel_pages(page.name)
page.method()
