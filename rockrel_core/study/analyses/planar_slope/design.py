"""The anchor force, or the face angle, that meets the criterion and any target Pf or η."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from rockrel_core import reliability, units
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Fixed, Input, Interval
from rockrel_core.reliability.problem import Problem
from rockrel_core.slopes import planar_design
from rockrel_core.study import safe_rounding
from rockrel_core.study.analyses.planar_slope.doubts import over_cracks, with_flatter_plane
from rockrel_core.study.analyses.planar_slope.spec import PlanarSpec, TargetSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import MEETS, judge
from rockrel_core.study.assessment import weigh
from rockrel_core.study.criterion import CriterionSpec
from rockrel_core.study.other_failures import DIP_ERROR_DEG
from rockrel_core.study.outcomes import central_values
from rockrel_core.study.spec import within_range

FORCE, PLUNGE, FACE = "anchor.force_kn_m", "anchor.plunge_deg", "face_dip_deg"
_USUAL_TRIALS = 45


@dataclass(frozen=True)
class Design:
    """Each answer is a central value, and None if no value meets the goal."""

    anchor_force_kn_m: float | None
    anchor_plunge_deg: float
    face_dip_deg: float | None
    sentences: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def unmet(self) -> list[str]:
        answers = zip(self.sentences, (self.anchor_force_kn_m, self.face_dip_deg), strict=True)
        return [sentence for sentence, answer in answers if answer is None]

    def values(self) -> dict[str, float | None]:
        keys = ("anchor_force_kn_m", "anchor_plunge_deg", "face_dip_deg")
        return {key: getattr(self, key) for key in keys}


def moved(spec: PlanarSpec, path: str, centre: float) -> Input:
    """An input about a new centre. A force keeps its relative spread, an angle its SD."""
    now = spec.inputs().get(path, Fixed(0.0))
    value = now.centred_on(centre, "cov" if path == FORCE else "sd") if centre else Fixed(0.0)
    if isinstance(value, Interval) and path == FACE:
        value = Interval(max(value.low, 1e-6), min(value.high, 90))
    return within_range(value, spec.describe(path))


def _with_stricter_pf(spec: PlanarSpec, target: TargetSpec) -> PlanarSpec:
    required, allowed = spec.stated_criterion
    criterion = CriterionSpec(factor_of_safety=required, pf=min(allowed, target.pf or 1.0))
    return spec.model_copy(update={"criterion": criterion})


def _meets(spec: PlanarSpec, problem: Problem, eta: float | None, context: Context) -> bool:
    """The checks that decide the slope's status, with the cheapest first."""
    criterion = spec.stated_criterion
    if not problem.at_centre() + spec.failure_below >= criterion.factor_of_safety:
        return False
    if eta and problem.uncertain and (reliability.interval(problem).eta or 0) < eta:
        return False
    problems = filter(None, [problem, with_flatter_plane(problem)])
    return all(judge(weigh(spec, each, context).evidence, criterion) == MEETS for each in problems)


def _plunge(spec: PlanarSpec) -> Input:
    if spec.anchor:
        return spec.anchor.plunge_deg
    friction = spec.slope(central_values(spec)).balance().forces.friction_deg
    required = spec.stated_criterion.factor_of_safety
    dip = spec.plane_dip_deg.central
    return Fixed(planar_design.best_plunge_deg(float(friction[0]), dip, required))


def _flattest_face(spec: PlanarSpec) -> float:
    """A face so flat that no plane daylights, if the upper surface leaves it a crest."""
    clear = spec.plane_dip_deg.bounds[0] - np.ptp(spec.face_dip_deg.bounds) - DIP_ERROR_DEG
    return float(min(max(clear, spec.upper_dip_deg.bounds[1] + 1, 1), 90))


def design(stated: PlanarSpec, target: TargetSpec, context: Context) -> Design:
    """Each remedy is found alone, with the crack in its worst place and all else as it stands."""
    spec = _with_stricter_pf(stated, target)
    problem = over_cracks(spec)
    plunge = _plunge(spec)
    trials = count(1)

    def meets(path: str, centre: float) -> bool:
        done = min(next(trials) / _USUAL_TRIALS, 1.0)
        context.progress(done)
        try:
            changed = problem.with_inputs({PLUNGE: plunge, path: moved(spec, path, centre)})
        except InputError:
            return False
        return _meets(spec, changed, target.eta, context.during(done, done))

    force = planar_design.least_force(
        lambda force: meets(FORCE, force), spec.height_m.central, spec.unit_weight_kn_m3.central
    )
    plane = spec.plane_dip_deg.central
    face = planar_design.steepest_face(lambda dip: meets(FACE, dip), _flattest_face(spec), plane)
    goal = _goal(spec, target, problem)
    sentences = (_anchor_sentence(spec, force, plunge.central, goal), _face_sentence(face, goal))
    notes = []
    if face is not None and face <= plane and face < spec.face_dip_deg.central:
        notes.append("The designed face is no steeper than the plane: it removes the block.")
    if target.pf is not None and target.pf > spec.stated_criterion.pf:
        notes.append("The criterion allows a lower Pf than the target, so the design meets that.")
    return Design(force, plunge.central, face, sentences, tuple(notes))


def _goal(spec: PlanarSpec, target: TargetSpec, problem: Problem) -> str:
    required, allowed = spec.stated_criterion
    is_range = [isinstance(value, Interval) for value in problem.uncertain.values()]
    parts = [f"a factor of safety of at least {required:g}"]
    if not all(is_range):
        parts.append(f"a Pf of at most {units.text(allowed, '%')}")
    if target.eta and is_range:
        parts.append(f"η of at least {target.eta:g}")
    ranges = " and at the worst of the ranges" if any(is_range) else ""
    return f"{' and '.join(parts)}, with a crack in the worst place{ranges}"


def _anchor_sentence(spec: PlanarSpec, force: float | None, plunge: float, goal: str) -> str:
    kind = "passive" if spec.anchor and spec.anchor.passive else "active"
    anchor = f"{kind} anchor plunging {units.text(plunge, 'deg')}"
    if force is None:
        return f"No force on the {anchor} gives {goal}."
    if not force:
        return f"No anchor is needed for {goal}."
    return f"In all, {safe_rounding.up_text(force, 'kn_m')} on the {anchor} gives {goal}."


def _face_sentence(face: float | None, goal: str) -> str:
    if face is None:
        return f"No face angle gives {goal}."
    if face == 90:
        return f"Even a vertical face gives {goal}."
    return f"A face no steeper than {units.text(math.floor(face * 10) / 10, 'deg')} gives {goal}."
