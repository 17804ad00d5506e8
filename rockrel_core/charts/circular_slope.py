"""The section with its slip circles, and the map of centres."""

import numpy as np

from rockrel_core.charts import palette, reliability
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.slopes.circular.centres import centre_map
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.analysis import Result
from rockrel_core.study.findings import chance, fs_text

_LAYER_COLOURS = (palette.ROCK, palette.GREEN, palette.GOLD, palette.TEAL, palette.PINK)
_LAYER_PATTERNS = ("", ".", "/", "-", "\\", "x")
_FS_SCALE = tuple((1 - place, colour) for place, colour in reversed(palette.RISK_SCALE))
_FAINT = {"solidity": 0.06, "size": 10}
_MAP_SPAN = 1.3


def section(found: Outcome) -> Plot:
    plot = _ground(found, "Section, to scale", 400)
    if many := found.many:
        for place in range(1, len(many.pf)):
            slip = many.slips.one(place)
            if place == many.riskiest:
                fs, pf = fs_text(many.factor_of_safety[place]), chance(many.pf[place])
                name = f"Greatest Pf: {pf}, at FS {fs}"
                _arc(plot, found, slip, name, palette.PURPLE, "dash", 2.6)
            else:
                _arc(plot, found, slip, "Other circles sampled", palette.GREY, "solid", 1)
    _answer(plot, found)
    _centre(plot, found)
    return plot


def centres(found: Outcome) -> Plot | None:
    if found.search is None:
        return None
    plot = _ground(found, "Factor of safety by circle centre", 520)
    grid, least = centre_map(found.search, found.slope.at_centre), found.search.factor_of_safety
    step = 10 ** np.floor(np.log10(max(least, 0.1) / 40))
    step *= np.ceil(max(least, 0.1) * (_MAP_SPAN - 1) / 12 / step)
    low = np.floor(least / step) * step
    scale = Axis("Least FS", range=(low, low + 12 * step))
    plot.field(scale, *grid, scale=_FS_SCALE, step=step, opacity=0.9)
    _answer(plot, found)
    _centre(plot, found)
    plot.caption = (
        "Each point is the least FS of the circles centred there; blank means no valid slip. "
        f"The search itself was not held to this grid: it tried {found.search.tried:,} circles, "
        f"of which {found.search.invalid:,} had no valid slice solution."
    )
    return plot


def _ground(found: Outcome, title: str, height: int) -> Plot:
    drawn = found.slope.section
    plot = Plot(title, Axis("Distance", "m"), Axis("Level", "m"), equal=True, height=height)
    ground, margin = drawn.ground, 0.12 * drawn.height
    slips = found.many.slips if found.many else found.slip
    lowest = slips.level(np.clip(slips.x, *np.sort([slips.toe, slips.head], axis=0))).min()
    if found.weaker:
        lowest = min(lowest, found.sliced(found.weaker.slip).y.min())
    bottom = min(lowest, ground.y.min()) - 3 * margin
    on_floor = drawn.floor is not None and drawn.floor.y[0] > bottom - 2 * drawn.height
    ends = ground.x[[0, -1]]
    floor = drawn.floor if drawn.floor and on_floor else Line(ends, np.full(2, bottom))
    tops = [top.envelope(floor, np.maximum) for top in drawn.tops]
    for place, (top, under) in enumerate(zip(tops, [*tops[1:], floor], strict=True)):
        x = np.unique(np.clip(np.r_[top.x, under.x], *ends))
        outline = np.r_[x, x[::-1]], np.r_[top.at(x), under.at(x[::-1])]
        colour = _LAYER_COLOURS[place % len(_LAYER_COLOURS)]
        pattern = _LAYER_PATTERNS[place % len(_LAYER_PATTERNS)]
        name = found.spec.layer_name(place)
        plot.polygon(name, *outline, colour, opacity=0.25, pattern=pattern, fillpattern=_FAINT)
    if on_floor:
        levels = floor.y[0] - np.array([0, 0, margin, margin])
        plot.polygon("Firm base", np.r_[ends, ends[::-1]], levels, palette.GREY, pattern="x")
    if drawn.water:
        x = np.unique(np.clip(np.r_[ends, drawn.water.x], *ends))
        level = drawn.water.at(x) + found.slope.at_centre.water_rise
        plot.line("Water table", x, level, palette.WATER, dash="dashdot", width=1.8)
    return plot


def _arc(
    plot: Plot, found: Outcome, slip: Slips, name: str, colour: str, dash: str, width: float
) -> None:
    """The slip surface, up its crack to the ground."""
    slices = found.sliced(slip)
    x = np.r_[slices.edge_x[:, 0], slices.slips.head]
    y = np.r_[slices.slips.level(x[:-1]), slices.section.ground.at(x[-1:])]
    plot.line(name, x, y, colour, dash=dash, width=width)


def _answer(plot: Plot, found: Outcome) -> None:
    design = found.assessment.design
    if found.weaker:
        name = f"Critical circle: FS {fs_text(found.weaker.factor_of_safety, design)}"
        _arc(plot, found, found.weaker.slip, name, palette.ORANGE, "dot", 2.6)
    slices, ground = found.sliced(found.slip), found.slope.section.ground
    x = slices.edge_x[:, 0]
    outline = np.r_[x, x[::-1]], np.r_[slices.slips.level(x), ground.at(x[::-1])]
    name = f"{found.circle_name.capitalize()}: FS "
    name += fs_text(found.assessment.factor_of_safety, design)
    plot.polygon(name, *outline, palette.FAILING, opacity=0.2, legend=False, line={"width": 0})
    _arc(plot, found, found.slip, name, palette.FAILING, "solid", 3)
    central = found.slope.at_centre
    if water := float(central.crack_depth[0] * central.crack_water[0]):
        foot = slices.slips.level(x[-1:])[0]
        plot.line("Water in the crack", [x[-1]] * 2, [foot, foot + water], palette.WATER, width=5)


def _centre(plot: Plot, found: Outcome) -> None:
    """A far centre is left off, since it would shrink the slope to nothing."""
    arc, ground = found.sliced(found.slip).slips, found.slope.section.ground
    if arc.radius[0] > max(3 * found.slope.section.height, 0.6 * np.ptp(ground.x)):
        return
    x = np.r_[arc.toe, arc.x, arc.head]
    y = np.r_[arc.level(arc.toe), arc.y, arc.level(arc.head)]
    plot.line("Centre", x, y, palette.GREY, dash="dot", width=1, legend=False, hoverinfo="skip")
    marker = {"line": {"color": "white", "width": 1}}
    plot.points(
        "Centre", arc.x, arc.y, palette.GREY, symbol="cross", size=11, legend=False, marker=marker
    )


def report_charts(result: Result[Outcome]) -> list[Chart]:
    found = result.detail
    drawn = filter(None, [section(found), centres(found)])
    return [*drawn, *reliability.report_charts(found.assessment)]
