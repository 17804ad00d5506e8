"""The wedge that two joints cut from a face and an upper surface, and any crack behind it.

The toe is the origin: x east, y north, z up. Vectors have shape (n, 3), and the joints' values
(n, 2) or (n, 2, 3); n may be 1 for what all draws share. How the wedge moves
is left to the key-block mechanics.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks import loads, modes
from rockrel_core.blocks.modes import Motion, dot
from rockrel_core.rockmass.orientation import dip_and_direction, trend_and_plunge
from rockrel_core.slopes.barton_bandis import BartonBandis

# Lines and planes closer than this, in radians, are parallel.
PARALLEL = 1e-9
SLAB_WITHIN_DEG = 20


class State(IntEnum):
    """The first five are ways a wedge behaves; the rest are reasons why there is none."""

    ON_BOTH = 0
    ON_FIRST = 1
    ON_SECOND = 2
    LOSES_CONTACT = 3
    LOCKED = 4
    NO_DAYLIGHT = 5
    ENDLESS = 6
    ALONG_CREST = 7
    UNDEFINED = 8
    CRACK_IN_FRONT = 9


class Crack(NamedTuple):
    """`normal` is a unit vector toward the wedge, and `point` lies on joint 1's upper trace."""

    point: Array
    normal: Array
    area_m2: Array


class Wedge(NamedTuple):
    """`state` is ON_BOTH wherever there is a wedge. Elsewhere only `line` has a meaning.

    With a crack, the areas and volume are those in front of it, and the corners are still those
    of the whole tetrahedron.
    """

    state: Array
    line: Array  # the joints' intersection, unit, from the toe into the rock
    apex: Array  # where that line meets the upper surface
    crest_points: Array  # where each joint meets the crest
    inward_normals: Array
    areas_m2: Array
    volume_m3: Array
    crack: Crack | None = None

    @property
    def exists(self) -> Array:
        return self.state == State.ON_BOTH

    @property
    def trace_m(self) -> Array:
        """The length of joint 1's trace on the upper surface, from the crest to the apex."""
        return length(self.apex - self.crest_points[:, 0])


class Balance(NamedTuple):
    """The factor of safety is +∞ where nothing can slide, and NaN outside the model."""

    factor_of_safety: Array
    state: Array
    wedge: Wedge
    motion: Motion
    friction_deg: Array


def length(vector: Array) -> Array:
    return np.sqrt(dot(vector, vector))


def cross(a: Array, b: Array) -> Array:
    # Several times quicker than np.cross on the short arrays that searches send.
    (ax, ay, az), (bx, by, bz) = ((v[..., 0], v[..., 1], v[..., 2]) for v in (a, b))
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], axis=-1)


def cut_wedge(joints: Array, face: Array, upper: Array, height_m: Array) -> Wedge:
    """`face` and `upper` point out of the rock; a joint's normal may point either way.

    Joint 1 meets the crest `height_m` above the toe.
    """
    with np.errstate(all="ignore"):
        line = cross(joints[:, 0], joints[:, 1])
        apart = length(line)
        line = line * (np.where(dot(line, face) > 0, -1, 1) / apart)[:, None]
        traces = cross(joints, face[:, None])
        climbs, closes = dot(traces, upper[:, None]), dot(line, upper)
        cover = height_m * climbs[:, 0] / traces[:, 0, 2]
        crest_points = traces * (cover[:, None] / climbs)[..., None]
        apex = line * (cover / closes)[:, None]
        # Each joint's inner side is the one that holds the other joint's crest point.
        depths = dot(joints, crest_points[:, ::-1])
        areas = length(cross(crest_points, apex[:, None])) / 2
        volume = areas[:, 0] * np.abs(depths[:, 0]) / 3

    in_rock, rises = dot(line, face) < -PARALLEL, line[:, 2] > PARALLEL
    closed = closes > PARALLEL
    level = np.minimum(np.minimum(*np.abs(climbs).T), np.abs(traces[:, 0, 2])) <= PARALLEL
    state = np.select(
        [
            ~(has_crest(face, upper) & (apart > PARALLEL) & (height_m > 0)),
            ~in_rock | ~(closed | rises),
            ~closed,
            level | ~(cover > 0),
        ],
        [State.UNDEFINED, State.NO_DAYLIGHT, State.ENDLESS, State.ALONG_CREST],
        State.ON_BOTH,
    )
    inward = joints * np.sign(depths)[..., None]
    return Wedge(state, line, apex, crest_points, inward, areas, volume)


