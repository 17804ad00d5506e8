"""The least interval index among groups of blocks, for tens of thousands of blocks at once.

The general search of `reliability.interval` takes milliseconds a block. Here each block follows
one diagonal of the cube, as Gao et al. do. That is exact where the factor of safety is monotone,
as it is in strength and support.
"""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import stability
from rockrel_core.blocks.block_set import BlockSet

REACH = 5.0
_HALVINGS = 12


class _Diagonals:
    """For each block, the end of each range (−1 or +1) that lowers its factor of safety."""

    def __init__(self, block_set: BlockSet) -> None:
        self.block_set, count, loads = block_set, len(block_set), block_set.uncertain_loads
        self.worse = {p: np.full(count, 0.0 if p in loads else -1.0) for p in block_set.uncertain}
        for path in loads:
            at_ends = []
            for end in (-1.0, 1.0):
                self.worse[path][:] = end
                at_ends.append(self.factor_of_safety(np.arange(count), np.ones(count)))
            self.worse[path] = np.where(at_ends[0] < at_ends[1], -1.0, 1.0)

    def factor_of_safety(self, which: Array, delta: Array) -> Array:
        block_set, values = self.block_set, dict(self.block_set.centre)
        for path, given in block_set.uncertain.items():
            if path in block_set.uncertain_strengths:
                values[path] = block_set.monotone[path].worsened(given.bounds, delta)
            else:
                values[path] = block_set.at(path, delta * self.worse[path][which])
        conditions = block_set.spec.conditions(values, block_set.triples[which])
        pull = block_set.bolting.pull[which]
        return stability.balance(block_set.blocks[which], conditions, pull).factor_of_safety


def least_eta(block_set: BlockSet, groups: Array) -> Array:
    """A value a block, whose least in each group is that group's least η, within ±REACH.

    A block is dropped as soon as another of its group is known to be worse.
    """
    diagonals = _Diagonals(block_set)
    low, high = np.full(len(groups), -REACH), np.full(len(groups), REACH)
    worst, live = np.full(groups.max(initial=0) + 1, REACH), np.arange(len(groups))
    for step in range(3 + _HALVINGS):
        if not len(live):
            break
        # The centre, the edge of the ranges and the limit come first: they settle most blocks.
        side = np.sign(low[live] + high[live])
        delta = side * (0, 1, REACH)[step] if step < 3 else (low[live] + high[live]) / 2
        delta = np.clip(delta, low[live], high[live])
        safe = diagonals.factor_of_safety(live, delta) >= block_set.spec.design_factor_of_safety
        low[live[safe]], high[live[~safe]] = delta[safe], delta[~safe]
        np.minimum.at(worst, groups[live], high[live])
        live = live[low[live] < worst[groups[live]]]
    return low
