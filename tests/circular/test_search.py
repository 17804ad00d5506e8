"""The search, against closed forms, symmetry and exhaustive grids of centres."""

import numpy as np
import pytest

from benchmarks.verification import results
from benchmarks.verification.circular import ACADS_1A, ACADS_1B, ACADS_1D, TAYLOR, layer, normal
from rockrel_core.slopes.circular.centres import centre_map
from rockrel_core.slopes.circular.search import search
from rockrel_core.slopes.circular.slips import faults, joined, masses, turned
from rockrel_core.slopes.circular.stability import solve
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec

THIN_SEAM = ACADS_1A | {
    "layers": [
        layer(19, 28, 20),
        layer(19, 0, 8, [[20, 23], [70, 24]]),
        layer(19, 60, 30, [[20, 22.7], [70, 23.7]]),
    ]
}
EMBANKMENT = {
    "ground_m": [[0, 0], [20, 0], [45, 8], [50, 8], [62, 0], [85, 0]],
    "base_m": -6,
    "layers": [layer(20, 8, 30), layer(17, 28, 0, [[0, 0], [85, 0]])],
}
WET_BENCHES = {
    "ground_m": [[0, 0], [8, 0], [8.4, 4], [15, 4], [15.5, 8], [30, 8]],
    "base_m": -0.5,
    "layers": [layer(22, 23, 32)],
    "crack_depth_m": 0.9,
    "crack_water_fraction": 1,
    "method": "ordinary",
}


def run(table):
    return results("circular_slope", {"non_circular": False} | table, samples=2048)


def mirrored(table):
    def flip(key, value):
        if key in ("layers", "surcharges", "reinforcement"):
            return [mirrored(entry) for entry in value]
        if key in ("from_m", "to_m"):
            return -value
        if key in ("head_m", "end_m"):
            return [-value[0], value[1]]
        if key == "circle":
            return value | {"x_m": -value["x_m"]}
        return [[-x, y] for x, y in reversed(value)] if isinstance(value, list) else value

    return {key: flip(key, value) for key, value in table.items()}


WET_AND_UNCERTAIN = ACADS_1A | {
    "layers": [layer(20, normal(10, 2), normal(24, 2))],
    "water_table_m": [[20, 27], [35, 27], [70, 33]],
    "seismic_kh": normal(0.05, 0.01),
    "crack_depth_m": 1.5,
    "crack_water_fraction": 0.5,
}


@pytest.mark.parametrize("method", ["ordinary", "bishop", "spencer"])
@pytest.mark.parametrize(
    "table",
    [
        ACADS_1D,
        EMBANKMENT,
        WET_AND_UNCERTAIN,
        WET_AND_UNCERTAIN | {"circle": {"x_m": 36, "y_m": 45, "radius_m": 22}},
    ],
)
def test_a_mirrored_slope_gives_the_same_answers(table, method):
    table = table | {"method": method}
    one, other = run(table), run(mirrored(table))
    assert other["factor_of_safety"] == pytest.approx(one["factor_of_safety"], rel=1e-6)
    assert other["circle"]["x_m"] == pytest.approx(-one["circle"]["x_m"], abs=0.01)
    assert other["circle"]["radius_m"] == pytest.approx(one["circle"]["radius_m"], abs=0.01)
    if "sampling" in one:
        assert other["sampling"]["pf"] == one["sampling"]["pf"]
        assert other["any_circle"]["sampling"]["pf"] == one["any_circle"]["sampling"]["pf"]


@pytest.mark.parametrize("table", [ACADS_1B, THIN_SEAM, EMBANKMENT, WET_BENCHES])
def test_no_circle_of_a_dense_grid_of_centres_beats_the_search(table):
    slope = Slope(CircularSpec.parse(table))
    section, ground = slope.section, slope.section.ground
    across = np.linspace(ground.x[0], ground.x[-1], 30)
    above = ground.y.min() + section.height * np.geomspace(0.5, 5, 14)
    lowest = np.linspace(table["base_m"], ground.y.max() - 0.1, 41)
    x, y, bottom = (values.ravel() for values in np.meshgrid(across, above, lowest))
    slips, _ = masses(section, x, y, np.abs(y - bottom))
    slips = joined([slips, turned(slips)])
    wrong = np.any(list(faults(section, slips, 0).values()), axis=0)
    least = solve(section, slips.take(np.flatnonzero(~wrong)), slope.at_centre).ranking.min()
    assert search(section, slope.at_centre).factor_of_safety <= least * 1.0005


