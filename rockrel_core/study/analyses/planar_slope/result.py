"""Running a planar slide, and wording what was found."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Table
from rockrel_core.slopes.planar import Forces, PlanarSlope, State
from rockrel_core.study import findings
from rockrel_core.study.analyses.planar_slope.design import Design, design
from rockrel_core.study.analyses.planar_slope.spec import PlanarSpec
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
from rockrel_core.study.stability_finding import stability_finding

OUTCOMES: dict[int, Outcome] = {
    State.RESTS: Outcome("rests", "The block rests on the plane"),
    State.CRACK_IN_FACE: Outcome("crack_in_face", "The crack lies in the face"),
    State.FLOATS: Outcome(
        "floats",
        "The block is lifted off the plane",
        advice="They have no friction, and their FS rests on a cohesion that an open joint loses.",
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
    State.UNDEFINED: Outcome(
        "undefined", "The slope has no crest or an anchored block floats", FAILED
    ),
}
_AT_CENTRE: dict[int, str] = {
    State.CRACK_IN_FACE: "The crack lies in the face. Only the rock in front of it is checked.",
    State.FLOATS: "The block is lifted off the plane, so it has no friction. What is left of its "
    "factor of safety rests on a cohesion that an open joint loses: treat it as failed.",
    State.NO_DAYLIGHT: "The plane is at least as steep as the face, so it does not daylight and "
    "no block can slide on it. Other kinds of failure are not checked.",
    State.HELD: "The active anchor cancels the driving force, so nothing pushes the block down.",
    State.UNDEFINED: "The anchor cancels the driving force but the block is lifted off the plane. "
    "Steepen the anchor, or drain the slope.",
}
_FORCE_TITLES = {
    "weight": "Weight W",
    "uplift": "Water on the plane U",
    "crack_thrust": "Water in the crack V",
    "normal": "Net force across the plane N",
    "driving": "Driving force",
    "resisting": "Resisting force",
}
_NOTABLY_LOWER = 0.95


class CriticalCrack(NamedTuple):
    depth_m: float
    distance_m: float
    factor_of_safety: float


@dataclass(frozen=True)
class PlanarFindings:
    """`slope` and `forces` hold one draw, at the central values. With no block, no forces."""

    assessment: Assessment
    slope: PlanarSlope
    forces: Forces | None
    critical_crack: CriticalCrack | None
    outcomes: Outcomes
    design: Design | None


def run(spec: PlanarSpec, context: Context) -> Result[PlanarFindings]:
    found = assess(spec, spec.factor_of_safety, context.during(0, 0.2 if spec.design else 1))
    slope = spec.slope(central_values(spec))
    _, (state,), forces = slope.balance()
    has_block = state != State.NO_DAYLIGHT
    detail = PlanarFindings(
        found,
        slope,
        forces if has_block else None,
        _critical_crack(slope) if has_block else None,
        count_outcomes(found, lambda values: spec.slope(values).balance().state, OUTCOMES),
        design(spec, spec.design, found.problem, context.during(0.2, 1)) if spec.design else None,
    )
    values = found.values() | detail.outcomes.values()
    values["forces_kn_m"] = _force_values(detail.forces) or None
    values["critical_crack"] = detail.critical_crack and detail.critical_crack._asdict()
    notes = [_AT_CENTRE[state]] if state in _AT_CENTRE else []
    notes += _crack_warnings(spec, detail) + detail.outcomes.warnings()
    if detail.design:
        values["design"] = detail.design.values()
        notes += [*detail.design.unmet, *detail.design.doubts]
    notes += findings.warnings(found) + spec.input_warnings()
    tables = [*block_tables(detail), *detail.outcomes.tables(), *findings.tables(found)]
    if detail.design:
        rows = [{"answer": sentence} for sentence in detail.design.sentences]
        tables.insert(0, Table.of_rows("Design", rows, {"answer": "Either of"}))
    answer = decide([stability_finding(found, "the block")])
    return Result(answer, findings.key_figures(found), values, notes, tables, detail)


def _critical_crack(slope: PlanarSlope) -> CriticalCrack | None:
    """A saturated slope is taken as having no crack."""
    x = slope.critical_crack_x(zooms=10)
    if slope.saturated or not np.isfinite(x[0]):
        return None
    fs = slope.cracked_at(x).balance().factor_of_safety
    depth, distance = slope.height_m - slope.plane_y(x), x - slope.crest_x
    return CriticalCrack(float(depth[0]), float(distance[0]), float(fs[0]))


def _crack_warnings(spec: PlanarSpec, detail: PlanarFindings) -> list[str]:
    notes, slope, worst = [], detail.slope, detail.critical_crack
    if detail.forces and spec.crack_keys and slope.stated_crack_x()[0] > slope.exit_x[0] * 1.000001:
        notes.append("The crack lies beyond the block's upper end: it and its water play no part.")
    if worst is None:
        return [*notes, critical_sentence(detail)] if detail.forces else notes
    fs, needed = detail.assessment.factor_of_safety, spec.failure_below
    if worst.factor_of_safety < max(_NOTABLY_LOWER * fs, needed if fs >= needed else 0):
        notes.append(critical_sentence(detail))
    return notes


def critical_sentence(detail: PlanarFindings) -> str:
    slope, worst = detail.slope, detail.critical_crack
    if detail.forces is None:
        return "The plane does not daylight, so there is no block to crack."
    if slope.saturated:
        return "A saturated slope is taken as uncracked. Add a crack to find its worst position."
    if worst is None:
        return "The plane never meets the upper surface, so no crack position is the critical one."
    at_crest = worst.distance_m < 1e-4 * np.max(slope.height_m)
    place = "at" if at_crest else f"{units.text(worst.distance_m, 'm')} behind"
    water = float(np.max(slope.crack_water_fraction))
    filled = f"{units.text(water, '%')} full of water" if water else "dry"
    fs = findings.fs_text(worst.factor_of_safety, detail.assessment.design)
    return f"The worst place for a crack is {place} the crest. There, {filled}, it gives FS {fs}."


def _force_values(forces: Forces | None) -> dict[str, float]:
    return {key: float(getattr(forces, key)[0]) for key in _FORCE_TITLES} if forces else {}


def block_tables(detail: PlanarFindings) -> list[Table]:
    values = _force_values(detail.forces)
    rows = [
        {"name": _FORCE_TITLES[key], "size_kn_m": round(size, 2)} for key, size in values.items()
    ]
    headers = {"name": "Force", "size_kn_m": "Size"}
    return [Table.of_rows("Forces at the central values", rows, headers)] if rows else []
