"""Which way to drive a tunnel."""

from rockrel_core.study import works
from rockrel_core.study.analyses.axis_map.offers import OFFERS
from rockrel_core.study.analyses.axis_map.result import run
from rockrel_core.study.analyses.axis_map.spec import AxisMapSpec
from rockrel_core.study.analysis import Analysis, Method
from rockrel_core.study.tunnel import governing

ANALYSIS = Analysis(
    AxisMapSpec,
    run,
    Method(
        equations=(
            "At each trend and plunge: the largest tetrahedra (wedges) of each three joints",
            "FS = (−P·s + Σ (N tan φ + c A)) / A·s;  0 for an unsupported block that falls",
            "Required pressure = the greatest that any block needs for the design FS",
            "η = δ at which FS = design FS, with every range moved δ half-widths the worse way",
        ),
        assumptions=(
            "Each map shows the worst of the largest wedges at that axis. "
            "Volume, mass and apex height cover "
            "every block, those that cannot move included.",
            "Pressure, mass and FS use midpoints and stated means. The required pressure is the "
            "whole of it, with no other support; FS and η include the support entered.",
            "Joints have no end unless a trace length is given, and loads keep their compass "
            "direction as the tunnel turns. In-situ stress is left out.",
            "Within 15° of a line in which two joint sets meet, they cut long prisms that the map "
            "leaves out. Such an axis is chosen only if there is no other, or if it is the present "
            "one and its prisms can be sized.",
            "The present and the recommended axis get the full search for every kind of block, and "
            "the status is that of the recommended one. When the choice is by pressure, up to six "
            "of the best axes on the map are searched, and the least design pressure wins.",
            "A peak narrower than the step can be missed, and real joints scatter, so a broad "
            "area of low values is the safer choice.",
            *governing.ASSUMPTIONS,
            "The interval index η is above 1 if a block is safe over the whole ranges, and is "
            "calculated up to ±5. It is exact for ranges of strength and support. For a range of "
            "load it moves every range toward one end only, and so can be too high.",
        ),
        sources=(works.GAO, works.GOODMAN_SHI),
    ),
    OFFERS,
)
