"""Levels of air overpressure at the places of a vibration study."""

from rockrel_core import units
from rockrel_core.arrays import Array, Number
from rockrel_core.blasting import airblast
from rockrel_core.blasting.site_law import SiteLaw
from rockrel_core.study.analyses.vibration import planned
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.safe_rounding import charge_text


def charge_kg(site: Site) -> float:
    """The planned charge, or else the governing one. NaN if there is neither."""
    return site.planned.charge_kg if site.planned else site.charge_kg


def charge_words(site: Site) -> str:
    """That charge, rounded as the headline rounds it."""
    charge = charge_kg(site)
    return f"{units.text(charge, 'kg') if site.planned else charge_text(charge)} per delay"


def fitted_law(site: Site) -> SiteLaw | None:
    """The law in use, if it is fitted to the records."""
    law = site.basis.air_law
    return law if law and law.measured else None


def levels_db(site: Site, distance_m: Number) -> tuple[Array, Array]:
    """The median and the bound of a fit, or else the low and the high estimate."""
    law, charge = site.basis.air_law, charge_kg(site)
    assert law is not None
    low = law
    if planned.is_published_range(site.basis):
        low = airblast.estimate(airblast.CONFINED_CONSTANTS[0], site.spec.airblast.exponent)
    return (
        airblast.level_db(low.bound(distance_m, charge, 0.5)),
        airblast.level_db(law.bound(distance_m, charge, site.spec.confidence)),
    )
