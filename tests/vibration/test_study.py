import json
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.verification.vibration import EIGHT_RECORDS
from rockrel_core import units
from rockrel_core.charts import vibration as plots
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.resources import EXAMPLES
from rockrel_core.study import safe_rounding
from rockrel_core.study.analyses.vibration import wording
from rockrel_core.study.analyses.vibration.offers import OFFERS
from rockrel_core.study.document import Study
from rockrel_core.study.vibration_limit import STANDARD_TITLES

RECORDS = tomllib.loads((EXAMPLES / "vibration.toml").read_text("utf-8"))["vibration"]["records"]
LAW = {"k": 1000, "exponent": 2, "sd_log10": 0.2}


def run(folder=None, **keys):
    table = {"records": RECORDS | {"synthetic": False}, "limit_mm_s": 12, "distances_m": [300]}
    table = {key: value for key, value in (table | keys).items() if value is not None}
    return Study({"vibration": table}, folder=folder).run("vibration")


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def first_row(result):
    return dict(zip(result.tables[0].headers, result.tables[0].rows()[0], strict=True))


def test_an_extrapolated_charge_is_marked_everywhere():
    result = run(records=EIGHT_RECORDS, limit_mm_s=25, distances_m=[200])
    assert result.as_json()["allowed_charge_kg"] == pytest.approx([154.82], abs=0.01)
    assert result.as_json()["supported_charge_kg"] == [None]
    assert "154 kg" in result.headline and "extrapolation" in result.headline
    assert result.figures[0].label == "Unverified charge"
    row = first_row(result)
    assert (row["Allowed charge (kg)"], row["Unverified charge (kg)"]) == (None, 154)
    assert b"200,25,,154," in result.tables[0].csv() and b"Extrapolated" in result.tables[0].csv()
    assert b"unverified,200,154" in plots.charge_against_distance(result.detail).csv().replace(
        b'"', b""
    )
    offered = OFFERS["allowed_charge_kg"].supply(result.detail, {}).values
    assert offered == {
        "allowed_charge_kg": pytest.approx(154.5, abs=0.5),
        "allowed_charge_unverified": True,
    }


def test_each_range_is_checked_separately():
    far = run(distances_m=[800])
    assert [w for w in far.warnings if "Extrapolated" in w and "the charge is" not in w] == []
    assert warned(far, "the charge is outside")
    assert first_row(far)["Allowed charge (kg)"] == max(RECORDS["charge_kg"])
    lenient = run(limit_mm_s=150, distances_m=[120])
    assert warned(lenient, "the scaled distance is") and not warned(lenient, "the distance is")


def test_a_near_receiver_with_a_high_limit_makes_the_answer_unverified():
    house, far = {"name": "House", "distance_m": 300}, {"distance_m": 3000}
    assert run(receivers=[house, far]).values["governing"]["verified"]
    result = run(receivers=[house, {"distance_m": 60, "limit_mm_s": 500}])
    assert result.values["governing"]["id"] == "House"
    assert not result.values["governing"]["verified"] and "extrapolation" in result.headline


def test_no_charge_without_significant_attenuation():
    flat = {"distance_m": [200, 204, 208, 212], "charge_kg": [100] * 4, "ppv_mm_s": [9, 14, 7, 11]}
    result = run(records=flat, planned={"charge_kg": 50, "distance_m": 205})
    found = result.as_json()
    assert found["site_law"]["usable"] is False and found["allowed_charge_kg"] == [None]
    assert found["planned"]["exceedance"] is None and found["planned"]["safe_distance_m"] is None
    assert result.headline.startswith("No charge") and first_row(result)["Status"].startswith("No")
    assert plots.charge_against_distance(result.detail) is None
    with pytest.raises(AnalysisError, match="recommends no charge"):
        OFFERS["allowed_charge_kg"].supply(result.detail, {})


def test_a_typed_law_is_marked_and_gives_the_closed_form_chance():
    shot = {
        "charge_kg": {"dist": "lognormal", "mean": 40, "sd": 8},
        "distance_m": {"dist": "lognormal", "mean": 100, "sd": 15},
    }
    result = run(records=None, law=LAW, limit_mm_s=10, planned=shot)
    charge, distance = np.log(1 + 0.2**2), np.log(1 + 0.15**2)
    mean = np.log(1000 * 40 / 100**2) - charge / 2 + distance
    sd = np.sqrt(charge + 4 * distance + (0.2 * np.log(10)) ** 2)
    expected = stats.norm.sf(np.log(10), mean, sd)
    assert result.values["planned"]["exceedance"] == pytest.approx(expected, rel=0.005)
    assert (
        "not measured at this site" in result.headline
        and first_row(result)["Allowed charge (kg)"] is None
    )
    assert result.status == "fails"


