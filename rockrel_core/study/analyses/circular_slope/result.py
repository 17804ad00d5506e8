"""A slope's answer: the sentence, key figures and JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.slopes.back_analysis import BackAnalysis
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.study import back_analysis, findings
from rockrel_core.study.analyses.circular_slope import doubts, tables
from rockrel_core.study.analyses.circular_slope.design import Design, back_analysed, designed
from rockrel_core.study.analyses.circular_slope.families import Family
from rockrel_core.study.analyses.circular_slope.outcome import Outcome, work_out
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import decide
from rockrel_core.study.findings import fs_text


@dataclass(frozen=True)
class Detail:
    """`design` and `curve` are None unless they were asked for."""

    outcome: Outcome
    design: Design | None
    curve: BackAnalysis | None


def run(spec: CircularSpec, context: Context) -> Result[Detail]:
    share = 0.2 if spec.design_for else 1.0
    outcome = work_out(spec, context.during(0, share))
    design = designed(outcome, context.during(share, 1))
    curve = back_analysed(outcome)
    checked, notes = doubts.judged(outcome)
    shown = [*tables.tables(outcome), *findings.tables(outcome.overall)]
    values = _values(outcome)
    if design:
        shown.insert(0, design.table())
        values["design"] = design.values()
    if curve:
        shown.append(back_analysis.table(curve))
        values["back_analysis"] = back_analysis.values(curve)
    answer = decide(checked, doubts.not_checked(outcome))
    return Result(answer, _figures(outcome), values, notes, shown, Detail(outcome, design, curve))


def _figures(outcome: Outcome) -> list[KeyFigure]:
    required, weakest = outcome.spec.stated_criterion.factor_of_safety, outcome.weakest

    def figure(label: str, slip: Surfaces, fs: float) -> KeyFigure:
        note = f"{outcome.method_on(slip)}, {outcome.name_of(slip)}"
        return KeyFigure(label, fs_text(fs, required), note)

    alone = weakest.slip is outcome.slip
    figures = [figure("Factor of safety" if alone else "Least factor of safety", *weakest)]
    if outcome.surfaces:
        count = len(outcome.surfaces.slips)
        deciding, *indices = findings.key_figures(outcome.overall)[1:]
        if not outcome.assessment.interval_count:
            deciding = deciding._replace(label="Pf, any surface")
        figures.append(deciding)
    for scale, lowest in outcome.searches.lowest_by_scale.items():
        fs, where = fs_text(lowest.factor_of_safety, required), tables.levels_text(outcome, lowest)
        figures.append(KeyFigure(f"{tables.SCALE_TITLES[scale]} FS", fs, where))
    if not alone and (outcome.is_given or len(figures) < 4):
        label = f"FS, {outcome.name_of(outcome.slip)}"
        own = figure(label, outcome.slip, outcome.assessment.factor_of_safety)
        figures.append(own._replace(note=outcome.method_on(outcome.slip)))
    extras = []
    if outcome.surfaces and outcome.assessment.interval_count:
        extras = indices[1:]
    elif outcome.surfaces:
        extras = [indices[0]._replace(note="FORM, riskiest surface") if count > 1 else indices[0]]
    depth = float(outcome.sliced(weakest.slip).under[0].max())
    extras.append(KeyFigure("Depth of slip", units.text(depth, "m"), "greatest, below ground"))
    return [*figures, *extras[: max(4 - len(figures), 0)]]


def _shape(outcome: Outcome, slip: Surfaces) -> dict[str, Any]:
    toe, head = tables.ends(outcome, slip)
    if not isinstance(slip, Slips):
        return {"surface_m": np.column_stack(slip), "toe_m": toe, "head_m": head}
    centre = {"x_m": slip.x[0], "y_m": slip.y[0], "radius_m": slip.radius[0]}
    return centre | {"toe_m": toe, "head_m": head}


def _located(outcome: Outcome, slip: Surfaces, factor_of_safety: float) -> dict[str, Any]:
    shape = _shape(outcome, slip)
    where = {"circle": shape} if isinstance(slip, Slips) else shape
    return {"factor_of_safety": factor_of_safety} | where


def _values(outcome: Outcome) -> dict[str, Any]:
    values = outcome.assessment.values()
    own = _shape(outcome, outcome.slip) | {
        "valid": not outcome.solution_on(outcome.slip).invalid[0]
    }
    values["circle"] = own if isinstance(outcome.slip, Slips) else None
    values["surface"] = None if values["circle"] else own
    values["least_factor_of_safety"] = outcome.weakest.factor_of_safety
    search, others = outcome.search, outcome.searches.others
    values["search"] = search and _located(outcome, search.slip, search.factor_of_safety) | {
        "at_edge": search.at_edge,
        "tried": search.tried,
        "invalid": search.invalid,
        "least_invalid": search.least_invalid,
    }
    values["non_circular"] = others and _located(outcome, others.slip, others.factor_of_safety) | {
        "method": outcome.method_on(others.slip).lower().replace("-", "_"),
        "lambda": outcome.solution_on(others.slip).interslice[0],
        "at_edge": others.at_edge,
        "tried": others.tried,
    }
    if results := outcome.searches.by_scale:
        values["scales"] = [
            {"scale": each.scale, "benches": each.benches}
            | _located(outcome, each.slip, each.factor_of_safety)
            for each in results
        ]
    if outcome.spec.reinforcement:
        values["reinforcement_forces_kn_m"] = tables.anchor_forces(outcome)
    if circles := outcome.circles:
        values["any_circle"] = _family(circles) | {"circles": len(circles.slips)}
        values["greatest_pf"] = _riskiest(outcome, circles)
    if surfaces := outcome.surfaces:
        values["any_surface"] = _family(surfaces) | {"surfaces": len(surfaces.slips)}
        values["any_surface"]["greatest_pf"] = _riskiest(outcome, surfaces)
    return values | {"share_cut_off": outcome.spec.shares_cut_off()}


def _family(family: Family) -> dict[str, Any]:
    shared = {"sampling", "pf_bounds", "rare_event", "rare_event_at_worst", "least_over_ranges"}
    shared |= {"interval"} if family.overall.interval_count else set()
    overall = {key: value for key, value in family.overall.values().items() if key in shared}
    return overall | {"doubtful": family.doubtful}


def _riskiest(outcome: Outcome, family: Family) -> dict[str, Any] | None:
    place = family.riskiest
    located = _located(outcome, family.slips[place], family.factor_of_safety[place])
    return {"pf": family.pf[place]} | located if family.pf[place] else None
