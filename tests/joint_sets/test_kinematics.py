"""All the planes here are synthetic."""

import json
import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from rockrel_core.charts import joint_sets as charts
from rockrel_core.charts import kinematics as plots
from rockrel_core.charts.stereonet import project
from rockrel_core.rockmass.fisher import fisher_poles
from rockrel_core.rockmass.orientation import dip_and_direction, line_vector, plane_normal
from rockrel_core.slopes import screening
from rockrel_core.slopes.kinematics import MODES, Face, is_critical, zone_outline
from rockrel_core.study.document import Study

TEN_PLANES = [[40, 185], [25, 175], [65, 180], [45, 215], [75, 5], [55, 350], [55, 130], [55, 235]]
TEN_PLANES += [[80, 300], [80, 70]]


def checked(planes, face=(60, 180, 30), allowed=None, **keys):
    names = ("face_dip_deg", "face_dip_direction_deg", "friction_deg", "lateral_limit_deg")
    kinematics = dict(zip(names, face, strict=False)) | {"allowed_share": allowed}
    table = {"planes_deg": planes, "sets": 1, "kinematics": kinematics} | keys
    return Study({"joint_sets": table}).run("joint_sets")


def drawn(*sets, k=80.0, seed=1):
    """Planes about each (dip, dip direction, count)."""
    rng = np.random.default_rng(seed)
    poles = [
        fisher_poles(plane_normal(float(dip), direction), k, *rng.normal(size=(2, count)))
        for dip, direction, count in sets
    ]
    return np.transpose(dip_and_direction(np.vstack(poles))).tolist()


def counted_one_by_one(planes, face):
    """The four inequalities as a textbook writes them, in scalar trigonometry."""
    dip, direction, friction, limit = face

    def apart(a, b):
        return abs((a - b + 180) % 360 - 180)

    def apparent(true_dip, offset):
        true_dip, offset = math.radians(true_dip), math.radians(offset)
        return math.degrees(math.atan2(math.sin(true_dip) * math.cos(offset), math.cos(true_dip)))

    def meeting(first, second):
        slopes = [math.tan(math.radians(plane[0])) for plane in (first, second)]
        a, b = (math.radians(plane[1]) for plane in (first, second))
        trend = math.atan2(
            slopes[0] * math.cos(a) - slopes[1] * math.cos(b),
            slopes[1] * math.sin(b) - slopes[0] * math.sin(a),
        )
        plunge = math.degrees(math.atan(slopes[0] * math.cos(trend - a)))
        return abs(plunge), math.degrees(trend) + (180 if plunge < 0 else 0)

    counts = dict.fromkeys(MODES, 0)
    for angle, toward in planes:
        out, back = apart(toward, direction), apart(toward, direction + 180)
        counts["planar"] += out <= limit and friction <= angle <= apparent(dip, out)
        counts["flexural_toppling"] += back <= limit and 90 - angle <= apparent(
            dip - friction, back
        )
    for pair in combinations(planes, 2):
        plunge, trend = meeting(*pair)
        counts["wedge"] += friction <= plunge <= apparent(dip, apart(trend, direction))
        counts["direct_toppling"] += apart(trend, direction + 180) <= limit and plunge >= 90 - dip
    return counts


@pytest.mark.parametrize(
    ("keys", "shares"),
    [
        ({}, (0.1, 0.2222, 0.1, 0.1111)),
        ({"scanline": {"trend_deg": 180, "plunge_deg": 0}}, (0.0864, 0.2541, 0.0575, 0.1199)),
    ],
)
def test_counts_and_shares_against_a_separate_calculation(keys, shares):
    result = checked(TEN_PLANES, **keys)
    modes = [result.values["kinematics"][mode] for mode in MODES]
    assert [mode["count"] for mode in modes] == [1, 10, 1, 5]
    assert [mode["share"] for mode in modes] == pytest.approx(shares, abs=5e-5)
    assert result.status is None
    assert "wedge sliding has the largest share" in result.headline


