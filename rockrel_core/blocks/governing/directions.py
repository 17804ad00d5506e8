"""The direction of a load that does most harm to a block of any kind.

The resultant lies on a sphere, or on a level circle. Harm jumps where a joint opens and loses its
cohesion, so the worst often lies on the border between two modes. `likely_worst` tries the
closed-form worst of each mode and border, and is quick enough to compare positions. `worst` goes
on to search the borders and the sphere. Both first settle any ranges of water and load.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import layout
from rockrel_core.blocks.governing import balance, load_ranges, trial_loads
from rockrel_core.blocks.governing.balance import Loaded
from rockrel_core.blocks.governing.trial_loads import flat, unit
from rockrel_core.blocks.loads import DOWN
from rockrel_core.blocks.modes import dot

# Takes blocks, a resultant for each, and their positions among those first given.
Harm = Callable[[Loaded, Array, Array], Array]
HARMLESS = -1.0  # the harm of a block that cannot move

_BATCH = 4096
_PILOT_DRAWS = 1024
_RING_POINTS = 24
_SPHERE_POINTS = 120
_ZOOMS = 11
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def support_harm(target: float) -> Harm:
    """The pressure needed or, where none is, target / FS − 1, which lies from −1 to 0."""

    def harm(blocks: Loaded, resultant_kn: Array, _: Array) -> Array:
        needed = balance.demand(blocks, resultant_kn, target)
        spare = target / np.maximum(needed.factor_of_safety, target) - 1
        return np.where(needed.pressure_kpa > 0, needed.pressure_kpa, spare)

    return harm


def weakness(pressure_kpa: Array) -> Harm:
    """Grows as the FS with this pressure (n,) falls."""

    def harm(blocks: Loaded, resultant_kn: Array, rows: Array) -> Array:
        return 1 / (1 + balance.supported_fs(blocks, resultant_kn, pressure_kpa[rows])) - 1

    return harm


def likely_worst(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    """The most harm (n,) and its resultant (n, 3)."""
    return _likely_direction(_settled(blocks, harm, target), harm, target)


def _settled(blocks: Loaded, harm: Harm, target: float) -> Loaded:
    """The same blocks, each at the worst of its ranges of water and load."""
    ranged = np.flatnonzero(blocks.ranged)
    if not len(ranged):
        return blocks
    active = blocks.active_kn.copy()
    for start in range(0, len(ranged), _BATCH):
        rows = ranged[start : start + _BATCH]
        part = blocks.take(rows)
        active[rows] = _worst_in_ranges(part, harm, rows)
        if part.free_kn.any():
            active[rows] = _worst_shaken_in_ranges(part, active[rows], harm, target, rows)
    none = np.zeros_like(active)
    return replace(blocks, active_kn=active, water_range_kn=none, directed_range_kn=none)


def _worst_in_ranges(blocks: Loaded, harm: Harm, rows: Array) -> Array:
    """The worst resultant (n, 3), with no free load."""
    ends = load_ranges.at_ends(blocks)
    crossed, crossings = load_ranges.on_borders(blocks)
    owners = np.r_[np.tile(np.arange(len(blocks)), len(ends)), crossed]
    tried = np.vstack([*ends, crossings])
    moving = balance.can_move(blocks.edges[owners], blocks.paired[owners], tried)
    harms = np.where(np.isnan(tried[:, 0]), -np.inf, HARMLESS)
    if moving.any():
        harms[moving] = harm(blocks.take(owners[moving]), tried[moving], rows[owners[moving]])
    order = np.lexsort((-harms, owners))
    return tried[order[np.searchsorted(owners[order], np.arange(len(blocks)))]]


def _worst_shaken_in_ranges(
    blocks: Loaded, unshaken_kn: Array, harm: Harm, target: float, rows: Array
) -> Array:
    """The worst `active_kn`: each end takes its worst direction, and that its worst in range."""
    most = np.full(len(blocks), -np.inf)
    active, shaking = blocks.active_kn.copy(), np.zeros_like(unshaken_kn)

    def attempt(centre: Array) -> None:
        real = np.flatnonzero(~np.isnan(centre[:, 0]))
        part = replace(blocks.take(real), active_kn=centre[real])
        harms, resultant = _likely_direction(
            part, lambda some, load, among: harm(some, load, rows[real[among]]), target
        )
        worse = harms > most[real]
        most[real[worse]] = harms[worse]
        active[real[worse]] = part.active_kn[worse]
        shaking[real[worse]] = (resultant - part.active_kn)[worse]

    for centre in (
        *load_ranges.at_ends(blocks),
        *load_ranges.shaken_along_edges(blocks),
        unshaken_kn,
    ):
        attempt(centre)
    shaken = replace(blocks, active_kn=blocks.active_kn + shaking)
    attempt(_worst_in_ranges(shaken, harm, rows) - shaking)
    return active


def _likely_direction(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    free = blocks.free_kn > 0
    if not free.any():
        return _unshaken(blocks, harm), blocks.active_kn
    most = np.full(len(blocks), -np.inf)
    resultant = blocks.active_kn.copy()

    def attempt(group: Array, candidates: Callable[[Loaded, Array], Iterable[Array]]) -> None:
        chosen = np.flatnonzero(group)
        for start in range(0, len(chosen), _BATCH):
            rows = chosen[start : start + _BATCH]
            part = blocks.take(rows)
            with np.errstate(all="ignore"):
                tried = np.stack(list(candidates(part, rows)))
            harms = _judged(part, harm, tried, rows)
            best = (harms.argmax(axis=0), np.arange(len(rows)))
            worse = harms[best] > most[rows]
            most[rows[worse]] = harms[best][worse]
            resultant[rows[worse]] = tried[best][worse]

    anyhow = free & ~blocks.stays_level
    attempt(~free, lambda part, _: [part.active_kn])
    attempt(free & blocks.stays_level, lambda part, _: trial_loads.on_level_circle(part))
    attempt(anyhow, lambda part, _: trial_loads.by_mode(part, target))
    # The pressure that a block needs takes load off its joints, which moves the worst direction.
    needy = free & np.isfinite(most) & (most > 0)
    attempt(needy & anyhow, lambda part, rows: trial_loads.along_edges(part, target, most[rows]))
    for _ in range(2):
        attempt(needy & ~anyhow, lambda part, rows: trial_loads.turned(part, resultant[rows]))
    return most, resultant


def _unshaken(blocks: Loaded, harm: Harm) -> Array:
    """The harm (n,) of `active_kn` alone."""
    moving = balance.can_move(blocks.edges, blocks.paired, blocks.active_kn)
    harms = np.where(moving, harm(blocks, blocks.active_kn, np.arange(len(blocks))), HARMLESS)
    return np.where(np.isnan(harms + blocks.active_kn[:, 0]), -np.inf, harms)


def worst(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    """As `likely_worst`, searched to about 0.01%. It is meant for a few blocks."""
    blocks = _settled(blocks, harm, target)
    most, resultant = _likely_direction(blocks, harm, target)
    rows = np.flatnonzero((blocks.free_kn > 0) & (most > HARMLESS))
    if len(rows):
        with np.errstate(all="ignore"):
            most[rows], resultant[rows] = _searched(blocks.take(rows), harm, resultant[rows], rows)
    return most, resultant


def worst_shift_and_way(blocks: Loaded, harm: Harm, target: float) -> tuple[Array, Array]:
    """What the worst of the ranges adds to `active_kn` (n, 3), and any free load's direction."""
    settled = _settled(blocks, harm, target)
    with np.errstate(all="ignore"):
        ways = unit(worst(settled, harm, target)[1] - settled.active_kn)
    return settled.active_kn - blocks.active_kn, np.nan_to_num(ways)


