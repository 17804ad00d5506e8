"""The worst load of a given size on a supported block.

The resultant lies on a sphere. Each way of sliding covers a patch of it, which is cut here into
circles: on one joint, one for each path; on two, one for each normal force on the second. On a
circle the least factor of safety has a closed form. On two joints so has the choice of circle; on
one it is searched. A patch is passed over only where a lower bound shows that it cannot govern.

Arrays hold the n blocks on their last axis, after the three joints or pairs. That axis has length
one where all the blocks share a value.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.modes import shared_load
from rockrel_core.blocks.worst_falling import worst_falling
from rockrel_core.blocks.worst_unsupported import LAST, NEXT, dot, least_ratio, pick, pyramid_edges

NUDGE = 1e-6  # off a border, on to its closed side
_BARELY_CLOSED = 2e-9  # of the load: twice what `modes.find_motion` takes as open
_FIRST_TRIES = np.linspace(0, 1, 9)[:, None]
_HALVINGS = 12
# Below each count of patches, one more halving at a time costs less than doing them in turn.
_FEW = np.array([30, 90, 430])
_TIE = 1 - 1e-10


class _Least(NamedTuple):
    factor_of_safety: Array
    normal_kn: Array
    driving_kn: Array


class _OneJoint(NamedTuple):
    """Sliding on one joint. A path is an angle in its plane, from `low` to `high`."""

    low: Array
    high: Array
    downhill: Array  # the path that the steady load drives hardest
    slope_kn: Array  # the steady load along that path
    least_held: Array  # the path that the support resists least
    push_kn: Array  # the support along that path
    normal_kn: Array
    spare_squared: Array
    cohesion_kn: Array
    friction: Array
    held_kn: Array  # the friction that the support adds

    def least(self, angle: Array) -> _Least:
        return self._resisted_by(-self.push_kn * np.cos(angle - self.least_held), angle)

    def guess(self) -> tuple[Array, Array]:
        """A likely path, and a lower bound: its driving force with the least direct support."""
        angle = np.clip(self.downhill, self.low, self.high)
        at_ends = np.maximum(
            np.cos(self.low - self.least_held), np.cos(self.high - self.least_held)
        )
        between = (self.low <= self.least_held) & (self.least_held <= self.high)
        direct = -self.push_kn * np.where(between, 1.0, at_ends)
        return angle, self._resisted_by(direct, angle).factor_of_safety

    def best(self) -> Array:
        return _search(self.least, self.low, self.high)

    def _resisted_by(self, direct: Array, angle: Array) -> _Least:
        driving = self.slope_kn * np.cos(angle - self.downhill)
        closed = self.cohesion_kn + np.maximum(self.held_kn + direct, 0)
        circle = (self.normal_kn, driving, self.spare_squared + driving**2)
        return _on_circle(*circle, self.friction, closed, self.cohesion_kn + direct, 0.0)


class _TwoJoints(NamedTuple):
    """Sliding on two joints, with the normal force on the second from `low` to `high`.

    With x and y the friction on the first and second joint from the active forces, the resistance
    is the greatest of x + y + `both`, x + `first_only`, y + `second_only` and `neither`: the
    support may take the whole load off either joint.
    """

    low: Array
    high: Array
    lightest_kn: Array
    cosine: Array
    radius: Array
    driving_kn: Array
    first_kn: Array
    second_kn: Array
    first_friction: Array
    second_friction: Array
    both: Array
    first_only: Array
    second_only: Array
    neither: Array

    def least(self, force: Array) -> _Least:
        added = force - self.second_kn
        friction_kn = force * self.second_friction
        closed = np.maximum(friction_kn + self.both, self.first_only)
        opened = np.maximum(friction_kn + self.second_only, self.neither)
        radius_squared = self.radius**2 - added**2 * (1 - self.cosine**2)
        circle = (self.first_kn - self.cosine * added, self.driving_kn, radius_squared)
        least = _on_circle(*circle, self.first_friction, closed, opened, self.lightest_kn)
        return least._replace(
            factor_of_safety=np.where(radius_squared >= 0, least.factor_of_safety, np.inf)
        )

    def guess(self) -> tuple[Array, Array]:
        """The worst force while both joints stay closed, which is also a lower bound."""
        force, bound = self._tangent(self.first_friction, self.second_friction, self.both)
        return np.fmin(np.fmax(force, self.low), self.high), np.where(bound > 0, bound, -np.inf)

    def best(self) -> Array:
        """The resistance is convex, so the worst lies inside one piece or on a line between two."""
        first, second = self.first_friction, self.second_friction
        on_first = np.stack(
            [
                self.lightest_kn,
                (self.second_only - self.both) / first,
                (self.neither - self.first_only) / first,
            ]
        )
        shortfall = self.neither - self.both - first * self.first_kn - second * self.second_kn
        gradient_squared = first**2 + second**2 - 2 * self.cosine * first * second
        forces = np.stack(
            [
                self.low,
                (self.first_only - self.both) / second,
                (self.neither - self.second_only) / second,
                self._tangent(first, second, self.both)[0],
                self._tangent(first, 0.0, self.first_only)[0],
                self._tangent(0.0, second, self.second_only)[0],
                self.second_kn,
                self.second_kn + shortfall * (second - self.cosine * first) / gradient_squared,
                *self._swapped().least(on_first).normal_kn,
            ]
        )
        forces = np.fmin(np.fmax(forces, self.low), self.high)
        return pick(forces, self.least(forces).factor_of_safety.argmin(axis=0))

    def _tangent(
        self, first: Array | float, second: Array | float, rest: Array
    ) -> tuple[Array, Array]:
        """The second normal force and FS at the worst load, for one linear resistance."""
        sine_squared = 1 - self.cosine**2
        gradient_squared = (first**2 + second**2 - 2 * self.cosine * first * second) / sine_squared
        resisting = first * self.first_kn + second * self.second_kn + rest
        ratio = least_ratio(resisting, self.driving_kn, self.radius**2, gradient_squared)
        step = self.radius / np.sqrt(gradient_squared + ratio**2)
        return self.second_kn - step * (second - self.cosine * first) / sine_squared, ratio

    def _swapped(self) -> "_TwoJoints":
        return self._replace(
            first_kn=self.second_kn,
            second_kn=self.first_kn,
            first_friction=self.second_friction,
            second_friction=self.first_friction,
            first_only=self.second_only,
            second_only=self.first_only,
        )


def worst_supported(
    normals: Array,
    centre: Array,
    radius: Array,
    cohesion_kn: Array,
    friction: Array,
    support: Array,
) -> Array:
    """The resultant (3, n), from normals (joint, 3, n), forces (3, n) and strengths (joint, n).

    `radius` (n,) always has its whole length. Where no load moves the block, it is the strongest.
    """
    friction = np.maximum(friction, 1e-12)  # it is divided by; `worst_load` searches below zero
    edges = pyramid_edges(normals)
    first_edge, last_edge = edges[NEXT], edges[LAST]
    across = last_edge - dot(first_edge, last_edge)[:, None] * first_edge
    across /= np.sqrt(dot(across, across))[:, None]
    loading = (centre, radius, cohesion_kn, friction, support)
    one = _Worst(_one_joint(normals, edges, across, *loading), len(radius))
    two = _Worst(_two_joints(normals, edges, *loading), len(radius))
    falling, worst = worst_falling(normals, edges, centre, radius, support)
    for way in (two, one):
        way.refine(np.minimum(falling, np.minimum(one.least(), two.least())))

    joint, angle, least = one.chosen()
    path = np.cos(angle) * pick(first_edge, joint) + np.sin(angle) * pick(across, joint)
    on_one = path * least.driving_kn - pick(normals, joint) * least.normal_kn
    worst = np.where(least.factor_of_safety < falling, on_one, worst)
    so_far = np.minimum(least.factor_of_safety, falling)

    pair, force, least = two.chosen()
    pressing = pick(normals[NEXT], pair) * least.normal_kn + pick(normals[LAST], pair) * force
    on_two = pick(edges, pair) * least.driving_kn - pressing
    return np.where(least.factor_of_safety < so_far, on_two, worst)


class _Worst:
    """The worst circle so far in each of n blocks' three patches of one kind."""

    def __init__(self, patches: _OneJoint | _TwoJoints, count: int) -> None:
        whole = np.empty((len(patches), 3, count))
        for row, values in zip(whole, patches, strict=True):
            row[:] = values
        self._places = np.flatnonzero(whole[0] <= whole[1])
        self._blocks = self._places % count
        self._kind = type(patches)
        self._reached = whole.reshape(len(whole), -1).take(self._places, axis=1)
        self._table = np.full((4, 3 * count), np.inf)  # the circle, then its `_Least`
        if len(self._places):
            reached = self._kind(*self._reached)
            circle, self._bound = reached.guess()
            self._table[:, self._places] = circle, *reached.least(circle)

    def least(self) -> Array:
        return self._table[1].reshape(3, -1).min(axis=0)

    def refine(self, to_beat: Array) -> None:
        if not len(self._places):
            return
        open_ = np.flatnonzero(self._bound < _TIE * to_beat[self._blocks])
        if len(open_):
            patches = self._kind(*self._reached.take(open_, axis=1))
            circle = patches.best()
            refined = np.stack([circle, *patches.least(circle)])
            better = refined[1] < self._table[1, self._places[open_]]
            self._table[:, self._places[open_[better]]] = refined[:, better]

    def chosen(self) -> tuple[Array, Array, _Least]:
        """For each block: which patch is worst, its circle and the load on it."""
        first, second, third = self._table[1].reshape(3, -1)
        patch = np.where(third < np.minimum(first, second), 2, second < first)
        circle, *least = self._table.take(patch * len(patch) + np.arange(len(patch)), axis=1)
        return patch, circle, _Least(*least)


