"""A case's inputs as the tables that they were entered in."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.study.listing import value_text
from rockrel_core.study.spec import Meta, Spec

SINGLE_VALUES = "Inputs"
_LONGEST_ON_ONE_LINE = 12
# TOML has no blank, so a record stores 0 for a frequency or a sound level that it lacks.
_ZERO_IF_NOT_MEASURED = ("hz", "db")
# The result's own table of data files, and its warnings, give these.
_ABOUT_FILES = ("files", "file_notes")
_NAMES = ("name", "id")


def input_tables(spec: Spec, linked: Collection[str] = ()) -> list[Table]:
    """The single values first, then a table for each list of rows and each set of long columns."""
    singles: list[tuple[str, str]] = []
    others = list(_tables(spec, spec, "", singles, linked))
    labels, values = zip(*singles, strict=True) if singles else ((), ())
    return [Table(SINGLE_VALUES, [Column("Input", labels), Column("Value", values)]), *others]


def _tables(
    root: Spec, node: Spec, prefix: str, singles: list[tuple[str, str]], linked: Collection[str]
) -> Iterator[Table]:
    long_lists: dict[int, list[str]] = {}
    for key, value in vars(node).items():
        if value is None or key in _ABOUT_FILES or value in ([], "", {}):
            continue
        path = prefix + key
        meta = root.describe(path)
        if isinstance(value, Spec):
            yield from _tables(root, value, f"{path}.", singles, linked)
        elif isinstance(value, list) and isinstance(value[0], Spec):
            yield from _rows_tables(root, path, value, linked)
        elif isinstance(value, list) and _is_long(value):
            long_lists.setdefault(len(value), []).append(key)
        else:
            label = meta.label
            if prefix:
                label = f"{root.describe(prefix.rstrip('.')).label}: {node.describe(key).label}"
            text = value_text(value, meta, is_linked=path in linked)
            singles.append((units.titled(label, meta.unit or ""), text))
    for keys in long_lists.values():
        title = root.describe(prefix.rstrip(".") or keys[0]).label
        columns = (_columns(node.describe(key), getattr(node, key)) for key in keys)
        yield Table(title, [column for group in columns for column in group])


def _is_long(values: list[Any]) -> bool:
    return len(values) * (3 if isinstance(values[0], list) else 1) > _LONGEST_ON_ONE_LINE


def _columns(meta: Meta, values: list[Any]) -> list[Column]:
    """A list of pairs, such as points, gives two columns."""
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
    texts = ["" if value is None else value_text(value, meta) for value in values]
    return [Column(units.titled(meta.label, meta.unit or ""), texts)]


def _rows_tables(
    root: Spec, path: str, rows: Sequence[Spec], linked: Collection[str]
) -> Iterator[Table]:
    """The rows, then each list that is too long for a cell, such as the top of a layer."""
    about = root.describe(path)
    item = about.item or "Row"
    cells = [dict(row.leaves()) for row in rows]
    keys = dict.fromkeys(k for row in cells for k, value in row.items() if value not in ([], ""))
    columns, apart = [Column(item, list(range(1, len(rows) + 1)))], []
    for key in sorted(keys, key=lambda key: key not in _NAMES):
        meta, texts = rows[0].describe(key), []
        for position, row in enumerate(cells):
            value = row.get(key)
            if isinstance(value, list) and len(value) > _LONGEST_ON_ONE_LINE:
                is_printed = isinstance(value[0], list)  # points are, and samples are not
                title = f"{item} {position + 1}: {meta.label}"
                apart.append(Table(title, _columns(meta, value), printed=is_printed))
                where = "listed below" if is_printed else "in the Excel workbook"
                texts.append(f"{len(value):,} {'points' if is_printed else 'values'}, {where}")
            else:
                is_linked = f"{path}.{position}.{key}" in linked
                texts.append("" if value is None else value_text(value, meta, is_linked=is_linked))
        columns.append(Column(units.titled(meta.label, meta.unit or ""), texts))
    yield Table(about.label, columns)
    yield from apart
