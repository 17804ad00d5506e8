"""The face of the Kinematics page, and the buttons that take a critical set or pair further."""

from typing import Any

import streamlit as st

from rockrel_core.dashboard import case_links
from rockrel_core.dashboard.faults import guarded
from rockrel_core.dashboard.form import Form
from rockrel_core.slopes.kinematics import Face
from rockrel_core.slopes.screening import Screening
from rockrel_core.study.analyses.joint_sets.kinematics import sets_text, share_text
from rockrel_core.study.analyses.joint_sets.spec import KinematicsSpec
from rockrel_core.study.tables import read

_STARTING_FACE = {"face_dip_deg": 70, "face_dip_direction_deg": 230, "friction_deg": 30}
_MOST_BUTTONS = 3
_NOTICE = (
    "The face and the friction angle were copied from Kinematics. The height and unit weight are "
    "starting values, and the joints are dry and have no cohesion: enter your own."
)


class FaceForm(Form):
    """A survey with no face shows a starting one, which joins the case when it is edited."""

    @property
    def has_face(self) -> bool:
        return super().get("kinematics") is not None

    def get(self, path: str) -> Any:
        starting = None if self.has_face else read({"kinematics": dict(_STARTING_FACE)}, path)
        return super().get(path) if starting is None else starting


def face(form: FaceForm) -> None:
    for key in (*_STARTING_FACE, "lateral_limit_deg"):
        form.input(f"kinematics.{key}", KinematicsSpec.describe(key).label)
    tip = form.spec.describe("kinematics.allowed_share").help
    if form.optional("kinematics.allowed_share", "Judge against an allowed share", 0.2, tip):
        form.input("kinematics.allowed_share", "Allowed share")
    if form.has_face:
        tip = "The survey stays, and the report then gives its sets alone."
        st.button("Remove this face", on_click=form.set, args=("kinematics", None), help=tip)
    else:
        st.caption("This face is an example. It joins the project when you change or keep it.")
        st.button("Keep this face", on_click=form.set, args=("kinematics", _STARTING_FACE))


def follow_up_buttons(screening: Screening) -> None:
    """One for each of the sets and pairs of sets that have the largest critical shares."""
    offered = []
    for name, start, screened in (
        ("Planar slide", _start_planar, screening.modes["planar"]),
        ("Wedge", _start_wedge, screening.modes["wedge"]),
    ):
        linkable = [group for group in screened.by_group if group.is_of_different_sets]
        offered += [(name, start, group) for group in linkable[:_MOST_BUTTONS]]
    if not offered:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Find the probability of failure:", width="content")
        for name, start, group in offered:
            st.button(
                f"{name} on {sets_text(group.sets)}",
                icon=":material/arrow_forward:",
                help=f"{share_text(group.share)} of these are critical. The new case follows the "
                "survey.",
                on_click=guarded(start),
                args=(screening.face, group.sets),
            )


def _link(index: int) -> dict[str, Any]:
    return case_links.set_link(index + 1)


def _start_planar(face: Face, sets: tuple[int, ...]) -> None:
    inputs = {
        "face_dip_deg": face.dip_deg,
        "friction_deg": face.friction_deg,
        "plane_dip_deg": _link(sets[0]),
    }
    case_links.new_linked_case("planar_slope", f"Slide on {sets_text(sets)}", inputs, _NOTICE)


def _start_wedge(face: Face, sets: tuple[int, ...]) -> None:
    inputs = {
        "face": {"dip_deg": face.dip_deg, "dip_direction_deg": face.dip_direction_deg},
        "joints": [_link(index) | {"friction_deg": face.friction_deg} for index in sets],
    }
    case_links.new_linked_case("wedge_slope", f"Wedge on {sets_text(sets)}", inputs, _NOTICE)
