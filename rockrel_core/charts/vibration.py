"""Charts of the charge design."""

import math
from dataclasses import replace

import numpy as np

from rockrel_core import units
from rockrel_core.blasting import airblast
from rockrel_core.charts import palette, vibration_fit
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.charts.vibration_fit import padded
from rockrel_core.study.analyses.vibration import overpressure, wording
from rockrel_core.study.analyses.vibration.site import Site
from rockrel_core.study.analysis import Result
from rockrel_core.study.safe_rounding import distance_text, down

_TURN = np.linspace(0, 2 * np.pi, 97)
_CHANCES = (0.5, 0.2, 0.05, 0.01)
_MULTIPLES_OF_LIMIT = (4, 2, 1, 0.5)
_RING_COLOURS = (palette.PURPLE, palette.RED, palette.ORANGE, palette.GOLD)


def _distance_span(site: Site) -> tuple[float, float]:
    distances = [place.distance_m for place in site.receivers + site.distances]
    measured = site.law.measured.get("distance", ()) if site.law else ()
    low, high = padded([*distances, *measured] or [100, 1000], 1.25)
    return low, max(high, 3 * low)


def charge_against_distance(site: Site, customary: bool = True) -> Plot | None:
    """None if the law gives no charge at all."""
    law, design, span = site.law, site.design, _distance_span(site)
    if law is None or not law.usable:
        return None
    distances = np.geomspace(*span, 160)
    allowed, supported = design.allowed_charge_kg(distances), design.supported_charge_kg(distances)
    places = site.basis.deciding if site.receivers else site.places
    heights = [place.allowed_kg for place in places] + list(law.measured.get("charge", allowed))
    heights += [site.planned.charge_kg] if site.planned else []
    limit = units.text(float(design.limit_mm_s(None)), "mm_s")
    limit = design.limit.title if design.limit.by_distance else limit
    caption = f"Ground vibration of {limit} at {units.text(design.confidence, '%')} confidence."
    if site.receivers:
        caption += " A receiver with a limit of its own lies off the curve."
    plot = Plot(
        "Charge against distance"
        + (", synthetic records" if site.given.synthetic and law.measured else ""),
        Axis("Distance", "m", log=True, range=span),
        Axis("Charge per delay", "kg", log=True, range=padded(heights, 2)),
        caption=caption,
    )
    doubt = "Extrapolated, unverified" if law.measured else wording.TYPED
    if law.measured:
        plot.line("Allowed, within the records", distances, down(supported, "kg"), width=3)
    unverified = supported != allowed
    joined = unverified | np.r_[unverified[1:], False] | np.r_[False, unverified[:-1]]
    beyond = down(np.where(joined, allowed, np.nan), "kg")
    plot.line(doubt, distances, beyond, palette.ORANGE, dash="dash")
    if customary and law.measured:
        usual = replace(design, law=law.customary()).allowed_charge_kg(distances)
        name = "Customary line, for comparison"
        plot.line(name, distances, usual, palette.GREY, dash="dot", width=1.2)
    if air := site.basis.air_design:
        name = f"Air overpressure of {units.text(site.spec.airblast.limit_db, 'db', 4)}"
        name += "" if overpressure.fitted_law(site) else ", estimated"
        charges = down(air.allowed_charge_kg(distances), "kg")
        plot.line(name, distances, charges, palette.PURPLE, dash="dashdot")
    if site.planned:
        label = f"Planned, {units.text(site.planned.charge_kg, 'kg')}"
        plot.rule(label, y=site.planned.charge_kg)
    kind = "Receivers" if site.receivers else "Your distances"
    for name, verified, colour, symbol in (
        (kind, True, palette.BLUE, "circle"),
        (f"{kind}, unverified", False, palette.ORANGE, "diamond-open"),
    ):
        if some := [p for p in places if p.allowed_kg > 0 and (p.supported_kg > 0) == verified]:
            charges = down([p.supported_kg if verified else p.allowed_kg for p in some], "kg")
            labels = [place.name[:30] for place in some] if 0 < len(site.receivers) <= 12 else None
            x = [place.distance_m for place in some]
            plot.points(
                name,
                x,
                charges,
                colour,
                symbol=symbol,
                size=10,
                labels=labels,
                textposition="top left",
            )
    return plot


