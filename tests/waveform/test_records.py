"""Synthetic records, through the study."""

import numpy as np
import pytest
import tomli_w

from rockrel_core import units
from rockrel_core.charts import waveform as plots
from rockrel_core.errors import InputError
from rockrel_core.study.document import Study, loads

RATE = 1024
TIMES = np.arange(RATE) / RATE


def pulse(height, samples, at=200):
    """One whole cycle whose first half holds exactly `samples` (odd) and the peak."""
    half = np.sin(np.pi * np.arange(1, samples + 1) / (samples + 1))
    trace = np.zeros(RATE)
    trace[at : at + 2 * samples] = height * np.r_[half, -0.9 * half]
    return trace


def burst(height, hertz):
    return height * np.cos(2 * np.pi * hertz * (TIMES - 0.5)) * np.sin(np.pi * TIMES) ** 2


TRACES = pulse(3, 25), pulse(-12, 25), pulse(4, 25)


def lines(*columns, separator=",", form="{:.7f}"):
    return "".join(
        separator.join(map(form.format, row)) + "\n" for row in zip(*columns, strict=True)
    )


def instantel(unit="mm/s", vert_ppv="12.00 mm/s"):
    facts = ["Event Type : Full Waveform", "Event Time : 10:15:00", "Record Time : 1.0 sec"]
    facts += ["Pre-trigger Length : -0.250 sec", "Sample Rate : 1024 sps"]
    facts += [f"Units : {unit} and pa.", f"Vert PPV : {vert_ppv}", "Vert ZC Freq : 99 Hz"]
    head = (
        "".join(f'"{fact}"\n' for fact in facts) + "\n   Tran   \t   Vert   \t   Long   \t   MicL\n"
    )
    return head + lines(*TRACES, pulse(80, 51), separator="   \t", form="{:.3f}")


@pytest.fixture
def from_file(tmp_path):
    def run(text, **keys):
        (tmp_path / "record.txt").write_text(text, encoding="utf-8")
        study = Study({"waveform": {"data": "record.txt", **keys}}, folder=tmp_path)
        return study.run("waveform").as_json()

    return run


def inline(*traces, **keys):
    channels = [{"id": f"C{n}", "velocity_mm_s": t.tolist()} for n, t in enumerate(traces, 1)]
    return Study({"waveform": {"sample_rate_hz": RATE, "channels": channels, **keys}}).run(
        "waveform"
    )


def test_an_instantel_export(from_file):
    found = from_file(instantel())
    assert [channel["id"] for channel in found["channels"]] == ["Tran", "Vert", "Long"]
    assert (found["sample_rate_hz"], found["ppv_mm_s"], found["verdict"]) == (1024, 12, None)
    assert found["peak_vector_sum_mm_s"] == pytest.approx(13)
    assert found["channels"][1]["zero_crossing_hz"] == 1024 / 50
    assert found["channels"][1]["peak_time_s"] == 212 / 1024 - 0.25
    assert found["status"] is None and found["warnings"] == []


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\t", ","),
        lambda text: text.replace("\t", " "),
        lambda text: text.replace('"', ""),
        lambda text: text.replace('"', "").replace(" : ", ",").replace("\t", ","),
        lambda text: text.replace(".", ","),
        lambda text: text.replace("\n", "\t\r\n"),
    ],
)
def test_other_forms_of_the_export(from_file, change):
    assert from_file(change(instantel())) == from_file(instantel())


@pytest.mark.parametrize(
    ("columns", "names"),
    [({"channel_1": 0}, ["Vert", "Long"]), ({"channel_1": "Long"}, ["Long", "Vert", "Tran"])],
)
def test_correcting_one_channel_keeps_the_others(from_file, columns, names):
    assert [c["id"] for c in from_file(instantel(), columns=columns)["channels"]] == names


def test_an_empty_channel_is_named(from_file):
    found = from_file("Time (s),Vert (mm/s),Long (mm/s)\n" + lines(TIMES, TRACES[1]))
    assert "“Long (mm/s)” starts with no numbers" in found["warnings"][0]


def test_an_export_in_inches(from_file):
    assert from_file(instantel("in/s", "12.0 in/s"))["ppv_mm_s"] == pytest.approx(304.8)


def test_the_instruments_own_figures_are_only_compared(from_file):
    found = from_file(instantel(vert_ppv="31.0 mm/s"))
    assert found["ppv_mm_s"] == 12
    assert "states a Vert PPV of 31 mm/s" in found["warnings"][0]


