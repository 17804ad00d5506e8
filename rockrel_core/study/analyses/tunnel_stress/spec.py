"""The `[tunnel_stress]` table."""

from typing import Self

from pydantic import model_validator

from rockrel_core import units
from rockrel_core.blocks.stress import FarField, Opening, opening
from rockrel_core.errors import InputError
from rockrel_core.study.spec import Point, Uncertain, field
from rockrel_core.study.tunnel import JointSpec
from rockrel_core.study.tunnel.central import UnsampledBlocksSpec

# Finer than the blocks' outline: the kinks between chords would show in the stress at the wall.
_CHORDS_AN_ARC = 48
_FARTHEST_M = 10_000.0


class TunnelStressSpec(UnsampledBlocksSpec):
    joints: list[JointSpec] = field(
        "Joint sets",
        [],
        source="joint_sets",
        item="Joint",
        max_length=8,
        help="Three to eight sets, to see the stress on blocks. They may be left out.",
    )
    unit_weight_kn_m3: Uncertain | None = field(  # type: ignore[assignment]
        "Unit weight",
        None,
        role="load",
        at_least=1,
        at_most=100,
        usual=(20, 32),
        help="Of the rock. It gives the blocks their weight, so it is needed only with joints.",
    )
    vertical_mpa: float = field(
        "Vertical stress",
        at_least=0,
        at_most=1000,
        usual=(0, 30),
        help="Before excavation: about the unit weight times the depth.",
    )
    horizontal_mpa: float = field(
        "Horizontal stress",
        at_least=0,
        at_most=1000,
        usual=(0, 30),
        help="Before excavation, across the tunnel.",
    )
    axial_mpa: float | None = field(
        "Stress along the trend",
        None,
        at_least=0,
        at_most=1000,
        usual=(0, 30),
        help="The horizontal stress along the tunnel. By default, it equals the stress across.",
    )
    poisson_ratio: float = field(
        "Poisson's ratio",
        0.25,
        at_least=0,
        at_most=0.5,
        usual=(0.1, 0.4),
        help="Affects only the stress along the axis, and so the stress on joints.",
    )
    points_m: list[Point] = field(
        "Points",
        [],
        item="Point",
        max_length=1000,
        help="In the section: x to the right of the centre line, y up from the floor.",
    )

    @model_validator(mode="after")
    def _have_what_blocks_need(self) -> Self:
        if 0 < len(self.joints) < 3:
            raise InputError("joints", "needs three sets to cut a block. Add more, or remove all.")
        if self.joints and self.unit_weight_kn_m3 is None:
            raise InputError("unit_weight_kn_m3", "is missing. The blocks need it.")
        for place, point in enumerate(self.points_m):
            if max(map(abs, point)) > _FARTHEST_M:
                reach = units.text(_FARTHEST_M, "m")
                raise InputError(f"points_m.{place}", f"must lie within {reach} of the tunnel.")
        return self

    def parallel_joints(self) -> list[tuple[int, int]]:
        return super().parallel_joints() if self.joints else []

    def opening(self) -> Opening:
        return opening(self.tunnel.outline(_CHORDS_AN_ARC))

    def far_field(self) -> FarField:
        along = self.horizontal_mpa if self.axial_mpa is None else self.axial_mpa
        stresses = self.vertical_mpa, self.horizontal_mpa, along
        return FarField.of_ground(*stresses, self.tunnel.plunge_deg, self.poisson_ratio)
