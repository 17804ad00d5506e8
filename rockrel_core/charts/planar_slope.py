"""The section of a planar slide with its forces, and FS against the crack's position."""

import math
from dataclasses import replace

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.charts import palette, reliability
from rockrel_core.charts.back_analysis import limit_curve
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.slopes.planar import Forces, PlanarSlope
from rockrel_core.study.analyses.planar_slope.result import PlanarFindings, crack_matters
from rockrel_core.study.analysis import Result

_DOWN, _OUT = np.array([0.0, -1.0]), np.array([-1.0, 0.0])


def _first(value: object) -> float:
    return float(np.ravel(np.asarray(value, dtype=float))[0])


def section(found: PlanarFindings) -> Plot:
    slope, forces = found.slope, found.forces
    plot = Plot(
        "Section and forces",
        Axis("Distance from the toe", "m"),
        Axis("Height", "m"),
        equal=True,
        height=440,
        caption="To scale, at the central values. The arrows show direction, not size.",
    )
    height, crest = _first(slope.height_m), _first(slope.crest_x)
    back = _first(forces.crack_x) if forces else 0.0
    top = _first(slope.ground_y(max(back, crest)))
    margin = 0.22 * max(height, top, 0.5 * max(back, crest))
    worst_crack = found.critical_crack if crack_matters(found) else None
    far = max(back, crest + (worst_crack.distance_m if worst_crack else 0)) + 2.4 * margin
    far_top = _first(slope.ground_y(far))
    floor = min(0.0, far_top) - margin / 2
    plot.polygon(
        "Rock",
        [-1.6 * margin, 0, crest, far, far, -1.6 * margin],
        [0, 0, height, far_top, floor, floor],
        opacity=0.18,
        hoverinfo="skip",
    )
    if forces is None:
        run = height / math.tan(math.radians(_first(slope.plane_dip_deg)))
        return plot.line("Plane, not daylighting", [0, run], [0, height], palette.RED, dash="dash")

    base = _first(slope.plane_y(back))
    corners = [(0, 0), (back, base), (back, _first(slope.ground_y(back)))]
    block = np.array([*corners, (crest, height)] if back > crest else corners)
    plot.polygon("Block", block[:, 0], block[:, 1], palette.ORANGE, opacity=0.3, hoverinfo="name")
    _water(plot, slope, forces, block, margin)
    plot.line("Sliding plane", [0, back], [0, base], palette.RED, width=3)
    if _first(forces.crack_height) > 1e-6 * height:
        plot.line("Crack", block[1:3, 0], block[1:3, 1], palette.GREY, width=3)
    if worst_crack:
        worst = crest + worst_crack.distance_m
        levels = [_first(slope.plane_y(worst)), _first(slope.ground_y(worst))]
        plot.line("Worst crack", [worst, worst], levels, palette.PURPLE, dash="dash")
        if worst > back:
            beyond = [back, worst], [base, levels[0]]
            plot.line("Worst crack", *beyond, palette.PURPLE, dash="dash")
    _loads(plot, slope, forces, block, margin)
    return plot


def _force(plot: Plot, name: str, size: object, at: Array, along: Array, colour: str) -> None:
    """An arrow that ends at a point, if the force is not zero."""
    if _first(size) > 1e-6:
        text = f"{name} {units.text(_first(size), 'kn_m')}"
        plot.arrow(text, (at - along).tolist(), at.tolist(), colour)
        side = {"xanchor": "left" if along[0] < 0 else "right"}
        above = {"yanchor": "bottom" if along[1] < 0 else "top"}
        plot.layout["annotations"][-1] |= side if abs(along[0]) > abs(along[1]) else above


