"""Names and dates, as people type them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

_DATE = re.compile(r"(\d{1,4})[-/.年](\d{1,2})[-/.月](\d{1,4})(?!\d)")
# A spreadsheet counts days from its day zero. These run from 1982 to 2064.
_SERIAL = re.compile(r"[345]\d{4}(\.\d+)?", re.ASCII)
_DAY_ZERO = date(1899, 12, 30)


def one_spelling(names: Sequence[str]) -> list[str]:
    """Names that differ only in letter case or a last full stop take their commonest spelling."""
    usual: dict[str, str] = {}
    spelling = {}
    for name, _ in Counter(names).most_common():
        plain = unicodedata.normalize("NFKC", name).rstrip(".")
        spelling[name] = usual.setdefault(plain.casefold(), unicodedata.normalize("NFC", name))
    return [spelling[name] for name in names]


def days(cells: Sequence[str]) -> list[str]:
    """Each day as 2025-03-31, with no time. One whose month is in doubt stays as typed."""
    parts = {cell: match for cell in set(cells) if (match := _DATE.match(cell))}
    year_last = [match for match in parts.values() if len(match[3]) == 4]
    is_day_first = any(int(match[1]) > 12 or "." in match[0] for match in year_last)
    is_month_first = any(int(match[2]) > 12 for match in year_last)

    def day(match: re.Match[str]) -> str:
        first, second, third = map(int, match.groups())
        try:
            if len(match[1]) == 4:
                return date(first, second, third).isoformat()
            if len(match[3]) == 4 and is_day_first != is_month_first:
                month, its_day = (second, first) if is_day_first else (first, second)
                return date(third, month, its_day).isoformat()
        except ValueError:
            pass
        return match[0]

    known = {cell: day(match) for cell, match in parts.items()}
    for cell in filter(_SERIAL.fullmatch, set(cells)):
        known[cell] = (_DAY_ZERO + timedelta(int(cell[:5]))).isoformat()
    return [known.get(cell, cell) for cell in cells]
