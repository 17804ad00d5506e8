"""Sidebar groups of the rock slope pages, where one choice swaps several keys."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from rockrel_core.dashboard import controls, table_editor
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.reliability.inputs import Input
from rockrel_core.study.analyses.toppling_slope.spec import LISTED_KEYS
from rockrel_core.study.joint_strength import BartonBandisSpec
from rockrel_core.study.spec import Meta
from rockrel_core.study.suggestions import in_round_figures
from rockrel_core.study.tables import read

_CRACKS = {
    "": "None",
    "crack_depth_m": "At a given depth",
    "crack_distance_m": "At a given distance from the crest",
    "critical_crack": "At its critical position",
}
_STRENGTHS = {False: "Cohesion and friction", True: "Barton-Bandis"}
_ROUGH_JOINT = {"jrc": 6.0, "jcs_mpa": 50.0, "residual_friction_deg": 25.0}
_TARGETS = {"criterion": "The criterion", "pf": "Also a Pf", "eta": "Also an interval index"}
_LAYOUTS = {"slope": "From the slope's shape", "block_heights_m": "Listed one by one"}


def _swap(form: Form, leaving: Mapping[str, Any], coming: Mapping[str, Any]) -> None:
    """Put keys aside and bring others back, or start them again. Correlations go with them."""
    table, aside = workspace().table(form.name), workspace().views
    store = aside.setdefault(form.key("put aside"), {})
    for key in leaving.keys() - coming.keys():
        store[key] = read(table, key)
        form.set(key, None)
    for key in coming.keys() - leaving.keys():
        form.set(key, store.get(key, coming[key]))
    gone = tuple(f"{key}." for key in leaving.keys() - coming.keys())
    stated, waiting = form.get("correlations"), store.get("correlations", [])
    kept = [pair for pair in stated if not any(f"{n}.".startswith(gone) for n in pair["between"])]
    back = [pair for pair in waiting if all(read(table, n) is not None for n in pair["between"])]
    store["correlations"] = [pair for pair in (*stated, *waiting) if pair not in (*kept, *back)]
    form.set("correlations", [*kept, *back] or None)


def joint_strength(form: Form, prefix: str = "", label: str = "Strength") -> None:
    """Cohesion and friction, or Barton-Bandis, for the joint whose keys start with `prefix`."""
    rough = f"{prefix}barton_bandis"
    keys: dict[bool, dict[str, Any]] = {
        False: {f"{prefix}cohesion_kpa": None, f"{prefix}friction_deg": 30.0},
        True: {rough: in_round_figures(_ROUGH_JOINT, form.spec, rough)},
    }
    # These need cohesion and friction, so they are put aside with them.
    keys[False] |= dict.fromkeys([f"{prefix}shear_tests", *([] if prefix else ["back_analysis"])])
    is_rough = form.get(rough) is not None
    controls.bound(
        st.selectbox,
        label,
        form.key(f"{prefix}strength"),
        is_rough,
        lambda chosen: _swap(form, keys[is_rough], keys[chosen]),
        options=list(_STRENGTHS),
        format_func=_STRENGTHS.get,
        help="Barton-Bandis suits a rough joint with no infill. Its friction angle falls as the "
        "normal stress rises.",
    )
    if not is_rough:
        form.inputs(f"{prefix}cohesion_kpa", f"{prefix}friction_deg")
        return
    for key in _ROUGH_JOINT:
        name = BartonBandisSpec.describe(key).label
        joint = form.spec.describe(prefix[:-1]).label if prefix else ""
        inner = name if name.isupper() else name.lower()
        form.input(f"{rough}.{key}", f"{joint} {inner}" if joint else name)


def wedge_crack(form: Form) -> None:
    height = form.get("height_m")
    distance = round(height / 4, 1) if isinstance(height, int | float) else 2.0
    behind_face = {"dip_direction_deg": form.get("face.dip_direction_deg"), "distance_m": distance}
    if form.optional("crack", "Tension crack", {"dip_deg": 90.0} | behind_face):
        keys = ("distance_m", "water_pressure_kpa", "dip_deg", "dip_direction_deg")
        form.inputs(*(f"crack.{key}" for key in keys))


def crack_and_water(form: Form) -> None:
    height = form.get("height_m")
    start = round(height / 4, 1) if isinstance(height, int | float) else 2.0
    keys: dict[str, dict[str, Any]] = {
        key: {
            key: True if key == "critical_crack" else in_round_figures(start, form.spec, key),
            "crack_water_fraction": None,
        }
        for key in filter(None, _CRACKS)
    }
    keys[""] = {"saturated": None}
    placed = (key for key in _CRACKS if key and form.get(key) is not None)
    now = next((key for key in placed if form.get(key) is not False), "")
    controls.bound(
        st.selectbox,
        "Tension crack",
        form.key("crack"),
        now,
        lambda chosen: _swap(form, keys[now], keys[chosen]),
        options=list(_CRACKS),
        format_func=_CRACKS.get,
    )
    form.inputs(*(key for key in keys[now] if key != "critical_crack"), "water_unit_weight_kn_m3")


def block_layout(form: Form) -> None:
    """How the blocks are described: by the slope's shape, or as a list of heights."""
    now = "slope" if form.get("slope") else "block_heights_m"

    def keys(layout: str) -> Mapping[str, Any]:
        if layout == "slope":
            return {
                "slope": in_round_figures({"height_m": 50, "face_dip_deg": 60}, form.spec, "slope")
            }
        return workspace().views.get(form.key("as listed")) or dict.fromkeys(LISTED_KEYS)

    controls.bound(
        st.selectbox,
        "Blocks",
        form.key("layout"),
        now,
        lambda chosen: _swap(form, keys(now), keys(chosen)),
        options=list(_LAYOUTS),
        format_func=_LAYOUTS.get,
    )
    if now == "slope":
        form.inputs("slope.height_m", "slope.face_dip_deg", "slope.upper_dip_deg")
        return
    form.input("crest_block")
    for step in ("step_below_crest_m", "step_above_crest_m"):
        if form.get(step) is None:
            form.set(step, 0.0)
        form.input(step)


def offer_as_listed(form: Form, listed: Mapping[str, Any]) -> None:
    """The blocks that a first switch to listing them starts from."""
    workspace().views[form.key("as listed")] = listed


def block_heights(form: Form) -> None:
    key = "block_heights_m"

    def write(rows: list[dict[str, Any]], kept: Sequence[int]) -> None:
        form.set(key, [row["height"] for row in rows])
        if list(kept) != list(range(len(kept))):
            # Blocks have changed number, so their correlations would name the wrong ones.
            pairs = form.get("correlations")
            others = [p for p in pairs if not any(name.startswith(key) for name in p["between"])]
            form.set("correlations", others or None)

    rows = [{"height": height} for height in form.get(key) or []]
    cells = {"height": table_editor.Cell(Input, Meta("Block height, from the toe up", "m"))}
    table_editor.edit(form.key(key), rows, cells, {}, write, needs=["height"])


def target(form: Form) -> None:
    starts: dict[str, dict[str, float]] = {"pf": {"pf": 0.01}, "eta": {"eta": 1.0}}
    now = next((key for key in starts if key in form.get("design")), "")
    controls.bound(
        st.segmented_control,
        "Design to",
        form.key("target"),
        now or "criterion",
        lambda chosen: form.set("design", starts.get(chosen, {})),
        options=list(_TARGETS),
        format_func=_TARGETS.get,
        required=True,
    )
    if now:
        form.input(f"design.{now}")
