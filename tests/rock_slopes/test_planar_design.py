import math

import pytest

from benchmarks.verification import results
from benchmarks.verification.rock_slopes import BENCH, QUARRY, normal
from tests.rock_slopes.answers import said

SCATTERED = BENCH | {
    "cohesion_kpa": normal(10, 3),
    "friction_deg": normal(35, 3),
    "crack_water_fraction": 0.8,
}
MIXED = SCATTERED | {"crack_water_fraction": {"interval": [0.2, 0.8]}}


def run(table, **changes):
    return results("planar_slope", table | changes, samples=2048)


@pytest.mark.slow
def test_the_anchor_for_a_target_eta_holds_the_heaviest_block_at_the_worst_corner():
    table = BENCH | {"cohesion_kpa": 0, "friction_deg": {"interval": [28, 36]}}
    found = run(table, anchor={"force_kn_m": 0, "plunge_deg": 10}, design={"eta": 1})
    uncracked = 26 * 12**2 / 2 * (1 / math.tan(math.radians(35)) - 1 / math.tan(math.radians(60)))
    needed = uncracked * math.sin(math.radians(7)) / math.cos(math.radians(17))
    assert needed <= found["design"]["anchor_force_kn_m"] <= needed * 1.002
    # With no cohesion only removing the block helps, with 5° to spare for an error in the dip.
    assert found["design"]["face_dip_deg"] == pytest.approx(30, abs=0.01)
    assert said(found, "removes the block")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "criterion"),
    [
        (SCATTERED, {"pf": 0.05}),
        (SCATTERED, {"factor_of_safety": 1.5, "pf": 0.25}),
        (QUARRY, {"factor_of_safety": 1.1}),
        (MIXED, {"pf": 0.05}),
    ],
)
def test_each_remedy_meets_the_criterion_and_a_little_less_does_not(table, criterion):
    table = table | {"criterion": criterion}
    force, plunge, face = run(table, design={})["design"].values()
    for share, more, is_enough in ((1, 0, True), (0.98, 0.3, False)):
        anchored = run(table, anchor={"force_kn_m": force * share, "plunge_deg": plunge})
        flattened = run(table, face_dip_deg=face + more)
        assert [anchored["status"] == "meets", flattened["status"] == "meets"] == [is_enough] * 2


def test_a_lax_target_does_not_weaken_the_criterion():
    lax, plain = run(SCATTERED, design={"pf": 0.2}), run(SCATTERED, design={})
    assert lax["design"] == plain["design"]
    assert said(lax, "criterion allows a lower Pf")


def test_an_anchor_that_cannot_help_is_null():
    found = run(SCATTERED, anchor={"force_kn_m": 0, "plunge_deg": 90}, design={"pf": 0.01})
    assert found["design"]["anchor_force_kn_m"] is None
    assert said(found, "No force on the active anchor")


def test_the_designed_face_is_not_rounded_back_across_the_plane():
    # With no cohesion or water, FS = (cos ψ − k sin ψ) tan φ / (sin ψ + k cos ψ) = 1.23 on any
    # block, but a surcharge takes no seismic force and so steadies the very thinnest ones.
    table = {"height_m": 76, "face_dip_deg": 85, "plane_dip_deg": 21, "unit_weight_kn_m3": 29}
    table |= {"friction_deg": 44, "seismic_kh": 0.31, "surcharge_kn_m": 800}
    table |= {"criterion": {"factor_of_safety": 1.8}}
    face = run(table, design={})["design"]["face_dip_deg"]
    assert run(table, face_dip_deg=math.floor(face * 10) / 10)["status"] == "meets"
