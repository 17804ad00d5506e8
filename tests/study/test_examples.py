import json
import re
from pathlib import Path

import plotly.graph_objects as go
import pytest

from rockrel_core import units
from rockrel_core.charts import report
from rockrel_core.resources import EXAMPLES
from rockrel_core.study import document, registry
from rockrel_core.study.listing import inputs_table

STUDIES = sorted(EXAMPLES.glob("*.toml"))
SI_LABEL = re.compile(r"(?:\d |\()(?:mm/s|mm|m|m²|m³|kg|kg/m³|kN|kN/m|kN/m³|kPa|MPa|m/s)(?![\w/])")


def test_every_analysis_has_an_example():
    assert {path.stem for path in STUDIES} >= set(registry.TITLES)


@pytest.mark.slow
@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_an_example_runs_draws_and_gives_the_same_numbers_in_either_units(path: Path):
    study = document.loads(path.read_bytes())
    (name,) = study.tables
    assert path.stem.split("-")[0] == name
    assert document.loads(study.toml()) == study
    in_si = study.run(name)
    with units.shown_in("us"):
        result = study.run(name)
        charts = report.charts_of(name, result)
        tables = [inputs_table(study.spec(name)), *result.tables]
        shown = [result.headline, *result.warnings, *(" ".join(f) for f in result.figures)]
        shown += [text for table in tables for text in (table.title, *table.headers)]
        for chart in charts:
            go.Figure(chart.figure())  # Plotly's own validation, which pages skip for speed
            shown += [chart.title, chart.caption, chart.csv().decode().splitlines()[0]]
            shown += [trace["name"] for trace in chart.traces if "name" in trace]
        assert all(table.csv() for table in tables)
    assert charts
    assert [text for text in shown if SI_LABEL.search(text)] == []
    assert numbers(result.as_json()) == numbers(in_si.as_json())
    assert json.dumps(in_si.as_json(), allow_nan=False)


def numbers(node):
    if isinstance(node, dict | list):
        return [numbers(item) for item in (node.values() if isinstance(node, dict) else node)]
    return None if isinstance(node, str) else node
