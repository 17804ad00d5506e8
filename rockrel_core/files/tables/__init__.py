"""One reader for every table that users bring: text, workbooks and pasted cells.

DISTANCE = Wanted("distance", "Distance", ["distance|range", "d"], "m", never="scaled", above=0)
reading = read_table(data, [DISTANCE, ...], Choices(units={"distance": "ft"}))
reading.numbers["distance"]  # in metres
"""

from rockrel_core.files.tables.layout import Layout
from rockrel_core.files.tables.matching import FindLayout, find_layout
from rockrel_core.files.tables.reading import LeftOut, Reading, read_rows, read_table
from rockrel_core.files.tables.sheets import MAX_BYTES, MAX_ROWS
from rockrel_core.files.tables.wanted import Choices, Wanted, template

__all__ = [
    "MAX_BYTES",
    "MAX_ROWS",
    "Choices",
    "FindLayout",
    "Layout",
    "LeftOut",
    "Reading",
    "Wanted",
    "find_layout",
    "read_rows",
    "read_table",
    "template",
]
