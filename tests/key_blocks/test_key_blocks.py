import json
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.verification.key_blocks import example, flat_roof, weakest_roadway
from rockrel_core.charts import key_blocks as plots
from rockrel_core.charts.limit_state import limit_state
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.analyses.key_blocks import ANALYSIS
from rockrel_core.study.analysis import Context


def run(table, samples=1024):
    return ANALYSIS.run(ANALYSIS.spec.parse(table), Context(Sampling(samples=samples)))


def blocks(table, samples=1024):
    return {block["id"]: block for block in run(table, samples).as_json()["blocks"]}


def span(low, high):
    return {"interval": [low, high]}


def sliding_roof(**changes):
    """Block ULL slides on joint 1, dipping 45°, so FS = tan φ."""
    table = flat_roof(3, 45, (0, 60, 300), 35) | changes
    table["joints"][0]["friction_deg"] = span(30, 42)
    return table


def three_of_the_roadway(**changes):
    table = example("key_blocks")
    return table | {"joints": table["joints"][:3]} | changes


@pytest.fixture(scope="module")
def roadway():
    return run(example("key_blocks"))


@pytest.mark.parametrize(
    ("name", "sliding_on", "volume", "fs", "eta", "verdict"),
    [
        ("1-2-3:ULU", [1], 0.78734, 1.8733, 0.97302, "cannot be told"),
        ("1-2-3:LUL", [2, 3], 0.71958, 18.859, 2.886, "safe for all values"),
        ("1-2-4:LLU", [4], 0.8048, 1.2315, 0.27409, "cannot be told"),
        ("1-3-4:LLL", [3], 33.467, 1.011, 0.033603, "cannot be told"),
        ("1-3-5:ULL", [1, 3], 0.87843, 8.5866, 2.1027, "safe for all values"),
    ],
)
def test_roadway_against_an_independent_calculation(
    roadway, name, sliding_on, volume, fs, eta, verdict
):
    block = next(block for block in roadway.as_json()["blocks"] if block["id"] == name)
    assert (block["sliding_on"], block["verdict"]) == (sliding_on, verdict)
    assert [block["volume_m3"], block["factor_of_safety"]] == pytest.approx([volume, fs], 0.005)
    assert block["interval"]["eta"] == pytest.approx(eta, abs=0.01)


def test_areas_and_forces_of_gaos_table_1():
    block = blocks(weakest_roadway())["1-4-5:LLU"]
    assert block["sliding_area_m2"] == pytest.approx([120.36, 64.25], 0.005)
    assert block["normal_force_kn"] == pytest.approx([949, 3108], 0.005)
    assert block["position"] == "roof"


def test_a_falling_block_ranks_first_among_the_largest(roadway):
    found = roadway.as_json()["blocks"]
    assert (found[0]["id"], found[0]["factor_of_safety"]) == ("1-2-4:LLL", 0)
    assert found[0]["name"] == "roof wedge, joints 1, 2 and 4"
    assert (found[-1]["verdict"], found[-1]["factor_of_safety"]) == ("cannot move", None)
    json.dumps(roadway.as_json(), allow_nan=False)


def test_a_lopsided_section_is_not_mirrored():
    points = [[-3, 0], [3, 0], [3.4, 2.5], [1.8, 5], [-1.2, 5.4], [-3, 3.5]]
    strength = {"cohesion_kpa": span(2, 12), "friction_deg": span(27, 33)}
    planes = ((70, 36), (85, 144), (55, 262))
    found = blocks(
        {
            "unit_weight_kn_m3": 27,
            "tunnel": {"shape": "polygon", "points_m": points, "trend_deg": 25, "plunge_deg": 15},
            "joints": [{"dip_deg": a, "dip_direction_deg": b} | strength for a, b in planes],
        }
    )
    assert found["1-2-3:UUL"]["volume_m3"] == pytest.approx(0.38055, 1e-3)
    assert found["1-2-3:LUL"]["interval"]["eta"] == pytest.approx(-1.6822, abs=0.005)
    assert found["1-2-3:LUL"]["verdict"] == "fails for all values"


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=6)
@given(st.floats(0, 360))
def test_turning_everything_about_the_vertical_changes_nothing(turn):
    bolts = {"capacity_kn": 50, "spacing_m": 1.1, "length_m": 1.5}
    table = weakest_roadway() | {"support": {"pressure_kpa": 3, "bolts": bolts}}
    table["joints"][0] |= {"water_pressure_kpa": 2, "trace_length_m": 5}
    turned = deepcopy(table)
    for part in (turned["tunnel"], turned["blast"], *turned["joints"]):
        key = "trend_deg" if "trend_deg" in part else "dip_direction_deg"
        part[key] = (part[key] + turn) % 360
    before, after = blocks(table), blocks(turned)
    assert before.keys() == after.keys()
    for name, block in before.items():
        for key in ("volume_m3", "mode", "position", "factor_of_safety", "required_pressure_kpa"):
            assert after[name][key] == pytest.approx(block[key])


