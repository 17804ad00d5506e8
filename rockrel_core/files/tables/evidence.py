"""How columns of positive numbers are related. Each is given as its `logs`, with NaN for a gap."""

import numpy as np

from rockrel_core.arrays import Array

# Two columns this close differ only in how they were rounded.
ROUNDING = 0.02
_FEWEST_TO_CORRELATE = 4
_FEWEST_TO_FIT = 6
# Twice the log of the likelihood ratio: chance seldom gives this much.
_CONVINCING = 10
_LIKELY = 4


def logs(values: Array) -> Array:
    return np.log(np.where(values != 0, np.abs(values), np.nan))


def typical(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def agree(first: Array, second: Array) -> bool:
    (difference,) = _complete(first - second)
    return len(difference) > 0 and bool(np.all(np.abs(difference) < ROUNDING))


def is_near(first: Array, second: Array, factor: float) -> bool:
    """Whether the typical values are within this factor of each other."""
    return bool(abs(typical(first) - typical(second)) < np.log(factor))


def moves_with(first: Array, second: Array, correlation: float) -> bool:
    """Whether two columns are correlated this closely. Too few rows cannot rule it out."""
    first, second = _complete(first, second)
    if len(first) < _FEWEST_TO_CORRELATE:
        return len(first) > 0
    if not np.ptp(first) or not np.ptp(second):
        return False
    return bool(np.corrcoef(first, second)[0, 1] > correlation)


def follows_from(values: Array, *causes: Array) -> bool:
    """Whether a column is a product of powers of others, but for rounding."""
    values, *complete = _complete(values, *causes)
    if len(values) < _FEWEST_TO_FIT or np.std(values) < 5 * ROUNDING:
        return False
    return bool(np.quantile(np.abs(_fit(values, *complete)[1]), 0.8) < ROUNDING)


def power_between(values: Array, base: Array, factor: Array) -> float:
    """The p for which values ∝ base × factor^p, but for rounding; NaN if there is none."""
    ratio, factor = _complete(values - base, factor)
    if len(ratio) < _FEWEST_TO_CORRELATE:
        return np.nan
    if np.ptp(factor) < 5 * ROUNDING:
        # With one charge throughout, only the ratio itself can show the power.
        is_steady = np.ptp(ratio) < ROUNDING and abs(factor[0]) > 1
        return float(ratio[0] / factor[0]) if is_steady else np.nan
    slopes, residuals = _fit(ratio, factor)
    return float(slopes[0]) if np.quantile(np.abs(residuals), 0.8) < ROUNDING / 2 else np.nan


def explains_far_better(values: Array, rival: Array, chosen: Array) -> bool:
    """Whether `values` rise with `rival` and scatter far less about it than about `chosen`."""
    return explains_better(values, rival, chosen, _CONVINCING, largest_share=0.6)


def explains_better(
    values: Array, rival: Array, chosen: Array, support: float = _LIKELY, largest_share: float = 1
) -> bool:
    """`largest_share` is the most of the squared scatter about `chosen` that `rival` may leave."""
    values, rival, chosen = _complete(values, rival, chosen)
    if len(values) < _FEWEST_TO_FIT:
        return False
    slopes, residuals = _fit(values, rival)
    share = np.sum(residuals**2) / max(np.sum(_fit(values, chosen)[1] ** 2), 1e-12)
    return bool(slopes[0] > 0 and share < min(largest_share, np.exp(-support / len(values))))


def _complete(*columns: Array) -> list[Array]:
    is_known = np.isfinite(columns).all(axis=0)
    return [column[is_known] for column in columns]


def _fit(values: Array, *causes: Array) -> tuple[Array, Array]:
    """The slopes and the residuals of a least-squares plane."""
    design = np.column_stack([*causes, np.ones(len(values))])
    coefficients = np.linalg.lstsq(design, values)[0]
    return coefficients[:-1], values - design @ coefficients
