"""Linear regression for monitoring records, which may share shots and may be censored.

The model is y = X β + u + e. All readings of one shot share its term u; e is each reading's own.
Both are normal. `design` is X, with a first column of ones.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from rockrel_core.arrays import Array

# The ratio of the shot term's SD to the readings' own is searched over these values, then refined.
_SD_RATIOS = np.r_[0.0, np.geomspace(0.05, 30, 15)]
_SD_LIMITS = (1e-3, 30.0)
_QUADRATURE_NODES = 32
_TINY = 1e-24


class Estimate(NamedTuple):
    """`variance` is that of a reading of a new shot, and `shot_share` the part due to the shot.

    `leverage` is the covariance of the coefficients divided by `variance`.
    """

    coefficients: Array
    leverage: Array
    variance: float
    freedom: float
    shot_share: float = 0.0


def least_squares(design: Array, y: Array) -> Estimate:
    """For independent readings, all measured. The variance uses n − p degrees of freedom."""
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ (design.T @ y)
    freedom = len(y) - design.shape[1]
    squares = float(np.sum((y - design @ coefficients) ** 2))
    return Estimate(coefficients, inverse, squares / freedom, freedom)


@dataclass(frozen=True)
class _ShotSums:
    """Columns split into their means by shot and their scatter within shots."""

    sizes: Array
    means: Array
    within: Array

    @classmethod
    def of(cls, columns: Array, shot: Array) -> "_ShotSums":
        _, shot, sizes = np.unique(shot, return_inverse=True, return_counts=True)
        sums = np.column_stack([np.bincount(shot, column) for column in columns.T])
        means = sums / sizes[:, None]
        deviations = columns - means[shot]
        return cls(sizes, means, deviations.T @ deviations)

    def moments(self, within_weight: float, shot_weights: Any) -> Array:
        """Zᵀ A Z, where A has one eigenvalue within shots and one for each shot's mean."""
        weighted = self.means * (self.sizes * shot_weights)[:, None]
        return within_weight * self.within + weighted.T @ self.means

    def precision(self, own_variance: float, shot_variance: float) -> Array:
        """Zᵀ V⁻¹ Z, for V the covariance of the readings."""
        return self.moments(1 / own_variance, 1 / (own_variance + self.sizes * shot_variance))


def _satterthwaite(sums: _ShotSums, own_variance: float, shot_variance: float) -> float:
    """ν = 2 V² / var(V), for V the variance of prediction at the centre of the design.

    var(V) comes from the expected REML information of the two variances (Giesbrecht and Burns,
    1985, Two-stage analysis based on a mixed model, Biometrics 41). ν is kept within 1 to n − p.
    """
    of_mean = own_variance + sums.sizes * shot_variance
    covariance = np.linalg.inv(sums.precision(own_variance, shot_variance))
    within_count = sums.sizes.sum() - len(sums.sizes)
    # How V's eigenvalues (within shots, of each mean) change with each of the two variances.
    rates = [(1.0, np.ones(len(of_mean))), (0.0, sums.sizes.astype(float))]
    effects = [covariance @ sums.moments(w / own_variance**2, m / of_mean**2) for w, m in rates]
    information = np.empty((2, 2))
    for i, j in np.ndindex(2, 2):
        within = rates[i][0] * rates[j][0]
        between = rates[i][1] * rates[j][1]
        whole = within_count * within / own_variance**2 + np.sum(between / of_mean**2)
        crossed = covariance @ sums.moments(within / own_variance**3, between / of_mean**3)
        information[i, j] = (whole - 2 * np.trace(crossed) + np.trace(effects[i] @ effects[j])) / 2
    if not np.linalg.det(information) > 0:
        return 1.0
    gradient = np.array([1 + (effect @ covariance)[0, 0] for effect in effects])
    predicted = own_variance + shot_variance + covariance[0, 0]
    freedom = 2 * predicted**2 / (gradient @ np.linalg.solve(information, gradient))
    return float(np.clip(freedom, 1, sums.sizes.sum() - len(covariance)))


