"""The script that Streamlit runs for every page: navigation, the study bar, and bad input."""

from pathlib import Path

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import case_links, catalogue, faults, results_first, state, study_bar
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.resources import PAGES

_HERE = Path(__file__).parent


def _menu() -> dict[str, list[st.Page]]:
    pages = {"": [st.Page(PAGES / "home.py", title="Home", default=True)]}
    for section, entries in catalogue.SECTIONS.items():
        pages[section] = [
            st.Page(entry.script, title=entry.title, url_path=entry.address) for entry in entries
        ]
    return pages


def _messages(session: state.Session) -> None:
    if session.write_fault:
        st.error(plain(session.write_fault))
    if session.messages:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(plain(" ".join(list(dict.fromkeys(session.messages))[-3:])))
            st.button("Noted", key="noted", on_click=session.messages.clear)


def main() -> None:
    st.set_page_config(layout="wide", initial_sidebar_state=350, page_icon=_HERE / "icon.svg")
    if "menu" not in st.session_state:
        st.session_state["menu"] = _menu()
    page = st.navigation(st.session_state["menu"], position="top")
    st.set_page_config(page_title=f"{page.title} · RockRel")
    st.logo(_HERE / "logo.svg")
    st.html(_HERE / "style.css")
    session, entry = state.session(), catalogue.ENTRIES.get(page.url_path)
    work, analysis = session.work, entry.analysis if entry else None
    with units.shown_in(work.unit_system):
        session.keep()
    if (address := st.session_state.pop("go_to", None)) is not None:
        st.switch_page(catalogue.ENTRIES[address].script if address else PAGES / "home.py")
    top, bar = st.container(key="messages"), st.sidebar.container()
    with top:
        st.html(_HERE / "reconnect.html", unsafe_allow_javascript=True)
        _messages(session)
    with units.shown_in(work.unit_system):
        results_first.start_run()
        try:
            page.run()
        except (InputError, AnalysisError) as error:
            if analysis is None:
                raise
            with st.session_state.get("fault_area", top):
                faults.show(error, work, analysis)
        finally:
            st.session_state.pop("fault_area", None)
        is_outdated = results_first.finish_run(work)
        if analysis:
            with st.sidebar:
                case_links.panel(work, analysis)
        work.end_run()
        session.keep()
        with bar:
            study_bar.draw(work, analysis)
    if is_outdated:
        st.rerun()


main()
