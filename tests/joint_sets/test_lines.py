"""Scanlines, holes and oriented core. All the logs here are synthetic."""

import math

import numpy as np
import pytest

from rockrel_core import study
from rockrel_core.errors import InputError
from rockrel_core.rockmass.clustering import pole_density
from rockrel_core.rockmass.orientation import plane_normal
from rockrel_core.study.document import Study, loads
from rockrel_core.study.examples import neutral_inputs

HOLE = {"trend_deg": 225, "plunge_deg": 45}
LOG = """Depth (m),Hole trend,Hole plunge,Alpha,Beta
12.0,225,45,58,321
13.7,225,45,55,323
15.4,225,45,63,318
17.1,225,45,61,321
18.8,225,45,59,316
20.5,225,45,54,327
22.2,225,45,60,333
23.9,225,45,62,321
"""


def run(**keys):
    return Study({"joint_sets": {"sets": 1} | keys}).run("joint_sets")


def mean_of(values):
    return values["sets"][0]["dip_deg"], values["sets"][0]["dip_direction_deg"]


@pytest.mark.parametrize(("line", "plane"), [("bottom", (70.0, 25.0)), ("top", (28.0, 88.3))])
def test_one_core_reading_from_either_reference_line(line, plane):
    result = run(core_deg=[[60, 320]], scanline=HOLE, core_reference=line)
    assert mean_of(result.values) == pytest.approx(plane, abs=0.05)


@pytest.mark.parametrize("log", [LOG, LOG.replace(",", ", ")], ids=["plain", "padded"])
def test_a_core_log_against_a_separate_calculation(read, log):
    values = read(log, core_reference="bottom")
    assert values["records"] == 8
    assert mean_of(values) == pytest.approx((71.45, 25.80), abs=0.01)
    # The joints are 1.7 m apart along the core, and cut it at about 59°.
    assert values["sets"][0]["spacing_m"] == pytest.approx(1.7 * math.sin(math.radians(59)), 0.01)
    assert any("weighting is off" in warning for warning in values["warnings"])


def test_in_a_vertical_hole_beta_is_a_bearing_from_the_reference_direction():
    hole = {"trend_deg": 0, "plunge_deg": 90}
    result = run(core_deg=[[60, 30]], scanline=hole, core_reference_trend_deg=100)
    assert mean_of(result.values) == pytest.approx((30, 130))


def test_a_negative_hole_dip_is_asked_about_and_then_read(read):
    log = LOG.replace(",45,", ",-45,").replace("Hole plunge", "Hole dip")
    with pytest.raises(InputError, match="-45°") as refusal:
        read(log, core_reference="bottom")
    assert refusal.value.key == "joint_sets.downward_sign"
    values = read(log, core_reference="bottom", downward_sign="negative")
    assert mean_of(values) == pytest.approx((71.45, 25.80), abs=0.01)


@pytest.mark.parametrize(
    ("log", "keys", "key"),
    [
        (LOG, {}, "core_reference"),
        (LOG.replace(",45,", ",90,"), {"core_reference": "top"}, "core_reference_trend_deg"),
        ("Alpha,Beta\n50,20\n55,30\n", {"core_reference": "top"}, "scanline"),
        (LOG.replace("Hole plunge", "Dip"), {"core_reference": "top"}, "columns.line_plunge"),
    ],
)
def test_what_a_core_log_leaves_open_is_asked_by_name(read, log, keys, key):
    with pytest.raises(InputError) as refusal:
        read(log, **keys)
    assert refusal.value.key == f"joint_sets.{key}"


def test_bad_core_rows_are_listed(read):
    rows = "25,225,45,95,10\n26,225,45,50,\n27,,45,50,10\n28,225,45,broken,10\n"
    values = read(LOG + rows, core_reference="bottom")
    assert values["records"] == 8
    assert [left["row"] for left in values["left_out"]] == [10, 11, 12, 13]


def test_unused_core_angles_beside_a_dip_are_named(read):
    values = read("Dip,Dip direction,Alpha,Beta\n60,225,50,20\n60,225,55,30\n")
    assert any("If it is the dip of the hole" in warning for warning in values["warnings"])


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"core_deg": [[95, 10]]}, "core_deg.0"),
        ({"planes_deg": [[40, 10]], "lines_deg": [[10, 100]]}, "lines_deg.0"),
        ({"planes_deg": [[40, 10]], "distances_m": [1, 2]}, "distances_m"),
        ({"planes_deg": [[40, 10]], "core_deg": [[40, 10]]}, "core_deg"),
    ],
)
def test_typed_lines_are_checked(keys, key):
    with pytest.raises(InputError) as refusal:
        run(**keys)
    assert refusal.value.key == f"joint_sets.{key}"


def test_weights_move_the_mean_and_the_contours_but_not_the_count():
    # A vertical hole gives these planes weights of 1 and 2.
    result = run(planes_deg=[[0, 0], [60, 90]], scanline={"trend_deg": 0, "plunge_deg": 90})
    assert mean_of(result.values)[0] == pytest.approx(math.degrees(math.atan(math.sqrt(3) / 2)))
    assert result.values["sets"][0]["count"] == 2
    survey = result.detail
    flat, steep = pole_density(survey.poles, survey.poles, survey.weights)
    assert steep / flat == pytest.approx(2, rel=1e-4)


