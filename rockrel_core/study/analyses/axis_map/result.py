"""The axis map: the best axis, its sentences and tables."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks import geometry, sections
from rockrel_core.blocks.axis_survey import WORSE, Survey
from rockrel_core.blocks.least_eta import REACH
from rockrel_core.files.export import Column, Table
from rockrel_core.study import safe_rounding
from rockrel_core.study.analyses.axis_map.spec import QUANTITIES, AxisMapSpec
from rockrel_core.study.analyses.axis_map.survey import survey
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement
from rockrel_core.study.findings import fs_text
from rockrel_core.study.tunnel import block_id

_PRESENT = -1


@dataclass(frozen=True)
class AxisMap:
    """The survey holds the grid, plunge by plunge, and then the present axis."""

    spec: AxisMapSpec
    trends: Array
    plunges: Array
    survey: Survey
    present: dict[str, float]
    best: dict[str, float] | None

    def on_grid(self, values: Array) -> Array:
        return values[:_PRESENT].reshape(len(self.plunges), len(self.trends))


def _allowed(spec: AxisMapSpec, found: Survey) -> Array:
    return (spec.min_plunge_deg <= found.plunge_deg) & (found.plunge_deg <= spec.max_plunge_deg)


def _best(spec: AxisMapSpec, found: Survey) -> dict[str, float] | None:
    # Listed backward, so that the present axis wins an exact tie.
    axes = np.flatnonzero(_allowed(spec, found) & ~found.no_finite_block)[::-1]
    if not len(axes):
        return None
    badness = WORSE[spec.objective] * found.values[spec.objective][axes]
    volume = found.values["largest_volume_m3"][axes]
    return found.at(axes[np.lexsort((volume.round(9), badness.round(9)))[0]])


def run(spec: AxisMapSpec, context: Context) -> Result[AxisMap]:
    surveyed = survey(spec, context.progress)
    trends, plunges = (np.unique(v[:_PRESENT]) for v in (surveyed.trend_deg, surveyed.plunge_deg))
    found = AxisMap(spec, trends, plunges, surveyed, surveyed.at(_PRESENT), _best(spec, surveyed))
    maps = surveyed.values | {"no_finite_block": surveyed.no_finite_block}
    values: dict[str, Any] = {"present": found.present, "best": found.best}
    values |= {"trend_deg": trends, "plunge_deg": plunges}
    values["maps"] = {key: found.on_grid(column) for key, column in maps.items()}
    return Result(
        statement(_headline(found)),
        _figures(found),
        values,
        _warnings(found),
        _tables(found),
        found,
    )


def axis_text(axis: dict[str, float]) -> str:
    trend, plunge = (units.text(axis[key], "deg", 4) for key in ("trend_deg", "plunge_deg"))
    return f"trend {trend}, plunge {plunge}"


def _text(found: AxisMap, axis: dict[str, float], key: str) -> str:
    value, quantity = axis[key], QUANTITIES[key]
    if key.endswith("eta") and abs(value) >= REACH:
        return f"≥ {REACH:g}" if value > 0 else f"≤ −{REACH:g}"
    if WORSE[key] < 0:
        return fs_text(value, 1 if key.endswith("eta") else found.spec.design_factor_of_safety)
    if key == "required_pressure_kpa" and math.isfinite(value):
        return safe_rounding.up_text(value, "kpa")
    return units.text(value, quantity.unit)


def _headline(found: AxisMap) -> str:
    key, best = found.spec.objective, found.best
    if best is None:
        return "No axis in the allowed range of plunge has finite blocks to compare."
    label = QUANTITIES[key].label
    measure = f"the {label[0].lower()}{label[1:]} is {_text(found, best, key)}"
    if axis_text(best) == axis_text(found.present):
        return f"The present axis, {axis_text(best)}, is the best allowed: {measure}."
    now = (
        ""
        if math.isnan(found.present[key])
        else f", against {_text(found, found.present, key)} now"
    )
    return f"Drive at {axis_text(best)}: {measure}{now}."


def _figures(found: AxisMap) -> list[KeyFigure]:
    labels = {
        "required_pressure_kpa": "Pressure needed",
        "largest_volume_m3": "Largest block",
        "apex_height_m": "Apex height",
        "factor_of_safety": "Least FS",
    }
    best = found.best
    return [
        KeyFigure(label, _text(found, best, key), f"now {_text(found, found.present, key)}")
        for key, label in labels.items()
        if best
    ]


def _warnings(found: AxisMap) -> list[str]:
    spec, surveyed, best, notes = found.spec, found.survey, found.best, []
    if spec.combination and len(spec.joints) > 3:
        notes.append(
            f"Only joints {block_id(spec.triples()[0])} are mapped. Other combinations may govern."
        )
    if best:
        notes += _doubts_about(found, best)
    notes += spec.size_warnings() + spec.geometry_warnings()
    if count := int(found.on_grid(surveyed.no_finite_block).sum()):
        notes.append(
            f"At {count:,} of the axes some joints cut no finite block. Prisms there can fall, "
            "and are not analysed, so those axes are marked and not chosen."
        )
    if np.isinf(surveyed.values["required_pressure_kpa"]).any():
        notes.append("At some axes no pressure holds every block, so none is given.")
    if np.isinf(surveyed.values["factor_of_safety"]).any():
        notes.append("At some axes no block can move, so there is no factor of safety.")
    if not spec.has_ranges:
        notes.append("Every input is fixed, so there is no η. Give a strength a range to map it.")
    elif spec.has_ranged_loads:
        notes.append("With a range of load the mapped η can be too high. Check it on Key blocks.")
    return notes


def _doubts_about(found: AxisMap, best: dict[str, float]) -> list[str]:
    spec, notes = found.spec, []
    if best["factor_of_safety"] < spec.design_factor_of_safety:
        more = "more support" if spec.support else "support"
        notes.append(f"Blocks fail even on the best axis, so it needs {more}.")
    elif best["eta"] < 1:
        notes.append("On the best axis some values in the ranges still fail: η is below 1.")
    usable = _allowed(spec, found.survey) & ~found.survey.no_finite_block
    scores = found.survey.values[spec.objective][usable]
    if np.allclose(scores, scores[0], rtol=1e-9, atol=0):
        notes.append("Every allowed axis ties, so the one with the smallest blocks is chosen.")
    if best["apex_height_m"] > geometry.OVERSIZE_SPANS * sections.span(spec.tunnel.outline()):
        notes.append("Some blocks are several spans deep. Give trace lengths to scale them down.")
    return notes


def comparison_table(found: AxisMap) -> Table:
    columns = [Column("Quantity", ["Axis", *(quantity.label for quantity in QUANTITIES.values())])]
    for name, axis in (("Present", found.present), ("Best allowed", found.best)):
        if axis:
            cells = [axis_text(axis), *(_text(found, axis, key) for key in QUANTITIES)]
            columns.append(Column(name, cells))
    return Table("Present and best axis", columns)


def every_axis_table(found: AxisMap) -> Table:
    surveyed = found.survey
    columns = [Column("Trend", surveyed.trend_deg, "deg")]
    columns += [Column("Plunge", surveyed.plunge_deg, "deg")]
    columns += [Column(q.label, surveyed.values[key], q.unit) for key, q in QUANTITIES.items()]
    columns += [Column("Note", np.where(surveyed.no_finite_block, "no finite block", ""))]
    return Table("Every axis", columns, printed=False)


def _tables(found: AxisMap) -> list[Table]:
    return [comparison_table(found), every_axis_table(found)]
