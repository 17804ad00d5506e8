"""How hard a blast each block can stand."""

from typing import Any

import numpy as np

from rockrel_core import reliability
from rockrel_core.arrays import Array
from rockrel_core.blocks.block_models import models
from rockrel_core.blocks.block_set import BlockSet

PPV = "blast.ppv_mm_s"
HIGHEST_PPV_MM_S = 20_000.0
_LADDER = np.r_[0, np.geomspace(1, HIGHEST_PPV_MM_S, 40)]


def with_ppv(block_set: BlockSet, ppv_mm_s: float) -> BlockSet:
    return block_set.with_inputs({PPV: reliability.Fixed(ppv_mm_s)})


def limiting_ppv(block_set: BlockSet) -> Array:
    """(n,): the PPV up to which each block is safe for all values; ∞ past the highest tried."""
    block_set, each = with_ppv(block_set, 1.0), np.arange(len(block_set))

    def first_unsafe(tried: Array) -> tuple[Any, Array, Array]:
        # One copy of each block for each PPV, so that the ranges are searched for each.
        copies, ppv = block_set.only(np.tile(each, len(tried))), {PPV: tried.ravel()}
        least = -copies.greatest(lambda values: -copies.balance(values | ppv).factor_of_safety)
        unsafe = ~(least >= block_set.spec.design_factor_of_safety).reshape(tried.shape)
        first = unsafe.argmax(axis=0)
        return unsafe.any(axis=0), tried[np.maximum(first - 1, 0), each], tried[first, each]

    ever, low, high = first_unsafe(np.repeat(_LADDER[:, None], len(block_set), axis=1))
    for _ in range(2):
        _, low, high = first_unsafe(np.linspace(low, high, 13))
    return np.where(ever, low, np.inf)


def eta_against_ppv(block_set: BlockSet, index: int, ppv_mm_s: Array) -> tuple[Array, Array]:
    """One block's η and least FS at each PPV. η is NaN where no uncertain input matters."""
    design, rows = block_set.spec.design_factor_of_safety, []
    for ppv in ppv_mm_s:
        one = with_ppv(block_set.only([index]), float(ppv))
        model = models(one, one.balance(one.centre))[0]
        margin = reliability.Problem(
            lambda model=model, **values: model.factor_of_safety(values) - design, model.inputs
        )
        margin.monotone = one.monotone
        result = reliability.interval(margin)
        exact = result.eta is not None and not result.is_bound
        rows.append((result.eta if exact else np.nan, result.minimum + design))
    eta, least = np.array(rows).T
    return eta, least
