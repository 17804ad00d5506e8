import json

import numpy as np
import pytest

from benchmarks.verification import results
from benchmarks.verification.tunnel_design import roadway
from rockrel_core.blocks.axis_choice import least_design_pressure
from rockrel_core.blocks.axis_survey import Survey
from rockrel_core.charts import axis_map as plots
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import no_progress
from rockrel_core.study.document import Study

ROADWAY = roadway("axis_map") | {"step_deg": 30}
FLAT_ROOF = {
    "tunnel": {"shape": "rectangle", "width_m": 4, "height_m": 3},
    "joints": [{"dip_deg": 60, "dip_direction_deg": d, "friction_deg": 30} for d in (30, 150, 270)],
    "unit_weight_kn_m3": 27,
    "step_deg": 30,
}


def run(table, progress=no_progress):
    return Study({"axis_map": table}).run("axis_map", progress)


def on_map(values, key, trend, plunge):
    row, column = list(values["plunge_deg"]).index(plunge), list(values["trend_deg"]).index(trend)
    return values["maps"][key][row][column]


def test_a_falling_roof_pyramid_by_hand():
    found = results("axis_map", FLAT_ROOF | {"design_factor_of_safety": 1.5})
    assert on_map(found, "required_pressure_kpa", 0, 0) == pytest.approx(31.177, abs=1e-3)
    assert on_map(found, "largest_volume_m3", 0, 0) == pytest.approx(64 / 9)
    assert on_map(found, "largest_mass_t", 0, 0) == pytest.approx(64 / 9 * 27 / 9.80665)
    assert on_map(found, "apex_height_m", 0, 0) == pytest.approx(4 / 3**0.5)
    assert on_map(found, "factor_of_safety", 0, 0) == 0
    assert on_map(found, "eta", 0, 0) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trend", "plunge", "changes"),
    [
        (120, 30, {"support": {"pressure_kpa": {"interval": [25, 45]}}}),
        (210, 0, {"support": {"bolts": {"capacity_kn": 5, "spacing_m": 0.5, "length_m": 6}}}),
        (30, 60, {"support": {"pressure_kpa": 15}, "unit_weight_kn_m3": {"interval": [26, 30]}}),
        (330, 30, {"support": {"pressure_kpa": 30}, "blast": {"ppv_mm_s": 40, "frequency_hz": 40}}),
    ],
)
def test_a_point_of_the_map_is_the_worst_of_the_key_blocks_there(trend, plunge, changes):
    table = ROADWAY | {"joints": ROADWAY["joints"][:4], "min_volume_m3": 0.2} | changes
    found = results("axis_map", table)
    table["tunnel"] = table["tunnel"] | {"trend_deg": trend, "plunge_deg": plunge}
    del table["step_deg"], table["max_plunge_deg"]
    blocks = results("key_blocks", table, samples=64)["blocks"]
    moving = [block for block in blocks if block["factor_of_safety"] is not None]
    for key, expected in {
        "required_pressure_kpa": max(block["required_pressure_kpa"] for block in blocks),
        "largest_volume_m3": max(block["volume_m3"] for block in blocks),
        "factor_of_safety": min(block["factor_of_safety"] for block in moving),
    }.items():
        assert on_map(found, key, trend, plunge) == pytest.approx(expected, rel=1e-3)
    etas = [block["interval"]["eta"] for block in moving if block.get("interval")]
    # A block that falls whatever its strength has no η of its own, and is mapped at the limit.
    etas += [-5 for block in moving if block["factor_of_safety"] < 1 and not block["interval"]]
    least = min(eta for eta in etas if eta is not None)
    assert least < 5
    assert least - 0.01 < on_map(found, "eta", trend, plunge) <= least + 1e-4


