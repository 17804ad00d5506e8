"""The chances that tunnel blocks form, move and fail."""

from collections.abc import Mapping

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks.geometry import POSITIONS
from rockrel_core.blocks.modes import STABLE
from rockrel_core.blocks.probability.outcomes import (
    FAILS,
    FORMS,
    KEPT_DRAWS,
    MODE_TITLES,
    MODES,
    BlockOutcomes,
    Chance,
    Event,
)
from rockrel_core.blocks.probability.simulation import (
    PRESSURES_KPA,
    VOLUMES_M3,
    Simulation,
)
from rockrel_core.blocks.probability.size_fits import fit_laws
from rockrel_core.charts import palette, reliability
from rockrel_core.charts.flow import Flow
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.study.analyses.block_probability import sizes
from rockrel_core.study.analyses.block_probability.wording import (
    block_label,
    chance_of,
    chance_text,
    with_interval,
)
from rockrel_core.study.analysis import Result
from rockrel_core.study.findings import GAO

HISTORIES = {"forms": "Forming and failing", "modes": "Each mode", "failure": "Failure in a mode"}
_MODE_STYLES = {
    "falls": (palette.PURPLE, "x"),
    "one_plane": (palette.ORANGE, ""),
    "two_planes": (palette.TEAL, "/"),
}
_MOST_BLOCKS = 8
_ANY = "Any wedge"
_BINS = 36


def _chance_bars(title: str, chances: Mapping[str, Chance], risk: float) -> Plot:
    """The frame for bars: each chance's interval and value, and the allowed risk."""
    reach = 1.2 * max(risk, *(chance.high for chance in chances.values()))
    x = Axis("Pf over all draws", "%", range=(0, reach))
    plot = Plot(title, x, Axis(categories=True), height=150 + 30 * len(chances))
    names = list(chances)
    _, _, _, low, high = np.transpose(list(chances.values()))
    whisker = {"symmetric": False, "array": 0 * high, "arrayminus": x.shown(high - low)}
    unseen = palette.faded(palette.GREY, 0)
    whisker |= {"color": palette.GREY, "thickness": 1.5}
    plot.points("Upper 95% limit", high, names, unseen, error_x=whisker, legend=False)
    # A label that the line of allowed risk would cross starts after it.
    starts = np.where((high < risk) & (risk - high < 0.2 * reach), risk, high)
    labels = [f" {chance_text(chance)}" for chance in chances.values()]
    text = {"type": "scatter", "mode": "text", "text": labels, "textposition": "middle right"}
    text_at = {"x": x.shown(starts), "y": plot.y.drawn(names), "cliponaxis": False}
    plot.traces.append(text | text_at | {"showlegend": False, "hoverinfo": "skip"})
    plot.layout["barmode"] = "stack"
    plot.layout["legend"]["traceorder"] = "normal"
    plot.caption = "Whiskers are 95% intervals."
    plot.rule(x=risk, colour=palette.FAILING)
    allowed = f"Allowed {units.text(risk, '%')}"
    return plot.line(allowed, [risk], names[:1], palette.FAILING, dash="dash", width=1.4)


def by_block(found: Simulation) -> Plot:
    blocks = found.ranked[:_MOST_BLOCKS]
    labels = map(block_label, blocks)
    named = dict(zip((label[0].upper() + label[1:] for label in labels), blocks, strict=True))
    chances = {_ANY: chance_of(found.any_fails)} | {n: block.pf for n, block in named.items()}
    plot = _chance_bars("Chance of failure, block by block", chances, found.spec.allowed_risk)
    plot.bars(_ANY, [chances[_ANY].value], [_ANY], palette.faded(palette.GREY, 0.6), legend=False)
    for name, mode in MODES.items():
        colour, pattern = _MODE_STYLES[name]
        shares = [block.chance(Event([mode], True)).value for block in blocks]
        marker = {"pattern": {"shape": pattern, "fillmode": "overlay", "fgcolor": "#FFFFFF"}}
        plot.bars(MODE_TITLES[name], shares, list(named), colour, marker=marker)
    plot.caption += (
        " The letters say whether a wedge lies above (U) or below (L) each of its joints."
    )
    if found.fails_at_ends:
        plot.caption += f" Ranges are read as normal distributions: {GAO}."
    if found.ranked[_MOST_BLOCKS:]:
        plot.caption += f" These are the likeliest {_MOST_BLOCKS} of {len(found.ranked)} blocks."
    return plot


