"""What a survey gives to a key that links to it: one set's orientation, scatter and spacing."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.rockmass.fisher import dip_scatter_deg
from rockrel_core.rockmass.orientation import angle_between_planes_deg, plane_normal
from rockrel_core.study.analyses.joint_sets.sets import Survey, attitude, doubts_of_set, orientation
from rockrel_core.study.analysis import Offer, Supplied

_OF_A_JOINT = ("dip_deg", "dip_direction_deg", "fisher_k", "spacing_m")
_OPTIONS = ("set", "seen_deg")
_SAME_SET_DEG = 15


def _chosen(survey: Survey, options: Mapping[str, Any]) -> int:
    number = options.get("set")
    if type(number) is not int or number < 1:
        raise InputError("set", "must be the number of a set in the survey, counting from 1.")
    if number > len(survey.fits):
        raise AnalysisError(f"has no set {number}")
    if "seen_deg" in options:
        _check_same_set(survey, number, options["seen_deg"])
    return number - 1


def _check_same_set(survey: Survey, number: int, seen: Any) -> None:
    """Sets are numbered largest first, so new planes can give a number to another set."""
    is_pair = isinstance(seen, list) and len(seen) == 2
    is_pair = is_pair and all(type(angle) in (int, float) for angle in seen)
    if not (is_pair and 0 <= seen[0] <= 90 and 0 <= seen[1] <= 360):
        raise InputError("seen_deg", "must be a dip and a dip direction, such as [55, 140].")
    angles = [angle_between_planes_deg(fit.mean, plane_normal(*seen)) for fit in survey.fits]
    nearest = angles.index(min(angles)) + 1
    if nearest == number and min(angles) <= _SAME_SET_DEG:
        return
    now = f"; that is now set {nearest}" if min(angles) <= _SAME_SET_DEG else ""
    raise AnalysisError(
        f"now has set {number} at {orientation(survey.fits[number - 1])}. It was at "
        f"{attitude(*seen)} when it was linked{now}. Choose the set again under “Links to other "
        "cases”, and check that the strength belongs to it"
    )


def _doubts(survey: Survey, index: int) -> list[str]:
    return [f"in set {index + 1}, {doubt}" for doubt in doubts_of_set(survey, index)]


def _joint(survey: Survey, options: Mapping[str, Any]) -> Supplied:
    """A survey holds no strengths, so those stay with the joint."""
    index = _chosen(survey, options)
    chosen = survey.sets()[index]
    values = {key: float(chosen[key]) for key in _OF_A_JOINT if chosen[key] is not None}
    return Supplied(values, _doubts(survey, index))


def _plane_dip(survey: Survey, options: Mapping[str, Any]) -> Supplied:
    index = _chosen(survey, options)
    fit = survey.fits[index]
    mean_deg = survey.sets()[index]["dip_deg"]
    if mean_deg < 1e-6:
        raise AnalysisError(f"has a level set {index + 1}, on which nothing can slide")
    members = survey.labels == index
    dip: Any = mean_deg
    if fit.k is not None:
        sd_deg = dip_scatter_deg(survey.poles[members], survey.weights[members], fit)
        dip = {"dist": "normal", "mean": mean_deg, "sd": sd_deg}
    return Supplied({"plane_dip_deg": dip}, _doubts(survey, index))


def _sets(survey: Survey) -> dict[str, dict[str, Any]]:
    choices = {}
    for number, (fit, row) in enumerate(zip(survey.fits, survey.sets(), strict=True), 1):
        seen = [round(row["dip_deg"]), round(row["dip_direction_deg"]) % 360]
        choices[f"set {number} ({orientation(fit)})"] = {"set": number, "seen_deg": seen}
    return choices


OFFERS = {
    "joints": Offer(_joint, _OPTIONS, _sets),
    "plane_dip_deg": Offer(_plane_dip, _OPTIONS, _sets),
}
