from playwright.sync_api import expect


def test_uploaded_speeds_set_the_disturbance_of_the_rock_mass(dashboard, tmp_path):
    speeds = tmp_path / "speeds.csv"
    speeds.write_text("Before (km/s),After (km/s)\n4.9,4.4\n5.0,4.5\n5.1,4.6\n5.0,4.5\n")
    dashboard.open("blast_damage")
    expect(dashboard.main).to_contain_text("These wave speeds are synthetic")
    dashboard.panel("Upload or paste").locator("input[type=file]").set_input_files(speeds)
    expect(dashboard.headline).to_contain_text("D = 0.19")
    expect(dashboard.main).not_to_contain_text("These wave speeds are synthetic")

    dashboard.settle().click("Use this range of D")
    expect(dashboard.main.locator("h1")).to_have_text("Rock-mass strength")
    expect(dashboard.main).to_contain_text("Disturbance D from Blast damage")
    # 1 − 0.81 exp(±0.174), rounded outward.
    expect(dashboard.sidebar).to_contain_text("0.03 to 0.32")
    expect(dashboard.main).to_contain_text("do not use them for blocks")
    expect(dashboard.main.locator(".js-plotly-plot")).to_contain_text("Over the ranges")


def test_an_emptied_table_is_named(dashboard):
    dashboard.open("blast_damage").click("Start my own")
    expect(dashboard.main).to_contain_text("Give at least 3")
