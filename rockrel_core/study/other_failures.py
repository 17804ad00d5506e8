"""Ways of failing beside the stated one, such as a crack in a worse place.

The inputs do not say that they happen, so one that misses the criterion leaves the answer
undecided.
"""

import math
from collections.abc import Iterable

import numpy as np

from rockrel_core import units
from rockrel_core.reliability.inputs import Fixed, Interval
from rockrel_core.reliability.problem import Problem
from rockrel_core.study.answer import FAILS, MEETS, Finding, doubt, judge
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.findings import fs_text, governing_pf_text

# A measured dip can easily be this far out.
DIP_ERROR_DEG = 5.0
_WIDENED_DRAWS = 4096


def shortfall(assessment: Assessment) -> str:
    """The figure that misses the criterion, worded to follow "gives". Empty if none does."""
    evidence, criterion = assessment.evidence, assessment.spec.stated_criterion
    if judge(evidence, criterion) == MEETS:
        return ""
    required = criterion.factor_of_safety
    for factor_of_safety, where in (
        (evidence.factor_of_safety, ""),
        (evidence.least_factor_of_safety, " at the worst of the ranges"),
    ):
        if math.isnan(factor_of_safety):
            return f"no answer{where}"
        if factor_of_safety < required:
            figure = fs_text(factor_of_safety, required)
            return f"a factor of safety of {figure}{where} ({required:g} required)"
    allowed = units.text(criterion.pf, "%")
    if judge(evidence, criterion) == FAILS:
        return f"a probability of failure of {governing_pf_text(assessment)} ({allowed} allowed)"
    return f"a probability of failure that may exceed the allowed {allowed}"


def not_shown(subject: str, reason: str, remedy: str) -> Finding:
    """`subject` starts the sentence, as in "The block"."""
    return doubt(f"{subject} is not shown to meet the criterion: {reason}. {remedy}")


def as_given(assessment: Assessment) -> str:
    if math.isinf(assessment.factor_of_safety):
        return "nothing can move as given"
    required = assessment.spec.stated_criterion.factor_of_safety
    return f"the factor of safety is {fs_text(assessment.factor_of_safety, required)} as given"


def can_form(problem: Problem) -> bool:
    """False only if nothing can move at the centre, nor in draws of twice the stated scatter.

    Those reach about 7 SD. Sampling alone could not show that so remote a block meets a small Pf.
    """
    if problem.at_centre() != math.inf:
        return True
    if any(isinstance(value, Interval) for value in problem.uncertain.values()):
        return True
    widened = 2 * np.random.default_rng(0).standard_normal((_WIDENED_DRAWS, len(problem.uncertain)))
    return bool((problem.at_normal(widened) != math.inf).any())


def with_dip_error(
    problem: Problem, path: str, toward_deg: float, orientation: Iterable[str]
) -> Problem | None:
    """The problem with one dip ranging toward another, as far as a measurement may be out.

    None if any input in `orientation` is uncertain, since the user has then stated its error.
    """
    if not all(isinstance(problem.inputs[name], Fixed) for name in (path, *orientation)):
        return None
    dip = problem.inputs[path].central
    farthest = min(max(toward_deg, dip - DIP_ERROR_DEG), dip + DIP_ERROR_DEG)
    if farthest == dip:
        return None
    return problem.with_inputs({path: Interval(min(dip, farthest), max(dip, farthest))})


def dip_doubts(nearby: Assessment, subject: str, change: str) -> list[Finding]:
    """`nearby` weighs a problem from `with_dip_error`. `change` is such as "a face {} steeper"."""
    missed = shortfall(nearby).replace(" at the worst of the ranges", "")
    if not missed:
        return []
    changed = change.format(f"up to {units.text(DIP_ERROR_DEG, 'deg')}")
    reason = f"nothing can move as given, but {changed} gives {missed}"
    return [not_shown(subject, reason, "Give the dips as measured ranges to decide it.")]
