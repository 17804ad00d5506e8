"""Adding a second monitoring file to a study's records."""

import numpy as np
import pytest

from benchmarks.verification.vibration import EIGHT_RECORDS
from rockrel_core.charts.vibration_fit import added_against_earlier_bound
from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, read_table
from rockrel_core.study.analyses.vibration import growth, record_file
from rockrel_core.study.data_file import added_to
from rockrel_core.study.document import Study

ROWS = [",".join(map(str, row)) for row in zip(*EIGHT_RECORDS.values(), strict=True)]
TABLE = {
    "records": EIGHT_RECORDS | {"row": list(range(2, 10))},
    "files": [{"name": "week1.csv"}],
    "excluded": [3],
    "limit_mm_s": 8,
    "distances_m": [500],
}


def add(table, *rows, header="Distance (m),Charge per delay (kg),PPV (mm/s)"):
    reading = read_table("\n".join([header, *rows]).encode(), record_file.WANTED, Choices())
    changed = table | added_to(table, growth.ADDING, reading, "week2.csv", "2025-03-10")
    return {key: value for key, value in changed.items() if value is not None}


def run(table):
    return Study({"vibration": table}).run("vibration")


def test_adding_skips_duplicates_and_keeps_rows_files_and_exclusions():
    table = add(TABLE, "400,200,6.1", ROWS[1], ROWS[7], "900,120,1.7")
    records = table["records"]
    assert records["distance_m"] == [*EIGHT_RECORDS["distance_m"], 400, 900]
    assert records["row"] == list(range(2, 12)) and records["file_row"][8:] == [2, 5]
    assert records["file"] == ["week1.csv"] * 8 + ["week2.csv"] * 2
    assert (table["files"][1]["rows"], table["files"][1]["left_out"]) == (2, 2)
    used = run(table).detail.used
    assert len(used) == 9 and EIGHT_RECORDS["distance_m"][1] not in used.distance_m


def test_a_file_with_nothing_new_is_refused():
    with pytest.raises(InputError, match="no row that the study does not have"):
        add(TABLE, *ROWS)


def test_equal_readings_on_other_days_or_at_a_second_station_are_not_duplicates():
    one = {"distance_m": [300], "charge_kg": [50], "ppv_mm_s": [4], "date": ["2025-03-01"]}
    assert growth.merged(one, one | {"date": ["2025-03-01 14:02"]}).duplicates == [0]
    assert growth.merged(one, one | {"date": ["2025-03-08"]}).duplicates == []
    assert growth.merged(one, {key: column * 2 for key, column in one.items()}).duplicates == [0]


def test_a_column_that_only_one_file_has_is_kept():
    held = {"distance_m": [300, 400], "charge_kg": [50, 50], "ppv_mm_s": [4, 3]}
    new = {"distance_m": [400, 500], "charge_kg": [50, 60], "ppv_mm_s": [3, 2], "shot": ["7", "8"]}
    records = growth.merged(held | {"frequency_hz": [20, 15]}, new).records
    assert (records["shot"], records["frequency_hz"]) == (["", "7", "8"], [20, 15, 0])


def test_real_records_are_never_mixed_with_synthetic_ones():
    example = TABLE | {"records": EIGHT_RECORDS | {"synthetic": True}}
    assert growth.ADDING.held(example) == 0
    table = add(example, "400,200,6.1", "900,120,1.7", "200,80,9")
    assert table["records"]["distance_m"] == [400, 900, 200]
    assert "synthetic" not in table["records"] and "excluded" not in table


def test_new_shots_are_set_against_the_bound_that_stood_before_them():
    before = run(TABLE)
    after = run(add(TABLE, "400,200,30", "900,120,1.2"))
    moved = after.values["last_added"]
    assert moved["earlier_site_law"] == before.values["site_law"]
    assert moved["earlier_charge_kg"] == before.detail.charge_kg > after.detail.charge_kg
    assert (moved["records"], moved["above_earlier_bound"]) == (2, 1)
    traces = {trace["name"]: trace for trace in added_against_earlier_bound(after.detail).traces}
    assert traces["New, above the bound"]["y"].tolist() == [30]
    assert [
        row[1] for row in after.table("Before and after the last records were added").rows()
    ] == [7, 9]


def test_a_week_that_shakes_more_than_the_years_before_is_undecided():
    rng = np.random.default_rng(0)
    distance, charge = rng.uniform(150, 900, 106), rng.uniform(20, 300, 106)
    ppv = 900 * (distance / charge**0.5) ** -1.5 * 10 ** rng.normal(0, 0.15, 106)
    ppv[100:] *= 1.8
    columns = dict(zip(EIGHT_RECORDS, np.array([distance, charge, ppv]).tolist(), strict=True))
    result = run(TABLE | {"records": columns | {"added_from_row": 101}, "limit_mm_s": 5})
    assert result.status == "undecided" and "last added run above" in result.headline
