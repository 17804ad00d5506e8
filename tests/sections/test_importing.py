from copy import deepcopy

import numpy as np
import pytest

from rockrel_core.errors import InputError
from rockrel_core.files.sections import Drawing, read_section
from rockrel_core.slopes.outlines import thinned
from rockrel_core.study.analyses.circular_slope.imported import Roles, imported
from tests.sections.drawings import GROUND, SEAM_BASE, SEAM_TOP, WATER, dxf, pit_wall

ROCK = {"unit_weight_kn_m3": 24, "cohesion_kpa": 40, "friction_deg": 30}
SIMPLE = {"height_m": 10, "face_dip_deg": 45, "layers": [ROCK]}


def drawing_of(**lines):
    return Drawing({name: np.array(line, dtype=float) for name, line in lines.items()}, None, ())


def test_lines_in_feet_become_a_section_in_metres_with_its_layers_in_order():
    drawing = read_section(dxf(lambda space: pit_wall(space, 1 / 0.3048)))
    roles = Roles("ft", "Topo", new_layers=["Seam base", "Seam top"], water_table="Water")
    changes, origins, notes = imported(SIMPLE, drawing, roles)
    assert (changes["ground_m"], changes["water_table_m"]) == (GROUND, WATER)
    assert [layer.get("top_m") for layer in changes["layers"]] == [None, SEAM_TOP, SEAM_BASE]
    assert (changes["height_m"], origins) == (None, [0, -1, -1])
    assert "first layer's strength" in notes[0]


def test_an_existing_layer_keeps_its_strength_and_its_place_in_the_order():
    floor = ROCK | {"cohesion_kpa": 500, "top_m": [[0, -5], [9, -5]]}
    drawing = drawing_of(ground=GROUND[::-1], seam=SEAM_TOP, floor=SEAM_BASE)
    roles = Roles("m", "ground", {1: "floor"}, ["seam"])
    changes, origins, _ = imported(SIMPLE | {"layers": [ROCK, floor]}, drawing, roles)
    assert changes["layers"][2] == floor | {"top_m": SEAM_BASE}
    assert (changes["ground_m"], origins) == (GROUND, [0, -1, 1])


def test_what_was_placed_for_the_earlier_ground_is_pointed_out():
    table = SIMPLE | {"base_m": 150, "water_table_m": [[0, 0], [9, 0]]}
    changes, _, notes = imported(table, drawing_of(ground=GROUND), Roles("m", "ground"))
    assert changes["base_m"] is None
    assert notes[-1] == "Check that these still fit the new ground: water table."


def test_a_slip_given_for_the_earlier_ground_does_not_hold_the_search():
    table = SIMPLE | {"circle": {"x_m": 0, "y_m": 15, "radius_m": 15}}
    changes, _, notes = imported(table, drawing_of(ground=GROUND), Roles("m", "ground"))
    assert changes["circle"] is None
    assert "were removed: given circle" in notes[0]


def test_a_dense_survey_is_thinned_and_keeps_its_corners():
    x = np.linspace(0, 80, 4001)
    level = np.interp(x, *np.transpose(GROUND)) + np.random.default_rng(1).normal(0, 0.01, len(x))
    surveyed = np.column_stack([x, level])
    changes, _, notes = imported(SIMPLE, drawing_of(ground=surveyed), Roles("m", "ground"))
    assert len(changes["ground_m"]) == 200
    assert np.abs(np.interp(x, *np.transpose(changes["ground_m"])) - level).max() < 0.08
    assert "4,001 points" in notes[0]


def test_thinning_reports_how_far_it_moved_the_line():
    kept, shift = thinned(np.array([[0, 0], [1, 0.3], [2, 0], [3, 5], [4, 0.0]]), 4, 0.01)
    assert (kept.tolist(), shift) == ([[0, 0], [2, 0], [3, 5], [4, 0]], pytest.approx(0.3))


ZIGZAG = np.column_stack([np.arange(1000), np.arange(1000) % 2 * 5])


@pytest.mark.parametrize(
    ("other", "roles", "words"),
    [
        (WATER, Roles("m"), "No line is chosen"),
        (WATER, Roles("m", "ground", water_table="ground"), "“ground” is chosen twice"),
        (WATER, Roles("mm", "ground"), "0.02 m high. Check the unit"),
        ([[0, 0], [9, 5], [7, 8], [20, 9]], Roles("m", "other"), "“other” turns back at x = 7 m"),
        ([[900, 0], [990, 5]], Roles("m", "ground", new_layers=["other"]), "wholly to one side"),
        (ZIGZAG, Roles("m", "other"), "Smooth it first"),
        (
            WATER,
            Roles("m", "ground", water_table="other"),
            "ratio ru: cannot go with a water table",
        ),
    ],
)
def test_lines_that_make_no_section_are_refused_and_change_nothing(other, roles, words):
    table = SIMPLE | {"ru": 0.2}
    before = deepcopy(table)
    with pytest.raises(InputError, match=words):
        imported(table, drawing_of(ground=GROUND, other=other), roles)
    assert table == before