def with_shots(design: Array, y: Array, shot: Array) -> Estimate:
    """Restricted maximum likelihood (REML), with Satterthwaite's degrees of freedom.

    Minimises (n − p) log Q + log |V| + log |Xᵀ V⁻¹ X| over the ratio of the two variances, where Q
    is the generalised sum of squares (Patterson and Thompson, 1971, Biometrika 58). Needs two
    shots or more, one of them read twice.
    """
    sums = _ShotSums.of(np.column_stack([design, y]), shot)
    freedom = len(y) - design.shape[1]

    def solve(sd_ratio: float) -> tuple[Array, Array, float]:
        moments = sums.precision(1.0, sd_ratio**2)
        coefficients = np.linalg.solve(moments[:-1, :-1], moments[:-1, -1])
        squares = moments[-1, -1] - coefficients @ moments[:-1, -1]
        return coefficients, moments[:-1, :-1], max(float(squares), _TINY)

    def deviance(sd_ratio: float) -> float:
        _, precision, squares = solve(sd_ratio)
        volume = np.log1p(sums.sizes * sd_ratio**2).sum() + np.linalg.slogdet(precision)[1]
        return float(freedom * math.log(squares) + volume)

    best = int(np.argmin([deviance(sd_ratio) for sd_ratio in _SD_RATIOS]))
    bracket = _SD_RATIOS[max(best - 1, 0)], _SD_RATIOS[min(best + 1, len(_SD_RATIOS) - 1)]
    sd_ratio = float(optimize.minimize_scalar(deviance, bounds=bracket, method="bounded").x)
    if deviance(0.0) <= deviance(sd_ratio):
        return least_squares(design, y)  # the shots have no scatter of their own
    coefficients, precision, squares = solve(sd_ratio)
    total = 1 + sd_ratio**2
    return Estimate(
        coefficients,
        np.linalg.inv(precision) / total,
        total * squares / freedom,
        _satterthwaite(_ShotSums.of(design, shot), 1.0, sd_ratio**2),
        sd_ratio**2 / total,
    )


class _CensoredLikelihood:
    """The log-likelihood of (β, log of the readings' own SD), for a given SD of the shot term.

    A shot's measured readings are jointly normal, and leave its term u normal too. Each censored
    reading adds the chance Φ(± (X β + u − y) / σ), averaged over u by Gauss–Hermite quadrature.
    """

    def __init__(self, design: Array, y: Array, side: Array, shot: Array | None) -> None:
        nodes, weights = special.roots_hermitenorm(1 if shot is None else _QUADRATURE_NODES)
        self.nodes = nodes
        self.log_weights = np.log(weights / weights.sum())
        self.design = design
        self.y = y
        shot = np.zeros(len(y), int) if shot is None else np.unique(shot, return_inverse=True)[1]
        self.measured = np.flatnonzero(side == 0)
        self.measured_shot = shot[self.measured]
        self.sizes = np.bincount(self.measured_shot, minlength=shot.max() + 1)
        censored = np.flatnonzero(side)
        self.censored = censored[np.argsort(shot[censored], kind="stable")]
        self.censored_shot = shot[self.censored]
        self.side = side[self.censored, None]
        self.first_of_shot = np.unique(self.censored_shot, return_index=True)[1]

    def __call__(self, parameters: Array, shot_sd: float) -> float:
        own_variance = math.exp(2 * parameters[-1])
        residuals = self.y - self.design @ parameters[:-1]
        measured = residuals[self.measured]
        totals = np.bincount(self.measured_shot, measured, minlength=len(self.sizes))
        of_mean = own_variance + self.sizes * shot_sd**2
        term_mean = shot_sd**2 * totals / of_mean
        squares = (measured @ measured - term_mean @ totals) / own_variance
        volume = len(measured) * math.log(own_variance) + np.log(of_mean / own_variance).sum()

        margins = (term_mean[self.censored_shot] - residuals[self.censored]) / own_variance**0.5
        spreads = shot_sd / np.sqrt(of_mean[self.censored_shot])
        chances = special.log_ndtr(self.side * (margins[:, None] + spreads[:, None] * self.nodes))
        by_shot = np.add.reduceat(chances, self.first_of_shot) + self.log_weights
        return float(np.logaddexp.reduce(by_shot, axis=1).sum() - (squares + volume) / 2)