def test_two_tones(from_file):
    trace = burst(20, 52) + burst(6, 13)
    (channel,) = from_file("time_s,velocity_mm_s\n" + lines(TIMES, trace))["channels"]
    assert (channel["id"], channel["dominant_band_hz"]) == ("velocity_mm_s", [48, 56])
    assert (channel["ppv_mm_s"], channel["dominant_hz"]) == pytest.approx((26, 52), abs=0.01)


@pytest.mark.parametrize(
    ("header", "columns", "keys"),
    [
        ("t (ms),x (cm/s),z (cm/s),y (cm/s)\n", [1000 * TIMES, *np.divide(TRACES, 10)], {}),
        ("Sample,Time,Ch1,Ch2,Ch3\n", [np.arange(RATE), TIMES, *TRACES], {}),
        ("Time,North,Z,Geophone 3\n", [TIMES, *TRACES], {}),
        ("Time (s),T,V,L\n", [TIMES, *TRACES], {}),
        ("Time,R,T,V,Vector sum,Air (Pa)\n", [TIMES, *TRACES, TIMES + 99, TIMES + 99], {}),
        ("Tran,Vert,Long\n", TRACES, {"sample_rate_hz": 1024}),
        (
            "Tran,Vert,Long\n",
            np.divide(TRACES, 25.4),
            {"sample_rate_hz": 1024, "units": {"channel_1": "in/s"}},
        ),
        ("", [TIMES, *TRACES], {"columns": {"time": 1}}),
        ("", TRACES, {"columns": {"time": 0}, "sample_rate_hz": 1024}),
    ],
)
def test_plain_tables(from_file, header, columns, keys):
    found = from_file(header + lines(*columns), **keys)
    assert found["sample_rate_hz"] == 1024
    assert [c["ppv_mm_s"] for c in found["channels"]] == pytest.approx([3, 12, 4], abs=1e-5)


@pytest.mark.parametrize("rate", [512, 1000, 1024, 2048])
def test_times_rounded_to_milliseconds(from_file, rate):
    text = "Time (s),V (mm/s)\n" + lines(np.arange(RATE) / rate, TRACES[0], form="{:.3f}")
    assert from_file(text)["sample_rate_hz"] == rate


