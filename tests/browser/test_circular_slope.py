import re

from playwright.sync_api import expect

from rockrel_core.resources import EXAMPLES


def test_the_clay_cut_is_edited_and_its_circle_is_held(dashboard):
    dashboard.open("circular_slope")
    legend = dashboard.main.locator(".legend").first
    expect(dashboard.headline).to_contain_text("factor of safety is 0.86")

    # In clay with no friction, twice the strength is twice the factor of safety.
    dashboard.type(dashboard.panel("Cohesion"), "Mean, exact", 100)
    expect(legend).to_contain_text("Critical circle: FS 1.73")
    dashboard.click("Use this circle")
    expect(legend).to_contain_text("Given circle: FS 1.73")
    dashboard.click("Remove the given circle")
    expect(legend).to_contain_text("Critical circle: FS 1.73")

    dashboard.tab("Surfaces")
    expect(dashboard.main.locator(".contourlayer path").first).to_be_attached()
    dashboard.tab("Back-analysis")
    expect(dashboard.main).to_contain_text("For a factor of safety of 1, the friction angle is")

    dashboard.tab("Profile and layers")
    dashboard.main.get_by_text("Draw the ground").click()
    expect(dashboard.sidebar).to_contain_text("drawn point by point")
    dashboard.settle().main.get_by_text("Water table", exact=True).click()
    expect(legend).to_contain_text("Water table")

    dashboard.settle().type(dashboard.sidebar, "Level of the firm base (m)", 3)
    expect(dashboard.main).to_contain_text("is above the lowest ground")
    expect(dashboard.main).to_contain_text("Layers, from the top down")


def test_the_layered_example_leads_with_the_higher_pf(dashboard):
    dashboard.open("circular_slope").open_study(EXAMPLES / "circular_slope-layered.toml")
    expect(dashboard.headline).to_contain_text(re.compile(r"probability of failure is 1\d\.\d%"))
    expect(dashboard.main.locator(".legend")).to_contain_text("Non-circular surface")


def test_a_benched_wall_fails_on_a_seam_and_is_anchored_until_it_meets(dashboard, tmp_path):
    start = tmp_path / "rock.toml"
    start.write_text(
        "format = 2\n[circular_slope]\nheight_m = 10\nface_dip_deg = 45\n"
        "criterion = { factor_of_safety = 1.3 }\n"
        "layers = [{ unit_weight_kn_m3 = 24, cohesion_kpa = 70, friction_deg = 35 }]\n"
    )
    dashboard.open("circular_slope").open_study(start)
    legend = dashboard.main.locator(".legend").first
    dashboard.sidebar.get_by_text("Build from benches").click()
    expect(dashboard.main).to_contain_text("Inter-ramp FS")
    expect(dashboard.status).to_contain_text("Meets")

    dashboard.settle().tab("Profile and layers")
    dashboard.type(dashboard.panel("Add a weak seam"), "Dip out of the slope (°)", 10)
    dashboard.click("Add the seam")
    expect(dashboard.status).to_contain_text("Fails")
    expect(legend).to_contain_text("Non-circular surface")

    dashboard.tab("Support and design").click("Suggest rows of anchors")
    expect(legend).to_contain_text("Active anchors")
    expect(dashboard.status).to_contain_text("Fails")
    dashboard.select(dashboard.main, "Remedy to find", "Reinforcement force")
    expect(dashboard.main).to_contain_text("meet the criterion with a force of")
    dashboard.click("Apply this design")
    expect(dashboard.status).to_contain_text("Meets")
