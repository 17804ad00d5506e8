"""The keys of [bench]."""

from dataclasses import fields
from typing import Self

from pydantic import model_validator

from rockrel_core import units
from rockrel_core.blasting.bench import HARD_ROCK_THROW, Pattern, UnitCosts
from rockrel_core.errors import InputError
from rockrel_core.study.spec import Spec, field

_DEAREST = 1e9


class CostsSpec(Spec):
    drilling_per_m: float = field(
        "Drilling price",
        at_least=0,
        at_most=_DEAREST,
        help="For each unit length of hole, at the diameter priced.",
    )
    priced_diameter_mm: float | None = field(
        "Diameter priced",
        None,
        at_least=20,
        at_most=500,
        help="Other sizes are priced in proportion. By default, it is your hole diameter.",
    )
    explosive_per_kg: float = field(
        "Explosive price",
        at_least=0,
        at_most=_DEAREST,
        help="For each unit mass of explosive, loaded in the hole.",
    )
    initiation_per_hole: float = field(
        "Primer and detonator, per hole",
        0.0,
        at_least=0,
        at_most=_DEAREST,
        help="The price of all that is needed to fire one hole.",
    )
    handling_per_m3: float = field(
        "Handling price",
        0.0,
        at_least=0,
        at_most=_DEAREST,
        help="Loading, hauling and crushing, for rock measured in the bench.",
    )
    priced_size_m: float = field(
        "Median size priced",
        0.4,
        at_least=0.01,
        at_most=5,
        help="The median fragment size at which the handling price applies.",
    )
    handling_exponent: float = field(
        "Rise of handling with size",
        0.0,
        at_least=0,
        at_most=3,
        usual=(0, 1),
        help="Handling goes as size to this power: at 0.3, twice the size costs 23% more.",
    )
    oversize_per_m3: float = field(
        "Price of breaking oversize",
        0.0,
        at_least=0,
        at_most=_DEAREST,
        help="For each unit volume of the blocks that are too large and must be broken again.",
    )


class BenchSpec(Spec):
    hole_diameter_mm: float = field(
        "Hole diameter",
        at_least=20,
        at_most=500,
        usual=(64, 250),
        help="The explosive is taken to fill the whole width of the hole.",
    )
    bench_height_m: float = field(
        "Bench height",
        at_least=0.5,
        at_most=100,
        usual=(5, 25),
        help="From the floor to the top of the bench, without the subdrill.",
    )
    burden_m: float = field(
        "Burden", at_least=0.1, at_most=30, usual=(1.5, 9), help="From a hole to the free face."
    )
    spacing_m: float = field(
        "Spacing", at_least=0.1, at_most=30, usual=(1.5, 10), help="Between holes in a row."
    )
    stemming_m: float = field(
        "Stemming",
        at_least=0.05,
        at_most=100,
        usual=(1, 8),
        help="The inert fill at the top of a hole.",
    )
    subdrill_m: float = field(
        "Subdrill", 0.0, at_least=0, at_most=10, usual=(0, 3), help="Drilled below the floor."
    )
    holes: int = field(
        "Holes in the shot",
        1,
        at_least=1,
        at_most=100_000,
        help="It gives the shot's total charge, rock and drilling, and changes nothing else.",
    )
    explosive_density_kg_m3: float = field(
        "Explosive density",
        at_least=100,
        at_most=2500,
        usual=(750, 1350),
        help="As loaded in the hole. With the diameter, it gives the charge in each unit length.",
    )
    weight_strength: float = field(
        "Weight strength",
        1.0,
        at_least=0.2,
        at_most=3,
        usual=(0.7, 1.4),
        help="Energy by weight, with ANFO as 1.",
    )
    rock_factor: float = field(
        "Rock factor",
        at_least=0.5,
        at_most=30,
        usual=(2, 13),
        help="Kuz-Ram's A. Harder and more massive rock has a higher one.",
    )
    oversize_m: float = field(
        "Oversize",
        1.0,
        at_least=0.05,
        at_most=10,
        usual=(0.4, 2),
        help="Blocks larger than this must be broken again.",
    )
    allowed_charge_kg: float | None = field(
        "Allowed charge per delay",
        None,
        source="vibration",
        at_least=0.001,
        at_most=1e7,
        usual=(20, 1000),
        help="What the vibration limit allows.",
    )
    allowed_charge_unverified: bool = field(
        "That charge is unverified",
        False,
        help="It is extrapolated, or comes from a site law that was not measured at this site.",
    )
    flyrock_constant: float = field(
        "Flyrock constant",
        HARD_ROCK_THROW,
        at_least=5,
        at_most=100,
        usual=(13.5, 27),
        help="Richards and Moore's k: 13.5 in soft rock, 27 in hard rock.",
    )
    nearest_receiver_m: float | None = field(
        "Nearest neighbour",
        None,
        source="vibration",
        above=0,
        at_most=1e8,
        help="Checked against the flyrock clearance.",
    )
    other_diameters_mm: list[float] = field(
        "Other hole sizes",
        [],
        at_least=20,
        at_most=500,
        max_length=20,
        help="The search for the cheapest pattern tries these as well as your own.",
    )
    costs: CostsSpec | None = field(
        "Costs",
        None,
        help="Your prices, in any one currency. With them, the cheapest pattern is found.",
    )

    @model_validator(mode="after")
    def _leave_room_for_the_charge(self) -> Self:
        if self.stemming_m >= self.bench_height_m:
            height = units.text(self.bench_height_m, "m")
            problem = f"leaves no charge above the floor. Make it less than the bench, {height}."
            raise InputError("stemming_m", problem)
        return self

    def pattern(self) -> Pattern:
        return Pattern(**{key.name: getattr(self, key.name) for key in fields(Pattern)})

    def unit_costs(self) -> UnitCosts | None:
        if self.costs is None:
            return None
        diameter = self.costs.priced_diameter_mm or self.hole_diameter_mm
        prices = vars(self.costs) | {"priced_diameter_mm": diameter}
        return UnitCosts(**prices, oversize_m=self.oversize_m)
