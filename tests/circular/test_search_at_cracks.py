"""Synthetic slopes whose weakest slip is a small slab in front of a wet crack."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.verification.circular import layer, normal
from rockrel_core.study.analyses.circular_slope.tables import as_given
from tests.circular.test_circular_study import run
from tests.circular.test_search import mirrored
from tests.circular.test_search_hollows import line
from tests.circular.test_search_properties import least_circle, searches, wall


def least_slab(face_deg, depth, water, cohesion, friction_deg, unit_weight=25):
    """A rigid triangle between the face, a crack at the crest and a plane (Hoek and Bray 1981)."""
    dip = np.radians(np.linspace(0.1, 70, 2000))
    width = depth / (np.tan(np.radians(face_deg)) - np.tan(dip))
    weight, thrust = unit_weight * width * depth / 2, 9.81 * (water * depth) ** 2 / 2
    normal = weight * np.cos(dip) - thrust * np.sin(dip)
    resisting = cohesion * width / np.cos(dip) + normal * np.tan(np.radians(friction_deg))
    return (resisting / (weight * np.sin(dip) + thrust * np.cos(dip))).min()


@pytest.mark.parametrize("way", [dict, mirrored])
@pytest.mark.parametrize(
    "slab",
    [(80, 6, 1, 150, 38), (84, 6, 1, 280, 38), (88, 1.3, 1, 200, 35), (89.5, 3.5, 0.35, 220, 30)],
)
def test_the_search_finds_the_slab_at_the_crest(slab, way):
    face, depth, water, *strength = slab
    table = {
        "ground_m": wall([(16, face, 0)], 50),
        "layers": [layer(25, *strength)],
        "crack_depth_m": depth,
        "crack_water_fraction": water,
    }
    assert least_circle(way(table)) == pytest.approx(least_slab(*slab), rel=0.01)


@pytest.mark.slow
def test_the_search_finds_the_slab_that_crosses_a_seam_to_the_crack():
    table = {
        "height_m": 11.96,
        "face_dip_deg": 55.78,
        "base_m": -2.58,
        "layers": [
            layer(24.7, 30.5, 20.9),
            layer(19, 3.4, 16.1, line(4.06, -0.94)),
            layer(23, 42.1, 39.5, line(3.2, -1.8)),
        ],
        "crack_depth_m": 3.588,
        "crack_water_fraction": 1,
        "method": "morgenstern_price",
    }
    # From a separate Morgenstern-Price calculation, under a random search of concave polylines.
    assert searches(table).others.factor_of_safety == pytest.approx(0.4245, rel=0.01)


@pytest.mark.parametrize(("ratio", "is_warned"), [(0.98, False), (1.03, True), (1.07, False)])
@pytest.mark.parametrize("cohesion", [60, {"interval": [60, 90]}])
def test_a_slope_that_meets_narrowly_is_warned_of_the_search(cohesion, ratio, is_warned):
    taylor = 3.83 * 60 / (20 * 10)  # a vertical cut in clay
    table = {"height_m": 10, "face_dip_deg": 90, "layers": [layer(20, cohesion, 0)]}
    result = run(table | {"base_m": -1, "criterion": {"factor_of_safety": taylor / ratio}}, 256)
    assert (result.status == "meets") == (ratio > 1)
    assert any("within 5%" in warning for warning in result.warnings) == is_warned


def cut_with_crack(face, depth, water):
    slope = {"height_m": 16, "face_dip_deg": face, "base_m": -2, "layers": [layer(25, 112, 37)]}
    return slope | {"crack_depth_m": depth, "crack_water_fraction": water}


def test_a_slab_that_fails_only_at_the_worst_of_the_ranges_keeps_the_slope_from_meeting():
    ranges = ({"interval": ends} for ends in ([81, 87], [1.6, 3.6], [0.3, 0.7]))
    result = run(cut_with_crack(*ranges), 256)
    least = result.values["any_surface"]["least_over_ranges"]
    assert least == pytest.approx(least_slab(87, 3.6, 0.7, 112, 37), rel=0.01)
    assert result.status != "meets"


@pytest.mark.slow
@pytest.mark.parametrize(("place", "sd"), [(0, 1.5), (1, 0.6)], ids=["face", "crack depth"])
def test_pf_counts_the_slab_of_each_draw(place, sd):
    # The slab fails exactly when the one random input passes one value.
    inputs = [83, 3, 0.85]
    mean = inputs[place]

    def margin(value):
        return least_slab(*inputs[:place], value, *inputs[place + 1 :], 112, 37) - 1

    pf = stats.norm.sf(optimize.brentq(margin, mean, mean + 4 * sd), mean, sd)
    inputs[place] = normal(mean, sd)
    found = run(cut_with_crack(*inputs)).values["any_surface"]["sampling"]["pf"]
    assert found == pytest.approx(pf, rel=0.1)


@pytest.mark.parametrize("depth", [3, {"interval": [2.5, 3.5]}])
def test_a_critical_slab_can_be_given_back(depth):
    outcome = run(cut_with_crack(83, depth, 0.85), 256).detail.outcome
    again = run(cut_with_crack(83, 3, 0.85) | as_given(outcome, outcome.slip))
    expected = least_slab(83, 3, 0.85, 112, 37)
    assert again.values["factor_of_safety"] == pytest.approx(expected, rel=0.02)


def test_a_range_of_crack_depth_may_start_at_none():
    result = run(cut_with_crack(83, {"interval": [0, 6]}, 0.85), 256)
    least = result.values["any_surface"]["least_over_ranges"]
    assert least == pytest.approx(least_slab(83, 6, 0.85, 112, 37), rel=0.01)


@pytest.mark.slow
def test_a_draw_whose_crack_is_deeper_than_the_critical_slip_is_judged_on_other_slips():
    rock = {"intact_strength_mpa": 12.836, "gsi": normal(33.61, 2.925), "mi": 12.478}
    table = {
        "height_m": normal(20.202, 0.825),
        "face_dip_deg": normal(48.437, 1.934),
        "base_m": -4.61,
        "layers": [{"unit_weight_kn_m3": 25, "hoek_brown": rock | {"disturbance": 0.961}}],
        "crack_depth_m": normal(4.65, 1.222),
        "crack_water_fraction": 1,
    }
    # A separate Bishop calculation, with a fresh search in each draw near failure, gives 0.018.
    assert 0.016 < run(table).values["any_surface"]["sampling"]["pf"] < 0.03


def sand_with_crack(friction_deg, depth):
    """The skin of dry sand slides when the friction angle is under the face's 35°."""
    slope = {"height_m": 14, "face_dip_deg": 35, "base_m": -2, "crack_depth_m": depth}
    return slope | {"layers": [layer(20, 0, friction_deg)]}


@pytest.mark.parametrize(("lowest", "status"), [(34, "undecided"), (36, "meets")])
def test_slips_that_the_crack_shuts_out_are_checked_at_the_worst_of_the_ranges(lowest, status):
    result = run(sand_with_crack({"interval": [lowest, 46]}, 2.8), 256)
    assert result.values["any_surface"]["least_over_ranges"] > 1
    assert result.status == status


@pytest.mark.parametrize(("skin_pf", "status"), [(0.1, "undecided"), (0.02, "meets")])
def test_slips_that_the_crack_shuts_out_are_held_to_the_allowed_pf(skin_pf, status):
    friction = normal(35 + 2 * stats.norm.isf(skin_pf), 2)
    result = run(sand_with_crack(friction, 2.8) | {"criterion": {"pf": 0.05}})
    assert result.status == status


def test_the_shallow_end_of_a_range_of_crack_depth_has_its_own_slips():
    result = run(sand_with_crack(38, {"interval": [0, 3]}), 256)
    least = result.values["any_surface"]["least_over_ranges"]
    assert least == pytest.approx(np.tan(np.radians(38)) / np.tan(np.radians(35)), rel=0.005)
