"""What inputs from tests add to an assessment: their statistics, their limits and what-ifs."""

from collections.abc import Sequence

from rockrel_core import units
from rockrel_core.files.export import Table
from rockrel_core.reliability import what_ifs
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import FromTests
from rockrel_core.reliability.sampling import Estimate
from rockrel_core.reliability.small_samples import LineFit
from rockrel_core.study.answer import Finding, doubt
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.figure_text import chance
from rockrel_core.study.spec import Meta, Spec

ASSUMPTION = (
    "Test values give Student's distribution of the next value, which allows for how few they are. "
    "The interval method takes the range that holds 90% of values at 90% confidence. Shear tests "
    "give cohesion and friction jointly, by least squares."
)
FAMILY_CAUTION = "A few values cannot show whether a quantity is normal or lognormal."
_ENOUGH_TO_CHOOSE = 30


def _pf_text(pf: Estimate) -> str:
    """An estimate from a few failing draws is given as its upper limit."""
    return f"below {chance(pf.high)}" if pf.high > 1.8 * pf.value else chance(pf.value)


def _pf_header(assessment: Assessment) -> str:
    return "Pf, worst of the ranges" if assessment.interval_count else "Pf"


def statistics(value: FromTests, meta: Meta) -> dict[str, str]:
    """What the tests say, by label."""

    def span(ends: tuple[float, float]) -> str:
        return " to ".join(meta.text(end, 3) for end in ends)

    return {
        "Mean": meta.text(value.mean or 0, 3),
        "SD": meta.text(value.sd or 0, 3),
        "Characteristic values of one spot (5% and 95%)": span(value.characteristic(1)),
        "Characteristic values of the average": span(value.characteristic(0)),
        "Range for the interval method": span(value.bounds),
    }


def values_table(assessment: Assessment) -> Table | None:
    rows = []
    for path, value in assessment.problem.uncertain.items():
        if isinstance(value, FromTests):
            meta = assessment.spec.describe(path)
            rows.append({"Input": meta.label, "Tests": len(value.tests)} | statistics(value, meta))
    return Table.of_rows("Test values", rows, {key: key for key in rows[0]}) if rows else None


def more_tests_table(assessment: Assessment) -> Table | None:
    """Pf if the same mean and scatter came from more tests."""
    rows = [
        {"tests": f"{count} (now)" if not place else str(count), "pf": _pf_text(pf)}
        for place, (count, pf) in enumerate(assessment.pf_by_test_count.items())
    ]
    headers = {"tests": "Tests with the same mean and scatter", "pf": _pf_header(assessment)}
    return Table.of_rows("What more tests would give", rows, headers) if len(rows) > 1 else None


def family_table(assessment: Assessment) -> Table | None:
    """Pf with normal and with lognormal inputs, the higher marked."""
    by_family = assessment.pf_by_family
    if not by_family:
        return None
    paths = what_ifs.either_family(assessment.problem)
    names = ", ".join(assessment.spec.describe(path).label for path in paths)
    lower = min(pf.value for pf in by_family.values())
    rows = [
        {
            "family": family.capitalize(),
            "pf": _pf_text(pf),
            "mark": "▲ The higher: design to this" if pf.value > lower else "",
            "inputs": names,
        }
        for family, pf in by_family.items()
    ]
    headers = {
        "family": "Distribution",
        "pf": _pf_header(assessment),
        "mark": "Reading",
        "inputs": "Applied to",
    }
    return Table.of_rows("Normal or lognormal inputs", rows, headers)


def tables(assessment: Assessment) -> list[Table]:
    if not assessment.problem.from_tests:
        return []
    made = (values_table(assessment), more_tests_table(assessment), family_table(assessment))
    return [table for table in made if table is not None]


def family_doubt(assessment: Assessment, subject: str, allowed_pf: float) -> Finding | None:
    """The doubt left when the criterion is met under only one reading of a few test values."""
    inputs = what_ifs.either_family(assessment.problem).values()
    if not any(isinstance(v, FromTests) and len(v.tests) < _ENOUGH_TO_CHOOSE for v in inputs):
        return None
    for family, pf in assessment.pf_by_family.items():
        if pf.low > allowed_pf:
            return doubt(
                f"{subject} is not shown to meet the criterion: it does as entered, but if the "
                f"test values are {family} the probability of failure is {chance(pf.value)} "
                f"({units.text(allowed_pf, '%')} allowed); more tests would decide it."
            )
    return None


def stresses_in_use(assessment: Assessment) -> dict[str, float]:
    """The mean effective normal stress on each surface with shear tests, by its friction's path."""
    problem, stresses = assessment.problem, {}
    for path, value in problem.uncertain.items():
        cohesion = path.removesuffix("friction_deg") + "cohesion_kpa"
        if isinstance(value, FittedTerm) and value.is_angle and cohesion in problem.inputs:
            stresses[path] = what_ifs.working_abscissa(problem, cohesion, path)
    return stresses


def tests_label(spec: Spec, friction_path: str) -> str:
    """Such as "Joint 2 shear tests"."""
    return spec.describe(friction_path.removesuffix("friction_deg") + "shear_tests").label


def extrapolation(label: str, fit: LineFit, stresses_kpa: Sequence[float]) -> list[str]:
    """A warning, if a surface works outside the normal stresses of its shear tests."""
    low, high = min(fit.x), max(fit.x)
    outside = [s for s in stresses_kpa if s < 0.99 * low or s > 1.01 * high]
    if not outside:
        return []
    farthest = max(outside) if max(outside) > high else max(min(outside), 0)
    return [
        f"{label} cover normal stresses of {units.text(low, 'kpa')} to {units.text(high, 'kpa')}, "
        f"but are used at about {units.text(farthest, 'kpa', 2)}. A straight envelope usually "
        "overstates strength outside the tested stresses, so test at that stress too."
    ]


def extrapolations(assessment: Assessment) -> list[str]:
    notes = []
    for path, stress in stresses_in_use(assessment).items():
        term = assessment.problem.inputs[path]
        assert isinstance(term, FittedTerm)
        notes += extrapolation(tests_label(assessment.spec, path), term.fit, [stress])
    return notes
