import csv
import io

import openpyxl
from playwright.sync_api import expect

from benchmarks.verification.vibration import EIGHT_RECORDS
from rockrel_core.resources import EXAMPLES

ROWS = list(zip(*EIGHT_RECORDS.values(), strict=True))


def upload(dashboard, path):
    dashboard.tab("Records").main.locator("input[type=file]").set_input_files(path)
    dashboard.settle()


def charge_table(dashboard):
    button = dashboard.tab("Table").main.get_by_role("button", name="CSV", exact=True)
    return list(csv.DictReader(io.StringIO(dashboard.download(button).decode("utf-8-sig"))))


def test_from_monitoring_files_to_the_charge_table(dashboard, tmp_path):
    text, workbook = tmp_path / "relevés.csv", tmp_path / "log.xlsx"
    lines = ["Carrière;Distance (m);Charge (kg);PPV (mm/s)"]
    lines += [f"Crête;{d};{w};{v}".replace(".", ",") for d, w, v in ROWS]
    text.write_bytes("\r\n".join(lines).encode("cp1252"))
    book = openpyxl.Workbook()
    book.active.append(["Synthetic monitoring log"])
    book.active.append(["Distance (m)", "Charge (kg)", "As fired (kg)", "PPV (mm/s)"])
    for distance, charge, ppv in ROWS:
        book.active.append([distance, charge / 2, charge, ppv])
    book.save(workbook)

    dashboard.open("vibration")
    expect(dashboard.main).to_contain_text("these records are synthetic")
    dashboard.type(dashboard.sidebar, "PPV limit (mm/s), exact", 25)
    dashboard.type(dashboard.sidebar, "Distances (m)", "200, 400")
    upload(dashboard, text)
    expect(dashboard.headline).to_contain_text("154 kg per delay at 200 m, but this rests on")
    expect(dashboard.main).not_to_contain_text("these records are synthetic")

    upload(dashboard, workbook)
    dashboard.select(dashboard.main, "Charge per delay column", "2: Charge (kg)")
    dashboard.click("Replace them")
    expect(dashboard.headline).to_contain_text("77.4 kg")
    dashboard.select(dashboard.main, "Charge per delay column", "3: As fired (kg)")
    expect(dashboard.headline).to_contain_text("154 kg")
    near, far = charge_table(dashboard)
    assert (near["Allowed charge (kg)"], near["Unverified charge (kg)"]) == ("", "154")
    assert (far["Allowed charge (kg)"], far["Unverified charge (kg)"]) == ("339", "619")
    assert far["Status"].startswith("Extrapolated")

    dashboard.tab("Charge").click("Check a bench with this charge")
    expect(dashboard.headline).to_contain_text("an unverified 154 kg")


def test_a_second_weeks_file_is_added_and_undone(dashboard, tmp_path):
    header = "Distance (m),Charge per delay (kg),PPV (mm/s)"
    weeks = {"week1.csv": ROWS, "week2.csv": [ROWS[-1], (400, 200, 14.0), (900, 120, 1.2)]}
    for name, rows in weeks.items():
        (tmp_path / name).write_text("\n".join([header, *(",".join(map(str, r)) for r in rows)]))

    upload(dashboard.open("vibration"), tmp_path / "week1.csv")
    expect(dashboard.main).to_contain_text("With only 8 records")
    first_week = dashboard.headline.inner_text()
    upload(dashboard, tmp_path / "week2.csv")
    expect(dashboard.main).to_contain_text("already holds 8 records")
    expect(dashboard.headline).to_have_text(first_week)

    dashboard.click("Add to them")
    expect(dashboard.main).to_contain_text("With only 10 records")
    expect(dashboard.main).to_contain_text("Before and after the last records were added")
    expect(dashboard.main).to_contain_text("Above the earlier bound: 1 of 2 new records")
    expect(dashboard.headline).not_to_have_text(first_week)

    dashboard.click("Undo")
    expect(dashboard.headline).to_have_text(first_week)
    expect(dashboard.main).to_contain_text("With only 8 records")
    expect(dashboard.main).not_to_contain_text("Above the earlier bound")


def test_a_study_grouped_by_station_opens_over_one_grouped_by_site(dashboard):
    dashboard.open("vibration").open_study(EXAMPLES / "vibration-shots.toml")
    dashboard.page.keyboard.press("Escape")
    expect(dashboard.settle().tab("Airblast").main).to_contain_text("Air overpressure law")
    expect(dashboard.main).to_contain_text("36 records of 12 shots")


def test_excluding_and_typing_a_law(dashboard):
    dashboard.open("vibration")
    dashboard.select(dashboard.sidebar, "Records fitted", "North pit")
    dashboard.tab("Records").type(dashboard.main, "Excluded rows", "1, three")
    expect(dashboard.main).to_contain_text("must be a whole number")
    dashboard.type(dashboard.main, "Excluded rows", "1, 3")
    expect(dashboard.main).to_contain_text("22 records")

    dashboard.sidebar.get_by_text("No data: type a law").click()
    expect(dashboard.headline).to_contain_text("not measured")
    dashboard.sidebar.get_by_text("US", exact=True).click()
    dashboard.settle().type(dashboard.sidebar, "K (in/s, ft, lb)", 160)
    dashboard.type(dashboard.sidebar, "Exponent b, exact", 1.5)
    expect(dashboard.main).to_contain_text("K 160, b 1.5")
    for tab in ("Site law", "Receivers", "Compliance", "Airblast"):
        expect(dashboard.tab(tab).main.locator(".js-plotly-plot").first).to_be_visible()
