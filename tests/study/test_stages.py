"""A page may ask for the answer alone, and for the rest later."""

import numpy as np
import pytest

from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study import registry
from rockrel_core.study.analysis import Context
from rockrel_core.study.document import Study

STRENGTH = {"cohesion_kpa": {"interval": [0, 10]}, "friction_deg": 30, "fisher_k": 40}
GROUND = {
    "unit_weight_kn_m3": 26,
    "tunnel": {"shape": "rectangle", "width_m": 5, "height_m": 4, "trend_deg": 20},
    "joints": [{"dip_deg": 60, "dip_direction_deg": way} | STRENGTH for way in (0, 120, 240)],
}
SAMPLING = Sampling(samples=256)


def random_ground(seed):
    """Synthetic. The seeds take turns to lack spacings and to have ample support."""
    rng = np.random.default_rng(seed)
    joints = [
        {"dip_deg": rng.uniform(10, 90), "dip_direction_deg": rng.uniform(0, 360)}
        | STRENGTH
        | ({"spacing_m": rng.uniform(0.3, 2), "trace_length_m": 5} if seed % 3 else {})
        for _ in range(3 + seed % 2)
    ]
    support = {"pressure_kpa": 2000, "face_pressure_kpa": 2000} if seed % 2 else {}
    return GROUND | {"joints": joints, "support": support}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["key_blocks", "block_probability"])
def test_the_answer_alone_is_that_of_the_full_run(name, seed):
    ground = random_ground(seed)
    study, analysis = Study({name: ground}, sampling=SAMPLING), registry.analysis(name)
    first = study.run(name, answer_only=True)
    full = analysis.run(analysis.spec.parse(ground), Context(SAMPLING))
    assert "blocks" not in first.values
    assert (first.answer, first.figures) == (full.answer, full.figures)
    assert first.notes == full.notes[: len(first.notes)]
    assert study.run(name).as_json() == full.as_json()


def test_a_full_run_goes_on_from_the_answer_and_is_kept():
    study = Study({"key_blocks": GROUND}, sampling=SAMPLING)
    first = study.run("key_blocks", answer_only=True)
    reported = []
    full = study.run("key_blocks", reported.append)
    assert full.detail.checked is first.detail.checked
    assert reported
    assert study.run("key_blocks") is full


def test_both_stages_follow_a_changed_input():
    before = Study({"key_blocks": GROUND}, sampling=SAMPLING)
    heavier = {"key_blocks": GROUND | {"unit_weight_kn_m3": 52}}
    after = Study(heavier, sampling=SAMPLING, memory=before.memory)
    light, heavy = (study.run("key_blocks").detail.ranked for study in (before, after))
    assert max(b.weight_kn for b in heavy) == pytest.approx(2 * max(b.weight_kn for b in light))


def test_the_answer_alone_still_names_a_bad_input():
    study = Study({"key_blocks": GROUND | {"unit_weight_kn_m3": -1}})
    with pytest.raises(InputError, match=r"key_blocks\.unit_weight_kn_m3"):
        study.run("key_blocks", answer_only=True)
