"""Bounds on Pf when some inputs are distributions and others intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.inputs import Interval
from rockrel_core.reliability.intervals import cube_points, interval
from rockrel_core.reliability.problem import Problem, Values, fails
from rockrel_core.reliability.sampling import Progress, Sampling, Tally, draws, no_progress

_POINTS_AT_ONCE = 2**14
_FIRST_BATCH = 64
_SCREENING_DRAWS = 1024
_ACROSS = np.linspace(-1, 1, 9)
_STEPS = np.array([-1, -0.3, 0.3, 1])
_STRIDES = (0.12, 0.3, 0.1, 0.1, 0.03, 0.03, 0.01)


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


def ranges_alone(problem: Problem) -> Problem:
    """The problem with every distribution held at its central value."""
    uncertain = problem.uncertain.items()
    return problem.with_inputs({n: v.central for n, v in uncertain if not isinstance(v, Interval)})


class _RangeSearch:
    """The worst or best values of the intervals, for each draw of the distributions.

    Every draw is tried at shared `settings`: corners, face centres, inner points and the worst
    point at the central values, each scaled to [−1, 1]. The extreme may move with the draw, so the
    draws that it could carry across the limit state are then searched one range at a time.
    """

    def __init__(self, problem: Problem) -> None:
        ranges = {n: v for n, v in problem.uncertain.items() if isinstance(v, Interval)}
        self.problem = problem
        self.names = list(ranges)
        self.random_part = problem.with_inputs({n: v.central for n, v in ranges.items()})
        self.centre = np.array([value.central for value in ranges.values()])
        self.half = np.array([(value.high - value.low) / 2 for value in ranges.values()])
        self.settings = np.zeros((1, 0))
        # Monotone ranges are at their worst and best at two corners, whatever the draw.
        self.is_monotone = ranges.keys() <= problem.monotone.keys()
        if ranges and self.is_monotone:
            self.settings = np.outer([-1.0, 1.0], [problem.monotone[n].sign for n in ranges])
        elif ranges:
            worst = interval(ranges_alone(problem)).worst_point
            at_worst = np.array([worst.get(name, ranges[name].central) for name in ranges])
            scaled = np.clip((at_worst - self.centre) / self.half, -1, 1)
            settings = np.vstack([cube_points(len(ranges), 16), scaled])
            signs = np.array(
                [problem.monotone[n].sign if n in problem.monotone else 0 for n in ranges]
            )
            ends = [np.where(signs, end * signs, settings) for end in (-1, 1)]
            self.settings = np.unique(np.vstack(ends), axis=0)

    def margins(self, values: Values, rows: Array, delta: Array) -> Array:
        """Shape (trials, rows), for `delta` (trials, rows or 1, ranges). Undefined is −∞."""
        margins = []
        trials_at_once = max(_POINTS_AT_ONCE // len(rows), 1)
        drawn = {name: values[name][rows] for name in self.random_part.uncertain}
        for start in range(0, len(delta), trials_at_once):
            held = self.centre + self.half * delta[start : start + trials_at_once]
            shape = len(held), len(rows)
            given = {name: np.tile(value, len(held)) for name, value in drawn.items()}
            for axis, name in enumerate(self.names):
                given[name] = np.broadcast_to(held[..., axis], shape).flatten()
            margins.append(self.problem.evaluate(given, shape[0] * shape[1]).reshape(shape))
        margin = np.concatenate(margins)
        return np.where(np.isnan(margin), -np.inf, margin)

    def extremes(self, values: Values, count: int, signs: Sequence[int]) -> Array:
        """(signs, count): the least margin of each draw for +1, and the greatest for −1."""
        extremes = np.empty((len(signs), count))
        for rows in np.array_split(np.arange(count), -(-count // _POINTS_AT_ONCE)):
            margins = self.margins(values, rows, self.settings[:, None])
            for place, sign in enumerate(signs):
                heights = sign * margins
                extremes[place, rows] = sign * self._refined(values, rows, heights, sign)
        return extremes

    def _refined(self, values: Values, rows: Array, heights: Array, sign: int) -> Array:
        """The least of `heights`, lowered by a search wherever that might take it below zero."""
        least = heights.min(axis=0)
        delta = self.settings[heights.argmin(axis=0)]
        waiting = np.flatnonzero(least >= 0)
        waiting = waiting[np.argsort(least[waiting])]
        greatest_gain = 0.0
        batch = _FIRST_BATCH
        while len(waiting) and not self.is_monotone:
            # The nearest draws, and a few from all the rest to show how much a search gains.
            taken = np.arange(len(waiting)) < batch
            taken[:: max(2 * len(waiting) // _FIRST_BATCH, 1)] = True
            chosen, waiting = waiting[taken], waiting[~taken]
            before = least[chosen]
            least[chosen] = self._descend(values, rows[chosen], delta[chosen], before.copy(), sign)
            improved = least[chosen] < before
            gains = before[improved] - least[chosen][improved]
            greatest_gain = max(greatest_gain, gains.max(initial=0.0))
            waiting = waiting if greatest_gain else waiting[:0]
            if len(waiting) and least[waiting[0]] > 2 * greatest_gain:
                break
            batch *= 4
        return least

    def _descend(self, values: Values, rows: Array, delta: Array, least: Array, sign: int) -> Array:
        """Search each range in turn: right across it at first, then in shorter steps."""
        active = np.arange(len(rows))
        searched = [axis for axis, n in enumerate(self.names) if n not in self.problem.monotone]
        for stride in _STRIDES:
            before = least[active]
            for axis in searched:
                here = delta[active, axis]
                places = here + stride * _STEPS[:, None]
                if stride == _STRIDES[0]:
                    places = np.vstack([places, np.repeat(_ACROSS[:, None], len(here), axis=1)])
                trials = np.repeat(delta[None, active], len(places), axis=0)
                trials[..., axis] = np.clip(places, -1, 1)
                heights = sign * self.margins(values, rows[active], trials)
                lowest = heights.min(axis=0)
                better = np.flatnonzero(lowest < least[active])
                delta[active[better]] = trials[heights.argmin(axis=0)[better], better]
                least[active[better]] = lowest[better]
            inside = (np.abs(delta[active]) < 1).any(axis=1)
            moving = (least[active] < before) | (inside & (stride > _STRIDES[-1]))
            active = active[moving & (least[active] >= 0) & np.isfinite(least[active])]
            if not len(active):
                break
        return least

    def keep_worst_settings(self) -> None:
        """Drop each shared setting that is the worst for none of a widely scattered sample."""
        size = len(self.random_part.uncertain)
        u = np.random.default_rng(0).standard_normal((_SCREENING_DRAWS, size))
        values = self.random_part.from_normal(u * np.linspace(0, 3, len(u))[:, None])
        margins = self.margins(values, np.arange(len(u)), self.settings[:, None])
        self.settings = self.settings[np.unique(margins.argmin(axis=0))]


def at_worst_ranges(problem: Problem) -> Problem:
    """A problem in the distributions alone, whose margin is the least over the intervals."""
    search = _RangeSearch(problem)
    search.keep_worst_settings()

    def least_margin(**values: Array) -> Array:
        return search.extremes(values, len(next(iter(values.values()))), [1])[0]

    return Problem(least_margin, search.random_part.inputs, search.random_part.correlations)


def pf_bounds(
    problem: Problem, sampling: Sampling | None = None, *, progress: Progress = no_progress
) -> PfBounds:
    """Sample the distributions and, for each draw, range over the intervals.

    Correlations with an interval play no part.
    """
    sampling = sampling or Sampling()
    search = _RangeSearch(problem)
    always, ever = Tally(sampling), Tally(sampling)
    for values, count in draws(search.random_part, sampling, progress):
        least, greatest = search.extremes(values, count, [1, -1])
        always.add(fails(greatest))
        ever.add(fails(least))
    lower, upper = always.estimate(), ever.estimate()
    return PfBounds(lower.value, upper.value, lower.low, upper.high, sampling.samples)
