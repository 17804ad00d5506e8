"""Both searches on seeded random slopes, which are synthetic, against separate calculations."""

import numpy as np
import pytest

from benchmarks.verification.circular import layer
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from tests.circular import reference
from tests.circular.test_search import mirrored


def searches(table):
    return Slope(CircularSpec.parse(table)).searched()


def least_circle(table):
    return searches(table | {"non_circular": False}).circles.factor_of_safety


def wall(benches, room=100.0):
    """`benches` are rows of height, face angle and berm width."""
    points = [[-room, 0.0], [0.0, 0.0]]
    for height, angle, berm in benches:
        x, y = points[-1][0] + height / np.tan(np.radians(angle)), points[-1][1] + height
        points += [[float(x), float(y)], [float(x + berm), float(y)]]
    points[-1][0] += room
    return points


def random_pit(seed):
    rng = np.random.default_rng(seed)
    benches = rng.uniform([6, 50, 3], [20, 85, 14], (rng.integers(2, 8), 3))
    rock = 25, float(rng.uniform(15, 150)), float(rng.uniform(25, 42))
    layers = [layer(*rock)]
    if seed % 2:
        top = float(rng.uniform(0.1, 0.9) * benches[:, 0].sum())
        levels = ([[-500, level], [500, level]] for level in (top, top - float(rng.uniform(2, 6))))
        layers += [layer(22, 15, 25, next(levels)), layer(*rock, next(levels))]
    return benches, {"ground_m": wall(benches), "layers": layers}


def random_seam(seed):
    rng = np.random.default_rng(seed)
    benches = rng.uniform([6, 22, 3], [18, 55, 8], (rng.integers(1, 4), 3))
    soil = 20, float(rng.uniform(15, 60)), float(rng.uniform(22, 35))
    at_toe, slope = rng.uniform(-3, 3), np.tan(np.radians(rng.uniform(-3, 14)))
    tops = (
        [[x, float(at_toe - below + slope * x)] for x in (-500, 500)]
        for below in (0, rng.uniform(0.1, 0.8))
    )
    seam = layer(20, float(rng.uniform(0, 5)), float(rng.uniform(8, 16)), next(tops))
    layers = [layer(*soil), seam, layer(*soil, next(tops))]
    return {"ground_m": wall(benches, 80), "layers": layers, "method": "spencer"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_no_circle_of_a_separate_brute_force_beats_the_search_of_a_pit(seed):
    _, table = random_pit(seed)
    # The brute force's slices straddle layers, which can lower its FS a little.
    assert least_circle(table) <= reference.least_circle(table) * (1.01 if seed % 2 else 1.002)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20, 26))
def test_far_ground_and_more_benches_never_raise_the_least_fs(seed):
    benches, table = random_pit(seed)
    least = least_circle(table)
    assert least_circle(table | {"ground_m": wall(benches, 5000)}) <= 1.002 * least
    # A wide berm on top, so that the new benches leave the old slips as they were.
    benches[-1, 2] = 100
    higher = wall([*benches, *[(15, 55, 8)] * 6])
    assert least_circle(table | {"ground_m": higher}) <= 1.002 * least


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_non_circular_search_is_no_worse_than_a_slow_optimiser_or_the_circles(seed):
    table = random_seam(seed)
    found, slow = searches(table), reference.least_along_seam(table, seed)
    assert found.others.factor_of_safety <= 1.005 * slow
    assert found.others.factor_of_safety <= 1.005 * found.circles.factor_of_safety
    # Lifted a hair off the seam's foot, the surface has the same FS by the separate calculation.
    x, y = np.array(found.others.slip)[:, None, :, 0]
    profile = reference.Profile(table)
    foot = np.polyval(profile.tops[-1], x)
    along_foot = np.abs(y - foot) < 2 * found.section.edge_tolerance
    y[:, 1:-1] = np.where(along_foot, foot, y)[:, 1:-1] + 1e-4
    again = reference.spencer(profile, x, y)[0]
    assert np.isinf(again) or again == pytest.approx(found.others.factor_of_safety, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10, 13))
def test_a_mirrored_seam_and_far_ground_give_the_same_least_fs(seed):
    table = random_seam(seed)
    least = searches(table).critical.factor_of_safety
    assert searches(mirrored(table)).critical.factor_of_safety == pytest.approx(least, rel=0.002)
    first, *middle, last = table["ground_m"]
    wider = table | {"ground_m": [[first[0] - 300, first[1]], *middle, [last[0] + 300, last[1]]]}
    assert searches(wider).critical.factor_of_safety <= 1.005 * least


def test_a_rough_survey_keeps_its_benches_and_finds_the_steep_one():
    benches = [(15, 55, 10), (15, 82, 10), (15, 55, 10)]
    table = {"ground_m": wall(benches, 40), "layers": [layer(25, 30, 40)]}
    corners = np.transpose(table["ground_m"])
    x = np.union1d(corners[0], np.arange(-39.5, 80, 1.3))
    rough = np.random.default_rng(0).uniform(-0.15, 0.15, len(x)) * ~np.isin(x, corners[0])
    surveyed = table | {"ground_m": np.column_stack([x, np.interp(x, *corners) + rough]).tolist()}
    found = searches(surveyed)
    assert [each.scale for each in found.by_scale].count("bench") == 3
    assert found.circles.factor_of_safety == pytest.approx(least_circle(table), rel=0.01)
