"""Tunnel blocks, strengths, loads and support, to a factor of safety and the pressure needed."""

from dataclasses import dataclass, field, replace

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks import loads, modes
from rockrel_core.blocks.geometry import Blocks
from rockrel_core.blocks.worst_load import worst_resultant

SUPPORT_TOLERANCE = 1e-4
# Most blocks settle in a few attempts just above the least support. The rest creep, so they bisect.
_CLOSE_ATTEMPTS, _MOST_ATTEMPTS = 4, 30


@dataclass(frozen=True)
class Conditions:
    """Everything but geometry. Each value broadcasts against the blocks' shape S."""

    unit_weight_kn_m3: Number  # (S)
    cohesion_kpa: Array  # (S, 3)
    friction_deg: Array  # (S, 3)
    water_pressure_kpa: Number = 0.0  # (S, 3)
    shaking: loads.Shaking = field(default_factory=loads.Shaking)
    pressure_kpa: Number = 0.0  # (S)
    bolt_capacity_kn: Number = 0.0  # (S)
    face_pressure_kpa: Number = 0.0  # (S): on wedges in the face alone
    shear_tested: Array | bool = False  # (S, 3): these joints' strength is never negative


@dataclass(frozen=True)
class Balance:
    """Where no block exists, the mode is STABLE and the factor of safety ∞."""

    factor_of_safety: Array  # (S), with support
    motion: modes.Motion
    active_kn: Array  # (S, 3): weight, water and shaking, in the worst direction where it is free
    support_kn: Array | None  # (S, 3)


def balance(blocks: Blocks, conditions: Conditions, bolt_pull: Array | None = None) -> Balance:
    """`bolt_pull` (S, 3) comes from `bolts.bolting`; it depends on geometry alone."""
    support = support_force(blocks, conditions, bolt_pull)
    active = active_force(blocks, conditions, support)
    motion = modes.find_motion(blocks.normals, active)
    strength = (blocks.face_areas_m2, conditions.cohesion_kpa, conditions.friction_deg)
    fs = modes.factor_of_safety(motion, *strength, support, conditions.shear_tested)
    return Balance(fs, motion, active, support)


def required_pressure(blocks: Blocks, conditions: Conditions, target: Number) -> Array:
    """(S): the whole pressure, in kPa, that gives the target FS with no other support."""
    return required_support(blocks, conditions, -blocks.exposed_vector_m2, target)


def required_support(
    blocks: Blocks, conditions: Conditions, unit_kn: Array, target: Number, chase: bool = True
) -> Array:
    """The multiple (S) of a force (S, 3) that alone gives the target FS.

    The worst direction of a load moves as support is added. Without `chase` it is held still,
    which gives a quick lower bound.
    """
    strength = (blocks.face_areas_m2, conditions.cohesion_kpa, conditions.friction_deg)
    shaking = conditions.shaking

    def needed(loaded: Conditions, support: Array | None) -> Array:
        motion = modes.find_motion(blocks.normals, active_force(blocks, loaded, support))
        return modes.required_support(motion, *strength, unit_kn, target)

    least = needed(conditions, None)
    if not (chase and shaking.seeks_worst):
        return least

    # Some load needs `least`, and no load needs more than `enough`. Close the gap.
    enough = np.where(least > 0, np.inf, least)
    for attempt in range(_MOST_ATTEMPTS):
        unsettled = enough > least * (1 + SUPPORT_TOLERANCE)
        if not unsettled.any():
            return least
        trial = least * (1 + SUPPORT_TOLERANCE)
        if attempt >= _CLOSE_ATTEMPTS:
            trial = np.minimum(4 * least, (least + enough) / 2)
        trial = np.where(unsettled, trial, 0.0)
        more = needed(
            replace(conditions, shaking=shaking.free_only_where(unsettled)),
            trial[..., None] * unit_kn,
        )
        enough = np.where(unsettled & (more <= trial), trial, enough)
        least = np.where(unsettled & (more > least), more, least)
    return np.where(enough > least * (1 + SUPPORT_TOLERANCE), enough, least)


def support_force(blocks: Blocks, conditions: Conditions, bolt_pull: Array | None) -> Array | None:
    force = None
    if np.any(conditions.pressure_kpa):
        force = -np.asarray(conditions.pressure_kpa)[..., None] * blocks.exposed_vector_m2
    if bolt_pull is not None and np.any(bolt_pull):
        bolts = np.asarray(conditions.bolt_capacity_kn)[..., None] * bolt_pull
        force = bolts if force is None else force + bolts
    return force


def active_force(blocks: Blocks, conditions: Conditions, support_kn: Array | None = None) -> Array:
    shaking, areas = conditions.shaking, blocks.face_areas_m2
    weight = conditions.unit_weight_kn_m3 * blocks.volume_m3
    active = loads.body_force(weight, shaking.directed)
    if np.any(conditions.water_pressure_kpa):
        active = active + loads.water_force(blocks.normals, areas, conditions.water_pressure_kpa)
    if not shaking.seeks_worst:
        return active
    return worst_resultant(
        blocks.normals,
        active,
        np.abs(weight * shaking.any_direction),
        np.abs(weight * shaking.any_trend),
        conditions.cohesion_kpa * areas,
        conditions.friction_deg,
        support_kn,
        conditions.shear_tested,
    )
