"""Charts of the crack zone's sensitivity to one input."""

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette, polar, reliability
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.study.analyses.crack_zone.result import CrackZone
from rockrel_core.study.analyses.crack_zone.spec import MODELS
from rockrel_core.study.analyses.crack_zone.sweeps import BAND_SHARE, Sweep

_RADIUS = Axis("Crack radius", "m")


def _radii(sweep: Sweep) -> Array:
    return np.linspace(0, 1.1 * max(curve.rough_value_at(0.05) for curve in sweep.curves), 150)


def _subject(sweep: Sweep) -> str:
    return f"{sweep.meta.label.lower()}, {MODELS[sweep.spec.model].title}"


def family(sweep: Sweep) -> Plot:
    y = Axis("Chance of being exceeded", "%", range=(0, 1.02))
    plot, radii = Plot(f"Risk curves by {_subject(sweep)}", _RADIUS, y), _radii(sweep)
    name = f"{sweep.meta.text(sweep.spec.reference)} (reference)"
    plot.line(name, radii, sweep.curves[0].share_above(radii), palette.GREY, width=3.5)
    for index, (value, curve) in enumerate(zip(sweep.spec.values, sweep.curves[1:], strict=True)):
        above, colour = curve.share_above(radii), palette.series(index)
        plot.line(sweep.meta.text(value), radii, above, colour, dash=palette.dash(index))
    return plot


def differences(sweep: Sweep) -> Plot:
    caption = f"ΔP is the curve at {sweep.meta.text(sweep.spec.reference)} minus each other curve."
    plot = Plot(f"ΔP by {_subject(sweep)}", _RADIUS, Axis("ΔP", "%"), caption=caption)
    radii = _radii(sweep)
    for index, (value, gap) in enumerate(zip(sweep.spec.values, sweep.differences, strict=True)):
        thinned, colour = np.interp(radii, sweep.radii, gap), palette.series(index)
        plot.line(sweep.meta.text(value), radii, thinned, colour, dash=palette.dash(index))
    found = sweep.values()
    return plot.points("Peaks", found["peak_radius_m"], found["peak_difference"], palette.GREY)


def influence(sweep: Sweep) -> Plot:
    radii = _radii(sweep)
    plot = polar.radial_plot(
        f"Where {sweep.meta.label.lower()} matters most",
        Axis("Largest |ΔP|", "%", range=(0, max(np.ceil(10 * sweep.influence.max()) / 10, 0.1))),
        radii,
        np.interp(radii, sweep.radii, sweep.influence),
        f"Between the rings the influence is at least {BAND_SHARE:.0%} of its peak.",
    )
    if sweep.band:
        polar.ring(plot, sweep.band[0], "From", 180)
        polar.ring(plot, sweep.band[1], "To", 0)
    return plot


def radius_at_risk(sweep: Sweep) -> Plot:
    name = f"Radius at {units.text(sweep.risk, '%')} risk"
    x = Axis(sweep.meta.label, sweep.meta.unit or "")
    plot = Plot(f"{name} by {_subject(sweep)}", x, Axis(name, "m"), height=360)
    order = np.argsort(sweep.centres)
    centres = np.array(sweep.centres)[order]
    value, low, high = np.array([sweep.curves[i].value_at(sweep.risk) for i in order]).T
    colour = palette.series(list(MODELS).index(sweep.spec.model))
    plot.band(name, centres, low, high, colour)
    return plot.line(name, centres, value, colour, mode="lines+markers")


def ranking(found: CrackZone, name: str) -> list[Plot]:
    ranked, title = found.rankings[name], MODELS[name].title
    if ranked.indices is None:
        return []
    groups = {"With interactions": ranked.indices.total, "Alone": ranked.indices.first_order}
    swings = reliability.tornado(found.spec, ranked.swings, ranked.central_radius_m, _RADIUS)
    swings.title = f"Effect of each input, {title}"
    return [reliability.shares(found.spec, f"Sobol' indices of ln r, {title}", groups), swings]