@pytest.mark.parametrize("objective", ["largest_volume_m3", "eta"])
def test_the_best_axis_is_the_best_within_the_allowed_plunge(objective):
    allowed = {"min_plunge_deg": 22, "max_plunge_deg": 47, "objective": objective}
    found = results("axis_map", ROADWAY | allowed | {"support": {"pressure_kpa": 12}})
    assert found["plunge_deg"] == [0, 22, 30, 47, 60, 90]
    rows = np.array(found["maps"][objective][1:4])[~np.array(found["maps"]["near_prisms"][1:4])]
    assert found["best"][objective] == (rows.max() if objective == "eta" else rows.min())
    assert 22 <= found["best"]["plunge_deg"] <= 47


def test_a_kept_map_follows_every_change_to_the_ground_and_the_present_axis():
    first = results("axis_map", ROADWAY)
    tunnel = ROADWAY["tunnel"] | {"trend_deg": 90, "plunge_deg": 60}
    moved = results("axis_map", ROADWAY | {"tunnel": tunnel})["present"]
    assert moved["largest_volume_m3"] == pytest.approx(on_map(first, "largest_volume_m3", 90, 60))
    doubled = tunnel | {"width_m": 8.4, "wall_height_m": 6.0, "arch_rise_m": 2.8}
    volumes = results("axis_map", ROADWAY | {"tunnel": doubled})["maps"]["largest_volume_m3"]
    assert np.array(volumes) == pytest.approx(8 * np.array(first["maps"]["largest_volume_m3"]))


@pytest.mark.slow
def test_only_a_symmetric_tunnel_rises_as_it_falls_the_other_way():
    both = results("axis_map", ROADWAY | {"min_plunge_deg": -15})
    rising, falling = (on_map(both, "largest_volume_m3", *a) for a in ((60, -30), (240, 30)))
    assert rising == pytest.approx(falling)
    lopsided = {"shape": "polygon", "points_m": [[0, 0], [4, 0], [4, 2], [0, 5]]}
    assert results("axis_map", ROADWAY | {"tunnel": lopsided})["plunge_deg"][0] == -90


def test_an_axis_along_two_joints_is_marked_and_never_chosen():
    planes = ((45, 90), (45, 270), (70, 10))
    joints = [{"dip_deg": a, "dip_direction_deg": b, "friction_deg": 30} for a, b in planes]
    result = run(FLAT_ROOF | {"joints": joints, "max_plunge_deg": 0})
    found = result.as_json()
    assert on_map(found, "no_finite_block", 180, 0)
    assert found["present"]["required_pressure_kpa"] is None
    assert found["best"]["trend_deg"] % 180
    assert "long prisms" in " ".join(found["warnings"])
    marks = next(
        t for t in plots.contours(result.detail, "apex_height_m").traces if "finite" in t["name"]
    )
    assert (180, 0) in set(zip(marks["x"], marks["y"], strict=True))


def gable(**keys):
    """Joints 1 and 2 meet in a level line that trends 002°."""
    planes = ((60, 92), (60, 272), (85, 2))
    joints = [
        {"dip_deg": a, "dip_direction_deg": b, "friction_deg": 30, "trace_length_m": 10} | keys
        for a, b in planes
    ]
    tunnel = {"shape": "rectangle", "width_m": 6, "height_m": 4}
    table = {"tunnel": tunnel, "joints": joints, "unit_weight_kn_m3": 26}
    return table | {"step_deg": 15, "max_plunge_deg": 0}


def test_a_drive_along_a_gable_is_marked_and_not_recommended():
    result = run(gable())
    found = result.as_json()
    level = [on_map(found, "required_pressure_kpa", trend, 0) for trend in found["trend_deg"]]
    assert found["trend_deg"][np.argmin(level)] % 180 == 0  # what tetrahedra alone would choose
    marked = [trend for trend in found["trend_deg"] if on_map(found, "near_prisms", trend, 0)]
    assert marked == [0, 15, 180, 195]
    assert found["best"]["trend_deg"] not in marked
    assert found["status"] != "meets"
    assert "Enter the spacing" in " ".join([found["headline"], *found["warnings"]])
    ring = next(
        t for t in plots.contours(result.detail, "apex_height_m").traces if "prisms" in t["name"]
    )
    assert np.nanmin(np.hypot(ring["x"] - 197, ring["y"])) < 0.7


