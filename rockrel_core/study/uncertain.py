"""The keys and warnings shared by every table that has uncertain inputs."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from rockrel_core import units
from rockrel_core.errors import InputError
from rockrel_core.reliability.correlation import parse_correlations
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import Distribution, Fixed, Input
from rockrel_core.reliability.problem import Problem, Values
from rockrel_core.study.answer import Criterion
from rockrel_core.study.criterion import CriterionSpec, criterion_field, stated
from rockrel_core.study.spec import Spec, field

_CUT_OFF = "These parts of the distributions are physically impossible, and were cut off"
_NOTABLE_CUT = 0.002

EXTRA_METHODS = {"rare_event": "Rare-event simulation", "sobol_indices": "Sobol' indices"}


def _fit_warnings(label: str, friction: FittedTerm) -> list[str]:
    warnings = []
    if friction.fit.through_origin:
        warnings.append(
            f"{label} is fitted through the origin, because the best line through its shear "
            "tests has a negative cohesion."
        )
    if friction.bounds[0] < 0:
        warnings.append(
            f"{label} is poorly defined by its shear tests: its range extends below zero. Add "
            "tests over a wider range of normal stress before you design with it."
        )
    return warnings


class CorrelationSpec(Spec):
    between: list[str] = field(
        "Between", min_length=2, max_length=2, help="The keys of the two inputs, as dotted paths."
    )
    pearson: float = field(
        "Pearson's r",
        above=-1,
        below=1,
        usual=(-0.95, 0.95),
        help="Negative if one input tends to be low when the other is high. With test values it "
        "is read as a rank correlation.",
    )


class CorrelatedSpec(Spec):
    correlations: list[CorrelationSpec] = field(
        "Correlations",
        [],
        item="Correlation",
        max_length=500,
        help="Pairs of inputs that vary together. Other pairs are independent.",
    )

    @model_validator(mode="after")
    def _correlate_known_inputs(self) -> Self:
        if self.correlations:
            parse_correlations([vars(entry) for entry in self.correlations], list(self.inputs()))
        return self

    def problem(
        self, margin: Callable[[Values], Any], inputs: Mapping[str, Input] | None = None
    ) -> Problem:
        """`margin` takes arrays by dotted path. `inputs` narrows the problem to those it reads."""
        inputs = self.inputs() if inputs is None else inputs
        pairs = [vars(c) for c in self.correlations if all(name in inputs for name in c.between)]
        return Problem(lambda **values: margin(values), inputs, pairs)

    def input_warnings(self, inputs: Mapping[str, Input] | None = None) -> list[str]:
        """What was done to the inputs that the user did not ask for."""
        inputs = self.inputs() if inputs is None else inputs
        cuts = [
            f"{units.text(value.share_cut_off, '%', 2)} of {self.describe(path).label.lower()}"
            for path, value in inputs.items()
            if isinstance(value, Distribution) and value.share_cut_off >= _NOTABLE_CUT
        ]
        warnings = [f"{_CUT_OFF}: {', '.join(cuts)}."] if cuts else []
        for path, value in inputs.items():
            if isinstance(value, FittedTerm) and value.is_angle:
                warnings += _fit_warnings(self.describe(path).label, value)
        for entry in self.correlations:
            if any(isinstance(inputs.get(name), Fixed) for name in entry.between):
                pair = " and ".join(self.describe(name).label.lower() for name in entry.between)
                warnings.append(f"The correlation of {pair} is not used: one of them is fixed.")
        return warnings

    def shares_cut_off(self) -> dict[str, float]:
        """For JSON: the share of each distribution that lies outside its physical range."""
        return {p: v.share_cut_off for p, v in self.inputs().items() if isinstance(v, Distribution)}


class AssessedSpec(CorrelatedSpec):
    """A table that every reliability method can judge."""

    extra_methods: list[Literal["rare_event", "sobol_indices"]] = field(
        "Extra methods",
        [],
        options=EXTRA_METHODS,
        help="Rare-event simulation finds a very small Pf, and Sobol' indices rank the inputs.",
    )
    takes_extra_methods: ClassVar[bool] = True

    @model_validator(mode="after")
    def _refuse_unused_methods(self) -> Self:
        if self.extra_methods and not self.takes_extra_methods:
            raise InputError("extra_methods", "do not apply to this analysis. Remove them.")
        return self

    @property
    def failure_below(self) -> float:
        return 1.0

    @property
    def stated_criterion(self) -> Criterion:
        return Criterion(self.failure_below)

    @property
    def pf_to_prove(self) -> float | None:
        """The allowed Pf, if a rare-event run should start unasked when sampling cannot show it."""
        return None


class StabilitySpec(AssessedSpec):
    """A table whose answer is a factor of safety."""

    design_factor_of_safety: float = field(
        "Design factor of safety",
        1.0,
        above=0,
        usual=(1, 2),
        help="Failure is a factor of safety below this value.",
    )

    @property
    def failure_below(self) -> float:
        return self.design_factor_of_safety


class SlopeSpec(StabilitySpec):
    """A slope, which is judged against a criterion."""

    criterion: CriterionSpec | None = criterion_field()

    @property
    def stated_criterion(self) -> Criterion:
        return stated(self.criterion, self.design_factor_of_safety)

    @property
    def pf_to_prove(self) -> float | None:
        return self.stated_criterion.pf
