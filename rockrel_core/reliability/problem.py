"""A limit state with its inputs: what every method takes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.correlation import normal_space_factor, parse_correlations
from rockrel_core.reliability.fitted_line import fitted_pairs, refuse_correlated_terms
from rockrel_core.reliability.inputs import Distribution, Fixed, Input, Interval, parse_input
from rockrel_core.reliability.monotone import Monotone

Values = Mapping[str, Any]


class Problem:
    """`limit_state` takes one array an input, by keyword. Failure is a value below zero.

    It returns NaN where it is not defined; no method takes that as safe. `monotone` names inputs
    that are known to move the margin one way only, which spares the search over their ranges.
    """

    def __init__(
        self,
        limit_state: Callable[..., Any],
        inputs: Mapping[str, object],
        correlations: Sequence[object] | None = None,
    ) -> None:
        self.limit_state = limit_state
        self.monotone: Mapping[str, Monotone] = {}
        self.inputs: dict[str, Input] = {}
        for name, given in inputs.items():
            try:
                self.inputs[name] = parse_input(given)
            except InputError as error:
                raise error.under(name) from None
        self.uncertain: dict[str, Interval | Distribution] = {
            name: value for name, value in self.inputs.items() if not isinstance(value, Fixed)
        }
        self.correlations = [
            entry
            for entry in parse_correlations(correlations or (), list(self.inputs))
            if entry.pearson and all(name in self.uncertain for name in entry.between)
        ]
        self._fixed = {n: v.value for n, v in self.inputs.items() if isinstance(v, Fixed)}
        self._marginals = {name: value.marginal for name, value in self.uncertain.items()}
        self.factor: Array | None = None
        self.from_tests = {
            name: value
            for name, value in self.uncertain.items()
            if isinstance(value, Distribution) and value.is_from_tests
        }
        self._fitted_pairs = fitted_pairs(self.uncertain)
        if self.correlations:
            refuse_correlated_terms(self.uncertain, self.correlations)
            self.factor = normal_space_factor(self._marginals, self.correlations, self.from_tests)

    def with_inputs(self, changed: Mapping[str, object]) -> "Problem":
        problem = Problem(self.limit_state, self.inputs | dict(changed), self.correlations)
        problem.monotone = self.monotone
        return problem

    def from_normal(self, u: Array) -> dict[str, Array]:
        """Values of the uncertain inputs for independent standard normals, shape (n, inputs)."""
        z = u.T if self.factor is None else self.factor @ u.T
        normals = dict(zip(self._marginals, z, strict=True))
        paired: dict[str, Array] = {}
        for pair in self._fitted_pairs:
            paired |= pair.from_normal(normals)
        return {
            name: paired[name] if name in paired else marginal.from_normal(normals[name])
            for name, marginal in self._marginals.items()
        }

    def from_uniform(self, p: Array) -> dict[str, Array]:
        if self.factor is not None or self._fitted_pairs:
            return self.from_normal(special.ndtri(p))
        return {n: m.from_uniform(p[:, i]) for i, (n, m) in enumerate(self._marginals.items())}

    def filled(self, values: Values, count: int) -> dict[str, Array]:
        return {name: np.full(count, float(v)) for name, v in self._fixed.items()} | dict(values)

    def evaluate(self, values: Values, count: int) -> Array:
        with np.errstate(all="ignore"):
            margin = np.asarray(self.limit_state(**self.filled(values, count)), dtype=float)
        return margin if margin.shape == (count,) else np.full(count, margin)

    def at_normal(self, u: Array) -> Array:
        return self.evaluate(self.from_normal(u), len(u))

    def at_centre(self) -> float:
        centre = {name: np.full(1, float(v.central)) for name, v in self.uncertain.items()}
        return float(self.evaluate(centre, 1)[0])

    def unphysical(self, point: Mapping[str, float]) -> tuple[str, ...]:
        return tuple(
            name
            for name, value in self.uncertain.items()
            if not value.physical[0] <= point[name] <= value.physical[1]
        )


def fails(margin: Array) -> Array:
    """Which margins are not safe. NaN is not safe."""
    return ~(margin >= 0)
