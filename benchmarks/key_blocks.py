"""The time of the five-joint roadway, with the full search and the largest blocks' η, β and Pf."""

import tomllib
from typing import Any

import tomli_w

from benchmarks.timing import best_seconds, report
from rockrel_core import study
from rockrel_core.resources import EXAMPLES


def roadway() -> dict[str, Any]:
    return tomllib.loads((EXAMPLES / "key_blocks.toml").read_text(encoding="utf-8"))


def seconds(changes: dict[str, Any], repeats: int) -> float:
    example = roadway()
    example["key_blocks"] |= changes
    text = tomli_w.dumps(example)
    return best_seconds(lambda: study.run_text(text), repeats)


def main() -> None:
    given = seconds({}, 5)
    report("Five-joint roadway, seconds", given)
    spaced = {"joints": [joint | {"spacing_m": 1} for joint in roadway()["key_blocks"]["joints"]]}
    report("With its prisms and slabs sized, seconds", seconds(spaced, 5))
    worst = {"ppv_mm_s": 67.56, "frequency_hz": 40}
    bolts = {"capacity_kn": 200, "spacing_m": 1.25, "length_m": 4}
    variants: dict[str, dict[str, Any]] = {
        "spacings and bolts": spaced | {"support": {"bolts": bolts}},
        "worst direction": {"blast": worst},
        "worst direction and PPV as a range": {
            "blast": worst | {"ppv_mm_s": {"interval": [50, 80]}}
        },
    }
    for name, changes in variants.items():
        print(f"With {name}: {seconds(changes, 1) / given:.3g} times as long")


if __name__ == "__main__":
    main()