@pytest.mark.parametrize("seed", range(8))
def test_random_faces_agree_with_the_inequalities_at_the_face_and_round_the_pit(seed):
    rng = np.random.default_rng(seed)
    planes = rng.uniform([1, 0], [89, 360], (40, 2)).tolist()
    face = rng.uniform([25, 0, 10, 10], [90, 360, 45, 40]).tolist()
    values = checked(planes, face, sets=3).values["kinematics"]
    assert {mode: values[mode]["count"] for mode in MODES} == counted_one_by_one(planes, face)
    turned = counted_one_by_one(planes, (face[0], 125, *face[2:]))
    for mode in MODES:
        assert values[mode]["share_by_direction"][25] * values[mode]["total"] == pytest.approx(
            turned[mode]
        )
        assert sum(group["count"] for group in values[mode]["by_set"]) == values[mode]["count"]


@pytest.mark.parametrize(
    ("mode", "plane", "critical"),
    [
        ("planar", (30, 180), True),
        ("planar", (60, 180), True),
        ("planar", (40, 200), True),
        ("planar", (40, 200.01), False),
        ("planar", (60.01, 180), False),
        ("flexural_toppling", (60, 0), True),
        ("flexural_toppling", (59.99, 0), False),
        ("flexural_toppling", (90, 0), True),
        ("flexural_toppling", (90, 180), True),
    ],
)
def test_a_boundary_is_critical_and_a_vertical_plane_faces_both_ways(mode, plane, critical):
    assert is_critical(mode, plane_normal(*plane)[None], Face(60, 180, 30))[0] == critical


@pytest.mark.parametrize("direction", [0, 77, 180])
def test_upright_columns_can_topple_from_a_face_of_any_direction(direction):
    values = checked([[90, 40], [90, 130]], (70, direction, 30)).values["kinematics"]
    assert values["direct_toppling"]["count"] == 1


@pytest.mark.parametrize("planes", [[[40, 180]], [[40, 180]] * 3])
def test_parallel_planes_make_no_pairs(planes):
    result = checked(planes, allowed=0.2)
    assert result.values["kinematics"]["wedge"]["total"] == 0
    assert result.status == "fails"
    assert any("No two planes intersect" in warning for warning in result.warnings)
    assert charts.report_charts(result)
    json.dumps(result.as_json(), allow_nan=False)


@pytest.mark.parametrize("face", [Face(60, 180, 30), Face(85, 10, 20, 35), Face(36, 290, 35)])
@pytest.mark.parametrize("mode", MODES)
def test_the_drawn_zone_holds_the_critical_points_and_no_others(mode, face):
    rng = np.random.default_rng(0)
    axes = line_vector(rng.uniform(0, 360, 3000), rng.uniform(0.5, 89.5, 3000))
    x, y = project(zone_outline(mode, face))
    across, up = project(axes)
    bearings = np.unwrap(np.arctan2(np.r_[y, y[0]] - up[:, None], np.r_[x, x[0]] - across[:, None]))
    inside = np.abs(bearings[:, -1] - bearings[:, 0]) > np.pi
    assert np.count_nonzero(inside != is_critical(mode, axes, face)) <= 1


def test_a_share_within_the_allowed_one_is_undecided_until_there_are_planes_enough():
    few, many = (checked(drawn((10, 0, count)), allowed=0.1) for count in (20, 100))
    assert (few.status, many.status) == ("undecided", "meets")
    assert "Measure more planes" in few.headline
    # With no critical plane in n, the exact upper limit is 1 − 0.025^(1/n).
    limits = few.values["kinematics"]["planar"]["share_limits"]
    assert limits == pytest.approx((0, 1 - 0.025 ** (1 / 20)))
    assert math.isnan(few.values["kinematics"]["steepest_with_margin_deg"])


