"""Pf from a factor of safety and its coefficient of variation (COV) alone."""

from typing import NamedTuple

import numpy as np
from scipy import special

from rockrel_core import reliability
from rockrel_core.arrays import Array, Number

USUAL_COVS = np.linspace(0.15, 0.40, 6)
_TRIAL_COVS = np.linspace(USUAL_COVS[0], USUAL_COVS[-1], 251)


class ByDistribution(NamedTuple):
    """One figure, with FS taken as normal and as lognormal."""

    normal: Array
    lognormal: Array


def betas(factor_of_safety: Number, cov: Number, design: float) -> ByDistribution:
    """β_N = (FS − design) / (V FS) and β_LN = ln((FS / design) / √(1 + V²)) / √ln(1 + V²).

    FS is the mean and V the COV. Tangchawal, Reliability and assessment techniques on ground
    excavation, eq. 5 and 6, who takes V from 15% to 40% when data are scarce.
    """
    return ByDistribution(
        np.asarray(reliability.beta_normal(factor_of_safety, design, cov * factor_of_safety, 0.0)),
        np.asarray(reliability.beta_lognormal(factor_of_safety / design, cov)),
    )


def chances(factor_of_safety: Number, cov: Number, design: float) -> ByDistribution:
    return ByDistribution(*(special.ndtr(-beta) for beta in betas(factor_of_safety, cov, design)))


def worst_usual_cov(factor_of_safety: float, design: float) -> float:
    lower_beta = np.minimum(*betas(factor_of_safety, _TRIAL_COVS, design))
    return round(float(_TRIAL_COVS[lower_beta.argmin()]), 3)


def usual_pf_range(factor_of_safety: float, design: float) -> tuple[float, float]:
    """The least and the greatest, over the usual COVs, of the higher Pf of the two."""
    higher = np.maximum(*chances(factor_of_safety, _TRIAL_COVS, design))
    return float(higher.min()), float(higher.max())
