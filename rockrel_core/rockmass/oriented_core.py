"""The planes of an oriented core log, from the angles α and β."""

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.rockmass.orientation import line_vector


def top_of_core(trend_deg: Number, plunge_deg: Number) -> Array:
    """The unit vector from the core's axis to its highest side. A vertical hole has none."""
    return line_vector(trend_deg, np.subtract(plunge_deg, 90))


def side_facing(hole: Array, trend_deg: float) -> Array:
    """The unit vector from the axis of a steep hole to the side that faces this trend."""
    level = line_vector(trend_deg, 0.0)
    side = level - (hole @ level)[..., None] * hole
    return side / np.linalg.norm(side, axis=-1, keepdims=True)


def core_poles(alpha_deg: Number, beta_deg: Number, hole: Array, reference: Array) -> Array:
    """The unit poles (..., 3) of planes that cut a core.

    pole = a sin α − (u cos β + (a × u) sin β) cos α

    `hole` (a) is the unit vector along the drilling, and `reference` (u) points from the axis to
    the reference line. α, from 0° to 90°, is the angle between the plane and the axis. β runs
    clockwise, looking along the drilling, from the reference line to the far end of the ellipse
    that the plane cuts in the core.
    """
    alpha = np.radians(alpha_deg)[..., None]
    beta = np.radians(beta_deg)[..., None]
    far_end = reference * np.cos(beta) + np.cross(hole, reference) * np.sin(beta)
    return hole * np.sin(alpha) - far_end * np.cos(alpha)
