import json

import numpy as np
import pytest

from rockrel_core import study, units
from rockrel_core.charts import joint_sets as plots
from rockrel_core.dashboard import catalogue
from rockrel_core.errors import InputError
from rockrel_core.study.analyses.joint_sets.spec import MAX_PLANES
from rockrel_core.study.document import Study


def typed(planes, **keys):
    return Study({"joint_sets": {"planes_deg": planes, "sets": 1} | keys}).run("joint_sets")


def example():
    return Study({"joint_sets": catalogue.examples("joint_sets")[0].table}).run("joint_sets")


@pytest.mark.parametrize(
    ("text", "records", "expected"),
    [
        (
            "Dip Direction,Dip\n355,41\n4,44\n358,39\n9,46\n351,42\n360,40\n7,43",
            7,
            (41.982, 0.74012, 261.24),
        ),
        ("Strike (RHR),Dip\n315,30\n322,33\n310,28\n317,35\n318,", 4, (31.43, 46.252, 405.93)),
        (
            "Strike,Dip,Dip_direction\n40,63,W\n36,59,W\n45,66,W\n33,61,W\n42,64,W",
            5,
            (62.535, 309.28, 260.6),
        ),
        ("Strike,Dip\nN30E,52SE\nN36E,55SE\nN27E,49SE\nN41E,58SE", 4, (53.377, 123.73, 163.39)),
        (
            "# Adit 2\n#Strike\tDip\tRake\n030\t52S\t80E\n036\t55E\t9\n207\t49SE\t3W\n041\t58S\t1",
            4,
            (53.377, 123.73, 163.39),
        ),
        (
            "Strike;Dip (°);Dip quadrant\n30,0;52;SE\n36,0;55;SE\n27,0;49;SE\n41,0;58;SE",
            4,
            (53.377, 123.73, 163.39),
        ),
    ],
)
def test_surveys_against_separate_calculations(read, text, records, expected):
    found = read(text)
    (only,) = found["sets"]
    assert found["records"] == only["count"] == records
    ours = only["dip_deg"], only["dip_direction_deg"], only["fisher_k"]
    assert ours == pytest.approx(expected, abs=0.01)


def test_blanks_and_placeholders_are_listed_and_never_planes(read):
    found = read("dip,dd\n40,100\n,110\n99,120\n45,999\n-1,-1\n42,\n44,99\n")
    assert found["records"] == 2
    assert [left["row"] for left in found["left_out"]] == [3, 4, 5, 6, 7]
    assert "“99”" in found["left_out"][1]["reason"]
    assert found["warnings"][0].startswith("5 rows of the file were left out")


def test_a_file_with_no_header_is_asked_about_never_guessed(read):
    text = "282\t86\n264\t78\n270\t80\n"
    for keys, asked in (({}, "columns.dip"), ({"columns": {"dip": 2}}, "columns.dip_direction")):
        with pytest.raises(InputError, match="no header") as refusal:
            read(text, **keys)
        assert refusal.value.key == f"joint_sets.{asked}"
    as_directions = read(text, columns={"dip": 2, "dip_direction": 1})["sets"][0]
    as_strikes = read(text, columns={"dip": 2, "strike": 1})["sets"][0]
    assert as_directions["dip_direction_deg"] == pytest.approx(272, abs=0.2)
    assert as_strikes["dip_direction_deg"] == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        ("dip,dip direction\n282,86\n64,78\n185,20\n", {}, "look swapped"),
        ("dip (gon),dip direction (gon)\n40,100\n", {}, "not in degrees"),
        ("dip,dip direction\n40,100\n", {"units": {"dip": "gon"}}, "must be degrees"),
        ("Strike (LHR),dip\n140,50\n", {}, "left-hand rule"),
        ("dip,slip direction\n40,100\n", {}, "no header names a direction"),
        ("distance,ppv\n40,100\n", {}, "no column for the dip"),
        ("dip,dd\n99,100\n", {}, "no row that can be used"),
        ("dip,dd\n40,100\n", {"planes_deg": [[1, 2]]}, "Keep one"),
        pytest.param("dip,dd\n" + "4,1\n" * (MAX_PLANES + 1), {}, "more than 50,000", id="long"),
    ],
)
def test_files_that_would_be_misread_are_refused(read, text, keys, said):
    with pytest.raises(InputError, match=said):
        read(text, **keys)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("dip,dd\n40,364\n41,2\n", "past 360° in row 2"),
        ("strike,dip\nN30E,50\nN32E,51\n", "No dip letter is given in rows 2, 3"),
        ("strike,dip\n30,50W\n32,51\n", "No dip letter is given in row 3"),
        ("strike,dip\n" + "30,50\n150,60\n" * 4, "Every strike is from 0° to 180°"),
        ("strike,dip,dd\n30,50,120\n32,51,\n", "blank in row 3"),
        ("dip,dd\n0,0\n41,2\n", "read as a level plane"),
    ],
)
def test_doubtful_readings_are_named(read, text, said):
    assert said in read(text)["warnings"][0]


