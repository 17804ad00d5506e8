"""The size of a pyramid's largest block, in a time that hardly grows with the outline's corners.

The block's exposed face runs along the outline from where one outer edge touches it to where the
other does. Its axial length is linear in the point on each side of one kink (see `pyramid`), so
area and volume are differences of moments that are summed once round the outline.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import sections

STEEPEST = 1e5  # a steeper gradient, from a joint almost along the axis, costs too many digits


class Moments:
    """Running integrals of (x, y, 1) times (1, the normal's x and y, the side's offset)."""

    def __init__(self, outline: Array) -> None:
        self._origin = outline.mean(axis=0)
        corners = outline - self._origin
        length, outward = sections.sides(corners)
        angles = np.arctan2(outward[:, 1], outward[:, 0])
        first = int(angles.argmin())
        self._angles = np.roll(angles, -first)
        self._count = len(corners)
        # Three times round, so that no stretch of the outline wraps and no search runs off it.
        order = (first + np.arange(3 * self._count + 1)) % self._count
        corners, length, outward = corners[order], length[order], outward[order]
        self._x, self._y = corners.T.copy()
        offset = np.sum(outward * corners, axis=1)
        self._weights = length * np.vstack([np.ones(len(order)), outward.T, offset])
        middles = np.vstack([(corners[:-1] + corners[1:]).T / 2, np.ones(len(order) - 1)])
        sides = middles[:, None] * self._weights[:, :-1]
        self._running = np.concatenate([np.zeros((3, 4, 1)), sides.cumsum(axis=-1)], axis=-1)

    def measure(self, slopes: Array) -> Array:
        """(6, n): volume, exposed area, the exposed vector's x and y, and the apex's x and y.

        `slopes` (2, 2, n) are the gradients F and G of `pyramid.gradients`.
        """
        (fx, fy), (gx, gy) = slopes
        turn = fx * gy - fy * gx
        # Anticlockwise round the outline, the face starts at the edge square to F.
        in_order = turn > 0
        fx, gx = np.where(in_order, fx, gx), np.where(in_order, gx, fx)
        fy, gy = np.where(in_order, fy, gy), np.where(in_order, gy, fy)
        turn = np.abs(turn)
        start, f = self._touching(fx, fy)
        end, g = self._touching(gx, gy)
        end += self._count * (end < start)
        apex_x = (f * gy - g * fy) / turn
        apex_y = (g * fx - f * gx) / turn

        side = self._kinked_side(start, end, fx - gx, fy - gy, f - g)
        x0, y0, x1, y1 = (along.take(at) for at in (side, side + 1) for along in (self._x, self._y))
        f0, f1 = fx * x0 + fy * y0 - f, fx * x1 + fy * y1 - f
        g0, g1 = gx * x0 + gy * y0 - g, gx * x1 + gy * y1 - g
        share = np.clip((g0 - f0) / np.maximum((g0 - f0) + (f1 - g1), 1e-300), 0, 1)
        peak = f0 + share * (f1 - f0)
        mean_length = (share * f0 + (1 - share) * g1 + peak) / 2

        totals = self._weights.take(side, axis=1) * mean_length
        totals += self._between(start, side, fx, fy, f)
        totals += self._between(side + 1, end, gx, gy, g)
        totals *= end > start  # otherwise the apex is a corner of the outline
        area, normal_x, normal_y, offset = totals
        volume = (apex_x * normal_x + apex_y * normal_y - offset) / 3
        apex = (apex_x + self._origin[0], apex_y + self._origin[1])
        return np.stack([volume, area, -normal_x, -normal_y, *apex])

    def _touching(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The corner at which a gradient's product with the point is least, and that product."""
        corner = self._angles.searchsorted(np.arctan2(-y, -x))
        corner *= corner < self._count
        return corner, x * self._x.take(corner) + y * self._y.take(corner)

    def _kinked_side(self, start: Array, end: Array, x: Array, y: Array, level: Array) -> Array:
        """By bisection: the last corner before `end` at which (x, y)·corner is below `level`."""
        side, last = start.copy(), np.maximum(end - 1, start)
        for power in reversed(range(int((last - start).max(initial=0)).bit_length())):
            trial = np.minimum(side + (1 << power), last)
            below = x * self._x.take(trial) + y * self._y.take(trial) < level
            side += (trial - side) * below
        return side

    def _between(self, start: Array, end: Array, x: Array, y: Array, level: Array) -> Array:
        """(4, n): each weight times the length (x, y)·point − level, from corner to corner."""
        moments = self._running.take(end, axis=-1)
        moments -= self._running.take(start, axis=-1)
        return x * moments[0] + y * moments[1] - level * moments[2]
