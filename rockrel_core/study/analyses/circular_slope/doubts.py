"""What to doubt in a circular slip's result, most important first."""

from collections.abc import Iterator

from rockrel_core import units
from rockrel_core.slopes.circular.methods import SMALL_M_ALPHA
from rockrel_core.slopes.circular.search import least_with_shallower_crack
from rockrel_core.study import findings
from rockrel_core.study.analyses.circular_slope.outcome import Outcome
from rockrel_core.study.findings import chance, fs_text

# An invalid trial this close to the critical circle could be the true one.
_NEAR_CRITICAL = 1.1
_SKIN = 0.02


def warnings(found: Outcome) -> list[str]:
    return [
        *_slice_solutions(found),
        *_search(found),
        *_water(found),
        *_reliability(found),
        *found.spec.input_warnings(found.slope.inputs),
    ]


def _slice_solutions(found: Outcome) -> Iterator[str]:
    solved, searched = found.solution, found.search
    if solved.unsolved[0]:
        yield (
            f"The method does not converge on the {found.circle_name}. A simpler one gives "
            f"{fs_text(solved.estimate[0])}; try another method of slices."
        )
    if solved.small_m_alpha[0]:
        yield (
            f"The slice solution on the {found.circle_name} is not valid: m-alpha is below "
            f"{SMALL_M_ALPHA} at its toe, so FS may be too high. Compare the Ordinary method."
        )
    if searched and searched.least_invalid < _NEAR_CRITICAL * searched.factor_of_safety:
        least, lower = searched.least_invalid, ""
        if found.hides_weaker:
            lower = " The answer above rests on it: try another method of slices."
        yield (
            f"{searched.invalid:,} of {searched.tried:,} trial circles have no valid slice "
            f"solution (small m-alpha, or no convergence). The least estimate of FS among them is "
            f"{fs_text(least)}.{lower}"
        )
    if found.spec.method == "spencer" and (own := found.assessment.sampling) and own.invalid:
        yield (
            "Draws with no Spencer solution count as failures, so Pf may be far too high. This is "
            "common on steep faces: add a tension crack, or use Bishop's method."
        )
    if found.many and found.many.doubtful and (drawn := found.overall.sampling):
        at_worst = (drawn.failures + found.many.doubtful) / drawn.samples
        yield (
            f"{found.many.doubtful:,} of {drawn.samples:,} draws stand on a slice solution that is "
            f"not valid. If they all fail, Pf is {chance(at_worst)}."
        )


def _search(found: Outcome) -> Iterator[str]:
    searched, slope = found.search, found.slope
    if searched is None:
        yield "The search found no other circle, so only the given one is judged."
        return
    if searched.at_edge and (found.weaker or not found.spec.circle):
        remedy = "Extend the ground" if found.spec.ground_m else "Give the level of a firm base"
        if not found.spec.ground_m and found.spec.base_m is not None:
            remedy = "Draw the ground as a longer profile"
        yield (
            "The critical circle touches the edge of the search, so a wider one may be less safe. "
            f"{remedy}."
        )
    if slope.at_centre.crack_depth.any():
        least = least_with_shallower_crack(slope.section, slope.at_centre, slope.limits)
        if least < 0.99 * searched.factor_of_safety:
            yield (
                "The crack shuts out shallow slips. With a shallower crack, or none, FS falls to "
                f"{fs_text(least)} or lower: check those too."
            )
    elif found.sliced(searched.slip).under[0].max() < _SKIN * slope.section.height:
        yield (
            "The critical slip is a thin skin, as in soil with no cohesion. To see deeper slips, "
            "set the least depth of slip."
        )


def _reliability(found: Outcome) -> Iterator[str]:
    name, on_any = found.circle_name, found.overall.best_pf
    if on_any and found.others_are_riskier:
        yield (
            f"Other circles raise Pf to {findings.pf_text(on_any)}. β, the table of methods and "
            f"the histogram are for the {name} alone, and understate the risk."
        )
    where = f"On the {name}: " if found.many and len(found.many.pf) > 1 else ""
    yield from (where + note for note in findings.warnings(found.assessment))


def _water(found: Outcome) -> Iterator[str]:
    slope, spec = found.slope, found.spec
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
