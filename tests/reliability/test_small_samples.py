"""Inputs from a few tests, against published factors, SciPy and simulation. Data are synthetic."""

import numpy as np
import pytest
from scipy import stats

from rockrel_core import reliability
from rockrel_core.reliability import InputError, Problem, Sampling, what_ifs
from rockrel_core.reliability.fitted_line import fitted_terms
from rockrel_core.reliability.inputs import parse_input
from rockrel_core.reliability.sampling import draws
from rockrel_core.reliability.small_samples import (
    characteristic_factor,
    fit_line,
    tolerance_factor,
)

FRICTION = [31, 34.5, 29, 36, 33]
MEAN, SD = np.mean(FRICTION), np.std(FRICTION, ddof=1)
NORMAL_KPA = np.array([50, 100, 150, 200, 250, 300.0])
SHEAR_KPA = np.array([62, 86, 128, 148, 190, 211.0])


@pytest.mark.parametrize(
    ("count", "tolerance", "en_1990"),
    [(3, 5.788, 3.37), (5, 3.499, 2.33), (10, 2.546, 1.92), (30, 2.029, 1.73)],
)
def test_the_factors_are_the_published_ones(count, tolerance, en_1990):
    assert tolerance_factor(count) == pytest.approx(tolerance, abs=5e-4)
    assert characteristic_factor(count, 1) == pytest.approx(en_1990, abs=0.006)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_5_percent_of_new_values_fall_below_the_characteristic_value_of_five_tests(family):
    logs = np.random.default_rng(1).normal(3, 0.3, (4000, 5))
    samples = np.exp(logs) if family == "lognormal" else logs
    lows = [parse_input({"dist": family, "tests": row}).characteristic(1)[0] for row in samples]
    new = np.random.default_rng(2).normal(3, 0.3, (200, 4000))
    new = np.exp(new) if family == "lognormal" else new
    assert np.mean(new < lows) == pytest.approx(0.05, abs=0.004)


@pytest.mark.parametrize("spot_share", [1, 0.4, 0])
def test_every_method_gives_students_probability(spot_share):
    problem = Problem(lambda x: x - 26, {"x": {"tests": FRICTION, "spot_share": spot_share}})
    pf = stats.t.cdf(26, 4, MEAN, SD * np.sqrt(spot_share + 1 / 5))
    assert reliability.sample(problem).pf == pytest.approx(pf, abs=3e-4)
    assert reliability.form(problem).pf == pytest.approx(pf, rel=1e-3)
    assert reliability.rare_event(problem).pf == pytest.approx(pf, rel=0.08)
    assert reliability.interval(problem).eta == pytest.approx(6.7 / (3.499 * SD), abs=1e-3)


def test_three_lognormal_tests_give_finite_draws_about_their_geometric_mean():
    value = parse_input({"dist": "lognormal", "tests": [10, 100, 1000]})
    assert value.central == pytest.approx(100)
    assert np.isfinite(value.marginal.from_normal(np.array([-40.0, -8, 8, 40]))).all()


def test_a_correlation_with_test_values_is_by_rank():
    inputs = {"a": {"dist": "lognormal", "tests": [3, 9, 20]}, "b": {"tests": FRICTION}}
    problem = Problem(max, inputs, [{"between": ["a", "b"], "pearson": -0.6}])
    drawn, _ = next(draws(problem, Sampling()))
    assert stats.spearmanr(drawn["a"], drawn["b"])[0] == pytest.approx(-0.6, abs=0.003)


def test_more_tests_keep_the_mean_and_scatter():
    problem = what_ifs.with_test_count(Problem(lambda x: x - 26, {"x": {"tests": FRICTION}}), 30)
    pf = stats.t.cdf(26, 29, MEAN, SD * np.sqrt(31 / 30))
    assert reliability.form(problem).pf == pytest.approx(pf, rel=1e-3)


def strength_at(stress, demand, shear=SHEAR_KPA, spot_share=1):
    cohesion, friction = fitted_terms(fit_line(NORMAL_KPA, shear, spot_share))
    inputs = {"c": cohesion, "phi": friction}
    return Problem(lambda c, phi: c + stress * np.tan(np.radians(phi)) - demand, inputs)


@pytest.mark.parametrize("spot_share", [1, 0])
@pytest.mark.parametrize("stress", [20, 175, 600])
def test_strength_from_shear_tests_follows_the_prediction_interval(stress, spot_share):
    line, covariance = np.polyfit(NORMAL_KPA, SHEAR_KPA, 1, cov=True)
    residual_variance = np.sum((SHEAR_KPA - np.polyval(line, NORMAL_KPA)) ** 2) / 4
    scale = np.sqrt([stress, 1] @ covariance @ [stress, 1] + spot_share * residual_variance)
    demand = stats.t.ppf(0.02, 4, np.polyval(line, stress), scale)
    problem = strength_at(stress, demand, spot_share=spot_share)
    assert reliability.sample(problem).pf == pytest.approx(0.02, abs=1e-3)
    assert reliability.form(problem).pf == pytest.approx(0.02, rel=0.35)
    assert problem.inputs["phi"].fit.quantile(stress, 0.02) == pytest.approx(demand)
    assert what_ifs.working_abscissa(problem, "c", "phi") == pytest.approx(stress)


@pytest.mark.parametrize("spot_share", [1, 0])
def test_a_negative_cohesion_is_refitted_through_the_origin(spot_share):
    shear = SHEAR_KPA - 45
    (slope,), (squares,), *_ = np.linalg.lstsq(NORMAL_KPA[:, None], shear)
    scale = np.sqrt(squares / 5 * (spot_share + 100**2 / np.sum(NORMAL_KPA**2)))
    problem = strength_at(100, stats.t.ppf(0.05, 5, 100 * slope, scale), shear, spot_share)
    assert problem.inputs["c"].central == 0
    assert reliability.sample(problem).pf == pytest.approx(0.05, abs=1.5e-3)


@pytest.mark.parametrize(
    ("given", "key", "words"),
    [
        ({"tests": [31, 34]}, "tests", "at least 3"),
        ({"tests": [30, 30, 30]}, "tests", "all equal"),
        ({"tests": [30, "n/a", 32]}, "tests.1", "must be a number"),
        ({"tests": [30, float("nan"), 32]}, "tests.1", "finite"),
        ({"tests": 30}, "tests", "list"),
        ({"tests": [1, 2] * 5001}, "tests", "at most"),
        ({"tests": [3, 0, 5], "dist": "lognormal"}, "tests.1", "above 0"),
        ({"tests": FRICTION, "dist": "gamma"}, "dist", "normal"),
        ({"tests": FRICTION, "spot_share": 2}, "spot_share", "from 0"),
        ({"tests": FRICTION, "sd": 2}, "sd", "does not apply"),
    ],
)
def test_bad_test_values_are_named(given, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        parse_input(given)
    assert refusal.value.key == key
