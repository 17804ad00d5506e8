"""After a slider's move, the results reach the browser before the sidebar is redrawn.

Streamlit draws all that has arrived in one pass, and paints nothing until the pass ends. Most of a
pass goes to the sidebar's widgets, which the move has hardly changed. So they are sent a moment
later. The whole page still runs, so no part of it can be left showing an earlier state.
"""

import time
from collections.abc import Callable

import streamlit as st

from rockrel_core.dashboard.workspace import Workspace

_MOVED, _WAITING = "slider moved", "waiting inputs"
# About what a slow laptop needs to draw an answer and its chart.
_PAUSE_S = 0.25


def note_slider_move() -> None:
    st.session_state[_MOVED] = True


def start_run() -> None:
    st.session_state[_WAITING] = [] if st.session_state.pop(_MOVED, False) else None


def sidebar(draw: Callable[[], None], *, can_wait: bool) -> None:
    """Draw into the sidebar now or, after a slider's move, keep the place until `finish_run`."""
    waiting = st.session_state[_WAITING]
    if can_wait and waiting is not None:
        waiting.append(draw)
        return
    with st.sidebar:
        draw()


def finish_run(work: Workspace) -> bool:
    """Draw the inputs that waited. True if that changed the study, which outdates the results."""
    waiting = st.session_state.pop(_WAITING)
    if not waiting:
        return False
    work.settle()
    calculated = work.content()
    time.sleep(_PAUSE_S)
    with st.sidebar:
        for draw in waiting:
            draw()
    work.settle()
    return work.content() != calculated
