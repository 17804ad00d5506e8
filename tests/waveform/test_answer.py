"""The status of a record, records of acceleration, and the loads that they give."""

import numpy as np
import pytest

from rockrel_core.charts import waveform as plots
from rockrel_core.errors import InputError
from rockrel_core.study.cases import key_of
from rockrel_core.study.document import Study
from rockrel_core.study.examples import neutral_inputs

RATE = 1024
TIMES = np.arange(RATE) / RATE - 0.5
# Synthetic: 20 Hz under a bell, with a peak of exactly 1, and its rate of change.
BELL = np.exp(-((TIMES / 0.1) ** 2))
SHAPE = BELL * np.cos(40 * np.pi * TIMES)
SLOPE = -200 * TIMES * SHAPE - 40 * np.pi * BELL * np.sin(40 * np.pi * TIMES)
VELOCITIES = {"Tran": 3 * SHAPE, "Vert": 8 * SHAPE, "Long": 4 * SHAPE}
ACCELERATIONS = {"X": 0.3 * SHAPE, "Y": -0.4 * SHAPE, "Z": 1 + 0.2 * SHAPE}


def record(traces, key="velocity_mm_s", **keys):
    channels = [{"id": name, key: trace.tolist()} for name, trace in traces.items()]
    return {"sample_rate_hz": RATE, "channels": channels, **keys}


def run(traces=VELOCITIES, key="velocity_mm_s", **keys):
    return Study({"waveform": record(traces, key, **keys)}).run("waveform")


AWARENESS = {"standard": "tangchawal_awareness"}


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        ({}, None, "choose a limit"),
        ({"limit_mm_s": 10}, "meets", "Within the limit: Vert"),
        ({"limit_mm_s": 7, "traces": {"Vert": 8 * SHAPE}}, "fails", "Over the limit"),
        ({"limit_mm_s": 10, "traces": {"Vert": 8 * SHAPE}}, "undecided", "only 1 of the three"),
        ({"limit_mm_s": 10, "synthetic": True}, "undecided", "synthetic"),
        (AWARENESS | {"charge_kg": 100}, "undecided", "give the distance"),
        (AWARENESS | {"distance_m": 200}, "undecided", "give the charge"),
        (AWARENESS | {"distance_m": 140}, "fails", "within 150 m"),
        (AWARENESS | {"distance_m": 200, "charge_kg": 225}, "fails", "within 240 m"),
        (AWARENESS | {"distance_m": 200, "charge_kg": 100}, "meets", "Within"),
        ({"standard": "tangchawal_normal", "distance_m": 300}, "undecided", "awareness tier"),
    ],
)
def test_status(keys, status, words):
    result = run(**keys)
    assert result.status == status and words in result.headline
    assert any("overpressure" in line for line in result.answer.not_checked)


def test_a_clipped_channel_is_undecided_even_if_it_is_not_the_largest():
    clipped = np.clip(6 * SHAPE, -4, 4).round(2)
    result = run(VELOCITIES | {"Long": clipped}, limit_mm_s=10)
    assert result.status == "undecided" and "Long looks clipped" in result.headline


def test_a_crest_that_could_hide_between_samples_is_undecided():
    # At six samples a cycle, 9 mm/s is sampled as 7.8.
    coarse = 9 * BELL * np.sin(np.pi * np.arange(RATE) / 3 + 1e-6)
    result = run(VELOCITIES | {"Vert": coarse}, limit_mm_s=8.5)
    assert result.values["ppv_mm_s"] < 8.5
    assert result.status == "undecided" and "few samples" in result.headline


def test_acceleration_is_integrated_to_the_velocity_it_came_from():
    with_gravity = 1 + 8 * SLOPE / 9806.65
    result = run({"Z": with_gravity}, "acceleration_g")
    (channel,) = result.detail.channels
    assert channel.velocity_mm_s == pytest.approx(8 * SHAPE, abs=1e-3)
    assert channel.peak_acceleration_g == pytest.approx(8 * np.abs(SLOPE).max() / 9806.65)
    assert "Acceleration traces" in [chart.title for chart in plots.report_charts(result)]


def test_channels_hold_one_quantity():
    table = record(VELOCITIES)
    table["channels"][0] = {"id": "Tran", "acceleration_g": SHAPE.tolist()}
    with pytest.raises(InputError, match="all hold velocities"):
        Study({"waveform": table}).run("waveform")


