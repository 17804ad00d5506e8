"""The section with its layers, loads, reinforcement and slip surfaces, and the map of centres."""

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette, reliability
from rockrel_core.charts.back_analysis import limit_curve
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.slopes.circular.centres import centre_map
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.study.analyses.circular_slope import tables
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.analyses.circular_slope.result import Detail
from rockrel_core.study.analysis import Result
from rockrel_core.study.findings import chance, fs_text

_LAYER_COLOURS = (palette.ROCK, palette.GREEN, palette.GOLD, palette.TEAL, palette.PINK)
_LAYER_PATTERNS = ("", ".", "/", "-", "\\", "x")
_FS_SCALE = tuple((1 - place, colour) for place, colour in reversed(palette.RISK_SCALE))
_FAINT = {"solidity": 0.06, "size": 10}
_MAP_SPAN = 1.3
_SCALE_STYLES = {
    "bench": (palette.GOLD, "dot"),
    "inter_ramp": (palette.TEAL, "dashdot"),
    "overall": (palette.PINK, "longdash"),
}


def section(outcome: Outcome) -> Plot:
    plot = _ground(outcome, "Section, to scale", 420)
    if family := outcome.surfaces:
        named = [slip for _, slip, _ in tables.named_surfaces(outcome)]
        window = _window(outcome)
        for place, slip in enumerate(family.slips):
            if any(np.array_equal(slip, other) for other in named):
                continue
            if slip is outcome.riskier:
                fs, pf = fs_text(family.factor_of_safety[place]), chance(family.pf[place])
                name = f"Greatest Pf: {pf}, at FS {fs}"
                _surface(plot, outcome, slip, name, palette.PURPLE, "dash", 2.6)
            elif _is_inside(outcome, slip, *window):
                _surface(plot, outcome, slip, "Other surfaces sampled", palette.GREY, "solid", 0.7)
    for scale, lowest in outcome.searches.lowest_by_scale.items():
        if lowest.factor_of_safety > outcome.weakest.factor_of_safety * (1 + 1e-6):
            name = f"{tables.SCALE_TITLES[scale]}: FS {_fs(outcome, lowest.factor_of_safety)}"
            _surface(plot, outcome, lowest.slip, name, *_SCALE_STYLES[scale], 1.8)
    _answer(plot, outcome)
    _centre(plot, outcome, outcome.weakest.slip)
    return plot


def centres(outcome: Outcome) -> Plot | None:
    if (search := outcome.search) is None:
        return None
    plot = _ground(outcome, "Factor of safety by circle centre", 520)
    grid, least = centre_map(search, outcome.slope.at_centre), search.factor_of_safety
    step = 10 ** np.floor(np.log10(max(least, 0.1) / 40))
    step *= np.ceil(max(least, 0.1) * (_MAP_SPAN - 1) / 12 / step)
    low = np.floor(least / step) * step
    scale = Axis("Least FS", range=(low, low + 12 * step))
    plot.field(scale, *grid, scale=_FS_SCALE, step=step, opacity=0.9)
    _answer(plot, outcome)
    _centre(plot, outcome, search.slip)
    plot.caption = (
        "Each point is the least FS of the circles centred there; blank means no valid slip. "
        f"The search itself was not held to this grid: it tried {search.tried:,} circles."
    )
    return plot


def _fs(outcome: Outcome, factor_of_safety: float) -> str:
    return fs_text(factor_of_safety, outcome.spec.stated_criterion.factor_of_safety)


def _shown_slips(outcome: Outcome) -> list[Surfaces]:
    slips = [slip for _, slip, _ in tables.named_surfaces(outcome)]
    slips += [lowest.slip for lowest in outcome.searches.lowest_by_scale.values()]
    return [*slips, *filter(None, [outcome.riskier])]


def _window(outcome: Outcome) -> tuple[Array, float]:
    """The span of x worth showing, since far level ground would shrink the slope, and the lowest
    level of any surface or anchor."""
    drawn = outcome.slope.section
    ground, sliced = drawn.ground, [outcome.sliced(slip) for slip in _shown_slips(outcome)]
    sloping = np.flatnonzero(np.diff(ground.y))
    ends = np.reshape([anchor.end for anchor in drawn.anchors], (-1, 2))
    x = np.concatenate(
        [ground.x[sloping], ground.x[sloping + 1], drawn.surcharges.ravel(), ends[:, 0]]
        + [slices.edge_x[[0, -1], 0] for slices in sliced]
    )
    margin = max(0.6 * drawn.height, 0.15 * np.ptp(x))
    span = np.clip([x.min() - margin, x.max() + margin], ground.x[0], ground.x[-1])
    return span, min(ground.y.min(), *ends[:, 1], *(slices.y.min() for slices in sliced))


