"""Will a wedge slide out on two joints?"""

from rockrel_core.study import findings, joint_strength, works
from rockrel_core.study.analyses.wedge_slope.result import run
from rockrel_core.study.analyses.wedge_slope.spec import WedgeSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    WedgeSpec,
    run,
    Method(
        equations=(
            "Resultant = weight + seismic force + external force + Σ u A n",
            "FS = Σ(N tan φ + c A) / driving force, over the joints slid on",
            joint_strength.EQUATION,
            *findings.EQUATIONS,
        ),
        assumptions=(
            "A is a joint's area, n its normal into the wedge, u its mean water pressure and N "
            "the force that it carries.",
            "The wedge slides on the joints that carry compression. One that leaves both has a "
            "factor of safety of 0. Water still pushes on a joint that has opened.",
            "The wedge is rigid and does not rotate. Its joints are flat and fully persistent, and "
            "the slope is wide enough to hold it.",
            "With a tension crack, the wedge is the part in front of it. The crack has no "
            "strength, and its water pushes normal to it. It is also tried at other distances "
            "from the crest, with the same orientation and water pressure.",
            "A joint that dips within 20° of the face's direction is also checked as a planar "
            "slab of the wedge's height, with a dry crack in the worst place and without the "
            "external force.",
            "If fixed planes free no wedge, the face is also checked up to 5° steeper.",
            joint_strength.ASSUMPTION,
            "The seismic force is horizontal, along the trend of the intersection. The external "
            "force is active: it joins the resultant.",
            "A joint with a Fisher K is drawn exactly from that distribution, through two "
            "standard normals. The interval method ranges over ±3 in each.",
            *findings.ASSUMPTIONS,
        ),
        sources=(works.HOEK_BRAY, works.BARTON_CHOUBEY, works.GAO),
    ),
)
