"""The worst load of a given size under which a supported block falls. Strength plays no part.

Arrays hold the n blocks on their last axis, which has length one where they share a value.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.worst_unsupported import dot, pick

_OPEN = 1e-10  # a joint that carries less than this share of the load is open


def worst_falling(
    normals: Array, edges: Array, centre: Array, radius: Array, support: Array
) -> tuple[Array, Array]:
    """The least FS (n,) and its resultant (3, n): ∞ and the strongest load where none drops it."""
    size = np.sqrt(dot(centre, centre))
    least = np.full(len(radius), np.inf)
    worst = centre * (1 + radius / size)
    near = np.flatnonzero(radius >= (-dot(normals, centre)).max(axis=0))
    if len(near):
        parts = (normals, edges, centre, radius, support)
        chosen = (part if part.shape[-1] == 1 else part.take(near, axis=-1) for part in parts)
        least[near], falling = _least_of_candidates(*chosen)
        worst[:, near] = np.where(least[near] < np.inf, falling, worst[:, near])
    return least, worst


def _least_of_candidates(
    normals: Array, edges: Array, centre: Array, radius: Array, support: Array
) -> tuple[Array, Array]:
    """FS = −P·A / |A|² is linear in A / |A|², and that inversion maps a sphere to a sphere.

    So the worst load lies on an edge of the pyramid, or at one point of a joint's plane or of the
    whole sphere. Where the support does not resist at all, the strongest load is wanted.
    """
    planes = np.concatenate([np.zeros_like(normals[:1]), normals])  # the first is the whole sphere
    off_plane = dot(planes, centre)
    centres = centre - planes * off_plane[:, None]
    pushes = support - planes * dot(planes, support)[:, None]

    rays = np.concatenate([np.broadcast_to(edges, centres[1:].shape), _unit(centres)])
    along = dot(rays, centre)
    lengths = along + np.sqrt(radius**2 - dot(centre, centre) + along**2)
    strongest = rays * np.where(lengths > 0, lengths, np.nan)[:, None]

    radii = np.sqrt(radius**2 - off_plane**2)
    power = dot(centres, centres) - radii**2
    toward = centres + (np.sign(power) * radii)[:, None] * _unit(pushes)
    least_held = toward * (power / dot(toward, toward))[:, None]

    loads = np.concatenate([strongest, least_held])
    size = np.sqrt(dot(loads, loads))
    falls = size > 0
    for normal in normals:
        falls &= dot(loads, normal) >= -_OPEN * size
    factors = np.maximum(-dot(loads, support), 0) / size**2
    # Of the loads that drop a block, prefer the strongest: it needs the most support.
    factors -= 1e-12 * size / (radius + np.sqrt(dot(centre, centre)))
    factors[~falls] = np.inf
    choice = factors.argmin(axis=0)
    return pick(factors, choice), pick(loads, choice)


def _unit(vectors: Array) -> Array:
    return vectors / np.sqrt(dot(vectors, vectors))[:, None]
