"""XLS workbooks. Unlike calamine, xlrd loads a sheet at a time and tells errors from blanks."""

import io
from functools import partial
from typing import Any

from rockrel_core.errors import InputError
from rockrel_core.files.tables.numerals import Cell
from rockrel_core.files.tables.workbook import grid
from rockrel_core.files.tables.workbook.grid import Budget, Merged, Worksheets

_UNREADABLE = "is a damaged or password-protected workbook. Save it as XLSX or CSV, unprotected."
_LAST_DAY = 2_958_465  # 31 December 9999


def worksheets(data: bytes, budget: Budget) -> Worksheets:
    import xlrd

    sheets: Worksheets = []
    options = {"on_demand": True, "ragged_rows": True, "formatting_info": True}
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
        # Only this list tells that a sheet is hidden without loading it.
        shown = [index for index, is_hidden in enumerate(book._sheet_visibility) if not is_hidden]
        for index in shown[: grid.MAX_SHEETS + 1]:
            sheet = book.sheet_by_index(index)
            cells = _cells(sheet, book.datemode, budget)
            merged = [Merged(range(*ends[:2]), range(*ends[2:])) for ends in sheet.merged_cells]
            sheets.append((sheet.name, partial(grid.unmerged, cells, merged)))
            book.unload_sheet(index)
    except InputError:
        raise
    except Exception:  # xlrd meets damage with assertions and errors of every kind
        raise InputError("data", _UNREADABLE) from None
    return sheets


def _cells(sheet: Any, date_mode: int, budget: Budget) -> grid.Grid:
    import xlrd

    def cell(kind: int, value: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return grid.ERROR_TEXTS.get(value, grid.ANY_ERROR)
        if kind == xlrd.XL_CELL_DATE and 0 <= value < _LAST_DAY - 1462:
            moment = xlrd.xldate_as_datetime(value, date_mode)
            return str(moment if value >= 1 else moment.time())
        if kind == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        return value if isinstance(value, str) else float(value)

    cells: grid.Grid = []
    width = 0
    for number in range(sheet.nrows):
        values = sheet.row_values(number)
        if values.count("") < len(values):
            row = list(map(cell, sheet.row_types(number), values))
            while row[-1] == "":
                row.pop()
            width = max(width, len(row))
            budget.check(number + 1, width)
            cells += [*([] for _ in range(number - len(cells))), row]
    budget.spend(len(cells), width)
    return cells
