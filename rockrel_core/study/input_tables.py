"""A case's inputs as the tables that they were entered in."""

from collections.abc import Iterator, Sequence
from typing import Any

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.study.listing import value_text
from rockrel_core.study.spec import Spec

SINGLE_VALUES = "Inputs"
_LONGEST_ON_ONE_LINE = 12
# TOML has no blank, so a record stores 0 for a frequency or a sound level that it lacks.
_ZERO_IF_NOT_MEASURED = ("hz", "db")
# The result's own table of data files, and its warnings, give these.
_ABOUT_FILES = ("files", "file_notes")


def input_tables(spec: Spec) -> list[Table]:
    """The single values first, then a table for each list of rows and each set of long columns."""
    singles: list[tuple[str, str]] = []
    others = list(_tables(spec, spec, "", singles))
    labels, values = zip(*singles, strict=True) if singles else ((), ())
    return [Table(SINGLE_VALUES, [Column("Input", labels), Column("Value", values)]), *others]


def _tables(root: Spec, node: Spec, prefix: str, singles: list[tuple[str, str]]) -> Iterator[Table]:
    long_lists: dict[int, list[str]] = {}
    for key, value in vars(node).items():
        if value is None or key in _ABOUT_FILES or value in ([], "", {}):
            continue
        path = prefix + key
        meta = root.describe(path)
        if isinstance(value, Spec):
            yield from _tables(root, value, f"{path}.", singles)
        elif isinstance(value, list) and isinstance(value[0], Spec):
            yield _rows_table(meta.label, meta.item or "Row", value)
        elif isinstance(value, list) and _is_long(value):
            long_lists.setdefault(len(value), []).append(key)
        else:
            label = meta.label
            if prefix:
                label = f"{root.describe(prefix.rstrip('.')).label}: {node.describe(key).label}"
            singles.append((units.titled(label, meta.unit or ""), value_text(value, meta)))
    for keys in long_lists.values():
        title = root.describe(prefix.rstrip(".") or keys[0]).label
        yield Table(title, [column for key in keys for column in _columns(node, key)])


def _is_long(values: list[Any]) -> bool:
    return len(values) * (3 if isinstance(values[0], list) else 1) > _LONGEST_ON_ONE_LINE


def _columns(node: Spec, key: str) -> list[Column]:
    """A list of pairs, such as points, gives two columns."""
    meta, values = node.describe(key), getattr(node, key)
    if isinstance(values[0], list):
        names = ("Dip", "Dip direction") if meta.unit == "deg" else ("x", "y")
        parts = zip(*values, strict=False)
        return [
            Column(name, part, meta.unit or "") for name, part in zip(names, parts, strict=False)
        ]
    if all(value is None or type(value) in (int, float) for value in values):
        if meta.unit in _ZERO_IF_NOT_MEASURED:
            values = [value or None for value in values]
        return [Column(meta.label, values, meta.unit or "")]
    return [_text_column(units.titled(meta.label, meta.unit or ""), values, node, key)]


def _text_column(header: str, values: Sequence[Any], node: Spec, path: str) -> Column:
    meta = node.describe(path)
    return Column(header, ["" if value is None else value_text(value, meta) for value in values])


def _rows_table(title: str, item: str, rows: Sequence[Spec]) -> Table:
    cells = [dict(row.leaves()) for row in rows]
    paths = dict.fromkeys(p for row in cells for p, value in row.items() if value not in ([], ""))
    columns = [Column(item, list(range(1, len(rows) + 1)))]
    for path in paths:
        meta = rows[0].describe(path)
        header = units.titled(meta.label, meta.unit or "")
        columns.append(_text_column(header, [row.get(path) for row in cells], rows[0], path))
    return Table(title, columns)
