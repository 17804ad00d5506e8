"""The reliability of many blocks side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.study import findings
from rockrel_core.study.assessment import FAILS, SAFE, UNDECIDED
from rockrel_core.study.tunnel.verdicts import FALLS, IMMOVABLE, Judged, fs_words


class Look(NamedTuple):
    colour: str
    symbol: str
    pattern: str


LOOKS = {
    FALLS: Look(palette.FAILING, "triangle-down", "x"),
    FAILS: Look(palette.PINK, "x", "/"),
    UNDECIDED: Look(palette.CAUTION, "diamond", "."),
    SAFE: Look(palette.SAFE, "circle", ""),
    IMMOVABLE: Look(palette.BLUE, "square", "-"),
}
_LABELS = {
    FALLS: "Falls",
    FAILS: "Fails for all values",
    UNDECIDED: "Fails for some values",
    SAFE: "Safe for all values",
    IMMOVABLE: "Cannot move",
}
_THREE_SD = " The range of a distribution is taken to 3 SD."
_MOST_ROWS = 40


def fs_ranges(blocks: Sequence[Judged], design: float) -> Plot | None:
    moving = [block for block in blocks if np.isfinite(block.assessment.fs_range[0])]
    shown = moving[:_MOST_ROWS]
    if not shown:
        return None
    ranges = np.array([(*b.assessment.fs_range, b.factor_of_safety) for b in shown])
    low, high = design / 10, max(ranges[np.isfinite(ranges)].max(), 2 * design)
    x = Axis("Factor of safety", log=True, range=(low / 1.2, 1.3 * min(high, 1000 * design)))
    plot = Plot(
        "Factor of safety, worst first", x, Axis(categories=True), height=130 + 19 * len(shown)
    )
    drawn = np.clip(ranges, low, min(high, 1000 * design))
    for verdict, look in LOOKS.items():
        rows = [i for i, block in enumerate(shown) if block.verdict == verdict]
        if not rows:
            continue
        name, ids = _LABELS[verdict], [shown[i].id for i in rows]
        ends = np.c_[drawn[rows, :2], np.full(len(rows), np.nan)].ravel()
        plot.line(
            name, ends, np.repeat(ids, 3), look.colour, width=3, legend=False, hoverinfo="skip"
        )
        hover = [f"{shown[i].id}: FS {fs_words(shown[i])}" for i in rows]
        middles = drawn[rows, 2]
        plot.points(
            name, middles, ids, look.colour, symbol=look.symbol, hover=hover, hoverinfo="text"
        )
    plot.layout["yaxis"] |= {"autorange": "reversed", "dtick": 1}
    plot.layout["xaxis"]["dtick"] = "D2"
    plot.caption = "A line spans the ranges of the inputs, and its marker is at their middle."
    plot.caption += _THREE_SD * any(block.assessment.has_distributions for block in shown)
    if (drawn != ranges).any():
        plot.caption += " Values off the scale, such as 0, are drawn at its end."
    if len(shown) < len(moving):
        plot.caption += f" The worst {len(shown)} of {len(moving)} blocks that can move."
    return plot.rule(x=design, colour=palette.FAILING)


def eta_against_beta(blocks: Sequence[Judged], target_pf: float, target_beta: float) -> Plot | None:
    both = [block for block in blocks if block.eta is not None and block.beta is not None]
    if not both:
        return None
    plot = Plot("η against β", Axis("Reliability index β"), Axis("Interval index η"), height=460)
    for verdict, look in LOOKS.items():
        if group := [block for block in both if block.verdict == verdict]:
            beta, eta = [b.beta for b in group], [b.eta for b in group]
            ids = [block.id for block in group]
            plot.points(_LABELS[verdict], beta, eta, look.colour, symbol=look.symbol, hover=ids)
    differing = [block for block in both if block.disagrees(target_beta)]
    if differing:
        plot.points(
            "η and β disagree",
            [block.beta for block in differing],
            [block.eta for block in differing],
            palette.PURPLE,
            symbol="circle-open",
            size=20,
            labels=[block.id for block in differing],
            textposition="bottom right",
        )
    plot.rule("η = 1", y=1).rule("η = −1", y=-1)
    plot.rule(f"Pf {findings.chance(target_pf)}", x=target_beta, dash="dot")
    plot.caption = (
        "A block is acceptable if its interval index η is above 1. Its reliability index β should "
        "lie to the right of the target Pf. "
        + (
            "Where they disagree, trust η if only ranges are known: β reads them as normal "
            "distributions."
            if differing
            else "They agree on every block."
        )
        + " Blocks that always fall, or never move, have neither."
        + _THREE_SD * any(block.assessment.has_distributions for block in both)
    )
    return plot
