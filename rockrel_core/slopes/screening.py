"""A whole joint survey against a face: the share in each kinematic zone, at every attitude."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from rockrel_core.arrays import Array, Number
from rockrel_core.reliability.sampling import binomial_estimate
from rockrel_core.rockmass.clustering import NO_SET
from rockrel_core.rockmass.orientation import plane_normal
from rockrel_core.rockmass.scanline import is_unseen
from rockrel_core.slopes.kinematics import (
    MODES,
    ON_PAIRS,
    TOLERANCE_DEG,
    Candidates,
    Face,
    Mode,
    intersections,
    is_critical,
)

# Every pair of 1,000 planes is within this.
MOST_PAIRS = 500_000
DIRECTIONS_DEG = np.arange(0.0, 360.0, 5.0)
_WHOLE_DIPS = 91
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Population:
    """Poles, or lines of intersection. `groups` (n, 1 or 2) are the sets that each came from.

    `total` is how many there are, which is an estimate if `axes` is only a sample of them.
    `independent` is the number of independent observations that they are worth at least.
    """

    axes: Array
    weights: Array
    groups: Array
    total: int
    independent: float
    is_sample: bool = False

    def limits(self, share: Number) -> tuple[Array, Array]:
        """Clopper and Pearson's 95% limits of a share in the rock that the survey sampled."""
        estimate = binomial_estimate(np.multiply(share, self.independent), self.independent)
        return estimate.low, estimate.high

    def largest_share_proving(self, allowed_share: float) -> float:
        """The measured share whose upper limit is the allowed one; −1 if even none is too many."""

        def excess(share: float) -> float:
            return float(self.limits(share)[1]) - allowed_share

        return -1.0 if excess(0) > 0 else optimize.brentq(excess, 0, allowed_share)


def planes_of(poles: Array, weights: Array, labels: Array) -> Population:
    """A weighted share has a variance of at most p (1 − p) w_max / Σw, which gives its worth.

    Neighbouring rows that repeat one reading, as a quantity column makes, are one observation.
    """
    readings = 1 + np.count_nonzero(np.diff(poles, axis=0).any(axis=1))
    independent = readings * weights.mean() / weights.max()
    return Population(poles, weights, labels[:, None], len(poles), independent)


def pairs_of(planes: Population, seed: int) -> Population:
    """Where the planes meet, each pair weighted by the product. Too many pairs are sampled.

    Pairs share their planes, so n planes are worth n / 2 independent pairs: Hoeffding (1963),
    Probability inequalities for sums of bounded random variables. Sampling adds its own variance.
    """
    count = len(planes.axes)
    all_pairs = count * (count - 1) // 2
    is_sample = all_pairs > MOST_PAIRS
    if is_sample:
        rng = np.random.default_rng(seed)
        first = rng.integers(count, size=MOST_PAIRS)
        second = (first + rng.integers(1, count, size=MOST_PAIRS)) % count
    else:
        first, second = np.triu_indices(count, 1)
    lines, meet = intersections(planes.axes, first, second)
    first = first[meet]
    second = second[meet]
    weights = planes.weights[first] * planes.weights[second]
    groups = np.sort(np.hstack([planes.groups[first], planes.groups[second]]), axis=1)
    total = round(all_pairs * len(lines) / max(len(meet), 1))
    independent = planes.independent / 2
    if is_sample and len(lines):
        independent = 1 / (1 / independent + weights.max() / weights.sum())
    return Population(lines, weights, groups, total, independent, is_sample)


class GroupShare(NamedTuple):
    """The critical part of one set, or of one pair of sets."""

    sets: tuple[int, ...]
    critical: int
    total: int
    share: float

    @property
    def is_of_different_sets(self) -> bool:
        return NO_SET not in self.sets and len(set(self.sets)) == len(self.sets)


@dataclass(frozen=True)
class ModeShare:
    """One mode. The arrays have a row for each of DIRECTIONS_DEG, and a last for the face's own.

    `shares` and `mean_is_critical` have a column for each whole degree of face dip, from 0 to 90.
    `critical_means` are the sets, or pairs of sets, whose means lie in the zone of the face itself.
    """

    population: Population
    critical: Array
    count: int
    share: float
    by_group: list[GroupShare]
    critical_means: list[tuple[int, ...]]
    shares: Array
    mean_is_critical: Array
    share_by_direction: Array

    @property
    def limits(self) -> tuple[float, float]:
        low, high = self.population.limits(self.share)
        return float(low), float(high)

    def exceeds(self, allowed_share: float) -> bool:
        return self.share > allowed_share + _ROUNDING

    def steepest_face_deg(self, allowed_share: float) -> Array:
        """The steepest whole degree at which the share, as measured, is within the allowed one."""
        return _steepest(self.shares <= allowed_share + _ROUNDING)

    def steepest_with_margin_deg(self, allowed_share: float) -> Array:
        """The same for the share's upper 95% limit, and with no set's mean in the zone."""
        within = self.shares <= self.population.largest_share_proving(allowed_share)
        return _steepest(within & ~self.mean_is_critical)


