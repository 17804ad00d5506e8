"""The points of a limit state that are locally nearest the origin, in standard normal space.

The gradient at the origin leads to one way of failing, and not always to the nearest: a mode in
larger units does not show in min(g₁, g₂) until it has almost failed. So the space that the known
points leave as safe is scanned far out, and every failure seen there is followed inward.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.problem import Problem

_DIFFERENCE_STEP = 1e-4
_STEP_LENGTHS = 0.5 ** np.arange(14)
_MAX_ITERATIONS = 100
_FARTHEST = 1e3
_FIRST_RADII = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 12, 20, 35])
_ROUNDS = 5
_STARTS = 8
_INWARD_ITERATIONS = 30
_INWARD_STEPS = np.array([0, 0.15, 0.5, 1])
_INWARD_SCALES = np.array([0.6, 0.8, 0.92, 0.98, 1.0001, 1.002, 1.01, 1.04, 1.12, 1.35])
_SAME_DIRECTION = 0.995


class DesignPoint(NamedTuple):
    u: Array
    gradient: Array

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.u))


@lru_cache(maxsize=32)
def _directions(dimensions: int) -> Array:
    scattered = np.random.default_rng(0).standard_normal((96 if dimensions > 1 else 0, dimensions))
    return np.vstack([np.eye(dimensions), -np.eye(dimensions), _unit(scattered)])


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def unexplained(u: Array, centres: Array) -> Array:
    """Which points lie on the origin's side of the tangent plane at every one of `centres`."""
    return np.all(u @ centres.T < (centres**2).sum(axis=1), axis=1)


