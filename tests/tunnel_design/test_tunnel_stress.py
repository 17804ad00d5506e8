import json
import math

import numpy as np
import pytest

from benchmarks.verification import results
from benchmarks.verification.tunnel_design import kirsch, roadway
from rockrel_core.blocks import stability
from rockrel_core.blocks.clamping import stressed_factor_of_safety
from rockrel_core.blocks.geometry import CODES
from rockrel_core.charts.tunnel_stress import report_charts
from rockrel_core.errors import InputError
from rockrel_core.study.document import Study

CIRCLE = {"tunnel": {"shape": "circle", "diameter_m": 6}, "vertical_mpa": 10, "horizontal_mpa": 5}
JOINTS = [{"dip_deg": 60, "dip_direction_deg": d, "friction_deg": 40} for d in (30, 150, 270)]
JOINTED = CIRCLE | {"joints": JOINTS, "unit_weight_kn_m3": 27}
FLAT_ROOF = JOINTED | {"tunnel": {"shape": "rectangle", "width_m": 4, "height_m": 3}}


def run(table):
    return Study({"tunnel_stress": table}).run("tunnel_stress")


def by_id(values):
    return {block["id"]: block for block in values["blocks"]}


def test_points_inside_are_named_and_those_on_the_wall_are_not():
    found = results("tunnel_stress", CIRCLE | {"points_m": [[3, 3], [1, 3], [2.121, 5.121]]})
    majors = [point["major_mpa"] for point in found["points"]]
    assert majors == [pytest.approx(25, abs=0.03), None, pytest.approx(15, abs=0.03)]
    assert found["warnings"] == ["Inside the opening, so with no stress: point 2."]


def test_tension_in_a_flat_roof_and_a_point_at_a_corner_are_named():
    notes = " ".join(run(FLAT_ROOF | {"horizontal_mpa": 1, "points_m": [[2, 3]]}).warnings)
    assert "in tension" in notes
    assert "not to be quoted: point 1" in notes


def test_a_shaft_feels_the_two_level_stresses_and_not_the_vertical():
    shaft = CIRCLE["tunnel"] | {"plunge_deg": 90, "trend_deg": 40}
    wall = results("tunnel_stress", CIRCLE | {"tunnel": shaft, "axial_mpa": 7})["wall"]
    assert wall["greatest"]["stress_mpa"] == pytest.approx(3 * 7 - 5, abs=0.03)
    assert wall["least"]["stress_mpa"] == pytest.approx(3 * 5 - 7, abs=0.03)


def test_far_from_a_plunging_tunnel_the_stress_is_the_grounds():
    tunnel = CIRCLE["tunnel"] | {"trend_deg": 90, "plunge_deg": 35}
    spec = run(CIRCLE | {"tunnel": tunnel, "axial_mpa": 7}).detail.spec
    far = spec.far_field().stress(spec.opening().response(np.array([[5000.0, 0]])))[0]
    frame = spec.tunnel.frame()
    assert frame.T @ far @ frame == pytest.approx(np.diag([7, 5, 10]), abs=1e-4)


@pytest.mark.slow
def test_mean_face_stresses_match_kirsch_summed_over_random_points():
    rng, result = np.random.default_rng(0), run(JOINTED | {"axial_mpa": 7})
    blocks = [block for block in result.detail.blocks if block.volume_m3 > 0.1]
    assert len(blocks) >= 2
    for block in blocks:
        for joint, normal in enumerate(block.sampled.block.local_normals):
            fan = block.sampled.faces.triangles(joint)
            areas = np.linalg.norm(np.cross(fan[:, 1] - fan[:, 0], fan[:, 2] - fan[:, 0]), axis=1)
            picked = fan[rng.choice(len(fan), 100_000, p=areas / areas.sum())]
            points = np.einsum("nc,nck->nk", rng.dirichlet([1, 1, 1], len(picked)), picked)
            stress = np.zeros((len(points), 3, 3))
            stress[:, :2, :2] = kirsch(points[:, :2] - (0, 3), 3, 5, 10)
            stress[:, 2, 2] = 7 + 0.25 * (stress[:, 0, 0] + stress[:, 1, 1] - 15)
            pressing = stress @ normal @ normal
            shear = np.sqrt(((stress @ normal) ** 2).sum(axis=1) - pressing**2)
            assert block.normal_mpa[joint] == pytest.approx(pressing.mean(), rel=0.01)
            assert block.shear_mpa[joint] == pytest.approx(shear.mean(), rel=0.01)


