"""The worst block at each of many tunnel axes."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import geometry, modes, sections, stability
from rockrel_core.blocks.block_set import BlockSet
from rockrel_core.blocks.ground import Ground
from rockrel_core.blocks.least_eta import REACH, least_eta
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.reliability.sampling import Progress
from rockrel_core.units import GRAVITY_M_S2

# Axes times combinations. A load in the worst direction is slow, so it reports progress sooner.
_AT_ONCE, _AT_ONCE_IF_SLOW = 2000, 200
# +1 where the greatest value governs, and −1 where the least does.
WORSE = {
    "required_pressure_kpa": 1,
    "largest_volume_m3": 1,
    "largest_mass_t": 1,
    "apex_height_m": 1,
    "factor_of_safety": -1,
    "eta": -1,
    "sliding_factor_of_safety": -1,
    "sliding_eta": -1,
}


@dataclass(frozen=True)
class Survey:
    """One value an axis. A quantity is NaN where no block has one.

    `prisms` marks axes along which two joints meet. Other joints may still give them values.
    """

    trend_deg: Array
    plunge_deg: Array
    values: dict[str, Array]
    prisms: Array

    @property
    def no_finite_block(self) -> Array:
        return self.prisms | np.isnan(self.values["largest_volume_m3"])

    def joined(self, other: "Survey") -> "Survey":
        """Both surveys plunge by plunge, with the other's last axis still last."""
        plunges = np.append(self.plunge_deg, other.plunge_deg)
        order = np.r_[np.argsort(plunges[:-1], kind="stable"), -1]

        def merged(first: Array, second: Array) -> Array:
            return np.append(first, second)[order]

        return Survey(
            merged(self.trend_deg, other.trend_deg),
            plunges[order],
            {key: merged(column, other.values[key]) for key, column in self.values.items()},
            merged(self.prisms, other.prisms),
        )

    def at(self, axis: int) -> dict[str, float]:
        columns = {"trend_deg": self.trend_deg, "plunge_deg": self.plunge_deg} | self.values
        return {key: float(column[axis]) for key, column in columns.items()}


def _of_blocks(block_set: BlockSet, axes: Array) -> dict[str, Array]:
    blocks, balance = block_set.blocks, block_set.balance(block_set.centre)
    slides = balance.motion.mode > modes.FALLS
    values = {
        "required_pressure_kpa": stability.required_pressure(
            blocks, block_set.conditions(block_set.centre), block_set.spec.design_factor_of_safety
        ),
        "largest_volume_m3": blocks.volume_m3,
        "largest_mass_t": blocks.volume_m3 * block_set.centre["unit_weight_kn_m3"] / GRAVITY_M_S2,
        "apex_height_m": blocks.apex_height_m,
        "factor_of_safety": balance.factor_of_safety,
    }
    # A block with no answer counts as the worst, where NaN would drop out of the comparison.
    values = {
        key: np.where(np.isnan(value), np.inf if WORSE[key] > 0 else 0.0, value)
        for key, value in values.items()
    }
    if block_set.uncertain:
        values["eta"] = least_eta(block_set, 2 * axes + slides)
    for key in values.keys() & {"factor_of_safety", "eta"}:
        values[f"sliding_{key}"] = np.where(slides, values[key], np.nan)
    return values


def _of_axes(spec: Ground, frames: Array) -> Array:
    """A row for each key of WORSE, then one that is 1 where there are prisms."""
    triples = np.array(spec.triples())
    every, normals = spec.blocks(triples, frame=frames[:, None]), spec.normals()[triples]
    # Where every block is too small to count, nothing needs support and nothing fails.
    harmless = {key: 0.0 if worse > 0 else np.nan for key, worse in WORSE.items()}
    has_ranges = not all(isinstance(value, Fixed) for value in spec.inputs().values())
    harmless |= {"factor_of_safety": np.inf, "eta": REACH if has_ranges else np.nan}
    has_blocks = every.exists.any(axis=(1, 2))
    rows = {key: np.where(has_blocks, value, np.nan) for key, value in harmless.items()}
    counted = every.exists & (every.volume_m3 >= spec.min_volume_m3)
    axes, triple, code = np.nonzero(counted)
    if len(axes):
        block_set = BlockSet(spec, every[counted], triples[triple], code)
        for key, of_blocks in _of_blocks(block_set, axes).items():
            (np.fmax if WORSE[key] > 0 else np.fmin).at(rows[key], axes, of_blocks)
    prisms = geometry.edge_along_axis(normals, frames[:, None]) & ~geometry.share_a_line(normals)
    return np.array([*rows.values(), prisms.any(axis=1)])


def survey(spec: Ground, trends: Array, plunges: Array, progress: Progress) -> Survey:
    """The largest tetrahedra at each of these axes, at the central values."""
    frames, parts = sections.tunnel_frame(trends, plunges), []
    centre = {path: value.central for path, value in spec.inputs().items()}
    is_slow = spec.shaking(centre).seeks_worst
    size = (_AT_ONCE_IF_SLOW if is_slow else _AT_ONCE) // len(spec.triples())
    for start in range(0, len(frames), size):
        parts.append(_of_axes(spec, frames[start : start + size]))
        progress(min((start + size) / len(frames), 1))
    *rows, prisms = np.hstack(parts)
    return Survey(trends, plunges, dict(zip(WORSE, rows, strict=True)), prisms > 0)
