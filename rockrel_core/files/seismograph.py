"""Seismograph records: Instantel ASCII exports and plain tables of velocity or acceleration."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files import seismograph_header
from rockrel_core.files.export import Column, Table
from rockrel_core.files.tables import Choices, Layout, Reading, Wanted, headers, numerals
from rockrel_core.files.tables.layout import find_table
from rockrel_core.files.tables.matching import match_columns
from rockrel_core.files.tables.sheets import HEAD_ROWS, open_sheets

FEWEST_SAMPLES = 16
_ACCELERATION = (
    "acceleration|accel|acc|accx|accy|accz|ax|ay|az|aceleracion|aceleracao|accelerazione|"
    "beschleunigung|ускорение|加速度"
)
_NOT_GROUND_MOTION = (
    "mic|micl|mica|microphone|air|airblast|sound|pressure|overpressure|sum|pvs|vs|resultant|vector"
    "|displacement|disp|sample|index|no|number|id|合速度"
    "|time|date|temp|temperature|battery|voltage|ppv|frequency|freq"
)
_CHANNEL_NAMES = (
    "tran|trans|transverse|transversal|t|x|vx|east|切向|velocity|vel|速度|振速",
    "vert|vertical|v|z|vz|up|垂向|垂直",
    "long|longitudinal|radial|rad|l|r|y|vy|north|径向",
)
_RATE_NAMES = (
    r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|(?:tasa|frecuencia) de muestreo|abtastrate|"
    r"(?:taxa|frequ[eê]ncia) de amostragem|fr[eé]quence d.[eé]chantillonnage|采样频?率|"
    r"[öo]rnekleme (?:h[\u0131i]z[\u0131i]|frekans[\u0131i])|(?:laju|frekuensi) (?:sampel|sampling)"
)
_TIME_NAMES = ["time|seconds|elapsed|temps|tempo|tiempo|zeit|时间", "t|s|sec|ms"]
TIME = Wanted("time", "Time", _TIME_NAMES, "s", never="date", required=False)
CHANNELS = [
    Wanted(
        f"channel_{n}", f"Channel {n}", [names], "motion", never=_NOT_GROUND_MOTION, required=False
    )
    for n, names in enumerate(_CHANNEL_NAMES, 1)
]
WANTED = [TIME, *CHANNELS]


class Record(NamedTuple):
    """`channels` maps each column's name to its velocities in mm/s, or its accelerations in g.

    `unreached_mm_s` holds any PPV that the instrument states and a channel's samples fall short of.
    """

    rate_hz: float
    start_s: float
    channels: dict[str, Array]
    unreached_mm_s: Mapping[str, float] = {}
    is_acceleration: bool = False


def template() -> bytes:
    times = np.arange(32) / 1024
    traces = [Column(name, [None] * len(times), "mm_s") for name in ("Tran", "Vert", "Long")]
    return Table("Template", [Column("Time", times, "s"), *traces]).csv()


def find_layout(data: bytes, wanted: Sequence[Wanted], choices: Choices) -> Layout:
    """Channels are taken in the file's order, whatever they are called."""
    layout = find_table(open_sheets(data), wanted, choices)
    columns, fits = dict(choices.columns), headers.candidates(layout.headers, wanted)
    chosen = {
        key: {choice - 1} if isinstance(choice, int) else {*headers.named(layout.headers, choice)}
        for key, choice in columns.items()
    }
    taken = set().union(*chosen.values())
    times = _time_columns(layout, fits["time"])
    if len(times - taken) == 1:
        columns.setdefault("time", min(times - taken) + 1)
    named = {column for want in CHANNELS for column in fits[want.key]}
    found = _channel_columns(layout, named, times | chosen.get("time", set()))
    keys = [want.key for want in CHANNELS]
    if not layout.header_row and len(layout.headers) > 1 and "time" not in columns:
        found = []
        layout.ask("columns.time", "the file has no header. Say which column is time, or none.")
    elif len(found) > len(keys):
        found = []
        if chosen.keys().isdisjoint(keys):
            problem = "more than three columns could be channels. Choose one instrument's."
            layout.ask("columns.channel_1", problem)
    # A column stays in its own channel, or changes places with the one chosen instead of it.
    usual = dict(zip(keys, found, strict=False))
    displaced = [c for key, c in usual.items() if columns.get(key) and c not in taken]
    for key in keys:
        if key not in columns:
            column = usual.get(key, -1)
            if column in taken:
                column = displaced.pop(0) if displaced else -1
            columns[key] = column + 1
    if not any(columns[key] for key in keys):
        layout.ask(
            "columns.channel_1",
            "no column of velocities or accelerations was found. Say which it is.",
        )
    match_columns(layout, wanted, replace(choices, columns=columns, units=_units(layout, choices)))
    _check_quantity(layout)
    return layout


