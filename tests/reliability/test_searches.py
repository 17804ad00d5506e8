"""Each search against a closed form or a dense, separate brute force, on seeded random models."""

import numpy as np
import pytest
from scipy import special, stats

from rockrel_core.reliability import Problem, Sampling, form, interval, pf_bounds, rare_event
from rockrel_core.reliability.bounds import at_worst_ranges
from rockrel_core.reliability.rare import RareEventResult, most_credible
from rockrel_core.reliability.sampling import draws

NORMAL = {"dist": "normal", "mean": 0, "sd": 1}
RANGE = {"interval": [-1, 1]}


def on_vectors(model, normals=0, ranges=0):
    """`model` takes one array, (draws, normals + ranges)."""
    inputs = {f"x{i}": NORMAL if i < normals else RANGE for i in range(normals + ranges)}
    return Problem(lambda **x: model(np.column_stack([x[name] for name in inputs])), inputs)


def unit_vectors(rng, count, size):
    vectors = rng.standard_normal((count, size))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


@pytest.mark.parametrize("seed", range(60))
def test_form_finds_the_nearest_of_several_flat_modes_in_any_units(seed):
    rng = np.random.default_rng(seed)
    size, modes = rng.integers(2, 25), rng.integers(2, 6)
    normals = unit_vectors(rng, modes, size)
    betas = rng.uniform(1.5, 6, modes)
    scales = 10 ** rng.uniform(-3, 3, modes)
    problem = on_vectors(lambda u: (scales * (betas - u @ normals.T)).min(axis=1), size)
    assert form(problem).beta == pytest.approx(betas.min(), abs=2e-3)


@pytest.mark.parametrize("seed", range(30))
def test_form_is_no_farther_than_a_dense_scan_of_curved_modes(seed):
    rng = np.random.default_rng(seed)
    normals, bends = unit_vectors(rng, 3, 3), unit_vectors(rng, 3, 3)
    betas, curvatures = rng.uniform(2, 5, 3), rng.uniform(-0.1, 0.2, 3)
    scales = 10 ** rng.uniform(-2, 3, 3)

    def model(u):
        return (scales * (betas - u @ normals.T + curvatures * (u @ bends.T) ** 2)).min(axis=1)

    # Along a ray each mode is a quadratic in the radius, with an exact first root.
    rays = unit_vectors(rng, 60_000, 3)
    along, bend = rays @ normals.T, curvatures * (rays @ bends.T) ** 2
    with np.errstate(invalid="ignore", divide="ignore"):
        roots = 2 * betas / (along + np.sqrt(along**2 - 4 * bend * betas))
    assert form(on_vectors(model, 3)).beta == pytest.approx(roots[roots > 0].min(), abs=0.01)


def test_form_gives_no_index_when_a_jump_is_nearer_than_its_design_point():
    result = form(on_vectors(lambda u: np.where(u[:, 0] > 2, -1, 4 - u[:, 1]), 2))
    assert not result.converged
    assert "jump" in result.message


def test_form_on_one_flat_mode_stays_within_a_few_model_calls():
    calls = []
    form(on_vectors(lambda u: calls.append(1) or 3 - u.sum(axis=1) / 8**0.5, 8))
    assert len(calls) <= 5


