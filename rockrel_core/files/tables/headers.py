"""Reading a header: its words, its unit, and how well it answers to a wanted column."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Number
from rockrel_core.files.tables.wanted import Wanted
from rockrel_core.units import FOOT_M, GRAVITY_M_S2, INCH_MM, POUND_KG

_LENGTHS = {
    "m": (1.0, "metre|metres|meter|meters|metro|metros|mts|米|м"),
    "ft": (FOOT_M, "feet|foot|pies"),
    "km": (1000.0, "kilometres|kilometers|千米"),
    "yd": (3 * FOOT_M, "yds|yard|yards"),
    "cm": (0.01, "厘米|см"),
    "mm": (0.001, "毫米|мм"),
    "in": (INCH_MM / 1000, "inch|inches|pulg|pulgadas"),
    "µm": (1e-6, "um"),
}
_MASSES = {
    "kg": (1.0, "kgs|kilogram|kilograms|kilos|kilogramos|quilos|千克|公斤|кг"),
    "lb": (POUND_KG, "lbs|pound|pounds|libras"),
    "g": (0.001, "gram|grams|克"),
    "t": (1000.0, "tonne|tonnes|吨"),
}
_TIMES = {"s": (1.0, "sec|secs|second|seconds|秒|с"), "ms": (0.001, "msec|milliseconds|毫秒")}
_PER_SECOND = "s|sec|seg|sek|sn|dtk|detik|second|segundo|per s|per sec|per second|s 1|秒|с"
_SHORT_SPEEDS = {
    "in": "|ips",
    "ft": "|fps",
    "mm": "|mmps|mms|mms 1",
    "m": "|mps|ms 1",
    "cm": "|cms|cms 1",
}


def _speed_spellings(length: str) -> str:
    return "|".join(
        f"{word} {per}"
        for word in (length, *_LENGTHS[length][1].split("|"))
        for per in _PER_SECOND.split("|")
    ) + _SHORT_SPEEDS.get(length, "")


_SPEEDS = {f"{name}/s": (size, _speed_spellings(name)) for name, (size, _) in _LENGTHS.items()}
_ACCELERATIONS = {"g": (1.0, ""), "mg": (0.001, "milli g")} | {
    f"{name}/s²": (
        _LENGTHS[name][0] / GRAVITY_M_S2,
        f"{name} sec 2|{name} s s|{name}s 2|{name}ps 2" + "|gal|gals" * (name == "cm"),
    )
    for name in ("m", "cm", "mm", "in", "ft")
}
ACCELERATION_UNITS = tuple(_ACCELERATIONS)
_NOT_CONVERTED = ("MPa", "rad", "ton", "tons", "oz", "mi", "miles")
_PRESSURES = {"Pa": (1.0, "pascal|pascals"), "kPa": (1000.0, ""), "psi": (6894.757293, "")}
_REFERENCE_PA = 20e-6
_KINDS = {
    # A seismograph's channel is kept in mm/s if it is a velocity, and in g if an acceleration.
    "motion": {name: (1000 * size, "") for name, (size, _) in _SPEEDS.items()} | _ACCELERATIONS,
    "length": _LENGTHS,
    "mass": _MASSES,
    "time": _TIMES,
    "speed": _SPEEDS,
    "angle": {"°": (1.0, "deg|degs|degree|degrees|grados|graus|度"), "gon": (0.9, "grad")},
    "frequency": {"Hz": (1.0, "hertz|cps")},
    "level": {"dB": (1.0, "dbl|db l|dbz|db z|db lin|дб"), **_PRESSURES},
    "other": dict.fromkeys(_NOT_CONVERTED, (1.0, "")),
}
# For each stored unit: its kind, then the units a file may use, the stored one first.
_OFFERED = {
    "m": ("length", "m ft km yd cm mm"),
    "mm": ("length", "mm in cm m"),
    "kg": ("mass", "kg lb g t"),
    "mm_s": ("speed", "mm/s in/s cm/s m/s µm/s"),
    "motion": ("motion", f"mm/s in/s cm/s m/s µm/s {' '.join(_ACCELERATIONS)}"),
    "m_s": ("speed", "m/s ft/s km/s"),
    "s": ("time", "s ms"),
    "deg": ("angle", "° gon"),
    "hz": ("frequency", "Hz"),
    "db": ("level", "dB Pa kPa psi"),
}
US_UNITS = {"ft", "yd", "in", "lb", "in/s", "ft/s"}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_AROUND_A_UNIT = r"(?i)^(in|en|em)\s+(?=\w\w|m)|\s*(/|per )\s*(delay|hole|retardo|espera)$"
_CJK = "\u3040-\u9fff"
_TOKEN = re.compile(rf"[{_CJK}]|[^\W\d_{_CJK}]+|\d+|°")
_INITIALS = re.compile(r"\b(?:[A-Z]\.){2,}[A-Z]\b\.?")
_LONGEST = 200
_ONE_DELAY = re.compile(r"(?i)(/|per |in )\s*8\s*ms\b")
# Words that change the meaning of no header.
_FILLERS = (
    "of the to from at in on per for a measured recorded actual observed monitored real value "
    "reading data field de del da do dos das la le el al du des di der por par en em ao "
    "medido medida registrado registrada valor mesure mesuree gemessen gemessene 实 测 值"
)

Words = tuple[str, ...]


@lru_cache(maxsize=4096)
def words(text: str) -> Words:
    """Lower-case words without accents. Each Chinese character counts as one."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:_LONGEST].replace("º", "°"))
    undotted = _INITIALS.sub(lambda initials: initials[0].replace(".", "") + " ", spaced)
    bare = unicodedata.normalize("NFKD", undotted.casefold().replace("\u0131", "i"))
    return tuple(_TOKEN.findall("".join(c for c in bare if not unicodedata.combining(c))))


