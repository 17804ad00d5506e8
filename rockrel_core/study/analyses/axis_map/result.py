"""The axis map: the best axis, its sentences and tables."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.blocks import geometry, sections
from rockrel_core.blocks.axis_choice import NEAR_PRISMS_DEG
from rockrel_core.blocks.axis_survey import WORSE
from rockrel_core.blocks.least_eta import REACH
from rockrel_core.files.export import Column, Table
from rockrel_core.study import answer, safe_rounding
from rockrel_core.study.analyses.axis_map.solve import AxisMap, solve
from rockrel_core.study.analyses.axis_map.spec import QUANTITIES, AxisMapSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.findings import fs_text
from rockrel_core.study.tunnel import block_id
from rockrel_core.study.tunnel.central import findings_of, led_by
from rockrel_core.study.tunnel.governing import Governing

_SEARCHED = {"design_pressure_kpa": "Design pressure", "face_pressure_kpa": "Face pressure"}
_FIGURE_LABELS = {
    "required_pressure_kpa": "Mapped pressure",
    "largest_volume_m3": "Largest wedge",
    "apex_height_m": "Apex height",
    "factor_of_safety": "Least FS of wedges",
    "eta": "Least η of wedges",
}


def run(spec: AxisMapSpec, context: Context) -> Result[AxisMap]:
    found = solve(spec, context)
    tables = [comparison_table(found), searched_table(found), every_axis_table(found)]
    return Result(_answer(found), _figures(found), _values(found), _warnings(found), tables, found)


def _values(found: AxisMap) -> dict[str, Any]:
    def searched(axis: int) -> dict[str, Any]:
        return found.at(axis) | {"status": _status(found.checks[axis])}

    maps = found.survey.values | {
        "no_finite_block": found.survey.no_finite_block,
        "near_prisms": found.near_prisms,
    }
    return {
        "present": searched(found.present_axis),
        "best": None if found.best_axis is None else searched(found.best_axis),
        "searched": [searched(axis) for axis in found.checks],
        "trend_deg": found.trends,
        "plunge_deg": found.plunges,
        "maps": {key: found.on_grid(column) for key, column in maps.items()},
    }


def _status(check: Governing) -> answer.Status | None:
    return answer.decide(findings_of(check)).status


def _answer(found: AxisMap) -> answer.Answer:
    """The status is that of the recommended axis, with the support entered."""
    check = found.judged
    if found.best is None:
        advice = "No axis in the allowed range of plunge has finite wedges to compare."
        opening = f"{advice} On the present axis,"
    else:
        opening = f"{_present_caution(found)}{_advice(found, found.best)} On that axis,"
    not_checked = [*check.not_checked, "The scatter of the joints about their mean orientations."]
    decided = answer.decide(findings_of(check), not_checked)
    leading = led_by(opening, answer.Finding(decided.status, decided.headline))
    return replace(decided, headline=leading.sentence)


def axis_text(axis: dict[str, float]) -> str:
    trend, plunge = (units.text(axis[key], "deg", 4) for key in ("trend_deg", "plunge_deg"))
    return f"trend {trend}, plunge {plunge}"


def _text(found: AxisMap, axis: dict[str, float], key: str) -> str:
    value = axis[key]
    if key.endswith("pressure_kpa") and math.isfinite(value):
        return safe_rounding.up_text(value, "kpa")
    if key.endswith("eta") and abs(value) >= REACH:
        return f"≥ {REACH:g}" if value > 0 else f"≤ −{REACH:g}"
    if WORSE.get(key, 1) < 0:
        return fs_text(value, 1 if key.endswith("eta") else found.spec.design_factor_of_safety)
    return units.text(value, units.of_key(key))


def _advice(found: AxisMap, best: dict[str, float]) -> str:
    if axis_text(best) == axis_text(found.present):
        return f"Keep the present axis, {axis_text(best)}."
    return f"Drive at {axis_text(best)}."


def _present_caution(found: AxisMap) -> str:
    """It opens the headline, so that the status is not taken for that of the present axis."""
    status = _status(found.checks[found.present_axis])
    if status in (answer.MEETS, _status(found.judged)):
        return ""
    verb = "fails" if status == answer.FAILS else "is not shown to meet"
    return f"The present axis {verb} the criterion, and the status is for a new one. "


def _figures(found: AxisMap) -> list[KeyFigure]:
    best, objective = found.best, found.spec.objective
    if best is None:
        return found.judged.figures()
    labels = {
        "design_pressure_kpa": "Design pressure",
        "face_pressure_kpa": "Face pressure",
        "largest_volume_m3": "Largest wedge",
        objective: _FIGURE_LABELS[objective],
    }
    if not found.spec.open_face:
        del labels["face_pressure_kpa"]
    if found.judged.design.unsized:
        labels["design_pressure_kpa"] += ", sized blocks"
    return [
        KeyFigure(label, _text(found, best, key), f"now {_text(found, found.present, key)}")
        for key, label in labels.items()
    ]


def _warnings(found: AxisMap) -> list[str]:
    spec, surveyed, notes = found.spec, found.survey, []
    if spec.combination and len(spec.joints) > 3:
        notes.append(
            f"Only joints {block_id(spec.triples()[0])} are mapped, so another axis may be better. "
            "The design pressure and the status cover every joint."
        )
    if found.best_axis is not None:
        notes += _doubts_about(found, found.best_axis)
    if (found.near_prisms | surveyed.no_finite_block).any():
        notes.append(
            f"Within {NEAR_PRISMS_DEG:g}° of a line in which two joint sets meet, they cut long "
            "prisms that can need far more support than the mapped wedges. Those directions are "
            "marked on the map."
        )
    notes += spec.size_warnings() + spec.input_warnings()
    if np.isinf(surveyed.values["required_pressure_kpa"]).any():
        notes.append("At some axes no pressure holds every block, so none is given.")
    if spec.has_ranged_loads:
        notes.append("With a range of load the mapped η can be too high. Check it on Key blocks.")
    return notes


def _doubts_about(found: AxisMap, axis: int) -> list[str]:
    spec, check = found.spec, found.checks[axis]
    notes = list(check.notes)
    present = found.checks[found.present_axis]
    if _status(check) == answer.MEETS and _status(present) != answer.MEETS:
        leading = answer.Finding(None, answer.decide(findings_of(present)).headline)
        notes.append(
            led_by("This answer needs the new axis. On the present one,", leading).sentence
        )
    if found.near_prisms[axis]:
        notes.append("The recommended axis lies near a line in which two joint sets meet.")
    if not found.is_least:
        notes.append(
            f"The axis needs the least design pressure of the {len(found.checks)} that were "
            "searched in full. The map does not rule out a better one."
        )
    scores = found.survey.values[spec.objective][found.candidates]
    if np.allclose(scores, scores[0], rtol=1e-9, atol=0):
        notes.append("Every allowed axis ties on the map, so the smallest wedges lead the choice.")
    deepest = geometry.OVERSIZE_SPANS * sections.span(spec.tunnel.outline())
    if found.survey.values["apex_height_m"][axis] > deepest:
        notes.append("Some blocks are several spans deep. Give trace lengths to scale them down.")
    return notes


def comparison_table(found: AxisMap) -> Table:
    labels = _SEARCHED | {key: quantity.label for key, quantity in QUANTITIES.items()}
    columns = [Column("Quantity", ["Axis", "Status", *labels.values()])]
    for name, axis in (("Present", found.present_axis), ("Recommended", found.best_axis)):
        if axis is not None:
            values = found.at(axis)
            cells = [axis_text(values), answer.WORDS[_status(found.checks[axis])]]
            columns.append(Column(name, cells + [_text(found, values, key) for key in labels]))
    return Table("Present and best axis", columns)


def searched_table(found: AxisMap) -> Table:
    axes = sorted(found.checks, key=lambda axis: found.checks[axis].design_pressure_kpa)
    rows = [found.at(axis) for axis in axes]
    pressures = _SEARCHED | {"required_pressure_kpa": "Mapped pressure"}
    return Table(
        "Axes searched in full",
        [
            Column("Trend", [row["trend_deg"] for row in rows], "deg"),
            Column("Plunge", [row["plunge_deg"] for row in rows], "deg"),
            *(
                Column(label, safe_rounding.up([row[key] for row in rows], "kpa"), "kpa")
                for key, label in pressures.items()
            ),
            Column("Status", [answer.WORDS[_status(found.checks[axis])] for axis in axes]),
        ],
    )


def every_axis_table(found: AxisMap) -> Table:
    surveyed = found.survey
    marks = [surveyed.no_finite_block, found.near_prisms]
    columns = [Column("Trend", surveyed.trend_deg, "deg")]
    columns += [Column("Plunge", surveyed.plunge_deg, "deg")]
    columns += [Column(q.label, surveyed.values[key], q.unit) for key, q in QUANTITIES.items()]
    columns += [Column("Note", np.select(marks, ["no finite block", "long prisms"], ""))]
    return Table("Every axis", columns, printed=False)
