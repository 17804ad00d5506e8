"""The least FS over many slip surfaces: the surface of least FS need not have the greatest Pf.

The slope is searched again with its inputs at adverse values (after Hassan and Wolff 1999), and at
points on the limit state. Every distinct surface found is then solved on the same draws.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.inputs import Distribution, Interval
from rockrel_core.reliability.problem import Problem, Values, fails
from rockrel_core.slopes.circular.section import Conditions, Section
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import HeldSlip, Solution, solve

_ADVERSE_SDS = 2.5
_RARE_SDS = 4.0
_RISING_SDS = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
# A surface is distinct if it lowers FS by this share: at the limit state, and far from it.
_DISTINCT_NEAR, _DISTINCT_FAR = 0.002, 0.012
_HALF_WIDTHS = np.array([1, 0, -1, 0.5, 1.5, 2, 3, 4])
# An unreal solution this close to failing may hide a failure.
_NEAR_FAILURE = 1.15
_LEAST_REMEMBERED, _MOST_REMEMBERED = 1024, 2**21


class Solver:
    """Solves single surfaces for values of the inputs.

    It remembers large batches, since one surface, the circles and all the surfaces are sampled in
    turn on the same draws.
    """

    def __init__(
        self, section: Section, conditions: Callable[[Values], Conditions], usual: Conditions
    ) -> None:
        self.section, self.conditions, self.usual = section, conditions, usual
        self._held: dict[bytes, HeldSlip] = {}
        self._solved: dict[tuple[bytes, bytes], Solution] = {}
        self._remembered = 0

    def held(self, slip: Surfaces) -> HeldSlip:
        if (key := _identity(slip)) not in self._held:
            self._held[key] = HeldSlip(self.section, slip, self.usual)
        return self._held[key]

    def solve(self, slips: Sequence[Surfaces], values: Values) -> list[Solution]:
        conditions = self.conditions(values)
        if conditions.count < _LEAST_REMEMBERED:
            return [self.held(slip).solve(conditions) for slip in slips]
        batch, solutions = _identity(vars(conditions).values()), []
        for slip in slips:
            key = _identity(slip), batch
            solutions.append(self._solved.get(key) or self.held(slip).solve(conditions))
            if self._remembered < _MOST_REMEMBERED and key not in self._solved:
                self._solved[key] = solutions[-1]
                self._remembered += conditions.count
        return solutions

    def forget(self) -> None:
        """Free the memory, once sampling is over."""
        self._solved, self._remembered = {}, _MOST_REMEMBERED


def _identity(arrays: Iterable[Array]) -> bytes:
    digest = hashlib.sha1(usedforsecurity=False)
    for array in arrays:
        digest.update(repr(array.shape).encode())
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


class Weakest(NamedTuple):
    """The margin of the weakest of `slips`.

    Where a method has no solution, a simpler one stands in. With `strict`, as when the first slip
    is sampled alone, a draw that has no solution on that slip counts as a failure. A slip that is
    shallower than a draw's crack does not exist, and leaves the draw to the others, if there are
    any.
    """

    solver: Solver
    slips: Sequence[Surfaces]
    failure_below: float
    strict: bool = False

    def each(self, values: Values) -> tuple[Array, Array]:
        """The margin of each slip, a row each, and whether its solution is not valid."""
        count = len(next(iter(values.values())))
        solutions = self.solver.solve(self.slips, values)
        margins, invalid = (
            np.empty((len(solutions), count)),
            np.empty((len(solutions), count), bool),
        )
        for row, solved in enumerate(solutions):
            margins[row], invalid[row] = solved.estimate, solved.invalid
        if self.strict:
            judged = solutions[0].unsolved | np.isposinf(margins).all(axis=0)
            margins[0] = np.where(judged, solutions[0].fs, margins[0])
        return margins - self.failure_below, invalid

    def margin(self, values: Values) -> Array:
        return self.each(values)[0].min(axis=0)

    def over_ranges(self, problem: Problem) -> "Weakest":
        """Only the slips that can set the least or the greatest margin over the ranges, or η.

        Each slip is followed out along the diagonal of the ranges that is worst for it.
        """
        names = list(problem.uncertain)
        low, high = np.array([value.bounds for value in problem.uncertain.values()]).T

        def margins(delta: Array) -> Array:
            points = ((low + high) / 2 + delta * (high - low) / 2).T
            values = problem.filled(dict(zip(names, points, strict=True)), len(delta))
            with np.errstate(all="ignore"):
                return np.nan_to_num(self.each(values)[0], nan=-np.inf)

        axes = np.eye(len(names))
        worsening = np.where(margins(axes) < margins(-axes), 1.0, -1.0)
        points = _HALF_WIDTHS[:, None, None] * worsening
        table = margins(points.reshape(-1, len(names))).reshape(len(self.slips), *points.shape[:2])
        least = table.min(axis=2)
        failing = np.flatnonzero(least.min(axis=0) < 0)
        nearest = failing[np.argsort(_HALF_WIDTHS[failing])[:1]]
        governing = {*least[:, [0, 1, *nearest]].argmin(axis=0)}
        governing |= {table[:, 2, least[:, 1].argmin()].argmin()}
        governing |= {*np.flatnonzero(least[:, 0] <= least[:, 0].min() + 1e-3)}
        slips = [self.slips[place] for place in sorted(governing)]
        return self._replace(slips=slips, strict=self.strict and 0 in governing)


class Tally:
    """Counts, as draws are solved, each slip's `failures`, the safe draws that rest on a solution
    that is not valid (`doubtful`), and those of them that are `nearly_failing`."""

    def __init__(self, weakest: Weakest) -> None:
        self._weakest = weakest
        self.failures = np.zeros(len(weakest.slips))
        self.doubtful = self.nearly_failing = 0

    def margin(self, values: Values) -> Array:
        margins, invalid = self._weakest.each(values)
        least = margins.min(axis=0)
        # Off circles, an unreal solution and its stand-in both read low, so they hide no failure.
        is_circle = np.array([[isinstance(slip, Slips)] for slip in self._weakest.slips])
        near = margins < (_NEAR_FAILURE - 1) * self._weakest.failure_below
        self.failures += fails(margins).sum(axis=1)
        self.doubtful += int((invalid.any(axis=0) & ~fails(least)).sum())
        self.nearly_failing += int(((invalid & near & is_circle).any(axis=0) & ~fails(least)).sum())
        return least


def _at_sds(value: Interval | Distribution, sds: float) -> float:
    """A range gives the end that lies that way."""
    if isinstance(value, Interval):
        return value.bounds[int(sds > 0)]
    return float(value.marginal.from_normal(np.array([sds]))[0])


def rising_together(problem: Problem, paths: Iterable[str]) -> list[dict[str, float]]:
    """Points at which those of the inputs that are uncertain are all higher, by more and more."""
    inputs = {path: problem.uncertain[path] for path in paths if path in problem.uncertain}
    return [{path: _at_sds(v, sds) for path, v in inputs.items()} for sds in _RISING_SDS]


def adverse_points(
    problem: Problem, roles: Mapping[str, str | None], together: Iterable[Sequence[str]]
) -> list[dict[str, float]]:
    """Changes from the central values under which another surface may be the critical one.

    `together` lists inputs that may well be weak at once, such as the strengths of one layer.
    """
    inputs = problem.uncertain
    way = {path: -1 if roles[path] in ("strength", "support") else 1 for path in inputs}

    def at(path: str, sds: float) -> float:
        return _at_sds(inputs[path], sds)

    points = [{path: at(path, _ADVERSE_SDS * way[path])} for path in inputs]
    points += [{path: at(path, -_ADVERSE_SDS)} for path in inputs if roles[path] == "geometry"]
    for paths in together:
        for sds in (_ADVERSE_SDS, _RARE_SDS):
            points.append({path: at(path, sds * way[path]) for path in paths if path in inputs})
    ranges = [path for path, value in inputs.items() if isinstance(value, Interval)]
    worst = {path: at(path, way[path]) for path in ranges}
    shaping = [path for path in ranges if roles[path] == "geometry"]
    for ends in product((1, -1), repeat=len(shaping)):
        points.append(
            worst | {path: at(path, end) for path, end in zip(shaping, ends, strict=True)}
        )
    return [dict(point) for point in dict.fromkeys(tuple(p.items()) for p in [{}, *points])]


def distinct(
    section: Section,
    kept: Sequence[Surfaces],
    offered: Sequence[Surfaces],
    cases: Conditions,
    limit: float | None = None,
) -> list[Surfaces]:
    """Those `offered`, each a batch, that are clearly weaker than all the `kept` in some case.

    In a case whose FS is far from the `limit`, a surface must be weaker by more to matter.
    """
    slips, rows = [], []
    for batch in (*kept, *offered):
        slip_of, case_of = np.divmod(np.arange(batch.size * cases.count), cases.count)
        solved = solve(section, batch.take(slip_of), cases.take(case_of))
        rows.append(np.nan_to_num(solved.estimate, nan=np.inf).reshape(-1, cases.count))
        slips += [batch.one(place) for place in range(batch.size)]
    fs, chosen = np.vstack(rows), list(range(len(kept)))
    least = fs.min(axis=0)
    distance = 0.0 if limit is None else np.abs(least / limit - 1)
    wanted = least * (1 + np.interp(distance, (0.1, 0.4), (_DISTINCT_NEAR, _DISTINCT_FAR)))
    while (unmet := fs[chosen].min(axis=0, initial=np.inf) > wanted).any():
        chosen.append(int((fs[:, unmet] <= wanted[unmet]).sum(axis=1).argmax()))
    return [slips[place] for place in chosen[len(kept) :]]
