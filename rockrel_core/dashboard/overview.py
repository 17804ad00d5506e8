"""The Home page: the project's cases at a glance or, with no project, the jobs one can start."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from rockrel_core.charts.report import charts_of
from rockrel_core.charts.thumbnail import thumbnail
from rockrel_core.dashboard import answer_view, case_links, controls, state, store
from rockrel_core.dashboard.catalogue import SECTIONS
from rockrel_core.dashboard.compute import ProgressBar
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.visitor import visitor
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.files.export import file_stem
from rockrel_core.study import provenance, registry
from rockrel_core.study.analysis import Result
from rockrel_core.study.answer import FAILS, MEETS, UNDECIDED
from rockrel_core.study.cases import NAMED, title_of
from rockrel_core.study.project import MAX_LINE, MAX_NOTES, ProjectSpec

_PICTURES = Path(__file__).with_name("jobs")
_RECENT_SHOWN = 5
_COUNTED = {FAILS: "failing", UNDECIDED: "undecided", MEETS: "meeting the criterion"}


def jobs() -> None:
    with st.container(horizontal=True, key="pair_sections"):
        for section, entries in SECTIONS.items():
            with st.container(border=True, gap="xsmall", height="stretch"):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.subheader(section, anchor=False)
                    picture = (_PICTURES / f"{file_stem(section)}.svg").read_text(encoding="utf-8")
                    st.image(picture, width=200)
                for entry in entries:
                    label = f"**{entry.title}** · {entry.question}"
                    st.page_link(entry.script, label=label, width="stretch")


def cases(work: Workspace) -> None:
    study, tally = work.study(), st.empty()
    statuses: Counter[str | None] = Counter()
    for position, key in enumerate(study.tables):
        with ProgressBar() as progress:
            result = study.outcome(key, progress)
        statuses[result.status] += 1
        _card(work, key, result, position)
    counts = [f"{statuses[status]} {word}" for status, word in _COUNTED.items() if statuses[status]]
    total = f"{len(study.tables)} {'case' if len(study.tables) == 1 else 'cases'}"
    tally.markdown(f"{total}: {', '.join(counts)}." if counts else f"{total}.")


def _card(work: Workspace, key: str, result: Result[Any], position: int) -> None:
    study = work.study()
    analysis = study.cases.analysis(key)

    def open_case() -> None:
        work.show(key)
        case_links.go_to(analysis)

    with st.container(
        border=True,
        key=f"card_{position}",
        horizontal=True,
        vertical_alignment="center",
        wrap=False,
    ):
        st.image(_picture(key, analysis, result), width=130)
        with st.container(gap="xxsmall"):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.button(
                    f"**{plain(title_of(key))}**",
                    type="tertiary",
                    on_click=open_case,
                    key=f"open_{position}",
                )
                if result.status:
                    answer_view.badge(result.status)
            st.markdown(plain(result.headline))
            kind = [registry.TITLES[analysis]] if key.startswith(NAMED) else []
            count = len(result.warnings)
            warned = [f"{count} {'warning' if count == 1 else 'warnings'}"] if count else []
            if about := [*kind, *warned, *provenance.lines(study, key)]:
                st.caption(plain(" · ".join(about)))


def _picture(key: str, analysis: str, result: Result[Any]) -> str:
    """Drawn once for each result. A case with no flat chart takes its section's picture."""
    drawn = st.session_state.setdefault("thumbnails", {})
    if key not in drawn or drawn[key][0] is not result.detail:
        drawn[key] = result.detail, thumbnail(charts_of(analysis, result))
    section = next(
        s for s, entries in SECTIONS.items() if analysis in {e.analysis for e in entries}
    )
    return drawn[key][1] or (_PICTURES / f"{file_stem(section)}.svg").read_text(encoding="utf-8")


def details(work: Workspace) -> None:
    with controls.panel("Project details, for the report", "project") as is_open:
        if not is_open:
            return
        write_title = partial(setattr, work, "title")
        options = {"max_chars": MAX_LINE, "width": 300}
        with st.container(horizontal=True):
            controls.bound(st.text_input, "Project", "project", work.title, write_title, **options)
            for name in ProjectSpec.model_fields:
                is_long = name == "notes"
                controls.bound(
                    st.text_area if is_long else st.text_input,
                    ProjectSpec.describe(name).label,
                    f"project.{name}",
                    work.project.get(name, ""),
                    partial(work.project.__setitem__, name),
                    **({"max_chars": MAX_NOTES, "width": 932} if is_long else options),
                )


def recent_work(work: Workspace) -> None:
    """In the sidebar: this browser's other projects."""
    if work.cases:
        tip = "This project stays under Recent work."
        st.button("Start a new project", on_click=state.switch_project, args=(None,), help=tip)
    cookie, present = visitor(), state.session().file.token
    others = [one for one in store.projects_of(cookie) if one.token != present] if cookie else []
    if not others:
        return
    st.subheader("Recent work", anchor=False)
    for project in others[:_RECENT_SHOWN]:
        _recent(project)
    if older := others[_RECENT_SHOWN:]:
        with controls.panel(f"{len(older)} older", "older work") as is_open:
            for project in older if is_open else ():
                _recent(project)


def _recent(project: store.Listed) -> None:
    names = ", ".join(map(title_of, project.cases[:3])) + (", …" if project.cases[3:] else "")
    st.button(
        f"**{plain(project.title or names)}** · {project.changed:%d %b %Y, %H:%M}",
        key=f"recent_{project.token}",
        on_click=state.switch_project,
        args=(project.token,),
        width="stretch",
    )
