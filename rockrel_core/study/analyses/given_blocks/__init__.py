"""Blocks whose weight and sliding areas come from a survey or another program."""

from rockrel_core.study import findings, works
from rockrel_core.study.analyses.given_blocks.result import run
from rockrel_core.study.analyses.given_blocks.spec import GivenBlocksSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    GivenBlocksSpec,
    run,
    Method(
        equations=(
            "FS = Σ(N tan φ + c A) / S",
            "N = W[(1 + a_v) cos α − a_h sin α];   S = W[(1 + a_v) sin α + a_h cos α]",
            *findings.EQUATIONS[:2],
        ),
        assumptions=(
            "W is the weight and α the plunge of sliding; a_v acts downward and a_h outward, in "
            "the vertical plane of sliding.",
            "The mode and any normal forces are yours, and are not checked against a geometry. "
            "Accelerations change a stated normal force in proportion to N.",
            "A block that the load lifts off its planes has lost its cohesion too: FS is 0.",
            "The restraint is the passive force against the motion that gives the design FS.",
            "As in Gao et al., the ranges may widen below zero cohesion in finding η. Their η has "
            "no sign, so a block that fails for every value can look reliable; here it is "
            "negative.",
            "Each block must reach the design FS at the worst of any ranges, and stay within the "
            "target Pf. The worst block gives the status.",
            *findings.ASSUMPTIONS,
        ),
        sources=(works.GAO, works.DONG),
    ),
)
