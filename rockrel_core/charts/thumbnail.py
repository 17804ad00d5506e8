"""A small SVG picture of a chart: its lines, areas and points, with no text."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Chart, Plot

_SIZE = np.array([150.0, 96.0])
_MARGIN = 4
_MOST_POINTS = 300


def thumbnail(charts: Sequence[Chart]) -> str:
    """Of the first flat chart that has something to draw. It is "" if none has."""
    for plot in charts:
        if isinstance(plot, Plot) and not (plot.x.categories or plot.y.categories):
            traces = [t for t in plot.traces if t["type"] in ("scatter", "bar") and len(t["x"])]
            points = [_points(plot, trace) for trace in traces]
            if any(np.isfinite(each).all(axis=1).any() for each in points):
                return _svg(plot, traces, points)
    return ""


def _points(plot: Plot, trace: dict[str, Any]) -> Array:
    x, y = np.broadcast_arrays(np.asarray(trace["x"], float), np.asarray(trace["y"], float))
    with np.errstate(all="ignore"):
        return np.c_[np.log10(x) if plot.x.log else x, np.log10(y) if plot.y.log else y]


def _svg(plot: Plot, traces: Sequence[dict[str, Any]], points: Sequence[Array]) -> str:
    every = np.vstack(points)
    every = every[np.isfinite(every).all(axis=1)]
    spans = [
        sorted(plot.layout[axis].get("range") or (column.min(), column.max()))
        for axis, column in zip(("xaxis", "yaxis"), every.T, strict=True)
    ]
    low, high = np.array(spans, dtype=float).T
    scale = (_SIZE - 2 * _MARGIN) / np.where(high > low, high - low, 1.0)
    if "scaleanchor" in plot.layout["yaxis"]:
        scale[:] = scale.min()
    shapes = [
        _shape(trace, _SIZE / 2 + (each - (low + high) / 2) * scale * (1, -1))
        for trace, each in zip(traces, points, strict=True)
    ]
    box = f'viewBox="0 0 {_SIZE[0]:g} {_SIZE[1]:g}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {box}>{"".join(shapes)}</svg>'


def _shape(trace: dict[str, Any], places: Array) -> str:
    as_dots = trace["type"] == "bar" or "markers" in trace.get("mode", "")
    steps, pen_is_down = [], False
    for x, y in places[:: 1 + len(places) // _MOST_POINTS]:
        if is_drawn := bool(np.isfinite(x + y)):
            start = "L" if pen_is_down and not as_dots else "M"
            steps.append(f"{start}{x:.1f} {y:.1f}{'h0' if as_dots else ''}")
        pen_is_down = is_drawn
    colour = trace.get("marker" if as_dots else "line", {}).get("color", "none")
    colour = colour if isinstance(colour, str) else palette.GREY
    fill = trace.get("fillcolor", "none") if trace.get("fill") == "toself" else "none"
    width = 2.5 if as_dots else min(trace.get("line", {}).get("width", 2), 2.4) / 2
    style = f'fill="{fill}" stroke="{colour}" stroke-width="{width:g}" stroke-linecap="round"'
    return f'<path d="{"".join(steps)}" {style}/>'
