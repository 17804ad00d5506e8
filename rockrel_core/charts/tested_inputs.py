"""Test values with their fitted curve, and shear tests with their envelope."""

import numpy as np

from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import FromTests
from rockrel_core.reliability.small_samples import LineFit
from rockrel_core.study import tested_findings
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.spec import Meta

_CURVE_POINTS = 161


def fitted_curve(value: FromTests, meta: Meta, height: int = 300) -> Plot:
    """The distribution in use, over its test values and the interval method's range."""
    x = Axis(meta.label, meta.unit or "")
    plot = Plot(f"{meta.label}: tests", x, Axis("Relative likelihood", hidden=True), height=height)
    low, high = value.bounds
    # The range of a few lognormal values can be so long that the curve would be a spike.
    spread = max(value.tests) - min(value.tests)
    edges = np.linspace(
        max(min(low, *value.tests) - 0.1 * spread, value.marginal.low),
        min(max(high, *value.tests) + 0.1 * spread, max(value.tests) + 4 * spread),
        _CURVE_POINTS,
    )
    with np.errstate(divide="ignore"):
        shares = np.diff(value.marginal.law.cdf(np.minimum(edges, value.marginal.high)))
    plot.line("Fitted", (edges[1:] + edges[:-1]) / 2, shares / shares.max())
    shown_range = [low, min(high, edges[-1])]
    plot.line("Range", shown_range, [-0.12, -0.12], palette.GREY, width=5)
    plot.points("Tests", value.tests, np.zeros(len(value.tests)), palette.ORANGE)
    return plot.rule("5%", x=value.characteristic(value.spot_share)[0])


def envelope(fit: LineFit, title: str, stress_kpa: float = np.nan, height: int = 340) -> Plot:
    """`stress_kpa` is the mean normal stress at which the surface works, if it is known."""
    subject = "one spot" if fit.spot_share else "the average"
    plot = Plot(
        title,
        Axis("Normal stress", "kpa"),
        Axis("Shear strength", "kpa"),
        height=height,
        caption=f"The band holds the strength of {subject} with 90% probability.",
    )
    stresses = np.linspace(0, 1.15 * np.nanmax([*fit.x, stress_kpa]), 40)
    low, middle, high = (np.maximum(fit.quantile(stresses, p), 0) for p in (0.05, 0.5, 0.95))
    plot.band("Envelope", stresses, low, high).line("Envelope", stresses, middle)
    plot.points("Tests", fit.x, fit.y, palette.ORANGE)
    return plot.rule("In use", x=stress_kpa) if stress_kpa >= 0 else plot


def every_plot(assessment: Assessment) -> list[Plot]:
    """One chart for each set of tests behind an assessment."""
    plots = []
    stresses = tested_findings.stresses_in_use(assessment)
    for path, value in assessment.problem.from_tests.items():
        if isinstance(value, FromTests):
            plots.append(fitted_curve(value, assessment.spec.describe(path)))
        elif isinstance(value, FittedTerm) and value.is_angle:
            title = tested_findings.tests_label(assessment.spec, path)
            plots.append(envelope(value.fit, title, stresses.get(path, np.nan)))
    return plots
