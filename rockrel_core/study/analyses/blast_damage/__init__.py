"""How much blasting damaged the rock, from wave speeds before and after."""

from rockrel_core.study import works
from rockrel_core.study.analyses.blast_damage.offers import OFFERS
from rockrel_core.study.analyses.blast_damage.result import run
from rockrel_core.study.analyses.blast_damage.spec import (
    BlastDamageSpec,
)
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    BlastDamageSpec,
    run,
    Method(
        equations=(
            "D = 1 − (v_after / v_before)², from the modes of the fits",
            "Mode:  the mean (normal);  exp(μ − σ²) (lognormal)",
            "Range of a fit:  μ ± t √(1 + 1/n) σ, on speeds or their logarithms",
            "Range of D:  the same range of v_after / v_before (Fieller's, for normal fits)",
        ),
        assumptions=(
            "Both surveys measure the same kind of wave, in one region, by one method. A change "
            "of stress or water also changes the speed, and is counted as damage.",
            "The answer is the greater D of the two fits, and the range spans both, cut to 0 to 1.",
            "The range is of the damage from place to place, not of the regional mean. Unless "
            "each row is one place, it includes the rock's own variation and is wider.",
            "Gao et al. (2017) compare the two lower limits, and the two upper limits. That range "
            "has no width when the surveys scatter alike, so it is listed but not used.",
            "Gao et al. (2017) propose this D as the Hoek-Brown disturbance factor. Hoek's "
            "own guide values for poor blasting are 0.7 to 1, and may be the higher.",
        ),
        sources=(works.GAO,),
    ),
    OFFERS,
)
