"""Finding runs of records in which two columns have changed places.

Such a run can lie on the fitted line, or drag the line to itself, so residuals do not show it. It
shows in the cloud of (log D, log W, log PPV): swapping the run back makes that cloud far smaller.
"""

import math

import numpy as np
from scipy import ndimage, special

from rockrel_core.arrays import Array
from rockrel_core.blasting import robust
from rockrel_core.blasting.site_law import SiteLaw, fit

SWAPS = {
    "distance and charge": [1, 0, 2],
    "distance and PPV": [2, 1, 0],
    "charge and PPV": [0, 2, 1],
}
# Keeps the cloud from being flat where, say, every charge is the same.
_LEAST_VARIANCE = 0.03**2
_MOST_RUNS = 40
_MOST_ROUNDS = 8
# Records swapped back must agree with the law of the others at this level.
_AGREEMENT = 0.001
# A run stands apart if its distances or charges differ from all others by this factor.
_APART = 1.8
_LONG_RUN = 4
_OUT_OF_ORDER = 0.02


def _cloud(logs: Array) -> tuple[Array, Array]:
    centre = logs.mean(axis=0)
    deviations = logs - centre
    return centre, deviations.T @ deviations / len(logs) + _LEAST_VARIANCE * np.eye(3)


def _distances(logs: Array, members: Array) -> Array:
    """Squared Mahalanobis distances from the cloud of `members`."""
    centre, covariance = _cloud(members)
    deviations = logs - centre
    return np.sum(deviations @ np.linalg.inv(covariance) * deviations, axis=1)


def _log_volume(logs: Array) -> float:
    return float(np.linalg.slogdet(_cloud(logs)[1])[1]) / 2


def _runs(gains: Array, least_gain: float) -> Array:
    """The stretches whose gains each add up to more than `least_gain`, the best first."""
    in_run = np.zeros(len(gains), dtype=bool)
    stretches = [(0, len(gains))]
    for _ in range(_MOST_RUNS):
        if not stretches:
            break
        start, stop = stretches.pop(0)
        totals = np.r_[0.0, np.cumsum(gains[start:stop])]
        end = int(np.argmax(totals - np.minimum.accumulate(totals)))
        begin = int(np.argmin(totals[: end + 1]))
        if totals[end] - totals[begin] > least_gain:
            in_run[start + begin : start + end] = True
            stretches += [(start, start + begin), (start + end, stop)]
    return in_run


def _stands_apart(logs: Array, in_run: Array, factor: float = _APART) -> bool:
    """Whether, in distance or charge, a gap lies between most of the run and the other records."""
    run_low, run_high = np.quantile(logs[in_run], [0.25, 0.75], axis=0)
    low, high = np.quantile(logs[~in_run], [0.02, 0.98], axis=0)
    # PPV is left out: its scatter alone can leave a gap.
    gaps = np.maximum(low - run_high, run_low - high)[:2]
    return bool(gaps.max() > math.log10(factor))


def _long_runs(in_run: Array) -> Array:
    return ndimage.binary_opening(in_run, np.ones(_LONG_RUN))


def _is_sorted(logs: Array) -> bool:
    """Whether the file is in order of distance, scaled distance or PPV."""
    columns = (logs[:, 0], logs[:, 0] - logs[:, 1] / 2, logs[:, 2])
    steps = [np.diff(column) for column in columns]
    return any(min(np.mean(step > 0), np.mean(step < 0)) < _OUT_OF_ORDER for step in steps)


def _swapped(logs: Array, in_run: Array, order: list[int]) -> Array:
    return np.where(in_run[:, None], logs[:, order], logs)


def _law(logs: Array, root: float) -> SiteLaw | None:
    distance, charge, ppv = 10**logs.T
    return fit(distance, charge, ppv, root)


def _credible(logs: Array, in_run: Array, order: list[int], root: float) -> Array:
    """Those of the rows that are more likely swapped than real records from near the blast.

    All are, if swapping them back lessens the scatter. Otherwise they must stand apart from the
    others or come in long runs, and must agree with the others' law once swapped back.
    """
    nothing = np.zeros(len(logs), dtype=bool)
    if _is_sorted(logs) and not _stands_apart(logs, in_run, _APART**2):
        return nothing  # the nearest records make a run of themselves
    as_given = _law(logs, root)
    whole = _law(_swapped(logs, in_run, order), root)
    # A gain of at least 2 log n in the log-likelihood of the regression alone.
    if as_given and whole and whole.sd_log10 < as_given.sd_log10 * len(logs) ** (-2 / len(logs)):
        return in_run
    if not _stands_apart(logs, in_run):
        in_run = _long_runs(in_run)
        whole = _law(_swapped(logs, in_run, order), root)
    rest = _law(logs[~in_run], root)
    if not in_run.any() or as_given is None or whole is None or rest is None:
        return nothing
    # Chow's test of prediction.
    added = whole.freedom * whole.sd_log10**2 - rest.freedom * rest.sd_log10**2
    ratio = max(added, 0) / in_run.sum() / max(rest.sd_log10**2, 1e-4)
    agrees = special.fdtrc(in_run.sum(), rest.freedom, ratio) > _AGREEMENT
    return in_run if agrees or whole.sd_log10 <= as_given.sd_log10 else nothing


def swapped_runs(rows: Array, root: float) -> dict[str, Array]:
    """For each swap, which of the `rows` of (distance, charge, PPV), in file order, show it.

    The search starts from the tightest half of the cloud (the minimum covariance determinant).
    A swap is reported if it raises the normal log-likelihood of the cloud by more than choosing
    among n² runs could by chance, and the regression bears it out.
    """
    logs = np.log10(rows)
    least_gain = 2 * math.log(len(rows))
    core = robust.tightest_half(logs, _distances, _log_volume)
    candidates = []
    for name, order in SWAPS.items():
        members = core
        in_run = np.zeros(len(rows), dtype=bool)
        for _ in range(_MOST_ROUNDS):
            gains = (_distances(logs, members) - _distances(logs[:, order], members)) / 2
            earlier, in_run = in_run, _runs(gains, least_gain / 2)
            members = _swapped(logs, in_run, order)
            if np.array_equal(earlier, in_run):
                break
        gain = len(rows) * (_log_volume(logs) - _log_volume(members))
        if gain > least_gain and not in_run.all():
            candidates.append((gain, name, _credible(logs, in_run, order, root)))
    # Two swaps can both shrink the cloud; a row goes to the one that does so most.
    taken = np.zeros(len(rows), dtype=bool)
    runs = {}
    for _, name, in_run in sorted(candidates, key=lambda candidate: -candidate[0]):
        if in_run.any() and not (in_run & taken).any():
            runs[name] = in_run
            taken |= in_run
    return runs
