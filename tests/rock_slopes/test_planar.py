import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.verification import results
from benchmarks.verification.rock_slopes import BENCH, QUARRY, SAU_MAU_PING, normal
from rockrel_core.errors import InputError
from rockrel_core.slopes.planar import PlanarSlope
from tests.rock_slopes.answers import said

UNCRACKED = {key: value for key, value in BENCH.items() if key != "crack_depth_m"}


def run(table, samples=4096, **changes):
    return results("planar_slope", table | changes, samples=samples)


def tan(degrees):
    return math.tan(math.radians(degrees))


@pytest.mark.parametrize(
    ("changes", "fs"),
    [
        ({}, 1.5445),
        ({"cohesion_kpa": 0}, 1.0762),
        ({"crack_water_fraction": 0.6896552}, 1.2467),
        ({"cohesion_kpa": 0, "anchor": {"force_kn_m": 400, "plunge_deg": 55}}, 1.4995),
    ],
)
def test_bench(changes, fs):
    assert run(BENCH, **changes)["factor_of_safety"] == pytest.approx(fs, abs=1e-3)


def test_correlated_strength():
    pair = {"between": ["cohesion_kpa", "friction_deg"], "pearson": -0.5}
    whole = {"cohesion_kpa": normal(98.1, 19.62), "friction_deg": normal(35, 5)}
    found = run(SAU_MAU_PING, 2**16, **whole, crack_depth_m=normal(14, 3), correlations=[pair])
    assert found["sampling"]["pf"] == pytest.approx(0.036417, abs=0.002)
    assert found["sampling"]["fs_sd"] == pytest.approx(0.19579, abs=0.003)
    assert found["form"]["beta"] == pytest.approx(1.7398, abs=0.005)


def test_crack_in_the_face_holds_water_to_its_own_height():
    found = run(BENCH, crack_depth_m=9, crack_water_fraction=1)
    weight = 26 * 12**2 / 2 * (1 - 9 / 12) ** 2 / tan(35) * (tan(60) / tan(35) - 1)
    crack = 3 * (tan(60) / tan(35) - 1)
    assert found["forces_kn_m"]["weight"] == pytest.approx(weight)
    assert found["forces_kn_m"]["crack_thrust"] == pytest.approx(9.81 * crack**2 / 2)
    assert said(found, "lies in the face")


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(45, 90), st.floats(20, 44), st.floats(-20, 15), st.floats(0.02, 1.3))
def test_weight_is_the_area_between_ground_and_plane(face, dip, upper, share):
    crest = 20 / tan(face)
    end = (20 - crest * tan(upper)) / (tan(dip) - tan(upper))
    slope = PlanarSlope(
        height_m=20,
        face_dip_deg=face,
        plane_dip_deg=dip,
        upper_dip_deg=upper,
        unit_weight_kn_m3=1,
        friction_deg=30,
        crack_distance_m=share * end - crest,
    )
    x = (np.arange(20000) + 0.5) / 20000 * min(share, 1) * end
    depth = np.minimum(x * tan(face), 20 + (x - crest) * tan(upper)) - x * tan(dip)
    assert slope.balance().forces.weight == pytest.approx(depth.sum() * 2 * x[0], rel=1e-3)


def test_fs_is_continuous_as_the_crack_passes_the_crest():
    at_crest = 12 * (1 - tan(35) / tan(60))
    behind, in_face = (
        run(BENCH, crack_depth_m=at_crest + step, crack_water_fraction=0.6)["factor_of_safety"]
        for step in (-1e-6, 1e-6)
    )
    assert behind == pytest.approx(in_face, rel=1e-5)


def test_depth_and_distance_place_the_same_crack():
    distance = (12 - 4.35) / tan(35) - 12 / tan(60)
    found = run(UNCRACKED, crack_distance_m=distance, crack_water_fraction=0.6896552)
    assert found["factor_of_safety"] == pytest.approx(1.2467, abs=1e-3)


