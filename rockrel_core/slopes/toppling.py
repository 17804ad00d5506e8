"""Block toppling on a stepped base (Goodman and Bray), dry, per unit length of slope.

Blocks count from the toe. Arrays over blocks have shape (blocks, draws); the rest (draws,).
"""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array

MAX_BLOCKS = 200
MODES = ("stable", "topples", "slides")
# The sliding formula divides by 1 − tan²φ.
_LARGEST_TANGENT = 1 - 1e-9
# A lever arm under this share of the block's height is rounding error.
_NO_ARM = 1e-9


class State(IntEnum):
    SOLVED = 0
    NO_BLOCKS = 1
    NEEDS_45 = 2
    ENDLESS = 3
    UNDEFINED = 4
    OVERTURNS = 5


class Columns(NamedTuple):
    """Lengths are in m. A height of zero marks a block that a draw does not have."""

    heights: Array
    width: Array
    base_dip_deg: Array
    crest_block: Array
    step_below_crest: Array
    step_above_crest: Array
    seismic_kh: Array


class Layout(NamedTuple):
    """The columns that fill a slope. `state` is SOLVED where they exist."""

    heights: Array
    crest_block: Array
    step_below_crest: Array
    step_above_crest: Array
    state: Array


def layout(
    height_m: Array,
    face_dip_deg: Array,
    upper_dip_deg: Array,
    base_dip_deg: Array,
    width_m: Array,
    base_step_m: Array,
) -> Layout:
    """Heights grow by a₁ − b a block up to the crest, then shrink by a₂ + b.

    a₁ = Δx tan(face − base) and a₂ = Δx tan(base − upper). The crest block is the one whose
    upper corner is nearest the crest.
    """
    lean = np.radians(face_dip_deg - base_dip_deg)
    below = width_m * np.tan(lean)
    above = width_m * np.tan(np.radians(base_dip_deg - upper_dip_deg))
    growth, shrinkage = below - base_step_m, above + base_step_m
    with np.errstate(all="ignore"):
        reach = height_m / np.sin(np.radians(face_dip_deg)) * np.cos(lean)
        crest = np.maximum(np.round(reach / width_m), 1)
        count = crest + np.ceil(crest * growth / shrinkage - 1e-9) - 1
    defined = (np.minimum(height_m, width_m) > 0) & (np.abs(lean) < np.pi / 2)
    state = np.select(
        [~defined, growth <= 0, (above < 0) | (shrinkage <= 0) | ~(count <= MAX_BLOCKS)],
        [State.UNDEFINED, State.NO_BLOCKS, State.ENDLESS],
        State.SOLVED,
    )
    count = np.where(state == State.SOLVED, count, 0)
    number = np.arange(1, max(int(count.max()), 1) + 1)[:, None]
    heights = np.minimum(number, crest) * growth - np.maximum(number - crest, 0) * shrinkage
    return Layout(np.where(number <= count, heights, 0.0), crest, below, above, state)


