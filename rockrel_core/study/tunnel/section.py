"""The `tunnel` key: a section and an axis."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.errors import InputError
from rockrel_core.study.analysis import named_under
from rockrel_core.study.spec import Point, Spec, field

SHAPES = {
    "three_centred_arch": "Three-centred arch",
    "rectangle": "Rectangle",
    "circle": "Circle",
    "horseshoe": "Horseshoe",
    "polygon": "Typed polygon",
}
DIMENSIONS = {
    "three_centred_arch": ("width_m", "wall_height_m", "arch_rise_m"),
    "rectangle": ("width_m", "height_m"),
    "circle": ("diameter_m",),
    "horseshoe": ("width_m", "height_m"),
    "polygon": ("points_m",),
}
_SMALLEST_M, _LARGEST_M = 0.01, 1000.0


class TunnelSpec(Spec):
    shape: Literal["three_centred_arch", "rectangle", "circle", "horseshoe", "polygon"] = field(
        "Section",
        options=SHAPES,
        help="A horseshoe has a half-circle roof, walls that curve in and a flat floor.",
    )
    width_m: float | None = field(
        "Width",
        None,
        at_least=_SMALLEST_M,
        at_most=_LARGEST_M,
        usual=(2, 15),
        help="As excavated, at the widest place.",
    )
    height_m: float | None = field(
        "Height",
        None,
        at_least=_SMALLEST_M,
        at_most=_LARGEST_M,
        usual=(2, 15),
        help="As excavated, from the floor to the crown.",
    )
    wall_height_m: float | None = field(
        "Wall height",
        None,
        at_least=0,
        at_most=_LARGEST_M,
        usual=(1, 10),
        help="From the floor to where the arch springs.",
    )
    arch_rise_m: float | None = field(
        "Arch rise",
        None,
        at_least=_SMALLEST_M,
        at_most=_LARGEST_M,
        usual=(0.5, 5),
        help="From the top of the walls to the crown.",
    )
    diameter_m: float | None = field(
        "Diameter",
        None,
        at_least=_SMALLEST_M,
        at_most=_LARGEST_M,
        usual=(2, 15),
        help="As excavated, before any lining.",
    )
    points_m: list[Point] | None = field(
        "Outline",
        None,
        item="Corner",
        min_length=3,
        max_length=200,
        help="Corners in order round a convex opening: x to the right looking along the axis, "
        "y up.",
    )
    trend_deg: float = field(
        "Trend",
        0.0,
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="The direction of the axis, clockwise from north.",
    )
    plunge_deg: float = field(
        "Plunge",
        0.0,
        at_least=-90,
        at_most=90,
        usual=(-90, 90),
        help="Positive downward along the trend; 90° is a shaft.",
    )

    @model_validator(mode="after")
    def _fit_the_shape(self) -> Self:
        wanted, name = DIMENSIONS[self.shape], SHAPES[self.shape].lower()
        for key in dict.fromkeys(key for keys in DIMENSIONS.values() for key in keys):
            given = getattr(self, key) is not None
            if given != (key in wanted):
                fault = "is not used" if given else "is missing"
                raise InputError(key, f"{fault}: a {name} takes {', '.join(wanted)}.")
        if self.shape == "horseshoe" and self.width_m and self.height_m:
            low, high = 0.5 * self.width_m, 1.25 * self.width_m
            if not low <= self.height_m <= high:
                limits = f"{units.text(low, 'm')} to {units.text(high, 'm')}"
                raise InputError("height_m", f"must be from {limits} for a horseshoe this wide.")
        if self.points_m:
            points = np.array(self.points_m)
            if np.abs(points).max() > _LARGEST_M or sections.span(points) < _SMALLEST_M:
                size, reach = units.text(_SMALLEST_M, "m"), units.text(_LARGEST_M, "m")
                raise InputError("points_m", f"must span at least {size}, within {reach} of zero.")
            with named_under("points_m"):
                sections.polygon(points)
        return self

    def outline(self, chords: int = sections.CHORDS_AN_ARC) -> Array:
        """(corners, 2), convex and anticlockwise, with `chords` to each arc."""
        sizes = [getattr(self, key) for key in DIMENSIONS[self.shape]]
        straight = self.shape in ("rectangle", "polygon")
        return getattr(sections, self.shape)(*sizes, *(() if straight else (chords,)))

    def frame(self) -> Array:
        return sections.tunnel_frame(self.trend_deg, self.plunge_deg)
