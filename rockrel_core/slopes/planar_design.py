"""The least anchor force, and the steepest face, with which a planar slope meets its goal.

`meets` says whether one trial value does. Every answer is a value that was tried and that meets.
"""

import math
from collections.abc import Callable

import numpy as np

Meets = Callable[[float], bool]

_HALVINGS = 10
_FACE_STEP_DEG = 4.0
# Multiples of γH². An anchor that also lifts the block helps only within a band of forces.
_FORCE_MULTIPLES = 2.0 ** np.arange(-9, 7)
# FS can jump where the plane starts to daylight, so a face this much steeper is tried.
_BESIDE_PLANE_DEG = 0.01


def _boundary(meets: Meets, meeting: float, missing: float) -> float:
    """Bisection that always returns a value on the side that meets the goal."""
    for _ in range(_HALVINGS):
        middle = (meeting + missing) / 2
        if meets(middle):
            meeting = middle
        else:
            missing = middle
    return meeting


def least_force(meets: Meets, height_m: float, unit_weight_kn_m3: float) -> float | None:
    """In kN/m. None if no force up to 64 γH² meets the goal."""
    if meets(0.0):
        return 0.0
    missing = 0.0
    for force in (unit_weight_kn_m3 * height_m**2 * _FORCE_MULTIPLES).tolist():
        if meets(force):
            return _boundary(meets, force, missing)
        missing = force
    return None


def steepest_face(meets: Meets, flattest_deg: float, plane_dip_deg: float) -> float | None:
    """The end of the first run of angles that meet the goal, from the flat side.

    Faces that remove the block are tried only if one that just leaves it misses the goal.
    A steeper face may meet it again, as when a heavier block no longer floats. That is not offered.
    """
    daylighting = min(max(plane_dip_deg + _BESIDE_PLANE_DEG, flattest_deg), 90)
    # The answer is shown rounded down to a tenth, which must not take it back across the plane.
    shown = math.ceil(daylighting * 10) / 10
    if meets(daylighting) and meets(shown):
        flattest_deg = shown
    angles = np.r_[np.arange(flattest_deg, 90, _FACE_STEP_DEG), daylighting, shown, 90]
    meeting = None
    for angle in np.unique(angles).tolist():
        if meets(angle):
            meeting = angle
        elif meeting is not None:
            return _boundary(meets, meeting, angle)
    return meeting


def best_plunge_deg(friction_deg: float, plane_dip_deg: float, factor_of_safety: float) -> float:
    """θ = atan(tan φ / FS) − ψ, at which an active anchor does most; whole degrees, never upward.

    Wyllie and Mah (2004), Rock Slope Engineering, give it for FS = 1.
    """
    mobilised = math.atan(math.tan(math.radians(friction_deg)) / factor_of_safety)
    return max(round(math.degrees(mobilised) - plane_dip_deg), 0.0)
