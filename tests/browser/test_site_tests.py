"""From pasted and uploaded tests to a Pf. The tests are synthetic."""

import tomllib

from playwright.sync_api import expect

STUDY = """format = 2
[planar_slope]
height_m = {height}
face_dip_deg = 60
plane_dip_deg = {dip}
unit_weight_kn_m3 = 26
friction_deg = 33
"""


def open_slope(dashboard, tmp_path, height, dip):
    study = tmp_path / "slope.toml"
    study.write_text(STUDY.format(height=height, dip=dip))
    dashboard.open("planar_slope").open_study(study)
    dashboard.page.keyboard.press("Escape")
    expect(dashboard.sidebar.locator("summary").filter(has_text="Plane dip")).to_contain_text(
        str(dip)
    )


def paste(dashboard, panel, text):
    box = panel.locator("textarea")
    box.fill(text)
    box.blur()
    dashboard.settle()


def test_pasted_friction_tests_give_a_pf(dashboard, tmp_path):
    open_slope(dashboard, tmp_path, 20, 26)
    panel = dashboard.panel("Friction angle")
    dashboard.select(panel, "Friction angle: kind", "From tests")
    paste(dashboard, panel, "31\n34.5\nbroken\n36\n33")
    expect(panel).to_contain_text("'broken' is not a number")
    expect(panel.locator("textarea")).to_have_value("31\n34.5\nbroken\n36\n33")

    paste(dashboard, panel, "31\n34.5\n29\n36\n33")
    expect(dashboard.main).to_contain_text("probability of failure is 4.6%")
    expect(panel).to_contain_text("23° to 42.4°")  # 32.7 ± 3.499 × 2.775
    dashboard.tab("Methods")
    expect(dashboard.main).to_contain_text("What more tests would give")

    dashboard.select(panel, "What governs failure?", "The average over a large area")
    expect(dashboard.main).to_contain_text("0.28%")
    saved = tomllib.loads(dashboard.save().decode())["planar_slope"]["friction_deg"]
    assert saved == {"tests": [31, 34.5, 29, 36, 33], "spot_share": 0}


def test_uploaded_shear_tests_give_a_pf(dashboard, tmp_path):
    open_slope(dashboard, tmp_path, 21, 45)
    pairs = zip((50, 100, 150, 200, 250, 300), (62, 86, 128, 148, 190, 211), strict=True)
    rows = "".join(f"{normal / 1000},{shear}\n" for normal, shear in pairs)
    file = tmp_path / "shear.csv"
    file.write_text(f"Normal stress (MPa),Shear strength (kPa)\n{rows}")
    panel = dashboard.panel("Shear tests")
    panel.get_by_role("button", name="Upload").click()
    popover = dashboard.page.get_by_test_id("stPopoverBody")
    popover.locator("input[type=file]").set_input_files(file)
    popover.get_by_role("button", name="Use these 6 tests").click()
    expect(dashboard.headline).to_contain_text("1.13")
    expect(dashboard.headline).to_contain_text("probability of failure is 17.")
    expect(dashboard.sidebar).to_contain_text("Cohesion comes from the shear tests")

    dashboard.page.keyboard.press("Escape")
    dashboard.settle().click("Stop using the tests")
    expect(dashboard.headline).to_contain_text("0.65")  # tan 33° / tan 45°
