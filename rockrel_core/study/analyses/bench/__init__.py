"""Whether a bench pattern meets the vibration limit, and at what cost."""

from rockrel_core.study import works
from rockrel_core.study.analyses.bench.result import run
from rockrel_core.study.analyses.bench.spec import BenchSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    BenchSpec,
    run,
    Method(
        equations=(
            "Charge per hole:  Q = m (H + J − T),  m = ρ π d² / 4",
            "Rock per hole:  V = B S H;  powder factor:  q = Q / V",
            "Holes per delay = allowed charge / Q, rounded down",
            "Kuz-Ram:  x₅₀ (cm) = A q^−0.8 Q^(1/6) (1.15 / strength)^(19/20), in kg and m",
            "n = (2.2 − 14 B/d) √((1 + S/B) / 2) · 1.1^0.1 (H − T) / H, with d in mm",
            "Share coarser than x:  R(x) = exp(−ln 2 (x / x₅₀)ⁿ)",
            "Direct cost = (drilling × (H + J) + explosive × Q + initiation) / V",
            "Downstream cost = handling × (x₅₀ / priced size)^e + breaking × R(oversize)",
            "Flyrock:  L = (k² / g) (√m / c)^2.6,  c = the lesser of B and T;  "
            "Lundborg:  L = 260 m × (d / 25.4 mm)^(2/3)",
        ),
        assumptions=(
            "d is the hole diameter, H the bench height, B the burden, S the spacing, T the "
            "stemming, J the subdrill, ρ the explosive density and A the rock factor.",
            "Holes are vertical, drilled true, and filled with one explosive in one deck.",
            "Kuz-Ram is a guide, not a measurement. It gives too few fines, ignores timing, and "
            "is only as good as the rock factor: calibrate that on a measured muck pile.",
            "Tangchawal draws the cost curves without equations, so their form here is RockRel's "
            "own. The price of drilling goes with the hole diameter.",
            "Trial patterns keep your bench height, and your ratios of spacing and subdrill to "
            "burden. They have a burden of 20 to 40 diameters and at most half the bench height, "
            "at least 20 diameters of stemming, and a median size in Tangchawal's band.",
            "Flyrock is for level ground and the pattern as designed. One thin burden, weak seam "
            "or short stemming throws much farther. Clearance is twice the throw for plant and "
            "four times for people. It does not replace the shotfirer's exclusion zone.",
        ),
        sources=(
            works.TANGCHAWAL,
            works.CUNNINGHAM_2005,
            works.CUNNINGHAM_1987,
            works.ASH,
            works.KONYA_WALTER,
            works.RICHARDS_MOORE,
            works.LUNDBORG,
        ),
    ),
)
