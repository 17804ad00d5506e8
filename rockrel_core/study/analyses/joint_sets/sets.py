"""The sets of a survey, and what to doubt about each."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.rockmass.clustering import find_sets
from rockrel_core.rockmass.fisher import FisherFit, fit_axes, upward
from rockrel_core.rockmass.orientation import dip_and_direction, turned
from rockrel_core.rockmass.scanline import BLIND_ANGLE_DEG, is_unseen, true_spacings
from rockrel_core.slopes.screening import Screening
from rockrel_core.study.analyses.joint_sets.measured import Measured
from rockrel_core.study.analyses.joint_sets.spec import JointSetsSpec

FEW = 10
_LOOSE_K = 10
# Of the variance along a set to that across it.
_ELONGATED = 4
# A boundary nearer than this many SDs cuts off over 2.5% of a set.
_OVERLAP_SDS = 1.96


@dataclass(frozen=True)
class Survey:
    """Directions are from map north. `labels` gives each plane's position in `fits`, or NO_SET.

    `gaps_m` holds the true spacings of each set, and is empty if the survey has no distances.
    """

    poles: Array
    fits: list[FisherFit]
    labels: Array
    weights: Array
    is_weighted: bool
    lines: Array | None
    gaps_m: list[Array]
    screening: Screening | None = None
    allowed_share: float | None = None

    def spacing_m(self, index: int) -> float | None:
        """The mean true spacing of a set."""
        has_gaps = self.gaps_m and self.gaps_m[index].any()
        return float(self.gaps_m[index].mean()) if has_gaps else None

    def sets(self) -> list[dict[str, Any]]:
        rows = []
        for index, fit in enumerate(self.fits):
            dip, direction = map(float, dip_and_direction(fit.mean))
            rows.append(
                {
                    "dip_deg": dip,
                    "dip_direction_deg": direction,
                    "fisher_k": fit.k,
                    "count": fit.size,
                    "share": float(self.weights[self.labels == index].sum() / self.weights.sum()),
                    "confidence_cone_deg": fit.confidence_deg,
                    "scatter_cone_deg": fit.scatter_deg,
                    "spacing_m": self.spacing_m(index),
                }
            )
        return rows


def survey_of(spec: JointSetsSpec, record: Measured) -> Survey:
    """The planes are sorted first, so that no weight or declination can renumber the sets."""
    fits, labels = find_sets(record.poles, spec.sets, spec.max_angle_deg)
    gaps = []
    for index, fit in enumerate(fits):
        members = labels == index
        if record.weights is not None:
            fit = fit_axes(record.poles[members], fit.mean, record.weights[members])
        if record.lines is not None and record.along is not None:
            distances, numbers = (column[members] for column in record.along)
            gaps.append(true_spacings(fit.mean, distances, record.lines[members], numbers))
        fits[index] = fit._replace(mean=upward(turned(fit.mean, spec.declination_deg)))
    return Survey(
        turned(record.poles, spec.declination_deg),
        fits,
        labels,
        np.ones(len(labels)) if record.weights is None else record.weights,
        record.weights is not None,
        None if record.lines is None else turned(record.lines, spec.declination_deg),
        gaps,
    )


def orientation(fit: FisherFit) -> str:
    """Dip and dip direction, as "49°/093°"."""
    return attitude(*map(float, dip_and_direction(fit.mean)))


def attitude(dip_deg: float, dip_direction_deg: float) -> str:
    return f"{dip_deg:02.0f}°/{round(dip_direction_deg) % 360:03d}°"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def joined(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if items[1:] else items[0]


def doubts_of_set(survey: Survey, index: int) -> list[str]:
    """Each is worded to follow "Set 2:"."""
    fit = survey.fits[index]
    if fit.size == 1:
        return ["a single plane has no scatter, so there is no K and no cone."]
    if fit.k is None:
        return [
            "every pole has the same direction, so there is no K and no cone. Check for copied "
            "rows."
        ]
    doubts = []
    if fit.k < _LOOSE_K:
        doubts.append(f"K is below {_LOOSE_K}, which is too loose for one true set. Try more sets.")
    elif _is_elongated(survey.poles[survey.labels == index]):
        doubts.append(
            "the cluster is elongated, so K understates its greatest scatter. Try more sets."
        )
    if fit.size < FEW:
        doubts.append(f"there are fewer than {FEW} planes, so K is rough and the mean uncertain.")
    if survey.lines is not None and is_unseen(fit.mean[None], survey.lines)[0]:
        doubts.append(
            f"the scanline or hole runs within {BLIND_ANGLE_DEG:g}° of the joints, so it missed "
            "most of them and gives no spacing. Map a line that crosses them."
        )
    elif survey.gaps_m and survey.spacing_m(index) is None:
        doubts.append("no line crosses two of the joints, so there is no spacing.")
    elif survey.gaps_m and len(survey.gaps_m[index]) < FEW <= fit.size:
        doubts.append(f"the spacing is the mean of fewer than {FEW} gaps, so it is rough.")
    return doubts


def overlapping_sets(survey: Survey) -> list[tuple[int, int]]:
    """Pairs of set numbers, from 1."""
    scattered = [(n, fit.mean, fit.k) for n, fit in enumerate(survey.fits, 1) if fit.k is not None]
    pairs = []
    for (first, first_mean, first_k), (second, second_mean, second_k) in combinations(scattered, 2):
        radians_apart = math.acos(min(abs(float(first_mean @ second_mean)), 1.0))
        if radians_apart / 2 * math.sqrt(min(first_k, second_k)) < _OVERLAP_SDS:
            pairs.append((first, second))
    return pairs


def _is_elongated(poles: Array) -> bool:
    across, along, _ = np.linalg.eigvalsh(poles.T @ poles)
    return len(poles) >= 2 * FEW and along > _ELONGATED * across
