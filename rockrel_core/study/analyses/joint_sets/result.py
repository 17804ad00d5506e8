"""The sets of a survey: the answer, its tables and what to doubt."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.rockmass.clustering import NO_SET, find_sets
from rockrel_core.rockmass.fisher import FisherFit
from rockrel_core.rockmass.orientation import dip_and_direction, plane_normal
from rockrel_core.study.analyses.joint_sets.spec import JointSetsSpec
from rockrel_core.study.analyses.joint_sets.survey import WANTED, planes_in
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement

_FEW_PLANES = 10
_LOOSE_K = 10
# Of the variance along a set to that across it.
_ELONGATED = 4
# A boundary nearer than this many SDs cuts off over 2.5% of a set.
_OVERLAP_SDS = 1.96
_NAMED_IN_FULL = 4


@dataclass(frozen=True)
class Survey:
    """`labels` gives each plane's position in `fits`, or NO_SET."""

    planes: Array
    poles: Array
    fits: list[FisherFit]
    labels: Array

    def sets(self) -> list[dict[str, Any]]:
        rows = []
        for fit in self.fits:
            dip, direction = map(float, dip_and_direction(fit.mean))
            rows.append(
                {"dip_deg": dip, "dip_direction_deg": direction, "fisher_k": fit.k}
                | {"count": fit.size, "confidence_cone_deg": fit.confidence_deg}
                | {"scatter_cone_deg": fit.scatter_deg}
            )
        return rows


def orientation(fit: FisherFit) -> str:
    """Dip and dip direction, as "49°/093°"."""
    dip, direction = map(float, dip_and_direction(fit.mean))
    return f"{dip:02.0f}°/{round(direction) % 360:03d}°"


def run(spec: JointSetsSpec, context: Context) -> Result[Survey]:
    for key, unit in (spec.units or {}).items():
        if unit.lower() not in ("°", "deg", "degrees"):
            raise InputError(f"units.{key[:80]}", "must be degrees. Convert the column.")
    reading = spec.read(WANTED, context)
    planes = np.array(spec.planes_deg if reading is None else planes_in(reading))
    poles = plane_normal(*planes.T)
    survey = Survey(planes, poles, *find_sets(poles, spec.sets, spec.max_angle_deg))
    values = {
        "records": len(planes),
        "sets": survey.sets(),
        "in_no_set": int(np.count_nonzero(survey.labels == NO_SET)),
        "left_out": [left._asdict() for left in reading.left_out] if reading else [],
    }
    notes = ["These planes are synthetic, not a real survey."] if spec.synthetic else []
    notes += spec.file_warnings(reading) + _warnings(survey)
    tables = [sets_table(survey), planes_table(survey), *(reading.tables() if reading else [])]
    return Result(statement(_headline(survey)), _figures(survey), values, notes, tables, survey)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def _joined(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if items[1:] else items[0]


def _headline(survey: Survey) -> str:
    means = [orientation(fit) for fit in survey.fits]
    named = _joined(means) if len(means) <= _NAMED_IN_FULL else f"the largest {means[0]}"
    found = f"{_counted(len(means), 'set')} in {_counted(len(survey.planes), 'plane')}"
    return f"{found}: {named} (dip / dip direction)."


def _figures(survey: Survey) -> list[KeyFigure]:
    return [
        KeyFigure(
            f"Set {number}",
            orientation(fit),
            f"K {units.number(fit.k)}, {_counted(fit.size, 'plane')}",
        )
        for number, fit in enumerate(survey.fits[:_NAMED_IN_FULL], 1)
    ]


def _warnings(survey: Survey) -> list[str]:
    numbered = dict(enumerate(survey.fits, 1))
    scattered = {number: (fit, fit.k) for number, fit in numbered.items() if fit.k is not None}
    doubts = {
        "a single plane has no scatter, so there is no K and no cone.": [
            n for n, fit in numbered.items() if fit.size == 1
        ],
        "every pole has the same direction, so there is no K and no cone. Check for copied rows.": [
            n for n, fit in numbered.items() if fit.size > 1 and fit.k is None
        ],
        f"K is below {_LOOSE_K}, too loose for one true set. Try more sets.": [
            n for n, (_, k) in scattered.items() if k < _LOOSE_K
        ],
        "the poles are drawn out one way, so K understates the scatter that way. Try more sets.": [
            n
            for n, (fit, k) in scattered.items()
            if k >= _LOOSE_K and _is_elongated(survey.poles[survey.labels == n - 1])
        ],
        f"fewer than {_FEW_PLANES} planes, so K is rough and the mean uncertain.": [
            n for n, (fit, _) in scattered.items() if fit.size < _FEW_PLANES
        ],
    }
    notes = [
        f"Set{'s' if numbers[1:] else ''} {_joined(list(map(str, numbers)))}: {doubt}"
        for doubt, numbers in doubts.items()
        if numbers
    ]
    overlapping = [
        f"{a} and {b}"
        for (a, (first, k_a)), (b, (second, k_b)) in combinations(scattered.items(), 2)
        if _radians_apart(first, second) / 2 * math.sqrt(min(k_a, k_b)) < _OVERLAP_SDS
    ]
    if overlapping:
        notes.append(
            f"Sets {'; '.join(overlapping[:6])} overlap. Splitting them cuts off their tails, so "
            "their K is too high. They may be one set."
        )
    if strays := np.count_nonzero(survey.labels == NO_SET):
        notes.append(
            f"In no set: {strays:,} of {len(survey.planes):,} planes. Leaving them out raises K, "
            "and such joints can still cut blocks."
        )
    return notes


def _radians_apart(first: FisherFit, second: FisherFit) -> float:
    return math.acos(min(abs(float(first.mean @ second.mean)), 1.0))


def _is_elongated(poles: Array) -> bool:
    across, along, _ = np.linalg.eigvalsh(poles.T @ poles)
    return len(poles) >= 2 * _FEW_PLANES and along > _ELONGATED * across


def sets_table(survey: Survey) -> Table:
    rows = [{"set": number} | row for number, row in enumerate(survey.sets(), 1)]
    headers = {"set": "Set", "dip_deg": "Dip", "dip_direction_deg": "Dip direction"}
    headers |= {"fisher_k": "Fisher K", "count": "Planes"}
    headers |= {
        "confidence_cone_deg": "95% cone of the mean",
        "scatter_cone_deg": "95% of poles within",
    }
    return Table.of_rows("Sets", rows, headers)


def planes_table(survey: Survey) -> Table:
    dips, directions = survey.planes.T
    sets = ["none" if label == NO_SET else str(label + 1) for label in survey.labels.tolist()]
    columns = [Column("Dip", dips, "deg"), Column("Dip direction", directions, "deg")]
    return Table("Planes", [*columns, Column("Set", sets)], printed=False)