def _curvature(function: Callable[[Array], float], point: Array, steps: Array) -> Array:
    """The matrix of second derivatives, by central differences."""
    moves = np.diag(steps)
    curvature = np.empty_like(moves)
    for i, j in zip(*np.triu_indices(len(point)), strict=True):
        along = function(point + moves[i] + moves[j]) + function(point - moves[i] - moves[j])
        across = function(point + moves[i] - moves[j]) + function(point - moves[i] + moves[j])
        curvature[i, j] = curvature[j, i] = (along - across) / (4 * steps[i] * steps[j])
    return curvature


def censored(design: Array, y: Array, side: Array, shot: Array | None = None) -> Estimate | None:
    """Maximum likelihood. The true value is below y where `side` is −1, and above it where +1.

    After Tobin (1958, Econometrica 26). Maximum likelihood understates the scatter of few records.
    So the variance is multiplied by m / (m − p), for m measured readings; with shots, the
    likelihood takes REML's term −½ log |Xᵀ V⁻¹ X| instead. The degrees of freedom count measured
    readings only, and those must define a least-squares fit. None if there is no maximum.
    """
    is_measured = side == 0
    # Orthonormal columns keep the search well scaled, however narrow the records are.
    triangle = np.linalg.qr(design).R / math.sqrt(len(y))
    to_coefficients = np.linalg.inv(triangle)
    basis = design @ to_coefficients
    likelihood = _CensoredLikelihood(basis, y, side, shot)
    sums = None if shot is None else _ShotSums.of(basis, shot)
    size = design.shape[1]

    def loss(trial: Array) -> float:
        if sums is None:
            return -likelihood(trial, 0.0) / len(y)
        own_sd = math.exp(trial[size])
        shot_sd = own_sd * math.sqrt(trial[-1])
        restriction = np.linalg.slogdet(sums.precision(own_sd**2, shot_sd**2))[1] / 2
        return float(restriction - likelihood(trial[:-1], shot_sd)) / len(y)

    start = least_squares(basis, y)
    first = [*start.coefficients, math.log(max(start.variance, 0.01)) / 2]
    bounds: list[Any] = [(None, None)] * size + [tuple(np.log(_SD_LIMITS))]
    if sums is not None:
        first.append(0.5)
        bounds.append((0, _SD_RATIOS[-1] ** 2))
    options = {"ftol": 1e-12, "gtol": 1e-6, "maxiter": 200}
    best = optimize.minimize(loss, first, method="L-BFGS-B", bounds=bounds, options=options).x
    own_sd = math.exp(best[size])
    variance_ratio = 0.0 if shot is None else float(best[-1])
    shot_sd = own_sd * math.sqrt(variance_ratio)
    steps = 0.01 * np.r_[np.full(size, own_sd), 1.0]
    information = -_curvature(lambda point: likelihood(point, shot_sd), best[: size + 1], steps)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
        return None
    covariance = to_coefficients @ np.linalg.inv(information)[:size, :size] @ to_coefficients.T
    variance = own_sd**2 + shot_sd**2
    leverage = covariance / variance
    freedom = float(is_measured.sum() - size)
    if shot is None:
        variance *= is_measured.sum() / freedom
    else:
        measured_sums = _ShotSums.of(design[is_measured], shot[is_measured])
        freedom = _satterthwaite(measured_sums, 1.0, variance_ratio)
    shot_share = variance_ratio / (1 + variance_ratio)
    return Estimate(to_coefficients @ best[:size], leverage, variance, freedom, shot_share)
