"""Planes and lines as unit vectors: x east, y north, z up. Vectors lie on the last axis."""

import numpy as np

from rockrel_core.arrays import Array, Number


def plane_normal(dip_deg: Number, dip_direction_deg: Number) -> Array:
    """The upward normal. For a vertical plane it points along the dip direction."""
    dip, direction = np.broadcast_arrays(np.radians(dip_deg), np.radians(dip_direction_deg))
    level = np.sin(dip)
    return np.stack([level * np.sin(direction), level * np.cos(direction), np.cos(dip)], axis=-1)


def line_vector(trend_deg: Number, plunge_deg: Number) -> Array:
    """Plunge is positive downward."""
    trend, plunge = np.broadcast_arrays(np.radians(trend_deg), np.radians(plunge_deg))
    level = np.cos(plunge)
    return np.stack([level * np.sin(trend), level * np.cos(trend), -np.sin(plunge)], axis=-1)


def trend_and_plunge(vector: Array) -> tuple[Array, Array]:
    """Degrees; the plunge is negative for a vector that rises."""
    east, north, up = np.moveaxis(vector, -1, 0)
    trend = np.round(np.degrees(np.arctan2(east, north)), 9) % 360
    return trend, np.degrees(np.arctan2(-up, np.hypot(east, north)))


def dip_and_direction(normal: Array) -> tuple[Array, Array]:
    """Degrees, from either normal of the plane."""
    trend, plunge = trend_and_plunge(np.where(normal[..., 2:] < 0, -normal, normal))
    return 90 + plunge, trend


def angle_between_planes_deg(normal: Array, other: Array) -> float:
    """The acute angle between two planes, arccos |n₁ · n₂|, from their unit normals."""
    return float(np.degrees(np.arccos(min(1.0, abs(float(normal @ other))))))


def turned(vectors: Array, angle_deg: float) -> Array:
    """The vectors with this angle added to their trends."""
    cosine = np.cos(np.radians(angle_deg))
    sine = np.sin(np.radians(angle_deg))
    return vectors @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


def perpendiculars(axis: Array) -> tuple[Array, Array]:
    """Two unit vectors square to a unit `axis` and to each other; the first is level."""
    trend, _ = trend_and_plunge(axis)
    level = line_vector(trend + 90, 0.0)
    return level, np.cross(level, axis)


def cone(axis: Array, half_angle_deg: float, points: int = 181) -> Array:
    """A closed ring of unit vectors at one angle from `axis`; at 90° it is a great circle."""
    first, second = perpendiculars(axis)
    turn, angle = np.linspace(0, 2 * np.pi, points)[:, None], np.radians(half_angle_deg)
    return np.cos(angle) * axis + np.sin(angle) * (np.cos(turn) * first + np.sin(turn) * second)
