"""Running a wedge, and wording what was found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.rockmass.orientation import trend_and_plunge
from rockrel_core.slopes.wedge import Balance, State
from rockrel_core.study import findings
from rockrel_core.study.analyses.wedge_slope import doubts
from rockrel_core.study.analyses.wedge_slope.spec import WedgeSpec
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
    State.ON_BOTH: Outcome("on_both", "Rests on both joints"),
    State.ON_FIRST: Outcome("on_joint_1", "Rests on joint 1 alone"),
    State.ON_SECOND: Outcome("on_joint_2", "Rests on joint 2 alone"),
    State.LOSES_CONTACT: Outcome(
        "loses_contact", "The wedge leaves both joints", FAILED, "Their factor of safety is 0."
    ),
    State.LOCKED: Outcome("locked", "The wedge is pressed into the slope", SAFE),
    State.NO_DAYLIGHT: Outcome("no_daylight", "The intersection does not daylight", SAFE),
    State.ENDLESS: Outcome(
        "endless",
        "The intersection never meets the upper surface",
        FAILED,
        "The wedge then has no back end.",
    ),
    State.ALONG_CREST: Outcome(
        "along_crest",
        "A joint does not rise to the crest",
        FAILED,
        "List first the joint that strikes farther from the face.",
    ),
    State.CRACK_IN_FRONT: Outcome(
        "crack_in_front",
        "The crack comes out of the face above the toe",
        FAILED,
        "Limit the crack's dip and distance so that it lies behind the wedge.",
    ),
    State.UNDEFINED: Outcome(
        "undefined", "The slope has no crest or the joints are parallel", FAILED
    ),
}
_MOVES: dict[int, str] = {
    State.ON_BOTH: "on both joints",
    State.ON_FIRST: "on joint 1 alone",
    State.ON_SECOND: "on joint 2 alone",
    State.LOSES_CONTACT: "leaves both joints",
}
_LONGEST_IN_HEIGHTS = 10


@dataclass(frozen=True)
class WedgeFindings:
    """`balance` holds one draw, at the central values."""

    spec: WedgeSpec
    assessment: Assessment
    balance: Balance
    outcomes: Outcomes

    @property
    def state(self) -> int:
        return int(self.balance.state[0])

    @property
    def exists(self) -> bool:
        return bool(self.balance.wedge.exists[0])


def run(spec: WedgeSpec, context: Context) -> Result[WedgeFindings]:
    found = assess(
        spec, lambda values: spec.balance(values).factor_of_safety, context.during(0, 0.7)
    )
    outcomes = count_outcomes(found, lambda values: spec.balance(values).state, OUTCOMES)
    detail = WedgeFindings(spec, found, spec.balance(central_values(spec)), outcomes)
    notes = _motion_warnings(detail) + _geometry_warnings(detail) + outcomes.warnings()
    notes += findings.warnings(found) + spec.input_warnings()
    figures = findings.key_figures(found)
    figures[0] = figures[0]._replace(note=_MOVES.get(detail.state, "not free to slide"))
    values = found.values() | outcomes.values() | _measures(detail)
    tables = [*wedge_tables(detail), *outcomes.tables(), *findings.tables(found)]
    answer = decide(doubts.checks(spec, found, context.during(0.7, 1)), doubts.not_checked(spec))
    return Result(answer, figures, values, notes, tables, detail)


def _measures(detail: WedgeFindings) -> dict[str, Any]:
    wedge, motion = detail.balance.wedge, detail.balance.motion
    line = wedge.line[0]
    trend, plunge = trend_and_plunge(-line if line[2] >= 0 else line)
    sizes = {
        "volume_m3": wedge.volume_m3[0],
        "weight_kn": wedge.volume_m3[0] * detail.spec.unit_weight_kn_m3.central,
        "joint_areas_m2": wedge.areas_m2[0],
        "normal_forces_kn": motion.normal_kn[0],
        "driving_force_kn": motion.driving_kn[0],
        "joint_friction_deg": np.where(motion.contact[0], detail.balance.friction_deg[0], np.nan),
        "crack_area_m2": wedge.crack and wedge.crack.area_m2[0],
    }
    return {
        "state": OUTCOMES[detail.state].key,
        "sliding_on": np.flatnonzero(motion.contact[0] & detail.exists) + 1,
        "intersection": {"trend_deg": float(trend), "plunge_deg": float(plunge)},
        **(sizes if detail.exists else dict.fromkeys(sizes)),
    }


def wedge_tables(detail: WedgeFindings) -> list[Table]:
    if not detail.exists:
        return []
    measures = _measures(detail)
    whole = {
        "volume_m3": "Volume",
        "weight_kn": "Weight",
        "driving_force_kn": "Driving force",
        "trend_deg": "Intersection trend",
        "plunge_deg": "Intersection plunge",
    }
    if detail.spec.crack:
        whole["crack_area_m2"] = "Crack area"
    areas = measures["joint_areas_m2"]
    pressures = [joint.water_pressure_kpa.central for joint in detail.spec.joints]
    joints = [
        Column("Joint", [1, 2]),
        Column("Area", areas, "m2"),
        Column("Water force", areas * pressures, "kn"),
        Column("Normal force", measures["normal_forces_kn"], "kn"),
        Column("Friction angle in use", measures["joint_friction_deg"], "deg"),
        Column("Slid on", ["yes" if on else "no" for on in detail.balance.motion.contact[0]]),
    ]
    return [
        Table.of_rows("Wedge at the central values", [measures | measures["intersection"]], whole),
        Table("Joints at the central values", joints),
    ]


def _motion_warnings(detail: WedgeFindings) -> list[str]:
    if detail.state == State.NO_DAYLIGHT:
        line = _measures(detail)["intersection"]
        return [
            f"The joints meet in a line that plunges {units.text(line['plunge_deg'], 'deg')} "
            f"toward {line['trend_deg']:03.0f}°. It does not daylight in the face, so no wedge is "
            "free to slide."
        ]
    if detail.state == State.LOCKED:
        return ["The forces press the wedge into the slope, so it is not free to slide."]
    wet_faces = ("joints.0", "joints.1", "crack")
    dry = central_values(detail.spec) | {f"{f}.water_pressure_kpa": np.zeros(1) for f in wet_faces}
    lifted = detail.spec.balance(dry).motion.contact[0] & ~detail.balance.motion.contact[0]
    if detail.state == State.LOSES_CONTACT:
        cause = "Water lifts the wedge off" if lifted.any() else "The wedge comes away from"
        return [f"{cause} both joints, so nothing holds it."]
    notes = [
        f"Water lifts the wedge off joint {place + 1}, which then gives no strength."
        for place in np.flatnonzero(lifted)
    ]
    face = detail.spec.normal(dry, "face")[0]
    if detail.balance.motion.direction[0] @ face < 0:
        notes.append(
            "The forces drive the wedge away from the face and out through the upper surface. "
            "The factor of safety is for that motion."
        )
    return notes


def _geometry_warnings(detail: WedgeFindings) -> list[str]:
    spec, wedge, notes = detail.spec, detail.balance.wedge, []
    for number, joint in enumerate(spec.joints, 1):
        angles = joint.dip_deg, joint.dip_direction_deg
        if joint.fisher_k and not all(isinstance(angle, Fixed) for angle in angles):
            notes.append(f"Joint {number} has Fisher scatter on top of the scatter of its angles.")
    if detail.exists:
        is_cracked = (
            wedge.crack is not None and wedge.crack.area_m2[0] > 1e-9 * wedge.areas_m2[0, 0]
        )
        if spec.crack and not is_cracked:
            trace = units.text(wedge.trace_m[0], "m")
            notes.append(
                f"The crack lies behind the wedge, which ends {trace} from the crest along "
                "joint 1: it and its water play no part."
            )
        back = wedge.crack.point if wedge.crack and is_cracked else wedge.apex
        reach = np.linalg.norm([back[0], *wedge.crest_points[0]], axis=1).max()
        if reach > _LONGEST_IN_HEIGHTS * spec.height_m.central:
            notes.append(
                f"The wedge is {units.text(reach, 'm')} long. Check that the joints and the "
                "slope run that far."
            )
    return notes
