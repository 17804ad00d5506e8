"""The charge per delay that keeps the neighbours within their vibration limits."""

from rockrel_core.study import works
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
            "Prediction bound:  log v = log median + t · SD · √(1 + h);  for independent records  "
            "h = 1/n + (x − x̄)² / Sxx,  x = log (D / Wˢ)",
            "Shots read at several stations:  SD² = SD² between shots + SD² within a shot",
            "Allowed charge: the largest W at which the bound does not exceed the limit",
            "Chance of exceeding:  P(t > log (limit / median) / its error), averaged on W and D",
            "Air overpressure:  P = Ka (D / ∛W)^−a;  dBL = 20 log (P / 20 µPa)",
        ),
        assumptions=(
            "v is the peak particle velocity (PPV) of the largest component, D the distance and "
            "W the charge per delay. Logarithms are to base 10, and t is Student's, one-sided.",
            "Scatter is taken as lognormal, and the law is fitted by least squares on logarithms. "
            "Where records name a shared shot, each shot has a random term of its own, fitted by "
            "restricted maximum likelihood with Satterthwaite's degrees of freedom.",
            "A reading below the trigger or over the range counts as known only to lie beyond "
            "that value. The law is then fitted by maximum likelihood.",
            "The confidence is for one shot at one place. At 95%, one shot in twenty at the "
            "allowed charge is expected to exceed the limit.",
            "The customary line, 1.645 SD above the median at 95%, ignores the error of the fit. "
            "It is drawn for comparison only.",
            "No charge is recommended unless attenuation is significant (one-sided, 5%). A charge "
            "is unverified if distance, charge or scaled distance leaves the measured range, if "
            "the law is typed, or if another reading of the records allows over 10% less. "
            "Charges are rounded down and distances up.",
            "A planned charge or distance that is given as a range is judged at its worst value.",
            "Air overpressure is fitted to its records as PPV is, by the cube-root law. With no "
            "records it is estimated for confined holes, with Ka of 10 to 100 for kPa, m and kg. "
            "Wind and inversions can add up to 20 dB.",
            "Confirm which limit applies to the site.",
        ),
        sources=(
            works.TANGCHAWAL,
            works.PATTERSON_THOMPSON,
            works.SATTERTHWAITE,
            works.TOBIN,
            works.ROUSSEEUW_LEROY,
            works.AS_2187,
        ),
    ),
    OFFERS,
)
