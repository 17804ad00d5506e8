"""Limit equilibrium of a sliced mass, by each method of slices."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular import interslice
from rockrel_core.slopes.circular.forces import Forces, with_passive
from rockrel_core.slopes.circular.section import MethodName, columns
from rockrel_core.slopes.circular.slices import Slices, total

SMALL_M_ALPHA = 0.2
FULL_METHODS = ("spencer", "morgenstern_price")
_MAX_STEPS = 40
_MAX_PASSES = 12
_LEAST_PASSIVE_FS = 0.05
_FAR_ABOVE_JANBU = 1.3


class Balance(NamedTuple):
    """`fs` is +∞ where nothing drives the mass, and NaN where the method does not converge.

    `estimate` is `fs`, or a simpler method's value where there is none. `interslice` is λ. `unreal`
    marks solutions with a small m_α or, off circles, a negative λ. `simplified` is the FS with no
    shear between slices.
    """

    fs: Array
    estimate: Array
    unreal: Array
    interslice: Array
    simplified: Array


def off_circles(method: MethodName) -> MethodName:
    """Bishop's method and the Ordinary method hold for circles only."""
    return method if method in FULL_METHODS else "spencer"


def balance(slices: Slices, forces: Forces, usual: Balance | None = None) -> tuple[Balance, Forces]:
    """The solution, and the forces and strengths that it rests on.

    Hoek-Brown strength depends on the normal stress, and passive force on FS, so each pass takes
    them from the one before. λ starts from that of the `usual` solution, if there is one.
    """
    method = slices.section.method
    method = method if slices.are_circular else off_circles(method)
    if any(slices.section.shear_tested):
        forces = _without_negative_strength(method, slices, forces)
    near = usual and usual._replace(fs=np.full(1, np.nan))
    if forces.passive is None and forces.bases.curved is None:
        return _balance(method, slices, forces, near), forces
    assumed = np.full(1, 1.5)
    earlier: tuple[Array, Array] | None = None
    solved: Balance | None = None
    for _ in range(_MAX_PASSES):
        acting = with_passive(forces, slices, assumed)
        solved = _balance(method, slices, acting, solved or near)
        fs = np.clip(solved.estimate, _LEAST_PASSIVE_FS, 1e6)
        change = np.abs(fs / assumed - 1)
        if earlier and not (change > 1e-4).any():
            break
        if forces.bases.curved is not None:
            stress = np.nan_to_num(normal_stress(method, slices, acting, solved))
            forces = forces._replace(bases=forces.bases.at_stress(stress, slices.sin))
        # More FS leaves less passive force, so plain repetition would overshoot (Wegstein).
        rate = np.zeros(1)
        if earlier and forces.passive is not None:
            rate = np.clip(np.nan_to_num((fs - earlier[1]) / (assumed - earlier[0])), -3, 0)
        earlier, assumed = (assumed, fs), assumed + (fs - assumed) / (1 - rate)
    assert solved is not None
    return solved._replace(fs=np.where(change > 2e-3, np.nan, solved.fs)), acting


def _without_negative_strength(method: MethodName, slices: Slices, forces: Forces) -> Forces:
    """A base has no strength where the line from its shear tests lies below zero.

    A base with no strength carries (W − u b) / b, whatever F is, so for Bishop's method this is
    exact. Shear between slices is left out of the test, which can only lower the strength.
    """
    base = forces.bases
    if method == "ordinary":
        strength = _base_strength(slices, forces)
    else:
        effective = forces.vertical
        if base.pore_pressure is not None:
            effective = effective - base.pore_pressure * slices.width
        strength = base.cohesion * slices.width + effective * base.tan_friction
    tested = np.array(slices.section.shear_tested)[0 if base.layer is None else base.layer]
    lost = tested & (strength < 0)
    if not lost.any():
        return forces
    cohesion, friction = (np.where(lost, 0.0, term) for term in (base.cohesion, base.tan_friction))
    return forces._replace(bases=base._replace(cohesion=cohesion, tan_friction=friction))


def normal_stress(method: MethodName, slices: Slices, forces: Forces, solved: Balance) -> Array:
    """The effective normal stress on each base, from the slice's vertical balance."""
    base, length = forces.bases, slices.length + (slices.length == 0)
    if method == "ordinary":
        return _plain_normal(slices, forces) / length
    fs, vertical = solved.estimate, forces.vertical
    if method in FULL_METHODS:
        gained = _mass(method, slices, forces).shear_gained(fs, solved.interslice)
        vertical = vertical + np.nan_to_num(gained)
    pushing = vertical / length - base.cohesion * slices.sin / fs
    if base.pore_pressure is not None:
        pushing = pushing - base.pore_pressure * slices.cos
    return pushing / (slices.cos + slices.sin * base.tan_friction / fs)


