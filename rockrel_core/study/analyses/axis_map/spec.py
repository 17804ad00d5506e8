"""The `[axis_map]` table."""

from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.study.spec import field
from rockrel_core.study.tunnel import Triple
from rockrel_core.study.tunnel.central import UnsampledBlocksSpec


class Quantity(NamedTuple):
    label: str
    unit: str


QUANTITIES = {
    "required_pressure_kpa": Quantity("Required support pressure", "kpa"),
    "largest_volume_m3": Quantity("Largest block volume", "m3"),
    "largest_mass_t": Quantity("Largest block mass", "t"),
    "apex_height_m": Quantity("Greatest apex height", "m"),
    "factor_of_safety": Quantity("Least factor of safety", ""),
    "eta": Quantity("Least interval index η", ""),
    "sliding_factor_of_safety": Quantity("Least FS of sliding blocks", ""),
    "sliding_eta": Quantity("Least η of sliding blocks", ""),
}
Objective = Literal[
    "required_pressure_kpa", "largest_volume_m3", "apex_height_m", "factor_of_safety", "eta"
]


class AxisMapSpec(UnsampledBlocksSpec):
    combination: list[int] = field(
        "Joints to combine",
        [],
        at_least=1,
        at_most=8,
        max_length=3,
        help="Three joint numbers, counting from 1. By default, every combination is mapped.",
    )
    objective: Objective = field(
        "Choose the axis by",
        "required_pressure_kpa",
        options={key: quantity.label for key, quantity in QUANTITIES.items()},
        help="By pressure, the best axes on the map are compared by their design pressure, which "
        "covers every kind of block. By any other quantity the map alone chooses.",
    )
    min_plunge_deg: float = field(
        "Least plunge allowed",
        0.0,
        at_least=-90,
        at_most=90,
        usual=(-90, 90),
        help="The recommended axis plunges at least this much. A negative plunge rises.",
    )
    max_plunge_deg: float = field(
        "Greatest plunge allowed",
        90.0,
        at_least=-90,
        at_most=90,
        usual=(-90, 90),
        help="The steepest drive that can be built: about 8° for a truck ramp, 90° for a shaft.",
    )
    step_deg: float = field(
        "Map step",
        5.0,
        at_least=1,
        at_most=30,
        usual=(2, 30),
        help="Halving it takes four times as long. It is rounded to divide 90°.",
    )

    @model_validator(mode="after")
    def _fit_the_joints_and_plunges(self) -> Self:
        count = len(self.joints)
        if self.combination and (len(set(self.combination)) < 3 or max(self.combination) > count):
            raise InputError("combination", f"must be three different joints from 1 to {count}.")
        if self.min_plunge_deg > self.max_plunge_deg:
            raise InputError("min_plunge_deg", "is above the greatest plunge allowed. Swap them.")
        if self.objective == "eta" and not self.has_ranges:
            raise InputError("objective", "η needs a range. Give a strength one, or choose again.")
        return self

    @property
    def has_ranges(self) -> bool:
        return not all(isinstance(value, Fixed) for value in self.inputs().values())

    @property
    def has_ranged_loads(self) -> bool:
        return not all(isinstance(value, Fixed) for value in self.inputs_in_role("load").values())

    def triples(self) -> list[Triple]:
        chosen = {joint - 1 for joint in self.combination}
        return [triple for triple in super().triples() if chosen <= set(triple)]

    def grid(self) -> tuple[Array, Array]:
        """Trends short of 360°, and plunges up to 90°."""
        count = round(90 / self.step_deg)
        plunges = np.arange(-count, count + 1) * 90 / count
        # A symmetric tunnel that rises is one that falls the other way.
        if min(self.min_plunge_deg, self.tunnel.plunge_deg) >= 0 and self._is_symmetric():
            plunges = plunges[count:]
        return np.arange(4 * count) * 90 / count, plunges

    def _is_symmetric(self) -> bool:
        outline = self.tunnel.outline()
        mirrored = outline * (-1, 1) + (outline[:, 0].min() + outline[:, 0].max(), 0)
        gaps = np.abs(outline[:, None] - mirrored).max(axis=-1).min(axis=1)
        return bool(gaps.max() < 1e-9 * sections.span(outline))
