"""Draws a second against a loop over draws, and memory against the number of draws.

The loop calls the same geometry and mechanics once a draw, for all eight blocks together. It
keeps only the count of failing draws, where the product also keeps every other count.
"""

import tomllib
import tracemalloc

import numpy as np

from benchmarks.timing import best_seconds, report
from rockrel_core.blocks import geometry, stability
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.resources import EXAMPLES
from rockrel_core.rockmass.fisher import fisher_poles
from rockrel_core.study.analyses.block_probability.result import run
from rockrel_core.study.analyses.block_probability.spec import BlockProbabilitySpec
from rockrel_core.study.analysis import Context

LOOPED, VECTORISED, MILLION = 1000, 2**17, 10**6


def one_at_a_time(spec: BlockProbabilitySpec, draws: int) -> float:
    rng, failures = np.random.default_rng(1), 0
    means, frame, outline = spec.normals(), spec.tunnel.frame(), spec.tunnel.outline()
    problem = spec.problem(lambda values: 0.0)
    for _ in range(draws):
        poles = [
            fisher_poles(mean, joint.fisher_k or np.inf, *rng.standard_normal((2, 1)))
            for mean, joint in zip(means, spec.joints, strict=True)
        ]
        values = problem.filled(problem.from_uniform(rng.random((1, len(problem.uncertain)))), 1)
        blocks = geometry.largest_blocks(np.vstack(poles), frame, outline)
        found = stability.balance(blocks, spec.conditions(values, (0, 1, 2)))
        failures += bool(
            np.any((found.factor_of_safety < 1) & (blocks.volume_m3 >= spec.min_volume_m3))
        )
    return failures / draws


def product(spec: BlockProbabilitySpec, draws: int) -> float:
    return run(spec, Context(Sampling(samples=draws))).values["any_block_pf"]


def peak_megabytes(spec: BlockProbabilitySpec, draws: int) -> float:
    tracemalloc.start()
    product(spec, draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    example = tomllib.loads((EXAMPLES / "block_probability.toml").read_text(encoding="utf-8"))
    spec = BlockProbabilitySpec.parse(example["block_probability"])
    looped = LOOPED / best_seconds(lambda: one_at_a_time(spec, LOOPED), 3)
    ours = VECTORISED / best_seconds(lambda: product(spec, VECTORISED), 3)
    print(f"Loop: {looped:,.0f} draws a second, Pf {one_at_a_time(spec, LOOPED):.3f}")
    print(f"RockRel: {ours:,.0f} draws a second, Pf {product(spec, VECTORISED):.3f}")
    report("Draws a second, RockRel over the loop", ours / looped)

    few, many = peak_megabytes(spec, VECTORISED), peak_megabytes(spec, MILLION)
    print(f"Peak memory: {few:.1f} MB at {VECTORISED:,} draws, {many:.1f} MB at {MILLION:,}")
    report("Peak memory, a million draws over the fewer", many / few)


if __name__ == "__main__":
    main()
