"""The sidebar group that gives a joint or layer its strength from direct shear tests."""

from collections.abc import Callable, Iterator
from typing import Any, get_args, get_origin

import streamlit as st

from rockrel_core import units
from rockrel_core.charts import tested_inputs
from rockrel_core.dashboard import controls, tests_file, tests_input
from rockrel_core.dashboard.chart_frame import chart
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.tests_input import Draft, draft_key
from rockrel_core.dashboard.text import plain
from rockrel_core.errors import InputError
from rockrel_core.reliability.fitted_line import fitted_terms
from rockrel_core.study import shorthand
from rockrel_core.study.shear_tests import FITTED_KEYS, REPLACED_KEYS, ShearTested, ShearTestsSpec
from rockrel_core.study.spec import is_table, locate
from rockrel_core.study.tables import read

_COLUMNS = ("normal_kpa", "shear_kpa")


def _surfaces(kind: Any, table: Any, prefix: str = "") -> Iterator[str]:
    """The prefix of each joint or layer that can take shear tests, such as "joints.1."."""
    if not isinstance(table, dict):
        return
    if issubclass(kind, ShearTested):
        yield prefix
    for key, entries in table.items():
        listed = locate(kind, key)[0] if key in kind.model_fields else None
        if get_origin(listed) is list and is_table(get_args(listed)[0]):
            for place, entry in enumerate(entries if isinstance(entries, list) else ()):
                yield from _surfaces(get_args(listed)[0], entry, f"{prefix}{key}.{place}.")


def draw(form: Form) -> None:
    prefixes = list(_surfaces(form.spec, workspace().table(form.name)))
    if not prefixes:
        return
    tested = [prefix for prefix in prefixes if form.get(f"{prefix}shear_tests")]
    with form.panel("Shear tests", summary="in use" if tested else "none") as is_open:
        if not is_open:
            return
        prefix = prefixes[0]
        if len(prefixes) > 1:
            names = {
                each: form.spec.describe(each[:-1]).label + " (tested)" * (each in tested)
                for each in prefixes
            }
            prefix = controls.choose("Tests of", form.key("tested"), names, widget=st.selectbox)
        _surface(form, prefix)


def _pairs_text(columns: list[list[float]]) -> str:
    rows = zip(*columns, strict=False)
    return "\n".join("  ".join(tests_input.number_text(x, "kpa") for x in row) for row in rows)


def _surface(form: Form, prefix: str) -> None:
    path = f"{prefix}shear_tests"
    key, table = form.key(path), form.get(path) or {}

    def use(text: str, read_columns: Callable[[], list[list[float]]]) -> None:
        try:
            changed = table | dict(zip(_COLUMNS, read_columns(), strict=True))
            ShearTestsSpec.parse(changed)
        except InputError as error:
            subject = "The normal stresses" if "normal" in error.key else "The shear strengths"
            st.session_state[draft_key(key)] = Draft(text, tests_input.fault_text(error, subject))
            return
        st.session_state.pop(draft_key(key), None)
        if not table:
            _put_strength_aside(form, prefix)
        form.set(path, changed)

    st.caption("Direct shear tests give cohesion and friction together, in place of typed values.")
    tests_input.values_box(
        key,
        units.titled("Normal stress and shear strength", "kpa"),
        _pairs_text([table.get(column, []) for column in _COLUMNS]),
        lambda text: use(text, lambda: shorthand.read_pairs(text, "kpa")),
        placeholder="One test a line, the normal stress first. Or paste two columns.",
        height=140,
    )
    quantities = [ShearTestsSpec.describe(column) for column in _COLUMNS]
    tests_file.columns_from_file(
        key, quantities, lambda columns: use(_pairs_text(columns), lambda: columns)
    )
    if not table:
        return
    share = table.get("spot_share", 1.0)
    tests_input.governs_input(key, share, lambda chosen: form.set(f"{path}.spot_share", chosen))
    _envelope(key, table)
    st.button("Stop using the tests", key=f"{key}|stop", on_click=_stop, args=(form, prefix))


def _envelope(key: str, table: dict[str, Any]) -> None:
    try:
        fit = ShearTestsSpec.parse(table).fit()
    except InputError:
        return  # the page names the fault
    chart(tested_inputs.envelope(fit, "Strength envelope", height=280), f"{key}|envelope")
    cohesion, friction = fitted_terms(fit)
    lines = {
        "Cohesion": units.text(cohesion.central, "kpa"),
        "Friction angle": units.text(friction.central, "deg"),
        "Their correlation": units.number(fit.correlation, 2),
        "Scatter about the line (SD)": units.text(fit.residual_sd, "kpa", 2),
    }
    st.caption("  \n".join(f"{label}: **{plain(text)}**" for label, text in lines.items()))


def _put_strength_aside(form: Form, prefix: str) -> None:
    """Remove the keys that the tests replace, and their correlations, but remember them."""
    stated = {key: read(workspace().table(form.name), prefix + key) for key in REPLACED_KEYS}
    stated = {key: value for key, value in stated.items() if value is not None}
    workspace().views[form.key(f"{prefix}strength_put_aside")] = stated
    for key in stated:
        form.set(prefix + key, None)
    pairs = form.get("correlations")
    kept = [
        pair
        for pair in pairs
        if not any(n in pair["between"] for n in (prefix + key for key in stated))
    ]
    if kept != pairs:
        form.set("correlations", kept)


def _stop(form: Form, prefix: str) -> None:
    """Go back to the strength that was typed or, if there was none, to the fitted values."""
    path = f"{prefix}shear_tests"
    earlier = workspace().views.get(form.key(f"{prefix}strength_put_aside"))
    table = form.get(path)
    if not earlier:
        try:
            terms = fitted_terms(ShearTestsSpec.parse(table).fit())
            earlier = {k: round(t.central, 1) for k, t in zip(FITTED_KEYS, terms, strict=True)}
        except InputError:
            earlier = {}
    text = _pairs_text([table.get(column, []) for column in _COLUMNS])
    st.session_state[draft_key(form.key(path))] = Draft(text)
    form.set(path, None)
    for key, value in earlier.items():
        form.set(prefix + key, value)
