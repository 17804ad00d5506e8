"""The rock mass in words, tables and JSON."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.rock_mass.spec import RockMassSpec
from rockrel_core.study.analyses.rock_mass.strength import MOST_DRAWS, STRENGTHS, RockMass, work_out
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement

_NOT_CHECKED = (
    "Sliding on a single joint, which is far weaker than the rock mass.",
    "Weakening by water, weathering or time.",
)
_QUANTITIES = {
    "cohesion_kpa": "Cohesion c",
    "friction_deg": "Friction angle φ",
    "mb": "mb",
    "s": "s",
    "a": "a",
    "uniaxial_strength_mpa": "Uniaxial strength σc",
    "tensile_strength_mpa": "Tensile strength σt",
    "global_strength_mpa": "Global strength σcm",
    "confinement_mpa": "Greatest confining stress fitted σ₃max",
    "modulus_mpa": "Deformation modulus Em",
}


def run(spec: RockMassSpec, context: Context) -> Result[RockMass]:
    found = work_out(spec, context)
    values = _values(found)
    notes = _warnings(found, context)
    return Result(
        statement(_headline(found), _NOT_CHECKED),
        _figures(found),
        values,
        notes,
        _tables(found, values),
        found,
    )


def _values(found: RockMass) -> dict[str, Any]:
    values: dict[str, Any] = dict(found.central)
    if found.ranges:
        values["interval"] = found.ranges
    if found.drawn:
        values["sampling"] = {
            key: {"mean": drawn.mean(), "sd": drawn.std()}
            | dict(zip(("p05", "p95"), np.quantile(drawn, (0.05, 0.95)), strict=True))
            for key, drawn in found.drawn.items()
        }
        varies = all(np.ptp(drawn) for drawn in found.drawn.values())
        pair = np.array(list(found.drawn.values()))
        values["sampling"]["pearson"] = np.corrcoef(pair)[0, 1] if varies else None
        values["sampling"]["samples"] = len(found.drawn["cohesion_kpa"])
    return values


def _text(found: RockMass, key: str) -> str:
    return units.text(found.central[key], units.of_key(key))


def _span(found: RockMass, key: str) -> str:
    if not found.ranges:
        return _text(found, key)
    ends: Any = found.ranges[key]
    if found.only_distributions and key in found.drawn:
        ends = np.quantile(found.drawn[key], (0.05, 0.95))
    return " to ".join(units.text(end, units.of_key(key)) for end in ends)


def _headline(found: RockMass) -> str:
    cohesion, friction = (_span(found, key) for key in STRENGTHS)
    share = ", each with a probability of 90%" if found.only_distributions else ""
    return f"The rock mass has a cohesion of {cohesion} and a friction angle of {friction}{share}."


def _figures(found: RockMass) -> list[KeyFigure]:
    def note(key: str) -> str:
        if not found.ranges or (found.only_distributions and key not in found.drawn):
            return ""
        return _span(found, key)

    keys = (*STRENGTHS, "global_strength_mpa", "uniaxial_strength_mpa")
    return [KeyFigure(_QUANTITIES[key], _text(found, key), note(key)) for key in keys]


def _warnings(found: RockMass, context: Context) -> list[str]:
    spec, notes = found.spec, []
    if spec.gsi.bounds[1] > 75:
        notes.append(
            "GSI exceeds 75. Such massive rock fails by spalling or on single joints, and "
            "Hoek-Brown can overstate its strength."
        )
    if spec.gsi.bounds[0] < 10:
        notes.append("GSI falls below 10, where the mass is a soil. Test it as one.")
    if found.drawn:
        if not found.only_distributions:
            notes.append(
                "The ranges take each distribution out to its limits or 3 SD, and test values "
                "out to their tolerance range."
            )
        if context.sampling.samples > MOST_DRAWS:
            notes.append(f"Only the first {MOST_DRAWS:,} samples are drawn.")
    return notes + spec.input_warnings()


def _tables(found: RockMass, values: dict[str, Any]) -> list[Table]:
    def by_row(title: str, keys: Any, columns: dict[str, list[float]]) -> Table:
        names = [units.titled(_QUANTITIES[key], units.of_key(key)) for key in keys]
        shown = [
            Column(
                name, [float(units.shown(cells[i], units.of_key(k))) for i, k in enumerate(keys)]
            )
            for name, cells in columns.items()
        ]
        return Table(title, [Column("Quantity", names), *shown])

    columns = {"Central": list(found.central.values())}
    if found.ranges:
        columns["Least"], columns["Greatest"] = map(list, zip(*found.ranges.values(), strict=True))
    tables = [by_row("Rock-mass properties", list(found.central), columns)]
    if found.drawn:
        names = {"mean": "Mean", "sd": "SD", "p05": "5% lie below", "p95": "95% lie below"}
        columns = {
            name: [values["sampling"][key][figure] for key in STRENGTHS]
            for figure, name in names.items()
        }
        tables.append(by_row("Sampled strength", STRENGTHS, columns))
    return tables
