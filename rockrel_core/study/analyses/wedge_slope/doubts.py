"""The findings on a wedge: as stated, with another crack, as a slab, and behind a steeper face."""

from functools import partial

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.reliability.problem import Problem, Values
from rockrel_core.slopes import wedge, wedge_crack
from rockrel_core.slopes.planar import PlanarSlope
from rockrel_core.slopes.wedge import State
from rockrel_core.study import joint_strength, other_failures
from rockrel_core.study.analyses.wedge_slope.spec import WedgeSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import FAILS, Finding
from rockrel_core.study.assessment import Assessment, weigh
from rockrel_core.study.other_failures import as_given, not_shown, shortfall
from rockrel_core.study.outcomes import central_values, shrunk
from rockrel_core.study.stability_finding import stability_finding

_SUBJECT = "The wedge"
_ANGLES = ("dip_deg", "dip_direction_deg")


def checks(spec: WedgeSpec, assessment: Assessment, context: Context) -> list[Finding]:
    stated = stability_finding(assessment, "the wedge")
    if stated.status == FAILS:
        return [stated]
    # A worse crack takes in every doubt about the stated one.
    governing = _crack_doubts(spec, assessment, context.during(0, 0.6)) or [stated]
    return [
        *governing,
        *_slab_doubts(spec, assessment, 0, context.during(0.6, 0.8)),
        *_slab_doubts(spec, assessment, 1, context.during(0.8, 1)),
        *_steeper_face_doubts(spec, assessment, context.during(1, 1)),
    ]


def _cracked_at(spec: WedgeSpec, values: Values) -> wedge_crack.CrackedAt:
    with np.errstate(all="ignore"):
        cut = spec.cut(values)
        nearest = np.nan_to_num(wedge_crack.nearest_distance_m(cut))
        span = np.nan_to_num(cut.trace_m) - nearest
    return lambda share: spec.balance({**values, "crack.distance_m": nearest + share * span})


def over_cracks(spec: WedgeSpec) -> Problem:
    """The problem of the stated crack or one at another distance, whichever is worse."""
    likely_share = wedge_crack.worst_share(_cracked_at(spec, central_values(spec)))

    def margin(values: Values) -> Array:
        values = shrunk(values)
        moved = wedge_crack.least_factor_of_safety(_cracked_at(spec, values), likely_share)
        return np.minimum(spec.balance(values).factor_of_safety, moved) - spec.failure_below

    return spec.problem(margin)


def _crack_doubts(spec: WedgeSpec, stated: Assessment, context: Context) -> list[Finding]:
    if spec.crack is None:
        return []
    problem = over_cracks(spec)
    missed = shortfall(weigh(spec, problem, context))
    if not missed or missed == shortfall(stated):
        return []
    reason = f"{as_given(stated)}, but the same crack at the worst distance gives {missed}"
    remedy = "Drain or anchor the wedge until it meets the criterion with that crack too."
    return [not_shown(_SUBJECT, reason, remedy)]


def slab_factor_of_safety(spec: WedgeSpec, place: int, values: Values) -> Array:
    """FS of a planar slide on one joint alone; +∞ where it does not dip out of the face."""
    values = shrunk(values)
    joint = f"joints.{place}"
    face = spec.normal(values, "face")
    face_dip, upper_dip = wedge.section_dips_deg(face, spec.normal(values, "upper"))
    dip = wedge.slab_dip_deg(spec.normal(values, joint), face)
    if not (dip < face_dip).any():
        return np.array(np.inf)
    slab = PlanarSlope(
        height_m=values["height_m"],
        face_dip_deg=face_dip,
        upper_dip_deg=upper_dip,
        plane_dip_deg=dip,
        unit_weight_kn_m3=values["unit_weight_kn_m3"],
        cohesion_kpa=values[f"{joint}.cohesion_kpa"],
        friction_deg=values.get(f"{joint}.friction_deg", 0.0),
        barton_bandis=joint_strength.rough_joint(values, f"{joint}."),
        shear_tested=spec.joints[place].shear_tests is not None,
        plane_water_pressure_kpa=values[f"{joint}.water_pressure_kpa"],
        seismic_kh=values["seismic_kh"],
    )
    return np.where(dip < face_dip, slab.at_worst_crack().balance().factor_of_safety, np.inf)


def _scatters(spec: WedgeSpec, *planes: str) -> bool:
    inputs = spec.inputs()
    angles = (inputs[f"{plane}.{angle}"] for plane in planes for angle in _ANGLES)
    has_fisher = any(f"{plane}.fisher_k" in inputs for plane in planes)
    return has_fisher or not all(isinstance(angle, Fixed) for angle in angles)


def _slab_doubts(
    spec: WedgeSpec, stated: Assessment, place: int, context: Context
) -> list[Finding]:
    slab = partial(slab_factor_of_safety, spec, place)
    problem = spec.problem(lambda values: slab(values) - spec.failure_below)
    if problem.at_centre() == np.inf and not _scatters(spec, "face", f"joints.{place}"):
        return []
    if not other_failures.can_form(problem):
        return []
    missed = shortfall(weigh(spec, problem, context))
    if not missed:
        return []
    reason = (
        f"{as_given(stated)}, but joint {place + 1} can dip out of the face, and a slab that "
        f"slides on it alone has {missed}"
    )
    remedy = "Check that joint as a planar slide, or confirm that nothing releases the slab's ends."
    return [not_shown(_SUBJECT, reason, remedy)]


def _steeper_face_doubts(spec: WedgeSpec, stated: Assessment, context: Context) -> list[Finding]:
    state = spec.cut(central_values(spec)).state[0]
    if state != State.NO_DAYLIGHT or _scatters(spec, "face", "joints.0", "joints.1"):
        return []
    overhang = spec.describe("face.dip_deg").physical[1]
    steeper = other_failures.with_dip_error(stated.problem, "face.dip_deg", overhang, [])
    if steeper is None:
        return []
    nearby = weigh(spec, steeper, context)
    return other_failures.dip_doubts(nearby, _SUBJECT, "a face {} steeper frees the wedge and")


def not_checked(spec: WedgeSpec) -> list[str]:
    left_open = [
        "Wedges of other sizes, or on other pairs of joints.",
        "Rotation of the wedge, toppling, and slips through the rock mass.",
    ]
    if spec.crack is None:
        left_open.append("A tension crack behind the wedge, which lowers FS most when it is wet.")
    if not any(joint.water_pressure_kpa.bounds[1] for joint in spec.joints):
        left_open.append("Water in the joints: they are taken as dry.")
    if not spec.seismic_kh.bounds[1]:
        left_open.append("Earthquake and blast loads.")
    if spec.force:
        left_open.append("The loss of the external force, or the strength of any anchors.")
    return left_open
