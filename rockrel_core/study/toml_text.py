"""Reading a study's TOML safely, and writing it as a person would: short tables on one line."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomli_w

from rockrel_core.errors import InputError

MAX_NESTING = 32
_WIDTH = 100
_LONGEST_ROW = 160
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
# The parser's memory grows with the square of a dotted key's length, so look before parsing.
_KEY_PART = r"""[ \t]*+(?:[A-Za-z0-9_-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{MAX_NESTING}}}")
_TOO_DEEP = f"the study nests keys or lists more than {MAX_NESTING} deep, which no study needs."


def parse(content: str | bytes) -> dict[str, Any]:
    try:
        if isinstance(content, bytes):
            wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            content = content.decode("utf-16" if wide else "utf-8")
    except UnicodeDecodeError:
        raise InputError("", "the study is not UTF-8 text. Save it again as UTF-8.") from None
    if _DEEP_KEY.search(content):
        raise InputError("", _TOO_DEEP)
    try:
        parsed = tomllib.loads(content.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        pasted = any(mark in content for mark in "\xa0“”")
        hint = " It holds no-break spaces or curly quotes; type plain ones." * pasted
        raise InputError("", f"the study is not valid TOML: {error}.{hint}") from None
    level: list[Any] = [parsed]
    for _ in range(MAX_NESTING):
        inner = (node.values() if isinstance(node, dict) else node for node in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise InputError("", _TOO_DEEP)
    return parsed


def write(head: Mapping[str, Any], sections: Mapping[tuple[str, ...], Mapping[str, Any]]) -> str:
    """`sections` are by the parts of their heading, such as ("cases", "East")."""
    lines = [line for key, value in head.items() for line in _entry(key, value)]
    for heading, table in sections.items():
        lines += _section(".".join(map(_key, heading)), table)
    return "\n".join(lines) + "\n"


def _section(heading: str, table: Mapping[str, Any], in_list: bool = False) -> list[str]:
    lines = ["", f"[[{heading}]]" if in_list else f"[{heading}]"]
    later = []
    for key, value in table.items():
        inner = f"{heading}.{_key(key)}"
        if isinstance(value, dict) and len(_inline(value)) > _LONGEST_ROW:
            later += _section(inner, value)
        elif _holds_long_rows(value):
            later += [line for row in value for line in _section(inner, row, in_list=True)]
        else:
            lines += _entry(key, value)
    return lines + later


def _holds_long_rows(value: Any) -> bool:
    is_rows = isinstance(value, list) and all(isinstance(row, dict) for row in value)
    return is_rows and any(len(_inline(row)) > _LONGEST_ROW for row in value)


def _entry(key: str, value: Any) -> list[str]:
    start = f"{_key(key)} = "
    if not isinstance(value, list | tuple):
        return [start + _inline(value)]
    items = [_inline(item) for item in value]
    if len(start) + sum(len(item) + 2 for item in items) <= _WIDTH:
        return [f"{start}[{', '.join(items)}]"]
    rows: list[str] = []
    for item in items:
        if rows and not item.startswith("{") and len(rows[-1]) + len(item) + 2 <= _WIDTH:
            rows[-1] += f" {item},"
        else:
            rows.append(f"    {item},")
    return [f"{start}[", *rows, "]"]


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_inline(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, float):
        return repr(float(value))
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _inline(key)
