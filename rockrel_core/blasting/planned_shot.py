"""The chance that a planned shot exceeds a limit, when its charge and distance are uncertain."""

from itertools import product
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting.charge_design import Design

_LEAST = 1e-30


class Quantity(NamedTuple):
    """A charge or a distance. `ends` are given for a range, whose `draws` read it as normal."""

    central: float
    draws: Array | float
    ends: tuple[float, float] | None = None

    def cases(self, steps: tuple[float, ...] = ()) -> list[Array | float]:
        """The draws; or for a range its ends, and both sides of each step of the limit in it."""
        if self.ends is None:
            return [np.maximum(self.draws, _LEAST)]
        low, high = self.ends
        inside = [side for step in steps if low <= step < high for side in (step, step + 1e-5)]
        return [low, high, *inside]

    def checked(self) -> tuple[float, ...]:
        return self.ends or (self.central,)


class Exposure(NamedTuple):
    """What a shot does at one place. The chances are NaN if the law cannot be used.

    `least` and `most` are at the best and the worst values of any ranges; `chance` reads ranges as
    normal. `too_near` is the worst chance of breaking a distance rule. `is_verified` says that the
    records show, with no extrapolation, that the limit is met.
    """

    chance: float
    least: float
    most: float
    median_exceeds: bool
    breaks_rule: bool
    too_near: float
    is_verified: bool


def exposure(design: Design, charge: Quantity, distance: Quantity) -> Exposure:
    """The scatter of the law is integrated exactly, and averaged over the draws."""

    def chance(distance_m: Array | float, charge_kg: Array | float) -> float:
        at = np.maximum(distance_m, _LEAST), np.maximum(charge_kg, _LEAST)
        return float(design.chance_above(*at).mean())

    def too_near(distance_m: Array | float, charge_kg: Array | float) -> float:
        return float(np.mean(charge_kg > design.limit.most_charge_kg(distance_m) * (1 + 1e-9)))

    cases = list(product(distance.cases(design.limit.steps_m), charge.cases()))
    chances = [chance(*case) for case in cases]
    corners = product(distance.checked(), charge.checked())
    return Exposure(
        chance=chances[0] if len(cases) == 1 else chance(distance.draws, charge.draws),
        least=float(np.min(chances)),
        most=float(np.max(chances)),
        median_exceeds=chance(distance.central, charge.central) > 0.5,
        breaks_rule=too_near(distance.central, charge.central) > 0,
        too_near=max(too_near(*case) for case in cases),
        is_verified=all(design.confirms(*corner) for corner in corners),
    )
