"""Suggested values, made round in the units in use."""

from typing import Any

from rockrel_core import units
from rockrel_core.study.spec import Spec, is_table, locate


def in_round_figures(value: Any, spec: type[Spec], path: str = "") -> Any:
    """A suggestion for the key at `path`, in SI, that shows as two figures in US units."""
    if units.system() == "si":
        return value
    kind, meta = locate(spec, path)[:2] if path else (spec, None)
    if isinstance(value, dict) and is_table(kind):
        return {
            key: in_round_figures(item, spec, f"{path}.{key}".lstrip("."))
            for key, item in value.items()
        }
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [in_round_figures(row, spec, f"{path}.0") for row in value]
    return round_figure(value, (meta and meta.unit) or "")


def round_figure(value: Any, unit: str) -> Any:
    """A number, or the numbers in a list or table, as they are in SI and to two figures in US."""
    if isinstance(value, dict):
        return {key: round_figure(item, unit) for key, item in value.items()}
    if isinstance(value, list):
        return [round_figure(item, unit) for item in value]
    if type(value) not in (int, float) or not units.differs_from_si(unit):
        return value
    return units.stored(float(f"{float(units.shown(value, unit)):.2g}"), unit)
