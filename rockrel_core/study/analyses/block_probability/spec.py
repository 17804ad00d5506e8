"""The `[block_probability]` table."""

from rockrel_core.arrays import Array
from rockrel_core.blocks import geometry
from rockrel_core.blocks.ground import Triple
from rockrel_core.study.spec import field
from rockrel_core.study.tunnel import TunnelBlocksSpec


class BlockProbabilitySpec(TunnelBlocksSpec):
    takes_extra_methods = False

    min_volume_m3: float = field(
        "Smallest block counted",
        0.0,
        at_least=0,
        at_most=1e6,
        usual=(0, 2),
        help="A smaller block counts as not formed, even if it would fall.",
    )
    allowed_risk: float = field(
        "Allowed risk",
        0.01,
        unit="%",
        above=0,
        below=1,
        usual=(0.001, 0.1),
        help="The chance of a block failing that you accept.",
    )
    volumes_m3: list[float] = field(
        "Volumes to check",
        [],
        at_least=0,
        at_most=1e9,
        usual=(0, 50),
        item="Volume",
        max_length=100,
        help="Gives the chance that a block larger than each of these fails.",
    )
    find_support: bool = field(
        "Find the support pressure for the allowed risk",
        False,
        help="The whole pressure, with no other support, and with any ranges at their weak ends.",
    )

    def fisher_constants(self) -> dict[int, float]:
        """By position, for the joints whose orientation scatters."""
        return {index: joint.fisher_k for index, joint in enumerate(self.joints) if joint.fisher_k}

    def drawn_blocks(self, triple: Triple, normals: Array) -> geometry.Existing:
        """The blocks that count, for n draws (n, 3, 3) of these joints."""
        return geometry.existing_blocks(
            normals,
            self.tunnel.frame(),
            self.tunnel.outline(),
            self.trace_lengths_m()[list(triple)],
            self.min_volume_m3,
        )
