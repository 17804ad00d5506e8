"""Places along the ground where a trial surface may end, and the pairs of them to try.

Stations crowd about each corner, outcrop, load and anchor head, at that feature's own size. So a
bench has as many as it would have alone, however large the wall.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.section import Section

_FEWEST_CORNERS = 16
_MOST_OUTCROPS = 40
_STATIONS_A_FEATURE = 6
_GROWTH = 0.4
_SMALLEST_FEATURE = 0.02
# Each station is paired with this many on either side, and then with ever fewer further off.
_NEIGHBOURS = 20


class Limits(NamedTuple):
    """What a search keeps to: a least depth below ground, and the spans of x for each end.

    `crack_depth` is the part of the least depth that a tension crack sets.
    """

    least_depth: float = 0.0
    toe: tuple[float, float] | None = None
    head: tuple[float, float] | None = None
    crack_depth: float = 0.0


class Stations:
    """A station's number may be fractional. `lowest` and `highest` bound the toe's and head's."""

    def __init__(self, section: Section, limits: Limits) -> None:
        ground = section.ground
        self.section, self.crack_depth = section, limits.crack_depth
        self._vertices = np.r_[0, np.cumsum(np.hypot(np.diff(ground.x), np.diff(ground.y)))]
        self.corners = self._vertices[ground.main_corners(_FEWEST_CORNERS)]
        spans = np.array([span or ground.x[[0, -1]] for span in (limits.toe, limits.head)])
        spans = self.distance_at(spans)
        self._landmarks = self._with_features(spans.ravel())
        self._distances = _spaced(self._landmarks, self._feature_sizes())
        self.last = len(self._distances) - 1
        self._numbers = np.arange(self.last + 1.0)
        self.landmarks = np.round(self.number(self._landmarks))
        self.lowest, self.highest = self.number(spans).T

    def distance_at(self, x: Array) -> Array:
        """The distance along the ground from its left end."""
        return np.interp(x, self.section.ground.x, self._vertices)

    def number(self, distance: Array) -> Array:
        return np.interp(distance, self._distances, self._numbers)

    def distance(self, station: Array) -> Array:
        return np.interp(station, self._numbers, self._distances)

    def point(self, station: Array) -> tuple[Array, Array]:
        along, ground = self.distance(station), self.section.ground
        return np.interp(along, self._vertices, ground.x), np.interp(
            along, self._vertices, ground.y
        )

    def _with_features(self, more: Array) -> Array:
        section, ground = self.section, self.section.ground
        close = 1e-6 * section.height
        marks = [self.corners, more, self.distance_at(section.surcharges.ravel())]
        marks += [np.array([self._nearest(anchor.head) for anchor in section.anchors])]
        for line in (*section.tops[1:], *filter(None, [section.water])):
            x = line.meets(ground)
            buried = ground.at(x) - line.at(x) > close
            emerges = ~buried & (np.r_[buried[1:], False] | np.r_[False, buried[:-1]])
            marks.append(self.distance_at(x[emerges][:_MOST_OUTCROPS]))
        distances = np.unique(np.concatenate(marks))
        return distances[np.r_[True, np.diff(distances) > close]]

    def _nearest(self, point: tuple[float, float]) -> float:
        piece, share, _ = self.section.ground.nearest(*point)
        return float(self._vertices[piece] + share * np.diff(self._vertices)[piece])

    def _feature_sizes(self) -> Array:
        """The shorter gap beside each landmark, but not far below the size of the face it is on."""
        gaps, pieces = np.diff(self._landmarks), np.diff(self.corners)
        shorter = np.minimum(np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]])
        at_corners = np.minimum(np.r_[pieces[0], pieces], np.r_[pieces, pieces[-1]])
        local = np.interp(self._landmarks, self.corners, at_corners)
        height = self.section.height
        rises = np.abs(np.diff(np.interp(self.corners, self._vertices, self.section.ground.y)))
        smallest = _SMALLEST_FEATURE * min(height, 5 * rises.max())
        return np.maximum(shorter, np.maximum(np.minimum(local, height) / 2, smallest))

    def pairs(self) -> tuple[Array, Array]:
        """Toes and heads at every scale, and the ends of every sloping piece of the ground."""
        vertices = self.number(self._vertices)
        toes, heads = [vertices[:-1], vertices[1:]], [vertices[1:], vertices[:-1]]
        # Counted from the middle, so that a mirrored slope has the same pairs.
        from_middle = np.floor(np.abs(self._numbers - self.last / 2))
        is_bound = np.isin(self._numbers, np.round(np.r_[self.lowest, self.highest]))
        stride, nearest = 1, 0
        while nearest < self.last:
            kept = self._numbers[(from_middle % stride == 0) | is_bound]
            toe, head = np.meshgrid(np.union1d(kept, self.landmarks), kept)
            apart = np.abs(toe - head)
            wanted = (apart > nearest) & (apart <= stride * _NEIGHBOURS)
            toes.append(toe[wanted])
            heads.append(head[wanted])
            stride, nearest = 2 * stride, stride * _NEIGHBOURS
        ends = np.stack([np.concatenate(toes), np.concatenate(heads)])
        toe, head = ends[:, self.allows(*ends)]
        return toe, head

    def allows(self, toe: Array, head: Array) -> Array:
        """Whether the ends keep to the limits, and the ground between stands above the toe."""
        ends = np.stack([toe, head], axis=-1)
        within = ((ends > self.lowest - 1e-6) & (ends < self.highest + 1e-6)).all(axis=-1)
        (toe_x, toe_y), (head_x, _) = self.point(toe), self.point(head)
        between = toe_x + np.linspace(0.1, 1, 10)[:, None] * (head_x - toe_x)
        mean_level = self.section.ground.at(between).mean(axis=0)
        return within & (mean_level > toe_y + 1e-9 * self.section.height)


def _spaced(landmarks: Array, sizes: Array) -> Array:
    """The landmarks, with gaps that start small beside each and grow away from it."""
    first_gap = sizes / _STATIONS_A_FEATURE
    # The ends of the ground are no features.
    first_gap[[0, -1]] = np.diff(landmarks)[[0, -1]] / 3
    shares = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
    stations = [landmarks[:1]]
    for (start, end), (near, far) in zip(pairwise(landmarks), pairwise(first_gap), strict=True):
        along = shares * (end - start)
        gap = np.minimum(near + _GROWTH * along, far + _GROWTH * along[::-1])
        count = np.r_[0, np.cumsum(2 * np.diff(along) / (gap[1:] + gap[:-1]))]
        steps = np.linspace(0, count[-1], max(int(np.ceil(count[-1] - 1e-6)), 2) + 1)
        stations.append(np.r_[start + np.interp(steps[1:-1], count, along), end])
    return np.concatenate(stations)
