"""One self-contained HTML file, which opens offline and prints to PDF on A4 or Letter."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader

from rockrel_core.files.export import Table, cell_text


class Drawing(NamedTuple):
    title: str
    caption: str
    height: int
    figure_json: str


class Section(NamedTuple):
    """A case or a comparison. A table of over `most_rows` rows is cut, or if brief only named."""

    title: str
    tables: Sequence[Table]
    drawings: Sequence[Drawing]
    result: Any = None
    notes: str = ""
    example: str = ""
    terms: Sequence[str] = ()
    origins: Sequence[str] = ()
    inputs: Sequence[Table] = ()
    most_rows: int = 60
    is_brief: bool = False


class Report(NamedTuple):
    """`statuses` give the mark and word of each status, and `methods` are by analysis title."""

    title: str
    details: Mapping[str, str]
    notes: str
    facts: Mapping[str, str]
    cases: Sequence[Section]
    left_out: Sequence[str]
    comparisons: Sequence[Section]
    methods: Mapping[str, Any]
    terms: Sequence[str]
    statuses: Mapping[Any, str]


def render(report: Report, plotly_js: str) -> str:
    environment = Environment(loader=PackageLoader("rockrel_core.files", "."), autoescape=True)
    environment.filters["cell"] = cell_text
    # A date or a block's code must not break at its hyphens.
    environment.tests["short_word"] = lambda value: bool(re.fullmatch(r"\S{1,12}", str(value)))
    sources = sorted({source for method in report.methods.values() for source in method.sources})
    template = environment.get_template("report.html.jinja")
    parts = _method_parts(report.methods)
    return template.render(report._asdict(), parts=parts, sources=sources, plotly_js=plotly_js)


def _method_parts(methods: Mapping[str, Any]) -> dict[tuple[str, ...], dict[str, list[str]]]:
    """Each line once, under the analyses that it applies to. Shared lines come last."""
    parts: dict[tuple[str, ...], dict[str, list[str]]] = {(title,): {} for title in methods}
    for kind in ("equations", "assumptions"):
        lines = {title: getattr(method, kind) for title, method in methods.items()}
        for line in dict.fromkeys(line for listed in lines.values() for line in listed):
            titles = tuple(title for title, listed in lines.items() if line in listed)
            parts.setdefault(titles, {}).setdefault(kind, []).append(line)
    return parts
