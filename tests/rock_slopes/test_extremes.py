"""Every input at both ends of its slider gives an answer with charts, or a named refusal."""

import json
from copy import deepcopy

import pytest

from benchmarks.verification.rock_slopes import (
    BENCH,
    GOODMAN_BRAY,
    PRIEST_BOTH,
    ROUGH_WEDGE,
    plane,
    rough,
)
from rockrel_core.charts.report import charts_of
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.document import Study

LOADED = {"anchor": {"force_kn_m": 100}, "seismic_kh": 0.1, "surcharge_kn_m": 50}
UNCRACKED = {key: value for key, value in BENCH.items() if key != "crack_depth_m"}
ROUGH_PLANE = {key: BENCH[key] for key in list(BENCH)[:4]} | rough(8, 50, 25)
SHAPED = {"slope": {"height_m": 60, "face_dip_deg": 60}, "block_width_m": 8, "base_dip_deg": 25}
TABLES = [
    ("planar_slope", BENCH | LOADED | {"crack_water_fraction": 0.5, "back_analysis": {}}),
    ("planar_slope", ROUGH_PLANE | {"critical_crack": True, "crack_water_fraction": 0.5}),
    ("wedge_slope", ROUGH_WEDGE | {"crack": plane(90, 180) | {"distance_m": 5}}),
    ("planar_slope", UNCRACKED | {"saturated": True}),
    ("planar_slope", UNCRACKED | {"critical_crack": True}),
    ("wedge_slope", PRIEST_BOTH),
    ("toppling_slope", GOODMAN_BRAY),
    ("toppling_slope", SHAPED | {"unit_weight_kn_m3": 25, "friction_deg": 35}),
    ("quick_check", {"factor_of_safety": 1.3, "cov": 0.25}),
]


def with_value(table, path, value):
    node = changed = deepcopy(table)
    *parents, last = path.split(".")
    for step in parents:
        node = node[int(step) if step.isdigit() else step]
    node[last] = value
    return changed


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "table"), TABLES)
def test_ends_of_every_range(name, table):
    spec, answered = Study({name: table}).spec(name), 0
    for path, _ in spec.leaves():
        meta = spec.describe(path)
        if meta.usual is None:
            continue
        ends = [*meta.usual, *(end for end in meta.physical if abs(end) < 1e9)]
        for value in [*sorted(set(ends)), {"interval": list(meta.usual)}]:
            try:
                study = Study({name: with_value(table, path, value)}, sampling=Sampling(samples=64))
                result = study.run(name)
            except InputError as refusal:
                assert refusal.key.startswith(f"{name}.")
                continue
            values = result.as_json()
            json.dumps(values, allow_nan=False)
            assert values["factor_of_safety"] is not None or values["headline"]
            assert all(part.csv() for part in (*result.tables, *charts_of(name, result)))
            answered += 1
    assert answered > 10