def _check_quantity(layout: Layout) -> None:
    """An acceleration read as a velocity would be wrong by a factor of hundreds."""
    keys = [want.key for want in CHANNELS if want.key in layout.columns]
    is_acceleration = [layout.units.get(key) in headers.ACCELERATION_UNITS for key in keys]
    titles = [line for line in layout.lines_above() if not re.search(r"\d\.\d", line)]
    is_titled = any(_says_acceleration(headers.read_header(line)) for line in titles)
    for key, of_acceleration in zip(keys, is_acceleration, strict=True):
        column = layout.columns[key]
        title = layout.title(column)
        if key not in layout.units and (is_titled or _says_acceleration(layout.headers[column])):
            layout.ask(f"units.{key}", f"{title} seems to be an acceleration. Say its unit.")
        elif any(is_acceleration) and not of_acceleration:
            problem = f"{title} is not in a unit of acceleration, and another channel is."
            layout.ask(f"units.{key}", f"{problem} Change its unit or its column.")


def _says_acceleration(header: headers.Header) -> bool:
    if header.unit in headers.units_for("mm_s"):
        return False
    return header.unit in headers.ACCELERATION_UNITS or headers.holds_any(header, _ACCELERATION)


def _time_columns(layout: Layout, fits: Mapping[int, headers.Fit]) -> set[int]:
    """A column headed T is the transverse channel unless it rises."""
    rows = layout.first_rows(HEAD_ROWS)

    def rises(column: int) -> bool:
        values = np.array([_number(row[column])[0] for row in rows])
        return bool((np.diff(values) >= 0).all() and values[-1] > values[0])

    timed = {column for column, header in enumerate(layout.headers) if header.unit in ("s", "ms")}
    named = {column for column, fit in fits.items() if fit.rank == 0 or rises(column)}
    return (timed & named) or named or {column for column in timed if rises(column)}


def _channel_columns(layout: Layout, named: set[int], times: set[int]) -> list[int]:
    """Every column of numbers that is not plainly something else.

    Accelerations are taken only from a file that has no column marked as a velocity.
    """
    rows = layout.first_rows(20)
    possible = [
        column
        for column, header in enumerate(layout.headers)
        if column not in times
        and header.unit in (None, *headers.units_for("motion"))
        and (header.text or not layout.header_row)
        and not headers.holds_any(header, _NOT_GROUND_MOTION)
    ]
    likely = {column for column in possible if column in named or layout.headers[column].unit}
    accelerations = {column for column in possible if _says_acceleration(layout.headers[column])}
    if accelerations and likely <= accelerations:
        likely = accelerations
        possible = sorted(accelerations)
    else:
        likely -= accelerations
        possible = [column for column in possible if column not in accelerations]
    filled = {c for c in possible if any(numerals.looks_numeric(row[c]) for row in rows)}
    for column in sorted(likely - filled):
        layout.assumed.append(f"{layout.title(column)} starts with no numbers, and was not read.")
    return sorted(likely & filled if len(likely & filled) >= len(CHANNELS) else filled)


def _units(layout: Layout, choices: Choices) -> dict[str, str]:
    """A unit stated for one channel, or above the table, serves those whose header has none."""
    stated = [choices.units[want.key] for want in CHANNELS if want.key in choices.units]
    above = re.split(r"\band\b|[,;]", _fact(layout, seismograph_header.UNIT_NAMES))[0].strip()
    if not headers.unit_named(above):
        above = seismograph_header.stated_unit(layout) or above
    shared = stated[0] if stated else above
    kind = headers.units_for("mm_s")
    if headers.unit_named(shared) in headers.ACCELERATION_UNITS:
        kind = headers.units_for("motion")
    has_own = any(header.unit in kind for header in layout.headers)
    implied = {want.key: shared for want in CHANNELS if shared and not has_own}
    return implied | dict(choices.units)


def _fact(layout: Layout, names: str) -> str:
    """The value of a line above the table, such as "Sample Rate : 1024 sps"."""
    pattern = re.compile(
        rf"[#\s]*(?:{names})\s*(?:\(\w+\))?(?:\s*[:：=,]\s*|\s+)(.+)", re.IGNORECASE
    )
    return next((fact[1] for line in layout.lines_above() if (fact := pattern.fullmatch(line))), "")


def _number(text: str) -> tuple[float, str]:
    """A fact's value, NaN if it has none, and its unit."""
    numeral = numerals.parse(text)
    return numeral.read_with("."), numeral.unit


