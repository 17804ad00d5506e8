"""Reading an input typed in one table cell: the inverse of `listing.input_text`."""

import re
from typing import Any

from rockrel_core import units
from rockrel_core.errors import InputError

HELP = (
    "Type 35, a range as 20 to 24, a mean and SD as 35 +- 3 or lognormal 35 +- 3, or test values "
    "as tests 31, 34.5, 29."
)

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_SHORTHAND = re.compile(
    rf"(?:(?P<dist>[a-z]+)\s+)?(?P<first>{_NUMBER})"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<sd>{_NUMBER})|\s*(?:to|–|-)\s*(?P<high>{_NUMBER}))?"
    rf"(?P<limits>(?:\s*,\s*(?:min|max|mode)\s+{_NUMBER})*)"
)
_TESTS = re.compile(
    r"(?:(?P<dist>[a-z]+)\s+)?tests?:?(?P<values>.*?)"
    rf"(?:(?P<average>average)|spot share\s+(?P<share>{_NUMBER}))?",
    re.DOTALL,
)
_DIGITS_ROUND_A_COMMA = re.compile(r"\d,\d")


def read_numbers(text: str, unit: str) -> list[float]:
    """Numbers in the units shown, separated by commas, semicolons, spaces or lines, in SI."""
    numbers = []
    for word in filter(None, re.split(r"[\s,;]+", text.replace("−", "-"))):
        if not re.fullmatch(_NUMBER, word.lower()):
            raise InputError("", f"{word[:20]!r} is not a number.")
        numbers.append(units.stored(float(word), unit))
    return numbers


def read_test_values(text: str, unit: str) -> list[float]:
    """As `read_numbers`, but a comma that may be a decimal or thousands mark is refused.

    "34,5" read as two tests would give a scatter that was never measured.
    """
    if re.search(r"[\s;]", text.strip(" \t\r\n;")):
        for word in re.split(r"[\s;]+", text):
            if _DIGITS_ROUND_A_COMMA.search(word):
                raise InputError(
                    "",
                    f"{word[:20]!r} could be one number or more. Write decimals with a point and "
                    "no thousands mark, and put a space after each comma between values.",
                )
    return read_numbers(text, unit)


def read_pairs(text: str, unit: str) -> list[list[float]]:
    """Two columns of numbers, one pair on each line, in SI."""
    columns: list[list[float]] = [[], []]
    for number, line in enumerate(text.splitlines(), 1):
        try:
            pair = read_test_values(line, unit)
        except InputError as error:
            raise InputError("", f"Line {number}: {error.problem}") from None
        if len(pair) not in (0, 2):
            raise InputError("", f"Line {number} needs two numbers, not {len(pair)}.")
        for column, value in zip(columns, pair, strict=False):
            column.append(value)
    return columns


def _read_tests(match: re.Match[str], unit: str) -> dict[str, Any]:
    given: dict[str, Any] = {"tests": read_test_values(match["values"], unit)}
    if match["dist"]:
        given["dist"] = match["dist"]
    if match["average"] or match["share"]:
        given["spot_share"] = float(match["share"] or 0)
    return given


def read_input_text(text: str, unit: str) -> Any:
    """The study form, in SI, of text in the units on show."""
    typed = text.strip().lower().replace("−", "-")
    if tests := _TESTS.fullmatch(typed):
        return _read_tests(tests, unit)
    match = _SHORTHAND.fullmatch(typed[:200])
    if not match:
        raise InputError("", f"cannot read {text[:40]!r}. {HELP}")
    first, sd, high = (
        None if match[name] is None else units.stored(float(match[name]), unit)
        for name in ("first", "sd", "high")
    )
    limits = {
        name: units.stored(float(value), unit)
        for name, value in re.findall(rf"(min|max|mode)\s+({_NUMBER})", match["limits"])
    }
    if high is not None:
        ends = {"dist": match["dist"], "min": first, "max": high}
        return (ends if match["dist"] else {"interval": [first, high]}) | limits
    if sd is None and not match["dist"] and not limits:
        return first
    spread = {} if sd is None else {"sd": sd}
    return {"dist": match["dist"] or "normal", "mean": first} | spread | limits
