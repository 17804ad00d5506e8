"""Synthetic wave speeds from files."""

import hashlib

import pytest

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, read_table
from rockrel_core.study.analyses.blast_damage.speed_file import ADDING, WANTED, from_file
from rockrel_core.study.data_file import added_to, replaced_by
from rockrel_core.study.document import Study

BODY = "4520,3950,2600\n4710,4060,2750\n4380,3720,2500\n4600,3900,2650\n"


def reading(text, **columns):
    return read_table(text.encode(), WANTED, Choices(columns))


@pytest.mark.parametrize(
    "header",
    [
        "Velocidad antes (m/s),Velocidad después (m/s),Densidad",
        "Vp antes do desmonte,Vp após o desmonte,Vs antes (m/s)",
        "Speeds,,Other\nBefore,After,",
    ],
)
def test_headers_that_need_no_question(header):
    first = from_file(reading(f"{header}\n{BODY}"))["readings"][0]
    assert first == {"before_m_s": 4520, "after_m_s": 3950}


@pytest.mark.parametrize(
    ("header", "key"),
    [("Before,After,Later (m/s)", "before"), ("Before,After,After second round", "after")],
)
def test_another_column_of_speeds_is_asked_about(header, key):
    with pytest.raises(InputError) as question:
        reading(f"{header}\n{BODY}")
    assert question.value.key == f"columns.{key}"
    assert len(reading(f"{header}\n{BODY}", before=1, after=2)) == 4


def test_adding_skips_copies_and_keeps_each_rows_file():
    first = reading(f"Before,After,Density\n{BODY}")
    table = from_file(first) | replaced_by(first, "May.csv", "2025-05-02")
    table = {key: value for key, value in table.items() if value is not None}
    later = reading(f"Before,After,Density\n{BODY},3800,2600\n")
    table |= added_to(table, ADDING, later, "June.csv", "2025-06-06")
    result = Study({"blast_damage": table}).run("blast_damage")
    assert (result.values["readings_before"], result.values["readings_after"]) == (4, 5)
    assert result.table("Wave speeds").rows()[3:] == [
        (4600, 3900, "May.csv", "2025-05-02"),
        (None, 3800, "June.csv", "2025-06-06"),
    ]


def test_a_named_file_is_listed_with_its_checksum(tmp_path):
    data = f"Before,After,Density\n{BODY}fault,3800,2600\n".encode()
    (tmp_path / "speeds.csv").write_bytes(data)
    study = Study({"blast_damage": {"data": "speeds.csv"}}, folder=tmp_path)
    listed = study.run("blast_damage").table("Data files").rows()
    assert listed == [("speeds.csv", 4, 1, hashlib.sha256(data).hexdigest())]
