"""Choosing the records, and gathering the laws, places and planned shot of one site."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting import airblast, site_law
from rockrel_core.blasting.charge_design import Design
from rockrel_core.blasting.site_law import FEWEST_RECORDS, ROOTS, SiteLaw
from rockrel_core.errors import InputError, suggestion
from rockrel_core.study.analyses.vibration.fits import MOST_GROUPS, Fits, remembered
from rockrel_core.study.analyses.vibration.places import Basis, Place
from rockrel_core.study.analyses.vibration.planned import Planned, Shot
from rockrel_core.study.analyses.vibration.records import Records, RecordsSpec
from rockrel_core.study.analyses.vibration.rivals import Rival, rivals
from rockrel_core.study.analyses.vibration.spec import VibrationSpec
from rockrel_core.study.analysis import Context


@dataclass(frozen=True)
class Site:
    """`in_fit` marks which of `records` are `used`."""

    spec: VibrationSpec
    given: RecordsSpec
    records: Records
    in_fit: Array
    fits: Fits
    basis: Basis
    planned: Planned | None

    @property
    def used(self) -> Records:
        return self.fits.used

    @property
    def law(self) -> SiteLaw | None:
        return self.basis.law

    @property
    def design(self) -> Design:
        return self.basis.design

    @property
    def receivers(self) -> list[Place]:
        return self.basis.receivers

    @property
    def distances(self) -> list[Place]:
        return self.basis.distances

    @cached_property
    def places(self) -> list[Place]:
        """The receivers and then the distances, each under the effect that allows less."""
        distances = [place.with_overpressure(self.basis.air_design) for place in self.distances]
        return (self.basis.deciding if self.receivers else []) + distances

    @property
    def governing(self) -> Place | None:
        return self.basis.allowance.place if self.basis.allowance else None

    @property
    def charge_kg(self) -> float:
        """The governing charge, under both ground vibration and air overpressure."""
        return self.basis.allowance.charge_kg if self.basis.allowance else math.nan

    @property
    def is_synthetic(self) -> bool:
        return self.given.synthetic and not self.spec.law

    @cached_property
    def suspects(self) -> dict[int, str]:
        """What looks wrong with the records in the fit, by row, but for rows confirmed."""
        confirmed = set(self.spec.confirmed)
        return {row: why for row, why in self.fits.suspects.items() if row not in confirmed}

    @cached_property
    def rivals(self) -> list[Rival]:
        return rivals(self.basis, self.fits, self.suspects)

    @cached_property
    def earlier(self) -> Basis | None:
        """The laws that stood before the last records were added."""
        addition = self.fits.addition
        if addition is None or self.spec.law:
            return None
        return replace(self.basis, law=addition.law, air_law=_air_law(self.spec, addition.air_law))

    def above_bound(self, records: Records, law: SiteLaw | None = None) -> Array:
        """Which records are known to lie above the bound of the law in use, or of another."""
        law = law or self.law
        if law is None:
            return np.zeros(len(records), dtype=bool)
        bound = law.bound(records.distance_m, records.charge_kg, self.spec.confidence)
        return (records.ppv_mm_s > bound * (1 + 1e-9)) & (records.side >= 0)


def study_site(spec: VibrationSpec, given: RecordsSpec, context: Context) -> Site:
    if spec.group_by and given.distance_m and not getattr(given, spec.group_by):
        raise InputError("group_by", f"the records name no {spec.group_by}. Leave this out.")
    records = Records.of(given, spec.group_by)
    kept, in_fit = _chosen(spec, records)
    fits = remembered(Fits(records[kept], in_fit[kept], spec.scaling, given.added_from_row))
    law = site_law.typed(**vars(spec.law), root=ROOTS[spec.scaling]) if spec.law else fits.law
    basis = Basis(spec, law, _air_law(spec, fits.air_law), spec.frequency_hz)
    planned = Planned.of(Shot.drawn(spec.planned, context), basis) if spec.planned else None
    return Site(spec, given, records, in_fit, fits, basis, planned)


def _air_law(spec: VibrationSpec, fitted: SiteLaw | None) -> SiteLaw:
    """A typed constant, or else the fit, or else the published high estimate."""
    if fitted and fitted.usable and not spec.airblast.constant:
        return fitted
    constant = spec.airblast.constant or airblast.CONFINED_CONSTANTS[1]
    return airblast.estimate(constant, spec.airblast.exponent)


def _chosen(spec: VibrationSpec, records: Records) -> tuple[Array, Array]:
    """Which records are not excluded, and which of those are in the group fitted."""
    if unknown := set(spec.excluded).difference(records.row.tolist() if spec.excluded else ()):
        raise InputError("excluded", f"no record is in row {min(unknown)}. Remove that number.")
    kept = in_fit = ~np.isin(records.row, spec.excluded)
    if spec.group is not None:
        names = sorted(set(records.group) - {""})
        if spec.group not in names:
            hint = suggestion(spec.group, names[:MOST_GROUPS]) if names else "Leave this out."
            raise InputError("group", f"is not a site or station in the records. {hint}")
        in_fit = kept & (records.group == spec.group)
    if in_fit.sum() < FEWEST_RECORDS and not spec.law:
        source = "data" if spec.data else "records"
        culprit = "group" if spec.group else "excluded" if spec.excluded else source
        problem = f"a fit needs at least {FEWEST_RECORDS} records, and has {in_fit.sum()}."
        raise InputError(culprit, f"{problem} Add records, or type a law.")
    return kept, in_fit
