"""Limits on peak particle velocity (PPV), for the largest of the three components."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array

Evidence = Literal["regulation text", "published text", "second-hand", "your own"]
# Takes frequency in Hz and distance in m; gives mm/s.
Curve = Callable[[Array, Array], Any]

# The standards' charts start here, and every curve is strictest here.
LOWEST_HZ = 1.0
_OSMRE_ZONES_M = (300 * units.FOOT_M, 5000 * units.FOOT_M)
_NOT_OWNED = "For buildings that do not belong to the mine's owner."
_OWNED = "For buildings that belong to the mine's owner."
_FT_PER_ROOT_LB = units.FOOT_M / units.POUND_KG**0.5


@dataclass(frozen=True)
class Limit:
    """A PPV limit with the distance rules that go with it.

    No blast is allowed nearer than `nearest_m`, or at a square-root scaled distance below
    `least_scaled_distance` (m/√kg). Nearer than `meant_beyond_m`, a stricter tier is meant.
    The limit falls just beyond each of `steps_m`.
    """

    title: str
    evidence: Evidence
    curve: Curve
    note: str = ""
    by_frequency: bool = False
    nearest_m: float = 0.0
    least_scaled_distance: float = 0.0
    meant_beyond_m: float = 0.0
    steps_m: tuple[float, ...] = ()

    @property
    def by_distance(self) -> bool:
        return bool(self.steps_m)

    def ppv_mm_s(self, frequency_hz: Any = None, distance_m: Any = None) -> Array:
        """The limit. A frequency or distance that is None or NaN takes the strictest value."""
        frequency, distance = np.broadcast_arrays(
            np.asarray(frequency_hz, dtype=float), np.asarray(distance_m, dtype=float)
        )
        frequency = np.where(frequency > 0, frequency, LOWEST_HZ)
        distance = np.where(np.isnan(distance), np.inf, distance)
        return self.curve(frequency, distance) + np.zeros(frequency.shape)

    def complies(self, ppv_mm_s: Any, frequency_hz: Any = None, distance_m: Any = None) -> Array:
        """Whether each PPV is at or under the limit. A NaN PPV never is."""
        return np.asarray(ppv_mm_s, dtype=float) <= self.ppv_mm_s(frequency_hz, distance_m)

    def most_charge_kg(self, distance_m: Any) -> Array:
        """The charge per delay that the distance rules allow: zero too near, infinite if none."""
        distance = np.asarray(distance_m, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore"):
            charge = (distance / self.least_scaled_distance) ** 2
        return np.where(distance >= self.nearest_m, charge, 0.0)

    def least_distance_m(self, charge_kg: float) -> float:
        """The distance that the distance rules ask of a charge per delay."""
        return max(self.nearest_m, self.least_scaled_distance * charge_kg**0.5)

    def capped(self, ppv_mm_s: float) -> "Limit":
        """This limit, but never above a PPV of the user's own."""
        title = f"{self.title}, at most {units.text(ppv_mm_s, 'mm_s')}"
        return replace(self, title=title, curve=lambda f, d: np.minimum(self.curve(f, d), ppv_mm_s))


def _flat(ppv_mm_s: float) -> Curve:
    return lambda frequency, distance: ppv_mm_s


def custom(ppv_mm_s: float) -> Limit:
    return Limit("Your own limit", "your own", _flat(ppv_mm_s))


def _osmre_zone(distance_m: Any) -> Array:
    # Rounded, so that a distance typed as 300 ft is in the first zone.
    return np.searchsorted(np.round(_OSMRE_ZONES_M, 6), np.round(distance_m, 6))


def _osmre(frequency: Array, distance: Array) -> Array:
    return units.INCH_MM * np.array([1.25, 1.0, 0.75])[_osmre_zone(distance)]


def osmre_unmonitored_charge_kg(distance_m: Any) -> Array:
    """W = (D / Ds)², the most that 30 CFR 816.67 allows without a seismograph."""
    scaled = _FT_PER_ROOT_LB * np.array([50.0, 55.0, 65.0])[_osmre_zone(distance_m)]
    return (np.asarray(distance_m, dtype=float) / scaled) ** 2


def _usbm(walls: str, plateau_in_s: float) -> Limit:
    def curve(frequency: Array, distance: Array) -> Array:
        turn = 2 * np.pi * frequency
        rising = np.minimum(0.030 * turn, np.maximum(plateau_in_s, 0.008 * turn))
        return units.INCH_MM * np.minimum(rising, 2.0)

    note = "Cosmetic cracking in houses."
    return Limit(f"USBM RI 8507, {walls}", "second-hand", curve, note, by_frequency=True)


def _din(building: str, *ppv_mm_s: float) -> Limit:
    return Limit(
        f"DIN 4150-3, {building}",
        "second-hand",
        lambda frequency, distance: np.interp(frequency, (1, 10, 50, 100), ppv_mm_s),
        "Short-term vibration, measured at the foundation.",
        by_frequency=True,
    )