def by_position(found: Simulation) -> Plot:
    chances = {place.capitalize(): chance_of(found.fails_in[place]) for place in POSITIONS}
    plot = _chance_bars("Chance of failure, by place", chances, found.spec.allowed_risk)
    plot.caption += " Each draw's block is placed by the way its exposed face looks."
    shares = [chance.value for chance in chances.values()]
    return plot.bars("A block fails", shares, list(chances), legend=False)


def flow(block: BlockOutcomes) -> Flow:
    """From all draws to failures. Every share is of all draws."""
    chart = Flow(f"From all draws to failures: the {block_label(block)}", "Draws")
    chart.caption = f"It fails in {with_interval(block.pf)} of all draws. "
    chart.caption += "Each share is of all draws, with its 95% interval."
    total = block.formed.trials
    chart.node("All draws", f"{total:,}", palette.GREY)
    chart.node("Forms", _stacked(block.formed), palette.BLUE)
    chart.node("Does not form", "", palette.GREY)
    chart.node("Fails", "", palette.FAILING)
    chart.node("Stands", "", palette.SAFE)
    chart.link("All draws", "Forms", block.formed.hits)
    chart.link("All draws", "Does not form", total - block.formed.hits)
    ways = [(MODE_TITLES[name], mode, _MODE_STYLES[name][0]) for name, mode in MODES.items()]
    for title, mode, colour in [*ways, ("Cannot move", STABLE, palette.GREY)]:
        moves, failures = block.chance(Event([mode])), block.chance(Event([mode], True)).hits
        chart.node(title, _stacked(moves), colour)
        chart.link("Forms", title, moves.hits)
        chart.link(title, "Fails", failures)
        chart.link(title, "Stands", moves.hits - failures)
    return chart


def _stacked(chance: Chance) -> str:
    return with_interval(chance).replace(" (", "\n(")


def size_histogram(block: BlockOutcomes, quantity: str, mode: str | None = None) -> Plot:
    """Sizes run over several powers of ten, so the bins are equal on a log scale."""
    ordered, unit = sizes.sizes_of(block, quantity, mode), sizes.QUANTITIES[quantity]
    low, high = np.quantile(ordered, [0.005, 0.995]) if len(ordered) else (1, 1)
    edges = np.geomspace(low / 1.2, high * 1.2, _BINS + 1)
    x = Axis(quantity, unit, log=True, range=(edges[0], edges[-1]))
    plot = Plot(
        f"{quantity} of the {block_label(block)}", x, Axis("Share of blocks", "%"), height=340
    )
    if not len(ordered):
        plot.caption = f"None of the first {KEPT_DRAWS:,} draws gives this block such a size."
        return plot
    shares = np.histogram(ordered, edges)[0] / len(ordered)
    steps = np.repeat(edges, 2), np.r_[0, np.repeat(shares, 2), 0]
    plot.polygon("Draws", *steps, palette.GREY)
    fits = fit_laws(ordered)
    for index, fit in enumerate(sorted(fits, key=lambda fit: fit.name)):
        fitted, centres = np.diff(fit.law.cdf(edges)), np.sqrt(edges[1:] * edges[:-1])
        plot.line(fit.name, centres, fitted, palette.series(index), dash=palette.dash(index))
    plot.caption = (
        f"Closest distribution: {fits[0].name.lower()}, a {fits[0].verdict} fit."
        if fits
        else "The draws are too few, or too alike, to fit a distribution."
    )
    return plot


