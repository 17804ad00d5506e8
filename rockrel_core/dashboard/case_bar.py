"""The top of a page: its title, the case shown, and where that case's inputs come from."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from rockrel_core.dashboard import case_links, controls
from rockrel_core.dashboard.catalogue import Entry
from rockrel_core.dashboard.faults import guarded
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.study import editing, examples, provenance
from rockrel_core.study.cases import MAX_NAME, MAX_NOTES, NAMED, name_of, title_of

_MENU = "case_menu"


def draw(work: Workspace, entry: Entry) -> None:
    analysis = entry.analysis
    key, keys = work.key(analysis), work.keys_of(analysis)
    study = work.study(analysis)
    with st.container(horizontal=True, vertical_alignment="center", key="case_bar", gap="xsmall"):
        st.title(entry.title, anchor=False)
        if len(keys) > 1 or key.startswith(NAMED):
            options = {"options": keys, "format_func": title_of, "label_visibility": "collapsed"}
            controls.bound(st.selectbox, "Case", "case", key, work.show, width=210, **options)
        elif not keys or examples.example_behind(study.cases, key):
            tip = "A case with plain inputs, and no load, water, crack or data that is not yours."
            st.button("Start my own", on_click=_action(work, _start, analysis), help=tip)
        menu = st.popover("Cases", key=_MENU, on_change="rerun")
    origins = [work.origins.get(analysis, ""), *provenance.lines(study, key)]
    st.caption(plain(" · ".join(filter(None, [entry.question, *origins]))))
    if not keys:
        case_links.offer_project_tunnel(work, entry)
    if notice := work.notices.get(analysis):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(plain(notice))
            st.button("Noted", on_click=partial(work.notices.update, {analysis: ""}))
    if copied := editing.copied_doubts(work.cases.get(key, {})):
        advice = "When you have checked those inputs, delete this from the case notes, under Cases."
        st.warning(plain(" ".join([*copied, advice])))
    if menu.open:
        with menu:
            _menu(work, analysis, key)


def _action(work: Workspace, change: Callable[..., Any], analysis: str) -> Callable[[], None]:
    def act() -> None:
        st.session_state[_MENU] = False
        change(work, analysis)

    return guarded(act)


def _menu(work: Workspace, analysis: str, key: str) -> None:
    def rename(typed: str) -> None:
        if typed.strip() != name_of(key):
            work.rename(work.keep(analysis), typed.strip())

    def write_notes(text: str) -> None:
        kept = work.keep(analysis)
        table = {name: value for name, value in work.cases[kept].items() if name != "notes"}
        work.set_cases({**work.cases, kept: ({"notes": text} if text else {}) | table})

    name = name_of(key) if key.startswith(NAMED) else ""
    options = {"max_chars": MAX_NAME, "placeholder": "Such as East wall", "width": 340}
    controls.bound(st.text_input, "Case name", f"{key}|name", name, guarded(rename), **options)
    notes = work.cases.get(key, {}).get("notes", "")
    options = {"max_chars": MAX_NOTES, "height": 80, "width": 340}
    controls.bound(st.text_area, "Case notes", f"{key}|notes", notes, write_notes, **options)

    def button(label: str, icon: str, change: Callable[..., Any], tip: str) -> None:
        act = _action(work, change, analysis)
        st.button(label, icon=f":material/{icon}:", on_click=act, help=tip, width="stretch")

    button("Add a case", "add", _start, "Another case, with plain starting inputs.")
    button("Make a variant", "alt_route", _vary, "It follows this case, except where you edit it.")
    button("Duplicate", "content_copy", _duplicate, "A copy that does not follow this case.")
    if key not in work.cases:
        return
    cases = work.study().cases
    if base := cases.base(key):
        tip = "The present values become this case's own."
        button(plain(f"Stop following {title_of(base)}"), "link_off", _detach, tip)
    if takers := ", ".join(map(title_of, cases.takers[key])):
        st.caption(plain(f"These take inputs from this case: {takers}."), width=340)
    label = "Delete, and let them keep the values" if takers else "Delete this case"
    button(label, "delete", _delete, "Undo brings it back.")


def _start(work: Workspace, analysis: str) -> None:
    work.add(analysis, "New case", examples.neutral_inputs(analysis), named=False)


def _vary(work: Workspace, analysis: str) -> None:
    key = work.keep(analysis)
    work.add(analysis, f"{title_of(key)}, variant", {"based_on": name_of(key)})


def _duplicate(work: Workspace, analysis: str) -> None:
    key = work.keep(analysis)
    origin = work.case_origins.get(key)
    copy = work.add(analysis, f"{title_of(key)}, copy", work.cases[key])
    if origin:
        work.case_origins[copy] = origin


def _detach(work: Workspace, analysis: str) -> None:
    key = work.keep(analysis)
    own = editing.restated(work.study(), key, None, lambda source, link: True)
    work.set_cases({**work.cases, key: own})


def _delete(work: Workspace, analysis: str) -> None:
    key = work.keep(analysis)
    takers = ", ".join(map(title_of, work.study().cases.takers[key]))
    work.delete(key)
    frozen = f" What {takers} took from it is now typed there, and no longer changes." * bool(
        takers
    )
    work.notices[analysis] = f"{title_of(key)} was deleted.{frozen} Undo brings it back."
