"""A block's volumes and sliding areas over the draws, and the distributions that fit them."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.probability.outcomes import MODES, BlockOutcomes
from rockrel_core.blocks.probability.size_fits import fit_laws
from rockrel_core.files.export import Column, Table

QUANTITIES = {"Volume": "m3", "Sliding area": "m2"}


def sizes_of(block: BlockOutcomes, quantity: str, mode: str | None = None) -> Array:
    """Sorted, over the kept draws in which it forms, or moves in this mode, and has this size."""
    values = block.kept_volume_m3 if quantity == "Volume" else block.kept_sliding_area_m2
    values = values if mode is None else values[block.kept_mode == MODES[mode]]
    return np.sort(values[values > 0]).astype(float)


def fits_table(block: BlockOutcomes, quantity: str, mode: str | None = None) -> Table:
    ordered, unit = sizes_of(block, quantity, mode), QUANTITIES[quantity]
    fits = fit_laws(ordered)

    def quantile(name: str, share: float) -> Column:
        drawn = float(np.quantile(ordered, share)) if len(ordered) else None
        return Column(name, [drawn, *(float(fit.law.ppf(share)) for fit in fits)], unit)

    return Table(
        f"{quantity} of block {block.id}: fitted distributions",
        [
            Column("Distribution", [f"{len(ordered):,} draws", *(fit.name for fit in fits)]),
            quantile("Median", 0.5),
            quantile("95% are below", 0.95),
            Column("Kolmogorov–Smirnov gap", [None, *(fit.gap for fit in fits)], "%"),
            Column("Fit", ["", *(fit.verdict for fit in fits)]),
        ],
    )
