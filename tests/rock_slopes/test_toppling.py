import math

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.verification import results
from benchmarks.verification.rock_slopes import GOODMAN_BRAY, normal
from rockrel_core.errors import InputError
from rockrel_core.study.analyses.toppling_slope.spec import LISTED_KEYS, TopplingSpec
from rockrel_core.study.outcomes import central_values
from tests.rock_slopes.answers import said

STEP = math.degrees(math.atan(0.5))
PROFILE = {"height_m": 92.5, "face_dip_deg": 30 + STEP, "upper_dip_deg": 30 - STEP}
UNLISTED = {key: value for key, value in GOODMAN_BRAY.items() if key not in LISTED_KEYS}
SHAPED = UNLISTED | {"slope": PROFILE}
ONE_BLOCK = UNLISTED | {"block_heights_m": [5], "crest_block": 1}


def run(table, **changes):
    return results("toppling_slope", table | changes, samples=2048)


def toe_force(friction, table):
    """The method one block at a time."""
    mu, dip = math.tan(math.radians(friction)), math.radians(table["base_dip_deg"])
    width, crest, force = table["block_width_m"], table["crest_block"], 0.0
    for n, y in reversed(list(enumerate(table["block_heights_m"], 1))):
        weight, push = table["unit_weight_kn_m3"] * y * width, max(force, 0)
        upper = y - table["step_above_crest_m"] if n >= crest else y
        lower = y - table["step_below_crest_m"] if n <= crest else y
        force = push - weight * (math.cos(dip) * mu - math.sin(dip)) / (1 - mu**2)
        if lower > 0:
            own = weight / 2 * (y * math.sin(dip) - width * math.cos(dip))
            force = max(force, (push * (upper - width * mu) + own) / lower)
    return force


def test_goodman_and_brays_blocks_slide_topple_and_stand():
    modes = [block["mode"] for block in run(GOODMAN_BRAY)["blocks"]]
    assert modes == ["slides"] * 3 + ["topples"] * 10 + ["stable"] * 3


def test_the_slopes_shape_gives_the_same_blocks():
    found = run(SHAPED)
    heights = [block["height_m"] for block in found["blocks"]]
    assert heights == pytest.approx(GOODMAN_BRAY["block_heights_m"])
    assert found["limiting_friction_deg"] == pytest.approx(38.151, abs=0.002)
    assert found["warnings"] == []


def test_the_toe_needs_support_only_below_the_limit():
    assert run(GOODMAN_BRAY)["toe_force_kn_m"] == 0
    weak = run(GOODMAN_BRAY, friction_deg=33)
    assert weak["toe_force_kn_m"] == pytest.approx(toe_force(33, GOODMAN_BRAY))


def test_draws_of_geometry_agree_with_one_at_a_time():
    spec, rng = TopplingSpec.parse(GOODMAN_BRAY), np.random.default_rng(1)
    drawn = {
        "block_width_m": rng.uniform(6, 20, 40),
        "base_dip_deg": rng.uniform(10, 38, 40),
        "step_below_crest_m": rng.uniform(4, 7, 40),
    }
    values = {path: np.repeat(value, 40) for path, value in central_values(spec).items()}
    for place, tangent in enumerate(spec.limit(values | drawn).tangent):
        table = GOODMAN_BRAY | {key: column[place] for key, column in drawn.items()}
        needed = optimize.brentq(toe_force, 1, 44.9999, args=(table,))
        assert math.degrees(math.atan(tangent)) == pytest.approx(needed, abs=1e-6)


def test_draws_with_different_block_counts_do_not_disturb_each_other():
    spec, widths = TopplingSpec.parse(SHAPED), np.array([4.0, 10.0, 23.0])
    values = {path: np.repeat(value, 3) for path, value in central_values(spec).items()}
    together = spec.limit(values | {"block_width_m": widths}).factor_of_safety
    alone = [run(SHAPED, block_width_m=width)["factor_of_safety"] for width in widths.tolist()]
    assert together == pytest.approx(alone)


def test_pf_is_the_chance_of_less_friction_than_needed():
    found = run(GOODMAN_BRAY, friction_deg=normal(40, 2))
    assert found["sampling"]["pf"] == pytest.approx(stats.norm.cdf(38.151, 40, 2), abs=0.005)


def test_a_squat_block_only_slides_and_shaking_tilts_it():
    assert run(ONE_BLOCK)["limiting_friction_deg"] == pytest.approx(30)
    sine, cosine = 0.5, math.sqrt(3) / 2
    expected = (cosine - 0.1 * sine) * math.tan(math.radians(38.66)) / (sine + 0.1 * cosine)
    assert run(ONE_BLOCK, seismic_kh=0.1)["factor_of_safety"] == pytest.approx(expected)


def test_an_uncertain_height_topples_a_lone_block_past_its_slenderness():
    found = run(ONE_BLOCK, block_heights_m=[{"dist": "uniform", "min": 10, "max": 20}])
    assert found["sampling"]["pf"] == pytest.approx((20 - 10 * math.sqrt(3)) / 10, abs=0.005)
    assert found["outcomes"]["overturns"] == found["sampling"]["pf"]


