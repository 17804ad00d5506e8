"""How likely each tunnel block is to form, to move in each mode and to fail."""

from rockrel_core.study import works
from rockrel_core.study.analyses.block_probability.result import answer, run, with_tables
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.analysis import Analysis, Method, Stages
from rockrel_core.study.tunnel import governing, naming

ANALYSIS = Analysis(
    BlockProbabilitySpec,
    run,
    Method(
        equations=(
            "Pf over all draws = Σ over modes of P(forms) × P(mode | forms) × P(fails | mode)",
            "Pf of formed blocks = Pf over all draws / P(forms)",
            "Fisher distribution of a pole:  P(angle > θ) = (e^(K cos θ) − e^−K) / (e^K − e^−K)",
            "FS = (−P·s + Σ(N tan φ + c A)) / A·s, over the joints slid on",
        ),
        assumptions=(
            "Pf is the probability of failure. A draw takes one joint from each set, with its "
            "strength and the loads, and cuts the largest tetrahedra (wedges) that those joints "
            "can. The chances are for one place where the sets meet, not for a length of tunnel.",
            f"{naming.CODE_KEY} The sides follow the set's mean, even when a drawn joint tilts "
            "beyond vertical.",
            "Blocks are rigid, and fall or slide. Rotation and clamping by in-situ stress are left "
            "out. Support P is passive.",
            "Ranges decide at their weak ends: strength and support low, and each load at the end "
            "that is worse. For comparison only, as Gao does, the chances of single blocks read a "
            "range as a normal distribution with SD = width / 6.",
            "The status also needs the full search below to meet, at the mean orientations and "
            "with the allowed risk as its target.",
            *governing.ASSUMPTIONS,
            "Confidence intervals cover sampling error only, not error in the inputs or the model.",
            "Volume and area come from each draw. The distributions fitted to them only describe "
            "the draws.",
        ),
        sources=(works.ZHAO, works.GOODMAN_SHI, works.GAO),
    ),
    stages=Stages(answer, with_tables),
)
