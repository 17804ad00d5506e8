import math

import numpy as np
import pytest

from benchmarks.verification import results
from benchmarks.verification.rock_slopes import BENCH, FAILED_SAU_MAU_PING
from rockrel_core.errors import InputError
from rockrel_core.slopes.back_analysis import cohesion_needed, friction_needed


def curve(table, **asked):
    return results("planar_slope", table | {"back_analysis": asked}, samples=256)["back_analysis"]


def test_sau_mau_ping():
    found = curve(FAILED_SAU_MAU_PING, max_cohesion_kpa=100)
    angles = dict(zip(found["cohesion_kpa"], found["friction_deg"], strict=True))
    assert [angles[0], angles[50], angles[98.1]] == pytest.approx([47.3, 37.9, 25.9], abs=0.05)


def test_the_curve_runs_from_friction_alone_to_cohesion_alone():
    uncracked = {key: value for key, value in BENCH.items() if key != "crack_depth_m"}
    found = curve(uncracked, factor_of_safety=1.3)
    dip, face = math.radians(35), math.radians(60)
    shear_stress = 26 * 12 / 2 * (1 / math.tan(dip) - 1 / math.tan(face)) * math.sin(dip) ** 2
    assert math.tan(math.radians(found["friction_deg"][0])) == pytest.approx(
        1.3 * math.tan(dip), 1e-3
    )
    assert found["cohesion_kpa"][-1] == pytest.approx(1.3 * shear_stress, rel=1e-3)
    assert found["friction_deg"][-1] == pytest.approx(0, abs=0.02)


def test_the_band_spans_the_other_inputs_ranges():
    found = curve(FAILED_SAU_MAU_PING | {"crack_water_fraction": {"interval": [0, 1]}})
    ends = found["least_friction_deg"][0], found["greatest_friction_deg"][0]
    assert ends == pytest.approx((35, 47.3), abs=0.05)


def test_a_floating_block_has_no_curve():
    afloat = BENCH | {"crack_depth_m": 7, "crack_water_fraction": 1, "unit_weight_kn_m3": 10}
    assert set(curve(afloat)["friction_deg"]) == {None}


def test_the_solver_takes_any_model():
    def model(cohesion, friction):
        return np.sqrt(cohesion / 100 + np.tan(np.radians(friction)))

    angles = friction_needed(model, np.array([0.0, 50, 150]))
    assert angles == pytest.approx([45, math.degrees(math.atan(0.5)), 0], abs=0.02)
    assert cohesion_needed(model, np.array([0.0, 45]), 2) == pytest.approx([400, 300], rel=1e-3)


def test_a_reversed_range_is_refused():
    with pytest.raises(InputError, match="above the least cohesion") as refusal:
        curve(BENCH, min_cohesion_kpa=50, max_cohesion_kpa=20)
    assert refusal.value.key == "planar_slope.back_analysis.max_cohesion_kpa"
