"""The status of a vibration study, and what must never be called safe."""

import numpy as np
import pytest
from scipy import stats

from rockrel_core.study.analyses.vibration.offers import OFFERS
from rockrel_core.study.document import Study

HOUSE = {"name": "House", "distance_m": 300}
# With no scatter, PPV = 1000 W / D².
EXACT_LAW = {"k": 1000, "exponent": 2, "sd_log10": 0}


def synthetic(count=40, seed=0, only_charge_kg=None):
    rng = np.random.default_rng(seed)
    distance, charge = 10 ** rng.uniform([[2.0], [1.0]], [[3.0], [2.6]], (2, count))
    charge = np.full(count, only_charge_kg) if only_charge_kg else charge
    return {
        "distance_m": distance,
        "charge_kg": charge,
        "ppv_mm_s": 900 * (distance / charge**0.5) ** -1.5 * 10 ** rng.normal(0, 0.15, count),
    }


def with_overpressure(records):
    scaled = records["distance_m"] / np.cbrt(records["charge_kg"])
    noise = np.random.default_rng(9).normal(0, 3, len(scaled))
    return records | {"overpressure_db": 165 - 26 * np.log10(scaled) + noise}


def run(records=None, **keys):
    columns = {key: np.asarray(column).tolist() for key, column in (records or synthetic()).items()}
    table = {"records": columns, "limit_mm_s": 12, "receivers": [HOUSE]} | keys
    table = {key: value for key, value in table.items() if value is not None}
    return Study({"vibration": table}).run("vibration")


def offered(result):
    return OFFERS["allowed_charge_kg"].supply(result.detail, {}).values


def charge_of(result):
    return result.values["governing"]["charge_kg"]


def test_a_verified_charge_has_nothing_to_judge_until_a_shot_is_planned():
    result = run()
    assert result.status is None and result.headline.startswith("Up to")
    assert not offered(result)["allowed_charge_unverified"]
    assert "Air overpressure, for which no limit is given." in result.answer.not_checked
    assert run(planned={"charge_kg": charge_of(result)}).status == "meets"
    assert run(planned={"charge_kg": 1.01 * charge_of(result)}).status == "fails"


def test_every_receiver_is_judged_under_its_own_limit():
    temple = {"name": "Temple", "distance_m": 600, "limit_mm_s": 1}
    result = run(receivers=[HOUSE, temple], planned={"charge_kg": 60})
    assert result.status == "fails" and "1 mm/s at Temple" in result.headline


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"records": synthetic() | {"synthetic": True}}, "synthetic"),
        ({"law": EXACT_LAW}, "typed"),
        ({"receivers": [{"distance_m": 60, "limit_mm_s": 200}]}, "extrapolation"),
        ({"records": synthetic(only_charge_kg=50) | {"shot": ["1"] * 40}}, "a single shot"),
        ({"records": synthetic() | {"notes": ["Only the vertical PPV was read."]}}, "component"),
        ({"records": synthetic() | {"ppv_mm_s": [5] * 40}}, "No charge"),
        ({"airblast": {"limit_db": 170}}, "only estimated"),
    ],
)
@pytest.mark.parametrize("planned", [None, {"charge_kg": 50}])
def test_what_the_records_do_not_show_is_undecided(keys, words, planned):
    result = run(planned=planned, **keys)
    assert result.status == "undecided"
    assert words in result.headline and "to decide" in result.headline
    if charge_of(result) > 0:
        assert offered(result)["allowed_charge_unverified"]


def test_a_shot_with_nowhere_to_be_judged_is_undecided():
    assert run(receivers=[], distances_m=[300], planned={"charge_kg": 5}).status == "undecided"


def test_a_shot_smaller_than_any_recorded_is_verified_by_the_smallest():
    assert run(planned={"charge_kg": 2}).status == "meets"


