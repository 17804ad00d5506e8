"""Synthetic grounds whose worst block lies at a border between two ways of moving."""

import numpy as np
import pytest

from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.tunnel import governing
from tests.key_blocks import brute_force

KEYS = "dip_deg", "dip_direction_deg", "friction_deg", "cohesion_kpa", "water_pressure_kpa"


def ground(joints, spacings=(), **table):
    listed = [dict(zip(KEYS, joint, strict=True)) for joint in joints]
    for joint, spacing in zip(listed, spacings, strict=False):
        joint["spacing_m"] = spacing
    return KeyBlocksSpec.parse({"joints": listed} | table)


def needed(spec, joints, block, load):
    friction, cohesion, water = np.array(joints, dtype=float).T[2:]
    load = spec.central_values()["unit_weight_kn_m3"] * spec.tunnel.frame() @ load
    target = spec.design_factor_of_safety
    return brute_force.required_pressure(block, load, cohesion, friction, water, target)


def test_a_wet_face_wedge_that_falls_at_few_sizes_sets_the_face_pressure():
    joints = [(7, 186, 26, 29, 17), (8, 145, 24, 36, 15), (73, 303, 34, 5, 8)]
    spec = ground(
        [joints[0], (12, 198, 31, 32, 16), *joints[1:]],
        spacings=(1.5, 2.4, 1.1, 0.7),
        tunnel={"shape": "rectangle", "width_m": 9.5, "height_m": 6.3}
        | {"trend_deg": 25, "plunge_deg": 2},
        unit_weight_kn_m3=28,
        design_factor_of_safety=1.7,
        seismic={"coefficient": 0.13, "trend_deg": 119, "plunge_deg": -1},
    )
    normals = spec.normals()[[0, 2, 3]] @ spec.tunnel.frame().T * [[1], [-1], [-1]]
    edges = np.linalg.inv(normals).T
    load = spec.shaking(spec.central_values()).directed + np.array([0, 0, -1])

    def wedge(depth):
        feet = -depth * edges / edges[:, 2:]
        areas = np.linalg.norm(np.cross(feet[[1, 2, 0]], feet[[2, 0, 1]]), axis=1) / 2
        volume = abs(np.linalg.det(feet)) / 6
        return brute_force.Block(volume, areas, normals, -areas @ normals, np.zeros(3))

    pressures = np.array([needed(spec, joints, wedge(d), load) for d in np.arange(4, 4.5, 0.002)])
    assert pressures[0] == pressures[-1] == 0
    assert governing.govern(spec).face_pressure_kpa == pytest.approx(pressures.max(), rel=0.01)


def test_the_load_that_only_just_closes_a_second_joint_is_tried():
    joints = [(73, 12, 22, 0, 0), (15, 176, 28, 0, 0), (13, 157, 26, 0, 0)]
    spec = ground(
        joints,
        tunnel={"shape": "horseshoe", "width_m": 5, "height_m": 3.5, "trend_deg": 236},
        unit_weight_kn_m3=23.2,
        design_factor_of_safety=1.8,
        seismic={"coefficient": 0.14},
    )
    normals = spec.normals() @ spec.tunnel.frame().T * [[-1], [-1], [1]]
    apex = np.array([18.5, 5.3, 0])
    inside = apex + 1e-6 * np.linalg.inv(normals).sum(axis=1)
    block = brute_force.cut(spec.tunnel.outline(), normals, normals @ apex, inside)
    ways = [np.array([0.865, -0.502, up]) for up in np.arange(-0.06, 0.02, 0.001)]
    loads = [0.14 * way / np.linalg.norm(way) + np.array([0, 0, -1]) for way in ways]
    most = max(needed(spec, joints, block, load) for load in loads)
    assert governing.govern(spec).design_pressure_kpa >= most > 73


def test_a_wet_wall_wedge_that_falls_at_few_sizes_sets_the_design_pressure():
    """49.69 kPa is from a separate dense search, which clipped half-spaces by the outline."""
    spec = ground(
        [(62, 184, 38, 39, 17), (35, 213, 25, 35, 14), (12, 323, 29, 27, 27), (8, 72, 28, 36, 10)],
        spacings=(1.7, 2.4, 0.6, 1.5),
        tunnel={"shape": "circle", "diameter_m": 4.2, "trend_deg": 224},
        unit_weight_kn_m3=23.3,
        design_factor_of_safety=2,
        seismic={"coefficient": 0.29, "trend_deg": 20, "plunge_deg": -37},
    )
    assert governing.govern(spec).design_pressure_kpa == pytest.approx(49.69, rel=0.003)


@pytest.mark.parametrize(("water", "share", "warned"), [(9, 1.05, 1), (9, 1.2, 0), (0, 1.05, 0)])
def test_a_narrow_margin_on_wet_joints_gets_a_warning(water, share, warned):
    joints = [(60, direction, 30, 0, water) for direction in (30, 150, 270)]
    tunnel = {"shape": "rectangle", "width_m": 5, "height_m": 4, "trend_deg": 10}
    table = {"spacings": (1, 1, 1), "tunnel": tunnel, "unit_weight_kn_m3": 26, "open_face": False}
    pressure = share * governing.govern(ground(joints, **table)).design_pressure_kpa
    held = governing.govern(ground(joints, support={"pressure_kpa": pressure}, **table))
    assert sum("Leave a margin of 15%" in note for note in held.notes) == warned
