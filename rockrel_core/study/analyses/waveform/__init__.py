"""What a seismograph recorded, and whether it complies."""

from rockrel_core.study import works
from rockrel_core.study.analyses.waveform.offers import OFFERS
from rockrel_core.study.analyses.waveform.result import run
from rockrel_core.study.analyses.waveform.spec import WaveformSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    WaveformSpec,
    run,
    Method(
        equations=(
            "PPV = max |v|;  peak vector sum = max √(v₁² + v₂² + v₃²), at one instant",
            "Zero-crossing frequency = sample rate / (2 × samples in the peak's half-cycle)",
            "Band energy = Σ (wavelet-packet coefficients)², averaged over shifts in time",
            "Dominant frequency = the spectral peak inside the band of most energy",
            "Peak acceleration = max |Δv| × sample rate, unless acceleration was recorded",
            "Velocity from a record of acceleration:  V(f) = A(f) / (2π i f), above 1 Hz",
        ),
        assumptions=(
            "Everything is computed from the samples as recorded, unfiltered. The mean is removed "
            "for the spectrum and the bands only. The geophone's own response is not corrected.",
            "The wavelet is Daubechies 20, to the first level whose bands are at most 8 Hz wide. "
            "A tone near the edge of a band shares its energy with the next.",
            "Each channel's PPV is set against the limit at both frequencies. A record is within "
            "the limit only if it is within at both, no other half-cycle is over it, and all "
            "three components are recorded whole.",
            "Noise raises the peak acceleration, and a low sample rate lowers it.",
            "A record of acceleration has its mean removed, and should begin and end at rest.",
            "As a microseismic load, the horizontal acceleration is the peak resultant of the two "
            "horizontal channels. The vertical peak acts upward or downward, whichever is worse.",
        ),
        sources=(works.GAO, works.DONG),
    ),
    OFFERS,
)
