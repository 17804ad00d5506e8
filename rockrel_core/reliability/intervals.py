"""The signed interval index η, and the range of the response over the inputs' ranges.

Each range is scaled to δ in [−1, 1]. |η| is the half-width of the smallest cube about the centre
that touches the limit state. The search is a vectorised pattern search from many starts: SciPy's
optimisers call the model a point at a time, and stall where a block changes mode.
"""

from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import product

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.reliability.problem import Problem

_HALF_WIDTHS = np.array([0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 10, 20, 50, 200, 1000])
_STRIDES = np.outer([1, -1], 2 * 0.4 ** np.arange(11)).ravel()
_RAY = np.linspace(0, 1, 65)
_STARTS = 4
_MAX_STEPS = 80


@dataclass(frozen=True)
class IntervalResult:
    """η > 1: safe for every value in the ranges. η < −1: fails for every value.

    With `is_bound`, no root was found where the model is defined and |η| is at least this.
    `undefined` means the model has no value somewhere inside the ranges; η is then at most 1.
    `eta` is None if no input is uncertain or the model is not defined at the centre.
    """

    eta: float | None
    minimum: float
    maximum: float
    is_bound: bool = False
    undefined: bool = False
    touching_point: dict[str, float] = field(default_factory=dict)
    worst_point: dict[str, float] = field(default_factory=dict)
    unphysical: tuple[str, ...] = ()


@lru_cache(maxsize=32)
def cube_points(dimensions: int, scattered: int) -> Array:
    """The centre, corners (a sample beyond 8 dimensions), face centres and inner points."""
    rng = np.random.default_rng(0)
    if dimensions <= 8:
        corners = np.array(list(product((-1.0, 1.0), repeat=dimensions)))
    else:
        corners = rng.choice((-1.0, 1.0), (256, dimensions))
    strata = rng.permuted(np.tile(np.arange(scattered), (dimensions, 1)), axis=1).T
    inner = 2 * (strata + 0.5) / max(scattered, 1) - 1
    # Worst points mostly lie on edges and faces, so push half the inner points onto them.
    inner[::2] = np.clip(2 * inner[::2], -1, 1)
    axes = np.eye(dimensions)
    return np.vstack([np.zeros(dimensions), corners, axes, -axes, inner])


@lru_cache(maxsize=32)
def _moves(dimensions: int) -> Array:
    """Steps along each axis at every stride, then oblique ones that follow a valley."""
    along = np.eye(dimensions)[:, None, :] * _STRIDES[:, None]
    oblique = np.random.default_rng(0).uniform(-1, 1, (3, len(_STRIDES), dimensions))
    return np.vstack([along, oblique * _STRIDES[:, None]]).reshape(-1, dimensions)


