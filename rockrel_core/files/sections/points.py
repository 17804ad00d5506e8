"""The lines in a table of points.

One column holds x. Every other column of numbers is offered as a line of levels, so none is
guessed. A column of names may split the rows into several lines.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files import tables
from rockrel_core.files.sections.drawing import (
    METRES_IN,
    Drawing,
    along_section,
    check_line_count,
    check_point_count,
    opened,
)
from rockrel_core.files.tables import Choices, Layout, Reading, Wanted

# The user is asked for the unit, so the numbers are read as they stand.
_X = Wanted("x", "Distance", ["chainage|distance|offset|station", "easting|east|x"], "")
_NORTHING = Wanted("northing", "Northing", ["northing|north"], "", required=False)
_NAME = Wanted(
    "line",
    "Line name",
    ["line|layer|string|surface|boundary|horizon", "name"],
    never="level|elevation|rl|top",
    required=False,
)
WANTED = (_X, _NORTHING, _NAME)
_MOST_LEVEL_COLUMNS = 30


def layout_of(data: bytes, choices: Choices) -> Layout:
    """What was understood of the columns, and what must be asked."""
    check_point_count(data.count(b"\n"))
    layout = tables.find_layout(data, WANTED, choices)
    guessed: dict[str, int | str] = {}
    if not layout.header_row and len(layout.headers) == 2:
        guessed["x"] = 1
    letters = [_first_word(header.text) for header in layout.headers]
    has_level = any(layout.headers[c].text and letters[c] != "y" for c in layout.unused())
    is_xyz = has_level and {"z", "elevation", "elev", "level", "rl"} & set(letters)
    if is_xyz and "y" in letters and _x_is_an_easting(layout):
        guessed["northing"] = letters.index("y") + 1
    if guessed.keys() - choices.columns.keys():
        choices = replace(choices, columns=guessed | dict(choices.columns))
        layout = tables.find_layout(data, WANTED, choices)
    if "northing" not in choices.columns and not _x_is_an_easting(layout):
        layout.columns.pop("northing", None)
    return layout


def _first_word(text: str) -> str:
    return re.split(r"[\W_]+", text.strip().casefold())[0]


def _x_is_an_easting(layout: Layout) -> bool:
    header = layout.headers[layout.columns["x"]].text if "x" in layout.columns else ""
    return _first_word(header) in ("x", "easting", "east", "e")


def read(data: bytes, choices: Choices) -> Drawing:
    layout = layout_of(data, choices)
    if layout.questions:
        raise layout.questions[0]
    columns = layout.unused()
    if not 0 < len(columns) <= _MOST_LEVEL_COLUMNS:
        problem = (
            f"has {len(columns)} columns of levels beside x, and needs 1 to {_MOST_LEVEL_COLUMNS}."
        )
        raise InputError("data", problem)
    levels = [
        Wanted(f"level_{column}", _title(layout, column), [], "", required=False)
        for column in columns
    ]
    layout.columns |= {level.key: column for level, column in zip(levels, columns, strict=True)}
    reading = tables.read_rows(layout, [*WANTED, *levels], choices)
    check_point_count(len(reading))
    named, notes = list(_lines(reading, levels)), reading.warnings()
    lines = [(name, points) for name, points in named if len(points) > 1]
    if alone := [f"“{name[:40]}”" for name, points in named if len(points) == 1]:
        notes.append(f"Left out because they have only one point: {', '.join(alone[:5])}.")
    if not lines:
        raise InputError("data", "holds no line of two or more points.")
    if "northing" in reading:
        projected, note = along_section(lines)
        return Drawing.of(opened(projected), _unit(layout), [*notes, note])
    return Drawing.of(opened(lines), _unit(layout), notes)


def _title(layout: Layout, column: int) -> str:
    return layout.headers[column].text or f"Column {column + 1}"


def _line_names(reading: Reading) -> list[str]:
    """Each row's line. A blank continues the line above, and small differences of spelling do not
    start another.
    """
    first_spellings: dict[str, str] = {}
    names: list[str] = []
    for name in reading.texts.get("line", [""] * len(reading)):
        bare = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        names.append(first_spellings.setdefault(bare, name) if name or not names else names[-1])
    return names


def _lines(reading: Reading, levels: list[Wanted]) -> Iterator[tuple[str, Array]]:
    """A blank level is no point."""
    names = _line_names(reading)
    check_line_count(len(set(names)) * len(levels))
    plan = [reading.numbers[key] for key in ("x", "northing") if key in reading]
    for name in dict.fromkeys(names):
        own = np.array(names) == name
        for level in levels:
            points = np.column_stack([*plan, reading.numbers[level.key]])[own]
            label = level.label if len(levels) > 1 or not name else ""
            yield ": ".join(filter(None, [name, label])), points[np.isfinite(points).all(axis=1)]


def _unit(layout: Layout) -> str | None:
    headers = [layout.headers[column] for key, column in layout.columns.items() if key != "line"]
    stated = sorted({header.unit for header in headers if header.unit})
    if len(stated) > 1 or not set(stated) <= METRES_IN.keys():
        problem = f"has columns in {' and '.join(stated)}. Give them all in one of"
        raise InputError("data", f"{problem} {', '.join(METRES_IN)}.")
    return stated[0] if stated else None
