"""The curve of cohesion against friction that gives one factor of safety."""

import numpy as np

from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.reliability.inputs import Fixed, Interval
from rockrel_core.slopes.back_analysis import STEEPEST_FRICTION_DEG, BackAnalysis


def limit_curve(curve: BackAnalysis) -> Plot:
    name = f"FS = {curve.factor_of_safety:g}"
    plot = Plot(
        f"Cohesion and friction that give {name}",
        Axis("Friction angle", "deg"),
        Axis("Cohesion", "kpa"),
        caption="Strengths above and to the right of the curve give a higher factor of safety. "
        "All other inputs are at their central values.",
    )
    if curve.band_deg is not None:
        least, greatest = np.nan_to_num(curve.band_deg, nan=STEEPEST_FRICTION_DEG)
        cohesion = np.r_[curve.cohesion_kpa, curve.cohesion_kpa[::-1]]
        friction = np.r_[least, greatest[::-1]]
        plot.polygon("Over the other ranges", friction, cohesion, palette.FAILING, opacity=0.12)
    plot.line(name, curve.friction_deg, curve.cohesion_kpa, palette.FAILING, width=3)
    if curve.stated:
        _stated_strength(plot, curve)
    return plot


def _stated_strength(plot: Plot, curve: BackAnalysis) -> None:
    assert curve.stated
    cohesion, friction = curve.stated
    if np.ptp(cohesion.bounds) or np.ptp(friction.bounds):
        x = np.array(friction.bounds)[[0, 1, 1, 0]]
        y = np.array(cohesion.bounds)[[0, 0, 1, 1]]
        plot.polygon("Range of the stated strength", x, y, palette.BLUE, opacity=0.12)
    if not all(isinstance(value, Fixed | Interval) for value in curve.stated):
        plot.caption += " A distribution's range is its limits, or else 3 SD each way."
    plot.points("Stated strength", [friction.central], [cohesion.central], palette.BLUE, size=11)
