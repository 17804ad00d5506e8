"""Running [bench] and wording its answer."""

import math
from dataclasses import dataclass
from typing import Any

from rockrel_core import units
from rockrel_core.blasting import bench, bench_search
from rockrel_core.blasting.bench import SIZE_BAND_M, Pattern, UnitCosts
from rockrel_core.files.export import Column, Table
from rockrel_core.study import safe_rounding
from rockrel_core.study.analyses.bench.spec import BenchSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import Finding, decide, doubt, judge_limit
from rockrel_core.study.safe_rounding import charge_text, distance_text

GEOMETRY = ("hole_diameter_mm", "burden_m", "spacing_m", "stemming_m", "subdrill_m")


@dataclass(frozen=True)
class Bench:
    """`options` holds the cheapest pattern of each hole size that has one, cheapest first."""

    spec: BenchSpec
    own: Pattern
    costs: UnitCosts | None
    options: list[Pattern]

    @property
    def cheapest(self) -> Pattern | None:
        return self.options[0] if self.options else None

    def holes_per_delay(self, pattern: Pattern) -> int | None:
        allowed = self.spec.allowed_charge_kg
        return None if allowed is None else int(pattern.holes_per_delay(allowed))

    def clearance_m(self, pattern: Pattern) -> float:
        return bench.CLEARANCE_FOR_PEOPLE * pattern.throw_m(self.spec.flyrock_constant)


def run(spec: BenchSpec, context: Context) -> Result[Bench]:
    own, costs = spec.pattern(), spec.unit_costs()
    options = []
    if costs:
        allowed = spec.allowed_charge_kg or math.inf
        sizes = sorted({spec.hole_diameter_mm, *spec.other_diameters_mm})
        best = (bench_search.cheapest(own, size, costs, allowed) for size in sizes)
        options = sorted(filter(None, best), key=costs.total)
    found = Bench(spec, own, costs, options)
    values = _values(found, own) | {
        "shot_volume_m3": own.volume_m3 * spec.holes,
        "shot_charge_kg": own.charge_kg * spec.holes,
        "allowed_charge_unverified": spec.allowed_charge_unverified,
        "cheapest": found.cheapest
        and {key: getattr(found.cheapest, key) for key in GEOMETRY}
        | _values(found, found.cheapest),
    }
    tables = [pattern_table(found), flyrock_table(found), *filter(None, [options_table(found)])]
    answer = decide(_findings(found), _not_checked(found))
    return Result(answer, _figures(found), values, _warnings(found), tables, found)


def _values(found: Bench, pattern: Pattern) -> dict[str, Any]:
    costs = found.costs
    return {
        "charge_per_hole_kg": pattern.charge_kg,
        "holes_per_delay": found.holes_per_delay(pattern),
        "volume_per_hole_m3": pattern.volume_m3,
        "powder_factor_kg_m3": pattern.powder_factor,
        "median_size_m": pattern.median_size_m,
        "uniformity": pattern.uniformity,
        "oversize_share": pattern.share_coarser(found.spec.oversize_m),
        "flyrock_throw_m": pattern.throw_m(found.spec.flyrock_constant),
        "flyrock_clearance_m": found.clearance_m(pattern),
        "cost_per_m3": costs
        and {
            "direct": costs.direct(pattern),
            "downstream": costs.downstream(pattern),
            "total": costs.total(pattern),
        },
    }


def band_text() -> str:
    return " to ".join(units.text(end, "m", 2) for end in SIZE_BAND_M)


def _findings(found: Bench) -> list[Finding]:
    spec, clearance = found.spec, found.clearance_m(found.own)
    if spec.nearest_receiver_m is None:
        return [_charge_finding(found)]
    throw, distance = found.own.throw_m(spec.flyrock_constant), spec.nearest_receiver_m
    if throw > distance:
        where = f"within this pattern's greatest flyrock throw of {distance_text(throw)}"
    elif clearance > distance:
        where = (
            f"inside this pattern's flyrock clearance of {distance_text(clearance)}. Add "
            "stemming or burden, or clear the area for each shot"
        )
    else:
        where = f"outside this pattern's flyrock clearance of {distance_text(clearance)}"
    flyrock = Finding(
        judge_limit(exceeded=throw > distance, proven_within=clearance <= distance),
        f"The neighbour at {units.text(distance, 'm')} is {where}.",
    )
    return [_charge_finding(found), flyrock]


