"""Sets, weights and all four kinematic checks round the pit, for 50,000 synthetic planes."""

import time

import numpy as np

from benchmarks.timing import report
from rockrel_core.rockmass.fisher import fisher_poles
from rockrel_core.rockmass.orientation import dip_and_direction, plane_normal
from rockrel_core.study.analyses.joint_sets.spec import MAX_PLANES
from rockrel_core.study.document import Study

_SETS = ((86.0, 125.0), (62.0, 357.0), (38.0, 235.0), (55.0, 170.0))


def main() -> None:
    rng = np.random.default_rng(1)
    poles = [
        fisher_poles(plane_normal(*mean), 30.0, *rng.normal(size=(2, MAX_PLANES // len(_SETS))))
        for mean in _SETS
    ]
    face = {"face_dip_deg": 70, "face_dip_direction_deg": 200, "friction_deg": 25}
    table = {
        "sets": len(_SETS),
        "planes_deg": np.transpose(dip_and_direction(np.vstack(poles))).tolist(),
        "scanline": {"trend_deg": 180, "plunge_deg": 10},
        "kinematics": face | {"allowed_share": 0.2},
    }
    seconds = []
    for _ in range(3):
        start = time.process_time()
        Study({"joint_sets": table}).run("joint_sets")
        seconds.append(time.process_time() - start)
    report(f"{MAX_PLANES:,} planes, CPU seconds", min(seconds))


if __name__ == "__main__":
    main()
