"""Limit states whose failure probability is published or has a closed form."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.verification import Check
from rockrel_core import reliability
from rockrel_core.reliability.small_samples import characteristic_factor

TITLE = "Reliability engine"
NOT_REPRODUCED: list[str] = []


def _each(count: int, dist: str = "normal", **parameters: float) -> list[dict[str, Any]]:
    return [{"dist": dist} | (parameters or {"mean": 0, "sd": 1})] * count


_RARE: list[tuple[str, Any, list[dict[str, Any]], float]] = [
    (
        "RP8, six lognormals",
        lambda a, b, c, d, e, f: a + d + 2 * (b + c) - 5 * (e + f),
        _each(4, "lognormal", mean=120, sd=12)
        + _each(1, "lognormal", mean=50, sd=10)
        + _each(1, "lognormal", mean=40, sd=8),
        7.8979e-4,
    ),
    (
        "RP28, two design points",
        lambda a, b: a * b - 146.14,
        _each(1, mean=78064, sd=11710) + _each(1, mean=0.0104, sd=0.00156),
        1.4533e-7,
    ),
    ("RP31, narrow", lambda a, b: 2 + (4 * a) ** 4 - b, _each(2), 3.2267e-3),
    ("RP75, flat start", lambda a, b: 3 - a * b, _each(2), 9.8193e-3),
    ("RP107, ten inputs", lambda *x: 5 * 10**0.5 - sum(x), _each(10), 2.8665e-7),
    (
        "RP110, misleading gradient",
        lambda a, b: np.minimum(
            np.where(a <= 3.5, 0.85 - a / 10, 4 - a), np.where(b <= 2, 2.3 - b, 0.5 - b / 10)
        ),
        _each(2),
        3.1958e-5,
    ),
    ("RP111, four regions", lambda a, b: 12.5 - abs(a * b), _each(2), 8.0351e-7),
]


def _problem(limit_state: Any, inputs: list[dict[str, Any]]) -> reliability.Problem:
    named = {f"x{place}": given for place, given in enumerate(inputs)}
    return reliability.Problem(lambda **x: limit_state(*x.values()), named)


def _planar_slide(c: Any, phi: Any, k: Any) -> Any:
    sin, cos = np.sin(np.radians(35)), np.cos(np.radians(35))
    friction = (9000 * (cos - k * sin) - 1000) * np.tan(np.radians(phi))
    return (80 * c + friction) / (9000 * (sin + k * cos)) - 1


def _small_samples() -> Iterator[Check]:
    for count, published in ((3, 3.37), (5, 2.33), (10, 1.92), (30, 1.73)):
        ours = characteristic_factor(count, 1)
        source = "EN 1990 Table D1, second-hand"
        yield Check(f"{count} tests", "characteristic factor", published, ours, 0.006, source)
    friction = _problem(lambda x: x - 26, [{"tests": [31, 34.5, 29, 36, 33]}])
    ours = reliability.sample(friction).pf
    yield Check("Five synthetic friction tests", "Pf", 0.04611, ours, 0.0005, "closed form")


def checks() -> Iterator[Check]:
    for case, limit_state, inputs, pf in _RARE:
        ours = reliability.rare_event(_problem(limit_state, inputs)).pf
        yield Check(case, "Pf", pf, ours, 0.08 * pf, "otbenchmark 0.2.1, second-hand")

    slide = reliability.Problem(
        _planar_slide,
        {
            "c": reliability.Distribution("lognormal", 40, 12),
            "phi": reliability.Distribution("lognormal", 35, 4),
            "k": reliability.Distribution("gumbel", 0.08, 0.03),
        },
        [reliability.Correlation(("c", "phi"), -0.5)],
    )
    case = "Planar slide, correlated strength"
    yield Check(case, "β", 1.9612, reliability.form(slide).beta or 0, 0.002, "independent")
    yield Check(case, "Pf", 0.022289, reliability.rare_event(slide).pf, 0.0015, "independent")
    yield from _small_samples()
    modes = _problem(
        lambda *x: np.minimum(100 * (3.5 - sum(x[:4]) / 2), 4.5 - sum(x[4:]) / 2), _each(8)
    )
    beta = reliability.form(modes).beta or 0
    yield Check("Two modes in different units", "β", 3.5, beta, 0.002, "closed form")
    edge = _problem(lambda x, y: 1.5 + x + 4 * y**2, [{"interval": [-1, 1]}] * 2)
    eta = reliability.interval(edge).eta or 0
    yield Check("Worst point on an edge", "η", 1.5, eta, 0.001, "closed form")
