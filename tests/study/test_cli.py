import csv
import json
import subprocess
import sys

import pytest

from rockrel_core import study
from rockrel_core.cli import main
from rockrel_core.resources import EXAMPLES

PAPER = EXAMPLES / "crack_zone.toml"


def test_json_is_the_result_of_the_python_interface_in_si(capsys):
    assert main(["run", str(PAPER), "--json", "--units", "us"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == study.run(PAPER)
    assert printed["crack_zone"]["senuk"]["radius_m"] == pytest.approx([4.58], abs=0.05)


@pytest.mark.parametrize(("system", "radius"), [("si", "3.62 m"), ("us", "11.9 ft")])
def test_the_summary_gives_the_answer_and_its_warnings(capsys, system, radius):
    assert main(["run", str(PAPER), "--units", system]) == 0
    printed = capsys.readouterr().out
    assert f"{radius} by modified Ash" in printed
    assert "Warning: These parts of the distributions" in printed


def test_bad_input_gives_status_2_and_one_message(tmp_path, capsys):
    assert main(["run", str(tmp_path / "absent.toml")]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "absent.toml" in err


@pytest.mark.slow
def test_a_folder_that_cannot_be_written_is_named(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["run", str(PAPER), "--out", str(tmp_path / "taken")]) == 2
    assert "--out" in capsys.readouterr().err


def test_out_writes_the_report_and_csvs_with_units(tmp_path):
    assert main(["run", str(PAPER), "--out", str(tmp_path), "--units", "us"]) == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in (
        "Shadabfar",
        "Hole radius (in)",
        "1.12 r₀",
        "were cut off",
        "Seed: 1",
        "RockRel 1.",
    ):
        assert part in report
    raw = (tmp_path / "crack_zone_radius_for_each_chance.csv").read_bytes()
    assert raw.startswith(b"\xef\xbb\xbf")
    row = next(csv.DictReader(raw.decode("utf-8-sig").splitlines()))
    assert float(row["Modified Ash (ft)"]) == pytest.approx(3.62 / 0.3048, rel=0.01)


@pytest.mark.slow
def test_running_a_study_imports_neither_streamlit_nor_plotly():
    script = (
        "import sys; from rockrel_core.cli import main\n"
        "for path in sys.argv[1:]: assert main(['run', path]) == 0\n"
        "print({'streamlit', 'plotly'} & set(sys.modules))"
    )
    firsts = [path for path in EXAMPLES.glob("*.toml") if "-" not in path.stem]
    run = subprocess.run([sys.executable, "-c", script, *firsts], capture_output=True, check=True)
    assert run.stdout.splitlines()[-1] == b"set()"
