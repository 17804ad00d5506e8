import json

import pytest

from rockrel_core import study
from rockrel_core.errors import InputError
from rockrel_core.resources import EXAMPLES
from rockrel_core.study import document

PAPER = (EXAMPLES / "crack_zone.toml").read_text(encoding="utf-8")


def test_saving_and_opening_changes_nothing():
    opened = document.loads(PAPER + "\n[sampling]\nsamples = 1e4\nseed = 7\n")
    assert opened.sampling.samples == 10_000
    assert document.loads(opened.toml()) == opened


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_on_windows_opens(encoding):
    assert document.loads(PAPER.replace("\n", "\r\n").encode(encoding)) == document.loads(PAPER)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "format: is missing"),
        ("format = 1", "format = 3", "newer RockRel"),
        ("format = 1", "format = true", "format: must be the number 2"),
        ("format = 1", "format =\xa01", "line 1.*no-break spaces"),
        ("format = 1", "format = = 1", "not valid TOML.*line 1"),
        ("[crack_zone]", "[crackzone]", "crackzone.*Did you mean crack_zone"),
        ("hole_radius_mm", "hole_raduis_mm", "hole_raduis_mm.*Did you mean hole_radius_mm"),
        ("sd = 30", "sd = -30", "crack_zone.hole_radius_mm.sd"),
        ("mean = 5,", "mean = -5,", "tensile_strength_mpa: its mean must be above 0 MPa"),
        ("decoupling_ratio = 1.0", "decoupling_ratio = 1.4", "decoupling_ratio.*at most 1"),
        ("decoupling_ratio = 1.0", "decoupling_ratio = nan", "decoupling_ratio.*finite"),
        ("decoupling_ratio = 1.0", 'decoupling_ratio = "1"', "decoupling_ratio.*number"),
        ("radii_m = [2.5]", "radii_m = 2.5", "radii_m: must be a list"),
        ("radii_m = [2.5]", "radii_m = [1, -2]", "radii_m.1: must be at least 0"),
        ("probabilities = [0.05]", "probabilities = [5]", "probabilities.0.*below 100%"),
        (", risk = 0.05", "", "design.risk: is missing"),
        ("title =", "sampling.samples = 10000000000000\ntitle =", "sampling.samples"),
        ("title =", "sampling.sead = 1\ntitle =", "Did you mean seed"),
    ],
)
def test_a_fault_is_named_with_its_remedy(old, new, message):
    with pytest.raises(InputError, match=message):
        document.loads(PAPER.replace(old, new))


@pytest.mark.parametrize("content", [b"", b"\x89PNG\xff", b"format = 1", b"a = " + b"[" * 5000])
def test_what_is_not_a_study_is_refused(content):
    with pytest.raises(InputError):
        document.loads(content)


def test_an_uploaded_study_never_reads_a_path(tmp_path):
    data = tmp_path / "shots.csv"
    data.write_text("distance_m,charge_kg,ppv_mm_s\n100,50,20\n200,50,7\n400,60,2\n300,20,2\n")
    with pytest.raises(InputError, match=r"vibration\.data: only the command line"):
        study.run_text(f"format = 1\n[vibration]\nlimit_mm_s = 5\ndata = {json.dumps(str(data))}")
