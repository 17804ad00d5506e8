"""Numbers as people write them, with either decimal mark and any thousands separator."""

import math
import re
import unicodedata
from typing import NamedTuple

Cell = str | float

_MISSING = {"", "-", "--", "---", "–", "—", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null"}
_MISSING |= {"none", "nil", "nd", "n.d.", "n/d", "nr", "missing"}
_LONGEST = 60
_NUMERIC = re.compile(
    r"(?:[<>≤≥＜＞]=?)?\s?[-+−]?[.,]?\d[\d.,'’]*(\s\d{3}[\d.,]*)*([eE][-+]?\d+)?\s?\D{0,5}"
    r"|[NSns]\s?[\d.,]+\W{0,2}[EWOewo]"
    r"|[NS]?\s?\d[\d.,]{0,6}[°º]?\s?[NSEWO]{0,3}\s?[/∠→,; ]\s?\d[\d.,]{0,6}[°º]?\s?[NSEWO]{0,3}"
)
_PARTS = re.compile(r"([-+]?)\s?([\d.,' ]*\d[.,]?)([eE][-+]?\d+)?\s*(\D*)", re.ASCII)
# Most cells: a decimal mark that cannot be a thousands separator.
_SIMPLE = re.compile(r"-?\d{1,15}([.,])(?:\d\d?|\d{4,20})", re.ASCII)
_BOUNDS = {"<": -1, "≤": -1, "＜": -1, ">": 1, "≥": 1, "＞": 1}
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．", "0123456789.")
_SIGNS = str.maketrans("−–’", "--'")


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+,\d{{3}}"
    return re.compile(rf"({grouped}|\d*)(?:[{decimal}](\d*))?")


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")


class Numeral(NamedTuple):
    """A cell's value under each decimal mark, NaN where it has none, and any unit after it."""

    with_point: float
    with_comma: float
    unit: str = ""

    @property
    def mark(self) -> str:
        """The decimal mark that this cell proves, if any."""
        no_point, no_comma = math.isnan(self.with_point), math.isnan(self.with_comma)
        return "" if no_point == no_comma else "," if no_point else "."

    def read_with(self, mark: str) -> float:
        """The value under this decimal mark, unless the cell proves the other."""
        return self.with_comma if (self.mark or mark) == "," else self.with_point

    @property
    def is_ambiguous(self) -> bool:
        return abs(self.with_point - self.with_comma) > 0


NOT_A_NUMBER = Numeral(math.nan, math.nan)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def looks_numeric(cell: Cell) -> bool:
    """True of data rather than headers: 12.5, "1 306,0", "52SE", "N30E", "45/120"."""
    if isinstance(cell, float):
        return True
    cell = cell.strip()
    return len(cell) < _LONGEST and _NUMERIC.fullmatch(cell) is not None


def uncensored(cell: Cell) -> tuple[Cell, int]:
    """A cell without its < or >, and the side on which the true value lies: −1, 0 or 1."""
    if isinstance(cell, str) and (side := _BOUNDS.get(cell.lstrip()[:1])):
        return cell.lstrip()[1:].lstrip("= "), side
    return cell, 0


def _narrow(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_WIDE_DIGITS)


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(_narrow(cell).split())


def parse(cell: Cell) -> Numeral:
    if isinstance(cell, float):
        return Numeral(cell, cell)
    cell = cell.strip()
    if simple := _SIMPLE.fullmatch(cell):
        number = float(cell.replace(",", "."))
        return Numeral(number, math.nan) if simple[1] == "." else Numeral(math.nan, number)
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).translate(_SIGNS)
        cell = cell.replace("\u200b", "")
    # Spreadsheets guard text with an apostrophe, or write it as ="12.5".
    parts = _PARTS.fullmatch(cell.lstrip("'=").strip('"')) if len(cell) < _LONGEST else None
    if parts is None:
        return NOT_A_NUMBER
    sign, digits, exponent, unit = parts.groups("")

    def value(grammar: re.Pattern[str]) -> float:
        found = grammar.fullmatch(digits)
        if found is None or (exponent and found[1] and not found[1].isdigit()):
            return math.nan
        whole = "".join(filter(str.isdigit, found[1]))
        return float(f"{sign}0{whole}.{found[2] or 0}{exponent}")

    return Numeral(value(_WITH_POINT), value(_WITH_COMMA), unit)
