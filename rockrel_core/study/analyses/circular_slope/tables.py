"""The tables of a slope: its surfaces, its benches, its reinforcement and its slices."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.slopes.circular.forces import load
from rockrel_core.slopes.circular.methods import balance
from rockrel_core.slopes.circular.polylines import Polylines
from rockrel_core.slopes.circular.reinforcement import pull
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.critical_surfaces import AtScale
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.findings import fs_text

SURFACES, SCALES, POINTS = "Surfaces", "Bench, inter-ramp and overall", "Points of the surface"
REINFORCEMENT, SLICES = "Reinforcement", "Slices"
SCALE_TITLES = {"bench": "Bench", "inter_ramp": "Inter-ramp", "overall": "Overall"}


def tables(outcome: Outcome) -> list[Table]:
    makers = (_scales, _surfaces, _points, _reinforcement, _slices)
    return [table for make in makers if (table := make(outcome))]


def as_given(outcome: Outcome, slip: Surfaces) -> dict[str, Any]:
    """The study keys that give this surface back."""
    if isinstance(slip, Polylines):
        return {"circle": None, "surface_m": np.column_stack(slip).round(3).tolist()}
    x, y, radius = (round(float(value[0]), 3) for value in slip[:3])
    if outcome.slope.at_centre.crack_depth.any():
        # Rounding must not lift a slab that only just reaches the crack.
        radius = round(radius + 0.002, 3)
    toe, head = np.round(ends(outcome, slip), 3).tolist()
    circle = {"x_m": x, "y_m": y, "radius_m": radius, "toe_m": toe, "head_m": head}
    return {"circle": circle, "surface_m": None}


def ends(outcome: Outcome, slip: Surfaces) -> tuple[list[float], list[float]]:
    """The [x, level] of the toe and of the head. With a crack, the head is its foot."""
    slices = outcome.sliced(slip)
    toe, head = np.stack([slices.edge_x, slices.edge_y])[:, [0, -1], 0].T.tolist()
    return toe, head


def _end_columns(outcome: Outcome, slips: list[Surfaces]) -> list[Column]:
    points = np.array([np.ravel(ends(outcome, slip)) for slip in slips]).round(2)
    names = ("Toe x", "Toe level", "Head x", "Head level")
    return [Column(name, column, "m") for name, column in zip(names, points.T, strict=True)]


def _fs_column(outcome: Outcome, values: Any) -> Column:
    required = outcome.spec.stated_criterion.factor_of_safety
    return Column("Factor of safety", [fs_text(float(value), required) for value in values])


def levels_text(outcome: Outcome, result: AtScale) -> str:
    faces = outcome.slope.section.faces
    way = 1 if result.slip.toe[0] < result.slip.head[0] else -1
    taken = np.clip(result.face + way * np.arange(result.benches), 0, len(faces.low) - 1)
    low, high = faces.low[taken].min(), faces.high[taken].max()
    return f"{units.text(low, 'm', 4)} to {units.text(high, 'm', 4)}"


def _scales(outcome: Outcome) -> Table | None:
    if not (results := outcome.searches.by_scale):
        return None
    shapes = ["Circle" if isinstance(each.slip, Slips) else "Non-circular" for each in results]
    columns = [
        Column("Scale", [SCALE_TITLES[each.scale] for each in results]),
        Column("Levels", [levels_text(outcome, each) for each in results]),
        Column("Benches", [each.benches for each in results]),
        _fs_column(outcome, [each.factor_of_safety for each in results]),
        Column("Surface", shapes),
    ]
    return Table(SCALES, [*columns, *_end_columns(outcome, [each.slip for each in results])])


def named_surfaces(outcome: Outcome) -> list[tuple[str, Surfaces, float]]:
    """The given surface and the result of each search, with the FS of each."""
    listed = [(outcome.slip, outcome.assessment.factor_of_safety)]
    searches = outcome.searches.both[0 if outcome.is_given else 1 :]
    listed += [(search.slip, search.factor_of_safety) for search in searches]
    named = [(outcome.name_of(slip).capitalize(), slip, fs) for slip, fs in listed]
    if all(outcome.weakest.factor_of_safety < fs * (1 - 1e-6) for _, fs in listed):
        named.append(("Weakest surface", *outcome.weakest))
    return named


def _surfaces(outcome: Outcome) -> Table:
    rows, shares = named_surfaces(outcome), []
    if family := outcome.surfaces:
        sampled = list(zip(family.slips, family.factor_of_safety, family.pf, strict=True))
        for _, named, _ in rows:
            same = [row for row in sampled if np.array_equal(row[0], named)]
            shares.append(same[0][2] if same else None)
            sampled = [row for row in sampled if not np.array_equal(row[0], named)]
        for slip, fs, pf in sorted(sampled, key=lambda row: -row[2]):
            riskiest = pf > 0 and slip is family.slips[family.riskiest]
            rows.append(("Greatest Pf" if riskiest else "Other", slip, fs))
            shares.append(pf)
    names, slips, fs_values = map(list, zip(*rows, strict=True))
    columns = [Column("Surface", names), _fs_column(outcome, fs_values)]
    columns.append(Column("Method", [outcome.method_on(slip) for slip in slips]))
    if family:
        columns.append(Column("Draws that fail", shares, "%"))
    for place, header in enumerate(("Centre x", "Centre level", "Radius")):
        values = [round(s[place][0], 2) if isinstance(s, Slips) else None for s in slips]
        columns.append(Column(header, values, "m"))
    return Table(SURFACES, [*columns, *_end_columns(outcome, slips)])


def _points(outcome: Outcome) -> Table | None:
    slip = outcome.weakest.slip
    if not isinstance(slip, Polylines) or (slip is outcome.slip and outcome.is_given):
        return None
    x, y = np.round(slip, 3)[:, :, 0]
    return Table(POINTS, [Column("x", x, "m"), Column("Level", y, "m")])


@np.errstate(all="ignore")
def anchor_forces(outcome: Outcome) -> list[float]:
    """On the weakest surface, at the central values. A passive one's is before division by FS."""
    slices, central = outcome.sliced(outcome.weakest.slip), outcome.slope.at_centre
    return [float(pull(slices, central, place).force[0]) for place in range(len(central.capacity))]