def test_support_for_each_criterion_in_closed_form():
    result = run(sliding_roof(), 8192).as_json()
    block = next(block for block in result["blocks"] if block["id"] == "1-2-3:ULL")
    load = block["weight_kn"] / block["exposed_area_m2"]
    # With q the share of the weight carried, FS = q + (1 − q) tan φ, which is 1 only at q = 1.
    assert block["pressure_for_eta_kpa"] == pytest.approx(load)
    assert result["governing_blocks"]["pressure_for_eta_kpa"] == "1-2-3:ULL"

    block = blocks(sliding_roof(design_factor_of_safety=0.9), 8192)["1-2-3:ULL"]
    angles = {
        "required_pressure_kpa": 36,
        "pressure_for_eta_kpa": 30,
        "pressure_for_pf_kpa": 31.347,
    }
    for key, angle in angles.items():
        friction = np.tan(np.radians(angle))
        assert block[key] == pytest.approx(load * (0.9 - friction) / (1 - friction), 2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "blast",
    [
        {"trend_deg": 25, "plunge_deg": -45},
        {"trend_deg": 200, "ppv_mm_s": span(10, 120)},
        {},
    ],
)
def test_the_stated_support_does_what_it_claims(blast):
    table = three_of_the_roadway(blast={"ppv_mm_s": 60, "frequency_hz": 40} | blast, target_pf=0.05)
    table["design_factor_of_safety"] = 2.0
    block = blocks(table, 2048)["1-2-3:ULU"]

    def supported(key):
        return blocks(table | {"support": {"pressure_kpa": block[key]}}, 2048)["1-2-3:ULU"]

    assert supported("pressure_for_eta_kpa")["interval"]["fs_min"] == pytest.approx(2, 0.005)
    assert supported("pressure_for_pf_kpa")["sampling"]["pf"] == pytest.approx(0.05, abs=0.006)


def test_too_few_samples_give_no_support_for_the_target_pf():
    result = run(sliding_roof(target_pf=1e-4))
    assert result.as_json()["pressure_for_pf_kpa"] is None
    assert any("100,000 samples" in note for note in result.warnings)


def test_bolts_hold_a_falling_block_only_if_they_reach():
    def roof(length_m, spacing_m=1.0):
        bolts = {"capacity_kn": 50, "spacing_m": spacing_m, "length_m": length_m}
        table = flat_roof(4, 60, (30, 150, 270), 30) | {"support": {"bolts": bolts}}
        return blocks(table)["1-2-3:LLL"]

    # The face is an equilateral triangle of side 4.62 m and 9.24 m². With a row along one side,
    # the other rows cross it for 3.46, 2.31 and 1.15 m, and so have at least 3 + 2 + 1 bolts.
    long, short = roof(3), roof(0.7)
    assert (long["bolts"], long["bolts_needed"], long["verdict"]) == (6, 4, "safe for all values")
    assert long["factor_of_safety"] == pytest.approx(6 * 50 / 192)
    assert (short["bolts"], short["verdict"]) == (0, "falls")
    assert roof(3, long["widest_spacing_m"])["bolts"] >= 4
    assert roof(3, long["widest_spacing_m"] + 0.1)["bolts"] < 4


