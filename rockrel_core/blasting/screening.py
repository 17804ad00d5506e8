"""Finding monitoring records that deserve a second look. None is ever dropped for it."""

import math

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blasting import robust, swaps
from rockrel_core.blasting.site_law import SIGNIFICANCE, SiteLaw, fit

OUTLIER = "outlier"
_FEWEST_TO_SCREEN = 6
# A swap must bring a single outlier to within this many standard deviations.
_NEAR = 2.0
_MOST_ROUNDS = 10
# Keeps rounding from making outliers of records that lie on a line.
_LEAST_SD = 0.01


def _squares_about_line(points: Array, members: Array) -> Array:
    centre = members.mean(axis=0)
    x, y = (members - centre).T
    slope = x @ y / max(x @ x, 1e-12)
    return ((points - centre) @ [-slope, 1.0]) ** 2


def _near_trimmed_line(rows: Array, root: float) -> Array:
    """Which rows lie within three robust SDs of the least-trimmed-squares line.

    The SD is 1.4826 (1 + 5 / (n − 2)) times the median residual (Rousseeuw and Leroy, 1987, Robust
    regression and outlier detection).
    """
    logs = np.log10(rows)
    points = np.column_stack([logs[0] - root * logs[1], logs[2]])
    core = robust.tightest_half(
        points, _squares_about_line, lambda half: float(_squares_about_line(half, half).sum())
    )
    sizes = np.sqrt(_squares_about_line(points, core))
    sd = 1.4826 * (1 + 5 / (len(points) - 2)) * float(np.median(sizes))
    return sizes <= 3 * max(sd, _LEAST_SD)


def _misfit(law: SiteLaw, rows: Array) -> Array:
    """The residual of a record that is not in the fit, in SDs of prediction."""
    spread = max(law.sd_log10, _LEAST_SD) * np.sqrt(1 + law.hat(rows[0], rows[1]))
    return law.residuals(*rows) / spread


def _deleted_residuals(law: SiteLaw, rows: Array) -> Array:
    """The residual of a record that is in the fit, in SDs of the fit made without it."""
    residual = law.residuals(*rows)
    room = np.maximum(1 - law.hat(rows[0], rows[1]), 1e-12)
    variance = (law.freedom * law.sd_log10**2 - residual**2 / room) / (law.freedom - 1)
    return residual / np.sqrt(np.maximum(variance, _LEAST_SD**2) * room)


def _critical(law: SiteLaw, tests: int) -> float:
    return float(-special.stdtrit(law.freedom - 1, SIGNIFICANCE / 2 / tests))


def _clean_fit(rows: Array, root: float) -> tuple[SiteLaw | None, Array]:
    """The law of the rows that are not outliers, and which those are."""
    clean = _near_trimmed_line(rows, root)
    if clean.sum() < _FEWEST_TO_SCREEN:
        clean[:] = True
    law = None
    for _ in range(_MOST_ROUNDS):
        distance, charge, ppv = rows[:, clean]
        if len(ppv) < _FEWEST_TO_SCREEN - 1 or not (refitted := fit(distance, charge, ppv, root)):
            break
        law = refitted
        sizes = np.where(clean, _deleted_residuals(law, rows), _misfit(law, rows))
        earlier, clean = clean, np.abs(sizes) <= _critical(law, len(clean))
        if np.array_equal(earlier, clean):
            break
    return law, clean | (law is None)


def suspects(
    distance_m: Array, charge_kg: Array, ppv_mm_s: Array, root: float, side: Array | None = None
) -> dict[int, str]:
    """What looks wrong, by position. `side` marks censored readings, as for `site_law.fit`.

    Swapped runs are found first. Among the rest, an outlier fails a two-sided 5% test against the
    law of the others, corrected for the number of records (Bonferroni). The test starts from a
    robust line, so that outliers cannot hide each other.
    """
    rows = np.array([distance_m, charge_kg, ppv_mm_s])
    side = np.zeros(rows.shape[1], dtype=int) if side is None else side
    measured = np.flatnonzero(side == 0)
    if len(measured) < _FEWEST_TO_SCREEN:
        return {}
    reasons: dict[int, str] = {}
    for pair, in_run in swaps.swapped_runs(rows[:, measured].T, root).items():
        reasons |= dict.fromkeys(measured[in_run].tolist(), f"{pair} look swapped")
    rest = np.setdiff1d(measured, list(reasons))
    law, clean = _clean_fit(rows[:, rest], root) if len(rest) >= _FEWEST_TO_SCREEN else (None, rest)
    if law:
        outliers = rest[~clean]
        # Such as an instrument beside the blast that did not trigger.
        out_of_reach = np.flatnonzero(side * _misfit(law, rows) > _critical(law, len(side)))
        reasons |= dict.fromkeys([*outliers.tolist(), *out_of_reach.tolist()], OUTLIER)
        for pair, order in swaps.SWAPS.items():
            swapped = rows[:, outliers][order]
            fits = (np.abs(_misfit(law, swapped)) < _NEAR) & law.within_records(*swapped[:2])
            reasons |= dict.fromkeys(outliers[fits].tolist(), f"{pair} look swapped")
    return dict(sorted(reasons.items()))


def excess(residuals: Array, in_group: Array, groups: int = 1) -> float:
    """How far a group's mean residual lies above that of all the records; 0 unless significantly.

    The test is Student's, one-sided at 5%, corrected for the number of groups (Bonferroni).
    """
    group, others = residuals[in_group], residuals[~in_group]
    freedom = len(residuals) - 3
    if not len(group) or not len(others) or freedom < 1:
        return 0.0
    variance = (len(group) * group.var() + len(others) * others.var()) / freedom
    error = math.sqrt(max(variance, _LEAST_SD**2) * (1 / len(group) + 1 / len(others)))
    critical = -special.stdtrit(freedom, SIGNIFICANCE / groups)
    is_significant = group.mean() - others.mean() > critical * error
    return float(group.mean() - residuals.mean()) if is_significant else 0.0


def likely_shots(charge_kg: Array, day: Array) -> Array | None:
    """A number for each record's shot, if records share a charge and a day as one shot's would.

    They do if half of them repeat another's, or if a third repeat those of the row above.
    """
    charge_number = np.unique(charge_kg, return_inverse=True)[1]
    shot = np.unique(day * len(charge_kg) + charge_number, return_inverse=True)[1]
    repeats = len(shot) - len(np.unique(shot))
    adjacent = int(np.sum(shot[1:] == shot[:-1]))
    return shot if repeats > 1 and (2 * repeats >= len(shot) or 3 * adjacent >= len(shot)) else None