class _Stack(NamedTuple):
    """What does not depend on friction. Forces are per unit weight of rock.

    A `free` block has nothing in front to hold it. Where it has no lever arm either, its
    `lower_arm` is its height: that of a support at its top.
    """

    width: Array
    tilt_sine: Array
    tilt_cosine: Array
    load: Array
    upper_arm: Array
    lower_arm: Array
    overturning: Array
    free: Array

    @classmethod
    def of(cls, columns: Columns) -> "_Stack":
        heights, crest = columns.heights, columns.crest_block
        number = np.arange(1, len(heights) + 1)[:, None]
        # A seismic force through the centroid acts as a tilt of gravity.
        tilt = np.radians(columns.base_dip_deg) + np.arctan(columns.seismic_kh)
        sine, cosine = np.sin(tilt), np.cos(tilt)
        load = heights * columns.width * np.hypot(1, columns.seismic_kh)
        upper_arm = heights - (number >= crest) * columns.step_above_crest
        lower_arm = heights - (number <= crest) * columns.step_below_crest
        no_arm = lower_arm <= _NO_ARM * heights
        free = (no_arm | (number == 1)) & (heights > 0)
        # Dividing by NaN takes a block that a draw does not have out of the running.
        lower_arm = np.select([heights <= 0, no_arm], [np.nan, heights], lower_arm)
        overturning = load / 2 * (heights * sine - columns.width * cosine)
        return cls(columns.width, sine, cosine, load, upper_arm, lower_arm, overturning, free)

    def demands(self, block: int, pushed: Array, tangent: Array) -> tuple[Array, Array]:
        """The force from below that stops one block toppling, and that stops it sliding."""
        moment = pushed * (self.upper_arm[block] - self.width * tangent) + self.overturning[block]
        spare_friction = (self.tilt_cosine * tangent - self.tilt_sine) / (1 - tangent**2)
        return moment / self.lower_arm[block], pushed - self.load[block] * spare_friction

    def support_needed(self, tangent: Array) -> Array:
        """Has the sign of the greatest force that a free block needs, without its pole at 45°."""
        pushed = np.zeros_like(tangent)
        greatest = np.full_like(tangent, -np.inf)
        for block in reversed(range(len(self.load))):
            toppling, sliding = self.demands(block, pushed, tangent)
            pushed = np.maximum(np.fmax(toppling, sliding), 0)
            if (free := self.free[block]).any():
                needed = np.fmax(toppling, sliding * (1 - tangent**2))
                greatest = np.where(free, np.maximum(greatest, needed), greatest)
                pushed = np.where(free, 0.0, pushed)
        return greatest


def limiting_tangent(columns: Columns) -> Array:
    """tan φ at which the blocks need no support; NaN where that is 45° or more.

    With M and L the lever arms of the forces from above and below, block n passes on the largest
    of zero, P_t = [P (M − Δx tan φ) + ½ W (y sin α − Δx cos α)] / L and
    P_s = P − W (cos α tan φ − sin α) / (1 − tan²φ). The toe block, and any with L ≤ 0, has
    nothing in front to hold it, so it must neither slide nor overturn.
    Goodman and Bray (1976), Toppling of rock slopes.
    """
    if len(columns.width) == 1:
        # Searches over friction alone ask about the same geometry many times.
        return np.array([_solve_one(tuple(tuple(part.ravel().tolist()) for part in columns))])
    return _solve(columns)


@lru_cache(maxsize=64)
def _solve_one(parts: tuple[tuple[float, ...], ...]) -> float:
    heights, *rest = map(np.array, parts)
    return float(_solve(Columns(heights[:, None], *rest))[0])


def _solve(columns: Columns) -> Array:
    from scipy.optimize.elementwise import find_root

    with np.errstate(all="ignore"):
        stack = _Stack.of(columns)
        everything = np.arange(len(columns.width))

        def support_needed(tangent: Array, draws: Array) -> Array:
            whole = len(draws) == len(everything)
            part = stack if whole else _Stack(*(item[..., draws.astype(int)] for item in stack))
            return part.support_needed(tangent)

        # The toe block slides alone on any less friction than the tilt of its base.
        alone = stack.tilt_sine / stack.tilt_cosine
        possible = (alone > 0) & (alone < _LARGEST_TANGENT) & (columns.heights[0] > 0)
        bracket = np.where(possible, alone * (1 - 1e-9), 0), _LARGEST_TANGENT
        tolerances = {"xatol": 0, "xrtol": 1e-10, "fatol": 0, "frtol": 0}
        root = find_root(support_needed, bracket, args=(everything,), tolerances=tolerances)
    return np.where(possible & root.success, root.x, np.nan)


def sliding_tangent(columns: Columns) -> Array:
    """tan(α + atan k): on less friction than this a block slides with no push from behind."""
    tilt = np.radians(columns.base_dip_deg) + np.arctan(columns.seismic_kh)
    return np.where(tilt < np.pi / 2, np.tan(tilt), np.inf)


