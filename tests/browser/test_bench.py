from playwright.sync_api import expect


def test_linking_the_allowed_charge_and_the_cheapest_pattern(dashboard):
    dashboard.open("bench")
    expect(dashboard.headline).to_contain_text("415 kg, so fire at most one hole per delay")
    dashboard.name_case("Quarry").go_to("vibration").click("Check a bench with this charge")
    expect(dashboard.main.locator("h1")).to_have_text("Bench check")
    expect(dashboard.sidebar).to_contain_text("Linked to Blast vibration")
    expect(dashboard.headline).to_contain_text("does not meet the limit")
    expect(dashboard.main).to_contain_text("inside this pattern's flyrock clearance")
    dashboard.click("Use this pattern")
    expect(dashboard.headline).to_contain_text("stay within an unverified")
    expect(dashboard.sidebar.get_by_label("Hole diameter (mm), exact")).to_have_value("102")
    dashboard.panel("Unit costs").get_by_text("Use costs").click()
    expect(dashboard.main).to_contain_text("Fragment sizes")
