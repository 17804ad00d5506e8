"""The parts of an XLSB workbook that are looked at before it is opened ([MS-XLSB], 2.1.4)."""

import struct
from collections.abc import Iterator
from typing import IO

from rockrel_core.files.tables.workbook.grid import ANY_ERROR, ERROR_TEXTS, Budget, Merged, Scan

# Record types.
_ROW = 0
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_SHEET = 156
_MERGED = 176
_NO_TEXT = 0xFFFFFFFF


def sheets(book: bytes) -> Iterator[tuple[str, str, bool]]:
    """Each sheet's name, the link to its part, and whether it is hidden."""
    for kind, start in _records(book):
        if kind == _SHEET:
            link, end = _text(book, start + 8)
            yield _text(book, end)[0], link, struct.unpack_from("<I", book, start)[0] != 0


def scan(part: IO[bytes], budget: Budget) -> Scan:
    """Charge the budget with the last row and column that hold a value, and find the errors."""
    content, noted = part.read(), Scan({}, [])
    row = rows = columns = 0
    for kind, start in _records(content):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", content, start)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", content, start)
            if row >= rows or column >= columns:
                rows = max(rows, row + 1)
                columns = max(columns, column + 1)
                budget.check(rows, columns)
            if kind in _ERRORS:
                noted.errors[row, column] = ERROR_TEXTS.get(content[start + 8], ANY_ERROR)
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", content, start)
            noted.merged.append(Merged(range(top, bottom + 1), range(left, right + 1)))
    budget.spend(rows, columns)
    return noted


def _records(content: bytes) -> Iterator[tuple[int, int]]:
    """Each record's type, and where its data start."""
    place = 0
    while place < len(content):
        kind, place = _number(content, place, 2)
        size, place = _number(content, place, 4)
        if place + size > len(content):
            raise EOFError
        yield kind, place
        place += size


def _number(content: bytes, place: int, most_bytes: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first; the eighth says that more follow."""
    number = 0
    for shift in range(0, 7 * most_bytes, 7):
        byte = content[place]
        place += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, place


def _text(content: bytes, place: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<I", content, place)
    end = place + 4 + (0 if length == _NO_TEXT else 2 * length)
    return content[place + 4 : end].decode("utf-16-le"), end
