"""The blast damage in words, tables and JSON."""

import math
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.rockmass.damage import LAWS, Law, RegionalDamage, damage
from rockrel_core.study.analyses.blast_damage.spec import (
    FEWEST,
    SURVEYS,
    BlastDamageSpec,
    need_enough,
    surveyed,
)
from rockrel_core.study.analyses.blast_damage.speed_file import WANTED, speeds_in
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement

_FEW = 10
_NOT_CHECKED = (
    "Damage outside the region that was surveyed.",
    "Changes of stress or water, which also change the wave speed.",
)


@dataclass(frozen=True)
class BlastDamage:
    """`speeds` has a row a reading, before then after, with NaN for a blank."""

    speeds: Array
    paired: bool
    fits: dict[Law, RegionalDamage]

    @property
    def coverage_text(self) -> str:
        return units.text(self.fits["normal"].before.coverage, "%")

    @property
    def uncut_range(self) -> tuple[float, float]:
        ends = [end for fit in self.fits.values() for end in (*fit.reference_range, fit.modal)]
        return min(ends), max(ends)

    @property
    def damage(self) -> float:
        """The greater of the two fits' values, as a disturbance factor."""
        return max(0.0, *(fit.modal for fit in self.fits.values()))

    @property
    def range(self) -> tuple[float, float]:
        low, high = self.uncut_range
        return max(low, 0.0), max(high, 0.0)

    def as_disturbance(self) -> dict[str, list[float]]:
        """The range as a `rock_mass` input, rounded outward."""
        low, high = (round(100 * end, 9) for end in self.range)
        return {"interval": [math.floor(low) / 100, math.ceil(high) / 100]}


def run(spec: BlastDamageSpec, context: Context) -> Result[BlastDamage]:
    if spec.data and spec.readings:
        raise InputError("data", "is given as well as readings. Keep one of them.")
    if reading := spec.read(WANTED, context):
        speeds = speeds_in(reading)
    else:
        typed = [(row.before_m_s, row.after_m_s) for row in spec.readings]
        speeds = np.array(typed, dtype=float).reshape(-1, 2)
        need_enough(speeds, "readings")
    files = [row.file or "" for row in spec.readings]
    notes = ["These wave speeds are synthetic. Replace them with your own."] * spec.synthetic
    notes += spec.file_warnings(reading)
    if spec.paired:
        whole = ~np.isnan(speeds).any(axis=1)
        if whole.sum() < FEWEST:
            raise InputError("paired", f"needs {FEWEST} rows with both speeds. Turn it off.")
        if not whole.all():
            notes.append(f"Only the {whole.sum()} of {len(speeds)} rows with both speeds are used.")
        speeds = speeds[whole]
        files = list(compress(files, np.ravel(whole)))
    before, after = map(surveyed, speeds.T)
    fits = {
        law: RegionalDamage.of(before, after, law, paired=spec.paired, coverage=spec.coverage)
        for law in LAWS
    }
    found = BlastDamage(speeds, spec.paired, fits)
    tables = [
        *_tables(found, spec.file_columns(files) if any(files) else []),
        *spec.file_tables(reading),
    ]
    notes += _warnings(found)
    return Result(
        statement(_headline(found), _NOT_CHECKED),
        _figures(found),
        _values(found),
        notes,
        tables,
        found,
    )


def _values(found: BlastDamage) -> dict[str, Any]:
    values: dict[str, Any] = {"damage": found.damage, "damage_range": found.range}
    for law, fit in found.fits.items():
        values[law] = {"damage": fit.modal, "damage_range": fit.reference_range}
        values[law]["paper_range"] = fit.matched_range
        for survey, speeds in zip(SURVEYS, (fit.before, fit.after), strict=True):
            values[law][survey] = {"mode_m_s": speeds.mode, "range_m_s": speeds.reference_range}
            values[f"readings_{survey}"] = speeds.count
    return values


