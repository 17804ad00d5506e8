"""The inputs shared by the tunnel pages: section, joint sets, loads and support."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.study.tunnel.section import DIMENSIONS, SHAPES

JOINT_COLUMNS = (
    "dip_deg",
    "dip_direction_deg",
    "cohesion_kpa",
    "friction_deg",
    "water_pressure_kpa",
    "spacing_m",
    "trace_length_m",
)
_NEW_JOINT = {"dip_deg": 45.0, "dip_direction_deg": 90.0, "cohesion_kpa": 0.0, "friction_deg": 30.0}
_NEW_SIZES = {
    "width_m": 5.0,
    "height_m": 5.0,
    "wall_height_m": 3.0,
    "arch_rise_m": 1.5,
    "diameter_m": 5.0,
    "points_m": [[-2.5, 0.0], [2.5, 0.0], [2.5, 3.0], [1.0, 4.5], [-1.0, 4.5], [-2.5, 3.0]],
}
_NEW_LOADS = {
    "blast": ("Blast", {"ppv_mm_s": 50.0, "frequency_hz": 40.0, "dynamic_coefficient": 0.2}),
    "seismic": ("Seismic coefficient", {"coefficient": 0.1}),
    "microseismic": (
        "Microseismic event",
        {"horizontal_acceleration_g": 0.2, "vertical_acceleration_g": 0.1},
    ),
}
_NEW_BOLTS = {  # in SI and in US units
    "capacity_kn": (100.0, 25.0),
    "spacing_m": (1.2, 4.0),
    "length_m": (2.5, 8.0),
    "anchorage_m": (0.5, 1.5),
}


def new_bolts() -> dict[str, float]:
    """A usual pattern, in round figures of the units in use."""
    us = units.system() == "us"
    return {key: units.stored(sizes[us], units.of_key(key)) for key, sizes in _NEW_BOLTS.items()}


def axis(form: Form) -> None:
    form.input("tunnel.trend_deg", "Tunnel trend")
    form.input("tunnel.plunge_deg", "Tunnel plunge")


def section(form: Form, *, start_open: bool = False) -> None:
    """Each shape keeps its own sizes, so trying another loses nothing."""
    shape = form.get("tunnel.shape")
    with form.panel("Section", start_open=start_open, summary=SHAPES.get(shape, "")) as is_open:
        if not is_open:
            return

        def reshape(chosen: str) -> None:
            tunnel = form.get("tunnel") or {}
            kept = workspace().views.setdefault(form.key("section sizes"), {})
            kept[shape] = {key: tunnel[key] for key in _NEW_SIZES if key in tunnel}
            sizes = {key: _NEW_SIZES[key] for key in DIMENSIONS[chosen]} | kept.get(chosen, {})
            rest = {key: value for key, value in tunnel.items() if key not in _NEW_SIZES}
            form.set("tunnel", rest | sizes | {"shape": chosen})

        options = {"options": list(SHAPES), "format_func": SHAPES.get}
        tip = form.spec.describe("tunnel.shape").help
        controls.bound(
            st.selectbox, "Shape", form.key("tunnel.shape"), shape, reshape, help=tip, **options
        )
        for key in DIMENSIONS.get(shape, ()):
            if key == "points_m":
                st.caption(form.spec.describe("tunnel.points_m").help)
                form.points("tunnel.points_m")
            else:
                _input(form, f"tunnel.{key}")


def joints(
    form: Form,
    columns: Sequence[str] = JOINT_COLUMNS,
    new_row: Mapping[str, Any] | None = None,
    *,
    start_open: bool = False,
) -> None:
    """A wide table: draw it in the main area. `new_row` adds to a new joint's starting values."""
    rows = form.get("joints") or []
    summary = " · ".join(
        f"{row.get('dip_deg', 0):.0f}/{row.get('dip_direction_deg', 0):03.0f}" for row in rows
    )
    with form.panel("Joint sets", start_open=start_open, summary=summary) as is_open:
        if is_open:
            form.table("joints", columns, new_row=_NEW_JOINT | dict(new_row or {}))
            st.caption(
                "Three to eight sets, numbered from the top. Type a strength as 30, as a range "
                "27 to 33, or as 30 ± 3. Spacings size the prisms and slabs, and a trace length "
                "limits the size of every block."
            )


def loads(form: Form) -> None:
    """The unit weight, and the pseudo-static loads, which act together."""
    _input(form, "unit_weight_kn_m3")
    used = [key for key in _NEW_LOADS if form.get(key)]
    with form.panel("Loads", summary=", ".join(used) or "weight only") as is_open:
        if not is_open:
            return
        for key, (label, fresh) in _NEW_LOADS.items():
            if form.optional(key, label, fresh):
                for name in fresh:
                    _input(form, f"{key}.{name}")
                _direction(form, key)
        st.caption("Loads act together. Water pressure is in the table of joint sets.")


def _direction(form: Form, load: str) -> None:
    keys = ("trend_deg",) if load == "microseismic" else ("trend_deg", "plunge_deg")
    views, memory = workspace().views, form.key(f"{load}|direction")

    def write(worst: bool) -> None:
        if worst:
            views[memory] = {key: form.get(f"{load}.{key}") or 0.0 for key in keys}
        for key in keys:
            form.set(f"{load}.{key}", None if worst else views.get(memory, {}).get(key, 0.0))

    worst = all(form.get(f"{load}.{key}") is None for key in keys)
    tip = "Each block takes the direction that gives it the least factor of safety."
    if not controls.bound(st.checkbox, "Worst direction", memory, worst, write, help=tip):
        for key in keys:
            _input(form, f"{load}.{key}")


def support(form: Form, *, start_open: bool = False) -> None:
    pressure = form.get("support.pressure_kpa")
    words = [units.text(pressure, "kpa") if isinstance(pressure, int | float) else "pressure"]
    words = words * bool(pressure) + ["bolts"] * bool(form.get("support.bolts"))
    with form.panel(
        "Support", start_open=start_open, summary=", ".join(words) or "none"
    ) as is_open:
        if not is_open:
            return
        form.input("support.pressure_kpa", "Perimeter pressure", start_open=True)
        if form.optional("support.bolts", "Bolt pattern", new_bolts()):
            for key in _NEW_BOLTS:
                _input(form, f"support.bolts.{key}")
        if form.input("open_face"):
            _input(form, "support.face_pressure_kpa")


def _input(form: Form, path: str) -> None:
    """Labelled without its parents' names, which the panel already gives."""
    parent = path.rpartition(".")[0]
    label = form.spec.describe(path).label
    if parent:
        label = label.removeprefix(form.spec.describe(parent).label).strip()
    form.input(path, label[:1].upper() + label[1:])
