"""Air overpressure by the cube-root law, P = K (D / ∛W)^−a, with P in kPa, D in m and W in kg."""

from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting import site_law

# For confined blast holes: AS 2187.2, Appendix J, second-hand.
CONFINED_CONSTANTS = (10.0, 100.0)
EXPONENT = 1.45
# What wind and inversions can add to a level: AS 2187.2, second-hand.
WEATHER_DB = 20.0
_REFERENCE_PA = 20e-6


def pressure_pa(level_db: Any) -> Array:
    """The peak pressure of a linear peak level, which is in dB above 20 µPa."""
    return _REFERENCE_PA * 10 ** (np.asarray(level_db, dtype=float) / 20)


def level_db(pressure_pa: Any) -> Array:
    return 20 * np.log10(np.asarray(pressure_pa, dtype=float) / _REFERENCE_PA)


def estimate(constant: float, exponent: float = EXPONENT) -> site_law.SiteLaw:
    """The law in Pa, with no scatter, for a constant K in kPa."""
    return site_law.typed(1000 * constant, exponent, 0.0, site_law.ROOTS["cube_root"])
