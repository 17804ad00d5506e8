"""Whether the slips that a tension crack shuts out would miss the criterion."""

import numpy as np

from rockrel_core import reliability
from rockrel_core.arrays import Array
from rockrel_core.reliability.bounds import ranges_alone
from rockrel_core.reliability.inputs import Interval
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes.circular.search import Shallower, least_with_shallower_crack
from rockrel_core.slopes.weakest_surface import Weakest
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.findings import chance, fs_text

_CLEARLY_LOWER = 0.99


def shallow_doubt(outcome: Outcome, meets: bool) -> tuple[str, bool] | None:
    """A sentence, and whether it could change the answer.

    If the slope `meets` its criterion, the shallow slips are held to the whole of it: at the
    central values, at the worst of the ranges, and by Pf.
    """
    slope, criterion = outcome.slope, outcome.spec.stated_criterion
    required = criterion.factor_of_safety
    central = least_with_shallower_crack(slope.section, slope.at_centre, slope.limits)
    if central is None:
        return None
    least = central.factor_of_safety
    if meets and least >= required:
        worst, weakest = _at_worst_ranges(outcome, central)
        if weakest.factor_of_safety < required:
            fs = fs_text(weakest.factor_of_safety, required)
            return _sentence(f"FS falls to {fs} or lower at the worst of the ranges"), True
        if (
            outcome.overall.has_distributions
            and (pf := _pf(outcome, weakest, worst)) > criterion.pf
        ):
            return _sentence(f"Pf rises to {chance(pf)} or more"), True
    if least < _CLEARLY_LOWER * outcome.weakest.factor_of_safety:
        return _sentence(f"FS falls to {fs_text(least, required)} or lower"), least < required
    return None


def _sentence(effect: str) -> str:
    return (
        "Slips shallower than the crack are not searched. With a shallower crack, or none, "
        f"{effect}. Run that case too, or set the least depth of slip."
    )


def _problem(outcome: Outcome, shallow: Shallower) -> reliability.Problem:
    slope = outcome.slope
    weakest = Weakest(slope.solver, [shallow.slip], outcome.overall.design)

    def margin(values: Values) -> Array:
        crack = np.full_like(values["crack_depth_m"], shallow.crack_depth)
        return weakest.margin({**values, "crack_depth_m": crack})

    problem = slope.spec.problem(margin, slope.inputs)
    problem.monotone = slope.monotone
    return problem


def _at_worst_ranges(outcome: Outcome, central: Shallower) -> tuple[dict[str, float], Shallower]:
    """The values of the ranges that are worst for the shallow slip, and the weakest one there."""
    slope = outcome.slope
    ranges = [path for path, value in slope.inputs.items() if isinstance(value, Interval)]
    if not ranges:
        return {}, central
    found = reliability.interval(ranges_alone(_problem(outcome, central)))
    worst = {path: value for path, value in found.worst_point.items() if path != "crack_depth_m"}
    there = least_with_shallower_crack(slope.section, slope.cases([worst]), slope.limits)
    return worst, there or central


def _pf(outcome: Outcome, shallow: Shallower, worst: dict[str, float]) -> float:
    problem = _problem(outcome, shallow).with_inputs(worst)
    return reliability.sample(problem, outcome.overall.settings).pf
