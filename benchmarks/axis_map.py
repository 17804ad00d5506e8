"""A 5° map of all ten combinations of Gao's five-joint roadway."""

import time
from functools import partial
from itertools import pairwise

from benchmarks.timing import best_seconds, report
from benchmarks.verification.tunnel_design import roadway
from rockrel_core.study.analyses.axis_map.survey import kept_maps
from rockrel_core.study.document import Study
from rockrel_core.study.tunnel.central import kept_search


def main() -> None:
    table = roadway("axis_map") | {"step_deg": 5}
    ticks: list[float] = []

    def map_with(changes: dict[str, float]) -> None:
        kept_maps.cache_clear()
        kept_search.cache_clear()
        ticks[:] = [time.perf_counter()]
        study = Study({"axis_map": table | changes})
        study.run("axis_map", lambda done: ticks.append(time.perf_counter()))
        ticks.append(time.perf_counter())

    for plunges, changes in (("0° to 90°", {}), ("−90° to 90°", {"min_plunge_deg": -90.0})):
        seconds = best_seconds(partial(map_with, changes), repeats=3)
        report(f"5° map, plunge {plunges}, seconds", seconds)
    wait = max(later - earlier for earlier, later in pairwise(ticks))
    report("Longest wait between progress reports, seconds", wait)


if __name__ == "__main__":
    main()
