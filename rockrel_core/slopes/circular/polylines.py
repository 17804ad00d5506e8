"""Slip surfaces made of straight pieces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.section import Section, columns


class Polylines(NamedTuple):
    """Points from toe to head, a row each. The mass moves towards the toe."""

    x: Array
    y: Array

    @property
    def size(self) -> int:
        return self.x.shape[1]

    @property
    def toe(self) -> Array:
        return self.x[0]

    @property
    def head(self) -> Array:
        return self.x[-1]

    def take(self, index: Array | slice) -> "Polylines":
        return Polylines(self.x[:, index], self.y[:, index])

    def one(self, place: int) -> "Polylines":
        return self.take(slice(place, place + 1))

    def shared_or(self, index: Array | slice) -> "Polylines":
        return Polylines(columns(self.x, index), columns(self.y, index))

    def share(self, x: Array) -> Array:
        """How far each x lies from the toe (0) towards the head (1)."""
        return (x - self.toe) / (self.head - self.toe)

    def level(self, x: Array) -> Array:
        # Laid end to end, all the surfaces take one interpolation.
        offset = 2.0 * np.arange(self.size)
        knots = np.fmax(self.share(self.x), 0) + offset
        wanted = np.minimum(np.maximum(self.share(x), 0), 1) + offset
        return np.interp(wanted.T, knots.T.ravel(), self.y.T.ravel()).T

    def knots(self, section: Section) -> Array:
        """Rows of x, from toe to head, between which the surface and every line are straight."""
        corners = packed(self.share(section.corners))
        shares = np.sort(np.vstack([self.share(self.x), corners]), axis=0)
        return self.toe + shares * (self.head - self.toe)

    def carried(self, stretched: Section) -> "Polylines":
        """The surfaces on a simple slope of another shape."""
        x, y = np.broadcast_arrays(stretched.moved(self.x), self.y * stretched.ground.heighten)
        return Polylines(x, y)

    def cracked(self, section: Section, depth: Array) -> tuple["Polylines", Array]:
        """Each ends where, coming down from its head, it first lies `depth` below the ground.

        Also returns whether it ever does.
        """
        x = self.knots(section)
        x, excess = np.broadcast_arrays(x, section.ground.at(x) - self.level(x) - depth)
        rises_out = (excess[:-1] >= 0) & (excess[1:] < 0)
        cuts = x[:-1] + np.diff(x, axis=0) * excess[:-1] / (excess[:-1] - excess[1:])
        last = np.where(rises_out, self.share(cuts), 0).max(axis=0)
        cut_short = (last > 1e-9) & (depth > 0)
        shares = np.minimum(self.share(self.x), np.where(cut_short, last, 1))
        x = self.toe + shares * (self.head - self.toe)
        return Polylines(x, self.level(x)), cut_short | (depth <= 0) | (excess[-1] >= 0)


def packed(shares: Array) -> Array:
    """The shares between 0 and 1 of each column, in as few rows as hold them, padded with 0."""
    inside = (shares > 1e-6) & (shares < 1 - 1e-6)
    count = int(inside.sum(axis=0).max(initial=0))
    return np.sort(np.where(inside, shares, 0), axis=0)[len(shares) - count :]


def joined(parts: Sequence[Polylines]) -> Polylines:
    """Surfaces with fewer points repeat their toe."""
    rows = max(len(part.x) for part in parts)
    padded = [np.pad(part, ((0, 0), (rows - len(part.x), 0), (0, 0)), "edge") for part in parts]
    return Polylines(*np.concatenate(padded, axis=2))
