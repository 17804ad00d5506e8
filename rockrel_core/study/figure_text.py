"""A probability and a factor of safety as text, rounded the same way wherever they appear."""

import math

from rockrel_core import units


def chance(probability: float) -> str:
    return units.text(probability, "%", 3 if probability >= 0.1 else 2)


def fs_text(factor_of_safety: float, design: float = 1.0) -> str:
    """Two decimals, but never rounded up to a design value that it misses."""
    if not math.isfinite(factor_of_safety) or abs(factor_of_safety) >= 1000:
        return units.number(factor_of_safety)
    if factor_of_safety < design <= round(factor_of_safety, 2):
        return f"{math.floor(factor_of_safety * 1000) / 1000:.3f}"
    return f"{factor_of_safety:.2f}".replace("-", "−")