def _guide_line(frequency: Array, ppv_mm_s: tuple[float, ...]) -> Array:
    """Straight lines through the values at 4, 15 and 40 Hz; below 4 Hz, 0.6 mm of displacement."""
    guide = np.interp(frequency, (4, 15, 40), ppv_mm_s)
    return np.where(frequency < 4, np.minimum(2 * np.pi * frequency * 0.6, guide), guide)


def _bs(building: str, ppv_mm_s: tuple[float, ...], note: str) -> Limit:
    return Limit(
        f"BS 7385-2, {building}",
        "second-hand",
        lambda frequency, distance: _guide_line(frequency, ppv_mm_s),
        note,
        by_frequency=True,
    )


def _dgms(building: str, low: float, middle: float, high: float, note: str = _NOT_OWNED) -> Limit:
    return Limit(
        f"DGMS 7 of 1997, {building}",
        "second-hand",
        lambda frequency, distance: np.select(
            [frequency < 8, frequency <= 25], [low, middle], high
        ),
        note,
        by_frequency=True,
    )


def _gb(structure: str, low: float, middle: float, high: float) -> Limit:
    return Limit(
        f"GB 6722-2014, {structure}",
        "second-hand",
        lambda frequency, distance: np.select(
            [frequency <= 10, frequency <= 50], [low, middle], high
        ),
        "Table 2 gives a range for each band of frequency. Its low end is used.",
        by_frequency=True,
    )


_COMFORT = "Human comfort, not damage."

STANDARDS: dict[str, Limit] = {
    "tangchawal_normal": Limit(
        "Tangchawal, normal",
        "published text",
        _flat(25),
        "Thai quarry practice, away from communities.",
        meant_beyond_m=500,
    ),
    "tangchawal_awareness": Limit(
        "Tangchawal, awareness",
        "published text",
        _flat(12),
        "Thai quarry practice, near a community.",
        nearest_m=150,
        least_scaled_distance=16,
    ),
    "tangchawal_historic": Limit(
        "Tangchawal, historic",
        "published text",
        _flat(4),
        "Thai quarry practice, near a historic structure.",
        nearest_m=float(np.nextafter(150, np.inf)),  # "more than", so 150 m itself is too near
    ),
    "osmre": Limit(
        "OSMRE, 30 CFR 816.67",
        "regulation text",
        _osmre,
        "US surface coal mines. The limit falls in steps with distance.",
        steps_m=_OSMRE_ZONES_M,
    ),
    "usbm_drywall": _usbm("drywall", 0.75),
    "usbm_plaster": _usbm("plaster", 0.50),
    "din_commercial": _din("commercial", 20, 20, 40, 50),
    "din_dwelling": _din("dwelling", 5, 5, 15, 20),
    "din_sensitive": _din("sensitive", 3, 3, 8, 10),
    "bs_reinforced": _bs(
        "reinforced",
        (50, 50, 50),
        "Below 4 Hz the displacement limit for light buildings is applied.",
    ),
    "bs_light": _bs(
        "light",
        (15, 20, 50),
        "Sources differ on interpolation; straight lines, the stricter reading, are used.",
    ),
    "as_comfort": Limit("AS 2187.2, 95% of blasts", "second-hand", _flat(5), _COMFORT),
    "as_maximum": Limit("AS 2187.2, any blast", "second-hand", _flat(10), _COMFORT),
    "dgms_domestic": _dgms("domestic", 5, 10, 15),
    "dgms_industrial": _dgms("industrial", 10, 20, 25),
    "dgms_historic": _dgms("historic", 2, 5, 10),
    "dgms_owner_domestic": _dgms(
        "owner's domestic", 10, 15, 25, f"{_OWNED} One source gives a limit 20% lower above 25 Hz."
    ),
    "dgms_owner_industrial": _dgms("owner's industrial", 15, 25, 50, _OWNED),
    "nbr_9653": Limit(
        "NBR 9653:2018",
        "second-hand",
        lambda frequency, distance: _guide_line(frequency, (15, 20, 50)),
        "Brazilian mines near towns. Below 4 Hz the displacement limit of BS 7385-2 is applied.",
        by_frequency=True,
    ),
    "gb_adobe": _gb("adobe or rubble house", 1.5, 4.5, 9),
    "gb_civil": _gb("civil building", 15, 20, 25),
    "gb_industrial": _gb("industrial building", 25, 35, 42),
    "gb_ancient": _gb("ancient building", 1, 2, 3),
    "gb_hydraulic_tunnel": _gb("hydraulic tunnel", 70, 80, 100),
    "gb_traffic_tunnel": _gb("traffic tunnel", 100, 120, 150),
    "gb_mine_roadway": _gb("mine roadway", 150, 180, 200),
    "gb_high_rock_slope": _gb("high rock slope", 50, 80, 100),
}

# Air overpressure in dB (linear peak); OSMRE's depends on the instrument's lower frequency limit.
AIRBLAST_DB: tuple[tuple[str, float, Evidence], ...] = (
    ("OSMRE, 0.1 Hz system", 134, "regulation text"),
    ("OSMRE, 2 Hz system", 133, "regulation text"),
    ("OSMRE, 6 Hz system", 129, "regulation text"),
    ("AS 2187.2, 95% of blasts", 115, "second-hand"),
    ("AS 2187.2, any blast", 120, "second-hand"),
)
