"""The inputs of a circular slip: simple ones in the sidebar, and the section's tables."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from rockrel_core.dashboard import controls, section_sources
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.search import search
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec

EDIT_TAB = "Profile and layers"
_SIMPLE = ("height_m", "face_dip_deg")
_SOIL = {
    "cohesion_kpa": "Cohesion",
    "friction_deg": "Friction angle",
    "unit_weight_kn_m3": "Unit weight",
}
_FRESH_SOIL = {"unit_weight_kn_m3": 19.0, "cohesion_kpa": 10.0, "friction_deg": 25.0}


def sidebar(form: Form) -> None:
    st.subheader("Soil or weak rock", anchor=False)
    if names := _layer_names(form):
        place = 0
        if len(names) > 1:
            place = controls.choose("Layer", form.key("layer"), names, widget=st.selectbox)
        for key, label in _SOIL.items():
            form.input(f"layers.{place}.{key}", label, start_open=key == "cohesion_kpa")
    st.subheader("Slope", anchor=False)
    if form.get("ground_m") is not None:
        st.caption(f"The ground is drawn point by point, under {EDIT_TAB}.")
    elif form.get("benches") is None:
        form.inputs(*_SIMPLE)
    section_sources.bench_builder(form)
    form.input("base_m")
    st.subheader("Water, crack and load", anchor=False)
    if has_table := form.get("water_table_m") is not None:
        form.input("water_rise_m")
    if not has_table or form.get("ru"):
        form.input("ru")
    form.inputs("crack_depth_m", "crack_water_fraction", "seismic_kh")
    st.subheader("Analysis", anchor=False)
    form.inputs("method", "design_factor_of_safety")
    summary = "search" if form.get("circle") is None else "given"
    with form.panel("Circle and slices", summary=summary) as is_open:
        if is_open:
            if form.optional("circle", "Give a circle", _fresh_circle(form)):
                for key, label in (("x_m", "Centre x"), ("y_m", "Centre level")):
                    form.input(f"circle.{key}", label)
                form.input("circle.radius_m", "Radius")
            form.inputs("min_depth_m", "slices", "water_unit_weight_kn_m3")


def section_tables(form: Form) -> None:
    """The layers, then the points of one line at a time."""
    section_sources.import_section(form)
    ground = _ground(form)
    left, right, toe = float(ground.x[0]), float(ground.x[-1]), float(ground.y.min())

    def level_line(level: float) -> list[list[float]]:
        return _rounded([[left, level], [right, level]])

    st.caption("Layers, from the top down. A new one starts level with the toe.")
    new_layer: dict[str, Any] = dict(_FRESH_SOIL)
    if form.get("layers"):
        new_layer["top_m"] = level_line(toe)
    form.table("layers", ["name", *_SOIL, "ru"], new_row=new_layer)
    with st.container(horizontal=True):
        _profile_switch(form, ground)
        form.optional("water_table_m", "Water table", level_line(toe))
    lines = {"ground_m": "Ground"}
    lines |= {f"layers.{place}.top_m": f"{name}, top" for place, name in _layer_names(form).items()}
    lines |= {"water_table_m": "Water table"}
    if lines := {path: name for path, name in lines.items() if _is_drawn(form, path)}:
        path = controls.choose("Line to edit", form.key("line"), lines, widget=st.selectbox)
        form.points(path, ("x", "Level"))
        if path == "layers.0.top_m":
            st.button("Start this layer at the ground", on_click=form.set, args=(path, None))
        st.caption("List the points in order of x. A short line continues level at both ends.")


def _is_drawn(form: Form, path: str) -> bool:
    return form.get(path) is not None or (path.startswith("layers") and path != "layers.0.top_m")


def _layer_names(form: Form) -> dict[int, str]:
    layers = enumerate(form.get("layers") or [])
    return {i: f"Layer {i + 1}: {row.get('name', '')}".removesuffix(": ") for i, row in layers}


def _profile_switch(form: Form, ground: Line) -> None:
    """Only a slope that opened as a simple one has a height and an angle to go back to."""
    work, aside = workspace(), form.key("simple")
    opened = {key: work.as_opened[form.name].get(key) for key in _SIMPLE}

    def write(drawn: bool) -> None:
        if drawn:
            work.views[aside] = {key: form.get(key) for key in _SIMPLE}
            points = _rounded(list(zip(ground.x, ground.y, strict=True)))
            work.update(form.name, dict.fromkeys(_SIMPLE) | {"ground_m": points})
        else:
            work.update(form.name, work.views.get(aside, opened) | {"ground_m": None})

    if None not in opened.values() and form.get("benches") is None:
        drawn, tip = form.get("ground_m") is not None, "For benches, berms and embankments."
        controls.bound(st.toggle, "Draw the ground", form.key("profile"), drawn, write, help=tip)


def _rounded(points: list[Any]) -> list[list[float]]:
    return [[round(float(value), 3) for value in point] for point in points]


def _from_good_table(form: Form, read: Callable[[Slope], Any]) -> Any:
    """Starting values come from the last table that ran, so that they exist during a fault."""
    work = workspace()
    for table in (work.table(form.name), work.last_good.get(form.name), work.as_opened[form.name]):
        try:
            return read(Slope(CircularSpec.parse(table)))
        except (InputError, AnalysisError):
            continue
    return None


def _ground(form: Form) -> Line:
    found = _from_good_table(form, lambda slope: slope.section.ground)
    return found or Line.through([[-20, 0], [0, 0], [15, 10], [35, 10]])


def _fresh_circle(form: Form) -> dict[str, float]:
    """The critical circle, a hair shorter so that rounding leaves it a slip."""

    def critical(slope: Slope) -> dict[str, float]:
        slip = search(slope.section, slope.at_centre, slope.limits).slip
        x, y, radius = _rounded([[value[0] for value in slip[:3]]])[0]
        return {"x_m": x, "y_m": y, "radius_m": round(radius - 0.002, 3)}

    return form.get("circle") or _from_good_table(form, critical) or {"radius_m": 10.0}
