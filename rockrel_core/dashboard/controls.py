"""Streamlit widgets bound to a value that lives elsewhere."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import results_first, twins
from rockrel_core.dashboard.state import workspace
from rockrel_core.study import safe_rounding
from rockrel_core.study.spec import Meta
from rockrel_core.study.suggestions import round_figure

Write = Callable[[Any], None]


def bound(
    widget: Callable[..., Any], label: str, key: str, current: Any, write: Write, **options: Any
) -> Any:
    """Draw a widget showing `current`, and call `write` with what the user changes it to.

    Widgets that show the same value share a `group` option.
    """
    system, group = units.system(), options.pop("group", "")
    drawn_as = twins.widget_key(group, key, current, widget is st.slider) if group else key

    def changed() -> None:
        if group and twins.is_echo(group, key, drawn_as):
            return
        if widget is st.slider:
            results_first.note_slider_move()
        # Callbacks run before the script, outside the router's choice of units.
        with units.shown_in(system):
            write(st.session_state[drawn_as])

    if drawn_as not in st.session_state or st.session_state[drawn_as] != current:
        st.session_state[drawn_as] = current
    defaults = _as_default(widget, current, options)
    return widget(label, key=drawn_as, on_change=changed, **defaults | options)


def _as_default(
    widget: Callable[..., Any], current: Any, options: dict[str, Any]
) -> dict[str, Any]:
    """A widget that the browser remounts falls back to its default, and reports it as an edit."""
    if widget is st.selectbox:
        listed = list(options["options"])
        return {"index": listed.index(current) if current in listed else None}
    if widget in (st.segmented_control, st.pills, st.multiselect):
        return {"default": current}
    return {"expanded" if widget is st.expander else "value": current}


def shown_figure(value: float, meta: Meta) -> float:
    """A converted or linked value is rounded for show, and is stored only if it is edited."""
    shown = float(units.shown(value, meta.unit or ""))
    typed = float(f"{shown:.12g}")
    if typed == float(f"{shown:.9g}"):
        return typed
    if meta.source and meta.unit == "kg":  # an allowed charge reads as it does at its source
        return round(float(units.shown(safe_rounding.down(value, "kg"), "kg")), 9)
    return float(f"{shown:.3g}") if abs(shown) < 100 else round(shown, 1)


def _scale(meta: Meta, values: Sequence[float]) -> tuple[float, float, float]:
    """A slider's ends and step: the usual range, stretched to hold the present values."""
    reach = 2 * max(map(abs, values)) or 1.0
    usual = meta.usual or (max(meta.physical[0], 0.0), min(meta.physical[1], reach))
    low, high = (shown_figure(end, meta) for end in usual)
    rough = (high - low) / 150 if high > low else 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * next(size for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
    low, high = math.ceil(low / step - 1e-6) * step, math.floor(high / step + 1e-6) * step
    shown = [shown_figure(value, meta) for value in values]
    low, high = min(low, *shown), max(high, low + step, *shown)
    return float(f"{low:.12g}"), float(f"{high:.12g}"), step


def number_box(
    label: str, key: str, meta: Meta, value: float | None, write: Write, **options: Any
) -> None:
    """Takes any number: the study's own checks name one that is not physical.

    A `required` box that is emptied goes back to its value.
    """
    if value is None or not options.pop("required", False):
        options |= {"value": None, "required": False}
    unit = meta.unit or ""
    bound(
        st.number_input,
        label,
        f"{key}|box|{units.system()}",
        None if value is None else shown_figure(value, meta),
        lambda typed: write(None if typed is None else units.stored(typed, unit)),
        step=_scale(meta, [value or 0.0])[2],
        format="%g",
        **options,
    )


def slider(label: str, key: str, meta: Meta, value: Any, write: Write, **options: Any) -> None:
    """`value` is a number, or a pair for a range."""
    unit, is_range = meta.unit or "", isinstance(value, list | tuple)
    values = sorted(value) if is_range else [value]
    low, high, step = _scale(meta, values)
    shown = tuple(shown_figure(item, meta) for item in values)
    bound(
        st.slider,
        label,
        f"{key}|slider|{low}|{high}",
        shown if is_range else shown[0],
        lambda moved: write(
            [units.stored(end, unit) for end in moved] if is_range else units.stored(moved, unit)
        ),
        min_value=low,
        max_value=high,
        step=step,
        format="%g",
        **options,
    )


def number(
    label: str, key: str, meta: Meta, value: float | None, write: Write, optional: bool = False
) -> None:
    """A slider with a box beside it for exact typing. With no value or range, the box alone."""
    tip = help_text(meta)
    if value is None or meta.usual is None:
        options = {"required": not optional, "placeholder": "none", "help": tip}
        number_box(label, key, meta, value, write, **options)
        return
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        slider(label, key, meta, value, write, group=key, help=tip)
        options = {"required": not optional, "label_visibility": "collapsed", "width": 84}
        number_box(f"{label}, exact", key, meta, value, write, group=key, **options)


def help_text(meta: Meta) -> str | None:
    usual = ""
    if meta.usual:
        low, high = (meta.text(round_figure(end, meta.unit or ""), 3) for end in meta.usual)
        usual = f"Usually {low} to {high}."
    return " ".join(filter(None, (meta.help, usual))) or None


@contextmanager
def panel(label: str, key: str, *, start_open: bool = False, summary: str = "") -> Iterator[bool]:
    """An expander that stays as the user left it. Draw its contents only if it yields True."""
    panels = workspace().open_panels
    is_open = panels.get(key, start_open)
    # A changed label remounts the contents, so an open panel keeps a constant one.
    title = label if is_open or not summary else f"{label} &nbsp;**{summary}**"

    def write(now: bool) -> None:
        panels[key] = now

    with bound(st.expander, title, f"{key}|panel", is_open, write):
        yield is_open


def choose(label: str, key: str, options: dict[Any, str], **settings: Any) -> Any:
    """A choice of view, which is no part of the study. `options` maps values to plain words."""
    views, options = workspace().views, dict(options)  # the caller may go on to change its own
    value = views[key] if views.get(key) in options else next(iter(options), None)
    short = len(options) <= 3 and sum(map(len, options.values())) < 40
    widget = settings.pop("widget", st.segmented_control if short else st.selectbox)
    bound(
        widget,
        label,
        f"{key}|view",
        value,
        lambda chosen: views.update({key: chosen}),
        options=list(options),
        format_func=lambda option: options.get(option, ""),
        **({"required": True} if widget is st.segmented_control else {}) | settings,
    )
    return value
