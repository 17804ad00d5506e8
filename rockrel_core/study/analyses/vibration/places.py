"""The charge that each place allows, for ground vibration and for air overpressure."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rockrel_core.blasting import airblast, limits
from rockrel_core.blasting.charge_design import Design
from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration.spec import VibrationSpec


@dataclass(frozen=True)
class Place:
    """A receiver, or a bare distance with no name. `offset_m` is east and north of the blast.

    If `is_air`, the design is that of air overpressure. `other` is the same place under the effect
    that allows more, when both have a limit.
    """

    name: str
    distance_m: float
    design: Design
    allowed_kg: float
    supported_kg: float
    offset_m: tuple[float, float] | None = None
    is_air: bool = False
    other: "Place | None" = None

    @classmethod
    def at(cls, distance_m: float, design: Design, name: str = "") -> "Place":
        allowed = float(design.allowed_charge_kg(distance_m))
        return cls(name, distance_m, design, allowed, float(design.supported_charge_kg(distance_m)))

    @cached_property
    def limit_mm_s(self) -> float:
        return float(self.design.limit_mm_s(self.distance_m))

    @property
    def unverified_kg(self) -> float:
        """The allowed charge where the records do not support it, otherwise NaN."""
        return math.nan if self.supported_kg == self.allowed_kg else self.allowed_kg

    @property
    def effects(self) -> list["Place"]:
        """The place under ground vibration, then under air overpressure if that has a limit."""
        return sorted(filter(None, (self, self.other)), key=lambda effect: effect.is_air)

    def confirms(self, charge_kg: float) -> bool:
        return all(effect.design.confirms(self.distance_m, charge_kg) for effect in self.effects)

    def with_overpressure(self, design: Design | None) -> "Place":
        """This place under whichever of the two effects allows less."""
        if design is None:
            return self
        air = replace(Place.at(self.distance_m, design, self.name), is_air=True)
        air = replace(air, offset_m=self.offset_m)
        stricter, other = sorted((self, air), key=_allowed)
        both = replace(stricter, other=other)
        candidates = (self.supported_kg, air.supported_kg)
        supported = [kg for kg in candidates if kg <= both.allowed_kg and both.confirms(kg)]
        return replace(both, supported_kg=max(supported, default=math.nan))


def _allowed(place: Place) -> float:
    return float(np.nan_to_num(place.allowed_kg))


class Allowance(NamedTuple):
    """The governing place and charge, and whether the records support it at every place."""

    place: Place
    charge_kg: float
    is_supported: bool


def allowance(places: list[Place]) -> Allowance | None:
    if not places:
        return None
    governing = min(places, key=_allowed)
    charge = governing.supported_kg
    if charge > 0 and all(place.confirms(charge) for place in places):
        return Allowance(governing, charge, True)
    return Allowance(governing, governing.allowed_kg, False)


@dataclass(frozen=True)
class Basis:
    """The laws and the design frequency that charges are worked out from."""

    spec: VibrationSpec
    law: SiteLaw | None
    air_law: SiteLaw | None
    frequency_hz: float | None

    @cached_property
    def design(self) -> Design:
        limit = self.spec.limit()
        assert limit is not None
        return Design(self.law, limit, self.spec.confidence, self.frequency_hz)

    @cached_property
    def air_design(self) -> Design | None:
        """None if air overpressure has no limit."""
        if self.spec.airblast.limit_db is None:
            return None
        limit = limits.custom(float(airblast.pressure_pa(self.spec.airblast.limit_db)))
        return Design(self.air_law, limit, self.spec.confidence)

    @cached_property
    def receivers(self) -> list[Place]:
        """Under ground vibration alone, as are `distances`."""
        places = []
        for number, receiver in enumerate(self.spec.receivers, 1):
            offset = self.spec.offset_m(receiver)
            by_map = math.hypot(*offset) if offset else math.inf
            distance = min(receiver.distance_m or math.inf, by_map)
            design = replace(self.design, limit=receiver.limit() or self.design.limit)
            place = Place.at(distance, design, receiver.name.strip() or f"Receiver {number}")
            places.append(replace(place, offset_m=offset))
        return places

    @cached_property
    def distances(self) -> list[Place]:
        return [Place.at(distance, self.design) for distance in self.spec.distances_m]

    @cached_property
    def deciding(self) -> list[Place]:
        """The receivers, or with none the distance that allows least, under both effects."""
        places = self.receivers or sorted(self.distances, key=_allowed)[:1]
        return [place.with_overpressure(self.air_design) for place in places]

    @cached_property
    def allowance(self) -> Allowance | None:
        return allowance(self.deciding)
