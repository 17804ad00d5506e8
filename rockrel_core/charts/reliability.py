"""Charts that serve any model: histogram, convergence, tornado, importance, Pf against an input."""

from collections.abc import Mapping, Sequence

import numpy as np

from rockrel_core import reliability, units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette, tested_inputs
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.reliability import laws
from rockrel_core.reliability.sampling import Tally
from rockrel_core.reliability.sensitivity import Swing
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.findings import GAO, comparison_label
from rockrel_core.study.spec import Spec

_BINS = 48
_MOST_BARS = 15
_RANGES_AS_NORMALS = f"This chart is {GAO}: it reads each range as a normal distribution 6 SD wide."


def _bar_height(count: int) -> int:
    return 130 + 38 * count


def _marked(plot: Plot, found: Assessment) -> Plot:
    """Say so on a chart that reads ranges as normal distributions."""
    if found.interval_count:
        plot.caption = f"{_RANGES_AS_NORMALS} {plot.caption}".strip()
    return plot


def fs_histogram(found: Assessment) -> Plot:
    plot = Plot(
        "Distribution of the factor of safety",
        Axis("Factor of safety"),
        Axis("Share of draws", "%"),
        height=360,
    )
    plot.rule(f"Design {found.design:g}", x=found.design, colour=palette.FAILING)
    drawn = found.sampling.first_margins + found.design if found.sampling else np.empty(0)
    finite = drawn[np.isfinite(drawn)]
    if not len(finite):
        return plot
    edges = _edges_through(found.design, finite)
    shares = np.histogram(finite, edges)[0] / len(drawn)
    split = int(np.count_nonzero(edges[1:] <= found.design + 1e-12))
    plot.histogram("Fails", edges[: split + 1], shares[:split], palette.FAILING)
    plot.traces[-1]["marker"]["pattern"] = {"shape": "/"}
    plot.histogram("Stands", edges[split:], shares[split:], palette.GREY)
    betas, centres = found.moment_betas, (edges[1:] + edges[:-1]) / 2
    for index, (family, beta) in enumerate(betas.items()):
        with np.errstate(all="ignore"):
            below = np.nan_to_num(getattr(laws, family)(*found.fs_moments or ()).cdf(edges))
        mark = " (higher Pf)" if beta == min(betas.values()) else ""
        name = f"{family.capitalize()} fit{mark}"
        fitted = np.diff(below) * len(finite) / len(drawn)
        plot.line(name, centres, fitted, palette.series(index), dash=palette.dash(index))
    if (outside := 1 - shares.sum()) > 0.002:
        plot.caption = f"{units.text(outside, '%', 2)} of draws lie off the chart or have no FS."
    return _marked(plot, found)


def _edges_through(design: float, values: Array) -> Array:
    """Bins with an edge at the design value. A long upper tail is left off."""
    low, quarter, upper_quarter, high = np.quantile(values, [0, 0.25, 0.75, 1])
    reach = 5 * (upper_quarter - quarter) or high - low
    low, high = max(low, quarter - reach), min(high, upper_quarter + reach)
    width = max(high - low, 1e-3 * max(abs(high), 1)) / _BINS
    first = np.floor((low - design) / width)
    return design + width * (first + np.arange(_BINS + 2))


def convergence(
    tallies: Mapping[str, Tally], event: str = "Pf", colours: Sequence[str] = palette.SERIES
) -> Plot:
    plot = Plot(
        "Convergence of the sampling",
        Axis("Samples", log=True),
        Axis(event, "%"),
        height=360,
        caption="The band is the 95% confidence interval of the estimate.",
    )
    for index, (name, tally) in enumerate(tallies.items()):
        sizes, (value, low, high) = tally.convergence()
        colour = colours[index % len(colours)]
        plot.band(name, sizes, low, high, colour)
        plot.line(name, sizes, value, colour, dash=palette.dash(index))
    plot.layout["xaxis"]["dtick"] = 1
    return plot


def pf_convergence(found: Assessment) -> Plot:
    assert found.sampling
    event = f"Pf{comparison_label(found)}"
    return _marked(convergence({"Pf": found.sampling.tally}, event), found)


def tornado(spec: Spec, swings: Sequence[Swing], central: float, response: Axis) -> Plot:
    """`swings` and `central` are values of `response`."""
    swings = swings[:_MOST_BARS]
    plot = Plot(
        "Effect of each input",
        response,
        Axis(categories=True),
        height=_bar_height(len(swings)),
        caption="Each input moves alone, to its 5% and 95% values or the ends of its range.",
    )
    names = [spec.describe(swing.name).label for swing in swings]
    if np.isfinite(central):
        plot.bars("Input low", [s.at_low for s in swings], names, palette.TEAL, base=central)
        plot.bars("Input high", [s.at_high for s in swings], names, palette.PURPLE, base=central)
        plot.traces[-1]["marker"]["pattern"] = {"shape": "/"}
    else:
        plot.caption = "There is no result at the central values to compare with."
    return plot.rule(x=central, dash="solid")


def fs_tornado(found: Assessment) -> Plot:
    swings = [
        Swing(s.name, s.low, s.high, s.at_low + found.design, s.at_high + found.design)
        for s in reliability.tornado(found.problem)
    ]
    return tornado(found.spec, swings, found.factor_of_safety, Axis("Factor of safety"))


def shares(spec: Spec, title: str, groups: Mapping[str, Mapping[str, float]]) -> Plot:
    """Each input's share by one or more measures, ranked by the first."""
    leading = next(iter(groups.values()), {})
    paths = sorted(leading, key=lambda path: -leading[path])[:_MOST_BARS]
    x = Axis("Share of variance", "%", range=(0, 1))
    plot = Plot(title, x, Axis(categories=True), height=_bar_height(len(paths)))
    plot.layout["barmode"] = "group"
    names = [spec.describe(path).label for path in paths]
    for index, (name, share) in enumerate(groups.items()):
        plot.bars(name, [share[path] for path in paths], names, palette.series(index))
        plot.traces[-1]["marker"]["pattern"] = {"shape": ("", "/", ".")[index % 3]}
    return plot


def importance(found: Assessment) -> Plot | None:
    groups = {}
    if found.sobol:
        groups = {"Sobol' total": found.sobol.total, "Sobol' alone": found.sobol.first_order}
    if found.form and found.form.converged:
        groups["FORM importance"] = found.form.importance
    return _marked(shares(found.spec, "Which input matters", groups), found) if groups else None


def pf_against(found: Assessment, path: str) -> Plot:
    meta = found.spec.describe(path)
    centres, pf, fs = found.pf_against(path, found.sweep_values(path))
    x = Axis(meta.label, meta.unit or "")
    if not found.problem.uncertain:
        plot = Plot(f"FS against {meta.label.lower()}", x, Axis("Factor of safety"), height=360)
        plot.line("Factor of safety", centres, fs)
        plot.rule("Design", y=found.design, colour=palette.FAILING)
    else:
        caption = "Its mean or midpoint moves and its spread is held. The band is the 95% interval."
        y = Axis(f"Pf{comparison_label(found)}", "%")
        plot = Plot(f"Pf against {meta.label.lower()}", x, y, height=360, caption=caption)
        plot.band("Pf", centres, pf.low, pf.high).line("Pf", centres, pf.value)
        _marked(plot, found)
    return plot.rule("Now", x=found.problem.inputs[path].central)


def report_charts(found: Assessment) -> list[Chart]:
    if not found.sampling:
        return []
    settled = pf_convergence(found)
    charts = [fs_histogram(found), settled, fs_tornado(found), importance(found)]
    return [*filter(None, charts), *tested_inputs.every_plot(found)]
