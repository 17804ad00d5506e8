"""The findings on a toppling slope, with the places where the method cannot be trusted."""

import math

import numpy as np

from rockrel_core import units
from rockrel_core.slopes import toppling
from rockrel_core.slopes.toppling import Columns, State
from rockrel_core.study import other_failures
from rockrel_core.study.analyses.toppling_slope.spec import TopplingSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import FAILS, Finding, judge_limit
from rockrel_core.study.assessment import Assessment, weigh
from rockrel_core.study.findings import fs_text
from rockrel_core.study.other_failures import as_given, not_shown
from rockrel_core.study.outcomes import central_values
from rockrel_core.study.stability_finding import stability_finding

_SUBJECT = "The slope"
_OVERTURNS = (
    "The slope fails the criterion: a block with nothing in front of it overturns under its own "
    "weight, whatever the friction, so the factor of safety is 0."
)
_OTHER_METHOD = "A distinct-element model would decide it."
_NEAR_BREAKDOWN_DEG = 43
_NOTABLE_MISFIT = 0.05


def checks(spec: TopplingSpec, assessment: Assessment, context: Context) -> list[Finding]:
    centre = central_values(spec)
    columns, _ = spec.columns(centre)
    state = spec.limit(centre).state[0]
    if state == State.OVERTURNS:
        return [Finding(FAILS, _OVERTURNS), *_misfit_doubts(spec, columns)]
    if state == State.NEEDS_45:
        return [_beyond_the_formula(spec, columns), *_misfit_doubts(spec, columns)]
    stated = stability_finding(assessment)
    if state == State.NO_BLOCKS:
        steeper = _steeper_face_doubts(spec, assessment, context)
        return [stated, *_base_sliding_doubts(spec, columns), *steeper]
    findings = [stated, *_misfit_doubts(spec, columns)]
    if stated.status != FAILS:
        findings += _breakdown_doubts(spec, assessment)
        findings += _height_doubts(spec, columns, assessment, context)
    return findings


def _beyond_the_formula(spec: TopplingSpec, columns: Columns) -> Finding:
    greatest = toppling.greatest_factor_of_safety(columns, spec.friction_deg.central)
    required = spec.stated_criterion.factor_of_safety
    reason = (
        "its blocks need 45° of friction or more, where the sliding formula breaks down, so all "
        f"that is known is that the factor of safety is below {fs_text(greatest, required)} "
        f"({required:g} required)"
    )
    if judge_limit(exceeded=greatest <= required, proven_within=False) == FAILS:
        return Finding(FAILS, f"The slope fails the criterion: {reason}.")
    return not_shown(_SUBJECT, reason, _OTHER_METHOD)


def _breakdown_doubts(spec: TopplingSpec, assessment: Assessment) -> list[Finding]:
    """Near 45° the formula lets a block resist any push, at the centre or in the ranges."""
    points = [central_values(spec)]
    if assessment.interval and assessment.interval_count:
        worst = assessment.interval.worst_point
        points.append(points[0] | {path: np.full(1, value) for path, value in worst.items()})
    needed = math.degrees(math.atan(np.nanmax([spec.limit(p).tangent[0] for p in points])))
    if needed <= _NEAR_BREAKDOWN_DEG:
        return []
    reason = (
        f"{as_given(assessment)}, but that may be too high, because the blocks need up to "
        f"{units.text(needed, 'deg')} of friction and the sliding formula breaks down at 45°"
    )
    return [not_shown(_SUBJECT, reason, _OTHER_METHOD)]


def _misfit_doubts(spec: TopplingSpec, columns: Columns) -> list[Finding]:
    misfits = toppling.step_misfits_m(columns, spec.base_step_m.central)
    if spec.slope or misfits.max(initial=0) <= _NOTABLE_MISFIT * columns.heights.max():
        return []
    block = int(misfits.argmax()) + 1
    reason = (
        f"the heights of blocks {block} and {block + 1} do not fit the steps given, by "
        f"{units.text(float(misfits.max()), 'm')}, and the lever arms come from the steps"
    )
    return [not_shown(_SUBJECT, reason, "Correct the heights or the steps to decide it.")]


def _height_doubts(
    spec: TopplingSpec, columns: Columns, assessment: Assessment, context: Context
) -> list[Finding]:
    """Where whole blocks make the slope notably lower than it is, try one block more."""
    if spec.slope is None:
        return []
    height = spec.slope.height_m
    modelled, rise = toppling.modelled_height_m(columns, spec.slope.face_dip_deg.central)
    if modelled >= (1 - _NOTABLE_MISFIT) * height.central:
        return []
    taller = {"slope.height_m": height.centred_on(height.central + rise / 2)}
    missed = other_failures.shortfall(weigh(spec, assessment.problem.with_inputs(taller), context))
    if not missed:
        return []
    reason = (
        f"{as_given(assessment)}, but the modelled blocks stop short of the slope's height, and "
        f"one more block below the crest gives {missed}"
    )
    return [not_shown(_SUBJECT, reason, "List the blocks as measured to decide it.")]


def height_notes(spec: TopplingSpec, columns: Columns | None) -> list[str]:
    if spec.slope is None or columns is None:
        return []
    stated = spec.slope.height_m.central
    modelled, _ = toppling.modelled_height_m(columns, spec.slope.face_dip_deg.central)
    if abs(modelled / stated - 1) <= _NOTABLE_MISFIT:
        return []
    return [
        f"Whole blocks make the slope {units.text(modelled, 'm')} high, not "
        f"{units.text(stated, 'm')}. Try the block width a little either side."
    ]


def _base_sliding_doubts(spec: TopplingSpec, columns: Columns) -> list[Finding]:
    """With no columns to topple, the base joints may still daylight."""
    assert spec.slope
    least_friction = math.tan(math.radians(spec.friction_deg.bounds[0]))
    steepest = columns._replace(
        base_dip_deg=np.full(1, spec.base_dip_deg.bounds[1]),
        seismic_kh=np.full(1, spec.seismic_kh.bounds[1]),
    )
    needed = spec.stated_criterion.factor_of_safety * toppling.sliding_tangent(steepest)[0]
    if spec.slope.face_dip_deg.bounds[1] <= spec.base_dip_deg.bounds[0] or least_friction >= needed:
        return []
    reason = "no blocks can topple, but the base joints daylight and may have too little friction"
    return [not_shown(_SUBJECT, reason, "Check them as a planar slide to decide it.")]


def _steeper_face_doubts(
    spec: TopplingSpec, assessment: Assessment, context: Context
) -> list[Finding]:
    steeper = other_failures.with_dip_error(
        assessment.problem, "slope.face_dip_deg", 90, ["base_dip_deg"]
    )
    if steeper is None:
        return []
    return other_failures.dip_doubts(weigh(spec, steeper, context), _SUBJECT, "a face {} steeper")


def not_checked(spec: TopplingSpec) -> list[str]:
    left_open = [
        "Water in the joints: the slope is taken as dry.",
        "Columns that bend and break (flexural toppling), and crushing of the toe.",
        "Planar and wedge slides on other joints, and slips through the rock mass.",
    ]
    return left_open if spec.seismic_kh.bounds[1] else [*left_open, "Earthquake and blast loads."]
