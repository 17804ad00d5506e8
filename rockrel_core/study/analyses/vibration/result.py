"""Running [vibration], and its JSON result."""

from typing import Any

import numpy as np

from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration import cautions, doubts, findings, overpressure, tables
from rockrel_core.study.analyses.vibration.figures import figures
from rockrel_core.study.analyses.vibration.places import Place, allowance
from rockrel_core.study.analyses.vibration.record_file import WANTED, table_of
from rockrel_core.study.analyses.vibration.records import RecordsSpec
from rockrel_core.study.analyses.vibration.site import Site, study_site
from rockrel_core.study.analyses.vibration.spec import VibrationSpec
from rockrel_core.study.analysis import Context, Result, named_under

_NO_RECORDS: dict[str, Any] = {"distance_m": [], "charge_kg": [], "ppv_mm_s": []}


def run(spec: VibrationSpec, context: Context) -> Result[Site]:
    reading = spec.read(WANTED, context)
    from_file = table_of(reading) if reading else _NO_RECORDS
    with named_under("data"):
        given = spec.records or RecordsSpec.parse(from_file)
    site = study_site(spec, given, context)
    answer = findings.answer(site)
    return Result(
        answer,
        figures(site),
        _values(site),
        spec.file_warnings(reading) + cautions.warnings(site, answer),
        tables.all_tables(site) + spec.file_tables(reading),
        site,
    )


def _law(law: SiteLaw | None) -> dict[str, Any] | None:
    if law is None:
        return None
    keys = ("k", "exponent", "charge_exponent", "sd_log10", "r_squared", "usable", "freedom")
    p_value = law.p_value if law.measured else None
    return {key: getattr(law, key) for key in keys} | {
        "p_value": p_value,
        "shot_share": law.shot_share if law.shots else None,
    }


def _receiver(site: Site, place: Place) -> dict[str, Any]:
    return {
        "id": place.name,
        "distance_m": place.distance_m,
        "limit_mm_s": place.limit_mm_s,
        "allowed_charge_kg": place.allowed_kg,
        "supported_charge_kg": place.supported_kg,
        "overpressure_db": overpressure.levels_db(site, place.distance_m),
    }


def _planned(site: Site) -> dict[str, Any] | None:
    plan = site.planned
    if plan is None:
        return None
    own = int(plan.shot.distance is not None)
    chances = [check.exposure.chance for check in plan.ground]
    return {
        "exceedance": chances[0] if own else None,
        "receiver_exceedance": chances[own:],
        "worst_exceedance": max((check.exposure.most for check in plan.checks), default=None),
        "safe_distance_m": plan.safe_distance_m,
        "safe_distance_verified": plan.safe_distance_verified,
    }


def _governing(site: Site) -> dict[str, Any] | None:
    place, ground = site.governing, allowance(site.receivers)
    if place is None or ground is None:
        return None
    return {
        "id": place.name,
        "charge_kg": site.charge_kg,
        "verified": doubts.is_verified(site),
        "set_by": "overpressure" if place.is_air else "vibration",
        "vibration_charge_kg": ground.charge_kg,
    }


def _overpressure(site: Site) -> dict[str, Any]:
    """The law's `k` is for Pa, m and kg."""
    design = site.basis.air_design

    def charges(places: list[Place]) -> Any:
        return design and design.allowed_charge_kg(np.array([p.distance_m for p in places]))

    return {
        "records": len(site.used.with_overpressure),
        "site_law": _law(site.fits.air_law),
        "allowed_charge_kg": charges(site.distances),
        "receiver_allowed_charge_kg": charges(site.receivers),
        "governs": bool(site.governing and site.governing.is_air),
    }


def _last_added(site: Site) -> dict[str, Any] | None:
    addition, earlier = site.fits.addition, site.earlier
    if addition is None or earlier is None:
        return None
    above = site.above_bound(addition.added, earlier.law).sum() if earlier.law else None
    return {
        "records": len(addition.added),
        "above_earlier_bound": above,
        "earlier_site_law": _law(earlier.law),
        "earlier_charge_kg": earlier.allowance.charge_kg if earlier.allowance else None,
    }


def _values(site: Site) -> dict[str, Any]:
    compared = site.law and len(site.used)
    return {
        "records": len(site.used),
        "censored": np.count_nonzero(site.used.side),
        "shots": site.fits.law.shots if site.fits.law else None,
        "site_law": _law(site.law),
        "laws": {name: _law(law) for name, law in site.fits.laws.items()},
        "groups": [
            {"id": group.name, "records": len(group.records), "site_law": _law(group.law)}
            for group in site.fits.groups
        ],
        "share_above_bound": site.above_bound(site.used).mean() if compared else None,
        "suspect_rows": list(site.suspects),
        "allowed_charge_kg": [place.allowed_kg for place in site.distances],
        "supported_charge_kg": [place.supported_kg for place in site.distances],
        "receivers": [_receiver(site, place) for place in site.receivers],
        "overpressure": _overpressure(site),
        "governing": _governing(site),
        "planned": _planned(site),
        "last_added": _last_added(site),
    }
