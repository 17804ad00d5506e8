"""The keys shared by every table about blocks round a tunnel."""

from rockrel_core.blocks.ground import Triple, block_id
from rockrel_core.study.tunnel.ground import JointSpec, TunnelBlocksSpec
from rockrel_core.study.tunnel.loads import (
    BlastSpec,
    BoltsSpec,
    MicroseismicSpec,
    SeismicSpec,
    SupportSpec,
)
from rockrel_core.study.tunnel.section import TunnelSpec

__all__ = [
    "BlastSpec",
    "BoltsSpec",
    "JointSpec",
    "MicroseismicSpec",
    "SeismicSpec",
    "SupportSpec",
    "Triple",
    "TunnelBlocksSpec",
    "TunnelSpec",
    "block_id",
]
