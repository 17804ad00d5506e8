"""Joining cases: the panel of links, and buttons that open a linked case on another page."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from rockrel_core.dashboard import catalogue, controls
from rockrel_core.dashboard.catalogue import TUNNEL_ANALYSES, Entry
from rockrel_core.dashboard.faults import guarded
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.study import editing, examples, inheritance, links, provenance, registry
from rockrel_core.study.cases import name_of, title_of
from rockrel_core.study.links import FROM, Slot

_TYPED = "Typed here"
_STARTING_VALUES = "Its other inputs are starting values: enter your own."


def set_link(number: int) -> dict[str, Any]:
    """A link to a set of the survey shown, which records where that set lies now."""
    work = workspace()
    source = work.keep("joint_sets")
    choices = registry.analysis("joint_sets").offers["joints"].choices
    options = list(choices(work.study().run(source).detail).values())[number - 1]
    return {FROM: name_of(source), **options}


def new_linked_case(
    address: str, name: str, inputs: Mapping[str, Any], notice: str = _STARTING_VALUES
) -> None:
    """Add a case with these inputs over the neutral ones, and go to its page.

    Use it as a callback, through `guarded`. `inputs` may hold links, such as
    `set_link(1)`. No existing case is changed.
    """
    work, analysis = workspace(), catalogue.ENTRIES[address].analysis
    neutral, spec = examples.neutral_inputs(analysis), registry.analysis(analysis).spec
    linked = {key for key, value in inputs.items() if isinstance(value, dict) and FROM in value}
    kept = {key: value for key, value in neutral.items() if key not in linked}
    work.add(analysis, name, inheritance.merged(kept, inputs, spec))
    work.notices[analysis] = f"This new case follows its source. {notice}"
    go_to(address)


def go_to(address: str) -> None:
    """From a callback: the router changes page once the change has been kept."""
    st.session_state["go_to"] = address


def link_button(
    label: str,
    source_analysis: str,
    address: str,
    keys: Sequence[str],
    options: Mapping[str, Any] | None = None,
    without: Sequence[str] = (),
) -> None:
    """Open the case on another page whose `keys` link to the case shown, making it if need be.

    If that page has a case already, the new one is a variant of it, `without` these inputs.
    """
    work, analysis = workspace(), catalogue.ENTRIES[address].analysis

    def open_linked() -> None:
        source = work.keep(source_analysis)
        link = {FROM: name_of(source), **(options or {})}
        inputs = dict.fromkeys(keys, link)
        if twin := _case_with(work, analysis, inputs):
            work.show(twin)
        elif work.keys_of(analysis):
            base = work.key(analysis)
            left_out = {"without": list(without)} if without else {}
            written = {"based_on": name_of(base)} | left_out | inputs
            work.add(analysis, f"{title_of(base)}, with {title_of(source)}", written)
            work.notices[analysis] = f"This is a new variant. {title_of(base)} did not change."
        else:
            new_linked_case(address, f"From {title_of(source)}", inputs)
        go_to(address)

    st.button(label, icon=":material/arrow_forward:", on_click=guarded(open_linked))


def _case_with(work: Workspace, analysis: str, inputs: Mapping[str, Any]) -> str | None:
    for key in work.keys_of(analysis):
        stated = {link.slot.path: link.written for link in work.study().cases.links(key)}
        if all(stated.get(path) == link for path, link in inputs.items()):
            return key
    return None


def tunnel_button(from_analysis: str, address: str, label: str) -> None:
    """Open another tunnel page on the tunnel shown here."""

    def open_based() -> None:
        work = workspace()
        _show_on_tunnel(work, work.keep(from_analysis), catalogue.ENTRIES[address].analysis)
        go_to(address)

    st.button(label, icon=":material/arrow_forward:", on_click=guarded(open_based))


def other_tunnel_pages(analysis: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("This tunnel on another page:", width="content")
        for other in TUNNEL_ANALYSES:
            if other != analysis:
                tunnel_button(analysis, other, registry.TITLES[other])


def offer_project_tunnel(work: Workspace, entry: Entry) -> None:
    """On a tunnel page that has no case yet, when another tunnel page has one."""
    others = [analysis for analysis in TUNNEL_ANALYSES if work.keys_of(analysis)]
    if entry.analysis in TUNNEL_ANALYSES and others:
        key = work.key(others[0])
        st.button(
            plain(f"Use your own tunnel, from {title_of(key)}"),
            type="primary",
            on_click=guarded(_show_on_tunnel),
            args=(work, key, entry.analysis),
        )


def _show_on_tunnel(work: Workspace, key: str, analysis: str) -> None:
    """Show the case of this analysis that shares the given case's tunnel, making it if need be."""
    cases, shared = work.study().cases, registry.analysis(analysis).spec.model_fields
    # A case that changes nothing of the tunnel stands for its base.
    while (base := cases.base(key)) and cases.analysis(key) != analysis:
        if cases.stated(key).keys() & shared or "without" in cases.written[key]:
            break
        key = base
    based = [k for k in work.keys_of(analysis) if k == key or cases.base(k) == key]
    if based:
        work.show(key if key in based else based[0])
        return
    inherited = cases.spec(key).model_fields
    own = {k: v for k, v in examples.neutral_inputs(analysis).items() if k not in inherited}
    name = f"{title_of(key)}, {registry.TITLES[analysis].lower()}"
    work.add(analysis, name, {"based_on": name_of(key)} | own)