@pytest.mark.parametrize("step_below", [0, 10])
@pytest.mark.parametrize("friction", [35, 60])
def test_a_slender_lone_column_falls_at_any_friction(step_below, friction):
    column = {"block_heights_m": [10], "block_width_m": 2, "base_dip_deg": 20}
    found = run(ONE_BLOCK | column, step_below_crest_m=step_below, friction_deg=friction)
    assert (found["factor_of_safety"], found["status"]) == (0, "fails")
    assert "overturns under its own weight" in found["headline"]


def test_the_toe_block_is_checked_for_overturning():
    steep = {"slope": {"height_m": 12, "face_dip_deg": 80}, "block_width_m": 3, "base_dip_deg": 20}
    found = run(steep, unit_weight_kn_m3=25, friction_deg=38)
    assert found["limiting_friction_deg"] == pytest.approx(38.886, abs=0.005)
    assert found["factor_of_safety"] == pytest.approx(0.9687, abs=1e-3)
    assert (found["status"], found["blocks"][0]["mode"]) == ("fails", "topples")
    assert found["toe_force_kn_m"] > 0


def test_shaking_raises_the_size_of_the_forces_as_well_as_tilting_them():
    """A squat block's shortfall along its base, with the support's own friction on its side."""
    weight, sine, cosine, mu = 25 * 5 * 10, 0.5, math.sqrt(3) / 2, math.tan(math.radians(25))
    down, across = weight * (sine + 0.25 * cosine), weight * (cosine - 0.25 * sine)
    found = run(ONE_BLOCK, seismic_kh=0.25, friction_deg=25)
    assert found["toe_force_kn_m"] == pytest.approx((down - mu * across) / (1 - mu**2))


@pytest.mark.parametrize(
    ("friction", "bound", "status"),
    [(38.66, 0.67, "fails"), (46, 0.87, "fails"), (55, 1.2, "undecided")],
)
def test_needing_45_degrees_gives_only_a_bound(friction, bound, status):
    found = run(ONE_BLOCK, base_dip_deg=50, friction_deg=friction)
    assert found["factor_of_safety"] is found["limiting_friction_deg"] is None
    assert f"factor of safety is below {bound:.2f}" in found["headline"]
    assert found["status"] == status


@pytest.mark.parametrize("dip", [44, {"interval": [30, 44]}])
def test_needing_nearly_45_degrees_never_meets(dip):
    found = run(ONE_BLOCK, base_dip_deg=dip, friction_deg=55)
    assert (found["factor_of_safety"] > 1.4, found["status"]) == (True, "undecided")
    assert "breaks down" in found["headline"]


@pytest.mark.parametrize(
    ("face", "friction", "words"),
    [(33, 28, "base joints daylight"), (33, 38, "meets"), (28, 28, "meets"), (35, 29, "steeper")],
)
def test_a_slope_with_no_blocks_may_still_slide(face, friction, words):
    assert said(run(SHAPED, slope=PROFILE | {"face_dip_deg": face}, friction_deg=friction), words)


def test_a_slope_that_whole_blocks_make_lower_is_tried_with_one_block_more():
    steep = {"block_width_m": 3, "base_dip_deg": 20, "unit_weight_kn_m3": 25, "friction_deg": 38}
    assert run(steep, slope={"height_m": 6, "face_dip_deg": 80})["status"] == "meets"
    found = run(steep, slope={"height_m": 8.5, "face_dip_deg": 80})
    assert found["status"] == "undecided"
    assert "one more block below the crest gives a factor of safety of 0.97" in found["headline"]


@pytest.mark.parametrize("friction", [45, 50])
def test_friction_from_45_degrees_has_an_fs_but_no_forces(friction):
    found = run(GOODMAN_BRAY, friction_deg=friction)
    expected = math.tan(math.radians(friction)) / math.tan(math.radians(38.151))
    assert found["factor_of_safety"] == pytest.approx(expected, abs=1e-3)
    assert found["toe_force_kn_m"] is None
    assert said(found, "breaks down at 45°")


def test_a_face_flatter_than_the_stepped_base_has_no_blocks():
    found = run(SHAPED, slope=PROFILE | {"face_dip_deg": 33})
    assert (found["factor_of_safety"], found["blocks"]) == (None, [])
    assert said(found, "cuts no blocks")


def test_geometry_that_does_not_fit_is_pointed_out():
    misfit = run(GOODMAN_BRAY, step_below_crest_m=0)
    assert misfit["status"] == "undecided"
    assert "do not fit the steps" in misfit["headline"]
    assert said(run(SHAPED, block_width_m=40), "Whole blocks make the slope")


@pytest.mark.parametrize(
    ("table", "key", "words"),
    [
        (UNLISTED, "block_heights_m", "missing"),
        (GOODMAN_BRAY | {"block_heights_m": []}, "block_heights_m", "at least 1"),
        (ONE_BLOCK | {"block_heights_m": [4, -1]}, "block_heights_m.1", "above 0"),
        (GOODMAN_BRAY | {"crest_block": 17}, "crest_block", "1 to 16"),
        (GOODMAN_BRAY | {"slope": PROFILE}, "block_heights_m", "Remove one"),
        (SHAPED | {"block_width_m": 0.1, "base_step_m": 0}, "block_width_m", "200 blocks"),
        (SHAPED | {"slope": PROFILE | {"upper_dip_deg": 35}}, "slope.upper_dip_deg", "step down"),
    ],
)
def test_refusals(table, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        run(table)
    assert refusal.value.key == f"toppling_slope.{key}"
