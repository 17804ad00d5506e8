"""The draws of one study table, with the full search at its mean orientations."""

from rockrel_core.blocks.probability.simulation import Simulation
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import decide
from rockrel_core.study.tunnel.central import findings_of, full_search

_LAXEST_PF = 0.49  # the search looks in the tail of the distributions


class BlockChances(Simulation):
    """The draws cover the largest tetrahedra. `at_mean` covers every kind, in every position."""

    spec: BlockProbabilitySpec

    def __init__(self, spec: BlockProbabilitySpec, context: Context) -> None:
        self.at_mean = full_search(spec, context.sampling, min(spec.allowed_risk, _LAXEST_PF))
        first = decide(findings_of(self.at_mean)).headline
        context.announce(f"At the mean orientations only: {first} The scatter follows.")
        super().__init__(spec, context.sampling, context.progress)

    @property
    def design_pressure_kpa(self) -> float:
        """For both the draws and the search. NaN if the draws are too few to give one."""
        # `max` keeps a NaN that comes first.
        return max(self.required_pressure_kpa, self.at_mean.design_pressure_kpa)
