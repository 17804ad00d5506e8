"""What a survey gives to a key that links to it: one set's orientation, scatter and spacing."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.rockmass.fisher import dip_scatter_deg
from rockrel_core.study.analyses.joint_sets.sets import Survey, doubts_of_set, orientation
from rockrel_core.study.analysis import Offer, Supplied

_OF_A_JOINT = ("dip_deg", "dip_direction_deg", "fisher_k", "spacing_m")


def _chosen(survey: Survey, options: Mapping[str, Any]) -> int:
    number = options.get("set")
    if type(number) is not int or number < 1:
        raise InputError("set", "must be the number of a set in the survey, counting from 1.")
    if number > len(survey.fits):
        raise AnalysisError(f"has no set {number}")
    return number - 1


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
    return {f"set {n} ({orientation(fit)})": {"set": n} for n, fit in enumerate(survey.fits, 1)}


OFFERS = {
    "joints": Offer(_joint, ("set",), _sets),
    "plane_dip_deg": Offer(_plane_dip, ("set",), _sets),
}
