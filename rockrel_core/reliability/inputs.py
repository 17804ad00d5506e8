"""An input is a number, an interval or a distribution, which may come from test values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, TypeAlias

import numpy as np

from rockrel_core.errors import InputError, suggestion
from rockrel_core.reliability import laws
from rockrel_core.reliability.marginal import Marginal
from rockrel_core.reliability.small_samples import characteristic_factor, tolerance_factor

# What each family needs, in the order that its law takes them.
FAMILIES = {
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "gamma": ("mean", "sd"),
    "weibull": ("mean", "sd"),
    "gumbel": ("mean", "sd"),
    "beta": ("mean", "sd", "min", "max"),
    "exponential": ("mean",),
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
}
_POSITIVE_FAMILIES = ("lognormal", "gamma", "weibull", "exponential")
_PARAMETERS = ("mean", "sd", "min", "mode", "max")
_UNBOUNDED = (-math.inf, math.inf)
LARGEST_NUMBER = 1e30
TEST_FAMILIES = ("normal", "lognormal")
FEWEST_TESTS = 3
MOST_TESTS = 10_000
_TEST_KEYS = ("tests", "dist", "spot_share")


def _finite(key: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(key, f"must be a number, not {str(value)[:40]!r}.")
    if not -LARGEST_NUMBER < value < LARGEST_NUMBER:  # type: ignore[operator]
        raise InputError(key, f"must be a finite number, smaller than {LARGEST_NUMBER:g}.")
    return float(value)


@dataclass(frozen=True)
class Fixed:
    value: float

    def __post_init__(self) -> None:
        _finite("", self.value)

    @property
    def central(self) -> float:
        return self.value

    @property
    def bounds(self) -> tuple[float, float]:
        return self.value, self.value

    def centred_on(self, centre: float, hold: str = "sd") -> "Fixed":
        return Fixed(centre)


@dataclass(frozen=True)
class Interval:
    """Only the range is known. Probabilistic methods read it as normal with SD = width / 6."""

    low: float
    high: float
    physical: tuple[float, float] = field(default=_UNBOUNDED, kw_only=True)

    def __post_init__(self) -> None:
        if _finite("interval", self.low) > _finite("interval", self.high):
            raise InputError("interval", "its ends are reversed. Put the lower end first.")

    @property
    def central(self) -> float:
        return (self.low + self.high) / 2

    @property
    def bounds(self) -> tuple[float, float]:
        return self.low, self.high

    @cached_property
    def marginal(self) -> Marginal:
        moments = self.central, (self.high - self.low) / 6
        return Marginal(laws.normal(*moments), *self.physical, normal=moments)

    def centred_on(self, centre: float, hold: str = "sd") -> "Interval":
        """Moved to a new midpoint, holding its width ("sd") or its relative width ("cov")."""
        half = (self.high - self.low) / 2 * _stretch(self.central, centre, hold)
        return replace(self, low=centre - half, high=centre + half)


@dataclass(frozen=True)
class Distribution:
    """`mean` and `sd` are the quantity's own, before truncation by `min`, `max` or `physical`."""

    dist: str
    mean: float | None = None
    sd: float | None = None
    min: float | None = None
    max: float | None = None
    mode: float | None = None
    physical: tuple[float, float] = field(default=_UNBOUNDED, kw_only=True)
    # One that comes from a few tests has tails so long that it may have no mean or variance.
    is_from_tests: ClassVar[bool] = False

    def __post_init__(self) -> None:
        self._check_parameters()
        self._check_values()
        if not _is_constant(self) and self.marginal.is_empty:
            raise InputError("", "its limits leave nothing to draw. Widen min and max.")

    def _check_parameters(self) -> None:
        if not isinstance(self.dist, str) or self.dist not in FAMILIES:
            raise InputError("dist", f"is not a known family. {suggestion(self.dist, FAMILIES)}")
        needed = FAMILIES[self.dist]
        takes = f"The {self.dist} family takes {', '.join(needed)}."
        for name in _PARAMETERS:
            if getattr(self, name) is None:
                if name in needed:
                    raise InputError(name, f"is missing. {takes}")
            elif name in (*needed, "min", "max"):
                _finite(name, getattr(self, name))
            else:
                raise InputError(name, f"does not apply. {takes}")

    def _check_values(self) -> None:
        low, high = self._limits
        mean, sd = self.mean, self.sd
        if low > high:
            raise InputError("min", "is above max. Swap them.")
        if sd is not None and sd < 0:
            raise InputError("sd", "cannot be negative. Use 0 for a fixed value.")
        if self.mode is not None and not low <= self.mode <= high:
            raise InputError("mode", "must lie between min and max.")
        if mean is None:
            return
        if (sd == 0 or self.dist == "beta") and not low <= mean <= high:
            raise InputError("mean", "must lie between min and max.")
        if self.dist in _POSITIVE_FAMILIES and sd != 0:
            if mean <= 0:
                raise InputError("mean", f"must be above 0 for the {self.dist} family.")
            if sd and sd > 1e6 * mean:
                raise InputError("sd", "is over a million times the mean. Check its unit.")
        if self.dist == "beta" and sd and sd**2 >= (mean - low) * (high - mean):
            raise InputError(
                "sd", "is too large for a beta distribution with this min and max. Lower it."
            )

    @property
    def _limits(self) -> tuple[float, float]:
        return (
            -math.inf if self.min is None else self.min,
            math.inf if self.max is None else self.max,
        )

    def _cut_to(self, low: float, high: float) -> Marginal:
        parameters = [getattr(self, name) for name in FAMILIES[self.dist]]
        moments = (parameters[0], parameters[1]) if self.dist == "normal" else None
        return Marginal(getattr(laws, self.dist)(*parameters), low, high, normal=moments)

    @cached_property
    def marginal(self) -> Marginal:
        low, high = self._limits
        return self._cut_to(max(low, self.physical[0]), min(high, self.physical[1]))

    @property
    def share_cut_off(self) -> float:
        """The share of the distribution, as stated, that lies outside the physical range."""
        stated = self._cut_to(*self._limits).mass
        return 1 - self.marginal.mass / stated if stated else 0.0

    @property
    def stated_mean(self) -> float:
        if self.mean is not None:
            return self.mean
        return float(np.mean([getattr(self, name) for name in FAMILIES[self.dist]]))

    @property
    def central(self) -> float:
        """The stated mean, or the median where truncation has cut the mean away."""
        if self.marginal.low <= self.stated_mean <= self.marginal.high:
            return self.stated_mean
        return float(self.marginal.from_normal(np.zeros(1))[0])

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """Its stated limits or, on a side with none, the quantile at 3 SD of a normal."""
        low, high = self.marginal.from_normal(np.array([-3.0, 3.0]))
        return (
            float(low if self.min is None else self.marginal.low),
            float(high if self.max is None else self.marginal.high),
        )

    def centred_on(self, centre: float, hold: str = "sd") -> "Distribution":
        """Moved to a new mean, holding its SD or its "cov". Its limits move with it."""
        old = self.stated_mean
        stretch = _stretch(old, centre, "cov" if self.dist == "exponential" else hold)
        moved: dict[str, Any] = {
            name: centre + (value - old) * stretch
            for name in ("mean", "min", "mode", "max")
            if (value := getattr(self, name)) is not None
        }
        return replace(self, sd=None if self.sd is None else self.sd * stretch, **moved)


