"""One plane's orientation, as geologists write it in a field book."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
COMPASS = {name: 22.5 * place for place, name in enumerate(_POINTS)}
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "DEGREES": "", "DEG": ""}
_WORDS |= {"东北": "NE", "东南": "SE", "西北": "NW", "西南": "SW"}
_WORDS |= {"北": "N", "南": "S", "东": "E", "西": "W"}
_WORD = re.compile("|".join(_WORDS))
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_PLAIN = re.compile(rf"\+?{_NUMBER}(?:E([+-]\d\d))?")
_BEARING = re.compile(rf"([NS]){_NUMBER}([EW]?)")
_DIP = re.compile(rf"{_NUMBER}[/,]?([NSEW]{{1,3}})")
_LINE = re.compile(r"([NSEW]{1,3})-([NSEW]{1,3})")
_ANGLE = r"[NS]?\s?\d{1,3}(?:[.,]\d+)?\s?[NSEWOL]{0,3}"
_TWO_ANGLES = re.compile(rf"({_ANGLE})\s?(?:[/\\∠→;:]|,\s|(?<=[NSEWO]),?|(?<=\d)\s)\s?({_ANGLE})")
_ABROAD = re.compile(r"[NS]?[\d.,]*[NSEWOL]{1,3}")
# A sum such as strike + 90 can pass 360, but not twice over: 999 marks a missing value.
_MOST_AZIMUTH = 720
# A letter this close to the strike does not tell its two sides apart.
_ALONG_STRIKE_DEG = 5
_DISAGREEMENT_DEG = 10


class Choice(Enum):
    """A choice made in reading a row, which the user may want to check."""

    WRAPPED = auto()
    BY_LETTER = auto()
    RIGHT_HAND_RULE = auto()
    UNLETTERED_QUADRANT = auto()


class Plane(NamedTuple):
    dip_deg: float
    dip_direction_deg: float
    choices: frozenset[Choice] = frozenset()


class NotAPlane(ValueError):
    """The row gives no orientation. The message says why."""


def read_plane(dip: str, dip_direction: str = "", strike: str = "", side: str = "") -> Plane:
    """A plane from its cells, any of which may be blank.

    A strike follows the right-hand rule unless a letter decides. The letter may follow the dip
    ("52SE"), or stand as the dip direction or as `side`.
    """
    angle, letter = _dip(dip)
    letters = [letter] if letter else []
    if tidy(dip_direction) in COMPASS:
        letters, dip_direction = [*letters, tidy(dip_direction)], ""
    if tidy(side) in COMPASS:
        letters.append(tidy(side))
    elif side.strip():
        raise NotAPlane(f"the dip letter {_quoted(side)} is not a compass point")

    choices = set()
    if dip_direction.strip():
        direction = _azimuth(dip_direction, "dip direction")
        if direction > 360:
            choices.add(Choice.WRAPPED)
        _check_against_strike(direction, strike)
    elif strike.strip():
        azimuth = _azimuth(strike, "strike")
        direction = azimuth + 90
        if azimuth > 360:
            choices.add(Choice.WRAPPED)
        if letters:
            direction += 180 * (_apart(direction, COMPASS[letters[0]]) > 90)
            choices.add(Choice.BY_LETTER)
        elif 0 < angle < 90:
            in_quadrants = tidy(strike)[-1] in "NSEW"
            choices.add(Choice.UNLETTERED_QUADRANT if in_quadrants else Choice.RIGHT_HAND_RULE)
    elif angle == 0:
        direction = 0.0
    else:
        raise NotAPlane("a letter alone is no direction" if letters else "the direction is blank")

    for letter in letters if 0 < angle < 90 else ():
        if _apart(direction, COMPASS[letter]) > 90 + _ALONG_STRIKE_DEG:
            raise NotAPlane(f"the letter {letter} contradicts the dip direction")
        if (
            not dip_direction.strip()
            and _apart(direction, COMPASS[letter]) > 90 - _ALONG_STRIKE_DEG
        ):
            raise NotAPlane(f"the letter {letter} lies along the strike, so it picks no side")
    return Plane(angle, round(direction % 360, 9), frozenset(choices))


def two_angles(text: str) -> tuple[str, str] | None:
    """The parts of a plane written in one cell: "45/120", "N45E/30SE" or "120∠45"."""
    parts = _TWO_ANGLES.fullmatch(" ".join(re.sub(r"[°º˚]", "", text[:40].upper()).split()))
    return (parts[1], parts[2]) if parts else None


def place_of_dip(pairs: Sequence[tuple[str, str]]) -> int | None:
    """Whether the dips come first (0) or second (1), if the angles themselves show it."""

    def is_no_dip(text: str) -> bool:
        return (number(text) or 0) > 90 or tidy(text)[:1] in ("N", "S")

    against = [sum(is_no_dip(pair[place]) for pair in pairs) for place in (0, 1)]
    lettered = [sum(has_dip_letter(pair[place]) for pair in pairs) for place in (0, 1)]
    first, second = against[1] + lettered[0], against[0] + lettered[1]
    return 0 if first > 4 * second else 1 if second > 4 * first else None


def has_dip_letter(text: str) -> bool:
    return _DIP.fullmatch(tidy(text).replace("O", "W")) is not None


def is_compass_point(text: str) -> bool:
    return any(tidy(text).replace("O", side).replace("L", "E") in COMPASS for side in "WE")


def meaning_of_o(cells: Iterable[str]) -> str | None:
    """The letter O is west beside an E or L (oeste, ouest), but east beside a W (Ost)."""
    letters = set("".join(cell for cell in map(tidy, cells) if _ABROAD.fullmatch(cell)))
    has_east, has_west = bool(letters & {"E", "L"}), "W" in letters
    return None if has_east == has_west else "W" if has_east else "E"


def in_english(text: str, o_means: str) -> str:
    """A cell with its compass letters in English. L is east (leste)."""
    cell = tidy(text)
    is_abroad = _ABROAD.fullmatch(cell) and set(cell) & {"O", "L"}
    return cell.replace("O", o_means).replace("L", "E") if is_abroad else text


def tidy(text: str) -> str:
    """Capitals, with no degree signs. A space stays only between two digits."""
    text = re.sub(r"[°º˚]", " ", text.upper().replace("−", "-").replace("–", "-"))
    text = unicodedata.normalize("NFKC", text)
    text = _WORD.sub(lambda word: _WORDS[word[0]], text)
    return re.sub(r"(?<!\d)\s|\s(?!\d)", "", " ".join(text.split()))


def number(text: str) -> float | None:
    """A plain angle. No angle needs a thousands separator, so a comma is a decimal mark."""
    found = _PLAIN.fullmatch(tidy(text))
    return float(f"{found[1].replace(',', '.')}e{found[2] or 0}") if found else None


def _quoted(text: str) -> str:
    return f"“{text.strip()[:20]}”"


def _apart(first: float, second: float) -> float:
    return abs((first - second + 180) % 360 - 180)


def _dip(text: str) -> tuple[float, str]:
    if not text.strip():
        raise NotAPlane("the dip is blank")
    lettered = _DIP.fullmatch(tidy(text))
    figure, letter = lettered.groups() if lettered and lettered[2] in COMPASS else (text, "")
    angle = number(figure)
    if angle is None or angle > 90:
        raise NotAPlane(f"the dip {_quoted(text)} is not an angle from 0° to 90°")
    return angle, letter


def _azimuth(text: str, name: str) -> float:
    """From "045", "N30E", "S 40 W", "N120" (east of north) or, of a strike, "NE-SW" or "NE"."""
    azimuth = number(text)
    if azimuth is None:
        azimuth = _bearing(tidy(text))
    if azimuth is None or azimuth >= _MOST_AZIMUTH:
        raise NotAPlane(f"the {name} {_quoted(text)} is not a direction from 0° to 360°")
    return azimuth


def _bearing(text: str) -> float | None:
    if found := _BEARING.fullmatch(text):
        start, angle, towards = found[1], float(found[2].replace(",", ".")), found[3]
        if start == "N" and towards != "W":
            return angle
        if angle > 90 or not towards:
            return None
        return 360 - angle if start == "N" else 180 + (angle if towards == "W" else -angle)
    ends = line.groups() if (line := _LINE.fullmatch(text)) else ()
    if ends and set(ends) <= set(COMPASS) and _apart(*(COMPASS[end] for end in ends)) == 180:
        return COMPASS[ends[0]]
    return COMPASS.get(text)


def _check_against_strike(direction: float, strike: str) -> None:
    try:
        azimuth = _azimuth(strike, "strike")
    except NotAPlane:
        return
    if abs(_apart(direction, azimuth) - 90) > _DISAGREEMENT_DEG:
        raise NotAPlane("the strike and the dip direction are not at right angles")
