import re
from pathlib import Path

import pytest

from benchmarks import study_keys
from rockrel_core import reliability, study
from rockrel_core.study import registry

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(name, language):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_key_reference_is_current():
    assert study_keys.TARGET.read_text(encoding="utf-8") == study_keys.page()


def test_every_study_key_is_explained():
    def help_of(path):
        analysis, _, key = path.partition(".")
        return registry.analysis(analysis).spec.describe(key.replace(".N.", ".0.")).help

    assert [path for path in study_keys.paths() if not help_of(path)] == []


@pytest.mark.parametrize("name", registry.TITLES)
def test_a_method_cites_the_reference_list_and_not_the_examples_or_the_screen(name):
    references = (ROOT / "docs" / "references.md").read_text(encoding="utf-8").replace("*", "")
    method = registry.analysis(name).method
    works = [source.removesuffix(" Quoted second-hand.") for source in method.sources]
    assert works
    assert [work for work in works if f"- {work}" not in references] == []
    leak = re.compile(r"\b(example|the paper|sidebar|tab|click|drag)\b", re.IGNORECASE)
    assert list(filter(leak.search, (*method.equations, *method.assumptions))) == []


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
