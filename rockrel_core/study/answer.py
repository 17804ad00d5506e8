"""The one answer of an analysis: its status, its headline, and what it did not check.

An analysis lists what it checked as `Finding`s, and `decide` turns them into the answer. No other
code chooses between `meets`, `fails` and `undecided`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Status = Literal["meets", "fails", "undecided"]
MEETS: Status = "meets"
FAILS: Status = "fails"
UNDECIDED: Status = "undecided"
DEFAULT_ALLOWED_PF = 0.01

# A word and a mark, so that colour is never the only signal.
WORDS: dict[Status | None, str] = {
    MEETS: "Meets",
    FAILS: "Fails",
    UNDECIDED: "Undecided",
    None: "Nothing to judge",
}
MARKS: dict[Status | None, str] = {MEETS: "✓", FAILS: "✕", UNDECIDED: "?", None: "–"}
TERMS = {
    "Status": "The status compares a case with its criterion or limit. It is Undecided when the "
    "calculation shows neither that the case meets it nor that it fails.",
    "FS": "The factor of safety (FS) is the resistance divided by the load. Below 1 is failure.",
    "Pf": "Pf is the probability of failure, from the scatter of the inputs as they were entered.",
    "β": "The reliability index β is the number of standard deviations between the likely values "
    "and failure, by the first-order reliability method (FORM). Higher is safer, and a negative β "
    "means that the likely values already fail.",
    "η": "The interval index η is above 1 if no value in the ranges of the inputs fails, and below "
    "−1 if every value fails. Between these, some values fail.",
}
_WORST_FIRST: tuple[Status | None, ...] = (FAILS, UNDECIDED, MEETS, None)


class Criterion(NamedTuple):
    """The factor of safety required at the central values, and the Pf allowed."""

    factor_of_safety: float
    pf: float = DEFAULT_ALLOWED_PF


class Evidence(NamedTuple):
    """What is known of one way of failing. NaN means that the model has no answer.

    `least_factor_of_safety` is at the worst values of any ranges, with the distributions at their
    central values. `pf_limits` are the lower limit of Pf at the best of the ranges and its upper
    limit at their worst. They are None when no input is a distribution.
    """

    factor_of_safety: float
    least_factor_of_safety: float
    pf_limits: tuple[float, float] | None = None


class Finding(NamedTuple):
    """One check. The sentence gives the figure that governs and, if undecided, what would decide.

    A status of None states a result that there is nothing to judge against.
    """

    status: Status | None
    sentence: str


@dataclass(frozen=True)
class Answer:
    """`also` holds the other findings that do not meet. They lead the warnings."""

    status: Status | None
    headline: str
    not_checked: tuple[str, ...] = ()
    also: tuple[str, ...] = ()


def judge(evidence: Evidence, criterion: Criterion) -> Status:
    """The status of one way of failing. Whatever is NaN never meets."""
    pf_low, pf_high = evidence.pf_limits or (0.0, 0.0)
    if evidence.factor_of_safety < criterion.factor_of_safety or pf_low > criterion.pf:
        return FAILS
    strong_enough = (
        evidence.factor_of_safety >= criterion.factor_of_safety
        and evidence.least_factor_of_safety >= criterion.factor_of_safety
    )
    return MEETS if strong_enough and pf_high <= criterion.pf else UNDECIDED


def judge_limit(*, exceeded: bool, proven_within: bool) -> Status:
    """The status of a quantity that has an upper limit, such as a PPV or a charge."""
    if exceeded:
        return FAILS
    return MEETS if proven_within else UNDECIDED


def doubt(sentence: str) -> Finding:
    """Something worse that the calculation saw, or could not rule out."""
    return Finding(UNDECIDED, sentence)


def decide(findings: Iterable[Finding], not_checked: Sequence[str] = ()) -> Answer:
    """The worst finding is the answer. Of equals, the first leads."""
    ranked = sorted(findings, key=lambda finding: _WORST_FIRST.index(finding.status))
    leading, *others = ranked
    also = tuple(other.sentence for other in others if other.status in (FAILS, UNDECIDED))
    return Answer(leading.status, leading.sentence, tuple(not_checked), also)


def statement(sentence: str, not_checked: Sequence[str] = ()) -> Answer:
    """The answer of an analysis that has nothing to judge."""
    return decide([Finding(None, sentence)], not_checked)