def _balance(
    method: MethodName, slices: Slices, forces: Forces, near: Balance | None = None
) -> Balance:
    circular, driving = slices.are_circular, forces.driving
    if not circular:
        driving = total(forces.vertical, slices.sin / slices.cos)
        if forces.horizontal is not None:
            driving = driving + forces.horizontal.sum(axis=0)
    driven = driving > 1e-9 * np.abs(forces.vertical.sum(axis=0))
    driving = np.where(driven, driving, np.nan)
    tilt, unreal = np.full(1, np.nan), np.zeros(1, dtype=bool)
    simplified = np.full(1, np.nan)
    if circular and not forces.bases.tan_friction.any():
        # Without friction, moments alone decide, and all the methods are one.
        fs = estimate = total(forces.bases.cohesion, slices.length) / driving
    elif method == "ordinary":
        fs = estimate = _base_strength(slices, forces).sum(axis=0) / driving
    else:
        fs = estimate = simplified = _simplified(slices, forces, driving)
        if (np.isnan(fs) & driven).any():
            ordinary = _base_strength(slices, forces).sum(axis=0) / driving
            estimate = np.where(np.isnan(fs), ordinary, fs)
        shape = None
        if method in FULL_METHODS:
            mass = _mass(method, slices, forces)
            fs, tilt = _full(mass, slices, forces, fs, near)
            estimate = np.where(np.isnan(fs), estimate, fs)
            shape = (mass.shape[1:] + mass.shape[:-1]) / 2 if len(mass.shape) else None
        unreal = _small_m_alpha(slices, forces, fs, np.nan_to_num(tilt), shape)
        if not circular:
            unreal = unreal | (tilt < -1e-6)
    fs, estimate = (np.where(driven, np.maximum(value, 0), np.inf) for value in (fs, estimate))
    return Balance(*np.broadcast_arrays(fs, estimate, unreal, tilt, simplified))


def _plain_normal(slices: Slices, forces: Forces) -> Array:
    """N = W cos α − H sin α − u l."""
    normal = forces.vertical * slices.cos
    if forces.horizontal is not None:
        normal = normal - forces.horizontal * slices.sin
    if forces.bases.pore_pressure is not None:
        normal = normal - forces.bases.pore_pressure * slices.length
    return normal


def _base_strength(slices: Slices, forces: Forces) -> Array:
    base = forces.bases
    return base.cohesion * slices.length + _plain_normal(slices, forces) * base.tan_friction


def _simplified(slices: Slices, forces: Forces, driving: Array) -> Array:
    """Bishop's F D = Σ (c b + (W − u b) tan φ) / m_α, with m_α = cos α + sin α tan φ / F. Off
    circles it is Janbu's balance of forces, which divides each term by cos α again.

    Rearranged, D = Σ a / (F + p), with p = tan α tan φ. The reciprocal of that sum is nearly
    straight in F, so Newton's method needs two or three steps, and has one root with every m_α > 0.
    """
    effective = forces.vertical
    base = forces.bases
    if base.pore_pressure is not None:
        effective = effective - base.pore_pressure * slices.width
    friction = base.tan_friction / slices.cos
    a, p = base.cohesion * slices.length + effective * friction, slices.sin * friction
    if not slices.are_circular:
        a /= slices.cos
    strength = a.sum(axis=0)
    pole = np.maximum(-p.min(axis=0), 0)
    fs = np.maximum(strength / driving - total(a, p) / strength, 1.2 * pole + 1e-6)
    found = np.where(strength + 0 * driving <= 0, 0.0, np.nan)
    places, settled = np.arange(len(found)), ~(strength / driving > 0)
    for _ in range(_MAX_STEPS):
        inverse = fs + p
        np.reciprocal(inverse, out=inverse)
        terms = a * inverse
        resisting = terms.sum(axis=0)
        step = resisting * (resisting / driving - 1) / total(terms, inverse)
        room = fs - pole
        fs = fs + np.maximum(step, -0.9 * room)
        done = ((np.abs(step) < 1e-4 * room) | (room < 1e-8)) & ~settled
        found[places[done]] = fs[done]
        settled |= done
        if settled.all():
            break
        if 2 * np.count_nonzero(settled) > len(settled):
            left = np.flatnonzero(~settled)
            a, p, driving, pole = (columns(values, left) for values in (a, p, driving, pole))
            fs, places, settled = fs[left], places[left], settled[left]
    return found


