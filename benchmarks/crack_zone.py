"""The million-sample Senuk curve against OpenTURNS, and memory at 2×10⁷ samples (Linux)."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import openturns as ot

from benchmarks.timing import best_seconds, report
from benchmarks.verification.crack_zone import PAPER
from rockrel_core.arrays import Array
from rockrel_core.reliability.exceedance import ExceedanceCurve
from rockrel_core.reliability.sampling import METHODS, Sampling, draws
from rockrel_core.study.analyses.crack_zone.spec import MODELS, CrackZoneSpec

RADII = np.linspace(0.1, 8, 80)
MILLION = 10**6
SENUK = MODELS["senuk"]
_MEMORY_PROBE = """
from benchmarks.verification import results
from benchmarks.verification.crack_zone import PAPER
results("crack_zone", PAPER | {"radii_m": [2.5]}, samples=20_000_000)
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)
"""


def ours(method: str, samples: int, seed: int = 1) -> Array:
    spec = CrackZoneSpec.parse(PAPER)
    problem = spec.problem(SENUK.radius, SENUK.inputs(spec))
    curve = ExceedanceCurve(method, RADII.tolist())
    for values, _ in draws(problem, Sampling(samples=samples, seed=seed, method=method)):
        curve.add(SENUK.radius(values))
    return curve.exceedance(RADII).value


def peer(method: str, samples: int, seed: int = 1) -> Array:
    """OpenTURNS draws the inputs; numpy, which is quicker than its own functions, does the rest."""
    ot.RandomGenerator.SetSeed(seed)
    law = ot.JointDistribution(
        [ot.TruncatedNormal(PAPER[k]["mean"], PAPER[k]["sd"], 0, 1e9) for k in SENUK.keys]
    )
    designs: dict[str, Callable[[], Any]] = {
        "monte_carlo": lambda: ot.MonteCarloExperiment(law, samples),
        "latin_hypercube": lambda: ot.LHSExperiment(law, samples),
        "sobol": lambda: ot.LowDiscrepancyExperiment(ot.SobolSequence(), law, samples),
    }
    drawn = np.asarray(designs[method]().generate())
    radius = np.sort(SENUK.radius(dict(zip(SENUK.keys, drawn.T, strict=True))))
    return 1 - radius.searchsorted(RADII, "right") / samples


def error(curve: Callable[[int], Array], truth: Array) -> float:
    """Root mean square over the curve and 12 seeds."""
    return float(np.sqrt(np.mean([(curve(seed) - truth) ** 2 for seed in range(2, 14)])))


def main() -> None:
    peer_seconds = {}
    for method in METHODS:
        mine = best_seconds(partial(ours, method, MILLION), 3)
        peer_seconds[method] = theirs = best_seconds(partial(peer, method, MILLION), 3)
        report(f"{method}: {mine:.3f} s against {theirs:.3f} s; times faster", theirs / mine)

    truth = ours("sobol", 2**24)
    target = error(partial(peer, "monte_carlo", MILLION), truth)
    samples = 2**12
    while (reached := error(partial(ours, "sobol", samples), truth)) > target:
        samples *= 2
    mine = best_seconds(partial(ours, "sobol", samples))
    print(f"Error {target:.2g} from 10⁶ Monte Carlo; {reached:.2g} from {samples:,} Sobol' points")
    report(f"To the same error, {mine:.3f} s; times faster", peer_seconds["monte_carlo"] / mine)

    peak = float(subprocess.check_output([sys.executable, "-c", _MEMORY_PROBE]))
    report("Peak memory at 2×10⁷ samples, MB", peak)


if __name__ == "__main__":
    main()
