"""The finding on one way of failing, from its assessment and the criterion."""

import math

from rockrel_core import units
from rockrel_core.study.answer import FAILS, MEETS, Criterion, Evidence, Finding, judge
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.findings import chance, fs_text, governing_pf_text
from rockrel_core.study.tested_findings import family_doubt


def stability_finding(
    found: Assessment, subject: str = "the slope", criterion: Criterion | None = None
) -> Finding:
    """`subject` names what may fail, such as "the wedge". The criterion is the table's own."""
    criterion = criterion or found.spec.stated_criterion
    finding = worded(found.evidence, criterion, subject, governing_pf_text(found), found.design)
    if finding.status != MEETS:
        return finding
    return family_doubt(found, subject[:1].upper() + subject[1:], criterion.pf) or finding


def worded(
    evidence: Evidence, criterion: Criterion, subject: str, pf_text: str, failure_below: float = 1.0
) -> Finding:
    """`pf_text` is the Pf to quote, such as "4.6%" or "below 0.023%"."""
    status = judge(evidence, criterion)
    required = criterion.factor_of_safety
    central = _central_clause(evidence.factor_of_safety, required)
    least = fs_text(evidence.least_factor_of_safety, required)
    has_range = evidence.least_factor_of_safety != evidence.factor_of_safety
    event = "failure" if failure_below == 1 else f"a factor of safety below {failure_below:g}"
    risk = f"the probability of {event} is {pf_text}"
    allowed = units.text(criterion.pf, "%")
    subject = subject[:1].upper() + subject[1:]

    if status == MEETS:
        worst = f" and {least} at the worst of the ranges" if has_range else ""
        need = f" ({required:g} required)" if math.isfinite(evidence.least_factor_of_safety) else ""
        tail = f", and {risk} ({allowed} allowed)" if evidence.pf_limits else ""
        return Finding(status, f"{subject} meets the criterion: {central}{worst}{need}{tail}.")
    if status == FAILS:
        if evidence.factor_of_safety < required:
            tail = f", and {risk}" if evidence.pf_limits else ""
            reason = f"{central}, below the required {required:g}{tail}"
        else:
            assert evidence.pf_limits
            if has_range:
                risk = f"the probability of {event} is at least {chance(evidence.pf_limits[0])}"
            reason = f"{risk}, above the allowed {allowed}, although {central}"
        return Finding(status, f"{subject} fails the criterion: {reason}.")

    if math.isnan(evidence.factor_of_safety):
        reason = "the model has no answer at the central values, so check the inputs"
    elif math.isnan(evidence.least_factor_of_safety):
        reason = f"{central}, but the model has no answer for part of the ranges, so narrow them"
    elif evidence.least_factor_of_safety < required:
        tail = f", and {risk}" if evidence.pf_limits else ""
        reason = (
            f"{central}, but it falls to {least} at the worst of the ranges ({required:g} "
            f"required){tail}; narrower ranges would decide it"
        )
    else:
        assert evidence.pf_limits
        low, high = map(chance, evidence.pf_limits)
        remedy = "narrower ranges" if has_range else "more samples"
        reason = (
            f"{central}, but the probability of {event} lies between {low} and {high} "
            f"({allowed} allowed); {remedy} would decide it"
        )
    return Finding(status, f"{subject} is not shown to meet the criterion: {reason}.")


def _central_clause(factor_of_safety: float, required: float) -> str:
    if factor_of_safety == math.inf:
        return "nothing can move at the central values"
    if math.isnan(factor_of_safety):
        return "the model has no answer at the central values"
    return f"the factor of safety is {fs_text(factor_of_safety, required)}"
