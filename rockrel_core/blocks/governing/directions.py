"""The direction of a load that does most harm to a block of any kind.

The resultant lies on a sphere, or on a level circle. Harm jumps where a joint opens and loses its
cohesion, so the worst often lies on the border between two modes. `likely_worst` tries the
closed-form worst of each mode and border, and is quick enough to compare positions. `worst` goes
on to search the borders and the sphere.
"""

from collections.abc import Callable, Iterator
from itertools import permutations

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing import balance
from rockrel_core.blocks.governing.balance import Loaded
from rockrel_core.blocks.modes import dot

# Takes blocks, a resultant for each, and their positions among those first given.
Harm = Callable[[Loaded, Array, Array], Array]
HARMLESS = -1.0  # the harm of a block that cannot move

_BATCH = 4096
_RING_POINTS = 24
_SPHERE_POINTS = 120
_ZOOMS = 11
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_UP = np.array([0.0, 0.0, 1.0])


def support_harm(target: float) -> Harm:
    """The pressure needed or, where none is, target / FS − 1, which lies from −1 to 0."""

    def harm(blocks: Loaded, resultant_kn: Array, _: Array) -> Array:
        needed = balance.demand(blocks, resultant_kn, target)
        spare = target / np.maximum(needed.factor_of_safety, target) - 1
        return np.where(needed.pressure_kpa > 0, needed.pressure_kpa, spare)

    return harm


def weakness(pressure_kpa: Array) -> Harm:
    """Grows as the FS with this pressure (n,) falls."""

    def harm(blocks: Loaded, resultant_kn: Array, rows: Array) -> Array:
        return 1 / (1 + balance.supported_fs(blocks, resultant_kn, pressure_kpa[rows])) - 1

    return harm


