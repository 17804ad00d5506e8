"""Each tutorial is followed to its report, and must quote what the reader then sees."""

import pytest
from playwright.sync_api import expect

from tests.support.tutorials import FOLDER, JOBS


@pytest.mark.parametrize("name", JOBS)
def test_a_tutorial_leads_to_its_report(dashboard, name):
    tutorial = " ".join((FOLDER / f"{name}.md").read_text(encoding="utf-8").split())
    for sight in JOBS[name](dashboard):
        sight.await_on(dashboard)
        assert [words for words in sight.quoted if words not in tutorial] == []

    report = dashboard.page.context.new_page()
    report.set_content(dashboard.report())
    for words in sight.quoted:
        expect(report.locator("body")).to_contain_text(words)
    (data_file,) = (path for path in FOLDER.glob("*.csv") if path.name in tutorial)
    expect(report.locator("body")).to_contain_text(data_file.name)
    expect(report.locator("body")).to_contain_text("tutorial, synthetic data")
