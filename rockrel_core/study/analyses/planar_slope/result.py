"""Running a planar slide, and wording what was found."""

from dataclasses import dataclass
from typing import Any

from rockrel_core.files.export import Table
from rockrel_core.slopes.back_analysis import BackAnalysis
from rockrel_core.slopes.planar import Forces, PlanarSlope, State
from rockrel_core.study import back_analysis, findings
from rockrel_core.study.analyses.planar_slope import doubts
from rockrel_core.study.analyses.planar_slope.design import Design, design
from rockrel_core.study.analyses.planar_slope.doubts import CriticalCrack
from rockrel_core.study.analyses.planar_slope.spec import PlanarSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import FAILS, Finding, decide
from rockrel_core.study.assessment import Assessment, assess, weigh
from rockrel_core.study.outcomes import (
    FAILED,
    SAFE,
    Outcome,
    Outcomes,
    central_values,
    count_outcomes,
)
from rockrel_core.study.stability_finding import stability_finding

OUTCOMES: dict[int, Outcome] = {
    State.RESTS: Outcome("rests", "The block rests on the plane"),
    State.CRACK_IN_FACE: Outcome("crack_in_face", "The crack lies in the face"),
    State.FLOATS: Outcome(
        "floats",
        "The block is lifted off the plane",
        FAILED,
        "An open joint has no strength, so their factor of safety is 0.",
    ),
    State.NO_DAYLIGHT: Outcome("no_daylight", "The plane does not daylight", SAFE),
    State.HELD: Outcome("held", "The anchor cancels the driving force", SAFE),
    State.CRACK_PAST_TOE: Outcome(
        "crack_past_toe",
        "The crack falls past the toe",
        FAILED,
        "Limit the crack's position so that it meets the plane.",
    ),
    State.ENDLESS: Outcome(
        "endless",
        "The plane never meets the upper surface",
        FAILED,
        "Give the depth or distance of a crack.",
    ),
    State.UNDEFINED: Outcome("undefined", "The slope is not physically possible", FAILED),
}
_AT_CENTRE: dict[int, str] = {
    State.CRACK_IN_FACE: "The crack lies in the face, so the factor of safety as given is that of "
    "the rock in front of it.",
    State.NO_DAYLIGHT: "The plane is at least as steep as the face, so it does not daylight and "
    "no block can slide on it.",
    State.HELD: "The active anchor cancels the driving force, so nothing pushes the block down.",
}
_FLOATS = (
    "The block fails the criterion: it is lifted off its plane, so it has no strength and its "
    "factor of safety is 0."
)
_FORCE_TITLES = {
    "weight": "Weight W",
    "uplift": "Water on the plane U",
    "crack_thrust": "Water in the crack V",
    "normal": "Net force across the plane N",
    "driving": "Driving force",
    "resisting": "Resisting force",
}
_NOTABLY_LOWER = 0.95
_NOTABLY_LIKELIER = 1.5


@dataclass(frozen=True)
class PlanarFindings:
    """`slope` and `forces` hold one draw, at the central values. With no block, no forces.

    `any_crack` weighs the slope with its crack in the worst place for each draw.
    """

    assessment: Assessment
    any_crack: Assessment
    slope: PlanarSlope
    state: State
    forces: Forces | None
    critical_crack: CriticalCrack | None
    outcomes: Outcomes
    design: Design | None
    back_analysis: BackAnalysis | None


def run(spec: PlanarSpec, context: Context) -> Result[PlanarFindings]:
    checking = context.during(0, 0.2 if spec.design else 1)
    assessment = assess(spec, spec.factor_of_safety, checking.during(0, 0.6))
    any_crack = assessment
    if not spec.critical_crack:
        any_crack = weigh(spec, doubts.over_cracks(spec), checking.during(0.6, 1))
    slope = spec.slope(central_values(spec))
    _, (state,), forces = slope.balance()
    has_block = state != State.NO_DAYLIGHT
    detail = PlanarFindings(
        assessment,
        any_crack,
        slope,
        State(state),
        forces if has_block else None,
        doubts.critical_crack(slope) if has_block else None,
        count_outcomes(assessment, lambda values: spec.slope(values).balance().state, OUTCOMES),
        design(spec, spec.design, context.during(0.2, 1)) if spec.design else None,
        back_analysis.of_problem(spec.back_analysis, assessment) if spec.back_analysis else None,
    )
    answer = decide(_checks(spec, detail, context.during(1, 1)), doubts.not_checked(spec))
    notes = _notes(spec, detail)
    return Result(answer, _figures(detail), _values(spec, detail), notes, _tables(detail), detail)


