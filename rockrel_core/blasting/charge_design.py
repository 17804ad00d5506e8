"""A site law and a limit, turned into charges and distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting.limits import Limit
from rockrel_core.blasting.site_law import SiteLaw

_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Design:
    """Every answer is NaN where none can be recommended, as it is with no law at all.

    For air overpressure, the law and the limit are both in Pa.
    """

    law: SiteLaw | None
    limit: Limit
    confidence: float
    frequency_hz: float | None = None

    def limit_mm_s(self, distance_m: Any) -> Array:
        return self.limit.ppv_mm_s(self.frequency_hz, distance_m)

    def allowed_charge_kg(self, distance_m: Any) -> Array:
        """Where the bound meets the limit, or less if the limit's distance rules say so."""
        if self.law is None:
            return np.full(np.shape(distance_m), np.nan)
        by_law = self.law.charge_for(self.limit_mm_s(distance_m), distance_m, self.confidence)
        charge = np.minimum(by_law, self.limit.most_charge_kg(distance_m))
        return np.where(charge > 0, charge, np.nan)

    def supported_charge_kg(self, distance_m: Any) -> Array:
        """The largest allowed charge that needs no extrapolation."""
        law = self.law
        if law is None or not law.measured:
            return np.full(np.shape(distance_m), np.nan)
        by_scaled = (np.asarray(distance_m) / law.measured["scaled distance"].low) ** (1 / law.root)
        most = np.minimum(law.measured["charge"].high, by_scaled)
        charge = np.minimum(self.allowed_charge_kg(distance_m), most)
        # A weak fit's bound rises again at small charges.
        meets = law.bound(distance_m, charge, self.confidence) <= _ROUNDING * self.limit_mm_s(
            distance_m
        )
        return np.where(meets & law.within_records(distance_m, charge), charge, np.nan)

    def confirms(self, distance_m: float, charge_kg: float) -> bool:
        """Whether the records show that a charge meets the limit, or a harder case does.

        A harder case is a nearer place, or a larger charge if this one is below those measured.
        """
        law = self.law
        if law is None or not law.usable or not law.measured:
            return False
        charge_kg = max(charge_kg, law.measured["charge"].low)
        by_scaled = law.measured["scaled distance"].high * charge_kg**law.root
        nearer = min(distance_m, law.measured["distance"].high, by_scaled)
        meets = law.bound(nearer, charge_kg, self.confidence) <= _ROUNDING * self.limit_mm_s(
            distance_m
        )
        return bool(meets and law.within_records(nearer, charge_kg))

    def safe_distance_m(self, charge_kg: float) -> float:
        """The distance beyond which a charge meets the limit and its distance rules."""
        if self.law is None:
            return np.nan
        distance = np.inf
        # A limit that steps down with distance is solved from its farthest zone inward.
        for _ in range(3 if self.limit.by_distance else 1):
            limit = self.limit_mm_s(distance)
            distance = float(self.law.distance_for(limit, charge_kg, self.confidence))
        return float(np.maximum(distance, self.limit.least_distance_m(charge_kg)))

    def chance_above(self, distance_m: Any, charge_kg: Any) -> Array:
        if self.law is None or not self.law.usable:
            return np.full(np.broadcast(distance_m, charge_kg).shape, np.nan)
        return self.law.chance_above(self.limit_mm_s(distance_m), distance_m, charge_kg)
