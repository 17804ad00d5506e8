import io
import re

import openpyxl
import pytest

from rockrel_core.charts import comparison, report
from rockrel_core.charts.thumbnail import thumbnail
from rockrel_core.study import document, examples, registry
from rockrel_core.study.answer import TERMS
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


def cells_of(study, results):
    book = openpyxl.load_workbook(io.BytesIO(report.workbook(study, results)))
    return [row for sheet in book for row in sheet.iter_rows(values_only=True)]


def from_example(analysis, name=None):
    example = next(e for e in examples.examples(analysis) if e.name == (name or analysis))
    return document.Study({analysis: {"example": example.name, **example.table}})


def test_the_first_page_says_that_a_case_which_meets_is_only_an_example():
    study = from_example("bench")
    first = text_of(study, results_of(study)).partition("Signatures")[0]
    assert "✓ Meets" in first
    assert "Example: " in first


def test_records_are_printed_once():
    study = from_example("vibration")
    assert text_of(study, results_of(study)).count(" 148 35 8.4 ") == 1


def test_a_receiver_on_the_main_standard_is_not_said_to_have_its_own_limit():
    study = from_example("vibration", "vibration-shots")
    assert "Your own limit" not in text_of(study, results_of(study), brief=True)


def test_a_linked_charge_is_rounded_down_and_a_typed_one_is_kept():
    table = examples.neutral_inputs("bench") | {"allowed_charge_kg": 133.96}
    spec = registry.analysis("bench").spec.parse(table)
    typed, linked = (dict(input_tables(spec, of)[0].rows()) for of in ((), {"allowed_charge_kg"}))
    label = "Allowed charge per delay (kg)"
    assert (typed[label], linked[label]) == ("133.96", "133")


def test_a_linked_charge_reads_the_same_in_both_cases():
    study = document.loads(QUARRY)
    charge = study.run("cases.Neighbours").figures[0].text.removesuffix(" kg")
    assert f"Allowed charge per delay (kg) {charge} " in text_of(study, results_of(study))


def test_the_points_of_a_long_layer_top_are_listed_as_entered():
    table = examples.neutral_inputs("circular_slope")
    top = [[x, 1234.25 + x] for x in range(50)]
    layers = [table["layers"][0], table["layers"][0] | {"top_m": top}]
    spec = registry.analysis("circular_slope").spec.parse(table | {"layers": layers})
    (listed,) = (table for table in input_tables(spec) if table.title == "Layer 2: Top")
    assert listed.rows() == list(map(tuple, top))


def test_the_workbook_names_the_cases_left_out_and_keeps_what_qualifies_a_figure():
    study = document.loads(WALLS)
    results = results_of(study, "cases.Weathered")
    pairs = {row[:2] for row in cells_of(study, results)}
    label, text, note = results["cases.East"].figures[0]
    assert {("Cases left out", "Weathered"), (label, f"{text} ({note})")} <= pairs


def test_the_indices_are_explained_beside_the_figures():
    study = from_example("wedge_slope")
    case = text_of(study, results_of(study), brief=True).partition("Not checked")[0]
    assert all(TERMS[symbol] in case for symbol in ("Pf", "β", "η"))


def test_a_tunnel_gives_its_joints_and_says_which_charts_hold_only_the_largest_wedges():
    study = from_example("key_blocks")
    text = text_of(study, results_of(study))
    assert " 65 332 10 to 30 20 to 24 " in text
    assert "Factor of safety, worst first. These are only the largest wedges." in text


def test_the_table_of_largest_wedges_says_so_and_keeps_its_file_name():
    example = examples.examples("key_blocks")[0]
    study = document.Study({"key_blocks": example.table})
    files = report.exports(study, {"key_blocks": study.outcome("key_blocks")})
    assert b"<h3>Largest wedges, worst first</h3>" in files["report.html"]
    assert "key_blocks_blocks_worst_first.csv" in files
