"""The planes in a survey file."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Reading, Wanted
from rockrel_core.files.tables.headers import words
from rockrel_core.rockmass import notation
from rockrel_core.rockmass.notation import Choice, NotAPlane, Plane
from rockrel_core.study.analyses.joint_sets import survey_cells, survey_doubts
from rockrel_core.study.analyses.joint_sets.spec import MAX_PLANES

_OTHER = f"{survey_doubts.OF_A_LINE}|slope|apparent|aparente|sd|error"
_PLAIN = (
    "joint|discontinuity|fracture|plane|planar|bedding|foliation|fault|structure|orientation|true|"
    "angle|deg|rhr|right|hand|rule|azimuth|plunge|plg|trend|trd|junta|diaclasa|discontinuidad|"
    "descontinuidade|fractura|fratura|plano|angulo|节 理"
)
WANTED = (
    Wanted(
        "dip",
        "Dip",
        [
            f"dip|dip angle|dip amount|{survey_cells.ROMANCE_DIP}|fallen|fallwinkel|einfallen|"
            "einfallwinkel|egim|egim acisi|egim miktari|kemiringan|sudut kemiringan|倾角"
        ],
        never=f"{_OTHER}|{survey_doubts.DIRECTION}",
        doubtful="inclination|inclinacion|inclinacao",
        fillers=_PLAIN,
        example=(49, 84, 67),
        review=survey_doubts.review,
    ),
    Wanted(
        "dip_direction",
        "Dip direction",
        [
            "dip direction|dip dir|dip azimuth|dip azi|dip az|dd|ddir|ddr|direction of dip|"
            "azimuth of dip|fallrichtung|einfallrichtung|egim yonu|arah kemiringan|倾向|"
            + "|".join(
                f"{direction} {link} {dip}"
                for direction in survey_doubts.DIRECTION.split("|")
                for link in ("", "de", "del", "do", "du")
                for dip in (*survey_cells.ROMANCE_DIP.split("|"), "buz")
            )
        ],
        never=_OTHER,
        fillers=_PLAIN,
        required=False,
        example=(93, 95, 19),
    ),
    Wanted(
        "strike",
        "Strike",
        [
            "strike|strk|strike direction|strike azimuth|rumbo|streichen|streichrichtung|dogrultu|"
            "jurus|走向"
        ],
        never=_OTHER,
        doubtful="direcao|direccao",
        fillers=_PLAIN,
        required=False,
    ),
    Wanted(
        "dip_letter",
        "Dip letter",
        [
            "dip letter|dip quadrant|dip quad|dip side|dip sense",
            "quadrant|quad|cuadrante|quadrante",
        ],
        never=_OTHER,
        required=False,
    ),
    Wanted(
        "quantity",
        "Quantity",
        [
            "quantity|qty|count|number of joints|no of joints|number of planes|cantidad|quantidade|"
            "quantite|anzahl|adet|jumlah|条数|数量",
            "number|joints|fractures|frequency|freq|repeats|frecuencia|frequencia",
            "num|no|n|weight|numero",
        ],
        "",
        fillers=_PLAIN,
        required=False,
        at_least=1,
        at_most=MAX_PLANES,
    ),
    Wanted("kind", "Type (plane or line)", [], required=False),
)
# In the order that `notation.read_plane` takes them.
_ANGLES = ("dip", "dip_direction", "strike", "dip_letter")
# With this many strikes, all in one half of the compass, the right-hand rule is in doubt.
_TELLING_COUNT = 8


def planes_in(reading: Reading) -> list[list[float]]:
    """[dip, dip direction] of each plane. `reading` is told of the other rows, and of doubts.

    A row with a quantity is repeated in `reading`, which keeps one record for each plane.
    """
    _check_count(len(reading))
    _check_headers(reading)
    if "kind" in reading:
        is_a_line = cache(survey_doubts.is_a_line)
        lines = [place for place, kind in enumerate(reading.texts["kind"]) if is_a_line(kind)]
        reading.leave_out(dict.fromkeys(lines, "it is a lineation, not a plane"))
    if survey_doubts.is_in_one_cell(reading.layout):
        survey_cells.split(reading, WANTED[0])
    _check_order(reading)
    survey_cells.translate_letters(reading, _ANGLES)
    blank = [""] * len(reading)
    counts = reading.numbers.get("quantity", np.ones(len(reading)))
    read_plane = cache(notation.read_plane)
    planes, reasons = [], {}
    for place, cells in enumerate(
        zip(*(reading.texts.get(k, blank) for k in _ANGLES), strict=True)
    ):
        try:
            if counts[place] % 1 > 0:
                raise NotAPlane(f"the quantity {counts[place]:g} is not a whole number")
            planes.append(read_plane(*cells))
        except NotAPlane as error:
            reasons[place] = str(error)
    reading.leave_out(reasons)
    reading.assumed += _doubts(reading, planes)
    angles = np.array([plane[:2] for plane in planes], dtype=float)
    if "quantity" in reading:
        angles = np.repeat(angles, _repeat_by_quantity(reading), axis=0)
    return angles.tolist()


def _check_count(planes: int) -> None:
    if planes > MAX_PLANES:
        raise InputError("data", f"has more than {MAX_PLANES:,} planes. Split it by domain.")


def _repeat_by_quantity(reading: Reading) -> list[int]:
    quantities = reading.numbers["quantity"]
    counts = np.nan_to_num(quantities, nan=1).astype(int).tolist()
    _check_count(sum(counts))
    if sum(counts) > len(counts):
        blank = ", and a blank as one" if np.isnan(quantities).any() else ""
        reading.assumed.append(
            f"Each row counts as the number of joints under “{reading.header('quantity')[:60]}”"
            f"{blank}: {sum(counts):,} in all. Joints that share one reading make a set look "
            "tighter, and its mean more certain, than they are."
        )
    reading.repeat(counts)
    return counts


def study_keys(reading: Reading) -> dict[str, Any]:
    """What an uploaded survey changes in the study."""
    return {"planes_deg": planes_in(reading), "plane_files": None, "synthetic": None}


def _check_headers(reading: Reading) -> None:
    layout = reading.layout
    if "dip_direction" not in reading and "strike" not in reading:
        found = "no header names a direction" if layout.header_row else "the file has no header"
        problem = f"{found}. Say which column is the dip direction, or which is the strike."
        raise InputError("columns.dip_direction", problem)
    for column in (layout.columns[key] for key in _ANGLES if key in reading):
        header = layout.headers[column]
        said = set(words(header.text))
        if said & {"gon", "grad", "grads", "rad", "radians", "mils"} or header.aside == "%":
            raise InputError("data", f"{layout.title(column)} is not in degrees. Convert it.")
        if said & {"lhr", "left"}:
            problem = "follows the left-hand rule. Give dip directions, strike − 90°, instead."
            raise InputError("data", f"{layout.title(column)} {problem}")


def _check_order(reading: Reading) -> None:
    """Swapped columns would keep the planes that dip from north to east, each one wrong."""
    other = "dip_direction" if "dip_direction" in reading else "strike"
    dips, directions = (
        [angle for text in reading.texts[key] if (angle := notation.number(text)) is not None]
        for key in ("dip", other)
    )
    too_steep = {dip for dip in dips if 90 < dip <= 360 and dip != 99}
    fit_as_dips = sum(direction <= 90 for direction in directions) >= 0.9 * len(directions) > 0
    if fit_as_dips and len(too_steep) >= max(2, 0.1 * len(set(dips))):
        dip, direction = (reading.layout.title(reading.layout.columns[k]) for k in ("dip", other))
        raise InputError(
            "columns.dip",
            f"{dip} holds angles up to {max(too_steep):g}°, too steep for dips, while {direction} "
            "could be dips. The two look swapped: say which column is which.",
        )


def _doubts(reading: Reading, planes: Sequence[Plane]) -> list[str]:
    rows = {
        choice: [row for row, p in zip(reading.rows, planes, strict=True) if choice in p.choices]
        for choice in Choice
    }
    by_rule = [p.dip_direction_deg for p in planes if Choice.RIGHT_HAND_RULE in p.choices]
    unlettered = rows[Choice.UNLETTERED_QUADRANT]
    if rows[Choice.BY_LETTER]:
        unlettered = sorted(unlettered + rows[Choice.RIGHT_HAND_RULE])
    doubts = []
    if unlettered:
        doubts.append(
            f"No dip letter is given in {_listed(unlettered)}, so the right-hand rule was used. "
            "Check that those planes do not dip the other way."
        )
    elif len(by_rule) >= _TELLING_COUNT and all(90 <= d <= 270 for d in by_rule):
        doubts.append(
            "Every strike is from 0° to 180° and has no dip letter. They were read by the "
            "right-hand rule: check that the survey followed it."
        )
    elif by_rule and "dip_direction" in reading:
        doubts.append(
            f"The dip direction is blank in {_listed(rows[Choice.RIGHT_HAND_RULE])}, so the "
            "strike was used, by the right-hand rule."
        )
    if wrapped := rows[Choice.WRAPPED]:
        doubts.append(
            f"A direction past 360° in {_listed(wrapped)} was wrapped by taking off 360°."
        )
    zeros = [row for row, p in zip(reading.rows, planes, strict=True) if p[:2] == (0, 0)]
    if zeros:
        doubts.append(
            f"Dip 0°, direction 0° in {_listed(zeros)} was read as a level plane. If it stands for "
            "a missing value, blank it."
        )
    return doubts


def _listed(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - 5:,} more" if rows[5:] else ""
    return f"row{'s' if rows[1:] else ''} {', '.join(map(str, rows[:5]))}{more}"
