"""Running an analysis for a page: cached, with progress when it is slow."""

import math
import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from rockrel_core.dashboard.recent import Recent
from rockrel_core.dashboard.text import plain
from rockrel_core.reliability.sampling import Progress
from rockrel_core.study.analysis import Result
from rockrel_core.study.memory import Memory

_RESULTS: Recent[Result[Any]] = Recent(24)
_QUIET_SECONDS = 0.4


class SharedMemory(Memory):
    """Adds the last few results of any tab, for the examples and for a slider that moves back."""

    def result(self, case: str, recipe: bytes, compute: Callable[[], Result[Any]]) -> Result[Any]:
        def shared() -> Result[Any]:
            if (result := _RESULTS.get(recipe)) is None:
                result = compute()
                _RESULTS.put(recipe, result)
            return result

        return super().result(case, recipe, shared)


class ProgressBar:
    """Appears only once work has lasted long enough to notice.

    Each update also lets Streamlit stop the run when an input changes.
    """

    def __init__(self, slot: Any = None) -> None:
        self._slot = slot or st.empty()
        self._is_shown = False
        self._so_far = ""
        self._next_at = time.monotonic() + _QUIET_SECONDS

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._is_shown:
            self._slot.empty()
        self._next_at = math.inf  # a cached result may outlive this page and still report

    def announce(self, sentence: str) -> None:
        """It appears with the bar, so quick work never flashes it."""
        self._so_far = sentence

    def __call__(self, done: float) -> None:
        if time.monotonic() >= self._next_at:
            self._next_at = time.monotonic() + _QUIET_SECONDS / 2
            self._is_shown = True
            share = min(max(float(done), 0.0), 1.0)
            with self._slot.container():
                st.progress(share, f"Calculating: {share:.0%}")
                if self._so_far:
                    st.info(plain(self._so_far))
