"""What a factor of safety says about Pf when only its rough scatter is known."""

from dataclasses import dataclass

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.slopes.quick_check import (
    USUAL_COVS,
    ByDistribution,
    betas,
    chances,
    usual_pf_range,
    worst_usual_cov,
)
from rockrel_core.study import findings, works
from rockrel_core.study.analysis import Analysis, Context, KeyFigure, Method, Result
from rockrel_core.study.answer import UNDECIDED, Evidence, Finding, decide, doubt
from rockrel_core.study.criterion import CriterionSpec, criterion_field, stated
from rockrel_core.study.spec import Spec, field
from rockrel_core.study.stability_finding import worded

_FAR_TAIL = 1e-4
_NOT_CHECKED = ("Any way of failing that the given factor of safety does not cover.",)


class QuickCheckSpec(Spec):
    factor_of_safety: float = field(
        "Factor of safety",
        at_least=0.001,
        at_most=1000,
        usual=(0.5, 3),
        help="From any method, with the most likely value of every input.",
    )
    cov: float | None = field(
        "Coefficient of variation",
        None,
        unit="%",
        at_least=0.001,
        at_most=2,
        usual=(0.15, 0.4),
        help="The SD of the factor of safety over its mean. By default, the worst from 15% to 40%.",
    )
    design_factor_of_safety: float = field(
        "Design factor of safety",
        1.0,
        at_least=0.001,
        at_most=1000,
        usual=(1, 2),
        help="Failure is a factor of safety below this value.",
    )
    criterion: CriterionSpec | None = criterion_field()


@dataclass(frozen=True)
class QuickFindings:
    """`cov` is the one given, or the worst of the usual range."""

    spec: QuickCheckSpec
    cov: float


def _chance(pf: float) -> str:
    """A fitted distribution never shows that failure is impossible, or certain."""
    if pf < 1e-8:
        return f"below {findings.chance(1e-8)}"
    return f"above {findings.chance(0.9999)}" if pf > 0.9999 else findings.chance(pf)


def run(spec: QuickCheckSpec, context: Context) -> Result[QuickFindings]:
    fs, design = spec.factor_of_safety, spec.design_factor_of_safety
    pf_min, pf_max = usual_pf_range(fs, design)
    cov = spec.cov or worst_usual_cov(fs, design)
    beta, pf = betas(fs, cov, design), chances(fs, cov, design)
    worst = float(max(pf))
    governing = "normal" if beta.normal <= beta.lognormal else "lognormal"

    values = {"factor_of_safety": fs, "cov": cov, "pf": worst}
    values |= {f"beta_{name}": float(value) for name, value in beta._asdict().items()}
    values |= {f"pf_{name}": float(value) for name, value in pf._asdict().items()}
    values |= {"pf_min": pf_min, "pf_max": pf_max}
    least = worst if spec.cov else pf_min
    answer = decide([_finding(spec, least, worst)], _NOT_CHECKED)
    figures = [
        KeyFigure(
            f"Pf, {name}",
            _chance(float(getattr(pf, name))),
            f"β {findings.fs_text(float(getattr(beta, name)), 0)}"
            + (", the higher Pf" if name == governing else ""),
        )
        for name in ByDistribution._fields
    ]
    figures += [
        KeyFigure(f"{word} Pf", _chance(value), "COV 15% to 40%")
        for word, value in (("Least", pf_min), ("Greatest", pf_max))
    ]
    detail = QuickFindings(spec, cov)
    return Result(answer, figures, values, _warnings(cov, worst), [by_cov(detail)], detail)


def _finding(spec: QuickCheckSpec, least_pf: float, worst_pf: float) -> Finding:
    """With no COV given, Pf runs from its least to its greatest over the usual COVs."""
    fs, design = spec.factor_of_safety, spec.design_factor_of_safety
    criterion = stated(spec.criterion, design)
    scatter = f"a COV of {units.text(spec.cov, '%')}" if spec.cov else "the worst usual COV"
    evidence = Evidence(fs, fs, (least_pf, worst_pf))
    finding = worded(evidence, criterion, "the slope", f"{_chance(worst_pf)} at {scatter}", design)
    if finding.status != UNDECIDED:
        return finding
    return doubt(
        f"With a factor of safety of {findings.fs_text(fs, design)}, Pf is {_chance(least_pf)} to "
        f"{_chance(worst_pf)} for a COV from 15% to 40% ({units.text(criterion.pf, '%')} "
        "allowed); the site's own COV would decide it."
    )


def _warnings(cov: float, pf: float) -> list[str]:
    notes = []
    if cov < USUAL_COVS[0] - 1e-9:
        notes.append("A COV below 15% needs test data to support it, or Pf is understated.")
    if cov > USUAL_COVS[-1] + 1e-9:
        notes.append(
            "Above a COV of 40% much of the normal distribution lies below a factor of safety of 0."
        )
    if pf < _FAR_TAIL:
        notes.append("So small a Pf rests wholly on the tail of an assumed distribution.")
    return notes


def by_cov(found: QuickFindings) -> Table:
    covs = np.unique(np.round([*USUAL_COVS, found.cov], 9))
    given = found.spec.factor_of_safety, covs, found.spec.design_factor_of_safety
    beta, pf = betas(*given), chances(*given)
    return Table(
        "Pf for each COV",
        [
            Column("COV", covs, "%"),
            Column("β_N", beta.normal),
            Column("Pf, normal", pf.normal, "%"),
            Column("β_LN", beta.lognormal),
            Column("Pf, lognormal", pf.lognormal, "%"),
            Column("Higher Pf", np.where(beta.normal <= beta.lognormal, "normal", "lognormal")),
        ],
    )


ANALYSIS = Analysis(
    QuickCheckSpec,
    run,
    Method(
        equations=(
            "β_N = (FS − design FS) / (V · FS)",
            "β_LN = ln((FS / design FS) / √(1 + V²)) / √ln(1 + V²)",
            "Pf = Φ(−β), the higher of the two",
        ),
        assumptions=(
            "FS is taken as the mean factor of safety, and V is its coefficient of variation "
            "(COV): its SD over its mean.",
            "Pf is the probability of failure. The reliability index β is the number of standard "
            "deviations from the mean to failure.",
            "V is a judgement. Take 15% for well-known ground and 40% for poorly known ground.",
            "Neither distribution is known to hold, so the higher Pf is the answer.",
            "With data on each input, a full analysis of the slope gives a better-founded Pf.",
        ),
        sources=(works.TANGCHAWAL,),
    ),
)
