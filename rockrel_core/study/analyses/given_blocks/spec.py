"""The `[given_blocks]` table."""

from typing import Self

from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.study.answer import Criterion
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Uncertain, field
from rockrel_core.study.tunnel.loads import AccelerationSpec
from rockrel_core.study.tunnel.verdicts import TargetSpec


class PlaneSpec(ShearTested):
    area_m2: Uncertain = field(
        "Area",
        role="geometry",
        at_least=0,
        at_most=1e6,
        usual=(0, 50),
        help="Of the block's face on this plane. Cohesion acts over it.",
    )
    cohesion_kpa: Uncertain = field(
        "Cohesion",
        0.0,
        role="strength",
        at_least=0,
        at_most=100_000,
        usual=(0, 100),
        help="Of the joint, not of the rock mass. Take zero for an open or filled joint.",
    )
    friction_deg: Uncertain = field(
        "Friction angle",
        role="strength",
        at_least=0,
        below=90,
        usual=(15, 45),
        help="Of the joint surface, with its roughness.",
    )
    normal_force_kn: Uncertain | None = field(
        "Normal force",
        None,
        role="load",
        at_least=0,
        at_most=1e9,
        usual=(0, 500),
        help="Before the accelerations. Needed on two planes; on one it is W cos α if left out.",
    )


class GivenBlockSpec(AccelerationSpec):
    id: str = field("Name", "", max_length=60, help="By default, the block takes its row number.")
    weight_kn: Uncertain = field(
        "Weight",
        role="load",
        above=0,
        at_most=1e9,
        usual=(1, 1000),
        help="The volume times the unit weight of the rock.",
    )
    sliding_plunge_deg: Uncertain = field(
        "Sliding plunge",
        role="geometry",
        at_least=0,
        at_most=90,
        usual=(0, 90),
        help="The dip of the plane, or the plunge of the line in which two planes meet.",
    )
    planes: list[PlaneSpec] = field(
        "Planes", item="Plane", max_length=2, help="Those slid on. A block with none falls."
    )
    reported_eta: float | None = field(
        "Reported η",
        None,
        at_least=-1000,
        at_most=1000,
        help="The index that a paper or another program gives, for comparison only.",
    )

    @model_validator(mode="after")
    def _state_both_forces(self) -> Self:
        for position, plane in enumerate(self.planes):
            if len(self.planes) == 2 and plane.normal_force_kn is None:
                problem = "is missing. A block on two planes needs the normal force on each."
                raise InputError(f"planes.{position}.normal_force_kn", problem)
        return self


class GivenBlocksSpec(TargetSpec):
    blocks: list[GivenBlockSpec] = field(
        "Blocks",
        item="Block",
        source="waveform",
        min_length=1,
        max_length=500,
        help="Each is judged alone, and the worst gives the answer.",
    )

    @model_validator(mode="after")
    def _name_each_once(self) -> Self:
        ids = self.ids()
        for position, name in enumerate(ids):
            if (first := ids.index(name)) < position:
                problem = f"is also the name of block {first + 1}. Give each block its own."
                raise InputError(f"blocks.{position}.id", problem)
        return self

    @property
    def stated_criterion(self) -> Criterion:
        return Criterion(self.design_factor_of_safety, self.target_pf)

    @property
    def pf_to_prove(self) -> float:
        return self.target_pf

    def ids(self) -> list[str]:
        return [block.id or str(row) for row, block in enumerate(self.blocks, 1)]
