"""From a study table to a section, its conditions and its given circle."""

from collections.abc import Mapping

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.section import (
    Conditions,
    Section,
    face_run,
    simple_ground,
    stacked,
)
from rockrel_core.slopes.circular.slips import Slips, faults, joined, masses, turned
from rockrel_core.slopes.circular.stability import HeldSlip, solve
from rockrel_core.slopes.circular.stations import Limits
from rockrel_core.study.analyses.circular_slope.spec import CircleSpec, CircularSpec

_NO_SLIP = {
    "floor": "passes below the firm base. Shorten its radius, or lower the base.",
    "outside": "runs past the end of the ground. Shorten its radius, or extend the ground.",
    "overhang": "turns back under the ground. Put its centre above both its ends.",
}


class Slope:
    """`inputs` are the ones that have an effect; `central` are their stated means."""

    def __init__(self, spec: CircularSpec) -> None:
        self.spec = spec
        self.section = _section(spec)
        unused = {
            "water_rise_m": self.section.water is None,
            "ru": self.section.water is not None or all(layer.ru for layer in spec.layers),
            "crack_water_fraction": spec.crack_depth_m.bounds[1] == 0,
        }
        self.inputs = {path: v for path, v in spec.inputs().items() if not unused.get(path)}
        self.limits = Limits(spec.min_depth_m)
        self.central = {path: float(value.central) for path, value in self.inputs.items()}
        self.at_centre = self.conditions(self.central)

    def conditions(self, values: Values) -> Conditions:
        """`values` holds a number, or an array of draws, for each input."""
        given = {path: _shared_if_constant(value) for path, value in values.items()}
        none = np.zeros(1)

        def by_layer(key: str, otherwise: Array = none) -> Array:
            paths = (f"layers.{i}.{key}" for i in range(len(self.spec.layers)))
            rows = [given.get(path, otherwise) for path in paths]
            return np.stack(np.broadcast_arrays(*rows)) if len(rows) > 1 else rows[0][None]

        return Conditions(
            unit_weight=by_layer("unit_weight_kn_m3"),
            cohesion=by_layer("cohesion_kpa"),
            tan_friction=np.tan(np.radians(np.clip(by_layer("friction_deg"), -89.9, 89.9))),
            ru=by_layer("ru", given.get("ru", none)),
            seismic=given["seismic_kh"],
            crack_depth=np.maximum(given["crack_depth_m"], 0),
            crack_water=np.clip(given.get("crack_water_fraction", none), 0, 1),
            water_rise=given.get("water_rise_m", none),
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

    def held(self, slip: Slips) -> HeldSlip:
        return HeldSlip(self.section, slip, self.at_centre)

    def given_slip(self, circle: CircleSpec) -> Slips:
        """The least safe of the masses that a circle cuts out, sliding either way."""
        # A circle through a corner may end there or pass under it, so both are tried.
        radii = circle.radius_m * np.array([1 - 1e-9, 1 + 1e-9])
        slips, _ = masses(self.section, np.full(2, circle.x_m), np.full(2, circle.y_m), radii)
        if not len(slips.x):
            raise InputError("circle", "does not cut the ground. Move it, or lengthen its radius.")
        slips = joined([slips, turned(slips)])._replace(
            radius=np.full(2 * len(slips.x), radii.mean())
        )
        wrong = faults(self.section, slips, self.central["crack_depth_m"])
        solved = solve(self.section, slips, self.at_centre)
        usable, driven = ~np.any(list(wrong.values()), axis=0), np.isfinite(solved.estimate)
        if (usable & driven).any():
            return slips.one(int(np.where(usable & driven, solved.estimate, np.inf).argmin()))
        for reason, affected in wrong.items():
            if affected.all() or (affected & driven).any():
                raise InputError("circle", _NO_SLIP[reason])
        if np.isnan(solved.fs).all():
            problem = "is never as deep as the crack. Deepen it, or make the crack shallower."
            raise InputError("circle", problem)
        raise InputError("circle", "holds a mass that nothing drives. Move it over the slope.")


def _shared_if_constant(value: float | Array) -> Array:
    """An input that does not vary is computed with once, not once a draw."""
    draws = np.atleast_1d(np.asarray(value, dtype=float))
    return draws[:1] if (draws == draws[0]).all() else draws


def _section(spec: CircularSpec) -> Section:
    if spec.height_m and spec.face_dip_deg:
        ground = simple_ground(spec.height_m.central, spec.face_dip_deg.central, spec.base_m)
    elif spec.benches:
        ground = Line.through(spec.benches.wall.ground(spec.base_m).tolist())
    else:
        ground = Line.through(spec.ground_m or [])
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
    )


def _check_filled(ground: Line, highest_top: Line) -> None:
    x = np.clip(ground.meets(highest_top), ground.x[0], ground.x[-1])
    gap = ground.at(x) - highest_top.at(x)
    if gap.max() > 0.01 * np.ptp(ground.y):
        where = units.text(float(x[gap.argmax()]), "m", 4)
        problem = f"lies below the ground at x = {where}. Remove it: the first layer starts there."
        raise InputError("layers.0.top_m", problem)
