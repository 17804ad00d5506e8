"""Many blocks, each judged by every reliability method: their verdicts, ranking and caveats."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from scipy import special

from rockrel_core.files.export import Column
from rockrel_core.study import findings
from rockrel_core.study.assessment import FAILS, SAFE, UNDECIDED, Assessment
from rockrel_core.study.spec import field
from rockrel_core.study.uncertain import StabilitySpec

FALLS, IMMOVABLE = "falls", "cannot move"
VERDICTS = (FALLS, FAILS, UNDECIDED, SAFE, IMMOVABLE)  # worst first
_MOST_NAMES = 4


class TargetSpec(StabilitySpec):
    target_pf: float = field(
        "Target Pf",
        0.01,
        unit="%",
        above=0,
        below=0.5,
        usual=(0.001, 0.1),
        help="The chance of failure that you accept for one block.",
    )

    @property
    def target_beta(self) -> float:
        return float(-special.ndtri(self.target_pf))


@dataclass(frozen=True)
class Judged:
    """`mode` is "falls", "lifts", "slides" or "stable", at the central values."""

    id: str
    mode: str
    weight_kn: float
    assessment: Assessment

    @property
    def factor_of_safety(self) -> float:
        return self.assessment.factor_of_safety

    @property
    def eta(self) -> float | None:
        return self.assessment.interval.eta if self.assessment.interval else None

    @property
    def beta(self) -> float | None:
        return self.assessment.form.beta if self.assessment.form else None

    @cached_property
    def verdict(self) -> str:
        found = self.assessment
        if self.mode in ("falls", "lifts") and not self.factor_of_safety >= found.design:
            return FALLS
        return IMMOVABLE if found.fs_range[0] == math.inf else found.verdict

    @property
    def verdict_words(self) -> str:
        """The verdict as people read it. `verdict` is the JSON value."""
        return worded(self.verdict, self.assessment.has_distributions)

    @property
    def is_safe(self) -> bool:
        return self.verdict in (SAFE, IMMOVABLE)

    @property
    def rank(self) -> tuple[float, ...]:
        """Blocks that are sure to fail rank by weight, and the rest by how near they come."""
        order = VERDICTS.index(self.verdict)
        if self.verdict in (FALLS, FAILS, IMMOVABLE):
            return order, -self.weight_kn
        eta = math.inf if self.eta is None else self.eta
        return order, round(eta, 4), self.factor_of_safety, -self.weight_kn

    def disagrees(self, target_beta: float) -> bool:
        """Whether one of η and β accepts the block and the other does not."""
        return self.beta is not None and self.is_safe != (self.beta >= target_beta)

    def values(self, uncertain: bool) -> dict[str, Any]:
        absent = dict.fromkeys(("sampling", "form", "interval") if uncertain else ())
        own = {"id": self.id, "mode": self.mode, "verdict": self.verdict}
        return own | {"weight_kn": self.weight_kn} | absent | self.assessment.values()


def worded(verdict: str, has_distributions: bool = False) -> str:
    """A distribution has no "all values", so say how far it was read."""
    if verdict == UNDECIDED:
        return "may fail"
    return verdict.replace("for all values", "within 3 SD") if has_distributions else verdict


def names(blocks: Sequence[Judged]) -> str:
    listed = ", ".join(block.id for block in blocks[:_MOST_NAMES])
    return listed + (f" and {len(blocks) - _MOST_NAMES} more" if blocks[_MOST_NAMES:] else "")


def tally(blocks: Sequence[Judged], design: float, uncertain: bool) -> str:
    """Such as "Of 35 blocks, 5 fall and 7 cannot be shown safe"."""
    counts = Counter(block.verdict for block in blocks)
    drawn = any(block.assessment.has_distributions for block in blocks)
    ranges = (" within 3 SD" if drawn else " for all values") * uncertain
    short = f"short of FS {design:g}{ranges}"
    fails = (f"fails{ranges}", f"fail{ranges}") if design == 1 else (f"is {short}", f"are {short}")
    words = {FALLS: ("falls", "fall"), FAILS: fails, UNDECIDED: ("cannot be shown safe",) * 2}
    parts = [f"{counts[v]} {words[v][counts[v] > 1]}" for v in words if counts[v]]
    total = f"Of {len(blocks)} block{'s' * (len(blocks) > 1)}"
    if not parts:
        over = (" within 3 SD" if drawn else " over the whole ranges") * uncertain
        return f"{total}, none {fails[0].removesuffix(ranges)}{over}"
    return f"{total}, {' and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}"


def fs_words(block: Judged) -> str:
    """The factor of safety, as a range where it has one."""
    design = block.assessment.design
    low, high = (findings.fs_text(end, design) for end in block.assessment.fs_range)
    return low if low == high else f"{low} to {high}"


def reliability_columns(blocks: Sequence[Judged]) -> list[Column]:
    def finite(value: float) -> float:
        return value if math.isfinite(value) else math.nan

    found = [block.assessment for block in blocks]
    central = Column("FS", [finite(each.factor_of_safety) for each in found])
    if not any(each.sampling for each in found):
        return [central]
    chances = [each.best_pf for each in found]
    return [
        central,
        Column("Least FS", [finite(each.fs_range[0]) for each in found]),
        Column("Most FS", [finite(each.fs_range[1]) for each in found]),
        Column("η", [math.nan if block.eta is None else block.eta for block in blocks]),
        Column("β", [math.nan if block.beta is None else block.beta for block in blocks]),
        Column("Pf", [findings.pf_text(pf) if pf else "" for pf in chances]),
    ]


_DOUBTS: tuple[tuple[Callable[[Any], Any], str], ...] = (
    (
        lambda a: a.sampling.invalid or a.interval.undefined,
        "The model has no answer for some values of {}. Those count as failures.",
    ),
    (findings.form_disagrees, "FORM and sampling differ by over a factor of two for {}: trust Pf."),
    (lambda a: not a.form.converged, "FORM found no design point for {}, so there is no β."),
    (lambda a: a.interval.is_bound, "No limit state was found for {}, so η is only a bound."),
    (lambda a: a.sobol_fault, "There are no Sobol' indices for {}."),
)


def warnings(blocks: Sequence[Judged]) -> list[str]:
    """One line for each kind of doubt."""
    assessed = [block for block in blocks if block.assessment.sampling]
    return [
        wording.format(names(doubted))
        for applies, wording in _DOUBTS
        if (doubted := [block for block in assessed if applies(block.assessment)])
    ]


def extrapolations(blocks: Sequence[Judged]) -> list[str]:
    beyond = [b for b in blocks if b.assessment.form and b.assessment.form.unphysical]
    note = (
        f"β is an extrapolation for {names(beyond)}: the design point is not physical, as with "
        "negative cohesion."
    )
    return [note] if beyond else []


def footnotes(blocks: Sequence[Judged], uncertain: bool) -> list[str]:
    """The notes that explain the ranked table; a page shows them beneath it."""
    notes = extrapolations(blocks)
    if any(block.mode == "stable" for block in blocks):
        notes.append("A block that cannot move has no factor of safety.")
    if uncertain and not all(block.assessment.sampling for block in blocks):
        notes.append(
            "A block has no η, β or Pf if no uncertain input changes its factor of safety."
        )
    return notes
