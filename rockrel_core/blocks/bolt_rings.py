"""Every offset of a pattern's rings along the axis, and those at which its bolts hold least."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array

ON_JOINT = 1e-7  # of a spacing: a bolt in the joint itself holds nothing
# Directions in the section, from the wall's mean normal, in which the least pull is sought.
TURNS = np.exp(1j * np.radians([-80, -55, -25, 25, 55, 80]))


class Rings(NamedTuple):
    """As the rings move through one spacing, each event gives a row a bolt or takes one away."""

    counts: Array  # (n, rows, offsets): the bolts of each row where there are fewest in all
    fewest_at: Array  # (n, offsets): that offset of the rings, in spacings
    fewest: Array  # (n, offsets): the event before it
    order: Array  # (n, offsets, events): modulo the number of rows, each event's row
    change: Array  # (n, offsets, events): +1 or −1
    lasts: Array  # (n, offsets, events): whether any distance lies before the next event


def fewest(spans: Array) -> Rings:
    """`spans` (4, n, rows, offsets) are in spacings.

    A row gains a bolt at the start of each anchored stretch and loses one at its end.
    """
    low, first, last, high = spans
    first = np.minimum(np.maximum(first, low), high)
    last = np.minimum(np.maximum(last, first), high)
    starts, ends = [low, last], [first, high]
    if not (first < last).any():
        starts, ends = [low], [high]
    places = np.concatenate([*starts, *ends], axis=1).transpose(0, 2, 1).copy()
    phases = places - np.floor(places)  # `% 1` takes far longer
    order = np.argsort(phases, axis=-1, kind="stable")
    phases = np.take_along_axis(phases, order, axis=-1)
    gaps = np.diff(phases, axis=-1, append=phases[..., :1] + 1)
    change = np.where(order < phases.shape[-1] // 2, 1, -1)
    least = change.cumsum(axis=-1).argmin(axis=-1)
    ring = np.take_along_axis(phases + gaps / 2, least[..., None], axis=-1)[..., 0]
    counts = sum(
        np.floor(end - ring[:, None]) - np.floor(start - ring[:, None])
        for start, end in zip(starts, ends, strict=True)
    )
    return Rings(np.asarray(counts), ring, least, order, change, gaps > ON_JOINT)


def least_aslant(rings: Rings, normals: Array, with_fewest: Array) -> Array:
    """(n, turns): of the pulls at all offsets, the least in each direction of `TURNS`.

    Vectors in the section are complex here. `normals` (n, rows, offsets) are those of the rows,
    and `with_fewest` (n, offsets) the pull where the rings give the fewest bolts.
    """
    count, rows, _ = normals.shape
    by_offset = normals.transpose(0, 2, 1)
    gained = np.take_along_axis(by_offset, rings.order % rows, axis=-1) * rings.change
    pulls = gained.cumsum(axis=-1)
    pulls += with_fewest[..., None] - np.take_along_axis(pulls, rings.fewest[..., None], axis=-1)
    pulls = np.where(rings.lasts, pulls, with_fewest[..., None]).reshape(count, -1)
    ways = np.exp(1j * np.angle(normals.sum(axis=(1, 2))))[:, None] * TURNS
    along = np.stack([ways.real, ways.imag], axis=-1) @ np.stack([pulls.real, pulls.imag], axis=1)
    return np.take_along_axis(pulls, along.argmin(axis=-1), axis=1)
