"""Whether the tunnel's blocks press on their joints within the stresses of the shear tests."""

from typing import TYPE_CHECKING

import numpy as np

from rockrel_core.blocks import stability
from rockrel_core.study.tested_findings import extrapolation

if TYPE_CHECKING:
    from rockrel_core.study.tunnel.ground import TunnelBlocksSpec


def extrapolations(spec: "TunnelBlocksSpec") -> list[str]:
    """For the largest sliding blocks, at the central values and with no support."""
    if not any(joint.shear_tests for joint in spec.joints):
        return []
    stresses: list[list[float]] = [[] for _ in spec.joints]
    for triple in spec.triples():
        blocks = spec.blocks(triple)
        conditions = spec.conditions(spec.central_values(), triple)
        motion = stability.balance(blocks, conditions).motion
        for block, face in np.argwhere(motion.contact & blocks.exists[:, None]):
            stress = motion.normal_kn[block, face] / blocks.face_areas_m2[block, face]
            stresses[triple[face]].append(float(stress))
    notes = []
    for place, joint in enumerate(spec.joints):
        if joint.shear_tests:
            label = spec.describe(f"joints.{place}.shear_tests").label
            notes += extrapolation(label, joint.shear_tests.fit(), stresses[place])
    return notes
