"""The sliding mass of a surface that the user gives. A surface that has none is refused."""

from collections.abc import Sequence

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.slopes.circular.polylines import Polylines
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slips import Slips, faults, joined, masses, turned
from rockrel_core.slopes.circular.stability import solve

Point = Sequence[float]
# A centre, a radius and a point, each typed to the centimetre, can miss one another by this much.
ROUNDING_M = 0.02
_NO_SLIP = {
    "floor": "passes below the firm base. Shorten its radius, or lower the base.",
    "outside": "runs past the end of the ground. Shorten its radius, or extend the ground.",
    "overhang": "turns back under the ground. Put its centre above both its ends.",
}
_TOO_SHALLOW = "is never as deep as the crack. Deepen it, or make the crack shallower."
_UNDRIVEN = "holds a mass that nothing drives. Move it over the slope."


def ground_tolerance(section: Section) -> float:
    """How far from the ground a typed point may lie, and still be taken as on it."""
    return max(min(ROUNDING_M, 0.01 * section.height), 0.004 * section.height)


@np.errstate(all="ignore")
def given_circle(
    section: Section,
    conditions: Conditions,
    circle: tuple[float, float, float],
    ends: tuple[Point, Point] | None = None,
) -> Slips:
    """The mass between a circle's `ends`, or else the least safe of all that it cuts out."""
    x, y, radius = circle
    # A circle through a corner may end there or pass under it, so both are tried.
    slips, _ = masses(
        section, np.full(2, x), np.full(2, y), radius * np.array([1 - 1e-9, 1 + 1e-9])
    )
    if not slips.size:
        raise InputError("", "does not cut the ground. Move it, or lengthen its radius.")
    slips = slips._replace(radius=np.full(slips.size, radius))
    if ends:
        slips = _between(section, slips, *ends)
    else:
        slips = _also_ending_at_corners(section, slips)
        slips = joined([slips, turned(slips)])
    wrong = faults(section, slips, float(conditions.crack_depth[0]), ROUNDING_M)
    usable = ~np.any(list(wrong.values()), axis=0)
    solved = solve(section, slips, conditions)
    driven = np.isfinite(solved.estimate)
    if (usable & driven).any():
        return slips.one(int(np.where(usable & driven, solved.estimate, np.inf).argmin()))
    if usable.any() and section.anchors and np.isposinf(solved.fs[usable]).any():
        return slips.one(int((usable & np.isposinf(solved.fs)).argmax()))
    for reason, affected in wrong.items():
        if affected.all() or (affected & driven).any():
            raise InputError("", _NO_SLIP[reason])
    raise InputError("", _TOO_SHALLOW if np.isnan(solved.fs).all() else _UNDRIVEN)


def _misses(slips: Slips, x: Array | float, y: Array | float) -> Array:
    return np.abs(np.hypot(x - slips.x[0], y - slips.y[0]) - slips.radius[0])


def _also_ending_at_corners(section: Section, slips: Slips) -> Slips:
    """A circle that passes a corner within rounding may have been meant to end there."""
    ground, parts = section.ground, [slips]
    near = _misses(slips, ground.x, ground.y) < min(ROUNDING_M, 0.002 * section.height)
    for corner in ground.x[near]:
        over = slips.take(np.flatnonzero((slips.toe < corner) & (corner < slips.head)))
        at = np.full(over.size, corner)
        parts += [over._replace(toe=at), over._replace(head=at)]
    slips = joined(parts)
    return slips.take(np.flatnonzero(slips.head - slips.toe > 5 * ROUNDING_M * near.any()))


def _between(section: Section, slips: Slips, toe: Point, head: Point) -> Slips:
    """An end that is not on both the circle and the ground, such as the foot of a crack, only
    points out the mass."""
    low, high = sorted([toe[0], head[0]])
    margin = min(ROUNDING_M, (high - low) / 10)
    inside = np.flatnonzero((slips.head > low + margin) & (slips.toe < high - margin))
    if not len(inside):
        raise InputError("", "cuts no ground between its toe and its head. Correct or remove them.")
    tolerance = ground_tolerance(section)
    reach = [slips.toe[inside].min(), slips.head[inside].max()][:: 1 if toe[0] < head[0] else -1]
    for place, (x, y) in enumerate((toe, head)):
        on_both = max(section.ground.nearest(x, y)[2], float(_misses(slips, x, y))) <= tolerance
        if on_both and (x - reach[0]) * (x - reach[1]) < 0:
            reach[place] = x
    slip = slips.one(0)._replace(toe=np.array(reach[:1]), head=np.array(reach[1:]))
    corners = np.clip(section.ground.x, min(reach), max(reach))
    inner = corners[(corners > min(reach)) & (corners < max(reach))]
    above = (slip.level(inner) > section.ground.at(inner)) & (
        _misses(slip, inner, section.ground.at(inner)) > tolerance
    )
    if above.any():
        raise InputError("", "leaves the ground between its toe and its head. Lengthen its radius.")
    return slip


@np.errstate(all="ignore")
def given_polyline(section: Section, conditions: Conditions, points: Sequence[Point]) -> Polylines:
    """The points run steadily one way. The mass slides whichever way it is driven."""
    x, y = np.array(points, dtype=float).T
    _check_shape(section, x, y)
    both_ways = Polylines(np.column_stack([x, x[::-1]]), np.column_stack([y, y[::-1]]))
    solved = solve(section, both_ways, conditions)
    if np.isfinite(solved.estimate).any():
        return both_ways.one(int(np.nanargmin(solved.estimate)))
    if np.isnan(solved.fs).all():
        raise InputError("", _TOO_SHALLOW)
    if not section.anchors:
        raise InputError("", _UNDRIVEN)
    return both_ways.one(int(y[0] > y[-1]))


def _check_shape(section: Section, x: Array, y: Array) -> None:
    ground, tolerance = section.ground, ground_tolerance(section)
    if (upright := np.abs(np.diff(x)) <= 1e-6 * np.ptp(x)).any():
        raise InputError(
            "",
            f"is vertical, or repeats a point, at point {upright.argmax() + 2}. Give each point "
            "its own x. For a tension crack, set the crack depth.",
        )
    for place in (0, len(x) - 1):
        if (gap := ground.nearest(x[place], y[place])[2]) > tolerance:
            where = f"point {place + 1} is {units.text(gap, 'm')} from it"
            raise InputError("", f"must start and end on the ground, but {where}. Move that point.")
    order = np.argsort(x)
    humps = y[order] - _lower_hull(x[order], y[order])
    if humps.max() > min(ROUNDING_M / 2, tolerance):
        point = order[humps.argmax()] + 1
        problem = f"is not concave upward: it has a hump at point {point}. Lower or remove it."
        raise InputError("", problem)
    if section.floor and y.min() < section.floor.y[0] - tolerance:
        problem = f"is below the firm base at point {y.argmin() + 1}. Raise it, or lower the base."
        raise InputError("", problem)
    inner = np.r_[x[1:-1], ground.x[(ground.x > x.min()) & (ground.x < x.max())]]
    for place in inner:
        level = np.interp(place, x[order], y[order])
        if level > ground.at(place) and ground.nearest(place, level)[2] > tolerance:
            where = units.text(place, "m", 5)
            raise InputError("", f"is above the ground at x = {where}. Lower it there.")


def _lower_hull(x: Array, y: Array) -> Array:
    hull = y.copy()
    for point in range(1, len(x) - 1):
        slopes = (y[point:] - hull[point - 1]) / (x[point:] - x[point - 1])
        hull[point] = hull[point - 1] + slopes.min() * (x[point] - x[point - 1])
    return hull
