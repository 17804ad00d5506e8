"""An assessment in plain words: the answer, the methods side by side, and what to doubt."""

import math

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.intervals import IntervalResult
from rockrel_core.reliability.rare import RESOLUTION, RareEventResult
from rockrel_core.reliability.simulation import SampleResult
from rockrel_core.study import tested_findings
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.assessment import (
    FAILS,
    FEW_FAILURES,
    SAFE,
    UNDECIDED,
    Assessment,
    pf_of_beta,
)
from rockrel_core.study.figure_text import chance as chance
from rockrel_core.study.figure_text import fs_text as fs_text

EQUATIONS = (
    "Pf = P(FS < design FS);  β = distance to the limit state in standard normal space (FORM)",
    "|η| = the factor on the width of every range at which the ranges just reach the limit state",
    "β_N = (mean FS − design FS) / SD;  β_LN = ln(FS / √(1 + V²)) / √ln(1 + V²)",
)
ASSUMPTIONS = (
    "The factor of safety uses stated means and midpoints.",
    "Ranges decide by their worst values. For comparison only (Gao et al. 2017), sampling and "
    "FORM also read each range as a centred normal distribution with SD = width / 6. The interval "
    "method reads a distribution as its limits or, where it has none, as 3 SD of a normal.",
    "Pf is the probability of failure. The reliability index β counts the standard deviations "
    "between the central values and failure. The interval index η is above 1 when no value in the "
    "ranges fails. Both are negative when the central values already fail.",
    tested_findings.ASSUMPTION,
    "Pf covers the stated scatter of the inputs only, not error in the model or the geology.",
)
# The label of a figure that reads ranges as normal distributions, as Gao et al. do.
GAO = "for comparison only"
_LARGE_RATIO = 2.0


def _is_only_a_limit(result: SampleResult | RareEventResult) -> bool:
    if isinstance(result, SampleResult):
        return result.failures < min(FEW_FAILURES, result.samples / 100)
    return result.is_upper_bound


def pf_text(result: SampleResult | RareEventResult) -> str:
    """Sampling never shows that Pf is 0 or 1, and a few failures give only its upper limit."""
    if result.pf_high < RESOLUTION:
        return f"below {chance(RESOLUTION)}"
    if _is_only_a_limit(result):
        return f"below {chance(result.pf_high)}"
    return f"above {chance(result.pf_low)}" if result.pf == 1 else chance(result.pf)


def eta_text(result: IntervalResult) -> str:
    if result.eta is None:
        return "none"
    relation = ("≤ " if result.eta < 0 else "≥ ") if result.is_bound else ""
    return relation + fs_text(result.eta)


def governing_pf_text(found: Assessment) -> str:
    """The Pf that decides: with ranges among the distributions, its bound at their worst."""
    limits, pf = found.pf_limits, found.best_pf
    if limits is None or pf is None:
        return ""
    if found.bounds:
        return f"up to {chance(_worst_pf(found))} over the ranges"
    return pf_text(pf)


def _worst_pf(found: Assessment) -> float:
    assert found.bounds and found.pf_limits
    enough = found.bounds.upper * found.bounds.samples >= FEW_FAILURES
    if enough and not found.worst_range_run:
        return found.bounds.upper
    return max(found.pf_limits[1], RESOLUTION)


def _never_moves(found: Assessment) -> bool:
    drawn = found.sampling
    return bool(drawn and drawn.unbounded == drawn.samples and found.fs_range[0] == math.inf)


def verdict_text(found: Assessment) -> str:
    """What η says. A distribution has no "all values", so say how it was read."""
    if found.verdict == UNDECIDED and found.factor_of_safety < found.design:
        return "fails at the central values"
    if not found.has_distributions:
        values = {SAFE: "safe for all", FAILS: "fails for all", UNDECIDED: "may fail for some"}
        return f"{values[found.verdict]} values in the ranges"
    words = {SAFE: "no failure", FAILS: "fails", UNDECIDED: "may fail"}
    over = "the tolerance ranges" if found.problem.from_tests else "3 standard deviations"
    return f"{words[found.verdict]} within {over}"


