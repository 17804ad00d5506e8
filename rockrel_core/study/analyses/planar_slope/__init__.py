"""Will a block slide on one plane?"""

from rockrel_core.study import findings, joint_strength, works
from rockrel_core.study.analyses.planar_slope.result import run
from rockrel_core.study.analyses.planar_slope.spec import PlanarSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    PlanarSpec,
    run,
    Method(
        equations=(
            "N = (W + Q) cos ψ − (k W + V) sin ψ − U + T sin(ψ + θ)",
            "S = (W + Q) sin ψ + (k W + V) cos ψ;  R = c L + N tan φ;  FS = 0 if N < 0",
            "Active anchor:  FS = R / (S − T cos(ψ + θ));  passive:  FS = (R + T cos(ψ + θ)) / S",
            "Crack:  V = ½ γ_w z_w²,  U = ½ γ_w z_w L;  saturated, no crack:  U = ¼ γ_w H L",
            joint_strength.EQUATION,
            *findings.EQUATIONS,
        ),
        assumptions=(
            "W is the block's weight, Q the surcharge, k the seismic coefficient, T the anchor "
            "force at plunge θ, ψ the dip and L the length of the plane, z_w the depth of water "
            "in the crack and H the rise of the plane. Forces are per unit length of slope.",
            "The plane strikes along the face and passes through the toe. The block is rigid, "
            "its ends are free, and it does not rotate.",
            "The crack is vertical. Water drains freely at the toe: a frozen or blocked toe "
            "gives more uplift than this.",
            "The whole surcharge and anchor force act on the block wherever its crack lies. The "
            "surcharge takes no seismic force.",
            "The slope meets the criterion only if it also does so with the crack in the worst "
            "place behind the crest, filled with water to the same fraction. In a saturated slope "
            "that crack is full.",
            "A plane with a fixed dip that does not daylight is also checked up to 5° flatter.",
            joint_strength.ASSUMPTION,
            "A design meets the criterion with the crack in its worst place, at the worst values "
            "of any ranges, and with Pf at its upper 95% limit.",
            *findings.ASSUMPTIONS,
        ),
        sources=(works.TANGCHAWAL, works.HOEK_BRAY, works.BARTON_CHOUBEY, works.GAO),
    ),
)
