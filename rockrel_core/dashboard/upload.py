"""Bringing a user's table into a study: upload or paste, then add or replace."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import count
from typing import Any, Literal

import streamlit as st

from rockrel_core.dashboard import chart_frame, column_boxes
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.files import tables
from rockrel_core.files.export import file_stem
from rockrel_core.files.tables import Choices, FindLayout, Layout, Reading, Wanted
from rockrel_core.study import registry
from rockrel_core.study.data_file import Adding, added_to, replaced_by

_SERIALS = count()
Changes = Callable[[Reading], dict[str, Any]]


@dataclass
class _Upload:
    """A file and what came of reading it. It is read again only when a choice changes.

    `displaced` holds the keys as they were before the file changed them, so that a corrected
    reading takes the place of the first. `files` is the study's list as this upload left it.
    """

    name: str
    data: bytes
    choices: Choices = field(default_factory=Choices)
    case: str = ""
    action: Literal["add", "replace"] | None = None
    is_stale: bool = True
    serial: int = 0
    depends_on: object = None
    layout: Layout | None = None
    reading: Reading | None = None
    fault: InputError | None = None
    displaced: dict[str, Any] = field(default_factory=dict)
    files: list[dict[str, Any]] | None = None

    def choose(self, choices: Choices) -> None:
        self.choices = choices
        self.is_stale = True

    def decide(self, action: Literal["add", "replace"]) -> None:
        self.action = action
        self.is_stale = True


def table_input(
    analysis: str,
    label: str,
    wanted: Sequence[Wanted],
    changes: Changes,
    *,
    adding: Adding | None = None,
    find_layout: FindLayout = tables.find_layout,
    template: Callable[[], bytes] | None = None,
    depends_on: object = None,
) -> None:
    """Draw in the main area, before `page.run()`.

    `changes` turns a reading into top-level keys of the analysis (None removes one). It may call
    `reading.leave_out`, or raise `InputError`; a file that is refused changes nothing.
    With `adding`, a user who has rows already is asked whether to add to them or replace them.
    The file is read again when `depends_on` changes.
    """
    key = f"{analysis}|upload|{file_stem(label)}"
    _sources(key, label, template or partial(tables.template, wanted))
    upload: _Upload | None = st.session_state.get(key)
    if upload is None:
        return
    table = workspace().table(analysis)
    upload.case = upload.case or workspace().key(analysis)
    is_displaced = upload.files and table.get("files") != upload.files
    if is_displaced or upload.case != workspace().key(analysis):
        del st.session_state[key]  # an undo, an example or another case has replaced these rows
        return
    held = adding.held(table) if adding else 0
    has_no_question = upload.reading and upload.action is None and not held
    if upload.is_stale or upload.depends_on != depends_on or has_no_question:
        upload.depends_on = depends_on
        with st.spinner("Reading the file"):
            _read(upload, wanted, find_layout)
            if upload.reading and not held:
                upload.action = upload.action or "replace"
            if upload.reading and upload.action:
                _use(upload, upload.reading, analysis, changes, adding)
        if upload.reading and upload.action:
            st.rerun()  # the sidebar and title were drawn from the rows just replaced
    if upload.fault:
        _refusal(upload, upload.fault)
    elif upload.reading and upload.action:
        _outcome(upload, upload.reading)
    if adding and upload.action is None and upload.reading:
        _question(key, upload, upload.reading, f"{held:,} {adding.noun}", table)
    if upload.layout:
        boxes = column_boxes.Boxes(f"{key}|{upload.serial}", upload.choices, upload.choose)
        boxes.draw(upload.layout, wanted, upload.fault)
        chart_frame.table(column_boxes.first_rows(upload.layout), key=f"{file_stem(key)}_first")
    for left_out in upload.reading.tables() if upload.reading else ():
        chart_frame.table(left_out, key=file_stem(key))


def _sources(key: str, label: str, template: Callable[[], bytes]) -> None:
    def take_file() -> None:
        if file := st.session_state[f"{key}|file"]:
            st.session_state[key] = _Upload(file.name, file.getvalue())
        else:
            st.session_state.pop(key, None)

    def take_cells() -> None:
        if (cells := st.session_state[f"{key}|cells"]).strip():
            st.session_state[key] = _Upload("pasted cells", cells.encode(errors="replace"))

    st.file_uploader(
        label,
        key=f"{key}|file",
        on_change=take_file,
        help="CSV, text, XLSX, XLS, XLSB or ODS, as it is: up to 50 MB and a million rows.",
    )
    with st.container(horizontal=True):
        with st.popover("Paste cells", icon=":material/content_paste:"):
            st.text_area("Cells, with their headers", key=f"{key}|cells", height=180, width=420)
            st.button("Read the cells", key=f"{key}|paste", on_click=take_cells)
        name, icon = f"{file_stem(label)}_template.csv", ":material/download:"
        chart_frame.download("Template", template, name, key=f"{key}|template", icon=icon)


def _read(upload: _Upload, wanted: Sequence[Wanted], find_layout: FindLayout) -> None:
    upload.is_stale = False
    upload.serial = next(_SERIALS)
    upload.reading = upload.fault = None
    try:
        upload.layout = find_layout(upload.data, wanted, upload.choices)
        upload.reading = tables.read_rows(upload.layout, wanted, upload.choices)
    except InputError as error:
        upload.fault = error


def _use(
    upload: _Upload, reading: Reading, analysis: str, changes: Changes, adding: Adding | None
) -> None:
    work = workspace()
    before = _with(work.table(analysis), upload.displaced if upload.action == "add" else {})
    today = date.today().isoformat()
    try:
        if adding and upload.action == "add":
            changed = added_to(before, adding, reading, upload.name, today)
        else:
            changed = changes(reading)
            changed |= replaced_by(reading, upload.name, today)
        _check(registry.analysis(analysis).spec, before, changed)
    except InputError as error:
        upload.reading = None
        upload.fault = error
        return
    upload.displaced = {key: before.get(key) for key in changed}
    upload.files = changed["files"]
    source = upload.name if len(changed["files"]) == 1 else f"{len(changed['files'])} files"
    work.replace(analysis, _with(before, changed), f"From {source}")


def _with(table: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**table, **changes}.items() if value is not None}


def _check(spec: Any, table: dict[str, Any], changed: dict[str, Any]) -> None:
    """Refuse rows that the study would refuse; a fault in another input is not the file's."""
    try:
        spec.parse(_with(table, changed))
    except InputError as error:
        if error.key.partition(".")[0] in changed:
            raise InputError("", str(error)) from None


