"""Every block's face stresses, and its factor of safety without and with them."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import stability
from rockrel_core.blocks.clamping import SampledBlock, face_mean, stressed_factor_of_safety
from rockrel_core.blocks.faces import block_faces
from rockrel_core.blocks.geometry import POSITIONS, Blocks
from rockrel_core.reliability.sampling import Progress
from rockrel_core.study.analyses.tunnel_stress.spec import TunnelStressSpec
from rockrel_core.study.tunnel import Triple, block_id, naming


@dataclass(frozen=True)
class StressedBlock:
    """The arrays hold one value for each joint face."""

    name: str
    triple: Triple
    sampled: SampledBlock
    position: str
    volume_m3: float
    unstressed: float
    stressed: float
    normal_mpa: Array
    shear_mpa: Array
    share_in_tension: Array

    @property
    def title(self) -> str:
        return naming.name(self.position, "tetrahedron", self.triple)


@dataclass(frozen=True)
class _Cut:
    """One combination of joints, equal to another whenever the geometry is."""

    geometry: str
    spec: TunnelStressSpec = field(compare=False)
    triple: Triple = field(compare=False)


@lru_cache(maxsize=64)
def _sampled(cut: _Cut) -> tuple[Array, Blocks, list[SampledBlock]]:
    """Kept, because a change of stress, strength or load needs no new boundary integrals."""
    every, opening = cut.spec.blocks(cut.triple), cut.spec.opening()
    codes = np.flatnonzero(every.exists & (every.volume_m3 >= cut.spec.min_volume_m3))
    each = [every[code] for code in codes]
    return codes, every[codes], [SampledBlock(one, block_faces(one), opening) for one in each]


def _of_triple(
    spec: TunnelStressSpec, triple: Triple, central: dict[str, float]
) -> list[StressedBlock]:
    joints = [spec.joints[joint] for joint in triple]
    planes = [(joint.dip_deg, joint.dip_direction_deg, joint.trace_length_m) for joint in joints]
    geometry = repr((spec.tunnel, planes, spec.min_volume_m3))
    codes, blocks, sampled = _sampled(_Cut(geometry, spec, triple))
    if not sampled:
        return []
    far, conditions = spec.far_field(), spec.conditions(central, triple)
    normal, shear = np.swapaxes([one.stresses(far) for one in sampled], 0, 1)
    unstressed = stability.balance(blocks, conditions, spec.bolting(blocks).pull)
    stressed = stressed_factor_of_safety(blocks, conditions, unstressed, normal)
    positions = blocks.position
    return [
        StressedBlock(
            block_id(triple, code),
            triple,
            sampled[i],
            POSITIONS[positions[i]],
            float(blocks.volume_m3[i]),
            float(unstressed.factor_of_safety[i]),
            float(stressed[i]),
            face_mean(normal[i]),
            face_mean(shear[i]),
            face_mean(normal[i] < 0),
        )
        for i, code in enumerate(codes)
    ]


def stressed_blocks(spec: TunnelStressSpec, progress: Progress) -> list[StressedBlock]:
    """Worst first by the unstressed factor of safety, then largest first."""
    found, triples, central = [], spec.triples(), spec.central_values()
    for done, triple in enumerate(triples, 1):
        found += _of_triple(spec, triple, central)
        progress(done / len(triples))
    return sorted(found, key=lambda block: (block.unstressed, -block.volume_m3))
