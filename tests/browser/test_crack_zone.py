import csv
import struct
import tomllib
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

OPENING = "4.58 m by Senuk, or 3.62 m by modified Ash"


def test_slide_change_page_download_save_and_reopen(dashboard, tmp_path):
    dashboard.open("crack_zone")
    expect(dashboard.headline).to_contain_text(OPENING)
    slider = dashboard.panel("Hole radius").get_by_role("slider", name="Mean")
    for _ in range(10):
        slider.press("ArrowRight")
    dashboard.settle()
    expect(dashboard.panel("Hole radius").get_by_label("Mean, exact")).to_have_value("100")
    expect(dashboard.headline).not_to_contain_text(OPENING)
    answer = dashboard.headline.inner_text()

    dashboard.go_to("sensitivity").go_to("crack_zone")
    expect(dashboard.headline).to_have_text(answer)

    frame = dashboard.main.locator(".st-key-chart_risk_curves")
    expect(frame.locator(".js-plotly-plot")).to_contain_text("Modified Ash")
    png, svg, table = (
        dashboard.download(frame.get_by_role("button", name=kind, exact=True))
        for kind in ("PNG", "SVG", "CSV")
    )
    assert png.startswith(b"\x89PNG")
    assert min(struct.unpack(">II", png[16:24])) > 800
    assert {"Risk curves", "Senuk", "Crack radius (m)"} <= set(
        ElementTree.fromstring(svg).itertext()
    )
    rows = [r for r in csv.reader(table.decode("utf-8-sig").splitlines()) if r[0] == "Modified Ash"]
    median = min(rows, key=lambda row: abs(float(row[2]) - 50))
    assert float(median[1]) == pytest.approx(2.5 * (1.15 * 2.65 / 2.5) ** 0.5, abs=0.08)

    saved = tmp_path / "study.toml"
    saved.write_bytes(dashboard.save())
    assert tomllib.loads(saved.read_text())["crack_zone"]["hole_radius_mm"]["mean"] == 100
    dashboard.open()
    dashboard.open_study(saved)
    expect(dashboard.headline).to_have_text(answer)


def test_each_kind_of_input_can_be_typed_cut_and_reset(dashboard):
    hole = dashboard.open("crack_zone").panel("Hole radius")
    dashboard.type(hole, "Mean, exact", 400)  # beyond the slider's usual range
    expect(dashboard.headline).to_contain_text("13 m by modified Ash")
    dashboard.type(hole, "Cut above", 350)
    expect(dashboard.headline).not_to_contain_text("13 m by modified Ash")
    dashboard.type(hole, "Cut above", "")
    expect(dashboard.headline).to_contain_text("13 m by modified Ash")
    dashboard.select(hole, "Hole radius: kind", "Interval")
    expect(hole.get_by_label("From", exact=True)).to_have_value("310")
    dashboard.type(hole, "From", 500)
    expect(dashboard.main.get_by_role("alert")).to_contain_text("Hole radius, interval: its ends")
    expect(dashboard.sidebar.get_by_role("button", name="Save")).to_be_disabled()
    dashboard.click("Go back to the last inputs that worked")
    expect(hole.get_by_label("From", exact=True)).to_have_value("310")
    dashboard.click("Reset")
    expect(dashboard.headline).to_contain_text(OPENING)


def test_the_sensitivity_page_sweeps_ranks_and_explains_bad_correlations(dashboard):
    dashboard.open("sensitivity")
    expect(dashboard.headline).to_contain_text("Hole radius matters most from 1.1 m to 2.7 m")
    dashboard.select(dashboard.sidebar, "Input to sweep", "Tensile strength")
    dashboard.type(dashboard.sidebar, "Values to compare (MPa)", "4, 12")
    expect(dashboard.main.locator(".js-plotly-plot")).to_contain_text("12 MPa")
    dashboard.tab("Decoupling")
    expect(dashboard.headline).to_contain_text("Decoupling ratio matters most")
    dashboard.tab("Inputs ranked")
    expect(dashboard.headline).to_contain_text("Hole radius drives")

    pairs = dashboard.panel("Correlations")
    for position in range(2):
        dashboard.click("Add a pair")
        box = pairs.get_by_label("Pearson's r, exact").nth(position)
        box.fill("0.9")
        box.press("Enter")
        dashboard.settle()
    expect(dashboard.main.get_by_role("alert")).to_contain_text("must lie between 0.62 and 1.00")
