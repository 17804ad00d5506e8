"""Charts of the monitoring records and the law fitted to them."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blasting import airblast
from rockrel_core.charts import palette
from rockrel_core.charts.compliance import Readings, compliance
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.study.analyses.vibration import overpressure, wording
from rockrel_core.study.analyses.vibration.records import Records
from rockrel_core.study.analyses.vibration.site import Site

_MOST_POINTS = 2000
_BELOW = "Below the trigger"
_ABOVE = "Over the range"
_COLOURS = (palette.BLUE, palette.GREEN, palette.PURPLE, palette.TEAL, palette.GOLD, palette.PINK)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")


def padded(values: Any, factor: float) -> tuple[float, float]:
    """The range of a log axis that holds these values."""
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known) & (known > 0)]
    return (known.min() / factor, known.max() * factor) if len(known) else (1.0, 100.0)


def _thinned(site: Site, records: Records) -> Records:
    """An even share of many records, with those that lie highest above the law."""
    if len(records) <= _MOST_POINTS:
        return records
    height = site.law.residuals(*records.readings) if site.law else records.ppv_mm_s
    even = np.linspace(0, len(records) - 1, _MOST_POINTS - 50).astype(int)
    return records[np.union1d(even, np.argpartition(height, -50)[-50:])]


def _series(site: Site) -> dict[str, Records]:
    shown = _thinned(site, site.used[site.used.side == 0])
    names = sorted(set(shown.group))
    if 1 < len(names) <= len(_COLOURS):
        return {name: shown[shown.group == name] for name in names}
    return {"Records": shown} if len(shown) else {}


def _hover(records: Records) -> list[str]:
    return [f"Row {row}" for row in records.row]


def _about(site: Site) -> str:
    many = f"Some {_MOST_POINTS:,} records are drawn. " if len(site.used) > _MOST_POINTS else ""
    return ("Synthetic records. " if site.given.synthetic else "") + many


def _scaled(site: Site, records: Records) -> Array:
    return records.distance_m / records.charge_kg ** (site.law.root if site.law else 0.5)


def _draw_records(plot: Plot, site: Site, x: Any, y: Any) -> None:
    """`x` and `y` turn records into coordinates."""
    for index, (name, part) in enumerate(_series(site).items()):
        style: dict[str, Any] = {"symbol": _SYMBOLS[index], "size": 7, "hover": _hover(part)}
        plot.points(name, x(part), y(part), _COLOURS[index], **style)
    suspects = site.used[np.isin(site.used.row, list(site.suspects))]
    for name, part, colour, symbol, size in (
        (_BELOW, site.used[site.used.side < 0], palette.GREY, "triangle-down-open", 9),
        (_ABOVE, site.used[site.used.side > 0], palette.ORANGE, "triangle-up-open", 9),
        ("Not in the fit", site.records[~site.in_fit], palette.GREY, "x-thin-open", 7),
        ("Check this row", suspects, palette.FAILING, "circle-open", 15),
    ):
        if len(part := _thinned(site, part)):
            plot.points(
                name, x(part), y(part), colour, symbol=symbol, size=size, hover=_hover(part)
            )


def site_law(site: Site) -> Plot:
    law, confidence = site.law, site.spec.confidence
    span = padded(_scaled(site, site.records), 1.25) if len(site.records) else (5.0, 200.0)
    limit = float(site.design.limit_mm_s(site.governing.distance_m if site.governing else None))
    lines, caption = [], _about(site)
    scaled = np.geomspace(*span, 40)
    if law:
        charge = 10 ** law.centre[1]
        at, sure = (scaled * charge**law.root, charge), units.text(confidence, "%")
        median = "Median" if law.measured else "Median, typed law"
        lines = [
            (median, law.bound(*at, 0.5), palette.GREY, "solid"),
            (f"{sure} prediction bound", law.bound(*at, confidence), palette.ORANGE, "solid"),
        ]
        if law.measured:
            customary = law.customary().bound(*at, confidence)
            lines.append(("Customary line", customary, palette.ORANGE, "dot"))
        if site.spec.scaling == "free":
            caption += f"With free exponents the lines are for {units.text(charge, 'kg')} only. "
        if law.shots and law.shots > 1:
            share = units.text(round(law.shot_share, 2), "%")
            caption += f"Of the variance, {share} lies between the {law.shots:,} shots. "
        if count := len(site.used):
            above = int(site.above_bound(site.used).sum())
            share = units.text(above / count, "%", 2)
            caption += f"Above the bound: {above:,} of {count:,} records ({share}). "
    heights = [limit, *padded(site.records.ppv_mm_s, 1)] if len(site.records) else lines[0][1]
    plot = Plot(
        "Site law",
        Axis("Scaled distance", wording.scaled_unit(law), log=True, range=span),
        Axis("PPV", "mm_s", log=True, range=padded([limit, *heights], 2)),
        height=440,
        caption=caption.strip(),
    )
    _draw_records(plot, site, lambda part: _scaled(site, part), lambda part: part.ppv_mm_s)
    fault = wording.fault_of(law)
    for name, ppv, colour, dash in lines:
        name = f"{name}, not usable" if fault else name
        plot.line(name, scaled, ppv, colour, dash=dash, width=1.4 if dash == "dot" else 2.2)
    return plot.rule(f"Limit, {units.text(limit, 'mm_s')}", y=limit, colour=palette.FAILING)


def added_against_earlier_bound(site: Site) -> Plot | None:
    """The records last added, against the bound of the records before them."""
    addition = site.fits.addition
    if addition is None or site.earlier is None or (law := site.earlier.law) is None:
        return None
    confidence = site.spec.confidence
    is_above = site.above_bound(addition.added, law)
    span = padded(_scaled(site, site.used), 1.25)
    plot = Plot(
        "New records against the earlier bound",
        Axis("Scaled distance", wording.scaled_unit(law), log=True, range=span),
        Axis("PPV", "mm_s", log=True, range=padded(site.used.ppv_mm_s, 2)),
        caption=f"Above the earlier bound: {is_above.sum():,} of {len(is_above):,} new records. "
        f"If the site has not changed, about {units.text(1 - confidence, '%')} are expected.",
    )
    within = addition.added[~is_above]
    for name, part, colour, symbol, size in (
        (
            "Earlier records",
            addition.earlier[addition.earlier.side == 0],
            palette.GREY,
            "circle-open",
            6,
        ),
        ("New records", within[within.side == 0], palette.BLUE, "circle", 9),
        ("New, below the trigger", within[within.side < 0], palette.BLUE, "triangle-down-open", 9),
        ("New, over the range", within[within.side > 0], palette.BLUE, "triangle-up-open", 9),
        ("New, above the bound", addition.added[is_above], palette.FAILING, "diamond", 11),
    ):
        if len(part := _thinned(site, part)):
            at = _scaled(site, part), part.ppv_mm_s
            plot.points(name, *at, colour, symbol=symbol, size=size, hover=_hover(part))
    scaled = np.geomspace(*span, 40)
    charge = 10 ** law.centre[1]
    for name, line, dash in (("Earlier bound", law, "solid"), ("Bound now", site.law, "dash")):
        if line:
            bound = line.bound(scaled * charge**law.root, charge, confidence)
            plot.line(name, scaled, bound, palette.ORANGE, dash=dash)
    return plot


def overpressure_law(site: Site) -> Plot | None:
    """The records of air overpressure, with their law if one is in use."""
    heard = _thinned(site, site.used.with_overpressure)
    if not len(heard):
        return None
    scaled = heard.distance_m / np.cbrt(heard.charge_kg)
    span = padded(scaled, 1.25)
    plot = Plot(
        "Air overpressure law",
        Axis("Scaled distance", "m_cbrt_kg", log=True, range=span),
        Axis("Peak level", "db"),
        caption=_about(site).strip(),
    )
    for name, side, symbol in (
        ("Records", 0, "circle"),
        (_BELOW, -1, "triangle-down-open"),
        (_ABOVE, 1, "triangle-up-open"),
    ):
        if (chosen := heard.overpressure_side == side).any():
            at = scaled[chosen], heard.overpressure_db[chosen]
            plot.points(name, *at, symbol=symbol, size=7, hover=_hover(heard[chosen]))
    if law := overpressure.fitted_law(site):
        grid = np.geomspace(*span, 40)
        sure = site.spec.confidence
        for name, confidence, colour in (
            ("Median", 0.5, palette.GREY),
            (f"{units.text(sure, '%')} prediction bound", sure, palette.ORANGE),
        ):
            plot.line(name, grid, airblast.level_db(law.bound(grid, 1.0, confidence)), colour)
        constants = f"Ka {units.number(law.k / 1000)} (for kPa, m and kg), a {law.exponent:.3g}"
        plot.caption = f"{_about(site)}{constants}, from {law.records:,} records."
    if limit := site.spec.airblast.limit_db:
        plot.rule(f"Limit, {units.text(limit, 'db', 4)}", y=limit, colour=palette.FAILING)
    return plot


def residuals(site: Site, against: str = "distance_m") -> Plot | None:
    """`against` is `distance_m` or `charge_kg`."""
    law = site.law
    if law is None or not len(site.used):
        return None
    name = "Distance" if against == "distance_m" else "Charge per delay"
    span = padded(getattr(site.records, against), 1.2)
    plot = Plot(
        f"Residuals against {name.lower()}",
        Axis(name, units.of_key(against), log=True, range=span),
        Axis("log₁₀ (measured / median)"),
        height=320,
        caption="A trend, or scatter that widens, means that the law does not suit the records.",
    )
    _draw_records(
        plot, site, lambda part: getattr(part, against), lambda part: law.residuals(*part.readings)
    )
    return plot.rule(y=0)


def records_against_limit(site: Site) -> Plot:
    """Every record is judged, whether or not it is in the fit."""
    records, limit = site.records, site.design.limit
    over = ~limit.complies(records.ppv_mm_s, records.frequency_hz, records.distance_m)
    unknown_side = int(np.sum(np.where(over, records.side < 0, records.side > 0)))
    over &= records.side >= 0
    shown = _thinned(site, records[records.side >= 0])
    readings = Readings(
        "Records", shown.frequency_hz, shown.ppv_mm_s, _hover(shown), shown.distance_m
    )
    plot = compliance(limit, [readings] if len(shown) else [])
    words = f"{_about(site)}Over the limit: {over.sum():,} of {len(records):,} records. "
    if unknown_side:
        words += f"{unknown_side:,} more may be: they were below the trigger or over the range. "
    if unknown := int(np.isnan(records.frequency_hz).sum()):
        words += (
            f"{unknown:,} have no frequency: they are not drawn, and take the strictest value. "
        )
    plot.caption = ((words if len(records) else "") + plot.caption).strip()
    return plot
