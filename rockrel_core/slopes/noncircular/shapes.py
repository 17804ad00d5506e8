"""Keeping trial surfaces to the shapes that can slide, and giving them more points."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line, first_meeting
from rockrel_core.slopes.circular.polylines import Polylines, joined
from rockrel_core.slopes.circular.section import Section
from rockrel_core.slopes.circular.stations import Stations

STEEPEST_TOE_DEG = 45
STEEPEST_HEAD_DEG = 75
_TOE_SLOPE, _HEAD_SLOPE = np.tan(np.radians([STEEPEST_TOE_DEG, STEEPEST_HEAD_DEG])) - 1e-9
_LEAST_SHARE_BETWEEN_POINTS = 1e-3
# Any more would leave a steep sliver of a slice to take the thrust of the crack's water.
_PAST_CRACK = 1e-9


def beds(section: Section) -> list[Line]:
    """The lines that a surface may follow: the top of each lower layer, and the firm base."""
    return [*section.tops[1:], *filter(None, [section.floor])]


def crack_line(stations: Stations) -> Line:
    """Just under the foot of the crack, wherever it opens: a surface that reaches it exists."""
    return stations.section.ground.lowered(stations.crack_depth * (1 + _PAST_CRACK))


def ends_at_crack(stations: Stations, lines: Polylines) -> Array:
    """Whether the last piece starts at the crack's foot, and so is no part of the slip."""
    gap = np.abs(crack_line(stations).at(lines.x[-2]) - lines.y[-2])
    return gap < 1e-6 * stations.crack_depth


def head_above(section: Section, foot: tuple[Array, Array], way: Array) -> tuple[Array, Array]:
    """From a crack's foot, a surface rises steeply so as not to reach that depth again."""
    return first_meeting(section.ground, foot, way, np.full(len(way), STEEPEST_HEAD_DEG - 0.1))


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


def refined(stations: Stations, lines: Polylines, points: int) -> Polylines:
    """The same surfaces with more points, put where they could bend most usefully."""
    column = np.arange(lines.size)
    while len(lines.x) < points:
        x, y = (lines.x[1:] + lines.x[:-1]) / 2, (lines.y[1:] + lines.y[:-1]) / 2
        length = np.hypot(np.diff(lines.x, axis=0), np.diff(lines.y, axis=0))
        worth = length * np.where(on_bed(stations.section, x, y), 0.15, 1)
        worth[-1] *= ~ends_at_crack(stations, lines)
        # The small bias settles ties the same way in a mirrored slope.
        piece = (worth * (1 + 1e-6 * np.arange(len(x))[:, None])).argmax(axis=0)
        lines = with_point(lines, x[piece, column], y[piece, column])
    return lines


def regathered(stations: Stations, lines: Polylines, points: int) -> Polylines:
    """As `refined`, but with no point wasted above the foot of a crack."""
    if not stations.crack_depth:
        return refined(stations, lines, points)
    each = (_cut_at_crack(stations, lines.one(place)) for place in range(lines.size))
    return joined([refined(stations, line, points) for line in each])


def _cut_at_crack(stations: Stations, line: Polylines) -> Polylines:
    depth = np.full(1, stations.crack_depth * (1 + _PAST_CRACK))
    cut, reaches = line.cracked(stations.section, depth)
    head = head_above(stations.section, (cut.head, cut.y[-1]), np.sign(line.head - line.toe))
    ends = stations.number(stations.distance_at(np.stack([line.toe, head[0]])))
    below = np.flatnonzero(cut.share(cut.x)[:, 0] < 1 - 2 * _LEAST_SHARE_BETWEEN_POINTS)
    if len(below) + 2 >= len(line.x) or not (reaches & stations.allows(*ends)).all():
        return line
    kept = [*below, -1]
    return Polylines(np.vstack([cut.x[kept], head[0]]), np.vstack([cut.y[kept], head[1]]))
