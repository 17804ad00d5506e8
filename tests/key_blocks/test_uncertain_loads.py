"""Blocks that only some of the water and loads entered push out.

The grounds are synthetic. Expected pressures come from a separate search over blocks placed at
random, with its own geometry, and 20,000 draws of each where inputs are distributions.
"""

import pytest

from benchmarks.verification.key_blocks import ground
from tests.key_blocks.test_governing import answer, bolts, sliding_wedge


def normal(mean, sd):
    return {"dist": "normal", "mean": mean, "sd": sd}


def lognormal(mean, sd):
    return {"dist": "lognormal", "mean": mean, "sd": sd}


def with_joints(table, **columns):
    for key, values in columns.items():
        for joint, value in zip(table["joints"], values, strict=True):
            joint[key] = value
    return table


def test_one_joint_may_be_dry_while_another_is_wet():
    table = with_joints(
        ground(((90, 300), (80, 270), (0, 0)), (20, 20, 20), (3, 2.4), cohesion_kpa=12.5),
        water_pressure_kpa=[{"interval": [0, 4]}, {"interval": [0, 2]}, 2],
    )
    values = answer(table | {"support": {"pressure_kpa": 1000}})
    assert values["face_pressure_kpa"] == pytest.approx(18.08, 0.01)
    assert values["status"] == "undecided"


def test_a_joint_opens_part_way_through_a_range_of_load():
    table = with_joints(
        ground(((37, 152), (83, 204), (12, 356))),
        friction_deg=[24, 22.1, 27],
        cohesion_kpa=[50, 20, 50],
        water_pressure_kpa=[0, 2, 0],
        spacing_m=[1, 1, 1.5],
    )
    arch = {"shape": "three_centred_arch", "width_m": 6, "wall_height_m": 2.4, "arch_rise_m": 1.8}
    table |= {
        "tunnel": arch | {"trend_deg": 267},
        "unit_weight_kn_m3": {"interval": [24.7, 27.3]},
        "design_factor_of_safety": 2,
        "seismic": {"coefficient": {"interval": [0.1, 0.6]}, "trend_deg": 246, "plunge_deg": -45},
    }
    assert answer(table)["design_pressure_kpa"] == pytest.approx(15.77, 0.02)


def test_ranges_of_water_combine_with_a_load_in_the_worst_direction():
    table = with_joints(
        ground(((90, 60), (60, 270), (45, 45))),
        cohesion_kpa=[5, 20, 50],
        water_pressure_kpa=[{"interval": ends} for ends in ([0, 80], [24, 56], [0, 30])],
        trace_length_m=[8, 2, 5],
    )
    table["tunnel"] |= {"trend_deg": 45, "plunge_deg": 90}
    table |= {
        "design_factor_of_safety": 2,
        "min_volume_m3": 0.5,
        "microseismic": {"horizontal_acceleration_g": 0.4, "vertical_acceleration_g": 0.1},
    }
    assert answer(table)["face_pressure_kpa"] == pytest.approx(123.3, 0.02)


@pytest.mark.slow
def test_the_block_for_the_target_pf_is_smaller_than_with_every_input_in_its_tail():
    table = with_joints(
        ground(((19, 134), (52, 176), (65, 217)), (20, 20, 20)),
        cohesion_kpa=[25, 10, 25],
        water_pressure_kpa=[lognormal(2, 0.4), lognormal(5, 1), lognormal(2, 0.4)],
    )
    table["unit_weight_kn_m3"] = normal(26, 1)
    # That search tried few sizes, so it gives a lower bound.
    assert 28.6 <= answer(table)["design_pressure_kpa"] <= 31


@pytest.mark.slow
def test_the_design_pressure_for_the_target_pf_takes_no_account_of_bolts():
    table = sliding_wedge(cohesion_kpa=lognormal(8, 4), friction_deg=normal(30, 3))
    table["unit_weight_kn_m3"] = normal(26, 2)
    bolted = answer(table | {"support": bolts(0.75)})
    assert bolted["design_pressure_kpa"] == pytest.approx(12.43, 0.03)
