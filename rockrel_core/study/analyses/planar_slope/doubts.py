"""What could be worse than the block as stated: another crack, or a slightly flatter plane."""

from typing import NamedTuple

import numpy as np

from rockrel_core import units
from rockrel_core.reliability.problem import Problem
from rockrel_core.slopes.planar import FARTHEST_CRACK_IN_HEIGHTS, PlanarSlope
from rockrel_core.study import other_failures
from rockrel_core.study.analyses.planar_slope.spec import PlanarSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import Finding
from rockrel_core.study.assessment import Assessment, weigh
from rockrel_core.study.findings import fs_text

_FLATTEST_PLANE_DEG = 0.1


class CriticalCrack(NamedTuple):
    depth_m: float
    distance_m: float
    factor_of_safety: float


def critical_crack(slope: PlanarSlope) -> CriticalCrack:
    """For a slope that holds one draw."""
    worst = slope.at_worst_crack()
    x = worst.stated_crack_x()
    return CriticalCrack(
        depth_m=float((slope.height_m - slope.plane_y(x))[0]),
        distance_m=float((x - slope.crest_x)[0]),
        factor_of_safety=float(worst.balance().factor_of_safety[0]),
    )


def crack_sentence(slope: PlanarSlope, worst: CriticalCrack, required: float) -> str:
    at_crest = worst.distance_m < 1e-4 * np.max(slope.height_m)
    place = "at" if at_crest else f"{units.text(worst.distance_m, 'm')} behind"
    water = float(np.max(slope.with_crack_water().crack_water_fraction))
    filled = f"{units.text(water, '%')} full of water" if water else "dry"
    effect = f"gives a factor of safety of {fs_text(worst.factor_of_safety, required)}"
    if worst.factor_of_safety == 0:
        effect = "leaves the block with no strength"
    sentence = (
        f"The worst place for a crack is {place} the crest. "
        f"A crack there that is {filled} {effect}."
    )
    if np.isinf(slope.exit_x[0]):
        sentence += (
            " The plane never meets the upper surface, so cracks were tried to "
            f"{FARTHEST_CRACK_IN_HEIGHTS} slope heights behind the crest."
        )
    return sentence


def over_cracks(spec: PlanarSpec) -> Problem:
    return spec.problem(lambda values: spec.least_over_cracks(values) - spec.failure_below)


def crack_doubts(stated: Assessment, any_crack: Assessment) -> list[Finding]:
    missed = other_failures.shortfall(any_crack)
    if not missed or missed == other_failures.shortfall(stated):
        return []
    reason = f"{other_failures.as_given(stated)}, but a crack in the worst place gives {missed}"
    remedy = "Drain, anchor or flatten the slope until it meets the criterion with that crack too."
    return [other_failures.not_shown("The block", reason, remedy)]


def with_flatter_plane(problem: Problem) -> Problem | None:
    """None unless a fixed plane misses daylighting by less than a dip may be in error."""
    gap = problem.inputs["plane_dip_deg"].central - problem.inputs["face_dip_deg"].central
    if not 0 <= gap < other_failures.DIP_ERROR_DEG:
        return None
    return other_failures.with_dip_error(
        problem, "plane_dip_deg", _FLATTEST_PLANE_DEG, ["face_dip_deg"]
    )


def daylight_doubts(spec: PlanarSpec, problem: Problem, context: Context) -> list[Finding]:
    flatter = with_flatter_plane(problem)
    if flatter is None:
        return []
    nearby = weigh(spec, flatter, context)
    return other_failures.dip_doubts(nearby, "The block", "a plane {} flatter daylights and")


def not_checked(spec: PlanarSpec) -> list[str]:
    left_open = [
        "Wedges, toppling, and slips through the rock mass.",
        "Other planes: a weaker or stepped one, or one that daylights above the toe.",
    ]
    if spec.saturated or spec.crack_water_fraction.bounds[1] > 0:
        left_open.append("A blocked or frozen toe, which raises the water pressure on the plane.")
    else:
        left_open.append("Water in a crack or on the plane: the slope is taken as dry.")
    if not spec.seismic_kh.bounds[1]:
        left_open.append("Earthquake and blast loads.")
    if spec.anchor:
        left_open.append("The anchors' steel and bond, and smaller blocks that they miss.")
    return left_open
