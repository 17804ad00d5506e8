"""Everything that is fitted to the records. It does not depend on the limits or the receivers."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting import screening
from rockrel_core.blasting.site_law import ROOTS, SiteLaw
from rockrel_core.study.analyses.vibration.records import Records
from rockrel_core.study.analyses.vibration.spec import SCALINGS

MOST_GROUPS = 50


class Group(NamedTuple):
    name: str
    records: Records
    law: SiteLaw | None


class Addition(NamedTuple):
    """The records last added, and the laws of those before them."""

    earlier: Records
    added: Records
    law: SiteLaw | None
    air_law: SiteLaw | None


@dataclass(frozen=True, eq=False)
class Fits:
    """`kept` are the records not excluded, and `in_fit` marks those of the group fitted."""

    kept: Records
    in_fit: Array
    scaling: str
    added_from_row: int | None

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.blake2b(repr((self.scaling, self.added_from_row)).encode())
        for column in (self.in_fit, *vars(self.kept).values()):
            is_text = column.dtype == object
            digest.update(repr(column.tolist()).encode() if is_text else column.tobytes())
        return digest.digest()

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fits) and self._digest == other._digest

    @cached_property
    def used(self) -> Records:
        return self.kept[self.in_fit]

    @property
    def root(self) -> float | None:
        return ROOTS.get(self.scaling)

    @cached_property
    def laws(self) -> dict[str, SiteLaw | None]:
        return {name: self.used.fit(ROOTS.get(name)) for name in SCALINGS}

    @property
    def law(self) -> SiteLaw | None:
        return self.laws[self.scaling]

    @cached_property
    def air_law(self) -> SiteLaw | None:
        return self.used.fit_overpressure()

    @cached_property
    def groups(self) -> list[Group]:
        """The largest groups, each with its own law."""
        groups = []
        for name in sorted(_largest(self.kept.group)):
            records = self.kept[self.kept.group == name]
            groups.append(Group(name, records, records.fit(self.root)))
        return groups

    @cached_property
    def suspects(self) -> dict[int, str]:
        """What looks wrong with the records in the fit, by row."""
        used = self.used
        reasons = screening.suspects(*used.readings, self.root or ROOTS["square_root"], used.side)
        return {int(used.row[position]): why for position, why in reasons.items()}

    @cached_property
    def law_without_suspects(self) -> SiteLaw | None:
        return self.used[~np.isin(self.used.row, list(self.suspects))].fit(self.root)

    @cached_property
    def _residuals(self) -> Array:
        if self.law is None:
            return np.zeros(len(self.used))
        return self.law.expected_residuals(*self.used.readings, self.used.side)

    @cached_property
    def shaking_more(self) -> dict[str, float]:
        """The sites and stations whose PPV runs above the law, with the rise in its logarithm."""
        columns = (self.used.site, self.used.station)
        tested = [(column, name) for column in columns for name in _largest(column)]
        rises = [
            (name, screening.excess(self._residuals, column == name, len(tested)))
            for column, name in tested
        ]
        return {name: rise for name, rise in sorted(rises, key=lambda pair: pair[1]) if rise > 0}

    @cached_property
    def laws_of_likely_shots(self) -> tuple[SiteLaw | None, SiteLaw | None] | None:
        """The PPV and overpressure laws if records that seem to share shots do, though unnamed."""
        used = self.used
        _, number, sizes = np.unique(used.shot, return_inverse=True, return_counts=True)
        is_alone = sizes[number] == 1
        likely = screening.likely_shots(used.charge_kg[is_alone], used.day[is_alone])
        if self.law is None or likely is None:
            return None
        number[is_alone] = len(sizes) + likely
        if not np.ptp(number):
            return None  # one charge throughout may as well be a site's standard hole
        records = used.with_shots(number)
        return records.fit(self.root), records.fit_overpressure()

    @cached_property
    def addition(self) -> Addition | None:
        is_added = self.used.row >= (self.added_from_row or np.inf)
        if not is_added.any() or is_added.all():
            return None
        earlier = self.used[~is_added]
        law = earlier.fit(self.root)
        return Addition(earlier, self.used[is_added], law, earlier.fit_overpressure())

    @cached_property
    def rise_of_added(self) -> float:
        """How far the records last added run above the law, in its logarithm; 0 if they do not."""
        return screening.excess(self._residuals, self.used.row >= (self.added_from_row or np.inf))


def _largest(names: Array) -> list[str]:
    """None if there is only one name to compare."""
    sizes = Counter(names)
    return [name for name, _ in sizes.most_common(MOST_GROUPS)] if len(sizes) > 1 else []


@lru_cache(maxsize=2)
def remembered(fits: Fits) -> Fits:
    """An equal one that is already worked out, so that a change of limit fits nothing again."""
    return fits
