"""Other readings of the same records, any of which may allow less than the site law does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rockrel_core import units
from rockrel_core.study.analyses.vibration.fits import Fits
from rockrel_core.study.analyses.vibration.places import Basis
from rockrel_core.study.analyses.vibration.records import listed

SUSPECT = "some records look wrong"


class Rival(NamedTuple):
    """`reason` is a clause. `condition` says when `basis` holds, and `remedy` what would decide."""

    reason: str
    condition: str
    remedy: str
    basis: Basis


def rivals(basis: Basis, fits: Fits, suspects: dict[int, str]) -> list[Rival]:
    law = basis.law
    if law is None or not law.usable or not law.measured:
        return []
    others = []
    if louder := fits.shaking_more:
        reason = f"PPV at {listed(reversed(louder))} runs above the common site law"
        raised = replace(basis, law=law.raised(max(louder.values())))
        others.append(Rival(reason, "there", "fit that group alone", raised))
    if rise := fits.rise_of_added:
        reason = "the records last added run above the earlier ones"
        remedy = "find what has changed, and fit only records like the coming shots"
        raised = replace(basis, law=law.raised(rise))
        others.append(Rival(reason, "at their level", remedy, raised))
    if laws := fits.laws_of_likely_shots:
        reason = "records share charges as if they were readings of the same shots"
        air_law = laws[1] if basis.air_law is fits.air_law else basis.air_law
        by_shot = replace(basis, law=laws[0], air_law=air_law)
        others.append(Rival(reason, "if they are", "add a column that names each shot", by_shot))
    if suspects:
        remedy = "exclude or confirm the flagged rows"
        without = replace(basis, law=fits.law_without_suspects)
        others.append(Rival(SUSPECT, "without them", remedy, without))
    if lower := _lower_frequency(basis, fits):
        reason = "records lie below the design frequency, where the limit is stricter"
        condition = f"at {units.text(lower, 'hz')}"
        remedy = "lower the design frequency"
        others.append(Rival(reason, condition, remedy, replace(basis, frequency_hz=lower)))
    return others


def _lower_frequency(basis: Basis, fits: Fits) -> float | None:
    """The frequency that the confidence's share of records reach, if a limit is stricter there."""
    known = fits.used.frequency_hz[fits.used.frequency_hz > 0]
    if basis.frequency_hz is None or not len(known):
        return None
    low = float(np.quantile(known, 1 - basis.spec.confidence, method="lower"))
    limits = [basis.design.limit, *(place.design.limit for place in basis.receivers)]
    is_stricter = any(limit.ppv_mm_s(low) < limit.ppv_mm_s(basis.frequency_hz) for limit in limits)
    return low if is_stricter else None
