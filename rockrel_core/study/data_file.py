"""The keys of a study table whose rows may come from a file."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, count
from pathlib import PurePath
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import PlainValidator

from rockrel_core.errors import InputError
from rockrel_core.files import tables
from rockrel_core.files.export import Column, Table
from rockrel_core.files.tables import Choices, FindLayout, Reading, Wanted
from rockrel_core.study.analysis import Context
from rockrel_core.study.spec import Spec, field

MOST_FILES = 5000
MOST_FILE_NOTES = 100
LONGEST_NAME = 200


def _column(choice: Any) -> int | str:
    if type(choice) not in (int, str):
        raise InputError("", "must be a header in quotes, or a position counting from 1.")
    return choice


class FileSpec(Spec):
    """Where some of a study's rows came from."""

    name: str = field("Name", max_length=LONGEST_NAME, help="The file's name, without its folder.")
    sha256: str = field(
        "SHA-256", "", max_length=64, help="A checksum that identifies the file's exact contents."
    )
    rows: int = field("Rows used", 0, at_least=0, help="How many rows were taken from the file.")
    left_out: int = field(
        "Rows left out", 0, at_least=0, help="How many rows could not be used, or were duplicates."
    )
    added: str = field("Added", "", max_length=40, help="The day of the upload, as 2025-03-31.")


def file_entry(name: str, reading: Reading, added: str = "") -> dict[str, Any]:
    """A file in the form of `FileSpec`, once every row that is not used has been left out."""
    return {
        "name": name[:LONGEST_NAME],
        "sha256": reading.sha256,
        "rows": reading.row_count,
        "left_out": len(reading.left_out),
        "added": added,
    }


class Adding(NamedTuple):
    """How a file's rows join those that a study table holds already.

    `held(table)` counts the user's own rows, so it is 0 for a synthetic example.
    `merge(table, reading, name)` gives the top-level keys that change (None removes one). It skips
    duplicates with `reading.skip_duplicates`, and may raise `InputError`. `name` is the new file's,
    made different from those in `table["files"]`.
    """

    noun: str
    held: Callable[[Mapping[str, Any]], int]
    merge: Callable[[Mapping[str, Any], Reading, str], dict[str, Any]]


def file_of_rows(table: Mapping[str, Any]) -> str:
    """The file of the rows that name none: the first upload, or "" if they were typed."""
    files = table.get("files", ())
    return files[0].get("name", "") if len(files) == 1 else ""


def replaced_by(reading: Reading, name: str, today: str) -> dict[str, Any]:
    """What a table records of a file that replaces its rows. Call it once they are taken."""
    provenance = {
        "file_notes": reading.warnings()[:MOST_FILE_NOTES] or None,
        "files": [file_entry(name, reading, today)],
    }
    return dict.fromkeys(("data", "columns", "units", "sheet", "decimal")) | provenance


def added_to(
    table: Mapping[str, Any], adding: Adding, reading: Reading, name: str, today: str
) -> dict[str, Any]:
    """The keys that change when a file's rows join those of a table."""
    files = list(table.get("files", ()))
    taken = {entry.get("name") for entry in files}
    stem = name[: LONGEST_NAME - 10]
    names = chain([stem], (f"{stem} ({number})" for number in count(2)))
    name = next(free for free in names if free not in taken)
    changes = adding.merge(table, reading, name)
    notes = [*table.get("file_notes", ()), *(f"{name}: {note}" for note in reading.warnings())]
    return changes | {
        "file_notes": notes[-MOST_FILE_NOTES:] or None,
        "files": [*files, file_entry(name, reading, today)],
    }


class DataFileSpec(Spec):
    data: str | None = field(
        "File",
        None,
        max_length=1000,
        help="A text file or a workbook, relative to the study. Only the command line reads it.",
    )
    columns: dict[str, Annotated[int | str, PlainValidator(_column)]] | None = field(
        "Columns",
        None,
        max_length=50,
        help="The header or position, from 1, of any column that is in doubt; 0 to ignore one.",
    )
    units: dict[str, str] | None = field(
        "Units", None, max_length=50, help="The unit of any column whose header gives none."
    )
    sheet: str | None = field(
        "Sheet", None, max_length=100, help="The worksheet, if several hold such a table."
    )
    decimal: Literal[".", ","] | None = field(
        "Decimal mark", None, help="Needed only if no number in the file settles it."
    )
    file_notes: list[str] = field(
        "File notes",
        [],
        max_length=MOST_FILE_NOTES,
        help="What was assumed or left out in reading an upload.",
    )
    files: list[FileSpec] = field(
        "Data files",
        [],
        item="File",
        max_length=MOST_FILES,
        help="The uploads that the rows came from, oldest first. The report lists them.",
    )

    @property
    def choices(self) -> Choices:
        return Choices(self.columns or {}, self.units or {}, self.sheet, self.decimal)

    def file_warnings(self, reading: Reading | None) -> list[str]:
        """From the file just read, or from the upload that the study's rows came from."""
        return reading.warnings() if reading else list(self.file_notes)

    def file_tables(self, reading: Reading | None) -> list[Table]:
        """The files that the rows came from, and the rows left out of one just read."""
        if reading:
            entries = [file_entry(PurePath(self.data or "").name, reading)]
        else:
            entries = [vars(entry) for entry in self.files]
        headers = {"name": "File", "rows": "Rows used", "left_out": "Rows left out"}
        if any(entry["added"] for entry in entries):
            headers["added"] = "Added"
        listed = Table.of_rows("Data files", entries, headers | {"sha256": "SHA-256"})
        return [listed, *(reading.tables() if reading else [])] if entries else []

    def file_columns(self, names: Sequence[str]) -> list[Column]:
        """For a table of rows: each one's file, and the day that it was added."""
        days = {entry.name: entry.added for entry in self.files}
        return [Column("File", names), Column("Added", [days.get(name, "") for name in names])]

    def read(
        self,
        wanted: Sequence[Wanted],
        context: Context,
        find_layout: FindLayout = tables.find_layout,
    ) -> Reading | None:
        """The rows of the file that `data` names, or None if it names none."""
        if self.data is None:
            return None
        return tables.read_table(context.read(self.data), wanted, self.choices, find_layout)
