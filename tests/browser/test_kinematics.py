import tomllib

from playwright.sync_api import expect

# Synthetic. Two sets dip 55° toward 130° and 230°, so they meet in a line that plunges 43° south.
SPREAD = [(0, 0), (0, 0), (3, 0), (-3, 0), (0, 4), (0, -4), (2, 2), (-2, -2), (2, -2), (-2, 2)]
SURVEY = "Dip,Dip direction\n" + "\n".join(
    f"{55 + tilt},{direction + turn}" for direction in (130, 230) for tilt, turn in SPREAD
)
CORE_LOG = "Depth (m),Hole trend,Hole plunge,Alpha,Beta\n1,225,45,59,320\n2,225,45,61,320\n"


def upload(dashboard, text):
    panel = dashboard.panel("Upload or paste your survey")
    file = {"name": "bench.csv", "mimeType": "text/csv", "buffer": text.encode()}
    panel.locator("input[type=file]").set_input_files(file)
    return dashboard.settle()


def set_number_of_sets(dashboard, count):
    slider = dashboard.panel("Joint sets").get_by_role("slider").first
    for _ in range(3 - count):
        slider.press("ArrowLeft")
        dashboard.settle()


def test_from_an_uploaded_survey_to_a_linked_wedge_case(dashboard):
    main, sidebar = dashboard.open("kinematics").main, dashboard.sidebar
    expect(dashboard.headline).to_contain_text("On a face of 70°/230°")
    upload(dashboard, SURVEY)
    expect(main.get_by_text("Read 20 rows from bench.csv")).to_be_visible()
    set_number_of_sets(dashboard, 2)
    dashboard.type(sidebar, "Face dip direction (°), exact", 180)
    dashboard.type(sidebar, "Friction angle (°), exact", 35)
    expect(dashboard.headline).to_contain_text("70°/180°, wedge sliding has the largest share")

    sidebar.get_by_text("Judge against an allowed share").click()
    expect(dashboard.status).to_contain_text("Fails")
    dashboard.settle().tab("Round the pit")
    expect(main.get_by_text("Steepest face by direction")).to_be_visible()

    dashboard.click("Wedge on sets 1 and 2")
    expect(main.locator("h1")).to_have_text("Wedge slide")
    expect(main.get_by_text("were copied from Kinematics")).to_be_visible()
    expect(dashboard.status).to_contain_text("Fails")
    wedge = tomllib.loads(dashboard.settle().save().decode())["cases"]["Wedge on sets 1 and 2"]
    assert wedge["face"] == {"dip_deg": 70, "dip_direction_deg": 180}
    assert [(joint["set"], joint["friction_deg"]) for joint in wedge["joints"]] == [
        (1, 35),
        (2, 35),
    ]
    assert all("from" in joint and "dip_deg" not in joint for joint in wedge["joints"])


def test_a_critical_set_becomes_a_linked_planar_case(dashboard):
    main = dashboard.open("kinematics").main
    dashboard.click("Planar slide on set 3")
    expect(main.locator("h1")).to_have_text("Planar slide")
    expect(dashboard.status).to_contain_text("Fails")
    slide = tomllib.loads(dashboard.settle().save().decode())["cases"]["Slide on set 3"]
    assert (slide["plane_dip_deg"]["set"], slide["face_dip_deg"]) == (3, 70)


def test_a_core_log_waits_for_its_reference_line(dashboard):
    main, sidebar = dashboard.open("joint_sets").main, dashboard.sidebar
    upload(dashboard, CORE_LOG)
    expect(main.get_by_text("holds the angles α and β")).to_be_visible()
    main.get_by_text("Oriented core", exact=True).click()
    expect(main.get_by_text("the two give different planes")).to_be_visible()
    dashboard.settle().select(sidebar, "Core reference line", "On the bottom of the core")
    for _ in range(2):
        sidebar.get_by_role("slider").first.press("ArrowLeft")
        dashboard.settle()
    expect(dashboard.headline).to_contain_text("1 set in 2 planes: 70°/025°")