def _falling_curve(title: str, x: Axis, grid: Array, curve: ExceedanceCurve, risk: float) -> Plot:
    """The chance of exceeding each size, as far as any draw does."""
    chance = curve.exceedance(grid)
    seen = np.flatnonzero(chance.value > 0)
    last = min(int(seen[-1]) + 1, len(grid) - 1) if len(seen) else len(grid) - 1
    level = int(np.count_nonzero(chance.value >= 0.97 * chance.value[0]))
    first = min(max(level - 1, 0), last * 2 // 3)
    shown = np.unique(np.linspace(first, last, 160).astype(int))
    x = Axis(x.name, x.unit, log=True, range=(grid[first], grid[max(last, first + 1)]))
    y = Axis("Chance", "%", log=True, range=(min(1 / curve.total, risk / 2), 1))
    plot = Plot(title, x, y, height=340, caption="The band is the 95% interval.")
    plot.band("Chance", grid[shown], chance.low[shown], chance.high[shown])
    plot.line("Chance", grid[shown], chance.value[shown], legend=False)
    return plot.rule(f"Allowed {units.text(risk, '%')}", y=risk, colour=palette.FAILING)


def large_failures(found: Simulation) -> Plot:
    title = "Chance that a block larger than this fails"
    x, risk = Axis("Volume", "m3"), found.spec.allowed_risk
    return _falling_curve(title, x, VOLUMES_M3[1:], found.failing_volume, risk)


def support_curve(found: Simulation) -> Plot:
    title = "Chance that any drawn wedge fails, against support"
    x, risk = Axis("Support pressure", "kpa"), found.spec.allowed_risk
    plot = _falling_curve(title, x, PRESSURES_KPA[1:], found.pressure_needed, risk)
    if found.fails_at_ends:
        plot.caption += " Ranges are at their weak ends."
    return plot.rule("Needed", x=found.required_pressure_kpa)


def convergence(found: Simulation) -> Plot:
    tallies = {_ANY: found.any_fails} | {p.capitalize(): found.fails_in[p] for p in POSITIONS}
    return reliability.convergence(tallies, "Pf over all draws")


def block_convergence(block: BlockOutcomes, group: str) -> Plot:
    """`group` is a key of HISTORIES."""
    events: dict[str, tuple[Event, Event | None]]
    if group == "forms":
        events = {"Forms": (FORMS, None), "Pf over all draws": (FAILS, None)}
        events["Pf of formed blocks"] = (FAILS, FORMS)
    elif group == "modes":
        events = {MODE_TITLES[name]: (Event([mode]), FORMS) for name, mode in MODES.items()}
    else:
        events = {MODE_TITLES[n]: (Event([m], True), Event([m])) for n, m in MODES.items()}
    names = {"forms": "Chance", "modes": "Chance, if formed", "failure": "Pf in the mode"}
    y = Axis(names[group], "%")
    plot = Plot(
        f"Convergence of the {block_label(block)}", Axis("Samples", log=True), y, height=360
    )
    colours = palette.SERIES if group == "forms" else [c for c, _ in _MODE_STYLES.values()]
    for index, (name, event) in enumerate(events.items()):
        value, low, high = block.history(*event)
        known = np.isfinite(value)
        plot.band(name, block.sizes[known], low[known], high[known], colours[index])
        plot.line(name, block.sizes, value, colours[index], dash=palette.dash(index))
    plot.layout["xaxis"]["dtick"] = 1
    return plot


def report_charts(result: Result[Simulation]) -> list[Chart]:
    found = result.detail
    charts: list[Chart] = [by_block(found), by_position(found)]
    for block in found.ranked[:1]:
        charts += [flow(block), *(size_histogram(block, name) for name in sizes.QUANTITIES)]
    charts += [large_failures(found), convergence(found)]
    return [*charts, support_curve(found)] if found.spec.find_support else charts