def _one_joint(
    normals: Array,
    edges: Array,
    across: Array,
    centre: Array,
    radius: Array,
    cohesion_kn: Array,
    friction: Array,
    support: Array,
) -> _OneJoint:
    """Angles run from each joint's first edge, toward `across`."""
    opening = np.arccos(dot(edges[NEXT], edges[LAST]))

    def in_plane(force: Array) -> tuple[Array, Array]:
        x, y = dot(edges[NEXT], force), dot(across, force)
        angle = np.arctan2(y, x)
        return np.where(angle < opening / 2 - np.pi, angle + 2 * np.pi, angle), np.hypot(x, y)

    downhill, slope = in_plane(centre)
    normal = -dot(normals, centre)
    # The paths lie between the joint's two edges, and within the load's reach while it is closed.
    reach_squared = radius**2 - np.minimum(normal, 0) ** 2
    reach = np.where(reach_squared < slope**2, np.arcsin(np.sqrt(reach_squared) / slope), 2 * np.pi)
    return _OneJoint(
        np.maximum(downhill - reach, 0),
        np.minimum(downhill + reach, opening),
        downhill,
        slope,
        *in_plane(support),
        normal,
        radius**2 - slope**2,
        cohesion_kn,
        friction,
        -dot(normals, support) * friction,
    )


