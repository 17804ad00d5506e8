"""The sizes at which a wet wedge changes its way of moving.

Water grows with area and weight with volume, so the resultant turns as a wedge grows. The wedge
may leave a joint, and lose its cohesion, over a range of sizes too narrow for any grid.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import loads
from rockrel_core.blocks.governing import balance, columns, trial_loads
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.shapes import FACE, TETRAHEDRON
from rockrel_core.blocks.modes import dot

_EITHER_SIDE = np.array([1 - 1e-4, 1 + 1e-4])
_SAMPLE_STEP = 7  # of the grid
_MOST_GROWTH = 3.0
_CORRECTIONS = 3


def wedges(grid: Columns, settings: Settings, setting: int) -> Columns | None:
    """Wedges of the grid, resized to lie just to each side of a border between two modes."""
    if not settings.water_pressure_kpa[setting].any():
        return None
    blocks = grid[np.flatnonzero(np.isin(grid.kind, (TETRAHEDRON, FACE)))[::_SAMPLE_STEP]]
    if not len(blocks):
        return None
    scales = _scales(blocks, settings, setting)
    border, row = np.nonzero((scales > 0) & (scales < _MOST_GROWTH))
    blocks, scale = blocks[row], scales[border, row]
    # Only on a flat wall does a wedge keep its shape as it grows.
    for _ in range(_CORRECTIONS):
        if not len(blocks):
            return None
        blocks = columns.place(grid.shapes, blocks.shape, blocks.place_m, scale * blocks.depth_m)
        scale = _scales(blocks, settings, setting)[border, np.arange(len(blocks))]
        near = blocks.exists & (np.abs(scale - 1) < 0.5)
        blocks, border, scale = blocks[near], border[near], scale[near]
    if not len(blocks):
        return None
    shape, place = (np.repeat(part, len(_EITHER_SIDE)) for part in (blocks.shape, blocks.place_m))
    depths = np.outer(scale * blocks.depth_m, _EITHER_SIDE).ravel()
    return columns.existing(grid.shapes, shape, place, depths) or None


def _scales(blocks: Columns, settings: Settings, setting: int) -> Array:
    """(9, n): the scale t at which each wedge meets each border.

    Its resultant is t² (U + t B), where U is the water force and B the body force at its present
    size. That meets the border with normal b at t = −b·U / b·B.
    """
    forces = balance.loaded(blocks, settings, np.full(len(blocks), setting))
    weight = settings.unit_weight_kn_m3[setting] * blocks.volume_m3
    body = weight[:, None] * (loads.DOWN + settings.directed[setting])
    with np.errstate(all="ignore"):
        borders = trial_loads.borders(forces)
        return -dot(borders, forces.active_kn - body) / dot(borders, body)
