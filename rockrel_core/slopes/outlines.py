"""Surveyed lines made fit for a section: fewer points, and an order from the top down."""

import numpy as np

from rockrel_core.arrays import Array


def _farthest(points: Array, start: int, end: int) -> tuple[float, int]:
    """The distance and index of the point between two others that is farthest from their chord."""
    chord, offsets = points[end] - points[start], points[start:end] - points[start]
    share = np.clip(offsets @ chord / max(chord @ chord, 1e-300), 0, 1)
    distances = np.hypot(*(offsets - share[:, None] * chord).T)
    return float(distances.max()), start + int(distances.argmax())


def thinned(points: Array, most: int, tolerance: float) -> tuple[Array, float]:
    """At most `most` of the points, and the farthest that any other lies from their line.

    The farthest point is put back until none is beyond `tolerance` (Douglas and Peucker 1973), so
    the toes and crests of benches are the first to be kept.
    """
    spans = {(0, len(points) - 1): _farthest(points, 0, len(points) - 1)}
    while True:
        start, end = max(spans, key=spans.__getitem__)
        distance, index = spans[start, end]
        if distance <= tolerance or len(spans) + 1 >= most:
            return points[sorted({i for span in spans for i in span})], distance
        del spans[start, end]
        spans |= {span: _farthest(points, *span) for span in ((start, index), (index, end))}


def mean_level(line: Array, left: float, right: float) -> float:
    """Between two values of x, for a line that continues level beyond its ends."""
    x, level = line[np.argsort(line[:, 0], kind="stable")].T
    return float(np.interp(np.linspace(left, right, 201), x, level).mean())