def test_the_critical_circle_grazes_the_foot_of_a_thin_seam():
    circle = run(THIN_SEAM)["circle"]
    foot = 22.7 + (circle["x_m"] - 20) / 50
    assert circle["y_m"] - circle["radius_m"] == pytest.approx(foot, abs=0.02)


def test_crack_water_can_push_a_thin_slab_off_a_steep_bench():
    toe, head = (run(WET_BENCHES)["circle"][end] for end in ("toe_m", "head_m"))
    assert abs(head[0] - toe[0]) < 0.9


def test_the_steeper_face_of_an_embankment_is_found():
    circle = run(EMBANKMENT)["circle"]
    assert circle["head_m"][0] < 55 < circle["toe_m"][0]


def test_a_deep_circle_in_clay_rests_on_the_base():
    found = run(TAYLOR)
    assert found["circle"]["y_m"] - found["circle"]["radius_m"] == pytest.approx(0, abs=1e-6)
    assert found["warnings"] == []


def test_clay_with_no_base_runs_to_the_edge_and_says_so():
    found = run({"height_m": 10, "face_dip_deg": 30, "layers": [layer(20, 50, 0)]})
    assert found["search"]["at_edge"]
    assert found["status"] == "undecided"
    assert "edge of the search" in found["headline"]
    # Taylor's number for a base at infinite depth is 5.52.
    assert 5.52 < 4 * found["factor_of_safety"] < 5.7


@pytest.mark.parametrize(
    "ground",
    [
        [[-30, 0], [0, 0], [0, 10], [30, 10]],
        [[-30, 0], [0, 0], [0, 4], [0, 4], [0, 10], [30, 10]],
        [[30, 0], [0, 0], [0, 10], [-30, 10]],
        [[5e6 - 30, 900], [5e6, 900], [5e6, 910], [5e6 + 30, 910]],
    ],
)
def test_a_vertical_face_has_taylors_number_however_it_is_drawn(ground):
    found = run({"ground_m": ground, "layers": [layer(20, 50, 0)]})
    assert 4 * found["factor_of_safety"] == pytest.approx(3.83, abs=0.005)


@pytest.mark.parametrize("table", [ACADS_1B, ACADS_1D, TAYLOR, EMBANKMENT])
def test_the_critical_circle_given_back_has_the_same_fs(table):
    found = run(table)
    circle = {key: found["circle"][key] for key in ("x_m", "y_m", "radius_m")}
    again = run(table | {"circle": circle})
    assert again["factor_of_safety"] == pytest.approx(found["factor_of_safety"], rel=1e-4)


def test_a_least_depth_leaves_out_skin_slips():
    sand = {"height_m": 10, "face_dip_deg": 30, "layers": [layer(20, 0, 35)]}
    skin, deep = run(sand), run(sand | {"min_depth_m": 2})
    assert "thin skin" in skin["warnings"][0]
    assert deep["factor_of_safety"] > 1.02 * skin["factor_of_safety"]
    x, y, radius = (deep["circle"][key] for key in ("x_m", "y_m", "radius_m"))
    along = np.linspace(deep["circle"]["toe_m"][0], deep["circle"]["head_m"][0], 2001)
    depth = np.clip(along / np.sqrt(3), 0, 10) - y + np.sqrt(radius**2 - (along - x) ** 2)
    assert depth.max() == pytest.approx(2, abs=0.01)


def test_a_crack_that_hides_failing_slips_leaves_the_slope_undecided():
    found = run(ACADS_1A | {"crack_depth_m": 8})
    assert found["factor_of_safety"] > 1.05
    assert found["status"] == "undecided"
    assert "shallower crack" in found["headline"]


def test_trial_circles_with_no_spencer_solution_are_counted_and_warned_of():
    steep = {"height_m": 10, "face_dip_deg": 70, "layers": [layer(19, 15, 25)]}
    found = run(steep | {"method": "spencer"})
    assert 0 < found["search"]["invalid"] < found["search"]["tried"]
    assert "no valid slice solution" in found["warnings"][0]


@pytest.mark.parametrize("table", [ACADS_1A, mirrored(ACADS_1B), THIN_SEAM])
def test_the_map_of_centres_is_lowest_at_the_critical_centre(table):
    slope = Slope(CircularSpec.parse(table))
    found = search(slope.section, slope.at_centre)
    grid = centre_map(found, slope.at_centre)
    assert np.nanmin(grid.fs) == pytest.approx(found.factor_of_safety, rel=1e-3)
