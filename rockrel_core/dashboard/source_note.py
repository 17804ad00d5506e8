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
        if source.kind == "inherited":
            st.caption(f":material/subdirectory_arrow_right: From {name}")
            continue
        is_link = source.kind == "linked"
        row = f" ({study.cases.spec(key).describe(source.path).label})" * (
            source.path.startswith(f"{path}.")
        )
        text = (
            f":material/link: Linked to {name}{plain(row)}" if is_link else f"Differs from {name}"
        )
        change = editing.unlinked if is_link else editing.inherited_again
        act = guarded(partial(work.edit, change, key, source.path))
        with st.container(horizontal=True, vertical_alignment="center", key=f"source_{place}"):
            st.caption(text, width="content")
            label = "Unlink" if is_link else "Follow it again"
            st.button(label, key=f"{place}|source", type="tertiary", on_click=act)
