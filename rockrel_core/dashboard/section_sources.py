"""Two quick ways to a section: a wall of equal benches, and the lines of a drawing or table."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.charts.section_lines import drawing_lines
from rockrel_core.dashboard import chart_frame, column_boxes, controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.files import sections
from rockrel_core.files.sections import Drawing
from rockrel_core.files.tables import Choices, Layout
from rockrel_core.study.analyses.circular_slope.benches import OTHER_GROUND_KEYS, BenchesSpec
from rockrel_core.study.analyses.circular_slope.imported import Imported, Roles, imported
from rockrel_core.study.suggestions import in_round_figures

_SERIALS = count()
_UNIT_NAMES = {
    "m": "Metres",
    "ft": "Feet",
    "cm": "Centimetres",
    "mm": "Millimetres",
    "in": "Inches",
}
_FRESH_BENCHES = {"height_m": 10.0, "face_dip_deg": 65.0, "berm_m": 6.0, "count": 4}
_UNCHANGED = "Nothing was changed."


def _benches(form: Form) -> BenchesSpec | None:
    try:
        return BenchesSpec.parse(form.get("benches"))
    except InputError:
        return None


def bench_builder(form: Form) -> None:
    """A switch, and the benches' inputs while it is on."""
    is_built = form.get("benches") is not None
    tip = "A pit wall from its bench height, face angle, berm width and number of benches."
    key = form.key("benches|switch")
    controls.bound(
        st.toggle, "Build from benches", key, is_built, lambda on: _switch(form, on), help=tip
    )
    if not is_built:
        return
    for name in ("height_m", "face_dip_deg", "berm_m", "count"):
        form.input(f"benches.{name}", BenchesSpec.describe(name).label)
    if form.optional("benches.ramp_m", "Ramp", 25.0):
        for name in ("ramp_m", "ramp_on_bench"):
            form.input(f"benches.{name}", BenchesSpec.describe(name).label)
    elif form.get("benches.ramp_on_bench") is not None:
        form.set("benches.ramp_on_bench", None)
    if benches := _benches(form):
        wall = benches.wall
        st.caption(
            f"The wall is {units.text(wall.overall_height_m, 'm')} high, at "
            f"{units.text(wall.overall_angle_deg, 'deg')} overall. Its inter-ramp angle is "
            f"{units.text(wall.inter_ramp_angle_deg, 'deg')}, from toe to toe."
        )
        tip = "Turns the benches into points, so that each one can be changed."
        st.button("Edit as points", on_click=_to_points, args=(form,), help=tip)


def _switch(form: Form, on: bool) -> None:
    """Switching back brings back what was there before."""
    work = workspace()
    earlier_ground, earlier_benches = form.key("ground aside"), form.key("benches aside")
    if on:
        work.views[earlier_ground] = {key: form.get(key) for key in OTHER_GROUND_KEYS}
        fresh = in_round_figures(_FRESH_BENCHES, form.spec, "benches")
        benches = work.views.get(earlier_benches, fresh)
        work.update(form.name, dict.fromkeys(OTHER_GROUND_KEYS) | {"benches": benches})
        return
    work.views[earlier_benches] = form.get("benches")
    if earlier_ground in work.views:
        work.update(form.name, work.views.pop(earlier_ground) | {"benches": None})
    else:
        _to_points(form)


def _to_points(form: Form) -> None:
    benches = _benches(form)
    points = benches and benches.wall.ground(form.get("base_m")).round(3).tolist()
    workspace().update(form.name, {"benches": None, "ground_m": points})


@dataclass
class _File:
    """A file and what came of reading it. It is read again only when a choice changes."""

    name: str
    data: bytes
    choices: Choices = field(default_factory=Choices)
    serial: int = 0
    layout: Layout | None = None
    drawing: Drawing | None = None
    fault: InputError | None = None
    outcome: tuple[bool, str] | None = None

    def read(self, choices: Choices) -> None:
        self.choices = choices
        self.serial = next(_SERIALS)
        self.drawing = self.fault = self.outcome = None
        try:
            if sections.is_table(self.data):
                self.layout = sections.points.layout_of(self.data, choices)
            self.drawing = sections.read_section(self.data, choices)
        except InputError as error:
            self.fault = error


def import_section(form: Form) -> None:
    """Draw in the main area. The section changes only when the user presses the last button."""
    with form.panel("Import a section from DXF or a table of points") as is_open:
        if not is_open:
            return
        key = form.key("section file")
        _sources(key)
        file: _File | None = st.session_state.get(key)
        if file is None:
            return
        if file.fault:
            st.error(plain(f"Not used: {file.name}. {_as_sentence(file.fault)} {_UNCHANGED}"))
        if file.layout:
            with st.expander("Columns", expanded=file.fault is not None):
                boxes = column_boxes.Boxes(f"{key}|{file.serial}", file.choices, file.read)
                boxes.draw(file.layout, sections.points.WANTED, file.fault)
        if file.drawing:
            _ask(form, file, file.drawing, f"{key}|{file.serial}")


