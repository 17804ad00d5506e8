"""Questions about a file's columns, and a second file. All the rows are synthetic."""

import hashlib
import tomllib

from playwright.sync_api import expect

MAY = b"Before (m/s),After (m/s),Depth (m)\n4520,3950,2\n4710,4060,4\n4380,3720,6\n4600,3900,8\n"
JUNE = MAY + b"4450,3800,10\n4650,4010,12\n"
ADIT = b"Side,Strike,Dip\nNW,22,56\nNW,23,57\nNW,26,64\nNW,25,67\n"


def upload(dashboard, panel, name, data):
    file = {"name": name, "mimeType": "text/csv", "buffer": data}
    panel.locator("input[type=file]").set_input_files(file)
    dashboard.settle()


def test_a_second_file_of_speeds_is_added_corrected_and_undone(dashboard):
    panel = dashboard.open("blast_damage").panel("Upload or paste your wave speeds")
    upload(dashboard, panel, "May.csv", MAY)
    expect(panel).to_contain_text("4520; 4710; 4380; … (m/s)")
    expect(panel).to_contain_text("Columns of numbers not used: “Depth (m)”")

    upload(dashboard, panel, "June.csv", JUNE)
    expect(panel).to_contain_text("already holds 4 readings")
    expect(dashboard.main).to_contain_text("With only 4 readings")
    dashboard.click("Add to them")
    expect(panel).to_contain_text("Added 2 rows from June.csv, and skipped 4 rows")
    expect(dashboard.main).to_contain_text("With only 6 readings")
    files = tomllib.loads(dashboard.save().decode())["blast_damage"]["files"]
    assert [(file["name"], file["rows"]) for file in files] == [("May.csv", 4), ("June.csv", 2)]
    assert hashlib.sha256(JUNE).hexdigest() in dashboard.report()

    # In other units no row is a copy, and the corrected reading takes the place of the first.
    dashboard.select(panel, "Speed after unit", "ft/s")
    expect(panel).to_contain_text("Added 6 rows from June.csv.")
    expect(dashboard.main).to_contain_text("10 readings")
    dashboard.click("Undo").click("Undo")
    expect(dashboard.main).to_contain_text("With only 4 readings")
    expect(panel).not_to_contain_text("Added")


def test_a_survey_is_asked_about_its_letters_then_added_to(dashboard):
    panel = dashboard.open("joint_sets").panel("Upload or paste your survey")
    upload(dashboard, panel, "adit.csv", ADIT)
    expect(panel).to_contain_text("“Side” (column 1) holds compass points")
    expect(dashboard.headline).to_contain_text("150 planes")
    dashboard.select(panel, "Dip letter column", "1: Side")
    expect(panel).to_contain_text("Read 4 rows from adit.csv")

    upload(dashboard, panel, "drive.csv", b"Dip/Dip direction\n35/120\n40/135\n38/128\n")
    dashboard.click("Add to them")
    expect(dashboard.main).to_contain_text("7 planes")
    planes = tomllib.loads(dashboard.save().decode())["joint_sets"]["planes_deg"]
    assert (planes[0], planes[-1]) == ([56, 292], [38, 128])
