"""Tunnel blocks by brute force, with none of RockRel's geometry or mechanics.

The rock is cut into one convex sector behind each side of the outline. A block is the connected
run of its pieces in these sectors, each found by intersecting every three planes. Its motion is
the non-negative least-squares balance of the load.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize

FAR_M = 300.0


class Block(NamedTuple):
    """In tunnel coordinates, with an area and an inward normal for each joint."""

    volume: float
    areas: np.ndarray
    normals: np.ndarray
    push: np.ndarray  # of a unit pressure on the exposed faces
    trace_lengths: np.ndarray


def _piece(normals, distances):
    """The corners, the area on each plane and the volume, where every normal · x ≥ distance."""
    triples = np.array(list(combinations(range(len(normals)), 3)))
    triples = triples[np.abs(np.linalg.det(normals[triples])) > 1e-9]
    points = np.linalg.solve(normals[triples], distances[triples][..., None])[..., 0]
    points = points[np.all(points @ normals.T - distances > -1e-8, axis=1)]
    areas = np.zeros(len(normals))
    if len(points) < 4:
        return points, areas, 0.0
    for i, normal in enumerate(normals):
        on_plane = points[np.abs(points @ normal - distances[i]) < 1e-7]
        if len(on_plane) > 2:
            rays = on_plane - on_plane.mean(axis=0)
            x, y = rays @ rays[0], rays @ np.cross(normal, rays[0])
            rays = rays[np.argsort(np.arctan2(y, x))]
            areas[i] = abs(np.cross(rays, np.roll(rays, -1, axis=0)).sum(axis=0) @ normal) / 2
    return points, areas, areas @ (normals @ points.mean(axis=0) - distances) / 3


def cut(outline, normals, distances, inside):
    """The block that holds the point `inside`; None if it has no end or is not exposed."""
    centre, joints, sides = outline.mean(axis=0), len(normals), len(outline)
    pieces, own = [], None
    for side in range(sides):
        a, b = outline[side], outline[(side + 1) % sides]
        flat = np.array([[b[1] - a[1], a[0] - b[0]], (a - centre)[::-1], (b - centre)[::-1]])
        flat = flat * [[1, 1], [-1, 1], [1, -1]]
        flat /= np.linalg.norm(flat, axis=1, keepdims=True)
        offsets = [flat[0] @ a, flat[1] @ a, flat[2] @ b]
        planes = np.vstack(
            [normals, np.pad([*flat, -flat[0]], ((0, 0), (0, 1))), [[0, 0, 1], [0, 0, -1]]]
        )
        pieces.append((*_piece(planes, np.r_[distances, offsets, [-FAR_M] * 3]), planes[joints]))
        if np.all(flat @ inside[:2] >= offsets):
            own = side
    if own is None:
        return None
    run = {own}
    for step, border in ((-1, joints + 1), (1, joints + 2)):
        side = own
        while pieces[side][1][border] > 1e-9 and (side + step) % sides not in run:
            side = (side + step) % sides
            run.add(side)
    points, areas, volumes, walls = zip(*(pieces[side] for side in run), strict=True)
    areas = np.array(areas)
    if areas[:, -3:].sum() > 1e-9 or sum(volumes) < 1e-3:
        return None
    on_wall = np.vstack(
        [
            corners[np.abs((corners[:, :2] - outline[side]) @ wall[:2]) < 1e-7]
            for corners, wall, side in zip(points, walls, run, strict=True)
        ]
    )
    traces = [
        on_wall[np.abs(on_wall @ n - d) < 1e-6] for n, d in zip(normals, distances, strict=True)
    ]
    lengths = [np.linalg.norm(trace[:, None] - trace, axis=-1).max(initial=0) for trace in traces]
    push = areas[:, joints] @ np.array(walls)
    return Block(sum(volumes), areas[:, :joints].sum(axis=0), normals, push, np.array(lengths))


def required_pressure(block, load, cohesion, friction_deg, water, target):
    """`load` is the force on a unit volume, and the strengths and water are for each joint."""
    active = block.volume * load + (water * block.areas) @ block.normals
    pressing, _ = optimize.nnls(-block.normals.T, active)
    free = active + pressing @ block.normals
    if np.linalg.norm(free) < 1e-7 * np.linalg.norm(active):
        return 0.0
    closed = pressing > 1e-8 * np.linalg.norm(active)
    grip, path = np.tan(np.radians(friction_deg))[closed], free / np.linalg.norm(free)

    def spare(pressure):
        forces = np.linalg.lstsq(-block.normals[closed].T, active + pressure * block.push)[0]
        resisting = np.maximum(forces, 0) @ grip - pressure * block.push @ path
        return resisting + (cohesion * block.areas)[closed].sum() - target * active @ path

    return 0.0 if spare(0) >= 0 else optimize.brentq(spare, 0, 1e7)


def _distance_from(outline, point):
    steps = np.roll(outline, -1, axis=0) - outline
    share = np.clip(np.sum((point[:2] - outline) * steps, axis=1) / np.sum(steps**2, axis=1), 0, 1)
    return np.linalg.norm(outline + share[:, None] * steps - point[:2], axis=1).min()


def _in_rock(outline, points):
    steps = np.roll(outline, -1, axis=0) - outline
    rays = points[:, None, :2] - outline
    return np.any(steps[:, 0] * rays[..., 1] - steps[:, 1] * rays[..., 0] < 0, axis=1)


def random_block(rng, outline, upward, spacings):
    """A tetrahedron, prism or slab somewhere, with each joint's set; None if it does not form."""
    pairs = rng.integers(3)
    sets = rng.choice(len(upward), 3, replace=False)
    normals = upward[sets] * rng.choice([-1, 1], (3, 1))
    edges = np.linalg.inv(normals).T  # a step along edge i leaves joint i by one metre
    side, span = rng.integers(len(outline)), np.ptp(outline, axis=0).max()
    start, end = outline[side], outline[(side + 1) % len(outline)]
    wall = np.append(start + rng.random() * (end - start), 0)
    outward = np.array([end[1] - start[1], start[0] - end[0], 0]) / np.linalg.norm(end - start)
    if np.any(edges[pairs:] @ outward > 0):
        return None
    steps = edges * spacings[sets, None]
    if pairs == 2:
        corner = wall - steps[2] - (steps[0] + steps[1]) / 2
        inside = wall - steps[2] / 2
    else:
        corner = wall + outward * span * rng.random() ** 2
        inside = corner + 1e-6 * edges.sum(axis=0)
    if pairs == 1:
        ridge = corner + np.linspace(0, 1, 200)[:, None] * steps[0]
        farthest = max(_distance_from(outline, ridge[i]) for i in (0, -1))
        if not _in_rock(outline, ridge).all() or farthest > span:
            return None
    distances = normals @ corner
    partners = -(distances + spacings[sets])[:pairs]
    block = cut(outline, np.vstack([normals, -normals[:pairs]]), np.r_[distances, partners], inside)
    return block and (block, np.r_[sets, sets[:pairs]])


def bolt_counts(outline, normals, distances, spacing, reach, rng, trials):
    """The anchored bolts in a block on the roof (side 2 of a rectangle), for random offsets."""
    (right, top), (left, _) = outline[2], outline[3]
    across, along = np.meshgrid(
        np.arange(left - spacing, right, spacing), np.arange(-30, 30, spacing)
    )
    grid = np.column_stack([across.ravel(), np.full(across.size, top), along.ravel()])
    collars = grid + rng.random((trials, 1, 3)) * (spacing, 0, spacing)
    in_block = np.all(collars @ normals.T > distances, axis=-1)
    buried = np.all((collars + np.array([0, reach, 0])) @ normals.T > distances, axis=-1)
    return np.sum(in_block & ~buried & (collars[..., 0] > left) & (collars[..., 0] < right), axis=1)
