"""A study's inputs in words, for the sidebar, the report and comparisons."""

from collections.abc import Collection
from typing import Any

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import Distribution, Fixed, FromTests, Input, Interval
from rockrel_core.study import safe_rounding
from rockrel_core.study.spec import Meta, Spec

SAMPLING_METHODS = {
    "sobol": "Sobol'",
    "latin_hypercube": "Latin hypercube",
    "monte_carlo": "Monte Carlo",
}
_LONGEST_LIST = 40


def input_text(value: Input, unit: str = "", digits: int = 4) -> str:
    """Such as "35", "20 to 24" or "lognormal 35 ± 3, min 10", in the units on show."""

    def figure(number: float | None) -> str:
        shown = float(units.shown(number, unit))
        return units.number(shown, digits).replace(",", "")

    if isinstance(value, Fixed):
        return figure(value.value)
    if isinstance(value, Interval):
        return f"{figure(value.low)} to {figure(value.high)}"
    if isinstance(value, FittedTerm):
        return f"{figure(value.central)}, fitted to the shear tests"
    if isinstance(value, FromTests):
        family = "" if value.dist == "normal" else f"{value.dist} "
        in_between = f"; spot share {value.spot_share:g}"
        governs = {1.0: "", 0.0: "; average"}.get(value.spot_share, in_between)
        return f"{family}tests {', '.join(map(figure, value.tests))}{governs}"
    if value.mean is None:
        peak = "" if value.mode is None else f", mode {figure(value.mode)}"
        return f"{value.dist} {figure(value.min)} to {figure(value.max)}{peak}"
    family = "" if value.dist == "normal" else f"{value.dist} "
    spread = "" if value.sd is None else f" ± {figure(value.sd)}"
    limits = [
        f"{n} {figure(getattr(value, n))}" for n in ("min", "max") if vars(value)[n] is not None
    ]
    return ", ".join([f"{family}{figure(value.mean)}{spread}", *limits])


def value_text(value: Any, meta: Meta, *, is_linked: bool = False) -> str:
    """A linked value is rounded as the case that it comes from rounds it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        is_charge = is_linked and meta.unit == "kg"
        value = Fixed(float(safe_rounding.down(value, "kg")) if is_charge else value)
    if isinstance(value, Input):
        text = input_text(value, meta.unit or "", 3 if is_linked else 6)
        is_normal = isinstance(value, Distribution) and value.dist == "normal"
        return f"normal {text}" if is_normal and not isinstance(value, FittedTerm) else text
    if isinstance(value, list):
        if len(value) > _LONGEST_LIST:
            return f"{len(value):,} values"
        parts = [(value_text(item, meta), isinstance(item, list)) for item in value]
        return ", ".join(f"({text})" if nested else text for text, nested in parts)
    return (meta.options or {}).get(value, str(value)) if isinstance(value, str) else str(value)


def inputs_in_words(spec: Spec, linked: Collection[str] = ()) -> dict[str, tuple[str, str]]:
    """The label, with its unit, and the value of each key."""
    listed = {}
    for path, value in spec.leaves():
        if value not in ([], "", {}):
            meta = spec.describe(path)
            text = value_text(value, meta, is_linked=path in linked)
            listed[path] = units.titled(meta.label, meta.unit or ""), text
    return listed


def inputs_table(spec: Spec) -> Table:
    rows = inputs_in_words(spec).values()
    return Table(
        "Inputs", [Column("Input", [r[0] for r in rows]), Column("Value", [r[1] for r in rows])]
    )