@pytest.mark.parametrize(("stress_kpa", "water_kpa"), [(200, 0), (200, 50), (20, 50), (-200, 0)])
def test_an_evenly_clamped_roof_pyramid_by_hand(stress_kpa, water_kpa):
    joints = [joint | {"water_pressure_kpa": water_kpa} for joint in JOINTS]
    spec = Study({"tunnel_stress": FLAT_ROOF | {"joints": joints}}).spec("tunnel_stress")
    block = spec.blocks((0, 1, 2))[CODES.index("LLL")]
    conditions = spec.conditions(spec.central_values(), (0, 1, 2))
    normal = np.full((3, 128), stress_kpa / 1000)
    found = stressed_factor_of_safety(
        block, conditions, stability.balance(block, conditions), normal
    )
    base = 16 / math.sqrt(3)  # an equilateral triangle 4 m across; the joints' area is twice this
    grip = max(stress_kpa - water_kpa, 0) * 2 * base * math.tan(math.radians(40)) * math.sqrt(0.75)
    assert found == pytest.approx(grip / (27 * 64 / 9 + max(stress_kpa, water_kpa) * base))


def test_with_no_stress_both_factors_are_those_of_the_key_blocks():
    ground = roadway("tunnel_stress") | {"support": {"pressure_kpa": 5}}
    found = results(
        "tunnel_stress", ground | dict.fromkeys(("vertical_mpa", "horizontal_mpa", "axial_mpa"), 0)
    )
    for key in ("vertical_mpa", "horizontal_mpa", "axial_mpa", "points_m"):
        del ground[key]
    expected = by_id(results("key_blocks", ground, samples=64))
    assert by_id(found).keys() == expected.keys()
    for name, block in by_id(found).items():
        fs = pytest.approx(expected[name]["factor_of_safety"])
        assert block["factor_of_safety"] == fs
        assert block["stressed_factor_of_safety"] == fs


@pytest.mark.parametrize(
    ("spacing", "pressure_kpa", "status"),
    [({}, 50, "undecided"), ({"spacing_m": 0.5}, 10, "fails"), ({"spacing_m": 0.5}, 50, "meets")],
)
def test_bedded_rock_with_no_wedge_gets_the_status_of_key_blocks(spacing, pressure_kpa, status):
    planes = ((0, 0), (90, 0), (90, 90))  # a slab 0.5 m thick needs 13.5 kPa
    joints = [
        {"dip_deg": a, "dip_direction_deg": b, "friction_deg": 30} | spacing for a, b in planes
    ]
    result = run(FLAT_ROOF | {"joints": joints, "support": {"pressure_kpa": pressure_kpa}})
    assert (result.detail.blocks, result.status) == ([], status)


def test_with_no_joints_there_is_nothing_to_judge():
    result = run(CIRCLE)
    assert result.status is None
    assert any("Spalling" in line for line in result.answer.not_checked)


def test_clamping_never_replaces_the_unstressed_answer():
    result = run(JOINTED | {"vertical_mpa": 2, "horizontal_mpa": 6})
    roof = by_id(result.values)["1-2-3:LLL"]
    assert roof["factor_of_safety"] == 0
    assert result.status == "fails"
    assert "Without clamping" in result.headline
    clamped = run(roadway("tunnel_stress"))
    assert by_id(clamped.values)["1-2-3:LLU"]["stressed_factor_of_safety"] > 1
    assert any(warning.startswith("Clamping alone holds") for warning in clamped.warnings)


@pytest.mark.parametrize(
    "changes",
    [
        {"vertical_mpa": 0, "horizontal_mpa": 0},
        {"min_volume_m3": 1000},
        {"tunnel": {"shape": "horseshoe", "width_m": 5, "height_m": 5, "plunge_deg": -90}},
        {"tunnel": {"shape": "rectangle", "width_m": 1000, "height_m": 0.01}},
        {"tunnel": {"shape": "polygon", "points_m": [[0, 0], [4, 0], [1, 3]]}},
        {"joints": [joint | {"trace_length_m": 0.5} for joint in JOINTS]},
        {"joints": [j | {"dip_deg": d} for j, d in zip(JOINTS, (0, 90, 90), strict=True)]},
        {"joints": [j | {"dip_deg": 90} for j in JOINTS], "seismic": {"coefficient": 0.2}},
    ],
)
def test_awkward_ground_gives_numbers_and_charts(changes):
    result = run(FLAT_ROOF | changes)
    json.dumps(result.as_json(), allow_nan=False)
    assert all(block.stressed >= 0 for block in result.detail.blocks)
    assert np.isfinite(result.detail.wall.stress_mpa).all()
    assert np.isfinite(report_charts(result)[0].traces[0]["z"]).all()


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"joints": JOINTS[:2]}, "joints"),
        ({"joints": JOINTS}, "unit_weight_kn_m3"),
        ({"vertical_mpa": -1}, "vertical_mpa"),
        ({"points_m": [[0, 1e20]]}, "points_m.0"),
        ({"extra_methods": ["rare_event"]}, "extra_methods"),
    ],
)
def test_bad_input_is_named(changes, key):
    with pytest.raises(InputError, match=f"tunnel_stress.{key}:"):
        run(CIRCLE | changes)
