"""What a rock mass gives to a slope's layer that links to it: its Hoek-Brown inputs."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.reliability.inputs import Fixed, FromTests, Input, Interval
from rockrel_core.study.analyses.rock_mass.strength import RockMass
from rockrel_core.study.analysis import Offer, Supplied

_KEYS = ("intact_strength_mpa", "gsi", "mi", "disturbance")


def _study_form(value: Input) -> Any:
    if isinstance(value, Fixed):
        return value.value
    if isinstance(value, Interval):
        return {"interval": [value.low, value.high]}
    if isinstance(value, FromTests):
        return {"dist": value.dist, "tests": list(value.tests), "spot_share": value.spot_share}
    parameters = {key: getattr(value, key) for key in ("dist", "mean", "sd", "min", "max", "mode")}
    return {key: parameter for key, parameter in parameters.items() if parameter is not None}


def _hoek_brown(rock: RockMass, options: Mapping[str, Any]) -> Supplied:
    """The inputs themselves, so that their ranges and distributions carry over."""
    values = {key: _study_form(getattr(rock.spec, key)) for key in _KEYS}
    correlated = any(set(entry.between) <= set(_KEYS) for entry in rock.spec.correlations)
    warning = "The rock mass's correlations are not linked. State them for the slope too."
    return Supplied(values, [warning] if correlated else [])


OFFERS = {"hoek_brown": Offer(_hoek_brown)}