def _water(plot: Plot, slope: PlanarSlope, forces: Forces, block: Array, margin: float) -> None:
    if _first(forces.uplift) < 1e-6:
        return
    foot = block[1]
    across = np.array([-foot[1], foot[0]]) / np.hypot(*foot)
    depth = 0.55 * margin
    peak, centre = (foot / 2, foot / 2) if slope.saturated else (foot, foot * 2 / 3)
    shapes = [np.array([(0, 0), foot, peak - depth * across])]
    _force(plot, "U", forces.uplift, centre, margin * across, palette.WATER)
    if not slope.saturated:
        head = np.array([0, _first(slope.crack_water_fraction * forces.crack_height)])
        shapes.append(np.array([foot, foot + head, foot - depth * _OUT]))
        _force(plot, "V", forces.crack_thrust, foot + head / 3, margin * _OUT, palette.WATER)
    for x, y in (shape.T for shape in shapes):
        plot.polygon("Water pressure", x, y, palette.WATER, opacity=0.25, hoverinfo="name")


def _loads(plot: Plot, slope: PlanarSlope, forces: Forces, block: Array, margin: float) -> None:
    triangles = np.array([block[[0, i, i + 1]] for i in range(1, len(block) - 1)])
    areas = np.abs(np.linalg.det(triangles[:, 1:])) + 1e-300
    centroid = np.average(triangles.mean(axis=1), axis=0, weights=areas)
    down = 0.6 * margin * _DOWN
    _force(plot, "W", forces.weight, centroid + down / 2, down, palette.GREY)
    on_face = block[-1]
    shaking = slope.seismic_kh * forces.weight
    _force(plot, "kW", shaking, centroid + margin * _OUT, margin * _OUT, palette.PURPLE)
    if _first(shaking) > 1e-6:
        # Its tail lies inside the block, among the other labels, so name it at its head.
        arrow = plot.layout["annotations"][-1]
        plot.label(arrow["text"], *(centroid + margin * _OUT), xanchor="right")
        arrow["text"] = ""
    _force(plot, "Q", slope.surcharge_kn_m, (block[2] + on_face) / 2, down, palette.GOLD)
    plunge = math.radians(_first(slope.anchor_plunge_deg))
    inward = margin * np.array([math.cos(plunge), -math.sin(plunge)])
    _force(plot, "T", slope.anchor_force_kn_m, 0.4 * on_face, inward, palette.GREEN)


def crack_positions(found: PlanarFindings) -> Plot | None:
    """None where the slope has no block, or no range of positions to try."""
    slope, worst = found.slope.with_crack_water(), found.critical_crack
    if worst is None or found.forces is None:
        return None
    crest, design = _first(slope.crest_x), found.assessment.spec.stated_criterion.factor_of_safety
    places = np.unique([*np.linspace(crest / 3, _first(slope.farthest_crack_x), 120), crest])
    places = places[places > 0]
    curves = {"Factor of safety": slope}
    if _first(slope.crack_water_fraction):
        curves = {"With its water": slope, "Dry": replace(slope, crack_water_fraction=0.0)}
    lines = {n: s.cracked_at(places).balance().factor_of_safety for n, s in curves.items()}
    shown = np.r_[tuple(fs[places >= crest] for fs in lines.values())]
    now = found.assessment.factor_of_safety
    highest = max([design, *(fs for fs in (now, np.median(shown)) if np.isfinite(fs))])
    plot = Plot(
        "FS against the crack's position",
        Axis("Distance behind the crest", "m"),
        Axis("Factor of safety", range=(0, 1.6 * highest)),
        caption="At the central values. The water fills the same fraction of every crack.",
    )
    for index, (name, fs) in enumerate(lines.items()):
        plot.line(name, places - crest, fs, palette.series(index), dash=palette.dash(index))
    plot.points(
        "Critical", [worst.distance_m], [worst.factor_of_safety], palette.RED, symbol="x", size=12
    )
    plot.points("As given", found.forces.crack_x - crest, [now], palette.GREY, size=11)
    return plot.rule("Crest", x=0).rule("Required", y=design, colour=palette.FAILING)


def report_charts(result: Result[PlanarFindings]) -> list[Chart]:
    detail = result.detail
    strengths = detail.back_analysis and limit_curve(detail.back_analysis)
    own = filter(None, [section(detail), crack_positions(detail), strengths])
    return [*own, *reliability.report_charts(result.detail.assessment)]
