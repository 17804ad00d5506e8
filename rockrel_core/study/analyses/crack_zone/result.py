"""The crack-zone result: its numbers, sentences and tables."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.study import findings, safe_rounding
from rockrel_core.study.analyses.crack_zone.curves import (
    RiskCurves,
    largest_sizes,
    sample_curves,
    worst_ends,
)
from rockrel_core.study.analyses.crack_zone.spec import MODELS, CrackZoneSpec
from rockrel_core.study.analyses.crack_zone.sweeps import Ranking, Sweep, rank_inputs, run_sweep
from rockrel_core.study.analysis import Context, KeyFigure, Result, named_under
from rockrel_core.study.answer import statement
from rockrel_core.study.assessment import Assessment, assess
from rockrel_core.study.figure_text import chance, sampled_text

_NOT_CHECKED = (
    "Cracks that run along joints, and gas that opens them.",
    "Damage from several holes that fire together.",
)


@dataclass(frozen=True)
class CrackZone:
    """`risk` reads ranges as normal distributions. `at_worst` holds them at their worst ends."""

    spec: CrackZoneSpec
    risk: RiskCurves
    at_worst: RiskCurves | None
    sweeps: list[Sweep]
    rankings: dict[str, Ranking]
    assessments: dict[str, Assessment]

    @property
    def deciding(self) -> RiskCurves:
        return self.at_worst or self.risk


def run(spec: CrackZoneSpec, context: Context) -> Result[CrackZone]:
    weights = [2, *(len(sweep.values) + 1 for sweep in spec.sweeps), *[spec.all_methods] * 2]
    marks = np.cumsum([0, *weights]) / sum(weights)
    stages = iter([context.during(*marks[i : i + 2]) for i in range(len(weights))])
    sampled = next(stages)
    ends = worst_ends(spec)
    share = 0.5 if ends else 1
    risk = sample_curves(spec, context.sampling, sampled.during(0, share).progress)
    at_worst = None
    if ends:
        at_worst = sample_curves(spec, context.sampling, sampled.during(share, 1).progress, ends)
    sweeps = []
    for position, sweep in enumerate(spec.sweeps):
        with named_under(f"sweeps.{position}"):
            sweeps.append(run_sweep(spec, sweep, next(stages)))
    found = CrackZone(
        spec,
        risk,
        at_worst,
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


def _read_off(spec: CrackZoneSpec, curve: ExceedanceCurve) -> dict[str, Any]:
    above = curve.exceedance(spec.radii_m)
    radius = np.array([curve.value_at(p) for p in spec.probabilities]).reshape(-1, 3).T
    return {
        "exceedance": above.value,
        "exceedance_low": above.low,
        "exceedance_high": above.high,
        "radius_m": radius[0],
        "radius_low_m": radius[1],
        "radius_high_m": radius[2],
    }


def _values(found: CrackZone) -> dict[str, Any]:
    spec = found.spec
    values: dict[str, Any] = {"radii_m": spec.radii_m, "probabilities": spec.probabilities}
    for name, curve in found.risk.curves.items():
        values[name] = _read_off(spec, curve)
        if found.at_worst:
            values[name]["at_worst"] = _read_off(spec, found.at_worst.curves[name])
        if spec.design:
            values[name]["largest"] = largest_sizes(spec, name, found.deciding.curves[name])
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
    risk, curves = found.spec.risk, found.deciding.curves
    senuk, ash = (curves[name].value_at(risk) for name in MODELS)
    if math.isnan(senuk.value):
        return (
            f"There are too few samples to find the radius that has a {units.text(risk, '%')} "
            "chance of being exceeded."
        )
    radii = f"{sampled_text(senuk, 'm')} by Senuk, or {sampled_text(ash, 'm')} by modified Ash."
    if curves["senuk"].certain:
        opening = "At the worst of the ranges" if found.at_worst else "With every input fixed"
        return f"{opening}, cracks reach {radii}"
    opening = "At the worst of the ranges, there" if found.at_worst else "There"
    return f"{opening} is a {units.text(risk, '%')} chance that cracks extend beyond {radii}"


def _exceedance_text(curve: ExceedanceCurve, radius: float) -> tuple[str, str]:
    estimate = curve.exceedance(radius)
    if curve.certain:
        return "yes" if estimate.value else "no", ""
    if estimate.value == 1:
        return f"above {chance(estimate.low)}", "in every draw"
    if estimate.value == 0:
        return f"below {chance(estimate.high)}", "in no draw"
    return sampled_text(estimate, "%"), f"{chance(estimate.low)} to {chance(estimate.high)}"


def _figures(found: CrackZone) -> list[KeyFigure]:
    spec, figures = found.spec, []
    certain = "worst of the ranges" if found.at_worst else "inputs are fixed"
    for name, curve in found.deciding.curves.items():
        title = name.capitalize()
        for radius in spec.radii_m[:1]:
            text, note = _exceedance_text(curve, radius)
            label = f"{title}: beyond {units.text(radius, 'm')}"
            figures.append(KeyFigure(label, text, note or certain))
        reach = curve.value_at(spec.risk)
        span = f"{units.text(reach.low, 'm')} to {units.text(reach.high, 'm')}"
        label = f"{title}: {units.text(spec.risk, '%')} radius"
        figures.append(
            KeyFigure(label, sampled_text(reach, "m"), certain if curve.certain else span)
        )
    return figures


def design_sentence(found: CrackZone) -> str:
    spec = found.spec
    assert spec.design is not None
    senuk, ash = (largest_sizes(spec, name, found.deciding.curves[name]) for name in MODELS)
    if math.isnan(ash["hole_radius_mm"]):
        return "There are too few samples to design at this risk. Raise the sample count."
    largest = safe_rounding.down([sizes["hole_radius_mm"] for sizes in (senuk, ash)], "mm")
    holes = [units.text(radius, "mm") for radius in largest]
    ratio = math.floor(ash["decoupling_ratio"] * 100) / 100
    return (
        f"To keep cracks within {units.text(spec.design.allowed_radius_m, 'm')} at "
        f"{units.text(spec.design.risk, '%')} risk, keep the hole radius to {holes[0]} (Senuk) or "
        f"{holes[1]} (modified Ash). With the present hole, modified Ash allows a decoupling "
        f"ratio of up to {ratio:g}."
    )


def _warnings(found: CrackZone) -> list[str]:
    spec, curves = found.spec, found.deciding.curves
    notes = spec.input_warnings()
    if found.at_worst:
        notes.append(
            "The answer, its curves and the design take each range at its worst end. The draws, "
            f"sweeps and rankings are {findings.GAO}: they read a range as a normal "
            "distribution 6 SD wide, which gives shorter cracks."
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
                f"No draw of {MODELS[name].title} exceeded {units.text(curve.most, 'm')}. Beyond "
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
            Column(f"{model.title}{suffix}", values[name].get("at_worst", values[name])[key], unit)
            for name, model in MODELS.items()
            for suffix, key in zip(("", ", lower", ", upper"), keys, strict=True)
        ]

    spec = found.spec
    above = by_model("%", "exceedance", "exceedance_low", "exceedance_high")
    radius = by_model("m", "radius_m", "radius_low_m", "radius_high_m")
    tables = [
        Table("Chance of exceeding each radius", [Column("Radius", spec.radii_m, "m"), *above]),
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
