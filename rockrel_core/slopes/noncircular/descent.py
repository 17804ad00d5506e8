"""Lowering the FS of several surfaces together, by moving their points.

The ends move along the ground. A point that lies on a bed slides along it, and one that reaches a
bed stops there, so a surface finds a thin seam and stays in it.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.polylines import Polylines
from rockrel_core.slopes.circular.stations import Stations
from rockrel_core.slopes.noncircular.shapes import (
    beds,
    concave,
    crack_line,
    ends_at_crack,
    head_above,
    on_bed,
)

# Takes surfaces and the case that each belongs to. Gives FS, or +∞ where there is none.
Judge = Callable[[Polylines, Array], Array]
_MAX_ROUNDS = 30
_WAVES = 10
_ROUGH_STEP, _FAR_FROM_LEAST = 0.03, 1.15
_QUARTERS = np.array([[0.25], [0.5], [0.75]])
_FURTHEST_STEP = 0.1
_HOPS = np.array([-0.25, -0.12, 0.12, 0.25, 0.45])
_STRIDES = np.array([0.4, 1.0, 2.2])


@cache
def _single_moves(points: int) -> Array:
    """Shape (2, points, moves): each point sideways or upward, then each end and its neighbours."""
    sideways = np.hstack([np.eye(points), np.tri(points)[:, 2:-1:2], np.tri(points).T[:, 1:-2:2]])
    upward = np.eye(points)[:, 1:-1]
    return np.stack([np.hstack([sideways, 0 * upward]), np.hstack([0 * sideways, upward])])


@cache
def _waves(points: int, turn: int) -> Array:
    """Smooth moves of the whole surface, which get past a limit that stops each point alone."""
    generator = np.random.default_rng(turn)
    orders = np.arange(5)
    shapes = np.cos(np.pi * np.linspace(0, 1, points)[:, None] * orders) / (1 + orders)
    waves = shapes @ generator.normal(size=(2, len(orders), _WAVES))
    waves[1] *= 0.5 * (np.arange(_WAVES) % 2)
    return waves


def moved(
    stations: Stations, lines: Polylines, moves: Array, *, stop_at_landmarks: bool = True
) -> Polylines:
    """`moves` are metres towards the head and upward, with shape (2, points, surfaces)."""
    section = stations.section
    sideways = moves[0] * np.sign(lines.head - lines.toe)
    x, y = lines.x + sideways, lines.y + moves[1]
    tolerance, aimed = 0.1 * section.edge_tolerance, y
    reach = [crack_line(stations)] if stations.crack_depth else []
    for bed in (*reach, *beds(section)):
        before, level = lines.y - bed.at(lines.x), bed.at(x)
        lies_on = np.abs(before) <= tolerance
        reaches = ~lies_on & (before * (y - level) < 0)
        y = np.where(reaches | (lies_on & (moves[1] == 0) & (y == aimed)), level, y)
    along = stations.distance_at(lines.x[[0, -1]]) + sideways[[0, -1]]
    start, ends = stations.number(along - sideways[[0, -1]]), stations.number(along)
    # An end stops at a corner or an outcrop, where FS has a kink.
    marks = stations.landmarks
    ahead = marks[np.minimum(np.searchsorted(marks, start + 1e-6), len(marks) - 1)]
    behind = marks[np.maximum(np.searchsorted(marks, start - 1e-6) - 1, 0)]
    ends = np.clip(ends, behind, ahead) if stop_at_landmarks else ends
    if stations.crack_depth:
        # The head follows the crack's foot.
        head = head_above(section, (x[-2], y[-2]), np.sign(lines.head - lines.toe))[0]
        follows = ends_at_crack(stations, Polylines(x, y)) & np.isfinite(head)
        ends[1, follows] = stations.number(stations.distance_at(head[follows]))
    ends = np.clip(ends, stations.lowest[:, None], stations.highest[:, None])
    x[[0, -1]], y[[0, -1]] = stations.point(ends)
    return concave(section, Polylines(x, y))


def hopped(stations: Stations, line: Polylines) -> Polylines:
    """One surface with a shorter or a longer run along its bed. None if it follows no bed."""
    section = stations.section
    riding = np.flatnonzero(on_bed(section, line.x[1:-1, 0], line.y[1:-1, 0])) + 1
    if not len(riding):
        return line.take(slice(0))
    moves = np.zeros((2, len(line.x), len(_HOPS)))
    moves[0, riding[-1] :] = _HOPS * np.abs(line.head - line.toe)
    moves[0, 1 : riding[-1]] = moves[0, -1] * _share_of_run(line, riding)
    lines = line.take(np.zeros(len(_HOPS), dtype=int))
    return moved(stations, lines, moves, stop_at_landmarks=False)


def _share_of_run(line: Polylines, riding: Array) -> Array:
    shares = line.share(line.x)
    return shares[1 : riding[-1]] / shares[riding[-1]]


def descend(
    judge: Judge,
    stations: Stations,
    lines: Polylines,
    case: Array,
    steps: tuple[float, float],
    kind: Array | None = None,
) -> tuple[Polylines, Array]:
    """`steps` are the first and the last length of a move, as shares of each surface's size.

    Each round tries every single move both ways. The next also tries the helpful ones together.
    A surface stops once it falls far behind another of its `kind`, or meets a better one.
    """
    lines, fs = Polylines(lines.x.copy(), lines.y.copy()), judge(lines, case)
    points = len(lines.x)
    singles = _single_moves(points)
    step = np.full(lines.size, steps[0])
    together, onward = np.zeros((2, 2, points, lines.size))
    for turn in range(_MAX_ROUNDS):
        live = np.flatnonzero(step >= steps[1])
        if not len(live):
            break
        now = lines.take(live)
        size = step[live] * np.hypot(now.head - now.toe, np.ptp(now.y, axis=0))
        pattern = np.concatenate([singles, -singles, _waves(points, turn)], axis=2)
        learnt = [lead[:, :, live, None] * _STRIDES for lead in (together, onward)]
        moves = np.concatenate([pattern[:, :, None] * size[:, None], *learnt], axis=3)
        owner = np.repeat(np.arange(len(live)), moves.shape[3])
        near = moved(stations, now.take(owner), moves.reshape(2, points, -1))
        values = judge(near, case[live][owner]).reshape(len(live), -1)
        pick = values.argmin(axis=1)
        least = values.min(axis=1)
        gain = np.where(np.isfinite(fs[live]), 1 - least / fs[live], np.isfinite(least))
        better, row = gain > 1e-7, np.arange(len(live))
        taken = moves[:, :, row, pick] * better
        together[:, :, live] = _helpful(singles, values, fs[live]) * size
        onward[:, :, live] = 0.6 * onward[:, :, live] + taken
        chosen = (row * values.shape[1] + pick)[better]
        lines.x[:, live[better]], lines.y[:, live[better]] = near.take(chosen)
        fs[live[better]] = least[better]
        shrink = np.where(gain > 0.03 * step[live], 1.0, np.where(better, 0.6, 0.4))
        # A surface with no real solution looks ever further for one.
        further = np.where(step[live] < _FURTHEST_STEP, 2.5, 0.0)
        step[live] *= np.where(np.isfinite(fs[live]), shrink, further)
        if kind is not None and turn > 0:
            step[_outrun(lines, fs, kind, step)] = 0
    return lines, fs


def _outrun(lines: Polylines, fs: Array, kind: Array, step: Array) -> Array:
    marks = np.stack(
        [lines.toe, lines.head, *lines.level(lines.toe + _QUARTERS * (lines.head - lines.toe))]
    )
    apart = np.abs(marks[:, None] - marks[:, :, None]).max(axis=0)
    met = apart < (0.5 * step * np.abs(lines.head - lines.toe))[:, None]
    hopeless = (kind == kind[:, None]) & (fs[:, None] > fs * (1.04 + 3 * step[:, None]))
    # The best of a kind that is far from the least is needed only roughly.
    rough_will_do = (step < _ROUGH_STEP) & (fs > _FAR_FROM_LEAST * fs.min())
    return rough_will_do | (hopeless | (met & (fs[:, None] > fs) & (kind == kind[:, None]))).any(
        axis=1
    )


def _helpful(singles: Array, values: Array, fs: Array) -> Array:
    """The sum of the single moves, each as far as a parabola through its three values suggests."""
    count = singles.shape[2]
    forward, back, here = values[:, :count], values[:, count : 2 * count], fs[:, None]
    curvature = forward + back - 2 * here
    smooth = np.isfinite(curvature) & (curvature > 0)
    shares = np.where(smooth, (back - forward) / (2 * curvature), np.where(forward < back, 1, -1))
    shares = np.clip(shares, -1, 1) * (np.minimum(forward, back) < here * (1 - 1e-9))
    return singles @ shares.T
