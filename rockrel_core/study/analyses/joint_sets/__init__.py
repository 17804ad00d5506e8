"""The joint sets in a survey of planes, and the failures that they allow on a face."""

from rockrel_core.study import works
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
            "Terzaghi's weight:  1 / max(|p · line|, sin 15°);  an intersection takes the product",
            "True spacing:  the mean gap along a line × |m · line|",
            "Oriented core:  p = a sin α − (u cos β + (a × u) sin β) cos α,  a along the drilling, "
            "u toward the reference line",
            "Kinematics:  F face angle, φ friction angle, L lateral limit, ψ dip of a plane, "
            "i plunge of an intersection",
            "  Δ is the angle from its direction to that of the face, and Δ′ = 180° − Δ",
            "  Planar sliding:  Δ ≤ L  and  tan φ ≤ tan ψ ≤ tan F cos Δ",
            "  Wedge sliding:  tan φ ≤ tan i ≤ tan F cos Δ",
            "  Flexural toppling:  Δ′ ≤ L  and  tan(90° − ψ) ≤ tan(F − φ) cos Δ′",
            "  Direct toppling:  Δ′ ≤ L  and  i ≥ 90° − F",
        ),
        assumptions=(
            "A pole is the line normal to a plane. It has no sign, so a set that dips steeply "
            "both ways is one set.",
            "The number of sets is an input. Each plane joins the set with the nearest mean.",
            "K measures how tight a set is: about 10 is loose and 100 is tight. It takes the "
            "scatter to be the same in every direction.",
            "A scanline or hole meets few of the joints that run along it. Terzaghi's weights "
            "correct the shares, means, K and contours for this, but not the counts. They cannot "
            "restore a set that the line missed.",
            "A strike follows the right-hand rule (the plane dips to the right, looking along the "
            "strike) unless a dip letter decides.",
            "The declination is added to every plane, scanline and hole. A face, slope or tunnel "
            "is given from map north.",
            "The kinematic tests take a flat face under level ground, and dry, continuous joints "
            "with one friction angle and no cohesion. Any two planes are taken to meet.",
            "The 95% limits of a share take the planes as a random sample of the joints, and n "
            "planes as n / 2 independent intersections. Unequal weights lower n.",
            "A face meets an allowed share only if every upper limit is within it, no set's mean "
            "is critical, and the scanline or hole could have met the critical planes.",
        ),
        sources=(
            works.FISHER,
            works.FISHER_LEWIS_EMBLETON,
            works.TERZAGHI,
            works.PRIEST,
            works.GOODMAN,
            works.WYLLIE_MAH,
            works.HOEFFDING,
        ),
    ),
    OFFERS,
)
