"""Sampling both models on the same draws, and what is read off their curves."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.inputs import Fixed, Input, Interval
from rockrel_core.reliability.problem import Problem
from rockrel_core.reliability.sampling import Progress, Sampling, Tally, draws
from rockrel_core.study.analyses.crack_zone.spec import MODELS, CrackZoneSpec

KEPT_DRAWS = 20_000
# Both curves run together near 0 and 1, where a crossing is noise.
_CROSSING_RANGE = (0.02, 0.9)


@dataclass(frozen=True)
class RiskCurves:
    """`tallies` count exceedances of the first radius. Only the first draws are kept."""

    problem: Problem
    sampling: Sampling
    curves: dict[str, ExceedanceCurve]
    tallies: dict[str, Tally]
    first_draws: dict[str, Array]

    def radii_drawn(self, name: str, samples: int) -> Array:
        """A model's radii in a fresh sample of up to KEPT_DRAWS, by the same method and seed."""
        sampling = Sampling(samples=samples, seed=self.sampling.seed, method=self.sampling.method)
        return MODELS[name].radius(next(draws(self.problem, sampling))[0])

    def crossing(self) -> tuple[float, float] | None:
        """The radius and chance at which the models swap order, if they clearly do."""
        senuk, ash = self.curves["senuk"], self.curves["ash"]
        radii = senuk.knots
        first, second = senuk.exceedance(radii), ash.exceedance(radii)
        gap = first.value - second.value
        apart = (first.low > second.high) | (second.low > first.high)
        inside = (first.value > _CROSSING_RANGE[0]) & (first.value < _CROSSING_RANGE[1])
        clear = np.flatnonzero(apart & inside)
        swaps = np.flatnonzero(np.diff(np.sign(gap[clear])))
        if not len(swaps):
            return None
        start, end = clear[swaps[-1]], clear[swaps[-1] + 1]
        at = start + np.flatnonzero(np.diff(np.sign(gap[start : end + 1])))[0]
        radius = radii[at] + (radii[at + 1] - radii[at]) * gap[at] / (gap[at] - gap[at + 1])
        return float(radius), float(senuk.share_above(radius))


def worst_ends(spec: CrackZoneSpec) -> dict[str, Input]:
    """Each range at the end that gives the longest cracks. Both models are monotone in each."""
    inputs = spec.inputs()
    central = {key: value.central for key, value in inputs.items()}
    ends: dict[str, Input] = {}
    for key, value in inputs.items():
        if isinstance(value, Interval):
            model = next(model for model in MODELS.values() if key in model.keys)
            radii = model.radius(central | {key: np.array(value.bounds)})
            ends[key] = Fixed(value.bounds[int(radii.argmax())])
    return ends


def sample_curves(
    spec: CrackZoneSpec,
    sampling: Sampling,
    progress: Progress,
    held: Mapping[str, Input] | None = None,
) -> RiskCurves:
    """`held` inputs stand in place of the table's own."""
    problem = spec.problem(MODELS["senuk"].radius, spec.inputs() | dict(held or {}))
    certain = not problem.uncertain
    sampling = sampling.at_most(1) if certain else sampling
    curves = {name: ExceedanceCurve(sampling.method, spec.radii_m, certain) for name in MODELS}
    tallies = {name: Tally(sampling) for name in MODELS if spec.radii_m and not certain}
    first: dict[str, Array] = {}
    for values, _ in draws(problem, sampling, progress):
        first = first or {key: drawn[:KEPT_DRAWS] for key, drawn in values.items()}
        for name, model in MODELS.items():
            radius = model.radius(values)
            curves[name].add(radius)
            if tallies:
                tallies[name].add(~(radius <= spec.radii_m[0]))
    return RiskCurves(problem, sampling, curves, tallies, first)


def largest_sizes(spec: CrackZoneSpec, name: str, curve: ExceedanceCurve) -> dict[str, float]:
    """The largest hole radius, and decoupling ratio, that meets `spec.design`; each on its own.

    The crack radius is proportional to both, so scaling one, spread and all, scales the curve.
    The quantile is taken at its upper confidence limit. NaN means too few samples.
    """
    assert spec.design is not None
    scale = spec.design.allowed_radius_m / curve.value_at(spec.design.risk).high
    sizes = {"hole_radius_mm": scale * spec.hole_radius_mm.central}
    if "decoupling_ratio" in MODELS[name].keys:
        sizes["decoupling_ratio"] = float(np.minimum(scale * spec.decoupling_ratio.central, 1))
    return sizes
