"""Bounds on Pf when some inputs are distributions and others intervals."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.inputs import Interval
from rockrel_core.reliability.intervals import cube_points, interval
from rockrel_core.reliability.problem import Problem, fails
from rockrel_core.reliability.sampling import Progress, Sampling, Tally, draws, no_progress


@dataclass(frozen=True)
class PfBounds:
    """`lower` is the share of draws that fail for every value in the intervals, `upper` for some.

    `lower_limit` and `upper_limit` widen them by their 95% sampling error.
    """

    lower: float
    upper: float
    lower_limit: float
    upper_limit: float
    samples: int


def _range_settings(problem: Problem) -> tuple[Problem, list[dict[str, float]]]:
    """The problem with its intervals held at their middles, and the values to try them at.

    Those are their corners, face centres and inner points, and the worst point for the central
    values of the distributions.
    """
    ranges = {n: value for n, value in problem.uncertain.items() if isinstance(value, Interval)}
    random_part = problem.with_inputs({name: value.central for name, value in ranges.items()})
    if not ranges:
        return random_part, [{}]
    low, high = np.array([value.bounds for value in ranges.values()], dtype=float).T
    points = np.unique(cube_points(len(ranges), 16), axis=0)
    settings = [
        dict(zip(ranges, row, strict=True)) for row in low + (points + 1) / 2 * (high - low)
    ]
    return random_part, [*settings, interval(ranges_alone(problem)).worst_point]


def ranges_alone(problem: Problem) -> Problem:
    """The problem with every distribution held at its central value."""
    uncertain = problem.uncertain.items()
    return problem.with_inputs({n: v.central for n, v in uncertain if not isinstance(v, Interval)})


def at_worst_ranges(problem: Problem) -> Problem:
    """A problem in the distributions alone, whose margin is the least over the intervals."""
    random_part, settings = _range_settings(problem)

    def least_margin(**values: Array) -> Array:
        count = len(next(iter(values.values())))
        least = np.full(count, np.inf)
        for setting in settings:
            held = {name: np.full(count, value) for name, value in setting.items()}
            least = np.minimum(least, problem.evaluate(values | held, count))
        return least

    return Problem(least_margin, random_part.inputs, random_part.correlations)


def pf_bounds(
    problem: Problem, sampling: Sampling | None = None, *, progress: Progress = no_progress
) -> PfBounds:
    """Sample the distributions and, for each draw, range over the intervals.

    Correlations with an interval play no part.
    """
    sampling = sampling or Sampling()
    random_part, settings = _range_settings(problem)
    always, ever = Tally(sampling), Tally(sampling)
    for values, count in draws(random_part, sampling, progress):
        every, some = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
        for setting in settings:
            held = {name: np.full(count, value) for name, value in setting.items()}
            failed = fails(problem.evaluate(values | held, count))
            every &= failed
            some |= failed
        always.add(every)
        ever.add(some)
    lower, upper = always.estimate(), ever.estimate()
    return PfBounds(lower.value, upper.value, lower.low, upper.high, sampling.samples)
