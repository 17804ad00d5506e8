"""The space that the search for a circle moves in.

A trial is (toe, head, depth). Toe and head count stations along the ground. Depth runs from 0, the
flattest arc allowed between them, to 1, the deepest. So the places where FS has a kink lie along
the axes, and every trial is a real slip.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line, first_meeting
from rockrel_core.slopes.circular.section import Section
from rockrel_core.slopes.circular.slabs import BASES_DEG
from rockrel_core.slopes.circular.slips import Chords, Slips
from rockrel_core.slopes.circular.stations import Limits, Stations

_DEPTHS = np.array([0.0, 0.2, 0.4, 0.6, 0.8, 1.0])
_CONTACTS_A_CHORD = 8
_SLAB = np.array([1.05, 1.2, 1.6, 2.5, 4.0])
# The flattest arc sags, so its chord must pass this far above a point for the arc to meet it.
_SAG_DEG = 0.6
_PAIRS_AT_A_TIME = 2000


class Trials:
    """`reach` is the least depth below the ground that a slip must attain."""

    def __init__(self, section: Section, limits: Limits) -> None:
        self.section, self.reach = section, limits.least_depth
        self.stations = Stations(section, limits)
        self.has_contacts = len(section.tops) > 1 or bool(section.anchors)
        self._reached = section.ground.lowered(self.reach * (1 + 1e-6)) if self.reach > 0 else None

    def clipped(self, trials: Array) -> Array:
        """The nearest trials within the limits. The first axis is (toe, head) or a whole trial."""
        shape = (-1,) + (1,) * (trials.ndim - 1)
        lowest, highest = np.r_[self.stations.lowest, 0], np.r_[self.stations.highest, 1]
        return np.clip(trials, *(end[: len(trials)].reshape(shape) for end in (lowest, highest)))

    def group(self, trials: Array) -> Array:
        """The face or the run of benches that each trial takes in."""
        return self.section.faces.group(*self.stations.point(trials[:2])[0])

    def chords(self, toe: Array, head: Array) -> tuple[Chords, Array, Array]:
        """The chords, the least bulge of each, and the span up to its greatest: NaN if none."""
        chords = Chords(*self.stations.point(toe), *self.stations.point(head))
        least, most = chords.bulge_range(self.section)
        if self._reached:
            x, y = self._reached.vertices
            under_chord = (x - chords.x) * chords.up_x + (y - chords.y) * chords.up_y
            deep_already = ((under_chord > -1e-9) & (x > chords.left) & (x < chords.right)).any(0)
            needed = np.fmin.reduce(chords.touching(self._reached), axis=0, initial=np.inf)
            least = np.maximum(least, np.where(deep_already, 0, needed))
        real = (most >= least) & (chords.half > self.section.shortest_slip)
        return chords, least, np.where(real, most - least, np.nan)

    def slips(self, trials: Array) -> Slips:
        """The slips of trials, shape (3, n). The radius is NaN where a chord has none."""
        chords, least, span = self.chords(trials[0], trials[1])
        return chords.slips(least + trials[2] * span)

    def contacts(self, toe: Array, head: Array) -> list[Array]:
        """Rows of the depths at which an arc just clears each lower layer, and just passes behind
        the end of an anchor; NaN for none."""
        chords, least, span = self.chords(toe, head)
        bulges = [chords.touching(top) * (1 - 1e-9) for top in self.section.tops[1:]]
        if self.section.anchors:
            ends = Line(*np.array([anchor.end for anchor in self.section.anchors]).T)
            bulges.append(chords.through(ends) * 1.002)
        depths = [(bulge - least) / span for bulge in bulges]
        return [np.where((depth > 0) & (depth < 1), depth, np.nan) for depth in depths]

    def slab_heads(self, toe: Array, head: Array) -> Array:
        """The heads with which the flattest arcs from these toes only just attain the reach, under
        the corner where the chord lies deepest. A head that has no such corner stays as it is.

        These slabs lie in a valley of FS that is too narrow for steps along the axes to follow.
        """
        assert self._reached
        (x, y), (head_x, head_y) = self.stations.point(toe), self.stations.point(head)
        corner_x, corner_y = self._reached.vertices
        share = (corner_x - x) / (head_x - x)
        excess = np.where((share > 0) & (share < 1), corner_y - y - share * (head_y - y), -np.inf)
        corner = excess.argmax(axis=0)
        foot_x, foot_y = self._reached.x[corner], self._reached.y[corner]
        rise = np.arctan2(foot_y - y, np.abs(foot_x - x)) + np.radians(_SAG_DEG)
        above_foot = foot_x, y + np.abs(foot_x - x) * np.tan(rise)
        way = np.sign(head_x - x)
        end, _ = first_meeting(self.section.ground, above_foot, way, np.degrees(rise))
        found = np.isfinite(end + excess.max(axis=0))
        return np.where(found, self.stations.number(self.stations.distance_at(end)), head)

    def grid(self) -> Array:
        toes, heads = self.stations.pairs()
        parts = [self._slabs(), self._thin_slabs()]
        for start in range(0, len(toes), _PAIRS_AT_A_TIME):
            toe, head = (ends[start : start + _PAIRS_AT_A_TIME] for ends in (toes, heads))
            depths = np.repeat(_DEPTHS[:, None], len(toe), axis=1)
            depths = np.vstack([depths, *self._first_contacts(toe, head)])
            trials = np.stack(np.broadcast_arrays(toe, head, depths)).reshape(3, -1)
            parts.append(trials[:, ~np.isnan(trials[2])])
        return np.hstack(parts)

    def _slabs(self) -> Array:
        """Trials round each corner that are about as small as the reach allows."""
        if not self.reach:
            return np.empty((3, 0))
        corners = self.stations.corners[1:-1, None, None]
        way = np.array([1, -1])[:, None, None, None] * self.reach
        ends = np.broadcast_arrays(corners - way * _SLAB[:, None], corners + way * (_SLAB - 0.9))
        toe, head = (self.stations.number(end.ravel()) for end in ends)
        return np.stack([toe, head, 0 * toe])[:, self.stations.allows(toe, head)]

    def _thin_slabs(self) -> Array:
        """Slabs whose bases rise at set angles to the reach under each corner.

        On a face that is nearly vertical, all their toes lie too close together for steps to find.
        """
        if not self._reached:
            return np.empty((3, 0))
        stations = self.stations
        grid = np.meshgrid(stations.corners[1:-1], [1.0, -1.0], BASES_DEG, _SLAB - 0.9)
        corner, way, rise, behind = (values.ravel() for values in grid)
        x, _ = stations.point(stations.number(corner))
        toe_x, _ = first_meeting(self.section.ground, (x, self._reached.at(x)), -way, -rise)
        toe, head = map(
            stations.number, (stations.distance_at(toe_x), corner + way * behind * self.reach)
        )
        toe, head = np.stack([toe, head])[:, stations.allows(toe, head)]
        flattest = np.unique(np.stack([toe, self.slab_heads(toe, head)]), axis=1)
        toe, head = np.hstack([[toe, head], flattest[:, stations.allows(*flattest)]])
        return np.stack([toe, head, 0 * toe])

    def _first_contacts(self, toe: Array, head: Array) -> list[Array]:
        """Each layer's shallowest contacts, so that a thin weak layer is never stepped over."""
        if not self.has_contacts:
            return []
        contacts = self.contacts(toe, head)
        each = max(_CONTACTS_A_CHORD // len(contacts), 1)
        rows = [np.sort(own, axis=0)[:each] for own in contacts]
        if self.section.anchors:
            rows.append(np.fmax.reduce(contacts[-1], axis=0)[None])
        return rows
