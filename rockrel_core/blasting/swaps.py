"""Finding runs of records in which two columns have changed places.

Such a run can lie on the fitted line, or drag the line to itself, so residuals do not show it. It
shows in the cloud of (log D, log W, log PPV): swapping the run back makes that cloud far smaller.
"""

import math

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blasting import robust
from rockrel_core.blasting.site_law import fit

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


def _agrees(rows: Array, corrected: Array, in_run: Array, root: float) -> bool:
    """Whether the run fits the law once swapped back. Real near-field records do not."""
    as_given = fit(rows[:, 0], rows[:, 1], rows[:, 2], root)
    whole = fit(corrected[:, 0], corrected[:, 1], corrected[:, 2], root)
    rest = fit(rows[~in_run, 0], rows[~in_run, 1], rows[~in_run, 2], root)
    if as_given is None or whole is None or rest is None:
        return False
    if whole.sd_log10 <= as_given.sd_log10:
        return True
    # Chow's test of prediction.
    added = whole.freedom * whole.sd_log10**2 - rest.freedom * rest.sd_log10**2
    ratio = max(added, 0) / in_run.sum() / max(rest.sd_log10**2, 1e-4)
    return bool(special.fdtrc(in_run.sum(), rest.freedom, ratio) > _AGREEMENT)


def swapped_runs(rows: Array, root: float) -> dict[str, Array]:
    """For each swap, which of the `rows` of (distance, charge, PPV), in file order, show it.

    The search starts from the tightest half of the cloud (the minimum covariance determinant).
    A swap is reported if it raises the normal log-likelihood of the cloud by more than choosing
    among n² runs could by chance, and the rows then agree with the law of the others.
    """
    logs = np.log10(rows)
    least_gain = 2 * math.log(len(rows))
    core = robust.tightest_half(logs, _distances, _log_volume)
    runs_by_swap = {}
    for name, order in SWAPS.items():
        members = core
        in_run = np.zeros(len(rows), dtype=bool)
        for _ in range(_MOST_ROUNDS):
            gains = (_distances(logs, members) - _distances(logs[:, order], members)) / 2
            earlier, in_run = in_run, _runs(gains, least_gain / 2)
            members = np.where(in_run[:, None], logs[:, order], logs)
            if np.array_equal(earlier, in_run):
                break
        gain = len(rows) * (_log_volume(logs) - _log_volume(members))
        if gain > least_gain and _agrees(rows, 10**members, in_run, root):
            runs_by_swap[name] = gain, in_run
    # Two swaps can both shrink the cloud; each row goes to the one that does so most.
    taken = np.zeros(len(rows), dtype=bool)
    runs = {}
    for name, (_, in_run) in sorted(runs_by_swap.items(), key=lambda entry: -entry[1][0]):
        if not (in_run & taken).any():
            runs[name] = in_run
            taken |= in_run
    return runs
