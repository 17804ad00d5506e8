"""Running a circular slip: the search, the reliability methods, then the other circles."""

from dataclasses import dataclass, replace
from functools import cached_property

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.slopes.circular.search import Search, search
from rockrel_core.slopes.circular.slices import Slices
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import Solution, solve
from rockrel_core.study.analyses.circular_slope.many_circles import ManyCircles, many_circles
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment, assess

_NOTABLE_RISE = 1.25


@dataclass(frozen=True)
class Outcome:
    """`slip` is the given or critical circle, and `assessment` is on that circle.

    `search` is None only if a circle is given and no other could be found. `many` is None when
    every input is fixed.
    """

    slope: Slope
    slip: Slips
    search: Search | None
    assessment: Assessment
    many: ManyCircles | None

    @property
    def spec(self) -> CircularSpec:
        return self.slope.spec

    @property
    def circle_name(self) -> str:
        return "given circle" if self.spec.circle else "critical circle"

    @property
    def overall(self) -> Assessment:
        """The assessment of the weakest circle, whichever that is."""
        found = self.many.overall if self.many else self.assessment
        if self.search and self.hides_weaker:
            return replace(found, factor_of_safety=self.search.least_invalid)
        if self.search and (self.weaker or self.solution.unsolved[0]):
            return replace(found, factor_of_safety=self.search.factor_of_safety)
        return found

    @property
    def others_are_riskier(self) -> bool:
        own, overall = self.assessment.best_pf, self.overall.best_pf
        return bool(own and overall and overall.pf > _NOTABLE_RISE * own.pf)

    @property
    def hides_weaker(self) -> bool:
        """Whether a circle that the method cannot solve is, by a simpler one, the weakest."""
        searched = self.search
        return searched is not None and searched.least_invalid < 0.995 * searched.factor_of_safety

    @property
    def weaker(self) -> Search | None:
        """The search, if it found a circle clearly less safe than the given one."""
        limit = 0.999 * self.solution.estimate[0]
        return self.search if self.search and self.search.factor_of_safety < limit else None

    @cached_property
    def solution(self) -> Solution:
        return solve(self.slope.section, self.slip, self.slope.at_centre)

    def sliced(self, slip: Slips) -> Slices:
        return self._own_slices if slip is self.slip else self.slope.held(slip).slices

    @cached_property
    def _own_slices(self) -> Slices:
        return self.slope.held(self.slip).slices


def work_out(spec: CircularSpec, context: Context) -> Outcome:
    slope = Slope(spec)
    given = slope.given_slip(spec.circle) if spec.circle else None
    searched = None
    try:
        searched = search(slope.section, slope.at_centre, slope.limits)
        slip = given or searched.slip
    except AnalysisError:
        if given is None:
            raise _nothing_to_search(slope) from None
        slip = given
    context.progress(0.1)
    held = slope.held(slip)
    found = assess(
        spec,
        lambda values: held.solve(slope.conditions(values)).fs,
        context.during(0.1, 0.3),
        slope.inputs,
    )
    if not found.sampling:
        return Outcome(slope, slip, searched, found, None)
    many = many_circles(slope, slip, searched, found, context.during(0.3, 1))
    return Outcome(slope, slip, searched, found, many)


def _nothing_to_search(slope: Slope) -> InputError:
    depths = {
        "crack_depth_m": slope.central["crack_depth_m"],
        "min_depth_m": slope.spec.min_depth_m,
    }
    key = max(depths, key=lambda name: depths[name])
    if depths[key] > 0:
        return InputError(key, "is deeper than any circle that can slide here. Make it shallower.")
    if slope.spec.method == "spencer":
        return InputError("method", "Spencer's has no solution on any circle here. Use Bishop's.")
    return InputError("ground_m", "leaves no room for a circle. Extend it, or lower the base.")
