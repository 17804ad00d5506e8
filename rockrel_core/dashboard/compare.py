"""The panel that sets cases of one analysis side by side."""

import streamlit as st

from rockrel_core.charts.comparison import overlays
from rockrel_core.charts.report import charts_of
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.compute import ProgressBar
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.study import comparison
from rockrel_core.study.cases import name_of, title_of
from rockrel_core.study.document import MAX_COMPARED


def panel(work: Workspace, analysis: str) -> None:
    study, keys = work.study(), work.keys_of(analysis)
    groups = [[study.cases.find(name) for name in names] for names in work.comparisons]
    place = next((i for i, group in enumerate(groups) if group[0] in keys), len(groups))
    saved = groups[place] if place < len(groups) else []
    summary = f"{len(saved)} cases" if saved else ""
    with controls.panel("Compare cases", f"{analysis}.compare", summary=summary) as is_open:
        if not is_open:
            return
        if len(keys) < 2:
            st.caption("Add a case or make a variant, under Cases at the top, to compare with it.")
            return
        # One case is not yet a comparison, so it is only remembered.
        first = f"{analysis}|compared first"
        chosen = saved or [key for key in work.views.get(first, []) if key in keys]

        def write(picked: list[str]) -> None:
            work.views[first] = picked[:1] if len(picked) < 2 else []
            group = [list(map(name_of, picked))] if len(picked) > 1 else []
            work.comparisons = [*work.comparisons[:place], *group, *work.comparisons[place + 1 :]]

        controls.bound(
            st.multiselect,
            "Cases to compare",
            f"{analysis}|compared",
            chosen,
            write,
            options=keys,
            format_func=title_of,
            max_selections=MAX_COMPARED,
            help="The comparison is saved with the study, and is part of the report.",
        )
        if saved:
            with ProgressBar() as progress:
                results = {key: study.outcome(key, progress) for key in saved}
            table(comparison.results_table(results))
            table(comparison.differing_inputs(study, saved))
            charts = {title_of(key): charts_of(analysis, results[key]) for key in saved}
            for overlay in overlays(charts):
                chart(overlay)
