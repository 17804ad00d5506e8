"""The stereonet of a joint survey."""

from collections.abc import Collection

import numpy as np

from rockrel_core import units
from rockrel_core.charts import kinematics, palette
from rockrel_core.charts.plot import Axis, Chart
from rockrel_core.charts.stereonet import Stereonet, project, unproject
from rockrel_core.rockmass.clustering import NO_SET, pole_density
from rockrel_core.slopes.kinematics import ON_PAIRS
from rockrel_core.study.analyses.joint_sets.sets import Survey, orientation
from rockrel_core.study.analysis import Result

LAYERS = {
    "poles": "Poles",
    "density": "Density",
    "confidence": "95% cone of the mean",
    "scatter": "95% of poles",
    "planes": "Mean planes",
}
USUAL_LAYERS = ("poles", "density", "confidence")
_MOST_POLES = 3000
_GRID = np.linspace(-1, 1, 81)
_SHADES = [[0, palette.faded(palette.GREY, 0)], [1, palette.faded(palette.GREY, 0.75)]]


def stereonet(survey: Survey, layers: Collection[str] = USUAL_LAYERS) -> Stereonet:
    net = Stereonet("Poles and sets", height=500)
    net.caption += (
        " Each small mark is the pole of one plane, opposite its dip direction: level planes plot "
        "at the centre, steep ones near the rim. A large mark is a set's mean."
    )
    if "density" in layers:
        _contour(net, survey)
    if "poles" in layers:
        _poles(net, survey)
    for index, fit in enumerate(survey.fits):
        name, colour = _name(survey, index), palette.series(index)
        if "planes" in layers:
            net.plane(name, fit.mean, colour, legend=False)
        if "confidence" in layers and fit.confidence_deg:
            net.cone(name, fit.mean, fit.confidence_deg, colour, legend=False)
        if "scatter" in layers and fit.scatter_deg:
            net.cone(name, fit.mean, fit.scatter_deg, colour, legend=False, dash="dash")
        outline = {"line": {"color": "#FFFFFF", "width": 1.5}}
        net.directions(name, fit.mean, colour, symbol=_symbol(index), size=9, marker=outline)
        x, y = map(float, project(fit.mean))
        tag = {"bgcolor": colour, "font": {"color": "#FFFFFF"}, "borderpad": 2}
        aside = {"ax": 48 if x < 0 else -48, "ay": 28 if y > 0 else -28, "standoff": 6}
        leader = {"showarrow": True, "arrowcolor": colour, "arrowwidth": 1}
        net.label(f" {index + 1} ", x, y, **tag, **aside, **leader)
    return net


def _name(survey: Survey, index: int) -> str:
    return f"Set {index + 1}: {orientation(survey.fits[index])}"


def _symbol(index: int) -> str:
    # Shifted once the colours start to repeat, so that no two sets look alike.
    return palette.SYMBOLS[(index + index // len(palette.SERIES)) % len(palette.SYMBOLS)]


def _contour(net: Stereonet, survey: Survey) -> None:
    density = pole_density(survey.poles, unproject(*np.meshgrid(_GRID, _GRID)), survey.weights)
    peak = float(np.nanmax(density))
    step = next(size for size in (0.005, 0.01, 0.02, 0.05, 0.1) if peak <= 8 * size)
    scale = Axis("Poles per 1% of area", "%", range=(0, max(np.ceil(peak / step), 2) * step))
    line = {"color": palette.faded(palette.GREY, 0.6), "width": 0.6}
    look = {"line": line, "hoverinfo": "skip", "showscale": False}
    net.field(scale, _GRID, _GRID, density, scale=_SHADES, step=step, **look)
    net.caption += (
        f" Contours are at every {units.text(step, '%')} of the poles per 1% of the net's area; "
        f"the peak is {units.text(peak, '%', 2)}."
    )
    if survey.is_weighted:
        net.caption += " The contours and means use Terzaghi's weights."


def _poles(net: Stereonet, survey: Survey) -> None:
    every = -(-len(survey.poles) // _MOST_POLES)
    poles, labels = survey.poles[::every], survey.labels[::every]
    if every > 1:
        net.caption += f" One pole in {every} is drawn; the contours and sets use them all."
    for index in range(len(survey.fits)):
        style = {"symbol": _symbol(index), "size": 4.5, "opacity": 0.8, "legend": False}
        net.directions(_name(survey, index), poles[labels == index], palette.series(index), **style)
    if NO_SET in labels:
        net.directions(
            "In no set", poles[labels == NO_SET], palette.GREY, symbol="circle-open", size=5
        )


def report_charts(result: Result[Survey]) -> list[Chart]:
    survey = result.detail
    if survey.screening is None:
        return [stereonet(survey)]
    nets: list[Chart] = [
        kinematics.poles_net(survey.screening),
        kinematics.intersections_net(survey.screening),
    ]
    if max(survey.screening.modes.items(), key=lambda item: item[1].share)[0] in ON_PAIRS:
        nets.reverse()
    round_the_pit = kinematics.round_the_pit(survey.screening, survey.allowed_share)
    return [*nets, *round_the_pit, stereonet(survey)]
