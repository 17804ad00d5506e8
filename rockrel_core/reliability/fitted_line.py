"""The intercept and the slope of a fitted line, as two inputs that are drawn together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability import laws
from rockrel_core.reliability.correlation import Correlation
from rockrel_core.reliability.inputs import Distribution, Fixed, Input
from rockrel_core.reliability.marginal import Marginal
from rockrel_core.reliability.small_samples import LineFit, tolerance_factor


def _angle_deg(slope: Any) -> Any:
    return np.degrees(np.arctan(slope))


def _slope(angle_deg: Any) -> Any:
    return np.tan(np.radians(angle_deg))


@dataclass(frozen=True, kw_only=True)
class FittedTerm(Distribution):
    """The intercept, or the slope as an angle in degrees. `mean` is its central value.

    Neither is cut at zero. Alone, each has its own Student distribution; a `Problem` that holds
    both terms of one fit draws them jointly.
    """

    fit: LineFit
    is_angle: bool
    is_from_tests: ClassVar[bool] = True

    def __post_init__(self) -> None:
        """The tests were checked before they were fitted."""

    @property
    def _centre_and_scale(self) -> tuple[float, float]:
        if self.is_angle:
            return float(_slope(self.stated_mean)), self.fit.slope_scale
        return self.stated_mean, self.fit.intercept_scale

    def from_student(self, t: Any) -> Any:
        centre, scale = self._centre_and_scale
        return _angle_deg(centre + scale * t) if self.is_angle else centre + scale * t

    def _cut_to(self, low: float, high: float) -> Marginal:
        law = laws.student(self.fit.freedom, *self._centre_and_scale)
        if self.is_angle:
            law = laws.transformed(law, _angle_deg, _slope, (-90.0, 90.0))
        return Marginal(law, low, high)

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """As many scales either side as the tolerance range of a sample with this freedom."""
        count = self.fit.freedom + 1
        reach = tolerance_factor(count) / math.sqrt(1 + 1 / count)
        return float(self.from_student(-reach)), float(self.from_student(reach))

    def centred_on(self, centre: float, hold: str = "sd") -> "FittedTerm":
        return replace(self, mean=centre)


def fitted_terms(fit: LineFit) -> tuple[Input, FittedTerm]:
    """The intercept and the angle. An intercept that has no scatter is fixed."""
    angle_deg = float(_angle_deg(fit.slope))
    angle = FittedTerm("normal", angle_deg, fit=fit, is_angle=True, physical=(-90.0, 90.0))
    if not fit.intercept_scale:
        return Fixed(fit.intercept), angle
    return FittedTerm("normal", fit.intercept, fit=fit, is_angle=False), angle


class FittedPair(NamedTuple):
    angle_name: str
    angle: FittedTerm
    intercept_name: str
    intercept: FittedTerm

    def from_normal(self, normals: Mapping[str, Array]) -> dict[str, Array]:
        z = normals[self.angle_name], normals[self.intercept_name]
        of_slope, of_intercept = self.angle.fit.from_normal(*z)
        return {
            self.angle_name: self.angle.from_student(of_slope),
            self.intercept_name: self.intercept.from_student(of_intercept),
        }


def fitted_pairs(inputs: Mapping[str, Input]) -> list[FittedPair]:
    """The fits of which both terms are among these inputs."""
    terms = [(name, value) for name, value in inputs.items() if isinstance(value, FittedTerm)]
    intercepts = {term.fit: (name, term) for name, term in terms if not term.is_angle}
    return [
        FittedPair(name, term, *intercepts[term.fit])
        for name, term in terms
        if term.is_angle and term.fit in intercepts
    ]


def refuse_correlated_terms(
    inputs: Mapping[str, Input], correlations: Sequence[Correlation]
) -> None:
    for name in (name for entry in correlations for name in entry.between):
        if isinstance(inputs[name], FittedTerm):
            problem = f"{name} takes its correlation from the shear tests. Remove its pair."
            raise InputError("correlations", problem)
