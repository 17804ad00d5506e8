import math

import numpy as np
import pytest
from scipy import optimize, spatial, stats

from benchmarks.verification import results
from benchmarks.verification.rock_slopes import (
    CRACKED_WEDGE,
    PRIEST_BOTH,
    PRIEST_ONE,
    ROUGH_WEDGE,
    SYMMETRIC,
    joint,
    normal,
    plane,
)
from rockrel_core.errors import InputError
from rockrel_core.rockmass.orientation import dip_and_direction, plane_normal
from rockrel_core.study.analyses.wedge_slope.spec import WedgeSpec
from rockrel_core.study.outcomes import central_values
from tests.rock_slopes.answers import said

UP = np.array([0.0, 0.0, 1.0])


def run(table, samples=4096, **changes):
    return results("wedge_slope", table | changes, samples=samples)


def turned(node, turn):
    if isinstance(node, list):
        return [turned(item, turn) for item in node]
    if not isinstance(node, dict):
        return node
    bearings = ("dip_direction_deg", "trend_deg")
    return {k: turn(v) % 360 if k in bearings else turned(v, turn) for k, v in node.items()}


def by_brute_force(table):
    """Volume, FS and joints slid on, from a convex hull and non-negative least squares."""
    face, first, second = (
        plane_normal(p["dip_deg"], p["dip_direction_deg"])
        for p in (table["face"], *table["joints"])
    )
    apex, on_first, on_second = (
        np.linalg.solve([a, b, UP], [0, 0, table["height_m"]])
        for a, b in ((first, second), (first, face), (second, face))
    )
    if apex @ face >= 0:
        return None, None, []
    corners = np.array([[0, 0, 0], apex, on_first, on_second])
    volume = spatial.ConvexHull(corners).volume
    inward = np.array([n * np.sign(n @ corners.mean(axis=0)) for n in (first, second)])
    areas = np.linalg.norm(np.cross(apex, [on_first, on_second]), axis=1) / 2
    c, phi, water = (
        np.array([j[key] for j in table["joints"]])
        for key in ("cohesion_kpa", "friction_deg", "water_pressure_kpa")
    )
    active = -UP * volume * table["unit_weight_kn_m3"] + (water * areas) @ inward
    carried, driving = optimize.nnls(inward.T, -active)
    resisting = carried @ np.tan(np.radians(phi)) + (c * areas) @ (carried > 0)
    return volume, resisting / driving, (np.flatnonzero(carried > 0) + 1).tolist()


def test_priest_slides_on_the_published_joints():
    assert run(PRIEST_BOTH)["sliding_on"] == [1, 2]
    lifted = run(PRIEST_ONE)
    assert lifted["sliding_on"] == [2]
    assert said(lifted, "Water lifts the wedge off joint 1")


@pytest.mark.slow
def test_random_wedges_agree_with_brute_force_overhangs_included():
    rng, seen = np.random.default_rng(3), set()
    for _ in range(150):
        rows = rng.uniform([15, 0, 15, 0, 0], [90, 360, 45, 30, 25], (2, 5)).tolist()
        face = plane(float(rng.uniform(50, 120)), 180)
        table = SYMMETRIC | {"face": face, "joints": [joint(*row) for row in rows]}
        volume, fs, sliding_on = by_brute_force(table)
        found = run(table)
        assert [found["volume_m3"], found["factor_of_safety"]] == pytest.approx([volume, fs])
        assert found["sliding_on"] == sliding_on
        seen.add(found["state"])
    assert seen == {"on_both", "on_joint_1", "on_joint_2", "loses_contact", "no_daylight"}


@pytest.mark.parametrize("table", [PRIEST_BOTH | {"seismic_kh": 0.1}, PRIEST_ONE])
@pytest.mark.parametrize("turn", [lambda a: -a, lambda a: 180 - a, lambda a: a + 137])
def test_a_mirrored_or_turned_slope_gives_the_same_answers(table, turn):
    here, there = run(table), run(turned(table, turn))
    for key in ("factor_of_safety", "volume_m3", "sliding_on", "normal_forces_kn"):
        assert there[key] == pytest.approx(here[key])


def test_swapping_the_joints_swaps_only_their_numbers():
    level = PRIEST_ONE | {"upper": plane(0, 0)}
    here, there = run(level), run(level, joints=level["joints"][::-1])
    assert there["factor_of_safety"] == pytest.approx(here["factor_of_safety"])
    assert there["joint_areas_m2"] == pytest.approx(here["joint_areas_m2"][::-1])
    assert (here["sliding_on"], there["sliding_on"]) == ([2], [1])


def test_scatter_across_north_is_not_cut_off():
    def pf(turn):
        joints = [joint(50, normal(119 + turn, 8), 26), joint(50, 241 + turn, 26)]
        return run(SYMMETRIC, face=plane(70, 180 + turn), joints=joints)["sampling"]["pf"]

    assert 0.05 < pf(-119) == pytest.approx(pf(0), abs=1e-3)


