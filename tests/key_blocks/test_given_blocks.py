import math

import pytest

from benchmarks.verification.key_blocks import example
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.analyses.given_blocks import ANALYSIS
from rockrel_core.study.analysis import Context

PLANE = {"area_m2": 6.5, "cohesion_kpa": 25, "friction_deg": 30}
BLOCK = {"weight_kn": 250, "sliding_plunge_deg": 48, "planes": [PLANE]}
SHAKE = {"horizontal_acceleration_g": 0.2, "vertical_acceleration_g": 0.1}


def run(*blocks):
    return ANALYSIS.run(
        ANALYSIS.spec.parse({"blocks": list(blocks)}), Context(Sampling(samples=1024))
    )


def only(block):
    return run(block).as_json()["blocks"][0]


def test_three_blocks_that_the_paper_passes_fail_for_every_value():
    result = run(*example("given_blocks")["blocks"])
    failing = [b for b in result.as_json()["blocks"] if b["verdict"] == "fails for all values"]
    etas = {block["id"]: block["interval"]["eta"] for block in failing}
    assert etas == pytest.approx({"1348": -1.1478, "2456": -2.948, "3456": -1.8327}, abs=0.012)
    assert sum("sign was dropped" in note for note in result.warnings) == 3


def test_microseismic_load_against_an_independent_calculation():
    ranges = {"cohesion_kpa": {"interval": [18, 32]}, "friction_deg": {"interval": [27, 33]}}
    block = only(BLOCK | SHAKE | {"planes": [PLANE | ranges]})
    found = [block["interval"][key] for key in ("eta", "fs_min", "fs_max")]
    assert found == pytest.approx([0.16992, 0.8066, 1.2756], abs=2e-4)
    assert block["form"]["beta"] == pytest.approx(0.60882, abs=1e-3)


def test_two_halves_of_a_plane_take_the_load_as_the_whole_does():
    half = PLANE | {"area_m2": 3.25, "normal_force_kn": 125 * math.cos(math.radians(48))}
    block = only(BLOCK | SHAKE | {"planes": [half, half]})
    assert block["factor_of_safety"] == pytest.approx(1.0398, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "verdict", "fs"),
    [
        ({"planes": []}, "falls", 0),
        ({"sliding_plunge_deg": 90}, "falls", 0),
        ({"horizontal_acceleration_g": 1.0}, "falls", 0),
        ({"sliding_plunge_deg": 0}, "cannot move", None),
    ],
)
def test_blocks_that_do_not_slide(change, verdict, fs):
    block = only(BLOCK | change)
    assert (block["verdict"], block["factor_of_safety"]) == (verdict, fs)


def test_a_falling_block_needs_its_weight_held():
    result = run(BLOCK, BLOCK | {"id": "crown", "planes": []})
    assert result.status == "fails"
    assert result.headline.startswith("Block crown, which falls and is the worst of 2, fails")
    assert result.as_json()["blocks"][1]["required_force_kn"] == pytest.approx(250)


@pytest.mark.parametrize(
    ("blocks", "key"),
    [
        ([BLOCK | {"planes": [PLANE, PLANE]}], "blocks.0.planes.0.normal_force_kn"),
        ([BLOCK | {"id": "a"}] * 2, "blocks.1.id"),
        ([BLOCK | {"weight_kn": 0}], "blocks.0.weight_kn"),
        ([], "blocks"),
    ],
)
def test_bad_blocks_are_named(blocks, key):
    with pytest.raises(InputError) as refusal:
        run(*blocks)
    assert refusal.value.key == key


# FS = (96.6 + 6.5 c) / 185.8, which is 1 at c = 13.7 kPa.
@pytest.mark.parametrize(
    ("cohesion", "status", "figure"),
    [
        (25, "meets", "1.39"),
        (10, "fails", "0.87"),
        ({"interval": [20, 30]}, "meets", "1.22 at the worst of the ranges"),
        ({"interval": [10, 40]}, "undecided", "falls to 0.87"),
        ({"dist": "normal", "mean": 25, "sd": 2}, "meets", "1% allowed"),
        ({"dist": "uniform", "min": 10, "max": 40}, "fails", "12."),
    ],
)
def test_the_worst_block_gives_the_status(cohesion, status, figure):
    strong = BLOCK | {"planes": [PLANE | {"cohesion_kpa": 200}]}
    result = run(strong, BLOCK | {"planes": [PLANE | {"cohesion_kpa": cohesion}]})
    assert result.status == status
    assert result.headline.startswith("Block 2,")
    assert figure in result.headline
    assert any("not in this list" in line for line in result.answer.not_checked)
