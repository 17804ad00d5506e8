"""Probabilities, factors of safety and sampled figures as text, each rounded in one way."""

import math

from rockrel_core import units
from rockrel_core.reliability.sampling import Estimate


def chance(probability: float) -> str:
    return units.text(probability, "%", 3 if probability >= 0.1 else 2)


def fs_text(factor_of_safety: float, design: float = 1.0) -> str:
    """Two decimals, but never rounded up to a design value that it misses."""
    if not math.isfinite(factor_of_safety) or abs(factor_of_safety) >= 1000:
        return units.number(factor_of_safety)
    if factor_of_safety < design <= round(factor_of_safety, 2):
        return f"{math.floor(factor_of_safety * 1000) / 1000:.3f}"
    return f"{factor_of_safety:.2f}".replace("-", "−")


def sampled_text(estimate: Estimate, unit: str) -> str:
    """A sampled figure, to the first digit that its 95% interval leaves in doubt; at most three."""
    value = abs(float(units.shown(estimate.value, unit)))
    error = float(units.shown(estimate.high - estimate.low, unit)) / 2
    if not (value > 0 and 0 < error < math.inf):
        return units.text(estimate.value, unit)
    digits = math.floor(math.log10(value)) - math.floor(math.log10(error)) + 1
    return units.text(estimate.value, unit, min(max(digits, 1), 3))
