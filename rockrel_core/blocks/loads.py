"""The active forces on a block. Vectors lie on the last axis: x east, y north, z up."""

from dataclasses import dataclass, field

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks.layout import stacked
from rockrel_core.units import GRAVITY_M_S2

DOWN = np.array([0.0, 0.0, -1.0])


@dataclass(frozen=True)
class Shaking:
    """Pseudo-static loads as shares of the block's weight, gravity not included."""

    directed: Array = field(default_factory=lambda: np.zeros(3))  # (..., 3)
    any_direction: Number = 0.0  # (...): acts whichever way is worst for the block
    any_trend: Number = 0.0  # (...): level, toward whichever trend is worst

    @property
    def seeks_worst(self) -> bool:
        return bool(np.any(self.any_direction) or np.any(self.any_trend))

    def free_only_where(self, wanted: Array) -> "Shaking":
        """Spares the search for a worst direction in blocks whose answer is not wanted."""
        return Shaking(self.directed, self.any_direction * wanted, self.any_trend * wanted)


def blast_coefficient(
    ppv_mm_s: Number, frequency_hz: Number, dynamic_coefficient: Number
) -> Number:
    """F / W = β_d a / g, with a = 2π f v (Gao et al. 2017)."""
    return dynamic_coefficient * 2 * np.pi * frequency_hz * ppv_mm_s / 1000 / GRAVITY_M_S2


def body_force(weight_kn: Number, coefficient: Array | None = None) -> Array:
    """Weight (...) plus a pseudo-static load of `coefficient` (..., 3) times the weight."""
    share = DOWN if coefficient is None else DOWN + coefficient
    return stacked([weight_kn * share[..., axis] for axis in range(3)])


def water_force(normals: Array, areas_m2: Array, pressure_kpa: Number) -> Array:
    """Σ u A n, for inward normals (..., J, 3). Water pushes on open joints too."""
    return np.einsum("...j,...jk->...k", pressure_kpa * areas_m2, normals)


def plane_forces(
    weight_kn: Number, dip_deg: Number, horizontal_g: Number = 0.0, vertical_g: Number = 0.0
) -> tuple[Array, Array]:
    """Normal and driving force on one plane, a_v downward and a_h outward (Dong et al.).

    N = W[(1 + a_v) cos θ − a_h sin θ],  S = W[(1 + a_v) sin θ + a_h cos θ]
    """
    sine, cosine = np.sin(np.radians(dip_deg)), np.cos(np.radians(dip_deg))
    down, out = weight_kn * (1 + vertical_g), weight_kn * horizontal_g
    return down * cosine - out * sine, down * sine + out * cosine
