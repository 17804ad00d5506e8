"""A section built from benches, and one imported from a drawing or from points."""

import tomllib

from playwright.sync_api import expect

from rockrel_core.dashboard.circular_inputs import EDIT_TAB
from tests.sections.drawings import GROUND, SEAM_TOP, dxf, pit_wall


def saved(dashboard):
    return tomllib.loads(dashboard.save().decode())["circular_slope"]


def upload(panel, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    panel.locator("input[type=file]").set_input_files(file)


def test_benches_are_built_saved_and_put_away(dashboard):
    sidebar = dashboard.open("circular_slope").sidebar
    before = dashboard.headline.inner_text()
    sidebar.get_by_text("Build from benches").click()
    expect(sidebar).to_contain_text("The wall is 40 m high")
    dashboard.settle().type(sidebar, "Number of benches", 2)
    expect(sidebar).to_contain_text("The wall is 20 m high")
    table = saved(dashboard)
    assert (table["benches"]["count"], "height_m" in table) == (2, False)

    sidebar.get_by_text("Build from benches").click()
    expect(dashboard.headline).to_have_text(before)


def test_a_drawing_is_used_only_once_its_lines_and_unit_are_right(dashboard):
    dashboard.open("circular_slope").tab(EDIT_TAB)
    before = dashboard.headline.inner_text()
    panel = dashboard.panel("Import a section")

    upload(panel, "notes.dxf", dxf(lambda space: space.add_text("Nothing here")))
    expect(panel).to_contain_text("It holds no lines")
    upload(panel, "wall.dxf", dxf(lambda space: pit_wall(space, 1 / 0.3048)))
    expect(panel.locator(".js-plotly-plot")).to_contain_text("Seam top")
    dashboard.select(panel, "Line of the ground", "Topo")
    expect(panel.get_by_role("button", name="Use these lines")).to_be_disabled()

    dashboard.select(panel, "Unit of the file", "Millimetres").click("Use these lines")
    expect(panel).to_contain_text("Check the unit")
    expect(dashboard.headline).to_have_text(before)

    dashboard.select(panel, "Unit of the file", "Feet")
    expect(panel).to_contain_text("80 m wide and 20 m high")
    dashboard.select(panel, "Tops of new layers", "Seam top").page.keyboard.press("Escape")
    dashboard.click("Use these lines")
    expect(dashboard.main).to_contain_text("first layer's strength until you enter their own")
    table = saved(dashboard)
    assert (table["ground_m"], table["layers"][1]["top_m"]) == (GROUND, SEAM_TOP)


def test_a_table_with_no_header_asks_for_its_column_of_x(dashboard):
    dashboard.open("circular_slope").tab(EDIT_TAB)
    panel = dashboard.panel("Import a section")
    rows = [f"{number},{x},{level}" for number, (x, level) in enumerate(GROUND, 1)]
    upload(panel, "points.csv", "\n".join(rows).encode())
    expect(panel).to_contain_text("The file has no header")
    dashboard.select(panel, "Distance column", "Column 2")
    dashboard.select(panel, "Line of the ground", "Column 3")
    dashboard.select(panel, "Unit of the file", "Metres").click("Use these lines")
    expect(panel).to_contain_text("Used 1 of the lines in points.csv")
    assert saved(dashboard)["ground_m"] == GROUND