def worst_of_many(draws: Loaded, harm: Harm, target: float, share: float) -> Array:
    """The most harm (n,) to draws of one block. Beyond the worst `share` it is a lower bound.

    The worst loads of a few draws, from the most harmed down, rank all the others.
    """

    def worst_ways(rows: Array, harms: Array, count: int) -> tuple[Array, Array]:
        ranked = rows[np.argsort(-harms)]
        examples = draws.take(ranked[np.geomspace(1, len(rows), count).astype(int) - 1])
        shifts, ways = worst_shift_and_way(examples, harm, target)
        return shifts[:, None], ways[:, None]

    def toward(hints: tuple[Array, Array], rows: Array) -> Array:
        part = draws.take(rows)
        shifts, ways = hints
        resultants = part.active_kn + shifts + part.free_kn[:, None] * ways
        return _judged(part, harm, resultants, rows).max(axis=0)

    every = np.arange(len(draws))
    first = every[:_PILOT_DRAWS]
    most = toward(worst_ways(first, likely_worst(draws.take(first), harm, target)[0], 3), every)
    tail = np.argsort(-most)[: int(share * len(draws)) + 1]
    most[tail] = np.maximum(most[tail], likely_worst(draws.take(tail), harm, target)[0])
    most[tail] = np.maximum(most[tail], toward(worst_ways(tail, most[tail], 6), tail))
    return most