def test_receivers_take_coordinates_and_limits_of_their_own():
    receivers = [
        {"name": "Near", "distance_m": 200, "limit_mm_s": 40},
        {"name": "Shrine", "east_m": 1300, "north_m": 400, "standard": "tangchawal_historic"},
        {"name": "House", "distance_m": 400},
    ]
    law = LAW | {"sd_log10": 0}
    found = run(law=law, receivers=receivers, blast_east_m=1000).as_json()
    assert [r["allowed_charge_kg"] for r in found["receivers"]] == pytest.approx([1600, 1000, 1920])
    assert found["governing"]["id"] == "Shrine"


def test_the_awareness_tier_keeps_its_distance_rules():
    weak = LAW | {"k": 10}
    keys = {"standard": "tangchawal_awareness", "limit_mm_s": None, "law": weak}
    result = run(distances_m=[140, 320], planned={"charge_kg": 400, "distance_m": 300}, **keys)
    assert result.as_json()["allowed_charge_kg"] == [None, 400]
    assert result.values["planned"]["safe_distance_m"] == 320
    assert result.status == "fails" and "breaks the limit's distance rule" in result.headline
    assert warned(result, "within 150 m")
    assert "awareness tier" in run(standard="tangchawal_normal", limit_mm_s=None).headline


def test_a_frequency_limit_is_strictest_until_a_frequency_is_given():
    keys = {"standard": "din_dwelling", "limit_mm_s": None}
    assert first_row(run(**keys))["Limit (mm/s)"] == 5
    result = run(frequency_hz=30, **keys)
    assert first_row(result)["Limit (mm/s)"] == 10
    assert result.status == "undecided" and "below the design frequency" in result.headline


def test_groups_and_exclusions_choose_the_records():
    north = {key: RECORDS[key][2::2] for key in ("distance_m", "charge_kg", "ppv_mm_s")}
    result = run(group="North pit", excluded=[1])
    assert result.values["records"] == 23 and warned(result, "excluded by you: 1")
    assert result.values["site_law"] == run(records=north).values["site_law"]
    louder = [ppv * (2 if i % 2 else 1) for i, ppv in enumerate(RECORDS["ppv_mm_s"])]
    assert warned(run(records=RECORDS | {"ppv_mm_s": louder}), "PPV at South pit runs above")


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"records": None}, "records"),
        ({"limit_mm_s": None}, "limit_mm_s"),
        ({"records": RECORDS | {"ppv_mm_s": [1]}}, "records.ppv_mm_s"),
        ({"records": {"distance_m": [], "charge_kg": [], "ppv_mm_s": []}}, "records"),
        ({"excluded": [99]}, "excluded"),
        ({"excluded": list(range(1, 48))}, "excluded"),
        ({"group": "West pit"}, "group"),
        ({"group_by": "station"}, "group_by"),
        ({"law": LAW, "scaling": "free"}, "scaling"),
        ({"receivers": [{"east_m": 5}]}, "receivers.0.north_m"),
        ({"receivers": [{"east_m": 0, "north_m": 0}]}, "receivers.0"),
        ({"confidence": 95}, "confidence"),
    ],
)
def test_bad_input_is_refused_by_name(keys, named):
    with pytest.raises(InputError) as refused:
        run(**keys)
    assert refused.value.key == f"vibration.{named}"


