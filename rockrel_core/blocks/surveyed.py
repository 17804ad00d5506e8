"""A block of known weight, sliding direction and contact areas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks.loads import plane_forces


class Plane(NamedTuple):
    """With no `normal_kn`, the plane carries all of the block's normal load."""

    area_m2: Number
    cohesion_kpa: Number
    friction_deg: Number
    normal_kn: Number | None = None
    shear_tested: bool = False


class Balance(NamedTuple):
    resisting_kn: Array
    driving_kn: Array
    falls: Array

    @property
    def factor_of_safety(self) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            sliding = np.where(self.driving_kn <= 0, np.inf, self.resisting_kn / self.driving_kn)
        return np.where(self.falls, 0.0, sliding)

    def restraint_kn(self, target: float) -> Array:
        """The passive force against the motion that gives the target FS: target × S − R."""
        return np.maximum(target * self.driving_kn - self.resisting_kn, 0)


def balance(
    weight_kn: Number,
    plunge_deg: Number,
    planes: Sequence[Plane],
    horizontal_g: Number = 0.0,
    vertical_g: Number = 0.0,
) -> Balance:
    """Σ(N tan φ + c A) against the driving force, with a_v downward and a_h outward.

    Both accelerations lie in the vertical plane of sliding, so they change the normal force on
    each of two planes in one proportion. A block with no normal load has left its planes.
    """
    normal, driving = plane_forces(weight_kn, plunge_deg, horizontal_g, vertical_g)
    proportion = 1 + vertical_g - horizontal_g * np.tan(np.radians(plunge_deg))
    resisting, carried = np.zeros(()), np.zeros(())
    for area, cohesion, friction, stated, shear_tested in planes:
        force = normal if stated is None else stated * proportion
        strength = force * np.tan(np.radians(friction)) + cohesion * area
        resisting = resisting + (np.maximum(strength, 0) if shear_tested else strength)
        # A stated force of zero is a small one rounded down, as in a printed table.
        carried = normal / weight_kn if stated is None else np.asarray(proportion)
    falls = carried <= 1e-9
    whole = weight_kn * np.hypot(1 + vertical_g, horizontal_g)
    return Balance(np.where(falls, 0.0, resisting), np.where(falls, whole, driving), falls)
