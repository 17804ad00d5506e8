"""The calculation report, the workbook and the CSVs of a study."""

from collections.abc import Mapping, Sequence
from datetime import date
from importlib import import_module
from typing import Any

from rockrel_core import __version__, units
from rockrel_core.charts.comparison import overlays
from rockrel_core.charts.plot import Chart
from rockrel_core.files import report
from rockrel_core.files.export import Column, Table, file_stem
from rockrel_core.study import comparison, provenance, registry
from rockrel_core.study.analysis import Result
from rockrel_core.study.answer import MARKS, TERMS, WORDS
from rockrel_core.study.cases import name_of, title_of
from rockrel_core.study.document import Study
from rockrel_core.study.input_tables import input_tables
from rockrel_core.study.listing import SAMPLING_METHODS, inputs_table
from rockrel_core.study.project import ProjectSpec

Results = Mapping[str, Result[Any]]
_GRID = {"gridcolor": "#E3E6EA", "linecolor": "#9AA2AC", "title": {"standoff": 8}}
_PRINT_TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, sans-serif", "size": 11, "color": "#1D232B"},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "xaxis": _GRID,
        "yaxis": _GRID,
    }
}
_TALLEST_CHART = 350
_BRIEF_ROWS = 12
_DATA_FILES = "Data files"


def charts_of(analysis: str, result: Result[Any]) -> list[Chart]:
    """Each analysis has a chart module of its own name, with `report_charts`."""
    if result.detail is None:
        return []
    return import_module(f"rockrel_core.charts.{analysis}").report_charts(result)


def _drawn(chart: Chart) -> report.Drawing:
    import plotly.io

    figure = chart.figure()
    # A chart with a row for each item needs its height. Any other can be shorter on paper.
    has_rows = figure["layout"].get("yaxis", {}).get("type") == "category"
    height = min(figure["layout"]["height"], 2 * _TALLEST_CHART if has_rows else _TALLEST_CHART)
    figure["layout"] = figure["layout"] | {"template": _PRINT_TEMPLATE, "height": height}
    encoded = plotly.io.json.to_json_plotly(figure | {"config": {"staticPlot": True}})
    return report.Drawing(chart.title, chart.caption, height, encoded)


def _inputs(study: Study, key: str, result: Result[Any]) -> list[Table]:
    if result.detail is None:
        return []
    return input_tables(study.spec(key), provenance.linked_paths(study, key))


def _repeats(table: Table, inputs: Table) -> bool:
    """The table of vibration records gives the inputs again, with what was made of each."""
    return inputs.title == "Records" and table.title in ("Records", "Synthetic records")


def _terms(result: Result[Any]) -> list[str]:
    labels = " ".join(figure.label for figure in result.figures)
    return [TERMS[symbol] for symbol in ("Pf", "β", "η") if symbol in labels]


def _case(
    study: Study, key: str, result: Result[Any], charts: Sequence[Chart], brief: bool
) -> report.Section:
    tables = [table for table in result.tables if table.printed]
    tables = [table for table in tables if not brief or table.title == _DATA_FILES]
    inputs = [table for table in _inputs(study, key, result) if table.printed]
    section = report.Section(
        title=study.cases.heading(key),
        tables=tables,
        drawings=[_drawn(chart) for chart in (charts[:1] if brief else charts)],
        result=result,
        notes=study.tables[key].get("notes", ""),
        example=provenance.from_example(study, key),
        terms=_terms(result),
        origins=provenance.from_other_cases(study, key),
        inputs=[given for given in inputs if not any(_repeats(table, given) for table in tables)],
        is_brief=brief,
    )
    return section._replace(most_rows=_BRIEF_ROWS) if brief else section


def _compared(study: Study, results: Results) -> list[list[str]]:
    """The saved comparisons, cut to the cases reported."""
    groups = [[study.cases.find(name) for name in names] for names in study.comparisons]
    reported = [[key for key in keys if key in results] for keys in groups]
    return [keys for keys in reported if len(keys) > 1]


def _comparison_tables(study: Study, results: Results, keys: Sequence[str]) -> list[Table]:
    side_by_side = comparison.results_table({key: results[key] for key in keys})
    return [side_by_side, comparison.differing_inputs(study, keys)]


def _facts(study: Study) -> dict[str, str]:
    sampling = study.sampling
    return {
        "Program": f"RockRel {__version__}",
        "Units": "SI" if units.system() == "si" else "US customary",
        "Sampling": f"{SAMPLING_METHODS[sampling.method]}, {sampling.samples:,} samples",
        "Seed": str(sampling.seed),
    }


