"""After a slider's move the sidebar is drawn last, and the page still ends up whole and current."""

import pytest

from rockrel_core.dashboard import answer_view, criterion_input, page, results_first
from rockrel_core.dashboard.state import Workspace
from rockrel_core.errors import InputError
from tests.dashboard.test_pages import opened, problems


@pytest.fixture
def drawn(monkeypatch):
    """The order in which the quick check draws its answer and the last of its inputs."""
    order, draw_criterion = [], criterion_input.draw

    def headline(*arguments):
        order.append("answer")
        answer_view.headline(*arguments)

    def criterion(form):
        order.append("inputs")
        draw_criterion(form)

    monkeypatch.setattr(page, "headline", headline)
    monkeypatch.setattr(criterion_input, "draw", criterion)
    monkeypatch.setattr(page, "_QUICK_S", 60)
    monkeypatch.setattr(results_first, "_PAUSE_S", 0)
    return order


def shown(app):
    """A widget with a new identity would be rebuilt in the browser, and lose the focus."""
    kinds = {"subheader", "metric", "slider", "number_input", "toggle", "caption"}
    return [(getattr(e, "id", None), e.value) for e in app if e.type in kinds]


def test_a_slider_sends_the_answer_first_and_leaves_the_same_page(drawn):
    app = opened("quick_check", Workspace())
    app.slider[0].set_value(1.72).run()
    assert drawn == ["inputs", "answer", "answer", "inputs"]
    assert app.number_input[0].value == 1.72
    assert shown(app) == shown(app.run())
    assert drawn[4:] == ["inputs", "answer"]


def test_a_slow_page_draws_its_inputs_first(drawn, monkeypatch):
    monkeypatch.setattr(page, "_QUICK_S", 0)
    opened("quick_check", Workspace()).slider[0].set_value(1.72).run()
    assert drawn == ["inputs", "answer"] * 2


def test_inputs_that_edit_the_study_do_not_leave_the_earlier_answer(drawn, monkeypatch):
    work = Workspace()
    app = opened("quick_check", work)
    monkeypatch.setattr(criterion_input, "draw", lambda form: form.set("factor_of_safety", 0.8))
    app.slider[0].set_value(2.5).run()
    assert r"factor of safety is 0\.80" in app.main.subheader[0].value


def test_a_refusal_among_the_late_inputs_is_named(drawn, monkeypatch):
    def refuse(form):
        raise InputError("cov", "must be above 0")

    app = opened("quick_check", Workspace())
    monkeypatch.setattr(criterion_input, "draw", refuse)
    (fault,) = problems(app.slider[0].set_value(1.72).run())
    assert "must be above 0" in fault
    assert not app.main.subheader


def test_a_move_to_a_refused_value_still_draws_the_inputs(drawn):
    work = Workspace()
    work.update("planar_slope", {"upper_dip_deg": 30.0, "face_dip_deg": 60.0})
    app = opened("planar_slope", work)
    sliders = len(app.slider)
    app.slider[0].set_value(app.slider[0].min).run()
    assert app.error
    assert len(app.slider) == sliders
