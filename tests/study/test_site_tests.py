"""Test values and shear tests in whole analyses. The tests are synthetic."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rockrel_core import units
from rockrel_core.blocks import stability
from rockrel_core.charts import tested_inputs
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import parse_input
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study import registry, shorthand
from rockrel_core.study.analysis import Context
from rockrel_core.study.listing import input_text
from rockrel_core.study.toml_text import write

EXAMPLES = Path(__file__).parents[2] / "examples"
FRICTION = [31, 34.5, 29, 36, 33]
COHESION = [62, 85, 71, 118, 94, 55, 140, 78]
SHEAR = {"normal_kpa": [50, 100, 150, 200, 250, 300], "shear_kpa": [62, 86, 128, 148, 190, 211]}
SLOPE = {"height_m": 20, "face_dip_deg": 60, "plane_dip_deg": 26, "unit_weight_kn_m3": 26}


def run(name, table, samples=2**14):
    analysis = registry.analysis(name)
    return analysis.run(analysis.spec.parse(table), Context(Sampling(samples=samples)))


def stresses_kpa(height_m, plane_dip_deg):
    """The mean normal and shear stress on the plane of a dry block behind a 60° face."""
    dip = np.radians(plane_dip_deg)
    weight = 26 * height_m**2 / 2 * (1 / np.tan(dip) - 1 / np.tan(np.radians(60)))
    return weight * np.sin(dip) / height_m * np.array([np.cos(dip), np.sin(dip)])


def below_the_dip(count):
    """With no cohesion the block fails when friction, cut to 0° to 90°, is below the dip."""
    friction = stats.t(count - 1, 32.7, np.std(FRICTION, ddof=1) * np.sqrt(1 + 1 / count))
    return (friction.cdf(26) - friction.cdf(0)) / (friction.cdf(90) - friction.cdf(0))


def test_five_friction_tests_and_what_more_would_give():
    result = run("planar_slope", SLOPE | {"friction_deg": {"tests": FRICTION}})
    values = result.as_json()
    assert values["sampling"]["pf"] == pytest.approx(0.04591, abs=3e-4)
    assert values["interval"]["eta"] == pytest.approx(0.690, abs=0.001)
    expected = {str(count): below_the_dip(count) for count in (5, 10, 30)}
    assert values["pf_by_test_count"] == pytest.approx(expected, abs=3e-4)
    assert result.table("What more tests would give").rows()[0] == ("5 (now)", "4.6%")
    assert values["sampling"]["fs_sd"] is None


def test_normal_and_lognormal_are_shown_with_the_higher_marked():
    strength = {"friction_deg": 0, "cohesion_kpa": {"dist": "lognormal", "tests": COHESION}}
    table = SLOPE | {"height_m": 12, "plane_dip_deg": 35} | strength
    demand = stresses_kpa(12, 35)[1]
    normal = stats.t(7, np.mean(COHESION), np.std(COHESION, ddof=1) * np.sqrt(9 / 8))
    as_normal = (normal.cdf(demand) - normal.cdf(0)) / normal.sf(0)
    result = run("planar_slope", table)
    expected = {"normal": as_normal, "lognormal": 0.04539}
    assert result.values["pf_by_family"] == pytest.approx(expected, abs=4e-4)
    marks = [row[2] for row in result.table("Normal or lognormal inputs").rows()]
    assert [bool(mark) for mark in marks] == [True, False]


def test_a_criterion_met_only_if_the_tests_are_lognormal_is_undecided():
    """Student's probability of friction below the dip is 3.7% for logarithms, and 4.6% without."""
    table = SLOPE | {"friction_deg": {"dist": "lognormal", "tests": FRICTION}}
    result = run("planar_slope", table | {"criterion": {"pf": 0.042}})
    assert result.status == "undecided"
    assert "if the test values are normal the probability of failure is 4.6%" in result.headline
    assert run("planar_slope", table | {"criterion": {"pf": 0.05}}).status == "meets"


def test_shear_tests_on_a_plane():
    result = run(
        "planar_slope", SLOPE | {"height_m": 21, "plane_dip_deg": 45, "shear_tests": SHEAR}
    )
    assert result.values["factor_of_safety"] == pytest.approx(1.1320, abs=1e-3)
    assert result.values["sampling"]["pf"] == pytest.approx(0.17581, rel=0.02)
    assert not any("cover normal stresses" in warning for warning in result.warnings)
    (envelope,) = tested_inputs.every_plot(result.detail.assessment)
    assert envelope.layout["shapes"][0]["x0"] == pytest.approx(stresses_kpa(21, 45)[0], rel=1e-3)


@pytest.mark.parametrize("height_m", [4, 120])
def test_a_stress_outside_the_tested_ones_is_named(height_m):
    table = SLOPE | {"height_m": height_m, "plane_dip_deg": 45, "shear_tests": SHEAR}
    stress = units.text(stresses_kpa(height_m, 45)[0], "kpa", 2)
    assert any(f"used at about {stress}" in note for note in run("planar_slope", table).warnings)


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))[name]


def with_strength(table, strength):
    """A copy in which every joint, plane or layer has this strength."""
    if isinstance(table, list):
        return [with_strength(entry, strength) for entry in table]
    if not isinstance(table, dict):
        return table
    dropped = ("cohesion_kpa", "friction_deg", "correlations")
    kept = {key: with_strength(v, strength) for key, v in table.items() if key not in dropped}
    return kept | strength if "friction_deg" in table else kept


