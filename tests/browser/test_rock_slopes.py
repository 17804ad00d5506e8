"""Each rock-slope page, driven from its example to a changed answer."""

from playwright.sync_api import expect


def set_value(dashboard, label, value, box="Value"):
    dashboard.type(dashboard.panel(label), f"{box}, exact", value)


def test_planar_slide(dashboard):
    main, sidebar = dashboard.open("planar_slope").main, dashboard.sidebar
    expect(dashboard.status).to_contain_text("Undecided")
    expect(dashboard.headline).to_contain_text("worst place gives a factor of safety of 0.90")
    expect(main).to_contain_text("water level assumed")
    expect(main.locator(".js-plotly-plot")).to_contain_text("V 942 kN/m")

    dashboard.select(sidebar, "Tension crack", "None")
    expect(dashboard.headline).to_contain_text("factor of safety is 2.08")
    expect(dashboard.status).to_contain_text("Meets")
    dashboard.select(sidebar, "Tension crack", "At a given depth")
    expect(dashboard.headline).to_contain_text("factor of safety is 1.33")

    dashboard.tab("Design")
    main.get_by_text("Find the anchor force or face angle").click()
    expect(main).to_contain_text("active anchor plunging 0° gives a factor of safety of at least 1")

    set_value(dashboard, "Crack depth", 40)
    expect(main).to_contain_text("Crack depth: must be less than the slope height")


def test_back_analysis_and_a_rough_joint(dashboard):
    main, sidebar = dashboard.open("planar_slope").main, dashboard.sidebar
    dashboard.tab("Back-analysis")
    expect(main).to_contain_text("For a factor of safety of 1, the friction angle is")
    main.get_by_text("Set the range, and add the curve to the report").click()
    dashboard.settle().type(main, "Least cohesion (kPa), exact", 20)
    expect(main).to_contain_text("with a cohesion of 20 kPa")

    dashboard.select(sidebar, "Strength", "Barton-Bandis")
    expect(sidebar).to_contain_text("JRC")
    dashboard.tab("Section")
    expect(main).to_contain_text("Barton-Bandis strength of the plane")

    dashboard.select(sidebar, "Strength", "Cohesion and friction")
    expect(dashboard.headline).to_contain_text("factor of safety is 1.33")
    assert b"min_cohesion_kpa = 20" in dashboard.save()


def test_wedge_slide(dashboard):
    main, sidebar = dashboard.open("wedge_slope").main, dashboard.sidebar
    expect(dashboard.headline).to_contain_text("factor of safety is 1.50")
    expect(main.locator(".js-plotly-plot")).to_contain_text("Wedge")

    sidebar.get_by_text("Tension crack", exact=True).click()
    expect(main.locator(".js-plotly-plot")).to_contain_text("Crack")

    dashboard.click("Swap the joints")
    expect(sidebar).to_contain_text("Joint 1 dip (°) 52")

    dashboard.tab("Stereonet")
    sidebar.get_by_text("Fisher scatter in joint 1").click()
    expect(main.locator(".js-plotly-plot")).to_contain_text("95% of poles")

    set_value(dashboard, "Face dip (", 30)
    expect(main).to_contain_text("does not daylight in the face")
    dashboard.tab("Methods")
    expect(main).to_contain_text("What becomes of the draws")


def test_toppling(dashboard):
    main, sidebar = dashboard.open("toppling_slope").main, dashboard.sidebar
    expect(dashboard.status).to_contain_text("Fails")
    expect(main.locator(".js-plotly-plot")).to_contain_text("Topples")

    dashboard.select(sidebar, "Blocks", "Listed one by one")
    expect(dashboard.panel("Block heights").get_by_test_id("stDataFrame")).to_be_visible()
    expect(dashboard.headline).to_contain_text("factor of safety is 1.02")

    set_value(dashboard, "Friction angle", 46, box="Mean")
    expect(dashboard.headline).to_contain_text("factor of safety is 1.32")
    expect(main).to_contain_text("breaks down at 45°")


def test_quick_check(dashboard):
    main, sidebar = dashboard.open("quick_check").main, dashboard.sidebar
    expect(dashboard.headline).to_contain_text("17.8%")

    dashboard.type(sidebar, "Factor of safety, exact", 0.77)
    sidebar.get_by_text("Choose the scatter").click()
    expect(dashboard.headline).to_contain_text("the worst usual COV")
    expect(main).to_contain_text("96.6%")
    dashboard.tab("The two distributions")
    expect(main.locator(".js-plotly-plot")).to_contain_text("Lognormal")
