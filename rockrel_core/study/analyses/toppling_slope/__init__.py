"""Will steep columns topple?"""

from rockrel_core.study import findings, works
from rockrel_core.study.analyses.toppling_slope.result import run
from rockrel_core.study.analyses.toppling_slope.spec import TopplingSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    TopplingSpec,
    run,
    Method(
        equations=(
            "Toppling:  P_below = [P (M − Δx tan φ) + ½ W (y sin α − Δx cos α)] / L",
            "Sliding:  P_below = P − W (cos α tan φ − sin α) / (1 − tan²φ)",
            "M = y − a₂ at and above the crest;  L = y − a₁ at and below it;  otherwise y",
            "From a slope:  a₁ = Δx tan(face − α),  a₂ = Δx tan(α − upper surface)",
            "FS = tan φ available / tan φ at which the blocks need no support",
            *findings.EQUATIONS,
        ),
        assumptions=(
            "W is a block's weight, y its height, Δx its width and α the dip of its base. P is "
            "the push from the block above, and a₁ and a₂ the steps below and above the crest.",
            "From the top down, each block passes on the largest of the toppling force, the "
            "sliding force and zero. The toe block, and any block with L ≤ 0, has nothing in "
            "front to hold it, so it must neither slide nor overturn. If it overturns under its "
            "own weight, the factor of safety is 0.",
            "The slope is dry. Water in the joints would lower the factor of safety.",
            "Blocks are rigid and rectangular, with one friction angle and no cohesion. Columns "
            "that bend and break (flexural toppling) are not covered.",
            "The sliding formula breaks down at φ = 45°. A slope that needs over 43° is never "
            "said to meet the criterion.",
            "A seismic force acts at each block's centroid. It adds atan(k) to α.",
            "A slope is cut into whole blocks, so FS moves in steps with its height.",
            *findings.ASSUMPTIONS,
        ),
        sources=(works.GOODMAN_BRAY, works.GAO),
    ),
)
