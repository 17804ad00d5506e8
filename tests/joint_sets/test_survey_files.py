"""A synthetic survey written in other ways: it is read rightly, or the user is asked."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, read_table
from rockrel_core.study.analyses.joint_sets import survey
from rockrel_core.study.analyses.joint_sets.adding import adding
from rockrel_core.study.data_file import added_to, replaced_by
from rockrel_core.study.document import Study

PLANES = [[56, 292], [57, 293], [64, 296], [35, 120], [40, 135]]


def rows(form, planes=PLANES):
    """`half` is the strike from 0° to 180°, which needs its `letter`."""
    lines = []
    for dip, direction in planes:
        strike = (direction - 90) % 360
        letter = "NW" if direction > 180 else "SE"
        lines.append(
            form.format(dip=dip, dd=direction, strike=strike, half=strike % 180, letter=letter)
        )
    return "\n".join(lines) + "\n"


def reading(text, **columns):
    return read_table(text.encode(), survey.WANTED, Choices(columns))


def planes(text, **columns):
    return survey.planes_in(reading(text, **columns))


@pytest.mark.parametrize(
    "text",
    [
        "Strikes,Dips\n" + rows("{strike},{dip}"),
        "Dips,Dip directions\n" + rows("{dip},{dd}"),
        "Buzamiento;Dirección de buzamiento\n" + rows("{dip};{dd}"),
        "Sentido do mergulho;Mergulho (graus)\n" + rows("{dd};{dip}"),
        "Direção;Mergulho\n" + rows("{half};{dip}{letter}"),
        "Rumbo;Manteo\n" + rows("N{half}E;{dip}{letter}").replace("NW", "NO"),
        "Strike,Dip,Direction\n" + rows("{half},{dip},{letter}"),
        "Strike,Dip,\n" + rows("{half},{dip},{letter}"),
        "Dip,Dip direction,Wall,Set\n" + rows("{dip},{dd},N,1"),
        "Set no.,Dip,DD\n" + rows("1,{dip},{dd}").replace("1,", "2,", 1),
        "Dip/Dip direction\n" + rows("{dip}/{dd}"),
        "No,Dip direction / Dip\n" + rows("7,{dd}°/{dip}°"),
        "Strike/Dip\n" + rows("{strike}/{dip}"),
        "Orientation\n" + rows("N{half}E/{dip}{letter}"),
        "Attitude;Note\n" + rows("N{half}°E, {dip}°{letter};wet"),
        "产状\n" + rows("{dd}°∠{dip}°"),
        "Joint\n" + rows("{dip}/{dd}"),
        rows("{dip}/{dd}"),
        "Type\tTrd/Strk\tPlg/Dip\n" + rows("P\t{strike}\t{dip}") + "L\t171\t15\n",
        "Clase,Strike,Dip\n" + rows("Plano,{strike},{dip}") + "Lineación,171,15\n",
        "走向,倾角,倾向\n"
        + rows("{half},{dip},{letter}").replace("NW", "西北").replace("SE", "南东"),
        "Streichen;Fallen\n" + rows("{strike};{dip}"),
        "Eğim;Eğim yönü\n" + rows("{dip};{dd}"),
        "Arah kemiringan,Kemiringan\n" + rows("{dd},{dip}"),
        "类型,倾向,倾角\n" + rows("面理,{dd},{dip}") + "线理,171,15\n",
        "Geom,DD,Dip\n" + rows("planar_orientation,{dd},{dip}") + "linear_orientation,171,15\n",
        "Jenis,DD,Dip\n" + rows("kekar,{dd},{dip}") + "lineasi,171,15\n",
        "Strike,Dip,Kivilaji\n" + rows("{strike},{dip},gneissi"),
        "Feature,Strike,Dip\n" + rows("joint,{strike},{dip}") + "fold axis,171,15\n",
        "Side,Traverse,Strike,Dip\n" + rows("L,Line 1,{strike},{dip}").replace("L,", "R,", 2),
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_surveys_that_need_no_question(text):
    assert planes(text) == PLANES


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Yön,Strike,Dip\n" + rows("{letter},{half},{dip}"), {"dip_letter": 1}),
        ("Strike,Dip,Kierunek\n" + rows("{half},{dip},{dd}"), {"dip_direction": 3}),
        ("Dip,Dip corrected,DD\n" + rows("9,{dip},{dd}"), {"dip": 2}),
        ("Dip talud,Kaade,DD\n" + rows("70,{dip},{dd}"), {"dip": 2}),
        ("Orientation\n" + rows("{dd}/{dip}"), {"dip_direction": 1}),
        ("Type,Dip,DD\n" + rows("J,{dip},{dd}") + "L,15,171\n", {"kind": 1}),
        ("Trd/Strk,Plg/Dip\n" + rows("{strike},{dip}"), {"kind": 0}),
        ("N,Dip,DD\n" + rows("1,{dip},{dd}").replace("1,", "2,", 1), {"quantity": 0}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_doubt_is_asked_and_its_answer_settles_it(text, answer):
    with pytest.raises(InputError) as question:
        planes(text)
    assert question.value.key == f"columns.{next(iter(answer))}"
    assert planes(text, **answer) == PLANES


@pytest.mark.parametrize(
    ("text", "said"),
    [("Dip/Dip direction\n" + rows("{dd}/{dip}"), "header's order"), ("DD\n40/50\n", "either")],
)
def test_two_angles_in_an_unknown_order_are_refused(text, said):
    with pytest.raises(InputError, match=said):
        planes(text)


def test_one_spoilt_letter_does_not_reverse_the_other_planes():
    text = "Strike,Dip,Direction\n" + rows("{half},{dip},{letter}").replace("NW", "see log", 1)
    assert planes(text) == PLANES[1:]


@pytest.mark.parametrize(
    ("header", "north_west", "south_east"),
    [("Yön", "KB", "GD"), ("Kaade suunta", "luode", "kaakko"), ("", "barat laut", "tenggara")],
)
def test_compass_points_in_another_language_are_asked_about(header, north_west, south_east):
    body = rows("{half},{dip},{letter}").replace("NW", north_west).replace("SE", south_east)
    with pytest.raises(InputError, match="may give the direction of each dip"):
        planes(f"Strike,Dip,{header}\n{body}")


def test_a_tally_under_an_unknown_header_is_asked_about_but_a_class_is_not():
    def with_column(values):
        cells = zip(PLANES, values, strict=True)
        return "Dip,DD,Kpl\n" + "".join(f"{dip},{dd},{n}\n" for (dip, dd), n in cells)

    with pytest.raises(InputError, match="how many joints"):
        planes(with_column([1, 6, 1, 1, 3]))
    assert planes(with_column([1, 2, 1, 1, 3])) == PLANES


def test_the_letter_o_is_east_beside_a_w():
    assert planes("Streichen,Fallwinkel\n30,50SO\n30,50NW\n") == [[50, 120], [50, 300]]


def test_a_row_counts_as_its_quantity():
    read = reading("Dip,DD,Cantidad\n56,292,3\n57,293,\n64,296,0\n35,120,1.5\n40,135,2\n")
    assert survey.planes_in(read) == [[56, 292]] * 3 + [[57, 293]] + [[40, 135]] * 2
    assert [row for row, _ in read.left_out] == [4, 5] and read.row_count == 3
    with pytest.raises(InputError, match="more than 50,000"):
        planes("Dip,DD,Quantity\n56,292,40000\n57,293,40000\n")


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    st.sampled_from([("Dip,DD", "{dip},{dd}"), ("Strike,Dip", "{strike},{dip}")]),
    st.text("bcfghjkmpqwzéø", min_size=3, max_size=6),
    st.sampled_from(["", " dip", " strike", " dip direction", " count"]),
    st.sampled_from(["{dip}", "{dd}", "{half}", "{letter}", "NE", "2", "45"]),
)
def test_a_decoy_column_changes_nothing_or_raises_a_question(clean, word, known_word, cell):
    try:
        assert planes(f"{clean[0]},{word}{known_word}\n" + rows(f"{clean[1]},{cell}")) == PLANES
    except InputError as question:
        assert question.key.startswith("columns.")


def with_second_file(second):
    first = reading("Dip,DD\n" + rows("{dip},{dd}"))
    table = {"sets": 1} | survey.study_keys(first) | replaced_by(first, "adit.csv", "2025-03-03")
    table = {key: value for key, value in table.items() if value is not None}
    later = reading("Dip,DD\n" + rows("{dip},{dd}", second))
    return table | added_to(table, adding(survey.study_keys), later, "adit.csv", "2025-03-10")


@pytest.mark.parametrize(
    ("second", "added"),
    [
        ([*PLANES, [80, 10]], [[80, 10]]),
        ([[80, 10], *PLANES[::-1]], [[80, 10]]),
        ([*PLANES[1:], [80, 10]], [[80, 10]]),
        ([PLANES[0], [80, 10]], [PLANES[0], [80, 10]]),
    ],
    ids=["longer", "re-sorted", "overlapping", "one plane alike by chance"],
)
def test_adding_skips_copies_and_keeps_each_planes_file(second, added):
    table = with_second_file(second)
    assert table["planes_deg"] == PLANES + added
    stored = {key: value for key, value in table.items() if value is not None}
    result = Study({"joint_sets": stored}).run("joint_sets")
    listed = result.table("Planes").rows()
    assert (listed[0][-2:], listed[-1][-2:]) == (
        ("adit.csv", "2025-03-03"),
        ("adit.csv (2)", "2025-03-10"),
    )
    assert result.table("Data files").rows()[1][1:3] == (len(added), len(second) - len(added))


def test_a_file_of_nothing_but_copies_is_refused():
    with pytest.raises(InputError, match="already"):
        with_second_file(np.array(PLANES)[::-1].tolist())