@pytest.mark.slow
@pytest.mark.parametrize("name", ["wedge_slope", "circular_slope", "given_blocks", "key_blocks"])
def test_shear_tests_give_the_central_result_of_their_least_squares_line(name):
    slope, cohesion = np.polyfit(SHEAR["normal_kpa"], SHEAR["shear_kpa"], 1)
    line = {"cohesion_kpa": float(cohesion), "friction_deg": float(np.degrees(np.arctan(slope)))}
    tested, typed = (
        run(name, with_strength(example(name), strength), 256)
        for strength in ({"shear_tests": SHEAR}, line)
    )

    def factors(result):
        return sorted(b["factor_of_safety"] for b in result.values.get("blocks", [result.values]))

    assert factors(tested) == pytest.approx(factors(typed), rel=2e-3)
    assert any("cover normal stresses of 50 kPa" in warning for warning in tested.warnings)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"friction_deg": {"tests": [31, 95, 33]}}, "friction_deg.tests.1", "below 90"),
        ({"shear_tests": SHEAR, "friction_deg": 30}, "shear_tests", "Remove friction_deg"),
        ({"shear_tests": SHEAR | {"shear_kpa": [1, 2, 4]}}, "shear_tests.shear_kpa", "3 values"),
        ({"shear_tests": SHEAR | {"normal_kpa": [9] * 6}}, "shear_tests.normal_kpa", "all equal"),
        ({"shear_tests": SHEAR | {"normal_kpa": [1, 2]}}, "shear_tests.normal_kpa", "at least 3"),
        (
            {"shear_tests": SHEAR | {"shear_kpa": SHEAR["normal_kpa"]}},
            "shear_tests.shear_kpa",
            "exactly on a line",
        ),
        (
            {"shear_tests": SHEAR | {"shear_kpa": SHEAR["shear_kpa"][::-1]}},
            "shear_tests.shear_kpa",
            "fall as",
        ),
        (
            {
                "shear_tests": SHEAR,
                "height_m": {"tests": [19, 20, 22]},
                "correlations": [{"between": ["height_m", "friction_deg"], "pearson": 0.5}],
            },
            "correlations",
            "from the shear tests",
        ),
    ],
)
def test_bad_tests_are_named(changes, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        run("planar_slope", SLOPE | changes)
    assert refusal.value.key == key


@pytest.mark.parametrize("system", ["si", "us"])
@pytest.mark.parametrize("more", [{}, {"dist": "lognormal", "spot_share": 0}, {"spot_share": 0.3}])
def test_test_values_survive_a_table_cell_and_a_saved_study(system, more):
    given = {"tests": COHESION} | more
    with units.shown_in(system):
        typed = shorthand.read_input_text(input_text(parse_input(given), "kpa", 6), "kpa")
    assert typed == more | {"tests": pytest.approx(COHESION, rel=1e-5)}
    assert (
        tomllib.loads(write({}, {("case",): {"cohesion_kpa": given}}))["case"]["cohesion_kpa"]
        == given
    )


@pytest.mark.parametrize(
    "text", ["31, 34.5, 29", "31,34.5,29", "31\r\n34.5\r\n29\r\n", "31\t34.5;29"]
)
def test_values_may_be_typed_or_pasted(text):
    assert shorthand.read_test_values(text, "deg") == [31, 34.5, 29]


@pytest.mark.parametrize(
    ("text", "words"), [("31\n34,5\n29", "34,5"), ("31 n/a 29", "n/a"), ("31 nan 29", "nan")]
)
def test_a_decimal_comma_or_a_word_is_never_read_as_a_test(text, words):
    with pytest.raises(InputError, match=words):
        shorthand.read_test_values(text, "deg")


def test_a_line_with_a_missing_value_is_named():
    with pytest.raises(InputError, match="Line 2 needs two"):
        shorthand.read_pairs("50\t62\n100\t\n150\t128", "kpa")


@pytest.mark.parametrize(("cohesion_kpa", "friction_deg"), [(-15, 25), (30, -10), (-15, -10)])
def test_support_reaches_its_target_at_the_negative_ends_of_a_fit(cohesion_kpa, friction_deg):
    table = example("key_blocks")
    angles = ("dip_deg", "dip_direction_deg")
    joints = [{key: j[key] for key in angles} | {"shear_tests": SHEAR} for j in table["joints"]]
    spec = registry.analysis("key_blocks").spec.parse(table | {"joints": joints})
    values = spec.central_values()
    for place in range(len(spec.joints)):
        values[f"joints.{place}.cohesion_kpa"] = cohesion_kpa
        values[f"joints.{place}.friction_deg"] = friction_deg
    reached = []
    for triple in spec.triples():
        blocks = spec.blocks(triple)
        pressure = stability.required_pressure(blocks, spec.conditions(values, triple), 1.3)
        held = blocks.exists & np.isfinite(pressure)
        supported = values | {"support.pressure_kpa": np.where(held, pressure, 0)}
        balance = stability.balance(blocks, spec.conditions(supported, triple))
        reached.extend(balance.factor_of_safety[held])
    assert min(reached) >= 1.3 - 1e-6


def test_shear_tests_that_leave_friction_open_get_a_warning():
    tests = {"normal_kpa": [100, 150, 200], "shear_kpa": [90, 140, 135]}
    warnings = run("planar_slope", SLOPE | {"shear_tests": tests}, 256).warnings
    assert any("poorly defined" in warning for warning in warnings)
