"""Which axes to survey, and the maps already made."""

from functools import lru_cache

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import axis_survey
from rockrel_core.blocks.axis_survey import Survey
from rockrel_core.reliability.sampling import Progress, no_progress
from rockrel_core.study.analyses.axis_map.spec import AxisMapSpec

_NOT_GROUND = ("objective", "min_plunge_deg", "max_plunge_deg", "tunnel.trend_", "tunnel.plunge_")


@lru_cache(maxsize=8)
def kept_maps(ground: str) -> dict[int, Survey]:
    """Finished grids by their number of plunges. The choice of an axis needs no new map."""
    return {}


def survey(spec: AxisMapSpec, progress: Progress) -> Survey:
    """The grid and both limits of plunge, plunge by plunge, and then the present axis."""
    trends, plunges = spec.grid()

    def across(rows: Array) -> list[Array]:
        return [part.ravel() for part in np.meshgrid(trends, rows)]

    kept = kept_maps(repr([item for item in spec.leaves() if not item[0].startswith(_NOT_GROUND)]))
    if len(plunges) not in kept:
        trend, plunge = across(plunges)
        kept[len(plunges)] = axis_survey.survey(spec, trend, plunge, progress)
    trend, plunge = across(np.setdiff1d([spec.min_plunge_deg, spec.max_plunge_deg], plunges))
    trend = np.append(trend, spec.tunnel.trend_deg)
    plunge = np.append(plunge, spec.tunnel.plunge_deg)
    return kept[len(plunges)].joined(axis_survey.survey(spec, trend, plunge, no_progress))
