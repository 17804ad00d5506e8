"""The server's time for one move of a slider, with 50 cases in the project against one."""

import logging
import os
import tempfile
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from streamlit.testing.v1 import AppTest

from benchmarks.timing import best_seconds, report
from rockrel_core.dashboard import catalogue, results_first
from rockrel_core.dashboard.workspace import Workspace

ANALYSIS = "planar_slope"


def slider_move(cases: int) -> Callable[[], None]:
    """All but the first case are variants of it, so every move changes them all."""
    work = Workspace()
    first = work.keep(ANALYSIS)
    for number in range(1, cases):
        work.add(ANALYSIS, "Variant", {"based_on": first, "height_m": 30 + number / 10})
    work.show(first)
    app = AppTest.from_file(str(files("rockrel_core") / "dashboard" / "router.py"))
    app.session_state["workspace"] = work
    app.run(timeout=60).switch_page(catalogue.ENTRIES[ANALYSIS].script).run(timeout=60)
    shift = cases / 1000  # so that the two projects never share a result

    def move() -> None:
        slider: Any = app.slider[0]
        slider.set_value(slider.value + 0.5 + shift).run(timeout=60)

    return move


def main() -> None:
    logging.disable(logging.WARNING)
    results_first._PAUSE_S = 0  # the wait before the sidebar is no work
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ROCKREL_HOME"] = folder
        one, fifty = (best_seconds(slider_move(cases), 9) for cases in (1, 50))
    report(f"50 cases {fifty * 1000:.0f} ms, one case {one * 1000:.0f} ms; ratio", fifty / one)


if __name__ == "__main__":
    main()
