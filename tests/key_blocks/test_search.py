"""The search for the governing block, against brute force on seeded random ground."""

import numpy as np
import pytest

from rockrel_core.blocks import bolts, stability
from rockrel_core.blocks.governing import balance, columns, directions, shapes
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.tunnel import governing
from tests.key_blocks import brute_force

SECTIONS = (
    {"shape": "rectangle", "width_m": 6, "height_m": 4},
    {"shape": "polygon", "points_m": [[-3, 0], [3, 0], [3.4, 2.5], [1.8, 5], [-1.2, 5.4], [-3, 3]]},
    {"shape": "three_centred_arch", "width_m": 4.2, "wall_height_m": 3, "arch_rise_m": 1.4},
)


def random_spec(seed, section=None, **changes):
    """Synthetic ground. Some seeds have water, some trace lengths and some a seismic load."""
    rng = np.random.default_rng(seed)
    joints = [
        {
            "dip_deg": rng.uniform(5, 90),
            "dip_direction_deg": rng.uniform(0, 360),
            "cohesion_kpa": rng.choice([0, rng.uniform(0, 20)]),
            "friction_deg": rng.uniform(20, 40),
            "spacing_m": rng.uniform(0.3, 2.5),
            "water_pressure_kpa": rng.uniform(0, 15) * (seed % 3 == 1),
        }
        | ({"trace_length_m": rng.uniform(2, 10)} if seed % 4 == 2 else {})
        for _ in range(rng.integers(3, 6))
    ]
    axis = {"trend_deg": rng.uniform(0, 360), "plunge_deg": rng.uniform(-20, 20)}
    table = {"unit_weight_kn_m3": 26, "design_factor_of_safety": 1.3, "joints": joints}
    table["tunnel"] = SECTIONS[seed % 2 if section is None else section] | axis
    if seed % 5 == 3:
        table["seismic"] = {"coefficient": 0.25, "trend_deg": rng.uniform(0, 360)}
    return KeyBlocksSpec.parse(table | changes)


def brute_pressure(spec, block, sets, shaking):
    strengths = (
        np.array([getattr(spec.joints[joint], key).central for joint in sets])
        for key in ("cohesion_kpa", "friction_deg", "water_pressure_kpa")
    )
    load = 26 * spec.tunnel.frame() @ (np.array([0, 0, -1.0]) + shaking)
    return brute_force.required_pressure(block, load, *strengths, 1.3)


def scattered_blocks(spec, seed, count):
    """Blocks of every shape in random positions, with the settings at the central values."""
    rng = np.random.default_rng(seed)
    site = governing.site_of(spec)
    every = shapes.Shapes(site, shapes.removable_corners(site))
    shape = rng.choice(np.flatnonzero(every.first_m <= every.last_m), count)
    first, last = every.first_m[shape], every.last_m[shape]
    places = np.clip(first + (last - first) * rng.uniform(-0.1, 1.1, count), first, last)
    depths = columns.deepest(every, shape, places) * rng.uniform(0, 1.1, count) ** 2
    blocks = columns.place(every, shape, places, depths)
    return blocks[blocks.exists], governing.designer(spec, Sampling(), 0.01).ground.state({})


def planes_of(block):
    planes = [0, 1, 2, *(3 + np.flatnonzero(block.corners.paired[0]))]
    sets = block.corners.joints[0, np.array(planes) % 3]
    return block.exposure.normals[0, planes], block.exposure.distances[0, planes], sets


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_no_randomly_placed_block_needs_more_than_the_design_pressure(seed):
    spec, rng = random_spec(seed), np.random.default_rng(seed)
    site = governing.site_of(spec)
    upward, seismic = site.normals @ site.frame.T, spec.shaking(spec.central_values()).directed
    needed = []
    while len(needed) < 160:
        placed = brute_force.random_block(rng, site.outline, upward, site.spacings_m)
        if placed and np.all(placed[0].trace_lengths <= site.trace_lengths_m[placed[1]]):
            needed += [brute_pressure(spec, *placed, shaking) for shaking in (seismic, 0)]
    assert 0 < max(needed) <= governing.govern(spec).design_pressure_kpa * 1.005


