"""The answer of a survey: its sets, or the check of a face against them."""

from dataclasses import replace

import numpy as np

from rockrel_core import units
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.files.tables import Reading
from rockrel_core.rockmass.clustering import NO_SET
from rockrel_core.rockmass.orientation import dip_and_direction
from rockrel_core.slopes.screening import planes_of, screen
from rockrel_core.study.analyses.joint_sets import kinematics, line_survey
from rockrel_core.study.analyses.joint_sets.measured import measured
from rockrel_core.study.analyses.joint_sets.sets import (
    Survey,
    counted,
    doubts_of_set,
    joined,
    orientation,
    overlapping_sets,
    survey_of,
)
from rockrel_core.study.analyses.joint_sets.spec import JointSetsSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement

_NAMED_IN_FULL = 4


def run(spec: JointSetsSpec, context: Context) -> Result[Survey]:
    spec, reading = _with_rows(spec, context)
    record = measured(spec)
    survey = survey_of(spec, record)
    values = {
        "records": len(survey.poles),
        "sets": survey.sets(),
        "in_no_set": int(np.count_nonzero(survey.labels == NO_SET)),
        "left_out": [left._asdict() for left in reading.left_out] if reading else [],
        "weighted": survey.is_weighted,
    }
    notes = ["These planes are synthetic, not a real survey."] if spec.synthetic else []
    notes += spec.file_warnings(reading) + record.notes + _warnings(survey)
    tables = [sets_table(survey), planes_table(survey, spec), *spec.file_tables(reading)]
    if spec.kinematics is None:
        answer = statement(_headline(survey), _not_checked(survey))
        return Result(answer, _figures(survey), values, notes, tables, survey)

    screening = screen(
        planes_of(survey.poles, survey.weights, survey.labels),
        np.array([fit.mean for fit in survey.fits]),
        survey.lines,
        spec.kinematics.face,
        context.sampling.seed,
    )
    survey = replace(survey, screening=screening, allowed_share=spec.kinematics.allowed_share)
    check = kinematics.FaceCheck(survey, screening)
    return Result(
        check.answer(_not_checked(survey)),
        check.figures(),
        values | {"kinematics": check.values()},
        check.notes() + notes,
        check.tables() + tables,
        survey,
    )


def _with_rows(spec: JointSetsSpec, context: Context) -> tuple[JointSetsSpec, Reading | None]:
    """The table with its file's rows in it, as an upload would have put them."""
    if spec.data is None:
        return spec, None
    for key, unit in (spec.units or {}).items():
        if key != "distance" and unit.lower() not in ("°", "deg", "degrees"):
            raise InputError(f"units.{key[:80]}", "must be degrees. Convert the column.")
    kind = line_survey.kind_of(spec, context.read(spec.data))
    reading = spec.read(line_survey.WANTED[kind], context)
    assert reading is not None
    keys = line_survey.study_keys(kind, reading)
    rows = {key: value for key, value in keys.items() if value is not None}
    return spec.model_copy(update=rows), reading


def _headline(survey: Survey) -> str:
    means = [orientation(fit) for fit in survey.fits]
    named = joined(means) if len(means) <= _NAMED_IN_FULL else f"the largest {means[0]}"
    size = f"{counted(len(means), 'set')} in {counted(len(survey.poles), 'plane')}"
    return f"{size}: {named} (dip / dip direction)."


def _not_checked(survey: Survey) -> list[str]:
    missed = "Joints and faults that the survey did not meet"
    if survey.lines is None:
        return [f"{missed}, and the bias from the direction of the exposure or scanline."]
    return [f"{missed}, above all those that run along its scanline or hole."]


def _figures(survey: Survey) -> list[KeyFigure]:
    figures = []
    for index, fit in enumerate(survey.fits[:_NAMED_IN_FULL]):
        note = f"K {units.number(fit.k)}, {counted(fit.size, 'plane')}"
        if spacing := survey.spacing_m(index):
            note += f", {units.text(spacing, 'm', 2)} apart"
        figures.append(KeyFigure(f"Set {index + 1}", orientation(fit), note))
    return figures


def _warnings(survey: Survey) -> list[str]:
    doubted: dict[str, list[str]] = {}
    for index in range(len(survey.fits)):
        for doubt in doubts_of_set(survey, index):
            doubted.setdefault(doubt, []).append(str(index + 1))
    notes = [
        f"Set{'s' if numbers[1:] else ''} {joined(numbers)}: {doubt}"
        for doubt, numbers in doubted.items()
    ]
    if overlapping := [f"{first} and {second}" for first, second in overlapping_sets(survey)]:
        notes.append(
            f"Sets {'; '.join(overlapping[:6])} overlap. Splitting them cuts off their tails, so "
            "their K is too high. They may be one set."
        )
    if strays := np.count_nonzero(survey.labels == NO_SET):
        notes.append(
            f"In no set: {strays:,} of {len(survey.poles):,} planes. Leaving them out raises K, "
            "and such joints can still cut blocks."
        )
    if survey.lines is not None and not survey.is_weighted:
        notes.append(
            "Terzaghi weighting is off, so joints at a small angle to the scanline or hole count "
            "for too little."
        )
    return notes


def sets_table(survey: Survey) -> Table:
    rows = [{"set": number} | row for number, row in enumerate(survey.sets(), 1)]
    headers: dict[str, str | tuple[str, str]] = {
        "set": "Set",
        "dip_deg": "Dip",
        "dip_direction_deg": "Dip direction",
        "fisher_k": "Fisher K",
        "count": "Planes",
        "confidence_cone_deg": "95% cone of the mean",
        "scatter_cone_deg": "95% of poles within",
    }
    if survey.is_weighted:
        headers["share"] = ("Weighted share", "%")
    for row, gaps in zip(rows, survey.gaps_m, strict=False):
        row["gaps"] = len(gaps)
        if len(gaps):
            row |= {"narrowest_m": float(gaps.min()), "widest_m": float(gaps.max())}
    if survey.gaps_m:
        headers |= {
            "spacing_m": "Mean true spacing",
            "narrowest_m": "Narrowest gap",
            "widest_m": "Widest gap",
            "gaps": "Gaps measured",
        }
    return Table.of_rows("Sets", rows, headers)


def planes_table(survey: Survey, spec: JointSetsSpec) -> Table:
    dips, directions = np.round(dip_and_direction(survey.poles), 6)
    sets = ["none" if label == NO_SET else str(label + 1) for label in survey.labels.tolist()]
    columns = [Column("Dip", dips, "deg"), Column("Dip direction", directions, "deg")]
    columns.append(Column("Set", sets))
    if survey.is_weighted:
        columns.append(Column("Terzaghi weight", survey.weights))
    if len(spec.plane_files) == len(sets):
        columns += spec.file_columns(spec.plane_files)
    return Table("Planes", columns, printed=False)
