"""The builders behind every chart.

They take SI data and plain text. Unit conversion, escaping, the look and the CSV are done here,
once. Figures are plain dictionaries, because Plotly's validation costs more than most models.
"""

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette
from rockrel_core.files.export import csv_bytes

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["toImage", "lasso2d", "select2d"],
}
_ABOVE_RIGHT_END = {"xanchor": "right", "yanchor": "bottom"}


def escape(text: object) -> str:
    """Plotly renders tags in its text; users' names must stay text."""
    return html.escape(str(text), quote=False).replace("\n", "<br>")


@dataclass(frozen=True)
class Axis:
    """`range` is in SI, also on a log axis. With `categories` the values are text."""

    name: str = ""
    unit: str = ""
    log: bool = False
    range: tuple[float, float] | None = None
    categories: bool = False
    hidden: bool = False

    @property
    def title(self) -> str:
        return units.titled(self.name, self.unit)

    def shown(self, values: Any) -> Array:
        if self.categories:
            return np.array([str(value) for value in values], dtype=object)
        shown = np.atleast_1d(units.shown(values, self.unit))
        return np.where(np.isfinite(shown) & ((shown > 0) | (not self.log)), shown, np.nan)

    def drawn(self, values: Any) -> Any:
        return [escape(value) for value in values] if self.categories else self.shown(values)

    def position(self, value: float) -> float:
        """Ranges and annotations on a log axis are given as logarithms."""
        shown = float(units.shown(value, self.unit))
        return float(np.log10(shown)) if self.log else shown

    def layout(self) -> dict[str, Any]:
        kind = "category" if self.categories else "log" if self.log else "linear"
        layout: dict[str, Any] = {"title": {"text": escape(self.title)}, "type": kind}
        layout |= {"visible": not self.hidden, "zeroline": False, "separatethousands": True}
        layout |= {"showgrid": not self.categories, "hoverformat": ".4~g", "exponentformat": "none"}
        if self.range:
            layout["range"] = [self.position(end) for end in self.range]
        if self.log:
            few_decades = self.range and abs(np.log10(self.range[1] / self.range[0])) < 2.5
            layout |= {"dtick": "D2" if few_decades or not self.range else 1, "tickformat": ",~g"}
        return layout


class Chart:
    """`traces` and `layout` are Plotly's own, for what the builders do not cover."""

    def __init__(self, title: str, axes: Sequence[Axis], height: int, caption: str) -> None:
        self.title, self.caption = title, caption
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {
            "height": height,
            "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "colorway": list(palette.SERIES),
            "hoverlabel": {"namelength": -1},
            "showlegend": True,
        }
        self._headers = [axis.title or "xyz"[index] for index, axis in enumerate(axes)]
        self.meaning = [(axis.title, axis.log) for axis in axes]
        self._series: list[tuple[str, dict[int, Array]]] = []

    def figure(self) -> dict[str, Any]:
        return {"data": self.traces or [{"type": "scatter"}], "layout": self.layout}

    def csv(self) -> bytes:
        return csv_bytes(["Series", *self._headers], self._rows())

    def take_series_of(self, charts: Mapping[str, "Chart"]) -> None:
        """Make this chart's CSV that of several alike charts, each under its own name."""
        self._series = [
            (f"{title}: {name}", columns)
            for title, chart in charts.items()
            for name, columns in chart._series
            if chart._headers[: max(columns) + 1] == self._headers[: max(columns) + 1]
        ]

    def _rows(self) -> Iterator[list[Any]]:
        for name, columns in self._series:
            blank = [None] * len(next(iter(columns.values())).ravel())
            places = range(len(self._headers))
            cells = [columns[i].ravel().tolist() if i in columns else blank for i in places]
            yield from ([name, *row] for row in zip(*cells, strict=True))

    def _record(self, name: str, *shown: Array, extra: tuple[str, Array] | None = None) -> None:
        columns = dict(enumerate(shown))
        if extra:
            if extra[0] not in self._headers:
                self._headers.append(extra[0])
            columns[self._headers.index(extra[0])] = extra[1]
        arrays = np.broadcast_arrays(*columns.values())
        self._series.append((name, dict(zip(columns, arrays, strict=True))))

    def _add(self, name: str, legend: bool, trace: dict[str, Any], more: dict[str, Any]) -> Self:
        """Traces of one name share one legend entry. `more` is merged in, one level deep."""
        name = escape(name)
        listed = any(t.get("name") == name and t.get("showlegend") for t in self.traces)
        trace |= {"name": name, "legendgroup": name, "showlegend": legend and not listed}
        for key, value in more.items():
            trace[key] = trace[key] | value if isinstance(trace.get(key), dict) else value
        self.traces.append(trace)
        return self


