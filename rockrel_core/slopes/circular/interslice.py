"""Spencer's method and Morgenstern and Price's: FS and λ that balance forces and moments.

Between slices act a thrust E and a shear λ f E. Spencer takes f = 1, and Morgenstern-Price a half
sine over the surface's width. λ is positive when the upslope slice pushes its neighbour downward.
Across a slice, E grows by

    E₂ m(λ f₂) − E₁ m(λ f₁) = S − F T,   m(t) = F (cos α + t sin α) + tan φ (sin α − t cos α),

where T is the load along the base and S the strength that the base would have with no interslice
forces. E is zero at both ends, and the moment of the interslice forces balances that of the loads.
Sources: Spencer (1967), A method of analysis of the stability of embankments assuming parallel
inter-slice forces; Morgenstern and Price (1965), The analysis of the stability of general slip
surfaces.
"""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.section import columns
from rockrel_core.slopes.circular.slices import Slices, total

_MAX_STEPS = 12
# An iteration that keeps running into a pole has no root on this side of it.
_MOST_STOPS_AT_A_POLE = 3
_NUDGE = 1e-6


class Mass(NamedTuple):
    """`couple` is the moment of the loads about the middles of their bases. `shape` is f at each
    edge, and has no rows in Spencer's method."""

    strength: Array
    along: Array
    sin: Array
    cos: Array
    friction: Array
    out: Array
    down: Array
    couple: Array
    shape: Array

    def take(self, index: Array) -> "Mass":
        taken = {id(part): part for part in self}
        taken = {key: columns(part, index) for key, part in taken.items()}
        return Mass(*(taken[id(part)] for part in self))

    def denominator(self, fs: Array) -> tuple[Array, Array]:
        """m(t) = level + t × turning."""
        return fs * self.cos + self.friction * self.sin, fs * self.sin - self.friction * self.cos

    def thrusts(self, fs: Array, tilt: Array, level: Array, turning: Array) -> Array:
        """E at the upslope edge of each slice, by Morgenstern-Price."""
        turning = tilt * turning
        upslope = level + turning * self.shape[1:]
        carried = np.cumprod((level + turning * self.shape[:-1]) / upslope, axis=0)
        return carried * np.cumsum((self.strength - fs * self.along) / (upslope * carried), axis=0)

    def shear_gained(self, fs: Array, tilt: Array) -> Array:
        """The net downward force of its neighbours on each slice."""
        level, turning = self.denominator(fs)
        if not len(self.shape):
            return tilt * (self.strength - fs * self.along) / (level + tilt * turning)
        shear = tilt * self.shape[1:] * self.thrusts(fs, tilt, level, turning)
        return np.diff(shear, axis=0, prepend=0)


def half_sine(slices: Slices) -> Array:
    x = slices.edge_x
    return np.sin(np.pi * (x - x[0]) / (x[-1] - x[0]))


def balanced(mass: Mass, rough_fs: Array, tilts: list[Array]) -> tuple[Array, Array]:
    """F and λ, NaN where there are none. The first of `tilts` that leads to a root is used."""
    roots = np.full((2, len(rough_fs)), np.nan)
    for starts in (tilts[:1], tilts[1:]):
        left = np.flatnonzero(np.isnan(roots[0]) & np.isfinite(rough_fs))
        if not len(left) or not starts:
            break
        tried = np.tile(left, len(starts))
        tilt = np.concatenate([np.broadcast_to(start, rough_fs.shape)[left] for start in starts])
        chosen = mass if len(starts) == 1 and len(left) == len(rough_fs) else mass.take(tried)
        solved = _newton(chosen, rough_fs[tried], tilt).reshape(2, len(starts), -1)
        roots[:, left] = solved[:, np.isnan(solved[0]).argmin(axis=0), np.arange(len(left))]
    return roots[0], roots[1]


