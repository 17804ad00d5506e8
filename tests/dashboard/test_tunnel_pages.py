"""The tunnel pages give their answer before the rest is calculated, and lose no warning."""

import pytest

from rockrel_core.dashboard.state import Workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.study.analyses.key_blocks import result
from tests.dashboard.test_pages import opened, problems

pytestmark = pytest.mark.slow


def text_of(app):
    main = app.main
    kinds = (main.subheader, main.markdown, main.caption, main.warning, main.info)
    return " ".join(element.value for kind in kinds for element in kind)


def test_the_first_tabs_do_not_judge_the_largest_blocks(monkeypatch):
    monkeypatch.delattr(result, "solve")
    work = Workspace()
    work.sampling["seed"] = 48  # no other test has left this result in the shared memory
    app = opened("key_blocks", work)
    assert problems(app) == []
    assert plain("37.9 kPa") in text_of(app)
    work.views["key_blocks|tabs"] = "Bolt pattern"
    assert problems(app.run()) == []


@pytest.mark.parametrize(
    ("name", "tab"), [("key_blocks", "Ranking"), ("block_probability", "Blocks")]
)
def test_the_page_shows_the_headline_and_every_warning_of_the_full_run(name, tab):
    work = Workspace()
    work.sampling["samples"] = 256
    work.views[f"{name}|tabs"] = tab
    shown = text_of(opened(name, work))
    full = work.study(name).run(work.key(name))
    assert full.warnings
    assert [line for line in (full.headline, *full.warnings) if plain(line) not in shown] == []