def _question(
    key: str, upload: _Upload, reading: Reading, held: str, table: Mapping[str, Any]
) -> None:
    question = f"{upload.name} has {_rows(reading.row_count)}, and this case already holds {held}."
    if any(entry.get("sha256") == reading.sha256 for entry in table.get("files", ())):
        question += " The same file was used before."
    with st.container(border=True):
        st.warning(
            plain(f"{question} Adding skips duplicates. Nothing changes until you choose."),
            icon=":material/help:",
        )
        with st.container(horizontal=True):
            add, replace = partial(upload.decide, "add"), partial(upload.decide, "replace")
            st.button("Add to them", key=f"{key}|add", on_click=add, type="primary")
            st.button("Replace them", key=f"{key}|replace", on_click=replace)


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def _outcome(upload: _Upload, reading: Reading) -> None:
    layout = reading.layout
    verb = "Added" if upload.action == "add" else "Read"
    done = f"{verb} {_rows(reading.row_count)} from {upload.name}"
    if reading.duplicates:
        done += f", and skipped {_rows(reading.duplicates)} that the study had already"
    header = f"header in row {layout.header_row}" if layout.header_row else "no header"
    st.success(plain(f"{done}. {layout.sheet.description}, {header}."))


def _refusal(upload: _Upload, fault: InputError) -> None:
    problem = fault.problem
    about_file = fault.key == "data" and problem.startswith(("is ", "has ", "holds "))
    problem = f"It {problem}" if about_file else problem[:1].upper() + problem[1:]
    unchanged = "The results are still those from before."
    if fault.key.startswith(("columns.", "units.", "sheet", "decimal")):
        message = f"Not used yet: {upload.name}. {problem} {unchanged}"
        st.warning(plain(message), icon=":material/help:")
    else:
        st.error(plain(f"Not used: {upload.name}. {problem} {unchanged}"), icon=":material/error:")
