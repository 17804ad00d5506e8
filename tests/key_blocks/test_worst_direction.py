"""The worst direction of a load on a supported block, against trying many directions.

The blocks are synthetic: each weighs 1 kN and has faces of 1 m².
"""

from types import SimpleNamespace

import numpy as np
import pytest

from rockrel_core.blocks import loads, modes, stability
from rockrel_core.blocks.worst_load import worst_resultant
from rockrel_core.rockmass.orientation import line_vector

LEVEL_WAYS = line_vector(np.arange(0, 360, 0.02), 0.0)
FACES = np.ones(3)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def least_over_directions(measure, level):
    if level:
        return measure(LEVEL_WAYS).min()
    rng = np.random.default_rng(0)
    ways = unit(rng.normal(size=(6000, 3)))
    for scatter in (0.03, 0.006, 0.001):
        best = ways[np.argsort(measure(ways))[:10]]
        ways = unit(np.repeat(best, 100, axis=0) + scatter * rng.normal(size=(1000, 3)))
    return measure(ways).min()


def check_least_fs(normals, size, cohesion, friction, support, level):
    def fs(resultant):
        motion = modes.find_motion(normals, resultant)
        return modes.factor_of_safety(motion, FACES, cohesion, friction, support)

    free = np.array([0.0, size] if level else [size, 0.0])
    worst = worst_resultant(normals, loads.DOWN, *free, cohesion, friction, support)
    tried = least_over_directions(lambda ways: fs(loads.DOWN + size * ways), level)
    assert np.linalg.norm(worst - loads.DOWN) == pytest.approx(size, 1e-4)
    assert fs(worst) <= tried * 1.0005 + 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("level", [False, True])
def test_no_direction_gives_a_lower_fs_with_rough_or_smooth_joints(level):
    rng = np.random.default_rng(1)
    for _ in range(120):
        normals = unit(rng.normal(size=(3, 3)))
        support = -unit(rng.uniform(0.3, 3, 3) @ normals) * 10 ** rng.uniform(-1, 0.7)
        cohesion = rng.uniform(0, 1, 3) * rng.choice([0, 0.1, 1])
        friction = rng.uniform(15, 45, 3) * (rng.random(3) > 0.2)
        check_least_fs(normals, 10 ** rng.uniform(-1, 0.3), cohesion, friction, support, level)


def test_a_sliding_load_is_found_where_a_falling_one_is_nearly_as_bad():
    normals = np.array([[0.375, -0.744, -0.552], [0.556, 0.755, -0.348], [-0.982, 0.096, 0.163]])
    strength = np.array([0.07, 0.047, 0.003]), np.array([35.6, 42.7, 28.0])
    check_least_fs(unit(normals), 0.401, *strength, np.array([-1.098, 1.379, 1.998]), level=False)


# Support that is nearly square to the worst path, so each added amount gains little.
CREEPING = {
    "frictional": (
        [[-0.192, 0.143, 0.971], [-0.063, 0.236, -0.97], [0.424, 0.569, -0.705]],
        [0.0, 0.0, 0.0], [29.0, 44.1, 25.0], [0.191, -0.515, 0.836], 0.575,
    ),
    "cohesive": (
        [[-0.593, 0.771, -0.234], [-0.463, 0.37, -0.805], [-0.069, 0.6, 0.797]],
        [0.657, 0.02, 0.828], [44.4, 22.3, 33.3], [0.649, -0.354, 0.674], 0.78,
    ),
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "level", "can_be_held"),
    [("frictional", True, True), ("cohesive", True, True), ("cohesive", False, False)],
)
def test_the_required_support_holds_in_every_direction(name, level, can_be_held):
    normals, cohesion, friction, push, size = map(np.array, CREEPING[name])
    block = SimpleNamespace(normals=unit(normals), volume_m3=1.0, face_areas_m2=FACES)
    shaking = loads.Shaking(**{"any_trend" if level else "any_direction": size})
    conditions = stability.Conditions(1.0, cohesion, friction, shaking=shaking)

    def spare(ways):
        motion = modes.find_motion(block.normals, loads.DOWN + size * ways)
        return -modes.required_support(motion, FACES, cohesion, friction, push, 1.3)

    most = -least_over_directions(spare, level)
    assert np.isfinite(most) == can_be_held
    assert stability.required_support(block, conditions, push, 1.3) == pytest.approx(most, 1e-3)
