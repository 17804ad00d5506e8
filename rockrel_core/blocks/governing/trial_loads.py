"""The resultants (n, 3) that may be worst, when a load can take any direction.

Each lies on the sphere, or the level circle, of possible resultants. NaN means that there is none.
"""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.governing.balance import Loaded
from rockrel_core.blocks.loads import DOWN
from rockrel_core.blocks.modes import dot

_JOINTS_OF_EDGE = ([1, 2], [2, 0], [0, 1])
_JUST_CLOSED = 1e-6  # of the load
_SWEEPS = 3
_TURNS = np.radians([-9, -2.5, 2.5, 9])


def by_mode(blocks: Loaded, target: float) -> Iterator[Array]:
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

    yield centre + radius[:, None] * unit(centre + 1e-12 * radius[:, None] * DOWN)
    yield _least_opposed(centre, radius, blocks.push_m2)
    for own, (i, j) in enumerate(_JOINTS_OF_EDGE):
        edge = np.where(blocks.paired[:, own, None], np.nan, blocks.edges[:, own])
        driving = dot(centre, edge)
        yield edge * (driving + np.sqrt(spare + driving**2))[:, None]
        yield sliding(i, edge)
        yield sliding(j, edge)
        gain = target * edge
        for joint, other in ((i, j), (j, i)):
            share = _share(blocks, joint, other)
            gain = gain - (friction[:, joint] * side(joint, dot(share, centre)))[:, None] * share
        yield centre + radius[:, None] * unit(gain)

        normal = blocks.normals[:, own]
        downhill, push = flat(centre, normal), flat(blocks.push_m2, normal)
        yield sliding(own, unit(downhill))
        yield sliding(own, unit(_least_opposed(downhill, 0.7 * radius, push)))
        yield _least_opposed(downhill, np.sqrt(spare + dot(downhill, downhill)), push)


def along_edges(blocks: Loaded, target: float, pressure_kpa: Array) -> Iterator[Array]:
    """The worst loads that slide a block along each edge, against this pressure (n,).

    A normal force gives no friction until it exceeds what the support takes off its joint. On two
    joints, each normal force is set in turn to its worst, which converges as the harm is concave.
    """
    centre, radius = blocks.active_kn, blocks.free_kn
    support = blocks.bolts_kn[:, 0] + pressure_kpa[:, None] * blocks.push_m2
    friction_sine = np.sin(np.arctan2(np.tan(np.radians(blocks.friction_deg)), target))
    lightest = _JUST_CLOSED * radius

    def worst_force(joint: int, middle: Array, reach: Array, relieved: Array) -> Array:
        tangent = middle - reach * friction_sine[:, joint]
        return np.maximum(np.maximum(tangent, np.minimum(relieved, middle)), lightest)

    def on_sphere(edge: Array, pressing: Array) -> Array:
        driving = dot(centre, edge)
        aside = flat(centre, edge) - pressing
        return pressing + edge * (driving + np.sqrt(radius**2 - dot(aside, aside)))[:, None]

    for own, joints in enumerate(_JOINTS_OF_EDGE):
        edge = np.where(blocks.paired[:, own, None], np.nan, blocks.edges[:, own])
        normals = blocks.normals[:, joints]
        paired = blocks.paired[:, joints]
        for k, joint in enumerate(joints):
            normal = normals[:, k]
            normal = np.where((paired[:, k] & (dot(centre, normal) > 0))[:, None], -normal, normal)
            aside = flat(flat(centre, edge), normal)
            reach = np.sqrt(radius**2 - dot(aside, aside))
            force = worst_force(joint, -dot(centre, normal), reach, dot(support, normal))
            yield on_sphere(edge, -force[:, None] * normal)

        shares = np.stack([_share(blocks, *joints), _share(blocks, *joints[::-1])], axis=1)
        pressed, relieved = dot(shares, centre[:, None]), -dot(shares, support[:, None])
        # Of a pair of joints, the block may press on either.
        for flips in product((False, True), repeat=2):
            sides = np.where(flips, np.where(paired, -1.0, np.nan), 1.0)
            if np.isnan(sides + edge[:, :1]).any(axis=1).all():
                continue
            cosine = dot(normals[:, 0], normals[:, 1]) * sides.prod(axis=1)
            middles = pressed * sides
            # The sweeps are slow to reach a border, so each joint is also tried just closed.
            for turns in ((0, 1) * _SWEEPS, (0,), (1,)):
                forces = np.maximum(middles, lightest[:, None])
                if len(turns) == 1:
                    forces[:, 1 - turns[0]] = lightest
                for k in turns:
                    moved = forces[:, 1 - k] - middles[:, 1 - k]
                    reach = np.sqrt(np.maximum(radius**2 - moved**2 * (1 - cosine**2), 0))
                    middle = middles[:, k] - cosine * moved
                    relief = relieved[:, k] * sides[:, k]
                    forces[:, k] = worst_force(joints[k], middle, reach, relief)
                yield on_sphere(edge, -np.einsum("nk,nkx->nx", forces * sides, normals))


def _least_opposed(centre: Array, radius: Array, push: Array) -> Array:
    """The load on a sphere or circle under which a falling block needs most pressure.

    The FS, −P·A / |A|², is linear in A / |A|², and that inversion maps a sphere to a sphere.
    """
    power = dot(centre, centre) - radius**2
    toward = centre + (radius * np.sign(power))[:, None] * unit(push)
    return toward * (power / dot(toward, toward))[:, None]


def on_level_circle(blocks: Loaded) -> Iterator[Array]:
    """Evenly round it, and on each border and just to its closed side."""
    centre, radius = blocks.active_kn, blocks.free_kn
    trends = [np.full(len(blocks), turn) for turn in np.arange(16) * np.pi / 8]
    for border in borders(blocks):
        half = np.arccos(-dot(border, centre) / (radius * np.hypot(border[:, 0], border[:, 1])))
        facing = np.arctan2(border[:, 1], border[:, 0])
        trends += [facing + side * (half - inside) for side in (-1, 1) for inside in (0, 1e-5)]
    for trend in trends:
        yield centre + radius[:, None] * np.column_stack([np.cos(trend), np.sin(trend), 0 * trend])


def turned(blocks: Loaded, resultant_kn: Array) -> Iterator[Array]:
    """With the level load turned a little either way."""
    east, north, _ = (resultant_kn - blocks.active_kn).T
    for turn in _TURNS:
        level = (east + 1j * north) * np.exp(1j * turn)
        yield blocks.active_kn + np.column_stack([level.real, level.imag, 0 * east])


def borders(blocks: Loaded) -> Array:
    """(9, n, 3): the unit normals of the planes of loads in which a joint is about to open."""
    shares = [unit(_share(blocks, i, j)) for i, j in permutations(range(3), 2)]
    return np.stack([*blocks.normals.transpose(1, 0, 2), *shares])


def _share(blocks: Loaded, i: int, j: int) -> Array:
    """The vector whose product with a load is the normal force on joint i, sliding on i and j."""
    cosine = dot(blocks.normals[:, i], blocks.normals[:, j])[:, None]
    return (cosine * blocks.normals[:, j] - blocks.normals[:, i]) / (1 - cosine**2)


def flat(vector: Array, normal: Array) -> Array:
    return vector - normal * dot(vector, normal)[..., None]


def unit(vector: Array) -> Array:
    return vector / np.sqrt(dot(vector, vector))[..., None]
