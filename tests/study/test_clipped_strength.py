"""A strength from shear tests is never negative, and a typed one still runs on below zero.

The tests are synthetic. Each case sets c and φ to values that a scattered fit can draw.
"""

import numpy as np
import pytest
from scipy import optimize, stats

from rockrel_core.blocks import loads, modes, surveyed
from rockrel_core.blocks.load_cases import LoadCases
from rockrel_core.blocks.worst_load import worst_resultant
from rockrel_core.rockmass.orientation import plane_normal
from rockrel_core.study import registry
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.outcomes import central_values

TESTED = {"shear_tests": {"normal_kpa": [400, 600, 800, 1000], "shear_kpa": [330, 410, 610, 690]}}
TYPED = {"friction_deg": 30}
SIN_30, COS_30, TAN_30 = 0.5, np.sqrt(3) / 2, 1 / np.sqrt(3)
# A block of 100 kN on a joint of 2 m² that dips at 30° toward the south, between two open ones.
NORMALS = np.array([plane_normal(30.0, 180.0), [0.6, -0.8, 0], [-0.6, -0.8, 0]])
AREAS = np.full(3, 2.0)
SLIDING = modes.find_motion(NORMALS, np.array([[0.0, 0, -100]]))


def drawn(spec, changes):
    return central_values(spec) | {path: np.array([float(x)]) for path, x in changes.items()}


@pytest.mark.parametrize(("strength", "joint_kn_m"), [(TESTED, 0), (TYPED, -2000 + 625 * 3**0.5)])
def test_a_dowel_keeps_its_force_on_a_plane_with_no_strength(strength, joint_kn_m):
    """W = 1250 √3 kN/m on a plane 20 m long, and a dowel of 1500 kN/m along it."""
    slope = {"height_m": 10, "face_dip_deg": 90, "plane_dip_deg": 30, "unit_weight_kn_m3": 25}
    dowel = {"force_kn_m": 1500, "plunge_deg": -30, "passive": True}
    spec = registry.analysis("planar_slope").spec.parse(slope | strength | {"anchor": dowel})
    weight = 1250 * np.sqrt(3)
    fs = spec.factor_of_safety(drawn(spec, {"cohesion_kpa": -100, "friction_deg": 30}))
    assert fs == pytest.approx((joint_kn_m + 1500) / (weight * SIN_30))


def test_a_joint_with_no_strength_takes_none_from_the_other():
    """In a symmetric wedge each joint gives half of the resistance."""

    def factor_of_safety(strength, cohesion_kpa):
        joints = [
            {"dip_deg": 50, "dip_direction_deg": 119} | strength,
            {"dip_deg": 50, "dip_direction_deg": 241, "friction_deg": 27},
        ]
        face = {"dip_deg": 70, "dip_direction_deg": 180}
        table = {"height_m": 10, "unit_weight_kn_m3": 26, "face": face, "joints": joints}
        spec = registry.analysis("wedge_slope").spec.parse(table)
        changes = {"joints.0.cohesion_kpa": cohesion_kpa, "joints.0.friction_deg": 27}
        return spec.balance(drawn(spec, changes)).factor_of_safety[0]

    assert factor_of_safety(TESTED, -200) == pytest.approx(1.1879 / 2, abs=1e-4)
    assert factor_of_safety(TYPED, -200) < 0


@pytest.mark.parametrize("method", ["ordinary", "bishop"])
def test_each_slice_stops_at_zero_strength(method):
    """A circle about (0, 15) from the toe of a 45° slope, 10 m high, by 4,000 slices."""
    x = np.linspace(0, np.sqrt(200), 8001)[1::2]
    width = 2 * x[0]
    stress = 20 * (np.minimum(x, 10) - 15 + np.sqrt(225 - x**2))
    sin = x / 15
    cos = np.sqrt(1 - sin**2)
    driving = width * stress @ sin
    if method == "ordinary":
        expected = width * np.sum(np.maximum(stress * cos**2 - 40, 0) / cos) / driving
    else:
        strength = width * np.maximum(stress - 40, 0)
        expected = optimize.brentq(lambda fs: np.sum(strength / (fs * cos + sin)) - driving, 0.1, 5)

    table = {
        "ground_m": [[-20, 0], [0, 0], [10, 10], [40, 10]],
        "layers": [{"unit_weight_kn_m3": 20} | TESTED],
        "circle": {"x_m": 0, "y_m": 15, "radius_m": 15},
        "method": method,
    }
    slope = Slope(registry.analysis("circular_slope").spec.parse(table))
    weak = slope.cases([{"layers.0.cohesion_kpa": -40, "layers.0.friction_deg": 45}])
    assert slope.held(slope.given_slip()).solve(weak).fs == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(("cohesion_kpa", "friction_deg"), [(-500, 30), (5, -40), (-500, -40)])
def test_support_carries_the_whole_load_and_no_more(cohesion_kpa, friction_deg):
    """With no strength, FS 1.3 needs 1.3 × 50 kN up the joint."""
    strength = (AREAS, np.full(3, cohesion_kpa), np.full(3, friction_deg))
    uphill = -SLIDING.direction[0]
    assert modes.required_support(SLIDING, *strength, uphill, 1.3) == pytest.approx(65)
    assert modes.factor_of_safety(SLIDING, *strength, 65 * uphill) == pytest.approx(1.3)
    cases = LoadCases(SLIDING, AREAS, 65 * uphill, shear_tested=True)
    strengths = np.reshape([cohesion_kpa, friction_deg], (2, 1, 1))
    assert cases.factor_of_safety(strengths) == pytest.approx(1.3)


def test_support_first_makes_up_a_negative_cohesion():
    """Square to the joint: −200 + (100 cos 30° + P) tan 30° = 50."""
    strength = (AREAS, np.full(3, -100), np.full(3, 30))
    needed = modes.required_support(SLIDING, *strength, -NORMALS[0], 1.0)
    assert needed == pytest.approx(250 / TAN_30 - 100 * COS_30)


def test_a_surveyed_plane_stops_at_zero_strength():
    planes = [surveyed.Plane(2, -100, 30, 60, shear_tested=True), surveyed.Plane(2, 5, 45, 60)]
    assert surveyed.balance(100, 30, planes).factor_of_safety == pytest.approx(70 / 50)


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_direction_of_a_load_allows_for_clipped_strength(seed):
    """Against 20,000 directions, for 20 blocks."""
    rng = np.random.default_rng(seed)
    normals = plane_normal(rng.uniform(20, 85, (20, 3)), rng.uniform(0, 360, (20, 3)))
    cohesion = rng.normal(10, 30, (20, 3))
    friction = rng.normal(25, 20, (20, 3))
    support = rng.normal(0, 15, (20, 3)) + np.array([0, 0, 40])
    weight = loads.body_force(np.full(20, 100.0), np.zeros(3))
    radius = np.full(20, 25.0)

    def factor_of_safety(resultants):
        motion = modes.find_motion(normals, resultants)
        return modes.factor_of_safety(motion, np.ones(3), cohesion, friction, support)

    worst = worst_resultant(normals, weight, radius, 0 * radius, cohesion, friction, support, True)
    directions = stats.uniform_direction(3).rvs((20_000, 1), random_state=rng)
    least = factor_of_safety(weight + 25 * directions).min(axis=0)
    assert (factor_of_safety(worst) <= 1.01 * least + 1e-9).all()
