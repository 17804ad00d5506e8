"""What a direction map gives to a tunnel that links to it: the best axis."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError
from rockrel_core.study.analysis import Offer, Supplied


def _best_axis(axis_map: Any, options: Mapping[str, Any]) -> Supplied:
    if not axis_map.best:
        raise AnalysisError("recommends no axis")
    return Supplied({key: float(axis_map.best[key]) for key in ("trend_deg", "plunge_deg")})


OFFERS = {"tunnel": Offer(_best_axis)}