@pytest.mark.slow
def test_the_recommended_axis_is_proved_by_the_search_of_key_blocks():
    table = gable(spacing_m=1.0) | {"open_face": False}
    table["tunnel"] |= {"trend_deg": 60}
    found = results("axis_map", table)
    best = found["best"]
    assert best["design_pressure_kpa"] == min(a["design_pressure_kpa"] for a in found["searched"])
    # A prism one span high needs γ h / 2.
    assert found["present"]["design_pressure_kpa"] == pytest.approx(26 * 6 / 2, rel=0.01)
    assert best["design_pressure_kpa"] < 0.95 * found["present"]["design_pressure_kpa"]

    def status_with(share):
        support = {"support": {"pressure_kpa": share * best["design_pressure_kpa"]}}
        turned = {
            "tunnel": table["tunnel"] | {key: best[key] for key in ("trend_deg", "plunge_deg")}
        }
        ground = {key: table[key] for key in ("joints", "unit_weight_kn_m3", "open_face")}
        mapped = results("axis_map", table | support)
        assert mapped["status"] == results("key_blocks", ground | turned | support)["status"]
        assert mapped["headline"].startswith("The present axis fails") == (share > 1)
        return mapped["status"], any("needs the new axis" in note for note in mapped["warnings"])

    assert [status_with(1.01), status_with(0.9)] == [("meets", True), ("fails", False)]


def test_the_choice_stops_once_the_map_rules_out_the_other_axes():
    mapped, design = np.array([1.0, 2, 3, 9]), [8.0, 4, 7, 9]
    survey = Survey(np.arange(4) * 40.0, np.zeros(4), {"required_pressure_kpa": mapped}, mapped < 0)
    tried = []
    choice = least_design_pressure(survey, np.arange(4), [], lambda i: tried.append(i) or design[i])
    assert (choice, tried) == ((1, True), [0, 1, 2])


def test_joints_that_cut_only_prisms_have_no_best_axis():
    result = run(FLAT_ROOF | {"joints": [joint | {"dip_deg": 90} for joint in FLAT_ROOF["joints"]]})
    assert result.values["best"] is None
    assert result.headline.startswith("No axis")
    assert result.status == "undecided"
    assert plots.report_charts(result) == []


def test_one_combination_says_that_others_may_govern():
    found = results("axis_map", ROADWAY | {"combination": [4, 1, 2]})
    assert any(warning.startswith("Only joints 1-2-4") for warning in found["warnings"])
    assert found["present"]["largest_volume_m3"] == pytest.approx(50.527, rel=0.002)


@pytest.mark.parametrize(
    "changes",
    [{"min_volume_m3": 1000}, {"min_plunge_deg": 90, "max_plunge_deg": 90}, {"step_deg": 28.3}],
)
def test_the_ends_of_the_controls_give_json_and_charts(changes):
    result = run(ROADWAY | changes)
    json.dumps(result.as_json(), allow_nan=False)
    assert result.values["best"] is not None
    assert all(chart.csv() for chart in plots.report_charts(result))


def test_progress_rises_in_steps_to_one():
    steps = []
    run(ROADWAY | {"step_deg": 9}, steps.append)
    assert len(steps) > 2
    assert steps == sorted(steps)
    assert steps[-1] == 1


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"combination": [1, 2, 4]}, "combination"),
        ({"combination": [1, 1, 2]}, "combination"),
        ({"min_plunge_deg": 20, "max_plunge_deg": 10}, "min_plunge_deg"),
        ({"objective": "eta"}, "objective"),
        ({"step_deg": 0.01}, "step_deg"),
    ],
)
def test_bad_input_is_named(changes, key):
    with pytest.raises(InputError, match=f"axis_map.{key}:"):
        run(FLAT_ROOF | changes)