def friction_needed(columns: Columns, state: Array) -> tuple[Array, Array]:
    """The limiting tan φ, and the layout's `state` with the reason added wherever there is none."""
    tangent = limiting_tangent(columns)
    unsolved = (state == State.SOLVED) & np.isnan(tangent)
    if unsolved.any():
        with np.errstate(all="ignore"):
            stack = _Stack.of(columns)
        falls_alone = (stack.free & (stack.overturning > 0)).any(axis=0)
        state = np.where(unsolved, np.where(falls_alone, State.OVERTURNS, State.NEEDS_45), state)
    return tangent, np.where(columns.base_dip_deg > 0, state, State.UNDEFINED)


class Limit(NamedTuple):
    factor_of_safety: Array
    tangent: Array
    state: Array


def limit(friction_deg: Array, tangent: Array, state: Array) -> Limit:
    """FS = tan φ available / tan φ needed, from what `friction_needed` gives.

    It is 0 where a free block overturns under its own weight, which no friction prevents, +∞ where
    there are no blocks, and NaN outside the model.
    """
    state = np.where(np.abs(friction_deg) < 90, state, State.UNDEFINED)
    factor_of_safety = np.select(
        [state == State.SOLVED, state == State.NO_BLOCKS, state == State.OVERTURNS],
        [np.tan(np.radians(friction_deg)) / tangent, np.inf, 0.0],
        np.nan,
    )
    return Limit(factor_of_safety, tangent, state)


def greatest_factor_of_safety(columns: Columns, friction_deg: float) -> float:
    """All that is known of FS in one draw whose blocks need 45° of friction or more."""
    return float(np.tan(np.radians(friction_deg)) / max(sliding_tangent(columns)[0], 1.0))


def modelled_height_m(columns: Columns, face_dip_deg: float) -> tuple[float, float]:
    """The height that whole blocks give the slope of one draw, and the rise of one block."""
    along_face = np.hypot(columns.width[0], columns.step_below_crest[0])
    rise = float(along_face * np.sin(np.radians(face_dip_deg)))
    return float(columns.crest_block[0]) * rise, rise


def step_misfits_m(columns: Columns, base_step_m: float) -> Array:
    """For one draw, how far the step between each block's top and the next is from that given."""
    heights = columns.heights[:, 0]
    below_crest = np.arange(1, len(heights)) < columns.crest_block[0]
    given = np.where(below_crest, columns.step_below_crest[0], -columns.step_above_crest[0])
    return np.abs(np.diff(heights) + base_step_m - given)


class Transfer(NamedTuple):
    """For each block: its index in MODES, and the force in kN/m that it needs from below.

    `support_kn_m` is the sum of the forces on the blocks with nothing in front to give them.
    """

    modes: Array
    forces: Array
    support_kn_m: float


def transfer(columns: Columns, friction_deg: float, unit_weight_kn_m3: float) -> Transfer:
    """How the blocks of one draw load each other at a friction angle below 45°."""
    stack = _Stack.of(columns)
    tangent = np.tan(np.radians([friction_deg]))
    modes = np.zeros(len(stack.load), dtype=int)
    forces = np.zeros(len(stack.load))
    pushed = np.zeros(1)
    rounding = 1e-6 * float(stack.load.sum())
    for block in reversed(range(len(stack.load))):
        toppling, sliding = stack.demands(block, pushed, tangent)
        needed = np.fmax(toppling, sliding)
        if needed[0] > -rounding:
            modes[block] = 1 if toppling[0] > sliding[0] else 2
        forces[block] = max(needed[0], 0.0)
        pushed = np.where(stack.free[block], 0.0, forces[block])
    forces *= unit_weight_kn_m3
    return Transfer(modes, forces, float(forces[stack.free[:, 0]].sum()))
