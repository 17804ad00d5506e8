import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.verification.bench import PATTERN
from rockrel_core.charts.bench import report_charts
from rockrel_core.errors import InputError
from rockrel_core.study.analyses.bench.result import GEOMETRY
from rockrel_core.study.document import Study

COSTS = {
    "drilling_per_m": 10,
    "priced_diameter_mm": 100,
    "explosive_per_kg": 1,
    "initiation_per_hole": 20,
    "handling_per_m3": 2,
    "handling_exponent": 0.5,
    "oversize_per_m3": 4,
}


def run(**keys):
    return Study({"bench": PATTERN | keys}).run("bench")


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_costs_add_up():
    found = run(costs=COSTS, holes=10).values
    direct = (10 * 10.5 + 16 * math.pi + 20) / 120
    downstream = 2 * (found["median_size_m"] / 0.4) ** 0.5 + 4 * found["oversize_share"]
    expected = {"direct": direct, "downstream": downstream, "total": direct + downstream}
    assert found["cost_per_m3"] == pytest.approx(expected)
    assert (found["shot_volume_m3"], found["shot_charge_kg"]) == pytest.approx(
        (1200, 160 * math.pi)
    )


def test_the_headline_says_what_is_known_of_vibration():
    assert "not checked" in run().headline and run().values["holes_per_delay"] is None
    assert "does not meet" in run(allowed_charge_kg=50).headline
    assert "one hole per delay" in run(allowed_charge_kg=51).headline
    doubtful = run(allowed_charge_kg=160, allowed_charge_unverified=True)
    assert "3 holes" in doubtful.headline and "unverified" in doubtful.headline
    assert b"unverified" in doubtful.tables[0].csv()


def test_the_cheapest_pattern_meets_the_limit_and_beats_a_scan():
    keys = {"costs": COSTS, "allowed_charge_kg": 45}
    best = run(other_diameters_mm=[64, 76, 89, 127], **keys).values["cheapest"]
    again = run(**keys, **{key: float(best[key]) for key in GEOMETRY}).values
    assert again["holes_per_delay"] >= 1 and 0.2 <= again["median_size_m"] <= 0.7
    assert again["cost_per_m3"] == pytest.approx(best["cost_per_m3"])
    totals = []
    for diameter in (64, 76, 89, 100, 127):
        for burden in (np.linspace(20, 40, 21) * diameter / 1000).tolist():
            lengths = (diameter, burden, burden * 4 / 3, diameter / 40, burden / 6)
            tried = run(**keys, **dict(zip(GEOMETRY, lengths, strict=True))).values
            if tried["holes_per_delay"] and 0.2 <= tried["median_size_m"] <= 0.7:
                totals.append(tried["cost_per_m3"]["total"])
    assert best["cost_per_m3"]["total"] == pytest.approx(min(totals), rel=0.002)


def test_no_pattern_is_offered_when_none_fits():
    result = run(costs=COSTS, allowed_charge_kg=5)
    assert result.values["cheapest"] is None and warned(result, "No trial pattern")


def test_short_stemming_is_flagged_and_never_offered():
    result = run(costs=COSTS, stemming_m=1, nearest_receiver_m=600)
    assert warned(result, "stemming is only 10")
    assert result.status == "fails"
    assert "within this pattern's greatest flyrock throw" in result.headline
    assert result.values["cheapest"]["stemming_m"] == 2


def test_stemming_that_fills_the_bench_is_refused():
    with pytest.raises(InputError, match=r"bench\.stemming_m"):
        run(stemming_m=10)


ENDS = {
    "hole_diameter_mm": (20, 100, 500),
    "bench_height_m": (0.5, 10, 100),
    "burden_m": (0.1, 3, 30),
    "spacing_m": (0.1, 30),
    "stemming_m": (0.05, 0.49),
    "subdrill_m": (0, 10),
    "rock_factor": (0.5, 30),
    "allowed_charge_kg": (0.001, 1e7),
    "costs": (None, COSTS, {"drilling_per_m": 0, "explosive_per_kg": 0}),
}


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.fixed_dictionaries({key: st.sampled_from(ends) for key, ends in ENDS.items()}))
def test_extreme_input_is_answered_and_drawn(keys):
    result = run(**keys)
    json.dumps(result.as_json(), allow_nan=False)
    assert all(item.csv() for item in (*result.tables, *report_charts(result)))


def test_a_pattern_that_meets_names_the_throw_that_it_did_not_check():
    result = run(allowed_charge_kg=51, nearest_receiver_m=400)
    lundborg_m = math.ceil(260 * (PATTERN["hole_diameter_mm"] / 25.4) ** (2 / 3))
    assert result.status == "meets"
    assert f"up to {lundborg_m} m" in result.answer.not_checked[0]
