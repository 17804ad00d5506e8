import io
import tomllib
import zipfile

from playwright.sync_api import expect

from rockrel_core.resources import EXAMPLES

PAPER = (EXAMPLES / "crack_zone.toml").read_text(encoding="utf-8")
HOSTILE = "<script>document.title='run'</script> ![](/fetched) =1+1 :smile: $x$"


def test_a_refresh_keeps_the_work_or_says_that_it_is_gone(dashboard):
    dashboard.open("crack_zone").type(dashboard.panel("Hole radius"), "Mean, exact", 61)
    dashboard.go_to("sensitivity")
    dashboard.page.reload()
    expect(dashboard.page.get_by_label("Mean, exact")).to_have_value("61")
    dashboard.open("crack_zone?work=forgotten")
    expect(dashboard.main).to_contain_text("no work saved under that address")


def test_a_bad_study_changes_nothing_and_names_its_fault(dashboard, tmp_path):
    dashboard.open("crack_zone").type(dashboard.panel("Hole radius"), "Mean, exact", 61)
    bad = tmp_path / "bad.toml"
    bad.write_text(PAPER + f'"{HOSTILE}" = 1', encoding="utf-8")
    dashboard.open_study(bad)
    message = dashboard.page.get_by_test_id("stPopoverBody").get_by_role("alert")
    assert HOSTILE in message.inner_text().replace("\u2060", "")
    expect(message).to_contain_text("Nothing was changed")
    expect(dashboard.page.get_by_label("Mean, exact")).to_have_value("61")
    assert not any("fetched" in request for request in dashboard.requests)


def test_switching_units_changes_no_value(dashboard):
    before = dashboard.open("crack_zone").save()
    dashboard.sidebar.get_by_text("US", exact=True).click()
    expect(dashboard.headline).to_contain_text("15 ft by Senuk")
    expect(dashboard.main.locator(".js-plotly-plot")).to_contain_text("Crack radius (ft)")
    expect(dashboard.settle().page.get_by_label("Mean, exact")).to_have_value("3.15")
    assert dashboard.settle().save() == before.replace(b'units = "si"', b'units = "us"')
    dashboard.type(dashboard.sidebar, "SD, exact", 1)
    dashboard.sidebar.get_by_text("SI", exact=True).click()
    expect(dashboard.headline).to_contain_text("m by Senuk")
    expect(dashboard.settle().page.get_by_label("SD, exact")).to_have_value("25.4")
    hole = tomllib.loads(dashboard.settle().save().decode())["crack_zone"]["hole_radius_mm"]
    assert hole == {"dist": "normal", "mean": 80, "sd": 25.4}


def test_the_report_opens_offline_and_keeps_text_as_text(dashboard, tmp_path):
    dashboard.open("crack_zone").click("Study")
    dashboard.type(dashboard.page, "Title", HOSTILE)
    packed = dashboard.download(dashboard.page.get_by_role("button", name="Report and all CSVs"))
    assert {"study.toml", "crack_zone_draws.csv"} < set(
        zipfile.ZipFile(io.BytesIO(packed)).namelist()
    )
    report = tmp_path / "report.html"
    button = dashboard.sidebar.get_by_role("button", name="Report", exact=True)
    report.write_bytes(dashboard.download(button))

    reader, requests = dashboard.page.context.new_page(), []
    reader.on("request", lambda request: requests.append(request.url))
    reader.goto(report.as_uri())
    expect(reader.locator("h1")).to_have_text(HOSTILE)
    expect(reader.locator(".js-plotly-plot").first).to_contain_text("Curves cross near 2.4")
    assert reader.title() == HOSTILE
    assert requests == [report.as_uri()]
    assert reader.pdf().startswith(b"%PDF")


def test_a_long_run_shows_progress(dashboard):
    panel = dashboard.open("crack_zone").panel("Samples")
    box = panel.get_by_label("Samples", exact=True)
    box.fill("20000000")
    box.press("Enter")
    expect(dashboard.main).to_contain_text("Calculating:")
    dashboard.type(panel, "Samples", 10**9)
    expect(dashboard.main.get_by_role("alert")).to_contain_text("from 1 to 100,000,000")
