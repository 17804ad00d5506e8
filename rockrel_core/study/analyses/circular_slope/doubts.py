"""What a slope's answer rests on: its findings, its warnings, and what it leaves unchecked.

A doubt that could change the answer is a finding. The same doubt is a plain warning when it cannot.
"""

from collections.abc import Iterator

from rockrel_core import units
from rockrel_core.slopes.circular.methods import FULL_METHODS, SMALL_M_ALPHA
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.study import findings
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.analyses.circular_slope.shallow_slips import shallow_doubt
from rockrel_core.study.answer import MEETS, Finding, doubt
from rockrel_core.study.findings import chance, fs_text
from rockrel_core.study.stability_finding import stability_finding

# An invalid trial this close to the critical circle could be the true one.
_NEAR_CRITICAL = 1.1
_SKIN = 0.02
_SAME_FS = 0.01
# Denser, separate searches have found surfaces that are a few percent weaker.
_SEARCH_MARGIN = 0.05
Doubts = Iterator[tuple[str, bool]]


def main_finding(outcome: Outcome) -> Finding:
    """The slope as a whole, since no one surface is likelier to fail than it."""
    subject = "the slope"
    if outcome.hides_weaker:
        subject = "counting circles the method cannot solve, the slope"
    elif not outcome.searches.both:
        subject = f"the {outcome.name_of(outcome.slip)}"
    elif outcome.spec.toe_between_m or outcome.spec.head_between_m:
        subject = "within the limits set on the search, the slope"
    elif outcome.is_given:
        subject = "over all the surfaces tried, the slope"
    return stability_finding(outcome.overall, subject)


def judged(outcome: Outcome) -> tuple[list[Finding], list[str]]:
    """The findings, and the warnings with the most important first."""
    main = main_finding(outcome)
    checked, notes = [main], []
    for sentence, could_fail in (*_solutions(outcome), *_searches(outcome), *_draws(outcome)):
        if could_fail and main.status == MEETS:
            fs = fs_text(outcome.weakest.factor_of_safety, _required(outcome))
            lead = (
                f"The slope is not shown to meet the criterion, though the least FS found is {fs}."
            )
            checked.append(doubt(f"{lead} {sentence}" if len(checked) == 1 else sentence))
        else:
            notes.append(sentence)
    inputs = outcome.spec.input_warnings(outcome.slope.inputs)
    return checked, [
        *notes,
        *narrow_margin(outcome),
        *_unused(outcome),
        *_reliability(outcome),
        *inputs,
    ]


def narrow_margin(outcome: Outcome) -> Iterator[str]:
    """A warning if the slope meets its criterion by less than a search can be in error."""
    least = outcome.overall.evidence.least_factor_of_safety
    is_narrow = least < (1 + _SEARCH_MARGIN) * _required(outcome)
    if is_narrow and main_finding(outcome).status == MEETS:
        yield (
            f"The least FS is within {units.text(_SEARCH_MARGIN, '%')} of the required one, and a "
            "search can miss a surface that is a few percent weaker. Leave a wider margin."
        )


def _required(outcome: Outcome) -> float:
    return outcome.spec.stated_criterion.factor_of_safety


def _solutions(outcome: Outcome) -> Doubts:
    weakest, search = outcome.weakest.slip, outcome.search
    yield from _solution(outcome, outcome.slip, governs=weakest is outcome.slip)
    if weakest is not outcome.slip and not outcome.hides_weaker:
        yield from _solution(outcome, weakest, governs=True)
    if search and search.least_invalid < _NEAR_CRITICAL * outcome.weakest.factor_of_safety:
        rests = " The answer rests on it: try another method of slices." * outcome.hides_weaker
        yield (
            f"{search.invalid:,} of {search.tried:,} trial circles have no valid slice solution "
            "(small m-alpha, or no convergence). The least estimate of FS among them is "
            f"{fs_text(search.least_invalid)}.{rests}",
            search.least_invalid < _required(outcome),
        )
    others = outcome.searches.others
    if others and others.least_unsolved < min(_required(outcome), outcome.weakest.factor_of_safety):
        yield (
            "Some surfaces along a layer have no valid solution, and their balance of "
            f"forces alone suggests an FS near {fs_text(others.least_unsolved)}. Add a tension "
            "crack, or check that layer as a planar slide.",
            True,
        )