def test_a_range_is_judged_at_its_worst_end():
    allowed = charge_of(run())
    result = run(planned={"charge_kg": {"interval": [0.4 * allowed, 1.1 * allowed]}})
    planned = result.values["planned"]
    assert planned["receiver_exceedance"][0] < 0.05 < planned["worst_exceedance"]
    assert result.status == "undecided" and "narrow the ranges" in result.headline
    assert run(planned={"charge_kg": {"interval": [0.4 * allowed, allowed]}}).status == "meets"
    assert run(planned={"charge_kg": {"interval": [1.1 * allowed, 400]}}).status == "fails"


def test_the_worst_of_a_range_can_lie_just_past_a_step_of_the_limit():
    # 230 kg gives 28.4 mm/s at 90 m, where 31.75 is allowed, but 27.5 at 91.44 m, against 25.4.
    shot = {"charge_kg": 230, "distance_m": {"interval": [90, 130]}}
    result = run(law=EXACT_LAW, standard="osmre", limit_mm_s=None, receivers=[], planned=shot)
    assert result.values["planned"]["worst_exceedance"] == 1


def test_a_station_that_shakes_more_undoes_the_common_charge():
    records = synthetic(60)
    is_loud = np.arange(60) % 4 == 0
    records["ppv_mm_s"] *= np.where(is_loud, 2, 1)
    records["station"] = np.where(is_loud, "Marsh", "Rock")
    records["site"] = ["North", "North", "South"] * 20
    result = run(records)
    assert result.status == "undecided" and "PPV at Marsh runs above" in result.headline
    assert offered(result)["allowed_charge_unverified"]
    assert run(records, planned={"charge_kg": 0.95 * charge_of(result)}).status == "undecided"
    assert run(records, planned={"charge_kg": 0.3 * charge_of(result)}).status == "meets"


def test_swapped_rows_leave_the_answer_undecided_until_they_are_settled():
    records = synthetic()
    records["distance_m"][30:], records["ppv_mm_s"][30:] = (
        records["ppv_mm_s"][30:].copy(),
        records["distance_m"][30:].copy(),
    )
    result = run(records, planned={"charge_kg": 10})
    assert result.status == "undecided" and "look swapped" in result.headline
    rows = result.values["suspect_rows"]
    assert len(rows) >= 9 and set(rows) <= set(range(31, 41))
    assert run(records, planned={"charge_kg": 10}, excluded=list(range(31, 41))).status == "meets"
    assert "swapped" not in run(records, confirmed=rows).headline


def four_shots():
    rng = np.random.default_rng(4)
    shot = np.repeat(np.arange(4), 6)
    distance, charge = rng.uniform(100, 700, 24), np.array([20, 60, 110, 200])[shot]
    scatter = np.array([0.2, -0.2, 0.15, -0.15])[shot] + rng.normal(0, 0.06, 24)
    ppv = 900 * (distance / charge**0.5) ** -1.5 * 10**scatter
    return {"distance_m": distance, "charge_kg": charge, "ppv_mm_s": ppv}, shot.astype(str)


def test_rows_that_share_charges_are_taken_for_shots_until_they_are_named():
    records, names = four_shots()
    pooled, named = run(records), run(records | {"shot": names})
    assert pooled.status == "undecided" and "names each shot" in pooled.headline
    assert named.status is None and named.values["shots"] == 4
    assert charge_of(named) < 0.8 * charge_of(pooled)


def test_naming_the_shots_of_some_records_does_not_excuse_the_rest():
    records, names = four_shots()
    result = run(records | {"shot": np.where(names == "0", "First", "")})
    assert any("names each shot" in words for words in (result.headline, *result.warnings))


def test_one_name_on_two_days_is_two_shots_but_two_stations_clocks_are_not():
    records, _ = four_shots()
    dates = [f"2025-03-0{1 + row // 6} 14:0{row % 6}" for row in range(24)]
    assert run(records | {"shot": ["1"] * 24, "date": dates}).values["shots"] == 4