def test_water_pushes_the_block_out():
    table = flat_roof(4, 60, (30, 150, 270), 30)
    for joint in table["joints"]:
        joint["water_pressure_kpa"] = 10
    found = blocks(table)
    assert found["1-2-3:LLL"]["required_pressure_kpa"] == pytest.approx(36 / np.sqrt(3) + 10)


def test_a_load_in_a_range_can_move_a_block_that_is_stable_at_its_middle():
    lift = {"coefficient": span(0.4, 1.2), "trend_deg": 0, "plunge_deg": -90}
    floor = blocks(flat_roof(4, 60, (30, 150, 270), 30) | {"seismic": lift}, 4096)["1-2-3:UUU"]
    assert (floor["mode"], floor["verdict"]) == ("stable", "cannot be told")
    assert floor["interval"]["eta"] == pytest.approx(0.5, abs=1e-3)
    assert floor["sampling"]["pf"] == pytest.approx(0.0668, abs=0.002)


def test_water_in_a_range_can_float_a_block_off_its_joint():
    table = flat_roof(3, 45, (0, 60, 300), 35)
    dry = blocks(table)["1-2-3:ULL"]
    lift_off = dry["normal_force_kn"][0] / dry["sliding_area_m2"][0]
    table["joints"][0] |= {"cohesion_kpa": 200, "water_pressure_kpa": span(0, 1.25 * lift_off)}
    block = blocks(table)["1-2-3:ULL"]
    assert (block["mode"], block["verdict"]) == ("slides", "cannot be told")
    assert block["interval"]["eta"] == pytest.approx(0.6, abs=1e-3)


def test_microseismic_load_follows_dong_and_its_worst_trend_is_outward():
    shake = {"horizontal_acceleration_g": 0.2, "vertical_acceleration_g": 0.1}
    for given_trend in ({"trend_deg": 0}, {}):
        table = flat_roof(3, 45, (0, 60, 300), 35) | {"microseismic": shake | given_trend}
        fs = blocks(table)["1-2-3:ULL"]["factor_of_safety"]
        assert fs == pytest.approx(np.tan(np.radians(35)) * 0.9 / 1.3)


def test_the_limiting_ppv_is_where_eta_is_one():
    table = three_of_the_roadway(blast={"ppv_mm_s": 10, "frequency_hz": 40})
    limit = blocks(table)["1-2-3:LUL"]["limiting_ppv_mm_s"]
    for share, safe in ((0.995, True), (1.005, False)):
        table["blast"]["ppv_mm_s"] = share * limit
        assert (blocks(table)["1-2-3:LUL"]["verdict"] == "safe for all values") == safe


def test_tabulated_worst_directions_match_the_full_search():
    found = run(three_of_the_roadway(blast={"ppv_mm_s": 60, "frequency_hz": 40})).detail
    judged = [block for block in found.ranked if block.eta is not None]
    assert judged
    for block in judged:
        quick, whole = block.assessment.problem, found.with_every_input(block).problem
        values = whole.from_normal(np.random.default_rng(0).normal(size=(200, 6)))
        exact = whole.evaluate(values, 200) + 1
        assert quick.evaluate(values, 200) + 1 == pytest.approx(exact, 1e-3)


def joints_1_4_5_under_the_worst_blast(**changes):
    table = example("key_blocks")
    joints = [table["joints"][place] for place in (0, 3, 4)]
    return table | {"joints": joints, "blast": {"ppv_mm_s": 67.56, "frequency_hz": 40}} | changes


def pf_by_the_full_mechanics(table, name, count):
    found = run(table, 64).detail
    whole = found.with_every_input(next(b for b in found.ranked if b.id == name)).problem
    values = whole.from_normal(np.random.default_rng(0).normal(size=(count, 6)))
    return (whole.evaluate(values, count) < 0).mean()


def test_support_for_the_target_pf_holds_when_the_worst_direction_moves():
    needed = blocks(joints_1_4_5_under_the_worst_blast(), 4096)["1-2-3:LLU"]["pressure_for_pf_kpa"]
    supported = joints_1_4_5_under_the_worst_blast(support={"pressure_kpa": needed})
    assert pf_by_the_full_mechanics(supported, "1-2-3:LLU", 20_000) == pytest.approx(0.01, 0.25)


