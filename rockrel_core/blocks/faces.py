"""One block's faces as polygons, for drawing and for integrating stress."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import pyramid, sections
from rockrel_core.blocks.geometry import Blocks


@dataclass(frozen=True)
class Faces:
    """Points are tunnel coordinates: section x, section y, and along the axis, about zero.

    `points @ frame` gives east, north and up.
    """

    apex: Array  # (3,)
    joints: list[Array]  # three polygons (points, 3): the apex, then the trace on the opening
    exposed: list[Array]  # a convex polygon (points, 3) for each side of the outline it touches

    def triangles(self, joint: int) -> Array:
        """(count, 3, 3): a fan from the apex that covers one joint face."""
        return fan(self.joints[joint])

    @property
    def surface(self) -> Array:
        """(count, 3, 3): triangles that cover the whole block."""
        return np.vstack([fan(face) for face in (*self.joints, *self.exposed)])

    @property
    def edges(self) -> list[Array]:
        """The closed outline of each joint face, from the apex."""
        return [np.vstack([face, face[:1]]) for face in self.joints]

    @property
    def silhouette(self) -> Array:
        """(points, 2): the block seen along the axis, starting at its apex."""
        points = np.vstack(self.exposed)[:, :2]
        return np.vstack([self.apex[:2], points[_in_order(points - self.apex[:2])]])


def fan(polygon: Array) -> Array:
    first = np.broadcast_to(polygon[0], polygon[2:].shape)
    return np.stack([first, polygon[1:-1], polygon[2:]], axis=1)


def block_faces(block: Blocks) -> Faces:
    """The faces of one block that exists, such as `blocks[CODES.index("LLL")]`."""
    normals, outline = block.local_normals, block.outline
    apex = np.append(block.apex_m, 0.0)
    edges = pyramid.unit_edges(normals[None])
    ends = apex + pyramid.edge_ends(edges, apex[:2, None], outline)[..., 0]
    size = max(np.abs(ends - apex).max(), sections.span(outline))
    slack = 1e-7 * size
    # Each side starts as a strip far longer than any face, and the joints cut it down.
    slopes, _ = pyramid.gradients(normals[None])
    lengths = pyramid.lengths_at_corners(slopes, apex[:2, None], outline).min(axis=0)
    reach = 100 * (size + lengths.max(initial=0))

    exposed = []
    for side in np.flatnonzero(pyramid.heights(apex[:2, None], outline)):
        start, end = outline[side], outline[(side + 1) % len(outline)]
        face = cut_strip(start, end, reach, normals, normals @ apex, slack / 100)
        if len(face) > 2:
            exposed.append(face)

    points, joints = np.vstack(exposed), []
    for i, normal in enumerate(normals):
        trace = points[np.abs((points - apex) @ normal) < slack]
        in_plane = (trace - apex) @ normals[[(i + 1) % 3, (i + 2) % 3]].T
        joints.append(np.vstack([apex, trace[_in_order(in_plane)]]))
    shift = np.array([0, 0, (points[:, 2].min() + points[:, 2].max()) / 2])
    return Faces(apex - shift, [face - shift for face in joints], [f - shift for f in exposed])


def cut_strip(
    start: Array, end: Array, reach: float, normals: Array, distances: Array, slack: float
) -> Array:
    """The polygon of one side of the outline in which every normal · x ≥ distance."""
    face = np.array([[*start, -reach], [*end, -reach], [*end, reach], [*start, reach]])
    for normal, distance in zip(normals, distances, strict=True):
        face = _clip(face, face @ normal - distance, slack)
    return face


def _clip(polygon: Array, inside: Array, slack: float) -> Array:
    """The part of a convex polygon where a linear function, given at its corners, is positive."""
    inside = np.where(np.abs(inside) < slack, 0.0, inside)
    kept = []
    for i in range(len(polygon)):
        j = (i + 1) % len(polygon)
        if inside[i] >= 0:
            kept.append(polygon[i])
        if inside[i] * inside[j] < 0:
            kept.append(
                polygon[i] + inside[i] / (inside[i] - inside[j]) * (polygon[j] - polygon[i])
            )
    return np.array(kept).reshape(-1, 3)


def _in_order(rays: Array) -> Array:
    """Indices that sort plane vectors, within a half-turn, by angle, without repeats."""
    middle = (rays / np.linalg.norm(rays, axis=1, keepdims=True)).mean(axis=0)
    angle = np.arctan2(rays @ (-middle[1], middle[0]), rays @ middle)
    order = np.argsort(angle)
    return order[np.diff(angle[order], prepend=-np.inf) > 1e-10]
