"""The worst load of a given size on an unsupported block, in closed form.

The resultant lies on a sphere. If that reaches the block's pyramid, the block can fall. If not,
the least factor of safety is one of twelve: on each joint, straight down it or along either of
its edges; or on each pair of joints. Arrays hold the n blocks on their last axis, which
has length one where they share a value.
"""

import numpy as np

from rockrel_core.arrays import Array

NEXT, LAST = [1, 2, 0], [2, 0, 1]
_JOINT = [0, 1, 2] * 3


def least_ratio(
    resisting: Array, driving: Array, radius_squared: Array, friction_squared: Array
) -> Array:
    """The least (resisting + grip·x) / (driving + path·x) for |x| ≤ radius, grip ⟂ unit path."""
    gap = resisting**2 - radius_squared * friction_squared
    both = resisting * driving
    return gap / (both + np.sqrt(both**2 - (driving**2 - radius_squared) * gap))


def pyramid_edges(normals: Array) -> Array:
    """For each joint, the unit line in which the other two meet, pointing away from it."""
    first, second = normals[NEXT], normals[LAST]
    edges = first[:, NEXT] * second[:, LAST] - first[:, LAST] * second[:, NEXT]
    return edges * (np.sign(dot(edges, normals)) / np.sqrt(dot(edges, edges)))[:, None]


def worst_unsupported(
    normals: Array, centre: Array, radius: Array, cohesion_kn: Array, friction: Array
) -> Array:
    """The resultant (3, n), from normals (joint, 3, n), centre (3, n) and strengths (joint, n)."""
    friction = np.where(friction == 0, 1e-12, friction)  # with none, the ratios below are 0 / 0
    first, second = normals[NEXT], normals[LAST]
    edges = pyramid_edges(normals)
    size, push = np.sum(centre**2, axis=0), -dot(normals, centre)
    downhill = centre + push[:, None] * normals
    slope = np.sqrt(dot(downhill, downhill))
    # A load square to a joint has no way down it, and the joint's edges then serve.
    downhill /= slope[:, None]
    free = (dot(downhill, first) >= 0) & (dot(downhill, second) >= 0)
    along = dot(edges, centre)

    driving = np.vstack([np.where(free, slope, np.nan), along[NEXT], along[LAST]])
    load, grip = push[_JOINT], friction[_JOINT]
    disc = radius**2 - np.maximum(size - load**2 - driving**2, 0)
    one = least_ratio(load * grip + cohesion_kn[_JOINT], driving, disc, grip**2)
    step = np.sqrt(disc / (grip**2 + one**2))
    one_load, one_drive = load - step * grip, driving + step * one
    one[~((one_load > 0) & (one_drive > 0))] = np.inf

    cosine = dot(first, second)
    shares = np.stack([cosine[:, None] * second - first, cosine[:, None] * first - second])
    shares /= (1 - cosine**2)[:, None]
    grips = shares[0] * friction[NEXT, None] + shares[1] * friction[LAST, None]
    resisting = dot(grips, centre) + cohesion_kn[NEXT] + cohesion_kn[LAST]
    two = least_ratio(resisting, along, radius**2, dot(grips, grips))
    way = two[:, None] * edges - grips
    on_two = centre + way * (radius / np.sqrt(dot(way, way)))[:, None]
    two[~((dot(shares, on_two) > 0).all(axis=0) & (dot(edges, on_two) > 0))] = np.inf

    paths = np.concatenate(np.broadcast_arrays(downhill, edges[NEXT], edges[LAST]))
    i, k = one.argmin(axis=0), two.argmin(axis=0)
    on_one = pick(paths, i) * pick(one_drive, i) - pick(normals, i % 3) * pick(one_load, i)
    worst = np.where(pick(one, i) <= pick(two, k), on_one, pick(on_two, k))
    outward = centre * (1 + radius / np.sqrt(size))
    worst = np.where(np.minimum(pick(one, i), pick(two, k)) < np.inf, worst, outward)

    # The strongest load that opens every joint, if there is one.
    reach = np.nan_to_num(driving + np.sqrt(radius**2 - size + driving**2), nan=0.0)
    i = reach.argmax(axis=0)
    worst = np.where(pick(reach, i) > 0, pick(paths, i) * pick(reach, i), worst)
    return np.where((push <= 0).all(axis=0) & (size > 0), outward, worst)


def dot(a: Array, b: Array) -> Array:
    return a[..., 0, :] * b[..., 0, :] + a[..., 1, :] * b[..., 1, :] + a[..., 2, :] * b[..., 2, :]


def pick(candidates: Array, choice: Array) -> Array:
    """One of the candidates (k, ..., n) for each block."""
    if candidates.shape[-1] == 1:
        return candidates[..., 0].T.take(choice, axis=-1)
    return candidates[choice, ..., np.arange(len(choice))].T
