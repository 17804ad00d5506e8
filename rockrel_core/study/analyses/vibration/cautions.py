"""The warnings of [vibration], most important first. What would change the answer is a doubt."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rockrel_core import units
from rockrel_core.study.analyses.vibration.fits import MOST_GROUPS
from rockrel_core.study.analyses.vibration.records import listed
from rockrel_core.study.analyses.vibration.rivals import SUSPECT
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analyses.vibration.wording import (
    fault_of,
    name_of,
    refusal,
    rows_text,
    scaled_unit,
    sentence,
)
from rockrel_core.study.answer import Answer
from rockrel_core.study.safe_rounding import charge_text
from rockrel_core.study.vibration_limit import limit_warnings

_FEW_RECORDS = 15
_FEW_SHOTS = 8
_USUAL_EXPONENTS = (0.7, 2.8)


def warnings(site: Site, answer: Answer) -> list[str]:
    parts = (_of_the_records, _of_the_law, _of_the_places, _of_the_overpressure, _of_the_limits)
    notes = [*_of_the_rivals(site, answer), *(note for part in parts for note in part(site))]
    return list(dict.fromkeys(notes))


def _of_the_rivals(site: Site, answer: Answer) -> Iterator[str]:
    """Those that neither the answer nor the list of flagged rows names."""
    said = " ".join([answer.headline, *answer.also]).lower()
    for rival in site.rivals:
        if rival.reason.lower() in said or rival.reason == SUSPECT:
            continue
        outcome = ""
        if rival.basis.allowance:
            charge = charge_text(rival.basis.allowance.charge_kg)
            outcome = f", and {rival.condition} the governing charge is {charge}"
        yield f"{sentence(rival.reason + outcome)} To be sure, {rival.remedy}."


def _of_the_records(site: Site) -> Iterator[str]:
    if site.suspects:
        rows = defaultdict(list)
        for row, why in site.suspects.items():
            rows[why].append(row)
        kinds = "; ".join(f"{rows_text(some)} ({why})" for why, some in rows.items())
        yield f"Check {kinds}. Such rows stay in the fit until you exclude them."
    if len(site.fits.groups) == MOST_GROUPS:
        yield f"Only the {MOST_GROUPS} largest groups are compared."
    if site.spec.excluded:
        dropped = site.records[np.isin(site.records.row, site.spec.excluded)]
        high = int(site.above_bound(dropped).sum())
        yield f"Records excluded by you: {len(dropped):,}, of which {high:,} above the bound."
    if len(site.used) > 1 and not np.ptp(site.used.charge_kg) and not site.given.shot:
        yield (
            "Every record has the same charge. If some are readings of one shot, the charge may "
            "be too high: add a column that names each shot."
        )
    censored = np.count_nonzero(site.used.side)
    if 2 * censored > len(site.used):
        yield (
            f"{censored:,} of {len(site.used):,} readings are below the trigger or over the range, "
            "so the fit depends on the assumed lognormal scatter."
        )
    yield from site.given.notes


def _of_the_law(site: Site) -> Iterator[str]:
    law = site.law
    if site.spec.law:
        yield "The law is typed, not fitted to this site. Real PPV may be several times higher."
    if law is None or not law.usable:
        return
    if not _USUAL_EXPONENTS[0] <= law.exponent <= _USUAL_EXPONENTS[1]:
        yield f"The exponent, {law.exponent:.3g}, is unusual. Check the columns and records."
    if law.shots and 1 < law.shots < _FEW_SHOTS:
        yield f"With only {law.shots} shots the site law is uncertain. Monitor more shots."
    elif law.records < _FEW_RECORDS:
        yield f"With only {len(site.used)} records the site law is uncertain. Monitor more shots."


def _of_the_places(site: Site) -> Iterator[str]:
    law, places = site.law, site.places
    if law is None or not law.usable:
        return
    for why in dict.fromkeys(filter(None, map(refusal, places))):
        yield f"No charge for {listed(name_of(p) for p in places if refusal(p) == why)}: {why}."
    shots = [(name_of(place), place.distance_m, place.allowed_kg) for place in places]
    if plan := site.planned:
        shots.append(("the planned shot's least distance", plan.safe_distance_m, plan.charge_kg))
        if math.isnan(plan.safe_distance_m):
            yield "The planned charge is not shown to be within the limit at any distance."
    shots = [entry for entry in shots if not math.isnan(entry[1] + entry[2])]
    sides = law.outside([entry[1] for entry in shots], [entry[2] for entry in shots])
    for quantity, unit in zip(sides, ("m", "kg", scaled_unit(law)), strict=False):
        if names := listed(shots[index][0] for index in np.flatnonzero(sides[quantity])):
            span = " to ".join(units.text(end, unit) for end in law.measured[quantity])
            yield (
                f"Extrapolated in the tables for {names}: the {quantity} is outside the "
                f"measured {span}."
            )
    for place, given in zip(site.receivers, site.spec.receivers, strict=True):
        by_map = place.offset_m and math.hypot(*place.offset_m)
        if by_map and given.distance_m and abs(by_map / given.distance_m - 1) > 0.01:
            yield f"The distance and coordinates of {place.name} disagree: the nearer is used."


def _of_the_overpressure(site: Site) -> Iterator[str]:
    fitted = site.fits.air_law
    if not len(site.used.with_overpressure):
        return
    if site.spec.airblast.constant:
        yield "The typed constant for air overpressure is used in place of its records."
    elif fitted is None or not fitted.usable:
        fault = fault_of(fitted).replace("PPV", "pressure")
        yield f"Air overpressure is estimated, not fitted, because {fault}."
    if site.basis.air_design is None:
        yield "The records hold air overpressure. Give it a limit to have it judged."


def _of_the_limits(site: Site) -> Iterator[str]:
    for limit in (site.design.limit, *(place.design.limit for place in site.receivers)):
        if limit.by_frequency and site.spec.frequency_hz is None:
            yield "No design frequency is given, so each limit takes its strictest value."
        yield from limit_warnings(limit)
