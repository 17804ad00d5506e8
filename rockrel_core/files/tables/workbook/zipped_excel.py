"""XLSX and XLSB workbooks. Calamine reads the values; a scan finds the size and the errors."""

import io
import posixpath
import zipfile
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rockrel_core.files.tables.workbook import grid, xlsb, xlsx
from rockrel_core.files.tables.workbook.grid import Budget, Grid, Merged, Scan, Worksheets

XLSX_BOOK = "xl/workbook.xml"
XLSB_BOOK = "xl/workbook.bin"


def worksheets(data: bytes, archive: zipfile.ZipFile, budget: Budget) -> Worksheets:
    is_binary = XLSX_BOOK not in archive.namelist()
    book_part, form = (XLSB_BOOK, xlsb) if is_binary else (XLSX_BOOK, xlsx)
    links_part = f"xl/_rels/{posixpath.basename(book_part)}.rels"
    grid.check_unpacked(sum(archive.getinfo(name).file_size for name in (book_part, links_part)))
    links = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[
            1:
        ].lower()
        for link in ElementTree.fromstring(archive.read(links_part))
    }
    sheets = list(form.sheets(archive.read(book_part)))
    shown = {name: links.get(link) for name, link, is_hidden in sheets if not is_hidden}
    hidden = {links.get(link) for _, link, is_hidden in sheets if is_hidden} - {*shown.values()}
    parts = [part for part in archive.infolist() if part.filename.lower() not in hidden]
    grid.check_unpacked(sum(part.file_size for part in parts))
    scans = {}
    for part in parts:
        if not is_binary or part.filename.lower() in shown.values():
            with archive.open(part) as content:
                scans[part.filename.lower()] = form.scan(content, budget)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (sheet.name, partial(_cells, book, sheet.name, scans[str(shown[sheet.name])]))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _cells(book: CalamineWorkbook, name: str, scan: Scan) -> Grid:
    sheet = book.get_sheet_by_name(name)
    cells: Grid = [
        [float(cell) if type(cell) in (float, int) else str(cell) for cell in row]  # type: ignore[arg-type]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    # Calamine gives an error as a blank, which would pass for a value that was not measured.
    for (row, column), text in scan.errors.items():
        grid.put(cells, row, column, text)
    merged = [
        Merged(range(top, bottom + 1), range(left, right + 1))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
    ]
    return grid.unmerged(cells, merged or scan.merged)