@pytest.mark.slow
def test_tabulated_worst_directions_cover_skewed_strengths():
    joints = [
        {
            "dip_deg": dip,
            "dip_direction_deg": direction,
            "cohesion_kpa": {"dist": "lognormal", "mean": cohesion, "sd": 6},
            "friction_deg": {"dist": "normal", "mean": 30, "sd": 5},
        }
        for dip, direction, cohesion in (
            (69.5, 346.9, 12.3),
            (43.2, 138.2, 5.6),
            (57.8, 163.2, 5.2),
        )
    ]
    table = joints_1_4_5_under_the_worst_blast(joints=joints, support={"pressure_kpa": 25})
    exact = pf_by_the_full_mechanics(table, "1-2-3:LUL", 40_000)
    assert blocks(table, 8192)["1-2-3:LUL"]["sampling"]["pf"] == pytest.approx(exact, abs=0.008)


def test_the_design_pressure_holds_when_a_load_that_helps_is_not_acting(roadway):
    still = run({key: value for key, value in example("key_blocks").items() if key != "blast"})
    values = roadway.as_json()
    assert values["design_pressure_kpa"] == pytest.approx(37.9, abs=0.1)
    assert values["design_pressure_kpa"] == pytest.approx(
        still.values["pressure_for_eta_kpa"], 1e-4
    )
    assert values["pressure_for_eta_kpa"] == pytest.approx(22.4, abs=0.1)
    assert "37.9 kPa" in roadway.headline and "gravity and water alone" in roadway.headline
    assert any("helps" in note and "1-3-5:LLL" in note for note in roadway.warnings)


def test_unstable_blocks_are_counted_for_each_of_their_joints(roadway):
    values = roadway.as_json()
    safe = ("safe for all values", "cannot move")
    unstable = [block["id"][:5] for block in values["blocks"] if block["verdict"] not in safe]
    assert values["unstable_by_joint"] == ["".join(unstable).count(joint) for joint in "12345"]
    assert unstable


def test_prisms_along_the_axis_are_not_passed_as_safe():
    result = run(flat_roof(4, 50, (90, 270, 0), 30))
    assert result.status == "undecided"
    assert "Enter the spacing" in result.headline
    assert plots.report_charts(result)


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"dip_deg": 95}, "joints.1.dip_deg"),
        ({"cohesion_kpa": span(30, 10)}, "joints.1.cohesion_kpa"),
        ({"dip_direction_deg": 0}, "joints.1"),
    ],
)
def test_bad_joints_are_named(change, key):
    table = sliding_roof()
    table["joints"][1] |= change
    with pytest.raises(InputError) as refusal:
        run(table)
    assert refusal.value.key.startswith(key)


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"tunnel": {"shape": "circle"}}, "tunnel.diameter_m"),
        ({"tunnel": {"shape": "horseshoe", "width_m": 4, "height_m": 9}}, "tunnel.height_m"),
        (
            {"tunnel": {"shape": "polygon", "points_m": [[0, 0], [4, 4], [4, 0], [0, 4]]}},
            "tunnel.points_m",
        ),
        ({"seismic": {"coefficient": 0.1, "plunge_deg": 10}}, "seismic.trend_deg"),
        ({"joints": []}, "joints"),
    ],
)
def test_bad_tables_are_named(change, key):
    with pytest.raises(InputError) as refusal:
        run(flat_roof(3, 45, (0, 60, 300), 35) | change)
    assert refusal.value.key == key


def test_the_drawn_limit_state_is_where_fs_is_one(roadway):
    block = next(block for block in roadway.detail.ranked if block.id == "1-2-3:ULU")
    curve = next(trace for trace in limit_state(block).traces if trace["name"] == "FS = 1")
    (area,), (normal,) = block.facts["sliding_area_m2"], block.facts["normal_force_kn"]
    resisting = curve["x"] * area + normal * np.tan(np.radians(curve["y"]))
    assert len(resisting) > 20
    assert resisting == pytest.approx(block.facts["driving_force_kn"], 1e-3)