def _charge_finding(found: Bench) -> Finding:
    spec, holes = found.spec, found.holes_per_delay(found.own)
    each = f"Each hole holds {units.text(found.own.charge_kg, 'kg')}"
    if holes is None:
        return doubt(f"{each}, but vibration is not checked until you give an allowed charge.")
    unverified, charge = spec.allowed_charge_unverified, charge_text(spec.allowed_charge_kg)
    status = judge_limit(exceeded=not holes, proven_within=not unverified)
    allowed = f"an unverified {charge}" if unverified else f"the allowed {charge}"
    if not holes:
        outcome = f"more than {allowed} per delay: this pattern does not meet the limit"
    else:
        fired = "one hole" if holes == 1 else f"{holes:,} holes"
        outcome = f"so fire at most {fired} per delay to stay within {allowed}"
        outcome += "; verify that charge to decide" if unverified else ""
    return Finding(status, f"{each}, {outcome}.")


def _not_checked(found: Bench) -> list[str]:
    items = [
        "Flyrock from a badly confined hole, which Lundborg's estimate puts at up to "
        f"{distance_text(found.own.lundborg_throw_m)}.",
        "Misfires, and holes that fire together because their delays overlap.",
    ]
    if found.spec.nearest_receiver_m is None:
        items.insert(0, "Flyrock at the neighbours, because no distance is given.")
    return [*items, "Air overpressure, fumes and dust, beyond what the allowed charge covers."]


def _figures(found: Bench) -> list[KeyFigure]:
    own, (low, high) = found.own, SIZE_BAND_M
    size = own.median_size_m
    side = "finer than" if size < low else "coarser than" if size > high else "within"
    figures = [
        KeyFigure(
            "Powder factor",
            units.text(own.powder_factor, "powder_factor"),
            f"{units.text(own.volume_m3, 'm3')} of rock per hole",
        ),
        KeyFigure("Median fragment", units.text(size, "m"), f"{side} {band_text()}"),
        KeyFigure(
            "Flyrock clearance", distance_text(found.clearance_m(own)), "estimate, for people"
        ),
    ]
    if found.costs:
        best = found.cheapest and units.number(
            float(units.shown(found.costs.total(found.cheapest), "per_m3"))
        )
        total = units.number(float(units.shown(found.costs.total(own), "per_m3")))
        note = f"cheapest trial {best}" if best else "no trial pattern fits"
        figures.append(KeyFigure(f"Cost {units.label('per_m3')}", total, note))
    return figures


def cheapest_sentence(found: Bench) -> str:
    spec, best = found.spec, found.cheapest
    if found.costs is None:
        return "Enter unit costs to look for the cheapest pattern."
    if best is None:
        return (
            f"No trial pattern fits the allowed charge with a usual shape and fragments of "
            f"{band_text()}. Try smaller holes, a lower bench or decked charges."
        )
    fits = "fits the unverified charge" if spec.allowed_charge_unverified else "meets the limit"
    which = f"that {fits}" if spec.allowed_charge_kg else "with vibration not checked"
    return (
        f"The cheapest pattern {which} has {units.text(best.hole_diameter_mm, 'mm')} holes, a "
        f"burden of {units.text(best.burden_m, 'm')} and a spacing of "
        f"{units.text(best.spacing_m, 'm')}, at {units.text(found.costs.total(best), 'per_m3')}."
    )


def _warnings(found: Bench) -> list[str]:
    spec, own, notes = found.spec, found.own, []
    if spec.allowed_charge_kg is not None and spec.allowed_charge_unverified:
        notes.append(
            "The allowed charge is unverified. Confirm it before relying on the holes per delay."
        )
    if found.cheapest and found.clearance_m(found.cheapest) > (spec.nearest_receiver_m or math.inf):
        notes.append(
            f"The neighbour at {units.text(spec.nearest_receiver_m, 'm')} is inside the cheapest "
            f"pattern's flyrock clearance of {distance_text(found.clearance_m(found.cheapest))}."
        )
    if found.cheapest and found.clearance_m(found.cheapest) > 1.1 * found.clearance_m(own):
        clearance = distance_text(found.clearance_m(found.cheapest))
        notes.append(f"The cheapest pattern throws rock farther: its clearance is {clearance}.")
    notes += _shape_warnings(own)
    if math.isnan(own.uniformity):
        notes.append("The burden is too large for Kuz-Ram, so oversize and its cost are not known.")
    if found.costs and found.cheapest is None:
        notes.append(cheapest_sentence(found))
    return notes


