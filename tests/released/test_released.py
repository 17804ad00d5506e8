import tomllib

import pytest

from rockrel_core.study import document
from tests.released import surface


def test_a_format_1_study_opens_whole():
    written = tomllib.loads(surface.FORMAT_1.read_text(encoding="utf-8"))
    opened = document.load(surface.FORMAT_1)
    assert len(opened.tables) == 17
    assert tomllib.loads(opened.toml()) == written | {"format": 2, "units": "si"}


@pytest.mark.slow
def test_a_format_2_study_opens_whole_and_runs():
    written = tomllib.loads(surface.FORMAT_2.read_text(encoding="utf-8"))
    opened = document.load(surface.FORMAT_2)
    assert tomllib.loads(opened.toml()) == written
    assert list(opened.results()["cases"]) == list(written["cases"])


@pytest.mark.slow
def test_no_released_page_call_key_or_result_is_gone():
    assert sorted(surface.released() - surface.today()) == []
