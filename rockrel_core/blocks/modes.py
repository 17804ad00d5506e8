"""How a rigid block bounded by planar joints moves, and its factor of safety. No rotation.

Everything broadcasts over leading axes. With J joints (2 for a slope wedge, 3 for a tunnel block):

    normals          (..., J, 3)   unit, pointing into the block
    forces           (..., 3)      kN; x east, y north, z up
    per-joint values (..., J)
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from operator import add

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks.layout import stacked

STABLE, FALLS, ONE_PLANE, TWO_PLANES = range(4)

# A joint that carries less than this share of the load is open. So a block beside a vertical
# joint falls, and gains no cohesion from a joint that nothing presses it on to.
_TOUCH = 1e-9


def dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


@dataclass(frozen=True)
class Motion:
    """What the active forces alone do. A stable block has no direction and no forces."""

    normals: Array  # (..., J, 3)
    mode: Array  # (...): STABLE, FALLS (or lifts), ONE_PLANE or TWO_PLANES
    contact: Array  # (..., J): True on the joints slid on
    direction: Array  # (..., 3): unit
    driving_kn: Array  # (...)
    normal_kn: Array  # (..., J): zero on open joints

    def of_block(self, index: int) -> "Motion":
        """One of n blocks, where `normals` is (n, J, 3) and the forces were (..., n, 3)."""
        return Motion(
            self.normals[index],
            self.mode[..., index],
            self.contact[..., index, :],
            self.direction[..., index, :],
            self.driving_kn[..., index],
            self.normal_kn[..., index, :],
        )

    @property
    def lifts(self) -> Array:
        return (self.mode == FALLS) & (self.direction[..., 2] > 0)

    def reactions(self, force: Array) -> Array:
        """The normal forces (..., J) that another force adds on the joints slid on; signed."""
        count = self.normals.shape[-2]
        push = [-dot(force, self.normals[..., i, :]) for i in range(count)]
        added = [push[i] * self.contact[..., i] for i in range(count)]
        for i, j in combinations(range(count), 2):
            both = self.contact[..., i] & self.contact[..., j]
            if both.any():
                cosine = dot(self.normals[..., i, :], self.normals[..., j, :])
                first, second = shared_load(push[i], push[j], cosine)
                added[i] = np.where(both, first, added[i])
                added[j] = np.where(both, second, added[j])
        return stacked(added)


def mode_name(motion: Motion, index: int) -> str:
    """One block's mode, as results give it."""
    if motion.mode[index] == FALLS:
        return "lifts" if motion.lifts[index] else "falls"
    return "stable" if motion.mode[index] == STABLE else "slides"


def shared_load(push_i: Array, push_j: Array, cosine: Array) -> tuple[Array, Array]:
    """The normal forces on two closed joints, from a force's push toward each."""
    sine_squared = np.maximum(1 - cosine**2, 1e-300)
    return (push_i - cosine * push_j) / sine_squared, (push_j - cosine * push_i) / sine_squared


def find_motion(normals: Array, active_kn: Array) -> Motion:
    """The one motion in which the joints slid on carry compression and the rest open."""
    joints = range(normals.shape[-2])
    normal = [normals[..., i, :] for i in joints]
    push = [-dot(active_kn, normal[i]) for i in joints]
    cosine = {pair: dot(normal[pair[0]], normal[pair[1]]) for pair in combinations(joints, 2)}
    cosine |= {(j, i): value for (i, j), value in cosine.items()}
    size = np.sqrt(dot(active_kn, active_kn))
    slack = _TOUCH * size

    found = np.logical_and.reduce([push[i] <= slack for i in joints])
    forces = [np.zeros(found.shape) for _ in joints]
    for held in [*combinations(joints, 1), *combinations(joints, 2)]:
        i, j = held[0], held[-1]
        carried = (push[i],) if i == j else shared_load(push[i], push[j], cosine[i, j])
        valid = ~found
        for force in carried:
            valid = valid & (force > 0 if i != j else force > slack)
        for other in set(joints) - set(held):
            parts = (f * cosine[k, other] for k, f in zip(held, carried, strict=True))
            valid = valid & (reduce(add, parts) - push[other] >= -slack)
        for k, force in zip(held, carried, strict=True):
            forces[k] = np.where(valid, force, forces[k])
        found = found | valid

    normal_kn = stacked(forces)
    free = stacked([active_kn[..., x] + _total(normal_kn * normals[..., x]) for x in range(3)])
    driving = np.sqrt(dot(free, free))
    # NaN counts as moving, so that it reaches the factor of safety and is never safe.
    moves = (found & (driving > slack)) | np.isnan(driving)
    normal_kn *= moves[..., None]
    mode = (FALLS + sum(force > 0 for force in forces)) * moves
    direction = free * (moves / np.where(moves, driving, 1.0))[..., None]
    return Motion(normals, mode, normal_kn > 0, direction, driving * moves, normal_kn)


