"""The one widget for an input that may be fixed, an interval, test values or a distribution."""

from dataclasses import replace
from typing import Any

import streamlit as st

from rockrel_core import units
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.controls import Write
from rockrel_core.dashboard.tests_input import Draft, draft_key, tests_input
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import FAMILIES, Fixed, FromTests, Interval, parse_input
from rockrel_core.study.listing import input_text
from rockrel_core.study.spec import Meta

_KINDS = {"fixed": "Fixed", "interval": "Interval", "tests": "From tests"}
_KINDS |= {name: name.capitalize() for name in FAMILIES}
_NAMES = {"mean": "Mean", "sd": "SD", "min": "Minimum", "mode": "Most likely", "max": "Maximum"}


def _kind(given: Any) -> str:
    if not isinstance(given, dict):
        return "fixed"
    stated = (kind for kind in ("interval", "tests") if kind in given)
    return next(stated, str(given.get("dist", "normal")))


def summary(given: Any, meta: Meta) -> str:
    try:
        value = parse_input(given)
    except InputError:
        return "needs correcting"
    if isinstance(value, FromTests):
        return f"{input_text(Fixed(value.central), meta.unit or '', 3)}, {len(value.tests)} tests"
    # A value that was calculated, and not typed, has more digits than are worth reading.
    short, typed, whole = (input_text(value, meta.unit or "", digits) for digits in (3, 4, 9))
    return typed if typed == whole else short


def _converted(given: Any, kind: str, meta: Meta) -> Any:
    """The same centre and about the same spread, in another form."""
    try:
        old = parse_input(given)
    except InputError:
        old = Fixed(sum(meta.usual or (0, 2)) / 2)
    centre = float(f"{old.central:.4g}") if isinstance(old, FromTests) else old.central
    half = (old.bounds[1] - old.bounds[0]) / 2
    if not isinstance(old, Fixed | Interval) and old.sd:
        half = 3 * old.sd
    span = meta.usual[1] - meta.usual[0] if meta.usual else 1.0
    half = half or min(0.3 * abs(centre), span / 4) or span / 10
    low, high = max(centre - half, meta.physical[0]), min(centre + half, meta.physical[1])
    low, high = (end if meta.allows(end) else (end + centre) / 2 for end in (low, high))
    low, high, sd = (float(f"{value:.4g}") for value in (low, high, half / 3))
    if kind == "fixed":
        return centre
    if kind == "interval":
        return {"interval": [low, high]}
    if kind == "beta":
        sd = min(sd, float(f"{(high - low) / 6:.4g}"))
    known = {"mean": centre, "sd": sd, "min": low, "mode": min(max(centre, low), high), "max": high}
    return {"dist": kind} | {name: known[name] for name in FAMILIES[kind]}


def _change_kind(key: str, meta: Meta, given: Any, kind: str, write: Write) -> None:
    """Test values cannot be made up from another kind, and are kept in case the user returns."""
    put_aside = f"{key}|tests put aside"
    st.session_state.pop(draft_key(key), None)
    if _kind(given) == "tests":
        st.session_state[put_aside] = given
    if kind == _kind(given):
        return
    if kind != "tests":
        write(_converted(given, kind, meta))
    elif put_aside in st.session_state:
        write(st.session_state[put_aside])
    else:
        st.session_state[draft_key(key)] = Draft()


def _reset(key: str, as_opened: Any, write: Write) -> None:
    st.session_state.pop(draft_key(key), None)
    write(as_opened)


def uncertain_input(
    key: str, meta: Meta, given: Any, as_opened: Any, write: Write, start_open: bool
) -> None:
    title = units.titled(meta.label, meta.unit or "")
    with controls.panel(title, key, start_open=start_open, summary=summary(given, meta)) as is_open:
        if not is_open:
            return
        kind = "tests" if draft_key(key) in st.session_state else _kind(given)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            controls.bound(
                st.selectbox,
                f"{meta.label}: kind",
                f"{key}|kind",
                kind,
                lambda chosen: _change_kind(key, meta, given, chosen, write),
                options=list(_KINDS),
                format_func=_KINDS.get,
                label_visibility="collapsed",
            )
            st.button(
                "Reset",
                key=f"{key}|reset",
                type="tertiary",
                disabled=as_opened is None or given == as_opened,
                on_click=_reset,
                args=(key, as_opened, write),
            )
        if kind == "fixed":
            controls.number("Value", key, meta, given, write)
        elif kind == "tests":
            tests_input(key, meta, given, write)
        elif kind == "interval":
            _interval(key, meta, given["interval"], write)
        else:
            _distribution(key, meta, given, write)


def _interval(key: str, meta: Meta, ends: list[float], write: Write) -> None:
    def set_ends(*both: float) -> None:
        write({"interval": list(both)})

    tip = controls.help_text(meta)
    controls.slider(
        "Range", f"{key}|range", meta, ends, lambda both: set_ends(*both), group=key, help=tip
    )
    with st.container(horizontal=True, wrap=False):
        for index, label in enumerate(("From", "To")):

            def set_end(value: float, index: int = index) -> None:
                ends[index] = value
                set_ends(*ends)

            controls.number_box(
                label, f"{key}|{label}", meta, ends[index], set_end, group=key, required=True
            )


def _distribution(key: str, meta: Meta, given: dict[str, Any], write: Write) -> None:
    def setter(name: str) -> Write:
        def set_parameter(value: float | None) -> None:
            # In place, so that two edits that arrive in one run both hold.
            given[name] = value
            write({key: item for key, item in given.items() if item is not None})

        return set_parameter

    needed = FAMILIES.get(given.get("dist", ""), ())
    spread = Meta(meta.label, meta.unit, "The quantity's own standard deviation.", at_least=0)
    if meta.usual:
        spread = replace(spread, usual=(0, (meta.usual[1] - meta.usual[0]) / 4))
    for name in needed:
        own = spread if name == "sd" else meta
        controls.number(_NAMES[name], f"{key}|{name}", own, given.get(name), setter(name))
    if "min" not in needed:
        with st.container(horizontal=True, wrap=False):
            for name, label in (("min", "Cut below"), ("max", "Cut above")):
                controls.number_box(
                    label, f"{key}|{name}", meta, given.get(name), setter(name), placeholder="none"
                )
