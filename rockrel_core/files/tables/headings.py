"""Headers in two rows, where one heading stands over several columns.

In a workbook the heading is a merged cell, and comes repeated. In text, blanks follow it.
"""

from collections.abc import Sequence

from rockrel_core.files.tables import headers
from rockrel_core.files.tables.headers import read_header, unit_named
from rockrel_core.files.tables.numerals import is_missing
from rockrel_core.files.tables.wanted import Wanted

Joined = tuple[list[str], list[range]]


def over(header: list[str], below: list[str]) -> Joined:
    """A header joined to the row below it, and its spans. With none, the header is as it was."""
    upper, lower = _padded(header, below)
    spans = _spans(upper, lower)
    return (_join(upper, lower, spans), spans) if spans else (header, [])


def under(above: list[str], header: list[str], wanted: Sequence[Wanted]) -> Joined:
    """A header joined to the row above it, unless that row is only a title."""
    upper, lower = _padded(above, header)
    # A cell merged downward shows that both rows belong to the header.
    is_one_header = any(top and low in (top, "") for top, low in zip(upper, lower, strict=True))
    is_one_header = is_one_header and len(set(upper) - {""}) > 1
    if not is_one_header and _states_a_unit(upper):
        return header, []

    def adds_meaning(span: range) -> bool:
        heading = read_header(upper[span.start])
        names_a_column = any(headers.fit(heading, want) for want in wanted)
        if not is_one_header and not span.start:
            return False
        if names_a_column or (heading.unit and heading.name):
            return True
        is_merged = upper[span.start] == upper[span.start + 1]
        stand_alone = all(read_header(lower[c]).unit and lower.count(lower[c]) == 1 for c in span)
        return (is_one_header or is_merged) and not stand_alone

    spans = list(filter(adds_meaning, _spans(upper, lower)))
    if not spans:
        return header, []
    kept = [
        top if any(column in span for span in spans) or not lower[column] else ""
        for column, top in enumerate(upper)
    ]
    return _join(kept, lower, spans), spans


def _states_a_unit(row: list[str]) -> bool:
    """Whether a row is a fact about the whole table, such as "Unit,cm/s"."""
    return len(row) > 1 and bool(row[0] and unit_named(row[1])) and not any(row[2:])


def _padded(upper: list[str], lower: list[str]) -> tuple[list[str], list[str]]:
    width = max(len(upper), len(lower))
    lower = ["" if is_missing(cell) else cell for cell in lower]
    return upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower))


def _spans(upper: Sequence[str], lower: Sequence[str]) -> list[range]:
    """The runs of columns that share a heading and have names of their own beneath it."""
    spans, start = [], 0
    while start < len(upper):
        end = start + 1
        while end < len(upper) and upper[end] in ("", upper[start]) and lower[end]:
            end += 1
        names = {name for name in lower[start:end] if not unit_named(name) or len(name) == 1}
        if upper[start] and lower[start] and len(names) > 1:
            spans.append(range(start, end))
        start = end
    return spans


def _join(upper: Sequence[str], lower: Sequence[str], spans: Sequence[range]) -> list[str]:
    heading = {column: upper[span.start] for span in spans for column in span}
    joined = []
    for column, name in enumerate(lower):
        top = heading.get(column, upper[column])
        if column not in heading and top and name != top and unit_named(name):
            name = f"({name.strip('()[]')})"
        joined.append(top if name == top else f"{top} {name}".strip())
    return joined
