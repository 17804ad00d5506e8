"""The `[crack_zone]` table, and the two models it feeds."""

from collections.abc import Callable
from inspect import signature
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array, Number
from rockrel_core.blasting.crack_zone import ash_radius, senuk_radius
from rockrel_core.errors import InputError, suggestion
from rockrel_core.reliability.inputs import Input
from rockrel_core.reliability.problem import Values
from rockrel_core.study.spec import Spec, Uncertain, field
from rockrel_core.study.uncertain import AssessedSpec


class CrackModel:
    def __init__(self, title: str, equation: Callable[..., Number]) -> None:
        self.title, self._equation = title, equation
        self.keys = tuple(signature(equation).parameters)

    def radius(self, values: Values) -> Array:
        return np.asarray(self._equation(*(values[key] for key in self.keys)))

    def inputs(self, spec: "CrackZoneSpec") -> dict[str, Input]:
        return {key: getattr(spec, key) for key in self.keys}


MODELS = {"senuk": CrackModel("Senuk", senuk_radius), "ash": CrackModel("Modified Ash", ash_radius)}
MODEL_TITLES = {name: model.title for name, model in MODELS.items()}


class SweepSpec(Spec):
    model: Literal["senuk", "ash"] = field(
        "Model", options=MODEL_TITLES, help="The crack model whose curve is swept."
    )
    parameter: str = field(
        "Input", help="The key of the input whose mean moves, such as hole_radius_mm."
    )
    reference: float = field(
        "Reference value", help="The mean that the other values are compared with."
    )
    values: list[float] = field(
        "Values",
        min_length=1,
        max_length=20,
        help="The other means to try, in the unit of the input.",
    )
    hold: Literal["sd", "cov"] = field(
        "Spread held",
        "sd",
        options={"sd": "Standard deviation", "cov": "Coefficient of variation"},
        help="What stays the same as the mean moves.",
    )

    @model_validator(mode="after")
    def _sweep_an_input_of_the_model(self) -> Self:
        model = MODELS[self.model]
        if self.parameter not in model.keys:
            hint = suggestion(self.parameter, model.keys)
            raise InputError("parameter", f"is not an input of the {model.title} model. {hint}")
        return self


class DesignSpec(Spec):
    allowed_radius_m: float = field(
        "Allowed crack depth", above=0, usual=(0.1, 6), help="Measured from the centre of the hole."
    )
    risk: float = field(
        "Accepted risk",
        unit="%",
        above=0,
        below=1,
        usual=(0.005, 0.5),
        help="The chance that you accept of cracks exceeding the allowed depth.",
    )


class CrackZoneSpec(AssessedSpec):
    hole_radius_mm: Uncertain = field(
        "Hole radius",
        role="geometry",
        above=0,
        usual=(15, 200),
        help="Half the drilled diameter. Both models use it.",
    )
    explosive_density_kg_m3: Uncertain = field(
        "Explosive density",
        role="load",
        above=0,
        usual=(500, 1800),
        help="As loaded in the hole. Only Senuk uses it.",
    )
    detonation_velocity_m_s: Uncertain = field(
        "Detonation velocity",
        role="load",
        above=0,
        usual=(2000, 8000),
        help="The ideal velocity. Only Senuk uses it.",
    )
    tensile_strength_mpa: Uncertain = field(
        "Tensile strength",
        role="strength",
        above=0,
        usual=(1, 30),
        help="Of the intact rock. Only Senuk uses it.",
    )
    relative_bulk_strength: Uncertain = field(
        "Relative bulk strength",
        role="load",
        above=0,
        usual=(0.5, 2),
        help="ANFO is 1. Only modified Ash uses it.",
    )
    rock_density_kg_m3: Uncertain = field(
        "Rock density",
        role="load",
        above=0,
        usual=(1800, 3500),
        help="Of the intact rock. Only modified Ash uses it.",
    )
    decoupling_ratio: Uncertain = field(
        "Decoupling ratio",
        1.0,
        role="geometry",
        above=0,
        at_most=1,
        usual=(0.1, 1),
        help="Charge diameter over hole diameter; 1 fills the hole. Only modified Ash uses it.",
    )
    radii_m: list[float] = field(
        "Radii to check",
        [],
        at_least=0,
        usual=(0.1, 10),
        item="Radius",
        max_length=1000,
        help="Distances from the centre of the hole. Each gets its chance of being exceeded.",
    )
    probabilities: list[float] = field(
        "Chances to check",
        [0.05],
        unit="%",
        above=0,
        below=1,
        usual=(0.005, 0.5),
        item="Chance",
        help="Each gets the radius that cracks exceed with that chance.",
        max_length=1000,
    )
    design: DesignSpec | None = field(
        "Design", None, help="Finds the largest hole, or charge, that keeps cracks within a depth."
    )
    sweeps: list[SweepSpec] = field(
        "Sweeps",
        [],
        item="Sweep",
        max_length=20,
        help="Each moves the mean of one input, to show where it matters.",
    )
    rank_inputs: bool = field(
        "Rank the inputs",
        False,
        help="Shares the scatter of the radius among the inputs, by Sobol' indices.",
    )
    all_methods: bool = field(
        "Judge by every method",
        False,
        help="Takes the first radius to check over the crack radius as a factor of safety.",
    )

    @model_validator(mode="after")
    def _have_a_radius_to_judge(self) -> Self:
        if self.all_methods and not (self.radii_m and self.radii_m[0]):
            raise InputError("radii_m", "all_methods needs a first radius above zero. Add one.")
        return self

    @property
    def risk(self) -> float:
        """The chance that headlines and sweeps quote."""
        return self.probabilities[0] if self.probabilities else 0.05