def _judged(blocks: Loaded, harm: Harm, resultants: Array, rows: Array) -> Array:
    """(candidates, n). A candidate of NaN does not exist."""
    harms = np.where(np.isnan(resultants[..., 0]), -np.inf, HARMLESS)
    moving = np.flatnonzero(balance.can_move(blocks.edges, blocks.paired, resultants))
    if len(moving):
        owners = moving % len(blocks)
        tried = layout.rows(resultants.reshape(-1, 3), moving)
        harms.flat[moving] = harm(blocks.take(owners), tried, rows[owners])
    return harms


def _searched(blocks: Loaded, harm: Harm, start: Array, rows: Array) -> tuple[Array, Array]:
    """Zoom in along each border, then over the sphere from the best of all."""
    centre, radius, each = blocks.active_kn, blocks.free_kn[:, None], np.arange(len(blocks))
    level = blocks.stays_level[:, None]
    planes = trial_loads.borders(blocks)
    middles = flat(centre, planes)
    radii = np.sqrt(radius**2 - dot(centre, planes)[..., None] ** 2)
    first = unit(np.cross(planes, (0.48, 0.6, 0.64)))
    second = np.cross(planes, first)

    def on_rings(angles: Array) -> Array:
        cosine, sine = np.cos(angles)[..., None], np.sin(angles)[..., None]
        return np.where(level, np.nan, middles + radii * (cosine * first + sine * second))

    def on_sphere(ways: Array) -> Array:
        return centre + radius * unit(np.where(level, flat(ways, DOWN), ways))

    def judged(resultants: Array) -> Array:
        listed = resultants.reshape(-1, len(blocks), 3)
        return _judged(blocks, harm, listed, rows).reshape(resultants.shape[:-1])

    step = 2 * np.pi / _RING_POINTS
    angles = step * np.arange(_RING_POINTS)[:, None, None] + np.zeros(planes.shape[:2])
    for _ in range(_ZOOMS // 2):
        best = np.take_along_axis(angles, judged(on_rings(angles)).argmax(axis=0)[None], axis=0)
        step /= 3
        angles = best + step * np.arange(-2, 3)[:, None, None]

    turns = np.arange(_SPHERE_POINTS)
    up = 1 - (2 * turns + 1) / _SPHERE_POINTS
    around = np.sqrt(1 - up**2) * np.exp(1j * _GOLDEN_ANGLE * turns)
    scattered = np.column_stack([around.real, around.imag, up])[:, None]
    tried = np.concatenate([start[None], on_rings(best[0]), on_sphere(scattered)])
    for zoom in range(_ZOOMS):
        leading = tried[judged(tried).argmax(axis=0), each]
        nearby = (leading - centre) / radius + 0.3 * 0.5**zoom * scattered[zoom % 7 :: 7]
        tried = np.concatenate([leading[None], on_sphere(nearby)])
    harms = judged(tried)
    return harms.max(axis=0), tried[harms.argmax(axis=0), each]
