"""A tunnel in jointed rock, with its loads and support, as the block mechanics need it."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.arrays import Array
from rockrel_core.blocks import bolts, geometry, layout, loads
from rockrel_core.blocks.ground import Triple, block_id, inputs_of
from rockrel_core.blocks.stability import Conditions
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Input
from rockrel_core.rockmass.orientation import line_vector, plane_normal
from rockrel_core.study.shear_tests import ShearTested
from rockrel_core.study.spec import Uncertain, field
from rockrel_core.study.tunnel import shear_stresses
from rockrel_core.study.tunnel.loads import BlastSpec, MicroseismicSpec, SeismicSpec, SupportSpec
from rockrel_core.study.tunnel.section import TunnelSpec
from rockrel_core.study.uncertain import StabilitySpec


class JointSpec(ShearTested):
    dip_deg: float = field(
        "Dip",
        at_least=0,
        at_most=90,
        usual=(0, 90),
        help="The mean of the set, down from the horizontal.",
    )
    dip_direction_deg: float = field(
        "Dip direction",
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="Toward which the set dips, clockwise from north.",
    )
    cohesion_kpa: Uncertain = field(
        "Cohesion",
        0.0,
        role="strength",
        at_least=0,
        at_most=100_000,
        usual=(0, 100),
        help="Of the joint, not of the rock mass.",
    )
    friction_deg: Uncertain = field(
        "Friction angle",
        role="strength",
        at_least=0,
        below=90,
        usual=(15, 45),
        help="Of the joint, with its roughness and any filling.",
    )
    water_pressure_kpa: Uncertain = field(
        "Water pressure",
        0.0,
        role="load",
        at_least=0,
        at_most=100_000,
        usual=(0, 50),
        help="The mean over the block's face on this joint.",
    )
    trace_length_m: float | None = field(
        "Trace length",
        None,
        at_least=0.01,
        at_most=10_000,
        usual=(1, 20),
        help="The longest trace of this set on the opening. No block may need a longer one. "
        "If it is empty, the joint has no end.",
    )
    spacing_m: float | None = field(
        "Spacing",
        None,
        at_least=0.01,
        at_most=1000,
        usual=(0.2, 3),
        help="From one joint of this set to the next, normal to them; for bedding, the thickness "
        "of a bed. It sizes the prisms and slabs. Without it, they cannot be sized.",
    )
    fisher_k: float | None = field(
        "Fisher K",
        None,
        at_least=0.01,
        usual=(5, 200),
        help="How tight the set is: about 10 is loose and 100 is tight. Only Block probability "
        "uses it. Without it, the orientation is fixed.",
    )


class TunnelBlocksSpec(StabilitySpec):
    """The base of every table about tunnel blocks. For one combination of joints:

    blocks = spec.blocks(triple)
    conditions = spec.conditions(spec.central_values(), triple)
    stability.balance(blocks, conditions, spec.bolting(blocks).pull).factor_of_safety
    stability.required_pressure(blocks, conditions, spec.design_factor_of_safety)
    """

    tunnel: TunnelSpec = field(
        "Tunnel", source="axis_map", help="The section of the opening, and its axis."
    )
    joints: list[JointSpec] = field(
        "Joint sets",
        source="joint_sets",
        item="Joint",
        min_length=3,
        max_length=8,
        help="Three to eight sets, numbered in this order.",
    )
    unit_weight_kn_m3: Uncertain = field(
        "Unit weight",
        role="load",
        at_least=1,
        at_most=100,
        usual=(20, 32),
        help="The weight of a unit volume of the rock in the blocks.",
    )
    seismic: SeismicSpec | None = field(
        "Seismic", None, help="A steady force, as a share of each block's weight."
    )
    blast: BlastSpec | None = field(
        "Blast", None, source="waveform", help="A steady force from the vibration of a blast."
    )
    microseismic: MicroseismicSpec | None = field(
        "Microseismic",
        None,
        source="waveform",
        help="Steady forces from the peak accelerations of an event.",
    )
    support: SupportSpec | None = field(
        "Support", None, help="The pressure and bolts that the answer checks."
    )
    open_face: bool = field(
        "Open face",
        True,
        help="The drive advances along its trend, and wedges can come out of its face. Switch it "
        "off for a finished tunnel.",
    )
    min_volume_m3: float = field(
        "Smallest block",
        0.0,
        at_least=0,
        at_most=1000,
        usual=(0, 0.1),
        help="Smaller blocks are left out, though they can fall too.",
    )

    @model_validator(mode="after")
    def _need_three_directions(self) -> Self:
        if pairs := self.parallel_joints():
            repeated = {second for _, second in pairs}
            if len(self.joints) - len(repeated) < 3:
                first, second = pairs[0]
                raise InputError(
                    f"joints.{second}",
                    f"is parallel to joint {first + 1}, and a block needs three joints that "
                    "cross. Change its dip or dip direction, or add a set.",
                )
        return self

    def normals(self) -> Array:
        """(joints, 3): the upward normals."""
        return plane_normal(*np.array([(j.dip_deg, j.dip_direction_deg) for j in self.joints]).T)

    def trace_lengths_m(self) -> Array:
        """(joints,): ∞ for a joint with no end."""
        return np.array([joint.trace_length_m or np.inf for joint in self.joints])

    def parallel_joints(self) -> list[tuple[int, int]]:
        normals = self.normals()
        sines = np.linalg.norm(np.cross(normals[:, None], normals), axis=-1)
        return [(i, j) for i, j in combinations(range(len(normals)), 2) if sines[i, j] < 1e-7]

    def triples(self) -> list[Triple]:
        return list(combinations(range(len(self.joints)), 3))

    def blocks(
        self, triple: Triple | Array, normals: Array | None = None, frame: Array | None = None
    ) -> geometry.Blocks:
        """Shape (..., 8), scaled to the trace lengths.

        `triple` may be an array (..., 3) of them. `normals` (..., 3, 3) replaces those three
        joints' own, and `frame` (..., 3, 3) the tunnel's.
        """
        chosen = np.asarray(triple)
        return geometry.largest_blocks(
            self.normals()[chosen] if normals is None else normals,
            self.tunnel.frame() if frame is None else frame,
            self.tunnel.outline(),
            self.trace_lengths_m()[chosen],
        )

    def bolting(self, blocks: geometry.Blocks) -> bolts.Bolting:
        """The bolts that hold each block; none if there is no pattern."""
        pattern = self.support and self.support.bolts
        if not pattern:
            shape = np.shape(blocks.exists)
            return bolts.Bolting(np.zeros(shape), np.zeros((*shape, 3)))
        return bolts.bolting(blocks, pattern.spacing_m, pattern.reach_m)

    def central_values(self) -> dict[str, float]:
        return {path: value.central for path, value in self.inputs().items()}

    def inputs_of(self, triple: Triple) -> dict[str, Input]:
        """The inputs that `conditions` reads for these joints."""
        return inputs_of(self.inputs(), triple)

    def conditions(self, values: Mapping[str, Any], triple: Triple | Array) -> Conditions:
        """From numbers or arrays by dotted path, which must broadcast against the blocks' shape.

        For blocks (n, 8), pass draws as (n, 1).
        For n blocks of different joints, `triple` is (n, 3).
        """

        def per_joint(key: str) -> Array:
            joints = triple if np.ndim(triple) == 1 else range(len(self.joints))
            each = (values[f"joints.{joint}.{key}"] for joint in joints)
            table = layout.stacked(np.broadcast_arrays(*each))
            if np.ndim(triple) == 1:
                return table
            table = np.atleast_2d(table)
            return np.take_along_axis(table, np.array(triple, ndmin=table.ndim), axis=-1)

        return Conditions(
            values["unit_weight_kn_m3"],
            per_joint("cohesion_kpa"),
            per_joint("friction_deg"),
            per_joint("water_pressure_kpa"),
            self.shaking(values),
            values.get("support.pressure_kpa", 0.0),
            values.get("support.bolts.capacity_kn", 0.0),
            values.get("support.face_pressure_kpa", 0.0),
            np.array([joint.shear_tests is not None for joint in self.joints])[np.asarray(triple)],
        )

    def shaking(self, values: Mapping[str, Any]) -> loads.Shaking:
        """All the pseudo-static loads, acting together."""
        parts: list[tuple[Any, Array | None]] = []
        any_trend = 0.0
        if self.seismic:
            parts.append((values["seismic.coefficient"], self.seismic.direction()))
        if self.blast:
            keys = ("ppv_mm_s", "frequency_hz", "dynamic_coefficient")
            size = loads.blast_coefficient(*(values[f"blast.{key}"] for key in keys))
            parts.append((size, self.blast.direction()))
        if self.microseismic:
            parts.append((values["microseismic.vertical_acceleration_g"], loads.DOWN))
            level = values["microseismic.horizontal_acceleration_g"]
            if self.microseismic.trend_deg is None:
                any_trend = level
            else:
                parts.append((level, line_vector(self.microseismic.trend_deg, 0.0)))
        directed = [np.multiply.outer(size, way) for size, way in parts if way is not None]
        free = sum(size for size, way in parts if way is None)
        return loads.Shaking(sum(directed, np.zeros(3)), free, any_trend)

    def input_warnings(self, inputs: Mapping[str, Input] | None = None) -> list[str]:
        return super().input_warnings(inputs) + shear_stresses.extrapolations(self)

    def geometry_warnings(self) -> list[str]:
        """The combinations that cut no finite tetrahedron with the tunnel as it lies."""
        triples, pairs = self.triples(), self.parallel_joints()
        normals = self.normals()[np.array(triples)]
        notes = [
            f"Joints {i + 1} and {j + 1} are parallel, so no tetrahedron has both."
            for i, j in pairs
        ]
        crossing = np.array([not any({*pair} <= {*triple} for pair in pairs) for triple in triples])
        for found, reason in (
            (geometry.share_a_line(normals), "meet in parallel lines"),
            (geometry.edge_along_axis(normals, self.tunnel.frame()), "have an edge along the axis"),
        ):
            if names := [block_id(triples[i]) for i in np.flatnonzero(found & crossing)]:
                notes.append(
                    f"Joints {', '.join(names)} {reason}, so they cut no finite tetrahedron."
                )
        return notes