def _two_joints(
    normals: Array,
    edges: Array,
    centre: Array,
    radius: Array,
    cohesion_kn: Array,
    friction: Array,
    support: Array,
) -> _TwoJoints:
    first, second = normals[NEXT], normals[LAST]
    cosine = dot(first, second)
    sine_squared = 1 - cosine**2
    (load, second_load), (held, second_held) = (
        shared_load(-dot(first, force), -dot(second, force), cosine) for force in (centre, support)
    )
    driving = dot(edges, centre)
    # Between joints that are nearly parallel it takes more to count as closed.
    barely = _BARELY_CLOSED * (np.sqrt(dot(centre, centre)) + radius) / sine_squared
    lightest = np.maximum(NUDGE * radius, barely)

    # The normal forces on the second joint at which the block moves and both joints are closed.
    reach_squared = radius**2 - np.minimum(driving, 0) ** 2
    chord = np.sqrt(reach_squared - (load - lightest) ** 2 * sine_squared)
    step = np.sqrt(reach_squared / sine_squared)
    at_border = second_load + cosine * (load - lightest)
    low = np.where(load + cosine * step >= lightest, second_load - step, at_border - chord)
    high = np.where(load - cosine * step >= lightest, second_load + step, at_border + chord)

    cohesion = cohesion_kn[NEXT] + cohesion_kn[LAST]
    neither = cohesion - dot(edges, support)
    first_only = neither + held * friction[NEXT]
    second_gain = second_held * friction[LAST]
    return _TwoJoints(
        np.maximum(low, lightest),
        high,
        lightest,
        cosine,
        radius,
        driving,
        load,
        second_load,
        friction[NEXT],
        friction[LAST],
        np.maximum(cohesion, first_only + second_gain),
        first_only,
        neither + second_gain,
        neither,
    )


