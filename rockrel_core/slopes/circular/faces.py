"""The faces of a profile, and the scale of a slip: one bench, several, or the whole wall."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.lines import Line

Scale = Literal["bench", "inter_ramp", "overall"]
SCALES: tuple[Scale, ...] = ("bench", "inter_ramp", "overall")
_STEEPEST_BERM = np.radians(20)
_BERM_SHARE_OF_FACE_ANGLE = 0.4
_LEAST_SHARE_OF_HEIGHT = 0.005


@dataclass(frozen=True)
class Faces:
    """From left to right. `middle` is the x at half height. Faces in a row that look the same way
    share a number in `wall`."""

    middle: Array
    low: Array
    high: Array
    wall: Array

    @classmethod
    def of(cls, ground: Line) -> Self:
        """A face is a run of ground that is much steeper than a berm."""
        corners = ground.main_corners()
        ground = Line(ground.x[corners], ground.y[corners])
        rise = np.diff(ground.y)
        angle = np.arctan2(np.abs(rise), np.diff(ground.x))
        usual_angle = np.average(angle, weights=np.abs(rise))
        steep = angle > min(_STEEPEST_BERM, _BERM_SHARE_OF_FACE_ANGLE * usual_angle)
        way = np.sign(rise) * steep
        bounds = np.flatnonzero(np.diff(np.r_[np.nan, way, np.nan]))
        rows = []
        for first, last in zip(bounds[:-1], bounds[1:] + 1, strict=True):
            upward = int(way[first])
            x, y = ground.x[first:last][:: upward or 1], ground.y[first:last][:: upward or 1]
            if upward:
                rows.append((np.interp((y[0] + y[-1]) / 2, y, x), y[0], y[-1], upward))
        table = np.array(rows)
        heights = table[:, 2] - table[:, 1]
        least = min(_LEAST_SHARE_OF_HEIGHT * np.ptp(ground.y), heights.max())
        middle, low, high, way = table[heights >= least].T
        return cls(middle, low, high, np.r_[0, np.cumsum(np.diff(way) != 0)])

    @property
    def are_benched(self) -> bool:
        return bool(self.wall[-1] + 1 < len(self.wall))

    def taken_in(self, toe: Array, head: Array) -> tuple[Array, Array]:
        """The face nearest each slip's toe, and how many faces it takes in half or more of."""
        first, end = (np.searchsorted(self.middle, x) for x in np.sort([toe, head], axis=0))
        nearest = np.searchsorted((self.middle[1:] + self.middle[:-1]) / 2, (toe + head) / 2)
        lowest = np.where(toe < head, first, end - 1)
        return np.where(end > first, lowest, nearest), np.maximum(end - first, 1)

    def group(self, toe: Array, head: Array) -> Array:
        """A number for each face, and for each length of a run of benches in each wall."""
        face, count = self.taken_in(toe, head)
        return np.where(count == 1, face, len(self.wall) * count + self.wall[face])

    def scale(self, toe: Array, head: Array) -> Array:
        """The place in `SCALES` of each slip."""
        face, count = self.taken_in(toe, head)
        in_wall = np.bincount(self.wall)[self.wall[face]]
        return np.where(count >= in_wall, 2, np.where(count == 1, 0, 1))
