"""What a few test values say about the next one: prediction, tolerance and a fitted line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy import special

from rockrel_core.arrays import Array, Number

_COVERED = 0.9
_CONFIDENCE = 0.9


@lru_cache(maxsize=256)
def tolerance_factor(count: int) -> float:
    """k, such that mean ± k SD of `count` normal values holds 90% of all, at 90% confidence.

    The exact two-sided factor: confidence = E[P(χ²_ν > ν r² / k²)], where r is the half-width that
    holds 90% about the sample's mean (Krishnamoorthy and Mathew 2009, Statistical Tolerance
    Regions, section 2.3). Valid from 2 values.
    """
    from scipy.optimize import brentq  # slow to import

    nodes, weights = hermegauss(40)
    half_widths_squared = special.chndtrix(_COVERED, 1, nodes**2 / count)
    freedom = count - 1

    def shortfall(factor: float) -> float:
        holds = special.chdtrc(freedom, freedom * half_widths_squared / factor**2)
        return float(weights @ holds / weights.sum()) - _CONFIDENCE

    return float(brentq(shortfall, 1.0, 100.0, xtol=1e-8))


def characteristic_factor(count: int, spot_share: float) -> float:
    """kₙ of the 5% characteristic value, mean − kₙ SD, when the SD is estimated too.

    kₙ = t(95%, n − 1) √(Γ² + 1/n). Γ² = 1 gives EN 1990:2002 Table D1, and 0 the value for a mean.
    """
    return float(special.stdtrit(count - 1, 0.95)) * math.sqrt(spot_share + 1 / count)


@dataclass(frozen=True, eq=False)
class LineFit:
    """y = intercept + slope × x by least squares, and how well each is known.

    (intercept, slope) is bivariate Student with `freedom` degrees of freedom and the scale matrix
    s² (XᵀX)⁻¹, plus Γ² s² on the intercept for the scatter from spot to spot. Each fit is its own
    random pair, so two fits of the same values are not equal.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    spot_share: float
    intercept: float
    slope: float
    residual_sd: float
    freedom: int
    intercept_scale: float
    slope_scale: float
    correlation: float
    through_origin: bool

    def from_normal(self, z_slope: Array, z_intercept: Array) -> tuple[Array, Array]:
        """Standard Student values of the slope and the intercept, from independent normals.

        Each point keeps its direction and moves to the radius that has the same probability:
        exp(−z² / 2) = (1 + r² / ν)^(−ν / 2).
        """
        exponent = np.minimum((z_slope**2 + z_intercept**2) / self.freedom, 100.0)
        stretch = np.sqrt(special.exprel(exponent))
        residual = math.sqrt(1 - self.correlation**2) * z_intercept
        return stretch * z_slope, stretch * (self.correlation * z_slope + residual)

    def quantile(self, x: Number, probability: float) -> Number:
        """The value that y falls below with this probability, at `x`."""
        along = self.slope_scale * x
        scale = np.sqrt(
            self.intercept_scale**2 + 2 * self.correlation * self.intercept_scale * along + along**2
        )
        return self.intercept + self.slope * x + scale * special.stdtrit(self.freedom, probability)


def fit_line(
    x: Sequence[float], y: Sequence[float], spot_share: float, count: int | None = None
) -> LineFit:
    """A negative intercept is not physical for a strength, so that line goes through the origin.

    `count` asks what the same line and scatter would say if they came from that many tests, spread
    over the same values of x. It needs three points, and two different values of x.
    """
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    count = count or len(xs)
    slope = float(np.mean((xs - xs.mean()) * ys) / xs.var())
    intercept = float(ys.mean() - slope * xs.mean())
    through_origin = intercept < 0
    if through_origin:
        intercept = 0.0
        slope = float(xs @ ys / (xs @ xs))
    fitted = 1 if through_origin else 2
    residual_sd = math.sqrt(np.sum((ys - intercept - slope * xs) ** 2) / (len(xs) - fitted))

    # (XᵀX)⁻¹, in units of s².
    if through_origin:
        of_slope = 1 / (count * np.mean(xs**2))
        of_intercept = spot_share
        of_both = 0.0
    else:
        of_slope = 1 / (count * xs.var())
        of_intercept = spot_share + 1 / count + xs.mean() ** 2 * of_slope
        of_both = -xs.mean() * of_slope
    return LineFit(
        tuple(x),
        tuple(y),
        spot_share,
        intercept,
        slope,
        residual_sd,
        freedom=count - fitted,
        intercept_scale=residual_sd * math.sqrt(of_intercept),
        slope_scale=residual_sd * math.sqrt(of_slope),
        correlation=float(of_both / math.sqrt(of_intercept * of_slope)) if of_both else 0.0,
        through_origin=through_origin,
    )
