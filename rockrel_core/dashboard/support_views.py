"""The views of Key blocks that lead to a support design."""

from functools import partial

import streamlit as st

from rockrel_core import units
from rockrel_core.charts import tunnel_support
from rockrel_core.dashboard import controls, tunnel_inputs
from rockrel_core.dashboard.chart_frame import chart, charts, table
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.key_blocks import design_tables
from rockrel_core.study.analyses.key_blocks.recommendation import TRIALS
from rockrel_core.study.analyses.key_blocks.result import SupportDesign
from rockrel_core.study.analysis import Result
from rockrel_core.study.answer import UNDECIDED, Status
from rockrel_core.study.tunnel import naming
from rockrel_core.study.tunnel.governing import Governing


def spacing_request(form: Form, checked: Governing, status: Status | None) -> None:
    """It opens by itself when the answer waits for a spacing, and stays until all are given."""
    joints = checked.spec.joints
    wanted = checked.spacing_wanted
    begun = any(joint.spacing_m for joint in joints)
    entered = " · ".join(units.text(joint.spacing_m, "m") for joint in joints) * begun
    summary = f"needed for {naming.joints_text(wanted)}" if wanted else entered
    asking = bool(wanted) and (begun or status == UNDECIDED)
    with form.panel("Joint spacing", start_open=asking, summary=summary) as is_open:
        if not is_open:
            return
        st.caption(form.spec.describe("joints.0.spacing_m").help)
        with st.container(horizontal=True):
            for place in range(len(joints)):
                path = f"joints.{place}.spacing_m"
                label = units.titled(f"Spacing of joint {place + 1}", "m")
                field = (form.key(path), form.spec.describe(path), form.get(path))
                controls.number_box(label, *field, partial(form.set, path), width=180)


def governing_block(form: Form, result: Result[SupportDesign]) -> None:
    checked = result.detail.checked
    setting, worst = design_tables.governing_blocks(checked), design_tables.worst_blocks(checked)
    blocks = setting | {f"Worst {kind.lower()}": check for kind, check in worst.items()}
    if blocks:
        top = st.container()
        options = {role: f"{role}: {naming.name_of(check)}" for role, check in blocks.items()}
        role = controls.choose("Show", form.key("role"), options, widget=st.selectbox, width=460)
        title = "Governing block" if role in setting else role
        views = (tunnel_support.block_in_section, tunnel_support.block_in_3d)
        with top:
            charts(*(view(checked, blocks[role], title) for view in views))
        table(result.table(design_tables.GOVERNING))
        chart(tunnel_support.pressures(checked))
        table(result.table(design_tables.WORST))
    else:
        st.info("These joints cut no block that can be drawn.")
    if checked.design.unsized:
        table(result.table(design_tables.UNSIZED))


def bolt_pattern(form: Form, result: Result[SupportDesign]) -> None:
    """The search takes seconds, so it runs only while it is switched on."""
    entered = result.detail.spec.support and result.detail.spec.support.bolts
    capacity = entered.capacity_kn.bounds[0] if entered else 0.0
    fresh = {"capacity_kn": capacity or tunnel_inputs.new_bolts()["capacity_kn"]}
    fresh["anchorage_m"] = (
        entered.anchorage_m if entered else tunnel_inputs.new_bolts()["anchorage_m"]
    )
    tip = form.spec.describe("recommend_bolts").help
    if not form.optional("recommend_bolts", "Recommend a pattern", fresh, help=tip):
        st.caption(
            "Switch this on to find the length and widest spacing of bolts, and the mesh or "
            "shotcrete between them, that hold every block. To try your own pattern, use Support "
            "in the sidebar."
        )
        return
    with st.container(horizontal=True):
        for key, label in (("capacity_kn", "Bolt capacity"), ("anchorage_m", "Bolt anchorage")):
            with st.container(width=320):
                form.input(f"recommend_bolts.{key}", label)
    recommended = result.detail.recommended
    if recommended is None:
        unsized = result.detail.checked.design.unsized
        st.info("Enter the joint spacings first." if unsized else "The perimeter needs no support.")
        return

    def use() -> None:
        form.set("support", recommended.support())
        form.set("recommend_bolts", None)

    st.info(plain(recommended.sentence))
    st.button("Use this pattern", type="primary", on_click=use, help="Enter it as the support.")
    table(result.table(TRIALS))
