"""One factor-of-safety model, judged by every reliability method."""

import math
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from scipy import special

from rockrel_core import reliability
from rockrel_core.arrays import Array
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.reliability import what_ifs
from rockrel_core.reliability.bounds import PfBounds, at_worst_ranges, ranges_alone
from rockrel_core.reliability.first_order import FormResult
from rockrel_core.reliability.inputs import TEST_FAMILIES, Input, Interval
from rockrel_core.reliability.intervals import IntervalResult, least_margin
from rockrel_core.reliability.monotone import Monotone
from rockrel_core.reliability.problem import Problem, Values
from rockrel_core.reliability.rare import RareEventResult
from rockrel_core.reliability.sampling import Estimate, Sampling, binomial_estimate
from rockrel_core.reliability.sensitivity import SobolIndices
from rockrel_core.reliability.simulation import SampleResult
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import Evidence
from rockrel_core.study.spec import within_range
from rockrel_core.study.uncertain import AssessedSpec

SAFE, UNDECIDED, FAILS = "safe for all values", "cannot be told", "fails for all values"
FEW_FAILURES = 10
_BOUNDS_SAMPLES = 4096
_UNASKED_EVALUATIONS = 500_000
_WORST_RANGE_EVALUATIONS = 250_000
# Beyond this relative error, an estimate's own interval cannot be relied on.
_USABLE_ERROR = 0.2
_SWEEP_SAMPLES = 4096
_SWEEP_STEPS = 15
_WHAT_IF_SAMPLES = 2**18
_MORE_TESTS = (10, 30)