def _reinforcement(outcome: Outcome) -> Table | None:
    if not (anchors := outcome.spec.reinforcement):
        return None
    forces, capacities = anchor_forces(outcome), outcome.slope.at_centre.capacity[:, 0]
    limits = [
        "Capacity" if force >= capacity else "Bond" if force else "Does not hold this surface"
        for force, capacity in zip(forces, capacities, strict=True)
    ]
    columns = [
        Column("Row", list(range(1, len(anchors) + 1))),
        Column("Action", ["Passive" if anchor.passive else "Active" for anchor in anchors]),
        Column("Capacity", capacities, "kn_m"),
        Column("Force on the weakest surface", forces, "kn_m"),
        Column("Limited by", limits),
    ]
    return Table(REINFORCEMENT, columns)


@np.errstate(all="ignore")
def _slices(outcome: Outcome) -> Table:
    """The given surface or else the weakest, from toe to head, at the central values."""
    slices = outcome.sliced(outcome.slip if outcome.is_given else outcome.weakest.slip)
    loads = load(slices, outcome.slope.at_centre)
    base, real = balance(slices, loads)[1].bases, slices.length[:, 0] > 0

    def column(name: str, values: Any, unit: str) -> Column:
        return Column(name, np.broadcast_to(values, slices.x.shape)[real, 0], unit)

    layers = slices.layer if base.layer is None else base.layer
    columns = [
        column("x", slices.x, "m"),
        column("Base level", slices.y, "m"),
        column("Width", slices.width, "m"),
        column("Base angle", np.degrees(np.arcsin(slices.sin)), "deg"),
        column("Vertical load", loads.vertical, "kn_m"),
        column("Pore pressure", 0.0 if base.pore_pressure is None else base.pore_pressure, "kpa"),
        column("Cohesion", base.cohesion, "kpa"),
        column("Friction angle", np.degrees(np.arctan(base.tan_friction)), "deg"),
        Column("Layer", [outcome.spec.layer_name(place) for place in layers[real, 0]]),
    ]
    return Table(SLICES, columns, printed=False)
