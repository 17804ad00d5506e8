import json
import math
from statistics import NormalDist

import numpy as np
import pytest
from scipy import stats

from benchmarks.verification.block_probability import (
    COPPER_MINE,
    INDEPENDENT,
    WALL_WEDGE,
    wall_wedge,
)
from rockrel_core import units
from rockrel_core.blocks.probability.outcomes import FAILS, FORMS, MODES
from rockrel_core.blocks.probability.simulation import Simulation, draw_batches
from rockrel_core.blocks.probability.size_fits import fit_laws
from rockrel_core.charts import block_probability as plots
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Sampling, no_progress
from rockrel_core.rockmass.orientation import plane_normal
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.document import Study

NAME = "block_probability"
ARCH = {"shape": "three_centred_arch", "width_m": 5, "wall_height_m": 3, "arch_rise_m": 1.5}
# Three joints dipping 60° cut a roof pyramid whose base is an equilateral triangle across the
# 5 m span: 5 m high, so 5/3 m from its centre to each side.
ROOF_PYRAMID = {
    "unit_weight_kn_m3": 27,
    "tunnel": {"shape": "rectangle", "width_m": 5, "height_m": 4},
    "joints": [
        {"dip_deg": 60, "dip_direction_deg": direction, "friction_deg": 89}
        for direction in (90, 210, 330)
    ],
}
APEX_M = 5 / 3 * math.tan(math.radians(60))
PYRAMID_M3 = 25 / math.sqrt(3) * APEX_M / 3


def run(table, samples=4096, **sampling):
    return Study({NAME: table}, sampling=Sampling(samples=samples, **sampling)).run(NAME)


def blocks_of(result):
    return {block["id"]: block for block in result.as_json()["blocks"]}


def with_joints(table, **keys):
    return table | {"joints": [joint | keys for joint in table["joints"]]}


@pytest.fixture(scope="module")
def copper():
    return run(COPPER_MINE | {"volumes_m3": [0, 1, 10, 1e9], "find_support": True}, 20_001)


def test_copper_mine_against_an_independent_simulation(copper):
    blocks = blocks_of(copper)
    assert copper.values["any_block_pf"] == pytest.approx(0.41493, abs=0.012)
    for code, expected in INDEPENDENT.items():
        block = blocks[f"1-2-3:{code}"]
        shares = [block["modes"][mode]["probability"] for mode in MODES]
        assert [block["formed"], *shares, block["pf"]] == pytest.approx(expected, abs=0.012)
    assert copper.values["verdict"] == "above"
    assert "3.85% is not reproduced" in " ".join(copper.warnings)


def test_the_chances_multiply_and_add_up(copper):
    values = copper.as_json()
    json.dumps(values, allow_nan=False)
    for block in values["blocks"]:
        ways = [mode for mode in block["modes"].values() if mode["probability"]]
        total = sum(block["formed"] * mode["probability"] * mode["pf"] for mode in ways)
        assert block["pf"] == pytest.approx(total)
        assert block["pf"] == pytest.approx(block["formed"] * (block["pf_given_formed"] or 0))
        assert block["pf_low"] <= block["pf"] < block["pf_high"]
    for parts in (values["blocks"], values["positions"].values()):
        chances = [part["pf"] for part in parts]
        assert max(chances) <= values["any_block_pf"] <= sum(chances)
    larger = [row["pf"] for row in values["larger_than"]]
    assert values["any_block_pf"] == larger[0] > larger[1] > larger[2] > larger[3] == 0


def test_a_larger_failing_block_is_a_failure_with_a_higher_least_volume(copper):
    counted = run(COPPER_MINE | {"min_volume_m3": 10}, 20_001).values["any_block_pf"]
    assert copper.values["larger_than"][2]["pf"] == pytest.approx(counted)


def test_convergence_passes_through_the_answer_of_a_shorter_run(copper):
    block = copper.detail.ranked[0]
    stage = block.sizes.tolist().index(8192)
    shorter = blocks_of(run(COPPER_MINE, 8192))[block.id]
    assert block.history(FAILS).value[stage] == shorter["pf"]
    assert block.history(FAILS, FORMS).value[stage] == shorter["pf_given_formed"]
    assert block.history(FAILS).value[-1] == block.pf.value