@dataclass(frozen=True, kw_only=True)
class FromTests(Distribution):
    """The next value, given n tests with mean m and SD s: m + s √(Γ² + 1/n) T.

    T is Student's with n − 1 degrees of freedom. For `dist` "lognormal" the same holds for the
    logarithms. Γ², the `spot_share`, is 1 where one spot governs and 0 where the average does.
    `mean` and `sd` are those of the values themselves. `count` stands in for n, to ask what more
    tests with the same mean and scatter would give.
    """

    tests: tuple[float, ...]
    spot_share: float = 1.0
    count: int | None = None
    is_from_tests: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if self.dist not in TEST_FAMILIES:
            raise InputError("dist", 'must be "normal" or "lognormal" for test values.')
        if not 0 <= _finite("spot_share", self.spot_share) <= 1:
            problem = "must be from 0, where the average governs, to 1, where one spot does."
            raise InputError("spot_share", problem)
        self._check_tests()
        object.__setattr__(self, "mean", float(np.mean(self.tests)))
        object.__setattr__(self, "sd", float(np.std(self.tests, ddof=1)))

    def _check_tests(self) -> None:
        if len(self.tests) < FEWEST_TESTS:
            raise InputError(
                "tests",
                f"needs at least {FEWEST_TESTS} values to show the scatter, not {len(self.tests)}. "
                "Add more, or give a range instead.",
            )
        if np.ptp(self.tests) <= 1e-9 * np.abs(self.tests).max():
            problem = "are all equal, so they show no scatter. Give a fixed value or a range."
            raise InputError("tests", problem)
        if self.dist == "lognormal" and min(self.tests) <= 0:
            problem = "must be above 0 for a lognormal distribution. Correct it, or use normal."
            raise InputError(f"tests.{np.argmin(self.tests)}", problem)

    @property
    def test_count(self) -> int:
        return self.count or len(self.tests)

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """m and s: of the logarithms, for a lognormal."""
        values = np.log(self.tests) if self.dist == "lognormal" else np.array(self.tests)
        return float(values.mean()), float(values.std(ddof=1))

    def _sds_from_centre(self, factor: float) -> float:
        centre, sd = self._moments
        value = centre + factor * sd
        value = float(_capped_exp(value)) if self.dist == "lognormal" else value
        return float(np.clip(value, *np.nextafter(self.physical, self.physical[::-1])))

    def _cut_to(self, low: float, high: float) -> Marginal:
        centre, sd = self._moments
        scale = sd * math.sqrt(self.spot_share + 1 / self.test_count)
        law = laws.student(self.test_count - 1, centre, scale)
        if self.dist == "lognormal":
            law = laws.transformed(law, _capped_exp, np.log, (0.0, math.inf))
        return Marginal(law, low, high)

    @property
    def stated_mean(self) -> float:
        """m, or exp m for a lognormal."""
        return math.exp(self._moments[0]) if self.dist == "lognormal" else self._moments[0]

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """The range that holds 90% of values at 90% confidence, cut to the physical range."""
        factor = tolerance_factor(self.test_count)
        return self._sds_from_centre(-factor), self._sds_from_centre(factor)

    def characteristic(self, spot_share: float) -> tuple[float, float]:
        """The 5% and 95% characteristic values: of one spot for 1, and of the average for 0."""
        factor = characteristic_factor(self.test_count, spot_share)
        return self._sds_from_centre(-factor), self._sds_from_centre(factor)

    def centred_on(self, centre: float, hold: str = "sd") -> "FromTests":
        """Every value shifted, or scaled. A lognormal is always scaled, to stay positive."""
        old = self.stated_mean
        if self.dist == "lognormal":
            return replace(self, tests=tuple(value * centre / old for value in self.tests))
        stretch = _stretch(old, centre, hold)
        return replace(self, tests=tuple(centre + (value - old) * stretch for value in self.tests))