def _newton(mass: Mass, fs: Array, tilt: Array) -> Array:
    roots = np.full((2, len(fs)), np.nan)
    places, stops = np.arange(len(fs)), np.zeros(len(fs), dtype=int)
    weight = np.abs(mass.along).sum(axis=0)
    unbalance = _by_half_sine if len(mass.shape) else _by_parallel_forces
    for _ in range(_MAX_STEPS):
        level, turning = mass.denominator(fs)
        aimed = tilt
        tilt, physical = _short_of_poles(mass, tilt, level, turning)
        stops += tilt != aimed
        force, moment, a, b, c, d = unbalance(mass, fs, tilt, level, turning)
        # On a plane with no cohesion every slice balances by itself, whatever λ is.
        settled = np.abs(force) + np.abs(moment) < 1e-9 * weight
        determinant = a * d - b * c
        fs_step = np.where(settled, 0, (force * d - moment * b) / determinant)
        tilt_step = np.where(settled, 0, (moment * a - force * c) / determinant)
        stride = np.maximum(np.abs(fs_step) / (0.2 * fs), np.abs(tilt_step) / (0.3 + 0.3 * tilt**2))
        damping = 1 / np.maximum(stride, 1)
        fs, tilt = fs + damping * fs_step, tilt + damping * tilt_step
        # Newton's error is the square of its last step.
        done = (stride < 3e-3) & physical
        roots[:, places[done]] = fs[done], tilt[done]
        left = np.flatnonzero(
            ~done & physical & np.isfinite(stride) & (stops < _MOST_STOPS_AT_A_POLE)
        )
        if not len(left):
            break
        if len(left) < len(places):
            mass, weight = mass.take(left), columns(weight, left)
            fs, tilt, places, stops = fs[left], tilt[left], places[left], stops[left]
    return roots


def _short_of_poles(mass: Mass, tilt: Array, level: Array, turning: Array) -> tuple[Array, Array]:
    """λ held to where every slice's m is positive, and whether F allows any such λ.

    Roots beyond a pole are not physical.
    """
    ratio = turning / level
    if len(mass.shape):
        ratio *= np.maximum(mass.shape[1:], mass.shape[:-1])
    least, most = np.maximum(ratio.max(axis=0), 0.1), np.minimum(ratio.min(axis=0), -0.1)
    return np.clip(tilt, -0.99 / least, -0.99 / most), level.min(axis=0) > 0


def _by_parallel_forces(
    mass: Mass, fs: Array, tilt: Array, level: Array, turning: Array
) -> tuple[Array, ...]:
    """The unbalanced force and moment, then how fast each falls with F and with λ."""
    inverse = tilt * turning
    inverse += level
    np.reciprocal(inverse, out=inverse)
    net = (mass.strength - fs * mass.along) * inverse
    by_fs = (mass.cos + tilt * mass.sin) * net
    by_fs += mass.along
    by_fs *= inverse
    by_tilt = net * turning
    by_tilt *= inverse

    def moment(values: Array) -> Array:
        return total(values, mass.down) + tilt * total(values, mass.out)

    rates = by_fs.sum(axis=0), by_tilt.sum(axis=0), moment(by_fs)
    last_rate = moment(by_tilt) - total(net, mass.out)
    return net.sum(axis=0), moment(net) - mass.couple, *rates, last_rate


def _by_half_sine(
    mass: Mass, fs: Array, tilt: Array, level: Array, turning: Array
) -> tuple[Array, ...]:
    thrust_arm = -np.diff(mass.down, axis=0, append=0)
    shear_arm = -np.diff(mass.out, axis=0, append=0) * mass.shape[1:]

    def unbalance(fs: Array, tilt: Array, level: Array, turning: Array) -> Array:
        thrust = mass.thrusts(fs, tilt, level, turning)
        moment = total(thrust, thrust_arm) + tilt * total(thrust, shear_arm) - mass.couple
        return np.stack([thrust[-1], moment])

    here = unbalance(fs, tilt, level, turning)
    by_fs = (here - unbalance(fs + _NUDGE, tilt, *mass.denominator(fs + _NUDGE))) / _NUDGE
    by_tilt = (here - unbalance(fs, tilt + _NUDGE, level, turning)) / _NUDGE
    return *here, by_fs[0], by_tilt[0], by_fs[1], by_tilt[1]