def best_axis_button() -> None:
    """On the direction map: the same tunnel on Key blocks, driven along the best axis."""

    def open_best() -> None:
        work = workspace()
        source = work.keep("axis_map")
        inputs = {"tunnel": {FROM: name_of(source)}}
        if twin := _case_with(work, "key_blocks", inputs):
            work.show(twin)
        else:
            written = {"based_on": name_of(source)} | inputs
            work.add("key_blocks", f"{title_of(source)}, best axis", written)
        go_to("key_blocks")

    label = "See the best axis on Key blocks"
    st.button(label, icon=":material/arrow_forward:", on_click=guarded(open_best))


def panel(work: Workspace, analysis: str) -> None:
    """In the sidebar: for each input that can be linked, the cases that it could come from."""
    key, spec = work.key(analysis), registry.analysis(analysis).spec
    slots = list(links.slots(work.table(analysis), spec))
    if not slots:
        return
    present = {link.slot.path: link for link, _ in work.resolved(analysis).supplied}
    summary = str(len(present) or "none")
    with controls.panel("Links to other cases", f"{analysis}.links", summary=summary) as is_open:
        if not is_open:
            return
        for slot in slots:
            if work.keys_of(slot.source_analysis):
                _choose_source(work, analysis, key, slot, present.get(slot.path))
        missing = {s.source_analysis: s for s in slots if not work.keys_of(s.source_analysis)}
        for source, slot in missing.items():
            label = spec.describe(slot.path.removesuffix(slot.path.partition(slot.key)[2])).label
            st.caption(plain(f"{label} can come from a {registry.TITLES[source]} case."))


def _choose_source(
    work: Workspace, analysis: str, key: str, slot: Slot, present: links.Link | None
) -> None:
    study = work.study()
    offered: dict[str, tuple[str, Mapping[str, Any]]] = {}
    for source in work.keys_of(slot.source_analysis):
        if key not in study.cases.in_order(source) and (detail := study.outcome(source).detail):
            for words, options in slot.offer.choices(detail).items():
                offered[", ".join(filter(None, (title_of(source), words)))] = source, options
    chosen = _TYPED
    if present:
        now = study.cases.source(key, present), present.options
        as_written = provenance.link_text(study, key, present)
        chosen = next((label for label, one in offered.items() if one == now), as_written)
        offered.setdefault(chosen, now)

    def link(label: str) -> None:
        kept = work.keep(analysis)
        if label == _TYPED:
            work.edit(editing.unlinked, kept, slot.path)
        else:
            work.edit(editing.linked, kept, slot, *offered[label])

    label = registry.analysis(analysis).spec.describe(slot.path).label
    label = "Tunnel axis" if slot.key == "tunnel" else label
    labels = [_TYPED, *offered]
    place = f"{key}.{slot.path}|link"
    controls.bound(st.selectbox, f"{label} from", place, chosen, guarded(link), options=labels)
