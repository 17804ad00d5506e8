import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.verification.vibration import shares_exceeding
from rockrel_core.blasting import airblast, screening, site_law, swaps
from rockrel_core.blasting.charge_design import Design
from rockrel_core.blasting.limits import STANDARDS


def synthetic(count=30, seed=0, sd=0.15):
    rng = np.random.default_rng(seed)
    distance, charge = rng.uniform(200, 1200, count), rng.uniform(20, 150, count)
    ppv = 900 * (distance / charge**0.5) ** -1.5 * 10 ** rng.normal(0, sd, count)
    return np.array([distance, charge, ppv])


@pytest.mark.slow
@pytest.mark.parametrize("records", [8, 200])
def test_one_new_shot_in_twenty_exceeds_the_bound(records):
    bound, customary = shares_exceeding(records, 2000, seed=7)
    assert bound == pytest.approx(0.05, abs=0.005)
    assert customary > (0.08 if records == 8 else bound)


@pytest.mark.parametrize("root", [1 / 2, 1 / 3])
def test_scaled_fit_agrees_with_scipy(root):
    distance, charge, ppv = synthetic(12, sd=0.5)
    peer = stats.linregress(np.log10(distance / charge**root), np.log10(ppv), alternative="less")
    law = site_law.fit(distance, charge, ppv, root)
    assert (law.k, law.exponent, law.r_squared, law.p_value) == pytest.approx(
        (10**peer.intercept, -peer.slope, peer.rvalue**2, peer.pvalue)
    )


def test_free_bound_agrees_with_the_matrix_formula():
    distance, charge, ppv = synthetic()
    design = np.column_stack([np.ones(30), np.log10(distance), np.log10(charge)])
    beta, (squares,), *_ = np.linalg.lstsq(design, np.log10(ppv))
    new = np.array([1, np.log10(150), np.log10(300)])
    variance = squares / 27 * (1 + new @ np.linalg.inv(design.T @ design) @ new)
    expected = 10 ** (new @ beta + stats.t.ppf(0.99, 27) * variance**0.5)
    assert site_law.fit(distance, charge, ppv, None).bound(150, 300, 0.99) == pytest.approx(
        expected
    )


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.integers(0, 1000),
    st.integers(4, 12),
    st.sampled_from([1 / 2, 1 / 3, None]),
    st.sampled_from([0.5, 0.95, 0.999]),
    st.floats(1, 100),
)
def test_answers_are_the_outermost_that_a_scan_finds(seed, count, root, confidence, limit):
    law = site_law.fit(*synthetic(count, seed, sd=0.25), root)
    grid = np.logspace(-12, 14, 5201)
    charge, distance = (
        law.charge_for(limit, 400, confidence),
        law.distance_for(limit, 80, confidence),
    )
    if not law.usable:
        assert np.isnan(charge) and np.isnan(distance)
        return
    for answer, bounds, end in (
        (charge, law.bound(400, grid, confidence), -1),
        (distance, law.bound(grid, 80, confidence), 0),
    ):
        meeting = grid[bounds <= limit]
        if len(meeting):
            assert np.clip(answer, grid[0], grid[-1]) == pytest.approx(meeting[end], rel=0.012)
        else:
            assert not grid[0] < answer < grid[-1]


def test_the_chance_at_the_allowed_charge_is_what_the_confidence_leaves():
    law = site_law.fit(*synthetic(8), 0.5)
    assert law.chance_above(12, 300, law.charge_for(12, 300, 0.9)) == pytest.approx(0.1)


def test_records_that_cannot_define_a_law():
    distance, charge, ppv = synthetic()
    assert site_law.fit(20 * charge**0.5, charge, ppv, 0.5) is None
    assert site_law.fit(distance, np.full(30, 50.0), ppv, None) is None
    assert not site_law.fit(distance, distance / 5 + charge / 20, ppv, None).separable
    assert not site_law.fit(distance, charge, 1 / ppv, 0.5).usable
    assert not site_law.fit(distance, charge, np.full(30, 0.7), 0.5).usable


