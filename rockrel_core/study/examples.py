"""The worked examples, the neutral starting inputs, and what a case still holds of an example."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from rockrel_core.resources import EXAMPLES
from rockrel_core.study import registry, tables
from rockrel_core.study.cases import Cases
from rockrel_core.study.inheritance import for_another_analysis
from rockrel_core.study.spec import Spec, is_table, locate
from rockrel_core.study.suggestions import in_round_figures
from rockrel_core.study.tables import StudyTable


class Example(NamedTuple):
    """`name` is the file's stem, which a case keeps under its `example` key."""

    name: str
    title: str
    table: StudyTable


@cache
def examples(analysis: str) -> list[Example]:
    """`ANALYSIS.toml`, then each `ANALYSIS-*.toml`. Copy a table before changing it."""
    paths = [EXAMPLES / f"{analysis}.toml", *sorted(EXAMPLES.glob(f"{analysis}-*.toml"))]
    studies = {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}
    return [Example(name, study["title"], study[analysis]) for name, study in studies.items()]


def neutral_inputs(analysis: str) -> StudyTable:
    """A start with no load, water, crack or data, in round figures of the units in use."""
    written = tomllib.loads((EXAMPLES / "start" / "neutral.toml").read_text(encoding="utf-8"))
    spec, table = registry.analysis(analysis).spec, written[analysis]
    if base := table.pop("based_on", None):
        table = for_another_analysis(written[base], spec) | table
    return in_round_figures(table, spec)


def example_behind(cases: Cases, key: str) -> Example | None:
    """The example that this case, or a case that it is based on, started from."""
    case: str | None = key
    while case and "example" not in cases.written[case]:
        case = cases.base(case)
    name = cases.written[case]["example"] if case else ""
    analysis = name.partition("-")[0]
    listed = examples(analysis) if analysis in registry.TITLES else []
    return next((example for example in listed if example.name == name), None)


def example_label(example: Example | None, table: Mapping[str, Any], spec: type[Spec]) -> str:
    """A sentence on what is still the example's, or "" when none of its values is left."""
    if example is None:
        return ""
    stated = {key: value for key, value in example.table.items() if key in spec.model_fields}
    if all(table.get(key) == value for key, value in stated.items()):
        return f"Example: {example.title}"
    kept = [key for key, value in stated.items() if _shares_a_value(table, key, value, spec)]
    if not kept:
        return ""
    labels = ", ".join(spec.describe(key).label.lower() for key in kept)
    return f"Still from the example “{example.title}”: {labels}"


def _shares_a_value(table: Mapping[str, Any], key: str, value: Any, spec: type[Spec]) -> bool:
    return any(
        leaf and not isinstance(leaf, bool | str) and tables.read(table, path) == leaf
        for path, leaf in _leaves(value, key, spec)
    )


def _leaves(value: Any, path: str, spec: type[Spec]) -> Iterator[tuple[str, Any]]:
    try:
        kind = locate(spec, path)[0]
    except KeyError:
        return
    if isinstance(value, dict) and is_table(kind):
        for key, item in value.items():
            yield from _leaves(item, f"{path}.{key}", spec)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for position, row in enumerate(value):
            yield from _leaves(row, f"{path}.{position}", spec)
    else:
        yield path, value


def drop_stale_labels(table: StudyTable, example: Example, spec: type[Spec]) -> None:
    """Remove the marks that described the example's values, once those values have gone."""
    for key, original in (("", example.table), *example.table.items()):
        now = tables.read(table, key)
        if isinstance(original, dict) and isinstance(now, dict) and original.get("synthetic"):
            if _data_rows(now) and not _data_rows(now) & _data_rows(original):
                now.pop("synthetic", None)
        elif isinstance(original, list) and isinstance(now, list) and key in spec.model_fields:
            for position, (row, first) in enumerate(zip(now, original, strict=False)):
                if isinstance(row, dict) and isinstance(first, dict):
                    _drop_row_labels(row, first, spec, f"{key}.{position}")


def _data_rows(table: Mapping[str, Any]) -> set[str]:
    """The rows of the longest lists in a table, which are its measured data."""
    lists = [value for value in table.values() if isinstance(value, list)]
    longest = max(map(len, lists), default=0)
    columns = [value for value in lists if len(value) == longest][:3]
    return {repr(_as_floats(row)) for row in zip(*columns, strict=True)}


def _as_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return _as_floats(list(value.values()))
    if isinstance(value, list | tuple):
        return [_as_floats(item) for item in value]
    return float(value) if isinstance(value, int) else value


def _drop_row_labels(row: StudyTable, first: StudyTable, spec: type[Spec], path: str) -> None:
    changed = {key for key in row.keys() | first.keys() if row.get(key) != first.get(key)}
    if changed - {"id", "name", "reported_eta"} and "reported_eta" not in changed:
        row.pop("reported_eta", None)  # a published figure for other values
    known = locate(spec, path)[0].model_fields if is_table(locate(spec, path)[0]) else {}
    strengths = {
        key
        for key, value in first.items()
        if value and key in known and spec.describe(f"{path}.{key}").role == "strength"
    }
    if strengths and strengths <= changed and "name" not in changed:
        row.pop("name", None)  # the name of another material
