"""`shear_tests`: cohesion and friction together, from direct shear tests."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.reliability.fitted_line import fitted_terms
from rockrel_core.reliability.inputs import FEWEST_TESTS, MOST_TESTS
from rockrel_core.reliability.small_samples import LineFit, fit_line
from rockrel_core.study.analysis import named_under
from rockrel_core.study.spec import Spec, field
from rockrel_core.study.tables import read

FITTED_KEYS = ("cohesion_kpa", "friction_deg")
REPLACED_KEYS = (*FITTED_KEYS, "barton_bandis", "hoek_brown")


def _stresses(label: str, help: str) -> list[float]:
    return field(
        label, at_least=0, at_most=1e6, min_length=FEWEST_TESTS, max_length=MOST_TESTS, help=help
    )


class ShearTestsSpec(Spec):
    normal_kpa: list[float] = _stresses("Normal stress", "The effective stress in each test.")
    shear_kpa: list[float] = _stresses(
        "Shear strength", "The shear stress at failure in each test, in the same order."
    )
    spot_share: float = field(
        "Spot share",
        1.0,
        at_least=0,
        at_most=1,
        usual=(0, 1),
        help="1 where the strength at one spot governs, and 0 where the average over a large "
        "surface does.",
    )

    def fit(self) -> LineFit:
        return fit_line(self.normal_kpa, self.shear_kpa, self.spot_share)

    @model_validator(mode="after")
    def _give_an_envelope(self) -> Self:
        if len(self.shear_kpa) != len(self.normal_kpa):
            counts = f"{len(self.shear_kpa)} values for {len(self.normal_kpa)} normal stresses"
            raise InputError("shear_kpa", f"has {counts}. Give one of each for every test.")
        if np.ptp(self.normal_kpa) <= 1e-6 * max(*self.normal_kpa, 1e-3):
            problem = "are all equal, so they give no friction angle. Test at other stresses too."
            raise InputError("normal_kpa", problem)
        fit = self.fit()
        if fit.residual_sd <= 1e-9 * max(self.shear_kpa):
            raise InputError(
                "shear_kpa",
                "lie exactly on a line, so they show no scatter. Enter the measured values, or "
                "give cohesion and friction instead.",
            )
        if fit.slope < 0:
            raise InputError(
                "shear_kpa",
                "fall as the normal stress rises. Check their order. If there is no friction, "
                "enter them as tests of cohesion instead.",
            )
        return self


def is_fitted(table: Any, path: str) -> bool:
    """Whether shear tests give the value at this path of a study table."""
    parent, dot, key = path.rpartition(".")
    return key in FITTED_KEYS and read(table, f"{parent}{dot}shear_tests") is not None


class ShearTested(Spec):
    """A base for any table with `cohesion_kpa` and `friction_deg`, which its tests then fill in."""

    shear_tests: ShearTestsSpec | None = field(
        "Shear tests",
        None,
        help="Three or more direct shear tests. They give cohesion and friction together, so "
        "leave those two out.",
    )

    @model_validator(mode="before")
    @classmethod
    def _fit_the_strength(cls, table: Any) -> Any:
        if not isinstance(table, Mapping) or table.get("shear_tests") is None:
            return table
        if stated := [key for key in REPLACED_KEYS if key in table]:
            problem = f"give the whole strength. Remove {' and '.join(stated)}, or the tests."
            raise InputError("shear_tests", problem)
        with named_under("shear_tests"):
            tests = ShearTestsSpec.parse(table["shear_tests"])
        terms = dict(zip(FITTED_KEYS, fitted_terms(tests.fit()), strict=True))
        return {**table, **terms, "shear_tests": tests}
