"""Zhao et al.'s arithmetic, an independent simulation of their joint sets, and a closed form."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from benchmarks.verification import Check, results
from rockrel_core.blocks.probability.outcomes import MODES, Event, Formed, Ledger
from rockrel_core.reliability.sampling import Sampling

TITLE = "Block probability"
NOT_REPRODUCED = [
    "Zhao et al.'s 0.302 formed (0.024, 0.110 and 0.168 by mode), 0.35 mechanical failure and so "
    "their 3.85% are for a roof block and a roadway that they do not describe. Only the "
    "arithmetic is checked.",
    "They take volume and sliding area as normal. Round the assumed roadway both are strongly "
    "skewed, and a lognormal distribution fits better.",
]

_STRENGTH = {
    "cohesion_kpa": {"dist": "normal", "mean": 15, "sd": 2},
    "friction_deg": {"dist": "normal", "mean": 29.4, "sd": 3.6},
}
COPPER_MINE = {
    "unit_weight_kn_m3": 28.55,
    "min_volume_m3": 0.1,
    "tunnel": {"shape": "rectangle", "width_m": 5, "height_m": 4, "trend_deg": 60},
    "joints": [
        {"dip_deg": dip, "dip_direction_deg": direction, "fisher_k": k} | _STRENGTH
        for dip, direction, k in ((49.3, 93.3, 13.12), (84.4, 95.2, 23.35), (67.4, 19.1, 24.19))
    ],
}
# Formed, then each mode if formed, then Pf over all draws.
INDEPENDENT = {
    "LUL": (0.4727, 0.27738, 0.597, 0.099993, 0.25077),
    "LUU": (0.5363, 0.0081422, 0.43315, 0.47073, 0.15303),
    "ULL": (0.5363, 0.0041022, 0.040525, 0.13015, 0.0083667),
    "ULU": (0.4727, 0.00010578, 0.013786, 0.095163, 0.0018333),
    "LLU": (0.47388, 7.0341e-05, 0.32072, 0.67865, 0.00043333),
    "UUL": (0.47388, 0.0, 0.62691, 0.36563, 0.00023333),
}
_SIMULATED = "independent, 60,000 draws"


def checks() -> Iterator[Check]:
    yield Check("Zhao, section 4", "0.11 × 0.35", 0.0385, _paper_counts(), 1e-12, "published")

    found = results("block_probability", COPPER_MINE, samples=2**16)
    blocks = {block["id"][-3:]: block for block in found["blocks"]}
    yield Check("Copper mine", "any block fails", 0.41493, found["any_block_pf"], 0.006, _SIMULATED)
    for code, failing in (("LUL", (0.416, 0.050)), ("LUU", (0.624, 0.013))):
        case, block = f"Copper mine, {code}", blocks[code]
        formed, *shares, pf = INDEPENDENT[code]
        yield Check(case, "forms", formed, block["formed"], 0.006, _SIMULATED)
        for mode, share in zip(MODES, shares, strict=True):
            ours = block["modes"][mode]["probability"]
            yield Check(case, f"P({mode} if formed)", share, ours, 0.008, _SIMULATED)
        for mode, share in zip(("one_plane", "two_planes"), failing, strict=True):
            yield Check(case, f"Pf if {mode}", share, block["modes"][mode]["pf"], 0.012, _SIMULATED)
        yield Check(case, "Pf over all draws", pf, block["pf"], 0.006, _SIMULATED)

    expected = NormalDist(35, 4).cdf(30)
    ours = results("block_probability", wall_wedge({"dist": "normal", "mean": 35, "sd": 4}))
    (pf,) = (block["pf"] for block in ours["blocks"] if block["id"] == WALL_WEDGE)
    yield Check("Sliding at 30°, φ = 35 ± 4°", "Pf", expected, pf, 0.001, "closed form")


WALL_WEDGE = "1-2-3:ULL"


def wall_wedge(friction_deg: object) -> dict[str, object]:
    """Fixed joints with no cohesion. WALL_WEDGE slides on joint 1 alone, which dips 30°."""
    return {
        "unit_weight_kn_m3": 27,
        "tunnel": {"shape": "rectangle", "width_m": 5, "height_m": 4},
        "joints": [
            {"dip_deg": dip, "dip_direction_deg": direction, "friction_deg": friction_deg}
            for dip, direction in ((30, 90), (70, 330), (70, 210))
        ],
    }


def _paper_counts() -> float:
    """Table 2's shares of 10,000 draws, with 35% of the one-plane slides failing."""
    mode = np.repeat(list(MODES.values()), [240, 1100, 1680])
    draw, zeros = np.arange(len(mode)), np.zeros(len(mode), dtype=int)
    ledger = Ledger(Sampling(samples=10_000))
    ledger.add(
        Formed(draw, zeros, mode, (draw >= 240) & (draw < 240 + 385), zeros, zeros, zeros), 0
    )
    return ledger.block((0, 1, 2), 0).chance(Event([MODES["one_plane"]], failing=True)).value