def has_crest(face: Array, upper: Array) -> Array:
    """Whether the steepest way up the face comes out through the upper surface."""
    return upper[:, 2] - dot(face, upper) * face[:, 2] > PARALLEL


def balance(
    wedge: Wedge,
    *,
    unit_weight_kn_m3: Array,
    cohesion_kpa: Array,
    friction_deg: Array,
    rough_joints: Sequence[BartonBandis | None] = (None, None),
    shear_tested: Array | bool = False,
    water_pressure_kpa: Number = 0.0,
    crack_water_pressure_kpa: Number = 0.0,
    seismic_kh: Number = 0.0,
    force_kn: Number = 0.0,
) -> Balance:
    """FS = Σ(N tan φ + c A) / driving force, over the joints slid on.

    A joint in `rough_joints` takes its friction from its own mean effective normal stress. The
    seismic force is level, and acts toward the trend that the intersection plunges to.
    """
    with np.errstate(all="ignore"):
        downhill = wedge.line * [1, 1, 0] * np.where(wedge.line[:, 2:] < -PARALLEL, 1, -1)
        shaking = downhill * (seismic_kh / np.maximum(length(downhill), PARALLEL))[:, None]
        active = (
            loads.body_force(unit_weight_kn_m3 * wedge.volume_m3, shaking)
            + loads.water_force(wedge.inward_normals, wedge.areas_m2, water_pressure_kpa)
            + force_kn
        )
        if wedge.crack is not None:
            thrust = crack_water_pressure_kpa * wedge.crack.area_m2
            active = active + thrust[:, None] * wedge.crack.normal
        motion = modes.find_motion(wedge.inward_normals, active)
        if any(rough_joints):
            stresses = (motion.normal_kn / wedge.areas_m2).T
            angles = [
                friction_deg[:, place] if rough is None else rough.friction_deg(stresses[place])
                for place, rough in enumerate(rough_joints)
            ]
            friction_deg = np.stack(np.broadcast_arrays(*angles), axis=1)
        strength = (wedge.areas_m2, cohesion_kpa, friction_deg)
        fs = modes.factor_of_safety(motion, *strength, clipped=shear_tested)
    first, second = motion.contact.T
    defined = (unit_weight_kn_m3 > 0) & (np.maximum(*np.abs(friction_deg).T) < 90)
    state = np.select(
        [~wedge.exists, ~defined, motion.mode == modes.STABLE, first & second, first, second],
        [
            wedge.state,
            State.UNDEFINED,
            State.LOCKED,
            State.ON_BOTH,
            State.ON_FIRST,
            State.ON_SECOND,
        ],
        State.LOSES_CONTACT,
    )
    without = np.where(state == State.NO_DAYLIGHT, np.inf, np.nan)
    return Balance(np.where(state <= State.LOCKED, fs, without), state, wedge, motion, friction_deg)


def slab_dip_deg(joint: Array, face: Array) -> Array:
    """A joint's dip where it could slide alone, and 90° elsewhere, from the planes' normals.

    It could where it dips within 20° of the face's direction (Wyllie and Mah 2004, Rock Slope
    Engineering).
    """
    dip, direction = dip_and_direction(joint)
    turn = (direction - trend_and_plunge(face)[0] + 180) % 360 - 180
    return np.where((np.abs(turn) <= SLAB_WITHIN_DEG) & (dip > 0), dip, 90.0)


def section_dips_deg(face: Array, upper: Array) -> tuple[Array, Array]:
    """The dips of the face and the upper surface in the section square to the face.

    An overhang is taken as vertical. The upper surface's is positive where it rises inward.
    """
    outward = face * [1, 1, 0] / np.hypot(face[:, 0], face[:, 1])[:, None]
    face_dip = np.degrees(np.arccos(np.clip(face[:, 2], 0, 1)))
    return face_dip, np.degrees(np.arctan2(dot(upper, outward), upper[:, 2]))