def test_a_crack_beyond_the_block_is_no_crack():
    found = run(UNCRACKED, crack_distance_m=50, crack_water_fraction=1)
    assert found["factor_of_safety"] == pytest.approx(run(UNCRACKED)["factor_of_safety"])
    assert said(found, "play no part")


def test_cracks_past_the_toe_are_not_safe():
    found = run(BENCH, crack_depth_m={"dist": "uniform", "min": 0, "max": 16})
    at_crest = 12 * (1 - tan(35) / tan(60))
    assert found["outcomes"]["crack_past_toe"] == pytest.approx(0.25, abs=0.003)
    assert found["outcomes"]["crack_in_face"] == pytest.approx((12 - at_crest) / 16, abs=0.003)
    assert found["sampling"]["pf"] == pytest.approx(0.25, abs=0.003)
    assert found["sampling"]["unbounded"] == 0
    assert said(found, "past the toe")


def test_planes_that_do_not_daylight_are_counted_as_safe():
    found = run(UNCRACKED, cohesion_kpa=0, plane_dip_deg={"dist": "uniform", "min": 50, "max": 70})
    assert found["outcomes"]["no_daylight"] == pytest.approx(0.5, abs=0.003)
    assert found["sampling"]["unbounded"] == pytest.approx(2048, abs=10)
    assert found["sampling"]["pf"] == pytest.approx(0.5, abs=0.003)


def test_no_daylight_at_the_centre_is_null_with_the_reason():
    found = run(BENCH, plane_dip_deg=60)
    assert found["factor_of_safety"] is None
    assert said(found, "does not daylight")


LIFTED = {
    "height_m": 10,
    "face_dip_deg": 80,
    "plane_dip_deg": 55,
    "unit_weight_kn_m3": 25,
    "cohesion_kpa": 100,
    "friction_deg": 35,
    "crack_distance_m": 1,
    "crack_water_fraction": 1,
}


def test_a_floating_block_has_failed_whatever_its_cohesion():
    found = run(LIFTED, cohesion_kpa={"dist": "lognormal", "mean": 100, "sd": 10})
    assert found["forces_kn_m"]["normal"] == pytest.approx(-99, abs=1)
    assert (found["factor_of_safety"], found["sampling"]["pf"]) == (0, 1)
    assert found["status"] == "fails"
    assert "lifted off" in found["headline"]


def test_a_block_that_floats_in_some_draws_or_part_of_a_range_fails_there():
    back = 10 / tan(80) + 1
    crack = 10 - back * tan(55)
    weight = 25 * (back * crack + 10) / 2
    sine, cosine = math.sin(math.radians(55)), math.cos(math.radians(55))
    lifts_at = np.roots(
        [9.81 * crack**2 * sine / 2, 9.81 * crack * back / cosine / 2, -weight * cosine]
    )
    drawn = run(LIFTED, crack_water_fraction={"dist": "uniform", "min": 0, "max": 1})
    assert drawn["sampling"]["pf"] == pytest.approx(1 - lifts_at.max(), abs=0.003)
    ranged = run(LIFTED, crack_water_fraction={"interval": [0, 1]})
    assert (ranged["interval"]["fs_min"], ranged["status"]) == (0, "undecided")


def test_only_an_active_anchor_cancels_the_driving_force():
    anchor = {"force_kn_m": 2000, "plunge_deg": 0}
    active = run(BENCH, anchor=anchor)
    assert active["factor_of_safety"] is None
    assert said(active, "cancels the driving force")
    assert 1 < run(BENCH, anchor=anchor | {"passive": True})["factor_of_safety"] < 10


def test_an_anchor_that_lifts_the_block_is_not_safe():
    anchor = {"force_kn_m": normal(5000, 10), "plunge_deg": -80}
    assert run(BENCH, anchor=anchor)["sampling"]["pf"] == 1


