"""Putting the lines of a drawing into a slope's table, once the user has said which is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.sections import METRES_IN, Drawing
from rockrel_core.slopes import outlines
from rockrel_core.study.analyses.circular_slope.layer_spec import MAX_POINTS
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import MAX_LAYERS, CircularSpec

_TOLERANCE_M = 0.002
_HEIGHTS_M = (0.1, 5000)
# Shares of the slope's height: how far thinning may move a line, and how short one may stop.
_LARGEST_SHIFT = 0.01
_NOTABLY_SHORT = 0.05
_NEW = -1
# On another ground these would hold the search away from its worst slip.
_SLIP_KEYS = ("circle", "surface_m", "toe_between_m", "head_between_m")


@dataclass(frozen=True)
class Roles:
    """The names of the lines to use. `tops` are for existing layers, by position."""

    unit: str
    ground: str | None = None
    tops: Mapping[int, str] = field(default_factory=dict)
    new_layers: Sequence[str] = ()
    water_table: str | None = None

    @property
    def lines(self) -> list[str]:
        return [
            *filter(None, [self.ground, self.water_table]),
            *self.tops.values(),
            *self.new_layers,
        ]


class Imported(NamedTuple):
    """`changes` are top-level keys, with None for one to remove.

    `layer_origins` gives each layer's earlier position, or −1 for a new one.
    """

    changes: dict[str, Any]
    layer_origins: list[int]
    notes: list[str]


def imported(table: Mapping[str, Any], drawing: Drawing, roles: Roles) -> Imported:
    """Raises `InputError`, in a full sentence, if the lines would not make a section."""
    if not roles.lines:
        raise InputError("", "No line is chosen. Say which line is which.")
    if twice := [name for name in roles.lines if roles.lines.count(name) > 1]:
        raise InputError("", f"“{twice[0]}” is chosen twice. Give each line one meaning.")
    in_metres = {name: drawing.lines[name] * METRES_IN[roles.unit] for name in roles.lines}
    ground = in_metres[roles.ground] if roles.ground else _present_ground(table)
    _check_height(ground)
    notes: list[str] = []
    lines = {name: _fitted(name, line, ground, notes) for name, line in in_metres.items()}

    layers, origins = _layers(table.get("layers") or [], roles, lines, ground)
    changes: dict[str, Any] = {"layers": layers}
    if roles.water_table:
        changes["water_table_m"] = lines[roles.water_table]
    if roles.ground:
        changes |= dict.fromkeys(("height_m", "face_dip_deg", "benches"))
        changes["ground_m"] = lines[roles.ground]
        base = table.get("base_m")
        if isinstance(base, int | float) and base > ground[:, 1].min():
            changes["base_m"] = None
            notes.append("The firm base lay above the new ground, so it was removed.")
        if stale := [key for key in _SLIP_KEYS if key in table]:
            changes |= dict.fromkeys(stale)
            labels = ", ".join(CircularSpec.describe(key).label.lower() for key in stale)
            notes.append(f"These belonged to the earlier ground, and were removed: {labels}.")
        notes += _left_in_place(table, changes, roles)
    if roles.new_layers:
        notes.insert(0, "The new layers have the first layer's strength until you enter their own.")
    _check_section({key: v for key, v in {**table, **changes}.items() if v is not None})
    return Imported(changes, origins, notes)


def _present_ground(table: Mapping[str, Any]) -> Array:
    ground = _check_section(table).section.ground
    return np.column_stack([ground.x, ground.y])


def _check_section(table: Mapping[str, Any]) -> Slope:
    try:
        return Slope(CircularSpec.parse(table))
    except InputError as error:
        try:
            label = CircularSpec.describe(error.key).label
        except KeyError:
            label = error.key
        raise InputError("", f"{label}: {error.problem}") from None


def _check_height(ground: Array) -> None:
    height = float(np.ptp(ground[:, 1]))
    if not _HEIGHTS_M[0] <= height <= _HEIGHTS_M[1]:
        problem = f"The ground would be {units.text(height, 'm')} high."
        raise InputError("", f"{problem} Check the unit, and that this line is the ground.")


def _fitted(name: str, line: Array, ground: Array, notes: list[str]) -> list[list[float]]:
    """The line from left to right, in few enough points. What was done to it joins the notes."""
    direction = 1 if line[0, 0] <= line[-1, 0] else -1
    backward = np.maximum.accumulate(line[::direction, 0]) - line[::direction, 0]
    if backward.max() > _TOLERANCE_M:
        where = units.text(line[::direction][np.argmax(backward > _TOLERANCE_M), 0], "m", 6)
        problem = f"“{name}” turns back at x = {where}."
        raise InputError("", f"{problem} A line must run from side to side, with no overhang.")
    line = line[::direction] + np.outer(backward, [1, 0])
    height, left, right = np.ptp(ground[:, 1]), ground[:, 0].min(), ground[:, 0].max()
    if line[0, 0] >= right or line[-1, 0] <= left:
        problem = f"“{name}” lies wholly to one side of the ground."
        raise InputError("", f"{problem} Check the unit, or import the ground with it.")
    if max(line[0, 0] - left, right - line[-1, 0]) > _NOTABLY_SHORT * height:
        notes.append(f"“{name}” is shorter than the ground, and continues level beyond its ends.")
    kept, shift = outlines.thinned(line, MAX_POINTS, _TOLERANCE_M)
    if shift > _TOLERANCE_M:
        moved = f"“{name}” has {len(line):,} points. Thinning it to {MAX_POINTS} moves it by up to"
        if shift > _LARGEST_SHIFT * height:
            raise InputError("", f"{moved} {units.text(shift, 'm', 2)}. Smooth it first.")
        notes.append(f"{moved} {units.text(shift, 'm', 2)}.")
    return [[float(x), float(level)] for x, level in kept.round(3)]


def _layers(
    present: Sequence[Mapping[str, Any]], roles: Roles, lines: Mapping[str, Any], ground: Array
) -> tuple[list[dict[str, Any]], list[int]]:
    """The layers from the top down, each new one placed by the mean level of its top."""
    if not present:
        raise InputError("", "The slope has no layer yet. Add one with its strength first.")
    if len(present) + len(roles.new_layers) > MAX_LAYERS:
        raise InputError("", f"A slope can have {MAX_LAYERS} layers. Choose fewer lines.")
    layers = [dict(layer) for layer in present]
    for position, name in roles.tops.items():
        layers[position]["top_m"] = lines[name]
    if roles.ground:
        layers[0].pop("top_m", None)

    def level(layer: Mapping[str, Any]) -> float:
        top = np.array(layer.get("top_m") or ground, dtype=float)
        return outlines.mean_level(top, ground[:, 0].min(), ground[:, 0].max())

    origins = list(range(len(layers)))
    for name in roles.new_layers:
        new = layers[0] | {"name": name, "top_m": lines[name]}
        lower = (i for i in range(1, len(layers)) if level(layers[i]) < level(new))
        position = next(lower, len(layers))
        layers.insert(position, new)
        origins.insert(position, _NEW)
    return layers, origins


def _left_in_place(table: Mapping[str, Any], changes: Mapping[str, Any], roles: Roles) -> list[str]:
    """Whatever has a place on the section was placed for the earlier ground."""
    kept = [
        CircularSpec.describe(key).label.lower()
        for key, value in table.items()
        if key not in changes and key in CircularSpec.model_fields and _has_a_place(key, value)
    ]
    lower_layers = range(1, len(table.get("layers") or []))
    kept += [f"top of layer {i + 1}" for i in lower_layers if i not in roles.tops]
    return [f"Check that these still fit the new ground: {', '.join(kept)}."] if kept else []


def _has_a_place(key: str, value: Any) -> bool:
    entries = value if isinstance(value, list) else [value]
    names = [name for entry in entries if isinstance(entry, Mapping) for name in entry]
    is_line = key.endswith("_m") and isinstance(value, list)
    return key == "base_m" or is_line or any(name.endswith("_m") for name in names)