def test_one_reading_repeated_is_not_taken_for_many():
    repeated = [plane for plane in drawn((10, 0, 5)) for _ in range(100)]
    assert checked(repeated, allowed=0.1).status == "undecided"


def test_a_small_set_that_slides_is_not_hidden_by_a_large_one_that_does_not():
    result = checked(drawn((5, 0, 380), (45, 180, 20)), allowed=0.25, sets=2)
    assert result.values["kinematics"]["planar"]["share_limits"][1] < 0.25
    assert result.status == "undecided"
    assert "The mean planes of the sets can cause planar sliding on set 2" in result.headline


def test_a_scanline_along_the_face_cannot_clear_it():
    planes = drawn((10, 90, 600))
    along, across = (
        checked(planes, allowed=0.2, scanline={"trend_deg": trend}) for trend in (90, 180)
    )
    assert along.status == "undecided"
    assert "planar sliding and flexural toppling, so the survey may have missed" in along.headline
    assert across.status == "meets"
    unweighted = checked(planes, allowed=0.2, scanline={"trend_deg": 180}, weighted=False)
    assert unweighted.status == "undecided"


def test_the_steepest_faces_are_the_last_that_meet_and_that_do_not_fail():
    planes = drawn((55, 170, 100), (80, 60, 60), (15, 300, 60), k=30.0)
    values = checked(planes, allowed=0.15, sets=3).values["kinematics"]
    with_margin, as_measured = values["steepest_with_margin_deg"], values["steepest_face_deg"]
    dips = (with_margin, with_margin + 1, as_measured, as_measured + 1)
    statuses = [checked(planes, (float(dip), 180, 30), 0.15, sets=3).status for dip in dips]
    assert statuses == ["meets", "undecided", "undecided", "fails"]
    assert values["by_direction"]["steepest_face_deg"][36] == as_measured


@pytest.mark.slow
def test_the_limits_hold_the_true_share_in_repeated_surveys():
    face, rng = Face(70, 180, 30), np.random.default_rng(2)

    def wedges(count):
        sets = rng.multinomial(count, [0.5, 0.4, 0.1])
        planes = drawn(*zip((55, 55, 20), (130, 230, 0), sets, strict=True), seed=rng)
        poles = plane_normal(*np.transpose(planes))
        pairs = screening.pairs_of(screening.planes_of(poles, np.ones(count), np.zeros(count)), 0)
        return pairs, is_critical("wedge", pairs.axes, face).mean()

    truth = wedges(20_000)[1]
    limits = np.array([pairs.limits(share) for pairs, share in map(wedges, [30] * 200)])
    assert np.mean((limits[:, 0] <= truth) & (truth <= limits[:, 1])) >= 0.95


def test_sampled_pairs_agree_with_all_pairs_and_say_so(monkeypatch):
    planes = drawn((55, 130, 150), (55, 230, 150), k=20.0)
    exact = checked(planes).values["kinematics"]["wedge"]
    monkeypatch.setattr(screening, "MOST_PAIRS", 5000)
    result = checked(planes)
    sampled = result.values["kinematics"]["wedge"]
    assert (exact["sampled"], sampled["sampled"], sampled["total"]) == (False, True, 300 * 299 // 2)
    low, high = stats.binom.interval(0.999, 5000, exact["share"])
    assert low / 5000 < sampled["count"] / sampled["total"] < high / 5000
    assert np.ptp(sampled["share_limits"]) > np.ptp(exact["share_limits"])
    assert any("random sample of 5,000" in warning for warning in result.warnings)


def test_the_polar_chart_puts_a_share_at_its_bearing_and_downloads_it():
    plot = plots.shares_round_the_pit(checked([[45, 90]]).detail.screening, None)
    (planar,) = (trace for trace in plot.traces if trace["name"] == "Planar sliding")
    assert (planar["x"][18], planar["y"][18]) == pytest.approx((1, 0))
    assert "Planar sliding,90,100" in plot.csv().decode()
