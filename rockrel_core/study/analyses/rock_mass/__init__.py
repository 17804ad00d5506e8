"""Rock-mass strength by Hoek-Brown, and its equivalent cohesion and friction angle."""

from rockrel_core.study import works
from rockrel_core.study.analyses.rock_mass.offers import OFFERS
from rockrel_core.study.analyses.rock_mass.result import run
from rockrel_core.study.analyses.rock_mass.spec import RockMassSpec
from rockrel_core.study.analysis import Analysis, Method

NOT_FOR_JOINTS = (
    "These strengths are the rock mass's, for failure through many joints and the rock between "
    "them. A single joint is far weaker: do not use them for blocks, wedges or planar slides."
)


ANALYSIS = Analysis(
    RockMassSpec,
    run,
    Method(
        equations=(
            "σ₁ = σ₃ + σci (mb σ₃ / σci + s)^a",
            "mb = mi exp((GSI − 100) / (28 − 14 D));  s = exp((GSI − 100) / (9 − 3 D))",
            "a = 1/2 + (exp(−GSI / 15) − exp(−20 / 3)) / 6",
            "σcm = σci (mb + 4s − a (mb − 8s)) (mb / 4 + s)^(a − 1) / 2q;  q = (1 + a)(2 + a)",
            "σ₃max / σcm = 0.47 (σcm / γH)^−0.94 (tunnel);  0.72 (σcm / γH)^−0.91 (slope)",
            "sin φ = k / (2q + k);  k = 6 a mb (s + mb n)^(a − 1);  n = σ₃max / σci",
            "c = σci ((1 + 2a) s + (1 − a) mb n) (s + mb n)^(a − 1) / (q √(1 + k / q))",
            "Em = (1 − D/2) √min(σci / 100 MPa, 1) × 10^((GSI − 10) / 40) GPa",
        ),
        assumptions=(
            NOT_FOR_JOINTS,
            "The mass is isotropic: its blocks are small beside the excavation and no one joint "
            "set governs.",
            "c and φ fit the curve from the tensile strength to σ₃max. The straight line "
            "overstates the strength near zero stress and above that range.",
            "D describes the damaged zone next to the excavation, not the whole rock mass.",
            "The in-situ stress is taken as the overburden γH.",
            "Each range is the least and greatest value over all the inputs' ranges, a "
            "distribution's being its limits or 3 SD. Central values use midpoints and means.",
            "Sampling runs when an input is a distribution. It reads an interval as normal, "
            "centred, with SD = width / 6.",
        ),
        sources=(works.HOEK_BROWN, works.GAO),
    ),
    OFFERS,
)