class DesignPointSearch:
    """After `run`, `points` is sorted nearest first.

    `nearest_crossing` is the least distance at which the far side of the limit state was seen.
    It is less than that of the first point where the nearest failure is a jump or a corner.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.size = len(problem.uncertain)
        self.evaluations = 0
        self.points: list[DesignPoint] = []
        self.nearest_crossing = np.inf
        steps = _DIFFERENCE_STEP * np.eye(self.size)
        self._stencil = np.vstack([np.zeros(self.size), steps, -steps])
        self._side = 1.0
        self.at_origin = float(self._margin(np.zeros((1, self.size)))[0])
        self._side = -1.0 if self.at_origin < 0 else 1.0

    @property
    def centres(self) -> Array:
        return np.array([point.u for point in self.points]).reshape(-1, self.size)

    def run(self) -> None:
        with np.errstate(all="ignore"):
            self._add(self._descend(np.zeros(self.size)))
            if not self.points:
                self._leave_a_flat_start()
            if not self.points or self.points[0].distance < 1e-6:
                return
            for _ in range(_ROUNDS):
                known = len(self.points)
                self._follow_inward(self._unexplained_crossings())
                if len(self.points) == known:
                    break

    def _margin(self, u: Array) -> Array:
        """Positive on the origin's side of the limit state, for points of any leading shape."""
        flat = u.reshape(-1, self.size)
        self.evaluations += len(flat)
        return self._side * self.problem.at_normal(flat).reshape(u.shape[:-1])

    def _add(self, point: DesignPoint | None) -> None:
        if point is not None and not self._is_known(point.u[None])[0]:
            self.points = sorted([*self.points, point], key=lambda each: each.distance)

    def _is_known(self, u: Array) -> Array:
        """Which points lie behind a known design point."""
        centres = self.centres
        aligned = _unit(u) @ _unit(centres).T > _SAME_DIRECTION
        behind = np.linalg.norm(u, axis=1)[:, None] > 0.998 * np.linalg.norm(centres, axis=1)
        return np.any(aligned & behind, axis=1)

    def _leave_a_flat_start(self) -> None:
        shells = _FIRST_RADII[:, None, None] * _directions(self.size)
        for shell, margin in zip(shells, self._margin(shells), strict=True):
            if count := np.count_nonzero(margin < 0):
                starts = shell[np.argsort(margin)[: min(count, 4)]]
                self._follow_inward(starts)
                for start in starts:
                    if not self.points:
                        self._add(self._descend(start))
                return

    def _unexplained_crossings(self) -> Array:
        """Points past the limit state that no known design point accounts for, well spread."""
        reach = self.points[0].distance
        # A random direction has a share of only 1/√n along a mode's own.
        radii = reach * np.array([0.99, 1.6, 2.5, max(4.0, 1.2 * np.sqrt(self.size))])
        u = (radii[:, None, None] * _directions(self.size)).reshape(-1, self.size)
        centres = self.centres
        for centre in centres:
            overshoot = np.maximum(u @ centre / (centre @ centre) - 0.97, 0)
            u = u - overshoot[:, None] * centre
        u = u[unexplained(u, centres)]
        u = u[self._margin(u) < 0] if len(u) else u
        if len(u) <= _STARTS:
            return u
        directions = _unit(u)
        chosen = [int(np.linalg.norm(u, axis=1).argmin())]
        likeness = (directions @ _unit(centres).T).max(axis=1)
        while len(chosen) < _STARTS:
            likeness = np.maximum(likeness, directions @ directions[chosen[-1]])
            chosen.append(int(likeness.argmin()))
        return u[chosen]

    def _follow_inward(self, u: Array) -> None:
        """Move points toward the origin together, each staying past the limit state.

        There the gradient is that of the mode which has failed, whatever its units.
        """
        for _ in range(_INWARD_ITERATIONS):
            if not len(u):
                return
            distance = np.linalg.norm(u, axis=1)
            self.nearest_crossing = min(self.nearest_crossing, float(distance.min()))
            around = self._margin(u[:, None] + self._stencil[: self.size + 1])
            gradient = (around[:, 1:] - around[:, :1]) / _DIFFERENCE_STEP
            slope = np.linalg.norm(gradient, axis=1)
            target = (((gradient * u).sum(axis=1) - around[:, 0]) / slope**2)[:, None] * gradient
            step = np.nan_to_num(target - u, nan=0.0, posinf=0.0, neginf=0.0)
            stride = np.linalg.norm(target - u, axis=1) / distance
            on_surface = np.abs(around[:, 0]) / slope < 3e-3 * distance

            moved, gain = self._nearest_trial(u, step)
            settled = on_surface & (stride < np.where(gain > 1e-4, 0.005, 0.05))
            for index in np.flatnonzero(settled):
                # The foot of the tangent plane is a better estimate than the point itself.
                self._add(DesignPoint(target[index], gradient[index]))
            u = moved[~settled & (gain > 1e-4)]
            u = u[~self._is_known(u)]
            twins = np.triu(_unit(u) @ _unit(u).T > _SAME_DIRECTION, 1)
            u = u[~twins.any(axis=0)]

    def _nearest_trial(self, u: Array, step: Array) -> tuple[Array, Array]:
        """The nearest trial past the limit state from each point, and the share that it gains."""
        along = u[:, None] + _INWARD_STEPS[:, None] * step[:, None]
        trials = (along[:, :, None] * _INWARD_SCALES[:, None]).reshape(len(u), -1, self.size)
        distance = np.linalg.norm(u, axis=1)
        reach = np.linalg.norm(trials, axis=2)
        nearer = reach < distance[:, None]
        crossed = np.zeros_like(nearer)
        crossed[nearer] = self._margin(trials[nearer]) < 0
        reach[~crossed] = np.inf
        return trials[np.arange(len(u)), reach.argmin(axis=1)], 1 - reach.min(axis=1) / distance

    def _descend(self, u: Array) -> DesignPoint | None:
        """Improved Hasofer-Lind-Rackwitz-Fiessler steps, each in two vectorised model calls."""
        for _ in range(_MAX_ITERATIONS):
            around = self._margin(u + self._stencil)
            margin = around[0]
            gradient = (around[1 : self.size + 1] - around[self.size + 1 :]) / _DIFFERENCE_STEP / 2
            slope, distance = np.sqrt(gradient @ gradient), np.sqrt(u @ u)
            if not (np.isfinite(margin) and 0 < slope < np.inf) or distance > _FARTHEST:
                return None
            step = (gradient @ u - margin) / slope**2 * gradient - u
            on_surface, stride = abs(margin) / slope, np.sqrt(step @ step)
            if on_surface < 1e-5 and stride < 1e-3 * max(1, distance):
                return DesignPoint(u, gradient)
            penalty = (2 * distance + 10) / slope
            trials = u + _STEP_LENGTHS[:, None] * step
            merit = (trials**2).sum(axis=1) / 2 + penalty * np.abs(self._margin(trials))
            merit[np.isnan(merit)] = np.inf
            if merit.min() >= distance**2 / 2 + penalty * abs(margin):
                settled = on_surface < 1e-4 and stride < 0.02 * max(1, distance)
                return DesignPoint(u, gradient) if settled else None
            u = trials[merit.argmin()]
        return None