@pytest.mark.parametrize("seed", range(4))
def test_every_kind_has_the_volume_areas_and_pressure_that_brute_force_gives(seed):
    spec = random_spec(seed)
    blocks, settings = scattered_blocks(spec, seed, 60)
    blocks = blocks[~blocks.in_face & (blocks.depths_m[:, 0] > 0)]
    loads = balance.loaded(blocks, settings, np.zeros(len(blocks), dtype=int))
    pressures = balance.demand(loads, loads.active_kn, 1.3).pressure_kpa
    assert set(blocks.kind) == {shapes.TETRAHEDRON, shapes.PRISM, shapes.SLAB}
    for i in range(len(blocks)):
        normals, distances, sets = planes_of(blocks[[i]])
        inside = blocks.base[i, 0] + 1e-6 * np.linalg.inv(normals[:3]).sum(axis=1)
        block = brute_force.cut(spec.tunnel.outline(), normals, distances, inside)
        assert blocks.volume_m3[i] == pytest.approx(block.volume, 1e-4)
        assert blocks.areas_m2[i].ravel()[: len(sets)] == pytest.approx(block.areas, abs=1e-4)
        expected = brute_pressure(spec, block, sets, settings.directed[0])
        assert pressures[i] == pytest.approx(expected, 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_search_is_no_worse_than_a_dense_scatter_of_each_kind(seed):
    spec = random_spec(seed, section=seed % 3)
    blocks, settings = scattered_blocks(spec, seed, 60_000)
    loads = balance.loaded(blocks, settings, np.zeros(len(blocks), dtype=int))
    pressures = balance.demand(loads, loads.active_kn, 1.3).pressure_kpa
    worst = governing.govern(spec).design.worst
    for kind in np.unique(blocks.kind):
        most = pressures[blocks.kind == kind].max()
        assert worst[shapes.KINDS[kind]].pressure_kpa >= 0.995 * most


@pytest.mark.parametrize(
    "load",
    [{"seismic": {"coefficient": 0.35}}, {"microseismic": {"horizontal_acceleration_g": 0.3}}],
)
def test_no_direction_of_a_load_needs_more_than_the_worst(load):
    blocks, settings = scattered_blocks(random_spec(1, **load), 0, 60)
    loads = balance.loaded(blocks, settings, np.zeros(len(blocks), dtype=int))
    worst, resultants = directions.worst(loads, directions.support_harm(1.3), 1.3)
    ways = np.random.default_rng(0).normal(size=(2000, 3)) * (1, 1, "seismic" in load)
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    way, row = np.divmod(np.arange(len(ways) * len(blocks)), len(blocks))
    tried = loads.active_kn[row] + loads.free_kn[row, None] * ways[way]
    scattered = balance.demand(loads.take(row), tried, 1.3).pressure_kpa.reshape(len(ways), -1)
    assert scattered.any()
    assert np.all(np.maximum(worst, 0) >= 0.999 * scattered.max(axis=0))
    assert np.linalg.norm(resultants - loads.active_kn, axis=1) == pytest.approx(loads.free_kn)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 4])
def test_the_design_pressure_covers_the_largest_blocks_under_the_worst_direction(seed):
    spec = random_spec(seed, section=2, seismic={"coefficient": 0.35})
    triples = np.array(spec.triples())
    every = spec.blocks(triples)
    large = every.volume_m3 >= columns.SMALLEST_M3
    conditions = spec.conditions(spec.central_values(), triples[np.nonzero(large)[0]])
    needed = stability.required_pressure(every[large], conditions, 1.3).max()
    assert governing.govern(spec).design.worst["tetrahedron"].pressure_kpa >= 0.999 * needed > 0


@pytest.mark.parametrize(("seed", "spacing", "reach"), [(0, 0.9, 0.6), (2, 1.4, 2.0)])
def test_no_offset_of_the_pattern_gives_fewer_bolts(seed, spacing, reach):
    spec, rng = random_spec(seed, section=0), np.random.default_rng(seed)
    blocks, _ = scattered_blocks(spec, seed, 600)
    in_roof = np.all(np.abs(blocks.feet[..., 1] - 4) < 1e-9, axis=1) & ~blocks.in_face
    blocks = blocks[in_roof & (np.abs(blocks.feet[..., 2]).max(axis=1) < 25)][:25]
    outline, exposure = spec.tunnel.outline(), blocks.exposure
    least = bolts.least_anchored(exposure, outline, bolts.Pattern(spacing, reach), 128).bolts
    scattered = np.array(
        [
            brute_force.bolt_counts(outline, *planes, spacing, reach, rng, 400).min()
            for planes in zip(exposure.normals, exposure.distances, strict=True)
        ]
    )
    assert least.max() > 1
    assert np.all((least <= scattered) & (least >= scattered - 1))
    assert np.mean(least == scattered) > 0.7
