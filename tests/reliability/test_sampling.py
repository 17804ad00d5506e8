import tracemalloc

import numpy as np
import pytest
from scipy import special, stats

from rockrel_core.reliability import InputError, Problem, Sampling, pf_bounds, sample
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.sampling import CHUNK, METHODS, draws, uniform_chunks


def normal(mean=0, sd=1):
    return {"dist": "normal", "mean": mean, "sd": sd}


def uniform(low, high):
    return {"dist": "uniform", "min": low, "max": high}


def linear(beta, size):
    inputs = {f"x{i}": normal() for i in range(size)}
    return Problem(lambda **x: beta - sum(x.values()) / size**0.5, inputs)


@pytest.mark.parametrize("method", METHODS)
class TestEverySampler:
    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("beta", "size", "samples"), [(0.4, 3, 2048), (0.6, 1, 1500), (2.7, 2, 1000)]
    )
    def test_its_95_percent_interval_covers_the_truth(self, method, beta, size, samples):
        problem, truth = linear(beta, size), special.ndtr(-beta)
        runs = [
            sample(problem, Sampling(samples=samples, seed=s, method=method)) for s in range(200)
        ]
        # 200 runs at exactly 95% give fewer than 182 hits once in 170.
        assert sum(run.pf_low <= truth <= run.pf_high for run in runs) >= 182

    def test_the_seed_decides_the_answer(self, method):
        means = [sample(linear(1, 2), Sampling(seed=s, method=method)).mean for s in (1, 1, 2)]
        assert means[0] == means[1] != means[2]

    @pytest.mark.parametrize("samples", [1, 13, CHUNK + 5])
    def test_it_gives_the_count_asked_strictly_inside_the_cube(self, method, samples):
        done = []
        chunks = uniform_chunks(3, Sampling(samples=samples, method=method), done.append)
        points = np.vstack(list(chunks))
        assert points.shape == (samples, 3)
        assert np.isfinite(special.ndtri(points)).all()
        assert done[-1] == 1

    def test_moments_and_convergence_carry_across_chunks(self, method):
        problem = Problem(lambda x: x - 1e9, {"x": normal(1e9 + 2, 2)})
        found = sample(problem, Sampling(samples=3 * CHUNK + 7, method=method))
        assert (found.mean, found.sd) == pytest.approx((2, 2), rel=0.01)
        sizes, settled = found.tally.convergence()
        assert (sizes[-1], settled.value[-1]) == (found.samples, found.pf)
        assert np.all(np.abs(settled.value - 0.158655) < 2 / np.sqrt(sizes))


def test_a_sobol_point_at_zero_is_not_mapped_to_infinity(monkeypatch):
    monkeypatch.setattr(stats.qmc.Sobol, "random", lambda self, n: np.zeros((n, self.d)))
    drawn, _ = next(draws(linear(1, 2), Sampling(samples=64, seed=987654)))
    assert drawn["x0"] == pytest.approx(special.ndtri(2.0**-31))


def test_sobol_points_narrow_the_interval():
    wide, narrow = (sample(linear(1, 3), Sampling(method=m)) for m in ("monte_carlo", "sobol"))
    assert narrow.pf_high - narrow.pf_low < 0.6 * (wide.pf_high - wide.pf_low)


def test_no_failures_is_an_upper_bound():
    impossible = Problem(lambda r, s: r - s, {"r": uniform(2, 3), "s": uniform(0, 1)})
    found = sample(impossible, Sampling(samples=1000))
    assert found.is_upper_bound
    assert found.failures == 0
    assert found.pf == found.pf_high == pytest.approx(1 - 0.025 ** (1 / 1000))


def test_every_draw_failing():
    found = sample(linear(-30, 2), Sampling(samples=1000))
    assert (found.pf, found.pf_high) == (1, 1)
    assert found.pf_low == pytest.approx(0.025 ** (1 / 1000))


def test_nan_draws_are_counted_and_never_safe():
    found = sample(Problem(lambda x: np.sqrt(x) - 0.5, {"x": normal(1, 1)}))
    assert found.invalid / found.samples == pytest.approx(special.ndtr(-1), abs=1e-3)
    assert found.pf == pytest.approx(special.ndtr(-0.75), abs=1e-3)


def test_memory_does_not_grow_with_the_sample_count():
    def peak(samples):
        tracemalloc.start()
        sample(linear(1, 3), Sampling(samples=samples, method="monte_carlo"))
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(20 * CHUNK) < 1.3 * peak(3 * CHUNK)


@pytest.mark.parametrize(
    "bad", [{"samples": 10**8 + 1}, {"samples": 0}, {"seed": -1}, {"method": "halton"}]
)
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Sampling(**bad)


def test_an_exceedance_curve_and_its_quantiles_match_the_closed_form():
    curve = ExceedanceCurve("sobol", [2.0])
    for points in uniform_chunks(1, Sampling(samples=4 * CHUNK)):
        curve.add(np.exp(special.ndtri(points[:, 0])))
    radii = np.array([0.2, 2.0, 7.7])
    assert curve.exceedance(radii).value == pytest.approx(special.ndtr(-np.log(radii)), abs=1e-4)
    value, low, high = curve.value_at(0.01)
    assert low < np.exp(2.326348) < high
    assert value == pytest.approx(np.exp(2.326348), rel=2e-3)
    assert np.isnan(curve.value_at(1e-7).value)


def test_pf_bounds_range_over_the_intervals():
    problem = Problem(lambda r, s: r - s, {"r": normal(4, 1), "s": {"interval": [2, 3]}})
    found = pf_bounds(problem)
    assert (found.lower, found.upper) == pytest.approx(special.ndtr([-2, -1]), abs=1e-3)


def test_pf_bounds_find_a_worst_point_inside_an_interval():
    inputs = {"r": normal(1, 1), "s": {"interval": [-1, 1]}}
    found = pf_bounds(Problem(lambda r, s: r + 30 * (s - 0.37) ** 2, inputs))
    assert found.upper == pytest.approx(special.ndtr(-1), abs=1e-3)
