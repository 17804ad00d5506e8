"""The views shared by the key-block and surveyed-block pages."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from rockrel_core.charts import block_reliability, limit_state
from rockrel_core.dashboard import controls, results_panel
from rockrel_core.dashboard.chart_frame import chart, table
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.page import Page
from rockrel_core.dashboard.text import plain
from rockrel_core.study import findings
from rockrel_core.study.analysis import Result
from rockrel_core.study.answer import TERMS
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.tunnel import verdicts
from rockrel_core.study.tunnel.verdicts import Judged

Block = TypeVar("Block", bound=Judged)
_NEEDS_RANGES = "No uncertain input changes {}. Give a strength a range, such as 27 to 33."


def criteria(form: Form) -> None:
    form.input("design_factor_of_safety")
    form.input("target_pf")


def _footnotes(result: Result[Any]) -> list[str]:
    return verdicts.footnotes(result.detail.ranked, result.detail.uncertain)


def answer(page: Page, result: Result[Any]) -> None:
    """The footnotes wait for the table that they explain."""
    later = _footnotes(result)
    page.answer(replace(result, notes=[note for note in result.warnings if note not in later]))


def ranking(result: Result[Any], title: str, notes: Sequence[str] = ()) -> None:
    """`notes` join the usual footnotes."""
    found = result.detail
    chart(block_reliability.fs_ranges(found.ranked, found.spec.design_factor_of_safety))
    table(result.table(title))
    st.caption(plain(" ".join(dict.fromkeys([*notes, *_footnotes(result)]))))


def indices(result: Result[Any]) -> None:
    spec = result.detail.spec
    drawn = block_reliability.eta_against_beta(
        result.detail.ranked, spec.target_pf, spec.target_beta
    )
    if drawn is None:
        st.info(_NEEDS_RANGES.format("any block, so there is no η or β"))
    chart(drawn, "indices")
    st.caption(" ".join(TERMS[symbol] for symbol in ("η", "β", "Pf")))


def choose_block(form: Form, blocks: Sequence[Block], key: str = "block") -> Block | None:
    options = {block.id: f"{block.id}: {block.verdict_words}" for block in blocks}
    if not options:
        st.info("There is no block to show.")
        return None
    chosen = controls.choose("Block", form.key(key), options, widget=st.selectbox, width=340)
    return next(block for block in blocks if block.id == chosen)


def one_block(
    form: Form, blocks: Sequence[Block], whole: Callable[[Block], Assessment] | None = None
) -> None:
    """`whole` gives the assessment with every input, where a block's own has left some out."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        block = choose_block(form, sorted(blocks, key=lambda each: each.eta is None))
        views = {view: view for view in ("Limit state", *results_panel.TABS)}
        view = controls.choose("View", form.key("view"), views, width=220)
    if block is None:
        return
    found = block.assessment
    if view == "Vary an input":
        found = whole(block) if whole else found
        if found.problem.inputs:
            results_panel.draw(view, found, form)
            return
    if not found.sampling:
        outcome = f"has FS {verdicts.fs_words(block)}" if block.mode != "stable" else "cannot move"
        st.info(plain(f"{block.id} {outcome}, and no uncertain input changes that."))
    elif view == "Limit state":
        _limit_state(form, block)
    else:
        results_panel.draw(view, found, form)
        st.caption(plain(" ".join(findings.warnings(found))))


def _limit_state(form: Form, block: Judged) -> None:
    paths, top = limit_state.leading_inputs(block.assessment), st.container()
    if len(paths) > 2:
        labels = {path: limit_state.input_label(block.assessment, path) for path in paths}
        with st.container(horizontal=True):
            across = controls.choose("Across", form.key("across"), labels, widget=st.selectbox)
            del labels[across]
            paths = [across, controls.choose("Up", form.key("up"), labels, widget=st.selectbox)]
    with top:
        chart(limit_state.limit_state(block, paths), "limit_state")
