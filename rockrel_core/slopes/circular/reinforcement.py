"""The forces of anchors, nails and geogrids on the slices whose bases they cross."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.section import Anchor, Conditions
from rockrel_core.slopes.circular.slices import Slices

# A surface that leaves the face at an anchor's head does not hold the head.
_CLEAR_OF_HEAD = 1e-4


class Pull(NamedTuple):
    """One anchor's force in kN/m, and the `row` of the slice whose base it crosses.

    `along` is the part that resists sliding, and `square` presses on the base. `offset` runs along
    the base towards the head, from its middle to the crossing.
    """

    row: Array
    force: Array
    along: Array
    square: Array
    offset: Array


def pull(slices: Slices, conditions: Conditions, place: int) -> Pull:
    """T = min(capacity, bond × the length beyond the surface), along the anchor's own line.

    An anchor gives nothing unless its head is in the sliding mass and its end is beyond it.
    """
    anchor: Anchor = slices.section.anchors[place]
    run, rise = np.subtract(anchor.end, anchor.head)
    length = np.hypot(run, rise)
    towards_head, upward = slices.uphill * run / length, rise / length
    across = (slices.edge_x - slices.section.moved(np.array([anchor.head[0]]))) * slices.uphill
    up = slices.edge_y - anchor.head[1] * conditions.heighten
    aside = up * towards_head - across * upward
    reach = across * towards_head + up * upward
    share = aside[:-1] / (aside[:-1] - aside[1:])
    reach = reach[:-1] + share * np.diff(reach, axis=0)
    is_left = aside > 0
    on_anchor = (reach > _CLEAR_OF_HEAD * length) & (reach < length)
    leaves = ~is_left[:-1] & is_left[1:] & on_anchor
    enters = is_left[:-1] & ~is_left[1:] & on_anchor
    holds = leaves.any(axis=0) & ~enters.any(axis=0)
    row = leaves.argmax(axis=0)

    def there(values: Array) -> Array:
        return np.where(holds, np.take_along_axis(values, row[None], axis=0)[0], 0)

    bonded = conditions.bond[place] * (length - there(reach))
    force = np.maximum(np.fmin(conditions.capacity[place], bonded), 0) * holds
    sin, cos = there(slices.sin), there(slices.cos)
    along = force * (towards_head * cos + upward * sin)
    square = force * (towards_head * sin - upward * cos)
    return Pull(row, force, along, square, (there(share) - 0.5) * there(slices.length))


class Held(NamedTuple):
    """The sum of several pulls on each slice. `couple` is their moment about the bases' middles,
    in the sense that drives the slide."""

    along: Array
    square: Array
    couple: Array


def held(slices: Slices, conditions: Conditions, *, passive: bool) -> Held | None:
    """The active anchors together, or the passive ones."""
    anchors = enumerate(slices.section.anchors)
    pulls = [pull(slices, conditions, place) for place, one in anchors if one.passive == passive]
    if not pulls:
        return None
    count = max(len(each.force) for each in pulls)
    along, square = np.zeros((2, len(slices.x), count))
    couple, column = np.zeros(count), np.arange(count)
    for each in pulls:
        along[each.row, column] += each.along
        square[each.row, column] += each.square
        couple += each.square * each.offset
    # On a circle a force square to the base passes through the centre, wherever it acts.
    return Held(along, square, couple * (not slices.are_circular))
