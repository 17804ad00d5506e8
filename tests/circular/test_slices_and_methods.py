"""Given circles, against closed forms and a plain loop over thin slices."""

import math

import numpy as np
import pytest
from scipy import optimize

from benchmarks.verification import results
from benchmarks.verification.circular import FREDLUND, layer
from rockrel_core.slopes.circular.stability import solve
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec

METHODS = ["ordinary", "bishop", "spencer"]
GROUND = [[-30, 0], [0, 0], [20, 10], [60, 10]]
CIRCLE = {"x_m": 6, "y_m": 20, "radius_m": 23}
TWO_LAYERS = {
    "ground_m": GROUND,
    "circle": CIRCLE,
    "layers": [layer(17, 12, 30), layer(21, 25, 14, [[-30, -4], [60, 8]])],
}


def fs(table):
    return results("circular_slope", table | {"non_circular": False})["factor_of_safety"]


def by_thin_slices(method, ru=0.0, seismic=0.0, crack=0.0, water=0.0):
    """TWO_LAYERS in 20,000 slices of equal width, by the textbook equations."""
    edges = np.linspace(-17, 29, 20_001)
    x, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    depth = np.interp(x, *np.transpose(GROUND)) - 20 + np.sqrt(23**2 - (x - 6) ** 2)
    x = x[(depth > 0) & (x <= x[depth > crack].max())]
    ground, base = np.interp(x, *np.transpose(GROUND)), 20 - np.sqrt(23**2 - (x - 6) ** 2)
    boundary = np.interp(x, [-30, 60], [-4, 8])
    lower, split = boundary > base, np.clip(boundary, base, ground)
    upper_weight, lower_weight = 17 * (ground - split) * width, 21 * (split - base) * width
    weight, alpha = upper_weight + lower_weight, np.arcsin((x - 6) / 23)
    arm = 20 - (upper_weight * (ground + split) + lower_weight * (split + base)) / 2 / weight
    c, tan = np.where(lower, 25, 12), np.tan(np.radians(np.where(lower, 14, 30)))
    length, u, push = width / np.cos(alpha), ru * weight / width, seismic * weight
    thrust = 9.81 * (water * crack) ** 2 / 2
    driving = (weight * (x - 6) + push * arm).sum() + thrust * (20 - base[-1] - water * crack / 3)
    push[-1] += thrust
    strength = c * length + (weight * np.cos(alpha) - push * np.sin(alpha) - u * length) * tan
    if method == "ordinary":
        return 23 * strength.sum() / driving
    f = 1.0
    for _ in range(100):
        m_alpha = np.cos(alpha) + np.sin(alpha) * tan / f
        f = 23 * ((c * width + (weight - u * width) * tan) / m_alpha).sum() / driving
    if method == "bishop":
        return f

    def unbalanced(unknowns):
        f, theta = unknowns
        along = weight * np.sin(alpha) + push * np.cos(alpha)
        q = (strength / f - along) / (np.cos(alpha - theta) + np.sin(alpha - theta) * tan / f)
        return q.sum(), (along + q * np.cos(alpha - theta)).sum() - driving / 23

    return optimize.fsolve(unbalanced, [f, 0.2])[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "loads", [{}, {"ru": 0.3}, {"seismic": 0.2}, {"crack": 3, "water": 0.8, "seismic": 0.1}]
)
def test_fifty_slices_match_twenty_thousand(method, loads):
    keys = {"seismic": "seismic_kh", "crack": "crack_depth_m", "water": "crack_water_fraction"}
    table = TWO_LAYERS | {keys.get(name, name): value for name, value in loads.items()}
    expected = by_thin_slices(method, **loads)
    assert fs(table | {"method": method}) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_clay_segment_has_the_closed_form_moment(method):
    # A segment on a straight face: its weight times its arm is γ chord³ / 12 × sin(face angle).
    table = {"ground_m": [[-40, -20], [40, 20]], "layers": [layer(18, 40, 0)], "method": method}
    offset = 12 * math.cos(math.atan(0.5))
    half = math.acos(offset / 20)
    driving = 18 * (40 * math.sin(half)) ** 3 / 12 * math.sin(math.atan(0.5))
    found = fs(table | {"circle": {"x_m": 0, "y_m": 12, "radius_m": 20}})
    assert found == pytest.approx(40 * 20**2 * 2 * half / driving, rel=5e-4)


