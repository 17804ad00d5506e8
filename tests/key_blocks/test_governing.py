"""The design pressure, the status and the bolt pattern, against closed forms."""

import json
import math

import numpy as np
import pytest
from scipy import special

from benchmarks.verification.key_blocks import bedded_roof, example, gable, ground
from rockrel_core import units
from rockrel_core.blocks.governing import drawing
from rockrel_core.charts import key_blocks as plots
from rockrel_core.charts import tunnel_support
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.analyses.key_blocks import ANALYSIS
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import decide
from rockrel_core.study.tunnel.governing import govern

THREE_AT_45 = ((45, 0), (45, 120), (45, 240))


def governed(table, samples=2**14):
    spec = ANALYSIS.spec.parse(table)
    return govern(spec, Sampling(samples=samples), target_pf=spec.target_pf)


def answer(table, samples=2**14):
    checked = governed(table, samples)
    decided = decide(checked.findings)
    return checked.values() | {"status": decided.status, "headline": decided.headline}


def run(table):
    return ANALYSIS.run(ANALYSIS.spec.parse(table), Context(Sampling(samples=1024)))


def bolts(spacing_m, capacity_kn=200, length_m=3):
    return {"bolts": {"capacity_kn": capacity_kn, "spacing_m": spacing_m, "length_m": length_m}}


def sliding_slab(spacings=(0.5, 1.5, 1.5), **changes):
    strength = {"cohesion_kpa": {"interval": [5, 15]}, "friction_deg": {"interval": [28, 34]}}
    return ground(((0, 0), (85, 30), (85, 120)), spacings, **strength) | changes


def sliding_wedge(**strength):
    """A roof wedge, 2.6 m high, that slides on joint 1. No prism or slab fits."""
    table = ground(((45, 0), (45, 60), (45, 300)), (10, 10, 10), (3, 3), friction_deg=35)
    table["joints"][0] |= strength
    return table


def test_a_gable_needs_half_its_height_of_rock():
    values = answer(gable())
    height = 3 * math.tan(math.radians(60))
    assert values["worst"]["tetrahedron"] is None
    assert values["worst"]["prism"]["volume_m3"] == pytest.approx(3 * height)
    assert values["worst"]["prism"]["id"] == "1-2-3:LLB"
    assert values["design_pressure_kpa"] == pytest.approx(26 * height / 2, 1e-5)
    assert values["status"] == "fails"


def test_a_steep_gable_is_cut_off_at_one_span_and_says_so():
    checked = governed(ground(((80, 90), (80, 270), (90, 0)), (0.5, 0.5, 1)))
    assert checked.design_pressure_kpa == pytest.approx(26 * 6 / 2, 0.005)
    assert checked.design.worst["prism"].height_m == pytest.approx(6, 0.01)
    assert "one span" in checked.notes[0]
    assert not governed(gable()).notes


@pytest.mark.parametrize(("pressure", "status"), [(12.9, "fails"), (13, "meets"), (26, "meets")])
def test_a_flat_slab_needs_its_own_weight_and_the_margin_is_given(pressure, status):
    values = answer(bedded_roof() | {"support": {"pressure_kpa": pressure}})
    assert values["design_pressure_kpa"] == 13
    assert values["worst"]["slab"]["factor_of_safety"] == pytest.approx(pressure / 13, 1e-5)
    assert (values["status"], values["margin_kpa"]) == (status, pytest.approx(pressure - 13))
    assert "need" not in values["headline"]
    assert f"{abs(pressure - 13):.3g} kPa" in values["headline"]


def test_a_wall_prism_gets_no_cohesion_from_ends_that_carry_nothing():
    table = ground(((50, 270), (0, 0), (90, 0)), (0.5, 0.5, 1), cohesion_kpa=10)
    prism = answer(table | {"design_factor_of_safety": 1.3})["worst"]["prism"]
    dip, weight = math.radians(50), 26 * 8 / math.tan(math.radians(50))
    resisting = 10 * 4 / math.sin(dip) + weight * math.cos(dip) * math.tan(math.radians(30))
    assert prism["factor_of_safety"] == pytest.approx(resisting / (weight * math.sin(dip)), 1e-4)
    assert (prism["sliding_on"], prism["name"]) == ([1], "wall prism, joints 1, 2 and 3")


@pytest.mark.parametrize(("pressure", "status"), [(5, "fails"), (7.5, "undecided"), (12, "meets")])
def test_ranges_decide_by_their_weak_ends(pressure, status):
    """By hand, the slab needs 5.50 kPa at the central strengths and 9.30 kPa at the weakest."""
    values = answer(sliding_slab(support={"pressure_kpa": pressure}))
    assert values["worst"]["slab"]["required_pressure_kpa"] == pytest.approx(5.497, 1e-3)
    assert values["design_pressure_kpa"] == pytest.approx(9.298, 1e-3)
    assert values["status"] == status