class _Cube:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = list(problem.uncertain)
        self.size = len(self.names)
        ends = np.array([value.bounds for value in problem.uncertain.values()], dtype=float)
        self.centre, self.half = ends.mean(axis=1), (ends[:, 1] - ends[:, 0]) / 2
        self.seeds = cube_points(self.size, min(64 * self.size, 512))
        self.nearest_undefined = np.inf

    def point(self, delta: Array) -> dict[str, float]:
        return dict(zip(self.names, (self.centre + self.half * delta).tolist(), strict=True))

    def margin(self, delta: Array) -> Array:
        flat = delta.reshape(-1, self.size)
        values = {n: self.centre[i] + self.half[i] * flat[:, i] for i, n in enumerate(self.names)}
        margin = self.problem.evaluate(values, len(flat))
        if (missing := np.isnan(margin)).any():
            nearest = float(np.abs(flat[missing]).max(axis=1).min())
            self.nearest_undefined = min(self.nearest_undefined, nearest)
        return margin.reshape(delta.shape[:-1])

    def height(self, delta: Array, sign: float) -> Array:
        """sign × margin, with undefined points out of the running."""
        height = sign * self.margin(delta)
        height[np.isnan(height)] = np.inf
        return height

    def lowest(
        self, sign: float, half_width: float, seeds: Array, enough: float = -np.inf
    ) -> tuple[Array, float]:
        """Where sign × margin is least in a cube, or as low as `enough`, and its value there."""
        heights = self.height(seeds, sign)
        order = np.argsort(heights)[:_STARTS]
        points, heights = seeds[order], heights[order]
        moves, rows = half_width * _moves(self.size), np.arange(len(order))
        for step in range(_MAX_STEPS):
            if step > 1 and heights.min() <= enough:
                break
            trials = np.clip(points[:, None] + moves, -half_width, half_width)
            found = self.height(trials, sign)
            before = heights.min()
            gain = heights - found.min(axis=1)
            if not (gain > 0).any() or (step == 0 and self._one_corner(points, trials, found)):
                break
            together = self._best_of_each_axis(points, trials, found, heights)
            trials = np.concatenate([points[:, None], trials, together[:, None]], axis=1)
            found = np.column_stack([heights, found, self.height(together, sign)])
            choice = found.argmin(axis=1)
            points, heights = trials[rows, choice], found[rows, choice]
            if not np.nanmax(gain) > 1e-7 * (abs(before) + 1e-3 * np.ptp(heights)):
                break
        return points[heights.argmin()], float(heights.min())

    @staticmethod
    def _one_corner(points: Array, trials: Array, found: Array) -> bool:
        """Whether every start steps straight to the best one, as for a monotone model."""
        landed = trials[np.arange(len(points)), found.argmin(axis=1)]
        return bool((landed == points[0]).all())

    def _best_of_each_axis(self, points: Array, trials: Array, found: Array, now: Array) -> Array:
        count = self.size * len(_STRIDES)
        by_axis = found[:, :count].reshape(len(points), self.size, -1)
        pick = by_axis.argmin(axis=2) + np.arange(self.size) * len(_STRIDES)
        moved = trials[np.arange(len(points))[:, None], pick, np.arange(self.size)]
        return np.where(by_axis.min(axis=2) < now[:, None], moved, points)

    def first_root(self, beyond: Array, sign: float) -> Array:
        """The first crossing on the way from the centre to a point that is past the limit."""
        near, far = 0.0, 1.0
        for _ in range(4):
            shares = near + (far - near) * _RAY
            crossed = self.height(shares[:, None] * beyond, sign) <= 0
            index = int(crossed.argmax()) if crossed.any() else len(shares) - 1
            near, far = shares[max(index - 1, 0)], shares[index]
        return far * beyond

    def touching(self, sign: float, worst: Array, least: float) -> Array | None:
        beyond = worst if least <= 0 else self._first_beyond(sign, worst)
        if beyond is None:
            return None
        root = self.first_root(beyond, sign)
        clear = 0.0
        for step in range(_MAX_STEPS):
            reach = float(np.abs(root).max())
            if reach - clear <= 1.1e-5 * reach or reach < 1e-9:
                break
            # Where the limit state is a jump, roots only creep inward, so halve the gap instead.
            inside = reach * (1 - 1e-5) if step < 3 else (clear + reach) / 2
            seeds = np.vstack([inside * self.seeds, np.clip(root, -inside, inside)])
            deeper, height = self.lowest(sign, inside, seeds, enough=0.0)
            if height > 0:
                clear = inside
            else:
                root = self.first_root(deeper, sign)
        return root

    def _first_beyond(self, sign: float, worst: Array) -> Array | None:
        for half_width in _HALF_WIDTHS[_HALF_WIDTHS > 1]:
            if self.height(half_width * worst[None], sign)[0] <= 0:
                return half_width * worst
        for half_width in _HALF_WIDTHS[_HALF_WIDTHS > 1]:
            point, height = self.lowest(sign, half_width, half_width * self.seeds, enough=0.0)
            if height <= 0:
                return point
        return None


def _worsened(problem: Problem, half_widths: Array | float) -> dict[str, Array]:
    return {
        name: problem.monotone[name].worsened(value.bounds, half_widths)
        for name, value in problem.uncertain.items()
    }


