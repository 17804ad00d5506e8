"""Results by scale, limits, a circle's ends, remedies and back-analysis. Slopes are synthetic."""

import math

import numpy as np
import pytest

from benchmarks.verification.circular import layer, normal
from rockrel_core.study.analyses.circular_slope.tables import as_given
from tests.circular.test_circular_study import run
from tests.circular.test_search_properties import wall
from tests.circular.test_surfaces_and_loads import ANCHOR, CUT, DIP, PLANE, SEAM, given_fs

USUAL, STEEP = (15, math.degrees(math.atan(15 / 8)), 10), (15, math.degrees(math.atan(7.5)), 10)
PIT = {"ground_m": wall([USUAL] * 5 + [STEEP]), "layers": [layer(25, 30, 40)]}
SIMPLE = {"height_m": 10, "face_dip_deg": 60, "base_m": -3, "layers": [layer(19, 12, 25)]}


def least(table):
    return run(table).values["least_factor_of_safety"]


def test_a_steep_top_bench_governs_and_each_scale_is_reported():
    result = run(PIT)
    assert result.values["factor_of_safety"] == pytest.approx(0.8704, rel=0.002)  # found separately
    scales = result.values["scales"]
    assert [each["scale"] for each in scales] == ["bench"] * 6 + ["inter_ramp", "overall"]
    alone = least(PIT | {"ground_m": wall([USUAL])})
    assert [each["factor_of_safety"] for each in scales[:5]] == pytest.approx(
        [alone] * 5, rel=0.002
    )
    assert scales[-1]["benches"] == 6
    assert {"Bench FS", "Inter-ramp FS", "Overall FS"} < {figure.label for figure in result.figures}


def test_limits_hold_the_ends_and_are_listed_as_not_checked():
    result = run(PIT | {"toe_between_m": [-10, 1], "head_between_m": [92, 150]})
    circle = result.values["circle"]
    assert -10 <= circle["toe_m"][0] <= 1
    assert 92 <= circle["head_m"][0] + 1e-6 <= 150
    assert result.headline.startswith("Within the limits")
    assert any("outside the limits" in way for way in result.answer.not_checked)


@pytest.mark.parametrize("more", [{}, {"crack_depth_m": 2}, {"face_dip_deg": 90}])
@pytest.mark.parametrize("digits", [2, 3])
def test_the_critical_circle_typed_back_has_the_same_fs_with_or_without_its_ends(more, digits):
    table = SIMPLE | {"face_dip_deg": 75, "base_m": -30} | more
    outcome = run(table).detail.outcome
    circle = as_given(outcome, outcome.slip)["circle"]
    typed = {key: np.round(value, digits).tolist() for key, value in circle.items()}
    expected = pytest.approx(outcome.weakest.factor_of_safety, rel=0.01)
    assert given_fs(table | {"circle": typed}) == expected
    bare = {"x_m": typed["x_m"], "y_m": typed["y_m"], "radius_m": typed["radius_m"] + 0.005}
    assert given_fs(table | {"circle": bare}) == expected


@pytest.mark.slow
@pytest.mark.parametrize("cohesion", [12, normal(20, 6)])
def test_the_designed_face_meets_and_one_a_little_steeper_does_not(cohesion):
    table = SIMPLE | {"layers": [layer(19, cohesion, 25)], "criterion": {"factor_of_safety": 1.2}}
    angle = run(table | {"design_for": "face_angle"}).values["design"]["face_dip_deg"]
    assert run(table | {"face_dip_deg": angle}).status == "meets"
    assert run(table | {"face_dip_deg": angle + 0.5}).status != "meets"


@pytest.mark.slow
def test_the_designed_force_meets_and_a_tenth_less_does_not():
    table = SEAM | {"criterion": {"factor_of_safety": 1.15}}
    design = run(table | {"design_for": "reinforcement"}).values["design"]
    rows = design["changes"]["reinforcement"]
    assert run(table | {"reinforcement": rows}).status == "meets"
    weaker = [row | {"capacity_kn_m": 0.9 * design["capacity_kn_m"]} for row in rows]
    assert run(table | {"reinforcement": weaker}).status == "fails"


def test_no_force_is_offered_for_an_anchor_that_is_too_short():
    short = ANCHOR | {"end_m": [5, 3.8]}
    table = CUT | {"reinforcement": [short], "criterion": {"factor_of_safety": 1.5}}
    design = run(table | {"design_for": "reinforcement"}).values["design"]
    assert design["capacity_kn_m"] is None
    assert design["sentence"].startswith("No force")


def test_back_analysis_of_a_plane_is_the_closed_form():
    curve = run(PLANE | {"back_analysis": {"max_cohesion_kpa": 18}}).values["back_analysis"]
    resisted = 1000 * math.sin(DIP) - curve["cohesion_kpa"] * 500**0.5
    expected = np.degrees(np.arctan(resisted / (1000 * math.cos(DIP))))
    assert curve["friction_deg"] == pytest.approx(expected, abs=0.02)


@pytest.mark.slow
def test_each_pair_of_a_back_analysis_gives_one_in_a_fresh_search():
    curve = run(SIMPLE | {"back_analysis": {}}).values["back_analysis"]
    for place in (1, 6, -1):
        pair = float(curve["cohesion_kpa"][place]), float(curve["friction_deg"][place])
        assert least(SIMPLE | {"layers": [layer(19, *pair)]}) == pytest.approx(1, abs=0.005)
