"""The tables of [vibration]. A charge that the records do not support has a column of its own."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.blasting.limits import osmre_unmonitored_charge_kg
from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.vibration import overpressure, wording
from rockrel_core.study.analyses.vibration.places import Place
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analyses.vibration.spec import SCALINGS
from rockrel_core.study.findings import GAO
from rockrel_core.study.safe_rounding import down, up

_PRINTED_RECORDS = 300
# By a record's `side`, which is 0, +1 or −1.
_CENSORING = np.array(["measured", "over the range", "below the trigger"], dtype=object)


def _marked(site: Site, status: str) -> str:
    return f"{status} (synthetic)" if site.is_synthetic else status


def _effect(place: Place) -> str:
    return "Air overpressure" if place.is_air else "Ground vibration"


def _charge_columns(site: Site, places: list[Place]) -> list[Column]:
    columns = [Column("Allowed charge", down([p.supported_kg for p in places], "kg"), "kg")]
    unverified = down([place.unverified_kg for place in places], "kg")
    if not np.isnan(unverified).all():
        columns.append(Column("Unverified charge", unverified, "kg"))
    return [*columns, Column("Status", [_marked(site, wording.status(p)) for p in places])]


def charge_table(site: Site) -> Table:
    places, governing = site.places, site.governing
    distances = [place.distance_m for place in places]
    columns = [
        Column("Distance", distances, "m"),
        Column("Limit", [place.effects[0].limit_mm_s for place in places], "mm_s"),
        *_charge_columns(site, places),
        Column("Confidence", [site.spec.confidence] * len(places), "%"),
    ]
    if site.basis.air_design:
        columns.append(Column("Set by", [_effect(place) for place in places]))
    if site.receivers:
        columns.insert(0, Column("Receiver", [place.name for place in places]))
        columns.insert(1, Column("Governs", ["yes" if p is governing else "" for p in places]))
    if site.spec.standard == "osmre":
        unmonitored = down(osmre_unmonitored_charge_kg(distances), "kg")
        columns.append(Column("OSMRE, unmonitored", unmonitored, "kg"))
    return Table("Charge per delay", columns)


def planned_table(site: Site) -> Table | None:
    shot, law = site.planned, site.law
    if shot is None or not shot.checks or law is None or not law.usable:
        return None
    rows = [
        {
            "name": place.name or "Point checked",
            "distance_m": place.distance_m,
            "limit_mm_s": place.limit_mm_s,
            "chance": wording.chance_text(exposed.most),
            "gao": wording.chance_text(exposed.chance),
            "median_mm_s": law.bound(place.distance_m, shot.charge_kg, 0.5),
            "bound_mm_s": law.bound(place.distance_m, shot.charge_kg, site.spec.confidence),
            "status": _marked(site, wording.basis(law, place.distance_m, shot.charge_kg)),
        }
        for place, exposed in shot.ground
    ]
    headers = {"name": "Place", "distance_m": "Distance", "limit_mm_s": "Limit"}
    headers["chance"] = "Chance of exceeding"
    if shot.has_ranges:
        headers |= {"chance": "Chance of exceeding, at worst", "gao": f"Chance, {GAO}"}
    headers |= {"median_mm_s": "Median", "bound_mm_s": "Bound"}
    title = f"Planned shot of {units.text(shot.charge_kg, 'kg')} per delay"
    return Table.of_rows(title, rows, headers | {"status": "Status"})


def distance_table(site: Site) -> Table | None:
    """Safe distances for round charges in the user's units, and for the planned one."""
    if site.law is None or not site.law.usable:
        return None
    charges = [units.stored(shown, "kg") for shown in (10, 25, 50, 100, 200, 400, 800)]
    charges = sorted({*charges, *([site.planned.charge_kg] if site.planned else [])})
    distances = np.array([site.design.safe_distance_m(charge) for charge in charges])
    within = site.law.within_records(distances, charges)
    pairs = zip(distances, charges, strict=True)
    columns = [
        Column("Charge per delay", charges, "kg"),
        Column("Least distance", up(np.where(within, distances, np.nan), "m"), "m"),
        Column("Unverified distance", up(np.where(within, np.nan, distances), "m"), "m"),
        Column("Limit", site.design.limit_mm_s(distances), "mm_s"),
        Column("Status", [_marked(site, wording.basis(site.law, *pair)) for pair in pairs]),
    ]
    return Table("Distance for a charge", columns)


def _constants(laws: list[SiteLaw | None]) -> list[Column]:
    def of(name: str) -> list[Any]:
        return [getattr(law, name) if law else math.nan for law in laws]

    return [
        Column(wording.k_title(), [wording.k_shown(law) if law else math.nan for law in laws]),
        Column("b", of("exponent")),
        Column("c", of("charge_exponent")),
        Column("SD of log PPV", of("sd_log10")),
        Column("R²", of("r_squared")),
    ]


def _law_columns(site: Site, laws: list[SiteLaw | None]) -> list[Column]:
    columns = _constants(laws)
    if site.governing:
        place = site.governing.effects[0]
        places = [Place.at(place.distance_m, replace(place.design, law=law)) for law in laws]
        return columns + _charge_columns(site, places)
    return [*columns, Column("Fault", [wording.fault_of(law) for law in laws])]


