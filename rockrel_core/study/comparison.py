"""Cases of one analysis, side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analysis import Result
from rockrel_core.study.answer import MARKS, WORDS
from rockrel_core.study.cases import title_of
from rockrel_core.study.document import Study
from rockrel_core.study.listing import inputs_in_words
from rockrel_core.study.provenance import linked_paths


def results_table(results: Mapping[str, Result[Any]]) -> Table:
    rows = {
        key: {"Status": f"{MARKS[result.status]} {WORDS[result.status]}"}
        | {figure.label: figure.text for figure in result.figures}
        for key, result in results.items()
    }
    labels = list(dict.fromkeys(label for row in rows.values() for label in row))
    columns = [
        Column(title_of(key), [row.get(label, "") for label in labels]) for key, row in rows.items()
    ]
    return Table("Results side by side", [Column("Result", labels), *columns])


def differing_inputs(study: Study, keys: Sequence[str]) -> Table:
    """A case that is refused, or lacks a linked value, is left out."""
    words, values = {}, {}
    for key in keys:
        try:
            spec = study.spec(key)
        except InputError:
            continue
        words[key] = inputs_in_words(spec, linked_paths(study, key))
        values[key] = dict(spec.leaves())
    labels = {path: label for listed in words.values() for path, (label, _) in listed.items()}
    first = next(iter(values.values()), {})
    paths = [p for p in labels if any(held.get(p) != first.get(p) for held in values.values())]
    columns = [
        Column(title_of(key), [listed.get(path, ("", "none"))[1] for path in paths])
        for key, listed in words.items()
    ]
    return Table("Inputs that differ", [Column("Input", [labels[p] for p in paths]), *columns])