PLAIN = ("Time (s),V (mm/s)\n" + lines(TIMES, TRACES[0])).splitlines(keepends=True)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (PLAIN[:500] + PLAIN[501:], "even steps, at row 501"),
        (PLAIN[:1] + PLAIN[:0:-1], "even steps"),
        ([*PLAIN[:9], "0.0078125,\n", *PLAIN[10:]], "row 10 breaks the record"),
        ([*PLAIN[:9], "0.0078125,>254\n", *PLAIN[10:]], "row 10 breaks the record"),
        (PLAIN[:6], "has 5 samples"),
        (PLAIN[1:], "columns.time"),
        (["Tran,Vert\n", *PLAIN[1:]], "sample_rate_hz: the file gives no times"),
        (["Time (s),Displacement (mm)\n", *PLAIN[1:]], "no column of velocities"),
        (["Time,V\n", lines(1000 * TIMES, TRACES[0])], "Check the unit of time"),
        (["Time,A,B,C,D\n", lines(TIMES, *TRACES, TIMES)], "more than three"),
        (["Distance (m),Charge (kg),PPV (mm/s)\n", lines(*TRACES)], "no column of vel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(from_file, rows, words):
    with pytest.raises(InputError, match=words):
        from_file("".join(rows))


def test_an_uploaded_study_reads_no_path():
    study = loads(tomli_w.dumps({"format": 1, "waveform": {"data": "record.txt"}}))
    with pytest.raises(InputError, match="only the command line"):
        study.run("waveform")


@pytest.mark.parametrize(("limit", "verdict"), [(12, "within"), (11.99, "over")])
def test_the_largest_component_is_judged_not_the_vector_sum(limit, verdict):
    result = inline(*TRACES, limit_mm_s=limit)
    assert result.values["verdict"] == verdict
    assert result.status == {"within": "meets", "over": "fails"}[verdict]
    assert result.headline.startswith(f"{verdict.capitalize()} the limit: C2")


def test_frequencies_that_disagree_are_never_within():
    # DGMS allows a house 15 mm/s above 25 Hz, but 10 mm/s at 13 Hz.
    result = inline(burst(4, 13) + pulse(12, 9, at=10), standard="dgms_domestic")
    (channel,) = result.values["channels"]
    assert channel["zero_crossing_hz"] > 25 > channel["dominant_hz"]
    assert (channel["limit_mm_s"], channel["verdict"]) == (10, "unclear")
    assert "15 mm/s at its zero-crossing" in result.headline


def test_a_slower_smaller_swing_over_the_limit_is_never_within():
    fast = sum(pulse(14, 9, at) for at in range(20, 700, 18))
    result = inline(fast + pulse(6, 101, at=780), standard="dgms_domestic")
    assert result.values["verdict"] == "unclear"
    assert "6 mm/s at 5.07 Hz" in result.headline


@pytest.mark.parametrize(
    ("trace", "words"),
    [
        (np.clip(burst(40, 20), -30, 30).round(2), "clipped"),
        (np.linspace(0, 5, RATE), "ends or begins during the peak"),
        (np.zeros(RATE), "never changes"),
    ],
)
def test_a_peak_that_may_be_missing_is_never_within(trace, words):
    result = inline(trace, limit_mm_s=50)
    assert result.values["verdict"] == "unclear"
    assert result.status == "undecided" and words in result.headline
    assert len([chart.figure() for chart in plots.report_charts(result)]) == 4


def test_osmre_follows_distance():
    near, unknown = (inline(*TRACES, standard="osmre", **k) for k in ({"distance_m": 80}, {}))
    assert near.values["channels"][0]["limit_mm_s"] == pytest.approx(1.25 * 25.4)
    assert unknown.values["channels"][0]["limit_mm_s"] == pytest.approx(0.75 * 25.4)


def test_thinned_traces_keep_the_peak_in_either_system():
    trace = np.random.default_rng(2).normal(size=50_000)
    trace[31_337] = -25.4
    with units.shown_in("us"):
        drawn = plots.traces(inline(trace).detail).traces[0]["y"]
    assert len(drawn) <= 3000
    assert drawn.min() == pytest.approx(-1)


@pytest.mark.parametrize(
    "line",
    [
        "单位：cm/s",
        "Einheit: cm/s",
        "Unit,cm/s",
        "Satuan: cm/detik",
        "Yksikkö;cm/s",
        "Velocidad en cm/s",
        "Peak Z : 12.0 cm/s",
    ],
)
def test_a_unit_above_the_samples_in_any_language(from_file, line):
    found = from_file(f"{line}\nX,Z,Y\n" + lines(*TRACES), sample_rate_hz=RATE, limit_mm_s=25)
    assert (found["ppv_mm_s"], found["verdict"]) == (pytest.approx(120), "over")
    assert not any("instrument states" in warning for warning in found["warnings"])


def test_a_length_over_an_unknown_word_is_asked_about(from_file):
    with pytest.raises(InputError, match="not “cm/sekunti”"):
        from_file("Yksikkö: cm/sekunti\nX,Z,Y\n" + lines(*TRACES), sample_rate_hz=RATE)


def test_a_unit_that_only_a_setting_gives_is_asked_about(from_file):
    with pytest.raises(InputError, match="mentions in/s"):
        from_file("Trigger: 0.05 in/s\nX,Z,Y\n" + lines(*TRACES), sample_rate_hz=RATE)


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ('"VertPPV","31.40 mm/s"', "unclear"),
        ("PPV (mm/s): 31,4", "unclear"),
        ("Pico Tran = 11.0 mm/s", "unclear"),
        ("最大值:3.14cm/s\n单位:mm/s", "unclear"),
        ("Huippuarvo: 31.4 mm/s", "unclear"),
        ("Mittausalue: 254 mm/s\nRaja: 31.75 mm/s\nSumma: 13.1 mm/s", "within"),
        ("Vert PPV: 12.0 mm/s at 41 Hz, 15:41:05", "within"),
        ("Peak Vector Sum: 31.4 mm/s\nGeo Range: 254 mm/s\nMic Peak: 120 dB", "within"),
    ],
)
def test_samples_short_of_the_stated_ppv_are_never_within(from_file, line, verdict):
    text = f"{line}\nTran,Vert,Long\n" + lines(*TRACES)
    assert from_file(text, sample_rate_hz=RATE, limit_mm_s=25)["verdict"] == verdict
