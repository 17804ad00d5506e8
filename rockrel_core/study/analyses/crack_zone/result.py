"""The crack-zone result: its numbers, sentences and tables."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.inputs import Interval
from rockrel_core.study import findings
from rockrel_core.study.analyses.crack_zone.curves import RiskCurves, largest_sizes, sample_curves
from rockrel_core.study.analyses.crack_zone.spec import MODELS, CrackZoneSpec
from rockrel_core.study.analyses.crack_zone.sweeps import Ranking, Sweep, rank_inputs, run_sweep
from rockrel_core.study.analysis import Context, KeyFigure, Result, named_under
from rockrel_core.study.answer import statement
from rockrel_core.study.assessment import Assessment, assess
from rockrel_core.study.findings import chance

_NOT_CHECKED = (
    "Cracks that run along joints, and gas that opens them.",
    "Damage from several holes that fire together.",
)


@dataclass(frozen=True)
class CrackZone:
    spec: CrackZoneSpec
    risk: RiskCurves
    sweeps: list[Sweep]
    rankings: dict[str, Ranking]
    assessments: dict[str, Assessment]


def run(spec: CrackZoneSpec, context: Context) -> Result[CrackZone]:
    weights = [2, *(len(sweep.values) + 1 for sweep in spec.sweeps), *[spec.all_methods] * 2]
    marks = np.cumsum([0, *weights]) / sum(weights)
    stages = iter([context.during(*marks[i : i + 2]) for i in range(len(weights))])
    risk = sample_curves(spec, context.sampling, next(stages).progress)
    sweeps = []
    for position, sweep in enumerate(spec.sweeps):
        with named_under(f"sweeps.{position}"):
            sweeps.append(run_sweep(spec, sweep, next(stages)))
    found = CrackZone(
        spec,
        risk,
        sweeps,
        {
            name: rank_inputs(spec, name, context.sampling.seed)
            for name in MODELS
            if spec.rank_inputs
        },
        {name: _judge(spec, name, next(stages)) for name in MODELS if spec.all_methods},
    )
    values = _values(found)
    return Result(
        statement(_headline(found), _NOT_CHECKED),
        _figures(found),
        values,
        _warnings(found),
        _tables(found, values),
        found,
    )


def _judge(spec: CrackZoneSpec, name: str, context: Context) -> Assessment:
    model = MODELS[name]

    def clearance(values: Any) -> Any:
        # Searches pass zero hole radius, where the ratio would flip from +∞ to failing.
        return spec.radii_m[0] / np.maximum(model.radius(values), 0)

    return assess(spec, clearance, context, model.inputs(spec))


def _values(found: CrackZone) -> dict[str, Any]:
    spec = found.spec
    values: dict[str, Any] = {"radii_m": spec.radii_m, "probabilities": spec.probabilities}
    for name, curve in found.risk.curves.items():
        above = curve.exceedance(spec.radii_m)
        radius = np.array([curve.value_at(p) for p in spec.probabilities]).reshape(-1, 3).T
        values[name] = {
            "exceedance": above.value,
            "exceedance_low": above.low,
            "exceedance_high": above.high,
            "radius_m": radius[0],
            "radius_low_m": radius[1],
            "radius_high_m": radius[2],
        }
        if spec.design:
            values[name]["largest"] = largest_sizes(spec, name, curve)
        if ranking := found.rankings.get(name):
            indices = ranking.indices
            shares = indices and {"first_order": indices.first_order, "total": indices.total}
            values[name]["sobol_indices"] = shares
        if name in found.assessments:
            values[name]["methods"] = found.assessments[name].values()
    crossing = found.risk.crossing()
    return values | {
        "crossing_radius_m": crossing and crossing[0],
        "share_cut_off": spec.shares_cut_off(),
        "sweeps": [sweep.values() for sweep in found.sweeps],
    }


def _headline(found: CrackZone) -> str:
    risk, curves = found.spec.risk, found.risk.curves
    senuk, ash = (curves[name].value_at(risk).value for name in MODELS)
    if math.isnan(senuk):
        return f"Too few samples to tell the radius that has a {units.text(risk, '%')} chance."
    radii = f"{units.text(senuk, 'm')} by Senuk, or {units.text(ash, 'm')} by modified Ash."
    if curves["senuk"].certain:
        return f"With every input fixed, cracks reach {radii}"
    return f"There is a {units.text(risk, '%')} chance that cracks extend beyond {radii}"


def _exceedance_text(curve: ExceedanceCurve, radius: float) -> tuple[str, str]:
    value, low, high = curve.exceedance(radius)
    if curve.certain:
        return "yes" if value else "no", "inputs are fixed"
    if value in (0, 1):
        return (
            (f"above {chance(low)}", "every draw")
            if value
            else (f"below {chance(high)}", "none seen")
        )
    return chance(value), f"{chance(low)} to {chance(high)}"


def _figures(found: CrackZone) -> list[KeyFigure]:
    spec, figures = found.spec, []
    for name, curve in found.risk.curves.items():
        title = name.capitalize()
        for radius in spec.radii_m[:1]:
            label = f"{title}: past {units.text(radius, 'm')}"
            figures.append(KeyFigure(label, *_exceedance_text(curve, radius)))
        value, low, high = (units.text(r, "m") for r in curve.value_at(spec.risk))
        span = "inputs are fixed" if curve.certain else f"{low} to {high}"
        figures.append(KeyFigure(f"{title}: {units.text(spec.risk, '%')} radius", value, span))
    return figures


def design_sentence(found: CrackZone) -> str:
    spec = found.spec
    assert spec.design is not None
    senuk, ash = (largest_sizes(spec, name, found.risk.curves[name]) for name in MODELS)
    if math.isnan(ash["hole_radius_mm"]):
        return "Too few samples to design at this risk. Raise the sample count."
    holes = [units.text(sizes["hole_radius_mm"], "mm") for sizes in (senuk, ash)]
    ratio = math.floor(ash["decoupling_ratio"] * 1000) / 1000
    return (
        f"To keep cracks within {units.text(spec.design.allowed_radius_m, 'm')} at "
        f"{units.text(spec.design.risk, '%')} risk, keep the hole radius to {holes[0]} (Senuk) or "
        f"{holes[1]} (modified Ash). With the present hole, modified Ash allows a decoupling "
        f"ratio of up to {ratio:g}."
    )


def _warnings(found: CrackZone) -> list[str]:
    spec, curves = found.spec, found.risk.curves
    notes = spec.input_warnings()
    if any(isinstance(value, Interval) for value in spec.inputs().values()):
        notes.append(
            "The curves read each interval as a normal distribution with SD = width / 6, as Gao "
            "does. The worst values of a range give longer cracks."
        )
    if spec.decoupling_ratio.central < 1:
        notes.append("Senuk's model has no decoupling: it treats the charge as filling the hole.")
    asked = [*spec.probabilities, *([spec.design.risk] if spec.design else [])]
    if any(math.isnan(curves["senuk"].value_at(p).value) for p in asked):
        notes.append("Too few draws lie beyond some radii to give them. Raise the sample count.")
    for name, curve in curves.items():
        if not curve.certain and any(curve.most <= radius for radius in spec.radii_m):
            bound = chance(curve.exceedance(curve.most).high)
            notes.append(
                f"No draw of {MODELS[name].title} passed {units.text(curve.most, 'm')}. Beyond "
                f"that, sampling shows only that the chance is below {bound}."
            )
    for name, ranking in found.rankings.items():
        if ranking.indices is None:
            notes.append(f"No input of {MODELS[name].title} varies, so there is none to rank.")
        elif ranking.indices.ignores_correlation:
            notes.append(f"The ranking for {MODELS[name].title} treats inputs as independent.")
    for name, assessment in found.assessments.items():
        notes += [f"{MODELS[name].title}: {note}" for note in findings.warnings(assessment)]
    return notes


def _tables(found: CrackZone, values: dict[str, Any]) -> list[Table]:
    def by_model(unit: str, *keys: str) -> list[Column]:
        return [
            Column(f"{model.title}{suffix}", values[name][key], unit)
            for name, model in MODELS.items()
            for suffix, key in zip(("", ", lower", ", upper"), keys, strict=True)
        ]

    spec = found.spec
    above = by_model("%", "exceedance", "exceedance_low", "exceedance_high")
    radius = by_model("m", "radius_m", "radius_low_m", "radius_high_m")
    tables = [
        Table("Chance of passing each radius", [Column("Radius", spec.radii_m, "m"), *above]),
        Table("Radius for each chance", [Column("Chance", spec.probabilities, "%"), *radius]),
        draws_table(found),
        *(sweep.table() for sweep in found.sweeps),
    ]
    if spec.design:
        rows = [{"model": model.title} | values[name]["largest"] for name, model in MODELS.items()]
        headers = {"model": "Model", "hole_radius_mm": "Largest hole radius"}
        headers["decoupling_ratio"] = "Or largest decoupling ratio"
        tables.append(Table.of_rows("Design", rows, headers))
    for name, assessment in found.assessments.items():
        tables += [
            Table(f"{table.title}, {MODELS[name].title}", table.columns)
            for table in findings.tables(assessment)
        ]
    return tables


def draws_table(found: CrackZone) -> Table:
    spec, drawn = found.spec, found.risk.first_draws
    metas = {key: spec.describe(key) for key in spec.inputs()}
    columns = [Column(meta.label, drawn[key], meta.unit or "") for key, meta in metas.items()]
    for model in MODELS.values():
        radius = model.radius(drawn)
        columns.append(Column(f"{model.title} radius", radius, "m"))
        columns += [Column(f"{model.title} limit state", r - radius, "m") for r in spec.radii_m[:1]]
    return Table("Draws", columns, printed=False)
