"""The key figures of [vibration]."""

import math
from collections.abc import Iterator

from rockrel_core import units
from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration import doubts, wording
from rockrel_core.study.analyses.vibration.planned import Planned
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.safe_rounding import charge_text, distance_text


def figures(site: Site) -> list[KeyFigure]:
    shown = list(_charge(site))
    if law := site.law:
        text = f"K {units.number(wording.k_shown(law))}, b {units.number(law.exponent)}"
        shown.append(KeyFigure("Site law", text, _source(law)))
    if site.planned and law and law.usable:
        shown += _planned(site, site.planned)
    return shown


def _source(law: SiteLaw) -> str:
    if not law.usable:
        return "not usable"
    if not law.measured:
        return "typed"
    shots = f" of {law.shots:,} shot{'s' * (law.shots > 1)}" if law.shots else ""
    return f"{law.records:,} records{shots}"


def _charge(site: Site) -> Iterator[KeyFigure]:
    place = site.governing
    if place is None:
        return
    is_allowed = math.isnan(site.charge_kg) or doubts.is_verified(site)
    note = f"{wording.limit_text(site, place)} at {units.text(place.distance_m, 'm')}"
    if site.earlier and site.earlier.allowance:
        note += f"; was {charge_text(site.earlier.allowance.charge_kg)}"
    label = "Allowed charge" if is_allowed else "Unverified charge"
    yield KeyFigure(label, charge_text(site.charge_kg), note)


def _planned(site: Site, plan: Planned) -> Iterator[KeyFigure]:
    charge = units.text(plan.charge_kg, "kg")
    # An estimate of overpressure has no scatter, and so gives no chance worth showing.
    fitted = [c for c in plan.checks if c.place.design.law and c.place.design.law.measured]
    if checks := plan.ground + [check for check in fitted if check.place.is_air]:
        place, exposed = max(checks, key=lambda check: check.exposure.most)
        notes = [f"{charge} at {wording.name_of(place)[:24]}"]
        notes += ["overpressure"] * place.is_air + ["at worst"] * plan.has_ranges
        if (basis := wording.effect_basis(place, plan.charge_kg)) != wording.WITHIN:
            notes.append("typed law" if basis == wording.TYPED else "extrapolated")
        yield KeyFigure("Chance of exceeding", wording.chance_text(exposed.most), ", ".join(notes))
    distance = plan.safe_distance_m
    is_safe = plan.safe_distance_verified and not (site.charge_kg > 0 and doubts.of_charge(site))
    limit = units.text(float(site.design.limit_mm_s(distance)), "mm_s")
    label = "Least distance" if is_safe else "Unverified distance"
    if site.basis.air_design:
        label += ", ground only"
    yield KeyFigure(label, distance_text(distance), f"{charge}, {limit}")
