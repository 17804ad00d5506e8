"""Thin slabs between a face and a crack at its crest, which water in the crack can push off.

A fixed arc is such a slab for one crack depth and one face angle only. So where these are
uncertain, a slab keeps its crest and the angle of its base, and is drawn afresh for each draw.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import first_meeting
from rockrel_core.slopes.circular.section import Section
from rockrel_core.slopes.circular.slips import Chords, Slips
from rockrel_core.slopes.circular.stations import Limits

BASES_DEG = np.array([2.0, 5, 10, 15, 20, 25, 30, 35, 40, 50, 60])
# As shares of the crack's depth: how far the base passes under its foot, and runs on behind it.
_UNDER_FOOT, _BEHIND_FOOT = 1e-7, 1e-3
# The water pushes well above the base, so an arc acts as a plane only if its centre is far higher.
_RADIUS_IN_DEPTHS = 2000
_AT_CREST = 0.02


class Slabs(Slips):
    """Each `head` is the x of a crest, where the crack opens."""

    __slots__ = ()


@np.errstate(all="ignore")
def at_crests(section: Section, crack_depth: float, limits: Limits) -> Slabs:
    """Slabs with each angle of base, at every crest where they keep to the limits."""
    ground = section.ground
    corners = ground.x[ground.main_corners()[1:-1]]
    crest, way, rise = (v.ravel() for v in np.meshgrid(corners, [1.0, -1.0], BASES_DEG))
    slabs = Slabs(*_down_from_foot(section, crest, way, rise, np.full(1, crack_depth)))
    allowed = np.isfinite(slabs.radius) & (limits.least_depth <= crack_depth)
    for end, span in ((slabs.toe, limits.toe), (slabs.head, limits.head)):
        if span:
            allowed &= (end >= span[0]) & (end <= span[1])
    return slabs.take(np.flatnonzero(allowed))


def in_place_of(section: Section, cracked: Slips, crack_depth: float) -> Slabs | None:
    """The slab with the ends of one slip, if that ends at a crack at a corner of the ground."""
    ground = section.ground
    crest = ground.x[np.abs(ground.x - cracked.head).argmin(keepdims=True)]
    if np.abs(crest - cracked.head)[0] >= _AT_CREST * crack_depth:
        return None
    depth = np.full(1, crack_depth * (1 + _UNDER_FOOT))
    chords = Chords(cracked.toe, ground.at(cracked.toe), crest, ground.at(crest) - depth)
    return Slabs(*_nearly_plane(chords, depth))


def redrawn(section: Section, slabs: Slabs, crack_depth: Array) -> Slips:
    """The slabs on a section that may be stretched. NaN where the face is too low to hold one."""
    run, rise = slabs.head - slabs.toe, slabs.level(slabs.head) - slabs.level(slabs.toe)
    way, rise_deg = np.sign(run), np.degrees(np.arctan2(rise, np.abs(run)))
    slips = _down_from_foot(section, section.moved(slabs.head), way, rise_deg, crack_depth)
    return slips._replace(head=slips.head + way * _BEHIND_FOOT * crack_depth)


def _down_from_foot(
    section: Section, crest: Array, way: Array, rise_deg: Array, crack_depth: Array
) -> Slips:
    depth = np.where(crack_depth > 0, crack_depth * (1 + _UNDER_FOOT), np.nan)
    foot = crest, section.ground.at(crest) - depth
    toe = first_meeting(section.ground, foot, -way, -rise_deg)
    return _nearly_plane(Chords(*toe, *foot), depth)


def _nearly_plane(chords: Chords, crack_depth: Array) -> Slips:
    return chords.slips(chords.bulge(_RADIUS_IN_DEPTHS * crack_depth))
