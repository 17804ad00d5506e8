"""Charts of a bench pattern."""

from dataclasses import replace
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.blasting import bench_search
from rockrel_core.blasting.bench import SIZE_BAND_M
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.study.analyses.bench.result import Bench, band_text
from rockrel_core.study.analysis import Result


def _shade_band(plot: Plot, top: float) -> None:
    low, high = SIZE_BAND_M
    bare: dict[str, Any] = {"line": {"width": 0}, "hoverinfo": "skip"}
    plot.polygon(
        band_text(), [low, high, high, low], [0, 0, top, top], palette.SAFE, opacity=0.1, **bare
    )


def cost_curves(found: Bench) -> Plot | None:
    """Tangchawal's Fig. 9, for the hole size of the cheapest pattern."""
    costs, own, best = found.costs, found.own, found.cheapest
    if costs is None:
        return None
    diameter = (best or own).hole_diameter_mm
    tried = bench_search.trials(own, diameter, np.linspace(12, 56, 89))
    if tried.stemming_m >= own.bench_height_m:
        return None
    size, total = tried.median_size_m, costs.total(tried)
    reach = max(1.0, 1.1 * own.median_size_m, 2 * size.min())
    typical = np.nanmax([costs.total(own), costs.direct(own), np.nanmin(total, initial=np.inf)])
    top = 1.7 * float(typical) if 0 < typical < np.inf else 1.0
    plot = Plot(
        "Cost against fragment size",
        Axis("Median fragment size", "m", range=(0, reach)),
        Axis("Cost", "per_m3", range=(0, top)),
        caption=f"Curves are for {units.text(diameter, 'mm')} holes as the pattern widens. The "
        "total is dotted where a pattern exceeds the allowed charge, has unusual proportions, or "
        "gives a median size outside the shaded band.",
    )
    _shade_band(plot, top)
    plot.line("Direct", size, costs.direct(tried), palette.ORANGE, dash="dash")
    plot.line("Downstream", size, costs.downstream(tried), palette.PURPLE, dash="dashdot")
    fits = bench_search.workable(tried) & (
        tried.charge_kg <= (found.spec.allowed_charge_kg or np.inf)
    )
    plot.line("Total, ruled out", size, total, dash="dot", width=1.5)
    plot.line("Total", size, np.where(fits, total, np.nan), width=3.2)
    if best:
        at = [best.median_size_m], [costs.total(best)]
        name = (
            "Cheapest (unverified charge)" if found.spec.allowed_charge_unverified else "Cheapest"
        )
        plot.points(name, *at, palette.SAFE, symbol="star", size=16)
    over = found.holes_per_delay(own) == 0
    name, colour = ("Yours, over the limit", palette.FAILING) if over else ("Yours", palette.GREY)
    at = [own.median_size_m], [costs.total(own)]
    return plot.points(name, *at, colour, symbol="x" if over else "diamond", size=11)


def size_curve(found: Bench) -> Plot:
    own = found.own
    reach = max(1.2 * found.spec.oversize_m, 3 * own.median_size_m, 1.0)
    plot = Plot(
        "Fragment sizes",
        Axis("Fragment size", "m", range=(0, reach)),
        Axis("Share passing", "%", range=(0, 1.1)),
        caption="Kuz-Ram gives too few fines, and is only as good as the rock factor.",
    )
    _shade_band(plot, 1.02)
    sizes = np.linspace(0, reach, 120)
    plot.line("Yours", sizes, 1 - own.share_coarser(sizes))
    if found.cheapest:
        passing = 1 - found.cheapest.share_coarser(sizes)
        plot.line("Cheapest", sizes, passing, palette.SAFE, dash="dash")
    return plot.rule("Oversize", x=found.spec.oversize_m, dash="dot")


def section(found: Bench) -> Plot:
    own = found.own
    burden, height, floor = own.burden_m, own.bench_height_m, -own.subdrill_m - own.burden_m / 3
    axes = Axis("Distance behind the face", "m"), Axis("Height", "m")
    caption = "Three rows, with the holes drawn wider than they are."
    plot = Plot("Section through the bench", *axes, equal=True, caption=caption)
    front, back = -1.5 * burden, 4 * burden
    plot.polygon("Rock", [front, 0, 0, back, back, front], [0, 0, height, height, floor, floor])
    top = height - own.stemming_m
    for row in (1, 2, 3):
        x = burden * (row + 0.07 * np.array([-1, 1, 1, -1]))
        charge = f"Charge, {units.text(own.charge_kg, 'kg')}"
        plot.polygon(charge, x, [-own.subdrill_m] * 2 + [top] * 2, palette.RED, opacity=0.85)
        plot.polygon("Stemming", x, [top] * 2 + [height] * 2, palette.GREY, pattern="x")
    return plot


def flyrock(found: Bench) -> Plot:
    own, nearest = found.own, found.spec.nearest_receiver_m
    stemming = own.stemming_m * np.linspace(0.4, 1.6, 61)
    tried = replace(own, stemming_m=stemming)
    top = max(3 * found.clearance_m(own), 1.15 * (nearest or 0))
    plot = Plot(
        "Flyrock against stemming",
        Axis("Stemming", "m"),
        Axis("Distance", "m", range=(0, top)),
        caption="The curves level off where the burden governs. They are estimates for the "
        "pattern as designed, and do not replace the shotfirer's exclusion zone.",
    )
    plot.line("Clearance for people", stemming, found.clearance_m(tried))
    throw = tried.throw_m(found.spec.flyrock_constant)
    plot.line("Greatest throw", stemming, throw, palette.ORANGE, dash="dash")
    at = [own.stemming_m], [found.clearance_m(own)]
    plot.points("Yours", *at, palette.GREY, symbol="diamond", size=11)
    return plot.rule("Nearest neighbour", y=nearest, colour=palette.FAILING) if nearest else plot


def report_charts(result: Result[Bench]) -> list[Chart]:
    drawn = (draw(result.detail) for draw in (section, cost_curves, size_curve, flyrock))
    return [chart for chart in drawn if chart]