def factor_of_safety(
    motion: Motion,
    areas_m2: Array,
    cohesion_kpa: Array,
    friction_deg: Array,
    support_kn: Array | None = None,
    clipped: Array | bool = True,
) -> Array:
    """FS = (−P·s + Σ(N tan φ + c A)) / A·s over the joints slid on; 0 if it falls, ∞ if stable.

    The support P is passive: it leaves the mode alone. N comes from A + P and is never negative.
    The result is the larger of the supported and unsupported values.

    Shear tests can give a negative c or φ, but the strength of a `clipped` joint is never negative.
    FORM and the cube of η carry a typed strength on below zero, so they do not clip it.
    """
    friction = np.tan(np.radians(friction_deg))
    cohesion = cohesion_kpa * areas_m2 * motion.contact
    floor = np.where(clipped, 0.0, -np.inf)
    resisting = _total(np.maximum(cohesion + motion.normal_kn * friction, floor))
    if support_kn is not None:
        normal = np.maximum(motion.normal_kn + motion.reactions(support_kn), 0)
        strength = _total(np.maximum(cohesion + normal * friction, floor))
        resisting = np.maximum(resisting, strength - dot(support_kn, motion.direction))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(motion.mode == STABLE, np.inf, resisting / motion.driving_kn)


def required_support(
    motion: Motion,
    areas_m2: Array,
    cohesion_kpa: Array,
    friction_deg: Array,
    unit_support_kn: Array,
    target: Number,
    given_kn: Array | None = None,
) -> Array:
    """The least multiple of `unit_support_kn` that gives the target FS; ∞ if none does.

    `given_kn` is support that is there already.

    Resistance is the largest of a few straight lines in the support, one for each set of joints
    that may stay closed, so the answer is the first of their crossings. No joint's strength is
    negative.
    """
    friction = np.tan(np.radians(friction_deg))
    cohesion = cohesion_kpa * areas_m2 * motion.contact
    wanted = target * motion.driving_kn
    held, gained = motion.normal_kn * friction, motion.reactions(unit_support_kn) * friction
    direct = -dot(unit_support_kn, motion.direction)
    enough = (motion.mode == STABLE) | (_total(np.maximum(cohesion + held, 0)) >= wanted)
    if given_kn is not None:
        wanted = wanted + dot(given_kn, motion.direction)
        held = held + motion.reactions(given_kn) * friction
    assured = np.maximum(cohesion, 0)
    if (adverse := friction < 0).any():
        # Scattered shear tests can give a negative tan φ. Unloading such a joint gains nothing.
        held = np.where(adverse, np.minimum(held, 0), held)
        gained = np.where(adverse, np.minimum(gained, 0), gained)
        assured = assured * ~adverse
    wanted = wanted - _total(assured)
    held = held + (cohesion - assured)
    if given_kn is not None:
        enough = enough | (_total(np.maximum(held, 0)) >= wanted)
    lines = [(direct, wanted)]
    for i in range(motion.contact.shape[-1]):
        if motion.contact[..., i].any():
            lines += [(slope + gained[..., i], short - held[..., i]) for slope, short in lines]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = (np.where(slope <= 0, np.inf, short / slope) for slope, short in lines)
        return np.where(enough, 0.0, reduce(np.minimum, crossings))


def _total(per_joint: Array) -> Array:
    # Far quicker than sum(axis=-1) on so short an axis.
    return reduce(add, (per_joint[..., i] for i in range(per_joint.shape[-1])))