@pytest.mark.parametrize("k", [0.2, 3, 50])
def test_poles_follow_the_exact_fisher_law_and_are_never_flipped(k):
    spec = BlockProbabilitySpec.parse(with_joints(COPPER_MINE, fisher_k=k))
    poles, _ = next(draw_batches(spec, Sampling(samples=4096)))
    mean = plane_normal(84.4, 95.2)
    theirs = stats.vonmises_fisher(mean, k).rvs(20_000, random_state=1)
    for axis in (mean, np.array([0, 0, 1]), np.array([0, 1, 0])):
        assert stats.ks_2samp(poles[:, 1] @ axis, theirs @ axis).statistic < 0.02


@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"tunnel": ARCH | {"trend_deg": 20, "plunge_deg": 10}, "design_factor_of_safety": 1.5},
        {"seismic": {"coefficient": 0.3}, "support": {"pressure_kpa": 5}},
        {"support": {"bolts": {"capacity_kn": 30, "spacing_m": 1.5, "length_m": 2}}},
    ],
)
def test_a_very_large_k_gives_the_key_block_answer(extra):
    fourth = {"dip_deg": 20, "dip_direction_deg": 250, "water_pressure_kpa": 5}
    joints = [{k: v for k, v in j.items() if k != "fisher_k"} for j in COPPER_MINE["joints"]]
    table = COPPER_MINE | {"joints": [*joints, fourth]} | extra
    table = with_joints(table, cohesion_kpa=3, friction_deg=30)
    fixed = Study({"key_blocks": table}).run("key_blocks").as_json()["blocks"]
    drawn = blocks_of(run(with_joints(table, fisher_k=1e12), 64))
    assert {name for name, b in drawn.items() if b["formed"]} == {b["id"] for b in fixed}
    failing = [
        b["factor_of_safety"] is not None
        and b["factor_of_safety"] < table.get("design_factor_of_safety", 1)
        for b in fixed
    ]
    assert 0 < sum(failing) < len(fixed)
    for block, fails in zip(fixed, failing, strict=True):
        assert (drawn[block["id"]]["formed"], drawn[block["id"]]["pf"]) == (1, fails)


def test_scatter_of_the_sliding_joint_against_scipy():
    table = wall_wedge(32)
    table["joints"][0]["fisher_k"] = 400
    poles = stats.vonmises_fisher(plane_normal(30, 90), 400).rvs(200_000, random_state=2)
    steeper = np.mean(poles[:, 2] < math.cos(math.radians(32)))
    block = blocks_of(run(table))[WALL_WEDGE]
    assert block["modes"]["one_plane"]["probability"] == 1
    assert (block["pf"], block["position"]) == (pytest.approx(steeper, abs=0.006), "wall")


def test_a_random_load_against_the_closed_form():
    # A level push k down the dip tilts the load by atan k, so the wedge slides if that passes 10°.
    load = {"coefficient": {"dist": "uniform", "min": 0, "max": 0.25}, "trend_deg": 90}
    block = blocks_of(run(wall_wedge(40) | {"seismic": load}))[WALL_WEDGE]
    assert block["pf"] == pytest.approx(1 - math.tan(math.radians(10)) / 0.25, abs=0.003)


@pytest.mark.parametrize("method", ["sobol", "monte_carlo"])
def test_intervals_cover_the_true_chance(method):
    table, truth = wall_wedge({"dist": "normal", "mean": 32, "sd": 4}), NormalDist(32, 4).cdf(30)
    spec, covered = BlockProbabilitySpec.parse(table), 0
    for seed in range(30):
        drawn = Simulation(spec, Sampling(samples=1024, seed=seed, method=method), no_progress)
        chance = next(block.pf for block in drawn.blocks if block.id == WALL_WEDGE)
        covered += chance.low <= truth <= chance.high
    assert covered >= 26


def test_support_of_a_falling_pyramid_against_the_closed_form():
    table = ROOF_PYRAMID | {"unit_weight_kn_m3": {"dist": "normal", "mean": 27, "sd": 2}}
    volumes = [0.99 * PYRAMID_M3, 1.01 * PYRAMID_M3]
    values = run(table | {"find_support": True, "allowed_risk": 0.1, "volumes_m3": volumes}).values
    assert [row["pf"] for row in values["larger_than"]] == [1, 0]
    assert [values["positions"][place]["pf"] for place in ("roof", "wall", "floor")] == [1, 0, 0]
    needed = NormalDist(27, 2).inv_cdf(0.9) * APEX_M / 3
    assert needed <= values["required_pressure_kpa"] <= 1.015 * needed
    half = run(table | {"support": {"pressure_kpa": 27 * APEX_M / 3}}).values
    assert half["any_block_pf"] == pytest.approx(0.5, abs=0.003)


