"""The frame round every chart and table: its title and downloads."""

from collections.abc import Callable
from contextvars import copy_context
from typing import Any

import pandas as pd
import streamlit as st

from rockrel_core.charts.plot import Chart
from rockrel_core.dashboard import chart_view
from rockrel_core.dashboard.text import plain
from rockrel_core.files.export import Table, file_stem

_MOST_ROWS = 5000


def download(label: str, build: Callable[[], Any], file_name: str, **options: Any) -> None:
    """A download that is built only when clicked, in the units now on show."""
    context = copy_context()
    st.download_button(
        label, lambda: context.copy().run(build), file_name, on_click="ignore", **options
    )


def _header(title: str) -> Any:
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False)
    row.markdown(f"**{plain(title)}**", width="stretch")
    return row


def _csv_button(build: Callable[[], bytes], stem: str, key: str) -> None:
    download("CSV", build, f"{stem}.csv", key=f"{key}_csv", mime="text/csv", type="tertiary")


def chart(drawn: Chart | None, key: str = "") -> None:
    """`key` is needed only when two charts on show share a title."""
    if drawn is None:
        return
    stem = file_stem(drawn.title)
    frame = f"chart_{file_stem(ascii(key or drawn.title))}"  # also a CSS class name
    with st.container(key=frame, gap=None):
        chart_view.show(drawn, f"view_{frame}")
        _csv_button(drawn.csv, stem, f"corner_{frame}")


def charts(*drawn: Chart | None) -> None:
    """Side by side where there is room, stacked where there is not."""
    with st.container(
        horizontal=True, key=f"pair_{file_stem(next((c.title for c in drawn if c), ''))}"
    ):
        for one in filter(None, drawn):
            with st.container():
                chart(one)


def table(data: Table, key: str = "") -> None:
    stem, rows = data.stem, data.rows()
    with st.container(gap=None):
        with _header(data.title):
            _csv_button(data.csv, stem, f"table_{key or stem}")
        # Headers may repeat, so columns are named by position.
        frame = pd.DataFrame(rows[:_MOST_ROWS], columns=list(map(str, range(len(data.columns)))))
        config = {
            name: _column(header, frame[name])
            for name, header in zip(frame.columns, data.headers, strict=True)
        }
        st.dataframe(frame, hide_index=True, column_config=config, placeholder="")
        if len(rows) > _MOST_ROWS:
            st.caption(f"The first {_MOST_ROWS:,} of {len(rows):,} rows. The CSV has them all.")


def _column(header: str, cells: pd.Series) -> Any:
    """Headers lie to the left, so a number set to the right would sit under the next one."""
    if cells.dtype.kind != "f":
        return st.column_config.Column(header, alignment="left")
    whole_digits = len(f"{cells[cells.abs() < 1e9].abs().max():.0f}")
    style = f"%.{max(whole_digits, 4)}g"
    return st.column_config.NumberColumn(header, format=style, alignment="left")
