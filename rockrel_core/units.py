"""Showing SI values in SI or US customary units.

Every calculation, study and JSON result is in SI. Like a locale, the system in force changes
only what is shown. A unit is named by the suffix that study keys carry, such as `kn_m3`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple

import numpy as np

System = Literal["si", "us"]

FOOT_M = 0.3048
INCH_MM = 25.4
POUND_KG = 0.45359237
GRAVITY_M_S2 = 9.80665
_KIP_KN = POUND_KG * GRAVITY_M_S2
_PSI_KPA = _KIP_KN / 1000 / (INCH_MM / 1000) ** 2
_CUBIC_YARD_M3 = (3 * FOOT_M) ** 3


class Unit(NamedTuple):
    label: str
    per_stored: float = 1.0


def _pair(si: str, us: str, size: float) -> tuple[Unit, Unit]:
    return Unit(si), Unit(us, 1 / size)


def _shared(label: str, per_stored: float = 1.0) -> tuple[Unit, Unit]:
    return Unit(label, per_stored), Unit(label, per_stored)


_UNITS = {
    "": _shared(""),
    "%": _shared("%", 100.0),  # stored as a fraction
    "deg": _shared("°"),
    "hz": _shared("Hz"),
    "s": _shared("s"),
    "g": _shared("g"),
    "db": _shared("dBL"),
    "mm": _pair("mm", "in", INCH_MM),
    "m": _pair("m", "ft", FOOT_M),
    "m2": _pair("m²", "ft²", FOOT_M**2),
    "m3": _pair("m³", "ft³", FOOT_M**3),
    "kg": _pair("kg", "lb", POUND_KG),
    "t": _pair("t", "short ton", 2 * POUND_KG),
    "kg_m": _pair("kg/m", "lb/ft", POUND_KG / FOOT_M),
    "kg_m3": _pair("kg/m³", "lb/ft³", POUND_KG / FOOT_M**3),
    "powder_factor": _pair("kg/m³", "lb/yd³", POUND_KG / _CUBIC_YARD_M3),
    "m_s": _pair("m/s", "ft/s", FOOT_M),
    "mm_s": _pair("mm/s", "in/s", INCH_MM),
    "kn": _pair("kN", "kip", _KIP_KN),
    "kn_m": _pair("kN/m", "kip/ft", _KIP_KN / FOOT_M),
    "kn_m3": _pair("kN/m³", "pcf", _KIP_KN / 1000 / FOOT_M**3),
    "kpa": _pair("kPa", "psf", _PSI_KPA / 144),
    "kpa_m": _pair("kPa/m", "psf/ft", _PSI_KPA / 144 / FOOT_M),
    "kn_m_per_m": _pair("kN/m per m", "kip/ft per ft", _KIP_KN / FOOT_M**2),
    "mpa": _pair("MPa", "psi", _PSI_KPA / 1000),
    "m_sqrt_kg": _pair("m/√kg", "ft/√lb", FOOT_M / POUND_KG**0.5),
    "m_cbrt_kg": _pair("m/∛kg", "ft/∛lb", FOOT_M / POUND_KG ** (1 / 3)),
    "per_m": _pair("per m", "per ft", 1 / FOOT_M),
    "per_kg": _pair("per kg", "per lb", 1 / POUND_KG),
    "per_m3": _pair("per m³", "per yd³", 1 / _CUBIC_YARD_M3),
}
_LONGEST_FIRST = sorted(filter(None, _UNITS), key=len, reverse=True)
_system: ContextVar[System] = ContextVar("unit_system", default="si")


def system() -> System:
    return _system.get()


@contextmanager
def shown_in(chosen: System) -> Iterator[None]:
    token = _system.set(chosen)
    try:
        yield
    finally:
        _system.reset(token)


def of_key(key: str) -> str:
    """The unit that a study key carries, or "" for a pure number."""
    return next((unit for unit in _LONGEST_FIRST if key.endswith(f"_{unit}")), "")


def _current(unit: str) -> Unit:
    return _UNITS[unit][system() == "us"]


def differs_from_si(unit: str) -> bool:
    return _current(unit) != _UNITS[unit][0]


def label(unit: str) -> str:
    return _current(unit).label


def titled(name: str, unit: str) -> str:
    """A header such as "Radius (m)"."""
    return f"{name} ({label(unit)})" if unit else name


def shown(value: Any, unit: str) -> Any:
    """A stored number or array in the units on show."""
    return np.asarray(value, dtype=float) * _current(unit).per_stored


def stored(value: float, unit: str) -> float:
    """A typed number in SI, rounded so that 7% is stored as 0.07."""
    return float(f"{value / _current(unit).per_stored:.15g}")


def number(value: float | None, digits: int = 3) -> str:
    """A number to `digits` significant figures; whole digits are never rounded away."""
    if value is None or math.isnan(value):
        return "none"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value + 0.0:.{digits}g}".replace("-", "−")


def text(value: float | None, unit: str = "", digits: int = 3) -> str:
    """A stored value with its unit, for a sentence: "4.58 m", "15 ft", "37.5%"."""
    if value is None or math.isnan(value):
        return "none"
    figure = float(shown(value, unit))
    if unit == "%" and 99 < figure < 100:
        digits = max(digits, min(8, 3 - math.floor(math.log10(100 - figure))))
    gap = "" if unit in ("", "%", "deg") else " "
    return f"{number(figure, digits)}{gap}{label(unit)}"