def test_the_pressure_found_meets_the_risk_and_less_does_not(copper):
    pressure = copper.values["required_pressure_kpa"]
    enough, short = (
        run(COPPER_MINE | {"support": {"pressure_kpa": share * pressure}}, 20_001).values
        for share in (1, 0.8)
    )
    assert enough["any_block_pf_high"] <= 0.01 < short["any_block_pf_low"]
    # These sets have no spacing, so their prisms still cannot be sized.
    assert (enough["verdict"], short["verdict"]) == ("undecided", "above")


def test_no_failure_is_a_bound_and_too_few_draws_decide_nothing():
    held = ROOF_PYRAMID | {"support": {"pressure_kpa": 100}}
    many, few = run(held), run(held | {"find_support": True}, 50)
    assert many.values["any_block_pf"] == 0
    assert many.values["any_block_pf_high"] == pytest.approx(1 - 0.025 ** (1 / 4096))
    assert many.headline.endswith("is below 0.09%: within the 1% allowed.")
    assert "No Fisher K for joint 1, 2, 3" in many.warnings[0]
    assert few.values["verdict"] == "undecided"
    assert "more samples are needed" in few.headline


def test_ranges_are_not_called_safe_when_their_weak_ends_fail():
    table = ROOF_PYRAMID | {"support": {"pressure_kpa": {"interval": [25, 60]}}}
    result = run(table)
    assert result.values["any_block_pf_high"] < 0.01
    assert [end["pf"] for end in result.values["ends_of_ranges"].values()] == [1, 0]
    assert result.values["verdict"] == "undecided"
    assert "not shown to be within" in result.headline


def fixed_sets(planes, friction_deg=30, **keys):
    joints = [
        {"dip_deg": a, "dip_direction_deg": b, "friction_deg": friction_deg} for a, b in planes
    ]
    tunnel = {"shape": "rectangle", "width_m": 6, "height_m": 4}
    return {"unit_weight_kn_m3": 26, "tunnel": tunnel, "joints": joints} | keys


BEDDED = fixed_sets([(0, 0), (90, 30), (90, 120)])


def test_slabs_that_no_draw_shows_still_decide_the_answer():
    unsized = run(BEDDED, 1024)
    assert unsized.values["any_block_pf"] == 0
    assert (unsized.status, unsized.values["verdict"]) == ("undecided", "undecided")
    assert "Enter the spacing" in unsized.headline

    # A flat slab 0.5 m thick hangs on nothing, and so needs γ t = 13 kPa.
    sized = with_joints(BEDDED, spacing_m=0.5) | {"find_support": True}
    bare = run(sized, 1024)
    assert (bare.status, bare.values["verdict"]) == ("fails", "undecided")
    assert bare.values["required_pressure_kpa"] == 0
    needed = bare.values["design_pressure_kpa"]
    assert needed >= 13 * 0.999
    held = run(sized | {"support": {"pressure_kpa": 1.01 * needed}}, 1024)
    assert (held.status, held.values["verdict"]) == ("meets", "within")


def test_support_for_the_risk_holds_at_the_weak_end_of_a_range():
    table = fixed_sets([(45, 0), (45, 60), (45, 300)], 35, find_support=True, unit_weight_kn_m3=27)
    table["tunnel"] = {"shape": "rectangle", "width_m": 3, "height_m": 3}
    table["joints"][0]["cohesion_kpa"] = {"interval": [0, 30]}
    result = run(with_joints(table, spacing_m=10))
    # With no cohesion the roof wedge needs γ h / 3.
    assert result.values["required_pressure_kpa"] == pytest.approx(23.38, rel=0.011)
    assert result.values["verdict"] != "within"


def test_a_load_that_helps_is_tried_at_the_low_end_of_its_range():
    lift = {"coefficient": {"interval": [0, 0.5]}, "trend_deg": 0, "plunge_deg": -90}
    table = ROOF_PYRAMID | {"seismic": lift, "find_support": True}
    values = run(table | {"support": {"pressure_kpa": 0.97 * 27 * APEX_M / 3}}, 1024).values
    assert [end["pf"] for end in values["ends_of_ranges"].values()] == [1, 0]
    assert values["required_pressure_kpa"] == pytest.approx(27 * APEX_M / 3, rel=0.011)