def _checks(spec: PlanarSpec, detail: PlanarFindings, context: Context) -> list[Finding]:
    if detail.state == State.FLOATS:
        return [Finding(FAILS, _FLOATS)]
    stated = stability_finding(detail.assessment, "the block")
    if stated.status == FAILS:
        return [stated]
    # A worse crack takes in every doubt about the stated one.
    governing = doubts.crack_doubts(detail.assessment, detail.any_crack) or [stated]
    return [*governing, *doubts.daylight_doubts(spec, detail.any_crack.problem, context)]


def crack_matters(detail: PlanarFindings) -> bool:
    stated, worst = detail.assessment.factor_of_safety, detail.any_crack.factor_of_safety
    required = detail.assessment.spec.stated_criterion.factor_of_safety
    return worst < _NOTABLY_LOWER * stated or worst < required <= stated


def _figures(detail: PlanarFindings) -> list[KeyFigure]:
    figures = findings.key_figures(detail.assessment)
    if crack_matters(detail):
        required = detail.assessment.spec.stated_criterion.factor_of_safety
        worst = findings.fs_text(detail.any_crack.factor_of_safety, required)
        figures[0] = figures[0]._replace(note=f"{worst} with the worst crack")
    return figures


def _values(spec: PlanarSpec, detail: PlanarFindings) -> dict[str, Any]:
    values = detail.assessment.values() | detail.outcomes.values()
    values["forces_kn_m"] = _force_values(detail.forces) or None
    values["critical_crack"] = detail.critical_crack and detail.critical_crack._asdict()
    values["any_crack"] = detail.any_crack.evidence._asdict()
    if spec.barton_bandis:
        values["barton_bandis"] = _rough_joint_values(detail.forces) or None
    if detail.design:
        values["design"] = detail.design.values()
    if detail.back_analysis:
        values["back_analysis"] = back_analysis.values(detail.back_analysis)
    return values


def _notes(spec: PlanarSpec, detail: PlanarFindings) -> list[str]:
    slope = detail.slope
    notes = [_AT_CENTRE[detail.state]] if detail.state in _AT_CENTRE else []
    if detail.forces and spec.crack_keys and slope.stated_crack_x()[0] > slope.exit_x[0] * 1.000001:
        notes.append("The crack lies beyond the block's upper end: it and its water play no part.")
    if crack_matters(detail):
        notes.append(critical_sentence(detail))
    stated_pf, worst_pf = detail.assessment.pf_limits, detail.any_crack.pf_limits
    if stated_pf and worst_pf and worst_pf[0] > _NOTABLY_LIKELIER * stated_pf[1]:
        pf = findings.governing_pf_text(detail.any_crack)
        notes.append(f"With the crack in the worst place in every draw, Pf is {pf}.")
    notes += detail.outcomes.warnings()
    if detail.design:
        notes += [*detail.design.unmet, *detail.design.notes]
    return notes + findings.warnings(detail.assessment) + spec.input_warnings()


def _tables(detail: PlanarFindings) -> list[Table]:
    tables = block_tables(detail)
    if detail.design:
        rows = [{"answer": sentence} for sentence in detail.design.sentences]
        tables.insert(0, Table.of_rows("Design", rows, {"answer": "Either of"}))
    if detail.back_analysis:
        tables.append(back_analysis.table(detail.back_analysis))
    return [*tables, *detail.outcomes.tables(), *findings.tables(detail.assessment)]


def critical_sentence(detail: PlanarFindings) -> str:
    if detail.critical_crack is None:
        return "The plane does not daylight, so there is no block to crack."
    required = detail.assessment.spec.stated_criterion.factor_of_safety
    return doubts.crack_sentence(detail.slope, detail.critical_crack, required)


def _rough_joint_values(forces: Forces | None) -> dict[str, float]:
    if forces is None or forces.normal[0] < 0:
        return {}
    return {
        "normal_stress_kpa": float(forces.normal_stress[0]),
        "friction_deg": float(forces.friction_deg[0]),
    }


def _force_values(forces: Forces | None) -> dict[str, float]:
    return {key: float(getattr(forces, key)[0]) for key in _FORCE_TITLES} if forces else {}


def block_tables(detail: PlanarFindings) -> list[Table]:
    values = _force_values(detail.forces)
    rows = [
        {"name": _FORCE_TITLES[key], "size_kn_m": round(size, 2)} for key, size in values.items()
    ]
    headers = {"name": "Force", "size_kn_m": "Size"}
    tables = [Table.of_rows("Forces at the central values", rows, headers)] if rows else []
    if detail.slope.barton_bandis and (strength := _rough_joint_values(detail.forces)):
        headers = {"normal_stress_kpa": "Effective normal stress", "friction_deg": "Friction angle"}
        tables.append(Table.of_rows("Barton-Bandis strength of the plane", [strength], headers))
    return tables
