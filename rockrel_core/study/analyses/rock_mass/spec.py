"""The `[rock_mass]` table."""

from rockrel_core.rockmass.hoek_brown import Application
from rockrel_core.study.spec import Uncertain, field
from rockrel_core.study.uncertain import CorrelatedSpec


class RockMassSpec(CorrelatedSpec):
    intact_strength_mpa: Uncertain = field(
        "Intact strength",
        role="strength",
        at_least=0.1,
        at_most=1000,
        usual=(5, 250),
        help="σci, the uniaxial compressive strength of intact core.",
    )
    mi: Uncertain = field(
        "Rock constant mi",
        role="strength",
        at_least=1,
        at_most=60,
        usual=(4, 35),
        help="From triaxial tests. About 6 for shale, 10 for limestone, 17 for sandstone and 32 "
        "for granite.",
    )
    gsi: Uncertain = field(
        "GSI",
        role="strength",
        at_least=0,
        at_most=100,
        usual=(10, 90),
        help="Geological Strength Index: about 20 for sheared rock, 50 for very blocky rock with "
        "fair joints and 80 for massive rock.",
    )
    disturbance: Uncertain = field(
        "Disturbance D",
        0.0,
        source="blast_damage",
        role="load",
        at_least=0,
        at_most=1,
        usual=(0, 1),
        help="0 for undisturbed rock and 1 for heavy blast damage. The blast damage page "
        "estimates it from wave speeds.",
    )
    application: Application = field(
        "Excavation",
        options={"tunnel": "Tunnel", "slope": "Slope"},
        help="Sets the range of stress that c and φ are fitted over.",
    )
    depth_m: Uncertain = field(
        "Depth or height",
        role="geometry",
        at_least=0.1,
        at_most=10_000,
        usual=(5, 1000),
        help="A tunnel's depth below ground, or a slope's height.",
    )
    unit_weight_kn_m3: Uncertain = field(
        "Unit weight",
        role="load",
        at_least=1,
        at_most=100,
        usual=(18, 35),
        help="Of the rock above. With the depth, it gives the stress in the ground.",
    )
