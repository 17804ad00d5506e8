"""The pairs of cohesion and friction that bring a slope to a given factor of safety.

It knows no model. A `StrengthModel` takes equal-length arrays of cohesion (kPa) and friction angle
(degrees) and returns the factor of safety of each pair, which neither of them may lower.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.inputs import Input, Interval
from rockrel_core.reliability.intervals import cube_points
from rockrel_core.reliability.problem import Problem

StrengthModel = Callable[[Array, Array], Array]

STEEPEST_FRICTION_DEG = 80.0
_GREATEST_COHESION_KPA = 1e5
_FS_TOLERANCE = 1e-4


class BackAnalysis(NamedTuple):
    """`friction_deg` is NaN where no angle up to 80° is enough, and 0 where none is needed.

    `band_deg` is the friction needed at the best and at the worst of the other inputs' ranges.
    `stated` is the cohesion and the friction that the user gave, for comparison.
    """

    factor_of_safety: float
    cohesion_kpa: Array
    friction_deg: Array
    band_deg: tuple[Array, Array] | None = None
    stated: tuple[Input, Input] | None = None


def _least_strength(surplus: Callable[..., Array], greatest: float, held: Array) -> Array:
    """The least strength from 0 up at which `surplus(strength, held)` is 0; NaN if none is."""
    from scipy.optimize.elementwise import find_root

    def bounded(strength: Array, held: Array) -> Array:
        return np.minimum(surplus(strength, held), 1e6)

    tolerances = {"fatol": _FS_TOLERANCE, "xatol": 1e-6}
    with np.errstate(all="ignore"):
        root = find_root(bounded, (0.0, greatest), args=(held,), tolerances=tolerances)
    enough_without = np.minimum(*root.f_bracket) >= 0
    return np.where(root.success, root.x, np.where(enough_without, 0.0, np.nan))


def friction_needed(model: StrengthModel, cohesion_kpa: Array, target: float = 1.0) -> Array:
    """The friction angle that gives the target FS with each cohesion."""

    # FS is close to linear in tan φ, so a slow model is called only a few times.
    def surplus(tangent: Array, cohesion: Array) -> Array:
        return model(cohesion, np.degrees(np.arctan(tangent))) - target

    steepest = np.tan(np.radians(STEEPEST_FRICTION_DEG))
    return np.degrees(np.arctan(_least_strength(surplus, steepest, cohesion_kpa)))


def cohesion_needed(model: StrengthModel, friction_deg: Array, target: float = 1.0) -> Array:
    """The cohesion in kPa that gives the target FS with each friction angle."""

    def surplus(cohesion: Array, friction: Array) -> Array:
        return model(cohesion, friction) - target

    return _least_strength(surplus, _GREATEST_COHESION_KPA, friction_deg)


def strength_model(
    problem: Problem,
    paths: tuple[str, str],
    failure_below: float,
    over_ranges: Callable[..., Array] | None = None,
) -> StrengthModel:
    """FS against the cohesion and friction at `paths`, with other inputs at their central values.

    With `over_ranges`, np.min or np.max, it is that extreme over the other inputs' ranges.
    """
    others = {path: value for path, value in problem.uncertain.items() if path not in paths}
    ranges = {path: value for path, value in others.items() if isinstance(value, Interval)}
    points = cube_points(len(ranges), 16) if over_ranges and ranges else np.zeros((1, len(ranges)))
    settings = {path: np.full(len(points), float(value.central)) for path, value in others.items()}
    for offsets, (path, value) in zip(points.T, ranges.items(), strict=True):
        settings[path] = value.central + offsets * (value.high - value.low) / 2

    def factor_of_safety(*strengths: Array) -> Array:
        pairs = len(strengths[0])
        values = {path: np.repeat(setting, pairs) for path, setting in settings.items()}
        values |= {path: np.tile(s, len(points)) for path, s in zip(paths, strengths, strict=True)}
        margins = problem.evaluate(values, pairs * len(points)).reshape(len(points), pairs)
        return (over_ranges or np.min)(margins, axis=0) + failure_below

    return factor_of_safety
