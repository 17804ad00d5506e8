"""The keys for loads on tunnel blocks, and for their support."""

from typing import Self

from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.rockmass.orientation import line_vector
from rockrel_core.study.spec import Spec, Uncertain, field


class DirectedSpec(Spec):
    """A load with no trend acts in the worst direction for each block."""

    trend_deg: float | None = field(
        "Trend",
        None,
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="The force acts toward this trend. By default, each block takes its worst direction.",
    )
    plunge_deg: float | None = field(
        "Plunge",
        None,
        at_least=-90,
        at_most=90,
        usual=(-90, 90),
        help="Positive downward, negative upward. Level if only the trend is given.",
    )

    @model_validator(mode="after")
    def _plunge_needs_trend(self) -> Self:
        if self.trend_deg is None and self.plunge_deg is not None:
            problem = "is missing. Add it, or remove plunge_deg to take the worst direction."
            raise InputError("trend_deg", problem)
        return self

    def direction(self) -> Array | None:
        if self.trend_deg is None:
            return None
        return line_vector(self.trend_deg, self.plunge_deg or 0.0)


class SeismicSpec(DirectedSpec):
    coefficient: Uncertain = field(
        "Coefficient",
        role="load",
        at_least=0,
        at_most=100,
        usual=(0, 1),
        help="The force as a share of the block's weight.",
    )


class BlastSpec(DirectedSpec):
    ppv_mm_s: Uncertain = field(
        "PPV",
        role="load",
        at_least=0,
        at_most=20_000,
        usual=(0, 300),
        help="Peak particle velocity at the block.",
    )
    frequency_hz: Uncertain = field(
        "Frequency",
        role="load",
        above=0,
        at_most=10_000,
        usual=(5, 200),
        help="The main frequency of the band that holds most of the record's energy.",
    )
    dynamic_coefficient: Uncertain = field(
        "Dynamic coefficient",
        0.2,
        role="load",
        at_least=0,
        at_most=1,
        usual=(0.1, 0.2),
        help="The share of the peak acceleration that acts as a steady force. Gao et al. give "
        "0.1 to 0.2.",
    )


class AccelerationSpec(Spec):
    horizontal_acceleration_g: Uncertain = field(
        "Horizontal acceleration",
        0.0,
        role="load",
        at_least=0,
        at_most=100,
        usual=(0, 1),
        help="Peak ground acceleration of a microseismic event, acting outward.",
    )
    vertical_acceleration_g: Uncertain = field(
        "Vertical acceleration",
        0.0,
        role="load",
        at_least=-100,
        at_most=100,
        usual=(-0.5, 0.5),
        help="Positive downward. Upward can be worse for a block that slides: try both signs.",
    )


class MicroseismicSpec(AccelerationSpec):
    trend_deg: float | None = field(
        "Trend",
        None,
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="The horizontal force acts toward this trend. By default, each block takes its worst.",
    )


class BoltsSpec(Spec):
    capacity_kn: Uncertain = field(
        "Capacity",
        role="support",
        at_least=0,
        at_most=100_000,
        usual=(50, 300),
        help="Of one bolt: the least of its steel, its plate and its anchorage.",
    )
    spacing_m: float = field(
        "Spacing",
        at_least=0.1,
        at_most=100,
        usual=(0.75, 2.5),
        help="Of a square pattern all round the opening, floor included.",
    )
    length_m: float = field(
        "Length",
        above=0,
        at_most=100,
        usual=(1.5, 6),
        help="From the wall to the tip, with the anchorage.",
    )
    anchorage_m: float = field(
        "Anchorage",
        0.5,
        at_least=0,
        at_most=100,
        usual=(0, 2),
        help="A bolt counts only if at least this much of it lies beyond the block.",
    )

    @model_validator(mode="after")
    def _reach_the_rock(self) -> Self:
        if self.anchorage_m >= self.length_m:
            raise InputError("length_m", "must be more than the anchorage.")
        return self

    @property
    def reach_m(self) -> float:
        """How much of a bolt may lie in a block that it holds."""
        return self.length_m - self.anchorage_m


class SupportSpec(Spec):
    pressure_kpa: Uncertain = field(
        "Pressure",
        0.0,
        role="support",
        at_least=0,
        at_most=100_000,
        usual=(0, 200),
        help="What mesh, shotcrete or steel sets give round the perimeter. It is passive, acts "
        "normal to a block's exposed faces, and does not act on the face of the drive.",
    )
    face_pressure_kpa: Uncertain = field(
        "Face pressure",
        0.0,
        role="support",
        at_least=0,
        at_most=100_000,
        usual=(0, 50),
        help="What shotcrete or dowels give on the face of the drive. No other support acts there.",
    )
    bolts: BoltsSpec | None = field("Bolt", None, help="A square pattern, set normal to the wall.")
