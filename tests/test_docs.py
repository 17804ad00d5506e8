import re
from pathlib import Path

import pytest

from benchmarks import study_keys
from rockrel_core import reliability, study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(name, language):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_key_reference_is_current():
    assert study_keys.TARGET.read_text(encoding="utf-8") == study_keys.page()


def test_the_python_examples_print_what_they_say(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for code in blocks("python.md", "python"):
        exec(code, {})
    printed = [float(line.strip("[]")) for line in capsys.readouterr().out.splitlines()]
    assert printed == pytest.approx([4.58, 2, 0.02275, 2 / 3], rel=0.05)


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in (*reliability.__all__, *study.__all__) if name not in text] == []


def test_the_study_example_runs():
    single, cases = map(study.run_text, blocks("study-format.md", "toml"))
    assert "pf_bounds" in single["planar_slope"]
    assert [case["status"] for case in cases["cases"].values()] == ["fails", "meets"]