def loaded_block(traces, **options):
    block = {"weight_kn": 100, "sliding_plunge_deg": 10, "from": "Event", **options}
    block["planes"] = [{"area_m2": 1, "friction_deg": 45}]
    cases = {
        "Event": {"analysis": "waveform"} | record(traces, "acceleration_g"),
        "Blocks": {"analysis": "given_blocks", "blocks": [block]},
    }
    return Study({key_of(name): case for name, case in cases.items()})


def test_the_peaks_load_a_block_both_upward_and_downward():
    (block,) = loaded_block(ACCELERATIONS).spec(key_of("Blocks")).blocks
    assert block.horizontal_acceleration_g.central == pytest.approx(0.5)
    assert block.vertical_acceleration_g.bounds == pytest.approx((-0.2, 0.2))


def test_with_no_vertical_named_the_resultant_acts_in_both_directions():
    unnamed = dict(zip("ABC", ACCELERATIONS.values(), strict=True))
    (block,) = loaded_block(unnamed).spec(key_of("Blocks")).blocks
    resultant = np.sqrt(0.29)
    assert block.horizontal_acceleration_g.central == pytest.approx(resultant)
    assert block.vertical_acceleration_g.high == pytest.approx(resultant)
    (block,) = loaded_block(unnamed, vertical="C").spec(key_of("Blocks")).blocks
    assert block.vertical_acceleration_g.high == pytest.approx(0.2)
    with pytest.raises(InputError, match="is not a channel"):
        loaded_block(unnamed, vertical="D").run(key_of("Blocks"))


def test_a_tunnel_takes_the_same_load():
    event = {"analysis": "waveform"} | record(ACCELERATIONS, "acceleration_g")
    tunnel = neutral_inputs("key_blocks") | {"microseismic": {"from": "Event"}}
    cases = {key_of("Event"): event, key_of("Drive"): {"analysis": "key_blocks"} | tunnel}
    load = Study(cases).spec(key_of("Drive")).microseismic
    assert load.horizontal_acceleration_g.central == pytest.approx(0.5)
    assert load.vertical_acceleration_g.bounds == pytest.approx((-0.2, 0.2))
    assert load.trend_deg is None


def from_file(folder, header, traces, **keys):
    rows = (",".join(f"{cell:.8f}" for cell in row) for row in zip(TIMES, *traces, strict=True))
    (folder / "event.csv").write_text("\n".join([header, *rows]), "utf-8")
    return Study({"waveform": {"data": "event.csv", **keys}}, folder=folder).run("waveform").values


@pytest.mark.parametrize(
    ("header", "per_g", "keys"),
    [
        ("Time (s),X (g),Y (g),Z (g)", 1, {}),
        ("Time (s),Acc E (m/s²),Acc N (m/s²),Acc Z (m/s²)", 9.80665, {}),
        ("Time (s),ax [m/s^2],ay [m/s^2],az [m/s^2]", 9.80665, {}),
        ("时间(s),东西加速度(gal),南北加速度(gal),垂直加速度(gal)", 980.665, {}),
        ("Units: cm/s2\nTime (s),X,Y,Z", 980.665, {}),
        ("Time (s),ax,ay,az", 1000, {"units": {"channel_1": "mg"}}),
    ],
)
def test_a_file_of_accelerations(tmp_path, header, per_g, keys):
    values = from_file(tmp_path, header, [per_g * a for a in ACCELERATIONS.values()], **keys)
    assert values["recorded"] == "acceleration"
    peaks = values["horizontal_acceleration_g"], values["vertical_acceleration_g"]
    assert peaks == pytest.approx((0.5, 0.2))


@pytest.mark.parametrize(
    "header",
    ["Time (s),ax,ay,az", "Acceleration record\nTime (s),X,Y,Z", "Time (s),Acc 1,Acc 2,Acc 3"],
)
def test_an_acceleration_with_no_unit_is_never_read_as_a_velocity(tmp_path, header):
    with pytest.raises(InputError, match="seems to be an acceleration"):
        from_file(tmp_path, header, ACCELERATIONS.values())


def test_velocities_are_taken_over_accelerations_and_never_mixed_with_them(tmp_path):
    header, columns = "Time (s),Vert (mm/s),Vert acceleration (g)", [8 * SHAPE, 0.1 * SHAPE]
    values = from_file(tmp_path, header, columns)
    assert (values["recorded"], values["ppv_mm_s"], len(values["channels"])) == ("velocity", 8, 1)
    with pytest.raises(InputError, match="another channel is"):
        from_file(tmp_path, header, columns, columns={"channel_2": 3})