_SPELLINGS = {
    words(spelling): name
    for kind in _KINDS.values()
    for name, (_, others) in kind.items()
    for spelling in (name, *others.split("|"))
    if words(spelling)
}
_KIND_OF = {name: kind for kind, names in _KINDS.items() for name in names}


def unit_named(text: str) -> str | None:
    """The usual spelling of a unit: "in/s" for "ips" or "[inches per second]"."""
    return _SPELLINGS.get(words(text))


def units_for(stored: str | None) -> list[str]:
    """The units a file may use for a stored one, which comes first."""
    return _OFFERED[stored][1].split() if stored in _OFFERED else []


def factor(unit: str, stored: str) -> float:
    sizes = _KINDS[_OFFERED[stored][0]]
    return sizes[unit][0] / sizes[units_for(stored)[0]][0]


def in_si(values: Number, unit: str, stored: str) -> Number:
    """Values in a file's unit as stored. A pressure p becomes the level 20 log10(p / 20 µPa)."""
    scaled = values * factor(unit, stored)
    if unit not in _PRESSURES:
        return scaled
    with np.errstate(divide="ignore", invalid="ignore"):
        return 20 * np.log10(scaled / _REFERENCE_PA)


def units_in(text: str, stored: str) -> list[str]:
    """The units of one kind that a line of text mentions."""
    said, offered, units = words(text), units_for(stored), []
    place = 0
    while place < len(said):
        spelt = (n for n in (3, 2, 1) if said[place : place + n] in _SPELLINGS)
        length = next(spelt, 1)
        spelling = said[place : place + length]
        if _SPELLINGS.get(spelling) in offered and spelling not in (("in",), ("t",), ("g",)):
            units.append(_SPELLINGS[spelling])
        place += length
    return units


class Header(NamedTuple):
    """`aside` is bracketed text that is no known unit."""

    text: str
    name: Words
    unit: str | None
    aside: str = ""


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    plain = unicodedata.normalize("NFKC", text[:_LONGEST].replace("º", "°"))
    plain = _ONE_DELAY.sub(" per delay", plain)
    asides = list(_BRACKETS.finditer(plain))
    for aside in reversed(asides):
        inside = re.sub(_AROUND_A_UNIT, "", aside[1])
        if unit := unit_named(aside[1]) or unit_named(inside):
            rest = plain[: aside.start()] + aside[1].replace(inside, " ") + plain[aside.end() :]
            return Header(text, words(rest.replace("/", " per ")), unit)
    name = words(plain.replace("/delay", " per delay"))
    outside = words(_BRACKETS.sub(" ", plain))
    for start in range(1, len(outside)):
        if unit := _SPELLINGS.get(outside[start:]):
            kept = outside[: start - (start > 1 and outside[start - 1] == "in")]
            return Header(text, kept + words(" ".join(aside[1] for aside in asides)), unit)
    return _with_inner_unit(text, name) or Header(
        text, name, None, asides[-1][1].strip() if asides else ""
    )


def _with_inner_unit(text: str, name: Words) -> Header | None:
    """A unit that leads or sits inside the name, as in "kg per delay" or "PPV mm/s max"."""
    for length in (3, 2, 1):
        for start in range(len(name) - length + 1):
            unit = _SPELLINGS.get(name[start : start + length])
            if unit and (length > 1 or unit in ("kg", "lb", "ft", "km", "yd")):
                rest = re.sub(r"^(per )?(\d+ ms.*)?", "", " ".join(name[start + length :]))
                before, after = "".join(name[start - 1 : start]), rest.partition(" ")[0]
                # Such as kg/m, mm/s² or 0.1 mm/s, which are other units.
                if (after,) in _SPELLINGS or after.isdigit() or before.isdigit():
                    return Header(text, name, None, f"{before} {unit} {after}")
                return Header(text, name, unit)
    return None


