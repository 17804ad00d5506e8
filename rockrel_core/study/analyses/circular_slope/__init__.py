"""Whether soil, fill or broken rock will slip, on a circle or on any concave surface."""

from rockrel_core.study import findings, works
from rockrel_core.study.analyses.circular_slope.result import run
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    CircularSpec,
    run,
    Method(
        equations=(
            "Driving:  D = Σ W sin α + (Σ k_h W e + ½ γ_w z_w² a) / R",
            "Ordinary:  FS = Σ [c l + (W cos α − k_h W sin α − u l) tan φ] / D",
            "Bishop:  FS = Σ [(c b + (W − u b) tan φ) / m_α] / D;  m_α = cos α + sin α tan φ / FS",
            "Spencer:  FS and λ balance both forces and moments, with interslice shear X = λ E",
            "Morgenstern-Price:  the same, with X = λ E sin(π x / B)",
            "Pore pressure:  u = γ_w × depth below the water table, or ru × overburden",
            "Hoek-Brown:  c and φ are the tangent to σ₁ = σ₃ + σci (mb σ₃ / σci + s)^a at each "
            "slice's own effective normal stress",
            "Reinforcement:  T = min(capacity, bond × length beyond the surface);  passive: T / FS",
            *findings.EQUATIONS,
        ),
        assumptions=(
            "A slice has weight W, width b, base length l and base angle α. R is the radius; e and "
            "a are the depths below the centre of the slice's centroid and of the crack's thrust. "
            "E is the thrust between slices, and x runs across the surface's width B.",
            "The slope is long and straight. Every face, each run of benches and the whole slope "
            "are searched, each at its own scale.",
            "A non-circular surface is concave upward, within 45° of level at its toe and no "
            "steeper than 75° at its head. It counts only if every m_α is at least 0.2 and λ is "
            "not negative. Along a layer's edge it takes the weaker side.",
            "A layer has one strength in each draw: it does not vary from place to place, except "
            "by a stated gain with depth. Undrained clay is a layer with no friction.",
            "The crack is vertical. Its water pushes at a third of its depth, and adds no pore "
            "pressure to the surface. Slips shallower than the crack are left out.",
            "A surcharge is vertical and takes no seismic force. Reinforcement acts along its own "
            "line, on the base of the slice that it crosses, and only if its head is in the mass.",
            "Pf covers the surfaces that are critical at the central values or under adverse "
            "ones. More surfaces could only raise it. β is for the surface that fails most often.",
            "Where the height or face angle varies, the section stretches about the toe. Each "
            "surface, load and anchor moves with the toe and crest.",
            *findings.ASSUMPTIONS,
        ),
        sources=(
            works.FELLENIUS,
            works.BISHOP,
            works.MORGENSTERN_PRICE,
            works.SPENCER,
            works.HASSAN_WOLFF,
            works.HOEK_BROWN,
            works.GAO,
        ),
    ),
)
