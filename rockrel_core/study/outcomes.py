"""What became of a model's draws: which could slide, which could not, which had no answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.files.export import Table
from rockrel_core.reliability.problem import Values, fails
from rockrel_core.reliability.sampling import CHUNK, draws
from rockrel_core.study import findings
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.spec import Spec

JUDGED, SAFE, FAILED = "By its FS", "Safe", "Failure"
_NOTABLE_PART = 0.02


class Outcome(NamedTuple):
    """`key` is its name in JSON. One with `advice`, or counted as failure, is doubtful."""

    key: str
    title: str
    counted: str = JUDGED
    advice: str = ""


@dataclass(frozen=True)
class Outcomes:
    """The share of draws in each outcome, and the share that are in it and fail."""

    shares: Mapping[Outcome, float]
    failing: Mapping[Outcome, float]
    samples: int = 0

    def values(self) -> dict[str, dict[str, float]]:
        by_key = {outcome.key: share for outcome, share in self.shares.items()}
        return {"outcomes": by_key} if by_key else {}

    def warnings(self) -> list[str]:
        """The doubtful outcomes that are common enough to matter to Pf."""
        least = _NOTABLE_PART * sum(self.failing.values())
        return [
            f"{outcome.title} in {findings.chance(share)} of draws. {outcome.advice}".strip()
            for outcome, share in self.shares.items()
            if share > least and (outcome.advice or outcome.counted == FAILED)
        ]

    def tables(self) -> list[Table]:
        rows = [
            outcome._asdict()
            | {"share": _rounded(share), "failing": _rounded(self.failing[outcome])}
            for outcome, share in self.shares.items()
            if share
        ]
        headers = {
            "title": "Outcome",
            "share": (f"Share of {self.samples:,} draws", "%"),
            "counted": "Counted as",
            "failing": ("Part of Pf", "%"),
        }
        return [Table.of_rows("What becomes of the draws", rows, headers)] if rows else []


def _rounded(share: float) -> float:
    """To the digits that the answer gives a probability, but never up to the whole."""
    return share if share > 0.99 else float(f"{share:.{3 if share >= 0.1 else 2}g}")


def count_outcomes(
    found: Assessment,
    states: Callable[[Values], Array],
    outcomes: Mapping[int, Outcome],
    if_finite: int | None = None,
) -> Outcomes:
    """Sort the first chunk of the assessment's own draws. `states` gives keys of `outcomes`.

    `if_finite` is the state of every draw with a finite FS above 0, which spares a slow model.
    """
    if found.sampling is None:
        return Outcomes({}, {})
    values, count = next(draws(found.problem, found.settings.at_most(CHUNK)))
    margins = found.sampling.first_margins
    asked = ~np.isfinite(margins) | (margins == -found.design) | (if_finite is None)
    state, failed = np.full(count, if_finite or 0), fails(margins)
    if asked.any():
        with np.errstate(all="ignore"):
            state[asked] = states(
                values if asked.all() else {k: v[asked] for k, v in values.items()}
            )
    return Outcomes(
        {outcome: float(np.mean(state == code)) for code, outcome in outcomes.items()},
        {outcome: float(np.mean(failed & (state == code))) for code, outcome in outcomes.items()},
        count,
    )


def central_values(spec: Spec) -> dict[str, Array]:
    """The stated means and midpoints, as one draw."""
    return {path: np.full(1, float(value.central)) for path, value in spec.inputs().items()}


def shrunk(values: Values) -> dict[str, Array]:
    """Inputs that are the same in every draw, cut to one entry, for a model that broadcasts."""
    return {
        path: drawn[:1] if drawn[0] == drawn[-1] and (drawn == drawn[0]).all() else drawn
        for path, drawn in values.items()
    }
