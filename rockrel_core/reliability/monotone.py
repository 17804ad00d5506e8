"""Inputs that move the margin one way only. Their worst values are known without a search."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array


class Monotone(NamedTuple):
    """`sign` is +1 if more of the input never lowers the margin, and −1 if it never raises it.

    That holds from `low` to `high`. Values outside them are no worse and no better than the limits.
    """

    sign: int
    low: float = -np.inf
    high: float = np.inf

    def worsened(self, bounds: tuple[float, float], half_widths: Array | float) -> Array:
        """The input this many half-widths from the middle of its range, toward failure."""
        low, high = bounds
        moved = (low + high) / 2 - self.sign * half_widths * (high - low) / 2
        return np.clip(moved, self.low, self.high)
