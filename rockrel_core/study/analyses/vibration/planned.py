"""A planned shot, set against every limit at every place."""

from dataclasses import replace
from typing import NamedTuple

from rockrel_core.blasting import airblast
from rockrel_core.blasting.planned_shot import Exposure, Quantity, exposure
from rockrel_core.reliability import sampling
from rockrel_core.reliability.inputs import Interval
from rockrel_core.reliability.problem import Problem
from rockrel_core.study.analyses.vibration.places import Basis, Place
from rockrel_core.study.analyses.vibration.spec import PlannedSpec
from rockrel_core.study.analysis import Context

# Only charge and distance are drawn; the scatter is integrated exactly, so few draws are enough.
_MOST_DRAWS = 2**12


class Shot(NamedTuple):
    """`distance` is to the shot's own point, if it has one."""

    charge: Quantity
    distance: Quantity | None

    @classmethod
    def drawn(cls, given: PlannedSpec, context: Context) -> "Shot":
        problem = Problem(lambda **values: 0.0, given.inputs())
        how = context.sampling.at_most(_MOST_DRAWS if problem.uncertain else 1)
        draws, _ = next(sampling.draws(problem, how))
        quantities = {
            key: Quantity(
                value.central, draws[key], value.bounds if isinstance(value, Interval) else None
            )
            for key, value in given.inputs().items()
        }
        return cls(quantities["charge_kg"], quantities.get("distance_m"))


class Check(NamedTuple):
    """One effect at one place."""

    place: Place
    exposure: Exposure


def checks(shot: Shot, basis: Basis) -> list[Check]:
    """At the shot's own point, if it has one, and then at each receiver."""
    targets = [(place, Quantity(place.distance_m, place.distance_m)) for place in basis.receivers]
    if shot.distance:
        targets.insert(0, (Place.at(shot.distance.central, basis.design), shot.distance))
    made = []
    for place, distance in targets:
        for effect in place.with_overpressure(basis.air_design).effects:
            exposed = exposure(effect.design, shot.charge, distance)
            if effect.is_air and is_published_range(basis):
                # Only a shot that exceeds the low estimate too is known to exceed the limit.
                low = airblast.estimate(
                    airblast.CONFINED_CONSTANTS[0], basis.spec.airblast.exponent
                )
                lenient = exposure(replace(effect.design, law=low), shot.charge, distance)
                exposed = exposed._replace(
                    least=lenient.least, median_exceeds=lenient.median_exceeds
                )
            made.append(Check(effect, exposed))
    return made


def is_published_range(basis: Basis) -> bool:
    """Whether air overpressure is neither fitted nor typed, and is the published high estimate."""
    return not (basis.air_law and basis.air_law.measured) and not basis.spec.airblast.constant


class Planned(NamedTuple):
    shot: Shot
    safe_distance_m: float
    safe_distance_verified: bool
    checks: list[Check]

    @classmethod
    def of(cls, shot: Shot, basis: Basis) -> "Planned":
        distance = basis.design.safe_distance_m(shot.charge.central)
        is_verified = bool(basis.law and basis.law.within_records(distance, shot.charge.central))
        return cls(shot, distance, is_verified, checks(shot, basis))

    @property
    def charge_kg(self) -> float:
        return self.shot.charge.central

    @property
    def has_ranges(self) -> bool:
        return any(quantity and quantity.ends for quantity in self.shot)

    @property
    def ground(self) -> list[Check]:
        return [check for check in self.checks if not check.place.is_air]
