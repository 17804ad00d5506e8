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
    unverified = site.is_synthetic or not doubts.is_verified(site)
    values = {"allowed_charge_kg": site.charge_kg, "allowed_charge_unverified": unverified}
    return Supplied(values, doubts=[f"{clause}." for clause in doubts.of_charge(site)[:1]])


def _nearest_receiver(site: Site, options: Mapping[str, Any]) -> Supplied:
    places = site.receivers or site.distances
    if not places:
        raise AnalysisError("has no receiver")
    return Supplied({"nearest_receiver_m": float(min(place.distance_m for place in places))})


OFFERS = {
    "allowed_charge_kg": Offer(_charge),
    "nearest_receiver_m": Offer(_nearest_receiver, rests_on_data=False),
}