def _holds(name: Words, phrase: Words) -> bool:
    if len("".join(phrase)) <= 2 and "".join(phrase).isascii():
        return name == phrase
    return _contains(name, phrase) or "".join(name) == "".join(phrase)


def _contains(name: Words, phrase: Words) -> bool:
    size = len(phrase)
    return any(
        all(map(_is_form_of, name[start : start + size], phrase))
        for start in range(len(name) - size + 1)
    )


def _is_form_of(word: str, singular: str) -> bool:
    if not word.startswith(singular[:2]) or len(singular) < 3:
        return word == singular
    return word in (singular, f"{singular}s", f"{singular}es", f"{singular[:-1]}ies")


@lru_cache(maxsize=256)
def _phrases(names: str) -> list[Words]:
    return [phrase for phrase in map(words, names.split("|")) if phrase]


@lru_cache(maxsize=256)
def _phrases_by_start(names: str) -> dict[str, list[Words]]:
    by_start: dict[str, list[Words]] = {}
    for phrase in _phrases(names):
        by_start.setdefault(phrase[0][:2], []).append(phrase)
    return by_start


def _possible(name: Words, names: str) -> list[Words]:
    """The phrases that begin as a word of this name does. Every row of text may be a header."""
    by_start = _phrases_by_start(names)
    starts = {word[:length] for word in (*name, "".join(name)) for length in (1, 2)}
    return [phrase for start in starts & by_start.keys() for phrase in by_start[start]]


@lru_cache(maxsize=256)
def _vocabulary(names: str) -> frozenset[str]:
    phrases = _phrases(names.replace(" ", "|")) + _phrases(names)
    known = {word for phrase in phrases for word in (*phrase, "".join(phrase))}
    return frozenset(known | {word + end for word in known if len(word) > 2 for end in ("s", "es")})


def unknown_words(header: Header, want: Wanted) -> Words:
    """The words of a header that the wanted column does not account for."""
    known = _vocabulary("|".join([*want.names, want.doubtful, want.fillers, want.label, _FILLERS]))
    of_unit = {word for spelt, unit in _SPELLINGS.items() if unit == header.unit for word in spelt}
    return tuple(w for w in header.name if w not in known and w not in of_unit and not w.isdigit())


def holds_any(header: Header, phrases: str) -> bool:
    return any(_contains(header.name, phrase) for phrase in _possible(header.name, phrases))


class Fit(NamedTuple):
    """How well a header answers to a wanted column. Less is better."""

    rank: int
    spare_letters: int


def fit(header: Header, want: Wanted) -> Fit | None:
    if holds_any(header, want.never):
        return None
    kind = _OFFERED[want.unit][0] if want.unit in _OFFERED else None
    # A lone trailing letter may be a label ("PPV T") as well as a unit.
    if kind and header.unit and header.unit not in _KINDS[kind]:
        is_unusual = _KIND_OF[header.unit] in ("other", "motion")
        if is_unusual or len(header.unit) == 1 == len(words(header.text)[-1]):
            header = header._replace(name=words(header.text))
        else:
            return None
    for rank, names in enumerate([*want.names, want.doubtful]):
        held = [one for one in _possible(header.name, names) if _holds(header.name, one)]
        if held:
            return Fit(rank, len("".join(header.name)) - max(len("".join(p)) for p in held))
    # The template's own headers always match.
    own = header.name in (words(want.key), words(want.label))
    return Fit(0, 0) if own else None


def candidates(read: Sequence[Header], wanted: Sequence[Wanted]) -> dict[str, dict[int, Fit]]:
    """A header goes to whatever it names most fully: "Dip direction" is no dip."""
    found: dict[str, dict[int, Fit]] = {want.key: {} for want in wanted}
    for column, header in enumerate(read):
        if not header.name:
            continue
        fits = {want.key: its for want in wanted if (its := fit(header, want))}
        if fits:
            key = min(fits, key=lambda key: fits[key].spare_letters)
            found[key][column] = fits[key]
    return found


def named(read: Sequence[Header], choice: str) -> list[int]:
    exact = [i for i, header in enumerate(read) if header.text == choice.strip()]
    asked = words(choice)
    loose = [i for i, h in enumerate(read) if asked and asked in (h.name, words(h.text))]
    return exact or loose
