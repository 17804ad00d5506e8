"""Both searches of a section, and their results at each scale of a benched wall."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from rockrel_core.errors import AnalysisError
from rockrel_core.slopes.circular import search as circular
from rockrel_core.slopes.circular.faces import SCALES, Scale
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.stations import Limits
from rockrel_core.slopes.noncircular import search as noncircular


class Critical(NamedTuple):
    slip: Surfaces
    factor_of_safety: float


class AtScale(NamedTuple):
    """The weakest surface that takes in `benches` faces, of which `face` is the lowest."""

    scale: Scale
    face: int
    benches: int
    slip: Surfaces
    factor_of_safety: float


@dataclass(frozen=True)
class Searches:
    """Each is None if it did not run, or found nothing that can slide."""

    section: Section
    circles: circular.Search | None
    others: noncircular.Search | None

    @classmethod
    def of(cls, section: Section, conditions: Conditions, limits: Limits, any_shape: bool) -> Self:
        circles = others = None
        with suppress(AnalysisError):
            circles = circular.search(section, conditions, limits)
        if any_shape:
            others = noncircular.search(
                section, conditions, limits, circles.lows if circles else None
            )
        return cls(section, circles, others)

    @property
    def both(self) -> list[circular.Search | noncircular.Search]:
        return [search for search in (self.circles, self.others) if search]

    @property
    def critical(self) -> Critical | None:
        lowest = (Critical(search.slip, search.factor_of_safety) for search in self.both)
        return min(lowest, key=lambda each: each.factor_of_safety, default=None)

    def again(self, cases: Conditions) -> tuple[list[Surfaces], list[Surfaces]]:
        """Batches of the circles, and of the other surfaces, that may be critical in some case."""
        circles: list[Surfaces] = []
        moved = circular.search_again(self.circles, cases) if self.circles else None
        if self.circles and moved:
            circles = [self.circles.slip, *self.circles.invalid_slips, moved]
        if not self.others:
            return circles, []
        return circles, [self.others.slip, noncircular.search_again(self.others, cases, moved)]

    @cached_property
    def lowest_by_scale(self) -> dict[Scale, AtScale]:
        highest_first = sorted(self.by_scale, key=lambda each: -each.factor_of_safety)
        lowest = {each.scale: each for each in highest_first}
        return {scale: lowest[scale] for scale in SCALES if scale in lowest}

    @cached_property
    def by_scale(self) -> list[AtScale]:
        """The weakest surface in each bench, over a run of benches, and over a whole wall."""
        faces = self.section.faces
        lowest: dict[tuple[int, int], AtScale] = {}
        for search in self.both if faces.are_benched else ():
            lows = search.lows
            face, count = faces.taken_in(lows.toe, lows.head)
            for place, scale in enumerate(faces.scale(lows.toe, lows.head)):
                fs = float(search.lows_fs[place])
                key = (scale, face[place] if scale == 0 else 0)
                if np.isfinite(fs) and (key not in lowest or fs < lowest[key].factor_of_safety):
                    where = SCALES[scale], int(face[place]), int(count[place])
                    lowest[key] = AtScale(*where, lows.one(place), fs)
        return [lowest[key] for key in sorted(lowest, key=lambda k: (k[0], faces.low[k[1]]))]