@dataclass(frozen=True)
class Assessment:
    """The engine's results are margins: add `design` to get a factor of safety.

    `factor_of_safety` is +∞ where nothing can move and NaN where the model is not defined.
    The methods' results are None when no input is uncertain, or they were not asked for.
    `rare_at_worst` is a rare-event run with the ranges at their worst for each draw.
    """

    spec: AssessedSpec
    problem: Problem
    settings: Sampling
    factor_of_safety: float
    sampling: SampleResult | None = None
    form: FormResult | None = None
    interval: IntervalResult | None = None
    bounds: PfBounds | None = None
    rare_event: RareEventResult | None = None
    sobol: SobolIndices | None = None
    sobol_fault: str = ""
    rare_at_worst: RareEventResult | None = None

    @property
    def design(self) -> float:
        return self.spec.failure_below

    @property
    def interval_count(self) -> int:
        return sum(isinstance(value, Interval) for value in self.problem.uncertain.values())

    @property
    def has_distributions(self) -> bool:
        return self.interval_count < len(self.problem.uncertain)

    @property
    def best_pf(self) -> SampleResult | RareEventResult | None:
        """Direct sampling, unless it saw too few failures and a rare-event run exists.

        It reads any ranges as normals, so with ranges it is for comparison only.
        """
        drawn = self.sampling
        if drawn and drawn.failures < 1000 and _is_credible(self.rare_event, drawn.pf_low):
            return self.rare_event
        return drawn

    @property
    def worst_range_run(self) -> RareEventResult | None:
        """The rare-event run at the worst of the ranges, if it can be relied on."""
        if self.bounds and _is_credible(self.rare_at_worst, _least_upper_bound(self.bounds)):
            return self.rare_at_worst
        return None

    @property
    def pf_limits(self) -> tuple[float, float] | None:
        """The limits that decide: from the best of the ranges to their worst, with their error."""
        if self.bounds:
            rare = self.worst_range_run
            return self.bounds.lower_limit, rare.pf_high if rare else self.bounds.upper_limit
        if self.has_distributions and (pf := self.best_pf):
            return pf.pf_low, pf.pf_high
        return None

    @cached_property
    def least_over_ranges(self) -> float:
        """The least FS over the ranges, with the distributions at their central values.

        It is NaN if the model has no answer somewhere in the ranges.
        """
        if not self.interval_count:
            return self.factor_of_safety
        if self.interval is None or self.has_distributions:
            least = least_margin(ranges_alone(self.problem))
        else:
            least = math.nan if self.interval.undefined else self.interval.minimum
        return math.nan if math.isnan(least) else min(least + self.design, self.factor_of_safety)

    @property
    def evidence(self) -> Evidence:
        return Evidence(self.factor_of_safety, self.least_over_ranges, self.pf_limits)

    @property
    def fs_range(self) -> tuple[float, float]:
        if self.interval is None:
            return self.factor_of_safety, self.factor_of_safety
        return self.interval.minimum + self.design, self.interval.maximum + self.design

    @property
    def verdict(self) -> str:
        """What holds over the inputs' ranges."""
        low, high = self.fs_range
        if high < self.design:
            return FAILS
        undefined = self.interval is not None and self.interval.undefined
        return SAFE if low >= self.design and not undefined else UNDECIDED

    @property
    def fs_moments(self) -> tuple[float, float] | None:
        """The mean and SD of the finite factors of safety drawn.

        With inputs from a few tests these may not exist, and a sample's would never settle.
        """
        if self.problem.from_tests:
            return None
        if self.sampling is None or self.sampling.mean is None or self.sampling.sd is None:
            return None
        return self.sampling.mean + self.design, self.sampling.sd

    @property
    def moment_betas(self) -> dict[str, float]:
        """β_N and β_LN, where they exist, under "normal" and "lognormal"."""
        mean, sd = self.fs_moments or (0.0, 0.0)
        if sd <= 1e-12 * max(abs(mean), 1):
            return {}
        betas = {"normal": float(reliability.beta_normal(mean, self.design, sd, 0.0))}
        if mean > 0:
            betas["lognormal"] = float(reliability.beta_lognormal(mean / self.design, sd / mean))
        return betas

    def _pf_of(self, problem: Problem) -> Estimate:
        most = _BOUNDS_SAMPLES if self.interval_count else _WHAT_IF_SAMPLES
        return what_ifs.deciding_pf(problem, self.settings.at_most(most))

    @cached_property
    def pf_by_test_count(self) -> dict[int, Estimate]:
        """Pf now, and if the same mean and scatter came from more tests."""
        now = what_ifs.fewest_tests(self.problem)
        if now is None or self.sampling is None:
            return {}
        counts = [now, *(more for more in _MORE_TESTS if more > now)]
        return {n: self._pf_of(what_ifs.with_test_count(self.problem, n)) for n in counts}

    @cached_property
    def pf_by_family(self) -> dict[str, Estimate]:
        """Pf with normal and with lognormal inputs. Empty if there is no such choice."""
        if self.sampling is None or not what_ifs.either_family(self.problem):
            return {}
        try:
            problems = {name: what_ifs.in_family(self.problem, name) for name in TEST_FAMILIES}
        except InputError:  # the other family cannot reach a stated correlation or limit
            return {}
        return {name: self._pf_of(problem) for name, problem in problems.items()}

    def values(self) -> dict[str, Any]:
        """The JSON result."""
        found: dict[str, Any] = {"factor_of_safety": self.factor_of_safety}
        if self.sampling and self.form and self.interval:
            mean, sd = self.fs_moments or (None, None)
            found["sampling"] = _pick(self.sampling, "pf pf_low pf_high is_upper_bound samples")
            found["sampling"] |= _pick(self.sampling, "failures invalid unbounded")
            found["sampling"] |= {"fs_mean": mean, "fs_sd": sd}
            found["form"] = _pick(self.form, "beta pf converged design_point importance")
            found["interval"] = _pick(self.interval, "eta is_bound touching_point")
            found["interval"] |= {"fs_min": self.fs_range[0], "fs_max": self.fs_range[1]}
            found["interval"]["verdict"] = self.verdict
            found["moments"] = {
                f"{kind}_{law}": convert(self.moment_betas.get(law, math.nan))
                for law in ("normal", "lognormal")
                for kind, convert in (("beta", float), ("pf", pf_of_beta))
            }
        if self.bounds:
            found["pf_bounds"] = vars(self.bounds)
        if self.interval_count:
            found["least_over_ranges"] = self.least_over_ranges
        if self.problem.from_tests and self.spec.pf_to_prove:
            by_count = self.pf_by_test_count.items()
            found["pf_by_test_count"] = {str(n): pf.value for n, pf in by_count}
            found["pf_by_family"] = {name: pf.value for name, pf in self.pf_by_family.items()}
        if self.rare_at_worst:
            found["rare_event_at_worst"] = vars(self.rare_at_worst)
        if self.rare_event:
            found["rare_event"] = vars(self.rare_event)
        if "sobol_indices" in self.spec.extra_methods:
            found["sobol_indices"] = self.sobol and _pick(self.sobol, "first_order total")
        return found

    def sweep_values(self, path: str) -> Array:
        """A span of central values for one input, inside its physical range."""
        value, meta = self.problem.inputs[path], self.spec.describe(path)
        half = max(value.bounds[1] - value.bounds[0], abs(value.central)) / 2
        low, high = value.central - half, value.central + half
        if not half:
            low, high = meta.usual or (-1.0, 1.0)
        return np.linspace(max(low, meta.physical[0]), min(high, meta.physical[1]), _SWEEP_STEPS)

    def pf_against(self, path: str, centres: Array) -> tuple[Array, Estimate, Array]:
        """The usable centres, with Pf and FS at each. The spread is held and the draws shared."""
        meta, rows = self.spec.describe(path), []
        for centre in centres:
            try:
                moved = within_range(self.problem.inputs[path].centred_on(float(centre)), meta)
                problem = self.problem.with_inputs({path: moved})
            except InputError:
                continue
            found = reliability.sample(problem, self.settings.at_most(_SWEEP_SAMPLES))
            rows.append((centre, *found.tally.estimate(), problem.at_centre() + self.design))
        table = np.array(rows).reshape(-1, 5).T
        return table[0], Estimate(*table[1:4]), table[4]


