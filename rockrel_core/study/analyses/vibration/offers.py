"""What a vibration case gives to a bench that links to it."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError
from rockrel_core.study.analyses.vibration import doubts
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analysis import Offer, Supplied


def _charge(site: Site, options: Mapping[str, Any]) -> Supplied:
    """The governing charge, which meets the limits on ground vibration and air overpressure."""
    if not site.charge_kg > 0:
        raise AnalysisError("recommends no charge")
    clauses = doubts.of_charge(site) + doubts.at_the_planned_point(site)
    unverified = site.is_synthetic or bool(clauses)
    values = {"allowed_charge_kg": site.charge_kg, "allowed_charge_unverified": unverified}
    return Supplied(values, doubts=[f"{clause}." for clause in clauses[:1]])


def _nearest_receiver(site: Site, options: Mapping[str, Any]) -> Supplied:
    """The planned shot's own point is protected as a receiver is."""
    distances = [place.distance_m for place in site.receivers or site.distances]
    if site.planned and site.planned.shot.distance:
        distances += site.planned.shot.distance.checked()
    if not distances:
        raise AnalysisError("has no receiver")
    return Supplied({"nearest_receiver_m": float(min(distances))})


OFFERS = {
    "allowed_charge_kg": Offer(_charge),
    "nearest_receiver_m": Offer(_nearest_receiver, rests_on_data=False),
}
