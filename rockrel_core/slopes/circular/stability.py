"""The factor of safety of many slips, or of one slip under many draws."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.forces import load
from rockrel_core.slopes.circular.methods import Balance, balance
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slices import Slices, Surfaces, cut

# Slices solved at a time: few enough to stay in the processor's cache.
_BATCH = 30_000


class Solution(NamedTuple):
    """The fields of `methods.Balance`. A slip that is shallower than the crack does not exist:
    its `fs` is NaN and its `estimate` +∞."""

    fs: Array
    estimate: Array
    unreal: Array
    interslice: Array
    simplified: Array

    @property
    def unsolved(self) -> Array:
        return np.isnan(self.fs) & ~np.isposinf(self.estimate)

    @property
    def invalid(self) -> Array:
        return self.unsolved | self.unreal

    @property
    def ranking(self) -> Array:
        """The factor of safety, with slips that have none placed last."""
        return np.where(np.isnan(self.fs), np.inf, self.fs)

    @property
    def admissible(self) -> Array:
        """The factor of safety, or +∞ where the solution is missing or not real."""
        return np.where(self.unreal, np.inf, self.ranking)


class HeldSlip:
    """One slip, to be solved many times. It is cut again only when the geometry differs."""

    @np.errstate(all="ignore")
    def __init__(self, section: Section, slip: Surfaces, usual: Conditions) -> None:
        self._section, self._slip, self._geometry = section, slip, usual.shared_geometry
        self.slices = cut(section, slip, usual)
        self._usual = balance(self.slices, load(self.slices, usual))[0]

    def solve(self, conditions: Conditions) -> Solution:
        unchanged = conditions.shared_geometry == self._geometry
        ready_cut = self.slices if unchanged else None
        return solve(self._section, self._slip, conditions, ready_cut, self._usual)


def solve(
    section: Section,
    slips: Surfaces,
    conditions: Conditions,
    ready_cut: Slices | None = None,
    usual: Balance | None = None,
) -> Solution:
    """Slips and conditions pair off one to one; either may be a single one that all share."""
    count = max(slips.size, conditions.count)
    size = max(_BATCH // (section.slices + min(len(section.corners), 30)), 16)
    found = Solution._make(
        np.empty(count, dtype=kind) for kind in (float, float, bool, float, float)
    )
    with np.errstate(all="ignore"):
        if ready_cut is None and slips.size == 1 and conditions.shared_geometry:
            ready_cut = cut(section, slips, conditions)
        for start in range(0, count if slips.size else 0, size):
            part = slice(start, start + size)
            own = conditions.take(part)
            slices = ready_cut or cut(section, slips.shared_or(part), own)
            solved, _ = balance(slices, load(slices, own), usual)
            for whole, values in zip(found, solved, strict=True):
                whole[part] = values
            if not slices.reaches_crack.all():
                absent = np.broadcast_to(~slices.reaches_crack, found.fs[part].shape)
                found.fs[part][absent], found.estimate[part][absent] = np.nan, np.inf
                found.unreal[part][absent] = False
    return found if slips.size else Solution(*(values[:0] for values in found))
