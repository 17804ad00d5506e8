"""Remedies for a slope: a first layout of anchors, and the least change that is enough."""

from collections.abc import Callable, Sequence

import numpy as np

from rockrel_core.slopes.circular.section import Anchor, Section
from rockrel_core.slopes.circular.slices import Surfaces

PLUNGE_DEG = 15
_MOST_ROWS = 24
_ROWS_AT_LEAST = 3


def least_enough(
    is_enough: Callable[[float], bool], ladder: Sequence[float], rounded: Callable[[float], float]
) -> float | None:
    """The first amount that is enough, or None. `ladder` starts at one that is not.

    The ladder is climbed until a rung is enough, and the gap below it is then halved until
    `rounded` has no value left inside it. So the answer is always one that was tried.
    """
    short = ladder[0]
    for enough in map(rounded, ladder[1:]):
        if is_enough(enough):
            break
        short = enough
    else:
        return None
    while min(short, enough) < (middle := rounded((short + enough) / 2)) < max(short, enough):
        if is_enough(middle):
            enough = middle
        else:
            short = middle
    return enough


def anchor_layout(section: Section, slips: Sequence[Surfaces]) -> list[Anchor]:
    """Rows on each face that the first slip's wall has, long enough to pass behind every slip."""
    faces, ground, first = section.faces, section.ground, slips[0]
    inward = float(np.sign(first.head - first.toe)[0])
    wall = faces.wall[faces.taken_in(first.toe, first.head)[0][0]]
    chosen = np.flatnonzero(faces.wall == wall)[:_MOST_ROWS]
    rows = min(max(-(-_ROWS_AT_LEAST // len(chosen)), 2), _MOST_ROWS // len(chosen))
    plunge, anchors = np.tan(np.radians(PLUNGE_DEG)), []
    for face in chosen:
        height = faces.high[face] - faces.low[face]
        for level in faces.low[face] + height * (np.arange(rows) + 0.3) / rows:
            x = ground.where_level(level, near=faces.middle[face])
            reach = np.linspace(0, np.abs(ground.x - x).max(), 400)
            along, line = x + inward * reach, level - plunge * reach
            inside = [_holds(slip, along, line) for slip in slips]
            run = reach[np.any(inside, axis=0)].max(initial=0) * 1.3 + height
            anchors.append(Anchor((x, level), (x + inward * run, level - plunge * run)))
    return sorted(anchors, key=lambda anchor: anchor.head[1])


def _holds(slip: Surfaces, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    between = (x - slip.toe) * (x - slip.head) < 0
    return between & (y > slip.level(x[:, None])[:, 0])
