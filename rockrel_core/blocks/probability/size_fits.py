"""Distributions fitted to a block's sizes. They describe the draws and feed nothing."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability import laws

_LEAST_TO_FIT = 20
_LEAST_LOG_SD = 1e-4
_VERDICTS = ((0.05, "close"), (0.1, "rough"), (np.inf, "poor"))


class Fit(NamedTuple):
    """`gap` is the Kolmogorov–Smirnov distance between the distribution and the draws."""

    name: str
    law: laws.Law
    gap: float

    @property
    def verdict(self) -> str:
        return next(word for limit, word in _VERDICTS if self.gap <= limit)


def fit_laws(ordered: Array) -> list[Fit]:
    """By maximum likelihood, closest first. Too few values, or equal ones, get none."""
    logs = np.log(ordered)
    if len(ordered) < _LEAST_TO_FIT or logs.std() < _LEAST_LOG_SD:
        return []
    mean, lognormal_mean = ordered.mean(), np.exp(logs.mean() + logs.var() / 2)
    fitted = {
        "Normal": laws.normal(mean, ordered.std()),
        "Lognormal": laws.lognormal(lognormal_mean, lognormal_mean * np.expm1(logs.var()) ** 0.5),
        "Exponential": laws.exponential(mean),
    }
    middles = (np.arange(len(ordered)) + 0.5) / len(ordered)
    fits = [
        Fit(name, law, float(np.abs(law.cdf(ordered) - middles).max() + 0.5 / len(ordered)))
        for name, law in fitted.items()
    ]
    return sorted(fits, key=lambda fit: fit.gap)
