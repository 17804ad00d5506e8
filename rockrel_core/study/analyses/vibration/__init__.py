"""The charge per delay that keeps the neighbours within their vibration limits."""

from rockrel_core.study.analyses.vibration.offers import OFFERS
from rockrel_core.study.analyses.vibration.result import run
from rockrel_core.study.analyses.vibration.spec import VibrationSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    VibrationSpec,
    run,
    Method(
        equations=(
            "Site law:  v = K (D / Wˢ)^−b,  s = ½ or ⅓;  free exponents:  v = K D^−b W^c",
            "Prediction bound:  log v = log median + t · SD · √(1 + 1/n + (x − x̄)² / Sxx),  "
            "x = log (D / Wˢ)",
            "Allowed charge: the largest W at which the bound meets the limit",
            "Chance over the limit:  P(t > log (limit / median) / its error), averaged on W and D",
            "Air overpressure:  P (kPa) = Ka (D / ∛W)^−a, in m and kg;  dBL = 20 log (P / 20 µPa)",
        ),
        assumptions=(
            "v is the peak particle velocity (PPV) of the largest component, D the distance and "
            "W the charge per delay. Logarithms are to base 10, and t is Student's, one-sided.",
            "The law is fitted by least squares on logarithms. Scatter is taken as lognormal, "
            "and records as independent: many readings of a few shots overstate what is known.",
            "The confidence is for one shot at one place. At 95%, one shot in twenty at the "
            "allowed charge is expected to pass the limit.",
            "The customary line, 1.645 SD above the median at 95%, ignores the error of the fit. "
            "It is drawn for comparison only.",
            "No charge is recommended unless attenuation is significant (one-sided, 5%). A charge "
            "is unverified if distance, charge or scaled distance leaves the measured range, or "
            "if the law is typed. Charges are shown rounded down and distances up.",
            "Future shots must be like the recorded ones in geology, direction, confinement and "
            "timing. An interval is read as normal, centred, with SD = width / 6.",
            "Air overpressure is an estimate for confined holes, not a fit. Wind, inversions and "
            "poor stemming can add 10 dB or more. Flyrock is estimated in the bench check.",
            "Confirm which limit binds your site. The paper's modified trend line is not "
            "described in it, and is not offered.",
        ),
        sources=(
            "Tangchawal, Reliability and assessment techniques on ground excavation, section III.",
            "Each limit shows its evidence level.",
            "Air overpressure: AS 2187.2-2006, Appendix J, second-hand from the BakuMine "
            "documentation.",
        ),
    ),
    OFFERS,
)
