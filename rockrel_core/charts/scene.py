"""Three-dimensional charts."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart, colour_bar, escape

GROUND_AXES = (Axis("East", "m"), Axis("North", "m"), Axis("Up", "m"))
_DIAGONAL = 1.5  # of a framed box, so that its axis labels stay in view
_PLAIN = {"showbackground": False, "showspikes": False, "nticks": 6, "gridcolor": palette.GREY}


class Scene(Chart):
    """Points have shape (n, 3), in SI. `equal` draws all three axes to one scale."""

    def __init__(
        self,
        title: str,
        axes: Sequence[Axis] = GROUND_AXES,
        *,
        equal: bool = True,
        eye: Sequence[float] = (1.4, -1.4, 0.8),
        height: int = 480,
        caption: str = "",
    ) -> None:
        super().__init__(title, axes, height, caption)
        self.axes = axes
        self.layout["scene"] = {
            f"{key}axis": axis.layout() | _PLAIN for key, axis in zip("xyz", axes, strict=True)
        } | {
            "aspectmode": "data" if equal else "cube",
            "camera": {"eye": dict(zip("xyz", map(float, eye), strict=True))},
        }

    def show_only(self, low: Array, high: Array) -> Self:
        """Frame this box, to one scale. Whatever lies outside it is cut off."""
        scene = self.layout["scene"]
        for key, axis, *ends in zip("xyz", self.axes, low, high, strict=True):
            scene[f"{key}axis"]["range"] = [axis.position(end) for end in ends]
        sizes = (high - low) / np.linalg.norm(high - low) * _DIAGONAL
        scene["aspectmode"] = "manual"
        scene["aspectratio"] = dict(zip("xyz", sizes.tolist(), strict=True))
        return self

    def _shown(self, points: Any) -> list[Array]:
        return [axis.shown(np.asarray(points)[:, i]) for i, axis in enumerate(self.axes)]

    def line(
        self,
        name: str,
        points: Any,
        colour: str = palette.GREY,
        *,
        width: float = 3,
        labels: Sequence[str] | None = None,
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        """A polyline; a row of NaN breaks it."""
        x, y, z = self._shown(points)
        self._record(name, x, y, z)
        trace = {"type": "scatter3d", "x": x, "y": y, "z": z, "mode": "lines"}
        trace["line"] = {"color": colour, "width": width}
        if labels is not None:
            trace |= {"mode": "lines+text", "text": [escape(label) for label in labels]}
        return self._add(name, legend, trace, plotly)

    def mesh(
        self,
        name: str,
        points: Any,
        triangles: Any,
        colour: str = palette.ROCK,
        *,
        opacity: float = 1.0,
        values: tuple[Axis, Any] | None = None,
        legend: bool = True,
        **plotly: Any,
    ) -> Self:
        """Triangles (m, 3) of point indices, in one colour or by a value at each point."""
        x, y, z = self._shown(points)
        i, j, k = np.asarray(triangles, dtype=np.int32).reshape(-1, 3).T
        trace: dict[str, Any] = {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k}
        trace |= {"color": colour, "opacity": opacity, "flatshading": True}
        trace["lighting"] = {"ambient": 0.75, "diffuse": 0.5, "specular": 0.05}
        extra = None
        if values:
            axis = values[0]
            extra = axis.title, axis.shown(values[1])
            trace |= {"intensity": extra[1], "colorscale": palette.RISK_SCALE}
            trace["colorbar"] = colour_bar(axis)
            if axis.range:
                trace |= {"cmin": axis.position(axis.range[0])}
                trace |= {"cmax": axis.position(axis.range[1])}
        self._record(name, x, y, z, extra=extra)
        return self._add(name, legend, trace, plotly)

    def surface(self, x: Any, y: Any, z: Any, scale: Any = palette.RISK_SCALE) -> Self:
        """Heights z, shape (len(y), len(x)), coloured by height."""
        xs, ys, zs = (axis.shown(v) for axis, v in zip(self.axes, (x, y, z), strict=True))
        self._record(self.axes[2].name, xs[None, :], ys[:, None], zs)
        trace = {"type": "surface", "x": xs, "y": ys, "z": zs, "colorscale": scale}
        return self._add(self.axes[2].name, False, trace, {"colorbar": colour_bar(self.axes[2])})
