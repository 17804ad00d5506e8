"""A tension crack behind a wedge: what it leaves, and where it does most harm."""

from collections.abc import Callable

import numpy as np

from rockrel_core.arrays import Array, Number
from rockrel_core.blocks.modes import dot
from rockrel_core.slopes.wedge import PARALLEL, Balance, Crack, State, Wedge, cross, length

# The wedge's balance with its crack at a share of the distances that it can have.
CrackedAt = Callable[[Number], Balance]

# Closer together near the face, where FS changes fastest.
_CENTRAL_SHARES = np.linspace(0, 1, 401) ** 2
_ROOTS_IN_EACH_DRAW = np.linspace(0, 1, 7)
_ROOT_STEPS = _ROOTS_IN_EACH_DRAW[1] / 2 ** np.arange(1, 4)
_JUST_BEHIND = 1 + 1e-6


def _share_in_front(a: Array, b: Array, c: Array) -> Array:
    """The share of a triangle's area in front of a plane, from its corners' signed distances."""
    low, middle, high = np.sort(np.broadcast_arrays(a, b, c), axis=0)
    front_corner = high**2 / ((high - middle) * (high - low))
    back_corner = low**2 / ((low - middle) * (low - high))
    return np.select([low >= 0, high <= 0, middle <= 0], [1.0, 0.0, front_corner], 1 - back_corner)


def with_crack(wedge: Wedge, normal: Array, distance_m: Array) -> Wedge:
    """The part of a wedge in front of a crack, which crosses joint 1's trace on the upper surface
    `distance_m` from the crest (Hoek and Bray 1981, Rock Slope Engineering).

    The faces that are left and the crack close the block, which gives the crack's area, and each
    is the base of a pyramid with its tip on the crack, which gives the volume. A crack that comes
    out above the toe would be a sliding plane, and is outside the model.
    """
    with np.errstate(all="ignore"):
        first, second, apex = wedge.crest_points[:, 0], wedge.crest_points[:, 1], wedge.apex
        trace = (apex - first) / wedge.trace_m[:, None]
        point = first + trace * distance_m[:, None]
        normal = normal * np.where(dot(normal, trace) > 0, -1, 1)[:, None]
        toe = np.zeros((1, 3))
        centroid = (first + second + apex) / 4
        areas, closing, volume = [], toe, np.zeros(1)
        for a, b, c in (
            (toe, apex, first),
            (toe, apex, second),
            (toe, first, second),
            (apex, first, second),
        ):
            outward = cross(b - a, c - a) / 2
            share = _share_in_front(*(dot(corner - point, normal) for corner in (a, b, c)))
            outward = outward * (share * np.sign(dot(outward, a - centroid)))[:, None]
            areas.append(length(outward))
            closing = closing + outward
            volume = volume + dot(outward, a - point) / 3
        behind_toe = (dot(point, normal) < 0) & (np.abs(dot(normal, trace)) > PARALLEL)
    return wedge._replace(
        state=np.where(wedge.exists & ~behind_toe, State.CRACK_IN_FRONT, wedge.state),
        areas_m2=np.stack(areas[:2], axis=1),
        volume_m3=volume,
        crack=Crack(point, normal, length(closing)),
    )


def nearest_distance_m(wedge: Wedge) -> Array:
    """The least distance at which a wedge's crack, moved parallel to itself, lies behind the toe.

    It is zero unless the crack is flatter than the face, or turned from it.
    """
    assert wedge.crack
    first = wedge.crest_points[:, 0]
    share = dot(first, wedge.crack.normal) / dot(first - wedge.apex, wedge.crack.normal)
    return np.clip(_JUST_BEHIND * share, 0, 1) * wedge.trace_m


def split(sides: Array, crack: Crack | None) -> tuple[list[Array], list[Array], Array]:
    """The corners of each triangle's parts in front of and behind the crack, and of the crack.

    For one draw. `sides` has shape (4, 3, 3). A part that does not exist has no corners.
    """
    if crack is None:
        return list(sides), [side[:0] for side in sides], sides[0, :0]
    normal = crack.normal[0]
    fronts, backs, cuts = [], [], []
    for side in sides:
        distances = (side - crack.point[0]) @ normal
        front: list[Array] = []
        back: list[Array] = []
        for here, there in ((0, 1), (1, 2), (2, 0)):
            (front if distances[here] >= 0 else back).append(side[here])
            if (distances[here] >= 0) != (distances[there] >= 0):
                share = distances[here] / (distances[here] - distances[there])
                cuts.append(side[here] + share * (side[there] - side[here]))
                front.append(cuts[-1])
                back.append(cuts[-1])
        fronts.append(np.reshape(front, (-1, 3)))
        backs.append(np.reshape(back, (-1, 3)))
    outline = np.reshape(cuts, (-1, 3))
    if cuts:
        spokes = outline - outline.mean(axis=0)
        outline = outline[
            np.argsort(np.arctan2(cross(spokes[0], spokes) @ normal, spokes @ spokes[0]))
        ]
    return fronts, backs, outline


def _trial(balance: Balance) -> Array:
    """A crack that would come out of the face, or that has no wedge to cut, is no crack to try."""
    tried = balance.wedge.exists
    return np.where(tried, balance.factor_of_safety, np.inf)


def worst_share(cracked_at: CrackedAt) -> float:
    """Where the crack gives the least FS, for one draw."""
    return float(_CENTRAL_SHARES[_trial(cracked_at(_CENTRAL_SHARES)).argmin()])


def least_factor_of_safety(cracked_at: CrackedAt, likely_share: float) -> Array:
    """Each draw's least FS over a row of cracks and the worst one for the central values, then
    over ever closer neighbours of its own worst."""
    worst_root = np.array(np.sqrt(likely_share))
    least = _trial(cracked_at(likely_share))

    def attempt(root: Number) -> None:
        nonlocal worst_root, least
        tried = _trial(cracked_at(np.clip(root, 0, 1) ** 2))
        worst_root = np.where(tried < least, root, worst_root)
        least = np.minimum(least, tried)

    for root in _ROOTS_IN_EACH_DRAW:
        attempt(root)
    for step in _ROOT_STEPS:
        for root in (worst_root - step, worst_root + step):
            attempt(root)
    return least
