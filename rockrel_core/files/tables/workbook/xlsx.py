"""The parts of an XLSX workbook that are looked at before it is opened."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

from rockrel_core.files.tables.workbook.grid import ANY_ERROR, Budget, Scan

_CHUNK = 1 << 22
_FILLED_CELL = re.compile(rb"<(?:\w{1,20}:)?c(?:\s[^<>]*)?(?<!/)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["']""")
_ROW_NUMBER = re.compile(rb"""<(?:\w{1,20}:)?row\s(?:[^<>]*\s)?r\s*=\s*["'](\d{1,12})""")
_IS_ERROR = re.compile(rb"""\st\s*=\s*["']e["']""")
_ERROR_VALUE = re.compile(rb"v>(#[A-Z/0_]{1,15}[!?]?)<")
_LONGEST_FORMULA = 1000


def sheets(book: bytes) -> Iterator[tuple[str, str, bool]]:
    """Each sheet's name, the link to its part, and whether it is hidden."""
    for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        yield sheet.get("name", ""), link, sheet.get("state", "visible") != "visible"


def scan(xml: IO[bytes], budget: Budget) -> Scan:
    """Charge the budget with the last row and column that hold a value, and find the errors."""
    errors: dict[tuple[int, int], str] = {}
    rows = columns = 0
    rest = b""
    while chunk := xml.read(_CHUNK):
        text = rest + chunk
        cut = text.rfind(b"row>") + 4 if len(chunk) == _CHUNK else len(text)
        cut = cut if cut > 3 else len(text)
        text, rest = text[:cut], text[cut:]
        tags = _FILLED_CELL.findall(text)
        addresses = _ADDRESS.findall(b"".join(tags))
        if addresses:
            letters, numbers = map(set, zip(*addresses, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
        if len(addresses) < len(tags):
            # Addresses are optional; without them, cells and rows count from the one before.
            pieces = text.split(b"row>")
            rows = max([rows + len(pieces) - 1, *map(int, _ROW_NUMBER.findall(text))])
            columns = max(columns, *(len(re.findall(rb"[<:]c[\s/>]", p)) for p in pieces))
        budget.check(rows, columns)
        if b'"e"' in text or b"'e'" in text:
            errors |= dict(_errors(text))
    budget.spend(rows, columns)
    return Scan(errors, [])


def _errors(text: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    for cell in _FILLED_CELL.finditer(text):
        if _IS_ERROR.search(cell[0]) and (address := _ADDRESS.search(cell[0])):
            value = _ERROR_VALUE.search(text, cell.end(), cell.end() + _LONGEST_FORMULA)
            place = max(int(address[2]) - 1, 0), _column_number(address[1]) - 1
            yield place, value[1].decode() if value else ANY_ERROR


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))
