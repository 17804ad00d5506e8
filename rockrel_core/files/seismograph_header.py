"""What the lines above a seismograph record say of its unit and its peaks, in any language."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rockrel_core.files.tables import Layout, headers
from rockrel_core.files.tables.headers import Header, holds_any, words
from rockrel_core.units import INCH_MM

UNIT_NAMES = "units?|unidad(?:es?)?|unit[eé]s?|unit[aà]|einheit(?:en)?|birim|satuan|单位|единиц[аы]"
_PEAK = (
    "ppv|vpp|pcpv|peak|max|maximum|maxima|maximo|vmax|pico|pic|crete|spitzenwert|maximalwert|"
    "maksimum|en buyuk|tepe|puncak|峰值|最大|пик|максимум"
)
_NOT_A_PEAK = (
    "range|rango|faixa|plage|messbereich|scale|escala|trigger|threshold|umbral|gatilho|seuil|"
    "limit|limite|allowed|allowable|alarm|warning|sum|pvs|vector|vectorial|vetorial|resultant|"
    "resultante|resolution|sensitivity|test|量程|触发|合速度|灵敏度|time of peak|"
    "acceleration|displacement|wind"
)
_ROUND_STEPS_MM_S = (2.5, 1, INCH_MM / 4)
_NUMBER = re.compile(r"(?<![A-Za-z\d.,_^])(?<!s-)\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_NOT_A_SPEED = re.compile(
    r"(?i)v\s*/\s*\(?\s*\w+\s*/\s*s\w*\)?"  # a geophone's sensitivity, such as V/(m/s)
    r"|[\d.,]+\s*(hz|ms|sec|s|db\w?|pa|sps)\b|\d+([:/-]\d+){2,}|\b(ch|channel|canal)\s*\d"
)
_LENGTH_PER_WORD = re.compile(r"\b(?:mm|cm|[µu]m|m)\s*/\s*[^\W\d]+\b")
_JOINED_PPV = re.compile(r"(?i)(?<=[a-z])(?=ppv)|(?<=ppv)(?=[a-z])")


class _Line(NamedTuple):
    """`unit` is the one unit of speed that a line mentions, and `numbers` could be speeds."""

    said: Header
    numbers: list[float]
    unit: str | None


class StatedPeak(NamedTuple):
    """`channel` is a position among the channels, or None for a peak of the whole record."""

    channel: int | None
    value: float
    unit: str | None


def _lines(layout: Layout) -> Iterator[_Line]:
    """The lines that are not about a setting or another quantity."""
    for text in layout.lines_above():
        said = Header(text, words(_JOINED_PPV.sub(" ", text)), None)
        if holds_any(said, _NOT_A_PEAK):
            continue
        # A comma between two digits is a decimal mark, unless the line has a decimal point too.
        parting = "," if re.search(r"\d\.\d", text) else r"(?<!\d),|,(?!\d)"
        text = _NOT_A_SPEED.sub(" ", re.sub(parting, " ", text))
        speeds = set(headers.units_in(text, "mm_s"))
        numbers = [float(number.replace(",", ".")) for number in _NUMBER.findall(text)]
        yield _Line(said, numbers, speeds.pop() if len(speeds) == 1 else None)


def stated_unit(layout: Layout) -> str | None:
    """The unit of speed that a line gives with no value, such as "Velocity in cm/s".

    Failing that, it is the unit of the stated peaks, with which the samples are then compared.
    """
    units = {line.unit for line in _lines(layout) if line.unit and not line.numbers}
    units = units or {peak.unit for peak in stated_peaks(layout, ()) if peak.unit}
    units = units or set(_unknown_speeds(layout))
    return units.pop() if len(units) == 1 else None


def _unknown_speeds(layout: Layout) -> Iterator[str]:
    """A length over a word that is not known, such as "cm/saniye", which the user must explain."""
    for line in _lines(layout):
        if not line.numbers and not line.unit:
            spelt = _LENGTH_PER_WORD.findall(line.said.text)
            yield from (unit for unit in spelt if not headers.unit_named(unit))


def measured_speeds_mm_s(layout: Layout) -> Iterator[float]:
    """Speeds stated under any name, with the decimals of a measurement. A setting is round."""
    for _, numbers, unit in _lines(layout):
        if unit is None or unit == "m/s":  # such as a wave's speed
            continue
        for number in numbers:
            speed = number * headers.factor(unit, "mm_s")
            is_round = any(abs(math.remainder(speed, step)) < 1e-6 for step in _ROUND_STEPS_MM_S)
            if not is_round:
                yield speed


def stated_peaks(layout: Layout, channels: Sequence[Header]) -> Iterator[StatedPeak]:
    """The peak velocities that the instrument states."""
    for said, numbers, unit in _lines(layout):
        named = [
            place
            for place, channel in enumerate(channels)
            if channel.name and holds_any(said, " ".join(channel.name))
        ]
        is_ppv = holds_any(said, "ppv|vpp|vmax") and not holds_any(said, "freq|frequency|time")
        if numbers and (is_ppv or (unit and (named or holds_any(said, _PEAK)))):
            yield StatedPeak(named[0] if len(named) == 1 else None, max(numbers), unit)
