"""Small probabilities, with several failure regions or many inputs.

Four estimators are tried in turn until one is precise enough: direct sampling; importance
sampling from widened normals, which finds every region in a few dimensions without following a
gradient; importance sampling about every failure region that a search finds; and repeated subset
simulation, which needs no picture of the regions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.reliability.design_points import DesignPointSearch, unexplained
from rockrel_core.reliability.problem import Problem, fails
from rockrel_core.reliability.sampling import Progress, binomial_estimate, no_progress

_BATCH = 2**15
_TARGET_ERROR = 0.025  # one standard error, so about 5% at 95% confidence
_WIDTHS = np.array([1.4, 2.0, 3.0])
_MOST_INPUTS_TO_WIDEN = 25
_LEVEL_SHARE = 0.2
_CHAIN_LENGTH = 5
_CHAINS = 6000
_LEAST_RUNS = 6
_FLOOR = 1e-14
RESOLUTION = 1e-9
_SCAN_WIDTH = 3.0
_MOST_EXTRA_CENTRES = 8
_RAY = np.linspace(0.1, 12, 120)


@dataclass(frozen=True)
class RareEventResult:
    """When no failure is found, `pf` is as far down as the search got, with `is_upper_bound`.

    `pf_low` to `pf_high` is a 95% interval and `relative_error` one standard error over `pf`.
    `invalid` counts the evaluations that gave NaN; they are taken as failures.
    """

    pf: float
    is_upper_bound: bool
    pf_low: float
    pf_high: float
    relative_error: float | None
    method: str
    evaluations: int
    invalid: int
    converged: bool


class _Estimator:
    def __init__(self, problem: Problem, seed: int, budget: int, progress: Progress) -> None:
        self.problem, self.budget, self.progress = problem, budget, progress
        self.size = len(problem.uncertain)
        self.rng = np.random.default_rng(seed)
        self.evaluations = self.invalid = 0
        self.searched_to = 0.0
        # Each estimator leaves some of a small budget to those after it.
        self.least_draws = min(4 * _BATCH, max(budget // 16, 1))
        self.most_draws = min(32 * _BATCH, max(budget // 3, 1))

    def margin(self, u: Array) -> Array:
        margin = self.problem.at_normal(u)
        missing = np.isnan(margin)
        self.evaluations += len(u)
        self.invalid += int(missing.sum())
        self.progress(min(self.evaluations / self.budget, 1.0))
        return np.where(missing, -np.inf, margin)

    def normals(self, count: int) -> Array:
        return self.rng.standard_normal((self.size, count)).T

    def result(self, method: str, pf: float, error: float, t: float = 1.96) -> RareEventResult:
        return self._result(method, pf, max(pf - t * error, 0), min(pf + t * error, 1), error)

    def _result(
        self, method: str, pf: float, low: float, high: float, error: float
    ) -> RareEventResult:
        relative = error / pf if pf else None
        converged = relative is not None and relative <= _TARGET_ERROR
        return RareEventResult(
            pf or high,
            not pf,
            low,
            high,
            relative,
            method,
            self.evaluations,
            self.invalid,
            converged,
        )

    def direct(self) -> RareEventResult:
        hits = total = 0
        # Carry on only while about 2,000 failures are within reach.
        while total < self.least_draws or 2000 * total / self.most_draws < hits < 2000:
            hits += int(fails(self.margin(self.normals(_BATCH))).sum())
            total += _BATCH
            if self.evaluations >= self.budget:
                break
        pf, low, high = map(float, binomial_estimate(hits, total))
        return self._result("direct sampling", pf, low, high, math.sqrt(pf * (1 - pf) / total))

    def widened(self) -> RareEventResult:
        def failing_weights() -> Array:
            u = self.normals(_BATCH) * self.rng.choice(_WIDTHS, (_BATCH, 1))
            log_ratio = self._log_widened_ratio(u[fails(self.margin(u))])
            return np.exp(-log_ratio)

        return self._weighted("importance sampling", failing_weights)

    def _log_widened_ratio(self, u: Array) -> Array:
        """The log of the widened normals' density over the standard normal's."""
        radius2 = (u**2).sum(axis=1, keepdims=True)
        each = radius2 / 2 * (1 - _WIDTHS**-2) - self.size * np.log(_WIDTHS)
        return special.logsumexp(each, axis=1) - math.log(len(_WIDTHS))

    def _weighted(self, method: str, failing_weights: Callable[[], Array]) -> RareEventResult:
        """Draw batches until the mean weight is precise, or clearly will not become so."""
        total, weight_sum, square_sum = 0, 0.0, 0.0
        while True:
            weights = failing_weights()
            total += _BATCH
            weight_sum += float(weights.sum())
            square_sum += float(weights @ weights)
            # Below this the squares underflow, and the error would seem to be zero.
            pf = weight_sum / total if weight_sum > 1e-140 else 0.0
            error = math.sqrt(max(square_sum / total - pf**2, 0) / total)
            needed = total * (error / pf / (0.8 * _TARGET_ERROR)) ** 2 if pf else math.inf
            hopeless = needed > self.most_draws or self.evaluations >= self.budget
            if total >= self.least_draws and (needed <= total or hopeless):
                return self.result(method, pf, error)

    def centred(self) -> RareEventResult:
        """A mixture of unit normals on the failure regions, and a share of widened ones."""
        method = "importance sampling at the design points"
        centres = self._region_centres()
        if not len(centres):
            return self.result(method, 0.0, 0.0)
        half_square = (centres**2).sum(axis=1) / 2
        likely = special.softmax(special.log_ndtr(-np.sqrt(2 * half_square)))
        shares = np.append(0.6 * likely + 0.2 / len(centres), 0.2)

        def failing_weights() -> Array:
            part = self.rng.choice(len(shares), _BATCH, p=shares)
            is_wide = part == len(centres)
            u = self.normals(_BATCH)
            u[is_wide] *= self.rng.choice(_WIDTHS, (is_wide.sum(), 1))
            u[~is_wide] += centres[part[~is_wide]]
            u = u[fails(self.margin(u))]
            log_ratios = np.column_stack([u @ centres.T - half_square, self._log_widened_ratio(u)])
            return np.exp(-special.logsumexp(log_ratios + np.log(shares), axis=1))

        return self._weighted(method, failing_weights)

    def _region_centres(self) -> Array:
        """The design points, then the near edge of each region that has no gradient to follow."""
        search = DesignPointSearch(self.problem)
        if search.at_origin > 0:
            search.run()
        self.evaluations += search.evaluations
        centres = search.centres
        u = _SCAN_WIDTH * self.normals(_BATCH)
        u = u[fails(self.margin(u))]
        for _ in range(_MOST_EXTRA_CENTRES):
            u = u[unexplained(u, centres)]
            if not len(u):
                break
            direction = _cluster_direction(u)
            crossed = fails(self.margin(_RAY[:, None] * direction))
            if crossed.any():
                centres = np.vstack([centres, _RAY[crossed.argmax()] * direction])
            else:
                nearest = u[np.linalg.norm(u, axis=1).argmin()]
                centres = np.vstack([centres, 0.99 * nearest])
        return centres

    def subsets(self) -> RareEventResult:
        runs: list[float] = []
        while True:
            runs.append(self._subset_run())
            if len(runs) < 2:
                continue
            pf, error = float(np.mean(runs)), float(np.std(runs, ddof=1)) / math.sqrt(len(runs))
            precise = len(runs) >= _LEAST_RUNS and error <= 0.8 * _TARGET_ERROR * pf
            if precise or not pf or self.evaluations >= self.budget:
                t = float(special.stdtrit(len(runs) - 1, 0.975))
                return self.result("subset simulation", pf, error, t)

    def _subset_run(self) -> float:
        u = self.normals(_CHAINS * _CHAIN_LENGTH)
        margin = self.margin(u)
        probability, stride = 1.0, 0.6
        while probability > _FLOOR:
            level = max(float(np.quantile(margin, _LEVEL_SHARE, method="higher")), 0.0)
            inside = np.flatnonzero(margin < level)
            if not len(inside):
                # A level's chains are correlated, so only its seeds count as trials.
                probability *= float(binomial_estimate(0, _CHAINS).high)
                break
            probability *= len(inside) / len(margin)
            if level == 0:
                return probability
            seeds = np.resize(self.rng.permutation(inside), _CHAINS)
            u, margin, stride = self._spread(u[seeds], margin[seeds], level, stride)
        self.searched_to = max(self.searched_to, probability)
        return 0.0

    def _spread(
        self, u: Array, margin: Array, level: float, stride: float
    ) -> tuple[Array, Array, float]:
        """Markov chains below `level`, by conditional sampling tuned to accept about 40%."""
        points, margins = [], []
        for _ in range(_CHAIN_LENGTH):
            trial = math.sqrt(1 - stride**2) * u + stride * self.normals(len(u))
            at_trial = self.margin(trial)
            accept = at_trial < level
            u, margin = np.where(accept[:, None], trial, u), np.where(accept, at_trial, margin)
            points.append(u)
            margins.append(margin)
            stride = min(stride * math.exp(float(accept.mean()) - 0.4), 1.0)
        return np.concatenate(points), np.concatenate(margins), stride


def _cluster_direction(u: Array) -> Array:
    """The mean direction of the group of points that holds the one nearest the origin."""
    direction = u[np.linalg.norm(u, axis=1).argmin()]
    for _ in range(8):
        along = u @ direction
        direction = u[along >= 0.5 * np.quantile(along[along > 0], 0.9)].mean(axis=0)
    return direction / np.linalg.norm(direction)


def _surely_above(result: RareEventResult) -> float:
    """A value that Pf exceeds unless this estimate is a chance of under about 1 in 300.

    The second term is Markov's inequality, which holds however skewed the estimate is.
    """
    return max(result.pf - 1.7 * (result.pf - result.pf_low), result.pf / 300)


def most_credible(estimates: list[RareEventResult]) -> RareEventResult:
    """The most precise estimate that no other refutes.

    One that missed a failure region is precise and low. One that is only noisy refutes nothing.
    """
    floor = max(map(_surely_above, estimates))
    standing = [result for result in estimates if result.pf_high >= floor]
    return min(standing, key=lambda result: result.relative_error or 0)


def rare_event(
    problem: Problem,
    *,
    seed: int = 1,
    max_evaluations: int = 12_000_000,
    progress: Progress = no_progress,
) -> RareEventResult:
    """Pf of any size down to about 1e-9, to about 5%, with its own error estimate.

    `max_evaluations` is checked between batches, so it can be exceeded by a few hundred thousand.
    """
    estimator = _Estimator(problem, seed, max_evaluations, progress)
    tried = [estimator.direct()]
    later = [estimator.centred, estimator.subsets] if estimator.size else []
    if 0 < estimator.size <= _MOST_INPUTS_TO_WIDEN:
        later.insert(0, estimator.widened)
    while True:
        found = [result for result in tried if not result.is_upper_bound]
        best = most_credible(found) if found else tried[0]
        if best.converged or not later:
            break
        tried.append(later.pop(0)())
    if not found and estimator.size:
        bound = min(best.pf, max(estimator.searched_to, RESOLUTION))
        best = replace(best, pf=bound, pf_high=bound, method=tried[-1].method)
    return replace(best, evaluations=estimator.evaluations, invalid=estimator.invalid)