def _solution(outcome: Outcome, slip: Surfaces, *, governs: bool) -> Doubts:
    solved, name = outcome.solution_on(slip), outcome.name_of(slip)
    if solved.unsolved[0]:
        yield (
            f"The method does not converge on the {name}. A simpler one gives "
            f"{fs_text(solved.estimate[0])}; try another method of slices.",
            solved.estimate[0] < _required(outcome),
        )
    elif solved.unreal[0] and isinstance(slip, Slips):
        yield (
            f"The slice solution on the {name} is not valid: m-alpha is below {SMALL_M_ALPHA} at "
            "its toe, so FS may be too high. Compare the Ordinary method.",
            governs,
        )
    elif solved.unreal[0] and not _is_as_searched(outcome, float(solved.fs[0])):
        yield (
            f"The slice solution on the {name} is not valid: m-alpha is below {SMALL_M_ALPHA}, or "
            "the shear between slices acts the wrong way. Give the surface gentler ends.",
            governs,
        )


def _is_as_searched(outcome: Outcome, fs: float) -> bool:
    """Whether the search found this FS with a real solution. It often stops at the limit of real
    solutions, and rounding alone can take its surface over that limit."""
    others = outcome.searches.others
    return bool(others and abs(fs - others.factor_of_safety) < _SAME_FS * fs)


def _searches(outcome: Outcome) -> Doubts:
    spec, slope, searches = outcome.spec, outcome.slope, outcome.searches
    if len(spec.layers) > 1 and not spec.searches_any_shape:
        yield (
            "Only circles were searched, and a slide along a weak layer can be much less safe. "
            "Turn on the non-circular search to decide it.",
            True,
        )
    elif len(spec.layers) > 1 and not searches.others:
        yield (
            "No non-circular surface has a valid solution here, so a slide along a layer is not "
            "ruled out. Add a tension crack, or check the layers as planar slides.",
            True,
        )
    if not searches.critical:
        yield (
            f"The search found nothing, so only the {outcome.name_of(outcome.slip)} is judged.",
            True,
        )
        return
    weakest = outcome.sliced(searches.critical.slip)
    face_height = (slope.section.faces.high - slope.section.faces.low).max()
    is_skin = weakest.under[0].max() < _SKIN * face_height
    if not is_skin and _stops_at_edge(outcome):
        remedy = "Extend the ground"
        if spec.height_m:
            no_base = spec.base_m is None
            remedy = "Give the level of a firm base" if no_base else "Draw a longer ground profile"
        yield (
            "The critical surface touches the edge of the search, so a wider one may be less "
            f"safe. {remedy}.",
            True,
        )
    if slope.at_centre.crack_depth.any():
        if shallow := shallow_doubt(outcome, main_finding(outcome).status == MEETS):
            yield shallow
    elif is_skin:
        yield (
            "The critical slip is a thin skin, as in soil with no cohesion. To see deeper slips, "
            "set the least depth of slip.",
            False,
        )


def _stops_at_edge(outcome: Outcome) -> bool:
    """Whether a surface that is nearly the weakest reaches an end of the ground."""
    near = _NEAR_CRITICAL * max(outcome.weakest.factor_of_safety, _required(outcome))
    return any(
        0 < search.factor_of_safety <= near and search.at_edge for search in outcome.searches.both
    )


