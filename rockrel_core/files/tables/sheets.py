"""A file as rows of cells."""

import csv
import hashlib
import io
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice

from rockrel_core.errors import InputError
from rockrel_core.files.tables import workbook
from rockrel_core.files.tables.decoding import decode
from rockrel_core.files.tables.numerals import Cell, looks_numeric

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
HEAD_ROWS = 200
_HEAD_CELLS = 20_000
SPACES, NO_SEPARATOR = " ", "\0"
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_LONGEST_LINE = 20_000
_MOST_LINES_IN_A_ROW = 30
_NOT_A_NUMBER = re.compile(r"[^\d\s.,+-]")
_GAP = re.compile(r"\s{2,}|\t")
# A unit in brackets stays with the word before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]{0,20}[)\]])?)')
_SUMMARY = re.compile(
    r"(?i)\s*((sub|grand )?totals?|sum|average|avg|mean|median|max(imum)?|min(imum)?"
    r"|s\.?d|st(an)?d?(ard)?\.? ?dev(iation)?|std|variance|cov|count"
    r"|promedio|m[eé]dia|m[aá]ximo|m[ií]nimo|合计|总计|平均值?)[\s:.]*"
)

Row = Sequence[Cell]


@dataclass
class Sheet:
    """A worksheet, or text split one way. `rows` yields each row with its number in the file."""

    name: str
    description: str
    rows: Callable[[], Iterator[tuple[int, Row]]] = field(repr=False)
    separator: str = ""
    sha256: str = ""

    @cached_property
    def head(self) -> list[tuple[int, Row]]:
        """The first rows that are not blank."""
        head, cells = [], 0
        for number, row in self.rows():
            if not is_blank(row):
                head.append((number, row))
                cells += len(row) - row.count("")
            if len(head) == HEAD_ROWS or cells > _HEAD_CELLS:
                break
        return head


def is_blank(row: Row) -> bool:
    return not any(isinstance(cell, float) or cell.strip() for cell in row)


def is_summary(label: Cell) -> bool:
    return isinstance(label, str) and _SUMMARY.fullmatch(label) is not None


def open_sheets(data: bytes) -> list[Sheet]:
    """A workbook's sheets, or the plausible ways to split a text, likeliest first."""
    if len(data) > MAX_BYTES:
        raise InputError("data", f"is over the {MAX_BYTES >> 20} MB limit. Split the file.")
    sheets = _worksheets(data) if workbook.is_workbook(data) else _splits_of_text(data)
    checksum = hashlib.sha256(data).hexdigest()
    for sheet in sheets:
        sheet.sha256 = checksum
    return sheets


def _worksheets(data: bytes) -> list[Sheet]:
    named = workbook.worksheets(data, MAX_ROWS + HEAD_ROWS, MAX_COLUMNS)
    return [Sheet(name, f"Workbook, sheet “{name}”", rows) for name, rows in named]


def _splits_of_text(data: bytes) -> list[Sheet]:
    text, encoding = decode(data)
    _check_size(text)
    separators = list(_SEPARATORS)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separators, text = [declared[1]], text[declared.end() - 1 :]
    sheets = [
        Sheet(
            "",
            f"{encoding} text, separated by {_SEPARATORS.get(separator, separator)}",
            partial(_split, text, separator),
            separator,
        )
        for separator in separators
        if separator in text
    ]
    whole = Sheet("", f"{encoding} text", partial(_split, text, NO_SEPARATOR), NO_SEPARATOR)
    scored = [(_digits_freed(sheet), sheet) for sheet in sheets if not _is_padding(sheet)]
    best = max((score for score, _ in scored), default=0)
    scored.sort(key=lambda pair: -pair[0] * (0.6 if pair[1].separator == SPACES else 1))
    likely = [sheet for score, sheet in scored if score >= best / 2]
    if best:
        return [*likely, whole]
    # The spaces in the header of a lone column part nothing.
    is_one_column = any(looks_numeric(row[0]) for _, row in whole.head)
    return [whole, *(s for s in likely if s.separator != SPACES or not is_one_column)]


def _is_padding(sheet: Sheet) -> bool:
    """Whether the spaces only follow another separator, as in "12, 225, 45"."""
    if sheet.separator != SPACES or not sheet.head:
        return False
    leading = sheet.head[-1][1][:-1]
    return bool(leading) and all(str(cell).endswith((",", ";")) for cell in leading)


def _check_size(text: str) -> None:
    if not text.strip():
        raise InputError("data", "is empty. Choose a file that holds the table.")
    if text.count("\n") > MAX_ROWS + HEAD_ROWS:
        raise InputError("data", f"has more than {MAX_ROWS:,} rows. Split the file.")
    for start in range(0, len(text) - _LONGEST_LINE, _LONGEST_LINE):
        if text.find("\n", start, start + _LONGEST_LINE) < 0:
            problem = f"has a line of over {_LONGEST_LINE:,} characters. Put one record on a line."
            raise InputError("data", problem)


def _split(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    lines = io.StringIO(text)
    if separator == SPACES:
        yield from enumerate(map(_words, lines), 1)
        return
    mended = _without_stray_quotes(lines, separator) if '"' in text else lines
    reader = csv.reader(mended, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise InputError("data", f"row {number} opens a quotation that never closes.") from None


def _without_stray_quotes(lines: Iterator[str], separator: str) -> Iterator[str]:
    """A quoted cell may run over a few lines, but a stray or ditto mark must not swallow rows."""
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    ahead: deque[str] = deque()
    while line := ahead.popleft() if ahead else next(lines, ""):
        if line.count('"') % 2 == 0 or not next(parse([line]))[-1].endswith("\n"):
            yield line
            continue
        ahead.extend(islice(lines, _MOST_LINES_IN_A_ROW - len(ahead)))
        end = next((i for i, later in enumerate(ahead, 1) if later.count('"') % 2), 0)
        inside = separator.join(islice(ahead, end)).partition('"')[0].split(separator)
        if end and sum(map(looks_numeric, inside)) < 2:
            yield line
            yield from [ahead.popleft() for _ in range(end)]
        else:
            yield "".join(line.rsplit('"', 1))


def _words(line: str) -> Row:
    """In a table lined up with wide gaps, a single space parts numbers but not words."""
    if not _NOT_A_NUMBER.search(line):
        return line.split()
    parts = _GAP.split(line.strip())
    if len(parts) == 1 or '"' in line:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    split = (part.split() if all(map(looks_numeric, part.split())) else [part] for part in parts)
    return [cell for cells in split for cell in cells]


def _digits_freed(sheet: Sheet) -> int:
    """The right separator leaves the most digits in cells that are numbers."""
    try:
        rows = [row[:MAX_COLUMNS] for _, row in sheet.head if len(row) > 1]
    except InputError:
        return 0
    numbers = (str(cell) for row in rows for cell in row if looks_numeric(cell))
    return sum(character.isdigit() for cell in numbers for character in cell)
