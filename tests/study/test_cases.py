"""Named cases, `based_on` and `from`. With no cohesion a planar FS is tan φ / tan ψ."""

import math
import tomllib

import pytest

from rockrel_core import study
from rockrel_core.errors import InputError
from rockrel_core.study import document, registry
from rockrel_core.study.cases import MAX_CASES

WALLS = """format = 2
[cases.Flatter]
based_on = "Weathered"
plane_dip_deg = 20
[cases.East]
analysis = "planar_slope"
height_m = 30
face_dip_deg = 60
plane_dip_deg = 30
unit_weight_kn_m3 = 26
friction_deg = 35
[cases.Weathered]
based_on = "East"
friction_deg = 25
"""
QUARRY = """format = 2
[cases.Bench]
analysis = "bench"
allowed_charge_kg = { from = "Neighbours" }
nearest_receiver_m = { from = "Neighbours" }
hole_diameter_mm = 102
bench_height_m = 10
burden_m = 3
spacing_m = 3.5
stemming_m = 2.5
explosive_density_kg_m3 = 850
rock_factor = 7
[cases.Neighbours]
analysis = "vibration"
law = { k = 1140, exponent = 1.6, sd_log10 = 0 }
limit_mm_s = 10
receivers = [{ name = "Farm", distance_m = 300 }, { name = "School", distance_m = 900 }]
"""
WEDGE = """format = 2
[cases.Survey]
analysis = "joint_sets"
sets = 2
planes_deg = [[54, 140], [55, 140], [55, 140], [56, 140], [54, 220], [55, 220], [56, 220]]
[cases.Wedge]
analysis = "wedge_slope"
height_m = 15
unit_weight_kn_m3 = 26
face = { dip_deg = 75, dip_direction_deg = 180 }
joints = [
    { from = "Survey", set = 1, friction_deg = 30 },
    { from = "Survey", set = 2, friction_deg = 30 },
]
"""


def sliding(friction, dip):
    return pytest.approx(math.tan(math.radians(friction)) / math.tan(math.radians(dip)))


def table(text, name):
    return document.loads(text).resolved(f"cases.{name}").table


def test_a_variant_of_a_variant_takes_each_input_from_the_nearest_case():
    cases = study.run_text(WALLS)["cases"]
    assert cases["East"]["factor_of_safety"] == sliding(35, 30)
    assert cases["Weathered"]["factor_of_safety"] == sliding(25, 30)
    assert cases["Flatter"]["factor_of_safety"] == sliding(25, 20)
    assert [case["status"] for case in cases.values()] == ["meets", "meets", "fails"]


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ("{ mean = 30 }", {"dist": "normal", "mean": 30, "sd": 2}),
        ("{ interval = [30, 40] }", {"interval": [30, 40]}),
        ("28", 28),
    ],
)
def test_an_uncertain_input_merges_by_key_unless_it_changes_kind(own, expected):
    text = WALLS.replace("= 35", '= { dist = "normal", mean = 35, sd = 2 }')
    assert table(text.replace("= 25", f"= {own}"), "Weathered")["friction_deg"] == expected


def test_a_variant_can_go_without_an_inherited_key():
    text = WALLS.replace("= 35", "= 35\nanchor = { force_kn_m = 900 }") + 'without = ["anchor"]'
    assert study.run_text(text)["cases"]["Weathered"]["factor_of_safety"] == sliding(25, 30)


def test_another_analysis_says_which_loads_it_could_not_take():
    text = WALLS.replace("= 35", "= 35\nsurcharge_kn_m = 400") + (
        '[cases.Columns]\nanalysis = "toppling_slope"\nbased_on = "East"\nblock_width_m = 3\n'
        "base_dip_deg = 10\nslope = { height_m = 20, face_dip_deg = 50 }"
    )
    columns = study.run_text(text)["cases"]["Columns"]
    assert columns["status"] != "meets"
    assert "loads of East: surcharge" in str([columns["headline"], columns["warnings"]])


def test_one_tunnel_serves_several_analyses():
    """The roof block is a pyramid on an equilateral base, so it grows as the width cubed."""
    joints = ", ".join(
        f"{{ dip_deg = 45, dip_direction_deg = {way}, friction_deg = 30, fisher_k = 1e9 }}"
        for way in (0, 120, 240)
    )
    cases = study.run_text(
        f"""format = 2
        sampling = {{ samples = 256 }}
        [cases.Drive]
        analysis = "key_blocks"
        unit_weight_kn_m3 = 26
        tunnel = {{ shape = "rectangle", width_m = 3.2, height_m = 3.2 }}
        target_pf = 0.02
        joints = [{joints}]
        [cases.Wider]
        based_on = "Drive"
        tunnel = {{ width_m = 6.4 }}
        [cases.Chance]
        analysis = "block_probability"
        based_on = "Drive"
        """
    )["cases"]
    for name, volume in (("Drive", 1.3653), ("Wider", 10.9227)):
        roof = next(block for block in cases[name]["blocks"] if block["id"] == "1-2-3:LLL")
        assert roof["volume_m3"] == pytest.approx(volume, rel=1e-3)
    assert cases["Chance"]["any_block_pf"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("distance", "holes", "status"), [(300, 4, "undecided"), (130, 0, "fails")]
)
def test_the_bench_follows_the_neighbours_with_the_unverified_mark(distance, holes, status):
    """The charge is (D / (K / v)^(1/b))², and each hole holds 52.1 kg."""
    text = QUARRY.replace("= 300", f"= {distance}")
    assert table(text, "Bench")["allowed_charge_kg"] == pytest.approx(
        (distance / 114 ** (1 / 1.6)) ** 2
    )
    bench = study.run_text(text)["cases"]["Bench"]
    assert (bench["holes_per_delay"], bench["status"]) == (holes, status)
    assert bench["allowed_charge_unverified"]


