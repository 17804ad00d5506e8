import numpy as np
import pytest

from rockrel_core.blasting.limits import STANDARDS, osmre_unmonitored_charge_kg
from rockrel_core.charts.compliance import Readings, compliance
from rockrel_core.study.vibration_limit import LimitSpec, evidence, limit_warnings


@pytest.mark.parametrize(
    ("name", "hertz", "expected"),
    [
        ("tangchawal_normal", [1, 100], [25, 25]),
        ("tangchawal_awareness", [1, 100], [12, 12]),
        ("tangchawal_historic", [1, 100], [4, 4]),
        ("usbm_drywall", [2, 10, 30, 60], [9.576, 19.05, 38.302, 50.8]),
        ("usbm_plaster", [2, 5, 30, 60], [9.576, 12.7, 38.302, 50.8]),
        ("din_commercial", [5, 30, 75, 200], [20, 30, 45, 50]),
        ("din_dwelling", [5, 30, 75, 200], [5, 10, 17.5, 20]),
        ("din_sensitive", [5, 30, 75, 200], [3, 5.5, 9, 10]),
        ("bs_light", [2, 4, 15, 27.5, 80], [7.540, 15, 20, 35, 50]),
        ("bs_reinforced", [2, 4, 80], [7.540, 50, 50]),
        ("as_comfort", [10], [5]),
        ("as_maximum", [10], [10]),
        ("dgms_domestic", [7.9, 8, 25, 25.1], [5, 10, 10, 15]),
        ("dgms_industrial", [7.9, 8, 25.1], [10, 20, 25]),
        ("dgms_historic", [7.9, 8, 25.1], [2, 5, 10]),
        ("dgms_owner_domestic", [7.9, 8, 25.1], [10, 15, 25]),
        ("dgms_owner_industrial", [7.9, 8, 25.1], [15, 25, 50]),
        ("nbr_9653", [2, 4, 15, 27.5, 80], [7.540, 15, 20, 35, 50]),
        ("gb_adobe", [10, 10.1, 50, 50.1], [1.5, 4.5, 4.5, 9]),
        ("gb_civil", [5, 30, 60], [15, 20, 25]),
        ("gb_industrial", [5, 30, 60], [25, 35, 42]),
        ("gb_ancient", [5, 30, 60], [1, 2, 3]),
        ("gb_hydraulic_tunnel", [5, 30, 60], [70, 80, 100]),
        ("gb_traffic_tunnel", [5, 30, 60], [100, 120, 150]),
        ("gb_mine_roadway", [5, 30, 60], [150, 180, 200]),
        ("gb_high_rock_slope", [5, 30, 60], [50, 80, 100]),
    ],
)
def test_stated_values(name, hertz, expected):
    assert STANDARDS[name].ppv_mm_s(hertz) == pytest.approx(expected, abs=1e-3)


def test_osmre_zones_include_their_far_edge():
    feet = np.array([300, 301, 5000, 5001])
    inches = STANDARDS["osmre"].ppv_mm_s(None, feet * 0.3048) / 25.4
    assert inches == pytest.approx([1.25, 1, 1, 0.75])
    pounds = osmre_unmonitored_charge_kg(feet * 0.3048) / 0.45359237
    assert pounds == pytest.approx((feet / [50, 55, 55, 65]) ** 2)


@pytest.mark.parametrize("limit", STANDARDS.values(), ids=STANDARDS)
def test_what_is_not_known_is_never_lenient(limit):
    known = limit.ppv_mm_s(np.geomspace(1, 300, 50), np.geomspace(1, 5000, 20)[:, None])
    assert limit.ppv_mm_s(np.nan, None) == known.min()
    assert not limit.complies(np.nan, 50, 100)
    assert limit.evidence in evidence(limit)
    assert bool(limit_warnings(limit)) == (limit.evidence == "second-hand")


def test_distance_rules_of_the_tiers():
    assert STANDARDS["tangchawal_awareness"].most_charge_kg([149, 160]).tolist() == [0, 100]
    assert STANDARDS["tangchawal_historic"].most_charge_kg([150, 151]).tolist() == [0, np.inf]


def test_the_lower_of_a_standard_and_an_own_limit_governs():
    limit = LimitSpec.parse({"standard": "din_dwelling", "limit_mm_s": 8}).limit()
    assert limit.ppv_mm_s([5, 60]).tolist() == [5, 8]


def test_the_chart_rings_only_readings_over_the_limit():
    plot = compliance(STANDARDS["din_dwelling"], [Readings("Shots", [5, 50], [8, 8])])
    ringed = next(trace for trace in plot.traces if trace["name"] == "Over the limit")
    assert ringed["x"].tolist() == [5]