def test_a_limit_that_steps_with_distance_is_met_everywhere_beyond_the_safe_distance():
    design = Design(site_law.typed(1000, 1.5, 0.2, 0.5), STANDARDS["osmre"], 0.95)
    grid = np.geomspace(10, 5000, 20_000)
    for charge in (5, 25, 28, 500, 4500, 6000):
        failing = grid[design.law.bound(grid, charge, 0.95) > design.limit_mm_s(grid)]
        assert design.safe_distance_m(charge) == pytest.approx(failing[-1], rel=1e-3)


def test_outliers_and_swapped_rows_are_flagged():
    rows = synthetic(40)
    assert screening.suspects(*rows, 0.5) == {}
    rows[2, 5] *= 25
    rows[:2, 9] = rows[1::-1, 9].copy()
    assert screening.suspects(*rows, 0.5) == {5: "outlier", 9: "distance and charge look swapped"}


@pytest.mark.slow
def test_clean_records_are_seldom_flagged():
    flagged = [bool(screening.suspects(*synthetic(20, seed), 0.5)) for seed in range(300)]
    assert np.mean(flagged) < 0.09


@pytest.mark.parametrize("pair", swaps.SWAPS)
@pytest.mark.parametrize(("count", "run"), [(15, range(11, 15)), (200, range(70, 131))])
def test_every_row_of_a_swapped_run_is_flagged(pair, count, run):
    rows = synthetic(count, seed=3, sd=0.22)
    rows[:, run] = rows[swaps.SWAPS[pair]][:, run]
    swapped = {row: why for row, why in screening.suspects(*rows, 0.5).items() if why != "outlier"}
    assert swapped == dict.fromkeys(run, f"{pair} look swapped")


def test_a_swapped_run_is_found_even_where_it_lies_on_the_line():
    # With an exponent of 1, swapping distance and PPV mirrors the line onto itself.
    distance, charge, ppv = synthetic(30)
    rows = np.array([distance, charge, ppv * (distance / charge**0.5) ** 0.5 / 8])
    rows[:, 5:13] = rows[::-1, 5:13].copy()
    assert list(screening.suspects(*rows, 0.5)) == list(range(5, 13))


@pytest.mark.parametrize("is_sorted", [False, True])
def test_real_records_from_near_the_blast_are_not_called_swapped(is_sorted):
    rng = np.random.default_rng(2)
    distance, charge = 10 ** rng.uniform(1.1, 3.1, 150), rng.uniform(100, 220, 150)
    distance = np.sort(distance) if is_sorted else distance
    ppv = 380 * (distance / charge**0.5) ** -1.15 * 10 ** rng.normal(0, 0.24, 150)
    assert set(screening.suspects(distance, charge, ppv, 0.5).values()) <= {"outlier"}


def test_a_run_in_the_wrong_unit_cannot_hide_itself():
    rows = synthetic(40)
    rows[2, 28:] /= 25.4
    assert list(screening.suspects(*rows, 0.5)) == list(range(28, 40))


def test_an_instrument_that_should_have_triggered_is_flagged():
    rows = np.column_stack([synthetic(30), [200, 150, 0.2], [1200, 20, 2.0]])
    side = np.r_[np.zeros(30, dtype=int), -1, -1]
    assert screening.suspects(*rows, 0.5, side) == {30: "outlier"}


def test_air_overpressure():
    # 1,000 kg at 1,000 m is a scaled distance of 100, so K = 0.2 with a = 1 gives 2 Pa.
    law = airblast.estimate(0.2, 1)
    assert airblast.level_db(law.bound(1000, 1000, 0.95)) == pytest.approx(100)
    assert law.charge_for(airblast.pressure_pa(100), 1000, 0.95) == pytest.approx(1000)