def _draws(outcome: Outcome) -> Doubts:
    own, family, drawn = outcome.assessment.sampling, outcome.surfaces, outcome.overall.sampling
    if own and own.invalid and outcome.spec.method in FULL_METHODS:
        yield (
            f"Draws with no {outcome.method_on(outcome.slip)} solution count as failures, so Pf "
            "may be far too high. This is common on steep faces: add a tension crack, or use "
            "Bishop's method.",
            False,
        )
    if family and drawn and family.nearly_failing and outcome.overall.has_distributions:
        at_worst = (drawn.failures + family.nearly_failing) / drawn.samples
        allowed = outcome.spec.stated_criterion.pf
        if at_worst > 1.25 * drawn.pf or drawn.pf <= allowed < at_worst:
            yield (
                f"{family.nearly_failing:,} of {drawn.samples:,} draws are only just stable, by a "
                f"slice solution that is not valid. If they all fail, Pf is {chance(at_worst)}. "
                "Compare another method of slices.",
                at_worst > allowed,
            )


def _reliability(outcome: Outcome) -> Iterator[str]:
    if (family := outcome.surfaces) and outcome.riskier:
        fs, pf = family.factor_of_safety[family.riskiest], family.pf[family.riskiest]
        yield (
            "The surface of least FS is not the likeliest to fail. One with an FS of "
            f"{fs_text(fs)} fails in {chance(pf)} of the draws, so a remedy must reach it too."
        )
    yield from findings.warnings(outcome.overall)


def _unused(outcome: Outcome) -> Iterator[str]:
    slope, spec = outcome.slope, outcome.spec
    depth = float((slope.section.pond_depth + slope.at_centre.water_rise)[0])
    if depth > 0.01 * slope.section.height:
        unsuited = " The Ordinary method is unreliable under it." * (spec.method == "ordinary")
        yield (
            f"The water table is up to {units.text(depth, 'm')} above the ground. It is taken as "
            f"standing water that supports the slope; drawdown would remove that.{unsuited}"
        )
    if slope.section.water is None and spec.water_rise_m.bounds != (0, 0):
        yield "The rise of the water table is not used: there is no water table."
    if spec.crack_depth_m.bounds[1] == 0 and spec.crack_water_fraction.bounds[1] > 0:
        yield "The water in the crack is not used: the crack has no depth."
    for place, layer in enumerate(spec.layers):
        if layer.hoek_brown and (layer.cohesion_kpa or layer.friction_deg):
            name = spec.layer_name(place)
            yield f"{name} has a Hoek-Brown strength, so its cohesion and friction are not used."


def not_checked(outcome: Outcome) -> list[str]:
    spec, section, inputs = outcome.spec, outcome.slope.section, outcome.slope.inputs
    pressures = (v for path, v in inputs.items() if path.rpartition(".")[2] == "ru")
    is_dry = section.water is None and not any(value.bounds[1] for value in pressures)
    has_friction = any(section.curved) or bool(outcome.slope.at_centre.tan_friction.any())
    open_ways = {
        "Sliding on joints or faults that are not drawn as layers, wedges and toppling.": True,
        "Non-circular surfaces. In one layer they are seldom much weaker than circles.": (
            not spec.searches_any_shape and len(spec.layers) == 1
        ),
        "Slips with a toe or a head outside the limits set on the search.": bool(
            spec.toe_between_m or spec.head_between_m
        ),
        f"Slips shallower than {units.text(spec.min_depth_m, 'm')}.": spec.min_depth_m > 0,
        "Slips through the firm base.": section.floor is not None,
        "Water pressure: the slope is taken as dry.": is_dry and has_friction,
        "A tension crack, and water in it.": spec.crack_depth_m.bounds[1] == 0,
        "Earthquake and blast loads.": spec.seismic_kh.bounds[1] == 0,
        "Bearing failure under a surcharge.": bool(spec.surcharges),
        "Failure of the facing, or of the heads of the reinforcement.": bool(spec.reinforcement),
        "Pull-out of reinforcement that has no bond stated.": any(
            anchor.bond_kn_m_per_m is None for anchor in spec.reinforcement
        ),
    }
    return [way for way, is_open in open_ways.items() if is_open]
