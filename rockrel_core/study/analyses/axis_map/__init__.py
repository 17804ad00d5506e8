"""Which way to drive a tunnel."""

from rockrel_core.study.analyses.axis_map.offers import OFFERS
from rockrel_core.study.analyses.axis_map.result import run
from rockrel_core.study.analyses.axis_map.spec import AxisMapSpec
from rockrel_core.study.analysis import Analysis, Method

ANALYSIS = Analysis(
    AxisMapSpec,
    run,
    Method(
        equations=(
            "At each trend and plunge: the largest blocks of each three joints, as on Key blocks",
            "FS = (−P·s + Σ (N tan φ + c A)) / A·s;  0 for an unsupported block that falls",
            "Required pressure = the greatest that any block needs for the design FS",
            "η = δ at which FS = design FS, with every range moved δ half-widths the worse way",
        ),
        assumptions=(
            "Each map shows the worst block at that axis. Volume, mass and apex height cover "
            "every block, those that cannot move included.",
            "Pressure, mass and FS use midpoints and stated means. The required pressure is the "
            "whole of it, with no other support; FS and η include the support entered.",
            "Joints have no end unless a trace length is given, and loads keep their compass "
            "direction as the tunnel turns. In-situ stress is left out.",
            "Where two joints meet along the axis they cut a prism with no end. It can fall, and "
            "is not analysed, so that axis is marked and never chosen. Blocks near it are long.",
            "The best axis is the best on the grid; ties go to the smaller largest block. A peak "
            "narrower than the step can be missed, and real joints scatter: prefer a broad low.",
            "η is followed to ±5. It is exact for ranges of strength and support; for a range of "
            "load it follows one diagonal of the cube.",
        ),
        sources=("Gao, Cao, Wang and Chen (2017), section 2.2 and figures 5 to 10.",),
    ),
    OFFERS,
)