def test_a_wedge_takes_its_joints_from_a_survey():
    wedge = study.run_text(WEDGE)["cases"]["Wedge"]
    assert wedge["factor_of_safety"] == pytest.approx(0.6207, rel=0.005)
    assert wedge["status"] == "fails"


def test_a_source_with_nothing_to_give_leaves_no_number_even_in_a_variant():
    barred = QUARRY.replace("limit_mm_s = 10", 'standard = "tangchawal_historic"')
    text = barred.replace("= 300", "= 100") + '[cases.Tall]\nbased_on = "Bench"\nburden_m = 4'
    cases = study.run_text(text)["cases"]
    for name in ("Bench", "Tall"):
        assert cases[name]["status"] == "undecided"
        assert "Neighbours, which recommends no charge" in cases[name]["headline"]
        assert "holes_per_delay" not in cases[name]
    typed = study.run_text(text + "\nallowed_charge_kg = 110")["cases"]["Tall"]
    assert typed["holes_per_delay"] == 2


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        (WALLS.replace('= "East"', '= "Eats"'), "cases.Weathered.based_on", "Did you mean East"),
        (WALLS.replace('= "East"', '= "Flatter"'), "based_on", "Weathered → Flatter"),
        (WALLS.replace('= "East"', '= "Weathered"'), "based_on", "circle"),
        (WALLS.replace('analysis = "planar_slope"', ""), "cases.East.analysis", "is missing"),
        (WALLS.replace("planar_slope", "planer"), "cases.East.analysis", "planar_slope"),
        (WALLS.replace("= 30", "= -30", 1), "height_m", "must be above"),
        (WALLS.replace("= 25", '= { from = "East" }'), "friction_deg", "cannot be linked"),
        (WALLS.replace("format = 2", "format = 1"), "cases", "format = 2"),
        (WALLS + 'without = ["ankor"]', "without", "ankor"),
        (WALLS.replace("2\n", '2\ncomparisons = [["East", "West"]]\n', 1), "comparisons.0", "West"),
        (WALLS.replace("2\n", '2\nunits = "feet"\n', 1), "units", '"us"'),
        (WALLS.replace("2\n", "2\nproject = { clent = 'A' }\n", 1), "project.clent", "client"),
        (QUARRY.replace('"Neighbours" }', '"Bench" }'), "from", "links to a vibration case"),
        (QUARRY.replace('"Neighbours" }', '"Neighbours", set = 1 }'), "set", "not a known key"),
        (QUARRY.replace("burden_m = 3", "burden_m = 'x'"), "cases.Bench.burden_m", "number"),
        (QUARRY.replace("burden_m", "burdon_m"), "cases.Bench.burdon_m", "burden_m"),
    ],
)
def test_a_bad_study_is_refused_by_name_before_anything_runs(text, key, words):
    with pytest.raises(InputError) as refusal:
        document.loads(text)
    assert refusal.value.key.endswith(key)
    assert words in refusal.value.problem


def test_a_link_needs_its_set():
    with pytest.raises(InputError, match=r"cases\.Wedge\.joints\.0\.set"):
        study.run_text(WEDGE.replace("set = 1, ", ""))


def chain(count):
    variants = (f'[cases.{n}]\nbased_on = "{n - 1}"' for n in range(1, count))
    return "\n".join(
        ["format = 2\n[cases.0]\nanalysis = 'quick_check'\nfactor_of_safety = 2", *variants]
    )


@pytest.mark.slow
def test_the_most_cases_may_form_one_chain_and_one_more_is_refused():
    assert study.run_text(chain(MAX_CASES))["cases"][str(MAX_CASES - 1)]["factor_of_safety"] == 2
    with pytest.raises(InputError, match=f"at most {MAX_CASES} cases"):
        document.loads(chain(MAX_CASES + 1))


@pytest.mark.parametrize("part", ["a", '"a"', " 'a' "])
def test_a_key_of_thousands_of_parts_is_refused_before_it_is_parsed(part, monkeypatch):
    monkeypatch.setattr(tomllib, "loads", None)
    with pytest.raises(InputError, match="more than 32 deep"):
        document.loads("format = 2\n" + ".".join([part] * 30_000) + " = 1")


def test_only_a_case_whose_inputs_changed_is_computed_again():
    first = document.loads(WALLS)
    before = {key: first.run(key) for key in first.tables}
    edited = {**first.tables, "cases.Weathered": {"based_on": "East", "friction_deg": 26}}
    second = document.Study(edited, memory=first.memory)
    reused = [key for key in edited if second.run(key) is before[key]]
    assert reused == ["cases.East"]


def test_a_saved_study_reads_like_the_examples():
    layer = '{ unit_weight_kn_m3 = 20, cohesion_kpa = { dist = "normal", mean = 9, sd = 1 }, '
    lower = [f"{layer}friction_deg = 30, top_m = [[0, {-n}], [9, {-n}]] }}" for n in range(1, 6)]
    layers = ", ".join([f"{layer}friction_deg = 30 }}", *lower])
    text = f"""format = 2\n[cases."A \\"odd\\" one.β"]\nanalysis = "circular_slope"
    height_m = 10\nface_dip_deg = 30\nlayers = [{layers}]"""
    opened = document.loads(text)
    assert len(opened.toml().splitlines()) < 20
    assert document.loads(opened.toml()) == opened


def test_every_key_that_names_a_source_is_offered_by_it():
    from benchmarks import study_keys

    for path in study_keys.paths():
        analysis, _, key = path.replace(".N.", ".0.").partition(".")
        if source := registry.analysis(analysis).spec.describe(key).source:
            assert key.rpartition(".")[2] in registry.analysis(source).offers, path
