"""The elastic stress round a tunnel, and what it does to the blocks."""

from rockrel_core.study import works
from rockrel_core.study.analyses.tunnel_stress.result import run
from rockrel_core.study.analyses.tunnel_stress.spec import TunnelStressSpec
from rockrel_core.study.analysis import Analysis, Method
from rockrel_core.study.tunnel import governing

ANALYSIS = Analysis(
    TunnelStressSpec,
    run,
    Method(
        equations=(
            "Stress = in-situ stress + boundary elements that free the wall of traction",
            "On a joint with inward normal n:  t = σ n;  σn = t·n;  τ = |t − σn n|",
            "Clamping force:  Q = ∫ max(σn − u, 0) dA;  R = active forces + Σ Q n",
            "Stressed FS = (Σ Q tan φ cos θ + Σ (N tan φ + c A) − P·s) / R·s",
        ),
        assumptions=(
            "The rock is elastic, uniform and unbroken, and the tunnel is long and deep. Yield, "
            "slip on joints, the face, the ground surface and other openings are not modelled.",
            "The principal in-situ stresses are vertical, level across the tunnel and level "
            "along its trend. For a plunging tunnel they are turned into the section, with the "
            "shear along the axis. Compression is positive.",
            "Elastic stress has no finite value at a sharp corner. The wall's greatest and least "
            "stress leave out a tenth of the span either side of each.",
            "Clamping is lost once a block moves, or when blasting or nearby mining relaxes the "
            "rock, so design to the unstressed factor of safety. A stressed one below 1 means "
            "that the joints cannot carry the elastic stress, and slip.",
            "R sets the stressed mode, the motion s and the reactions N; θ is the angle between "
            "s and a joint, and P the support. Joints carry no tension, and cohesion counts only "
            "on those slid on.",
            "Both factors of safety use midpoints and stated means. A load with no direction "
            "keeps the one that is worst without stress.",
            "The status comes from the full search below, with no clamping. It is at best "
            "undecided if stress makes a wedge slip that would otherwise stand.",
            *governing.ASSUMPTIONS,
        ),
        sources=(works.GAO, works.GOODMAN_SHI, works.KIRSCH, works.INGLIS),
    ),
)
