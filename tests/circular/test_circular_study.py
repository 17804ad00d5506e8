"""Probabilities over one circle and many, the wording of the answer, and refusals."""

import json
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.verification.circular import ACADS_1A, FREDLUND, layer, normal
from rockrel_core.charts import circular_slope as plots
from rockrel_core.errors import InputError
from rockrel_core.reliability import Sampling
from rockrel_core.resources import EXAMPLES
from rockrel_core.study.analyses.circular_slope.sweep import SearchedAfresh
from rockrel_core.study.document import Study

SIMPLE = {"height_m": 10, "face_dip_deg": 45, "base_m": -3, "layers": [layer(19, 15, 25)]}


def run(table, samples=4096):
    table = {key: value for key, value in table.items() if value is not None}
    return Study({"circular_slope": table}, sampling=Sampling(samples=samples)).run(
        "circular_slope"
    )


def fs(table):
    return run(table).values["factor_of_safety"]


def example(suffix=""):
    text = (EXAMPLES / f"circular_slope{suffix}.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)["circular_slope"]


def test_pf_of_the_clay_cut_follows_from_fs_being_proportional_to_strength():
    found = run(example(), 2**14).values
    beta = (1 - 1 / found["factor_of_safety"]) / 0.15
    assert found["sampling"]["pf"] == pytest.approx(stats.norm.cdf(-beta), abs=0.001)
    assert found["form"]["beta"] == pytest.approx(beta, abs=0.001)
    assert found["any_circle"]["sampling"]["pf"] == found["sampling"]["pf"]
    assert found["greatest_pf"]["pf"] == found["sampling"]["pf"]


@pytest.mark.slow
def test_the_circle_of_least_fs_is_not_the_one_of_greatest_pf():
    result = run(example("-layered"))
    found, riskiest = result.values, result.values["greatest_pf"]
    assert found["sampling"]["pf"] < 0.001
    assert riskiest["factor_of_safety"] > found["factor_of_safety"]
    assert riskiest["circle"]["y_m"] - riskiest["circle"]["radius_m"] < 10
    assert 0.1 < riskiest["pf"] <= found["any_circle"]["sampling"]["pf"]
    assert found["any_circle"]["sampling"]["pf"] <= found["any_surface"]["sampling"]["pf"]
    assert f"{100 * found['any_surface']['sampling']['pf']:.1f}%" in result.headline
    circles_only = run(example("-layered") | {"non_circular": False})
    assert any("not the likeliest to fail" in note for note in circles_only.warnings)
    drawn = plots.section(circles_only.detail.outcome).traces
    assert any(trace["name"].startswith("Greatest Pf") for trace in drawn)


@pytest.mark.slow
def test_pf_over_many_circles_matches_a_full_search_at_the_failing_strength():
    # With one random input, the slope fails exactly when that input passes one value.
    def with_clay(strength):
        table = example("-layered")
        return table | {
            "layers": [layer(19, 5, 26), table["layers"][1] | {"cohesion_kpa": strength}]
        }

    pf = run(with_clay(normal(40, 8)), 2**14).values["any_circle"]["sampling"]["pf"]
    assert fs(with_clay(float(stats.norm.ppf(pf, 40, 8)))) == pytest.approx(1, abs=0.003)


@pytest.mark.slow
def test_ranges_are_called_safe_only_if_every_circle_is():
    table = example("-layered")
    fill = layer(19, {"interval": [4, 6]}, 26)
    clay = table["layers"][1] | {"cohesion_kpa": {"interval": [22, 70]}}
    result = run(table | {"layers": [fill, clay]})
    worst = fs(table | {"layers": [layer(19, 4, 26), clay | {"cohesion_kpa": 22}]})
    assert worst < 1 < result.values["interval"]["fs_min"]
    assert result.values["any_circle"]["interval"]["fs_min"] == pytest.approx(worst, rel=0.005)
    assert result.status == "undecided"


@pytest.mark.parametrize(
    ("key", "low", "high"),
    [("height_m", 8, 13), ("face_dip_deg", 35, 60), ("seismic_kh", 0, 0.2), ("ru", 0.1, 0.4)],
)
def test_an_uncertain_shape_or_load_reaches_the_fs_of_its_worst_end(key, low, high):
    found = run(SIMPLE | {key: {"interval": [low, high]}}, 512).values
    least = found["any_circle"]["interval"]["fs_min"]
    assert least == pytest.approx(fs(SIMPLE | {key: high}), rel=0.005)


def test_a_simple_slope_is_the_same_as_its_profile():
    profile = {"ground_m": [[-25, 0], [0, 0], [10, 10], [35, 10]]}
    drawn = SIMPLE | {"height_m": None, "face_dip_deg": None} | profile
    assert fs(drawn) == pytest.approx(fs(SIMPLE), rel=1e-4)


def test_correlated_strengths_change_the_spread():
    table = SIMPLE | {"layers": [layer(19, normal(15, 3), normal(25, 3))]}
    pair = {"between": ["layers.0.cohesion_kpa", "layers.0.friction_deg"], "pearson": -0.7}
    apart, linked = (run(t).values["sampling"] for t in (table, table | {"correlations": [pair]}))
    assert linked["fs_sd"] < 0.7 * apart["fs_sd"]


def test_a_given_circle_does_not_hide_a_weaker_one():
    result = run(ACADS_1A | {"circle": {"x_m": 38, "y_m": 42, "radius_m": 21}})
    assert result.values["factor_of_safety"] > 1.1
    assert result.values["search"]["factor_of_safety"] == pytest.approx(0.985, abs=0.001)
    assert result.status == "fails"
    assert "the factor of safety is 0.99" in result.headline


@pytest.mark.slow
def test_draws_with_no_spencer_solution_count_as_failures():
    steep = {"face_dip_deg": 70, "method": "spencer", "layers": [layer(19, normal(25, 3), 25)]}
    result = run(SIMPLE | steep, 256)
    drawn = result.values["sampling"]
    assert 0 < drawn["invalid"] <= drawn["failures"]
    assert any("no Spencer solution" in note for note in result.warnings)


def test_the_headline_counts_weaker_circles_that_spencer_cannot_solve():
    steep = SIMPLE | {"face_dip_deg": 60, "layers": [layer(19, 29, 8)]}
    by_bishop, result = fs(steep), run(steep | {"method": "spencer"})
    assert by_bishop < 1.03 < result.values["factor_of_safety"]
    assert result.values["search"]["least_invalid"] == pytest.approx(by_bishop, rel=0.02)
    assert result.headline.startswith("Counting circles the method cannot solve")


def test_varying_an_input_searches_again():
    varied = SearchedAfresh(**vars(run(SIMPLE).detail.outcome.assessment))
    centres, _, found = varied.pf_against("layers.0.cohesion_kpa", np.array([-1.0, 0.0]))
    assert centres.tolist() == [0]
    assert found[0] == pytest.approx(np.tan(np.radians(25)), abs=0.001)


def test_the_slices_add_up_to_the_mass():
    table = {"ground_m": [[-40, -20], [40, 20]], "layers": [layer(18, 40, 0)]}
    result = run(table | {"circle": {"x_m": 0, "y_m": 12, "radius_m": 20}})
    half = np.arccos(12 * np.cos(np.arctan(0.5)) / 20)
    weights = next(c.values for c in result.table("Slices").columns if c.name == "Vertical load")
    assert sum(weights) == pytest.approx(18 * 400 * (half - np.sin(2 * half) / 2), rel=1e-3)


def _circle(x, y, radius):
    return {"circle": {"x_m": x, "y_m": y, "radius_m": radius}}


@pytest.mark.parametrize(
    ("table", "key", "words"),
    [
        (SIMPLE | {"height_m": None}, "height_m", "is missing"),
        (ACADS_1A | {"height_m": 10}, "height_m", "cannot go with ground_m"),
        (ACADS_1A | {"ground_m": [[0, 25], [9, 25]]}, "ground_m", "is level"),
        (ACADS_1A | {"ground_m": [[0, 25], [9, 25], [8, 30], [20, 30]]}, "ground_m", "point 3"),
        (ACADS_1A | {"ground_m": [[0, 25], [0, 30]]}, "ground_m", "no width"),
        (ACADS_1A | {"base_m": 26}, "base_m", "above the lowest ground"),
        (ACADS_1A | {"layers": []}, "layers", "at least 1"),
        (ACADS_1A | {"layers": [layer(20, 3, 20)] * 2}, "layers.1.top_m", "is missing"),
        (ACADS_1A | {"layers": [layer(20, 3, 20, [[0, 25], [9, 25]])]}, "layers.0.top_m", "below"),
        (ACADS_1A | {"ru": 0.2, "water_table_m": [[0, 25], [9, 25]]}, "ru", "water table"),
        (ACADS_1A | {"crack_depth_m": 16}, "crack_depth_m", "deeper than any circle"),
        (ACADS_1A | {"min_depth_m": 16}, "min_depth_m", "deeper than any circle"),
        (ACADS_1A | {"slices": 10}, "slices", "at least 50"),
        (ACADS_1A | _circle(40, 60, 5), "circle", "does not cut the ground"),
        (ACADS_1A | _circle(40, 40, 22), "circle", "below the firm base"),
        (ACADS_1A | _circle(20, 80, 58), "circle", "past the end of the ground"),
        (ACADS_1A | _circle(40, 31, 9), "circle", "turns back"),
        (ACADS_1A | _circle(60, 38, 5), "circle", "nothing drives"),
        (FREDLUND | {"crack_depth_m": 12}, "circle", "as deep as the crack"),
    ],
)
def test_impossible_input_is_named(table, key, words):
    with pytest.raises(InputError) as refusal:
        run(table)
    assert refusal.value.key == f"circular_slope.{key}"
    assert words in refusal.value.problem


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.fixed_dictionaries(
        {
            "method": st.sampled_from(["ordinary", "bishop", "spencer", "morgenstern_price"]),
            "height_m": st.sampled_from([0.1, 12, 5000]),
            "face_dip_deg": st.sampled_from([1, 40, 90]),
            "base_m": st.sampled_from([None, 0, -4]),
            "non_circular": st.booleans(),
            "ru": st.sampled_from([0, 1, normal(0.3, 0.1)]),
            "seismic_kh": st.sampled_from([0, 2]),
            "crack_depth_m": st.sampled_from([0, 0.05]),
            "crack_water_fraction": st.sampled_from([0, 1]),
            "layers": st.sampled_from([[layer(19, c, f)] for c in (0, 150) for f in (0, 45)]),
        }
    )
)
def test_either_end_of_every_control_gives_an_answer_or_a_refusal(table):
    try:
        result = run(table | {"criterion": {"pf": 0.5}}, 64)
    except InputError as refusal:
        assert refusal.key in ("circular_slope.method", "circular_slope.crack_depth_m")
        return
    assert json.loads(json.dumps(result.as_json(), allow_nan=False))["factor_of_safety"] >= 0
    assert plots.section(result.detail.outcome).traces
