"""Four tunnel studies that are hard to make quick, each against a limit of five seconds.

The inputs are synthetic: Gao's roadway, with three joint sets added for the first two.
"""

import time
from typing import Any

from benchmarks.timing import report
from benchmarks.verification.key_blocks import example
from rockrel_core.study.document import Study


def studies() -> dict[str, tuple[str, dict[str, Any]]]:
    """The analysis and table of each. The blast always takes the worst direction."""
    roadway = example("key_blocks")
    strength = {"cohesion_kpa": {"interval": [5, 20]}, "friction_deg": {"interval": [25, 30]}}
    eight = roadway["joints"] + [
        {"dip_deg": dip, "dip_direction_deg": direction} | strength
        for dip, direction in ((20, 110), (40, 280), (80, 130))
    ]
    scattered = {
        "tunnel": roadway["tunnel"],
        "unit_weight_kn_m3": 28.55,
        "joints": [joint | {"fisher_k": 30} for joint in eight],
        "min_volume_m3": 0.1,
        "volumes_m3": [1, 10, 100],
        "find_support": True,
    }
    bolted = roadway | {
        "joints": eight,
        "blast": {"ppv_mm_s": 67.56, "frequency_hz": 40},
        "support": {"bolts": {"capacity_kn": 120, "spacing_m": 1.5, "length_m": 3}},
    }
    ranged = roadway | {
        "blast": {"ppv_mm_s": {"interval": [40, 70]}, "frequency_hz": 40},
        "support": {"pressure_kpa": 30},
    }
    normal_friction = [
        joint
        | {
            "friction_deg": {
                "dist": "normal",
                "mean": sum(joint["friction_deg"]["interval"]) / 2,
                "sd": 2,
            }
        }
        for joint in roadway["joints"]
    ]
    return {
        "Block probability, eight sets": ("block_probability", scattered),
        "Key blocks, eight sets, bolted": ("key_blocks", bolted),
        "Key blocks, PPV as a range": ("key_blocks", ranged),
        "Key blocks, ranges and distributions": (
            "key_blocks",
            ranged | {"joints": normal_friction},
        ),
    }


def main() -> None:
    Study({"key_blocks": example("key_blocks")}).run("key_blocks")  # loads the libraries
    for title, (analysis, table) in studies().items():
        start = time.process_time()
        Study({analysis: table}).run(analysis).as_json()
        report(f"{title}, CPU seconds", time.process_time() - start)


if __name__ == "__main__":
    main()
