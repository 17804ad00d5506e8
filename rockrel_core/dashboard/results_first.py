"""After a slider's move, the results reach the browser before the sidebar is redrawn.

Streamlit draws all that has arrived in one pass, and paints nothing until the pass ends. Most of a
pass goes to the sidebar's widgets, which the move has hardly changed. So they are sent a moment
later. The whole page still runs, so no part of it can be left showing an earlier state.
"""

import time
from collections.abc import Callable
from contextvars import copy_context
from functools import partial

import streamlit as st

from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import AnalysisError, InputError

_MOVED, _WAITING = "slider moved", "waiting inputs"
# About what a slow laptop needs to draw an answer and its chart.
_PAUSE_S = 0.25


def note_slider_move() -> None:
    st.session_state[_MOVED] = True


def start_run() -> None:
    st.session_state[_WAITING] = [] if st.session_state.pop(_MOVED, False) else None


def sidebar(draw: Callable[[], None], *, can_wait: bool) -> None:
    """Draw into the sidebar now or, after a slider's move, at `finish_run`."""
    in_sidebar = partial(_in_sidebar, draw)
    waiting = st.session_state[_WAITING]
    if can_wait and waiting is not None:
        # A widget's identity includes its page, which Streamlit keeps in a context variable.
        waiting.append(partial(copy_context().run, in_sidebar))
    else:
        in_sidebar()


def _in_sidebar(draw: Callable[[], None]) -> None:
    with st.sidebar:
        draw()


def finish_run(work: Workspace) -> bool:
    """Draw the inputs that waited. True if the page must run again, as when they edit the study."""
    if not st.session_state[_WAITING]:
        return False
    work.settle()
    calculated = work.content()
    time.sleep(_PAUSE_S)
    # If a newer run has begun meanwhile, reading the session's state ends this one.
    waiting = st.session_state.pop(_WAITING)
    try:
        for draw in waiting:
            draw()
    except (InputError, AnalysisError):
        return True  # a run in the usual order names the fault
    work.settle()
    return work.content() != calculated