def test_declination_turns_planes_and_line_together_and_leaves_the_face():
    planes = np.array([[40, 170], [45, 150], [70, 340], [75, 355.0]])
    face = {"face_dip_deg": 60, "face_dip_direction_deg": 180, "friction_deg": 30}
    by_compass, by_map = (
        run(
            planes_deg=((planes + np.array([0, turn])) % 360).tolist(),
            scanline={"trend_deg": 140 + turn},
            declination_deg=12 - turn,
            kinematics=face,
        )
        for turn in (0, 12)
    )
    assert mean_of(by_compass.values) == pytest.approx(mean_of(by_map.values))
    assert by_compass.values["kinematics"]["planar"]["count"] == 2
    assert by_compass.detail.poles == pytest.approx(plane_normal(planes[:, 0], planes[:, 1] + 12))


def scanline_file(distances, header="Distance (m)", names=None):
    """Vertical joints whose pole is 60° from a tape toward north: half the gap is the spacing."""
    rows = [f"{distance},90,60" for distance in distances]
    if names:
        rows = [f"{row},{name}" for row, name in zip(rows, names, strict=True)]
    return "\n".join([f"{header},Dip,Dip direction{',Scanline' if names else ''}", *rows])


@pytest.mark.parametrize(
    ("text", "spacing", "said"),
    [
        (scanline_file([0, 1, 3, 6]), 1.0, ""),
        (scanline_file([6, 3, 1, 0]), 1.0, ""),
        (scanline_file([0, 10, 20], "Distance (ft)"), 1.524, ""),
        (scanline_file([0, 2, 1, 3], names="AABB"), 1.0, ""),
        (scanline_file([0, 2, 1, 3], names=["A", "", "B", ""]), 1.0, ""),
        (scanline_file([*range(0, 12, 2), *range(1, 13, 2)]), 1.0, "taken as 2 lines"),
        (scanline_file([4, 0, 6, 2, 8]), None, "not in order"),
        (scanline_file([0, 1, 2], "Distance from previous (m)"), None, ""),
        (scanline_file([0, "lost", 4]), None, "no spacing is given"),
        (scanline_file([0, "", 4]), None, "no spacing is given"),
    ],
)
def test_true_spacing_is_measured_square_to_the_set_and_within_each_line(read, text, spacing, said):
    values = read(text, scanline={"trend_deg": 0})
    assert values["sets"][0]["spacing_m"] == pytest.approx(spacing)
    assert said in " ".join(values["warnings"])


def test_the_lines_of_a_file_are_used_when_named_and_never_dropped_silently(read):
    text = "Scanline trend,Scanline plunge,Dip,Dip direction\n0,0,90,60\n60,0,90,60\n"
    assert "“Scanline trend” was not used" in " ".join(read(text)["warnings"])
    assert read(text, columns={"line_trend": "Scanline trend"})["weighted"]


def test_a_set_that_runs_along_the_line_has_no_spacing():
    planes = [[90, 80], [88, 84], [86, 82]]
    result = run(planes_deg=planes, distances_m=[0, 5, 9], scanline={"trend_deg": 0})
    assert result.values["sets"][0]["spacing_m"] is None
    assert any("Map a line that crosses them" in warning for warning in result.warnings)


LINKED = """format = 2
[cases.Survey]
analysis = "joint_sets"
sets = 1
planes_deg = [[36, 180], [40, 180], [44, 180]]
distances_m = [0, 2, 4]
scanline = { trend_deg = 0, plunge_deg = 50 }
weighted = false

[cases.Slide]
analysis = "planar_slope"
height_m = 10
face_dip_deg = 70
unit_weight_kn_m3 = 26
friction_deg = 45
plane_dip_deg = { from = "Survey", set = 1 }
"""


def test_a_linked_plane_carries_the_scatter_of_its_set():
    slide = study.run_text(LINKED)["cases"]["Slide"]
    # With no cohesion the block slides if the dip exceeds the friction angle.
    sd = 4 * math.sqrt(1 + 1 / 3)
    pf = math.erfc(5 / sd / math.sqrt(2)) / 2
    assert slide["sampling"]["pf"] == pytest.approx(pf, abs=0.002)
    assert any("fewer than 10 planes" in warning for warning in slide["warnings"])


def test_a_linked_tunnel_joint_takes_the_spacing():
    tunnel = neutral_inputs("key_blocks") | {"analysis": "key_blocks"}
    tunnel["joints"][0] = {"from": "Survey", "set": 1, "friction_deg": 30}
    project = Study({**loads(LINKED.encode()).tables, "cases.Drive": tunnel})
    joint = project.spec("cases.Drive").joints[0]
    assert (joint.dip_deg, joint.spacing_m) == pytest.approx((40, 2))