def _on_circle(
    load: Array,
    driving: Array,
    radius_squared: Array,
    friction: Array,
    closed: Array,
    opened: Array,
    lightest: Array | float,
) -> _Least:
    """The least max(friction N + closed, opened) / S, on a circle round (load, driving) in (N, S).

    `opened` is the resistance once the support has taken the whole load off the joint.
    """
    radius_squared = np.maximum(radius_squared, 0)
    friction_squared = friction**2
    ratio = least_ratio(friction * load + closed, driving, radius_squared, friction_squared)
    tangent = load - friction * np.sqrt(radius_squared / (friction_squared + ratio**2))
    if closed.min() < 0:
        # FORM and the cube of η step to negative cohesion, where nothing at all may resist.
        least_moving = load - 0.999 * np.sqrt(radius_squared - np.minimum(driving, 0) ** 2)
        unresisted = friction * least_moving + closed < 0
        tangent = np.where(unresisted, least_moving, tangent)
        ratio = np.where(unresisted, np.inf, ratio)
    bend = (opened - closed) / friction
    normal = np.fmax(np.where(ratio > 0, tangent, -np.inf), bend)
    normal = np.maximum(np.minimum(normal, load), lightest)
    left_squared = radius_squared - (normal - load) ** 2
    drive = driving + np.sqrt(np.maximum(left_squared, 0))
    factor_of_safety = np.maximum(friction * normal + closed, opened) / drive
    moves = (left_squared >= -1e-9 * radius_squared) & (drive > 0)
    return _Least(np.where(moves, factor_of_safety, np.inf), normal, drive)


def _search(least: Callable[[Array], _Least], low: Array, high: Array) -> Array:
    """The best of a few values from `low` to `high`, then of its ever closer neighbours."""
    tried = low + _FIRST_TRIES * (high - low)
    factors = least(tried).factor_of_safety
    choice = factors.argmin(axis=0)
    best, lowest = pick(tried, choice), pick(factors, choice)
    step = (high - low) * _FIRST_TRIES[1]
    at_once = 1 + np.count_nonzero(len(low) < _FEW)
    offsets = np.arange(1, 2**at_once)[:, None]
    offsets = np.vstack([-offsets, offsets])
    for _ in range(_HALVINGS // at_once):
        step = step / 2**at_once
        tried = np.minimum(np.maximum(best + offsets * step, low), high)
        factors = least(tried).factor_of_safety
        if at_once > 1:
            choice = factors.argmin(axis=0)
            tried, factors = pick(tried, choice)[None], pick(factors, choice)[None]
        for value, factor in zip(tried, factors, strict=True):
            best = np.where(factor < lowest, value, best)
            lowest = np.fmin(factor, lowest)
    return best
