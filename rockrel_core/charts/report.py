"""The calculation report and the CSVs of a study."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from rockrel_core import __version__, units
from rockrel_core.charts.plot import CONFIG, Chart
from rockrel_core.files import report
from rockrel_core.files.export import file_stem
from rockrel_core.study import registry
from rockrel_core.study.analysis import Result
from rockrel_core.study.document import Study
from rockrel_core.study.listing import inputs_table

_GRID = {"gridcolor": "#E3E6EA", "linecolor": "#9AA2AC"}
_PRINT_TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1D232B"},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "xaxis": _GRID,
        "yaxis": _GRID,
    }
}


def charts_of(name: str, result: Result[Any]) -> list[Chart]:
    """Each analysis has a chart module of its own name, with `report_charts`."""
    if result.detail is None:
        return []
    return import_module(f"rockrel_core.charts.{name}").report_charts(result)


def _drawn(chart: Chart) -> report.Drawing:
    import plotly.io

    figure = chart.figure()
    figure["layout"] = figure["layout"] | {"template": _PRINT_TEMPLATE}
    encoded = plotly.io.json.to_json_plotly(figure | {"config": CONFIG})
    return report.Drawing(chart.title, chart.caption, encoded)


def report_html(study: Study, results: Mapping[str, Result[Any]]) -> str:
    from plotly.offline import get_plotlyjs

    sections = [
        report.Section(
            title=study.cases.heading(name),
            result=result,
            inputs=inputs_table(study.spec(name)),
            method=registry.analysis(study.cases.analysis(name)).method,
            drawings=[_drawn(chart) for chart in charts_of(study.cases.analysis(name), result)],
        )
        for name, result in results.items()
    ]
    sampling = study.sampling
    facts = {
        "Program": f"RockRel {__version__}",
        "Units": "SI" if units.system() == "si" else "US customary",
        "Sampling": f"{sampling.method.replace('_', ' ')}, {sampling.samples:,} samples",
        "Seed": str(sampling.seed),
    }
    return report.render(study.title or "Calculation report", facts, sections, get_plotlyjs())


def exports(study: Study, results: Mapping[str, Result[Any]]) -> dict[str, bytes]:
    """The report and every table, by file name."""
    files = {"report.html": report_html(study, results).encode()}
    for name, result in results.items():
        for table in (inputs_table(study.spec(name)), *result.tables):
            stem = f"{name}_{file_stem(table.title)}"
            files[f"{stem}_{len(files)}.csv" if f"{stem}.csv" in files else f"{stem}.csv"] = (
                table.csv()
            )
    return files