def _steepest(within: Array) -> Array:
    """NaN where no face is within."""
    dips = np.logical_and.accumulate(within, axis=1).sum(axis=1) - 1
    return np.where(dips > 0, dips, np.nan)


@dataclass(frozen=True)
class Screening:
    """`unseen` is as `unseen_zones` gives it. The arrays' rows are those of `ModeShare`."""

    face: Face
    modes: dict[Mode, ModeShare]
    unseen: dict[Mode, Array]

    @property
    def any_unseen(self) -> Array:
        return np.any([np.zeros(len(DIRECTIONS_DEG) + 1, bool), *self.unseen.values()], axis=0)

    def steepest_face_deg(self, allowed_share: float) -> Array:
        dips = [mode.steepest_face_deg(allowed_share) for mode in self.modes.values()]
        return np.min(dips, axis=0)

    def steepest_with_margin_deg(self, allowed_share: float) -> Array:
        dips = [mode.steepest_with_margin_deg(allowed_share) for mode in self.modes.values()]
        return np.min(dips, axis=0)


def screen(
    planes: Population, means: Array, lines: Array | None, face: Face, seed: int
) -> Screening:
    """`means` are the sets' mean poles, and `lines` the scanlines or holes, if they are known."""
    sets = planes_of(means, np.ones(len(means)), np.arange(len(means)))
    paired = pairs_of(planes, seed), pairs_of(sets, seed)
    modes = {
        mode: _of_mode(mode, *(paired if mode in ON_PAIRS else (planes, sets)), face)
        for mode in MODES
    }
    return Screening(face, modes, {} if lines is None else unseen_zones(lines, face))


def _of_mode(mode: Mode, population: Population, means: Population, face: Face) -> ModeShare:
    critical = is_critical(mode, population.axes, face)
    shares, share_by_direction = _sweep(mode, population, face)
    critical_means = means.groups[is_critical(mode, means.axes, face)]
    return ModeShare(
        population,
        critical,
        _scaled_up(population, int(critical.sum())),
        float(share_by_direction[-1]),
        _by_group(population, critical),
        [tuple(sets) for sets in critical_means.tolist()],
        shares,
        _sweep(mode, means, face)[0] > 0,
        share_by_direction,
    )


def _scaled_up(population: Population, count: float) -> int:
    return round(count * population.total / max(len(population.axes), 1))


def _sweep(mode: Mode, population: Population, face: Face) -> tuple[Array, Array]:
    """The share by direction and whole face dip, and by direction at the face's own dip."""
    candidates = Candidates(mode, population.axes, face)
    parts = population.weights / (population.weights.sum() or 1.0)
    by_dip = []
    at_face = []
    for direction in (*DIRECTIONS_DEG, face.dip_direction_deg):
        positions, least_dip_deg = candidates.toward(direction)
        least_dip_deg -= TOLERANCE_DEG
        freed = parts[positions]
        first_whole_dip = np.ceil(least_dip_deg).astype(np.intp)
        by_dip.append(np.bincount(first_whole_dip, freed, _WHOLE_DIPS)[:_WHOLE_DIPS].cumsum())
        at_face.append(freed @ (least_dip_deg <= face.dip_deg))
    return np.minimum(by_dip, 1.0), np.minimum(at_face, 1.0)


def _by_group(population: Population, critical: Array) -> list[GroupShare]:
    """The groups that hold anything critical, the greatest share first."""
    if not critical.any():
        return []
    lowest = population.groups.min()
    shape = (population.groups.max() - lowest + 1,) * population.groups.shape[1]
    codes = np.ravel_multi_index(tuple((population.groups - lowest).T), shape)
    totals = np.bincount(codes)
    counts = np.bincount(codes, critical)
    weights = np.bincount(codes, population.weights)
    critical_weights = np.bincount(codes, population.weights * critical)
    groups = [
        GroupShare(
            tuple(int(index + lowest) for index in np.unravel_index(code, shape)),
            _scaled_up(population, counts[code]),
            _scaled_up(population, totals[code]),
            float(critical_weights[code] / weights[code]),
        )
        for code in np.flatnonzero(counts)
    ]
    return sorted(groups, key=lambda group: -group.share)


def unseen_zones(lines: Array, face: Face) -> dict[Mode, Array]:
    """Whether the survey's lines run along half or more of the planes in a mode's zone.

    There is a value for each of DIRECTIONS_DEG, and a last for the face's own direction.
    """
    dips, directions = np.meshgrid(np.arange(1.0, 90, 2), np.arange(1.5, 360, 3))
    poles = plane_normal(dips.ravel(), directions.ravel())
    areas = np.sin(np.radians(dips.ravel()))
    unseen_areas = areas * is_unseen(poles, lines)
    zones = {}
    for mode in (mode for mode in MODES if mode not in ON_PAIRS):
        candidates = Candidates(mode, poles, face)
        blind = []
        for direction in (*DIRECTIONS_DEG, face.dip_direction_deg):
            positions, least_dip_deg = candidates.toward(direction)
            zone = positions[least_dip_deg <= face.dip_deg]
            blind.append(2 * unseen_areas[zone].sum() >= areas[zone].sum() > 0)
        zones[mode] = np.array(blind)
    return zones
