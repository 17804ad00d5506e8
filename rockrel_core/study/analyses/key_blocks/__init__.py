"""Which blocks can form round a tunnel, which will stand, and with what support."""

from rockrel_core.study import findings, works
from rockrel_core.study.analyses.key_blocks.result import run, support_design, with_largest_blocks
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.analysis import Analysis, Method, Stages
from rockrel_core.study.tunnel import governing, naming

ANALYSIS = Analysis(
    KeyBlocksSpec,
    run,
    Method(
        equations=(
            "Active resultant:  A = W + Σ u A_j n_j + k W",
            "FS = (−P·s + Σ(N tan φ + c A_j)) / A·s, over the joints slid on",
            "Blast:  k = β_d a / g,  a = 2π f v;   microseismic:  a_v downward and a_h level",
            *findings.EQUATIONS[:2],
        ),
        assumptions=(
            "W is a block's weight, u the water pressure on a joint of area A_j and inward normal "
            "n_j, P the support and s the direction of motion. " + naming.CODE_KEY,
            *governing.ASSUMPTIONS,
            "Blocks do not rotate. Joints have no tensile strength, and in-situ stress does not "
            "clamp the blocks. Support is passive and does not change the mode.",
            "Loads are steady forces and act together. A load can change a block's mode, which is "
            "found afresh for every draw. A load with no direction takes the worst for each block.",
            "The interval index η, the reliability index β and the probability of failure Pf are "
            "given for the largest tetrahedron of each pyramid, scaled down to any trace length, "
            "as Gao et al. give them. Pf is the chance of failure if that block exists. They rank "
            "the largest blocks, and do not set the design pressure.",
            "As in Gao et al., the ranges may widen below zero cohesion in finding η. Beyond ±1, "
            "η ranks blocks and says no more.",
            *findings.ASSUMPTIONS,
        ),
        sources=(works.GOODMAN_SHI, works.GAO, works.DONG),
    ),
    stages=Stages(support_design, with_largest_blocks),
)
