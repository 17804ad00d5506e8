"""Every page without a browser: each tab, in both unit systems, with every panel unfolded."""

from importlib.resources import files

import pytest
from streamlit.testing.v1 import AppTest

from rockrel_core.dashboard import catalogue
from rockrel_core.dashboard.state import Workspace
from rockrel_core.study import registry

ROUTER = str(files("rockrel_core") / "dashboard" / "router.py")


class AllOpen(dict):
    def get(self, key, default=None):
        return True


def opened(address, work):
    app = AppTest.from_file(ROUTER, default_timeout=120)
    app.session_state["workspace"] = work
    return app.run().switch_page(catalogue.ENTRIES[address].script).run()


def problems(app):
    return [element.value for element in (*app.exception, *app.error)]


def test_every_analysis_has_a_page():
    assert {entry.analysis for entry in catalogue.ENTRIES.values()} == set(registry.TITLES)


@pytest.mark.slow
@pytest.mark.parametrize("address", catalogue.ENTRIES)
def test_every_tab_of_every_example_draws(address):
    entry = catalogue.ENTRIES[address]
    for index, example in enumerate(catalogue.examples(entry.analysis)):
        work = Workspace(unit_system="si" if index else "us", open_panels=AllOpen())
        work.sampling["samples"] = 2048
        work.load_example(entry.analysis, example)
        app = opened(address, work)
        assert app.title[0].value == entry.title
        for label in [tab.label for tab in app.tabs]:
            work.views[f"{address}|tabs"] = label
            assert problems(app.run()) == [], (example.title, label)
            assert app.main.subheader[0].value
        if address != "sensitivity":
            assert work.tables[entry.analysis] == example.table, "looking must change nothing"


@pytest.mark.slow
@pytest.mark.parametrize("address", catalogue.ENTRIES)
def test_each_slider_goes_to_both_ends_without_a_crash(address):
    work = Workspace()
    work.sampling["samples"] = 256
    app = opened(address, work)
    assert app.slider
    for position in range(len(app.slider)):
        for end in ("min", "max"):
            slider = app.slider[position]
            value = getattr(slider, end)
            slider.set_value((value, value) if isinstance(slider.value, tuple) else value).run()
            assert not app.exception
            assert app.main.subheader or app.error
            work.set_cases({})
            app.run()


def test_looking_at_sweeps_keeps_the_example_out_of_the_project_until_it_is_edited():
    work = Workspace()
    work.sampling["samples"] = 256
    app = opened("sensitivity", work)
    for label in [tab.label for tab in app.tabs]:
        work.views["sensitivity|tabs"] = label
        assert problems(app.run()) == []
    assert work.cases == {}
    alone = work.whole_study("crack_zone").tables["crack_zone"]
    swept = ["hole_radius_mm", "decoupling_ratio"]
    assert ([sweep["parameter"] for sweep in alone["sweeps"]], alone["rank_inputs"]) == (
        swept,
        True,
    )
    next(slider for slider in app.slider if slider.label == "Mean").set_value(90).run()
    assert [sweep["parameter"] for sweep in work.cases["crack_zone"]["sweeps"]] == swept


def test_a_box_that_lags_behind_its_slider_does_not_undo_a_move():
    work = Workspace()
    app = opened("quick_check", work)
    # Widgets kept from an earlier run stand for a browser that has not caught up.
    slider, lagging_box = app.slider[0], app.number_input[0].set_value(1.3)
    for moved_to in (1.4, 1.5, 1.6):
        slider.set_value(moved_to).run()
        assert work.tables["quick_check"]["factor_of_safety"] == moved_to
    lagging_box.run()  # as when a tab is clicked straight after the move
    assert work.tables["quick_check"]["factor_of_safety"] == app.number_input[0].value == 1.6
    app.number_input[0].set_value(1.3).run()  # in the box now shown, it is an edit
    assert work.tables["quick_check"]["factor_of_safety"] == 1.3


def test_a_slider_that_lags_behind_its_box_does_not_undo_the_next_edit():
    work = Workspace()
    app = opened("quick_check", work)
    app.number_input[0].set_value(1.4).run()
    for still_on_the_slider, typed in ((1.3, 1.5), (1.4, 1.6)):
        app.slider[0].set_value(still_on_the_slider)
        app.number_input[0].set_value(typed).run()
        assert work.tables["quick_check"]["factor_of_safety"] == typed
    app.slider[0].set_value(1.3).run()  # alone, it is an edit
    assert work.tables["quick_check"]["factor_of_safety"] == 1.3


def test_both_ends_of_a_range_hold_when_one_goes_back_to_an_earlier_value():
    work = Workspace(open_panels=AllOpen())
    app = opened("crack_zone", work)
    work.tables["crack_zone"]["hole_radius_mm"] = {"interval": [60, 90]}
    app.run()
    next(slider for slider in app.slider if slider.label == "Range").set_value((70, 100)).run()
    boxes = {box.label: box for box in app.number_input}
    boxes["From"].set_value(60)
    boxes["To"].set_value(120).run()
    assert work.tables["crack_zone"]["hole_radius_mm"] == {"interval": [60, 120]}


@pytest.mark.slow
@pytest.mark.parametrize("address", catalogue.ENTRIES)
def test_each_table_can_be_emptied_without_a_crash(address):
    analysis = catalogue.ENTRIES[address].analysis
    work = Workspace(open_panels=AllOpen())
    work.sampling["samples"] = 256
    app = opened(address, work)
    labels = [tab.label for tab in app.tabs]
    for example in catalogue.examples(analysis):
        for key in (key for key, value in example.table.items() if isinstance(value, list)):
            work.replace(analysis, example.table | {key: []}, "Emptied")
            for label in labels:
                work.views[f"{address}|tabs"] = label
                assert not app.run().exception, (key, label)
                assert app.main.subheader or app.error
