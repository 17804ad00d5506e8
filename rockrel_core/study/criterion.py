"""The `criterion` of a slope, and the published criteria that a page offers."""

from typing import NamedTuple

from scipy import special

from rockrel_core.study.answer import DEFAULT_ALLOWED_PF, Criterion
from rockrel_core.study.spec import Spec, field

PIT_SOURCE = "Read and Stacey 2009, Table 9.9, static, at the strict end of each range"
EUROCODE_SOURCE = "EN 1990, over 50 years. RockRel's Pf has no time unit"


class CriterionSpec(Spec):
    factor_of_safety: float | None = field(
        "Required factor of safety",
        None,
        above=0,
        at_most=1000,
        usual=(1, 2),
        help="Required at the central values, and at the worst values of any ranges. By default, "
        "it is the design factor of safety.",
    )
    pf: float = field(
        "Allowed Pf",
        DEFAULT_ALLOWED_PF,
        unit="%",
        at_least=1e-12,
        below=1,
        usual=(0.001, 0.3),
        help="The probability of failure that you accept.",
    )


def criterion_field() -> CriterionSpec | None:
    return field(
        "Criterion",
        None,
        help="What the slope must meet. It does not move the factor of safety at which Pf is "
        "counted.",
    )


def stated(criterion: CriterionSpec | None, design_factor_of_safety: float) -> Criterion:
    """The criterion with its defaults filled in."""
    if criterion is None:
        return Criterion(design_factor_of_safety)
    return Criterion(criterion.factor_of_safety or design_factor_of_safety, criterion.pf)


class Preset(NamedTuple):
    """Every preset is quoted second-hand."""

    title: str
    criterion: Criterion
    source: str


def _pit(title: str, factor_of_safety: float, pf: float) -> Preset:
    return Preset(title, Criterion(factor_of_safety, pf), PIT_SOURCE)


def _eurocode(reliability_class: int, beta: float) -> Preset:
    pf = float(f"{special.ndtr(-beta):.3g}")
    title = f"EN 1990, class {reliability_class} (β {beta})"
    return Preset(title, Criterion(1.0, pf), EUROCODE_SOURCE)


PRESETS = (
    _pit("Pit bench", 1.1, 0.25),
    _pit("Inter-ramp, low consequence", 1.2, 0.25),
    _pit("Inter-ramp, medium consequence", 1.2, 0.20),
    _pit("Inter-ramp, high consequence", 1.3, 0.10),
    _pit("Overall slope, low consequence", 1.3, 0.15),
    _pit("Overall slope, medium consequence", 1.3, 0.05),
    _pit("Overall slope, high consequence", 1.5, 0.05),
    _eurocode(1, 3.3),
    _eurocode(2, 3.8),
    _eurocode(3, 4.3),
)
