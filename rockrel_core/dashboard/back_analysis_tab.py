"""The Back-analysis tab of a slope page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rockrel_core.charts.back_analysis import limit_curve
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.text import plain
from rockrel_core.slopes.back_analysis import BackAnalysis
from rockrel_core.study import back_analysis
from rockrel_core.study.back_analysis import BackAnalysisSpec


def draw(form: Form, solve: Callable[[dict[str, Any]], BackAnalysis]) -> None:
    """`solve` runs the page with these top-level keys changed, and gives its curve."""
    st.caption(
        "A slope that has failed had a factor of safety of 1. Enter it as it was on that day, with "
        "its water, and its strength lies on this curve."
    )
    top = st.container()
    if form.optional("back_analysis", "Set the range, and add the curve to the report", {}):
        for key in BackAnalysisSpec.model_fields:
            form.input(f"back_analysis.{key}", BackAnalysisSpec.describe(key).label)
    curve = solve({"back_analysis": form.get("back_analysis") or {}})
    with top:
        st.markdown(plain(back_analysis.sentence(curve)))
        chart(limit_curve(curve))
    table(back_analysis.table(curve))
