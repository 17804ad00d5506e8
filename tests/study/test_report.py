import io
import re

import openpyxl
import pytest

from rockrel_core.charts import comparison, report
from rockrel_core.charts.thumbnail import thumbnail
from rockrel_core.study import document, examples, registry
from rockrel_core.study.input_tables import input_tables
from tests.study.test_cases import QUARRY, WALLS

FORMULA = "=HYPERLINK(1) <b>"


def results_of(study, *left_out):
    return {key: study.outcome(key) for key in study.tables if key not in left_out}


def text_of(study, results, **options):
    body = report.report_html(study, results, **options).partition("<main>")[2]
    return " ".join(re.sub(r"<[^>]*>", " ", body.partition("</main>")[0]).split())


def test_the_first_page_has_the_project_and_every_case_and_names_those_left_out():
    details = 'format = 2\nproject = { client = "Acme <Ltd>", checker = "Checker" }'
    study = document.loads(WALLS.replace("format = 2", details))
    first = text_of(study, results_of(study, "cases.Weathered")).partition("Signatures")[0]
    assert "Client Acme &lt;Ltd&gt;" in first
    assert "2. East (Planar slide) ✓ Meets" in first
    assert "not in this report: Weathered." in first


def test_a_brief_case_has_one_figure_and_keeps_its_warnings():
    study = document.loads(QUARRY)
    full, brief = (text_of(study, results_of(study), brief=choice) for choice in (False, True))
    assert brief.count("Figure ") == 2 < full.count("Figure ")
    for result in results_of(study).values():
        for line in (*result.warnings, *result.answer.not_checked):
            assert line.partition("'")[0] in brief


def test_a_case_with_no_answer_is_reported_as_such():
    study = document.loads(QUARRY)
    broken = {**study.tables, "cases.Neighbours": {"analysis": "vibration", "limit_mm_s": 10}}
    study = document.Study(broken)
    assert text_of(study, results_of(study)).count("? Undecided This case has no answer.") == 4


def test_rows_and_long_columns_are_listed_as_tables():
    spec = registry.analysis("vibration").spec.parse(examples.examples("vibration")[0].table)
    tables = {table.title: table for table in input_tables(spec)}
    assert len(tables["Receivers"].rows()) == len(spec.receivers)
    records = next(table for table in tables.values() if "PPV (mm/s)" in table.headers)
    assert len(records.rows()) == len(spec.records.ppv_mm_s)
    assert not any("Receiver 2" in label for label, _ in tables["Inputs"].rows())


def test_the_workbook_holds_numbers_as_numbers_and_text_as_text():
    study = document.loads(QUARRY.replace("Farm", FORMULA).replace("cases.Bench", "cases.'B/[1]'"))
    book = openpyxl.load_workbook(io.BytesIO(report.workbook(study, results_of(study))))
    assert book.sheetnames == ["1 Summary", "2 B  1", "3 Neighbours"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    assert pytest.approx(52.1, abs=0.05) in [c.value for c in cells if isinstance(c.value, float)]


def test_an_overlay_draws_what_differs_once_for_each_case():
    study = document.loads(WALLS)
    charts = {
        name: report.charts_of("planar_slope", study.run(f"cases.{name}"))
        for name in ("East", "Flatter")
    }
    section = comparison.overlays(charts)[0]
    assert {"East", "Flatter"} <= {t["name"] for t in section.traces if t["showlegend"]}
    assert b"Flatter: Sliding plane" in section.csv()
    assert thumbnail(charts["East"]).count("<path") >= 3


def test_an_assumption_of_several_analyses_is_printed_once_under_them_all():
    names = ("planar_slope", "toppling_slope")
    study = document.Study({name: examples.neutral_inputs(name) for name in names})
    own, shared = text_of(study, results_of(study)).split("Common to: Planar slide, Toppling")
    line = "The factor of safety uses stated means and midpoints."
    assert (own.count(line), shared.count(line)) == (0, 1)


def test_a_sound_level_that_was_not_measured_is_blank():
    table = next(e.table for e in examples.examples("vibration") if e.name == "vibration-shots")
    tables = input_tables(registry.analysis("vibration").spec.parse(table))
    (levels,) = (c.shown() for t in tables for c in t.columns if c.unit == "db")
    assert levels.count(None) == table["records"]["overpressure_db"].count(0) > 0