def test_the_critical_crack_is_the_worst_of_all():
    wet = {"crack_water_fraction": 0.2, "seismic_kh": 0.1, "upper_dip_deg": 10}
    slope = PlanarSlope(**UNCRACKED | wet, crack_distance_m=np.linspace(-6, 20, 5001))
    least = slope.balance().factor_of_safety.min()
    assert run(UNCRACKED | wet, critical_crack=True)["factor_of_safety"] == pytest.approx(least)
    assert run(BENCH | wet)["critical_crack"]["factor_of_safety"] == pytest.approx(least)
    assert said(run(QUARRY), "worst place for a crack")


def test_friction_alone_has_a_closed_form_pf():
    found = run(BENCH, cohesion_kpa=0, friction_deg=normal(39, 2), plane_dip_deg=normal(35, 1.5))
    assert found["form"]["beta"] == pytest.approx(1.6, abs=1e-3)
    assert found["sampling"]["pf"] == pytest.approx(stats.norm.sf(1.6), abs=0.004)


WET_CRACK = {
    "height_m": 30,
    "face_dip_deg": 60,
    "plane_dip_deg": 30,
    "unit_weight_kn_m3": 26,
    "cohesion_kpa": 50,
    "friction_deg": 32,
    "crack_depth_m": 3,
    "crack_water_fraction": 1,
}


def test_a_worse_crack_is_the_headline():
    found = run(WET_CRACK)
    assert found["factor_of_safety"] == pytest.approx(1.4033, abs=1e-3)
    assert found["critical_crack"]["factor_of_safety"] == pytest.approx(0.4045, abs=1e-3)
    assert found["status"] == "undecided"
    assert "worst place gives a factor of safety of 0.40" in found["headline"]


@pytest.mark.parametrize(
    ("cohesion", "words"),
    [
        ({"interval": [100, 300]}, "worst of the ranges"),
        (normal(200, 30), "probability of failure"),
    ],
)
def test_a_worse_crack_counts_over_the_ranges_and_for_pf(cohesion, words):
    found = run(WET_CRACK, cohesion_kpa=cohesion)
    assert found["any_crack"]["factor_of_safety"] > 1.1
    assert found["interval"]["fs_min"] > 1.5
    assert found["status"] == "undecided"
    assert words in found["headline"]


def test_pf_with_the_worst_crack_is_that_of_a_full_crack_at_the_crest():
    weight, water, length = 26 * 30 / tan(60) * 20 / 2, 9.81 * 20**2 / 2, 20
    across = weight * math.sqrt(3) / 2 - water / 2 - water
    needed = (weight / 2 + water * math.sqrt(3) / 2 - across * tan(32)) / length
    low, high = run(WET_CRACK, cohesion_kpa=normal(200, 30))["any_crack"]["pf_limits"]
    assert low < stats.norm.cdf(needed, 200, 30) < high < low + 0.01


def test_a_slope_meets_when_the_worst_crack_does_too():
    assert run(WET_CRACK, cohesion_kpa=normal(300, 20))["status"] == "meets"


@pytest.mark.parametrize(("water", "status"), [(0, "meets"), (0.5, "undecided")])
def test_behind_a_vertical_face_the_worst_crack_leaves_a_thin_slab(water, status):
    found = run(WET_CRACK, face_dip_deg=90, cohesion_kpa=300, crack_water_fraction=water)
    slab = 0 if water else 300 / (26 * 30 * math.sqrt(3) / 4) + tan(32) / tan(30)
    assert found["critical_crack"]["factor_of_safety"] == pytest.approx(slab, rel=1e-4)
    assert found["status"] == status


def test_a_saturated_slope_is_tried_with_a_full_crack():
    uncracked = {key: value for key, value in WET_CRACK.items() if "crack" not in key}
    found = run(uncracked, saturated=True)
    assert found["factor_of_safety"] > 1
    assert found["any_crack"]["factor_of_safety"] == pytest.approx(0.4045, abs=1e-3)
    assert found["status"] == "undecided"


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"plane_dip_deg": 61}, "undecided"),
        ({"plane_dip_deg": 66}, "meets"),
        ({"plane_dip_deg": {"interval": [60.5, 62]}}, "meets"),
        ({"plane_dip_deg": 61, "cohesion_kpa": 100}, "meets"),
    ],
)
def test_a_plane_that_only_just_does_not_daylight_is_tried_flatter(changes, status):
    assert run(UNCRACKED | {"cohesion_kpa": 0}, **changes)["status"] == status


