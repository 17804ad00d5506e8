import numpy as np
import pytest
from scipy import special

from benchmarks.verification import results
from benchmarks.verification.crack_zone import PAPER
from rockrel_core.blasting.crack_zone import ash_radius
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Estimate
from rockrel_core.study import registry
from rockrel_core.study.analysis import Context
from rockrel_core.study.figure_text import sampled_text

FIXED = {key: value["mean"] for key, value in PAPER.items()}
ASH_PER_MM = 0.025 * (1.15 * 2650 / 2500) ** 0.5


def crack(table, **sampling):
    return results("crack_zone", table, **sampling)


def test_ash_matches_the_papers_table_5():
    assert ash_radius(88.75, 1, 1.06, 2710) == pytest.approx(2.5 - 0.23833, abs=0.005)


def test_fixed_inputs_give_a_step():
    radius = 80 * ASH_PER_MM
    ash = crack(FIXED | {"radii_m": [radius - 1e-6, radius + 1e-6]})["ash"]
    assert ash["exceedance"] == ash["exceedance_high"] == [1, 0]
    assert ash["radius_m"] == pytest.approx([radius])


def test_mixed_families_match_an_independent_simulation():
    table = PAPER | {
        "hole_radius_mm": 44.5,
        "explosive_density_kg_m3": {"dist": "uniform", "min": 1100, "max": 1250},
        "detonation_velocity_m_s": {"dist": "triangular", "min": 4000, "mode": 5200, "max": 5600},
        "tensile_strength_mpa": {"dist": "lognormal", "mean": 9, "sd": 3},
        "decoupling_ratio": 0.8,
        "radii_m": [0.6, 1, 3],
    }
    found = crack(table, samples=2**17)
    assert found["senuk"]["exceedance"] == pytest.approx([0.99834, 0.5401, 0], abs=0.002)
    assert found["ash"]["exceedance"] == pytest.approx([1, 0.39601, 0], abs=0.002)
    assert found["ash"]["exceedance_high"][2] > 0
    assert any("no decoupling" in warning for warning in found["warnings"])


def test_the_share_cut_off_is_reported():
    assert crack(PAPER)["share_cut_off"]["tensile_strength_mpa"] == pytest.approx(
        special.ndtr(-2.5)
    )


def test_a_radius_that_too_few_draws_reach_is_null_with_a_reason():
    found = crack(PAPER | {"probabilities": [1e-6]})
    assert found["senuk"]["radius_m"] == [None]
    assert any("Too few draws" in warning for warning in found["warnings"])


def test_the_design_meets_its_risk():
    hole = {"dist": "normal", "mean": 80, "sd": 8}
    design = {"allowed_radius_m": 1.5, "risk": 0.05}
    largest = crack(FIXED | {"hole_radius_mm": hole, "design": design})["ash"]["largest"]
    scale = 1.5 / (ASH_PER_MM * (80 + 1.644854 * 8))
    assert 0.995 * scale < largest["decoupling_ratio"] <= scale
    assert 0.995 * scale < largest["hole_radius_mm"] / 80 <= scale


@pytest.mark.parametrize(("hold", "sd"), [("sd", 8), ("cov", 4)])
def test_a_sweep_holds_the_spread_it_is_told_to(hold, sd):
    sweep = {"model": "ash", "parameter": "hole_radius_mm", "reference": 80, "values": [40, 120]}
    hole = {"dist": "normal", "mean": 80, "sd": 8}
    found = crack(FIXED | {"hole_radius_mm": hole, "sweeps": [sweep | {"hold": hold}]})["sweeps"][0]
    assert found["radius_m"][0] == pytest.approx(ASH_PER_MM * (40 + 1.644854 * sd), rel=2e-3)
    assert np.sign(found["peak_difference"]).tolist() == [1, -1]
    if hold == "sd":
        assert found["peak_difference"][0] == pytest.approx(2 * special.ndtr(2.5) - 1, abs=1e-3)
        assert found["peak_radius_m"][0] == pytest.approx(60 * ASH_PER_MM, abs=0.05)


@pytest.mark.parametrize(
    ("parameter", "key"), [("decoupling_ratio", "values"), ("tensile_strength_mpa", "parameter")]
)
def test_a_bad_sweep_is_named(parameter, key):
    sweep = {"model": "ash", "parameter": parameter, "reference": 1, "values": [1.5]}
    with pytest.raises(InputError, match=f"crack_zone.sweeps.0.{key}"):
        crack(PAPER | {"sweeps": [sweep]})


def test_inputs_are_ranked_on_the_logarithm_of_the_radius():
    table = {key: value | {"dist": "lognormal"} for key, value in PAPER.items()}
    variances = np.log1p(np.square([30 / 80, 200 / 950, 750 / 5000, 2 / 5])) * [1, 0.25, 1, 0.25]
    total = crack(table | {"rank_inputs": True})["senuk"]["sobol_indices"]["total"]
    assert list(total.values()) == pytest.approx(variances / variances.sum(), abs=0.01)


def test_every_method_can_judge_the_crack_zone():
    hole = {"dist": "normal", "mean": 80, "sd": 8}
    table = FIXED | {"hole_radius_mm": hole, "radii_m": [96 * ASH_PER_MM], "all_methods": True}
    methods = crack(table)["ash"]["methods"]
    assert methods["form"]["beta"] == pytest.approx(2, abs=1e-3)
    assert methods["interval"]["eta"] == pytest.approx(2 / 3, abs=1e-3)


def test_ranges_decide_by_their_worst_ends():
    table = {
        "hole_radius_mm": {"interval": [40, 60]},
        "explosive_density_kg_m3": 1000,
        "detonation_velocity_m_s": 4000,
        "tensile_strength_mpa": {"interval": [5, 20]},
        "relative_bulk_strength": 1,
        "rock_density_kg_m3": {"interval": [2650, 3000]},
        "design": {"allowed_radius_m": 1.0, "risk": 0.05},
    }
    analysis = registry.analysis("crack_zone")
    result = analysis.run(analysis.spec.parse(table), Context())
    # Senuk: 1.12 × 0.06 × √(1000 × 4000² / (8 × 5e6)) = 1.344 m. Ash: 25 × 0.06 = 1.5 m.
    assert "worst of the ranges, cracks reach 1.34 m by Senuk, or 1.5 m by" in result.headline
    assert result.values["ash"]["largest"]["hole_radius_mm"] == pytest.approx(50 / 1.5)


@pytest.mark.parametrize(("error", "text"), [(0.002, "4.58 m"), (0.04, "4.58 m"), (0.3, "4.6 m")])
def test_a_sampled_radius_shows_no_more_digits_than_its_interval_supports(error, text):
    assert sampled_text(Estimate(4.5812, 4.5812 - error, 4.5812 + error), "m") == text
