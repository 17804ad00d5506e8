"""One block of any kind as polygons, and the bolts round it, for drawing."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import spatial

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, faces, sections
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.shapes import SWEEP

_MOST_RINGS = 40


@dataclass(frozen=True)
class Solid:
    """In tunnel coordinates, as `faces.Faces`. The face of the drive is at zero along the axis."""

    exposed: list[Array]
    surface: Array  # (triangles, 3, 3)
    edges: list[Array]  # polylines (points, 3), the first from the deepest corner
    silhouette: Array  # (points, 2)


class PlacedBolts(NamedTuple):
    """n bolts, where the pattern lies worst for one block."""

    collars: Array  # (n, 3)
    outward: Array  # (n, 3): unit
    holds: Array  # (n,): whether each is anchored beyond the block
    near: Array  # (n,): whether it is at or beside the block


def solid(block: Columns) -> Solid:
    """`block` holds one. Each exposed polygon is carried back to the base."""
    shapes, shape = block.shapes, block.shape[0]
    sweep, normal = shapes.edges[shape, SWEEP], shapes.normals[shape, SWEEP]
    normals, distances = block.exposure.normals[0], block.exposure.distances[0]
    slack = 1e-7 * max(shapes.span_m, np.abs(block.feet).max())
    exposed = _exposed(block, slack / 100)

    def on_base(points: Array) -> Array:
        return points - np.outer((points @ normal - distances[SWEEP]) / (sweep @ normal), sweep)

    corners = np.argsort(-block.depths_m[0])
    edges = [np.stack([block.base[0, i], block.feet[0, i]]) for i in corners]
    edges = edges[: max(int(np.sum(block.depths_m > slack)), 1)]
    polygons = [*exposed, *map(on_base, exposed)]
    for polygon in exposed:
        on_joint = np.abs(polygon @ normals.T - distances) < slack
        for i in np.flatnonzero((on_joint & np.roll(on_joint, -1, axis=0)).any(axis=1)):
            trace = polygon[[i, (i + 1) % len(polygon)]]
            edges += [trace, on_base(trace)]
            polygons.append(np.vstack([trace, on_base(trace[::-1])]))

    def placed(points: Array) -> Array:
        if block.in_face[0]:
            return points[..., [0, 2, 1]] + (*shapes.face_points_m[shape], 0)
        return points - (0, 0, _middle_along(block))

    surface = placed(np.vstack([faces.fan(polygon) for polygon in polygons]))
    exposed = [placed(polygon) for polygon in exposed]
    silhouette = exposed[0][:, :2] if block.in_face[0] else _silhouette(block, surface, exposed)
    return Solid(exposed, surface, [placed(edge) for edge in edges], silhouette)


def _middle_along(block: Columns) -> float:
    along = block.feet[0, :, 2]
    return float(along.min() + along.max()) / 2


def _exposed(block: Columns, slack: float) -> list[Array]:
    walls, shape = block.shapes.walls, block.shape[0]
    wall = walls.corners[shape, : walls.count[shape] + 1]
    reach = 100 * (block.shapes.span_m + np.abs(block.feet).max())
    normals, distances = block.exposure.normals[0], block.exposure.distances[0]
    pieces = (
        faces.cut_strip(start, end, reach, normals, distances, slack)
        for start, end in pairwise(wall)
    )
    return [piece for piece in pieces if len(piece) > 2]


def _silhouette(block: Columns, surface: Array, exposed: list[Array]) -> Array:
    """Out through the rock round the block's hull, then back along the wall."""
    on_wall = np.vstack(exposed)[:, :2]
    on_wall = on_wall[np.argsort(on_wall @ block.shapes.walls.across[block.shape[0], SWEEP])]
    points = surface.reshape(-1, 3)[:, :2]
    hull = points[spatial.ConvexHull(points, qhull_options="QJ").vertices]
    first, last = (np.linalg.norm(hull - on_wall[end], axis=1).argmin() for end in (0, -1))
    in_rock = np.roll(hull, -first, axis=0)[: (last - first) % len(hull) + 1]
    polygon = np.vstack([in_rock, on_wall[::-1]])
    deepest = block.base[0, block.depths_m[0].argmax(), :2]
    return np.roll(polygon, -np.linalg.norm(polygon - deepest, axis=1).argmin(), axis=0)


def placed_bolts(block: Columns, pattern: bolts.Pattern, half_length_m: float) -> PlacedBolts:
    """Every row of bolts, over this length of tunnel either side of a block on the perimeter."""
    outline, spacing, exposure = block.shapes.site.outline, pattern.spacing_m, block.exposure
    anchored = bolts.least_anchored(exposure, outline, pattern, bolts.FINE_OFFSETS)
    (start,), (width,) = bolts.stretch_of_wall(exposure, outline)
    perimeter = sections.sides(outline)[0].sum()
    middle = _middle_along(block)

    def lattice(through: float, centre: float, half: float) -> Array:
        first, last = (
            np.ceil((centre - half - through) / spacing),
            (centre + half - through) / spacing,
        )
        return through + spacing * np.arange(first, last)

    rows = lattice(anchored.row_m[0], start + width / 2, perimeter / 2)
    rings = lattice(anchored.ring_m[0], middle, min(half_length_m, _MOST_RINGS * spacing / 2))
    round_m, along = (grid.ravel() for grid in np.meshgrid(rows, rings))

    def bolts_at(round_m: Array) -> tuple[Array, Array, Array]:
        points, outward = bolts.collars(outline, round_m)
        collars, outward = np.column_stack([points, along]), np.pad(outward, ((0, 0), (0, 1)))
        collar_in, anchor_in = (
            np.all(each @ exposure.normals[0].T > exposure.distances[0], axis=1)
            for each in (collars, collars + pattern.reach_m * outward)
        )
        return (
            collars,
            outward,
            collar_in & ~anchor_in & (round_m > start) & (round_m < start + width),
        )

    collars, outward, holds = bolts_at(round_m)
    holds &= bolts_at(round_m + anchored.step_m[0])[2]
    near = np.abs(round_m - start - width / 2) < width / 2 + 1.5 * spacing
    near &= np.abs(along - middle) < np.ptp(block.feet[0, :, 2]) / 2 + 1.5 * spacing
    return PlacedBolts(collars - (0, 0, middle), outward, holds, near)
