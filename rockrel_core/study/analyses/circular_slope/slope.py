"""From a study table to a section, its conditions and its given surface."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.monotone import Monotone
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes.circular.given import given_circle, given_polyline, ground_tolerance
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.section import (
    Anchor,
    Conditions,
    Section,
    face_run,
    simple_ground,
    stacked,
)
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.stability import HeldSlip
from rockrel_core.slopes.circular.stations import Limits
from rockrel_core.slopes.circular.strength import rock_constants
from rockrel_core.slopes.critical_surfaces import Searches
from rockrel_core.slopes.weakest_surface import Solver
from rockrel_core.study.analyses.circular_slope.layer_spec import STRAIGHT_STRENGTH
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from rockrel_core.study.analysis import named_under

_ROCK_KEYS = ("intact_strength_mpa", "mi", "gsi", "disturbance")
_NONE, _ONE = np.zeros(1), np.ones(1)


class Slope:
    """`inputs` are the ones that have an effect; `central` are their stated means."""

    def __init__(self, spec: CircularSpec) -> None:
        self.spec = spec
        self.section = _section(spec)
        _check_placed(spec, self.section)
        unused = {
            "water_rise_m": self.section.water is None,
            "ru": self.section.water is not None or all(layer.ru for layer in spec.layers),
            "crack_water_fraction": spec.crack_depth_m.bounds[1] == 0,
        }
        for place, layer in enumerate(spec.layers):
            for key in (*STRAIGHT_STRENGTH, "cohesion_gain_kpa_m"):
                unused[f"layers.{place}.{key}"] = layer.hoek_brown is not None
        self.inputs = {path: v for path, v in spec.inputs().items() if not unused.get(path)}
        toe, head = (
            (min(span), max(span)) if span else None
            for span in (spec.toe_between_m, spec.head_between_m)
        )
        self.limits = Limits(spec.min_depth_m, toe, head)
        self.central = {path: float(value.central) for path, value in self.inputs.items()}
        self.at_centre = self.conditions(self.central)
        self.solver = Solver(self.section, self.conditions, self.at_centre)

    @cached_property
    def monotone(self) -> dict[str, Monotone]:
        """The strengths. A higher mi is left out, since it weakens rock at very low stress."""
        peaked = {f"layers.{place}.hoek_brown.mi" for place in range(len(self.spec.layers))}
        strengths = self.spec.inputs_in_role("strength").keys() & self.inputs.keys()
        return dict.fromkeys(sorted(strengths - peaked), Monotone(+1))

    @property
    def strengths_by_layer(self) -> list[list[str]]:
        layers = (f"layers.{place}." for place in range(len(self.spec.layers)))
        return [[path for path in self.monotone if path.startswith(layer)] for layer in layers]

    def conditions(self, values: Values) -> Conditions:
        """`values` holds a number, or an array of draws, for each input."""
        given = {path: _shared_if_constant(value) for path, value in values.items()}
        spec = self.spec

        def by_row(table: str, key: str, otherwise: Array = _NONE) -> Array:
            paths = (f"{table}.{i}.{key}" for i in range(len(getattr(spec, table))))
            return _stacked_rows(given.get(path, otherwise) for path in paths)

        friction = np.clip(by_row("layers", "friction_deg"), -89.9, 89.9)
        rock = np.zeros((0, 1))
        if any(self.section.curved):
            rock = rock_constants(*(by_row("layers", f"hoek_brown.{k}", _ONE) for k in _ROCK_KEYS))
        pressures = []
        for place in range(len(spec.surcharges)):
            first = given[f"surcharges.{place}.pressure_kpa"]
            pressures += [first, given.get(f"surcharges.{place}.end_pressure_kpa", first)]
        return Conditions(
            unit_weight=by_row("layers", "unit_weight_kn_m3"),
            cohesion=by_row("layers", "cohesion_kpa"),
            tan_friction=np.tan(np.radians(friction)),
            ru=by_row("layers", "ru", given.get("ru", _NONE)),
            seismic=given["seismic_kh"],
            crack_depth=np.maximum(given["crack_depth_m"], 0),
            crack_water=np.clip(given.get("crack_water_fraction", _NONE), 0, 1),
            water_rise=given.get("water_rise_m", _NONE),
            cohesion_gain=by_row("layers", "cohesion_gain_kpa_m"),
            rock=rock,
            surcharge=_stacked_rows(pressures),
            capacity=by_row("reinforcement", "capacity_kn_m"),
            bond=by_row("reinforcement", "bond_kn_m_per_m", np.full(1, np.inf)),
            **self._stretch(given),
        )

    def _stretch(self, given: Mapping[str, Array]) -> dict[str, Array]:
        if "height_m" not in given:
            return {}
        height, angle = given["height_m"], np.minimum(given["face_dip_deg"], 90)
        height = np.where((height > 0) & (angle > 0), height, np.nan)
        stated = self.central["height_m"], self.central["face_dip_deg"]
        widen, heighten = face_run(height, angle) / face_run(*stated), height / stated[0]
        return dict(zip(("widen", "heighten"), np.broadcast_arrays(widen, heighten), strict=True))

    def cases(self, points: Iterable[Mapping[str, float]]) -> Conditions:
        """The conditions at several points, each of which changes some of the central values."""
        whole = [{**self.central, **point} for point in points]
        return self.conditions({path: np.array([p[path] for p in whole]) for path in self.central})

    def searched(self, point: Mapping[str, float] | None = None) -> Searches:
        conditions = self.cases([point]) if point else self.at_centre
        return Searches.of(self.section, conditions, self.limits, self.spec.searches_any_shape)

    def held(self, slip: Surfaces) -> HeldSlip:
        return self.solver.held(slip)

    def given_slip(self) -> Surfaces | None:
        if points := self.spec.surface_m:
            with named_under("surface_m"):
                return given_polyline(self.section, self.at_centre, points)
        if circle := self.spec.circle:
            ends = (circle.toe_m, circle.head_m) if circle.toe_m and circle.head_m else None
            with named_under("circle"):
                shape = circle.x_m, circle.y_m, circle.radius_m
                return given_circle(self.section, self.at_centre, shape, ends)
        return None


def _stacked_rows(rows: Iterable[Array]) -> Array:
    alike = np.broadcast_arrays(*rows)
    return np.stack(alike) if alike else np.zeros((0, 1))


def _shared_if_constant(value: float | Array) -> Array:
    """An input that does not vary is computed with once, not once a draw."""
    draws = np.atleast_1d(np.asarray(value, dtype=float))
    return draws[:1] if (draws == draws[0]).all() else draws


def ground_of(spec: CircularSpec) -> Line:
    if spec.height_m and spec.face_dip_deg:
        return simple_ground(spec.height_m.central, spec.face_dip_deg.central, spec.base_m)
    if spec.benches:
        return Line.through(spec.benches.wall.ground(spec.base_m).tolist())
    return Line.through(spec.ground_m or [])


def _section(spec: CircularSpec) -> Section:
    ground = ground_of(spec)
    height, lowest = float(np.ptp(ground.y)), float(ground.y.min())
    if height < 1e-3:
        raise InputError("ground_m", "is level. Give it a slope.")
    if spec.base_m is not None and spec.base_m > lowest:
        level = units.text(lowest, "m", 6)
        raise InputError("base_m", f"is above the lowest ground. Put it at or below {level}.")
    tops = stacked(ground, [Line.through(layer.top_m or []) for layer in spec.layers[1:]])
    if first := spec.layers[0].top_m:
        filled = Line.through(first).envelope(tops[min(1, len(tops) - 1)], np.maximum)
        _check_filled(ground, filled if len(tops) > 1 else Line.through(first))
    base = spec.base_m
    return Section(
        tops=tops,
        floor=None if base is None else Line(ground.x[[0, -1]], np.full(2, base)),
        water=Line.through(spec.water_table_m) if spec.water_table_m else None,
        wet=tuple(layer.ru is None for layer in spec.layers),
        water_unit_weight=spec.water_unit_weight_kn_m3,
        method=spec.method,
        slices=spec.slices,
        curved=tuple(layer.hoek_brown is not None for layer in spec.layers),
        gain_from=tuple(layer.gain_from_m or 0.0 for layer in spec.layers),
        shear_tested=tuple(layer.shear_tests is not None for layer in spec.layers),
        surcharges=np.array([[s.from_m, s.to_m] for s in spec.surcharges]).reshape(-1, 2),
        anchors=tuple(
            Anchor((a.head_m[0], a.head_m[1]), (a.end_m[0], a.end_m[1]), a.passive)
            for a in spec.reinforcement
        ),
    )


def _check_filled(ground: Line, highest_top: Line) -> None:
    x = np.clip(ground.meets(highest_top), ground.x[0], ground.x[-1])
    gap = ground.at(x) - highest_top.at(x)
    if gap.max() > 0.01 * np.ptp(ground.y):
        where = units.text(float(x[gap.argmax()]), "m", 4)
        problem = f"lies below the ground at x = {where}. Remove it: the first layer starts there."
        raise InputError("layers.0.top_m", problem)


def _check_placed(spec: CircularSpec, section: Section) -> None:
    """Refuse loads, limits and reinforcement that miss the ground."""
    ground = section.ground
    spans = {f"surcharges.{place}.from_m": ends for place, ends in enumerate(section.surcharges)}
    spans |= {key: getattr(spec, key) for key in ("toe_between_m", "head_between_m")}
    for path, ends in spans.items():
        if ends is not None and (max(ends) < ground.x[0] or min(ends) > ground.x[-1]):
            left, right = (units.text(x, "m", 5) for x in ground.x[[0, -1]])
            raise InputError(path, f"is off the ground, which runs from x = {left} to {right}.")
    for place, anchor in enumerate(section.anchors):
        share, gap = ground.highest_above(anchor.head, anchor.end)
        if gap > 2 * ground_tolerance(section):
            key = "head_m" if share == 0 else "end_m"
            what = "is" if share in (0, 1) else "takes the anchor"
            remedy = "Put it on the face" if share == 0 else "Aim the anchor into the slope"
            problem = f"{what} {units.text(gap, 'm')} out in the air. {remedy}."
            raise InputError(f"reinforcement.{place}.{key}", problem)
