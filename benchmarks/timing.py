"""Timing shared by the benchmarks."""

import time
from collections.abc import Callable


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least wall time of several runs, after one that warms imports and caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(measure: str, value: float) -> None:
    print(f"{measure}: {value:.3g}", flush=True)
