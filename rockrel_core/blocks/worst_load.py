"""The direction of a pseudo-static load that gives a block its least factor of safety.

The factor of safety jumps where a joint opens and its cohesion is lost, so the worst direction
often lies on the border between two modes, which a search by slope or on a grid misses. Within a
mode it is a ratio of two linear functions of the load, whose least value on a sphere has a closed
form. A level load lies on a circle, where candidates are judged by the full model.
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import modes
from rockrel_core.blocks.modes import dot
from rockrel_core.blocks.worst_supported import NUDGE, worst_supported
from rockrel_core.blocks.worst_unsupported import worst_unsupported

_BATCH = 2048
_TRENDS = 48
_SCATTERED = 96
_TURNS_RAD = 0.3 * 0.6 ** np.arange(12)


@dataclass(frozen=True)
class _Case:
    """n blocks, each with a radius. Any other array has one row if they all share it.

    Candidates are resultants of shape (candidates, n, 3).
    """

    normals: Array
    centre: Array
    radius: Array
    cohesion_kn: Array
    friction_deg: Array
    support: Array
    shear_tested: Array

    def only(self, positions: Array) -> "_Case":
        parts = (getattr(self, entry.name) for entry in fields(self))
        return _Case(*(part if len(part) == 1 else part.take(positions, axis=0) for part in parts))

    def blocks_last(self) -> list[Array]:
        given = (
            self.normals,
            self.centre,
            self.radius,
            self.cohesion_kn,
            self.friction,
            self.support,
        )
        return [part.transpose(*range(1, part.ndim), 0).copy() for part in given]

    def judge(self, resultants: Array) -> Array:
        motion = modes.find_motion(self.normals, resultants)
        strength = (np.ones(3), self.cohesion_kn, self.friction_deg)
        support = self.support if self.support.any() else None
        factors = modes.factor_of_safety(motion, *strength, support, self.shear_tested)
        # Of the loads that drop a block, prefer the strongest: it needs the most support.
        factors = factors - 1e-12 * motion.driving_kn / (self.radius + _size(self.centre))
        return np.where(np.isnan(factors), np.inf, factors)

    def worst(self, resultants: Array) -> Array:
        choice = self.judge(resultants).argmin(axis=0)
        return np.take_along_axis(resultants, choice[None, ..., None], axis=0)[0]

    @cached_property
    def friction(self) -> Array:
        return np.tan(np.radians(self.friction_deg))


def worst_resultant(
    normals: Array,
    active_kn: Array,
    any_direction_kn: Array,
    any_trend_kn: Array,
    cohesion_kn: Array,
    friction_deg: Array,
    support_kn: Array | None = None,
    shear_tested: Array | bool = False,
) -> Array:
    """`active_kn` (..., 3) plus the free loads (...), for blocks of three joints (..., 3, 3).

    `any_trend_kn` stays level when it is the only free load. Beside `any_direction_kn` it too may
    take any direction, which errs on the safe side.
    """
    radius = np.asarray(any_direction_kn + any_trend_kn)
    vectors = [
        active_kn,
        cohesion_kn,
        friction_deg,
        np.zeros(3) if support_kn is None else support_kn,
        shear_tested & np.ones(3, dtype=bool),
    ]
    shape = np.broadcast_shapes(normals.shape[:-2], radius.shape, *(v.shape[:-1] for v in vectors))
    count = math.prod(shape)

    def flat(values: Array, own_axes: int) -> Array:
        """A row a block, or one row if they all share it."""
        own = values.shape[values.ndim - own_axes :]
        if values.size == math.prod(own):
            return values.reshape(1, *own)
        return np.broadcast_to(values, (*shape, *own)).reshape(-1, *own)

    centre, cohesion, friction, support, tested = (flat(vector, 1) for vector in vectors)
    every = _Case(
        flat(normals, 2),
        centre,
        np.broadcast_to(radius, shape).ravel(),
        cohesion,
        friction,
        support,
        tested,
    )
    search = _on_sphere if np.any(any_direction_kn) else _on_level_circle
    worst, loaded = np.broadcast_to(centre, (count, 3)).copy(), np.flatnonzero(every.radius > 0)
    with np.errstate(all="ignore"):
        for start in range(0, len(loaded), _BATCH):
            at = loaded[start : start + _BATCH]
            worst[at] = search(every.only(at))
    return worst.reshape(*shape, 3)


def _on_sphere(case: _Case) -> Array:
    worst = _in_closed_form(case)
    may_clip = (case.shear_tested & (np.minimum(case.cohesion_kn, case.friction) < 0)).any(axis=1)
    if may_clip.any():
        at = np.flatnonzero(np.broadcast_to(may_clip, case.radius.shape))
        worst[at] = _with_clipped_strength(case.only(at), worst[at])
    return worst


def _with_clipped_strength(case: _Case, unclipped: Array) -> Array:
    """A strength that stops at zero has no closed form, so the likely loads start a search."""
    sound = np.minimum(case.cohesion_kn, case.friction) >= 0
    floored = (np.maximum(case.cohesion_kn, 0), np.maximum(case.friction_deg, 0))
    starts = [unclipped]
    for kept in (True, sound):
        cohesion, friction = (kept * term for term in floored)
        starts.append(_in_closed_form(replace(case, cohesion_kn=cohesion, friction_deg=friction)))
    scatter = np.random.default_rng(0).standard_normal((_SCATTERED, 1, 3))
    scatter /= _size(scatter)[..., None]
    radius = case.radius[:, None]
    worst = case.worst(np.concatenate([starts, case.centre + radius * scatter]))
    for turn, steps in zip(_TURNS_RAD, np.split(scatter, len(_TURNS_RAD)), strict=True):
        loads = worst - case.centre + turn * radius * steps
        nearby = case.centre + radius * loads / _size(loads)[..., None]
        worst = case.worst(np.concatenate([worst[None], nearby]))
    return worst


def _in_closed_form(case: _Case) -> Array:
    supported = np.broadcast_to(dot(case.support, case.support) > 0, case.radius.shape)
    if not supported.any():
        return _unsupported(case)
    if supported.all():
        return _supported(case)
    worst = np.empty((len(supported), 3))
    for search, chosen in ((_supported, supported), (_unsupported, ~supported)):
        worst[chosen] = search(case.only(np.flatnonzero(chosen)))
    return worst


def _unsupported(case: _Case) -> Array:
    return worst_unsupported(*case.blocks_last()[:-1]).T


def _supported(case: _Case) -> Array:
    return worst_supported(*case.blocks_last()).T


def _share(case: _Case, i: int, j: int) -> Array:
    """The vector whose product with a load is the normal force on joint i, sliding on i and j."""
    cosine = dot(case.normals[:, i], case.normals[:, j])[:, None]
    return (cosine * case.normals[:, j] - case.normals[:, i]) / (1 - cosine**2)


def _on_level_circle(case: _Case) -> Array:
    def at(angle: Array) -> Array:
        level = np.stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)], axis=-1)
        return case.centre + case.radius[:, None] * level

    each = np.arange(len(case.radius))
    step = 2 * np.pi / _TRENDS
    angles = [np.full(len(each), turn * step) for turn in range(_TRENDS)]
    borders = [*np.moveaxis(case.normals, 1, 0)]
    borders += [_share(case, i, j) for i, j in permutations(range(3), 2)]
    for border in borders:
        reach = case.radius * np.hypot(border[:, 0], border[:, 1])
        half = np.arccos(np.clip(np.nan_to_num(-dot(border, case.centre) / reach), -1, 1))
        facing = np.arctan2(border[:, 1], border[:, 0])
        angles += [facing + side * half for side in (-1, 1)]
        if case.support.any():
            angles += [facing + side * (half - NUDGE) for side in (-1, 1)]
    tried = np.stack(angles)
    for _ in range(14 if case.support.any() else 6):  # support puts kinks in the curve
        best = tried[case.judge(at(tried)).argmin(axis=0), each]
        step /= 2
        tried = best + step * np.array([0, -1, 1])[:, None]
    return case.worst(at(tried))


def _size(vector: Array) -> Array:
    return np.sqrt(dot(vector, vector))