def colour_bar(value: Axis) -> dict[str, Any]:
    title = {"text": escape(value.title), "side": "right"}
    return {"title": title, "thickness": 12, "outlinewidth": 0, "len": 0.9}


class Plot(Chart):
    """A flat chart. NaN breaks a line. `equal` draws both axes to one scale."""

    def __init__(
        self,
        title: str,
        x: Axis,
        y: Axis,
        *,
        equal: bool = False,
        height: int = 400,
        caption: str = "",
    ) -> None:
        super().__init__(title, (x, y), height, caption)
        self.x, self.y = x, y
        self.layout |= {"xaxis": x.layout(), "yaxis": y.layout(), "shapes": [], "annotations": []}
        self.layout |= {"barmode": "overlay", "bargap": 0.25}
        # Room for the usual labels: a margin that has to grow costs a second drawing.
        self.layout["margin"] |= {"l": 10 if y.hidden else 64, "b": 10 if x.hidden else 52}
        for axis in ("xaxis", "yaxis"):
            self.layout[axis]["automargin"] = True
            if equal:
                self.layout[axis]["constrain"] = "domain"
        if equal:
            self.layout["yaxis"]["scaleanchor"] = "x"

    def _xy(self, name: str, x: Any, y: Any, kind: str = "scatter") -> dict[str, Any]:
        self._record(name, self.x.shown(x), self.y.shown(y))
        return {"type": kind, "x": self.x.drawn(x), "y": self.y.drawn(y)}

    def line(
        self,
        name: str,
        x: Any,
        y: Any,
        colour: str = palette.BLUE,
        *,
        dash: str = "solid",
        width: float = 2.2,
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        style = {"mode": "lines", "line": {"color": colour, "dash": dash, "width": width}}
        return self._add(name, legend, self._xy(name, x, y) | style, plotly)

    def band(self, name: str, x: Any, low: Any, high: Any, colour: str = palette.BLUE) -> Self:
        """A shaded band that shows and hides with the line of the same name."""
        self._record(f"{name}, lower", self.x.shown(x), self.y.shown(low))
        self._record(f"{name}, upper", self.x.shown(x), self.y.shown(high))
        if self.y.log and self.y.range:
            low = np.maximum(low, min(self.y.range) / 10)
        xs, ys = self.x.shown(np.r_[x, x[::-1]]), self.y.shown(np.r_[high, low[::-1]])
        kept = ~np.isnan(xs + ys)
        trace = {"type": "scatter", "x": xs[kept], "y": ys[kept], "mode": "none", "fill": "toself"}
        return self._add(
            name, False, trace, {"fillcolor": palette.faded(colour, 0.22), "hoverinfo": "skip"}
        )

    def points(
        self,
        name: str,
        x: Any,
        y: Any,
        colour: str = palette.BLUE,
        *,
        symbol: str = "circle",
        size: float = 8,
        labels: Sequence[str] | None = None,
        hover: Sequence[str] | None = None,
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        trace = self._xy(name, x, y)
        trace |= {"mode": "markers", "marker": {"color": colour, "symbol": symbol, "size": size}}
        if labels is not None:
            trace |= {"mode": "markers+text", "textposition": "top center", "cliponaxis": False}
            trace["text"] = [escape(label) for label in labels]
        if hover is not None:
            trace["hovertext"] = [escape(text) for text in hover]
        if (names := hover if hover is not None else labels) is not None:
            shown = self._series.pop()[1].values()
            self._record(name, *shown, extra=("Label", np.array(list(names), dtype=object)))
        return self._add(name, legend, trace, plotly)

    def bars(
        self,
        name: str,
        x: Any,
        y: Any,
        colour: str = palette.BLUE,
        *,
        width: Any = None,
        base: float | None = None,
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        """Bars from `base` to each value; they lie sideways when y holds the categories."""
        trace: dict[str, Any] = self._xy(name, x, y, "bar") | {"marker": {"color": colour}}
        along, across, key = (self.x, self.y, "x") if self.y.categories else (self.y, self.x, "y")
        trace["orientation"] = "h" if self.y.categories else "v"
        if self.y.categories:
            self.layout["yaxis"]["autorange"] = "reversed"
        if width is not None:
            trace["width"] = units.shown(width, across.unit).tolist()
        if base is not None:
            trace["base"] = along.position(base)
            trace[key] = trace[key] - trace["base"]
        return self._add(name, legend, trace, plotly)

    def histogram(self, name: str, edges: Array, heights: Array, colour: str) -> Self:
        centres = (edges[1:] + edges[:-1]) / 2
        return self.bars(name, centres, heights, colour, width=0.94 * np.diff(edges), opacity=0.75)

    def polygon(
        self,
        name: str,
        x: Any,
        y: Any,
        colour: str = palette.ROCK,
        *,
        opacity: float = 0.35,
        pattern: str = "",
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        """A closed, filled outline. `pattern` is a hatch such as "/", "x" or "."."""
        fill = palette.faded(colour, opacity)
        style: dict[str, Any] = {"fill": "toself", "fillcolor": fill}
        hatch = plotly.pop("fillpattern", {})
        if pattern:
            style["fillpattern"] = {"shape": pattern, "fgcolor": colour, "bgcolor": fill} | hatch
        closed = np.r_[x, x[:1]], np.r_[y, y[:1]]
        return self.line(name, *closed, colour, width=1.4, legend=legend, **style | plotly)

    def field(
        self,
        value: Axis,
        x: Any,
        y: Any,
        z: Any,
        *,
        scale: Any = palette.RISK_SCALE,
        step: float | None = None,
        **plotly: Any,
    ) -> Self:
        """Filled contours of z, shape (len(y), len(x)). NaN is left blank."""
        xs, ys, zs = self.x.shown(x), self.y.shown(y), value.shown(z)
        self._record(value.name, xs[None, :], ys[:, None], extra=(value.title, zs))
        trace: dict[str, Any] = {"type": "contour", "x": xs, "y": ys, "z": zs.astype(np.float32)}
        trace |= {"colorscale": scale, "colorbar": colour_bar(value), "zhoverformat": ".3~g"}
        trace |= {"line": {"width": 0.4}, "contours": {}, "hoverongaps": False}
        if value.range:
            low, high = (value.position(end) for end in value.range)
            trace |= {"zmin": low, "zmax": high}
            if step:
                size = value.position(step)
                trace["contours"] = {"start": low + size, "end": high - size / 2, "size": size}
        return self._add(value.name, False, trace, plotly)

    def rule(
        self,
        label: str = "",
        *,
        x: float | None = None,
        y: float | None = None,
        colour: str = palette.GREY,
        dash: str = "dash",
    ) -> Self:
        """A labelled line right across the chart, at one x or one y."""
        axis, key, other, value = (self.x, "x", "y", x) if y is None else (self.y, "y", "x", y)
        at = float(axis.shown(value)[0])
        if np.isnan(at):
            return self
        text = {"text": escape(label), "textposition": "end", "textangle": 0, "padding": 4}
        if y is None:
            text |= {"xanchor": "right" if self._is_far_right(at) else "left", "yanchor": "top"}
        else:
            text |= _ABOVE_RIGHT_END
        self.layout["shapes"].append(
            {"type": "line", f"{key}0": at, f"{key}1": at, f"{other}ref": "paper"}
            | {f"{other}0": 0, f"{other}1": 1, "label": text | {"font": {"size": 12}}}
            | {"line": {"color": colour, "dash": dash, "width": 1.4}}
        )
        return self

    def _is_far_right(self, shown_x: float) -> bool:
        """Whether text to the right of this place might be cut off by the chart's edge."""
        drawn = [self.x.shown(self.x.range)] if self.x.range else [s[0] for _, s in self._series]
        places = np.concatenate([[shown_x], *map(np.ravel, drawn)])
        places = np.log(places) if self.x.log else places
        return bool(places[0] > 0.3 * np.nanmin(places) + 0.7 * np.nanmax(places))

    def label(self, text: str, x: float, y: float, **plotly: Any) -> Self:
        at = {"x": self.x.position(x), "y": self.y.position(y), "showarrow": False}
        self.layout["annotations"].append(at | {"text": escape(text)} | plotly)
        return self

    def arrow(
        self, text: str, tail: Sequence[float], head: Sequence[float], colour: str = palette.GREY
    ) -> Self:
        """An arrow in data coordinates, with its text at the tail."""
        start = {"ax": self.x.position(tail[0]), "ay": self.y.position(tail[1])}
        style = {"axref": "x", "ayref": "y", "arrowcolor": colour, "arrowhead": 2, "arrowwidth": 2}
        return self.label(text, head[0], head[1], showarrow=True, **start | style)
