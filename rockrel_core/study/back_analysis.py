"""The `back_analysis` table of a slope, and the wording of its curve."""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.inputs import Input, Interval
from rockrel_core.slopes.back_analysis import (
    STEEPEST_FRICTION_DEG,
    BackAnalysis,
    StrengthModel,
    cohesion_needed,
    friction_needed,
    strength_model,
)
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.spec import Spec, field

TITLE = "Back-analysis"
_POINTS = 21
_FALLBACK_COHESION_KPA = 100.0


class BackAnalysisSpec(Spec):
    factor_of_safety: float = field(
        "Factor of safety to match",
        1.0,
        at_least=0.1,
        at_most=10,
        usual=(0.9, 1.5),
        help="1 for a slope that has failed, with the water and loads of that day.",
    )
    min_cohesion_kpa: float = field(
        "Least cohesion",
        0.0,
        at_least=0,
        at_most=1e5,
        usual=(0, 200),
        help="Where the curve starts.",
    )
    max_cohesion_kpa: float | None = field(
        "Greatest cohesion",
        None,
        above=0,
        at_most=1e5,
        usual=(0, 300),
        help="Where the curve ends. By default, it ends where cohesion alone is enough.",
    )

    @model_validator(mode="after")
    def _span_some_cohesion(self) -> Self:
        if self.max_cohesion_kpa is not None and self.max_cohesion_kpa <= self.min_cohesion_kpa:
            least = units.text(self.min_cohesion_kpa, "kpa")
            raise InputError("max_cohesion_kpa", f"must be above the least cohesion, {least}.")
        return self


def back_analysis_field() -> Any:
    tip = "Finds the pairs of cohesion and friction that give a factor of safety of 1."
    return field("Back-analysis", None, help=tip)


def _round_steps(least: float, greatest: float, points: int) -> Array:
    """At most about `points` cohesions: the two ends, and round figures between them."""
    rough = (greatest - least) / (points - 1)
    power = 10 ** np.floor(np.log10(rough))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if size * power >= rough * 0.999)
    inner = step * np.arange(np.floor(least / step) + 1, np.ceil(greatest / step - 1e-6))
    return np.unique([least, *inner, greatest])


def of_model(
    spec: BackAnalysisSpec, model: StrengthModel, stated: tuple[Input, Input], points: int = _POINTS
) -> BackAnalysis:
    """`stated` is the user's cohesion and friction. A slow model may ask for fewer `points`."""
    target, least = spec.factor_of_safety, spec.min_cohesion_kpa
    greatest = spec.max_cohesion_kpa or float(cohesion_needed(model, np.zeros(1), target)[0])
    if not greatest > least:
        greatest = least + _FALLBACK_COHESION_KPA
    cohesion = _round_steps(least, greatest, points)
    if least < stated[0].central < greatest:
        cohesion = np.unique([*cohesion, stated[0].central])
    return BackAnalysis(target, cohesion, friction_needed(model, cohesion, target), None, stated)


def of_problem(
    spec: BackAnalysisSpec,
    assessment: Assessment,
    paths: tuple[str, str] = ("cohesion_kpa", "friction_deg"),
) -> BackAnalysis:
    """The curve of an assessment's own model, with a band over its other inputs' ranges."""
    problem, failure_below = assessment.problem, assessment.design
    stated = problem.inputs[paths[0]], problem.inputs[paths[1]]
    curve = of_model(spec, strength_model(problem, paths, failure_below), stated)
    if not any(isinstance(v, Interval) for p, v in problem.uncertain.items() if p not in paths):
        return curve

    def needed(extreme: Any) -> Array:
        model = strength_model(problem, paths, failure_below, extreme)
        return friction_needed(model, curve.cohesion_kpa, curve.factor_of_safety)

    return curve._replace(band_deg=(needed(np.max), needed(np.min)))


def sentence(curve: BackAnalysis) -> str:
    goal = f"a factor of safety of {curve.factor_of_safety:g}"
    solved = np.flatnonzero(curve.friction_deg > 0)
    if not len(solved):
        if np.isnan(curve.friction_deg).all():
            steepest = units.text(STEEPEST_FRICTION_DEG, "deg")
            return f"No friction angle up to {steepest} gives {goal} with these cohesions."
        return f"With these cohesions, the slope needs no friction to reach {goal}."
    shown = {solved[0], solved[-1]}
    if curve.stated:
        at_stated = solved[curve.cohesion_kpa[solved] == curve.stated[0].central]
        shown = {solved[0], *at_stated} if at_stated.any() else shown
    pairs = [
        f"{units.text(curve.friction_deg[place], 'deg')} with a cohesion of "
        f"{units.text(curve.cohesion_kpa[place], 'kpa')}"
        for place in sorted(shown)
    ]
    return f"For {goal}, the friction angle is {', or '.join(pairs)}."


def values(curve: BackAnalysis) -> dict[str, Any]:
    least, greatest = curve.band_deg or (None, None)
    return {
        "factor_of_safety": curve.factor_of_safety,
        "cohesion_kpa": curve.cohesion_kpa,
        "friction_deg": curve.friction_deg,
        "least_friction_deg": least,
        "greatest_friction_deg": greatest,
    }


def table(curve: BackAnalysis) -> Table:
    columns = [
        Column("Cohesion", curve.cohesion_kpa, "kpa"),
        Column("Friction angle needed", curve.friction_deg.round(1), "deg"),
    ]
    for word, angles in zip(("best", "worst"), curve.band_deg or (), strict=False):
        columns.append(Column(f"At the {word} of the other ranges", angles.round(1), "deg"))
    return Table(TITLE, columns)