def test_the_answer_at_the_mean_orientations_is_announced_before_any_draw():
    events = []

    class Watcher:
        __call__ = announce = staticmethod(events.append)

    Study({NAME: BEDDED}, sampling=Sampling(samples=64)).run(NAME, Watcher())
    assert events[0].startswith("At the mean orientations only: A ")
    assert events[-1] == 1


def test_prisms_are_not_called_safe():
    prisms = with_joints(wall_wedge(30), dip_direction_deg=90)
    prisms["joints"][2]["dip_deg"] = 50
    result = run(prisms)
    assert result.values["verdict"] == "undecided"
    assert "prisms that have no end" in result.headline
    assert all(block["pf_given_formed"] is None for block in blocks_of(result).values())


def test_a_draw_with_no_answer_counts_as_a_failure(monkeypatch):
    def no_answer(motion, *rest):
        return np.full(motion.mode.shape, np.nan)

    run(wall_wedge(80), 64)  # the search at the mean orientations is kept from this run
    monkeypatch.setattr("rockrel_core.blocks.modes.factor_of_safety", no_answer)
    result = run(wall_wedge(80), 64)
    assert result.values["any_block_pf"] == 1
    assert any("They count as failing" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        (with_joints(COPPER_MINE, fisher_k=0), "joints.0.fisher_k"),
        ({"joints": COPPER_MINE["joints"][:2]}, "joints"),
        ({"allowed_risk": 1}, "allowed_risk"),
        ({"volumes_m3": [1, -1]}, "volumes_m3.1"),
        ({"extra_methods": ["rare_event"]}, "extra_methods"),
    ],
)
def test_bad_input_is_named(changes, key):
    with pytest.raises(InputError) as refusal:
        run(COPPER_MINE | changes)
    assert refusal.value.key == f"{NAME}.{key}"


def test_fitted_laws_against_scipy():
    values = np.sort(np.random.default_rng(3).lognormal(1, 0.8, 2000))
    fits = fit_laws(values)
    assert (fits[0].name, fits[0].verdict, fits[-1].verdict) == ("Lognormal", "close", "poor")
    theirs = {
        "Normal": stats.norm(*stats.norm.fit(values)),
        "Lognormal": stats.lognorm(*stats.lognorm.fit(values, floc=0)),
        "Exponential": stats.expon(*stats.expon.fit(values, floc=0)),
    }
    for fit in fits:
        assert fit.gap == pytest.approx(stats.kstest(values, theirs[fit.name].cdf).statistic)
    assert fit_laws(np.full(100, 2.0)) == fit_laws(np.empty(0)) == []


def test_the_flow_loses_no_draw(copper):
    (trace,) = plots.flow(copper.detail.ranked[0]).traces
    link, names = trace["link"], [label.split("<br>")[0] for label in trace["node"]["label"]]
    into, out = (np.bincount(link[end], link["value"], len(names)) for end in ("target", "source"))
    kept = dict(zip(names, into - out, strict=True))
    assert kept.pop("All draws") == -20_001
    assert kept["Fails"] == round(blocks_of(copper)["1-2-3:LUL"]["pf"] * 20_001)
    assert {name for name, count in kept.items() if count} == {"Does not form", "Fails", "Stands"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("changes", "samples"),
    [
        ({}, 1),
        ({"min_volume_m3": 1e6}, 33),
        (with_joints(COPPER_MINE, fisher_k=0.01), 500),
        (with_joints(COPPER_MINE, fisher_k=1e20, trace_length_m=2), 100),
        ({"support": {"pressure_kpa": 1e5}, "allowed_risk": 1e-9}, 100),
        ({"tunnel": {"shape": "circle", "diameter_m": 6, "plunge_deg": 90}}, 100),
        ({"blast": {"ppv_mm_s": {"interval": [50, 200]}, "frequency_hz": 60}}, 32),
    ],
)
def test_extreme_inputs_give_valid_results_and_charts(changes, samples):
    with units.shown_in("us"):
        result = run(COPPER_MINE | {"find_support": True, "volumes_m3": [1]} | changes, samples)
        block = result.detail.blocks[0]
        drawn = [plots.flow(block), plots.size_histogram(block, "Sliding area", "falls")]
        drawn += [plots.block_convergence(block, group) for group in plots.HISTORIES]
        assert all(chart.csv() for chart in [*drawn, *plots.report_charts(result)])
        assert all(table.csv() for table in result.tables)
    json.dumps(result.as_json(), allow_nan=False)
    assert 0 <= result.values["any_block_pf"] <= result.values["any_block_pf_high"] > 0