def test_water_can_lift_the_wedge_off_both_joints():
    found = run(SYMMETRIC, joints=[joint(50, 119, 35, 500, 80), joint(50, 241, 35, 500, 80)])
    assert (found["factor_of_safety"], found["sliding_on"]) == (0, [])
    assert said(found, "Water lifts the wedge off both joints")


@pytest.mark.parametrize("face", [plane(25, 180), plane(70, 0)])
def test_a_line_that_does_not_daylight_frees_no_wedge(face):
    found = run(SYMMETRIC, face=face)
    assert (found["factor_of_safety"], found["volume_m3"], found["sliding_on"]) == (None, None, [])
    assert said(found, "does not daylight")


def test_an_anchor_can_lock_the_wedge_or_drag_it_upward():
    gradient = math.tan(math.radians(50)) * math.cos(math.radians(61))
    balancing = {
        "force_kn": run(SYMMETRIC)["weight_kn"] * gradient,
        "trend_deg": 0,
        "plunge_deg": 0,
    }
    found = run(SYMMETRIC, force=balancing)
    assert (found["factor_of_safety"], found["state"]) == (None, "locked")
    assert said(run(SYMMETRIC, force=balancing | {"force_kn": 1e5}), "away from the face")


def test_no_wedge_is_safe_but_an_endless_one_is_not():
    plunge = math.degrees(math.atan(math.tan(math.radians(50)) * math.cos(math.radians(61))))
    flat_face = run(SYMMETRIC, face=plane({"dist": "uniform", "min": 20, "max": 60}, 180))
    assert flat_face["outcomes"]["no_daylight"] == pytest.approx((plunge - 20) / 40, abs=0.003)
    assert flat_face["sampling"]["failures"] == 0
    steep_top = run(SYMMETRIC, upper=plane({"dist": "uniform", "min": 0, "max": 40}, 180))
    assert steep_top["sampling"]["pf"] == pytest.approx((40 - plunge) / 40, abs=0.003)
    assert said(steep_top, "never meets the upper surface")


def test_fisher_scatter_agrees_with_scipys_sampler():
    table = SYMMETRIC | {"joints": [joint(50, 119, 30), joint(85, 241, 30)]}
    spec, count = WedgeSpec.parse(table), 40000
    values = {path: np.repeat(value, count) for path, value in central_values(spec).items()}
    for place, row in enumerate(table["joints"]):
        law = stats.vonmises_fisher(plane_normal(row["dip_deg"], row["dip_direction_deg"]), 25)
        dip, direction = dip_and_direction(law.rvs(count, random_state=place))
        values |= {f"joints.{place}.dip_deg": dip, f"joints.{place}.dip_direction_deg": direction}
    expected = np.mean(spec.balance(values).factor_of_safety < 1)
    found = run(table, 2**14, joints=[row | {"fisher_k": 25} for row in table["joints"]])
    assert 0.1 < expected < 0.9
    assert found["sampling"]["pf"] == pytest.approx(expected, abs=0.01)


def test_a_very_large_k_gives_the_fixed_answer():
    found = run(PRIEST_BOTH, joints=[row | {"fisher_k": 1e10} for row in PRIEST_BOTH["joints"]])
    assert found["sampling"]["fs_mean"] == pytest.approx(1.4966, abs=1e-3)
    assert WedgeSpec.describe("joints.1.scatter_in_dip").label == "Joint 2 scatter in dip"


def test_a_joint_that_can_slide_alone_as_a_slab_keeps_the_wedge_from_meeting():
    found = run(SYMMETRIC, joints=[joint(50, 250, 35, 200), joint(40, 165, 35)])
    assert (found["factor_of_safety"] > 1.5, found["status"]) == (True, "undecided")
    slab = math.tan(math.radians(35)) / math.tan(math.radians(40))
    assert f"alone has a factor of safety of {slab:.2f}" in found["headline"]
    strong = run(SYMMETRIC, joints=[joint(50, 250, 35, 200), joint(40, 165, 45)])
    assert strong["status"] == "meets"


def test_scatter_that_turns_a_joint_out_of_the_face_counts_as_a_slab():
    turning = joint(40, {"dist": "uniform", "min": 125, "max": 165}, 35)
    found = run(SYMMETRIC, joints=[joint(50, 250, 35, 200), turning])
    assert found["sampling"]["failures"] == 0
    assert "alone has a probability of failure of 12.5%" in found["headline"]


@pytest.mark.slow
def test_a_slab_far_beyond_the_scatter_does_not_stand_in_the_way_of_a_small_pf():
    joints = [joint(50, normal(119, 2), normal(30, 2)), joint(50, 241, 38)]
    assert run(SYMMETRIC, joints=joints, criterion={"pf": 1e-5})["status"] == "meets"


