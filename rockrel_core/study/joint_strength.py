"""The keys that give a joint its strength by Barton-Bandis, in place of cohesion and friction."""

from typing import Any

from rockrel_core.errors import InputError
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes.barton_bandis import GREATEST_ANGLE_DEG, BartonBandis
from rockrel_core.study.spec import Spec, Uncertain, field

EQUATION = "Barton-Bandis:  c = 0 and φ = φr + JRC log₁₀(JCS / σn), kept from φr to 70°"
ASSUMPTION = (
    "With Barton-Bandis strength, σn is the joint's effective normal force over its area. The "
    "joint has no infill, and JRC and JCS are those of its whole length: no scale correction is "
    "made to them."
)


class BartonBandisSpec(Spec):
    jrc: Uncertain = field(
        "JRC",
        role="strength",
        at_least=0,
        at_most=20,
        usual=(0, 20),
        help="Joint roughness coefficient, from 0 (smooth and flat) to 20 (very rough). Give the "
        "value for the joint's whole length, which is lower than that of a small sample.",
    )
    jcs_mpa: Uncertain = field(
        "JCS",
        role="strength",
        above=0,
        at_most=1000,
        usual=(10, 200),
        help="Compressive strength of the joint's walls, as from a Schmidt hammer. Weathering and "
        "a long joint both lower it.",
    )
    residual_friction_deg: Uncertain = field(
        "Residual friction angle",
        role="strength",
        at_least=0,
        at_most=GREATEST_ANGLE_DEG,
        usual=(15, 35),
        help="Of the joint's walls once their roughness has been sheared off.",
    )


def barton_bandis_field() -> Any:
    tip = "The strength of a rough joint with no infill, in place of cohesion and friction."
    return field("Barton-Bandis", None, help=tip)


def require_one_strength(joint: Any) -> None:
    """For a table with `friction_deg`, `cohesion_kpa` and `barton_bandis`."""
    if joint.barton_bandis is None:
        if joint.friction_deg is None:
            raise InputError("friction_deg", "is missing. Add it, or give barton_bandis instead.")
        return
    problem = "is not used with barton_bandis, which gives the whole strength. Remove one of them."
    if joint.friction_deg is not None:
        raise InputError("friction_deg", problem)
    if any(joint.cohesion_kpa.bounds):
        raise InputError("cohesion_kpa", problem)


def rough_joint(values: Values, prefix: str = "") -> BartonBandis | None:
    """The strength in each draw of the joint whose keys start with `prefix`, if it has them."""
    paths = [f"{prefix}barton_bandis.{key}" for key in BartonBandis._fields]
    return BartonBandis(*(values[path] for path in paths)) if paths[0] in values else None
