"""Each shortcut against the slower, general calculation that it stands in for."""

from copy import copy

import numpy as np
import pytest

from benchmarks.verification.key_blocks import example
from rockrel_core import reliability
from rockrel_core.blocks import geometry, largest, loads, modes, sections
from rockrel_core.blocks.block_set import BlockSet
from rockrel_core.blocks.ground_inputs import GroundInputs
from rockrel_core.blocks.worst_load import worst_resultant
from rockrel_core.reliability.monotone import Monotone
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec

RANGE = {"interval": [40, 70]}
FREE_BLAST = {"ppv_mm_s": RANGE, "frequency_hz": 40}
BOLTS = {"capacity_kn": 50, "spacing_m": 1, "length_m": 3}


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def roadway(**changes):
    table = example("key_blocks")
    return KeyBlocksSpec.parse(table | {"joints": table["joints"][:3]} | changes)


@pytest.mark.parametrize(
    "outline",
    [sections.rectangle(5, 3), sections.three_centred_arch(4.2, 3, 1.4), sections.circle(6)],
)
def test_running_sums_measure_blocks_as_summing_every_side_does(outline, monkeypatch):
    rng = np.random.default_rng(0)
    normals = unit(rng.normal(size=(400, 3, 3)))
    # Whole directions put edges through corners and along sides.
    normals[:150] = unit(rng.integers(-2, 3, (150, 3, 3)) + np.array([0, 0, 0.5]))
    frame = sections.tunnel_frame(0, 0)
    quick = geometry.largest_blocks(normals, frame, outline)
    monkeypatch.setattr(largest, "STEEPEST", 0.0)
    summed = geometry.largest_blocks(normals, frame, outline)
    assert summed.exists.sum() > 1000
    assert (quick.exists == summed.exists).all()
    for name in ("volume_m3", "face_areas_m2", "exposed_vector_m2", "apex_m"):
        assert getattr(quick, name) == pytest.approx(getattr(summed, name), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("supported", [True, False])
def test_no_sampled_direction_beats_the_worst_load_of_many_blocks_at_once(supported):
    rng, count = np.random.default_rng(2), 600
    normals = unit(rng.normal(size=(count, 3, 3)))
    support = rng.normal(size=(count, 3)) * supported
    cohesion = rng.uniform(0, 1, (count, 3)) * rng.choice([0, 0.1, 1], (count, 1))
    friction = rng.uniform(15, 45, (count, 3)) * (rng.random((count, 3)) > 0.2)
    size = 10 ** rng.uniform(-1.3, 0.4, count)

    def factor_of_safety(resultants):
        motion = modes.find_motion(normals, resultants)
        return modes.factor_of_safety(motion, np.ones(3), cohesion, friction, support)

    worst = worst_resultant(normals, loads.DOWN, size, 0 * size, cohesion, friction, support)
    tried = loads.DOWN + size[:, None] * unit(rng.normal(size=(1000, 1, 3)))
    assert np.linalg.norm(worst - loads.DOWN, axis=-1) == pytest.approx(size)
    assert (factor_of_safety(worst) <= factor_of_safety(tried).min(axis=0) + 1e-5).all()


@pytest.mark.parametrize(
    ("changes", "path", "sign"),
    [
        ({}, "joints.0.friction_deg", 1),
        ({"blast": FREE_BLAST}, "blast.ppv_mm_s", -1),
        ({"blast": FREE_BLAST, "support": {"pressure_kpa": 9}}, "blast.ppv_mm_s", -1),
        ({"unit_weight_kn_m3": RANGE, "support": {"bolts": BOLTS}}, "unit_weight_kn_m3", -1),
        ({"support": {"pressure_kpa": RANGE}}, "support.pressure_kpa", 1),
    ],
)
def test_an_input_declared_monotone_moves_every_block_one_way(changes, path, sign):
    blocks = BlockSet.of(roadway(**changes))
    assert blocks.monotone[path].sign == sign
    rising = blocks.at(path, np.linspace(-4, 4, 33))[::sign, None]
    factors = blocks.balance(blocks.centre | {path: rising}).factor_of_safety
    assert (factors[1:] >= factors[:-1] * (1 - 1e-7)).all()
    assert (factors[-1] > factors[0]).any()


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"blast": FREE_BLAST | {"trend_deg": 20}}, "blast.ppv_mm_s"),
        ({"support": {"pressure_kpa": RANGE, "bolts": BOLTS}}, "support.pressure_kpa"),
        (
            {"microseismic": {"horizontal_acceleration_g": {"interval": [0, 1]}}},
            "microseismic.horizontal_acceleration_g",
        ),
    ],
)
def test_an_input_that_may_act_either_way_is_still_searched(changes, path):
    ground = GroundInputs(roadway(**changes))
    assert path in ground.uncertain
    assert path not in ground.monotone


@pytest.mark.parametrize(("load", "eta"), [(4, 2), (10, 0), (13, -1), (19, -3)])
def test_eta_along_the_diagonal_by_hand(load, eta):
    inputs = {"r": {"interval": [8, 12]}, "s": {"interval": [load - 1, load + 1]}}
    searched = reliability.Problem(lambda r, s: r - s, inputs)
    declared = copy(searched)
    declared.monotone = {"r": Monotone(1), "s": Monotone(-1)}
    for problem in (searched, declared):
        result = reliability.interval(problem)
        assert (result.eta, result.minimum, result.maximum) == pytest.approx(
            (eta, 7 - load, 13 - load), abs=1e-4
        )


def test_bounds_on_pf_from_two_corners_by_hand():
    inputs = {"r": {"dist": "uniform", "min": 0, "max": 10}, "s": {"interval": [2, 5]}}
    problem = reliability.Problem(lambda r, s: r - s, inputs)
    problem.monotone = {"s": Monotone(-1)}
    bounds = reliability.pf_bounds(problem, reliability.Sampling(samples=4096))
    assert (bounds.lower, bounds.upper) == pytest.approx((0.2, 0.5), abs=0.002)
