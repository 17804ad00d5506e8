"""A block that slides on one plane, per unit length of slope.

The toe is the origin, x runs into the slope and y up. Every input may be an array.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.slopes.barton_bandis import BartonBandis

# Where the plane never meets the upper surface, cracks are tried this far behind the crest.
FARTHEST_CRACK_IN_HEIGHTS = 10
_THINNEST_BLOCK = 1e-6
_ROUGH_JOINT_STEPS = 12
_ROUGH_JOINT_ZOOMS = 6


class State(IntEnum):
    RESTS = 0
    CRACK_IN_FACE = 1
    FLOATS = 2
    NO_DAYLIGHT = 3
    HELD = 4
    CRACK_PAST_TOE = 5
    ENDLESS = 6
    UNDEFINED = 7


class Forces(NamedTuple):
    """Lengths in m and forces in kN/m. `normal` is negative when the block floats."""

    crack_x: Array
    crack_height: Array
    plane_length: Array
    weight: Array
    uplift: Array
    crack_thrust: Array
    normal: Array
    driving: Array
    resisting: Array
    friction_deg: Array

    @property
    def normal_stress(self) -> Array:
        """The mean effective stress across the plane, in kPa."""
        return self.normal / self.plane_length


class Balance(NamedTuple):
    """The factor of safety is +∞ where nothing can slide, 0 afloat and NaN outside the model."""

    factor_of_safety: Array
    state: Array
    forces: Forces


@dataclass(frozen=True, kw_only=True)
class PlanarSlope:
    """The vertical crack is placed by its depth below crest level, by its distance behind the
    crest, or where it does most harm. With none of these there is no crack.

    `barton_bandis` takes the place of `friction_deg`. `plane_water_pressure_kpa` is a mean pressure
    on the plane, beside any from the crack. A `shear_tested` strength is never negative.
    """

    height_m: Number
    face_dip_deg: Number
    plane_dip_deg: Number
    unit_weight_kn_m3: Number
    friction_deg: Number = 0.0
    cohesion_kpa: Number = 0.0
    barton_bandis: BartonBandis | None = None
    shear_tested: bool = False
    upper_dip_deg: Number = 0.0
    crack_depth_m: Number | None = None
    crack_distance_m: Number | None = None
    critical_crack: bool = False
    crack_water_fraction: Number = 0.0
    saturated: bool = False
    plane_water_pressure_kpa: Number = 0.0
    water_unit_weight_kn_m3: Number = 9.81
    seismic_kh: Number = 0.0
    surcharge_kn_m: Number = 0.0
    anchor_force_kn_m: Number = 0.0
    anchor_plunge_deg: Number = 0.0
    anchor_passive: bool = False

    @cached_property
    def crest_x(self) -> Array:
        return np.asarray(self.height_m * np.tan(np.radians(90 - self.face_dip_deg)))

    @cached_property
    def _plane_gradient(self) -> Array:
        return np.asarray(np.tan(np.radians(self.plane_dip_deg)))

    @cached_property
    def _upper_gradient(self) -> Array:
        return np.asarray(np.tan(np.radians(self.upper_dip_deg)))

    @cached_property
    def exit_x(self) -> Array:
        """Where the plane meets the upper surface; +∞ if it never does."""
        closing = self._plane_gradient - self._upper_gradient
        with np.errstate(all="ignore"):
            reach = (self.height_m - self.crest_x * self._upper_gradient) / closing
        return np.where(closing > 0, reach, np.inf)

    def plane_y(self, x: Number) -> Array:
        return x * self._plane_gradient

    def ground_y(self, x: Number) -> Array:
        behind = x - self.crest_x
        with np.errstate(all="ignore"):
            on_face = np.divide(x * self.height_m, self.crest_x)
        return np.where(behind < 0, on_face, self.height_m + behind * self._upper_gradient)

    def cracked_at(self, x: Number) -> "PlanarSlope":
        """The same slope with its crack this far from the toe."""
        return replace(self, crack_depth_m=None, crack_distance_m=x - self.crest_x)

    def stated_crack_x(self) -> Array:
        """The crack's distance from the toe, whether or not it cuts the block."""
        if self.crack_depth_m is not None:
            return (self.height_m - self.crack_depth_m) / self._plane_gradient
        if self.crack_distance_m is not None:
            return self.crest_x + self.crack_distance_m
        if self.critical_crack:
            return np.where(np.isfinite(self.exit_x), self.critical_crack_x(), np.inf)
        return self.exit_x

    def with_crack_water(self) -> "PlanarSlope":
        """The slope as a crack would find it: in saturated ground, a crack is full."""
        return replace(self, saturated=False, crack_water_fraction=1.0) if self.saturated else self

    def at_worst_crack(self) -> "PlanarSlope":
        slope = self.with_crack_water()
        return slope.cracked_at(slope.critical_crack_x())

    @cached_property
    def farthest_crack_x(self) -> Array:
        cut_short = self.crest_x + FARTHEST_CRACK_IN_HEIGHTS * self.height_m
        return np.where(np.isfinite(self.exit_x), self.exit_x, cut_short)

    def critical_crack_x(self) -> Array:
        """The crack position of least FS.

        Behind the crest every force is a parabola in the crack's position, so the least FS lies
        at an end, where R / S is stationary, or where N is least and the block floats. A rough
        joint's friction changes with the position too, so there a search follows, as it does
        where a passive anchor may be left to resist alone.

        No crack in the face is tried. There weight and water shrink faster than cohesion as the
        crack nears the toe, and no surcharge can stand on the block.
        """
        with np.errstate(all="ignore"):
            # At the very crest of a vertical face a crack would leave no block.
            nearest = np.maximum(self.crest_x, _THINNEST_BLOCK * self.height_m)
            span = self.farthest_crack_x - nearest
            zero = np.zeros(_ratio(self._forces(nearest + span)).shape)

            def worst_of(shares: Array) -> Array:
                shares = np.clip(np.nan_to_num(shares), 0, 1)
                forces = self._forces(nearest + shares * span)
                # Of the blocks that float, the worst is the one lifted hardest.
                severity = np.where(forces.normal < 0, forces.normal, _ratio(forces))
                return np.take_along_axis(shares, severity.argmin(axis=0)[None], axis=0)[0]

            ends_and_middle = np.stack([zero, zero + 0.5, zero + 1])
            unclipped = replace(self, shear_tested=False) if self.shear_tested else self
            turning = _turning_shares(unclipped._forces(nearest + ends_and_middle * span))
            share = worst_of(np.stack(np.broadcast_arrays(zero, zero + 1, *turning)))
            if self.barton_bandis is not None or (self.shear_tested and self.anchor_passive):
                grid = np.linspace(zero, zero + 1, _ROUGH_JOINT_STEPS + 1)
                share = worst_of(np.concatenate([share[None], grid]))
                for step in 0.5 ** np.arange(1, _ROUGH_JOINT_ZOOMS + 1) / _ROUGH_JOINT_STEPS:
                    share = worst_of(np.stack([share, share - step, share + step]))
            return nearest + share * span

    def _forces(self, x: Array) -> Forces:
        dip = np.radians(self.plane_dip_deg)
        sine, cosine = np.sin(dip), np.cos(dip)
        base, top, length = self.plane_y(x), self.ground_y(x), x / cosine
        crack = np.maximum(top - base, 0)
        behind_crest = np.where(x > self.crest_x, x * self.height_m - self.crest_x * top, 0)
        weight = self.unit_weight_kn_m3 * (x * crack + behind_crest) / 2
        head = self.crack_water_fraction * crack
        thrust = self.water_unit_weight_kn_m3 * head * np.abs(head) / 2
        peak_head = base / 2 if self.saturated else head
        uplift = self.water_unit_weight_kn_m3 * peak_head * length / 2
        uplift = uplift + self.plane_water_pressure_kpa * length

        down, out = weight + self.surcharge_kn_m, self.seismic_kh * weight + thrust
        anchor_angle = dip + np.radians(self.anchor_plunge_deg)
        holding = self.anchor_force_kn_m * np.cos(anchor_angle)
        normal = down * cosine - out * sine - uplift + self.anchor_force_kn_m * np.sin(anchor_angle)
        driving = down * sine + out * cosine
        angle = np.asarray(self.friction_deg)
        if self.barton_bandis is not None:
            angle = self.barton_bandis.friction_deg(normal / length)
        resisting = self.cohesion_kpa * length + normal * np.tan(np.radians(angle))
        if self.shear_tested:
            resisting = np.maximum(resisting, 0)
        if self.anchor_passive:
            resisting = resisting + holding
        else:
            driving = driving - holding
        return Forces(x, crack, length, weight, uplift, thrust, normal, driving, resisting, angle)

    def balance(self) -> Balance:
        """FS = (cL + N tan φ) / S, with N and S the forces across and down the plane.

        Hoek and Bray (1981), Rock Slope Engineering. Where N is negative the block floats: its
        joint is open, so it has no strength and FS is 0, whatever its cohesion or anchor.

        A crack beyond the block's upper end leaves it whole. One past the toe bounds no block,
        yet the uncracked block could still slide, so that is NaN and not safe.
        """
        with np.errstate(all="ignore"):
            x = np.minimum(self.stated_crack_x(), self.exit_x)
            forces = self._forces(x)
            fs = _ratio(forces)
        floats = forces.normal < 0
        forces = forces._replace(resisting=np.where(floats, 0.0, forces.resisting))
        defined = (
            (np.minimum(self.height_m, self.unit_weight_kn_m3) > 0)
            & (np.minimum(self.plane_dip_deg, self.face_dip_deg - self.upper_dip_deg) > 0)
            & (np.maximum(np.abs(forces.friction_deg), np.abs(self.upper_dip_deg)) < 90)
        )
        cases: list[tuple[Any, State, Number]] = [
            (np.logical_not(defined), State.UNDEFINED, np.nan),
            (self.plane_dip_deg >= self.face_dip_deg, State.NO_DAYLIGHT, np.inf),
            (x <= 0, State.CRACK_PAST_TOE, np.nan),
            (np.isinf(x), State.ENDLESS, np.nan),
            (floats, State.FLOATS, 0.0),
            (forces.driving <= 0, State.HELD, np.inf),
            (x < self.crest_x * (1 - 1e-9), State.CRACK_IN_FACE, fs),
        ]
        # The first case that holds decides. np.select takes longer than the forces on few slopes.
        state = np.full(np.shape(fs), State.RESTS)
        for holds, its_state, its_fs in reversed(cases):
            fs = np.where(holds, its_fs, fs)
            state = np.where(holds, int(its_state), state)
        return Balance(fs, state, forces)

    def least_over_cracks(self) -> Array:
        """The lower FS of the slope as stated and with its crack in the worst place."""
        worst = self.at_worst_crack().balance().factor_of_safety
        return np.minimum(self.balance().factor_of_safety, worst)


def _ratio(forces: Forces) -> Array:
    return np.where(forces.driving > 0, forces.resisting / forces.driving, np.inf)


def _quadratic(values: Array) -> tuple[Array, Array, Array]:
    """The coefficients of u², u and 1 of the parabola through values at u = 0, ½ and 1."""
    start, middle, end = values
    return 2 * (start + end) - 4 * middle, 4 * middle - 3 * start - end, start


def _turning_shares(forces: Forces) -> list[Array]:
    """Where N, and R / S, are stationary, from the forces at u = 0, ½ and 1. NaN for nowhere."""
    n2, n1, _ = _quadratic(forces.normal)
    r2, r1, r0 = _quadratic(forces.resisting)
    s2, s1, s0 = _quadratic(forces.driving)
    # R′S − RS′ = a u² + 2 b u + c, solved in the form that loses no digits.
    a = r2 * s1 - r1 * s2
    b = r2 * s0 - r0 * s2
    c = r1 * s0 - r0 * s1
    q = -(b + np.copysign(np.sqrt(b**2 - a * c), b))
    return [-n1 / (2 * n2), q / a, c / q]
