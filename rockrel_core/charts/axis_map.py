"""Contours and surfaces over the tunnel's trend and plunge."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks.axis_choice import NEAR_PRISMS_DEG, ridge_lines
from rockrel_core.blocks.axis_survey import WORSE
from rockrel_core.blocks.least_eta import REACH
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.charts.scene import Scene
from rockrel_core.rockmass.orientation import perpendiculars, trend_and_plunge
from rockrel_core.study.analyses.axis_map.solve import AxisMap
from rockrel_core.study.analyses.axis_map.spec import QUANTITIES
from rockrel_core.study.analysis import Result

_LOW_IS_WORSE = tuple((1 - place, colour) for place, colour in reversed(palette.RISK_SCALE))
_INK = "#1D232B"
_RIMMED = {"line": {"color": "#FFFFFF", "width": 1.5}}


class _Layer:
    """One quantity over the grid, closed at 360°, with a scale that a few spikes do not take."""

    def __init__(self, found: AxisMap, key: str) -> None:
        quantity, grid = QUANTITIES[key], found.on_grid(found.survey.values[key])
        self.trends, self.plunges = np.append(found.trends, 360), found.plunges
        self.values = np.column_stack([grid, grid[:, 0]])
        finite = self.values[np.isfinite(self.values)]
        low, high = (finite.min(), finite.max()) if finite.size else (0.0, 1.0)
        if finite.size and low < (usual := np.quantile(finite, 0.9)) and high > 2 * abs(usual):
            high = usual
        notes = ["The map covers the largest wedges, and darker is worse."]
        if low == high:
            notes = [f"It is {units.text(low, quantity.unit)} at every axis that has a value."]
            high = low + max(abs(low), 1)
        if (self.values > high).any():
            notes.append(f"The scale stops at {units.text(high, quantity.unit)}.")
        if key.endswith("eta"):
            notes.append(f"η is calculated up to ±{REACH:g}.")
        if key.startswith("sliding"):
            notes.append("Blocks that fall are left out, so this map cannot show safety.")
        elif WORSE[key] < 0 and (found.survey.values["factor_of_safety"] == 0).any():
            notes.append("A wedge that falls has FS 0, and hides the rest.")
        if np.isnan(self.values).any():
            notes.append("Blank: no block has a value.")
        self.caption = " ".join(notes)
        self.axis = Axis(quantity.label, quantity.unit, range=(low, high))
        self.capped = np.minimum(self.values, high)
        self.top = high
        self.scale = palette.RISK_SCALE if WORSE[key] > 0 else _LOW_IS_WORSE


def _marks(found: AxisMap) -> list[tuple[str, dict[str, float], str]]:
    marks = [("Present axis", found.present, palette.BLUE)]
    return marks + ([("Recommended", found.best, palette.GREEN)] if found.best else [])


def _prism_axes(found: AxisMap) -> Array:
    """Trend and plunge (2, n) with no finite block: on the grid, and where joints meet."""
    surveyed = found.survey
    lines = ridge_lines(found.spec.normals())
    marked = np.array([surveyed.trend_deg, surveyed.plunge_deg])[:, surveyed.no_finite_block]
    axes = np.hstack([trend_and_plunge(np.vstack([lines, -lines])), marked])
    return axes[:, axes[1] >= found.plunges[0] - 1e-9]


def _prism_rings(found: AxisMap) -> Array:
    """Trend and plunge (2, n) round the directions near which long prisms form; NaN between."""
    turn = np.linspace(0, 2 * np.pi, 73)[:, None]
    lines, angle = ridge_lines(found.spec.normals()), np.radians(NEAR_PRISMS_DEG)
    rings = []
    for line in (*lines, *-lines):
        first, second = perpendiculars(line)
        ring = np.cos(angle) * line + np.sin(angle) * (np.cos(turn) * first + np.sin(turn) * second)
        points = np.array(trend_and_plunge(ring))
        if points[1].max() >= found.plunges[0]:
            wraps = np.flatnonzero(np.abs(np.diff(points[0])) > 180) + 1
            rings.append(np.insert(points, [*wraps, len(turn)], np.nan, axis=1))
    return np.hstack(rings)


def contours(found: AxisMap, key: str) -> Plot:
    layer, spec = _Layer(found, key), found.spec
    x, y = Axis("Trend", "deg", range=(0, 360)), Axis("Plunge", "deg", range=(layer.plunges[0], 90))
    plot = Plot(layer.axis.name, x, y, height=420, caption=layer.caption)
    plot.layout["xaxis"]["dtick"] = 45
    plot.field(layer.axis, layer.trends, layer.plunges, layer.values, scale=layer.scale)
    drawn = np.where(np.isposinf(layer.values), layer.top, layer.values)
    plot.traces[-1]["z"] = layer.axis.shown(drawn).astype(np.float32)
    limits = np.repeat([spec.min_plunge_deg, spec.max_plunge_deg], 3)
    plot.line("Allowed plunge", [0, 360, np.nan] * 2, limits, palette.BLUE, dash="dash", width=1.6)
    style: dict[str, Any] = {"marker": _RIMMED, "cliponaxis": False}
    trends, plunges = _prism_rings(found)
    plot.line("Long prisms form inside", trends, plunges, palette.TEAL, dash="dot", width=2)
    trends, plunges = _prism_axes(found)
    plot.points("No finite block", trends, plunges, _INK, symbol="x", size=10, **style)
    for (name, axis, colour), symbol in zip(_marks(found), ("circle", "star"), strict=False):
        at = axis["trend_deg"], axis["plunge_deg"]
        plot.points(name, *at, colour, symbol=symbol, size=15 + 5 * (symbol == "star"), **style)
    return plot


def surface(found: AxisMap, key: str) -> Scene:
    layer = _Layer(found, key)
    axes = Axis("Trend", "deg"), Axis("Plunge", "deg"), Axis(layer.axis.name, layer.axis.unit)
    title = f"{layer.axis.name}, as a surface"
    scene = Scene(title, axes, equal=False, eye=(-0.5, -1.7, 1.3), caption=layer.caption)
    scene.layout["scene"] |= {"aspectmode": "manual", "aspectratio": {"x": 1.9, "y": 1, "z": 0.7}}
    # The colour bar names the quantity; a second title would run into the plunge's.
    scene.layout["scene"]["zaxis"]["title"] = {"text": ""}
    scene.surface(layer.trends, layer.plunges, layer.values, layer.scale)
    scene.traces[-1]["z"] = layer.axis.shown(layer.capped)
    for name, axis, colour in _marks(found):
        foot = min(axis[key], layer.top)
        head = layer.top + 0.35 * np.ptp(layer.axis.range or 0)
        pin = [[axis["trend_deg"], axis["plunge_deg"], height] for height in (foot, head)]
        scene.line(name, pin, colour, width=7, labels=["", name], legend=False)
    return scene


def has_map(found: AxisMap, key: str) -> bool:
    return not np.isnan(found.survey.values[key]).all()


def report_charts(result: Result[AxisMap]) -> list[Chart]:
    found = result.detail
    keys = dict.fromkeys([found.spec.objective, *QUANTITIES])
    charts: list[Chart] = [contours(found, key) for key in keys if has_map(found, key)]
    return [*charts, surface(found, found.spec.objective)] if charts else []