@pytest.mark.parametrize(("face", "status"), [(29, "undecided"), (24, "meets")])
def test_a_line_that_only_just_does_not_daylight_is_tried_behind_a_steeper_face(face, status):
    weak = [joint(50, 119, 15), joint(50, 241, 15)]
    assert run(SYMMETRIC, face=plane(face, 180), joints=weak)["status"] == status


def test_each_rough_joint_takes_its_own_normal_stress():
    found = run(ROUGH_WEDGE)
    assert found["joint_friction_deg"] == pytest.approx([49.51, 37.94], abs=0.01)
    assert found["factor_of_safety"] == pytest.approx(1.6396, abs=1e-3)
    mixed = run(ROUGH_WEDGE, joints=[ROUGH_WEDGE["joints"][0], joint(62, 240, 37.94)])
    assert mixed["factor_of_safety"] == pytest.approx(1.6396, abs=1e-3)


def test_a_wet_crack_behind_the_wedge():
    found = run(CRACKED_WEDGE)
    assert found["factor_of_safety"] == pytest.approx(1.1387, abs=1e-3)
    assert found["volume_m3"] == pytest.approx(5003.6, rel=1e-3)


def test_random_cracks_leave_the_volume_and_area_of_a_half_space_intersection():
    spec, rng, checked = WedgeSpec.parse(CRACKED_WEDGE), np.random.default_rng(5), 0
    centre = central_values(spec)
    whole = spec.cut(centre | {"crack.distance_m": np.full(1, 1e4)})
    corners = np.array([np.zeros(3), whole.apex[0], *whole.crest_points[0]])
    trace = (corners[1] - corners[2]) / np.linalg.norm(corners[1] - corners[2])
    for dip, direction, distance in rng.uniform([50, 110, 1], [130, 250, 60], (60, 3)):
        crack = {"dip_deg": dip, "dip_direction_deg": direction, "distance_m": distance}
        cut = spec.cut(centre | {f"crack.{key}": np.full(1, v) for key, v in crack.items()})
        back = plane_normal(dip, direction) * np.sign(plane_normal(dip, direction) @ trace)
        offset = -back @ (corners[2] + distance * trace)
        assert cut.exists[0] == (offset < 0)
        if offset < 0:
            sides = np.vstack([spatial.ConvexHull(corners).equations, [*back, offset]])
            left = spatial.HalfspaceIntersection(sides, 1e-4 * corners.mean(axis=0)).intersections
            hull = spatial.ConvexHull(left)
            on_crack = left[hull.simplices[hull.equations[:, :3] @ back > 1 - 1e-9]]
            edges = on_crack[:, 1:] - on_crack[:, :1]
            area = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1).sum() / 2
            assert cut.volume_m3[0] == pytest.approx(hull.volume)
            assert cut.crack.area_m2[0] == pytest.approx(area, abs=1e-5)
            checked += 1
    assert checked > 40


def test_a_crack_behind_the_apex_plays_no_part():
    uncracked = {key: value for key, value in CRACKED_WEDGE.items() if key != "crack"}
    found = run(CRACKED_WEDGE, crack=CRACKED_WEDGE["crack"] | {"distance_m": 200})
    assert found["factor_of_safety"] == pytest.approx(run(uncracked)["factor_of_safety"])
    assert said(found, "play no part")


def test_the_crack_at_a_worse_distance_keeps_the_wedge_from_meeting():
    def at(distance, required=1.0):
        crack = CRACKED_WEDGE["crack"] | {"distance_m": distance}
        return run(CRACKED_WEDGE, crack=crack, criterion={"factor_of_safety": required})

    least = min(at(distance)["factor_of_safety"] for distance in range(0, 40, 4))
    found = at(30, required=1.15)
    assert (found["factor_of_safety"] > 1.15, found["status"]) == (True, "undecided")
    assert f"worst distance gives a factor of safety of {least:.2f}" in found["headline"]


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"joints": [joint(50, 119, 35)]}, "joints", "at least 2"),
        ({"joints": [joint(50, 119, 35)] * 2}, "joints", "parallel"),
        ({"upper": plane(75, 180)}, "upper.dip_deg", "make a crest"),
        ({"crack": plane(20, 180) | {"distance_m": 1}}, "crack.dip_deg", "come out of the face"),
        ({"upper": plane(40, 180)}, "upper.dip_deg", "no back end"),
        (
            {"joints": [joint(50, 119, 35), joint(40, 180, 35)]},
            "joints.1.dip_direction_deg",
            "along the crest",
        ),
        (
            {"upper": plane(20, 90), "joints": [joint(40, 175, 35), joint(70, 250, 35)]},
            "joints.0",
            "Swap",
        ),
    ],
)
def test_refusals(changes, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        run(SYMMETRIC, **changes)
    assert refusal.value.key == f"wedge_slope.{key}"
