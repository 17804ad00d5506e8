"""What a survey gives to a joint that links to it: the orientation of one set."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.study.analyses.joint_sets.result import Survey, orientation
from rockrel_core.study.analysis import Offer, Supplied


def _joint(survey: Survey, options: Mapping[str, Any]) -> Supplied:
    """A survey holds no strengths, so those stay with the joint."""
    number, sets = options.get("set"), survey.sets()
    if type(number) is not int or number < 1:
        raise InputError("set", "must be the number of a set in the survey, counting from 1.")
    if number > len(sets):
        raise AnalysisError(f"has no set {number}")
    chosen = sets[number - 1]
    keys = ("dip_deg", "dip_direction_deg", "fisher_k")
    return Supplied({key: float(chosen[key]) for key in keys if chosen[key] is not None})


def _sets(survey: Survey) -> dict[str, dict[str, Any]]:
    return {f"set {n} ({orientation(fit)})": {"set": n} for n, fit in enumerate(survey.fits, 1)}


OFFERS = {"joints": Offer(_joint, ("set",), _sets)}