def _capped_exp(logarithm: Any) -> Any:
    return np.exp(np.clip(logarithm, -math.log(LARGEST_NUMBER), math.log(LARGEST_NUMBER)))


Input: TypeAlias = Fixed | Interval | Distribution


def _stretch(old: float, new: float, hold: str) -> float:
    return abs(new / old) if hold == "cov" and old else 1.0


def _is_constant(value: Distribution) -> bool:
    if value.sd is not None and value.sd <= 1e-13 * abs(value.stated_mean):
        return True
    return value.min is not None and value.min == value.max


def parse_input(given: object) -> Input:
    """An input from its form in a study file. No spread means a fixed value."""
    value = given if isinstance(given, Input) else _from_study_form(given)
    if isinstance(value, Interval) and value.low == value.high:
        return Fixed(value.low)
    if isinstance(value, Distribution) and _is_constant(value):
        pinned = value.min is not None and value.min == value.max
        return Fixed(value._limits[0] if pinned else value.stated_mean)
    return value


def _from_study_form(given: object) -> Input:
    if isinstance(given, list | tuple):
        raise InputError("", "is a list. Write a range as { interval = [low, high] }.")
    if not isinstance(given, Mapping):
        return Fixed(_finite("", given))
    if "tests" in given:
        return _from_tests(given)
    known = ("interval",) if "interval" in given else ("dist", *_PARAMETERS, "interval", "tests")
    for key in given:
        if key not in known:
            raise InputError(str(key), f"is not a known key here. {suggestion(key, known)}")
    if "interval" in given:
        ends = given["interval"]
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError("interval", "needs two numbers, such as [20, 24].")
        return Interval(*(_finite("interval", end) for end in ends))
    if "dist" not in given:
        raise InputError("dist", 'is missing. Name the family, such as dist = "normal".')
    return Distribution(**given)


def _from_tests(given: Mapping[str, Any]) -> FromTests:
    for key in given:
        if key not in _TEST_KEYS:
            problem = f"does not apply to test values. {suggestion(key, _TEST_KEYS)}"
            raise InputError(str(key), problem)
    values = given["tests"]
    if not isinstance(values, list | tuple | np.ndarray):
        raise InputError("tests", "must be a list of numbers, such as [31, 34.5, 29].")
    if len(values) > MOST_TESTS:
        raise InputError("tests", f"takes at most {MOST_TESTS:,} values.")
    return FromTests(
        given.get("dist", "normal"),
        tests=tuple(_finite(f"tests.{place}", value) for place, value in enumerate(values)),
        spot_share=given.get("spot_share", 1.0),
    )
