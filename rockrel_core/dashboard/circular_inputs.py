"""The inputs of a slope in slices: simple ones in the sidebar, and the section's tables."""

import math
from typing import Any

import numpy as np
import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls, section_sources
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.noncircular.seeds import from_circles
from rockrel_core.study.analyses.circular_slope.design import analysed_layer
from rockrel_core.study.analyses.circular_slope.layer_spec import HoekBrownSpec
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.analyses.circular_slope.slope import ground_of
from rockrel_core.study.analyses.circular_slope.spec import MAX_LAYERS, CircularSpec
from rockrel_core.study.analyses.circular_slope.tables import as_given
from rockrel_core.study.shear_tests import REPLACED_KEYS
from rockrel_core.study.spec import Meta

EDIT_TAB = "Profile and layers"
_SIMPLE = ("height_m", "face_dip_deg")
_SOIL = {
    "cohesion_kpa": "Cohesion",
    "friction_deg": "Friction angle",
    "unit_weight_kn_m3": "Unit weight",
}
_REPORTED = {"": "The critical circle", "circle": "A given circle", "surface_m": "A given polyline"}
_LIMITS = {"toe_between_m": "toe", "head_between_m": "head"}


def _fresh(unit: str, si: float, us: float) -> float:
    """A starting value that is round in the units shown."""
    return units.stored(us, unit) if units.system() == "us" else si


def _fresh_soil() -> dict[str, Any]:
    weight, cohesion = _fresh("kn_m3", 19.0, 120), _fresh("kpa", 10.0, 200)
    return {"unit_weight_kn_m3": weight, "cohesion_kpa": cohesion, "friction_deg": 25.0}


def sidebar(form: Form) -> None:
    st.subheader("Soil or rock", anchor=False)
    if names := _layer_names(form):
        place = 0
        if len(names) > 1:
            place = controls.choose("Layer", form.key("layer"), names, widget=st.selectbox)
        _strength(form, f"layers.{place}")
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
    given = next((key for key in _REPORTED if key and form.get(key) is not None), "")
    is_limited = any(form.get(key) for key in (*_LIMITS, "min_depth_m"))
    summary = "given" if given else "limited" if is_limited else "automatic"
    with form.panel("Surfaces and search", summary=summary) as is_open:
        if is_open:
            _reported_surface(form, given)
            _search(form)


def _strength(form: Form, layer: str) -> None:
    is_rock = form.get(f"{layer}.hoek_brown") is not None
    if is_rock:
        for key in HoekBrownSpec.model_fields:
            label = HoekBrownSpec.describe(key).label
            form.input(f"{layer}.hoek_brown.{key}", label, start_open=key == "gsi")
    for key in ["unit_weight_kn_m3"] if is_rock else _SOIL:
        form.input(f"{layer}.{key}", _SOIL[key], start_open=key == "cohesion_kpa")
    gain = f"{layer}.cohesion_gain_kpa_m"
    summary = "Hoek-Brown" if is_rock else "gains with depth" if form.get(gain) else ""
    with form.panel("Other kinds of strength", summary=summary) as is_open:
        if not is_open:
            return
        tip = form.spec.describe(f"{layer}.hoek_brown").help
        switch = form.key(f"{layer}.is_rock")
        controls.bound(
            st.toggle,
            "Hoek-Brown rock",
            switch,
            is_rock,
            lambda on: _swap(form, layer, on),
            help=tip,
        )
        if not is_rock and form.optional(
            gain, "Cohesion grows with depth", _fresh("kpa_m", 1.0, 10)
        ):
            if form.get(f"{layer}.gain_from_m") is None:
                top = form.get(f"{layer}.top_m") or [[0, _ground(form).y.max()]]
                form.set(f"{layer}.gain_from_m", float(max(level for _, level in top)))
            form.input(gain, "Gain of cohesion")
            form.input(f"{layer}.gain_from_m", "Level where the gain starts")