def _where(site: Site) -> str:
    if site.governing is None:
        return ""
    alone = " for ground vibration alone" if site.basis.air_design else ""
    return f", with the charge at {wording.name_of(site.governing)}{alone}"


def laws_table(site: Site) -> Table | None:
    if not len(site.used):
        return None
    columns = [
        Column("Law", list(SCALINGS.values())),
        *_law_columns(site, list(site.fits.laws.values())),
    ]
    return Table(f"Laws compared{_where(site)}", columns)


def groups_table(site: Site) -> Table | None:
    groups = site.fits.groups
    if not groups:
        return None
    columns = [
        Column("Group", [group.name for group in groups]),
        Column("Records", [len(group.records) for group in groups]),
        *_law_columns(site, [group.law for group in groups]),
        Column("Above the bound in use", [site.above_bound(g.records).mean() for g in groups], "%"),
    ]
    return Table(f"Groups fitted alone{_where(site)}", columns)


def records_table(site: Site) -> Table | None:
    records, law = site.records, site.law
    if not len(records):
        return None
    notes = np.array(["", "above the bound"], dtype=object)[site.above_bound(records) * 1]
    for position in np.flatnonzero(np.isin(records.row, list(site.suspects))):
        why = site.suspects[records.row[position]]
        notes[position] = ", ".join(filter(None, (why, notes[position])))
    columns = [
        Column("Row", records.row),
        Column("Distance", records.distance_m, "m"),
        Column("Charge per delay", records.charge_kg, "kg"),
        Column("PPV", records.ppv_mm_s, "mm_s"),
        Column("In the fit", np.array(["no", "yes"], dtype=object)[site.in_fit * 1]),
        Column("Note", notes),
    ]
    if law:
        scaled = law.scaled_distance(records.distance_m, records.charge_kg)
        columns.append(Column("Scaled distance", scaled, wording.scaled_unit(law)))
    if not np.isnan(records.frequency_hz).all():
        columns.append(Column("Frequency", records.frequency_hz, "hz"))
    if records.side.any():
        columns.insert(4, Column("PPV is", _CENSORING[records.side]))
    if not np.isnan(records.overpressure_db).all():
        columns.append(Column("Air overpressure", records.overpressure_db, "db"))
    if records.overpressure_side.any():
        columns.append(Column("Overpressure is", _CENSORING[records.overpressure_side]))
    if records.group[0]:
        columns.insert(1, Column("Group", records.group))
    given = site.given
    sources = {"Shot": given.shot, "Date": given.date, "File": given.file}
    columns += [Column(name, column) for name, column in sources.items() if column]
    if given.file_row:
        columns.append(Column("Row in its file", given.file_row))
    title = "Synthetic records" if site.given.synthetic else "Records"
    return Table(title, columns, printed=len(records) <= _PRINTED_RECORDS)


def overpressure_table(site: Site) -> Table | None:
    places = site.places
    if not places or math.isnan(overpressure.charge_kg(site)):
        return None
    distances = np.array([place.distance_m for place in places])
    low, high = np.ceil(np.round(overpressure.levels_db(site, distances), 6))
    columns = [Column("Receiver", [place.name for place in places])] if site.receivers else []
    columns.append(Column("Distance", distances, "m"))
    if overpressure.fitted_law(site):
        columns += [Column("Median", low, "db"), Column("Bound", high, "db")]
    elif site.spec.airblast.constant:
        columns.append(Column("Estimate", high, "db"))
    else:
        columns += [Column("Low estimate", low, "db"), Column("High estimate", high, "db")]
    if design := site.basis.air_design:
        air = [replace(Place.at(distance, design), is_air=True) for distance in distances]
        columns += _charge_columns(site, air)
    return Table(f"Air overpressure from {overpressure.charge_words(site)}", columns)


def addition_table(site: Site) -> Table | None:
    """How the law and the governing charge moved when records were last added."""
    addition, earlier = site.fits.addition, site.earlier
    if addition is None or earlier is None:
        return None
    constants = _constants([earlier.law, site.law])
    left_out = ["R²"] if site.spec.scaling == "free" else ["R²", "c"]
    columns = [
        Column("Site law", ["Before", "Now"]),
        Column("Records", [len(addition.earlier), len(site.used)]),
        *(column for column in constants if column.name not in left_out),
    ]
    if earlier.allowance and site.basis.allowance:
        both = (earlier.allowance, site.basis.allowance)
        columns += [
            Column("Governing charge", down([one.charge_kg for one in both], "kg"), "kg"),
            Column("At", [wording.name_of(one.place) for one in both]),
            Column("Within the records", ["yes" if one.is_supported else "no" for one in both]),
        ]
    return Table("Before and after the last records were added", columns)


def all_tables(site: Site) -> list[Table]:
    makers = (
        planned_table,
        addition_table,
        distance_table,
        laws_table,
        groups_table,
        overpressure_table,
        records_table,
    )
    return [charge_table(site), *filter(None, (make(site) for make in makers))]
