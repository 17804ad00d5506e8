"""The Hoek-Brown envelope, its straight-line fit, and the spread of c and φ."""

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.rockmass.hoek_brown import HoekBrown
from rockrel_core.study.analyses.rock_mass.strength import RockMass, criterion_of, properties
from rockrel_core.study.analysis import Result

# Crowded toward the tip in tension, where the curve bends most.
_STEPS = np.linspace(0, 1, 61) ** 2.5
_PAST_THE_FIT = 1.25
_CURVE, _LINE, _BAND = "Hoek-Brown", "Equivalent c and φ", "Over the ranges"
_CAPTION = (
    "The straight line is fitted up to the marked stress. It overstates the strength at both ends."
)


def _up_to(rock: HoekBrown, top: Number) -> Array:
    return _STEPS * (top + rock.tensile_mpa) - rock.tensile_mpa


def _band(plot: Plot, x: Array, y: Array, end: float) -> None:
    """The least and greatest of many curves, one a row."""
    start = float(x.min())
    common = start + (end - start) * np.linspace(0, 1, 121) ** 2
    heights = np.array([np.interp(common, *curve) for curve in zip(x, y, strict=True)])
    plot.band(_BAND, common, heights.min(axis=0), heights.max(axis=0))
    plot.traces[-1]["showlegend"] = True


def _extreme_rocks(found: RockMass) -> HoekBrown:
    return criterion_of({key: values[:, None] for key, values in found.extremes.items()})


def shear_envelope(found: RockMass) -> Plot:
    rock, top = found.criterion, found.central["confinement_mpa"]
    normal, shear = rock.normal_and_shear_mpa(_up_to(rock, _PAST_THE_FIT * top))
    axes = Axis("Normal stress", "mpa"), Axis("Shear strength", "mpa")
    plot = Plot("Strength envelope", *axes, caption=_CAPTION)
    if found.extremes:
        rocks = _extreme_rocks(found)
        _band(plot, *rocks.normal_and_shear_mpa(_up_to(rocks, normal[-1])), normal[-1])
    ends = np.array([0, normal[-1]])
    slope = np.tan(np.radians(found.central["friction_deg"]))
    line = found.central["cohesion_kpa"] / 1000 + slope * ends
    plot.line(_CURVE, normal, shear).line(_LINE, ends, line, palette.ORANGE, dash="dash")
    return plot.rule("Top of the fit", x=float(rock.normal_and_shear_mpa(top)[0]), dash="dot")


def principal_envelope(found: RockMass) -> Plot:
    rock, top = found.criterion, found.central["confinement_mpa"]
    minor = _up_to(rock, _PAST_THE_FIT * top)
    axes = Axis("Minor principal stress σ₃", "mpa"), Axis("Major principal stress σ₁", "mpa")
    plot = Plot("Principal stresses at failure", *axes, caption=_CAPTION)
    if found.extremes:
        rocks = _extreme_rocks(found)
        minors = _up_to(rocks, minor[-1])
        _band(plot, minors, rocks.major_mpa(minors), minor[-1])
    ends = np.array([0, minor[-1]])
    root = np.tan(np.radians(45 + found.central["friction_deg"] / 2))
    line = 2 * root * found.central["cohesion_kpa"] / 1000 + root**2 * ends
    plot.line(_CURVE, minor, rock.major_mpa(minor))
    plot.line(_LINE, ends, line, palette.ORANGE, dash="dash")
    return plot.rule("Top of the fit", x=top, dash="dot")


def against_disturbance(found: RockMass, key: str) -> Plot:
    """Cohesion or friction as D runs from 0 to 1, with the other inputs central."""
    spec, disturbance = found.spec, np.linspace(0, 1, 41)
    inputs = {name: value.central for name, value in spec.inputs().items()}
    curve = properties(inputs | {"disturbance": disturbance}, spec.application)[key]
    axis = Axis("Cohesion", "kpa") if key == "cohesion_kpa" else Axis("Friction angle", "deg")
    plot = Plot(f"{axis.name} against damage", Axis("Disturbance D"), axis, height=340)
    plot.line("Other inputs central", disturbance, curve)
    return plot.points("Now", inputs["disturbance"], found.central[key], palette.ORANGE, size=11)


def sampled_strength(found: RockMass) -> Plot | None:
    if not found.drawn:
        return None
    plot = Plot("Sampled c and φ", Axis("Friction angle", "deg"), Axis("Cohesion", "kpa"))
    friction, cohesion = (found.drawn[key][:1024] for key in ("friction_deg", "cohesion_kpa"))
    plot.points(f"First {len(friction):,} draws", friction, cohesion, size=4, opacity=0.6)
    centre = found.central["friction_deg"], found.central["cohesion_kpa"]
    return plot.points("Central", *centre, palette.ORANGE, symbol="diamond", size=12)


def report_charts(result: Result[RockMass]) -> list[Chart]:
    drawn = (shear_envelope, principal_envelope, sampled_strength)
    return [chart for draw in drawn if (chart := draw(result.detail))]