def _swap(form: Form, layer: str, to_rock: bool) -> None:
    """Change the kind of strength. The other kind is put aside, and comes back unchanged."""
    views, aside = workspace().views, form.key(f"{layer}.strength aside")
    row = form.get(layer)
    keys = {*REPLACED_KEYS, "shear_tests", "cohesion_gain_kpa_m", "gain_from_m", "hoek_brown"}
    fresh = {key: value for key, value in _fresh_soil().items() if key in keys}
    if to_rock:
        rock = {"intact_strength_mpa": _fresh("mpa", 30.0, 4000), "gsi": 40.0, "mi": 10.0}
        fresh = {"hoek_brown": rock}
    earlier = views.get(aside, {})
    views[aside] = {key: value for key, value in row.items() if key in keys}
    strength = earlier if earlier and ("hoek_brown" in earlier) == to_rock else fresh
    form.set(layer, {key: value for key, value in row.items() if key not in keys} | strength)
    gone = tuple(f"{layer}.{key}" for key in keys)
    pairs = form.get("correlations")
    kept = [pair for pair in pairs if not any(name.startswith(gone) for name in pair["between"])]
    if kept != pairs:
        form.set("correlations", kept)


def remember_surfaces(form: Form, outcome: Outcome) -> None:
    """A given surface starts as the critical one of the last result."""
    starts = {}
    for search in outcome.searches.both:
        starts["circle" if isinstance(search.slip, Slips) else "surface_m"] = search.slip
    if outcome.search:
        starts.setdefault("surface_m", from_circles(outcome.search.slip, 7))
    views = workspace().views
    views[form.key("critical")] = {key: as_given(outcome, slip) for key, slip in starts.items()}


def _report_on(form: Form, key: str) -> None:
    starts = workspace().views.get(form.key("critical"), {})
    ground = _ground(form)
    rough = {
        "circle": {"radius_m": 10.0},
        "surface_m": [[float(x), 0.0] for x in ground.x[[0, -1]]],
    }
    cleared = dict.fromkeys(rough) | ({key: rough[key]} if key else {})
    workspace().update(form.name, starts.get(key, cleared))


def use_buttons(form: Form, outcome: Outcome) -> None:
    tip = "Holds it as a given surface, so that you can follow its FS while the inputs change."
    with st.container(horizontal=True):
        for search in () if outcome.is_given else outcome.searches.both:
            is_circle = isinstance(search.slip, Slips)
            label = "Use this circle" if is_circle else "Use the non-circular surface"
            key = "circle" if is_circle else "surface_m"
            st.button(label, on_click=_report_on, args=(form, key), help=tip)
        if outcome.is_given:
            label = f"Remove the {outcome.name_of(outcome.slip)}"
            st.button(label, on_click=_report_on, args=(form, ""))


def _reported_surface(form: Form, given: str) -> None:
    controls.bound(
        st.selectbox,
        "Surface to report",
        form.key("reported"),
        given,
        lambda key: _report_on(form, key),
        options=list(_REPORTED),
        format_func=_REPORTED.get,
        help="The search runs in any case, and the answer is for the weakest surface.",
    )
    if given == "surface_m":
        form.points("surface_m", ("x", "Level"))
    elif given:
        for key, label in (("x_m", "Centre x"), ("y_m", "Centre level"), ("radius_m", "Radius")):
            form.input(f"circle.{key}", label)
        for end in ("toe", "head") if form.get("circle.toe_m") else ():
            form.input(f"circle.{end}_m", f"{end.capitalize()}: x, level")


def _search(form: Form) -> None:
    is_layered, stated = len(form.get("layers") or []) > 1, form.get("non_circular")
    controls.bound(
        st.toggle,
        "Search non-circular surfaces",
        form.key("non_circular"),
        is_layered if stated is None else stated,
        lambda on: form.set("non_circular", None if on == is_layered else on),
        help="On by itself when there are two or more layers.",
    )
    whole = [round(float(x), 1) for x in _ground(form).x[[0, -1]]]
    for key, end in _LIMITS.items():
        if form.optional(key, f"Limit where the {end} may lie", whole):
            form.input(key)
    form.inputs("min_depth_m", "slices", "water_unit_weight_kn_m3")


def layer_to_back_analyse(form: Form) -> None:
    """Drawn before the run, so that a refused choice can be changed."""
    if form.get("back_analysis") is not None and len(form.get("layers") or []) > 1:
        form.input("back_analysis.layer", "Number of the layer whose strength is sought")


