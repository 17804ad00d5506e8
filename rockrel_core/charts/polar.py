"""Round charts: a quantity against the radius about a hole, or against the compass."""

from typing import Any, Self

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot

_TURN = np.linspace(0, 2 * np.pi, 73)


def radial_plot(title: str, value: Axis, radii: Array, values: Array, caption: str = "") -> Plot:
    """Filled rings of `values` at rising `radii` (m), in ten bands of `value.range`."""
    reach = float(radii[-1])
    axis = Axis("Distance from the hole", "m", range=(-reach, reach))
    plot = Plot(title, axis, axis, equal=True, height=420, caption=caption)
    grid = np.linspace(-reach, reach, 81)
    field = np.interp(np.hypot(grid, grid[:, None]), radii, values)
    assert value.range is not None
    scale = [[0.0, palette.faded(palette.GREY, 0.15)], [0.1, palette.RISK_SCALE[0][1]]]
    scale += [list(stop) for stop in palette.RISK_SCALE[1:]]
    plot.field(value, grid, grid, field, scale=scale, step=value.range[1] / 10, line={"width": 0})
    plot.layout["showlegend"] = False
    return plot.points("Hole", [0], [0], "#FFFFFF", size=7, marker={"line": {"width": 1.5}})


def ring(plot: Plot, radius: float, text: str, bearing_deg: float) -> None:
    """A circle about the hole, labelled with `text` and its radius."""
    label = f"{text}: {units.text(radius, 'm')}"
    x, y = radius * np.sin(_TURN), radius * np.cos(_TURN)
    plot.line(label, x, y, palette.GREY, width=1.5, dash="dash", hoverinfo="name")
    angle = np.radians(bearing_deg)
    style = {"bgcolor": "rgba(255,255,255,0.85)", "font": {"color": "#1D232B", "size": 11}}
    plot.label(label, radius * np.sin(angle), radius * np.cos(angle), **style)


class CompassPlot(Plot):
    """A value against direction, with north at the top. The last of `rings` is the rim."""

    def __init__(self, title: str, direction: str, value: Axis, rings: Array, caption: str) -> None:
        flat = Axis(range=(-1.16, 1.16), hidden=True)
        super().__init__(title, flat, flat, equal=True, height=480, caption=caption)
        self._value = value
        self._rim = float(rings[-1])
        self._headers = [units.titled(direction, "deg"), value.title]
        faint: dict[str, Any] = {"width": 0.5, "legend": False, "hoverinfo": "skip"}
        for level in rings:
            x, y = self._placed(np.degrees(_TURN), level)
            self.line("Scale", x, y, palette.GREY, **faint)
            place = map(float, self._placed(22.5, level))
            self.label(units.text(level, value.unit), *place, font={"size": 11})
        for bearing, name in zip(range(0, 360, 90), "NESW", strict=True):
            self.line("Scale", *self._placed(bearing, [0, self._rim]), palette.GREY, **faint)
            self.label(name, *map(float, self._placed(bearing, 1.1 * self._rim)))

    def _placed(self, bearings_deg: Any, values: Any) -> tuple[Array, Array]:
        radii = np.divide(values, self._rim)
        return radii * np.sin(np.radians(bearings_deg)), radii * np.cos(np.radians(bearings_deg))

    def _xy(self, name: str, x: Any, y: Any, kind: str = "scatter") -> dict[str, Any]:
        """The CSV holds directions and values, not places on the page."""
        return {"type": kind, "x": np.asarray(x), "y": np.asarray(y)}

    def loop(
        self, name: str, bearings_deg: Array, values: Array, colour: str, **style: Any
    ) -> Self:
        """A closed line through one value for each direction."""
        self._record(name, bearings_deg, self._value.shown(values))
        bearings_deg = np.append(bearings_deg, bearings_deg[0])
        values = np.append(values, values[0])
        hover = [
            f"{bearing:03.0f}°: {units.text(value, self._value.unit, 2)}"
            for bearing, value in zip(bearings_deg, values, strict=True)
        ]
        x, y = self._placed(bearings_deg, values)
        return self.line(name, x, y, colour, hovertext=hover, hoverinfo="name+text", **style)

    def spoke(self, name: str, bearing_deg: float, colour: str) -> Self:
        x, y = self._placed(bearing_deg, [0, self._rim])
        return self.line(name, x, y, colour, width=3, hoverinfo="name")

    def rim_marks(self, name: str, bearings_deg: Array, colour: str) -> Self:
        x, y = self._placed(bearings_deg, 1.03 * self._rim)
        return self.points(name, x, y, colour, symbol="x", size=6, hoverinfo="name")
