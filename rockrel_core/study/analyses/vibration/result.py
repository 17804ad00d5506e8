"""Running [vibration], and its JSON result."""

from typing import Any

from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration import cautions, overpressure, tables, wording
from rockrel_core.study.analyses.vibration.record_file import WANTED, table_of
from rockrel_core.study.analyses.vibration.records import RecordsSpec
from rockrel_core.study.analyses.vibration.site import Place, Site, study_site
from rockrel_core.study.analyses.vibration.spec import VibrationSpec
from rockrel_core.study.analysis import Context, Result, named_under
from rockrel_core.study.answer import statement

_NO_RECORDS: dict[str, Any] = {"distance_m": [], "charge_kg": [], "ppv_mm_s": []}


def run(spec: VibrationSpec, context: Context) -> Result[Site]:
    reading = spec.read(WANTED, context)
    with named_under("data"):
        given = spec.records or RecordsSpec.parse(table_of(reading) if reading else _NO_RECORDS)
    site = study_site(spec, given, context)
    return Result(
        statement(wording.headline(site)),
        wording.figures(site),
        _values(site),
        spec.file_warnings(reading) + cautions.warnings(site),
        tables.all_tables(site) + spec.file_tables(reading),
        site,
    )


def _law(law: SiteLaw | None) -> dict[str, Any] | None:
    if law is None:
        return None
    keys = ("k", "exponent", "charge_exponent", "sd_log10", "r_squared", "usable")
    p_value = law.p_value if law.measured else None
    return {key: getattr(law, key) for key in keys} | {"p_value": p_value}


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
    shot = site.planned
    if shot is None:
        return None
    own = len(shot.places) - len(site.receivers)
    within = site.law and site.law.within_records(shot.safe_distance_m, shot.charge_kg)
    return {
        "exceedance": shot.chances[0] if own else None,
        "receiver_exceedance": shot.chances[own:],
        "safe_distance_m": shot.safe_distance_m,
        "safe_distance_verified": bool(within),
    }


def _values(site: Site) -> dict[str, Any]:
    governing, (charge, verified) = site.governing, site.answer()
    compared = site.law and len(site.used)
    return {
        "records": len(site.used),
        "site_law": _law(site.law),
        "laws": {name: _law(law) for name, law in site.laws.items()},
        "groups": [
            {"id": group.name, "records": len(group.records), "site_law": _law(group.law)}
            for group in site.groups
        ],
        "share_above_bound": site.above_bound(site.used).mean() if compared else None,
        "suspect_rows": list(site.suspects),
        "allowed_charge_kg": [place.allowed_kg for place in site.distances],
        "supported_charge_kg": [place.supported_kg for place in site.distances],
        "receivers": [_receiver(site, place) for place in site.receivers],
        "governing": {"id": governing.name, "charge_kg": charge, "verified": verified}
        if governing and site.receivers
        else None,
        "planned": _planned(site),
    }
