"""Reading monitoring records from a user's file."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rockrel_core.arrays import Array
from rockrel_core.files.tables import Reading, Wanted, headers, labels, numerals
from rockrel_core.study.analyses.vibration import record_components, record_doubts
from rockrel_core.study.analyses.vibration import record_words as said
from rockrel_core.study.analyses.vibration.records import (
    FARTHEST_M,
    FASTEST_MM_S,
    HEAVIEST_KG,
    HIGHEST_HZ,
    LEAST,
    LOUDEST_DB,
)

_LONGEST_NAME = 200
# K and b of a rough threshold, not a published one: about a tenth of an average site's PPV.
_LOWEST_USUAL_LAW = (100, 1.6)
_CENSORING = {-1: "below", 0: "", 1: "above"}
_COMPONENTS = f"{said.TRANSVERSE}|{said.LONGITUDINAL}|{said.VERTICAL}"
_MEASURED = (
    f"{said.DISTANCE}|{said.FREQUENCY}|ppv|velocity|charge|easting|northing|x|y|factor|constant"
)
_NUMBERING = "no|nr|n|num|number|numero|id|name|ref|code|codigo|nome|nombre|编 号"
_SPEED: dict[str, Any] = {"censored": True, "at_most": FASTEST_MM_S}

WANTED = (
    Wanted(
        "distance",
        "Distance",
        [said.DISTANCE, "range|radius|offset", "d|r"],
        "m",
        never=f"{said.DERIVED}|{said.SCALED}|vertical",
        fillers=f"{said.BLAST}|{said.PLACE}|and|between|source|face|centre|center|radial|slant|"
        "horizontal|plan",
        at_least=LEAST,
        at_most=FARTHEST_M,
        example=[180, 320, 540],
    ),
    Wanted(
        "charge",
        "Charge per delay",
        [
            f"{said.PER_DELAY}|max charge|maximum charge|qmax|wmax|q max|w max",
            "charge|carga|carica|lademenge|ladung|ladunek|laddning|sarj|药量|заряд|заряда",
            "explosive|explosivo|sprengstoff",
            "weight|mass|wt|masse|peso|masa|massa",
            "w|q",
        ],
        "kg",
        never=f"{said.DERIVED}|{said.WHOLE_SHOT}|{said.PER_HOLE}|scaled|factor|specific|type|"
        "length|rock|mic peak|air|pa|psi|delays",
        fillers=f"{said.LARGEST}|fired|je|pro|anfo|quantity|amount|масса|装 炸",
        at_least=LEAST,
        at_most=HEAVIEST_KG,
        example=[60, 145, 210],
    ),
    Wanted(
        "ppv",
        "PPV",
        [
            "max ppv|ppv max|maximum ppv|peak ppv|pcpv|peak component",
            "ppv|particle velocity|vpp|vmax|v max|vitesse particulaire|振速|振动速度",
            "velocity|vibration|vitesse|velocidad|velocidade|velocita|vibracion|vibracao|"
            "geschwindigkeit|schwinggeschwindigkeit|predkosc|hiz|hizi|скорость|速度",
            f"v|{said.VERTICAL}",
        ],
        "mm_s",
        never=f"{said.DERIVED}|{said.SETTING}|{said.TRANSVERSE}|{said.LONGITUDINAL}|"
        f"{said.FREQUENCY}|wind|wave|detonation|vod|viento|vento",
        doubtful=f"{said.VECTOR_SUM}|peak",
        fillers=f"{said.LARGEST}|{said.PLACE}|ground|vel|particula|particule|parcacik|axis|"
        "direction|componente|eje|eixo|колебаний|质 点 向 方 水 平 轴",
        at_least=LEAST,
        example=[8.4, 6.1, 4.2],
        review=record_doubts.review,
        **_SPEED,
    ),
    *(
        Wanted(key, f"{key.capitalize()} PPV", [], "mm_s", required=False, **_SPEED)
        for key in ("transverse", "longitudinal", "vertical")
    ),
    # Read as text: ">100" is no reason to lose a record.
    Wanted(
        "frequency",
        "Frequency",
        ["dominant frequency|main frequency|主频", said.FREQUENCY, "f"],
        never=f"{_COMPONENTS}|t|v|l|r|x|y|z|air|mic|sampling|sample",
        required=False,
        example=[32, 21, 14],
    ),
    Wanted(
        "overpressure",
        "Air overpressure",
        [
            "overpressure|over pressure|airblast|air blast|aop|mic peak|micl|pspl|sobrepresion|"
            "sobrepressao|pressao acustica|onda aerea|surpression|luftschall|超压",
            "air|mic|microphone|sound|noise|pressure|presion|pressao|ruido|spl|peak|db|dbl",
        ],
        "db",
        never=f"{said.DERIVED}|{said.SETTING}|{said.FREQUENCY}|time|atmospheric|barometric|hole|"
        "borehole|detonation|water|pore",
        fillers=f"{said.LARGEST}|level|linear|l|空 气 冲 击 波",
        required=False,
        dispensable=True,
        censored=True,
        above=0,
        at_most=LOUDEST_DB,
        example=[118, 114, 109],
    ),
    Wanted(
        "shot",
        "Shot",
        [said.BLAST.replace("爆 破", "炮次|爆破|sprengung"), "event|evento"],
        never=f"{_MEASURED}|date|time|site|location",
        fillers=_NUMBERING,
        required=False,
        example=["101", "102", "103"],
    ),
    Wanted(
        "date",
        "Date",
        ["date|fecha|datum|tarih|日期|дата", "data|day"],
        fillers=f"{said.BLAST}|event|time|and|hora|y|e|dd|mm|yy|yyyy",
        required=False,
        example=["2025-03-03", "2025-03-10", "2025-03-17"],
    ),
    Wanted(
        "site",
        "Site",
        ["site|sitio", "quarry|carriere|cantera|pedreira|steinbruch|cava", "mine|mina|矿山", "pit"],
        never=_MEASURED,
        required=False,
        example=["North pit", "North pit", "South pit"],
    ),
    Wanted(
        "station",
        "Station",
        [said.STATION, "receiver|receptor", "location|ubicacion|local", "monitor|punto|ponto"],
        never=_MEASURED,
        required=False,
        example=["Gate", "Farm", "School"],
    ),
)


def table_of(reading: Reading) -> dict[str, Any]:
    """A file's rows in the form of `RecordsSpec`. `reading` is told of any more left out."""
    speeds = _speed_keys(reading)
    _leave_out_incomplete(reading, speeds)
    ppv, sides = _largest(reading, speeds)
    table: dict[str, Any] = {
        "distance_m": reading.numbers["distance"].tolist(),
        "charge_kg": reading.numbers["charge"].tolist(),
        "ppv_mm_s": ppv.tolist(),
        "row": reading.rows.tolist(),
        "notes": _notes(reading, speeds),
    }
    _doubt_weak_vibration(reading, ppv)
    if sides.any():
        table["censored"] = [_CENSORING[side] for side in sides.tolist()]
    if "frequency" in reading:
        known = {cell: _frequency_hz(cell) for cell in set(reading.texts["frequency"])}
        table["frequency_hz"] = [known[cell] for cell in reading.texts["frequency"]]
    if "overpressure" in reading:
        levels = np.nan_to_num(reading.numbers["overpressure"])
        table["overpressure_db"] = levels.tolist()
        if (air_sides := reading.sides["overpressure"] * (levels > 0)).any():
            table["overpressure_censored"] = [_CENSORING[side] for side in air_sides.tolist()]
    for key, tidy in (
        *((name, labels.one_spelling) for name in ("site", "station", "shot")),
        ("date", labels.days),
    ):
        if key in reading:
            table[key] = tidy([text[:_LONGEST_NAME] for text in reading.texts[key]])
    return table


