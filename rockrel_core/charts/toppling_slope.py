"""Toppling blocks in the colour of their mode, and the forces between them."""

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette, reliability
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.slopes.toppling import MODES
from rockrel_core.study.analyses.toppling_slope.result import TopplingFindings
from rockrel_core.study.analysis import Result

_STYLES = {
    "stable": (palette.SAFE, ""),
    "topples": (palette.FAILING, "/"),
    "slides": (palette.CAUTION, "."),
    "no answer": (palette.GREY, "x"),
}
_MOST_NUMBERED = 24


def _outlines(found: TopplingFindings) -> Array:
    """The closed outline of each block, shape (blocks, 5, 2), with the toe at the origin."""
    assert found.columns is not None
    heights, width = found.columns.heights, found.columns.width[0]
    place = np.arange(len(heights))[:, None]
    along = width * (place + np.array([0, 1, 1, 0, 0]))
    across = found.base_step_m * place + heights * np.array([0, 0, 1, 1, 0])
    turned = (along + 1j * across) * np.exp(1j * np.radians(found.columns.base_dip_deg[0]))
    return np.stack([turned.real, turned.imag], axis=-1)


def blocks(found: TopplingFindings, at_limit: bool = True) -> Plot | None:
    if found.columns is None:
        return None
    at_limit = at_limit and found.at_limit is not None
    forces = found.at_limit if at_limit else found.as_given
    angle = found.limiting_friction_deg if at_limit else found.friction_deg
    which = "the least that holds the slope" if at_limit else "as given"
    modes = f"Modes at a friction angle of {units.text(angle, 'deg')}, {which}."
    plot = Plot(
        "Blocks and their modes",
        Axis("Distance from the toe", "m"),
        Axis("Height", "m"),
        equal=True,
        height=440,
        caption=f"To scale. {modes if forces else 'The method gives no modes at 45° or more.'}",
    )
    outlines = _outlines(found)
    bases, width = outlines[:, :2].reshape(-1, 2), found.columns.width[0]
    rock = np.vstack([bases, [bases[-1, 0], -width], [-2 * width, -width], [-2 * width, 0]])
    plot.polygon("Rock", rock[:, 0], rock[:, 1], opacity=0.18, legend=False, hoverinfo="skip")
    names = np.array(MODES)[forces.modes] if forces else np.full(len(outlines), "no answer")
    for name, (colour, pattern) in _STYLES.items():
        chosen = outlines[names == name]
        if len(chosen):
            broken = np.pad(chosen, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
            x, y = broken.reshape(-1, 2).T
            plot.polygon(name.capitalize(), x, y, colour, opacity=0.3, pattern=pattern)
    tops = outlines[:, 2:4].mean(axis=1)
    for place in range(0, len(tops), -(-len(tops) // _MOST_NUMBERED)):
        plot.label(str(place + 1), *tops[place], xshift=-5, yshift=9, font={"size": 11})
    return plot


def forces(found: TopplingFindings) -> Plot | None:
    plot = Plot(
        "Force passed down the slope",
        Axis("Block, from the toe"),
        Axis("Force on the block in front", "kn_m"),
        height=340,
        caption="Block 1 has nothing in front, so its force is the support that the toe needs, "
        "parallel to its base.",
    )
    for index, (name, passed) in enumerate(
        (("At the limit", found.at_limit), ("At the friction given", found.as_given))
    ):
        if passed:
            numbers, sizes = np.arange(1, len(passed.forces) + 1), passed.forces
            colour, dash = palette.series(index), palette.dash(index)
            plot.line(name, numbers, sizes, colour, dash=dash, mode="lines+markers")
            plot.layout["xaxis"]["dtick"] = -(-len(numbers) // _MOST_NUMBERED)
    return plot if plot.traces else None


def report_charts(result: Result[TopplingFindings]) -> list[Chart]:
    own = filter(None, [blocks(result.detail), forces(result.detail)])
    return [*own, *reliability.report_charts(result.detail.assessment)]
