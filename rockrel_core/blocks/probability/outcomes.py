"""What became of each block in each draw, counted so that every probability can be read off."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import modes
from rockrel_core.blocks.geometry import CODES, POSITIONS
from rockrel_core.blocks.ground import Triple, block_id
from rockrel_core.reliability.sampling import (
    REPLICATES,
    Estimate,
    Sampling,
    binomial_estimate,
    estimate,
)

MODES = {"falls": modes.FALLS, "one_plane": modes.ONE_PLANE, "two_planes": modes.TWO_PLANES}
MODE_TITLES = {
    "falls": "Falls or lifts",
    "one_plane": "Slides on one joint",
    "two_planes": "Slides on two joints",
}
KEPT_DRAWS = 2**13
_OUTCOMES = (4, 2)  # the mode, STABLE included; whether it fails


class Formed(NamedTuple):
    """The blocks that one combination of joints forms in a batch of draws, an entry a block."""

    draw: Array
    code: Array
    mode: Array
    fails: Array
    position: Array
    volume_m3: Array
    sliding_area_m2: Array


class Chance(NamedTuple):
    """`value` is NaN where nothing was there to count."""

    hits: int
    trials: int
    value: float
    low: float
    high: float

    @classmethod
    def of(cls, hits: int, trials: int, found: Estimate) -> "Chance":
        return cls(int(hits), int(trials), *map(float, found))

    def json(self, key: str) -> dict[str, float]:
        limits = (self.low, self.high) if self.trials else (np.nan, np.nan)
        return {key: self.value, f"{key}_low": limits[0], f"{key}_high": limits[1]}


class Ledger:
    """Counts the outcomes of one combination's eight blocks, in constant memory."""

    def __init__(self, sampling: Sampling) -> None:
        stages = REPLICATES * np.round(2 ** np.arange(2, 25, 0.5)).astype(np.int64)
        self.sizes = np.append(stages[stages < sampling.samples], sampling.samples)
        self._method = sampling.method
        self._counts = np.zeros((len(self.sizes), REPLICATES, len(CODES), *_OUTCOMES), np.int64)
        self._places = np.zeros((len(CODES), len(POSITIONS), 2), np.int64)
        self._kept: list[tuple[Array, Array, Array]] = []

    def add(self, formed: Formed, first_draw: int) -> None:
        draw = first_draw + formed.draw
        stage = self.sizes.searchsorted(draw, "right")
        _count(self._counts, stage, draw % REPLICATES, formed.code, formed.mode, formed.fails)
        _count(self._places, formed.code, formed.position, formed.fails)
        if first_draw < KEPT_DRAWS:
            sizes = np.stack([formed.volume_m3, formed.sliding_area_m2]).astype(np.float32)
            self._kept.append((formed.code.astype(np.int8), formed.mode.astype(np.int8), sizes))

    def block(self, triple: Triple, code: int) -> "BlockOutcomes":
        codes, mode, sizes = (np.concatenate(part, -1) for part in zip(*self._kept, strict=True))
        own = codes == code
        volume, area = sizes[:, own]
        running = self._counts[:, :, code].cumsum(axis=0)
        return BlockOutcomes(
            block_id(triple, code),
            triple,
            self._method,
            self.sizes,
            running,
            self._places[code],
            mode[own],
            volume,
            area,
        )


def _count(counts: Array, *index: Array) -> None:
    cells = np.ravel_multi_index(index, counts.shape)
    counts += np.bincount(cells, minlength=counts.size).reshape(counts.shape)


class Event(NamedTuple):
    """A formed block that is in one of these modes and, if `failing`, fails."""

    modes: Sequence[int] = range(4)
    failing: bool = False


FORMS, FAILS = Event(), Event(failing=True)


@dataclass(frozen=True)
class BlockOutcomes:
    """One block over all draws. Its modes and sizes are kept from the first KEPT_DRAWS only."""

    id: str
    triple: Triple
    method: str
    sizes: Array  # (stages): the draws made by the end of each
    running: Array  # (stages, replicates, mode, fails): the counts by then
    places: Array  # (position, fails)
    kept_mode: Array
    kept_volume_m3: Array
    kept_sliding_area_m2: Array

    def _hits(self, event: Event) -> Array:
        return self.running[:, :, list(event.modes), int(event.failing) :].sum(axis=(2, 3))

    def chance(self, event: Event, given: Event | None = None) -> Chance:
        """Over all draws, or over those in which `given` happens."""
        hits = self._hits(event)[-1]
        if given is None:
            return Chance.of(
                hits.sum(), self.sizes[-1], estimate(hits, self.sizes[-1], self.method)
            )
        trials = self._hits(given)[-1].sum()
        return Chance.of(hits.sum(), trials, binomial_estimate(hits.sum(), trials))

    def history(self, event: Event, given: Event | None = None) -> Estimate:
        """The same chance after each of `sizes` draws."""
        hits = self._hits(event)
        if given is None:
            return estimate(hits.T, self.sizes, self.method)
        return binomial_estimate(hits.sum(axis=1), self._hits(given).sum(axis=1))

    @cached_property
    def formed(self) -> Chance:
        return self.chance(FORMS)

    @cached_property
    def pf(self) -> Chance:
        return self.chance(FAILS)

    @cached_property
    def pf_given_formed(self) -> Chance:
        return self.chance(FAILS, FORMS)

    @cached_property
    def by_mode(self) -> dict[str, tuple[Chance, Chance]]:
        """The chance of each mode given that the block forms, and of failure given the mode."""
        return {
            name: (
                self.chance(Event([mode]), FORMS),
                self.chance(Event([mode], True), Event([mode])),
            )
            for name, mode in MODES.items()
        }

    @property
    def position(self) -> str | None:
        """Where it fails most often or, if it never does, where it forms most often."""
        counts = self.places[:, 1] if self.pf.hits else self.places[:, 0]
        return POSITIONS[int(counts.argmax())] if counts.any() else None
