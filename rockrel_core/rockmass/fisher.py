"""The Fisher distribution of directions: exact draws, and its fit to measured poles."""

import math
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.rockmass.orientation import perpendiculars

# Poles that scatter by less than about a thousandth of a degree are one direction.
IDENTICAL = 1e-10


def fisher_poles(mean: Array, k: Number, along_strike: Array, along_dip: Array) -> Array:
    """Unit vectors about `mean`, shape (n, 3), from two independent standard normals (n,).

    The normals' radius gives the angle θ through P(angle > θ) = (e^(K cos θ) − e^−K) / (e^K − e^−K)
    and their direction gives the azimuth. The map is smooth, so FORM can use it too. A pole that
    passes the horizontal is not flipped: a joint's upper side stays tied to its mean.
    """
    radius_squared = along_strike**2 + along_dip**2
    with np.errstate(divide="ignore"):
        drop = -np.log1p(np.expm1(-radius_squared / 2) * -np.expm1(-2 * k)) / k
    drop = np.where(drop < np.inf, np.minimum(drop, 2), np.minimum(radius_squared / (2 * k), 2))
    sideways = np.sqrt(drop * (2 - drop) / np.maximum(radius_squared, 1e-300))
    first, second = perpendiculars(mean)
    offset = along_strike[:, None] * first + along_dip[:, None] * second
    return (1 - drop)[:, None] * mean + sideways[:, None] * offset


class FisherFit(NamedTuple):
    """`mean` is the upward mean pole. `k` is None for one pole, or for identical ones.

    `effective_size` is the number of equally weighted poles that would fix the mean as closely.
    """

    mean: Array
    size: int
    resultant: float
    k: float | None
    effective_size: float

    @property
    def confidence_deg(self) -> float | None:
        """The cone that holds the true mean with 95% confidence, at most the whole hemisphere.

        cos α₉₅ = 1 − (n − R) / R × (20^(1 / (n − 1)) − 1)
        """
        if self.k is None:
            return None
        drop = (self.size / self.resultant - 1) * (20 ** (1 / (self.effective_size - 1)) - 1)
        return math.degrees(math.acos(max(1 - drop, 0)))

    @property
    def scatter_deg(self) -> float | None:
        """The cone that holds 95% of single poles."""
        return None if self.k is None else min(cone_holding(0.95, self.k), 90.0)


def cone_holding(share: float, k: float) -> float:
    """The half-angle, in degrees, of the cone about the mean that holds this share of poles."""
    drop = -math.log1p(share * math.expm1(-2 * k)) / k
    return math.degrees(2 * math.asin(math.sqrt(min(drop / 2, 1))))


def fit_axes(poles: Array, start: Array | None = None, weights: Array | None = None) -> FisherFit:
    """Fit unit poles (n, 3), each taken by the end nearer the mean.  K = (n − 1) / (n − R).

    The search for the mean begins at `start`, or at the poles' principal axis. Weights are
    scaled to add up to n.
    """
    weights = np.ones(len(poles)) if weights is None else weights / weights.mean()
    mean = np.linalg.eigh(poles.T @ poles)[1][:, -1] if start is None else start
    for _ in range(100):
        total = np.where(poles @ mean < 0, -weights, weights) @ poles
        resultant = float(np.linalg.norm(total))
        previous, mean = mean, total / resultant
        if np.array_equal(previous, mean):
            break
    count = len(poles)
    k = (count - 1) / (count - resultant) if count - resultant > IDENTICAL * count else None
    return FisherFit(upward(mean), count, resultant, k, count**2 / float(weights @ weights))


def dip_scatter_deg(poles: Array, weights: Array, fit: FisherFit) -> float:
    """The SD of one more plane's dip, in the vertical section along the set's dip direction.

    It is the poles' own SD in that section, times √(1 + 1/n) for the doubt in their mean. So it
    holds for a set that is drawn out one way, which K does not. The set needs two or more poles.
    """
    down_dip = perpendiculars(fit.mean)[1]
    along_mean = poles @ fit.mean
    tilts = np.arctan2((poles @ down_dip) * np.sign(along_mean), np.abs(along_mean))
    variance = float(np.cov(tilts, aweights=weights))
    return math.degrees(math.sqrt(variance * (1 + 1 / fit.effective_size)))


def upward(axes: Array) -> Array:
    """The upper end of each axis; of a level one the east end, or failing that the north."""
    east, north, up = np.moveaxis(np.round(axes, 9), -1, 0)
    leading = np.where(up != 0, up, np.where(east != 0, east, north))
    turned = np.where(leading[..., None] < 0, -axes, axes)
    turned[..., 2] = np.abs(turned[..., 2])
    return turned
