"""The chance of failure on any circle, and on any surface."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rockrel_core import reliability
from rockrel_core.arrays import Array
from rockrel_core.errors import AnalysisError
from rockrel_core.reliability.bounds import ranges_alone
from rockrel_core.reliability.problem import Problem
from rockrel_core.reliability.sampling import draws
from rockrel_core.slopes.circular import slabs
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.critical_surfaces import Searches
from rockrel_core.slopes.weakest_surface import (
    Tally,
    Weakest,
    adverse_points,
    distinct,
    rising_together,
)
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment, with_pf_resolved

_DRAWS_AT_THE_LIMIT = 4
_BAD_FOR_A_SLAB = ("face_dip_deg", "crack_depth_m", "crack_water_fraction")


@dataclass(frozen=True)
class Family:
    """Surfaces sampled on the same draws. `pf` is each one's share of failures.

    `overall` judges the least FS of them all; its FORM is that of the riskiest one.
    `doubtful` draws stand, but on a slice solution that is not valid, and `nearly_failing` ones
    stand narrowly.
    """

    slips: Sequence[Surfaces]
    factor_of_safety: Array
    pf: Array
    overall: Assessment
    doubtful: int
    nearly_failing: int

    @property
    def riskiest(self) -> int:
        return _riskiest(self.pf, self.factor_of_safety)


def _riskiest(pf: Array, factor_of_safety: Array) -> int:
    return int(np.lexsort([factor_of_safety, -pf])[0])


def families(
    slope: Slope, slip: Surfaces, searches: Searches, own: Assessment, context: Context
) -> tuple[Family | None, Family]:
    """The circles, if any can slide, and all the surfaces. `own` is the assessment of `slip`."""
    is_circle = isinstance(slip, Slips)
    adverse = _adverse_cases(slope, own)
    cases = slope.cases(adverse)
    offered_circles, offered_others = searches.again(cases)
    circles, others = ([slip], []) if is_circle else ([], [slip])
    for at_crack in _at_other_cracks(slope, adverse):
        offered_circles += at_crack.again(cases)[0]
    circles += distinct(slope.section, circles, offered_circles, cases, own.design)
    circles += _weaker_slabs(slope, circles, own, adverse)
    others += distinct(slope.section, [*circles, *others], offered_others, cases, own.design)
    if own.interval_count:
        # The worst values decide, so they get a whole search of their own.
        weakest = Weakest(slope.solver, [*circles, *others], own.design)
        weakest = weakest.over_ranges(ranges_alone(own.problem))
        worst = reliability.interval(ranges_alone(_problem(slope, weakest))).worst_point
        there, at_worst = slope.searched(worst), slope.cases([worst])
        if there.circles:
            offered = [there.circles.slip, *there.circles.invalid_slips]
            circles += distinct(slope.section, circles, offered, at_worst)
        if there.others:
            others += distinct(slope.section, [*circles, *others], [there.others.slip], at_worst)
    context.progress(0.2)
    if not others:
        family = _sampled(slope, circles, slip, own, context.during(0.2, 1), decides=True)
        return family, family
    on_circles = None
    if circles:
        on_circles = _sampled(slope, circles, slip, own, context.during(0.2, 0.5), decides=False)
    slips = [*circles, *others] if is_circle else [*others, *circles]
    return on_circles, _sampled(slope, slips, slip, own, context.during(0.5, 1), decides=True)


def _at_other_cracks(slope: Slope, adverse: list[dict[str, float]]) -> list[Searches]:
    """Circles searched with the shallowest and the deepest of an uncertain crack.

    A search tries no slip that is shallower than its own crack, nor any that just reaches another.
    """
    central = slope.central["crack_depth_m"]
    depths = [point.get("crack_depth_m", central) for point in adverse]
    ends = sorted({min(depths), max(depths)} - {central})
    cases = (slope.cases([{"crack_depth_m": depth}]) for depth in ends)
    return [Searches.of(slope.section, case, slope.limits, any_shape=False) for case in cases]


def _weaker_slabs(
    slope: Slope, kept: list[Surfaces], own: Assessment, adverse: list[dict[str, float]]
) -> list[Surfaces]:
    """A slab at a wet crack can be far from critical at the central values, and yet fail first."""
    offered = slabs.at_crests(slope.section, slope.central["crack_depth_m"], slope.limits)
    if not offered.size:
        return []
    cases = slope.cases([*adverse, *rising_together(own.problem, _BAD_FOR_A_SLAB)])
    return distinct(slope.section, kept, [offered], cases, own.design)


def _problem(slope: Slope, weakest: Weakest | Tally) -> Problem:
    problem = slope.spec.problem(weakest.margin, slope.inputs)
    problem.monotone = slope.monotone
    return problem


def _adverse_cases(slope: Slope, own: Assessment) -> list[dict[str, float]]:
    uncertain = own.problem.uncertain
    roles = {path: slope.spec.describe(path).role for path in uncertain}
    cases = adverse_points(own.problem, roles, slope.strengths_by_layer)
    if own.form and not own.form.unphysical:
        cases.append(own.form.design_point)
    if own.interval and own.interval_count:
        cases.append(own.interval.worst_point)
    if own.sampling:
        values, _ = next(draws(own.problem, own.settings))
        nearest = np.argsort(np.abs(own.sampling.first_margins))[:_DRAWS_AT_THE_LIMIT]
        cases += [{path: float(values[path][draw]) for path in uncertain} for draw in nearest]
    return cases


def _sampled(
    slope: Slope,
    slips: list[Surfaces],
    slip: Surfaces,
    own: Assessment,
    context: Context,
    *,
    decides: bool,
) -> Family:
    """Only the family that `decides` the answer gets a rare-event run that was not asked for."""
    central = np.array([slope.held(each).solve(slope.at_centre).estimate[0] for each in slips])
    weakest = Weakest(slope.solver, slips, own.design, strict=slips[0] is slip)
    tally = Tally(weakest)
    progress = context.during(0, 0.5).progress
    sampled = reliability.sample(_problem(slope, tally), own.settings, progress=progress)
    overall = own
    if len(slips) > 1 or slips[0] is not slip:
        problem = _problem(slope, weakest)
        overall = replace(
            own, problem=problem, sampling=sampled, rare_event=None, rare_at_worst=None
        )
        overall = replace(overall, factor_of_safety=float(np.fmin.reduce(central)))
        if own.interval_count:
            ranged = _problem(slope, weakest.over_ranges(problem))
            overall = replace(overall, interval=reliability.interval(ranged))
        overall = _with_other_methods(overall, context.during(0.5, 0.7), decides=decides)
    if decides:
        overall = with_pf_resolved(overall, context.during(0.7, 1))
    pf = tally.failures / sampled.samples
    if decides and (riskiest := slips[_riskiest(pf, central)]) is not slip:
        alone = _problem(slope, Weakest(slope.solver, [riskiest], own.design))
        overall = replace(overall, form=reliability.form(alone))
        if not own.interval_count:
            overall = replace(overall, interval=reliability.interval(alone))
    return Family(slips, central, pf, overall, tally.doubtful, tally.nearly_failing)


def _with_other_methods(overall: Assessment, context: Context, *, decides: bool) -> Assessment:
    """Redo, for the weakest of all the surfaces, each method that the answer can rest on."""
    problem, settings = overall.problem, overall.settings
    if overall.bounds:
        bounds = reliability.pf_bounds(problem, settings.at_most(overall.bounds.samples))
        overall = replace(overall, bounds=bounds)
    if "rare_event" in overall.spec.extra_methods:
        rare = reliability.rare_event(problem, seed=settings.seed, progress=context.progress)
        overall = replace(overall, rare_event=rare)
    if decides and overall.sobol:
        with suppress(AnalysisError):
            overall = replace(overall, sobol=reliability.sobol_indices(problem, seed=settings.seed))
    return overall
