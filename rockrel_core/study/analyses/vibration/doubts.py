"""What keeps a charge from being relied on. Each doubt is a clause, and says what would decide."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rockrel_core import units
from rockrel_core.blasting.planned_shot import Quantity
from rockrel_core.blasting.screening import OUTLIER
from rockrel_core.reliability.sampling import binomial_estimate
from rockrel_core.study.analyses.vibration import planned
from rockrel_core.study.analyses.vibration.places import Place
from rockrel_core.study.analyses.vibration.records import PARTIAL_NOTE, listed
from rockrel_core.study.analyses.vibration.rivals import Rival
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analyses.vibration.wording import chance_text, name_of, rows_text
from rockrel_core.study.safe_rounding import charge_text

SYNTHETIC = "these records are synthetic: load your own to decide"
_TYPED = "the site law was typed, not measured here: monitor some shots to decide"
_LEAST_REAL_SCATTER = 0.03
# Another reading of the records is a doubt once it allows less than this share of the charge.
_SAME_CHARGE = 0.9


def allowed_chance(site: Site) -> float:
    """With room for rounding, so that the allowed charge itself is allowed."""
    return (1 - site.spec.confidence) * (1 + 1e-6)


def of_charge(site: Site) -> list[str]:
    """Of the governing charge, which must exist. That records are synthetic is not among them."""
    assert site.basis.allowance
    _, charge, is_supported = site.basis.allowance
    places = site.basis.deciding
    effects = [] if is_supported else [effect for place in places for effect in place.effects]
    unverified = [one for one in effects if not one.design.confirms(one.distance_m, charge)]
    if not is_supported and not unverified:
        unverified = [site.basis.allowance.place]
    return [
        *_of_the_records(site),
        *_of_the_support(site, unverified),
        *filter(None, (_against_charge(rival, charge) for rival in site.rivals)),
        *_of_the_tier(places),
    ]


def of_planned(site: Site) -> list[str]:
    """Of a planned shot that the site law puts within every limit."""
    assert site.planned
    checks = site.planned.checks
    return [
        *_of_the_records(site),
        *_of_the_support(site, [place for place, exposed in checks if not exposed.is_verified]),
        *filter(None, (_against_shot(site, rival) for rival in site.rivals)),
        *_of_the_tier([check.place for check in checks]),
    ]


def at_the_planned_point(site: Site) -> list[str]:
    """Of the governing charge at the planned shot's own distance, which has no part in it."""
    distance = site.planned and site.planned.shot.distance
    if not distance:
        return []
    shot = planned.Shot(Quantity(site.charge_kg, site.charge_kg), distance)
    no_receivers = replace(site.basis, spec=site.spec.model_copy(update={"receivers": []}))
    checks = planned.checks(shot, no_receivers)
    allowed = allowed_chance(site)
    if all(max(exposed.most, exposed.too_near) <= allowed for _, exposed in checks):
        unverified = [place for place, exposed in checks if not exposed.is_verified]
        return [*_of_the_support(site, unverified), *_of_the_tier([checks[0].place])]
    return [
        f"{charge_text(site.charge_kg)} per delay is too much at the planned shot's distance of "
        f"{units.text(min(distance.checked()), 'm')}: add that place as a receiver to decide"
    ]


def is_verified(site: Site) -> bool:
    return site.charge_kg > 0 and not of_charge(site)


def _of_the_records(site: Site) -> Iterator[str]:
    law = site.law
    if site.spec.law:
        yield _TYPED
    elif swapped := [row for row, why in site.suspects.items() if why != OUTLIER]:
        yield (
            f"two columns look swapped in {rows_text(swapped)}: "
            "correct, exclude or confirm them to decide"
        )
    if not site.spec.law and any(note.startswith(PARTIAL_NOTE) for note in site.given.notes):
        yield "the records lack a component, which may be the largest: load all three to decide"
    if law and law.measured and law.shots == 1:
        yield "all the measured records come from a single shot: monitor more shots to decide"
    if law and law.measured and law.sd_log10 < _LEAST_REAL_SCATTER:
        yield (
            "the records have far less scatter than real shots, so vibration may be "
            "underestimated: check that they are measured values to decide"
        )
    count = len(site.used)
    above = int(site.above_bound(site.used).sum())
    if count and binomial_estimate(above, count).low > 1 - site.spec.confidence:
        yield (
            f"{above:,} of {count:,} records lie above the prediction bound, which is more than "
            "expected: find what sets them apart, or raise the confidence, to decide"
        )


def _of_the_support(site: Site, unverified: list[Place]) -> Iterator[str]:
    ground = [place for place in unverified if not place.is_air]
    air = [place for place in unverified if place.is_air]
    if ground and not site.spec.law:
        yield (
            f"this rests on extrapolation beyond the records at {listed(map(name_of, ground))}: "
            "monitor such shots there to decide"
        )
    if air and site.basis.air_law and site.basis.air_law.measured:
        yield (
            f"air overpressure is extrapolated beyond its records at {listed(map(name_of, air))}: "
            "measure it there to decide"
        )
    elif air:
        yield "air overpressure is only estimated, not fitted to records: measure it to decide"


def _of_the_tier(places: list[Place]) -> Iterator[str]:
    if near := [p for p in places if p.distance_m < p.design.limit.meant_beyond_m]:
        limit = near[0].design.limit
        yield (
            f"the limit ({limit.title}) is not meant for a community within "
            f"{units.text(limit.meant_beyond_m, 'm')}, as at {listed(map(name_of, near))}: choose "
            "the awareness tier, or a limit of your own, to decide"
        )


def _against_charge(rival: Rival, charge_kg: float) -> str:
    allowed = float(np.min([place.allowed_kg for place in rival.basis.deciding]))
    if allowed >= _SAME_CHARGE * charge_kg:
        return ""
    outcome = "no charge" if math.isnan(allowed) else f"only {charge_text(allowed)}"
    return f"{rival.reason}, and {rival.condition} {outcome} is allowed: {rival.remedy} to decide"


def _against_shot(site: Site, rival: Rival) -> str:
    assert site.planned
    checks = planned.checks(site.planned.shot, rival.basis)
    chance = float(np.max([check.exposure.most for check in checks]))
    if chance <= allowed_chance(site):
        return ""
    outcome = "is not known" if math.isnan(chance) else f"is {chance_text(chance)}"
    return (
        f"{rival.reason}, and {rival.condition} the chance of exceeding a limit {outcome}: "
        f"{rival.remedy} to decide"
    )
