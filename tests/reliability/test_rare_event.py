import numpy as np
import pytest
from scipy import special

from rockrel_core.reliability import Problem, rare_event

NORMAL = {"dist": "normal", "mean": 0, "sd": 1}


def standard(limit_state, size):
    return Problem(lambda **x: limit_state(*x.values()), {f"x{i}": NORMAL for i in range(size)})


@pytest.mark.slow
def test_a_hundred_inputs():
    found = rare_event(standard(lambda *x: 3.5 - sum(x) / 10, 100))
    assert found.converged
    assert found.pf == pytest.approx(special.ndtr(-3.5), rel=0.08)


def test_a_region_that_no_gradient_points_to():
    found = rare_event(standard(lambda a, b: np.where(a > 4.5, -1, 5.5 - b), 2))
    assert found.pf == pytest.approx(special.ndtr(-4.5) + special.ndtr(-5.5), rel=0.08)


@pytest.mark.parametrize("size", [2, 30])
def test_the_error_estimate_is_honest(size):
    problem = standard(lambda *x: 3.6 - sum(x) / size**0.5, size)
    runs = [rare_event(problem, seed=seed, max_evaluations=600_000) for seed in range(4)]
    assert sum(run.pf_low < special.ndtr(-3.6) < run.pf_high for run in runs) >= 3


def test_impossible_failure_is_a_bound():
    inputs = {
        "r": {"dist": "uniform", "min": 2, "max": 3},
        "s": {"dist": "uniform", "min": 0, "max": 1},
    }
    found = rare_event(Problem(lambda r, s: r - s, inputs))
    assert found.is_upper_bound
    assert not found.converged
    assert 0 < found.pf <= 1e-9


def test_certain_failure():
    assert rare_event(standard(lambda x: x - 50, 1)).pf == 1


def test_nan_counts_as_failure():
    found = rare_event(standard(lambda x: np.sqrt(x + 1) - 0.5, 1))
    assert found.invalid > 0
    assert found.pf == pytest.approx(special.ndtr(-0.75), rel=0.02)
