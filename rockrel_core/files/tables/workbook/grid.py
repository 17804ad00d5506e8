"""A worksheet's cells, whatever its format, and the limits on their number."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rockrel_core.errors import InputError
from rockrel_core.files.tables.numerals import Cell, looks_numeric

MAX_UNPACKED_BYTES = 200 * 2**20
MAX_CELLS = 10_000_000
MAX_SHEETS = 200
DAMAGED = "is a damaged workbook. Open it and save it again."
# The codes of the binary formats.
ERROR_TEXTS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
ANY_ERROR = "#ERROR!"

Grid = list[list[Cell]]
Worksheets = list[tuple[str, Callable[[], Grid]]]


class Merged(NamedTuple):
    """A merged cell's rows and columns, from 0."""

    rows: range
    columns: range


class Scan(NamedTuple):
    """What a sheet holds besides its values. `errors` are by row and column, from 0."""

    errors: dict[tuple[int, int], str]
    merged: list[Merged]


@dataclass
class Budget:
    """A sheet is held as a full rectangle, so one far-off cell can ask for gigabytes."""

    most_rows: int
    most_columns: int
    cells_used: int = 0

    def check(self, rows: int, columns: int) -> None:
        is_too_far = rows > self.most_rows or columns > self.most_columns
        if is_too_far or self.cells_used + rows * columns > MAX_CELLS:
            raise InputError(
                "data",
                f"has cells as far as row {rows:,} and column {columns:,}, past the limit of a "
                f"million rows, {self.most_columns:,} columns or {MAX_CELLS:,} cells. Copy the "
                "table alone into a new workbook.",
            )

    def spend(self, rows: int, columns: int) -> None:
        self.check(rows, columns)
        self.cells_used += rows * columns


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        problem = f"unpacks to over {MAX_UNPACKED_BYTES >> 20} MB. Save the one sheet as CSV."
        raise InputError("data", problem)


def put(grid: Grid, row: int, column: int, cell: Cell) -> None:
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = cell


def unmerged(grid: Grid, merged: list[Merged]) -> Grid:
    """The grid as a rectangle, with each merged cell's value in the cells that it covers.

    A number is copied down but not across, since it was not measured in the next column too.
    A row with nothing of its own stays blank, or a record that is two rows high would count twice.
    """
    width = max(map(len, grid), default=0)
    for row in grid:
        row.extend([""] * (width - len(row)))
    has_own = [row.count("") < width for row in grid] if merged else []
    filled = 0
    for rows, columns in merged:
        if not rows or not columns or rows.start >= len(grid) or columns.start >= width:
            continue
        cell = grid[rows.start][columns.start]
        start = columns.start
        end = start + 1 if looks_numeric(cell) else min(columns.stop, width)
        covered = range(rows.start, min(rows.stop, len(grid)))
        filled += len(covered) * (end - start)
        if filled > len(grid) * width:  # merged cells cannot overlap
            raise InputError("data", DAMAGED)
        for number in filter(has_own.__getitem__, covered):
            grid[number][start:end] = [cell] * (end - start)
    return grid
