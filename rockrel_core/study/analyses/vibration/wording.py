"""The words of [vibration]. An unverified charge is never called allowed or safe."""

import math

import numpy as np

from rockrel_core import units
from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration.places import Place
from rockrel_core.study.analyses.vibration.records import listed
from rockrel_core.study.analyses.vibration.site import Site

WITHIN = "Within the records"
TYPED = "Typed law, not this site's"
ESTIMATED = "Overpressure estimated, not measured"
_SMALLEST_CHANCE = 1e-6


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def rows_text(rows: list[int]) -> str:
    return f"row{'s' * (len(rows) > 1)} {listed(rows)}"


def scaled_unit(law: SiteLaw | None) -> str:
    return "m_cbrt_kg" if law and law.root < 0.5 else "m_sqrt_kg"


def k_per_stored(exponent: float, charge_exponent: float) -> float:
    """What K is multiplied by in the user's units."""
    velocity, length, mass = (units.shown(1.0, unit) for unit in ("mm_s", "m", "kg"))
    with np.errstate(all="ignore"):
        return float(velocity * length**exponent / mass**charge_exponent)


def k_shown(law: SiteLaw) -> float:
    return law.k * k_per_stored(law.exponent, law.charge_exponent)


def k_title() -> str:
    return f"K ({', '.join(map(units.label, ('mm_s', 'm', 'kg')))})"


def chance_text(chance: float) -> str:
    if chance < _SMALLEST_CHANCE:
        return f"under {units.text(_SMALLEST_CHANCE, '%')}"
    return units.text(min(chance, 1 - _SMALLEST_CHANCE), "%", 2)


def name_of(place: Place) -> str:
    return place.name or units.text(place.distance_m, "m", 4)


def limit_text(site: Site, place: Place) -> str:
    if place.is_air:
        return units.text(site.spec.airblast.limit_db, "db", 4)
    return units.text(place.limit_mm_s, "mm_s")


def fault_of(law: SiteLaw | None) -> str:
    """Why a law gives no charge anywhere, or ""."""
    if law is None:
        return "the records are too few or too alike to fit this law"
    if not law.separable:
        return "the records cannot separate the effects of distance and charge"
    if law.usable:
        return ""
    if law.has_free_exponents:
        return "the effects of distance and charge are not both significant"
    return "the records show no significant fall of PPV with scaled distance"


def refusal(place: Place) -> str:
    """Why a place has no charge, or ""."""
    limit = place.design.limit
    if not math.isnan(place.allowed_kg):
        return ""
    if place.distance_m < limit.nearest_m:
        return f"{limit.title} allows no blast within {units.text(limit.nearest_m, 'm')}"
    bound = "the prediction bound on air overpressure" if place.is_air else "the prediction bound"
    return fault_of(place.design.law) or f"{bound} is never below the limit"


def basis(law: SiteLaw | None, distance_m: float, charge_kg: float) -> str:
    """How far a prediction for this distance and charge can be trusted."""
    if law is None or not law.usable:
        return f"None: {fault_of(law)}"
    if not law.measured:
        return TYPED
    if math.isnan(distance_m + charge_kg):
        return "None: the prediction bound is never below the limit"
    sides = law.outside(distance_m, charge_kg).items()
    beyond = [f"{name} {'above' if side > 0 else 'below'}" for name, side in sides if side]
    return f"Extrapolated: {', '.join(beyond)} the records" if beyond else WITHIN


def effect_basis(place: Place, charge_kg: float) -> str:
    law = place.design.law
    if place.is_air and law and not law.measured:
        return ESTIMATED
    return basis(law, place.distance_m, charge_kg)


def status(place: Place) -> str:
    if why := refusal(place):
        return f"No charge: {why}"
    words = effect_basis(place, place.allowed_kg)
    if words == WITHIN and place.other and not place.confirms(place.allowed_kg):
        words = effect_basis(place.other, place.allowed_kg)
    by_rule = place.allowed_kg == place.design.limit.most_charge_kg(place.distance_m)
    return f"{words}; set by the scaled-distance rule" if by_rule else words