def _mass(method: MethodName, slices: Slices, forces: Forces) -> interslice.Mass:
    along = forces.vertical * slices.sin
    couple = forces.driving - total(forces.vertical, slices.out)
    if forces.horizontal is not None:
        along = along + forces.horizontal * slices.cos
        couple = couple - total(forces.horizontal, slices.down)
    return interslice.Mass(
        strength=_base_strength(slices, forces),
        along=along,
        sin=slices.sin,
        cos=slices.cos,
        friction=forces.bases.tan_friction * (slices.length > 0),
        out=slices.out,
        down=slices.down,
        couple=couple,
        shape=np.empty((0, 1)) if method == "spencer" else interslice.half_sine(slices),
    )


def _full(
    mass: interslice.Mass, slices: Slices, forces: Forces, rough: Array, near: Balance | None
) -> tuple[Array, Array]:
    """F and λ, starting from the `rough` F of a simplified method, or from a `near` solution."""
    mean_slope = np.clip(mass.along.sum(axis=0) / total(forces.vertical, slices.cos), 0, 3)
    # With no strength, or no friction on a circle, λ cannot change F.
    plain = rough < 1e-6
    if slices.are_circular:
        plain = plain | ~mass.friction.any(axis=0)
        start, tilts = rough, [mean_slope, 0 * mean_slope, 2 * mean_slope]
    else:
        if len(slices.slips.x) == 2:
            # Nor can it on one plane with one friction angle, which slides as a rigid block.
            friction = np.where(slices.length > 0, mass.friction, mass.friction[-1])
            plain = plain | (np.ptp(friction, axis=0) == 0)
        start, tilts = 1.06 * rough, [mean_slope, 0.3 * mean_slope]
    if near:
        start = np.where(np.isfinite(near.fs), near.fs, start)
        tilts.insert(0, np.where(np.isnan(near.interslice), mean_slope, near.interslice))
    start = np.where(plain | np.isnan(rough), np.nan, start)
    fs, tilt = interslice.balanced(mass, start, tilts)
    if not slices.are_circular:
        fs, tilt = _lower_root(mass, rough, fs, tilt)
    return np.where(plain, rough, fs), tilt


def _lower_root(mass: interslice.Mass, rough: Array, fs: Array, tilt: Array) -> tuple[Array, Array]:
    """A root far above the balance of forces alone may hide a lower one, with a small λ ≥ 0."""
    far = np.flatnonzero(fs > _FAR_ABOVE_JANBU * rough)
    if len(far):
        other_fs, other_tilt = interslice.balanced(mass.take(far), rough[far], [np.zeros(1)])
        lower = (other_fs < 0.99 * fs[far]) & (other_tilt >= 0)
        fs[far[lower]], tilt[far[lower]] = other_fs[lower], other_tilt[lower]
    return fs, tilt


def _small_m_alpha(
    slices: Slices, forces: Forces, fs: Array, tilt: Array, shape: Array | None
) -> Array:
    """On a circle, only friction that pulls m_α under its limit counts: a steep head is real."""
    sin, cos, tan_friction = slices.sin, slices.cos, forces.bases.tan_friction
    # The steepest toe and the greatest friction bound m_α, which spares most surfaces the sum.
    upward = np.maximum(tilt, 0) if shape is not None else tilt
    worst = np.minimum(np.arcsin(sin.min(axis=0)) - np.arctan(upward), 0)
    bound = np.cos(worst) + np.sin(worst) * tan_friction.max(axis=0) / fs
    if not slices.are_circular:
        bound = np.minimum(bound, cos.min(axis=0))
    if not (bound < SMALL_M_ALPHA).any():
        return np.zeros(1, dtype=bool)
    tilt = tilt if shape is None else tilt * shape
    pull = (sin - tilt * cos) * tan_friction / fs
    m_alpha = (cos + tilt * sin + pull) / np.sqrt(1 + tilt * tilt)
    small = (m_alpha < SMALL_M_ALPHA) & (slices.length > 0)
    if slices.are_circular:
        small &= pull < 0
    return small.any(axis=0) & (fs > 1e-6)
