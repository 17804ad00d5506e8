"""The first-order reliability method (FORM)."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from rockrel_core.reliability.design_points import DesignPointSearch
from rockrel_core.reliability.inputs import Interval
from rockrel_core.reliability.problem import Problem

# A crossing this much nearer than the design point shows that it is not the nearest.
_CLEARLY_NEARER = 0.99


@dataclass(frozen=True)
class FormResult:
    """`beta` is negative when the median inputs fail. It is None unless `converged`.

    `importance` shares the variance at the design point among the uncertain inputs.
    `unphysical` names the inputs whose design value lies outside their physical range.
    """

    converged: bool
    message: str
    evaluations: int
    beta: float | None = None
    pf: float | None = None
    design_point: dict[str, float] = field(default_factory=dict)
    importance: dict[str, float] = field(default_factory=dict)
    unphysical: tuple[str, ...] = ()


def form(problem: Problem) -> FormResult:
    """The nearest point of the limit state in standard normal space, of any failure mode.

    An interval is read as an untruncated normal with SD = width / 6.
    """
    if not problem.uncertain:
        return FormResult(False, "No input is uncertain.", 0)
    search = DesignPointSearch(_with_whole_intervals(problem))
    if np.isnan(search.at_origin):
        return FormResult(False, "The model is not defined at the median inputs.", 1)
    search.run()
    distance = search.points[0].distance if search.points else np.inf
    if search.nearest_crossing < _CLEARLY_NEARER * distance:
        message = "The search did not settle; the limit state has a jump or a sharp corner."
        return FormResult(False, message, search.evaluations)
    if not search.points:
        message = "No point of the limit state was found; there may be none."
        return FormResult(False, message, search.evaluations)
    u, gradient = search.points[0]
    beta = -distance if search.at_origin < 0 else distance
    point = {name: float(x[0]) for name, x in search.problem.from_normal(u[None]).items()}
    factor = search.problem.factor
    # With correlation, the gradient in the correlated normals keeps input order out of it.
    slopes = gradient if factor is None else np.linalg.solve(factor.T, gradient)
    return FormResult(
        True,
        "Converged.",
        search.evaluations,
        beta=beta,
        pf=float(special.ndtr(-beta)),
        design_point=point,
        importance=dict(zip(point, (slopes**2 / (slopes @ slopes)).tolist(), strict=True)),
        unphysical=problem.unphysical(point),
    )


def _with_whole_intervals(problem: Problem) -> Problem:
    whole = {
        name: replace(value, physical=(-np.inf, np.inf))
        for name, value in problem.uncertain.items()
        if isinstance(value, Interval)
    }
    return problem.with_inputs(whole) if whole else problem
