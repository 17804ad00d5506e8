"""How far one blast hole cracks the rock."""

from rockrel_core.study import works
from rockrel_core.study.analyses.crack_zone.result import run
from rockrel_core.study.analyses.crack_zone.spec import CrackZoneSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    CrackZoneSpec,
    run,
    Method(
        equations=(
            "Senuk:  r = 1.12 r₀ √(ρ₀ D² / 8T)",
            "Modified Ash:  r = 25 r₀ (dₑ/dₕ) √RBS √(2650 kg/m³ / ρ_rock)",
            "Limit state:  g = chosen radius − r;  exceedance = P(g < 0)",
            "Sweeps:  ΔP(r) = P_reference(r) − P_value(r), on common random numbers",
        ),
        assumptions=(
            "r₀ is the hole radius, ρ₀ the explosive density, D the detonation velocity, T the "
            "tensile strength, dₑ/dₕ the decoupling ratio and RBS the strength relative to ANFO.",
            "Both models are empirical, for one hole in intact rock, with r measured from the "
            "hole's centre. Joints, free faces, stress and neighbouring holes are not modelled.",
            "The probabilities cover the scatter of the inputs only. The gap between the two "
            "models is a hint of the models' own error.",
            "Distributions are cut off at zero. Shadabfar et al. (2020) count negative draws as "
            "not exceeding, so their Table 7 is up to one percentage point lower.",
            "The answer, the risk curves and the design take each range at its worst end. Sweeps "
            "and rankings read it as a centred normal distribution with SD = width / 6.",
            "A strength that can approach zero gives Senuk's radius no finite SD, so quantiles "
            "are quoted and Sobol' indices are those of ln r.",
        ),
        sources=(works.SHADABFAR, works.SENUK, works.HUSTRULID),
    ),
)