def _is_inside(outcome: Outcome, slip: Surfaces, span: Array, lowest: float) -> bool:
    slices = outcome.sliced(slip)
    deep_enough = slices.y.min() > lowest - 0.2 * slices.section.height
    return bool(deep_enough and span[0] <= slices.x.min() and slices.x.max() <= span[1])


def _ground(outcome: Outcome, title: str, height: int) -> Plot:
    drawn = outcome.slope.section
    plot = Plot(title, Axis("Distance", "m"), Axis("Level", "m"), equal=True, height=height)
    (ends, lowest), margin = _window(outcome), 0.08 * drawn.height
    bottom = lowest - 3 * margin
    on_floor = drawn.floor is not None and drawn.floor.y[0] > bottom - drawn.height
    floor = drawn.floor if drawn.floor and on_floor else Line(ends, np.full(2, bottom))
    tops = [top.envelope(floor, np.maximum) for top in drawn.tops]
    for place, (top, under) in enumerate(zip(tops, [*tops[1:], floor], strict=True)):
        x = np.unique(np.clip(np.r_[ends, top.x, under.x], *ends))
        outline = np.r_[x, x[::-1]], np.r_[top.at(x), under.at(x[::-1])]
        name = _layer_name(outcome, place)
        # Layers of one name, such as the rock on both sides of a seam, look alike.
        style = [_layer_name(outcome, other) for other in range(place + 1)].index(name)
        colour = _LAYER_COLOURS[style % len(_LAYER_COLOURS)]
        pattern = _LAYER_PATTERNS[style % len(_LAYER_PATTERNS)]
        plot.polygon(name, *outline, colour, opacity=0.25, pattern=pattern, fillpattern=_FAINT)
        _gain(plot, outcome, place, (top, under), ends, colour)
    if on_floor:
        levels = floor.y[0] - np.array([0, 0, margin, margin])
        plot.polygon("Firm base", np.r_[ends, ends[::-1]], levels, palette.GREY, pattern="x")
    if drawn.water:
        x = np.unique(np.clip(np.r_[ends, drawn.water.x], *ends))
        level = drawn.water.at(x) + outcome.slope.at_centre.water_rise
        plot.line("Water table", x, level, palette.WATER, dash="dashdot", width=1.8)
    _surcharges(plot, outcome, ends)
    _reinforcement(plot, outcome)
    return plot


def _layer_name(outcome: Outcome, place: int) -> str:
    name, rock = outcome.spec.layer_name(place), outcome.spec.layers[place].hoek_brown
    return f"{name} (Hoek-Brown, GSI {units.number(rock.gsi.central, 2)})" if rock else name


def _gain(
    plot: Plot, outcome: Outcome, place: int, edges: tuple[Line, Line], ends: Array, colour: str
) -> None:
    """A line at the level where the cohesion starts to grow, or at the layer's top if lower."""
    if gain := float(outcome.slope.at_centre.cohesion_gain[place, 0]):
        x = np.linspace(ends[0], ends[1], 200)
        top, under = (edge.at(x) for edge in edges)
        level = np.minimum(top, outcome.slope.section.gain_from[place])
        name = f"Cohesion gains {units.text(gain, 'kpa_m')} below"
        plot.line(name, x, np.where(level > under, level, np.nan), colour, dash="dot", width=2.5)


def _surcharges(plot: Plot, outcome: Outcome, ends: Array) -> None:
    drawn, pressures = outcome.slope.section, outcome.slope.at_centre.surcharge.reshape(-1, 2)
    for span, pair in zip(drawn.surcharges, pressures, strict=True):
        order = np.argsort(span)
        x = np.unique(np.clip(np.r_[span, drawn.ground.x], *np.clip(span[order], *ends)))
        share = np.interp(x, span[order], pair[order]) / max(pressures.max(), 1e-9)
        level = drawn.ground.at(x)
        top = level + 0.07 * drawn.height * share
        outline = np.r_[x, x[::-1]], np.r_[level, top[::-1]]
        plot.polygon("Surcharge", *outline, palette.ORANGE, pattern="|", fillpattern={"size": 5})
        text = " to ".join(units.text(value, "kpa") for value in dict.fromkeys(pair[order]))
        plot.label(text, x.mean(), top.max(), yanchor="bottom", font={"size": 11})