def plan(site: Site, of_chance: bool = False) -> Plot | None:
    """Contours of the PPV bound, or of the chance of exceeding the main limit, round the blast."""
    law, design, charge = site.law, site.design, overpressure.charge_kg(site)
    if law is None or not law.usable or math.isnan(charge):
        return None
    limit = float(design.limit_mm_s(design.safe_distance_m(charge)))
    if of_chance:
        rings = {units.text(p, "%"): law.distance_for(limit, charge, 1 - p) for p in _CHANCES}
        title = f"Chance of exceeding {units.text(limit, 'mm_s')}"
    else:
        levels = [multiple * limit for multiple in _MULTIPLES_OF_LIMIT]
        rings = {
            units.text(v, "mm_s"): law.distance_for(v, charge, design.confidence) for v in levels
        }
        title = f"PPV at {units.text(design.confidence, '%')} confidence"
    reach = padded([*rings.values(), *(place.distance_m for place in site.receivers)], 1.15)[1]
    plot = Plot(
        f"{title}, from {overpressure.charge_words(site)}",
        Axis("East of the blast", "m", range=(-reach, reach)),
        Axis("North of the blast", "m", range=(-reach, reach)),
        equal=True,
        height=540,
        caption="The site law is the same in every direction, so its contours are circles. A "
        "receiver with no coordinates is a dotted circle.",
    )
    for (level, radius), colour in zip(rings.items(), _RING_COLOURS, strict=True):
        if radius > 0:
            verified = law.within_records(radius, charge)
            name = f"{level} at {distance_text(radius)}{'' if verified else ', unverified'}"
            style = {"color": colour, "width": 1.8, "dash": "solid" if verified else "dash"}
            circle = radius * np.sin(_TURN), radius * np.cos(_TURN)
            plot.polygon(name, *circle, colour, opacity=0.12, line=style, hoverinfo="name")
    plot.points("Blast", [0], [0], palette.GREY, symbol="star", size=13, legend=False)
    governing = site.governing
    for place in site.basis.deciding if site.receivers else ():
        name, colour, symbol = ("Receivers", palette.BLUE, "circle")
        if place is governing:
            name, colour, symbol = ("Governs", palette.FAILING, "square")
        if place.offset_m is None:
            circle = place.distance_m * np.sin(_TURN), place.distance_m * np.cos(_TURN)
            plot.line(place.name, *circle, colour, dash="dot", width=1.2, legend=False)
        east, north = place.offset_m or (0.0, place.distance_m)
        plot.points(name, [east], [north], colour, symbol=symbol, size=10, labels=[place.name[:30]])
    return plot


def air_overpressure(site: Site) -> Plot | None:
    charge, air = overpressure.charge_kg(site), site.spec.airblast
    if math.isnan(charge):
        return None
    span = _distance_span(site)
    distances = np.geomspace(*span, 30)
    low, high = overpressure.levels_db(site, distances)
    ends = np.r_[low, high, air.limit_db or high[0]]
    is_fitted = overpressure.fitted_law(site) is not None
    source = "Fitted to the records." if is_fitted else "An estimate for confined holes, not a fit."
    weather = units.number(airblast.WEATHER_DB)
    plot = Plot(
        f"Air overpressure against distance, from {overpressure.charge_words(site)}",
        Axis("Distance", "m", log=True, range=span),
        Axis("Peak level", "db", range=(ends.min() - 3, ends.max() + 3)),
        caption=f"{source} Wind and inversions can add up to {weather} dB.",
    )
    if air.constant:
        plot.line("Your site constant", distances, high)
    else:
        bound = f"{units.text(site.spec.confidence, '%')} prediction bound"
        lower, upper = ("Median", bound) if is_fitted else ("Low estimate", "High estimate")
        plot.band(upper, distances, low, high).line(upper, distances, high)
        plot.line(lower, distances, low, dash="dash")
    if air.limit_db:
        label = f"Limit, {units.text(air.limit_db, 'db')}"
        plot.rule(label, y=air.limit_db, colour=palette.FAILING)
    return plot


def report_charts(result: Result[Site]) -> list[Chart]:
    site = result.detail
    has_frequency = not np.isnan(site.records.frequency_hz).all()
    charts = [
        charge_against_distance(site),
        vibration_fit.site_law(site),
        vibration_fit.added_against_earlier_bound(site),
        vibration_fit.residuals(site),
        vibration_fit.residuals(site, "charge_kg"),
        plan(site) if site.receivers else None,
        vibration_fit.records_against_limit(site) if has_frequency else None,
        vibration_fit.overpressure_law(site),
        air_overpressure(site),
    ]
    return [chart for chart in charts if chart]