def record_of(reading: Reading, rate_hz: float | None = None) -> Record:
    """`rate_hz` serves a file with no times and no rate. Doubts join `reading.assumed`."""
    keys = [want.key for want in CHANNELS if want.key in reading]
    _keep_unbroken(reading)
    if len(reading) < FEWEST_SAMPLES:
        raise InputError("data", f"has {len(reading)} samples. A record needs {FEWEST_SAMPLES}.")
    layout = reading.layout
    stated, unit = _number(_fact(layout, _RATE_NAMES))
    stated *= 1000 if unit.lower() == "khz" else 1
    if "time" in reading:
        rate, start = _rate_of_times(reading), float(reading.numbers["time"][0])
    else:
        rate = stated if stated > 0 else rate_hz or math.nan
        before = _number(_fact(layout, "pre-?trigger length").replace(",", "."))[0]
        start = -abs(before) if abs(before) > 0 else 0.0
    if math.isnan(rate):
        raise InputError(
            "sample_rate_hz", "the file gives no times or sample rate. State the rate."
        )
    for other in (stated, rate_hz):
        if other and abs(other / rate - 1) > 0.01:
            problem = (
                f"{units.text(other, 'hz')} is stated, but the file gives {units.text(rate, 'hz')}."
            )
            raise InputError("sample_rate_hz", f"{problem} Check it, and the unit of time.")
    channels: dict[str, Array] = {}
    for key in keys:
        column = layout.columns[key] + 1
        name = reading.header(key)[:60] or f"Column {column}"
        channels[f"{name} {column}" if name in channels else name] = reading.numbers[key]
    if layout.units.get(keys[0]) in headers.ACCELERATION_UNITS:
        return Record(rate, start, channels, is_acceleration=True)
    return Record(rate, start, channels, _unreached_peaks(reading, keys, list(channels)))


def _keep_unbroken(reading: Reading) -> None:
    """Rows may be dropped from the ends. A gap would shift the times, and could hide the peak."""
    blank = np.isnan(np.column_stack(list(reading.numbers.values()))).any(axis=1)
    reading.leave_out(dict.fromkeys(np.flatnonzero(blank).tolist(), "A sample is blank"))
    first, last = reading.rows[[0, -1]]
    for row, reason in reading.left_out:
        if first < row < last:
            problem = f"row {row} breaks the record. {reason}. Every sample is needed."
            raise InputError("data", problem)


def _rate_of_times(reading: Reading) -> float:
    times = reading.numbers["time"] - reading.numbers["time"][0]
    count, steps = np.arange(len(times)), np.diff(times)
    step, offset = np.polyfit(count, times, 1)
    wander = np.abs(times - offset - step * count)
    # Times printed with too few decimals repeat, and then jump by their last digit.
    is_coarse = (steps == 0).mean() > 0.05 and steps.max() > 0
    grain = steps[steps > 0].min() if is_coarse else step
    if steps.min() < 0 or step <= 0 or steps.max() > 1.75 * grain or wander.max() > 0.75 * grain:
        row = reading.rows[np.argmax(np.abs(steps - np.median(steps))) + 1]
        problem = (
            f"has times that do not rise in even steps, at row {row}. Export the record again."
        )
        raise InputError("data", problem)
    rate = float(1 / step)
    # Rounded times blur the rate, so take the whole number if it fits them as well.
    drift = abs(round(rate) - rate) * step * times[-1]
    return float(round(rate)) if drift <= wander.max() + 1e-6 * step else rate


def _unnamed_peaks(reading: Reading, keys: Sequence[str]) -> list[seismograph_header.StatedPeak]:
    """Speeds under words that are not understood, if not even the vector sum reaches them."""
    vector_sum = np.linalg.norm([reading.numbers[key] for key in keys], axis=0).max()
    return [
        seismograph_header.StatedPeak(None, speed, "mm/s")
        for speed in seismograph_header.measured_speeds_mm_s(reading.layout)
        if speed > vector_sum + _tolerance_mm_s(speed)
    ]


def _tolerance_mm_s(stated_mm_s: float) -> float:
    """Samples are printed to about 0.03 mm/s."""
    return 0.02 * stated_mm_s + 0.03


def _unreached_peaks(
    reading: Reading, keys: Sequence[str], names: Sequence[str]
) -> dict[str, float]:
    """The PPVs that the instrument states and the samples do not reach, by channel."""
    layout = reading.layout
    peaks = [float(np.abs(reading.numbers[key]).max()) for key in keys]
    titles = [layout.headers[layout.columns[key]] for key in keys]
    unreached: dict[str, float] = {}
    stated_peaks = list(seismograph_header.stated_peaks(layout, titles))
    for channel, value, unit in stated_peaks or _unnamed_peaks(reading, keys):
        place = int(np.argmax(peaks)) if channel is None else channel
        stated = value * headers.factor(unit or layout.units.get(keys[place], "mm/s"), "mm_s")
        tolerance = _tolerance_mm_s(stated)
        if stated > peaks[place] + tolerance:
            unreached[names[place]] = max(stated, unreached.get(names[place], 0))
        elif channel is None or peaks[place] < stated + tolerance:
            continue
        whose = "" if channel is None else f"{names[place]} "
        reading.assumed.insert(
            0,
            f"The instrument states a {whose}PPV of {units.text(stated, 'mm_s')}, but the samples "
            f"give {units.text(peaks[place], 'mm_s')}. The file may be cut short or edited, or in "
            "another unit.",
        )
    return unreached