def test_what_is_not_checked_follows_the_inputs():
    assert any("taken as dry" in line for line in run(BENCH)["not_checked"])
    wet = run(BENCH, crack_water_fraction=0.5, seismic_kh=0.1)["not_checked"]
    assert not any("taken as dry" in line or "Earthquake" in line for line in wet)


ROUGH = {key: WET_CRACK[key] for key in list(WET_CRACK)[:4]} | {
    "crack_distance_m": 9,
    "barton_bandis": {"jrc": 10, "jcs_mpa": 50, "residual_friction_deg": 25},
}


@pytest.mark.parametrize(
    ("water", "stress", "angle", "fs"), [(0, 244.4, 48.11, 1.931), (0.5, 203.6, 48.9, 1.5694)]
)
def test_barton_bandis_takes_the_effective_normal_stress(water, stress, angle, fs):
    found = run(ROUGH, crack_water_fraction=water)
    expected = {"normal_stress_kpa": stress, "friction_deg": angle}
    assert found["barton_bandis"] == pytest.approx(expected, abs=0.05)
    assert found["factor_of_safety"] == pytest.approx(fs, abs=1e-3)


@pytest.mark.parametrize(("jrc", "jcs", "angle"), [(20, 500, 70), (10, 0.1, 25)])
def test_barton_bandis_stays_between_the_residual_angle_and_70_degrees(jrc, jcs, angle):
    found = run(ROUGH, barton_bandis=ROUGH["barton_bandis"] | {"jrc": jrc, "jcs_mpa": jcs})
    assert found["factor_of_safety"] == pytest.approx(tan(angle) / tan(30))


def test_uncertain_roughness_and_residual_friction_give_a_normal_angle():
    joint = {"jrc": normal(4, 0.8), "jcs_mpa": 50, "residual_friction_deg": normal(24, 2)}
    decades = math.log10(50_000 / 244.4)
    expected = stats.norm.cdf(30, 24 + 4 * decades, math.hypot(2, 0.8 * decades))
    assert run(ROUGH, barton_bandis=joint)["sampling"]["pf"] == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("table", "key", "words"),
    [
        (BENCH | {"crack_water_fraction": 1.5}, "crack_water_fraction", "at most 1"),
        (BENCH | {"crack_depth_m": 12}, "crack_depth_m", "below the toe"),
        (BENCH | {"saturated": True}, "saturated", "no crack"),
        (BENCH | {"critical_crack": True}, "critical_crack", "already placed"),
        (BENCH | {"upper_dip_deg": 60}, "upper_dip_deg", "make a crest"),
        (BENCH | {"design": {"pf": 0.1, "eta": 1}}, "design", "one target"),
        (ROUGH | {"friction_deg": 30}, "friction_deg", "not used with barton_bandis"),
        (ROUGH | {"cohesion_kpa": 5}, "cohesion_kpa", "not used with barton_bandis"),
        (ROUGH | {"back_analysis": {}}, "back_analysis", "does not apply"),
        ({k: v for k, v in BENCH.items() if k != "friction_deg"}, "friction_deg", "missing"),
        (UNCRACKED | {"crack_water_fraction": 0.5}, "crack_water_fraction", "no crack"),
        (UNCRACKED | {"crack_distance_m": -7}, "crack_distance_m", "toe"),
        (UNCRACKED | {"upper_dip_deg": 35}, "upper_dip_deg", "no upper end"),
    ],
)
def test_refusals(table, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        run(table)
    assert refusal.value.key == f"planar_slope.{key}"