def key_figures(found: Assessment) -> list[KeyFigure]:
    """The central FS, the figure that decides under uncertainty, then β and η."""
    required = found.spec.stated_criterion.factor_of_safety
    figures = [
        KeyFigure(
            "Factor of safety", fs_text(found.factor_of_safety, required), "at the central values"
        )
    ]
    if (pf := found.best_pf) and found.form and found.interval:
        beta = "none" if found.form.beta is None else fs_text(found.form.beta, 0)
        figures += [
            _deciding_figure(found, pf),
            KeyFigure("Reliability index β", beta, GAO if found.interval_count else "by FORM"),
            KeyFigure("Interval index η", eta_text(found.interval), verdict_text(found)),
        ]
    return figures


def _span(pf: SampleResult | RareEventResult) -> str:
    return f"95% interval {chance(pf.pf_low)} to {chance(pf.pf_high)}"


def comparison_label(found: Assessment) -> str:
    """What follows the name of a figure that reads ranges as normal distributions."""
    return f" ({GAO})" if found.interval_count else ""


def _deciding_figure(found: Assessment, pf: SampleResult | RareEventResult) -> KeyFigure:
    comparison = f"{GAO}: Pf {pf_text(pf)}"
    if found.bounds:
        return KeyFigure("Pf, worst of the ranges", f"up to {chance(_worst_pf(found))}", comparison)
    if found.interval_count:
        least = fs_text(found.least_over_ranges, found.spec.stated_criterion.factor_of_safety)
        return KeyFigure("FS, worst of the ranges", least, comparison)
    note = _span(pf)
    if isinstance(pf, SampleResult) and _is_only_a_limit(pf):
        note = f"{pf.failures} of {pf.samples:,} draws failed"
    elif pf.is_upper_bound or pf.pf_high < RESOLUTION:
        note = "by rare-event simulation"
    return KeyFigure("Probability of failure Pf", pf_text(pf), note)


def form_disagrees(found: Assessment) -> bool:
    """Whether FORM is out by more than a factor of two, on the failing or the safe side."""
    pf = found.best_pf
    if pf is None or found.form is None or found.form.pf is None:
        return False
    low, high, by_form = pf.pf_low, pf.pf_high, found.form.pf
    if pf.pf > 0.5:
        low, high, by_form = 1 - high, 1 - low, 1 - by_form
    return not low / _LARGE_RATIO <= by_form <= high * _LARGE_RATIO


def advice(found: Assessment) -> str:
    """Which method to trust here, and why."""
    if not (found.sampling and found.form):
        return "Every input is fixed. Give one a distribution or a range to get a probability."
    if found.interval_count == len(found.problem.uncertain):
        trust = (
            "Only ranges are known, so trust η and the range of FS. "
            f"Pf and β are {GAO}: they read each range as a normal distribution 6 SD wide."
        )
    elif found.bounds:
        trust = (
            "Some inputs are only ranges, so design to the upper bound on Pf. "
            f"Rows marked “{GAO}” read each range as a normal distribution 6 SD wide."
        )
    elif found.best_pf is found.rare_event:
        trust = "Trust the rare-event simulation: direct sampling saw too few failures."
    elif found.sampling.failures < FEW_FAILURES:
        trust = (
            "Sampling saw too few failures to estimate Pf, so rely on its upper limit. "
            "For an estimate, add the rare-event simulation or raise the sample count."
        )
    else:
        trust = "Trust sampling: it makes no assumption about the shape of the limit state."
    if found.interval_count:
        return trust
    if form_disagrees(found):
        return f"{trust} FORM disagrees with sampling, so do not quote its Pf."
    if found.form.converged and found.sampling.failures >= FEW_FAILURES:
        return f"{trust} FORM agrees with sampling within a factor of two."
    return trust


