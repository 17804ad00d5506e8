"""Test values in the input widget: the values, what they say, and what governs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from rockrel_core import units
from rockrel_core.charts import tested_inputs
from rockrel_core.dashboard import controls, tests_file
from rockrel_core.dashboard.chart_frame import chart
from rockrel_core.dashboard.controls import Write
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import TEST_FAMILIES, FromTests, parse_input
from rockrel_core.study import shorthand, tested_findings
from rockrel_core.study.spec import Meta, within_range

_GOVERNS = {1.0: "One weak spot", 0.0: "The average over a large area"}
_GOVERNS_HELP = (
    "Choose the average only if the failing surface is many times larger than the distance over "
    "which the property varies, so that weak and strong spots offset each other. If unsure, "
    "choose one spot: it is the safer."
)
_UNCHANGED = "The results still use the earlier input."


class Draft(NamedTuple):
    """Text that cannot be used yet, kept until it is corrected."""

    text: str = ""
    fault: str = ""


def draft_key(key: str) -> str:
    return f"{key}|draft"


def number_text(value: float, unit: str) -> str:
    return f"{float(units.shown(value, unit)):.8g}"


def fault_text(error: InputError, subject: str) -> str:
    """A refusal as a sentence, with a list position counted from 1."""
    place = error.key.rpartition(".")[2]
    if place.isdigit():
        return f"Value {int(place) + 1} {error.problem}"
    if not error.key:
        return error.problem
    return f"{subject} {error.problem.replace('needs', 'need', 1).replace('takes', 'take', 1)}"


def values_box(
    key: str, label: str, in_use: str, take: Callable[[str], None], **options: Any
) -> None:
    """A text box whose contents stay as typed while they cannot be used."""
    draft = st.session_state.get(draft_key(key))
    text = in_use if draft is None else draft.text
    controls.bound(st.text_area, label, f"{key}|values", text, take, max_chars=200_000, **options)
    if draft is not None and draft.fault:
        st.error(plain(f"{draft.fault} {_UNCHANGED}"))
    elif draft is not None:
        st.caption("These are not in use yet. Enter three or more, then click outside the box.")


def governs_input(key: str, spot_share: float, write: Write) -> None:
    options = _GOVERNS | {spot_share: _GOVERNS.get(spot_share, f"Spot share {spot_share:g}")}
    controls.bound(
        st.selectbox,
        "What governs failure?",
        f"{key}|governs",
        float(spot_share),
        write,
        options=list(options),
        format_func=options.get,
        help=_GOVERNS_HELP,
    )


def tests_input(key: str, meta: Meta, given: Any, write: Write) -> None:
    """`given` is still the earlier input, until enough values have been entered."""
    unit = meta.unit or ""
    table = given if isinstance(given, dict) and "tests" in given else {}

    def use(text: str, read: Callable[[], list[float]]) -> None:
        try:
            changed = table | {"tests": read()}
            within_range(parse_input(changed), meta)
        except InputError as error:
            st.session_state[draft_key(key)] = Draft(text, fault_text(error, "The tests"))
            return
        st.session_state.pop(draft_key(key), None)
        write(changed)

    def listed(values: list[float]) -> str:
        return ", ".join(number_text(value, unit) for value in values)

    values_box(
        key,
        units.titled("Test values", unit),
        listed(table.get("tests", [])),
        lambda text: use(text, lambda: shorthand.read_test_values(text, unit)),
        placeholder="Type them with commas between, or paste a column",
        height=80,
    )
    tests_file.columns_from_file(
        key, [meta], lambda columns: use(listed(columns[0]), lambda: columns[0])
    )
    if table:
        _settings(key, table, write)
        _statistics(key, meta, table)


def _settings(key: str, table: dict[str, Any], write: Write) -> None:
    governs_input(
        key, table.get("spot_share", 1.0), lambda share: write(table | {"spot_share": share})
    )
    controls.bound(
        st.selectbox,
        "Distribution",
        f"{key}|family",
        table.get("dist", "normal"),
        lambda family: write(table | {"dist": family}),
        options=TEST_FAMILIES,
        format_func=str.capitalize,
        help=f"{tested_findings.FAMILY_CAUTION} The Methods tab gives Pf for both.",
    )


def _statistics(key: str, meta: Meta, table: dict[str, Any]) -> None:
    try:
        value = within_range(parse_input(table), meta)
    except InputError:
        return  # the page names the fault
    assert isinstance(value, FromTests)
    chart(tested_inputs.fitted_curve(value, meta, height=230), f"{key}|curve")
    lines = tested_findings.statistics(value, meta).items()
    st.caption("  \n".join(f"{label}: **{plain(text)}**" for label, text in lines))
