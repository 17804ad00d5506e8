"""The one answer of [vibration]: a planned shot is judged, and otherwise the charge is stated."""

from collections.abc import Iterator

import numpy as np

from rockrel_core import units
from rockrel_core.blasting import airblast
from rockrel_core.study.analyses.vibration import doubts, planned
from rockrel_core.study.analyses.vibration.planned import Check, Planned
from rockrel_core.study.analyses.vibration.records import listed
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analyses.vibration.wording import (
    chance_text,
    fault_of,
    limit_text,
    name_of,
    refusal,
    sentence,
)
from rockrel_core.study.answer import Answer, Finding, decide, doubt, judge_limit
from rockrel_core.study.safe_rounding import charge_text


def answer(site: Site) -> Answer:
    findings = _of_the_shot(site, site.planned) if site.planned else _of_the_charge(site)
    return decide(findings, _not_checked(site))


def _doubted(site: Site, claim: str, clauses: list[str]) -> list[Finding]:
    """The first doubt is joined to the claim, so that the headline keeps its figure."""
    clauses = [doubts.SYNTHETIC] * site.is_synthetic + clauses
    joined = [f"{claim}, but {clause}" for clause in clauses[:1]]
    return [doubt(sentence(words)) for words in joined + clauses[1:]]


def _no_law(site: Site) -> list[Finding]:
    fault = fault_of(site.law)
    if not fault:
        return []
    remedy = "use square-root scaling, or monitor" if site.spec.scaling == "free" else "monitor"
    wider = "a wider range of distances and charges"
    return [doubt(f"No charge can be recommended, because {fault}: {remedy} {wider} to decide.")]


def _of_the_charge(site: Site) -> list[Finding]:
    place = site.governing
    if findings := _no_law(site):
        return findings
    if place is None:
        return [
            Finding(None, "The site law is ready: add a distance or a receiver to get a charge.")
        ]
    where = f"{'for' if place.name else 'at'} {name_of(place)}"
    if why := refusal(place):
        return [doubt(f"No charge can be recommended {where}: {why}.")]
    amount = f"{charge_text(site.charge_kg)} per delay"
    claim = f"{'The limit on air overpressure' if place.is_air else 'The site law'} gives {amount}"
    if findings := _doubted(site, f"{claim} {where}", doubts.of_charge(site)):
        return findings
    sure = f"{units.text(site.spec.confidence, '%')} confidence"
    effect = "air overpressure" if place.is_air else "ground vibration"
    if place.name:
        governs = f"{effect} at {place.name}" if place.other else place.name
        words = f"meets each receiver's limit at {sure}; {governs} governs"
    else:
        words = f"stays under {limit_text(site, place)} {where}, at {sure}"
        words += f"; {effect} governs" if place.other else ""
    share = units.text(1 - site.spec.confidence, "%")
    risk = f"At that charge, up to {share} of shots may still exceed the limit."
    return [Finding(None, f"Up to {amount} {words}. {risk}")]


def _of_the_shot(site: Site, plan: Planned) -> list[Finding]:
    shot = f"the planned {units.text(plan.charge_kg, 'kg')} per delay"
    allowed = doubts.allowed_chance(site)
    findings = [*_of_the_distance_rules(plan, shot, allowed), *_no_law(site)]
    if not plan.checks:
        words = f"{shot} cannot be judged until you add a receiver or a distance"
        return [*findings, doubt(sentence(words))]
    known = [check for check in plan.checks if not np.isnan(check.exposure.most)]
    worst_first = sorted(known, key=lambda check: -check.exposure.most)
    for is_air in (False, True):
        of_effect = [check for check in worst_first if check.place.is_air == is_air]
        findings += _exceeded(site, plan, shot, of_effect)
    if findings:
        return findings + [doubt(sentence(doubts.SYNTHETIC))] * site.is_synthetic
    worst = worst_first[0]
    chance = f"{'at most ' * plan.has_ranges}{chance_text(worst.exposure.most)}"
    claim = f"{_chance_that(site, shot, worst)} is {chance} {_allowed(site)}"
    within = (
        f"{shot} meets every limit: the highest chance of exceeding one is {chance} "
        f"{_allowed(site)}, for {limit_text(site, worst.place)} at {name_of(worst.place)}"
    )
    doubted = _doubted(site, claim, doubts.of_planned(site))
    return doubted or [Finding(judge_limit(exceeded=False, proven_within=True), sentence(within))]


def _allowed(site: Site) -> str:
    return f"({units.text(1 - site.spec.confidence, '%')} is allowed)"


def _chance_that(site: Site, shot: str, check: Check) -> str:
    place = check.place
    return f"the chance that {shot} exceeds {limit_text(site, place)} at {name_of(place)}"


def _of_the_distance_rules(plan: Planned, shot: str, allowed: float) -> Iterator[Finding]:
    if names := listed(name_of(place) for place, exposed in plan.checks if exposed.breaks_rule):
        words = f"{shot} breaks the limit's distance rule at {names}"
        yield Finding(judge_limit(exceeded=True, proven_within=False), sentence(words))
    elif names := listed(name_of(p) for p, exposed in plan.checks if exposed.too_near > allowed):
        words = f"{shot} may break the limit's distance rule at {names}"
        yield doubt(sentence(f"{words}: narrow the ranges of charge and distance to decide"))


def _exceeded(site: Site, plan: Planned, shot: str, worst_first: list[Check]) -> list[Finding]:
    """The finding on one effect, unless its chance is small enough at every place."""
    allowed = doubts.allowed_chance(site)
    over = [check for check in worst_first if check.exposure.most > allowed]
    if not over:
        return []
    failing = [c for c in over if c.exposure.least > allowed or c.exposure.median_exceeds]
    worst, *others = failing or over
    place, exposed = worst
    law = place.design.law
    where = f"{limit_text(site, place)} at {name_of(place)}"
    if place.is_air and planned.is_published_range(site.basis):
        words = f"even by the low estimate, {shot} exceeds {where}"
        if not failing:
            words = f"by the high estimate, {shot} exceeds {where}: measure overpressure to decide"
    else:
        chance = f"{'up to ' * plan.has_ranges}{chance_text(exposed.most)}"
        words = f"{_chance_that(site, shot, worst)} is {chance} {_allowed(site)}"
        if law and not law.measured:
            words = f"by a typed law that was not measured at this site, {words}"
        if not failing:
            words += ": narrow the ranges of its charge and distance to decide"
    if failing and others:
        words += f"; it also fails at {listed(name_of(check.place) for check in others)}"
    return [Finding(judge_limit(exceeded=bool(failing), proven_within=False), sentence(words))]


def _not_checked(site: Site) -> list[str]:
    weather = units.number(airblast.WEATHER_DB)
    air_law = site.basis.air_law
    if site.basis.air_design is None:
        air = "Air overpressure, for which no limit is given."
    elif air_law and air_law.measured:
        air = f"Air overpressure in weather unlike the records', which can add up to {weather} dB."
    else:
        air = f"Air overpressure in wind or an inversion, which can add up to {weather} dB."
    return [
        air,
        "Flyrock, dust and fumes.",
        "Shots unlike those recorded in geology, direction, confinement or timing, and holes that "
        "fire together by mistake.",
        "Amplification inside a building, and any structure or service not listed as a receiver.",
    ]