@pytest.mark.parametrize("order", ["abc", "cba", "bca"])
def test_importance_with_correlation_is_that_of_each_input_itself(order):
    """For normals, Der Kiureghian's γ² is (∂g/∂x σ)², normalised: 1 : 16 : 9 here."""
    sds = {"a": 1, "b": 2, "c": 3}
    inputs = {name: NORMAL | {"sd": sds[name]} for name in order}
    pairs = [{"between": ["a", "b"], "pearson": 0.8}]
    result = form(Problem(lambda a, b, c: 12 - a - 2 * b - c, inputs, pairs))
    assert result.beta == pytest.approx(12 / np.sqrt(26 + 2 * 0.8 * 4), abs=1e-4)
    assert result.importance == pytest.approx({"a": 1 / 26, "b": 16 / 26, "c": 9 / 26}, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("is_jump", [False, True])
@pytest.mark.parametrize(("size", "seed"), [(8, 1), (16, 4), (16, 5), (40, 2)])
def test_a_rare_event_counts_a_mode_that_the_margin_hides(size, seed, is_jump):
    def model(u):
        hidden, plain = (part.sum(axis=1) / (size / 2) ** 0.5 for part in np.hsplit(u, 2))
        if is_jump:
            return np.where(hidden > 5.2, -1, 6 - plain)
        return np.minimum(100 * (5.2 - hidden), 6 - plain)

    result = rare_event(on_vectors(model, size), seed=seed)
    assert result.converged
    assert result.pf == pytest.approx(special.ndtr([-5.2, -6]).sum(), rel=0.08)


def estimated(pf, relative_error):
    half = 1.96 * relative_error * pf
    return RareEventResult(pf, False, max(pf - half, 0), pf + half, relative_error, "", 0, 0, False)


def test_a_higher_estimate_wins_only_if_it_is_more_than_noise():
    precise = estimated(1e-7, 0.02)
    assert most_credible([precise, estimated(4e-7, 0.35)]) is precise
    assert most_credible([precise, estimated(4e-7, 0.1)]).pf == 4e-7
    assert most_credible([precise, estimated(1e-4, 0.9)]).pf == 1e-4


def wavy(rng, size):
    """A smooth model that is monotone in none of its inputs."""
    slopes, waves = rng.normal(0, 0.5, size), rng.normal(0, 1.5, (3, size))
    phases = rng.uniform(0, 6, 3)
    return lambda x: x @ slopes + 0.4 * np.sin(x @ waves.T + phases).sum(axis=1)


def grid(size, steps):
    return np.stack(np.meshgrid(*[np.linspace(-1, 1, steps)] * size), axis=-1).reshape(-1, size)


@pytest.mark.parametrize("seed", range(24))
def test_the_interval_search_is_no_worse_than_a_dense_grid(seed):
    rng = np.random.default_rng(seed)
    size = 2 + seed % 3
    shape = wavy(rng, size)
    offset = rng.uniform(0.2, 1.5) - shape(np.zeros((1, size)))[0]
    result = interval(on_vectors(lambda x: offset + shape(x), ranges=size))
    points = grid(size, {2: 201, 3: 41, 4: 17}[size])
    assert result.minimum <= offset + shape(points).min() + 1e-4
    assert result.maximum >= offset + shape(points).max() - 1e-4
    failing = 2 * points[offset + shape(2 * points) < 0]
    assert 0 < result.eta <= np.abs(failing).max(axis=1).min(initial=np.inf) + 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_pf_bounds_are_as_wide_as_a_dense_grid_when_the_worst_moves_with_the_draw(seed):
    rng = np.random.default_rng(seed)
    size = 1 + seed % 2
    shape = wavy(rng, 2 + size)
    problem = on_vectors(lambda x: 1 + shape(x), 2, size)
    sampling = Sampling(samples=512)
    held = problem.with_inputs({f"x{2 + i}": 0 for i in range(size)})
    values, _ = next(draws(held, sampling))
    points = grid(size, {1: 201, 2: 31}[size])
    margins = np.array(
        [
            1 + shape(np.column_stack([np.tile(draw, (len(points), 1)), points]))
            for draw in zip(values["x0"], values["x1"], strict=True)
        ]
    )
    bounds = pf_bounds(problem, sampling)
    assert bounds.upper == pytest.approx(np.mean(margins.min(axis=1) < 0), abs=2 / 512)
    assert bounds.lower == pytest.approx(np.mean(margins.max(axis=1) < 0), abs=2 / 512)


def test_pf_bounds_with_many_ranges_whose_worst_ends_depend_on_the_draw():
    """The worst of Σ uᵢ δᵢ is Σ |uᵢ|, at a corner that differs for every draw."""
    problem = on_vectors(lambda x: 12 - (x[:, :12] * x[:, 12:]).sum(axis=1), 12, 12)
    sums = np.abs(np.random.default_rng(0).standard_normal((200_000, 12))).sum(axis=1)
    upper = pf_bounds(problem, Sampling(samples=2048)).upper
    assert upper == pytest.approx(np.mean(sums > 12), abs=0.015)


def test_pf_bounds_with_many_monotone_ranges_reach_both_corners():
    problem = on_vectors(lambda x: 1 + x[:, 0] + 0.1 * x[:, 1:].sum(axis=1), 1, 14)
    bounds = pf_bounds(problem, Sampling(samples=2048))
    assert (bounds.lower, bounds.upper) == pytest.approx(special.ndtr([-2.4, 0.4]), abs=3e-3)


def test_a_rare_event_at_the_worst_of_a_range_follows_a_narrow_moving_dip():
    def model(x):
        return 4.2 - x[:, 0] + 20 * (x[:, 2] - np.tanh(x[:, 1])) ** 2

    result = rare_event(at_worst_ranges(on_vectors(model, 2, 1)), max_evaluations=200_000)
    assert result.pf == pytest.approx(stats.norm.sf(4.2), rel=0.1)
