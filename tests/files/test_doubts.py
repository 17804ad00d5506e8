"""A synthetic monitoring log under other headers: it is read rightly, or the user is asked."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, read_table, template
from rockrel_core.study.analyses.vibration.record_file import WANTED, table_of

D = np.array([520, 267, 70, 109, 87, 171, 340, 145, 410, 230, 95, 610.0])
W = np.array([130, 130, 170, 170, 140, 140, 60, 60, 210, 210, 35, 35.0])
LAW = 1100 * (D / np.sqrt(W)) ** -1.5
V = (LAW * [0.8, 1.9, 1.1, 0.7, 1.2, 0.6, 1.4, 0.9, 1.6, 0.75, 1.0, 1.3]).round(2)
# Each component is the largest in a third of the rows.
X, Y, Z = ((V * np.roll([1, 0.7, 0.5] * 4, turn)).round(2) for turn in range(3))
HOLES = np.array([19, 19, 22, 22, 21, 21, 30, 30, 12, 12, 40, 40])
SAME = np.ones(12)
PLAIN = {"Distance (m)": D, "Charge per delay (kg)": W, "PPV (mm/s)": V}
WHERE = {"Distance (m)": D, "MIC (kg)": W}


def csv(columns, above=""):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return (above + "\n".join(",".join(map(str, row)) for row in rows)).encode()


def read(log, above="", **choices):
    return table_of(read_table(csv(log, above), WANTED, Choices(**choices)))


def is_right(table):
    keys = ("distance_m", "charge_kg", "ppv_mm_s")
    return len(table["row"]) == len(D) and np.allclose([table[key] for key in keys], [D, W, V])


def headed(*names, values=(D, W, V)):
    return dict(zip(names, values, strict=True))


def components(*names):
    return WHERE | headed(*names, values=(X, Y, Z))


READ = [
    headed("Distances (m)", "Charges (kg)", "PPVs (mm/s)"),
    headed("Distance to house (m)", "Max instantaneous charge (kg)", "Peak particle velocity"),
    headed("Distancia (m)", "Carga máxima por retardo (kg)", "Velocidad pico de partícula (mm/s)"),
    headed("Distância (m)", "Carga máxima por espera (kg)", "Velocidade de vibração (mm/seg)"),
    headed("Entfernung zur Sprengstelle (m)", "Lademenge je Zündzeitstufe (kg)", "v max (mm/s)"),
    headed("爆心距 (m)", "最大单段药量 (kg)", "质点峰值振动速度 (mm/s)"),
    headed("R (m)", "Q (kg)", "V (mm/s)"),
    headed("D", "W", "V"),
    components("T (mm/s)", "V (mm/s)", "L (mm/s)"),
    components("Vx (mm/s)", "Vy (mm/s)", "Vz (mm/s)"),
    components("PPV_L", "PPV_T", "PPV_V"),
    components("PPV (R)", "PPV (T)", "PPV (V)"),
    components("TranPPV", "VertPPV", "LongPPV"),
    components("Tran Peak (mm/s)", "Vert Peak (mm/s)", "Long Peak (mm/s)"),
    components("Radial", "Transversal", "Vertical"),
    components("X向振速 (mm/s)", "Y向振速 (mm/s)", "Z向振速 (mm/s)"),
    components("H1 (mm/s)", "H2 (mm/s)", "V (mm/s)"),
    components("PPV east", "PPV north", "PPV up"),
    components("Tran", "Vert", "Long") | {"Seuil de vibration (mm/s)": SAME / 2},
    components("Tran", "Vert", "Long") | {"PPV (mm/s)": SAME / 2},
    components("Tran", "Vert", "Long") | {"Summe (mm/s)": np.hypot(X, np.hypot(Y, Z)).round(2)},
    components("Tran", "Vert", "Long") | {"PPV (mm/s)": V, "PVS (mm/s)": 1.2 * V},
    WHERE | {"PPV Prognose (mm/s)": LAW.round(2), "Vibration (mm/s)": V},
    PLAIN | {"Explosive (kg)": W * HOLES, "Holes": HOLES, "Ukupno (kg)": W * HOLES},
    PLAIN | {"Skalert (m)": (D / np.sqrt(W)).round(2), "Grense (mm/s)": 25 * SAME},
    PLAIN | {"X": 5000 + D[::-1], "Y": 900 + W, "Z": 40 + HOLES, "Lat": SAME, "Long": 150 + V / 99},
    PLAIN | {"Burden (m)": 3 + HOLES / 40, "Dybde (m)": HOLES / 2, "Wind (m/s)": HOLES / 9},
    headed("Distance (m)", "Charge (kg)", "PPV (mm/s)") | {"Total charge (kg)": W * HOLES},
    {"Distance (m)": D, "Explosive (kg)": W * HOLES, "Max kg/8ms": W, "PPV (mm/s)": V},
]


@pytest.mark.parametrize("columns", READ, ids=lambda columns: "|".join(columns)[-45:])
def test_files_that_need_no_question(columns):
    assert is_right(read(columns))


ASKED = [
    ("distance", PLAIN | {"Slant distance (m)": np.hypot(D, 60).round()}),
    ("distance", PLAIN | {"Skrå lengde (m)": np.hypot(D, 60).round()}),
    ("distance", headed("Distanza ridotta", "MIC (kg)", "PPV", values=(D / np.sqrt(W), W, V))),
    ("distance", {"Distance (m)": (D / np.cbrt(W)).round(2), "Etäisyys": D, "MIC": W, "PPV": V}),
    ("distance", {"Distance (m)": D[::-1], "Kaugus": D, "MIC": W, "PPV": V}),
    ("charge", {"Distance": D, "Charge (kg)": W * HOLES, "Kertapanos (kg)": W, "PPV": V}),
    ("charge", {"Distance": D, "Charge (kg)": W * 20, "Qz": W, "PPV": V}),
    ("charge", headed("Distance", "Carga lineal (kg)", "PPV", values=(D, W / 12, V))),
    ("charge", headed("Distance", "Max charge per metre (kg)", "PPV", values=(D, W / 12, V))),
    ("charge", headed("Distance", "Explosive (kg)", "PPV", values=(D, W * HOLES, V))),
    ("charge", {"Distance": D, "Charge (kg)": W, "Mic": 100 + HOLES, "PPV": V}),
    ("charge", {"Distance": D, "Charge (kg)": 40 * HOLES, "Holes": HOLES, "PPV": V}),
    ("ppv", WHERE | {"Vert (mm/s)": V, "Enine (mm/s)": ["#REF!"] * 12}),
    ("charge", {"Distance": D, "Charge (kg)": W * HOLES, "kg in a time window": W, "PPV": V}),
    ("distance", PLAIN | {"Path length (m)": np.hypot(D, 60).round()}),
    ("ppv", WHERE | {"PPV": (1.5 * LAW).round(1), "Monitor reading": V}),
    ("charge", {"Distance": D, "Charge (kg)": 1500 + 9 * HOLES, "Samverkande": W, "PPV": V}),
    ("charge", {"Distance": D, "Charge (kg)": 300 + 3 * HOLES, "Samverkande": W, "PPV": V}),
    ("charge", PLAIN | {"MIC as fired (kg)": W + 9}),
    ("ppv", components("Enine (mm/s)", "Vertical (mm/s)", "Boyuna (mm/s)")),
    ("ppv", components("A", "V (mm/s)", "B")),
    ("ppv", WHERE | {"PPV (mm/s)": LAW.round(2), "Mitattu": V}),
    ("ppv", WHERE | {"PPV (mm/s)": 25 * SAME, "Mitattu": V}),
    ("ppv", WHERE | {"PPV ennuste (mm/s)": LAW.round(2)}),
    ("ppv", PLAIN | {"Axis": list("TVL") * 4}),
    ("longitudinal", components("Tran", "Vert", "Long") | {"Long": ["#REF!"] * 12}),
    ("transverse", components("Tran", "Vert", "Long") | {"Tran": [""] * 12}),
]


@pytest.mark.parametrize(("key", "columns"), ASKED, ids=lambda value: "|".join(value)[-45:])
def test_doubts_are_asked_by_name_and_an_answer_settles_them(key, columns):
    with pytest.raises(InputError) as question:
        read(columns)
    assert question.value.key == f"columns.{key}"
    answer = {"distance": 1, "charge": 2, "ppv": 3}.get(key, 0)
    assert len(read(columns, columns={key: answer})["ppv_mm_s"]) == 12


def test_a_chosen_ppv_is_warned_of_a_larger_column():
    data = csv(components("Enine (mm/s)", "Vertical (mm/s)", "Boyuna (mm/s)"))
    assert (
        "“Enine (mm/s)” was not read" in read_table(data, WANTED, Choices({"ppv": 4})).warnings()[0]
    )
    every = Choices({"ppv": 4, "transverse": 3, "longitudinal": 5})
    assert is_right(table_of(read_table(data, WANTED, every)))


@pytest.mark.parametrize(
    ("above", "names"),
    [
        ("Distance (m),MIC (kg),PPV (cm/s),,\n", ["", " ", "Enine", "Düşey", "Boyuna"]),
        (",,PPV (cm/s),,\n", ["Distance (m)", "MIC (kg)", "Tran", "Vert", "Long"]),
        ("Distance,MIC,PPV,,\n,,X,Y,Z\n", ["m", "kg", "cm/s", " cm/s", "cm/s "]),
    ],
)
def test_a_heading_over_three_columns(above, names):
    assert is_right(read(headed(*names, values=(D, W, X / 10, Y / 10, Z / 10)), above))


def test_a_title_is_no_heading_but_its_unit_is_asked_about():
    assert is_right(read(PLAIN, "Vibration log,,March\n"))
    with pytest.raises(InputError, match=r"units\.distance: .* mentions ft"):
        read(headed("Distance", "MIC (kg)", "PPV (mm/s)"), "All distances in feet\n")


def test_vibration_too_weak_to_believe_is_doubted():
    unscaled = headed("Distance (m)", "MIC (kg)", "PPV (mm/s)", values=(D / np.sqrt(W), W, V))
    reading = read_table(csv(unscaled), WANTED)
    table_of(reading)
    assert "far lower than most sites" in reading.warnings()[0]


def test_censored_components():
    cells = [("<2", "<2", "<2"), ("<2", 3, "<2"), (1, "<2", 0.5), (90, ">254", 260), (4, 5, "")]
    columns = headed("Tran", "Vert", "Long", values=zip(*cells, strict=True))
    table = read({"Distance": D[:5], "MIC": W[:5]} | columns)
    assert table["ppv_mm_s"] == [2, 3, 2, 260]
    assert table["censored"] == ["below", "", "below", "above"]


@pytest.mark.parametrize(
    ("header", "pascal"),
    [("Mic peak (Pa)", 1), ("Sobrepresión (kPa)", 1000), ("Airblast psi", 6894.757)],
)
def test_air_pressures_become_levels(header, pascal):
    # 20 Pa is a million times the reference pressure: 120 dB.
    cells = [20 / pascal, f"<{2 / pascal}", 200 / pascal, "", "fault"]
    table = read({name: values[:5] for name, values in PLAIN.items()} | {header: cells})
    assert table["overpressure_db"] == pytest.approx([120, 100, 140, 0, 0], abs=1e-4)
    assert table["overpressure_censored"] == ["", "below", "", "", ""]


def test_only_a_linear_peak_is_air_overpressure():
    levels = 100 + HOLES
    assert read(PLAIN | {"Mic (dBL)": levels})["overpressure_db"] == levels.tolist()
    assert "overpressure_db" not in read(PLAIN | {"Noise dB(A)": levels})
    assert "overpressure_db" not in read(PLAIN | {"Air pressure (kPa)": 101 + HOLES / 50})
    with pytest.raises(InputError, match=r"units\.overpressure"):
        read(PLAIN | {"Overpressure": HOLES / 9})


def test_shots_dates_and_stations():
    dates = ["03/04/2025 10:15", "25/04/2025"] * 6
    table = read(
        PLAIN
        | {"Blast size": HOLES, "Blast no.": np.repeat(range(6), 2), "Fecha": dates}
        | {"Station": ["Gate", "GATE", "Gate", "Farm"] * 3}
    )
    assert table["shot"][:3] == ["0", "0", "1"]
    assert table["date"][:2] == ["2025-04-03", "2025-04-25"]
    assert set(table["station"]) == {"Gate", "Farm"}
    assert read(PLAIN | {"Date": dates[:1] * 12})["date"][0] == "03/04/2025"
    assert read(PLAIN | {"Date": [45730] * 12})["date"][0] == "2025-03-14"


def test_the_template_needs_no_question():
    reading = read_table(template(WANTED), WANTED)
    assert table_of(reading)["overpressure_db"] == [118, 114, 109]
    assert reading.warnings() == [] and reading.layout.unused() == []


DECOY_VALUES = [D, W, V, LAW, D / np.sqrt(W), W * HOLES, HOLES, SAME, np.hypot(D, 60), 1 / V]
DECOY = st.tuples(
    st.text("bcdfghjkmnpqwxzéøş", min_size=3, max_size=8),
    st.sampled_from(["", "", "distance", "charge", "PPV", "vibration", "max"]),
    st.sampled_from(["", "(m)", "(ft)", "(kg)", "(mm/s)", "(in/s)", "(Hz)", "(?)"]),
    st.sampled_from(range(len(DECOY_VALUES))),
    st.sampled_from([0.05, 0.5, 1, 1.3, 20]),
    st.sampled_from([0, 0.3, 2]),
)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(st.sampled_from(READ[:16]), st.lists(DECOY, min_size=1, max_size=3), st.integers(0, 999))
def test_decoy_columns_change_nothing_or_raise_a_question(clean, decoys, seed):
    generator, columns = np.random.default_rng(seed), dict(clean)
    for word, known_word, unit, source, scale, scatter in decoys:
        values = DECOY_VALUES[source] * scale * generator.lognormal(0, scatter, 12)
        columns[f"{word} {known_word} {unit}"] = values.round(2)
    shuffled = {name: columns[name] for name in generator.permutation(list(columns))}
    try:
        assert is_right(read(shuffled))
    except InputError as question:
        assert question.key.startswith(("columns.", "units."))
