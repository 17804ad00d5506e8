"""Pf under the normal and lognormal distributions, against the COV and against FS."""

import numpy as np

from rockrel_core import units
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.reliability import laws
from rockrel_core.slopes.quick_check import USUAL_COVS, ByDistribution, chances
from rockrel_core.study.analyses.quick_check import QuickFindings
from rockrel_core.study.analysis import Result


def _both_distributions(plot: Plot, x: object, y: ByDistribution) -> Plot:
    for index, (name, values) in enumerate(y._asdict().items()):
        plot.line(name.capitalize(), x, values, palette.series(index), dash=palette.dash(index))
    return plot


def pf_against_cov(found: QuickFindings) -> Plot:
    fs, design = found.spec.factor_of_safety, found.spec.design_factor_of_safety
    covs = np.linspace(min(0.1, found.cov), max(0.45, found.cov), 71)
    plot = Plot(
        "Pf against the scatter",
        Axis("Coefficient of variation of FS", "%"),
        Axis("Pf", "%"),
        caption="The higher curve governs. With scarce data the COV lies between the marks.",
    )
    _both_distributions(plot, covs, chances(fs, covs, design))
    plot.points("Answer", [found.cov], [max(chances(fs, found.cov, design))], palette.RED, size=11)
    return plot.rule("Well known", x=USUAL_COVS[0]).rule("Poorly known", x=USUAL_COVS[-1])


def pf_against_fs(found: QuickFindings) -> Plot:
    fs, design = found.spec.factor_of_safety, found.spec.design_factor_of_safety
    trials = np.linspace(min(0.6 * design, fs), max(3 * design, fs), 97)
    plot = Plot(
        "Pf against the factor of safety",
        Axis("Factor of safety"),
        Axis("Pf", "%", log=True, range=(1e-4, 1.0)),
        caption="The higher Pf of the two distributions.",
    )
    for index, cov in enumerate(np.unique(np.round([*USUAL_COVS[[0, -1]], found.cov], 9))):
        name, pf = f"COV {units.text(cov, '%')}", np.maximum(*chances(trials, cov, design))
        plot.line(name, trials, pf, palette.series(index + 2), dash=palette.dash(index))
    return plot.points("Answer", [fs], [max(chances(fs, found.cov, design))], palette.RED, size=11)


def distributions(found: QuickFindings) -> Plot:
    fs, design = found.spec.factor_of_safety, found.spec.design_factor_of_safety
    sd = found.cov * fs
    edges = np.linspace(max(fs - 4 * sd, 0), fs + 4.5 * sd, 201)
    x = (edges[1:] + edges[:-1]) / 2
    with np.errstate(divide="ignore"):
        below = [getattr(laws, name)(fs, sd).cdf(edges) for name in ByDistribution._fields]
    densities = ByDistribution(*(np.diff(share) / np.diff(edges) for share in below))
    plot = Plot(
        "The two distributions",
        Axis("Factor of safety"),
        Axis("Probability density"),
        caption="Both have the same mean and SD. The shaded part fails.",
    )
    _both_distributions(plot, x, densities)
    for index, (name, density) in enumerate(densities._asdict().items()):
        failing = density[x < design]
        plot.band(name.capitalize(), x[x < design], 0 * failing, failing, palette.series(index))
    return plot.rule(f"Design {design:g}", x=design, colour=palette.FAILING)


def report_charts(result: Result[QuickFindings]) -> list[Chart]:
    return [draw(result.detail) for draw in (pf_against_cov, pf_against_fs, distributions)]