def warnings(found: Assessment) -> list[str]:
    """What to doubt in the methods' results. `spec.input_warnings` covers the inputs."""
    if _never_moves(found):
        return []
    notes = tested_findings.extrapolations(found)
    if not math.isfinite(found.factor_of_safety):
        reason = "nothing can move" if found.factor_of_safety > 0 else "the model has no answer"
        notes.append(f"There is no factor of safety: at the central values {reason}.")
    if not (found.sampling and found.form and found.interval):
        return notes
    drawn = found.sampling
    if drawn.invalid:
        notes.append(
            f"The model has no answer for {drawn.invalid:,} of {drawn.samples:,} draws. "
            "They are counted as failures."
        )
    if drawn.unbounded:
        notes.append(
            f"In {drawn.unbounded:,} of {drawn.samples:,} draws nothing can move. They count as "
            "safe, and are left out of the mean and SD of FS."
        )
    if form_disagrees(found) and not found.interval_count:
        notes.append(
            "The first-order method (FORM) and sampling give probabilities that differ by more "
            "than a factor of two. Rely on the sampled Pf, and not on β."
        )
    if found.form.unphysical and not found.interval_count:
        names = ", ".join(found.spec.describe(p).label.lower() for p in found.form.unphysical)
        notes.append(
            f"The most likely failure that FORM finds has an impossible value ({names}), "
            "so the reliability index β is an extrapolation."
        )
    if found.interval.undefined:
        notes.append("The model has no answer for some values in the ranges; η cannot show safety.")
    if found.rare_event and not (found.rare_event.converged or found.rare_event.is_upper_bound):
        notes.append("The rare-event simulation did not reach a precision of 5%. Use its interval.")
    if found.sobol_fault:
        notes.append(f"There are no Sobol' indices. {found.sobol_fault}")
    if found.sobol and found.sobol.ignores_correlation:
        notes.append("Sobol' indices treat the inputs as independent.")
    if found.sobol and found.problem.from_tests:
        notes.append("Inputs from a few tests have long tails, so the Sobol' indices are rough.")
    return notes


def methods_table(found: Assessment) -> Table:
    rows = []
    label = comparison_label(found)
    for name, pf in (("Sampling", found.sampling), ("Rare-event simulation", found.rare_event)):
        if pf:
            rows.append((name + label, pf_text(pf), "", _span(pf)))
    if found.bounds:
        span = f"{chance(found.bounds.lower)} to {chance(found.bounds.upper)}"
        limit = f"Up to {chance(found.bounds.upper_limit)} with sampling error"
        rows.insert(0, ("Bounds over the ranges", span if found.bounds.upper else "", "", limit))
    if rare := found.rare_at_worst:
        name = "Rare-event simulation, worst of the ranges"
        rows.insert(0, (name, pf_text(rare), "", _span(rare)))
    if found.form and found.form.beta is not None:
        note = "Disagrees with sampling" if form_disagrees(found) else "Limit state taken as flat"
        rows.append(_beta_row(f"FORM{label}", "β", found.form.beta, note))
    elif found.form:
        rows.append(("FORM", "", "", found.form.message))
    betas = found.moment_betas
    for family, symbol in (("normal", "β_N"), ("lognormal", "β_LN")):
        if family in betas:
            higher = betas[family] == min(betas.values())
            note = "The higher Pf of the two fits" if higher else "From the mean and SD of FS"
            rows.append(_beta_row(f"FS taken as {family}{label}", symbol, betas[family], note))
    if found.interval:
        low, high = (fs_text(value, found.design) for value in found.fs_range)
        note = f"FS {low} to {high}: {verdict_text(found)}"
        rows.append(("Interval", "", f"η {eta_text(found.interval)}", note))
    headers = ("Method", "Pf", "Index", "Reading")
    columns = [Column(header, [row[i] for row in rows]) for i, header in enumerate(headers)]
    return Table("Methods side by side", columns)


def _beta_row(method: str, symbol: str, beta: float, note: str) -> tuple[str, str, str, str]:
    pf = pf_of_beta(beta)
    text = "below 1e−10%" if pf < 1e-12 else "near 100%" if pf > 1 - 1e-8 else chance(pf)
    return method, text, f"{symbol} {fs_text(beta, 0)}", note


def design_point_table(found: Assessment) -> Table:
    """Where FORM and the interval method meet the limit state, for each uncertain input."""
    point = found.form.design_point if found.form else {}
    touch = found.interval.touching_point if found.interval else {}
    share = found.form.importance if found.form else {}
    metas = {path: found.spec.describe(path) for path in found.problem.uncertain}
    centre = {path: value.central for path, value in found.problem.uncertain.items()}

    def column(name: str, values: dict[str, float]) -> Column:
        shown = [float(units.shown(values.get(p), m.unit or "")) for p, m in metas.items()]
        return Column(name, shown)

    return Table(
        "Design point",
        [
            Column("Input", [units.titled(m.label, m.unit or "") for m in metas.values()]),
            column("Central", centre),
            column("FORM design point", point),
            Column("Importance", [share.get(path) for path in metas], "%"),
            column("Interval design point", touch),
        ],
    )


def tables(found: Assessment) -> list[Table]:
    if not found.sampling:
        return []
    return [methods_table(found), design_point_table(found), *tested_findings.tables(found)]