def _as_sentence(fault: InputError) -> str:
    is_about_file = fault.key == "data" and fault.problem.startswith(("is ", "has ", "holds "))
    return f"It {fault.problem}" if is_about_file else fault.problem[:1].upper() + fault.problem[1:]


def _sources(key: str) -> None:
    def take(name: str, data: bytes) -> None:
        st.session_state[key] = _File(name, data)
        st.session_state[key].read(Choices())

    def take_file() -> None:
        if file := st.session_state[f"{key}|file"]:
            take(file.name, file.getvalue())
        else:
            st.session_state.pop(key, None)

    def take_cells() -> None:
        if (cells := st.session_state[f"{key}|cells"]).strip():
            take("the pasted points", cells.encode(errors="replace"))

    st.file_uploader(
        "Section file",
        key=f"{key}|file",
        on_change=take_file,
        max_upload_size=sections.MAX_BYTES >> 20,
        help="A DXF drawing, or a table with a column of x and one or more columns of levels.",
    )
    with st.popover("Paste points", icon=":material/content_paste:"):
        st.text_area("Points, with their headers", key=f"{key}|cells", height=180, width=420)
        st.button("Read the points", key=f"{key}|paste", on_click=take_cells)


def _ask(form: Form, file: _File, drawing: Drawing, key: str) -> None:
    chart_frame.chart(drawing_lines(drawing))
    for note in drawing.notes:
        st.warning(plain(note))

    def line(label: str, **options: Any) -> str | None:
        options = {"index": None, "placeholder": "Keep as it is", "width": 220} | options
        return st.selectbox(label, list(drawing.lines), key=f"{key}|{label}", **options)

    with st.container(horizontal=True):
        unit = _ask_unit(drawing, is_table=file.layout is not None, key=f"{key}|unit")
        ground = line("Line of the ground", index=0 if len(drawing.lines) == 1 else None)
        water_table = line("Line of the water table")
        lower_layers = list(enumerate(form.get("layers") or []))[1:]
        tops = {i: line(f"Top of layer {i + 1}", help=_name(layer)) for i, layer in lower_layers}
    new_layers = st.multiselect(
        "Tops of new layers",
        list(drawing.lines),
        key=f"{key}|new layers",
        placeholder="None",
        help="Each starts a layer that reaches down to the next line. A seam needs two lines.",
    )
    chosen_tops = {position: name for position, name in tops.items() if name}
    roles = Roles(unit, ground, chosen_tops, new_layers, water_table) if unit else None
    if roles and ground:
        st.caption(_size_of(drawing, roles.unit, ground))
    st.button(
        "Use these lines",
        type="primary",
        disabled=roles is None or not roles.lines,
        on_click=_use,
        args=(form, file, roles, units.system()),
    )
    if file.outcome:
        is_used, message = file.outcome
        (st.success if is_used else st.error)(plain(message))


def _name(layer: dict[str, Any]) -> str | None:
    return plain(layer["name"]) if layer.get("name") else None


def _ask_unit(drawing: Drawing, *, is_table: bool, key: str) -> str | None:
    """A DXF's own unit is often a default that nobody set, so it is only quoted."""
    stated = f"Choose (the file says {drawing.unit})" if drawing.unit else "Choose"
    return st.selectbox(
        "Unit of the file",
        list(_UNIT_NAMES),
        index=list(_UNIT_NAMES).index(drawing.unit) if drawing.unit and is_table else None,
        format_func=_UNIT_NAMES.__getitem__,
        key=key,
        placeholder=stated,
        width=240,
    )


def _size_of(drawing: Drawing, unit: str, ground: str) -> str:
    line = drawing.lines[ground] * sections.METRES_IN[unit]
    width, height = (units.text(size, "m") for size in line.max(axis=0) - line.min(axis=0))
    return f"In that unit the ground is {width} wide and {height} high."


def _use(form: Form, file: _File, roles: Roles, system: units.System) -> None:
    assert file.drawing
    try:
        # Callbacks run before the script, outside the router's choice of units.
        with units.shown_in(system):
            section = imported(workspace().table(form.name), file.drawing, roles)
    except InputError as error:
        file.outcome = False, f"{error.problem} {_UNCHANGED}"
        return
    _apply(form, section, f"The section is from {file.name}.")
    file.serial = next(_SERIALS)  # the layers have changed, so the questions start again
    file.outcome = True, f"Used {len(roles.lines)} of the lines in {file.name}."


def _apply(form: Form, section: Imported, source: str) -> None:
    form.set_rows("layers", section.changes["layers"], section.layer_origins)
    notice = " ".join([source, *section.notes]) if section.notes else ""
    workspace().update(form.name, section.changes, notice)
