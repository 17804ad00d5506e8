"""Finding the sheet and the header of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from rockrel_core.errors import InputError, suggestion
from rockrel_core.files.tables import headers, headings
from rockrel_core.files.tables.headers import Header, read_header, unit_named
from rockrel_core.files.tables.numerals import is_missing, looks_numeric, text_of
from rockrel_core.files.tables.sample import Sample
from rockrel_core.files.tables.sheets import (
    MAX_COLUMNS,
    NO_SEPARATOR,
    SPACES,
    Row,
    Sheet,
)
from rockrel_core.files.tables.wanted import Choices, Wanted

_COMMENT_MARKS = "#%!/ "


@dataclass
class Layout:
    """What was understood, and the `questions` to settle before any row is read.

    `header_row` is 0 in a file with no header; the data follow `last_header_row`.
    `columns` count from 0. `sheet_names` is empty for text. `spans` holds the columns under each
    heading that stands over several.
    """

    sheet: Sheet
    sheet_names: list[str]
    header_row: int
    last_header_row: int
    headers: list[Header]
    spans: list[range] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    questions: list[InputError] = field(default_factory=list)

    def title(self, column: int) -> str:
        text = self.headers[column].text[:60]
        return f"“{text}”" if text else f"column {column + 1}"

    def title_and_position(self, column: int) -> str:
        has_title = self.headers[column].text
        return f"{self.title(column)} (column {column + 1})" if has_title else self.title(column)

    def first_rows(self, count: int) -> list[list[str]]:
        rows = [row for number, row in self.sheet.head if number > self.last_header_row][:count]
        width = len(self.headers)
        return [[*map(text_of, row[:width]), *[""] * (width - len(row))] for row in rows]

    def ask(self, key: str, problem: str) -> None:
        self.questions.append(InputError(key, problem))

    def is_asked(self, key: str) -> bool:
        return any(question.key == key for question in self.questions)

    def assign(self, key: str, column: int | None) -> None:
        """Overrule the match by name, and withdraw what was asked or noted about it."""
        if (earlier := self.columns.pop(key, None)) is not None and earlier != column:
            taken = f"{self.title(earlier)} was taken"
            self.assumed = [note for note in self.assumed if not note.startswith(taken)]
        self.questions = [asked for asked in self.questions if asked.key != f"columns.{key}"]
        if column is not None:
            self.columns[key] = column

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.sheet, self.last_header_row, len(self.headers))

    def unused(self) -> list[int]:
        """The columns of numbers that are not read."""
        free = (c for c in range(len(self.headers)) if c not in self.columns.values())
        return [column for column in free if self.sample.is_numeric(column)]

    def lines_above(self) -> list[str]:
        """The titles, comments and facts above the header."""
        glue = "," if self.sheet.separator == "," else " "
        end = self.header_row or self.last_header_row + 1
        rows = (row[:MAX_COLUMNS] for number, row in self.sheet.head if number < end)
        return [glue.join(map(text_of, row)).strip(", ")[:200] for row in rows]


def find_table(sheets: Sequence[Sheet], wanted: Sequence[Wanted], choices: Choices) -> Layout:
    """The sheet and header that hold the most of what is wanted."""
    names = [sheet.name for sheet in sheets if sheet.name]
    if choices.sheet is not None and names:
        sheets = [s for s in sheets if headers.words(s.name) == headers.words(choices.sheet)]
        sheets = [s for s in sheets if s.name == choices.sheet] or sheets
        if not sheets:
            raise InputError("sheet", f"is not in the workbook. {suggestion(choices.sheet, names)}")
    found = [pair for sheet in sheets if (pair := _find_header(sheet, names, wanted, choices))]
    if not found:
        raise InputError("data", "holds no rows of numbers. Check that it is the right file.")
    if not names:
        # Unless its header is split too, a column of decimal commas is not two columns.
        first = found[0][1]
        if first.sheet.separator == "," and len(first.headers) == 1:
            found.sort(key=lambda pair: pair[1].sheet.separator != NO_SEPARATOR)
        return max(found, key=lambda pair: pair[0])[1]
    needed = sum(want.required for want in wanted)
    score, layout = max(found, key=lambda pair: pair[0])
    rivals = [
        f"“{other.sheet.name}”"
        for its, other in found
        if its == score or (needed > 1 and its[0] == needed)
    ]
    if len(rivals) > 1 and score[0] == needed:
        layout.ask("sheet", f"{listed(rivals, 'and')} each hold such a table. Say which sheet.")
    return layout


def header_cells(row: Row, sheet: Sheet) -> list[str]:
    cells = [text_of(cell) for cell in row[:MAX_COLUMNS]]
    if cells and cells[0].startswith(("#", "%", "//")):
        if bare := cells[0].lstrip(_COMMENT_MARKS):
            cells[0] = bare
        elif sheet.separator == SPACES:
            del cells[0]
    return cells


def header_score(
    cells: Sequence[str], wanted: Sequence[Wanted], choices: Choices
) -> tuple[int, int]:
    """How many required columns a row names, and how many in all."""
    read = [read_header("" if looks_numeric(cell) else cell) for cell in cells]
    named = {key for key, fits in headers.candidates(read, wanted).items() if fits}
    for key, choice in choices.columns.items():
        if isinstance(choice, str) and headers.named(read, choice):
            named.add(key)
    return sum(want.required for want in wanted if want.key in named), len(named)


def _is_data(row: Row) -> bool:
    return any(map(looks_numeric, row[:MAX_COLUMNS])) and not str(row[0]).startswith("# ")


def _find_header(
    sheet: Sheet, names: list[str], wanted: Sequence[Wanted], choices: Choices
) -> tuple[tuple[int, int], Layout] | None:
    rows = [row for _, row in sheet.head]
    is_data = list(map(_is_data, rows))
    if not any(is_data):
        return None
    widths = [len(row) for row, data in zip(rows, is_data, strict=True) if data]
    width = min(max(sorted(set(widths)), key=widths.count), MAX_COLUMNS)
    last_data = len(rows) - 1 - is_data[::-1].index(True)
    best, place, settled = (0, 0), -1, False
    for index, row in enumerate(rows[:last_data]):
        filled = sum(not is_missing(cell) for cell in row)
        if sum(map(looks_numeric, row[:MAX_COLUMNS])) * 2 >= filled:
            settled = True
            if best[0] == sum(want.required for want in wanted) and best[1] > 1:
                break
        elif len(row) > 1 or width == 1 or sheet.separator == ",":
            score = header_score(header_cells(row, sheet), wanted, choices)
            is_title = len(row) == 1 < width and not _only_decimal_commas(rows[index + 1 :])
            if not is_title and (score > best or (score == best > (0, 0) and not settled)):
                best, place, settled = score, index, False
    if place < 0:
        first = next(i for i, row in enumerate(rows) if is_data[i] and len(row) >= width)
        above = [i for i in range(first) if len(header_cells(rows[i], sheet)) >= width][-2:]
        if len(above) == 2 and _is_units(rows[above[1]]) and not _is_units(rows[above[0]]):
            above = above[:1] if above[1] == above[0] + 1 else above
        if not above or (sheet.separator == SPACES and len(rows[above[-1]]) > width + 1):
            start = sheet.head[first][0] - 1
            return best, Layout(sheet, names, 0, start, [read_header("")] * width)
        place = above[-1]
    cells, last = header_cells(rows[place], sheet), place
    spans: list[range] = []
    is_lined_up = sheet.separator != SPACES
    if is_lined_up and place + 1 < last_data and not is_data[place + 1]:
        cells, spans = headings.over(cells, header_cells(rows[place + 1], sheet))
        last += bool(spans)
    if _is_units(rows[last + 1]):
        last += 1
        below = header_cells(rows[last], sheet)
        if sheet.separator == SPACES and len(below) < len(cells):
            below = " ".join(below).split()
        for column, more in enumerate(below[: len(cells)]):
            if not is_missing(more):
                is_whole = read_header(more).unit and not unit_named(more)
                added = more if is_whole else f"({more.strip('()[]')})"
                cells[column] = f"{cells[column]} {added}".strip()
    numbers = sheet.head[place][0], sheet.head[last][0]
    is_just_below = place > 0 and sheet.head[place - 1][0] == numbers[0] - 1
    if is_lined_up and is_just_below and not spans and not is_data[place - 1]:
        cells, spans = headings.under(header_cells(rows[place - 1], sheet), cells, wanted)
    return best, Layout(sheet, names, *numbers, list(map(read_header, cells)), spans)


def _only_decimal_commas(rows: Sequence[Row]) -> bool:
    return bool(rows) and all(len(r) <= 2 and all(str(c).isdigit() for c in r) for r in rows)


def _is_units(row: Row) -> bool:
    """Whether a row holds units, or the second line of headers that end in them."""
    cells = [text_of(cell) for cell in row[:MAX_COLUMNS] if not is_missing(cell)]
    words = [cell for cell in cells if not looks_numeric(cell)]
    known = sum(bool(unit_named(cell) or read_header(cell).unit) for cell in words)
    return known * 3 >= len(cells) and known > 2 * (len(cells) - len(words))


def listed(items: Sequence[str], last: str) -> str:
    items = [*items[:11], "others"] if len(items) > 12 else items
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)