def _headline(found: BlastDamage) -> str:
    spread = "at {} of places it lies between {:.2f} and {:.2f}.".format(
        found.coverage_text, *found.range
    )
    if not found.damage:
        return f"The typical wave speed did not fall, so D = 0; {spread}"
    return f"The blast damage is D = {found.damage:.2f}; {spread}"


def _figures(found: BlastDamage) -> list[KeyFigure]:
    def text(value: float) -> str:
        return f"{value:.2f}".replace("-", "−").replace("inf", "∞")

    normal = found.fits["normal"]
    return [
        KeyFigure(f"D, {law} fit", text(fit.modal), " to ".join(map(text, fit.reference_range)))
        for law, fit in found.fits.items()
    ] + [
        KeyFigure(f"Mean speed {survey}", units.text(fit.mode, "m_s"), f"{fit.count:,} readings")
        for survey, fit in zip(SURVEYS, (normal.before, normal.after), strict=True)
    ]


def _strays(speeds: Array) -> Array:
    """Speeds over five robust SDs, and a fifth, from the median."""
    gaps = np.abs(np.log(speeds / np.median(speeds)))
    return speeds[gaps > max(5 * 1.4826 * float(np.median(gaps)), math.log(1.2))]


def _warnings(found: BlastDamage) -> list[str]:
    notes, normal = [], found.fits["normal"]
    if normal.modal < 0:
        notes.append(
            "The wave speed is higher after blasting. Check that the columns are not swapped."
        )
    elif found.uncut_range[0] < 0:
        notes.append("The range of D extends below zero, which means no damage, and is cut there.")
    for survey, column in zip(SURVEYS, found.speeds.T, strict=True):
        if len(strays := _strays(surveyed(column))):
            listed = ", ".join(units.text(speed, "m_s") for speed in strays[:3])
            notes.append(
                f"Some speeds {survey} blasting are far from the others, but are used: {listed}."
            )
    if (fewest := min(normal.before.count, normal.after.count)) < _FEW:
        notes.append(f"With only {fewest} readings the range is wide and the fits are uncertain.")
    if not (normal.before.spread and normal.after.spread):
        notes.append("Every speed in one survey is the same, so the range may be too narrow.")
    if math.isnan(normal.matched_range[0]):
        notes.append(
            "The speeds scatter so widely that the normal fit reaches below zero, and some of "
            "its limits do not exist. Use the lognormal fit."
        )
    return notes


def _tables(found: BlastDamage, sources: list[Column]) -> list[Table]:
    def table(title: str, headers: dict[str, str], rows: list[tuple[Any, ...]]) -> Table:
        cells = zip(headers.items(), zip(*rows, strict=True), strict=True)
        return Table(title, [Column(name, column, unit) for (name, unit), column in cells])

    low, high = (f"{found.coverage_text} {end}" for end in ("from", "to"))
    names = ("Fit", "D from the modes", low, high, "Gao's range from", "Gao's range to")
    by_law = [
        (law.capitalize(), fit.modal, *fit.reference_range, *fit.matched_range)
        for law, fit in found.fits.items()
    ]
    by_survey = [
        (f"{law.capitalize()}, {survey}", speeds.count, speeds.mode, *speeds.reference_range)
        for law, fit in found.fits.items()
        for survey, speeds in zip(SURVEYS, (fit.before, fit.after), strict=True)
    ]
    headers = {"Fit": "", "Readings": "", "Mode": "m_s", low: "m_s", high: "m_s"}
    before, after = found.speeds.T
    speeds = [Column("Speed before", before, "m_s"), Column("Speed after", after, "m_s")]
    speeds += [Column("D", np.asarray(damage(before, after)))] if found.paired else []
    return [
        table("Regional damage", dict.fromkeys(names, ""), by_law),
        table("Fitted speeds", headers, by_survey),
        Table("Wave speeds", speeds + sources, printed=False),
    ]
