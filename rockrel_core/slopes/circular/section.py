"""A slope's cross-section, and the strengths and loads that may differ from draw to draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal, NamedTuple, Self

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.slopes.circular.faces import Faces
from rockrel_core.slopes.circular.lines import LEAN, Line

MethodName = Literal["ordinary", "bishop", "spencer", "morgenstern_price"]
_EDGE_TOLERANCE_M = 0.01


class Anchor(NamedTuple):
    """An anchor, nail or geogrid: a straight line from its head into the slope."""

    head: tuple[float, float]
    end: tuple[float, float]
    passive: bool = False


@dataclass(frozen=True)
class Section:
    """`tops` are the layers' upper surfaces from the top down; the first is the ground.

    `wet` says, for each layer, whether the water table sets its pore pressure, `curved` whether it
    has a Hoek-Brown envelope, and `gain_from` the level below which its cohesion grows. The
    strength of a `shear_tested` layer is never negative.
    `surcharges` has a row for each load: the x of its start and of its end.
    """

    tops: tuple[Line, ...]
    floor: Line | None = None
    water: Line | None = None
    wet: tuple[bool, ...] = ()
    water_unit_weight: float = 9.81
    method: MethodName = "bishop"
    slices: int = 50
    curved: tuple[bool, ...] = ()
    gain_from: tuple[float, ...] = ()
    shear_tested: tuple[bool, ...] = ()
    surcharges: Array = field(default_factory=partial(np.empty, (0, 2)))
    anchors: tuple[Anchor, ...] = ()

    @property
    def ground(self) -> Line:
        return self.tops[0]

    @property
    def height(self) -> float:
        return float(np.ptp(self.ground.y))

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.ground)

    @cached_property
    def shortest_slip(self) -> float:
        return 1e-3 * float((self.faces.high - self.faces.low).max())

    @cached_property
    def edge_tolerance(self) -> float:
        """How near a layer's edge a surface must lie to run along it: less than any layer's
        thickness, yet enough for points typed to the centimetre."""
        tops = [top.stretched(1.0, 1.0) for top in self.tops]
        x = np.concatenate([top.x for top in tops])
        thickest = -np.diff([top.at(x) for top in tops], axis=0).min(axis=1)
        thinnest = thickest[thickest > 1e-9].min(initial=np.inf)
        return float(min(_EDGE_TOLERANCE_M, 1e-3 * self.height, 0.2 * thinnest))

    @cached_property
    def corners(self) -> Array:
        """The x of every bend in the section and of the ends of every surcharge, one a row."""
        lines = [*self.tops, *filter(None, [self.water])]
        x = np.unique(np.concatenate([line.x for line in lines]))
        inside = (x > self.ground.x[0]) & (x < self.ground.x[-1])
        bends = x[inside, None] * self.ground.widen
        if not len(self.surcharges):
            return bends
        return np.vstack([bends, self.moved(self.surcharges.reshape(-1, 1))])

    def is_at_edge(self, ends: Array) -> bool:
        """Whether a slip with these ends stops at an end of the ground, off the firm base."""
        x, y = self.ground.x[[0, -1]], self.ground.y[[0, -1]]
        is_open = y > (self.floor.y[0] if self.floor else -np.inf) + 1e-6 * self.height
        reached = np.abs(ends.reshape(-1, 1) - x) < 1e-4 * np.ptp(x)
        return bool((reached & is_open).any())

    def moved(self, x: Array) -> Array:
        """Where a point lies once a simple slope is stretched: it keeps its place about the toe
        and the crest, in proportion to the height."""
        widen, heighten = self.ground.widen, self.ground.heighten
        if isinstance(widen, float):
            return x
        return x * heighten + np.clip(x, 0, self.ground.x[2]) * (widen - heighten)

    @cached_property
    def pond_depth(self) -> Number:
        """The most that the water table stands above the ground; negative if it is all below."""
        if self.water is None:
            return -np.inf
        ground, water = (line.stretched(1.0, 1.0) for line in (self.ground, self.water))
        x = np.clip(np.concatenate([ground.x, water.x]), ground.x[0], ground.x[-1])
        return (water.at(x) - ground.at(x)).max() * self.ground.heighten

    def stretched(self, widen: Array, heighten: Array) -> Self:
        return replace(
            self,
            tops=tuple(top.stretched(widen, heighten) for top in self.tops),
            floor=self.floor and self.floor.stretched(widen, heighten),
            water=self.water and self.water.stretched(widen, heighten),
        )


def stacked(ground: Line, lower_tops: Sequence[Line]) -> tuple[Line, ...]:
    """Layer tops that never cross: the ground cuts them off, and a lower layer displaces those
    above it."""
    tops: list[Line] = []
    for top in reversed(lower_tops):
        highest = top.envelope(tops[0], np.maximum) if tops else top
        tops.insert(0, highest.envelope(ground, np.minimum))
    return ground, *tops


def face_run(height: Array | float, angle_deg: Array | float) -> Array:
    """The horizontal distance from toe to crest."""
    return height * np.maximum(1 / np.tan(np.radians(angle_deg)), LEAN)


def simple_ground(height: float, angle_deg: float, floor_level: float | None) -> Line:
    """One face rising to the right from a toe at the origin, with room for deep circles."""
    run = float(face_run(height, angle_deg))
    depth = height if floor_level is None else min(max(-floor_level, 0.0), 10 * height)
    room = 1.5 * (height + depth) + run / 2
    return Line(np.array([-room, 0, run, run + room]), np.array([0, 0, height, height]))


_NONE, _WHOLE = partial(np.zeros, 1), partial(np.ones, 1)
_NO_ROWS = partial(np.zeros, (0, 1))


@dataclass(frozen=True)
class Conditions:
    """The first four have a row for each layer. Units are kN, m and kPa.

    `widen` and `heighten` stretch a simple slope to another angle and height. `cohesion_gain` has
    a row for each layer, and `rock` has σci, mb, s and a for each. `surcharge` has the pressures at
    the start and end of each load in turn. `capacity` and `bond` have a row for each anchor.
    """

    unit_weight: Array
    cohesion: Array
    tan_friction: Array
    ru: Array
    seismic: Array = field(default_factory=_NONE)
    crack_depth: Array = field(default_factory=_NONE)
    crack_water: Array = field(default_factory=_NONE)
    water_rise: Array = field(default_factory=_NONE)
    widen: Array = field(default_factory=_WHOLE)
    heighten: Array = field(default_factory=_WHOLE)
    cohesion_gain: Array = field(default_factory=_NO_ROWS)
    rock: Array = field(default_factory=_NO_ROWS)
    surcharge: Array = field(default_factory=_NO_ROWS)
    capacity: Array = field(default_factory=_NO_ROWS)
    bond: Array = field(default_factory=_NO_ROWS)

    @property
    def count(self) -> int:
        return max(value.shape[-1] for value in vars(self).values())

    @property
    def is_stretched(self) -> bool:
        return bool((self.widen != 1).any() or (self.heighten != 1).any())

    @property
    def shared_geometry(self) -> list[float] | None:
        """The crack depth and stretch, if every draw has the same."""
        parts = self.crack_depth, self.widen, self.heighten
        return [part[0] for part in parts] if all(len(part) == 1 for part in parts) else None

    def take(self, index: Array | slice) -> "Conditions":
        return Conditions(*(columns(value, index) for value in vars(self).values()))


def columns(values: Array, index: Array | slice) -> Array:
    """Some circles or draws of an array, unless all of them share it."""
    return values if values.shape[-1] == 1 else values[..., index]
