"""What every page does: gather inputs, run the study, then give the answer first."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from rockrel_core.blocks.governing import reuse
from rockrel_core.dashboard import (
    answer_view,
    case_bar,
    catalogue,
    compare,
    criterion_input,
    results_first,
    shared_inputs,
    shear_input,
)
from rockrel_core.dashboard.answer_view import figures, headline, warnings
from rockrel_core.dashboard.compute import ProgressBar
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import AnalysisError
from rockrel_core.study import registry
from rockrel_core.study.analysis import Result

__all__ = ["Page", "figures", "headline", "warnings"]

# Past this, the inputs are drawn first, so that they stay usable during the calculation.
_QUICK_S = 0.8


class Page:
    """Give every input before `run`: bad input ends the page there, and the router names it."""

    def __init__(self, address: str) -> None:
        self.entry = catalogue.ENTRIES[address]
        self.name = self.entry.analysis
        self.form = Form(self.name)
        self._work = workspace()
        heading = st.container(gap="xsmall")
        self.answer_area = st.container(gap="xsmall")
        st.session_state["fault_area"] = self.answer_area
        self._progress_slot = self.answer_area.empty()
        self._timing_key = f"{address}|seconds"
        self._seconds = 0.0
        with ProgressBar(self._progress_slot) as progress:
            self._work.resolved(self.name, progress)  # runs the sources of its links
        with heading:
            case_bar.draw(self._work, self.entry)

    def sidebar(self, draw: Callable[[], None]) -> None:
        """Decorates the function that draws the inputs. It may be called after the results."""
        was_quick = st.session_state.get(self._timing_key, 0.0) < _QUICK_S
        results_first.sidebar(draw, can_wait=was_quick)

    def shared_inputs(self) -> None:
        """The end of the sidebar: criterion and correlations, if the table has them; sampling."""
        shear_input.draw(self.form)
        if "criterion" in self.form.spec.model_fields:
            criterion_input.draw(self.form)
        if "correlations" in self.form.spec.model_fields:
            shared_inputs.correlations(self.form)
        shared_inputs.sampling()

    def run(
        self, changes: Mapping[str, Any] | None = None, *, answer_only: bool = False
    ) -> Result[Any]:
        """The cached result. `changes` overrides top-level keys for this view alone.

        `answer_only` leaves out what the answer does not need. A second call adds it.
        """
        work = self._work
        work.settle()
        work.checked_sampling()
        started = time.monotonic()
        with ProgressBar(self._progress_slot) as progress, reuse.between_runs():
            study, key = work.study(self.name), work.key(self.name)
            result = study.run(key, progress, changes, answer_only=answer_only)
        self._seconds += time.monotonic() - started
        st.session_state[self._timing_key] = self._seconds
        if result.detail is None:
            raise AnalysisError(result.headline)
        work.mark_good(self.name)
        return result

    def answer(self, result: Result[Any]) -> None:
        """The status and sentence, the key figures and the warnings, under the title."""
        with self.answer_area:
            headline(result.headline, result.status)
            figures(result.figures)
            warnings(result.warnings, result.answer.not_checked)

    def tabs(self, *labels: str) -> tuple[str, Any]:
        """The open tab's label and container. Only that tab is drawn, so only it costs time."""
        key = f"{self.entry.address}|tabs"
        views = self._work.views
        chosen = views[key] if views.get(key) in labels else labels[0]
        if st.session_state.get(key) != chosen:
            st.session_state[key] = chosen
        tabs = st.tabs(
            labels, key=key, on_change=lambda: views.update({key: st.session_state[key]})
        )
        return chosen, tabs[labels.index(chosen)]

    def method(self) -> None:
        """The foot of the page: the comparison of cases, then the method and its sources."""
        compare.panel(self._work, self.name)
        method = registry.analysis(self.name).method
        with self.form.panel("Equations, assumptions and sources") as is_open:
            if is_open:
                st.code("\n".join(method.equations), language=None, wrap_lines=True)
                st.markdown(answer_view.bullets(method.assumptions))
                st.caption(plain(" ".join(method.sources)))
