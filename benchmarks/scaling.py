"""Ten times the usual samples or rows, on each page's example. The rows are synthetic."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.timing import best_seconds, report
from rockrel_core.dashboard.catalogue import examples
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.document import Study

SAMPLED = (
    "crack_zone",
    "planar_slope",
    "circular_slope",
    "wedge_slope",
    "toppling_slope",
    "key_blocks",
    "given_blocks",
    "block_probability",
)
USUAL_ROWS = 1000
# "About ten times", with room for timing noise.


def monitoring(rows: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    distance, charge = rng.uniform(100, 1000, rows), rng.uniform(20, 500, rows)
    ppv = 900 * (distance / charge**0.5) ** -1.5 * 10 ** rng.normal(0, 0.16, rows)
    columns = {"distance_m": distance, "charge_kg": charge, "ppv_mm_s": ppv}
    return {"records": {key: column.tolist() for key, column in columns.items()}}


def survey(rows: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    planes = rng.normal(rng.choice([[70, 125], [60, 300], [35, 220]], rows), 6)
    return {"planes_deg": np.clip(planes, 0, (90, 360)).tolist()}


def seconds(name: str, changes: dict[str, Any], samples: int = Sampling().samples) -> float:
    study = Study({name: examples(name)[0].table | changes}, sampling=Sampling(samples=samples))
    return best_seconds(lambda: study.run(name), 3)


def compare(measure: str, usual: float, tenfold: float) -> None:
    times = f"{usual * 1e3:.0f} ms, then {tenfold * 1e3:.0f} ms"
    report(f"{measure}: {times}; ratio", tenfold / usual)


def main() -> None:
    for name in SAMPLED:
        compare(f"{name} samples", seconds(name, {}), seconds(name, {}, 10 * Sampling().samples))
    makers: dict[str, Callable[[int], dict[str, Any]]] = {
        "vibration": monitoring,
        "joint_sets": survey,
    }
    for name, rows in makers.items():
        compare(f"{name} rows", *(seconds(name, rows(n * USUAL_ROWS)) for n in (1, 10)))


if __name__ == "__main__":
    main()
