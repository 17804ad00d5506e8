from playwright.sync_api import expect


def chart(dashboard, title):
    """The drawn chart under this title."""
    frame = dashboard.main.locator('[class*="st-key-chart_"]').filter(has_text=title).first
    return frame.locator(".js-plotly-plot")


def test_the_best_axis_lowers_the_support_that_the_key_blocks_need(dashboard):
    dashboard.open("axis_map")
    expect(dashboard.headline).to_contain_text("Drive at trend 195°, plunge 15°")
    expect(dashboard.main).to_contain_text("now 37.9 kPa")
    expect(chart(dashboard, "Required support pressure")).to_contain_text("Long prisms form inside")
    dashboard.select(dashboard.main, "Map", "Largest block volume")
    expect(chart(dashboard, "Largest block volume")).to_contain_text("Recommended")
    dashboard.tab("Surface")
    expect(chart(dashboard, "as a surface").locator("canvas").first).to_be_visible()

    dashboard.tab("Contours").click("See the best axis on Key blocks")
    expect(dashboard.main.locator("h1")).to_have_text("Key blocks")
    expect(dashboard.sidebar.get_by_label("Tunnel trend (°), exact")).to_have_value("195")
    expect(dashboard.headline).to_contain_text("8.71 kPa")


def test_a_fine_map_shows_the_present_axis_first_and_then_its_progress(dashboard):
    dashboard.open("axis_map")
    box = dashboard.sidebar.get_by_label("Map step (°), exact")
    box.fill("1")
    box.press("Enter")
    expect(dashboard.main.get_by_text("Calculating:")).to_be_visible()
    expect(dashboard.main.get_by_text("On the present axis:")).to_be_visible()
    dashboard.type(dashboard.sidebar, "Map step (°), exact", 30)
    dashboard.select(dashboard.sidebar, "Joints to combine", "1-2-4")
    expect(dashboard.main).to_contain_text("Only joints 1-2-4 are mapped")


def test_stress_takes_the_key_blocks_tunnel_and_colours_its_blocks(dashboard):
    dashboard.open("key_blocks")
    dashboard.select(dashboard.panel("Section"), "Shape", "Circle")
    dashboard.type(dashboard.sidebar, "Tunnel plunge (°), exact", 0)
    dashboard.go_to("tunnel_stress").click("Use your own tunnel")
    dashboard.type(dashboard.sidebar, "Horizontal stress (MPa), exact", 2.1)
    dashboard.type(dashboard.sidebar, "Vertical stress (MPa), exact", 3)
    # Kirsch: 3 × 2.1 − 3 and 3 × 3 − 2.1.
    expect(dashboard.headline).to_contain_text("from 3.3 MPa to 6.9 MPa")
    expect(chart(dashboard, "round the opening")).to_contain_text("Major stress (MPa)")
    dashboard.tab("Block faces")
    dashboard.main.get_by_text("Shear stress", exact=True).click()
    expect(chart(dashboard, "on the joint faces")).to_contain_text("Shear stress (MPa)")
    dashboard.tab("Factors of safety")
    button = dashboard.main.get_by_role("button", name="CSV", exact=True).first
    assert b'"FS, unstressed","FS, stressed"' in dashboard.download(button)
