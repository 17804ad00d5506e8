"""Reading monitoring records from a user's file."""

from typing import Any

import numpy as np

from rockrel_core.files.tables import Reading, Wanted, numerals
from rockrel_core.study.analyses.vibration.records import (
    FARTHEST_M,
    FASTEST_MM_S,
    HEAVIEST_KG,
    HIGHEST_HZ,
    LEAST,
)

_TRANSVERSE = "tran|trans|transverse|transversal|tangential|ppv t|ppvt|vt|切向"
_LONGITUDINAL = "long|longitudinal|radial|ppv l|ppvl|ppv r|vl|径向"
_VERTICAL = "vert|vertical|vertikal|ppv v|ppvv|垂向|垂直"
_DERIVED = "log|ln|predicted|calculated|estimated|expected|limit|allowed|allowable|permitted|预测"
_FREQUENCY = "frequency|freq|frequence|frecuencia|frequencia|frequenz|频率|主频|частота|hz"
_DISTANCE = (
    "distance|dist|distancia|distanza|abstand|entfernung|afstand|avstand|odleglosc|mesafe|"
    "uzaklik|jarak|расстояние|距离|爆心距"
)
_MEASURED = f"{_DISTANCE}|{_FREQUENCY}|ppv|velocity|charge|easting|northing|x|y|factor|constant"

WANTED = (
    Wanted(
        "distance",
        "Distance",
        [_DISTANCE, "range|radius|offset", "d|r"],
        "m",
        never=f"{_DERIVED}|scaled|scale|sd|reduced|reduite|escalada|escalonada|skaliert|"
        "skalierter|skalierte|scalata|vertical|比例|приведенное",
        at_least=LEAST,
        at_most=FARTHEST_M,
        example=[180, 320, 540],
    ),
    Wanted(
        "charge",
        "Charge per delay",
        [
            "mic|mcpd|cpd|per delay|charge delay|instantaneous|max charge|maximum charge|qmax|wmax|"
            "q max|w max|charge unitaire|par retard|por retardo|por espera|carga operante|"
            "per ritardo|zundzeitstufe|zeitstufe|gecikme basina|单段|段药量|单响|на ступень",
            "charge|carga|carica|lademenge|ladung|ladunek|laddning|sarj|药量|заряд|заряда",
            "explosive|explosives|explosivo|sprengstoff",
            "weight|mass|wt|masse|peso",
            "w|q",
        ],
        "kg",
        never=f"{_DERIVED}|total|totale|tot|gesamt|gesamtlademenge|toplam|hole|holes|trou|barreno|"
        "scaled|factor|specific|type|length|per blast|per shot|per round|rock|总|单孔|общая|"
        "mic peak|air|pa|psi",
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
            "velocity|vibration|vitesse|velocidad|velocidade|velocita|vibracion|geschwindigkeit|"
            "schwinggeschwindigkeit|predkosc|hiz|hizi|скорость|速度",
            f"v|{_VERTICAL}",
        ],
        "mm_s",
        never=f"{_DERIVED}|{_TRANSVERSE}|{_LONGITUDINAL}|{_FREQUENCY}|wind|wave|detonation|vod",
        doubtful="pvs|vector sum|resultant|peak",
        at_least=LEAST,
        at_most=FASTEST_MM_S,
        example=[8.4, 6.1, 4.2],
    ),
    # Read as text: ">100" is no reason to lose a record.
    Wanted(
        "frequency",
        "Frequency",
        ["dominant frequency|main frequency|主频", _FREQUENCY, "f"],
        never=f"{_TRANSVERSE}|{_LONGITUDINAL}|{_VERTICAL}|air|mic|sampling|sample",
        required=False,
        example=[32, 21, 14],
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
        ["station|estacion|messpunkt|messstelle|测点", "receiver|receptor", "location", "monitor"],
        never=_MEASURED,
        required=False,
        example=["Gate", "Farm", "School"],
    ),
    *(
        Wanted(key, label, [names], "mm_s", never=f"{_DERIVED}|{_FREQUENCY}", required=False)
        for key, label, names in (
            ("transverse", "Transverse PPV", _TRANSVERSE),
            ("longitudinal", "Longitudinal PPV", _LONGITUDINAL),
        )
    ),
)


def _frequency_hz(cell: str) -> float:
    numeral = numerals.parse(cell.lstrip(">≥ "))
    # Of two readings the lower is the stricter.
    value = min(numeral.with_point, numeral.with_comma)
    return value if 0 < value <= HIGHEST_HZ else 0.0


def table_of(reading: Reading) -> dict[str, Any]:
    """A file's rows in the form of `RecordsSpec`."""
    notes, ppv = [], reading.numbers["ppv"]
    others = [key for key in ("transverse", "longitudinal") if key in reading]
    if len(others) < 2:  # a lone "Long" with no unit may be a longitude
        others = [key for key in others if key in reading.layout.units]
    if others:
        ppv = np.fmax.reduce([ppv, *(np.abs(reading.numbers[key]) for key in others)])
        titles = ", ".join(f"“{reading.header(key)[:60]}”" for key in ("ppv", *others))
        notes.append(f"Each record's PPV is the largest of {titles}.")
    elif "vert" in reading.header("ppv").lower():
        notes.append("Only the vertical PPV was read. Limits apply to the largest component.")
    table: dict[str, Any] = {
        "distance_m": reading.numbers["distance"].tolist(),
        "charge_kg": reading.numbers["charge"].tolist(),
        "ppv_mm_s": ppv.tolist(),
        "row": reading.rows.tolist(),
        "notes": notes,
    }
    if "frequency" in reading:
        known = {cell: _frequency_hz(cell) for cell in set(reading.texts["frequency"])}
        table["frequency_hz"] = [known[cell] for cell in reading.texts["frequency"]]
    for key in ("site", "station"):
        if key in reading:
            table[key] = [name[:200] for name in reading.texts[key]]
    return table
