"""One synthetic log with merged cells, errors and a hidden sheet, in each workbook format."""

import datetime
import io
import struct
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pytest
import xlwt

from rockrel_core.errors import InputError
from rockrel_core.files.tables import read_table
from rockrel_core.study.analyses.vibration.record_file import WANTED, table_of

ERROR = "#REF!"


@dataclass
class Sheet:
    """`cells` are by (row, column) and `merged` are (top, bottom, left, right), all from 0."""

    name: str
    cells: dict
    merged: list = field(default_factory=list)
    is_hidden: bool = False


def sheet(rows, merged=(), name="Log", is_hidden=False):
    cells = {(r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None}
    return Sheet(name, cells, list(merged), is_hidden)


def zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for one in sheets:
        page = book.create_sheet(one.name)
        page.sheet_state = "hidden" if one.is_hidden else "visible"
        for (row, column), value in one.cells.items():
            page.cell(row + 1, column + 1, value)
        for top, bottom, left, right in one.merged:
            page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def xls(*sheets):
    book = xlwt.Workbook()
    for one in sheets:
        page = book.add_sheet(one.name, cell_overwrite_ok=True)
        page.visibility = int(one.is_hidden)
        for ends in one.merged:
            page.merge(*ends)
        for (row, column), value in one.cells.items():
            if value == ERROR:
                page.row(row).set_cell_error(column, ERROR)
            elif isinstance(value, datetime.date):
                page.write(row, column, value, xlwt.easyxf(num_format_str="DD/MM/YY"))
            else:
                page.write(row, column, value)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def xlsb(*sheets):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number % 128 + 128, number // 128])

    def record(kind, content=b""):
        return seven_bits(kind) + seven_bits(len(content)) + content

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if value == ERROR:
            return record(3, start + b"\x17")
        if isinstance(value, str):
            return record(6, start + text(value))
        return record(5, start + struct.pack("<d", value))

    parts, book, links = {}, record(131) + record(143), ""
    for number, one in enumerate(sheets, 1):
        state = struct.pack("<II", one.is_hidden, number)
        book += record(156, state + text(f"r{number}") + text(one.name))
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
        links += f'<Relationship Id="r{number}" Type="{kind}" Target="worksheets/{number}.bin"/>'
        content = record(129) + record(148, bytes(16)) + record(145)
        for (row, column), value in sorted(one.cells.items()):
            content += record(0, struct.pack("<I", row) + bytes(13)) + cell(column, value)
        content += record(146)
        content += b"".join(record(176, struct.pack("<4I", *ends)) for ends in one.merged)
        parts[f"xl/worksheets/{number}.bin"] = content + record(130)
    parts["xl/workbook.bin"] = book + record(144) + record(157, bytes(26)) + record(132)
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    parts["_rels/.rels"] = (
        f'<Relationships><Relationship Id="r" Type="{office}" Target="xl/workbook.bin"/>'
        "</Relationships>"
    )
    return zipped(parts)


def ods(*sheets):
    def cell(value, spans):
        if isinstance(value, datetime.date):
            kind = f'o:value-type="date" o:date-value="{value}"'
        elif isinstance(value, str) and value != ERROR:
            kind = 'o:value-type="string"'
        else:
            kind = f'o:value-type="float" o:value="{0 if value == ERROR else value}"'
        return f"<t:table-cell {kind} {spans}><x:p>{escape(str(value))}</x:p></t:table-cell>"

    def blanks(tag, what, count):
        return f'<t:table-{tag} t:number-{what}-repeated="{count}"/>' * (count > 0)

    tables = ""
    for one in sheets:
        spans = {
            (top, left): f't:number-rows-spanned="{bottom - top + 1}" '
            f't:number-columns-spanned="{right - left + 1}"'
            for top, bottom, left, right in one.merged
        }
        tables += f'<t:table t:name="{one.name}" t:style-name="{one.is_hidden}">'
        next_row = 0
        for row in sorted({row for row, _ in one.cells}):
            tables += blanks("row", "rows", row - next_row) + "<t:table-row>"
            next_row, next_column = row + 1, 0
            for column in sorted(column for its, column in one.cells if its == row):
                tables += blanks("cell", "columns", column - next_column)
                tables += cell(one.cells[row, column], spans.get((row, column), ""))
                next_column = column + 1
            tables += blanks("cell", "columns", 16_000) + "</t:table-row>"
        tables += blanks("row", "rows", 1_048_000) + "</t:table>"
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in {"o": "office", "t": "table", "s": "style", "x": "text"}.items()
    )
    style = '<s:style s:name="True"><s:table-properties t:display="false"/></s:style>'
    content = f"<o:document-content {spaces}>{style}{tables}</o:document-content>"
    return zipped({"content.xml": content})


FORMATS = pytest.mark.parametrize("saved", [xlsx, xls, xlsb, ods])
LOG = sheet(
    [
        ["Vibration at the north pit"],
        ["Shot", "MIC (kg)", "Distance (m)", "PPV (cm/s)"],
        [None, None, None, "X", "Y", "Z"],
        ["A", 130, 520, 0.1, 0.3, 0.2],
        [None, None, 267, 2.0, 0.9, 1.4],
        ["B", 170, 70, 3.7, 5.5, 9.3],
        [None, None, 109, 2.4, ERROR, 2.1],
    ],
    [(0, 0, 0, 5), (1, 2, 0, 0), (1, 2, 1, 1), (1, 2, 2, 2), (1, 1, 3, 5)]
    + [(top, top + 1, column, column) for top in (3, 5) for column in (0, 1)],
)
HEADER = ["Distance (m)", "MIC (kg)", "PPV (mm/s)"]
FAR_OFF = {(0, 0): 1.0, (65_000, 250): 1.0}


@FORMATS
def test_merged_cells_are_filled_and_an_error_is_listed(saved):
    reading = read_table(saved(LOG), WANTED)
    table = table_of(reading)
    assert table["charge_kg"] == [130, 130, 170]
    assert table["shot"] == ["A", "A", "B"]
    assert table["ppv_mm_s"] == pytest.approx([3, 20, 93])
    ((row, reason),) = reading.left_out
    assert row == 7 and ERROR in reason


@FORMATS
def test_a_record_two_rows_high_counts_once(saved):
    rows = [HEADER, [100, 20, 5], [], [200, 30, 2]]
    tall = sheet(rows, [(1, 2, column, column) for column in range(3)])
    assert read_table(saved(tall), WANTED).rows.tolist() == [2, 4]


@FORMATS
def test_a_far_off_cell_is_refused_unless_its_sheet_is_hidden(saved):
    with pytest.raises(InputError, match="row 65,001 and column 251"):
        read_table(saved(LOG, Sheet("Old", FAR_OFF)), WANTED)
    assert len(read_table(saved(LOG, Sheet("Old", FAR_OFF, is_hidden=True)), WANTED)) == 3


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_dates(saved):
    log = sheet([[*HEADER, "Date"], [100, 20, 5, datetime.date(2025, 3, 4)]])
    assert table_of(read_table(saved(log), WANTED))["date"] == ["2025-03-04"]


@FORMATS
def test_a_damaged_workbook_is_read_or_refused(saved):
    whole, generator = saved(LOG), np.random.default_rng(3)
    with pytest.raises(InputError, match="damaged"):
        read_table(whole[: len(whole) // 2], WANTED)
    for place in generator.integers(8, len(whole), 25):
        try:
            assert len(read_table(whole[:place] + b"\xff" + whole[place + 1 :], WANTED)) <= 4
        except InputError as error:
            assert error.key
