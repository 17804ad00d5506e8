"""Polylines, loads, reinforcement and rock strength, against closed forms. Slopes are synthetic."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.verification.circular import ACADS_3A, ACADS_3B, HAMMAH, layer, normal
from rockrel_core import study
from rockrel_core.charts import circular_slope as plots
from rockrel_core.errors import InputError
from rockrel_core.rockmass.hoek_brown import HoekBrown
from rockrel_core.slopes.circular.strength import hoek_brown_tangent
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from tests.circular.test_circular_study import run
from tests.circular.test_search import mirrored

CUT = {"ground_m": [[-30, 0], [0, 0], [10, 10], [60, 10]], "layers": [layer(20, 15, 25)]}
PLANE = CUT | {"surface_m": [[0, 0], [20, 10]]}
DIP, TAN = math.atan(0.5), math.tan(math.radians(25))
ANCHOR = {"head_m": [4, 4], "end_m": [24, -1], "capacity_kn_m": 120}
SEAM = {
    "ground_m": [[-30, 0], [0, 0], [30, 15], [90, 15]],
    "base_m": -10,
    "layers": [
        layer(20, 20, 25),
        layer(20, 0, 6, [[-30, -1], [90, -1]]),
        layer(20, 20, 25, [[-30, -1.2], [90, -1.2]]),
    ],
}


def given_fs(table):
    slope = Slope(CircularSpec.parse(table))
    return slope.held(slope.given_slip()).solve(slope.at_centre).fs[0]


def with_seam_friction(friction, **more):
    top, seam, under = SEAM["layers"]
    return SEAM | {"layers": [top, seam | {"friction_deg": friction}, under], **more}


def on_plane(weight=1000.0, length=500**0.5, outward=0.0, pull=0.0, plunge=0.0):
    """A rigid block, which every method that balances forces must match on a plane."""
    normal_force = weight * math.cos(DIP) - outward * math.sin(DIP) + pull * math.sin(DIP + plunge)
    driving = weight * math.sin(DIP) + outward * math.cos(DIP) - pull * math.cos(DIP + plunge)
    return (15 * length + normal_force * TAN) / driving


@pytest.mark.parametrize("method", ["bishop", "spencer", "morgenstern_price"])
@pytest.mark.parametrize("facing", [dict, mirrored])
def test_a_plane_has_the_factor_of_safety_of_a_rigid_block(method, facing):
    def fs(**more):
        return given_fs(facing(PLANE | {"method": method} | more))

    plunge = math.atan(0.25)
    assert fs() == pytest.approx(on_plane(), rel=1e-4)
    assert fs(seismic_kh=0.1) == pytest.approx(on_plane(outward=100), rel=1e-4)
    load = {"from_m": 12, "to_m": 28, "pressure_kpa": 10, "end_pressure_kpa": 50}
    assert fs(surcharges=[load]) == pytest.approx(on_plane(1000 + 8 * 20), rel=1e-4)
    assert fs(reinforcement=[ANCHOR]) == pytest.approx(on_plane(pull=120, plunge=plunge), rel=1e-4)
    # The crack stands at x = 16 and takes off a triangle of 4 m².
    wet_crack = on_plane(920, math.hypot(16, 8), outward=9.81 * 2)
    assert fs(crack_depth_m=2, crack_water_fraction=1) == pytest.approx(wet_crack, rel=1e-4)


def test_passive_force_is_divided_by_the_factor_of_safety():
    expected = optimize.brentq(lambda f: on_plane(pull=120 / f, plunge=math.atan(0.25)) - f, 1, 5)
    nailed = PLANE | {"reinforcement": [ANCHOR | {"passive": True}]}
    assert given_fs(nailed) == pytest.approx(expected, rel=3e-4)


def test_bond_limits_the_force_and_a_short_anchor_gives_none():
    # The anchor crosses the plane at x = 20 / 3.
    beyond = (24 - 20 / 3) * math.hypot(1, 0.25)
    bonded = run(PLANE | {"reinforcement": [ANCHOR | {"bond_kn_m_per_m": 3}]}).values
    expected = on_plane(pull=3 * beyond, plunge=math.atan(0.25))
    assert bonded["factor_of_safety"] == pytest.approx(expected, rel=1e-4)
    short = PLANE | {"reinforcement": [ANCHOR | {"end_m": [6, 3.5]}]}
    assert given_fs(short) == pytest.approx(on_plane(), rel=1e-4)


def test_the_search_passes_behind_or_above_an_anchor_that_it_cannot_break():
    strong = ANCHOR | {"head_m": [1, 1], "end_m": [8, 0], "capacity_kn_m": 5000}
    bare, held = (run(CUT | {"reinforcement": rows}).values for rows in ([], [strong]))
    assert held["reinforcement_forces_kn_m"] == [0]
    # The slope above the head is 9 m high, so FS cannot exceed that slope's.
    upper = run(CUT | {"ground_m": [[-30, 1], [1, 1], [10, 10], [60, 10]], "base_m": 1}).values
    assert bare["factor_of_safety"] < held["factor_of_safety"] < 1.005 * upper["factor_of_safety"]


def test_cohesion_that_grows_with_depth_acts_at_its_mean_along_a_plane():
    gaining = layer(20, 5, 25) | {"cohesion_gain_kpa_m": 2, "gain_from_m": 10}
    assert given_fs(PLANE | {"layers": [gaining]}) == pytest.approx(on_plane(), rel=1e-4)


@pytest.mark.parametrize("weak_is_above", [True, False])
def test_a_surface_along_a_layers_edge_takes_the_weaker_side(weak_is_above):
    strengths = [(15, 25), (200, 40)][:: 1 if weak_is_above else -1]
    layers = [layer(20, *strengths[0]), layer(20, *strengths[1], [[-30, -15], [60, 30]])]
    assert given_fs(PLANE | {"layers": layers}) == pytest.approx(on_plane(), rel=1e-4)


def test_the_tangent_touches_the_hoek_brown_envelope():
    rock = HoekBrown.of_rock(30.0, 12, 35, 0.7)
    stress, strength = rock.normal_and_shear_mpa(np.array([0, 0.01, 0.3, 5]))
    cohesion, tan = hoek_brown_tangent(stress, rock.intact_mpa, rock.mb, rock.s, rock.a)
    assert cohesion + stress * tan == pytest.approx(strength, rel=1e-3)


def test_a_layer_follows_the_rock_mass_that_it_is_linked_to():
    rock = "intact_strength_mpa = 30\nmi = 2\ngsi = { interval = [4, 6] }"
    text = f"""format = 2
        [cases.Rock]\nanalysis = "rock_mass"\n{rock}
        application = "slope"\ndepth_m = 10\nunit_weight_kn_m3 = 25
        [cases.Cut]\nanalysis = "circular_slope"\nground_m = {HAMMAH["ground_m"]}\nbase_m = 0
        layers = [{{ unit_weight_kn_m3 = 25, hoek_brown = {{ from = "Rock" }} }}]"""
    linked = study.run_text(text)["cases"]["Cut"]
    assert linked["factor_of_safety"] == pytest.approx(1.153, rel=0.01)  # Hammah et al. 2005
    assert linked["any_surface"]["least_over_ranges"] < 0.98 * linked["factor_of_safety"]


def test_a_seam_fails_where_circles_alone_are_undecided():
    searched, circles_only = run(SEAM), run(SEAM | {"non_circular": False})
    assert searched.values["factor_of_safety"] > 1.45
    assert searched.values["least_factor_of_safety"] == pytest.approx(0.99, abs=0.015)
    assert searched.status == "fails"
    assert circles_only.status == "undecided"
    assert "Only circles were searched" in circles_only.headline


def test_the_non_circular_surface_given_back_has_the_same_fs():
    found = run(ACADS_3A).values["non_circular"]
    typed = np.round(found["surface_m"], 3).tolist()
    assert given_fs(ACADS_3A | {"surface_m": typed}) == pytest.approx(
        found["factor_of_safety"], rel=2e-3
    )


@pytest.mark.slow
def test_pf_over_all_surfaces_is_the_chance_of_the_friction_that_fails():
    values = run(with_seam_friction(normal(9, 2.5))).values
    # A separate search puts FS at 1 for 6.29°.
    assert values["any_surface"]["sampling"]["pf"] == pytest.approx(
        stats.norm.cdf(6.29, 9, 2.5), abs=0.02
    )
    assert values["any_circle"]["sampling"]["pf"] < 0.01


@pytest.mark.slow
def test_a_range_decides_by_its_worst_value_on_any_surface():
    result = run(with_seam_friction({"interval": [6, 30]}), 256)
    assert result.values["least_factor_of_safety"] > 1.3
    assert result.values["any_surface"]["least_over_ranges"] == pytest.approx(0.99, abs=0.015)
    assert result.status == "undecided"


@pytest.mark.slow
def test_a_small_allowed_pf_starts_a_rare_event_run_over_all_surfaces():
    table = with_seam_friction(normal(13, 2), criterion={"pf": 1e-6})
    result = run(table, 1024)
    pf = result.values["any_surface"]["rare_event"]["pf"]
    assert stats.norm.cdf(6.0, 13, 2) < pf < stats.norm.cdf(6.5, 13, 2)
    assert result.status == "fails"


def test_every_feature_is_drawn_on_the_section():
    rock = {"name": "Rock", "unit_weight_kn_m3": 25, "top_m": [[0, -2], [9, -2]]}
    table = CUT | {
        "layers": [
            layer(20, 15, 25) | {"cohesion_gain_kpa_m": 2, "gain_from_m": 6},
            rock | {"hoek_brown": {"intact_strength_mpa": 30, "gsi": 40, "mi": 10}},
        ],
        "surcharges": [{"from_m": 12, "to_m": 20, "pressure_kpa": 10}],
        "reinforcement": [ANCHOR, ANCHOR | {"head_m": [7, 7], "passive": True}],
        "non_circular": False,
    }
    names = {trace["name"] for trace in plots.section(run(table).detail.outcome).traces}
    assert names >= {"Surcharge", "Active anchors", "Passive reinforcement"}
    assert names >= {"Rock (Hoek-Brown, GSI 40)", "Cohesion gains 2 kPa/m below"}


def _anchored(**changes):
    return {"reinforcement": [ANCHOR | changes]}


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"surface_m": [[-2, 0], [4, -2], [12, 4], [20, 3], [28, 10]]}, "surface_m", "point 3"),
        ({"surface_m": [[0, 0], [20, 8]]}, "surface_m", "point 2 is 2 m from it"),
        ({"surface_m": [[-10, 0], [20, 10]]}, "surface_m", "above the ground"),
        ({"surface_m": [[0, 0], [20, 5], [20, 10]]}, "surface_m", "is vertical"),
        ({"surface_m": [[0, 0], [9, -3], [20, 10]], "base_m": -1}, "surface_m", "firm base"),
        ({"surface_m": [[20, 10], [25, 8], [30, 10]]}, "surface_m", "nothing drives"),
        (PLANE | {"crack_depth_m": 6}, "surface_m", "as deep as the crack"),
        (PLANE | {"circle": {"x_m": 0, "y_m": 20, "radius_m": 20}}, "surface_m", "given circle"),
        (_anchored(head_m=[2, 6]), "reinforcement.0.head_m", "in the air"),
        (_anchored(end_m=[24, 14]), "reinforcement.0.end_m", "in the air"),
        (_anchored(end_m=[4, 4]), "reinforcement.0.end_m", "at the head"),
        (
            {"surcharges": [{"from_m": 70, "to_m": 80, "pressure_kpa": 5}]},
            "surcharges.0.from_m",
            "off",
        ),
        ({"layers": [{"unit_weight_kn_m3": 20}]}, "layers.0.cohesion_kpa", "is missing"),
        (
            {"layers": [layer(20, 5, 0) | {"cohesion_gain_kpa_m": 1}]},
            "layers.0.gain_from_m",
            "missing",
        ),
        ({"toe_between_m": [20, 30], "head_between_m": [-9, 0]}, "toe_between_m", "no slip"),
        ({"design_for": "face_angle"}, "design_for", "point by point"),
        ({"back_analysis": {"layer": 2}}, "back_analysis.layer", "from 1 to 1"),
    ],
)
def test_impossible_input_is_named(changes, key, words):
    with pytest.raises(InputError) as refusal:
        run(CUT | changes)
    assert refusal.value.key == f"circular_slope.{key}"
    assert words in refusal.value.problem


@pytest.mark.slow
def test_a_given_polyline_is_sampled_and_does_not_hide_a_weaker_surface():
    top, seam, under = ACADS_3B["layers"]
    values = run(
        ACADS_3B | {"layers": [top, seam | {"friction_deg": normal(10, 2)}, under]}, 4096
    ).values
    assert values["circle"] is None
    assert values["least_factor_of_safety"] < 0.97 * values["factor_of_safety"]
    assert values["any_surface"]["sampling"]["pf"] > values["sampling"]["pf"]


def test_still_water_over_a_polyline_is_the_same_as_buoyant_weight():
    bent = CUT | {"surface_m": [[-3, 0], [4, -2], [13, 3], [18, 10]]}
    flooded = bent | {"water_table_m": [[0, 10], [9, 10]]}
    # Spencer's parallel forces are total ones, so the two agree closely but not exactly.
    assert given_fs(flooded) == pytest.approx(
        given_fs(bent | {"layers": [layer(10.19, 15, 25)]}), rel=0.03
    )


LOADED = {
    "height_m": 10,
    "face_dip_deg": 45,
    "base_m": -4,
    "crack_depth_m": 1,
    "layers": [layer(20, 15, 25), layer(20, 4, 14, [[0, -1], [9, -1]])],
    "surcharges": [{"from_m": 11, "to_m": 16, "pressure_kpa": 20}],
    "reinforcement": [ANCHOR | {"passive": True, "bond_kn_m_per_m": 20}],
}


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
def test_draws_of_every_input_solved_together_match_those_solved_alone(method):
    rock = {"unit_weight_kn_m3": 22, "hoek_brown": {"intact_strength_mpa": 5, "gsi": 20, "mi": 7}}
    table = LOADED | {"method": method, "layers": [rock, LOADED["layers"][1]]}
    slope = Slope(CircularSpec.parse(table | {"surface_m": [[-3, 0], [0, -1], [9, -1], [18, 10]]}))
    held, rng = slope.held(slope.given_slip()), np.random.default_rng(0)
    values = {path: mean * rng.uniform(0.9, 1.1, 40) for path, mean in slope.central.items()}
    together = held.solve(slope.conditions(values)).fs
    assert np.isfinite(together).all()
    for draw in (0, 39):
        alone = slope.conditions({path: value[draw] for path, value in values.items()})
        assert together[draw] == pytest.approx(held.solve(alone).fs[0], rel=1e-3)


@pytest.mark.slow
def test_a_range_of_height_carries_the_load_and_the_anchor_with_the_face():
    ranged = run(LOADED | {"height_m": {"interval": [8, 12]}}, 256).values
    higher = LOADED | {
        "height_m": 12,
        "base_m": -4.8,
        "layers": [layer(20, 15, 25), layer(20, 4, 14, [[0, -1.2], [9, -1.2]])],
        "surcharges": [{"from_m": 13.2, "to_m": 19.2, "pressure_kpa": 20}],
        "reinforcement": [
            LOADED["reinforcement"][0] | {"head_m": [4.8, 4.8], "end_m": [24.8, -0.2]}
        ],
    }
    worst = run(higher).values["least_factor_of_safety"]
    assert ranged["any_surface"]["least_over_ranges"] == pytest.approx(worst, rel=0.01)
