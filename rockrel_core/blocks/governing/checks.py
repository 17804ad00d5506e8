"""One block under one state of the ground, as it is reported."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, geometry, modes
from rockrel_core.blocks.governing import balance, directions
from rockrel_core.blocks.governing.balance import Settings
from rockrel_core.blocks.governing.columns import Columns
from rockrel_core.blocks.governing.search import Search
from rockrel_core.blocks.governing.shapes import KINDS, PRISM

Basis = Literal["central", "ranges", "target_pf"]
NOISE = 1e-5  # the share by which the geometry and the rounding can put a result out
_AT_THE_LIMIT = 0.99


@dataclass(frozen=True)
class Check:
    """`basis` says which values were used, and `at_rest` that the loads entered were left out.

    `pressure_kpa` is the whole pressure that the block needs with no bolts, and `lining_kpa` what
    it needs beside its `bolts`. The factor of safety is with all the support entered.
    """

    block: Columns  # of one
    basis: Basis
    at_rest: bool
    pressure_kpa: float
    lining_kpa: float
    given_kpa: float
    bolts: int
    factor_of_safety: float
    mode: str
    sliding_on: tuple[int, ...]  # positions among the sets
    weight_kn: float

    @property
    def kind(self) -> str:
        return KINDS[self.block.kind[0]]

    @property
    def volume_m3(self) -> float:
        return float(self.block.volume_m3[0])

    @property
    def height_m(self) -> float:
        return float(self.block.height_m[0])

    @property
    def sides(self) -> dict[int, str]:
        """For each set in order: U above its joint, L below it, or B between two of its joints."""
        corner, upward = self.block.corners, self.block.shapes.site.normals
        above = modes.dot(corner.normals[0], upward[corner.joints[0]]) > 0
        letters = np.where(corner.paired[0], "B", np.where(above, "U", "L"))
        return dict(sorted(zip(corner.joints[0].tolist(), letters.tolist(), strict=True)))

    @property
    def position(self) -> str:
        """Roof, wall, floor or face."""
        if self.block.in_face[0]:
            return "face"
        areas = self.block.areas_m2[0]
        exposed = (areas[0] - areas[1]) @ self.block.corners.normals[0]
        return geometry.POSITIONS[int(geometry.position(exposed, self.block.shapes.site.frame))]

    @property
    def extent_spans(self) -> float:
        """Its height or its length along the wall, whichever is more, in spans of the tunnel."""
        feet = self.block.feet[0]
        longest = np.linalg.norm(feet[:, None] - feet, axis=-1).max()
        return max(float(longest), self.height_m) / self.block.shapes.span_m

    @property
    def at_span_limit(self) -> bool:
        """Whether it is a prism as high as one is assumed to be."""
        high = self.height_m >= _AT_THE_LIMIT * self.block.shapes.span_m
        return bool(self.block.kind[0] == PRISM and high)


def given_pressure(blocks: Columns, settings: Settings, which: Array) -> Array:
    return np.where(blocks.in_face, settings.face_pressure_kpa[which], settings.pressure_kpa[which])


def check_blocks(
    search: Search,
    blocks: Columns,
    settings: Settings,
    pattern: bolts.Pattern | None,
    labels: list[tuple[Basis, bool]],
) -> list[Check]:
    """Block i under setting i. `labels` holds each one's `basis` and `at_rest`."""
    each, target = np.arange(len(blocks)), search.target
    harm = directions.support_harm(target)
    bare = balance.loaded(blocks, settings, each)
    pressure, resultant = directions.worst(bare, harm, target)
    bolted, count = search.loaded(blocks, settings, each, pattern)
    lining = pressure
    if count.any():
        lining, resultant = directions.worst(bolted, harm, target)
    given = given_pressure(blocks, settings, each)
    _, weakest = directions.worst(bolted, directions.weakness(given), target)
    if bolted.free_kn.any():
        # A search for the least FS may find a worse direction, and the need must agree with it.
        needed = np.where(np.isfinite(lining), np.maximum(lining, 0), 0)
        for load in (weakest, directions.worst(bolted, directions.weakness(needed), target)[1]):
            lining = np.maximum(lining, harm(bolted, load, each))
        pressure = np.where(count > 0, pressure, lining)
    # A load that drops an unsupported block gives FS 0 whichever it is, so the first leads.
    tried = np.stack([resultant, weakest])
    factors = np.stack([balance.supported_fs(bolted, load, given) for load in tried])
    moving, _ = balance.motion(bolted, tried[factors.argmin(axis=0), each])
    weights = settings.unit_weight_kn_m3 * blocks.volume_m3
    return [
        Check(
            blocks[[i]],
            *labels[i],
            pressure_kpa=_tidy(pressure[i]),
            lining_kpa=_tidy(lining[i]),
            given_kpa=float(given[i]),
            bolts=int(count[i]),
            factor_of_safety=_tidy(factors[:, i].min()),
            mode=modes.mode_name(moving, i),
            sliding_on=tuple(sorted(blocks.corners.joints[i, moving.contact[i]].tolist())),
            weight_kn=float(weights[i]),
        )
        for i in range(len(blocks))
    ]


def _tidy(value: float) -> float:
    """Without the noise that would round a pressure of exactly 13 up to 13.1."""
    return float(f"{max(value, 0.0):.6g}")
