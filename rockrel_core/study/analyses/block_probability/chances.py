"""The simulation of one study table."""

from rockrel_core.blocks.probability.simulation import Simulation
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.analysis import Context


class BlockChances(Simulation):
    spec: BlockProbabilitySpec

    def __init__(self, spec: BlockProbabilitySpec, context: Context) -> None:
        super().__init__(spec, context.sampling, context.progress)
