"""The top of the sidebar on every page: open, save, report, undo, examples and units."""

import io
import zipfile
from collections.abc import Callable
from functools import partial

import streamlit as st

from rockrel_core.charts import report
from rockrel_core.dashboard import case_links, controls
from rockrel_core.dashboard.chart_frame import download
from rockrel_core.dashboard.faults import guarded
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import InputError
from rockrel_core.files.export import file_stem
from rockrel_core.study import document, examples
from rockrel_core.study.cases import title_of
from rockrel_core.study.document import Study

_UNITS = {"si": "SI", "us": "US"}
_IS_BRIEF, _LEFT_OUT = "report|brief", "report|left out"


def draw(work: Workspace, analysis: str | None) -> None:
    obstacle = _obstacle(work, analysis)
    stem = file_stem(work.title or "rockrel_study")

    def button(label: str, build: Callable[[Study], str | bytes], suffix: str, tip: str) -> None:
        # The study is taken when the button is clicked, so it is never an edit behind.
        download(
            label,
            lambda: build(work.whole_study(analysis)),
            f"{stem}.{suffix}",
            key=f"study_{suffix}",
            disabled=bool(obstacle),
            help=plain(obstacle) or tip,
        )

    row = partial(st.container, horizontal=True, gap="xxsmall", vertical_alignment="center")
    with row(key="study_bar", wrap=False):
        menu = st.popover("Study", key="study_menu", on_change="rerun")
        button("Save", Study.toml, "toml", "Download the study, to open later.")
        button("Report", partial(_report, work), "html", "Download the calculation report.")
        controls.bound(
            st.segmented_control,
            "Units",
            "units",
            work.unit_system,
            lambda chosen: setattr(work, "unit_system", chosen),
            options=list(_UNITS),
            format_func=_UNITS.get,
            required=True,
            label_visibility="collapsed",
        )
    with row(key="undo_bar", gap="small"):
        for label, step, steps in (
            ("Undo", work.undo, work.history.past),
            ("Redo", work.redo, work.history.future),
        ):
            icon = f":material/{label.lower()}:"
            st.button(label, icon=icon, type="tertiary", on_click=step, disabled=not steps)
    if obstacle and work.cases:
        st.caption(plain(obstacle))
    if menu.open:
        with menu:
            _menu(work, analysis)
            _report_choices(work)
            with st.container(horizontal=True):
                button("Tables for Excel", partial(_workbook, work), "xlsx", "As one workbook.")
                button("Report and all CSVs", partial(_archive, work), "zip", "As one zip file.")


def _obstacle(work: Workspace, analysis: str | None) -> str:
    """What stops the study being saved: a saved study must always open."""
    try:
        work.checked_sampling()
    except InputError:
        return "Correct the sampling settings before you save."
    if key := work.first_refused():
        return f"Correct the inputs of {title_of(key)}, or delete that case, before you save."
    return "" if work.cases or analysis else "Open a page first."


def _menu(work: Workspace, analysis: str | None) -> None:
    controls.bound(
        st.text_input,
        "Title",
        "title",
        work.title,
        lambda typed: setattr(work, "title", typed),
        max_chars=document.MAX_TITLE,
    )
    uploader = f"study_file_{st.session_state.get('studies_opened', 0)}"
    st.file_uploader(
        "Open a study (it replaces this one, and Undo brings this one back)",
        key=uploader,
        on_change=_open,
        args=(work, uploader, analysis),
    )
    if fault := st.session_state.get(f"{uploader}_fault"):
        st.error(plain(fault))
    if analysis:
        st.caption("Load an example on this page. Your own cases stay.")
        for index, example in enumerate(examples.examples(analysis)):
            st.button(
                plain(example.title),
                key=f"example_{index}",
                width="stretch",
                on_click=guarded(_load_example),
                args=(work, analysis, example),
            )


def _load_example(work: Workspace, analysis: str, example: examples.Example) -> None:
    st.session_state["study_menu"] = False
    work.load_example(analysis, example)


def _open(work: Workspace, uploader: str, analysis: str | None) -> None:
    upload = st.session_state[uploader]
    st.session_state[f"{uploader}_fault"] = ""
    if upload is None:
        return
    try:
        study = document.loads(upload.getvalue())
    except InputError as error:
        st.session_state[f"{uploader}_fault"] = f"Nothing was changed. In {upload.name}, {error}"
        return
    work.open(study)
    st.session_state["studies_opened"] = st.session_state.get("studies_opened", 0) + 1
    st.session_state["study_menu"] = False
    held = list(dict.fromkeys(map(study.cases.analysis, study.tables)))
    if analysis not in held:
        case_links.go_to(held[0] if len(held) == 1 else "")


def _report_choices(work: Workspace) -> None:
    tip = "A brief report gives each case's answer, warnings, inputs and main chart."
    controls.choose("Length of the report", _IS_BRIEF, {False: "Full", True: "Brief"}, help=tip)
    if len(work.cases) > 1:
        controls.bound(
            st.multiselect,
            "Cases to leave out of the report",
            _LEFT_OUT,
            [key for key in work.views.get(_LEFT_OUT, []) if key in work.cases],
            partial(work.views.__setitem__, _LEFT_OUT),
            options=list(work.cases),
            format_func=title_of,
            max_selections=len(work.cases) - 1,
            placeholder="None",
        )


def _reported(work: Workspace, study: Study) -> report.Results:
    keys = [key for key in study.tables if key not in work.views.get(_LEFT_OUT, [])]
    return {key: study.outcome(key) for key in keys or study.tables}


def _report(work: Workspace, study: Study) -> str:
    return report.report_html(study, _reported(work, study), brief=bool(work.views.get(_IS_BRIEF)))


def _workbook(work: Workspace, study: Study) -> bytes:
    return report.workbook(study, _reported(work, study))


def _archive(work: Workspace, study: Study) -> bytes:
    files = report.exports(study, _reported(work, study), brief=bool(work.views.get(_IS_BRIEF)))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (files | {"study.toml": study.toml().encode()}).items():
            archive.writestr(name, content)
    return packed.getvalue()
