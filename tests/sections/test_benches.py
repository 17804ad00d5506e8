import math

import numpy as np
import pytest

from benchmarks.verification import results
from rockrel_core.errors import InputError
from rockrel_core.study.analyses.circular_slope.benches import BenchesSpec

BENCHES = {"height_m": 10, "face_dip_deg": 45, "berm_m": 5, "count": 3}
ROCK = {"layers": [{"unit_weight_kn_m3": 24, "cohesion_kpa": 40, "friction_deg": 30}]}


def test_the_ramp_takes_the_place_of_one_berm():
    wall = BenchesSpec.parse(BENCHES | {"ramp_m": 20, "ramp_on_bench": 2}).wall
    corners = [[0, 0], [10, 10], [15, 10], [25, 20], [45, 20], [55, 30]]
    assert wall.corners() == pytest.approx(np.array(corners))
    assert wall.overall_angle_deg == pytest.approx(math.degrees(math.atan(30 / 55)))
    assert wall.inter_ramp_angle_deg == pytest.approx(math.degrees(math.atan(10 / 15)))


def test_a_ramp_with_no_place_is_halfway_up():
    wall = BenchesSpec.parse(BENCHES | {"count": 4, "ramp_m": 20}).wall
    assert np.diff(wall.corners()[:, 0])[1::2] == pytest.approx([5, 20, 5])


def test_benches_give_the_answer_of_their_points():
    points = [[-70, 0], [0, 0], [10, 10], [15, 10], [25, 20], [30, 20], [40, 30], [110, 30]]
    built = results("circular_slope", ROCK | {"benches": BENCHES})
    drawn = results("circular_slope", ROCK | {"ground_m": points})
    assert built["factor_of_safety"] == pytest.approx(drawn["factor_of_safety"], rel=2e-3)


@pytest.mark.parametrize("face", [60, 90])
def test_benches_with_no_berm_are_one_face(face):
    wall = BENCHES | {"berm_m": 0, "face_dip_deg": face}
    built = results("circular_slope", ROCK | {"benches": wall})
    plain = results("circular_slope", ROCK | {"height_m": 30, "face_dip_deg": face})
    assert built["factor_of_safety"] == pytest.approx(plain["factor_of_safety"], rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"benches": BENCHES | {"count": 61}}, "benches.count", "at most 60"),
        ({"benches": BENCHES | {"count": 1, "ramp_m": 20}}, "benches.ramp_m", "bench above"),
        ({"benches": BENCHES | {"ramp_on_bench": 1}}, "benches.ramp_m", "missing"),
        (
            {"benches": BENCHES | {"ramp_m": 9, "ramp_on_bench": 3}},
            "benches.ramp_on_bench",
            "1 to 2",
        ),
        ({"benches": BENCHES, "height_m": 30}, "height_m", "cannot go with benches"),
        ({"benches": BENCHES, "ground_m": [[0, 0], [9, 9]]}, "ground_m", "cannot go with benches"),
    ],
)
def test_refusals(changes, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        results("circular_slope", ROCK | changes)
    assert refusal.value.key == f"circular_slope.{key}"