def back_analysed_text(outcome: Outcome) -> str:
    if all(outcome.slope.section.curved):
        return "Back-analysis needs a layer with cohesion and friction, not a Hoek-Brown one."
    where = f"the {outcome.name_of(outcome.slip)}" if outcome.is_given else "the weakest surface"
    return plain(f"For {outcome.spec.layer_name(analysed_layer(outcome))}, on {where}.")


def section_tables(form: Form) -> None:
    """The layers, then the points of one line at a time."""
    section_sources.import_section(form)
    ground = _ground(form)
    left, right, toe = float(ground.x[0]), float(ground.x[-1]), float(ground.y.min())

    def level_line(level: float) -> list[list[float]]:
        return _rounded([[left, level], [right, level]])

    st.caption("Layers, from the top down. A new one starts level with the toe.")
    new_layer: dict[str, Any] = _fresh_soil()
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
    if 0 < len(form.get("layers") or []) <= MAX_LAYERS - 2:
        _seam_builder(form, ground)
    loads = form.get("surcharges")
    with form.panel("Surcharges", summary=str(len(loads) or "none")) as is_open:
        if is_open:
            crest = ground.x[1:-1][ground.y[1:-1].argmax()] if len(ground.x) > 2 else left
            start, width = round(float(crest), 1), _fresh("m", 10.0, 30)
            way = 1 if ground.y[-1] >= ground.y[0] else -1
            load = {
                "from_m": start,
                "to_m": start + way * width,
                "pressure_kpa": _fresh("kpa", 20.0, 400),
            }
            form.table("surcharges", [*load, "end_pressure_kpa"], new_row=load)


def _seam_builder(form: Form, ground: Line) -> None:
    """A seam is two more layers: itself, and the same ground again under it."""
    views, key = workspace().views, form.key("seam")
    toe_place = np.flatnonzero(ground.y == ground.y.min())[-1 if ground.y[-1] > ground.y[0] else 0]
    toe_x, toe_y = float(ground.x[toe_place]), float(ground.y[toe_place])
    fresh = {
        "level": round(toe_y + _fresh("m", 1.0, 3), 3),
        "dip": 0.0,
        "thickness": _fresh("m", 0.5, 2),
    }
    seam = fresh | views.get(key, {})
    metas = {
        "level": Meta("Top level at the toe", "m"),
        "dip": Meta("Dip out of the slope", "deg", above=-80, below=80),
        "thickness": Meta("Vertical thickness", "m", above=0),
    }

    def add() -> None:
        chosen, layers = fresh | views.get(key, {}), form.get("layers")
        x = ground.x[[0, -1]] + np.ptp(ground.x) * np.array([-1, 1])
        rise = math.tan(math.radians(chosen["dip"])) * np.sign(ground.y[-1] - ground.y[0] or 1)
        top = np.column_stack([x, chosen["level"] + rise * (x - toe_x)])
        host = layers[-1] | {"name": layers[-1].get("name") or f"Layer {len(layers)}"}
        weak = _fresh_soil() | {
            "name": "Weak seam",
            "cohesion_kpa": _fresh("kpa", 10.0, 200),
            "friction_deg": 12.0,
        }
        under = host | {"top_m": _rounded(list(top - [0, chosen["thickness"]]))}
        form.set("layers", [*layers, weak | {"top_m": _rounded(list(top))}, under])

    with form.panel("Add a weak seam") as is_open:
        if not is_open:
            return
        for column, (name, meta) in zip(st.columns(len(metas)), metas.items(), strict=True):

            def write(value: float, name: str = name) -> None:
                views[key] = views.get(key, {}) | {name: value}

            with column:
                title = units.titled(meta.label, meta.unit or "")
                controls.number(title, f"{key}.{name}", meta, seam[name], write, False)
        st.caption(
            "The seam is added under the other layers, with a copy of the lowest one beneath it. "
            "Then give it its own strength in the table above."
        )
        is_possible = all(meta.allows(seam[name]) for name, meta in metas.items())
        st.button("Add the seam", on_click=add, disabled=not is_possible)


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


def _ground(form: Form) -> Line:
    """From the last table that could be read, so that starting values exist during a fault."""
    work = workspace()
    for table in (work.table(form.name), work.last_good.get(form.name), work.as_opened[form.name]):
        try:
            return ground_of(CircularSpec.parse(table))
        except InputError:
            continue
    return Line.through([[-20, 0], [0, 0], [15, 10], [35, 10]])
