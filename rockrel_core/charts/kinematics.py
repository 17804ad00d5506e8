"""The kinematic zones of a face on the stereonet, and the same check round a pit."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart
from rockrel_core.charts.polar import CompassPlot
from rockrel_core.charts.stereonet import Stereonet, project
from rockrel_core.rockmass.orientation import plane_normal
from rockrel_core.slopes.kinematics import MODES, ON_PAIRS, Mode, zone_outline
from rockrel_core.slopes.screening import DIRECTIONS_DEG, Screening
from rockrel_core.study.analyses.joint_sets.kinematics import NAMES, share_text
from rockrel_core.study.analyses.joint_sets.sets import attitude

_COLOURS: dict[Mode, str] = {
    "planar": palette.RED,
    "wedge": palette.ORANGE,
    "flexural_toppling": palette.BLUE,
    "direct_toppling": palette.PURPLE,
}
_MOST_POINTS = 1500
_UP = np.array([0.0, 0.0, 1.0])


def poles_net(screening: Screening) -> Stereonet:
    net = _net("Planes that can slide or topple", screening, "planar", "flexural_toppling")
    net.caption += (
        " Each mark is the pole of a plane, which plots opposite its dip direction. A plane is "
        "critical if its pole lies in a shaded zone. The dotted circle is the friction angle."
    )
    return net


def intersections_net(screening: Screening) -> Stereonet:
    net = _net("Intersections that can slide or topple", screening, *ON_PAIRS)
    net.caption += (
        " Each mark is the line where two planes meet, and is critical if it lies in a shaded "
        "zone. The dotted circle is the friction angle."
    )
    return net


def _net(title: str, screening: Screening, *modes: Mode) -> Stereonet:
    face = screening.face
    net = Stereonet(title, height=460)
    axes = screening.modes[modes[0]].population.axes
    drawn = np.arange(len(axes))
    if len(axes) > _MOST_POINTS:
        drawn = np.random.default_rng(0).choice(drawn, _MOST_POINTS, replace=False)
        net.caption += " Only a sample of the marks is drawn."
    is_free = np.any([screening.modes[mode].critical[drawn] for mode in modes], axis=0)
    size = 5 if len(drawn) < 500 else 3
    faint = {"size": size, "opacity": 0.5, "legend": False}
    net.directions("Not critical", axes[drawn[~is_free]], palette.GREY, **faint)
    for mode, symbol in zip(modes, ("diamond", "square"), strict=True):
        screened = screening.modes[mode]
        name = f"{NAMES[mode]}: {share_text(screened.share)}"
        outline = project(zone_outline(mode, face))
        hatch = "/" if "toppling" in mode else ""
        look: dict[str, Any] = {"hoverinfo": "name", "fillpattern": {"solidity": 0.08}}
        net.polygon(name, *outline, _COLOURS[mode], opacity=0.16, pattern=hatch, **look)
        critical = np.flatnonzero(screened.critical)
        # A few critical planes must never be lost in the sample.
        shown = critical if len(critical) <= 200 else np.intersect1d(critical, drawn)
        net.directions(name, axes[shown], _COLOURS[mode], symbol=symbol, size=size, legend=False)
    normal = plane_normal(face.dip_deg, face.dip_direction_deg)
    net.plane(f"Face {attitude(face.dip_deg, face.dip_direction_deg)}", normal, palette.ROCK)
    half_angle = 90 - face.friction_deg if modes == ON_PAIRS else face.friction_deg
    net.cone("Friction angle", -_UP, half_angle, palette.GREY, dash="dot", legend=False)
    return net


def shares_round_the_pit(screening: Screening, allowed_share: float | None) -> CompassPlot:
    face = screening.face
    largest = max(mode.share_by_direction.max() for mode in screening.modes.values())
    step = next(s for s in (0.02, 0.05, 0.1, 0.25) if 4.001 * s >= max(largest, allowed_share or 0))
    plot = CompassPlot(
        "Share by face direction",
        "Face dip direction",
        Axis("Share", "%"),
        np.arange(1, 5) * step,
        f"The share of each failure if a face of {units.text(face.dip_deg, 'deg')} looks toward "
        "each point of the compass.",
    )
    for place, mode in enumerate(MODES):
        shares = screening.modes[mode].share_by_direction[:-1]
        plot.loop(NAMES[mode], DIRECTIONS_DEG, shares, _COLOURS[mode], dash=palette.dash(place))
    if allowed_share is not None:
        allowed = np.full(len(DIRECTIONS_DEG), allowed_share)
        plot.loop("Allowed share", DIRECTIONS_DEG, allowed, palette.GREEN, width=1.4)
    return _marked(plot, screening)


def steepest_round_the_pit(screening: Screening, allowed_share: float) -> CompassPlot:
    plot = CompassPlot(
        "Steepest face by direction",
        "Face dip direction",
        Axis("Face angle", "deg"),
        np.array([30.0, 60.0, 90.0]),
        "Each coloured line is the steepest face that keeps one failure within the allowed "
        f"{units.text(allowed_share, '%')}, with a margin for sampling error and with no set's "
        "mean in its zone. The shaded area holds for all four. The grey line has no such margin.",
    )
    dips = np.nan_to_num(screening.steepest_with_margin_deg(allowed_share)[:-1])
    shading = {"fill": "toself", "fillcolor": palette.faded(palette.GREEN, 0.22)}
    plot.loop("Steepest face", DIRECTIONS_DEG, dips, palette.GREEN, width=0, **shading)
    for place, mode in enumerate(MODES):
        dips = np.nan_to_num(screening.modes[mode].steepest_with_margin_deg(allowed_share)[:-1])
        style = {"dash": palette.dash(place), "width": 1.3}
        plot.loop(NAMES[mode], DIRECTIONS_DEG, dips, _COLOURS[mode], **style)
    dips = np.nan_to_num(screening.steepest_face_deg(allowed_share)[:-1])
    plot.loop("With no margin", DIRECTIONS_DEG, dips, palette.GREY, width=1.6)
    return _marked(plot, screening)


def _marked(plot: CompassPlot, screening: Screening) -> CompassPlot:
    plot.spoke("This face", screening.face.dip_direction_deg, palette.ROCK)
    if (unseen := screening.any_unseen[:-1]).any():
        plot.rim_marks("Not seen by the survey", DIRECTIONS_DEG[unseen], palette.GOLD)
        plot.caption += (
            " Crosses mark the directions in which the scanline or hole runs along the critical "
            "planes, so the result there may be unsafe."
        )
    return plot


def round_the_pit(screening: Screening, allowed_share: float | None) -> list[Chart]:
    charts: list[Chart] = [shares_round_the_pit(screening, allowed_share)]
    if allowed_share is not None:
        charts.append(steepest_round_the_pit(screening, allowed_share))
    return charts
