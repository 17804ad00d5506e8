"""Sliders for the strength of one joint set, or of all of them at once."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from rockrel_core.blocks.block_set import JOINT_STRENGTHS
from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.uncertain_input import uncertain_input
from rockrel_core.study.tunnel import JointSpec

_ALL = -1


def strength_sliders(form: Form, *, start_open: bool = False) -> None:
    """A sidebar panel. It edits the same values as the table of joint sets."""
    joints = form.get("joints") or []
    with form.panel("Joint strength", start_open=start_open) as is_open:
        if not (is_open and joints):
            return
        options = {
            place: f"Joint {place + 1}: {joint.get('dip_deg', 0):.0f}/"
            f"{joint.get('dip_direction_deg', 0):03.0f}"
            for place, joint in enumerate(joints)
        }
        options[_ALL] = "All joints"
        chosen = controls.choose("Joint", form.key("strength of"), options, widget=st.selectbox)
        for name in JOINT_STRENGTHS:
            if chosen == _ALL:
                _for_all(form, name, len(joints))
            else:
                label = JointSpec.describe(name).label
                form.input(f"joints.{chosen}.{name}", label, start_open=True)


def _for_all(form: Form, name: str, count: int) -> None:
    paths = [f"joints.{place}.{name}" for place in range(count)]
    values = [form.get(path) for path in paths]
    meta = replace(form.spec.describe(paths[0]), label=JointSpec.describe(name).label)
    write = partial(_set_each, form, paths)
    uncertain_input(form.key(f"joints.all.{name}"), meta, values[0], None, write, start_open=True)
    if any(value != values[0] for value in values):
        st.caption(
            f"The joints differ in {meta.label.lower()}, and that of joint 1 is shown. Any change "
            "here gives its value to every joint."
        )


def _set_each(form: Form, paths: list[str], value: Any) -> None:
    for path in paths:
        form.set(path, value)
