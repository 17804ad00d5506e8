"""The surfaces that a search starts from: blocks on each bed, slabs at a crack, and low circles."""

from collections.abc import Iterator

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line, first_meeting
from rockrel_core.slopes.circular.polylines import Polylines
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stations import Stations
from rockrel_core.slopes.noncircular.shapes import (
    beds,
    concave,
    crack_line,
    head_above,
    with_point,
)

# How steeply a block's surface falls from the toe and from the head to its bed, in degrees.
_END_ANGLES = ((35, 48), (12, 58), (30, 68), (-25, 74))
# How steeply the base of a slab rises from its toe to the foot of the crack.
_SLAB_ANGLES = (-15, 0, 10, 20, 30, 38, 44)
# How far the base of a slab sags, as a share of its width.
_SLAB_SAGS = (0.0, 0.02, 0.06, 0.12)
_STATIONS_BESIDE_A_FOOT = np.arange(-24, 25)
_MOST_BENDS = 3
_PAIRS_AT_A_TIME = 1000


def from_circles(slips: Slips, points: int) -> Polylines:
    """Chords of equal length."""
    ends = np.arcsin(np.clip((np.stack([slips.toe, slips.head]) - slips.x) / slips.radius, -1, 1))
    x = slips.x + slips.radius * np.sin(np.linspace(ends[0], ends[1], points))
    return Polylines(x, slips.level(x))


def blocks(stations: Stations) -> Iterator[tuple[int, Polylines]]:
    """For each bed and each pair of stations: down from the toe, along the bed, up to the head."""
    toes, heads = stations.pairs()
    slopes = np.tan(np.radians(_END_ANGLES)).T
    for number, bed in enumerate(beds(stations.section)):
        for start in range(0, len(toes), _PAIRS_AT_A_TIME):
            toe, head = (ends[start : start + _PAIRS_AT_A_TIME] for ends in (toes, heads))
            falls = np.repeat(slopes, len(toe), axis=1)
            x, y = stations.point(np.tile([toe, head], len(_END_ANGLES)))
            lines = _down_to(bed, Polylines(x, y), falls)
            if lines.size:
                yield number, concave(stations.section, _along(bed, lines))


def slabs(stations: Stations) -> Polylines:
    """From every station, planes that only just reach the crack, which may open in a face.

    They are the lightest masses that its water can push.
    """
    grid = np.meshgrid(np.arange(stations.last + 1.0), [1.0, -1.0], _SLAB_ANGLES)
    station, way, angle = (values.ravel() for values in grid)
    toe = stations.point(station)
    foot = first_meeting(crack_line(stations), toe, way, angle)
    head = head_above(stations.section, foot, way)
    real = np.flatnonzero(np.isfinite(head[0]))
    real = real[
        stations.allows(station[real], stations.number(stations.distance_at(head[0][real])))
    ]
    return Polylines(*np.stack([toe, foot, head], axis=1)).take(real)


def slabs_in_layers(stations: Stations) -> Polylines:
    """From the stations nearby to each place where the crack's foot passes into another layer.

    A slab that crosses a weak seam from its outcrop ends there, at a sharp minimum of FS.
    """
    section, feet = stations.section, crack_line(stations)
    crossings = [np.empty(0)]
    for top in section.tops[1:]:
        x = top.meets(feet)
        crossings.append(x[np.abs(top.at(x) - feet.at(x)) < 1e-7 * section.height])
    grid = np.meshgrid(np.concatenate(crossings), _STATIONS_BESIDE_A_FOOT, _SLAB_SAGS)
    foot_x, beside, sag = (values.ravel() for values in grid)
    station = np.round(stations.number(stations.distance_at(foot_x))) + beside
    toe, foot = stations.point(station), (foot_x, feet.at(foot_x))
    middle = (toe[0] + foot_x) / 2, (toe[1] + foot[1]) / 2 - sag * np.abs(foot_x - toe[0])
    head = head_above(section, foot, np.sign(foot_x - toe[0]))
    allowed = stations.allows(station, stations.number(stations.distance_at(head[0])))
    return Polylines(*np.stack([toe, middle, foot, head], axis=1)).take(np.flatnonzero(allowed))


def _down_to(bed: Line, chords: Polylines, falls: Array) -> Polylines:
    """Four points each, for the chords whose two rays meet the bed before they meet each other."""
    span = chords.head - chords.toe
    inward = np.stack([span, -span])
    inner = []
    for x, y, way, fall in zip(chords.x, chords.y, inward, falls, strict=True):
        shares = np.clip((bed.x[:, None] - x) / way, 0, 1)
        shares = np.sort(np.vstack([0 * x + 1e-3, np.maximum(shares, 1e-3), 0 * x + 1]), axis=0)
        clear = y - fall * shares * np.abs(span) - bed.at(x + shares * way)
        meets = shares[:-1] + np.diff(shares, axis=0) * clear[:-1] / (clear[:-1] - clear[1:])
        first = np.where((clear[:-1] > 0) & (clear[1:] <= 0), meets, np.inf).min(axis=0)
        # An end at the bed's outcrop starts along it.
        on_it = np.abs(y - bed.at(x)) < 1e-6 * np.abs(span)
        inner.append(np.where(on_it, 0.1, first))
    real = np.flatnonzero(inner[0] + inner[1] < 0.98)
    x = (chords.x + np.array(inner) * inward)[:, real]
    ends = chords.take(real)
    return Polylines(
        np.vstack([ends.toe, x, ends.head]), np.vstack([ends.y[0], bed.at(x), ends.y[1]])
    )


def _along(bed: Line, lines: Polylines) -> Polylines:
    """With points at the hollows of the bed between the two inner points."""
    left, right = np.sort(lines.x[1:3], axis=0)
    column = np.arange(lines.size)
    for _ in range(_MOST_BENDS):
        x = np.broadcast_to(bed.x[:, None], (len(bed.x), lines.size))
        sag = np.where((x > left) & (x < right), lines.level(x) - bed.y[:, None], 0)
        deepest = sag.argmax(axis=0)
        has_hollow = sag[deepest, column] > 1e-6 * (right - left)
        if not has_hollow.any():
            break
        # The others gain a point on their last piece, which changes nothing.
        spare = lines.x[-2:].mean(axis=0)
        at = np.where(has_hollow, bed.x[deepest], spare)
        lines = with_point(lines, at, np.where(has_hollow, bed.y[deepest], lines.level(at)))
    return lines
