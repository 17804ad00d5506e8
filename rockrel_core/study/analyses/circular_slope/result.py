"""A circular slip's answer: the sentence, key figures, JSON and tables."""

from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.slopes.circular.slices import load
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.study import findings
from rockrel_core.study.analyses.circular_slope import doubts
from rockrel_core.study.analyses.circular_slope.outcome import Outcome, work_out
from rockrel_core.study.analyses.circular_slope.spec import METHOD_TITLES, CircularSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import Finding, decide, doubt
from rockrel_core.study.findings import fs_text
from rockrel_core.study.stability_finding import stability_finding


def run(spec: CircularSpec, context: Context) -> Result[Outcome]:
    found = work_out(spec, context)
    tables = [circles_table(found), *findings.tables(found.assessment), slices_table(found)]
    notes = doubts.warnings(found)
    checked = [_finding(found)]
    if len(spec.layers) > 1:
        checked.append(doubt("Only circles were tried. A slide along a layer may be less safe."))
    answer = decide(checked, ["Sliding on joints, and toppling."])
    return Result(answer, _figures(found), _values(found), notes, tables, found)


def _finding(found: Outcome) -> Finding:
    """The slope as a whole comes first, since no one circle is likelier to fail than it."""
    if found.hides_weaker:
        return stability_finding(
            found.overall, "counting circles the method cannot solve, the slope"
        )
    if not found.spec.circle:
        return stability_finding(found.overall)
    if not found.search:
        return stability_finding(found.overall, "the given circle")
    return stability_finding(found.overall, "over all circles, the slope")


def _figures(found: Outcome) -> list[KeyFigure]:
    own, design = found.assessment, found.assessment.design
    note = f"{METHOD_TITLES[found.spec.method].split()[0]}, {found.circle_name}"
    figures = [KeyFigure("Factor of safety", fs_text(own.factor_of_safety, design), note)]
    on_circle, on_any = own.best_pf, found.overall.best_pf
    if on_circle and on_any and found.many:
        beta, eta = findings.key_figures(found.overall)[2:]
        count = len(found.many.pf)
        note = f"{count} circles govern" if count > 1 else "one circle governs"
        last = eta if own.interval_count else beta._replace(note="FORM, this circle")
        if found.others_are_riskier and not own.interval_count and found.many.riskiest:
            # This circle's β would look safer than the slope is.
            place = found.many.riskiest
            at = f"where FS is {fs_text(found.many.factor_of_safety[place], design)}"
            last = KeyFigure("Pf, riskiest circle", findings.chance(found.many.pf[place]), at)
        return [
            *figures,
            KeyFigure("Pf, any circle", findings.pf_text(on_any), note),
            KeyFigure("Pf, this circle", findings.pf_text(on_circle), found.circle_name),
            last,
        ]
    if found.weaker:
        least = fs_text(found.weaker.factor_of_safety, design)
        figures.append(KeyFigure("Least factor of safety", least, "critical circle"))
    depth = float(found.sliced(found.slip).under[0].max())
    return [
        *figures,
        KeyFigure("Depth of slip", units.text(depth, "m"), "greatest, below ground"),
        KeyFigure("Radius", units.text(float(found.slip.radius[0]), "m"), found.circle_name),
    ]


def _circle(found: Outcome, slip: Slips) -> dict[str, Any]:
    """The head is the foot of the crack, where there is one."""
    arc = found.sliced(slip).slips
    toe, head = ([x[0], arc.level(x)[0]] for x in (arc.toe, arc.head))
    centre = {"x_m": arc.x[0], "y_m": arc.y[0], "radius_m": arc.radius[0]}
    return centre | {"toe_m": toe, "head_m": head}


def _values(found: Outcome) -> dict[str, Any]:
    values = found.assessment.values()
    values["circle"] = _circle(found, found.slip) | {"valid": not found.solution.invalid[0]}
    values["search"] = found.search and {
        "factor_of_safety": found.search.factor_of_safety,
        "circle": _circle(found, found.search.slip),
        "at_edge": found.search.at_edge,
        "tried": found.search.tried,
        "invalid": found.search.invalid,
        "least_invalid": found.search.least_invalid,
    }
    if many := found.many:
        overall, riskiest = many.overall.values(), many.riskiest
        shared = {"sampling", "pf_bounds", "rare_event"}
        shared |= {"interval"} if found.assessment.interval_count else set()
        values["any_circle"] = {key: value for key, value in overall.items() if key in shared}
        values["any_circle"] |= {"circles": len(many.pf), "doubtful": many.doubtful}
        values["greatest_pf"] = None
        if many.pf[riskiest]:
            values["greatest_pf"] = {
                "pf": many.pf[riskiest],
                "factor_of_safety": many.factor_of_safety[riskiest],
                "circle": _circle(found, many.slips.one(riskiest)),
            }
    return values | {"share_cut_off": found.spec.shares_cut_off()}


def circles_table(found: Outcome) -> Table:
    names, slips = [found.circle_name.capitalize()], [found.slip]
    fs, shares = [found.assessment.factor_of_safety], []
    if many := found.many:
        others = 1 + np.argsort(-many.pf[1:], kind="stable")
        names += ["Greatest Pf" if place == many.riskiest else "Other" for place in others]
        slips += [many.slips.one(place) for place in others]
        fs += many.factor_of_safety[others].tolist()
        shares = [Column("Draws that fail", many.pf[np.r_[0, others]], "%")]
    elif found.weaker:
        names, slips = [*names, "Critical circle"], [*slips, found.weaker.slip]
        fs.append(found.weaker.factor_of_safety)
    geometry = [
        Column(header, [float(slip[place][0]) for slip in slips], "m")
        for place, header in enumerate(("Centre x", "Centre level", "Radius"))
    ]
    columns = [Column("Circle", names), Column("Factor of safety", fs), *shares, *geometry]
    return Table("Circles", columns)


def slices_table(found: Outcome) -> Table:
    """From toe to head, at the central values."""
    slices = found.sliced(found.slip)
    forces, real = load(slices, found.slope.at_centre), slices.length[:, 0] > 0

    def column(name: str, values: Any, unit: str) -> Column:
        return Column(name, np.broadcast_to(values, slices.x.shape)[real, 0], unit)

    pressure = 0.0 if forces.pore_pressure is None else forces.pore_pressure
    columns = [
        column("x", slices.x, "m"),
        column("Base level", slices.y, "m"),
        column("Width", slices.width, "m"),
        column("Base angle", np.degrees(np.arcsin(slices.sin)), "deg"),
        column("Vertical load", forces.vertical, "kn_m"),
        column("Pore pressure", pressure, "kpa"),
        column("Cohesion", forces.cohesion, "kpa"),
        column("Friction angle", np.degrees(np.arctan(forces.tan_friction)), "deg"),
        Column("Layer", [found.spec.layer_name(place) for place in slices.layer[real, 0]]),
    ]
    return Table("Slices", columns, printed=False)