def test_no_pressure_meets_while_a_slab_has_no_size():
    checked = governed(sliding_slab((None, 1.5, 1.5), support={"pressure_kpa": 500}))
    decided = decide(checked.findings, checked.not_checked)
    assert decided.status == "undecided"
    assert "Enter the spacing of joint 1:" in decided.headline
    assert "no spacing" in decided.not_checked[0]


def test_no_spacing_is_asked_for_where_friction_holds_dry_blocks():
    table = ground(((20, 0), (20, 120), (20, 240)), friction_deg=40)
    table["support"] = {"pressure_kpa": 100, "face_pressure_kpa": 100}
    assert answer(table)["status"] == "meets"
    table["joints"][0]["water_pressure_kpa"] = 5
    assert "pushed out by water" in answer(table)["headline"]


def test_a_spacing_is_asked_for_where_friction_may_be_too_low():
    table = ground(
        ((20, 0), (20, 120), (20, 240)), friction_deg={"dist": "normal", "mean": 27, "sd": 4}
    )
    table["support"] = {"pressure_kpa": 100, "face_pressure_kpa": 100}
    assert "Enter the spacing" in answer(table, 1024)["headline"]


def test_only_face_pressure_holds_a_wedge_in_the_face():
    table = ground(((55, 140), (55, 220), (0, 0)), (20, 20, 20))
    values = answer(table | {"support": {"pressure_kpa": 60} | bolts(1)})
    assert values["worst"]["face"]["volume_m3"] == pytest.approx(6.933, 1e-3)
    assert values["face_pressure_kpa"] == pytest.approx(5.193, 1e-3)
    assert values["status"] == "fails"
    assert answer(table | {"support": {"face_pressure_kpa": 5.2}})["status"] == "meets"
    closed = governed(table | {"open_face": False})
    assert closed.design.worst["face"] is None
    assert any("entered as closed" in way for way in closed.not_checked)


def test_a_block_in_the_roof_can_need_more_than_the_largest_which_wraps_a_corner():
    table = ground(((80, 0), (70, 25), (80, 170)), size_m=(8, 5))
    values = run(table | {"design_factor_of_safety": 1.3}).as_json()
    assert values["required_pressure_kpa"] < 15
    assert values["design_pressure_kpa"] == pytest.approx(65.97, 0.005)  # by separate brute force


def test_water_pushes_out_a_small_block_where_the_largest_stands():
    joint = {"cohesion_kpa": 30, "friction_deg": 35, "water_pressure_kpa": 10}
    values = answer(ground(((85, 160), (75, 20), (45, 200)), size_m=(10, 8), **joint))
    assert values["worst"]["tetrahedron"]["factor_of_safety"] == 0
    assert values["design_pressure_kpa"] == pytest.approx(26.3, 0.01)  # by separate brute force


def test_the_worst_of_a_range_of_loads_is_at_whichever_end_is_worse():
    lift = {"coefficient": {"interval": [0.2, 0.5]}, "trend_deg": 0, "plunge_deg": 90}
    table = bedded_roof() | {"seismic": lift, "unit_weight_kn_m3": {"interval": [24, 28]}}
    assert answer(table)["design_pressure_kpa"] == pytest.approx(28 * 1.5 * 0.5)
    lift["plunge_deg"] = -90
    values = answer(table)
    assert values["design_pressure_kpa"] == pytest.approx(28 * 0.5)
    assert values["design_block"]["gravity_alone"]


@pytest.mark.slow
def test_the_design_pressure_meets_the_target_pf_and_little_less_does_not():
    table = bedded_roof() | {"unit_weight_kn_m3": {"dist": "normal", "mean": 26, "sd": 2}}
    exact = 0.5 * (26 - 2 * special.ndtri(0.01))
    pressure = answer(table)["design_pressure_kpa"]
    assert exact <= pressure <= 1.005 * exact
    assert answer(table | {"support": {"pressure_kpa": pressure}})["status"] == "meets"
    assert answer(table | {"support": {"pressure_kpa": 0.98 * exact}})["status"] == "fails"


def test_too_few_samples_never_meet_a_strict_target():
    table = sliding_wedge(cohesion_kpa={"dist": "normal", "mean": 30, "sd": 1})
    values = answer(table | {"target_pf": 1e-4, "open_face": False}, 1024)
    assert values["status"] == "undecided"
    assert "samples are too few" in values["headline"]


