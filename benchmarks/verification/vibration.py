"""The site law against separate regressions, and the limits against their stated values."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from benchmarks.verification import Check, results
from rockrel_core.blasting import site_law
from rockrel_core.blasting.limits import STANDARDS, osmre_unmonitored_charge_kg

TITLE = "Blast vibration"
NOT_REPRODUCED = [
    "Tangchawal's records and design chart (Figs. 6 to 8) are not available.",
    "Tangchawal names a modified trend line without describing it, so it is not offered.",
]

# Synthetic.
EIGHT_RECORDS = {
    "distance_m": [760.5, 1335.1, 278.8, 1332.7, 498.5, 644.6, 1174.3, 626.1],
    "charge_kg": [248.8, 50.5, 326.3, 244.5, 165.3, 339.6, 155.2, 212.3],
    "ppv_mm_s": [2.73, 0.31, 10.93, 1.03, 3.74, 3.91, 1.63, 4.74],
}


def shares_exceeding(records: int, sites: int, seed: int = 1) -> tuple[float, float]:
    """How often new shots exceed the 95% prediction bound, and the customary line.

    Each site is synthetic: a law is fitted to its records, and judged on 50 further shots.
    """
    rng, shots = np.random.default_rng(seed), 50
    passed = np.zeros(2)
    for _ in range(sites):
        distance, charge = 10 ** rng.uniform([[2.0], [1.3]], [[3.1], [2.6]], (2, records + shots))
        ppv = 900 * (distance / charge**0.5) ** -1.5 * 10 ** rng.normal(0, 0.2, records + shots)
        law = site_law.fit(distance[:records], charge[:records], ppv[:records], 0.5)
        assert law is not None
        for index, line in enumerate((law, law.customary())):
            passed[index] += np.sum((ppv > line.bound(distance, charge, 0.95))[records:])
    bound, customary = passed / (sites * shots)
    return float(bound), float(customary)


def shares_in_the_field(
    shots: int, stations: int, sites: int, *, trigger_mm_s: float = 0.0, seed: int = 1
) -> tuple[float, float]:
    """How often a near shot exceeds the 95% bound, and the bound of a plain least-squares fit.

    Each synthetic site has its shots read at several stations, with half of the variance between
    shots. The plain fit pools the stations, and drops readings below the trigger. The true law is
    known, so each site gives its exact chance for 100 kg at 150 m.
    """
    rng = np.random.default_rng(seed)
    shot = np.repeat(np.arange(shots), stations)
    sd = 0.2
    chances = []
    for _ in range(sites):
        charge = 10 ** rng.uniform(1.6, 2.2, shots)[shot]
        distance = 10 ** rng.uniform(2.0, 3.0, len(shot))
        scatter = rng.normal(0, sd, shots)[shot] + rng.normal(0, sd, len(shot))
        ppv = 900 * (distance / charge**0.5) ** -1.5 * 10 ** (scatter / 2**0.5)
        seen = ppv >= trigger_mm_s
        recorded = np.maximum(ppv, trigger_mm_s)
        law = site_law.fit(distance, charge, recorded, 0.5, shot=shot, side=seen - 1)
        plain = site_law.fit(distance[seen], charge[seen], ppv[seen], 0.5)
        if law and plain:
            bounds = np.array([one.bound(150, 100, 0.95) for one in (law, plain)])
            chances.append(special.ndtr(np.log10(900 * 15**-1.5 / bounds) / sd))
    ours, plain_share = np.mean(chances, axis=0)
    return float(ours), float(plain_share)


def checks() -> Iterator[Check]:
    table = {"records": EIGHT_RECORDS, "limit_mm_s": 25, "distances_m": [200, 400]}
    found, case = results("vibration", table), "Eight synthetic records"
    law, charges = found["site_law"], found["allowed_charge_kg"]
    for quantity, expected, ours, room in (
        ("K", 611.61, law["k"], 0.01),
        ("exponent", 1.394, law["exponent"], 1e-3),
        ("SD of log PPV", 0.12369, law["sd_log10"], 1e-5),
        ("charge at 200 m, kg", 154.82, charges[0], 0.01),
        ("charge at 400 m, kg", 619.28, charges[1], 0.01),
    ):
        yield Check(case, quantity, expected, ours, room, "independent")

    for records in (8, 200):
        share = shares_exceeding(records, 2000)[0]
        case = f"2,000 simulated sites of {records} records"
        yield Check(case, "share of new shots over the 95% bound", 0.05, share, 0.005, "theory")

    for case, shots, stations, trigger, sites in (
        ("3 shots read at 8 stations", 3, 8, 0.0, 1000),
        ("30 shots, a third below the trigger", 30, 1, 2.5, 400),
        ("6 shots at 5 stations, a third below the trigger", 6, 5, 2.5, 300),
    ):
        share = shares_in_the_field(shots, stations, sites, trigger_mm_s=trigger)[0]
        case = f"{sites:,} simulated sites of {case}"
        yield Check(case, "share of near shots over the 95% bound", 0.05, share, 0.015, "theory")

    typed = {"law": {"k": 1000, "exponent": 2, "sd_log10": 0.2}, "limit_mm_s": 10}
    charge = results("vibration", typed | {"distances_m": [100]})["allowed_charge_kg"][0]
    yield Check("Typed law", "charge at 100 m, kg", 46.885, charge, 1e-3, "closed form")

    charge = float(osmre_unmonitored_charge_kg(335.28))
    yield Check("OSMRE at 1,100 ft", "unmonitored charge, kg", 181.44, charge, 0.01, "(D / 55)² lb")
    for name, hertz, expected in (
        ("usbm_drywall", 10, 19.05),
        ("usbm_plaster", 20, 25.535),
        ("din_dwelling", 30, 10),
        ("bs_light", 15, 20),
        ("dgms_domestic", 25, 10),
        ("dgms_owner_domestic", 30, 25),
        ("nbr_9653", 15, 20),
        ("gb_mine_roadway", 30, 180),
    ):
        limit = STANDARDS[name]
        ours = float(limit.ppv_mm_s(hertz))
        yield Check(limit.title, f"limit at {hertz} Hz, mm/s", expected, ours, 1e-3, "second-hand")