def _details(study: Study) -> dict[str, str]:
    keys = [name for name in ProjectSpec.model_fields if name != "notes"]
    details = {ProjectSpec.describe(name).label: study.project.get(name, "") for name in keys}
    return details | {"Date": date.today().isoformat()}


def _left_out(study: Study, results: Results) -> list[str]:
    return [title_of(key) for key in study.tables if key not in results]


def report_html(study: Study, results: Results, *, brief: bool = False) -> str:
    """Of the cases in `results`. A brief case has its answer, its inputs and one chart."""
    from plotly.offline import get_plotlyjs

    analyses = {key: study.cases.analysis(key) for key in results}
    charts = {key: charts_of(analyses[key], result) for key, result in results.items()}
    comparisons = [
        report.Section(
            title=f"Comparison of {' and '.join(map(title_of, keys))}",
            tables=_comparison_tables(study, results, keys),
            drawings=[_drawn(plot) for plot in overlays({title_of(k): charts[k] for k in keys})],
        )
        for keys in _compared(study, results)
    ]
    content = report.Report(
        title=study.title or "Untitled project",
        details=_details(study),
        notes=study.project.get("notes", ""),
        facts=_facts(study),
        cases=[_case(study, key, result, charts[key], brief) for key, result in results.items()],
        left_out=_left_out(study, results),
        comparisons=comparisons,
        methods={registry.TITLES[a]: registry.analysis(a).method for a in analyses.values()},
        terms=list(TERMS.values()),
        statuses={status: f"{MARKS[status]} {word}" for status, word in WORDS.items()},
    )
    return report.render(content, get_plotlyjs())


def summary_table(study: Study, results: Results) -> Table:
    columns = {
        "Case": [study.cases.heading(key) for key in results],
        "Status": [WORDS[result.status] for result in results.values()],
        "Governing result": [result.headline for result in results.values()],
    }
    return Table("Summary", [Column(name, cells) for name, cells in columns.items()])


def _project_table(study: Study, results: Results) -> Table:
    rows = {"Project": study.title, **_details(study), "Notes": study.project.get("notes", "")}
    rows |= {"Cases left out": ", ".join(_left_out(study, results)), **_facts(study)}
    given = {name: text for name, text in rows.items() if text}
    return Table("Project", [Column("Item", list(given)), Column("Value", list(given.values()))])


def _answer_table(study: Study, key: str, result: Result[Any]) -> Table:
    rows = [(WORDS[result.status], result.headline)]
    rows += [(label, f"{text} ({note})" if note else text) for label, text, note in result.figures]
    rows += [("Notes", notes) for notes in [study.tables[key].get("notes")] if notes]
    rows += [("Source of inputs", line) for line in provenance.lines(study, key)]
    rows += [("Warning", warning) for warning in result.warnings]
    rows += [("Not checked", item) for item in result.answer.not_checked]
    labels, texts = zip(*rows, strict=True)
    return Table("Answer", [Column("Item", labels), Column("Finding", texts)])


def workbook(study: Study, results: Results) -> bytes:
    """A summary, then a sheet for each case and each comparison."""
    from rockrel_core.files.workbook_export import workbook_bytes

    sheets = [("Summary", [summary_table(study, results), _project_table(study, results)])]
    for key, result in results.items():
        tables = [_answer_table(study, key, result), *_inputs(study, key, result), *result.tables]
        sheets.append((title_of(key), tables))
    for keys in _compared(study, results):
        sheets.append(("Comparison", _comparison_tables(study, results, keys)))
    return workbook_bytes(sheets)


def exports(study: Study, results: Results, *, brief: bool = False) -> dict[str, bytes]:
    """The report, the workbook and every table, by file name."""
    files = {
        "report.html": report_html(study, results, brief=brief).encode(),
        "tables.xlsx": workbook(study, results),
        "summary.csv": summary_table(study, results).csv(),
    }
    for key, result in results.items():
        inputs = [] if result.detail is None else [inputs_table(study.spec(key))]
        for table in (*inputs, *result.tables):
            stem = f"{file_stem(name_of(key))}_{table.stem}"
            name = f"{stem}_{len(files)}.csv" if f"{stem}.csv" in files else f"{stem}.csv"
            files[name] = table.csv()
    return files
