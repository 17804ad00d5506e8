"""The shear strength of a rough, unfilled joint."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array, Number

GREATEST_ANGLE_DEG = 70.0


class BartonBandis(NamedTuple):
    """Joint roughness coefficient, joint wall compressive strength and residual friction angle."""

    jrc: Number
    jcs_mpa: Number
    residual_friction_deg: Number

    def friction_deg(self, normal_stress_kpa: Number) -> Array:
        """The secant friction angle φ = φr + JRC log₁₀(JCS / σn), so that τ = σn tan φ.

        σn is the effective normal stress. The angle is kept from φr, which it reaches where σn is
        JCS, to 70°, which it reaches as σn vanishes. It is NaN where JCS is not positive.
        Barton and Choubey (1977), The shear strength of rock joints in theory and practice.
        """
        with np.errstate(all="ignore"):
            ratio = 1000 * self.jcs_mpa / np.maximum(normal_stress_kpa, 1e-30)
            angle = self.residual_friction_deg + self.jrc * np.log10(ratio)
        return np.maximum(np.minimum(angle, GREATEST_ANGLE_DEG), self.residual_friction_deg)
