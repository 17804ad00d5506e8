"""The chance of failure over many circles: the least FS need not be the greatest Pf.

The slope is searched again with each input at an adverse value in turn (after Hassan and Wolff),
and at points on the limit state. Every distinct circle found is then sampled on the same draws.
"""

from dataclasses import dataclass, replace

import numpy as np

from rockrel_core import reliability
from rockrel_core.arrays import Array
from rockrel_core.reliability.problem import Values, fails
from rockrel_core.reliability.sampling import draws
from rockrel_core.slopes.circular.search import Search, search_again
from rockrel_core.slopes.circular.slips import Slips, joined
from rockrel_core.slopes.circular.stability import solve
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment

_STRENGTHS = ("cohesion_kpa", "friction_deg")
_ADVERSE_SDS = 2.5
_DRAWS_AT_THE_LIMIT = 4
_DISTINCT = 0.998
_BOUNDS_SAMPLES = 1024


@dataclass(frozen=True)
class ManyCircles:
    """The first of `slips` is the given or critical circle. `pf` is each one's share of failures.

    `overall` judges the least FS of them all; its central FS and FORM are the first circle's.
    `doubtful` draws stand, but on a slice solution that is not valid.
    """

    slips: Slips
    factor_of_safety: Array
    pf: Array
    overall: Assessment
    doubtful: int

    @property
    def riskiest(self) -> int:
        return int(self.pf.argmax())


class _Weakest:
    """The least FS of several slips, with a running count of what each one did."""

    def __init__(self, slope: Slope, slips: Slips) -> None:
        self.slope = slope
        self.held = [slope.held(slips.one(place)) for place in range(len(slips.x))]
        self.failures, self.doubtful = np.zeros(len(slips.x)), 0

    def margin(self, values: Values) -> Array:
        count, design = len(next(iter(values.values()))), self.slope.spec.failure_below
        conditions = self.slope.conditions(values)
        least, doubted = np.full(count, np.inf), np.zeros(count, dtype=bool)
        for place, slip in enumerate(self.held):
            solved = slip.solve(conditions)
            # As in `sampling`, a draw with no answer on the first circle is a failure.
            margin = np.broadcast_to((solved.estimate if place else solved.fs) - design, count)
            self.failures[place] += np.count_nonzero(fails(margin))
            least, doubted = np.minimum(least, margin), doubted | solved.invalid
        self.doubtful += int(np.count_nonzero(doubted & ~fails(least)))
        return least


def many_circles(
    slope: Slope, slip: Slips, searched: Search | None, found: Assessment, context: Context
) -> ManyCircles:
    slips = _distinct_slips(slope, slip, searched, found) if searched else slip
    central = solve(slope.section, slips, slope.at_centre).estimate
    frictionless = all(layer.friction_deg.bounds[1] == 0 for layer in slope.spec.layers)
    if found.sampling and len(slips.x) == 1 and (frictionless or slope.spec.method == "ordinary"):
        # There is no other circle to sample, and no slice solution that could be in doubt.
        share = found.sampling.failures / found.sampling.samples
        return ManyCircles(slips, central, np.array([share]), found, 0)
    counted, stage = _Weakest(slope, slips), context.during(0, 0.3 if found.rare_event else 0.8)
    problem = slope.spec.problem(counted.margin, slope.inputs)
    sampled = reliability.sample(problem, found.settings, progress=stage.progress)
    pf, doubtful = counted.failures / sampled.samples, counted.doubtful
    overall = found
    if len(slips.x) > 1:
        overall = replace(found, problem=problem, sampling=sampled)
        overall = _with_other_methods(overall, context.during(0.3 if found.rare_event else 0.8, 1))
    return ManyCircles(slips, central, pf, overall, doubtful)


def _with_other_methods(found: Assessment, context: Context) -> Assessment:
    """Redo, for the weakest of all circles, each method that the answer can rest on."""
    problem, settings = found.problem, found.settings
    if found.interval_count:
        found = replace(found, interval=reliability.interval(problem))
    if found.bounds:
        few = settings.at_most(_BOUNDS_SAMPLES)
        bounds = reliability.pf_bounds(problem, few, progress=context.progress)
        found = replace(found, bounds=max(bounds, found.bounds, key=lambda each: each.upper))
    if found.rare_event and found.best_pf is found.rare_event:
        rare = reliability.rare_event(problem, seed=settings.seed, progress=context.progress)
        return replace(found, rare_event=max(rare, found.rare_event, key=lambda each: each.pf))
    return replace(found, rare_event=None)


def _distinct_slips(slope: Slope, slip: Slips, searched: Search, found: Assessment) -> Slips:
    """The first slip, and each other that is clearly the weakest in some case."""
    points = [slope.central | point for point in _cases(found)]
    cases = slope.conditions({path: np.array([p[path] for p in points]) for path in slope.central})
    slips = joined([slip, searched.slip, *searched.invalid_slips, search_again(searched, cases)])
    slip_of, case_of = np.divmod(np.arange(len(slips.x) * cases.count), cases.count)
    solved = solve(slope.section, slips.take(slip_of), cases.take(case_of))
    fs = np.nan_to_num(solved.estimate, nan=np.inf).reshape(len(slips.x), -1)
    kept, wanted = [0], fs.min(axis=0) / _DISTINCT
    while (unmet := fs[kept].min(axis=0) > wanted).any():
        kept.append(int((fs[:, unmet] <= wanted[unmet]).sum(axis=1).argmax()))
    return slips.take(np.array(kept))


def _cases(found: Assessment) -> list[dict[str, float]]:
    """Changes from the central values under which another circle may be the critical one."""
    adverse, extreme = {}, {}
    for path, value in found.problem.uncertain.items():
        is_strength = path.endswith(_STRENGTHS)
        z = np.array([-_ADVERSE_SDS if is_strength else _ADVERSE_SDS])
        adverse[path] = float(value.marginal.from_normal(z)[0])
        extreme[path] = value.bounds[0 if is_strength else 1]
    cases = [{}, *({path: value} for path, value in adverse.items())]
    for layer in sorted({path.rpartition(".")[0] for path in adverse} - {""}):
        both = [f"{layer}.{key}" for key in _STRENGTHS]
        if all(path in adverse for path in both):
            cases.append({path: adverse[path] for path in both})
    if found.form and not found.form.unphysical:
        cases.append(found.form.design_point)
    if found.interval and found.interval_count:
        cases += [found.interval.worst_point, extreme]
    if found.sampling:
        values, _ = next(draws(found.problem, found.settings))
        nearest = np.argsort(np.abs(found.sampling.first_margins))[:_DRAWS_AT_THE_LIMIT]
        cases += [{path: float(values[path][draw]) for path in adverse} for draw in nearest]
    return cases
