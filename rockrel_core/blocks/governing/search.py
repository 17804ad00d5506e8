"""The position and size at which each kind of block does most harm.

The worst blocks of a grid climb by a pattern search. Its moves include those that keep either outer
edge still, because the harm has a crease wherever an edge meets a corner of the section.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, layout
from rockrel_core.blocks.governing import (
    balance,
    between_bolts,
    columns,
    directions,
    grid,
    mode_changes,
    reuse,
)
from rockrel_core.blocks.governing.balance import Loaded, Settings
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.shapes import SWEEP, Corners, Shapes, Site, removable_corners
from rockrel_core.reliability.sampling import Progress, no_progress

_WELL_APART = 0.15  # of the run of wall
_GRID_OFFSETS = 6
_SAMPLE_STEP = 11
_USUAL_MOVES = 13
_OF_EQUALS = 3e-5  # the weight of the logarithm of volume, so that of equals the largest leads
_FAR_BEHIND = 0.4  # a start with less than this share of the leader's pressure cannot catch up
_FIRST_STEP = 0.08  # of the run of wall; the depth moves by four times this share
_MOST_GROWN = 800  # of the grid's blocks with no bolt, for each goal
_DIAGONALS = np.exp(0.5j * np.pi * np.arange(4))


class _Round(NamedTuple):
    starts: int  # for each block sought
    step: float
    moves: int
    offsets: int


_ROUNDS = (_Round(16, 1.0, 3, 6), _Round(6, 0.4, 4, 18), _Round(3, 0.15, 6, bolts.FINE_OFFSETS))


class Held(IntEnum):
    """What holds the blocks beside the pressure that is sought."""

    BY_NOTHING = 0
    BY_BOLTS = 1
    BETWEEN_BOLTS = 2  # only blocks with no anchored bolt are looked at


class Goal(NamedTuple):
    """`setting` is a position among the settings."""

    setting: int
    held: Held = Held.BY_NOTHING
    each_kind: bool = False  # otherwise, the worst of the perimeter and the worst of the face


class Finalists(NamedTuple):
    """The few worst blocks for each goal, worst first."""

    blocks: Columns
    goal: Array
    harm: Array  # see `directions.support_harm`


@reuse.kept(2)  # a grid can take tens of megabytes
def _measured(site: Site) -> tuple[Corners, Shapes, grid.Grid | None]:
    corners = removable_corners(site)
    shapes = Shapes(site, corners)
    if points := grid.grid(shapes):
        _ = points.blocks.corners  # worked out now, so that they too are kept read-only
    return corners, shapes, points


@reuse.kept(32)
def _finalists(
    site: Site,
    target: float,
    settings: Settings,
    goals: Sequence[Goal],
    pattern: bolts.Pattern | None,
    *,
    search: "Search",
) -> Finalists | None:
    """`search` is the one made from this site and target."""
    return search._climb(settings, goals, pattern)


class Search:
    """The grid is measured once, and serves every setting and bolt pattern."""

    def __init__(self, site: Site, target: float, progress: Progress = no_progress) -> None:
        self._progress = progress
        self._moves_made = 0
        self.corners, self.shapes, self._grid = _measured(site)
        self.target = target
        self._harm = directions.support_harm(target)

    def run(
        self, settings: Settings, goals: Sequence[Goal], pattern: bolts.Pattern | None = None
    ) -> Finalists | None:
        """None if no block exists. The pressure that a block needs ignores the one entered."""
        bare = settings.without_pressure()
        return _finalists(self.shapes.site, self.target, bare, goals, pattern, search=self)

    def _climb(
        self, settings: Settings, goals: Sequence[Goal], pattern: bolts.Pattern | None
    ) -> Finalists | None:
        if self._grid is None:
            return None
        setting, held, each_kind = np.array(goals).T
        from_grid, unbolted = self._starts(self._grid, settings, goals, pattern)
        found, of_goal, harms_found = zip(
            from_grid,
            *self._starts_at_mode_changes(self._grid, settings, goals, pattern),
            strict=True,
        )
        blocks = Columns.joined(list(found))
        goal, harm = np.concatenate(of_goal), np.concatenate(harms_found)
        for stage in _ROUNDS:
            group = 4 * goal + np.where(each_kind[goal], blocks.kind, blocks.in_face)
            kept = _leaders(group, _ranked(harm, blocks), stage.starts)
            blocks, goal = blocks[kept], goal[kept]
            if not len(blocks):
                return None
            step = np.full(len(blocks), stage.step * _FIRST_STEP)
            for move in range(stage.moves):
                trials = self.around(blocks, step, move)
                of_trial = np.tile(goal, len(trials) // len(blocks))
                harms = self._harms(
                    trials, settings, setting[of_trial], held[of_trial], pattern, stage.offsets
                )
                best = _ranked(harms, trials).reshape(-1, len(blocks)).argmax(axis=0)
                chosen = best * len(blocks) + np.arange(len(blocks))
                blocks, harm = trials[chosen], harms[chosen]
                step *= np.where(best == 0, 0.35, 0.75)
                # How many searches will follow is not known, so the share only approaches one.
                self._moves_made += 1
                self._progress(self._moves_made / (self._moves_made + _USUAL_MOVES))

        # These join only now, so that they crowd out none of the other starts.
        for index, from_the_grid in unbolted.items():
            known = Columns.joined([from_the_grid, blocks[goal == index]])
            harms_for_goal = partial(self._harms_for, goals[index], settings, pattern)
            fitting, its_harm = between_bolts.just_fitting(known, harms_for_goal)
            blocks, harm = Columns.joined([blocks, fitting]), np.r_[harm, its_harm]
            goal = np.r_[goal, np.full(len(fitting), index)]

        blocks, goal = blocks[harm > -np.inf], goal[harm > -np.inf]
        if not len(blocks):
            return None
        bolted = held[goal] == Held.BY_BOLTS
        loads, _ = self.loaded(blocks, settings, setting[goal], pattern, bolted)
        harm, _ = directions.worst(loads, self._harm, self.target)
        order = np.argsort(-_ranked(harm, blocks), kind="stable")
        return Finalists(blocks[order], goal[order], harm[order])

    def loaded(
        self,
        blocks: Columns,
        settings: Settings,
        which: Array,
        pattern: bolts.Pattern | None,
        bolted: Array | bool = True,
    ) -> tuple[Loaded, Array]:
        """The blocks with their forces, and how many bolts hold each."""
        count, pull = self.bolting(blocks, pattern, bolted, bolts.FINE_OFFSETS)
        return balance.loaded(blocks, settings, which, pull), count

    def bolting(
        self, blocks: Columns, pattern: bolts.Pattern | None, wanted: Array | bool, offsets: int
    ) -> tuple[Array, Array]:
        """The least count (n,) and the pulls (n, k, 3) that may hold least, where wanted."""
        count = np.zeros(len(blocks))
        pull = np.zeros((len(blocks), bolts.PULLS if pattern else 1, 3))
        rows = np.flatnonzero(wanted & ~blocks.in_face)
        if pattern and len(rows):
            site, proven = self.shapes.site, offsets == bolts.FINE_OFFSETS
            exposed = blocks[rows].exposure
            anchored = bolts.least_anchored(exposed, site.outline, pattern, offsets, proven)
            count[rows] = anchored.bolts
            pull[rows] = anchored.pulls @ site.frame[:2] * (anchored.bolts > 0)[:, None, None]
        return count, pull

    def _starts(
        self,
        points: grid.Grid,
        settings: Settings,
        goals: Sequence[Goal],
        pattern: bolts.Pattern | None,
    ) -> tuple[tuple[Columns, Array, Array], dict[int, Columns]]:
        """For each goal and shape: the worst point of the grid, and the worst well away from it.

        Also, for each goal between the bolts, the many worst points that have no bolt.
        """
        blocks, along = points
        bare = {
            setting: self._likely(blocks, settings, np.full(len(blocks), setting))
            for setting in {goal.setting for goal in goals}
        }
        bolted = [bare[goal.setting] for goal in goals if goal.held]
        wanted = np.zeros(len(blocks), dtype=bool)
        if bolted:
            wanted = self._worth_bolting(blocks, np.stack(bolted), pattern)
        count, pull = self.bolting(blocks, pattern, wanted, _GRID_OFFSETS)

        starts, harms, unbolted = [], [], {}
        for index, (setting, held, _) in enumerate(goals):
            harm = bare[setting]
            if held:
                which, kinds = np.full(len(blocks), setting), np.full(len(blocks), held)
                harm = self._with_bolts(blocks, settings, which, kinds, harm, count, pull)
                harm[~wanted] = -np.inf
            rank = _ranked(harm, blocks)
            if held == Held.BETWEEN_BOLTS:
                worst = np.argsort(-rank, kind="stable")[:_MOST_GROWN]
                unbolted[index] = blocks[worst[harm[worst] > directions.HARMLESS]]
            best = layout.best_of_each(blocks.shape, rank)
            best_place = np.zeros(len(self.shapes))
            best_place[blocks.shape[best]] = along[best]
            apart = np.abs(along - best_place[blocks.shape]) > _WELL_APART
            starts.append(
                np.r_[best, layout.best_of_each(blocks.shape, np.where(apart, rank, -np.inf))]
            )
            harms.append(harm[starts[-1]])
        goal = np.repeat(np.arange(len(goals)), [len(each) for each in starts])
        return (blocks[np.concatenate(starts)], goal, np.concatenate(harms)), unbolted

    def _starts_at_mode_changes(
        self,
        points: grid.Grid,
        settings: Settings,
        goals: Sequence[Goal],
        pattern: bolts.Pattern | None,
    ) -> Iterator[tuple[Columns, Array, Array]]:
        """For each goal and shape: the worst wet wedge that is about to change its mode."""
        by_setting = {
            setting: mode_changes.wedges(points.blocks, settings, setting)
            for setting in {goal.setting for goal in goals}
        }
        for index, goal in enumerate(goals):
            if blocks := by_setting[goal.setting]:
                harm = self._harms_for(goal, settings, pattern, blocks, _GRID_OFFSETS)
                best = layout.best_of_each(blocks.shape, _ranked(harm, blocks))
                yield blocks[best], np.full(len(best), index), harm[best]

    def _worth_bolting(self, blocks: Columns, bare: Array, pattern: bolts.Pattern | None) -> Array:
        """Those whose harm (goals, n) with no bolts is not far behind that of a block with none.

        A sample of the grid finds such a block.
        """
        sampled = (np.arange(len(blocks)) % _SAMPLE_STEP == 0) & ~blocks.in_face
        count, _ = self.bolting(blocks, pattern, sampled, _GRID_OFFSETS)
        between = bare[:, sampled & (count == 0)].max(axis=1, initial=directions.HARMLESS)
        threshold = np.where(between > 0, _FAR_BEHIND * between, between)
        return np.any(bare >= threshold[:, None], axis=0)

    def around(self, blocks: Columns, step: Array, move: int) -> Columns:
        """Each block, then its neighbours: trial t of block i is at t × n + i."""
        shapes, shape, walls = self.shapes, blocks.shape, self.shapes.walls
        slanted = _DIAGONALS * np.exp(1j * (0.8 + 0.62 * move))
        ways = np.r_[0, _DIAGONALS, slanted, 0.4 * slanted * np.exp(0.8j)][:, None]
        run = shapes.last_m[shape] - shapes.first_m[shape]
        places = blocks.place_m + ways.real * step * run
        depths = blocks.depth_m * np.exp(4 * ways.imag * step)

        # Slide the block along its other outer edge.
        slid = blocks.place_m + np.array([1, -1, 0.3, -0.3])[:, None] * step * run
        slid = np.clip(slid, shapes.first_m[shape], shapes.last_m[shape])
        shift = walls.point(shape, slid) - walls.point(shape, blocks.place_m[None])
        drift = walls.offset(shape, 1, shapes.edges[shape, SWEEP].T)
        deeper = walls.offset(shape, 1, shift) / np.where(np.abs(drift) > 1e-6, drift, np.inf)
        places = np.vstack([places, slid])
        depths = np.vstack([depths, np.maximum(blocks.depth_m + deeper, blocks.depth_m / 4)])
        return columns.place(shapes, np.tile(shape, len(places)), places.ravel(), depths.ravel())

    def _harms_for(
        self,
        goal: Goal,
        settings: Settings,
        pattern: bolts.Pattern | None,
        blocks: Columns,
        offsets: int,
    ) -> Array:
        which, held = np.full(len(blocks), goal.setting), np.full(len(blocks), goal.held)
        return self._harms(blocks, settings, which, held, pattern, offsets)

    def _harms(
        self,
        blocks: Columns,
        settings: Settings,
        which: Array,
        held: Array,
        pattern: bolts.Pattern | None,
        offsets: int,
    ) -> Array:
        harms = np.full(len(blocks), -np.inf)
        real = blocks.exists
        blocks, which, held = blocks[real], which[real], held[real]
        bare = self._likely(blocks, settings, which)
        count, pull = self.bolting(blocks, pattern, held != Held.BY_NOTHING, offsets)
        harms[real] = self._with_bolts(blocks, settings, which, held, bare, count, pull)
        return harms

    def _with_bolts(
        self,
        blocks: Columns,
        settings: Settings,
        which: Array,
        held: Array,
        bare: Array,
        count: Array,
        pull: Array,
    ) -> Array:
        """The harm for each block's goal, from its harm with no bolts."""
        harm = bare.copy()
        rows = np.flatnonzero((held == Held.BY_BOLTS) & (count > 0) & (bare > directions.HARMLESS))
        if len(rows):
            harm[rows] = self._likely(blocks[rows], settings, which[rows], pull[rows])
        harm[(held == Held.BETWEEN_BOLTS) & (count > 0)] = -np.inf
        harm[(held != Held.BY_NOTHING) & blocks.in_face] = -np.inf
        return harm

    def _likely(
        self, blocks: Columns, settings: Settings, which: Array, pull: Array | None = None
    ) -> Array:
        loads = balance.loaded(blocks, settings, which, pull)
        return directions.likely_worst(loads, self._harm, self.target)[0]


def _ranked(harm: Array, blocks: Columns) -> Array:
    size = _OF_EQUALS * np.log(np.maximum(blocks.volume_m3, columns.SMALLEST_M3))
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(harm), harm + np.abs(harm) * size, harm)


def _leaders(group: Array, rank: Array, count: int) -> Array:
    """The positions of the best few of each group, without those that are far behind."""
    order = np.lexsort((-rank, group))
    first = np.searchsorted(group[order], group[order])
    rank = rank[order]
    near = (rank[first] <= 0) | (rank >= _FAR_BEHIND * rank[first])
    return order[(np.arange(len(order)) - first < count) & near & (rank > -np.inf)]
