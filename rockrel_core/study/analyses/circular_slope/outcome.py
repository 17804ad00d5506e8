"""Running the analysis: the searches, the reliability methods, then the other surfaces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.slopes.circular import slabs
from rockrel_core.slopes.circular.methods import off_circles
from rockrel_core.slopes.circular.search import Search
from rockrel_core.slopes.circular.slices import Slices, Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import Solution
from rockrel_core.slopes.critical_surfaces import Critical, Searches
from rockrel_core.study.analyses.circular_slope.families import Family, families
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import METHOD_TITLES, CircularSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment, assess
from rockrel_core.study.criterion import CriterionSpec

# Another surface is the weaker only if its FS is below this share of the given one's.
_CLEARLY_LOWER = 0.999
_NOTABLE_RISE = 1.25
_AS_WEAK = 1.01


@dataclass(frozen=True)
class Outcome:
    """`slip` is the given surface or else the critical circle, and `assessment` is on it alone.

    `circles` and `surfaces` are None when every input is fixed.
    """

    slope: Slope
    slip: Surfaces
    searches: Searches
    assessment: Assessment
    circles: Family | None = None
    surfaces: Family | None = None

    @property
    def spec(self) -> CircularSpec:
        return self.slope.spec

    @property
    def search(self) -> Search | None:
        return self.searches.circles

    @property
    def is_given(self) -> bool:
        return bool(self.spec.circle or self.spec.surface_m)

    def name_of(self, slip: Surfaces) -> str:
        is_circle = isinstance(slip, Slips)
        if slip is self.slip and self.is_given:
            return "given circle" if is_circle else "given surface"
        return "critical circle" if is_circle else "non-circular surface"

    def method_on(self, slip: Surfaces) -> str:
        method = self.spec.method if isinstance(slip, Slips) else off_circles(self.spec.method)
        return METHOD_TITLES[method].split()[0]

    @cached_property
    def weakest(self) -> Critical:
        """The least FS at the central values, over every surface tried."""
        own = Critical(self.slip, self.assessment.factor_of_safety)
        tried = [self.searches.critical or own]
        if self.search and self.hides_weaker:
            tried.append(Critical(self.search.invalid_slips[0], self.search.least_invalid))
        if family := self.surfaces:
            valid = [not self.solution_on(slip).invalid[0] for slip in family.slips]
            fs = np.where(valid, family.factor_of_safety / _CLEARLY_LOWER, np.inf)
            place = int(fs.argmin())
            if fs[place] < tried[0].factor_of_safety:
                tried.append(Critical(family.slips[place], float(family.factor_of_safety[place])))
        lowest = min(tried, key=lambda each: each.factor_of_safety)
        return own if lowest.factor_of_safety >= own.factor_of_safety * (1 - 1e-6) else lowest

    @cached_property
    def overall(self) -> Assessment:
        """The assessment of the weakest surface, whichever that is."""
        overall = self.surfaces.overall if self.surfaces else self.assessment
        return replace(overall, factor_of_safety=self.weakest.factor_of_safety)

    @property
    def riskier(self) -> Surfaces | None:
        """The surface that fails most often, if the one of least FS fails much less often."""
        if not (family := self.surfaces) or not family.pf[family.riskiest]:
            return None
        is_other = family.pf.max() > _NOTABLE_RISE * family.pf[family.factor_of_safety.argmin()]
        return family.slips[family.riskiest] if is_other else None

    @property
    def hides_weaker(self) -> bool:
        """Whether a circle that the method cannot solve is, by a simpler one, the weakest."""
        critical, search = self.searches.critical, self.search
        return bool(
            search and critical and search.least_invalid < 0.995 * critical.factor_of_safety
        )

    def solution_on(self, slip: Surfaces) -> Solution:
        return self.slope.held(slip).solve(self.slope.at_centre)

    def sliced(self, slip: Surfaces) -> Slices:
        return self.slope.held(slip).slices


def work_out(spec: CircularSpec, context: Context) -> Outcome:
    slope = Slope(spec)
    given = slope.given_slip()
    return assessed(slope, given, slope.searched(), context)


def assessed(slope: Slope, given: Surfaces | None, searches: Searches, context: Context) -> Outcome:
    slip = given or next((search.slip for search in searches.both), None)
    if slip is None:
        raise _nothing_to_search(slope)
    slip = given or _as_slab(slope, slip)
    context.progress(0.1)
    # Any unasked rare-event run is over all the surfaces, so this one alone has nothing to prove.
    unjudged = slope.spec.model_copy(update={"criterion": CriterionSpec(pf=0.999)})
    own = assess(
        unjudged,
        lambda values: slope.solver.solve([slip], values)[0].fs,
        context.during(0.1, 0.3),
        slope.inputs,
        slope.monotone,
    )
    own = replace(own, spec=slope.spec)
    if not own.sampling:
        return Outcome(slope, slip, searches, own)
    circles, surfaces = families(slope, slip, searches, own, context.during(0.3, 1))
    slope.solver.forget()
    if len(surfaces.slips) == 1:
        own = surfaces.overall
    return Outcome(slope, slip, searches, own, circles, surfaces)


@np.errstate(all="ignore")
def _as_slab(slope: Slope, slip: Surfaces) -> Surfaces:
    """A critical slab must follow an uncertain crack and face, or half the draws would lack it."""
    shaping = (slope.inputs.get(path) for path in ("crack_depth_m", "face_dip_deg", "height_m"))
    if all(value is None or isinstance(value, Fixed) for value in shaping):
        return slip
    cracked = slope.held(slip).slices.slips
    if not isinstance(cracked, Slips):
        return slip
    slab = slabs.in_place_of(slope.section, cracked, slope.central["crack_depth_m"])
    if slab is None:
        return slip
    as_slab, as_found = (slope.held(each).solve(slope.at_centre).fs[0] for each in (slab, slip))
    return slab if as_slab <= _AS_WEAK * as_found else slip


def _nothing_to_search(slope: Slope) -> InputError:
    spec = slope.spec
    if spec.toe_between_m or spec.head_between_m:
        key = "toe_between_m" if spec.toe_between_m else "head_between_m"
        return InputError(key, "leaves no slip that can move. Widen it, with the toe downhill.")
    depths = {"crack_depth_m": slope.central["crack_depth_m"], "min_depth_m": spec.min_depth_m}
    key = max(depths, key=lambda name: depths[name])
    if depths[key] > 0:
        return InputError(key, "is deeper than any circle that can slide here. Make it shallower.")
    if spec.method == off_circles(spec.method):
        return InputError("method", "has no solution on any circle here. Use Bishop's.")
    return InputError("ground_m", "leaves no room for a circle. Extend it, or lower the base.")