def _shape_warnings(own: Pattern) -> list[str]:
    notes, (low, high) = [], bench_search.BURDEN_IN_DIAMETERS
    stemming = 1000 * own.stemming_m / own.hole_diameter_mm
    if round(stemming, 1) < bench_search.LEAST_STEMMING:
        notes.append(f"The stemming is only {stemming:.3g} diameters: expect flyrock and airblast.")
    if not low <= round(ratio := own.burden_in_diameters, 6) <= high:
        risk = "expect flyrock" if ratio < low else "the shot may not break, and will shake more"
        notes.append(
            f"The burden is {units.number(ratio)} diameters, outside the usual {low:g} to "
            f"{high:g}: {risk}."
        )
    if own.bench_height_m < bench_search.LEAST_STIFFNESS * own.burden_m:
        notes.append("The bench is less than twice the burden: expect coarser rock than predicted.")
    if not 1 <= own.spacing_m / own.burden_m <= 2:
        notes.append("The spacing is outside the usual one to two burdens, so sizes are doubtful.")
    return notes


def pattern_table(found: Bench) -> Table:
    own, spec, holes = found.own, found.spec, found.holes_per_delay(found.own)
    unverified = ", unverified" if spec.allowed_charge_unverified else ""
    rows = [
        ("Charge per hole", own.charge_kg, "kg"),
        (f"Holes per delay allowed{unverified}", holes, ""),
        ("Charge per length of hole", own.charge_kg_m, "kg_m"),
        ("Rock per hole", own.volume_m3, "m3"),
        ("Powder factor", own.powder_factor, "powder_factor"),
        ("Rock in the shot", own.volume_m3 * spec.holes, "m3"),
        ("Explosive in the shot", own.charge_kg * spec.holes, "kg"),
        ("Drilling in the shot", own.hole_length_m * spec.holes, "m"),
        ("Median fragment", own.median_size_m, "m"),
        ("Uniformity index", own.uniformity, ""),
        ("Oversize", own.share_coarser(spec.oversize_m), "%"),
    ]
    if found.costs:
        rows += [
            ("Direct cost", found.costs.direct(own), "per_m3"),
            ("Downstream cost", found.costs.downstream(own), "per_m3"),
            ("Total cost", found.costs.total(own), "per_m3"),
        ]
    names = [units.titled(name, unit) for name, _, unit in rows]
    # As many figures as the headline gives, so that the two agree.
    shown = (float(units.shown(value, unit)) for _, value, unit in rows)
    values = [round(value, 0) if abs(value) >= 100 else float(f"{value:.3g}") for value in shown]
    return Table("This pattern", [Column("Quantity", names), Column("Value", values)])


def flyrock_table(found: Bench) -> Table:
    own = found.own
    throw = own.throw_m(found.spec.flyrock_constant)
    cause = "face burst" if own.burden_m < own.stemming_m else "cratering"
    rows = {
        f"Greatest throw, by {cause}": throw,
        "Clearance for plant": bench.CLEARANCE_FOR_PLANT * throw,
        "Clearance for people": found.clearance_m(own),
        "Throw from a badly confined hole (Lundborg)": own.lundborg_throw_m,
    }
    distances = safe_rounding.up(list(rows.values()), "m")
    return Table("Flyrock", [Column("Estimate", list(rows)), Column("Distance", distances, "m")])


def options_table(found: Bench) -> Table | None:
    if found.costs is None or not found.options:
        return None
    rows = [
        vars(pattern)
        | _values(found, pattern)
        | {"clearance_m": safe_rounding.up(found.clearance_m(pattern), "m")}
        | {"total": found.costs.total(pattern)}
        for pattern in found.options
    ]
    unverified = ", unverified" if found.spec.allowed_charge_unverified else ""
    headers = {
        "hole_diameter_mm": "Hole",
        "total": ("Cost", "per_m3"),
        "burden_m": "Burden",
        "spacing_m": "Spacing",
        "stemming_m": "Stemming",
        "subdrill_m": "Subdrill",
        "charge_per_hole_kg": "Charge",
        "holes_per_delay": f"Holes per delay{unverified}",
        "median_size_m": "Median size",
        "clearance_m": "Flyrock clearance",
    }
    return Table.of_rows("Cheapest pattern of each hole size", rows, headers)
