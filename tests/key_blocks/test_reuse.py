"""What a page keeps from one search to the next never changes a result."""

from copy import deepcopy

import pytest

from rockrel_core.blocks.governing import grid, reuse
from rockrel_core.blocks.governing.search import Search
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.tunnel.governing import govern, site_of

JOINT = {
    "cohesion_kpa": 2.0,
    "friction_deg": 28.0,
    "water_pressure_kpa": 3.0,
    "spacing_m": 0.9,
    "trace_length_m": 4.0,
}
GROUND = {  # synthetic
    "unit_weight_kn_m3": 26.0,
    "design_factor_of_safety": 1.4,
    "min_volume_m3": 0.2,
    "open_face": True,
    "tunnel": {
        "shape": "rectangle",
        "width_m": 5.0,
        "height_m": 4.0,
        "trend_deg": 20.0,
        "plunge_deg": 5.0,
    },
    "joints": [
        JOINT | {"dip_deg": dip, "dip_direction_deg": way}
        for dip, way in ((70.0, 36.0), (85.0, 144.0), (55.0, 262.0))
    ],
    "seismic": {"coefficient": 0.2, "trend_deg": 100.0, "plunge_deg": 10.0},
    "blast": {"ppv_mm_s": 30.0, "frequency_hz": 40.0, "trend_deg": 200.0},
    "microseismic": {
        "horizontal_acceleration_g": 0.1,
        "vertical_acceleration_g": 0.1,
        "trend_deg": 300.0,
    },
    "support": {
        "pressure_kpa": 30.0,
        "face_pressure_kpa": 10.0,
        "bolts": {"capacity_kn": 40.0, "spacing_m": 1.5, "length_m": 2.0, "anchorage_m": 0.5},
    },
}


def paths(part, path=()):
    if isinstance(part, dict | list):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield from paths(part[key], (*path, key))
    elif not isinstance(part, str):
        yield path


def changed(*path, to=None):
    ground = part = deepcopy(GROUND)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = to or (False if part[path[-1]] is True else 0.8 * part[path[-1]])
    return ground


def searched(ground):
    governing = govern(KeyBlocksSpec.parse(ground), Sampling(samples=512))
    return governing.values(), governing.findings


@pytest.mark.slow
@pytest.mark.parametrize("path", list(paths(GROUND)), ids=lambda path: ".".join(map(str, path)))
def test_a_change_of_any_input_gives_what_a_fresh_search_gives(path):
    with reuse.between_runs():
        searched(GROUND)
        reused = searched(changed(*path))
    assert reused == searched(changed(*path))


@pytest.mark.slow
@pytest.mark.parametrize(
    "friction", [{"interval": [20, 30]}, {"dist": "normal", "mean": 28, "sd": 3}]
)
def test_uncertain_ground_follows_a_change_of_pressure(friction):
    ground = changed("joints", 0, "friction_deg", to=friction)
    ample = ground | {"support": ground["support"] | {"pressure_kpa": 900}}
    with reuse.between_runs():
        before, after = searched(ground), searched(ample)
    assert before != after
    assert after == searched(ample)


@pytest.mark.slow
def test_a_strength_needs_no_new_grid_and_a_pressure_no_new_search(monkeypatch):
    with reuse.between_runs():
        before = searched(GROUND)
        monkeypatch.delattr(grid, "grid")
        assert searched(changed("unit_weight_kn_m3")) != before
        monkeypatch.delattr(Search, "_climb")
        assert searched(changed("support", "pressure_kpa")) != before


def test_only_the_latest_shapes_are_kept_read_only_and_on_request():
    def shapes(trend_deg):
        return Search(site_of(KeyBlocksSpec.parse(GROUND), (trend_deg, 0)), 1.0).shapes

    with reuse.between_runs():
        first = shapes(1)
        assert shapes(1) is first
        with pytest.raises(ValueError, match="read-only"):
            first.walls.profiles[0].starts[0] = 0
    assert shapes(1) is not first
    with reuse.between_runs():
        assert first not in [shapes(trend) for trend in (2, 3, 1)]
