"""The same problem with more tests, or with another family of distribution."""

from dataclasses import replace

import numpy as np

from rockrel_core.reliability.bounds import pf_bounds
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import TEST_FAMILIES, Distribution, FromTests, Input, Interval
from rockrel_core.reliability.problem import Problem
from rockrel_core.reliability.sampling import Estimate, Sampling, binomial_estimate
from rockrel_core.reliability.simulation import sample
from rockrel_core.reliability.small_samples import fit_line


def deciding_pf(problem: Problem, sampling: Sampling) -> Estimate:
    """Pf by sampling, at the worst values of any ranges."""
    if not any(isinstance(value, Interval) for value in problem.uncertain.values()):
        return sample(problem, sampling).tally.estimate()
    bounds = pf_bounds(problem, sampling)
    low = binomial_estimate(round(bounds.upper * bounds.samples), bounds.samples).low
    return Estimate(bounds.upper, float(low), bounds.upper_limit)


def fewest_tests(problem: Problem) -> int | None:
    """The number of tests behind the input that has fewest."""
    counts = [
        len(value.tests if isinstance(value, FromTests) else value.fit.x)
        for value in problem.uncertain.values()
        if isinstance(value, FromTests | FittedTerm)
    ]
    return min(counts, default=None)


def with_test_count(problem: Problem, count: int) -> Problem:
    """As if every input from tests had at least `count`, with the same mean and scatter."""
    fits = {value.fit for value in problem.uncertain.values() if isinstance(value, FittedTerm)}
    refits = {fit: fit_line(fit.x, fit.y, fit.spot_share, max(count, len(fit.x))) for fit in fits}
    changed: dict[str, Input] = {}
    for name, value in problem.uncertain.items():
        if isinstance(value, FromTests):
            changed[name] = replace(value, count=max(count, len(value.tests)))
        elif isinstance(value, FittedTerm):
            changed[name] = replace(value, fit=refits[value.fit])
    return problem.with_inputs(changed)


def either_family(problem: Problem) -> dict[str, Distribution]:
    """The inputs that could as well be normal as lognormal: the test values, if there are any."""
    positive = {
        name: value
        for name, value in problem.uncertain.items()
        if isinstance(value, Distribution)
        and not isinstance(value, FittedTerm)
        and value.dist in TEST_FAMILIES
        and value.physical[0] >= 0
        and (min(value.tests) if isinstance(value, FromTests) else value.stated_mean) > 0
    }
    return {name: value for name, value in positive.items() if value.is_from_tests} or positive


def in_family(problem: Problem, family: str) -> Problem:
    """The same tests, or the same means and SDs, read as normal or as lognormal."""
    inputs = either_family(problem)
    return problem.with_inputs({name: replace(v, dist=family) for name, v in inputs.items()})


def working_abscissa(problem: Problem, intercept: str, angle: str) -> float:
    """The x at which a model uses a line, at the central values. NaN if it does not use it.

    A model that reads intercept + x tan(angle) has x = (∂g/∂tan) / (∂g/∂intercept). If it reads
    the line at many places, this is their mean, weighted by their effect.
    """
    values = {name: np.full(3, float(value.central)) for name, value in problem.inputs.items()}
    intercept_step, slope_step = 1e-2, 1e-4
    values[intercept][1] += intercept_step
    values[angle][2] = np.degrees(np.arctan(np.tan(np.radians(values[angle][2])) + slope_step))
    with np.errstate(all="ignore"):
        central, *moved = problem.evaluate(values, 3)
        by_intercept, by_slope = (np.array(moved) - central) / [intercept_step, slope_step]
        return float(by_slope / by_intercept) if by_intercept > 0 else np.nan
