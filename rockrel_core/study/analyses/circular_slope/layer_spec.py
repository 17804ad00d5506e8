"""The keys of a layer, and of the loads and the reinforcement on a section."""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.study.analyses.rock_mass.spec import RockMassSpec
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Point, Spec, Uncertain, field

MAX_POINTS = 200
FARTHEST_M = 1e7
RU_HELP = "Pore pressure as a share of the weight of the ground above."
STRAIGHT_STRENGTH = ("cohesion_kpa", "friction_deg")


def line_field(label: str, help: str) -> Any:
    return field(label, None, help=help, min_length=2, max_length=MAX_POINTS)


def coordinate_field(label: str, help: str, default: Any = ...) -> Any:
    return field(label, default, at_least=-FARTHEST_M, at_most=FARTHEST_M, help=help)


def _as_in_rock_mass(key: str, default: Any = ...) -> Any:
    meta = RockMassSpec.describe(key)
    limits: dict[str, Any] = {"at_least": meta.at_least, "at_most": meta.at_most}
    return field(meta.label, default, role=meta.role, usual=meta.usual, help=meta.help, **limits)


class HoekBrownSpec(Spec):
    intact_strength_mpa: Uncertain = _as_in_rock_mass("intact_strength_mpa")
    gsi: Uncertain = _as_in_rock_mass("gsi")
    mi: Uncertain = _as_in_rock_mass("mi")
    disturbance: Uncertain = _as_in_rock_mass("disturbance", 0.0)


class LayerSpec(ShearTested):
    name: str = field("Name", "", max_length=60, help="Shown on the section and in tables.")
    top_m: list[Point] | None = line_field(
        "Top", "The layer's upper surface, as [x, level] points. The first layer needs none."
    )
    unit_weight_kn_m3: Uncertain = field(
        "Unit weight",
        role="load",
        above=0,
        at_most=100,
        usual=(14, 28),
        help="Total, with its pore water.",
    )
    cohesion_kpa: Uncertain | None = field(
        "Cohesion",
        None,
        role="strength",
        at_least=0,
        at_most=1e6,
        usual=(0, 150),
        help="Effective cohesion or, with no friction, the undrained strength of clay.",
    )
    friction_deg: Uncertain | None = field(
        "Friction angle",
        None,
        role="strength",
        at_least=0,
        below=90,
        usual=(0, 45),
        help="The effective angle, or zero for undrained clay.",
    )
    cohesion_gain_kpa_m: Uncertain | None = field(
        "Gain of cohesion with depth",
        None,
        role="strength",
        at_least=0,
        at_most=1e4,
        usual=(0, 5),
        help="Added for each unit of depth below a stated level, as in normally consolidated clay.",
    )
    gain_from_m: float | None = coordinate_field(
        "Level where the gain starts", "At and above it, the cohesion is as stated.", None
    )
    hoek_brown: HoekBrownSpec | None = field(
        "Hoek-Brown",
        None,
        source="rock_mass",
        help="The curved strength of closely jointed rock, in place of cohesion and friction.",
    )
    ru: Uncertain | None = field(
        "Pore-pressure ratio ru",
        None,
        role="load",
        at_least=0,
        at_most=1,
        usual=(0, 0.6),
        help=f"{RU_HELP} In this layer it replaces the slope's own ru or water table.",
    )

    @model_validator(mode="after")
    def _have_one_strength(self) -> Self:
        if self.hoek_brown:
            return self
        for key in STRAIGHT_STRENGTH:
            if getattr(self, key) is None:
                raise InputError(key, "is missing. Give cohesion and friction, or hoek_brown.")
        gain = self.cohesion_gain_kpa_m
        if gain and gain.bounds[1] > 0 and self.gain_from_m is None:
            raise InputError("gain_from_m", "is missing. Give the level where the gain starts.")
        return self


def _pressure(label: str, help: str, default: Any = ...) -> Any:
    return field(label, default, role="load", at_least=0, at_most=1e5, usual=(0, 100), help=help)


class SurchargeSpec(Spec):
    from_m: float = coordinate_field("From x", "Where the load starts.")
    to_m: float = coordinate_field("To x", "Where the load ends.")
    pressure_kpa: Uncertain = _pressure("Pressure", "Vertical, over the horizontal area.")
    end_pressure_kpa: Uncertain | None = _pressure(
        "Pressure at the end", "For a load that varies in a straight line. Blank is uniform.", None
    )

    @model_validator(mode="after")
    def _have_width(self) -> Self:
        if abs(self.to_m - self.from_m) < 1e-3:
            raise InputError("to_m", "is where the load starts. Give the load a width.")
        return self


class AnchorSpec(Spec):
    head_m: Point = field("Head", help="The [x, level] of its outer end, on the face.")
    end_m: Point = field("End", help="The [x, level] of its inner end, in the ground.")
    capacity_kn_m: Uncertain = field(
        "Capacity",
        role="support",
        at_least=0,
        at_most=1e7,
        usual=(0, 1000),
        help="The force of one anchor or nail, divided by the spacing along the slope.",
    )
    bond_kn_m_per_m: Uncertain | None = field(
        "Bond",
        None,
        role="support",
        at_least=0,
        at_most=1e7,
        usual=(0, 200),
        help="The pull-out force that each unit of length beyond the slip surface can carry, "
        "divided by the spacing. Blank means that it never pulls out.",
    )
    passive: bool = field(
        "Passive",
        False,
        help="A nail or a geogrid, which works only as the slope moves. Its force is divided by "
        "the factor of safety. A tensioned anchor is active.",
    )

    @model_validator(mode="after")
    def _have_length(self) -> Self:
        for key in ("head_m", "end_m"):
            check_near_origin(key, getattr(self, key))
        if np.hypot(*np.subtract(self.end_m, self.head_m)) < 1e-3:
            raise InputError("end_m", "is at the head. Give the point where it ends in the ground.")
        return self


def check_near_origin(path: str, coordinates: Any) -> None:
    if np.abs(coordinates).max() > FARTHEST_M:
        raise InputError(path, f"has a coordinate beyond {FARTHEST_M:g}. Use a local origin.")
