"""One panel that sets the reliability methods side by side, for any model."""

import streamlit as st

from rockrel_core.charts import reliability, tested_inputs
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.text import plain
from rockrel_core.reliability import what_ifs
from rockrel_core.study import findings, tested_findings
from rockrel_core.study.answer import TERMS
from rockrel_core.study.assessment import Assessment

TABS = ("Methods", "Distribution", "What matters", "Vary an input")


def draw(tab: str, found: Assessment, form: Form) -> None:
    """Draw one of TABS. A page lists them among its own tabs, or offers them as a choice."""
    if tab == "Vary an input":
        _vary(found, form)
    elif found.sampling is None:
        st.info(plain(findings.advice(found)))
    elif tab == "Methods":
        st.info(plain(findings.advice(found)))
        table(findings.methods_table(found))
        st.caption(" ".join(TERMS[symbol] for symbol in ("Pf", "β", "η")))
        _what_ifs(found, form)
        form.input("extra_methods")
    elif tab == "Distribution":
        chart(reliability.fs_histogram(found))
        chart(reliability.pf_convergence(found), "pf_convergence")
        for plot in tested_inputs.every_plot(found):
            chart(plot)
    else:
        chart(reliability.fs_tornado(found))
        chart(reliability.importance(found))
        table(findings.design_point_table(found))


def whole(found: Assessment, form: Form) -> None:
    """The whole panel in one place, for a page whose tabs are about something else."""
    views = {tab: tab for tab in TABS}
    options = {"widget": st.segmented_control, "label_visibility": "collapsed"}
    draw(controls.choose("View", form.key("panel"), views, **options), found, form)


def _what_ifs(found: Assessment, form: Form) -> None:
    """With test values these are part of the answer. Otherwise they are worked out on request."""
    if found.problem.from_tests:
        for each in tested_findings.tables(found):
            table(each)
        if any(value.is_from_tests for value in what_ifs.either_family(found.problem).values()):
            st.caption(tested_findings.FAMILY_CAUTION)
    elif what_ifs.either_family(found.problem):
        with form.panel("Pf with normal and with lognormal inputs") as is_open:
            if is_open and (both := tested_findings.family_table(found)):
                table(both)
                st.caption("Each input keeps its mean and SD.")
            elif is_open:
                st.caption("One of the two cannot have the stated correlations or limits.")


def _vary(found: Assessment, form: Form) -> None:
    paths = sorted(found.problem.inputs, key=lambda path: path not in found.problem.uncertain)
    labels = {path: found.spec.describe(path).label for path in paths}
    path = controls.choose("Input", form.key("vary"), labels, widget=st.selectbox)
    with st.spinner("Calculating"):
        drawn = reliability.pf_against(found, path)
    chart(drawn, "vary")