@pytest.mark.parametrize(
    ("planes", "key"),
    [([], "planes_deg"), ([[40, 10], [99, 10]], "planes_deg.1"), ([[40, 400]], "planes_deg.0")],
)
def test_typed_planes_are_checked(planes, key):
    with pytest.raises(InputError) as refusal:
        typed(planes)
    assert refusal.value.key == f"joint_sets.{key}"


def test_identical_poles_give_a_mean_and_a_reason_for_no_k():
    found = typed([[90, 10], [90, 190], [90, 10]]).as_json()
    assert found["sets"][0]["fisher_k"] is None
    assert found["sets"][0]["dip_direction_deg"] == pytest.approx(10)
    assert "every pole has the same direction" in found["warnings"][0]
    json.dumps(found, allow_nan=False)


def test_too_few_and_too_many_sets_are_both_doubted():
    planes = catalogue.examples("joint_sets")[0].table["planes_deg"]
    assert typed(planes, sets=3).warnings == []
    assert "Try more sets" in " ".join(typed(planes, sets=2).warnings)
    assert "overlap" in " ".join(typed(planes, sets=4).warnings)
    trimmed = typed(planes, sets=3, max_angle_deg=15).as_json()
    assert trimmed["in_no_set"] == 150 - sum(one["count"] for one in trimmed["sets"]) > 0
    assert "In no set" in trimmed["warnings"][-1]


def test_the_example_recovers_the_sets_it_was_drawn_from():
    found = example().values["sets"]
    assert [one["count"] for one in found] == [64, 50, 36]
    for one, drawn in zip(found, [(86, 125), (62, 357), (38, 235)], strict=True):
        assert (one["dip_deg"], one["dip_direction_deg"]) == pytest.approx(drawn, abs=3)


def test_a_cone_that_crosses_the_rim_is_drawn_on_both_sides_with_no_chord():
    net = plots.stereonet(typed([[88, 90], [80, 270], [84, 95], [85, 80]]).detail, ["confidence"])
    (cone,) = (t for t in net.traces if t["name"].startswith("Set") and t["mode"] == "lines")
    assert np.nanmin(cone["x"]) < -0.95 < 0.95 < np.nanmax(cone["x"])
    assert np.nanmax(np.hypot(np.diff(cone["x"]), np.diff(cone["y"]))) < 0.05


@pytest.mark.parametrize("sets", [1, 10])
def test_every_layer_draws_every_pole_once(sets):
    planes = catalogue.examples("joint_sets")[0].table["planes_deg"]
    with units.shown_in("us"):
        net = plots.stereonet(typed(planes, sets=sets, max_angle_deg=20).detail, plots.LAYERS)
    assert sum(len(t["x"]) for t in net.traces if t.get("mode") == "markers") == 150 + sets


def test_an_uploaded_study_reads_no_path():
    with pytest.raises(InputError, match="only the command line"):
        study.run_text('format = 1\n[joint_sets]\nsets = 1\ndata = "survey.csv"')
