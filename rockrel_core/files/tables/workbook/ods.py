"""OpenDocument spreadsheets, read as a stream.

Calamine would expand every sheet, hidden or not, before its size is known, and it gives neither
merged cells nor errors for this format.
"""

import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from rockrel_core.files.tables.numerals import Cell
from rockrel_core.files.tables.workbook import grid
from rockrel_core.files.tables.workbook.grid import Budget, Grid, Merged, Worksheets

CONTENT = "content.xml"
_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)


class _Sheet:
    def __init__(self, name: str) -> None:
        self.name = name
        self.cells: Grid = []
        self.merged: list[Merged] = []
        self.width = 0
        self._next_row = 0

    def add(self, element: Element, budget: Budget) -> None:
        number = self._next_row
        self._next_row += _count(element, "rows-repeated")
        row: list[Cell] = []
        for column, repeats, cell in _filled_cells(element):
            self.width = max(self.width, column + repeats)
            budget.check(self._next_row, self.width)
            row += [""] * (column - len(row)) + [_value(cell)] * repeats
            high, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if high * wide > 1:
                self.merged.append(
                    Merged(range(number, number + high), range(column, column + wide))
                )
        if row:
            self.cells += [[] for _ in range(number - len(self.cells))]
            self.cells += [list(row) for _ in range(number, self._next_row)]


def worksheets(archive: zipfile.ZipFile, budget: Budget) -> Worksheets:
    grid.check_unpacked(archive.getinfo(CONTENT).file_size)
    sheets: Worksheets = []
    hidden_styles = set()
    sheet = None
    with archive.open(CONTENT) as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    is_hidden = element.get(f"{_TABLE}style-name", "") in hidden_styles
                    sheet = None if is_hidden else _Sheet(element.get(f"{_TABLE}name", "Sheet"))
            elif element.tag == f"{_TABLE}table-row":
                if sheet:
                    sheet.add(element, budget)
                element.clear()
            elif element.tag == f"{_TABLE}table" and sheet:
                budget.spend(len(sheet.cells), sheet.width)
                sheets.append((sheet.name, partial(grid.unmerged, sheet.cells, sheet.merged)))
                sheet = None
            elif element.tag == f"{_STYLE}style" and _hides(element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _hides(style: Element) -> bool:
    return any(part.get(f"{_TABLE}display") == "false" for part in style)


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _filled_cells(row: Element) -> Iterator[tuple[int, int, Element]]:
    """Each cell that holds something, with its column and the times that it repeats."""
    column = 0
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and _value(cell) != "":
            yield column, repeats, cell
        column += repeats


def _value(cell: Element) -> Cell:
    shown = " ".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    # A formula that failed may be saved with the value 0.
    if shown.startswith("Err:") or (shown.startswith("#") and shown.strip("#")):
        return shown
    if kind in ("float", "percentage", "currency"):
        return float(cell.get(f"{_OFFICE}value", "nan"))
    return cell.get(f"{_OFFICE}date-value") or shown or cell.get(f"{_OFFICE}string-value", "")


def _text(paragraph: Element) -> str:
    for gap in paragraph.iter():
        if gap.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            gap.text = " "
    return "".join(paragraph.itertext())
