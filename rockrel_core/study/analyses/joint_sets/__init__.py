"""The joint sets in a survey of planes."""

from rockrel_core.study.analyses.joint_sets.offers import OFFERS
from rockrel_core.study.analyses.joint_sets.result import run
from rockrel_core.study.analyses.joint_sets.spec import JointSetsSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    JointSetsSpec,
    run,
    Method(
        equations=(
            "Sets:  the means m that give the greatest Σ |p · m| over poles p (k-means on axes)",
            "Fisher's constant:  K = (n − 1) / (n − R),  R = length of the sum of a set's poles",
            "95% cone of the mean:  cos α₉₅ = 1 − (n − R) / R × (20^(1 / (n − 1)) − 1)",
            "Density:  the mean over poles of 50 e^(50 (|cos θ| − 1)), in % per 1% of area",
        ),
        assumptions=(
            "A pole is the line square to a plane. It has no sign, so a set that dips steeply "
            "both ways is one set.",
            "You choose the number of sets. Each plane joins the set with the nearest mean.",
            "K measures how tight a set is: about 10 is loose and 100 is tight. It takes the "
            "scatter to be the same in every direction.",
            "Every plane counts once. A scanline or borehole misses joints that run along it, and "
            "no correction is made for that, so a whole set may be absent.",
            "A strike follows the right-hand rule (the plane dips to the right, looking along the "
            "strike) unless a dip letter decides.",
            "Directions are used as given. Correct them for magnetic declination first, and give "
            "the tunnel or slope from the same north.",
        ),
        sources=(
            "Fisher (1953), Dispersion on a sphere; Fisher, Lewis and Embleton (1993), "
            "Statistical analysis of spherical data. Both are cited second-hand.",
        ),
    ),
    OFFERS,
)
