"""Blocks of any kind under load: how each moves, and the pressure that holds it."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import layout, loads, modes
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.shapes import Corners
from rockrel_core.blocks.modes import dot
from rockrel_core.blocks.stability import Conditions


class _Rows:
    """A dataclass of arrays with one leading axis."""

    def take(self, index: Any) -> Self:
        arrays = list(vars(self).values())
        positions = layout.positions_of(index, len(arrays[0]))
        return type(self)(*(layout.rows(array, positions) for array in arrays))


@dataclass(frozen=True)
class Settings(_Rows):
    """m states of the ground, its loads and its support."""

    unit_weight_kn_m3: Array  # (m,)
    cohesion_kpa: Array  # (m, sets)
    friction_deg: Array  # (m, sets)
    water_pressure_kpa: Array  # (m, sets)
    water_range_kpa: Array  # (m, sets): how much lower it may be; each block takes its worst
    directed: Array  # (m, 3): this and the next two are as in `loads.Shaking`
    any_direction: Array  # (m,)
    any_trend: Array  # (m,)
    directed_range: Array  # (m, 3): how much of `directed` may be absent
    pressure_kpa: Array  # (m,)
    face_pressure_kpa: Array  # (m,)
    bolt_capacity_kn: Array  # (m,)

    @classmethod
    def of(cls, conditions: Conditions, count: int = 1) -> "Settings":
        """`conditions` holds the strengths and water of every set."""

        def rows(value: Any, *shape: int) -> Array:
            return np.full((count, *shape), value, dtype=float)

        sets = conditions.friction_deg.shape[-1]
        return cls(
            rows(conditions.unit_weight_kn_m3),
            rows(conditions.cohesion_kpa, sets),
            rows(conditions.friction_deg, sets),
            rows(conditions.water_pressure_kpa, sets),
            rows(0.0, sets),
            rows(conditions.shaking.directed, 3),
            np.abs(rows(conditions.shaking.any_direction)),
            np.abs(rows(conditions.shaking.any_trend)),
            rows(0.0, 3),
            rows(conditions.pressure_kpa),
            rows(conditions.face_pressure_kpa),
            rows(conditions.bolt_capacity_kn),
        )

    @classmethod
    def joined(cls, parts: list["Settings"]) -> "Settings":
        names = [each.name for each in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def __len__(self) -> int:
        return len(self.unit_weight_kn_m3)

    @property
    def shaken(self) -> Array:
        return self.directed.any(axis=1) | (self.any_direction + self.any_trend > 0)

    def at_rest(self) -> "Settings":
        """With gravity and water alone."""
        none = np.zeros(len(self))
        still = np.zeros_like(self.directed)
        return replace(
            self, directed=still, directed_range=still, any_direction=none, any_trend=none
        )

    def without_pressure(self) -> "Settings":
        none = np.zeros(len(self))
        return replace(self, pressure_kpa=none, face_pressure_kpa=none)

    def distinct(self) -> Array:
        """The positions of the settings that repeat no earlier one."""
        table = np.column_stack([getattr(self, each.name) for each in fields(self)])
        return np.sort(np.unique(table, axis=0, return_index=True)[1])


@dataclass(frozen=True)
class Loaded(_Rows):
    """n blocks with their forces. Vectors are east, north and up."""

    normals: Array  # (n, 3, 3)
    edges: Array  # (n, 3, 3)
    paired: Array  # (n, 3)
    cohesion_kn: Array  # (n, 2, 3): on each joint, then on its partner
    friction_deg: Array  # (n, 3)
    active_kn: Array  # (n, 3): weight, water and the loads whose direction is known
    water_range_kn: Array  # (n, 3): how much of that, along each normal, may drain away
    directed_range_kn: Array  # (n, 3): how much of its loads may be absent
    free_kn: Array  # (n,): the load that takes the worst direction
    stays_level: Array  # (n,): whether that load is level
    push_m2: Array  # (n, 3): the force of a unit pressure
    bolts_kn: Array  # (n, k, 3): at k offsets of the pattern, of which the worst counts

    def __len__(self) -> int:
        return len(self.free_kn)

    @property
    def ranged(self) -> Array:
        return np.asarray(self.water_range_kn.any(axis=1) | self.directed_range_kn.any(axis=1))


class Demand(NamedTuple):
    """`pressure_kpa` reaches the target FS beside any bolts. The FS is with those bolts alone."""

    pressure_kpa: Array
    factor_of_safety: Array


def loaded(blocks: Columns, settings: Settings, which: Array, pull: Array | None = None) -> Loaded:
    """Block i under setting `which[i]`. `pull` (n, k, 3) is for a bolt capacity of one."""
    return _loaded(blocks.corners, blocks.volume_m3, blocks.areas_m2, settings, which, pull)


def loaded_without_size(corners: Corners, settings: Settings, which: Array) -> Loaded:
    """With no cohesion or water, the factor of safety does not depend on the size."""
    count = len(which)
    unsized = _loaded(corners, np.ones(count), np.zeros((count, 2, 3)), settings, which, None)
    return replace(unsized, push_m2=np.zeros((count, 3)))


def _loaded(
    corners: Corners,
    volume_m3: Array,
    areas_m2: Array,
    settings: Settings,
    which: Array,
    pull: Array | None,
) -> Loaded:
    cells = which * settings.friction_deg.shape[1] + corners.joints.T

    def by_joint(table: Array) -> Array:
        return table.take(cells).T

    weight = settings.unit_weight_kn_m3[which] * volume_m3
    body = weight[:, None] * layout.rows(loads.DOWN + settings.directed, which)
    # The block is closed, so its exposed faces balance its joints.
    unbalanced = areas_m2[:, 0] - areas_m2[:, 1]
    water = loads.water_force(corners.normals, unbalanced, by_joint(settings.water_pressure_kpa))
    bolts = np.zeros((len(which), 1, 3))
    if pull is not None:
        bolts = pull * settings.bolt_capacity_kn[which, None, None]
    return Loaded(
        corners.normals,
        corners.edges,
        corners.paired,
        areas_m2 * by_joint(settings.cohesion_kpa)[:, None],
        by_joint(settings.friction_deg),
        body + water,
        unbalanced * by_joint(settings.water_range_kpa),
        weight[:, None] * layout.rows(settings.directed_range, which),
        weight * (settings.any_direction + settings.any_trend)[which],
        settings.any_direction[which] == 0,
        -loads.water_force(corners.normals, unbalanced, 1.0),
        bolts,
    )


def can_move(edges: Array, paired: Array, resultants_kn: Array) -> Array:
    """Whether a resultant (..., n, 3) drives the block along some free edge. NaN does not."""
    slack = 1e-9 * np.sqrt(dot(resultants_kn, resultants_kn))
    driven = [(dot(resultants_kn, edges[:, i]) > slack) & ~paired[:, i] for i in range(3)]
    return driven[0] | driven[1] | driven[2]


def motion(blocks: Loaded, resultant_kn: Array) -> tuple[modes.Motion, Array]:
    """How each block moves, and the cohesive force (n, 3) that each joint can give.

    Between two parallel joints a block presses on one at most, which then stands for both.
    """
    normals, cohesion = blocks.normals, blocks.cohesion_kn[:, 0]
    if blocks.paired.any():
        on_partner = _presses_on_partner(blocks, resultant_kn)
        normals = normals * (1.0 - 2.0 * on_partner)[..., None]
        cohesion = np.where(on_partner, blocks.cohesion_kn[:, 1], cohesion)
        resultant_kn = resultant_kn * can_move(blocks.edges, blocks.paired, resultant_kn)[:, None]
    return modes.find_motion(normals, resultant_kn), cohesion


def _presses_on_partner(blocks: Loaded, resultant_kn: Array) -> Array:
    normals, edges = blocks.normals, blocks.edges
    push = -dot(normals, resultant_kn[:, None])
    cosine = dot(normals, normals[:, :1])
    with_second = modes.shared_load(push[:, 0], push[:, 1], cosine[:, 1])
    with_third = modes.shared_load(push[:, 0], push[:, 2], cosine[:, 2])
    slab = blocks.paired[:, 1]
    others_open = np.all((push[:, :1] * cosine - push)[:, 1:] >= 0, axis=1) & ~slab
    on_second = slab | (dot(resultant_kn, edges[:, 2]) >= dot(resultant_kn, edges[:, 1]))
    first = np.where(others_open, push[:, 0], np.where(on_second, with_second[0], with_third[0]))
    return blocks.paired & layout.stacked([first < 0, with_second[1] < 0, slab])


def demand(blocks: Loaded, resultant_kn: Array, target: float) -> Demand:
    moving, cohesion = motion(blocks, resultant_kn)
    strength = (np.ones(3), cohesion, blocks.friction_deg)
    bolts = blocks.bolts_kn.transpose(1, 0, 2) if blocks.bolts_kn.any() else None
    pressure = modes.required_support(moving, *strength, blocks.push_m2, target, bolts)
    factor = modes.factor_of_safety(moving, *strength, bolts)
    if bolts is None:
        return Demand(pressure, factor)
    return Demand(pressure.max(axis=0), factor.min(axis=0))


def supported_fs(blocks: Loaded, resultant_kn: Array, pressure_kpa: Array) -> Array:
    """With the bolts and a pressure (n,)."""
    moving, cohesion = motion(blocks, resultant_kn)
    support = blocks.bolts_kn.transpose(1, 0, 2) + pressure_kpa[:, None] * blocks.push_m2
    factors = modes.factor_of_safety(moving, np.ones(3), cohesion, blocks.friction_deg, support)
    return np.asarray(factors.min(axis=0))