def test_a_range_beside_a_distribution_is_taken_at_its_weak_end():
    friction = {"dist": "normal", "mean": 38, "sd": 3}
    values = answer(sliding_wedge(cohesion_kpa={"interval": [0, 30]}, friction_deg=friction))
    assert values["worst"]["tetrahedron"]["required_pressure_kpa"] == 0
    assert values["design_pressure_kpa"] == pytest.approx(26 * 1.5 * math.sqrt(3) / 3, 1e-3)
    assert values["status"] == "undecided"
    assert "any value" not in values["headline"]


def test_the_block_between_bolts_is_the_largest_triangle_that_misses_them_all():
    values = answer(ground(THREE_AT_45) | {"support": bolts(2)})
    side = 2 * (1 + 2 / math.sqrt(3))
    exact = 26 * side / (2 * math.sqrt(3)) / 3
    assert exact <= values["between_bolts"]["required_pressure_kpa"] <= 1.01 * exact
    assert values["status"] == "fails"
    assert answer(ground(THREE_AT_45))["between_bolts"] is None


def test_a_block_with_two_bolts_on_average_may_get_none():
    values = run(ground(THREE_AT_45, size_m=(3.2, 3.2)) | {"support": bolts(1.5)}).as_json()
    assert next(b for b in values["blocks"] if b["id"] == "1-2-3:LLL")["bolts"] == 0
    assert values["worst"]["tetrahedron"]["factor_of_safety"] == 0


def test_weak_bolts_leave_the_rest_of_the_weight_to_the_lining():
    table = ground(((0, 0), (90, 0), (90, 90)), (0.5, 2.1, 2.1))
    values = answer(table | {"support": bolts(1, capacity_kn=10)})
    assert values["lining_pressure_kpa"] == pytest.approx(13 - 4 * 10 / 2.1**2, 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("system", "step"), [("si", 0.25), ("us", 1)])
def test_the_recommended_pattern_meets_in_round_figures(system, step):
    table = ground(THREE_AT_45, (1.5, 1.5, 1.5)) | {"design_factor_of_safety": 1.5}
    with units.shown_in(system):
        support = run(table | {"recommend_bolts": {"capacity_kn": 150}}).values[
            "recommended_support"
        ]
        for key in ("spacing_m", "length_m"):
            steps = units.shown(support["bolts"][key], "m") / step
            assert steps == pytest.approx(round(steps))
    assert answer(table | {"support": support})["status"] == "meets"
    support["pressure_kpa"] *= 0.95
    assert answer(table | {"support": support})["status"] == "fails"


@pytest.mark.slow
def test_the_roadway_needs_more_once_its_prisms_are_sized():
    table = example("key_blocks")
    for joint in table["joints"]:
        joint["spacing_m"] = 1
    assert answer(table)["design_pressure_kpa"] == pytest.approx(66, 0.01)


def test_each_kind_is_drawn_with_its_own_volume_and_the_bolts_that_count():
    checked = governed(ground(THREE_AT_45, (1.5, 1.5, 1.5)) | {"support": bolts(1)})
    for kind, check in checked.design.worst.items():
        corners = drawing.solid(check.block).surface
        if kind != "prism":  # the others are convex here
            cones = np.abs(np.linalg.det(corners - corners.mean(axis=(0, 1)))) / 6
            assert cones.sum() == pytest.approx(check.volume_m3, 1e-4)
        if kind != "face":
            assert drawing.placed_bolts(check.block, checked.pattern, 8).holds.sum() == check.bolts
    prism = checked.design.worst["prism"]
    for view in (tunnel_support.block_in_section, tunnel_support.block_in_3d):
        assert "Bolts that hold it" in {trace["name"] for trace in view(checked, prism).traces}


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"tunnel": {"shape": "circle", "diameter_m": 5, "plunge_deg": 90}},
        {"tunnel": {"shape": "horseshoe", "width_m": 6, "height_m": 6}, "support": bolts(1.2)},
        {"min_volume_m3": 1000, "recommend_bolts": {"capacity_kn": 100}},
        {"tunnel": {"shape": "circle", "diameter_m": 0.05}},
        {"microseismic": {"horizontal_acceleration_g": 2}, "support": bolts(1, capacity_kn=0)},
    ],
)
def test_unusual_tunnels_give_a_status_json_and_charts(changes):
    result = run(bedded_roof() | changes)
    assert result.status and result.answer.not_checked
    json.dumps(result.as_json(), allow_nan=False)
    assert all(chart.csv() for chart in plots.report_charts(result))
