import re
from itertools import pairwise

import pytest

from rockrel_core.charts import report
from rockrel_core.study import document
from tests.released.surface import FORMAT_2


@pytest.mark.parametrize("brief", [True, False], ids=["brief", "full"])
def test_each_sheet_prints_as_one_page_and_the_contents_point_to_it(browser, tmp_path, brief):
    study, path = document.load(FORMAT_2), tmp_path / "report.html"
    results = {key: study.run(key) for key in study.tables}
    path.write_text(report.report_html(study, results, brief=brief), encoding="utf-8")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]", timeout=180_000)
        sheets = page.locator(".sheet")
        starts = [int(text) for text in page.locator("[data-page-of]").all_inner_texts()]
        for part, start in enumerate(starts, 1):
            assert sheets.nth(start - 1).locator(f"#part-{part}").count() == 1
        assert page.locator(".overfull").count() == 0
        filled = page.evaluate("[...document.querySelectorAll('.sheet-body')].map(share)")
        assert min(filled) >= 0.25
        if brief:
            assert max(b - a for a, b in pairwise(starts[: len(results) + 1])) <= 2
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == sheets.count()