@pytest.mark.parametrize("level", [4, 10, 200])
@pytest.mark.parametrize("crack", [0, 2])
def test_still_water_is_the_same_as_buoyant_weight(level, crack):
    table = {"ground_m": GROUND, "circle": CIRCLE, "crack_depth_m": crack}
    line = [[-30, level], [60, level]]
    # At level 10 the crack is not drowned, so its water must be stated.
    flooded = table | {"water_table_m": line, "crack_water_fraction": float(level == 10)}
    buoyant = [layer(20, 10, 25), layer(20 - 9.81, 10, 25, line)]
    wet = fs(flooded | {"layers": [layer(20, 10, 25)]})
    assert wet == pytest.approx(fs(table | {"layers": buoyant}), rel=2e-3)


def test_a_layers_ru_replaces_the_slopes_ru_and_the_water_table():
    own = FREDLUND | {"layers": [FREDLUND["layers"][0] | {"ru": 0.25}]}
    expected = fs(FREDLUND | {"ru": 0.25})
    assert expected < 0.9 * fs(FREDLUND)
    assert fs(own | {"ru": 0.5}) == expected
    assert fs(own | {"water_table_m": [[0, 6], [60, 6]]}) == pytest.approx(expected)


def test_raising_the_water_table_is_the_same_as_drawing_it_higher():
    low = TWO_LAYERS | {"water_table_m": [[0, -2], [20, 3]], "water_rise_m": 1.5}
    assert fs(low) == pytest.approx(fs(TWO_LAYERS | {"water_table_m": [[0, -0.5], [20, 4.5]]}))


def test_a_lower_layer_that_rises_pinches_out_the_one_above():
    bedrock = layer(22, 80, 35, [[-30, 3], [60, 3]])
    top, hidden = layer(17, 12, 30), layer(10, 0, 1, [[-30, 1], [60, 1]])
    without = fs(TWO_LAYERS | {"layers": [top, bedrock]})
    assert fs(TWO_LAYERS | {"layers": [top, hidden, bedrock]}) == pytest.approx(without)


@pytest.mark.parametrize("method", METHODS)
def test_draws_solved_together_match_those_solved_alone(method):
    table = TWO_LAYERS | {"method": method, "crack_depth_m": 2, "crack_water_fraction": 0.5}
    slope = Slope(CircularSpec.parse(table | {"ru": 0.2, "seismic_kh": 0.1}))
    slip, rng = slope.given_slip(), np.random.default_rng(0)
    for fixed in ([], ["crack_depth_m"]):
        scale = {path: rng.uniform(0.6, 1.4, 700) for path in slope.central if path not in fixed}
        values = {
            path: value * scale.get(path, np.ones(700)) for path, value in slope.central.items()
        }
        together = solve(slope.section, slip, slope.conditions(values)).fs
        for draw in (0, 350, 699):
            alone = slope.conditions({path: value[draw] for path, value in values.items()})
            assert together[draw] == pytest.approx(solve(slope.section, slip, alone).fs[0])


def test_a_steep_toe_in_sand_is_flagged_and_not_trusted():
    layers = [layer(20, 20, 0), layer(20, 0, 45, [[-30, 0], [60, 0]])]
    layers.append(layer(20, 15, 0, [[-30, -2], [60, -2]]))
    circle = {"x_m": 8, "y_m": 10.5, "radius_m": 30}
    found = results("circular_slope", {"ground_m": GROUND, "layers": layers, "circle": circle})
    assert found["circle"]["valid"] is False
    assert "m-alpha is below 0.2" in found["warnings"][0]