def from_file(folder, header, cells):
    rows = (
        cells.format(d=d, w=w, v=v, half=v / 2)
        for d, w, v in zip(*EIGHT_RECORDS.values(), strict=True)
    )
    (folder / "log.csv").write_text("\n".join([header, *rows]), "utf-8")
    return run(folder, records=None, data="log.csv")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Total charge (kg),MIC (kg),Scaled distance,Distance (m),PPV (mm/s)", "9,{w},7,{d},{v}"),
        ("D (m),Q (kg),V (mm/s)", "{d},{w},{v}"),
        ("Distancia (m),Carga total (kg),Carga por retardo (kg),VPP (mm/s)", "{d},9,{w},{v}"),
        ("Entfernung [m],Lademenge [kg],Schwinggeschwindigkeit [mm/s]", "{d},{w},{v}"),
        ("测点,爆心距(m),总药量(kg),最大单段药量(kg),振速(mm/s)", "A,{d},9,{w},{v}"),
        ("Distance to station (m),Holes per delay,kg/delay,PPV,Predicted PPV", "{d},2,{w},{v},1"),
        ("Dist,Max. charge per delay,PPV,PVS,Freq (Hz),Lat,Long", "{d},{w},{v},99,>100,14,101"),
        ("Distance,Charge,Tran PPV,Vert PPV,Long PPV,PVS", "{d},{w},{half},{half},{v},99"),
        (
            "Distance,Charge weight,Peak particle velocity,Air (dB),Mic peak (Pa)",
            "{d},{w},{v},120,9",
        ),
        ("Distance,Explosive type,Charge,PPV,Site ID,Location", "{d},ANFO,{w},{v},A,B"),
        ("Distance,Explosive,Charge (kg),PPV,Mic (dB)", "{d},ANFO,{w},{v},120"),
        ("Distance,Charge per hole (kg),Charge/delay (kg),PPV", "{d},9,{w},{v}"),
    ],
)
def test_usual_headers_give_the_clean_result(tmp_path, header, cells):
    found = from_file(tmp_path, header, cells).values
    assert (found["records"], found["site_law"]["k"]) == (8, pytest.approx(611.61, abs=0.01))


@pytest.mark.parametrize(
    ("header", "named"),
    [
        ("Distance,Total charge,PPV", "charge"),
        ("Scaled distance,Charge,PPV", "distance"),
        ("Distance,Charge,Tran PPV", "ppv"),
    ],
)
def test_a_lookalike_column_is_not_taken(tmp_path, header, named):
    with pytest.raises(InputError, match=f"columns.{named}"):
        from_file(tmp_path, header, "{d},{w},{v}")


def test_k_follows_the_units():
    # 160 in in/s, ft and lb is the familiar 1,143 in SI.
    with units.shown_in("us"):
        assert 1143 * wording.k_per_stored(1.6, 0.8) == pytest.approx(160, abs=0.1)


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-3, 1e6), st.sampled_from(["si", "us"]))
def test_rounding_errs_on_the_safe_side(value, system):
    with units.shown_in(system):
        assert 0.99 * value <= safe_rounding.down(value, "kg") <= value * (1 + 1e-10)
        assert 1.0101 * value >= safe_rounding.up(value, "m") >= value * (1 - 1e-10)


def ends(*values):
    return st.sampled_from(values)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    st.lists(
        st.tuples(ends(1e-6, 50, 51, 900, 1e6), ends(1e-6, 20, 300, 1e7), ends(1e-6, 2, 9, 1e5)),
        min_size=3,
        max_size=8,
    ),
    st.fixed_dictionaries(
        {
            "records": ends(RECORDS, None, None),
            "standard": ends(*STANDARD_TITLES),
            "limit_mm_s": ends(0.01, 12, 1e4),
            "confidence": ends(0.5, 0.9999),
            "scaling": ends("square_root", "cube_root", "free"),
            "distances_m": ends([], [0.1, 1e6], [300]),
            "receivers": ends([], [{"distance_m": 0.1}, {"east_m": 300, "north_m": 1}]),
            "airblast": ends({}, {"limit_db": 60}, {"limit_db": 190, "constant": 0.01}),
            "planned": ends(None, {"charge_kg": 1e7}, {"charge_kg": 1e-9, "distance_m": 1e-9}),
        }
    ),
    st.fixed_dictionaries(
        {},
        optional={
            "shot": st.lists(ends("", "A", "B", "C"), min_size=8, max_size=8),
            "censored": st.lists(ends("", "", "", "below", "above"), min_size=8, max_size=8),
            "overpressure_db": st.lists(ends(0, 1, 110, 125, 200), min_size=8, max_size=8),
        },
    ),
    ends(None, None, {"k": 1e9, "exponent": 0.1, "sd_log10": 2}, LAW | {"sd_log10": 0}),
)
def test_extreme_input_is_answered_and_drawn(rows, keys, more, law):
    columns = dict(zip(EIGHT_RECORDS, map(list, zip(*rows, strict=True)), strict=True))
    columns |= {key: column[: len(rows)] for key, column in more.items()} | {"added_from_row": 4}
    keys = keys | {"records": keys["records"] or columns}
    result = run(**keys, law=None if keys["scaling"] == "free" else law)
    assert "nan" not in result.headline.split() and "none" not in result.headline
    json.dumps(result.as_json(), allow_nan=False)
    assert all(item.csv() for item in (*result.tables, *plots.report_charts(result)))
