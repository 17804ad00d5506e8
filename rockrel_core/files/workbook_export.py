"""Tables as one Excel workbook."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xlsxwriter

from rockrel_core.files.export import Table

_LONGEST_SHEET_NAME = 31
_LAST_ROW = 2**20 - 1


def workbook_bytes(sheets: Sequence[tuple[str, Sequence[Table]]]) -> bytes:
    """Each sheet holds its tables one under another. Text is never read as a formula or a link."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, heading = book.add_format({"bold": True}), book.add_format({"italic": True})
        for number, (name, tables) in enumerate(sheets, 1):
            # The number keeps names apart once they are cut to Excel's length.
            safe_name = re.sub(r"[\[\]:*?/\\']", " ", f"{number} {name}")[:_LONGEST_SHEET_NAME]
            sheet, place = book.add_worksheet(safe_name.strip()), 0
            sheet.set_column(0, 0, 42)
            sheet.set_column(1, 30, 20)
            for table in tables:
                rows = table.rows()
                if place + len(rows) + 2 > _LAST_ROW:
                    sheet.write_string(place, 0, f"{table.title}: too long for Excel; use its CSV.")
                    place += 2
                    continue
                sheet.write_string(place, 0, table.title, bold)
                for row_place, row in enumerate([table.headers, *rows], place + 1):
                    style = heading if row_place == place + 1 else None
                    for column, value in enumerate(row):
                        _write(sheet, row_place, column, value, style)
                place += len(rows) + 3
    return content.getvalue()


def _write(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value), style)
    elif isinstance(value, int | float | np.number) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif isinstance(value, float) and math.isinf(value):
        sheet.write_string(row, column, "infinite" if value > 0 else "minus infinite", style)
    elif value is not None and not isinstance(value, float):
        sheet.write_string(row, column, str(value), style)