def _reinforcement(plot: Plot, outcome: Outcome) -> None:
    anchors, capacities = outcome.slope.section.anchors, outcome.slope.at_centre.capacity[:, 0]
    for number, (anchor, capacity) in enumerate(zip(anchors, capacities, strict=True), 1):
        name = "Passive reinforcement" if anchor.passive else "Active anchors"
        x, y = np.transpose([anchor.head, anchor.end])
        plot.line(name, x, y, palette.BLUE, dash="dash" if anchor.passive else "solid", width=1.8)
        hover = [f"Row {number}: {units.text(capacity, 'kn_m')}"]
        plot.points(
            name, x[:1], y[:1], palette.BLUE, symbol="square", size=6, hover=hover, legend=False
        )


def _surface(
    plot: Plot, outcome: Outcome, slip: Surfaces, name: str, colour: str, dash: str, width: float
) -> None:
    """The slip surface, up its crack to the ground."""
    slices = outcome.sliced(slip)
    x, y = slices.edge_x[:, 0], slices.edge_y[:, 0]
    if outcome.slope.at_centre.crack_depth.any():
        x, y = np.r_[x, x[-1]], np.r_[y, slices.section.ground.at(x[-1:])]
    plot.line(name, x, y, colour, dash=dash, width=width)


def _answer(plot: Plot, outcome: Outcome) -> None:
    """The weakest surface is shaded. The given one and the searches' others are drawn beside it."""
    styles = iter([(palette.ORANGE, "dash"), (palette.GREEN, "dot"), (palette.GREY, "dashdot")])
    named = sorted(tables.named_surfaces(outcome), key=lambda row: row[1] is outcome.weakest.slip)
    for name, slip, fs in named[:-1]:
        if slip is outcome.slip or fs > 1.005 * outcome.weakest.factor_of_safety:
            _surface(plot, outcome, slip, f"{name}: FS {_fs(outcome, fs)}", *next(styles), 2.2)
    name, slip, fs = named[-1]
    name = f"{name}: FS {_fs(outcome, fs)}"
    slices, ground = outcome.sliced(slip), outcome.slope.section.ground
    x, y = slices.edge_x[:, 0], slices.edge_y[:, 0]
    outline = np.r_[x, x[::-1]], np.r_[y, ground.at(x[::-1])]
    plot.polygon(name, *outline, palette.FAILING, opacity=0.2, legend=False, line={"width": 0})
    _surface(plot, outcome, slip, name, palette.FAILING, "solid", 3)
    central = outcome.slope.at_centre
    if water := float(central.crack_depth[0] * central.crack_water[0]):
        plot.line("Water in the crack", [x[-1]] * 2, [y[-1], y[-1] + water], palette.WATER, width=5)


def _centre(plot: Plot, outcome: Outcome, slip: Surfaces) -> None:
    """A far centre is left off, since it would shrink the slope to nothing."""
    arc, drawn = outcome.sliced(slip).slips, outcome.slope.section
    if not isinstance(arc, Slips) or arc.radius[0] > 3 * drawn.height:
        return
    x = np.r_[arc.toe, arc.x, arc.head]
    y = np.r_[arc.level(arc.toe), arc.y, arc.level(arc.head)]
    plot.line("Centre", x, y, palette.GREY, dash="dot", width=1, legend=False, hoverinfo="skip")
    marker = {"line": {"color": "white", "width": 1}}
    plot.points(
        "Centre", arc.x, arc.y, palette.GREY, symbol="cross", size=11, legend=False, marker=marker
    )


def report_charts(result: Result[Detail]) -> list[Chart]:
    outcome, curve = result.detail.outcome, result.detail.curve
    drawn = filter(None, [section(outcome), centres(outcome), curve and limit_curve(curve)])
    return [*drawn, *reliability.report_charts(outcome.overall)]
