import math
from itertools import pairwise

import numpy as np
import pytest

from rockrel_core.errors import InputError
from rockrel_core.files.sections import MAX_BYTES, read_section
from rockrel_core.files.tables import Choices
from tests.sections.drawings import GROUND, WATER, dxf, pit_wall


def lines_of(data, **choices):
    data = data.encode() if isinstance(data, str) else data
    drawing = read_section(data, Choices(**choices))
    return {name: line.round(6).tolist() for name, line in drawing.lines.items()}


@pytest.mark.parametrize("form", [{}, {"version": "R12"}, {"binary": True}])
def test_dxf_lines_are_named_by_their_layers(form):
    lines = lines_of(dxf(pit_wall, **form))
    assert (len(lines), lines["Topo"], lines["Water"]) == (4, GROUND, WATER)


def test_a_dxf_states_its_unit_and_what_is_left_out():
    def draw(space):
        pit_wall(space)
        space.add_text("Section A")
        space.add_line((5, 0), (5, 50))

    drawing = read_section(dxf(draw, units=2))
    assert drawing.unit == "ft"
    assert "1 TEXT" in drawing.notes[0]
    assert "no width: 1" in drawing.notes[1]


def test_loose_pieces_are_joined_in_any_order_and_direction():
    def draw(space):
        pieces = list(pairwise(GROUND))
        for index in (2, 4, 0, 3, 1):
            space.add_line(*pieces[index][:: -1 if index % 2 else 1])
        space.add_lwpolyline(WATER)

    assert lines_of(dxf(draw)) == {"0 (1)": GROUND, "0 (2)": WATER}


@pytest.mark.parametrize("direction", [1, -1])
def test_a_closed_outline_gives_its_top_and_bottom_edges(direction):
    ring = [*GROUND[2:], [80, 60], [0, 70], *GROUND[:2]][::direction]
    lines = lines_of(dxf(lambda space: space.add_lwpolyline(ring, close=True)))
    assert lines == {"0, top edge": GROUND, "0, bottom edge": [[0, 70], [80, 60]]}


def test_an_arc_is_followed_and_a_mirrored_polyline_is_put_right():
    def draw(space):
        space.add_arc((0, 0), 10, 30, 150, dxfattribs={"layer": "Fold"})
        space.add_lwpolyline(WATER, dxfattribs={"layer": "Mirrored", "extrusion": (0, 0, -1)})

    lines = lines_of(dxf(draw))
    assert len(lines["Fold"]) > 10
    assert np.hypot(*np.transpose(lines["Fold"])) == pytest.approx(10, abs=0.005)
    assert lines["Mirrored"] == [[0, 98], [-80, 104]]


def in_mine_coordinates(points, bearing=60):
    east, north = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    return [(500_000 + x * east, 7_000_000 + x * north, level) for x, level in points]


@pytest.mark.parametrize("bearing", [0, 60, 90])
def test_a_section_in_three_dimensions_is_measured_along_itself(bearing):
    points = in_mine_coordinates(GROUND, bearing)
    drawing = read_section(dxf(lambda space: space.add_polyline3d(points)))
    assert drawing.lines["0"] == pytest.approx(np.array(GROUND), abs=1e-6)
    assert f"toward {bearing:03}°" in drawing.notes[0]


def many(count, layer=lambda index: "0"):
    def draw(space):
        for index in range(count):
            space.add_line((0, index), (9, index), dxfattribs={"layer": layer(index)})

    return draw


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: dxf(lambda space: space.add_text("Empty")), "holds no lines.*1 TEXT"),
        (
            lambda: dxf(lambda space: space.add_blockref(space.doc.blocks.new("A").name, (0, 0))),
            "Explode a block",
        ),
        (lambda: dxf(many(101)), "101 separate lines"),
        (lambda: b"0\nSECTION\n" + b"0\nLINE\n8\n0\n" * 10_001, "10,001 lines"),
        (lambda: dxf(pit_wall)[:-3000], "end is missing"),
        (lambda: dxf(pit_wall, binary=True)[:-3000], "damaged"),
        (
            lambda: dxf(lambda s: s.add_polyline3d([(0, 0, 0), (9, 0, 5), (9, 9, 7)])),
            "one vertical",
        ),
        (lambda: b"AC1032\0\0", "DWG"),
        (lambda: b" " * (MAX_BYTES + 1), "10 MB"),
        (lambda: b"x,level\n" + b"1,2\n" * 100_001, "100,000 points"),
        (lambda: b"x\n1\n2\n", "0 columns of levels"),
        (lambda: b"x,level\n1,2\n", "two or more points"),
        (lambda: b"Chainage (ft),RL (m)\n0,1\n5,3\n", "ft and m"),
    ],
)
def test_a_bad_file_is_refused_with_the_reason(make, words):
    with pytest.raises(InputError, match=words) as refusal:
        read_section(make())
    assert refusal.value.key == "data"


def test_a_column_of_names_splits_the_rows():
    text = "Line;Chainage (ft);RL (ft)\nGround;0;10\n;5,5;12\nWater;0;8\nWater;9;8,5\n"
    assert lines_of(text) == {"Ground": [[0, 10], [5.5, 12]], "Water": [[0, 8], [9, 8.5]]}
    assert read_section(text.encode()).unit == "ft"


def test_a_misspelt_name_never_loses_a_point_unseen():
    drawing = read_section(b"Line,x,RL\nGround,0,1\nGROUND.,5,3\nGronud,7,4\nGround,9,5\n")
    assert drawing.lines["Ground"][:, 0].tolist() == [0, 5, 9]
    assert "only one point: “Gronud”" in drawing.notes[0]


def test_each_column_of_levels_is_a_line_and_a_blank_is_no_point():
    text = "Distance,Ground level,Seam top,Water level\n0,10,4,\n5,12,,7\n9,15,5,8\n"
    assert lines_of(text) == {
        "Ground level": [[0, 10], [5, 12], [9, 15]],
        "Seam top": [[0, 4], [9, 5]],
        "Water level": [[5, 7], [9, 8]],
    }


@pytest.mark.parametrize("header", ["X,Y,Z", "Easting,Northing,Elevation", "x (m),y (m),RL (m)"])
def test_eastings_are_never_taken_for_distances(header):
    rows = [",".join(f"{value:.7f}" for value in point) for point in in_mine_coordinates(GROUND)]
    (line,) = lines_of("\n".join([header, *rows])).values()
    assert np.array(line) == pytest.approx(np.array(GROUND), abs=1e-5)


def test_a_chainage_is_used_rather_than_the_coordinates_beside_it():
    lines = lines_of("Easting,Northing,Chainage,RL\n100,200,0,10\n103,204,5,12\n")
    assert lines["RL"] == [[0, 10], [5, 12]]


@pytest.mark.parametrize(("text", "name"), [("x,y\n0,1\n5,3\n", "y"), ("0\t1\n5\t3\n", "Column 2")])
def test_two_columns_are_x_and_level(text, name):
    assert lines_of(text) == {name: [[0, 1], [5, 3]]}


def test_three_columns_with_no_header_are_asked_about():
    text = "1,0,10\n2,5,12\n3,9,15\n"
    with pytest.raises(InputError) as question:
        lines_of(text)
    assert question.value.key == "columns.x"
    assert lines_of(text, columns={"x": 2})["Column 3"] == [[0, 10], [5, 12], [9, 15]]


def test_a_row_that_cannot_be_read_is_named():
    drawing = read_section(b"x,level\n0,1\n2,2\n5,abc\n7,3\n9,4\n")
    assert len(drawing.lines["level"]) == 4
    assert "Row 4" in drawing.notes[0]
