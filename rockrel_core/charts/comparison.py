"""The charts of several cases, drawn over each other."""

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from typing import Any

import numpy as np

from rockrel_core.charts import palette
from rockrel_core.charts.plot import Chart, Plot, escape

_MOST_OVERLAYS = 2
Trace = dict[str, Any]


def overlays(charts_by_case: Mapping[str, Sequence[Chart]]) -> list[Plot]:
    """The leading flat charts that every case has, each with all the cases on it."""
    drawn: list[Plot] = []
    for first in next(iter(charts_by_case.values()), ()):
        alike = {case: _counterpart(first, charts) for case, charts in charts_by_case.items()}
        plots = {case: plot for case, plot in alike.items() if plot}
        if len(plots) == len(alike) and len(drawn) < _MOST_OVERLAYS:
            drawn.append(_overlay(plots))
    return drawn


def _counterpart(wanted: Chart, charts: Sequence[Chart]) -> Plot | None:
    """The chart of the same title, or else the first with the same axes."""
    alike = [
        chart
        for chart in charts
        if isinstance(chart, Plot)
        and chart.meaning == wanted.meaning
        and all(trace["type"] != "contour" for trace in chart.traces)
    ]
    return next((chart for chart in alike if chart.title == wanted.title), None) or (
        alike[0] if len(alike) == 1 else None
    )


def _overlay(plots: Mapping[str, Plot]) -> Plot:
    """What all the cases share is drawn once, as it is. The rest takes each case's colour."""
    first, *others = plots.values()
    overlay = copy(first)
    overlay.title, overlay.caption = f"{first.title}, compared", ""
    overlay.layout = deepcopy(first.layout) | {"barmode": "group"}
    for part in ("shapes", "annotations"):
        shared = [i for i in first.layout[part] if all(_has(p.layout[part], i) for p in others)]
        overlay.layout[part] = shared
    for axis in ("xaxis", "yaxis"):
        ranges = [plot.layout[axis].get("range") for plot in plots.values()]
        if None in ranges:
            overlay.layout[axis].pop("range", None)
        elif ranges[0][0] < ranges[0][1]:
            overlay.layout[axis]["range"] = [float(np.min(ranges)), float(np.max(ranges))]
    common = [trace for trace in first.traces if all(_has(p.traces, trace) for p in others)]
    overlay.traces = list(common)
    for position, (case, plot) in enumerate(plots.items()):
        own = [t for t in plot.traces if not _has(common, t) and t.get("mode") != "none"]
        own = [trace for trace in own if trace.get("mode") != "text"]
        overlay.traces += [_in_case_style(t, case, position, not i) for i, t in enumerate(own)]
    overlay.take_series_of(plots)
    return overlay


def _has(items: Sequence[Trace], wanted: Trace) -> bool:
    return any(
        item.keys() == wanted.keys() and all(_same(item[key], wanted[key]) for key in wanted)
        for item in items
    )


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first.shape == second.shape and first.tobytes() == second.tobytes()
    return repr(first) == repr(second)


def _in_case_style(trace: Trace, case: str, position: int, leads: bool) -> Trace:
    colour = palette.series(position)
    styled = {key: value for key, value in trace.items() if not key.startswith(("fill", "text"))}
    styled |= {"name": escape(case), "legendgroup": f"case {position}", "showlegend": leads}
    styled |= {"hovertext": trace.get("name", ""), "hoverinfo": "x+y+text+name"}
    if trace["type"] == "bar":
        return styled | {"marker": {"color": colour}, "width": None}
    return styled | {
        "mode": trace.get("mode", "lines").replace("+text", ""),
        "line": {"color": colour, "dash": palette.dash(position), "width": 2},
        "marker": {"color": colour, "symbol": palette.SYMBOLS[position], "size": 7},
    }