def likely_worst(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    """The most harm (n,) and its resultant (n, 3)."""
    most = np.empty(len(blocks))
    resultant = np.empty((len(blocks), 3))
    free = blocks.free_kn > 0
    for group, candidates in (
        (~free, lambda part, _: [part.active_kn]),
        (free & blocks.stays_level, _on_level_circle),
        (free & ~blocks.stays_level, _on_sphere),
    ):
        chosen = np.flatnonzero(group)
        for start in range(0, len(chosen), _BATCH):
            rows = chosen[start : start + _BATCH]
            part = blocks.take(rows)
            with np.errstate(all="ignore"):
                tried = list(candidates(part, target))
            harms = _judged(part, harm, np.stack(tried), rows)
            most[rows] = harms.max(axis=0)
            resultant[rows] = np.stack(tried)[harms.argmax(axis=0), np.arange(len(rows))]
    return most, resultant


def worst(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    """As `likely_worst`, searched to about 0.01%. It is meant for a few blocks."""
    most, resultant = likely_worst(blocks, harm, target)
    rows = np.flatnonzero((blocks.free_kn > 0) & (most > HARMLESS))
    if len(rows):
        with np.errstate(all="ignore"):
            most[rows], resultant[rows] = _searched(blocks.take(rows), harm, resultant[rows], rows)
    return most, resultant


def worst_of_many(draws: Loaded, harm: Harm, target: float, share: float) -> Array:
    """The most harm (n,) to draws of one block. Only about the worst `share` are searched fully.

    Those also try the directions that `worst` finds for a few of them.
    """
    most, _ = likely_worst(draws, harm, target)
    rows = np.argsort(-most)[: int(share * len(draws)) + 1]
    examples = draws.take(rows[np.geomspace(1, len(rows), 6).astype(int) - 1])
    _, resultants = worst(examples, harm, target)
    tail = draws.take(rows)
    with np.errstate(all="ignore"):
        ways = _unit(resultants - examples.active_kn)[:, None]
        tried = _judged(tail, harm, tail.active_kn + tail.free_kn[:, None] * ways, rows)
    most[rows] = np.maximum(most[rows], tried.max(axis=0))
    return most


def _judged(blocks: Loaded, harm: Harm, resultants: Array, rows: Array) -> Array:
    """(candidates, n). A candidate of NaN does not exist."""
    harms = np.where(np.isnan(resultants[..., 0]), -np.inf, HARMLESS)
    moving = np.nonzero(balance.can_move(blocks.edges, blocks.paired, resultants))
    if len(moving[0]):
        harms[moving] = harm(blocks.take(moving[1]), resultants[moving], rows[moving[1]])
    return harms


def _on_sphere(blocks: Loaded, target: float) -> Iterator[Array]:
    """For each way of moving, the load that most exceeds the friction: target S − Σ N tan φ."""
    centre, radius = blocks.active_kn, blocks.free_kn
    spare = radius**2 - dot(centre, centre)
    friction = np.tan(np.radians(blocks.friction_deg))
    friction_angle = np.arctan2(friction, target)

    def side(joint: int, normal_kn: Array) -> Array:
        return np.where(blocks.paired[:, joint] & (normal_kn < 0), -1.0, 1.0)

    def sliding(joint: int, path: Array) -> Array:
        normal = blocks.normals[:, joint]
        pressing, driving = -dot(centre, normal), dot(centre, path)
        reach = np.sqrt(spare + pressing**2 + driving**2)
        pressing = pressing - side(joint, pressing) * reach * np.sin(friction_angle[:, joint])
        driving = driving + reach * np.cos(friction_angle[:, joint])
        return driving[:, None] * path - pressing[:, None] * normal

    yield centre + radius[:, None] * _unit(centre + 1e-12 * radius[:, None] * _UP)
    yield _least_opposed(centre, radius, blocks.push_m2)
    for own, (i, j) in enumerate(((1, 2), (2, 0), (0, 1))):
        edge = np.where(blocks.paired[:, own, None], np.nan, blocks.edges[:, own])
        driving = dot(centre, edge)
        yield edge * (driving + np.sqrt(spare + driving**2))[:, None]
        yield sliding(i, edge)
        yield sliding(j, edge)
        gain = target * edge
        for joint, other in ((i, j), (j, i)):
            share = _share(blocks, joint, other)
            gain = gain - (friction[:, joint] * side(joint, dot(share, centre)))[:, None] * share
        yield centre + radius[:, None] * _unit(gain)

        normal = blocks.normals[:, own]
        downhill, push = _flat(centre, normal), _flat(blocks.push_m2, normal)
        yield sliding(own, _unit(downhill))
        yield sliding(own, _unit(_least_opposed(downhill, 0.7 * radius, push)))
        yield _least_opposed(downhill, np.sqrt(spare + dot(downhill, downhill)), push)


def _least_opposed(centre: Array, radius: Array, push: Array) -> Array:
    """The load on a sphere or circle under which a falling block needs most pressure.

    The FS, −P·A / |A|², is linear in A / |A|², and that inversion maps a sphere to a sphere.
    """
    power = dot(centre, centre) - radius**2
    toward = centre + (radius * np.sign(power))[:, None] * _unit(push)
    return toward * (power / dot(toward, toward))[:, None]


def _on_level_circle(blocks: Loaded, _: float) -> Iterator[Array]:
    centre, radius = blocks.active_kn, blocks.free_kn
    trends = [np.full(len(blocks), turn) for turn in np.arange(16) * np.pi / 8]
    for border in _borders(blocks):
        half = np.arccos(-dot(border, centre) / (radius * np.hypot(border[:, 0], border[:, 1])))
        facing = np.arctan2(border[:, 1], border[:, 0])
        trends += [facing - half, facing + half]
    for trend in trends:
        yield centre + radius[:, None] * np.column_stack([np.cos(trend), np.sin(trend), 0 * trend])


def _borders(blocks: Loaded) -> Array:
    """(9, n, 3): the unit normals of the planes of loads in which a joint is about to open."""
    shares = [_unit(_share(blocks, i, j)) for i, j in permutations(range(3), 2)]
    return np.stack([*blocks.normals.transpose(1, 0, 2), *shares])


def _searched(blocks: Loaded, harm: Harm, start: Array, rows: Array) -> tuple[Array, Array]:
    """Zoom in along each border, then over the sphere from the best of all."""
    centre, radius, each = blocks.active_kn, blocks.free_kn[:, None], np.arange(len(blocks))
    level = blocks.stays_level[:, None]
    planes = _borders(blocks)
    middles = _flat(centre, planes)
    radii = np.sqrt(radius**2 - dot(centre, planes)[..., None] ** 2)
    first = _unit(np.cross(planes, (0.48, 0.6, 0.64)))
    second = np.cross(planes, first)

    def on_rings(angles: Array) -> Array:
        cosine, sine = np.cos(angles)[..., None], np.sin(angles)[..., None]
        return np.where(level, np.nan, middles + radii * (cosine * first + sine * second))

    def on_sphere(ways: Array) -> Array:
        return centre + radius * _unit(np.where(level, _flat(ways, _UP), ways))

    def judged(resultants: Array) -> Array:
        flat = resultants.reshape(-1, len(blocks), 3)
        return _judged(blocks, harm, flat, rows).reshape(resultants.shape[:-1])

    step = 2 * np.pi / _RING_POINTS
    angles = step * np.arange(_RING_POINTS)[:, None, None] + np.zeros(planes.shape[:2])
    for _ in range(_ZOOMS // 2):
        best = np.take_along_axis(angles, judged(on_rings(angles)).argmax(axis=0)[None], axis=0)
        step /= 3
        angles = best + step * np.arange(-2, 3)[:, None, None]

    turns = np.arange(_SPHERE_POINTS)
    up = 1 - (2 * turns + 1) / _SPHERE_POINTS
    around = np.sqrt(1 - up**2) * np.exp(1j * _GOLDEN_ANGLE * turns)
    scattered = np.column_stack([around.real, around.imag, up])[:, None]
    tried = np.concatenate([start[None], on_rings(best[0]), on_sphere(scattered)])
    for zoom in range(_ZOOMS):
        leading = tried[judged(tried).argmax(axis=0), each]
        nearby = (leading - centre) / radius + 0.3 * 0.5**zoom * scattered[zoom % 7 :: 7]
        tried = np.concatenate([leading[None], on_sphere(nearby)])
    harms = judged(tried)
    return harms.max(axis=0), tried[harms.argmax(axis=0), each]


def _share(blocks: Loaded, i: int, j: int) -> Array:
    """The vector whose product with a load is the normal force on joint i, sliding on i and j."""
    cosine = dot(blocks.normals[:, i], blocks.normals[:, j])[:, None]
    return (cosine * blocks.normals[:, j] - blocks.normals[:, i]) / (1 - cosine**2)


def _flat(vector: Array, normal: Array) -> Array:
    return vector - normal * dot(vector, normal)[..., None]


def _unit(vector: Array) -> Array:
    return vector / np.sqrt(dot(vector, vector))[..., None]
