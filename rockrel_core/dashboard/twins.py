"""Telling an edit from a late echo, where a slider and a box show one value.

The browser sends every widget's value with each click. If it has not yet caught up with the last
edit, Streamlit reports the lagging twin's old value as an edit too. So a box that must follow its
slider is replaced by a new box, and the old one is no longer heard. A slider is never replaced,
because it may be in the user's hand.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

import streamlit as st


@dataclass
class _Twin:
    widget_key: str
    shown: Any
    is_slider: bool
    replacements: int = 0
    earlier: deque[Any] = field(default_factory=lambda: deque(maxlen=64))

    @property
    def held(self) -> Any:
        return st.session_state.get(self.widget_key, self.shown)


def _group(name: str) -> dict[str, _Twin]:
    return st.session_state.setdefault("twins", {}).setdefault(name, {})


def widget_key(group: str, key: str, shown: Any, is_slider: bool) -> str:
    """The key under which to draw this widget, when it is to show `shown`."""
    twin = _group(group).setdefault(key, _Twin(key, shown, is_slider))
    held = st.session_state.get(twin.widget_key, shown)
    if held == shown:
        if shown != twin.shown:
            twin.earlier.clear()  # the user edited this one, so the browser has its value
    elif is_slider:
        twin.earlier.extend((held, twin.shown, shown))
    else:
        twin.replacements += 1
        twin.widget_key = f"{key}|{twin.replacements}"
    twin.shown = shown
    return twin.widget_key


def is_echo(group: str, key: str, reported_by: str) -> bool:
    """Whether this is a replaced box, or a slider's earlier value sent with a box's new one."""
    twins = _group(group)
    own = twins[key]
    if not own.is_slider:
        return reported_by != own.widget_key
    return own.held in own.earlier and any(
        box.held != box.shown for box in twins.values() if not box.is_slider
    )
