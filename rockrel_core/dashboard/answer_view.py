"""An answer on a page: the status and headline, key figures, warnings and what was not checked."""

from collections.abc import Sequence

import streamlit as st

from rockrel_core.dashboard.text import plain
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.answer import MARKS, TERMS, WORDS, Status

_WARNINGS_SHOWN = 6


def bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def badge(status: Status | None) -> None:
    mark = f'<span aria-hidden="true">{MARKS[status]}</span>'
    st.html(
        f'<span class="status status-{status or "none"}">{mark} {WORDS[status]}</span>',
        width="content",
    )


def headline(sentence: str, status: Status | None = None) -> None:
    with st.container(key="headline", horizontal=True, vertical_alignment="center"):
        if status:
            badge(status)
        st.subheader(plain(sentence), anchor=False)


def figures(shown: Sequence[KeyFigure]) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for label, text, note in shown:
            st.metric(
                plain(label),
                plain(text),
                border=True,
                delta_description=plain(note) or None,
                help=_meaning(label),
            )


def _meaning(label: str) -> str | None:
    return next((text for symbol, text in TERMS.items() if symbol in label), None)


def warnings(notes: Sequence[str], not_checked: Sequence[str] = ()) -> None:
    """Most important first: those past the first few are folded away."""
    # The slot is always there, so that a warning that comes and goes does not remount the chart.
    with st.container(gap="xsmall"):
        if notes:
            shown = notes[:_WARNINGS_SHOWN]
            st.warning(bullets(shown) if len(shown) > 1 else plain(shown[0]))
        if more := notes[_WARNINGS_SHOWN:]:
            st.expander(f"{len(more)} more warnings").markdown(bullets(more))
        if not_checked:
            st.caption(f"**Not checked:** {plain(' '.join(not_checked))}")
