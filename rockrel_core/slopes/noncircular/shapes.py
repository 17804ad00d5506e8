"""Keeping trial surfaces to the shapes that can slide, and giving them more points."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.polylines import Polylines
from rockrel_core.slopes.circular.section import Section

STEEPEST_TOE_DEG = 45
STEEPEST_HEAD_DEG = 75
_TOE_SLOPE, _HEAD_SLOPE = np.tan(np.radians([STEEPEST_TOE_DEG, STEEPEST_HEAD_DEG])) - 1e-9
_LEAST_SHARE_BETWEEN_POINTS = 1e-3


def beds(section: Section) -> list[Line]:
    """The lines that a surface may follow: the top of each lower layer, and the firm base."""
    return [*section.tops[1:], *filter(None, [section.floor])]


def concave(section: Section, lines: Polylines) -> Polylines:
    """The nearest surfaces that are concave upward, clear the base and keep to the end angles."""
    gaps = np.arange(len(lines.x))[:, None] * _LEAST_SHARE_BETWEEN_POINTS
    shares = np.sort(np.clip(lines.share(lines.x), 0, 1), axis=0) - gaps
    shares = np.minimum(np.maximum.accumulate(shares, axis=0), 1 - gaps[-1]) + gaps
    span = lines.head - lines.toe
    run, y = shares * np.abs(span), lines.y.copy()
    lowest = np.maximum(y[0] - _TOE_SLOPE * run, y[-1] - _HEAD_SLOPE * (run[-1] - run))
    if section.floor:
        lowest = np.maximum(lowest, section.floor.y[0])
    y[1] = np.minimum(y[1], y[0] + _TOE_SLOPE * run[1])
    y[1:-1] = np.maximum(y, lowest)[1:-1]
    for point in range(1, len(y) - 1):
        slopes = (y[point:] - y[point - 1]) / (run[point:] - run[point - 1])
        y[point] = y[point - 1] + slopes.min(axis=0) * (run[point] - run[point - 1])
    return Polylines(lines.toe + shares * span, y)


def can_slide(section: Section, lines: Polylines, least_depth: float) -> Array:
    """Whether each concave surface keeps to the end angles, and lies deep enough in the ground."""
    ground = section.ground
    run = np.abs(np.diff(lines.x, axis=0))
    toe_slope, head_slope = np.diff(lines.y, axis=0)[[0, -1]] / run[[0, -1]]
    angles = (np.abs(toe_slope) < _TOE_SLOPE + 1e-6) & (head_slope < _HEAD_SLOPE + 1e-6)
    corners = np.clip(ground.x[1:-1, None], *np.sort([lines.toe, lines.head], axis=0))
    depths = np.vstack([ground.at(corners) - lines.level(corners), ground.at(lines.x) - lines.y])
    buried = depths.min(axis=0) > -1e-3 * section.shortest_slip
    deep = depths.max(axis=0) >= max(least_depth, section.shortest_slip)
    return angles & buried & deep


def on_bed(section: Section, x: Array, y: Array) -> Array:
    """Whether each point lies on the edge of a layer or on the base."""
    near = [np.abs(bed.at(x) - y) < section.edge_tolerance for bed in beds(section)]
    return np.any([np.zeros(x.shape, dtype=bool), *near], axis=0)


def with_point(lines: Polylines, x: Array, y: Array) -> Polylines:
    x, y = np.vstack([lines.x, x]), np.vstack([lines.y, y])
    order = np.argsort(lines.share(x), axis=0, kind="stable")
    return Polylines(*(np.take_along_axis(values, order, axis=0) for values in (x, y)))


def refined(section: Section, lines: Polylines, points: int) -> Polylines:
    """The same surfaces with more points, put where they could bend most usefully."""
    column = np.arange(lines.size)
    while len(lines.x) < points:
        x, y = (lines.x[1:] + lines.x[:-1]) / 2, (lines.y[1:] + lines.y[:-1]) / 2
        length = np.hypot(np.diff(lines.x, axis=0), np.diff(lines.y, axis=0))
        worth = length * np.where(on_bed(section, x, y), 0.15, 1)
        # The small bias settles ties the same way in a mirrored slope.
        piece = (worth * (1 + 1e-6 * np.arange(len(x))[:, None])).argmax(axis=0)
        lines = with_point(lines, x[piece, column], y[piece, column])
    return lines