def _speed_keys(reading: Reading) -> list[str]:
    """One key for each column of speeds, in the file's order."""
    keys = (key for key in (*record_components.KEYS, "ppv") if key in reading)
    by_column = {reading.layout.columns[key]: key for key in keys}
    return [by_column[column] for column in sorted(by_column)]


def _leave_out_incomplete(reading: Reading, speeds: list[str]) -> None:
    """Without a column for the PPV itself, a blank component could have been the largest."""
    if record_components.has_overall_ppv(reading.layout, WANTED[2]):
        return
    reasons: dict[int, str] = {}
    for key in speeds:
        blank = np.flatnonzero(np.isnan(reading.numbers[key])).tolist()
        title = reading.layout.title(reading.layout.columns[key])
        reasons |= dict.fromkeys(blank, f"{title} is blank, so the largest component is not known")
    reading.leave_out(reasons)


def _largest(reading: Reading, speeds: list[str]) -> tuple[Array, NDArray[np.int8]]:
    """The largest component, and the side on which it is censored.

    It is over range if any component is. It is below the trigger only if no measured component
    reaches the trigger level.
    """
    values = np.abs([reading.numbers[key] for key in speeds])
    sides = np.array([reading.sides[key] for key in speeds])
    largest = np.fmax.reduce(values)
    is_measured = ((values == largest) & (sides == 0)).any(axis=0)
    side = np.where((sides > 0).any(axis=0), 1, np.where(is_measured, 0, -1))
    return largest, side.astype(np.int8)


def _notes(reading: Reading, speeds: list[str]) -> list[str]:
    layout, notes = reading.layout, []
    titles = ", ".join(layout.title(layout.columns[key]) for key in speeds)
    if len(speeds) > 1:
        notes.append(f"Each record's PPV is the largest of {titles}.")
    header = layout.headers[layout.columns["ppv"]]
    if len(speeds) == 1 and headers.holds_any(header, f"{said.VERTICAL}|z"):
        notes.append("Only the vertical PPV was read. Limits apply to the largest component.")
    elif len(speeds) == 2 and not record_components.has_overall_ppv(layout, WANTED[2]):
        notes.append("Only two components were read. Limits apply to the largest of three.")
    if any(reason.startswith("PPV") for _, reason in reading.left_out):
        reading.assumed.append(
            "If a row has no PPV because the instrument did not trigger, write the trigger level "
            "there, such as <2. Leaving out such rows makes the PPV seem to fall too slowly with "
            "distance."
        )
    return notes


def _doubt_weak_vibration(reading: Reading, ppv_mm_s: Array) -> None:
    """A wrong column or unit that no other column betrays may still give unheard-of PPVs."""
    scaled = reading.numbers["distance"] / np.sqrt(reading.numbers["charge"])
    k, exponent = _LOWEST_USUAL_LAW
    if np.median(ppv_mm_s * scaled**exponent) < k:
        reading.assumed.append(
            "The PPVs are far lower than most sites give at these distances and charges. Check "
            "their unit, that the distances are not scaled, and that each charge is per delay."
        )


def _frequency_hz(cell: str) -> float:
    numeral = numerals.parse(cell.lstrip(">≥ "))
    # Of two readings the lower is the stricter.
    value = min(numeral.with_point, numeral.with_comma)
    return value if 0 < value <= HIGHEST_HZ else 0.0
