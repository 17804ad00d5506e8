"""Untruncated probability laws, set by the mean and SD of the quantity itself.

These call `scipy.special` directly. Frozen `scipy.stats` objects give the same numbers (the
tests compare them) but cost more to build and call than a whole FORM solution.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

Function = Callable[[Any], Any]


class Law(NamedTuple):
    """Both tails have their own functions, so that neither is lost in 1 − p."""

    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    support: tuple[float, float]


def normal(mean: float, sd: float) -> Law:
    return Law(
        lambda x: special.ndtr((x - mean) / sd),
        lambda x: special.ndtr((mean - x) / sd),
        lambda p: mean + sd * special.ndtri(p),
        lambda q: mean - sd * special.ndtri(q),
        (-math.inf, math.inf),
    )


def lognormal(mean: float, sd: float) -> Law:
    variance = math.log1p((sd / mean) ** 2)
    log = normal(math.log(mean) - variance / 2, math.sqrt(variance))
    return Law(
        lambda x: log.cdf(np.log(x)),
        lambda x: log.sf(np.log(x)),
        lambda p: np.exp(log.ppf(p)),
        lambda q: np.exp(log.isf(q)),
        (0.0, math.inf),
    )


def student(freedom: float, centre: float, scale: float) -> Law:
    def standard(p: Any) -> Any:
        # SciPy's inverse loses the sign of the tail at probabilities near the least double.
        return special.stdtrit(freedom, np.maximum(p, 1e-100))

    return Law(
        lambda x: special.stdtr(freedom, (x - centre) / scale),
        lambda x: special.stdtr(freedom, (centre - x) / scale),
        lambda p: centre + scale * standard(p),
        lambda q: centre - scale * standard(q),
        (-math.inf, math.inf),
    )


def transformed(law: Law, forward: Function, back: Function, support: tuple[float, float]) -> Law:
    """The distribution of forward(X), for an increasing function with the inverse `back`."""
    return Law(
        lambda x: law.cdf(back(x)),
        lambda x: law.sf(back(x)),
        lambda p: forward(law.ppf(p)),
        lambda q: forward(law.isf(q)),
        support,
    )


def gamma(mean: float, sd: float) -> Law:
    shape, scale = (mean / sd) ** 2, sd**2 / mean
    return Law(
        lambda x: special.gammainc(shape, x / scale),
        lambda x: special.gammaincc(shape, x / scale),
        lambda p: scale * special.gammaincinv(shape, p),
        lambda q: scale * special.gammainccinv(shape, q),
        (0.0, math.inf),
    )


def _weibull(shape: float, scale: float) -> Law:
    return Law(
        lambda x: -np.expm1(-np.power(x / scale, shape)),
        lambda x: np.exp(-np.power(x / scale, shape)),
        lambda p: scale * (-np.log1p(-p)) ** (1 / shape),
        lambda q: scale * (-np.log(q)) ** (1 / shape),
        (0.0, math.inf),
    )


def weibull(mean: float, sd: float) -> Law:
    from scipy.optimize import brentq  # slow to import, and only this law needs it

    def excess(inverse_shape: float) -> float:
        spread = special.gammaln(1 + 2 * inverse_shape) - 2 * special.gammaln(1 + inverse_shape)
        return float(spread - math.log1p((sd / mean) ** 2))

    inverse_shape = max(brentq(excess, 0.0, 100.0, xtol=1e-14), 1e-14)
    return _weibull(1 / inverse_shape, mean / special.gamma(1 + inverse_shape))


def exponential(mean: float) -> Law:
    return _weibull(1.0, mean)


def gumbel(mean: float, sd: float) -> Law:
    """The law of maxima."""
    scale = sd * math.sqrt(6) / math.pi
    mode = mean - np.euler_gamma * scale
    return Law(
        lambda x: np.exp(-np.exp((mode - x) / scale)),
        lambda x: -np.expm1(-np.exp((mode - x) / scale)),
        lambda p: mode - scale * np.log(-np.log(p)),
        lambda q: mode - scale * np.log(-np.log1p(-q)),
        (-math.inf, math.inf),
    )


def beta(mean: float, sd: float, low: float, high: float) -> Law:
    width = high - low
    total = (mean - low) * (high - mean) / sd**2 - 1
    a, b = total * (mean - low) / width, total * (high - mean) / width
    return Law(
        lambda x: special.betainc(a, b, (x - low) / width),
        lambda x: special.betainc(b, a, (high - x) / width),
        lambda p: low + width * special.betaincinv(a, b, p),
        lambda q: high - width * special.betaincinv(b, a, q),
        (low, high),
    )


def uniform(low: float, high: float) -> Law:
    width = high - low
    return Law(
        lambda x: (x - low) / width,
        lambda x: (high - x) / width,
        lambda p: low + width * p,
        lambda q: high - width * q,
        (low, high),
    )


def triangular(low: float, mode: float, high: float) -> Law:
    rising, falling = (high - low) * (mode - low), (high - low) * (high - mode)
    at_mode = (mode - low) / (high - low)

    def cdf(x: float) -> float:
        if x < mode or not falling:
            return (x - low) ** 2 / rising
        return 1 - (high - x) ** 2 / falling

    def quantile(p: Any, q: Any) -> Any:
        return np.where(p < at_mode, low + np.sqrt(p * rising), high - np.sqrt(q * falling))

    return Law(
        cdf,
        lambda x: 1 - cdf(x),
        lambda p: quantile(p, 1 - p),
        lambda q: quantile(1 - q, q),
        (low, high),
    )
