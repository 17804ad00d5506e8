"""A bolt pattern, and the lining between its bolts, that together hold every block."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rockrel_core.blocks import bolts, sections
from rockrel_core.blocks.governing.design import Design, Designer
from rockrel_core.reliability.sampling import Progress, no_progress

_MOST_TRIALS = 5
_LONGEST_IN_ANY_TUNNEL_M = 3.0
_SAME = 1.05
_LINING_SHARE = 0.5  # of the design pressure: with more, the bolts do little of the work


class Trial(NamedTuple):
    """`lining_kpa` holds every block beside these bolts; `between_kpa` those that get none."""

    spacing_m: float
    lining_kpa: float
    between_kpa: float

    @property
    def bolts_suffice(self) -> bool:
        """Whether a lining sized for the blocks between the bolts also holds the bolted ones."""
        return self.lining_kpa <= _SAME * self.between_kpa


class Recommendation(NamedTuple):
    """`trials` run from the widest spacing to the closest."""

    length_m: float
    chosen: Trial
    trials: list[Trial]


def recommend(
    designer: Designer,
    design: Design,
    anchorage_m: float,
    lengths_m: Sequence[float],
    spacings_m: Sequence[float],
    progress: Progress = no_progress,
) -> Recommendation | None:
    """The widest of these spacings at which the bolts suffice and the lining is light.

    The bolts have the capacity of the designer's ground. They reach beyond the governing blocks,
    but are no longer than the span. Spacings start where capacity / spacing² gives the design
    pressure, and each is proved by the full search. None if the perimeter needs no support.
    """
    need = design.perimeter
    if need is None or not 0 < need.pressure_kpa < np.inf:
        return None
    checks = filter(None, (need.governing, need.central, *design.worst.values()))
    height = max(c.height_m for c in checks if c.pressure_kpa > 0 and c.kind != "face")
    longest = max(sections.span(designer.site.outline), _LONGEST_IN_ANY_TUNNEL_M)
    wanted = max(min(height + anchorage_m, longest), 1.5 * anchorage_m)
    length = min((each for each in lengths_m if each >= wanted - 1e-9), default=max(lengths_m))

    capacity = designer.ground.state(designer.ground.weak_ends()[0]).bolt_capacity_kn[0]
    widest = min(np.sqrt(capacity / need.pressure_kpa), length)
    spacings = sorted((each for each in spacings_m if each <= widest), reverse=True)
    trials = []
    for spacing in spacings[:_MOST_TRIALS] or [min(spacings_m)]:
        needs = designer.beside_bolts(bolts.Pattern(spacing, length - anchorage_m))
        trial = Trial(spacing, *(each.pressure_kpa if each else 0.0 for each in needs))
        trials.append(trial)
        progress(len(trials) / _MOST_TRIALS)
        if trial.bolts_suffice and trial.lining_kpa <= _LINING_SHARE * need.pressure_kpa:
            return Recommendation(length, trial, trials)
    lightest = min(trial.lining_kpa for trial in trials)
    chosen = next(trial for trial in trials if trial.lining_kpa <= _SAME * lightest)
    return Recommendation(length, chosen, trials)
