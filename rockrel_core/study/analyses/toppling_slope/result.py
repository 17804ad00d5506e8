"""Running a toppling slope, and wording what was found."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Table
from rockrel_core.slopes.toppling import MAX_BLOCKS, MODES, Columns, State, Transfer, transfer
from rockrel_core.study import findings
from rockrel_core.study.analyses.toppling_slope import doubts
from rockrel_core.study.analyses.toppling_slope.spec import TopplingSpec
from rockrel_core.study.analysis import Context, Result
from rockrel_core.study.answer import decide
from rockrel_core.study.assessment import Assessment, assess
from rockrel_core.study.outcomes import (
    FAILED,
    SAFE,
    Outcome,
    Outcomes,
    central_values,
    count_outcomes,
)

OUTCOMES: dict[int, Outcome] = {
    State.SOLVED: Outcome("solved", "The blocks need less than 45° of friction"),
    State.NO_BLOCKS: Outcome("no_blocks", "The face is no steeper than the stepped base", SAFE),
    State.NEEDS_45: Outcome(
        "needs_45",
        "The blocks need 45° of friction or more",
        FAILED,
        "The sliding formula breaks down there.",
    ),
    State.OVERTURNS: Outcome(
        "overturns",
        "A block with nothing in front overturns under its own weight",
        FAILED,
        "No friction holds it, so their factor of safety is 0.",
    ),
    State.ENDLESS: Outcome(
        "endless", f"The blocks rise behind the crest or number over {MAX_BLOCKS}", FAILED
    ),
    State.UNDEFINED: Outcome("undefined", "The geometry is impossible", FAILED),
}


@dataclass(frozen=True)
class TopplingFindings:
    """One draw, at the central values. A transfer is None where its friction is 45° or more."""

    assessment: Assessment
    columns: Columns | None
    base_step_m: float
    friction_deg: float
    limiting_friction_deg: float
    at_limit: Transfer | None
    as_given: Transfer | None
    outcomes: Outcomes

    def as_listed(self) -> dict[str, Any]:
        """The keys that would list these blocks one by one."""
        if self.columns is None:
            return {}
        return {
            "block_heights_m": np.maximum(self.columns.heights[:, 0].round(3), 0.001).tolist(),
            "crest_block": int(self.columns.crest_block[0]),
            "step_below_crest_m": round(float(self.columns.step_below_crest[0]), 3),
            "step_above_crest_m": round(float(self.columns.step_above_crest[0]), 3),
        }


def run(spec: TopplingSpec, context: Context) -> Result[TopplingFindings]:
    found = assess(spec, lambda values: spec.limit(values).factor_of_safety, context)
    centre = central_values(spec)
    columns, (state,) = spec.columns(centre)
    limit = math.degrees(math.atan(spec.limit(centre).tangent[0]))
    friction, exist = spec.friction_deg.central, state == State.SOLVED
    at_limit, as_given = (
        transfer(columns, angle, spec.unit_weight_kn_m3.central) if exist and angle < 45 else None
        for angle in (limit, friction)
    )
    detail = TopplingFindings(
        found,
        columns if exist else None,
        spec.base_step_m.central,
        friction,
        limit,
        at_limit,
        as_given,
        count_outcomes(found, lambda values: spec.limit(values).state, OUTCOMES, State.SOLVED),
    )
    values = found.values() | detail.outcomes.values()
    values["limiting_friction_deg"] = limit
    values["toe_force_kn_m"] = as_given.support_kn_m if as_given else None
    values["blocks"] = _blocks(detail, at_limit)
    notes = _friction_notes(detail) + doubts.height_notes(spec, detail.columns)
    notes += detail.outcomes.warnings() + findings.warnings(found) + spec.input_warnings()
    figures = findings.key_figures(found)
    if at_limit:
        figures[0] = figures[0]._replace(note=f"needs {units.text(limit, 'deg')} of friction")
    answer = decide(doubts.checks(spec, found, context.during(1, 1)), doubts.not_checked(spec))
    tables = [*block_tables(detail), *detail.outcomes.tables(), *findings.tables(found)]
    return Result(answer, figures, values, notes, tables, detail)


def _blocks(detail: TopplingFindings, forces: Transfer | None) -> list[dict[str, Any]]:
    heights = [] if detail.columns is None else detail.columns.heights[:, 0].tolist()
    return [
        {
            "height_m": height,
            "mode": MODES[forces.modes[place]] if forces else None,
            "force_kn_m": round(float(forces.forces[place]), 2) if forces else None,
        }
        for place, height in enumerate(heights)
    ]


def block_tables(detail: TopplingFindings) -> list[Table]:
    pairs = zip(_blocks(detail, detail.at_limit), _blocks(detail, detail.as_given), strict=True)
    rows = [
        {"number": number, **limit, "given_mode": given["mode"], "given_kn_m": given["force_kn_m"]}
        for number, (limit, given) in enumerate(pairs, 1)
    ]
    headers = {
        "number": "Block",
        "height_m": "Height",
        "mode": "Mode at the limit",
        "force_kn_m": "Push on the block below",
        "given_mode": "Mode as given",
        "given_kn_m": "Push at the friction given",
    }
    return [Table.of_rows("Blocks, from the toe", rows, headers)] if rows else []


def _friction_notes(detail: TopplingFindings) -> list[str]:
    if detail.columns is None:
        return [
            "The face is no steeper than the stepped base, so it cuts no blocks that could topple."
        ]
    if detail.as_given is None:
        return [
            "The sliding formula breaks down at 45°, so there are no forces at the friction given."
        ]
    return []
