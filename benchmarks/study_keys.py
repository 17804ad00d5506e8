"""Write docs/study-keys.md from the analyses' declarations."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from rockrel_core.reliability.inputs import Input
from rockrel_core.study import registry
from rockrel_core.study.spec import Spec, is_table, locate

TARGET = Path(__file__).resolve().parents[1] / "docs" / "study-keys.md"
_HEAD = """# Study keys

Every key of a [study](study-format.md). `python -m benchmarks.study_keys` regenerates this page.
`N` is a list position. An *uncertain* key takes a number, a distribution or an interval.
What a page shows as a percentage is a fraction here.
"""
_KINDS = {float: "number", int: "whole number", bool: "true or false", str: "text"}


def _kind_text(spec: type[Spec], path: str) -> str:
    kind = locate(spec, path)[0]
    if get_origin(kind) is list:
        return f"list: {_kind_text(spec, f'{path}.0')}"
    if get_origin(kind) is Literal:
        return ", ".join(f"`{value}`" for value in get_args(kind))
    return "uncertain" if kind == Input else _KINDS.get(kind, "table")


def _rows(spec: type[Spec], table: type[Spec], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key's path and its row of the page."""
    for key in table.model_fields:
        if key == "extra_methods" and not getattr(table, "takes_extra_methods", True):
            continue
        kind, meta, default = locate(table, key)
        path = prefix + key
        limits = [
            f"{sign} {limit:g}"
            for sign, limit in zip(
                ">≥<≤", (meta.above, meta.at_least, meta.below, meta.at_most), strict=True
            )
            if limit is not None
        ]
        values = ", ".join([_kind_text(spec, path), *limits])
        given = "required" if default is ... else "" if default in (None, [], {}, "") else default
        shown = str(given).lower() if isinstance(given, bool) else given
        meaning = f"{meta.label}. {meta.help}".strip().replace("|", "\\|")
        named = path.replace(".0.", ".N.")
        yield named, f"| `{named}` | {values} | {shown} | {meaning} |"
        if get_origin(kind) is list:
            path += ".0"
            kind = locate(spec, path)[0]
        if is_table(kind):
            yield from _rows(spec, kind, f"{path}.")


def paths() -> list[str]:
    specs = {name: registry.analysis(name).spec for name in registry.TITLES}
    return [f"{name}.{path}" for name, spec in specs.items() for path, _ in _rows(spec, spec)]


def _each_table_once(name: str, spec: type[Spec], listed: dict[tuple[str, ...], str]) -> list[str]:
    """A table whose keys are the same as those of one already `listed` points to that one."""
    rows = dict(_rows(spec, spec))
    for path in list(rows):
        inside = [key for key in rows if key.startswith(f"{path}.")]
        keys = tuple(rows[key].replace(path, "", 1) for key in inside)
        if inside and (first := listed.setdefault(keys, f"{name}.{path}")) != f"{name}.{path}":
            rows = {key: row for key, row in rows.items() if key not in inside}
            rows[path] = f"{rows[path].removesuffix('|')}Its keys are those of `{first}`. |"
    return list(rows.values())


def page() -> str:
    lines = [_HEAD]
    listed: dict[tuple[str, ...], str] = {}
    for name, title in registry.TITLES.items():
        spec = registry.analysis(name).spec
        lines += [f"## `[{name}]` {title}\n", "| Key | Takes | Default | Meaning |"]
        lines += ["|---|---|---|---|", *_each_table_once(name, spec, listed), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    TARGET.write_text(page(), encoding="utf-8")
