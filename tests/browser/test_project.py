"""Whole jobs that span several cases, pages, tabs and server runs."""

import tomllib

from playwright.sync_api import expect

from tests.study.test_cases import QUARRY
from tests.support import server
from tests.support.dashboard import Dashboard


def set_input(dashboard, label, value):
    return dashboard.type(dashboard.panel(label), "Value, exact", value)


def test_two_walls_and_a_variant_are_compared_saved_and_reported(dashboard):
    """With no cohesion FS is tan φ / tan ψ, on planes that dip 30°."""
    dashboard.open("planar_slope").click("Start my own").name_case("East")
    set_input(dashboard, "Friction angle", 35)
    expect(dashboard.headline).to_contain_text("1.21")
    expect(dashboard.status).to_contain_text("Meets")
    dashboard.case_menu("Make a variant").name_case("Weathered")
    set_input(dashboard, "Friction angle", 25)
    expect(dashboard.status).to_contain_text("Fails")
    expect(dashboard.sidebar).to_contain_text("Differs from East")
    dashboard.case_menu("Add a case").name_case("West")
    set_input(dashboard, "Friction angle", 40)

    compared = dashboard.panel("Compare cases")
    for name in ("East", "Weathered", "West"):
        if not dashboard.page.get_by_role("option", name=name, exact=True).is_visible():
            compared.get_by_role("combobox").click()
        dashboard.page.get_by_role("option", name=name, exact=True).click()
        dashboard.settle()
    dashboard.page.keyboard.press("Escape")
    for text in ("1.21", "0.81", "1.45", "Inputs that differ"):
        expect(compared).to_contain_text(text)
    expect(compared.locator(".js-plotly-plot").last).to_contain_text("Weathered")
    saved = tomllib.loads(dashboard.save().decode())
    assert saved["comparisons"] == [["East", "Weathered", "West"]]
    assert saved["cases"]["Weathered"]["based_on"] == "East"
    assert "Results side by side" in dashboard.report()
    expect(dashboard.home().main).to_contain_text("3 cases: 1 failing, 2 meeting")


def test_one_change_of_width_reaches_all_four_tunnel_pages_and_the_report(dashboard):
    dashboard.open("key_blocks").click("Start my own").name_case("Drive")
    others = ("Block probability", "Tunnel direction", "Stress round the tunnel")
    for title in others:
        dashboard.main.get_by_role("button", name=title).click()
        expect(dashboard.main.locator("h1")).to_have_text(title)
        expect(dashboard.settle().main).to_contain_text("Based on Drive")
    dashboard.main.get_by_role("button", name="Key blocks").click()
    expect(dashboard.main.locator("h1")).to_have_text("Key blocks")
    dashboard.settle().type(dashboard.panel("Section"), "Width (m), exact", 6.25)
    for address in ("block_probability", "axis_map", "tunnel_stress"):
        section = dashboard.go_to(address).panel("Section")
        expect(section.get_by_label("Width (m), exact")).to_have_value("6.25")
    assert dashboard.report().count(">6.25<") >= 4


def test_a_nearer_house_turns_the_bench_to_fails(dashboard, tmp_path):
    """The law allows 45 kg at 130 m, and each hole holds 52.1 kg."""
    path = tmp_path / "quarry.toml"
    nearest = 'receivers = [{ name = "Farm", distance_m = 300 }, '
    text = QUARRY.split(nearest)[0] + "distances_m = [300]"
    path.write_text(text, encoding="utf-8")
    dashboard.open("bench").open_study(path)
    expect(dashboard.status).to_contain_text("Undecided")
    expect(dashboard.sidebar).to_contain_text("Linked to Neighbours")
    dashboard.go_to("vibration")
    distances = dashboard.page.get_by_label("Distances").and_(dashboard.page.locator("input")).first
    distances.fill("130")
    distances.press("Enter")
    dashboard.settle().go_to("bench")
    expect(dashboard.status).to_contain_text("Fails")
    expect(dashboard.headline).to_contain_text("45.3 kg")


def test_undo_and_redo_after_loading_an_example(dashboard):
    dashboard.open("quick_check").type(dashboard.sidebar, "Factor of safety, exact", 1.77)
    dashboard.click("Study").click("clay")
    expect(dashboard.headline).to_contain_text("0.77")
    expect(dashboard.click("Undo").headline).to_contain_text("1.77")
    expect(dashboard.click("Redo").headline).to_contain_text("0.77")


def test_two_tabs_see_each_others_changes(dashboard):
    dashboard.open("quick_check").type(dashboard.sidebar, "Factor of safety, exact", 1.77)
    other = Dashboard(dashboard.page.context.new_page(), dashboard.url)
    other.open(dashboard.page.url.removeprefix(f"{dashboard.url}/"))
    other.type(other.sidebar, "Factor of safety, exact", 2.5)
    dashboard.type(dashboard.sidebar, "Design factor of safety, exact", 1.1)
    expect(dashboard.main).to_contain_text("Another tab changed Quick check")
    saved = tomllib.loads(dashboard.save().decode())["quick_check"]
    assert (saved["factor_of_safety"], saved["design_factor_of_safety"]) == (2.5, 1.1)


def test_work_survives_a_killed_server_and_a_closed_browser_for_its_visitor_alone(
    browser, tmp_path
):
    context = browser.new_context(viewport={"width": 1366, "height": 900})
    with server.serving(tmp_path / "first.txt") as first:
        tab = Dashboard(context.new_page(), first.url).open("quick_check")
        tab.type(tab.sidebar, "Factor of safety, exact", 1.77)
        expect(tab.headline).to_contain_text("1.77")
    port = int(first.url.rpartition(":")[2])
    with (
        tab.page.expect_event("load") as reloaded,
        server.serving(tmp_path / "second.txt", port=port),
    ):
        assert reloaded.value
        expect(tab.headline).to_contain_text("1.77")
        assert b"factor_of_safety = 1.77" in tab.settle().save()
        tab.type(tab.sidebar, "Design factor of safety, exact", 1.1)
        assert b"factor_of_safety = 1.77\n" in tab.save()
        address, cookies = tab.page.url.removeprefix(f"{tab.url}/"), context.storage_state()
        context.close()

        with browser.new_context(storage_state=cookies) as reopened:
            later = Dashboard(reopened.new_page(), first.url).open()
            later.sidebar.get_by_role("button", name="Quick check").click()
            expect(later.main).to_contain_text("1.77")
        with browser.new_context() as another:
            stranger = Dashboard(another.new_page(), first.url).open(address)
            expect(stranger.main).to_contain_text("no work saved under that address")
            expect(stranger.home().sidebar).not_to_contain_text("Recent work")
