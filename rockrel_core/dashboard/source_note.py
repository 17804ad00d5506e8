"""The line under an input that is inherited or linked."""

from functools import partial

import streamlit as st

from rockrel_core.dashboard.faults import guarded
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.study import editing, provenance
from rockrel_core.study.cases import title_of


def draw(work: Workspace, analysis: str, path: str) -> None:
    key, study = work.key(analysis), work.study()
    if key not in work.cases or not study.cases.sources(key):
        return
    for source in provenance.sources(study, key, path):
        name, place = plain(title_of(source.case)), f"{key}.{path}|{source.path}"
        with st.container(horizontal=True, vertical_alignment="center", key=f"source_{place}"):
            if source.kind == "inherited":
                st.caption(f":material/subdirectory_arrow_right: From {name}")
                continue
            if source.kind == "linked":
                is_row = source.path.startswith(f"{path}.")
                row = f" ({study.cases.spec(key).describe(source.path).label})" if is_row else ""
                text, label = f":material/link: Linked to {name}{plain(row)}", "Unlink"
                change = editing.unlinked
            else:
                text, label = f":material/edit: Differs from {name}", "Follow it again"
                change = editing.inherited_again
            st.caption(text, width="content")
            act = guarded(partial(work.edit, change, key, source.path))
            st.button(label, key=f"{place}|source", type="tertiary", on_click=act)
