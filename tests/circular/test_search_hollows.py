"""Synthetic sections whose least FS lies in a hollow that a descent can miss.

Each expected value is from a separate calculation: Spencer's method under a random search of
concave polylines.
"""

import pytest

from benchmarks.verification.circular import layer
from tests.circular.test_circular_study import run
from tests.circular.test_search_properties import searches


def line(*levels):
    return [[x, level] for x, level in zip((-200, 300), levels, strict=True)]


NAILED_OVER_CLAY = {
    "ground_m": [[-26, 0], [0, 0], [9.7, 8.9], [36, 8.9]],
    "base_m": -10.9,
    "layers": [layer(20.8, 40, 20.2), layer(17, 31.2, 0, line(-2.05, -2.05))],
    "surcharges": [{"from_m": 11.7, "to_m": 21, "pressure_kpa": 52.7}],
    "reinforcement": [
        {
            "head_m": [4.85, 4.45],
            "end_m": [12.66, 1.7],
            "capacity_kn_m": 146,
            "bond_kn_m_per_m": 78,
            "passive": True,
        }
    ],
}
SEAM_UNDER_BENCHES = {
    "ground_m": [
        *([-167, 0], [0, 0], [6, 11], [16.9, 11], [22.9, 22.1], [33.8, 22.1], [39.8, 33.1]),
        *([50.6, 33.1], [56.6, 44.1], [67.5, 44.1], [71.2, 51.1], [83.5, 51.1], [89.6, 62.1]),
        [257, 62.1],
    ],
    "layers": [
        layer(24, 193, 30.7),
        layer(19, 22.9, 15.5, line(59, -5.1)),
        layer(23.2, 202, 34.3, line(58.8, -5.3)),
    ],
}
CRACK_IN_THE_FACE = {
    "ground_m": [[-60, 0], [0, 0], [6.7, 12.2], [15.8, 12.2], [22.5, 24.3], [90, 24.3]],
    "layers": [
        layer(24, 114, 32),
        layer(19, 0, 23.6, line(15, 15)),
        layer(26, 122, 31, line(14, 14)),
    ],
    "crack_depth_m": 1.7,
}
CASES = [(NAILED_OVER_CLAY, 0.8815), (SEAM_UNDER_BENCHES, 2.404), (CRACK_IN_THE_FACE, 0.5633)]


@pytest.mark.slow
@pytest.mark.parametrize(("table", "least"), CASES, ids=["λ of zero", "seam", "crack"])
def test_the_non_circular_search_reaches_the_least_fs(table, least):
    assert 0.97 * least <= searches(table).others.factor_of_safety <= 1.01 * least


@pytest.mark.slow
def test_a_real_solution_is_not_hidden_by_a_higher_unreal_one():
    table = {
        "ground_m": [[-20, 0], [0, 0], [4.5, 15.5], [40, 15.5]],
        "layers": [layer(24, 55, 40)],
        "surface_m": [[-0.6, 0], [0.7, -0.5], [1.9, -0.3], [3.5, 0.8], [4.1, 1.7], [11.5, 15.5]],
    }
    assert run(table).values["factor_of_safety"] == pytest.approx(1.5234, rel=0.01)


@pytest.mark.slow
def test_a_surface_at_the_limit_of_real_solutions_can_be_typed_back_in():
    clay = layer(17, 45, 0, line(-2.05, -2.05))
    table = NAILED_OVER_CLAY | {"layers": [NAILED_OVER_CLAY["layers"][0], clay]}
    found = run(table)
    assert not any("wrong way" in text for text in (found.answer.headline, *found.warnings))
    typed = [[round(x, 2), round(y, 2)] for x, y in found.values["non_circular"]["surface_m"]]
    again = run(table | {"surface_m": typed})
    assert again.answer.status == found.answer.status
    assert not any("wrong way" in text for text in (again.answer.headline, *again.warnings))