def _is_credible(rare: RareEventResult | None, least_seen: float) -> bool:
    """A rare-event run that falls short of the failures which sampling saw has missed a mode."""
    if rare is None or (rare.relative_error or 0) > _USABLE_ERROR:
        return False
    return rare.pf_high >= least_seen


def _least_upper_bound(bounds: PfBounds) -> float:
    """The lower 95% limit of Pf at the worst of the ranges."""
    return float(binomial_estimate(round(bounds.upper * bounds.samples), bounds.samples).low)


def _pick(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def pf_of_beta(beta: float) -> float:
    return float(special.ndtr(-beta))


def _reporting(problem: Problem, context: Context) -> Problem:
    """A search cannot tell how far it has to go, so each model call moves the bar a little."""
    calls = count(1)

    def limit_state(**values: Array) -> Any:
        context.progress(1 - 0.998 ** next(calls))
        return problem.limit_state(**values)

    watched = copy(problem)
    watched.limit_state = limit_state
    return watched


def assess(
    spec: AssessedSpec,
    factor_of_safety: Callable[[Values], Array],
    context: Context,
    inputs: Mapping[str, Input] | None = None,
    monotone: Mapping[str, Monotone] | None = None,
) -> Assessment:
    """Judge a model that takes equal-length arrays by dotted path and returns FS for each draw.

    It returns +∞ where nothing can move, and NaN where it has no answer (counted as failure).
    FORM and the interval search step outside the physical range, to negative cohesion for one:
    there the formula should simply carry on, or give NaN. `inputs` are those the model reads.
    """
    design = spec.failure_below
    problem = spec.problem(lambda values: factor_of_safety(values) - design, inputs)
    problem.monotone = monotone or {}
    found = Assessment(spec, problem, context.sampling, problem.at_centre() + design)
    if not problem.uncertain:
        return found
    rare = "rare_event" in spec.extra_methods
    sampled = context.during(0, 0.2 if rare else 0.7)
    searched = _reporting(problem, context.during(*(0.2, 0.3) if rare else (0.7, 1)))
    found = replace(
        found,
        sampling=reliability.sample(problem, context.sampling, progress=sampled.progress),
        form=reliability.form(searched),
        interval=reliability.interval(searched),
    )
    if 0 < found.interval_count < len(problem.uncertain):
        bounds = reliability.pf_bounds(searched, context.sampling.at_most(_BOUNDS_SAMPLES))
        found = replace(found, bounds=bounds)
    seed = context.sampling.seed
    if rare:
        progress = context.during(0.3, 1).progress
        found = replace(
            found, rare_event=reliability.rare_event(problem, seed=seed, progress=progress)
        )
    found = with_pf_resolved(found, context.during(1, 1))
    if "sobol_indices" in spec.extra_methods:
        try:
            found = replace(found, sobol=reliability.sobol_indices(problem, seed=seed))
        except AnalysisError as error:
            found = replace(found, sobol_fault=str(error))
    return found


def with_pf_resolved(found: Assessment, context: Context) -> Assessment:
    """Add a rare-event run if too few draws failed to compare Pf with the allowed one."""
    allowed, limits = found.spec.pf_to_prove, found.pf_limits
    if allowed is None or limits is None or limits[1] <= allowed:
        return found
    seed, progress = context.sampling.seed, context.progress
    if found.bounds:
        # The bounds use a fixed number of draws, so asking for more samples would not help.
        if _least_upper_bound(found.bounds) > allowed:
            return found
        worst = at_worst_ranges(found.problem)
        rare = reliability.rare_event(
            worst, seed=seed, max_evaluations=_WORST_RANGE_EVALUATIONS, progress=progress
        )
        return replace(found, rare_at_worst=rare)
    if found.rare_event or not found.sampling or found.sampling.failures >= FEW_FAILURES:
        return found
    rare = reliability.rare_event(
        found.problem, seed=seed, max_evaluations=_UNASKED_EVALUATIONS, progress=progress
    )
    return replace(found, rare_event=rare)


def weigh(spec: AssessedSpec, problem: Problem, context: Context) -> Assessment:
    """Only the evidence that a status needs, as `assess` would find it: no FORM and no η."""
    weighed = Assessment(spec, problem, context.sampling, problem.at_centre() + spec.failure_below)
    if not weighed.has_distributions:
        return weighed
    sampling = reliability.sample(problem, context.sampling, progress=context.progress)
    weighed = replace(weighed, sampling=sampling)
    if weighed.interval_count:
        bounds = reliability.pf_bounds(problem, context.sampling.at_most(_BOUNDS_SAMPLES))
        weighed = replace(weighed, bounds=bounds)
    return with_pf_resolved(weighed, context.during(1, 1))
