"""Showing a refused input on the page, in the page's own words."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard.state import session, workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.study.tables import copied


def show(error: InputError | AnalysisError, work: Workspace, analysis: str) -> None:
    message = str(error)
    if isinstance(error, InputError):
        message = work.study(analysis).in_words(work.key(analysis), error)
    st.error(plain(_sentence(message)), icon=":material/error:")
    good = work.last_good.get(analysis)
    if good is not None and isinstance(error, InputError) and good != work.table(analysis):
        st.button(
            "Go back to the last inputs that worked", on_click=_go_back, args=(analysis, good)
        )


def _go_back(analysis: str, good: dict[str, Any]) -> None:
    work = workspace()
    work.update(analysis, dict.fromkeys(work.table(analysis)) | copied(good))


def _sentence(message: str) -> str:
    return message[:1].upper() + message[1:]


def guarded(change: Callable[..., Any]) -> Callable[..., None]:
    """A callback that runs in the units in use, and whose refusal becomes a message."""
    system = units.system()

    def act(*arguments: Any) -> None:
        try:
            with units.shown_in(system):
                change(*arguments)
        except InputError as error:
            session().messages.append(f"Nothing was changed. {_sentence(error.problem)}")
        except AnalysisError as error:
            session().messages.append(f"Nothing was changed. The other case {error}.")

    return act