def _along_diagonal(problem: Problem) -> IntervalResult | None:
    """Where every input is monotone, one diagonal of the cube holds both extremes and η.

    None if the model is not defined all along it.
    """
    point = partial(_worsened, problem)
    ladder = np.r_[0, _HALF_WIDTHS]
    margins = problem.evaluate(point(np.r_[ladder, -ladder]), 2 * len(ladder)).reshape(2, -1)
    if np.isnan(margins).any():
        return None
    sign = -1.0 if margins[0, 0] < 0 else 1.0
    least, greatest = margins[:, ladder == 1].ravel().tolist()
    worst = {name: float(value) for name, value in point(1.0).items()}
    crossed = sign * margins[int(sign < 0)] <= 0
    if not crossed.any():
        return IntervalResult(sign * float(ladder[-1]), least, greatest, True, worst_point=worst)
    for _ in range(4):
        first = int(crossed.argmax()) if crossed.any() else len(ladder) - 1
        ladder = np.interp(_RAY, (0, 1), ladder[[max(first - 1, 0), first]])
        crossed = ~(sign * problem.evaluate(point(sign * ladder), len(ladder)) > 0)
    eta = sign * float(ladder[crossed.argmax() if crossed.any() else -1])
    touching = {name: float(value) for name, value in point(eta).items()}
    unphysical = problem.unphysical(touching)
    return IntervalResult(eta, least, greatest, False, False, touching, worst, unphysical)


def least_margin(problem: Problem) -> float:
    """The least margin over the ranges, or NaN if the model has no value somewhere in them."""
    if problem.uncertain.keys() <= problem.monotone.keys():
        return float(problem.evaluate(_worsened(problem, np.array([-1.0, 0.0, 1.0])), 3).min())
    searched = interval(problem)
    return np.nan if searched.undefined else searched.minimum


def interval(problem: Problem) -> IntervalResult:
    """The index η and the least and greatest margin. Correlations play no part.

    A distribution is read as its limits or, on a side with none, its quantile at 3 SD of a
    normal. The cube is not clipped to the physical range; `unphysical` says when that matters.
    """
    if not problem.uncertain:
        margin = problem.at_centre()
        return IntervalResult(None, margin, margin, undefined=bool(np.isnan(margin)))
    if problem.uncertain.keys() <= problem.monotone.keys() and (known := _along_diagonal(problem)):
        return known
    cube = _Cube(problem)
    at_centre = float(cube.margin(cube.seeds[:1])[0])
    if np.isnan(at_centre):
        return IntervalResult(None, np.nan, np.nan, undefined=True)
    sign = -1.0 if at_centre < 0 else 1.0
    with np.errstate(invalid="ignore"):
        extremes = {side: cube.lowest(side, 1.0, cube.seeds) for side in (1.0, -1.0)}
        root = cube.touching(sign, *extremes[sign])
        if root is not None and np.abs(root).max() < 1 and extremes[sign][1] > 0:
            extremes[sign] = cube.lowest(sign, 1.0, root[None])
    reach = _HALF_WIDTHS[-1] if root is None else float(np.abs(root).max())
    undefined = cube.nearest_undefined <= 1
    is_bound = root is None or (undefined and cube.nearest_undefined < reach)
    if is_bound and cube.nearest_undefined < reach:
        defined = _HALF_WIDTHS[cube.nearest_undefined > _HALF_WIDTHS]
        reach = float(defined.max(initial=0.0))
    touching = {} if is_bound or root is None else cube.point(root)
    return IntervalResult(
        eta=sign * float(reach),
        minimum=extremes[1.0][1],
        maximum=-extremes[-1.0][1],
        is_bound=bool(is_bound),
        undefined=bool(undefined),
        touching_point=touching,
        worst_point=cube.point(extremes[1.0][0]),
        unphysical=problem.unphysical(touching) if touching else (),
    )
