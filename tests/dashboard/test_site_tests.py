"""Shear tests can be entered, and drawn, on every page that takes them. They are synthetic."""

import pytest

from rockrel_core.dashboard import catalogue
from rockrel_core.dashboard.state import Workspace
from rockrel_core.dashboard.tests_file import unit_sizes
from rockrel_core.study import registry
from tests.dashboard.test_pages import AllOpen, opened, problems


@pytest.mark.slow
@pytest.mark.parametrize("name", ["wedge_slope", "circular_slope", "key_blocks", "given_blocks"])
def test_shear_tests_replace_a_strength_and_give_it_back(name):
    work = Workspace(unit_system="us", open_panels=AllOpen())
    work.sampling["samples"] = 256
    example = catalogue.examples(name)[0]
    work.load_example(name, example)
    app = opened(name, work)
    (box,) = (area for area in app.text_area if "Normal stress" in area.label)
    assert problems(box.set_value("1000 900\n2000 1400\n3000 2300\n4000 2700").run()) == []
    assert "'normal_kpa': [47.88" in str(work.table(name))  # 1,000 psf

    (stop,) = (button for button in app.button if button.label == "Stop using the tests")
    assert problems(stop.click().run()) == []
    spec = registry.analysis(name).spec
    assert spec.parse(work.table(name)).inputs() == spec.parse(example.table).inputs()


def test_the_units_offered_for_a_file_of_stresses():
    sizes = {"kPa": 1e-3, "psf": 4.788026e-5, "MPa": 1, "psi": 6.894757e-3}
    assert unit_sizes("mpa") == pytest.approx(sizes)
