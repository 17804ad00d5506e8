"""Shared shots and censored readings, against closed forms and separate calculations."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.verification.vibration import shares_in_the_field
from rockrel_core.blasting import regression, site_law


def readings(sizes, seed=0):
    rng = np.random.default_rng(seed)
    shot = np.repeat(np.arange(len(sizes)), sizes)
    x = rng.uniform(-1, 1, len(shot)) + rng.uniform(-0.5, 0.5, len(sizes))[shot]
    y = 0.3 - 1.5 * x + rng.normal(0, 0.3, len(sizes))[shot] + rng.normal(0, 0.15, len(shot))
    return np.column_stack([np.ones(len(shot)), x]), y, shot


def test_balanced_shots_give_the_analysis_of_variance():
    design, y, shot = readings([6] * 4)
    by_shot = y.reshape(4, 6)
    between = 6 * by_shot.mean(axis=1).var(ddof=1)
    within = by_shot.var(axis=1, ddof=1).mean()
    assert between > within
    # A new reading's variance, and the mean's, as a sum of the two mean squares.
    parts = np.array([between * (1 / 6 + 1 / 24), within * 5 / 6])
    estimate = regression.with_shots(design[:, :1], y, shot)
    assert estimate.variance * (1 + estimate.leverage[0, 0]) == pytest.approx(parts.sum(), rel=1e-4)
    assert estimate.freedom == pytest.approx(
        parts.sum() ** 2 / np.sum(parts**2 / [3, 20]), rel=1e-4
    )


def test_shots_with_no_scatter_of_their_own_count_as_separate_readings():
    # Every shot's mean is 0, so the variance is 2 (1 + 4 + 9) / 5, with 5 degrees of freedom.
    y = np.array([1.0, -1, 2, -2, 3, -3])
    estimate = regression.with_shots(np.ones((6, 1)), y, np.repeat([0, 1, 2], 2))
    assert (estimate.variance, estimate.freedom) == pytest.approx((5.6, 5))


def test_unbalanced_shots_agree_with_the_likelihood_of_the_contrasts():
    design, y, shot = readings([1, 2, 7, 3, 5])
    contrasts = np.linalg.svd(design)[0][:, 2:]
    same_shot = shot[:, None] == shot

    def covariance(log_sds):
        own, shared = np.exp(2 * log_sds)
        return own * np.eye(len(y)) + shared * same_shot

    def loss(log_sds):
        spread = contrasts.T @ covariance(log_sds) @ contrasts
        return -stats.multivariate_normal(cov=spread).logpdf(contrasts.T @ y)

    best = covariance(optimize.minimize(loss, [-1.0, -1.0]).x)
    of_coefficients = np.linalg.inv(design.T @ np.linalg.solve(best, design))
    estimate = regression.with_shots(design, y, shot)
    expected = of_coefficients @ design.T @ np.linalg.solve(best, y)
    assert estimate.coefficients == pytest.approx(expected, rel=1e-4)
    assert estimate.variance == pytest.approx(best[0, 0], rel=1e-3)
    assert estimate.leverage * estimate.variance == pytest.approx(of_coefficients, rel=1e-3)


def test_censoring_agrees_with_scipy():
    _, y, _ = readings([1] * 40)
    side = (y > 1.2) * 1 - (y < -0.2)
    held = np.clip(y, -0.2, 1.2)
    data = stats.CensoredData(held[side == 0], left=held[side < 0], right=held[side > 0])
    mean, sd = stats.norm.fit(data)
    estimate = regression.censored(np.ones((40, 1)), held, side)
    measured = np.sum(side == 0)
    assert estimate.coefficients == pytest.approx([mean], abs=1e-3)
    assert estimate.variance == pytest.approx(sd**2 * measured / (measured - 1), rel=1e-3)


def test_censored_shots_agree_with_plain_integration():
    design, y, shot = readings([4] * 5, seed=1)
    side = (y > 1.5) * 1 - (y < -0.4)
    held = np.clip(y, -0.4, 1.5)
    assert (side < 0).any() and (side > 0).any()
    terms = np.linspace(-6, 6, 241)

    def loss(trial):
        own, shared = np.exp(trial[2:])
        z = ((held - design @ trial[:2])[:, None] - shared * terms) / own
        each = np.where(side[:, None], stats.norm.sf(side[:, None] * z), stats.norm.pdf(z) / own)
        by_shot = each.reshape(5, 4, -1).prod(axis=1) @ stats.norm.pdf(terms)
        spread = own**2 * np.eye(20) + shared**2 * (shot[:, None] == shot)
        restriction = np.linalg.slogdet(design.T @ np.linalg.solve(spread, design))[1] / 2
        return restriction - np.log(by_shot).sum()

    best = optimize.minimize(loss, [0.3, -1.5, -1.8, -1.2]).x
    estimate = regression.censored(design, held, side, shot)
    assert estimate.coefficients == pytest.approx(best[:2], abs=1e-3)
    assert estimate.variance == pytest.approx(np.exp(2 * best[2:]).sum(), rel=5e-3)


def test_the_law_carries_the_whole_covariance_of_a_censored_fit():
    design, y, _ = readings([1] * 30)
    side = -1 * (y < 0)
    held = np.maximum(y, 0)
    estimate = regression.censored(design, held, side)
    law = site_law.fit(10 ** design[:, 1], np.ones(30), 10**held, 0.5, side=side)
    for x in (-2.0, 0.0, 1.5):
        assert law.hat(10**x, 1) == pytest.approx([1, x] @ estimate.leverage @ [1, x], rel=1e-3)


def test_a_reading_over_the_range_verifies_nothing():
    design, y, _ = readings([1] * 30)
    distance = 10 ** design[:, 1]
    law = site_law.fit(distance, np.ones(30), 10 ** np.minimum(y, 1), 0.5, side=(y > 1) * 1)
    assert law.measured["distance"].low == distance[y <= 1].min() > distance.min()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shots", "stations", "trigger", "sites"),
    [(3, 8, 0, 1000), (30, 1, 2.5, 400), (6, 5, 2.5, 300)],
)
def test_about_one_near_shot_in_twenty_exceeds_the_bound(shots, stations, trigger, sites):
    ours, plain = shares_in_the_field(shots, stations, sites, trigger_mm_s=trigger, seed=5)
    assert 0.04 < ours < 0.065
    assert plain > ours + 0.015
