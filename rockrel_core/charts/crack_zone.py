"""Charts of the cracked zone."""

import numpy as np

from rockrel_core import units
from rockrel_core.blasting.explosives import EXPLOSIVES
from rockrel_core.charts import crack_sweeps, palette, polar, reliability
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.files.export import Table
from rockrel_core.study.analyses.crack_zone.result import CrackZone
from rockrel_core.study.analyses.crack_zone.spec import MODELS
from rockrel_core.study.analysis import Result

COLOURS = {"senuk": palette.BLUE, "ash": palette.ORANGE}
_DASHES = {"senuk": "solid", "ash": "dash"}
_SMALL_SAMPLES = (20, 50, 100, 500, 1000, 20_000)
_RADIUS = Axis("Crack radius", "m")
_CHANCE = Axis("Chance of being exceeded", "%", range=(0, 1.02))


def _reach(found: CrackZone, chance: float) -> float:
    return 1.1 * max(curve.rough_value_at(chance) for curve in found.deciding.curves.values())


def risk_curves(found: CrackZone, log: bool = False) -> Plot:
    floor = min(0.01, max(1 / found.risk.sampling.samples, 1e-6))
    reach = max(
        _reach(found, 1e-3 if log else 0.01), *(1.05 * r for r in [0, *found.spec.radii_m[:1]])
    )
    y = Axis(_CHANCE.name, "%", log=True, range=(floor, 1.3)) if log else _CHANCE
    x = Axis(_RADIUS.name, "m", range=(0, reach))
    plot = Plot("Risk curves", x, y, caption="Bands are 95% confidence intervals of the sampling.")
    if found.at_worst:
        plot.caption = f"Each range is at its worst end. {plot.caption}"
    for name, curve in found.deciding.curves.items():
        radii = np.unique(np.r_[np.linspace(0, reach, 120), curve.least * (1 - 1e-12), curve.least])
        radii = radii[radii <= reach]
        value, low, high = curve.exceedance(radii)
        plot.band(MODELS[name].title, radii, low, high, COLOURS[name])
        plot.line(MODELS[name].title, radii, value, COLOURS[name], dash=_DASHES[name])
    if crossing := found.deciding.crossing():
        # The curves meet at a small angle, so sampling fixes only two digits.
        name = f"Curves cross near {units.text(crossing[0], 'm', 2)}"
        plot.points(name, [crossing[0]], [crossing[1]], palette.GREY, symbol="diamond", size=11)
    for radius in found.spec.radii_m[:1]:
        plot.rule(units.text(radius, "m"), x=radius, dash="dot")
    return plot.rule(units.text(found.spec.risk, "%"), y=found.spec.risk, dash="dot")


def around_the_hole(found: CrackZone, name: str) -> Plot:
    curve = found.deciding.curves[name]
    radii = np.linspace(0, _reach(found, min(found.spec.risk, 0.05)), 200)
    value = Axis(_CHANCE.name, "%", range=(0, 1))
    title = f"Cracks around the hole, {MODELS[name].title}"
    plot = polar.radial_plot(title, value, radii, curve.share_above(radii))
    for chance, bearing in ((0.5, 180), (found.spec.risk, 0)):
        if not np.isnan(radius := curve.value_at(chance).value):
            polar.ring(plot, radius, units.text(chance, "%"), bearing)
    return plot


def convergence(found: CrackZone) -> Plot | None:
    if not found.risk.tallies:
        return None
    tallies = {MODELS[name].title: tally for name, tally in found.risk.tallies.items()}
    event = f"Chance beyond {units.text(found.spec.radii_m[0], 'm')}"
    return reliability.convergence(tallies, event, list(COLOURS.values()))


def small_samples(found: CrackZone, name: str) -> Plot:
    reach = _reach(found, 0.01)
    plot = Plot(f"{MODELS[name].title} with few samples", Axis(_RADIUS.name, "m"), _CHANCE)
    radii = np.linspace(0, reach, 300)
    for index, count in enumerate(_SMALL_SAMPLES):
        drawn = np.sort(found.risk.radii_drawn(name, count))
        above = 1 - drawn.searchsorted(radii, "right") / count
        last = count == _SMALL_SAMPLES[-1]
        colour = COLOURS[name] if last else palette.series(index + 2)
        dash = "solid" if last else palette.dash(index + 1)
        plot.line(f"{count:,}", radii, above, colour, dash=dash, width=3 if last else 1.4)
    return plot


def radius_histogram(found: CrackZone) -> Plot:
    plot = Plot("Crack radius drawn", _RADIUS, Axis("Share of draws", "%"), height=340)
    edges = np.linspace(0, _reach(found, 0.005), 49)
    for name, curve in found.risk.curves.items():
        plot.histogram(MODELS[name].title, edges, -np.diff(curve.share_above(edges)), COLOURS[name])
    plot.traces[-1] |= {"opacity": 0.6}
    plot.traces[-1]["marker"]["pattern"] = {"shape": "/"}
    return plot


def input_histogram(found: CrackZone, key: str) -> Plot:
    meta, drawn = found.spec.describe(key), found.risk.first_draws[key]
    x = Axis(meta.label, meta.unit or "")
    plot = Plot(f"{meta.label} drawn", x, Axis("Share of draws", "%"), height=300)
    spread = np.ptp(drawn) > 1e-9 * drawn.max()
    counts, edges = np.histogram(drawn, 40, None if spread else (0, 2 * drawn.max()))
    return plot.histogram(meta.label, edges, counts / len(drawn), palette.GREY)


def explosive_histograms() -> list[Plot]:
    plots = []
    for axis, values, step in (
        (Axis("Explosive density", "kg_m3"), [e.density_kg_m3 for e in EXPLOSIVES], 100),
        (Axis("Detonation velocity", "m_s"), [e.velocity_m_s or 0 for e in EXPLOSIVES], 500),
    ):
        known = np.array([value for value in values if value])
        edges = step * np.arange(known.min() // step, known.max() // step + 2)
        plot = Plot(axis.name, axis, Axis("Explosives"), height=300)
        name = f"{len(known)} of {len(EXPLOSIVES)} explosives"
        plots.append(plot.histogram(name, edges, np.histogram(known, edges)[0], palette.GREY))
    return plots


def report_charts(result: Result[CrackZone]) -> list[Chart]:
    found = result.detail
    charts = [risk_curves(found), *(around_the_hole(found, name) for name in MODELS)]
    charts += filter(None, [convergence(found)])
    for sweep in found.sweeps:
        charts += [crack_sweeps.family(sweep), crack_sweeps.differences(sweep)]
    for name in found.rankings:
        charts += crack_sweeps.ranking(found, name)
    return list(charts)


def explosives_table() -> Table:
    headers = {"name": "Explosive", "density_kg_m3": "Density", "velocity_m_s": "Velocity"}
    return Table.of_rows("Explosives", [entry._asdict() for entry in EXPLOSIVES], headers)
