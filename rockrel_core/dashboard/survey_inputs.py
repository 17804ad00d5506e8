"""The inputs of a joint survey, which the Joint sets and Kinematics pages share."""

from functools import partial
from typing import Any

import streamlit as st

from rockrel_core.dashboard import controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.upload import table_input
from rockrel_core.files.tables import Reading
from rockrel_core.study.analyses.joint_sets import line_survey
from rockrel_core.study.analyses.joint_sets.adding import adding
from rockrel_core.study.analyses.joint_sets.line_survey import Kind
from rockrel_core.study.analyses.joint_sets.measured import is_weighted
from rockrel_core.study.analyses.joint_sets.spec import BESIDE_EACH_PLANE, MAX_SETS

_MOST_EDITED = 2000
_KINDS = {"planes": "Planes", "scanline": "Scanline", "core": "Oriented core"}
_COLUMNS = {
    "planes": "One plane to a row: a dip, and a dip direction or a strike. Dip letters (52SE) and "
    "quadrant strikes (N30E) are read. A strike with no letter follows the right-hand rule.",
    "scanline": "One plane to a row, with its distance along the tape if you want spacings. Enter "
    "the tape's trend and plunge in the sidebar, or give them in columns if there are several.",
    "core": "One joint to a row: α and β, the hole's trend and plunge, and the depth if you want "
    "spacings. Then say in the sidebar where the reference line is.",
}
# How a survey was taken. An example's answers say nothing of the user's own survey.
_OF_ONE_SURVEY = ("scanline", "core_reference", "core_reference_trend_deg", "downward_sign")


def sets(form: Form) -> None:
    about = form.spec.describe("sets")
    limits = {"min_value": 1, "max_value": MAX_SETS, "help": about.help}
    write = partial(form.set, "sets")
    controls.bound(st.slider, about.label, form.key("sets"), form.get("sets"), write, **limits)
    form.input("max_angle_deg")


def directions(form: Form) -> None:
    """What a core log must be told stays in view. The corrections are folded away."""
    lines = form.get("lines_deg")
    plunges = [plunge for _, plunge in lines] or [form.get("scanline.plunge_deg")]
    if form.get("core_deg"):
        form.input("core_reference")
        if max(map(abs, plunges)) > 85 or form.get("core_reference_trend_deg") is not None:
            form.input("core_reference_trend_deg")
    if lines and (min(plunges) < 0 or form.get("downward_sign")):
        form.input("downward_sign")
    has_line = bool(lines or form.get("scanline"))
    is_log_with_holes = bool(form.get("core_deg") and not form.get("scanline"))
    weighted = is_weighted(form.get("weighted"), is_log_with_holes)
    summary = "weighted" if has_line and weighted else ""
    needs_line = bool(form.get("core_deg") or form.get("distances_m")) and not has_line
    with form.panel("Scanline and declination", start_open=needs_line, summary=summary) as is_open:
        if not is_open:
            return
        if form.get("scanline") or not lines:
            tip = form.spec.describe("scanline").help
            fresh = {"trend_deg": 0.0, "plunge_deg": 0.0}
            if form.optional("scanline", "Along one scanline or hole", fresh, tip):
                form.inputs("scanline.trend_deg", "scanline.plunge_deg")
        if has_line:
            about = form.spec.describe("weighted")
            write = partial(form.set, "weighted")
            key = form.key("weighted")
            controls.bound(st.toggle, about.label, key, weighted, write, help=about.help)
        form.input("declination_deg")


def rows(form: Form) -> None:
    key, labels = "planes_deg", ("Dip", "Dip direction")
    if form.get("core_deg"):
        key, labels = "core_deg", ("α", "β")
    count = len(form.get(key))
    with form.panel("Edit the planes", summary=f"{count:,}") as is_open:
        if not is_open:
            return
        if count > _MOST_EDITED:
            st.caption("There are too many to edit here. Change the file and upload it again.")
        elif any(map(form.get, BESIDE_EACH_PLANE)):
            st.caption(
                "Each plane has its own distance or line. Change the file and upload it again."
            )
        else:
            form.points(key, labels)


def upload(form: Form) -> None:
    with form.panel("Upload or paste your survey") as is_open:
        if not is_open:
            return
        kind = controls.choose("Kind of survey", "survey_kind", _KINDS)
        st.caption(_COLUMNS[kind])
        table_input(
            form.name,
            "Joint survey",
            line_survey.WANTED[kind],
            partial(_changes, kind),
            adding=adding(partial(line_survey.study_keys, kind)),
            find_layout=partial(line_survey.layout_of_upload, kind),
            depends_on=kind,
        )


def _changes(kind: Kind, reading: Reading) -> dict[str, Any]:
    changes = line_survey.study_keys(kind, reading)
    if workspace().table("joint_sets").get("synthetic"):
        changes |= dict.fromkeys(_OF_ONE_SURVEY)
    return changes | {"weighted": True if kind == "core" else None}
