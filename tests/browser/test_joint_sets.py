import re

from playwright.sync_api import expect

# Synthetic, with no header: dip direction, then dip. Three sets that dip about 60°.
ROWS = [
    f"{direction + turn}\t{60 + tilt}"
    for direction, count in ((90, 14), (210, 12), (330, 10))
    for turn, tilt in [(-6, 0), (6, 0), (0, 5), (0, -5), (0, 0), (0, 0), *[(3, 3), (-3, -3)] * 4][
        :count
    ]
]
SURVEY = "\n".join([*ROWS, "120\t99"])


def upload(dashboard, text):
    panel = dashboard.panel("Upload or paste your survey")
    file = {"name": "adit.txt", "mimeType": "text/plain", "buffer": text.encode()}
    panel.locator("input[type=file]").set_input_files(file)
    return dashboard.settle()


def test_from_an_uploaded_survey_to_a_probability(dashboard):
    main = dashboard.open("joint_sets").main
    expect(dashboard.headline).to_contain_text("3 sets in 150 planes")
    upload(dashboard, SURVEY)
    expect(main.get_by_text("The file has no header")).to_be_visible()
    dashboard.select(main, "Dip column", "Column 2")
    dashboard.select(main, "Dip direction column", "Column 1")
    expect(dashboard.headline).to_contain_text("36 planes: 60°/090°, 60°/210° and 60°/330°")
    expect(main.get_by_text("Row 37: the dip “99”")).to_be_visible()
    expect(main.get_by_text("These planes are synthetic")).to_have_count(0)
    expect(main.locator(".js-plotly-plot")).to_contain_text("Set 3: 60°/330°")

    dashboard.click("Block probability")
    expect(main.locator("h1")).to_have_text("Block probability")
    expect(main.get_by_text("Only the joints' orientations come from the survey")).to_be_visible()
    # The block under all three joints falls from the roof in every draw.
    expect(dashboard.status).to_contain_text("Fails")
    expect(main.locator(".js-plotly-plot")).to_contain_text("roof", ignore_case=True)


def test_sets_reach_the_wedge_and_key_block_pages(dashboard):
    main, sidebar = dashboard.open("joint_sets").main, dashboard.sidebar
    dashboard.select(sidebar, "The wedge's two sets", "Sets 2 and 3")
    dashboard.click("Wedge slide")
    expect(main.locator("h1")).to_have_text("Wedge slide")
    expect(main.get_by_text("Only the joints' orientations come from the survey")).to_be_visible()
    study = dashboard.save().decode()
    assert re.findall(r"\bset = (\d+)", study) == ["2", "3"]

    dashboard.go_to("joint_sets").click("Key blocks")
    expect(main.locator("h1")).to_have_text("Key blocks")
    expect(main.get_by_text("84/123 · 62/357 · 40/236")).to_be_visible()

    dashboard.go_to("joint_sets")
    sidebar.get_by_role("slider").first.press("ArrowLeft")
    expect(dashboard.headline).to_contain_text("2 sets")
    expect(sidebar.get_by_role("button", name="Key blocks").first).to_be_disabled()
    dashboard.case_menu("Add a case")
    expect(main.get_by_text("Planes: there are none")).to_be_visible()
