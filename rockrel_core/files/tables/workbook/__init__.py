"""Workbooks: XLSX, XLSB, XLS and ODS. Each is measured before its cells are held."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError

from rockrel_core.errors import InputError
from rockrel_core.files.tables.decoding import NOT_A_TABLE
from rockrel_core.files.tables.numerals import Cell
from rockrel_core.files.tables.workbook import ods, xls, zipped_excel
from rockrel_core.files.tables.workbook.grid import DAMAGED, MAX_SHEETS, Budget, Grid, Worksheets

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, CalamineError, ParseError, EOFError)

Rows = Callable[[], Iterator[tuple[int, Sequence[Cell]]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def worksheets(data: bytes, most_rows: int, most_columns: int) -> list[tuple[str, Rows]]:
    """The name and rows of each sheet that is not hidden."""
    with _refusing_damage():
        sheets = _open(data, Budget(most_rows, most_columns))
    if not 0 < len(sheets) <= MAX_SHEETS:
        raise InputError("data", f"must have 1 to {MAX_SHEETS} sheets that are not hidden.")
    return [(name, partial(_rows, cache(grid))) for name, grid in sheets]


def _open(data: bytes, budget: Budget) -> Worksheets:
    if data.startswith(_OLD_EXCEL):
        return xls.worksheets(data, budget)
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = set(archive.namelist())
    if parts & {zipped_excel.XLSX_BOOK, zipped_excel.XLSB_BOOK}:
        return zipped_excel.worksheets(data, archive, budget)
    if ods.CONTENT in parts:
        return ods.worksheets(archive, budget)
    raise InputError("data", NOT_A_TABLE)


def _rows(grid: Callable[[], Grid]) -> Iterator[tuple[int, Sequence[Cell]]]:
    with _refusing_damage():
        return enumerate(grid(), 1)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, OSError, RuntimeError, LookupError, ValueError):
        raise InputError("data", DAMAGED) from None
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise InputError("data", DAMAGED) from None
