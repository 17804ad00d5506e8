"""The buttons that start a tunnel or a wedge on the sets of a survey."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import streamlit as st

from rockrel_core.dashboard import case_links, catalogue, controls
from rockrel_core.dashboard.faults import guarded
from rockrel_core.study.examples import neutral_inputs

_TUNNEL_SETS, _WEDGE_SETS = range(3, 9), range(2, 3)
_NOTICE = (
    "Only the joints' orientations come from the survey. Their strengths and the excavation are "
    "starting values: enter your own."
)


def buttons(sets: Sequence[Mapping[str, Any]]) -> None:
    numbers = list(range(1, len(sets) + 1))
    with st.container(border=True, gap="xsmall"):
        st.markdown("Start a case on these sets")
        _button("key_blocks", numbers, _TUNNEL_SETS)
        _button("block_probability", numbers, _TUNNEL_SETS)
        pairs = {(i, j): f"Sets {i} and {j}" for i, j in combinations(numbers, 2)}
        if len(pairs) > 1:
            label = "The wedge's two sets"
            numbers = list(controls.choose(label, "wedge_sets", pairs, widget=st.selectbox))
        _button("wedge_slope", numbers, _WEDGE_SETS)


def _button(address: str, numbers: Sequence[int], counts: range) -> None:
    def start() -> None:
        friction = neutral_inputs(address)["joints"][0]["friction_deg"]
        joints = [case_links.set_link(number) | {"friction_deg": friction} for number in numbers]
        name = "Wedge" if address == "wedge_slope" else "Tunnel"
        case_links.new_linked_case(address, name, {"joints": joints}, _NOTICE)

    needed = f"{counts[0]} to {counts[-1]}" if counts[1:] else counts[0]
    fits = len(numbers) in counts
    st.button(
        catalogue.ENTRIES[address].title,
        icon=":material/arrow_forward:",
        disabled=not fits,
        help="A new case whose joints follow this survey." if fits else f"It needs {needed} sets.",
        width="stretch",
        on_click=guarded(start),
    )
