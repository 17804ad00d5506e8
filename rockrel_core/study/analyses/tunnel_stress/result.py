"""The stress result: its numbers, sentences and tables."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.blocks.stress import principal_in_section
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.tunnel_stress.blocks import StressedBlock, stressed_blocks
from rockrel_core.study.analyses.tunnel_stress.spec import TunnelStressSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import Answer, decide, doubt, statement
from rockrel_core.study.findings import fs_text
from rockrel_core.study.tunnel.central import findings_of, full_search, led_by
from rockrel_core.study.tunnel.governing import Governing

# As shares of the span.
_CORNER_ZONE, _AT_A_CORNER, _ON_THE_WALL = 0.1, 0.02, 5e-4
_ROCK_FAILURE = "Spalling, rockburst and squeezing: the stress is not compared with rock strength."
_POINT_HEADERS = {
    "x_m": "x",
    "y_m": "y",
    "major_mpa": "Major stress",
    "minor_mpa": "Minor stress",
    "major_angle_deg": "Major's angle above x",
    "axial_mpa": "Stress along the axis",
}


@dataclass(frozen=True)
class Wall:
    """The stress along the wall at complex `places`. `clear` marks those away from corners."""

    places: Array
    stress_mpa: Array
    clear: Array

    def extreme(self, sign: int) -> dict[str, float]:
        """The greatest (+1) or least (−1) stress clear of the corners, and where."""
        at = np.where(self.clear, sign * self.stress_mpa, -np.inf).argmax()
        place = self.places[at]
        return {"stress_mpa": self.stress_mpa[at], "x_m": place.real, "y_m": place.imag}


@dataclass(frozen=True)
class TunnelStress:
    """`unstressed` is the full search for every kind of block, or None with no joints."""

    spec: TunnelStressSpec
    wall: Wall
    points: list[dict[str, float]]
    blocks: list[StressedBlock]
    unstressed: Governing | None

    def failing(self, *, stressed: bool) -> list[StressedBlock]:
        design = self.spec.design_factor_of_safety
        return [b for b in self.blocks if not (b.stressed if stressed else b.unstressed) >= design]

    @property
    def pushed_out(self) -> list[str]:
        """The blocks that fail only with stress."""
        already = {block.name for block in self.failing(stressed=False)}
        return [block.name for block in self.failing(stressed=True) if block.name not in already]


def _wall(spec: TunnelStressSpec, span: float) -> Wall:
    opening = spec.opening()
    stress = spec.far_field().stress(opening.wall_response())
    gaps = opening.gap_to_corner(opening.middles)
    clear = gaps >= min(_CORNER_ZONE * span, 0.8 * gaps.max())
    return Wall(opening.middles, stress[:, 0, 0] + stress[:, 1, 1], clear)


def _points(spec: TunnelStressSpec, span: float) -> list[dict[str, float]]:
    opening, points = spec.opening(), np.array(spec.points_m).reshape(-1, 2)
    stress = spec.far_field().stress(opening.response(points))
    stress[opening.encloses(points, _ON_THE_WALL * span)] = np.nan
    rows = np.column_stack([points, *principal_in_section(stress), stress[:, 2, 2]]).round(10) + 0.0
    return [dict(zip(_POINT_HEADERS, row, strict=True)) for row in rows.tolist()]


def run(spec: TunnelStressSpec, context: Context) -> Result[TunnelStress]:
    span = sections.span(spec.tunnel.outline())
    blocks = stressed_blocks(spec, context.progress)
    unstressed = full_search(spec, context.sampling, spec.target_pf) if spec.joints else None
    found = TunnelStress(spec, _wall(spec, span), _points(spec, span), blocks, unstressed)
    notes = _block_warnings(found) + _stress_warnings(found, span)
    return Result(_answer(found), _figures(found), _values(found), notes, _tables(found), found)


def _values(found: TunnelStress) -> dict[str, Any]:
    blocks = [
        {
            "id": block.name,
            "volume_m3": block.volume_m3,
            "factor_of_safety": block.unstressed,
            "stressed_factor_of_safety": block.stressed,
            "normal_mpa": block.normal_mpa,
            "shear_mpa": block.shear_mpa,
        }
        for block in found.blocks
    ]
    wall = {"greatest": found.wall.extreme(1), "least": found.wall.extreme(-1)}
    unstressed = found.unstressed and found.unstressed.values()
    return {"wall": wall, "points": found.points, "blocks": blocks, "unstressed": unstressed}


def _answer(found: TunnelStress) -> Answer:
    """Clamping is never relied on, so the blocks are judged as on Key blocks."""
    least, greatest = (units.text(found.wall.extreme(s)["stress_mpa"], "mpa") for s in (-1, 1))
    corners = "" if found.wall.clear.all() else ", except at corners"
    stress = f"Stress along the wall runs from {least} to {greatest}{corners}."
    if found.unstressed is None:
        return statement(stress, [_ROCK_FAILURE, "Blocks: no joint sets are entered."])
    findings = [led_by("Without clamping,", each) for each in findings_of(found.unstressed)]
    if found.pushed_out:
        findings.append(
            doubt(
                "Stress makes joints slip, which loosens blocks that would otherwise stand: "
                f"{_some(found.pushed_out)}. An analysis with slip on the joints would decide it."
            )
        )
    stressed_shapes = "The effect of stress on any block but the largest wedges."
    decided = decide(findings, [_ROCK_FAILURE, stressed_shapes, *found.unstressed.not_checked])
    return replace(decided, headline=f"{stress} {decided.headline}")


def _figures(found: TunnelStress) -> list[KeyFigure]:
    figures = []
    for label, sign in (("Greatest wall stress", 1), ("Least wall stress", -1)):
        stress, *place = found.wall.extreme(sign).values()
        x, y = (units.text(round(value, 1), "m", 2) for value in place)
        figures.append(KeyFigure(label, units.text(stress, "mpa"), f"at x {x}, y {y}"))
    if found.unstressed:
        figures += found.unstressed.figures()[:1]
    if found.blocks:
        worst = min(found.blocks, key=lambda block: block.stressed)
        text = fs_text(worst.stressed, found.spec.design_factor_of_safety)
        figures.append(KeyFigure("Least FS, stressed", text, worst.title))
    return figures


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")


def _block_warnings(found: TunnelStress) -> list[str]:
    spec, notes = found.spec, []
    design = spec.design_factor_of_safety
    if held := sum(block.stressed >= design for block in found.failing(stressed=False)):
        notes.append(
            f"Clamping alone holds {held} of the largest wedges. It is lost once a block moves, so "
            "support them for the unstressed factor of safety."
        )
    if found.unstressed:
        notes += found.unstressed.notes + spec.size_warnings() + spec.input_warnings()
    return notes


def _stress_warnings(found: TunnelStress, span: float) -> list[str]:
    spec, notes = found.spec, []
    if found.wall.extreme(-1)["stress_mpa"] < -0.005 * max(spec.vertical_mpa, spec.horizontal_mpa):
        notes.append("Part of the wall is in tension. Joints there open, and clamp nothing.")
    places = np.array([complex(*point) for point in spec.points_m])
    inside = np.array([math.isnan(point["major_mpa"]) for point in found.points], dtype=bool)
    cornered = ~inside & (spec.opening().gap_to_corner(places) < _AT_A_CORNER * span)
    for marked, remark in (
        (inside, "Inside the opening, so with no stress"),
        (cornered, "At a sharp corner, where elastic stress has no limit, so not to be quoted"),
    ):
        if marked.any():
            notes.append(f"{remark}: {_some([f'point {i + 1}' for i in np.flatnonzero(marked)])}.")
    if spec.axial_mpa is None and (spec.joints or spec.tunnel.plunge_deg):
        notes.append("No stress along the trend is given, so it is taken as the stress across.")
    return notes


def blocks_table(found: TunnelStress) -> Table:
    design, blocks = found.spec.design_factor_of_safety, found.blocks

    def reading(block: StressedBlock) -> str:
        if block.unstressed >= design:
            return "stands" if block.stressed >= design else "slips under stress"
        return "held only by clamping" if block.stressed >= design else "fails"

    def factors(key: str) -> list[float | None]:
        return [None if math.isinf(fs := getattr(block, key)) else fs for block in blocks]

    return Table(
        "Blocks without and with stress",
        [
            Column("Block", [block.title for block in blocks]),
            Column("Code", [block.name for block in blocks]),
            Column("Volume", [block.volume_m3 for block in blocks], "m3"),
            Column("FS, unstressed", factors("unstressed")),
            Column("FS, stressed", factors("stressed")),
            Column("At central values", [reading(block) for block in blocks]),
        ],
    )


def faces_table(blocks: list[StressedBlock]) -> Table:
    def by_face(name: str, key: str, unit: str) -> Column:
        return Column(name, np.ravel([getattr(block, key) for block in blocks]), unit)

    return Table(
        "Stress on joint faces",
        [
            Column("Block", [block.name for block in blocks for _ in block.triple]),
            Column("Joint", [joint + 1 for block in blocks for joint in block.triple]),
            by_face("Mean normal stress", "normal_mpa", "mpa"),
            by_face("Mean shear stress", "shear_mpa", "mpa"),
            by_face("Area in tension", "share_in_tension", "%"),
        ],
    )


def points_table(found: TunnelStress) -> Table:
    return Table.of_rows("Stress at points", found.points, _POINT_HEADERS)


def _tables(found: TunnelStress) -> list[Table]:
    wall = found.wall
    columns = [Column("x", wall.places.real, "m"), Column("y", wall.places.imag, "m")]
    columns += [Column("Stress along the wall", wall.stress_mpa, "mpa")]
    columns += [Column("Near a corner", ["no" if clear else "yes" for clear in wall.clear])]
    return [
        *([points_table(found)] if found.points else []),
        *([blocks_table(found), faces_table(found.blocks)] if found.blocks else []),
        Table("Stress along the wall", columns, printed=False),
    ]