def test_censored_readings_are_counted_and_never_above_the_bound():
    records = synthetic()
    is_below = records["ppv_mm_s"] < 2
    records["ppv_mm_s"][is_below] = 2
    values = run(records | {"censored": np.where(is_below, "below", "")}).values
    assert (values["records"], values["censored"]) == (40, is_below.sum())
    assert values["site_law"]["exponent"] == pytest.approx(1.5, abs=0.15)
    assert values["share_above_bound"] <= 0.1


def test_overpressure_is_fitted_and_governs_when_it_allows_less():
    records = with_overpressure(synthetic())
    result = run(records, airblast={"limit_db": 120})
    charge = charge_of(result)
    x = np.log10(records["distance_m"] / np.cbrt(records["charge_kg"]))
    line = stats.linregress(x, records["overpressure_db"])
    at = np.log10(300 / np.cbrt(charge))
    sd = np.std(records["overpressure_db"] - line.slope * x, ddof=2)
    spread = sd * np.sqrt(1 + 1 / 40 + (at - x.mean()) ** 2 / (40 * x.var()))
    assert line.intercept + line.slope * at + stats.t.ppf(0.95, 38) * spread == pytest.approx(120)
    governing = result.values["governing"]
    assert governing["set_by"] == "overpressure" and charge < governing["vibration_charge_kg"]
    assert result.status is None and "air overpressure at House governs" in result.headline
    assert offered(result) == {"allowed_charge_kg": charge, "allowed_charge_unverified": False}
    assert result.table("Charge per delay").rows()[0][4] == pytest.approx(charge, rel=0.01)

    loud = run(records, airblast={"limit_db": 120}, planned={"charge_kg": 1.05 * charge})
    assert loud.status == "fails" and "120 dBL" in loud.headline
    lenient = run(records, airblast={"limit_db": 133})
    assert "ground vibration at House governs" in lenient.headline
    assert charge_of(lenient) == governing["vibration_charge_kg"]


@pytest.mark.parametrize(("limit", "status"), [(115, "fails"), (130, "undecided")])
def test_an_estimate_of_overpressure_fails_a_shot_only_at_its_low_end(limit, status):
    # 27 kg at 300 m is a scaled distance of 100: 116 dB with Ka = 10, and 136 dB with Ka = 100.
    result = run(airblast={"limit_db": limit}, planned={"charge_kg": 27})
    assert result.values["receivers"][0]["overpressure_db"] == pytest.approx([116, 136], abs=0.05)
    assert result.status == status


def test_one_charge_is_rounded_the_same_way_everywhere():
    # 1000 W / 300² = 1.485 mm/s at 133.65 kg.
    result = run(law=EXACT_LAW, limit_mm_s=1.485)
    words = " ".join([result.headline, result.figures[0].text, *(t.title for t in result.tables)])
    assert words.count("133 kg") == 3 and "134" not in words


@pytest.mark.parametrize(
    ("distance", "nearest", "is_too_much"),
    [(150, 150, True), ({"interval": [150, 600]}, 150, True), (400, 300, False)],
)
def test_a_bench_is_told_of_a_planned_point_nearer_than_the_receivers(
    distance, nearest, is_too_much
):
    # At half the distance, square-root scaling allows a quarter of the charge.
    site = run(planned={"charge_kg": 15, "distance_m": distance}).detail
    values, _, doubts = OFFERS["allowed_charge_kg"].supply(site, {})
    assert values["allowed_charge_unverified"] == is_too_much
    assert any("distance of 150 m" in doubt for doubt in doubts) == is_too_much
    assert OFFERS["nearest_receiver_m"].supply(site, {}).values == {"nearest_receiver_m": nearest}


def test_a_bench_is_told_why_its_charge_is_unverified():
    site = run(receivers=[{"name": "Gate", "distance_m": 40}]).detail
    assert "extrapolation" in OFFERS["allowed_charge_kg"].supply(site, {}).doubts[0]


def test_an_allowed_charge_says_how_often_it_may_exceed_the_limit():
    assert "up to 10% of shots may still exceed the limit" in run(confidence=0.9).headline
