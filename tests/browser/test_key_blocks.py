import csv
import io

import pytest
from playwright.sync_api import expect

from rockrel_core.resources import EXAMPLES

pytestmark = pytest.mark.browser


def test_from_the_roadways_design_pressure_to_its_largest_blocks(dashboard):
    dashboard.open("key_blocks")
    main, plots = dashboard.main, dashboard.main.locator(".js-plotly-plot")
    expect(dashboard.headline).to_contain_text("support pressure of 37.9 kPa")
    expect(plots.first).to_contain_text("Roof wedge, joints 1, 3 and 4: not held")

    dashboard.tab("Largest blocks")
    expect(plots.first).to_contain_text("Cannot move")
    dashboard.tab("Ranking")
    expect(plots.nth(1)).to_contain_text("Joint 4: 72/179")
    content = dashboard.download(main.locator(".st-key-table_blocks_worst_first_csv button"))
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert (rows[0]["Block"], rows[0]["Name"]) == ("1-2-4:LLL", "roof wedge, joints 1, 2 and 4")
    assert float(rows[0]["Volume (m³)"]) == pytest.approx(21.671, 0.005)

    dashboard.tab("η and β")
    expect(plots).to_contain_text("η and β disagree")
    dashboard.tab("One block")
    dashboard.select(main, "Block", "1-2-3:ULU: may fail")
    expect(plots).to_contain_text("η = 0.97")
    dashboard.tab("Blast")
    expect(main).to_contain_text("can no longer be shown safe above a PPV of")


def test_from_bedded_ground_through_its_spacings_to_a_pattern_that_meets(dashboard):
    dashboard.open("key_blocks").open_study(EXAMPLES / "key_blocks-bedded.toml")
    main = dashboard.main
    expect(dashboard.status).to_contain_text("Undecided")
    expect(dashboard.headline).to_contain_text("Enter the spacing of joints 1, 2 and 3")

    for number, spacing in enumerate((0.6, 1.5, 1.5), start=1):
        dashboard.type(main, f"Spacing of joint {number} (m)", spacing)
    expect(dashboard.status).to_contain_text("Fails")
    expect(dashboard.headline).to_contain_text("It is set by a roof slab")

    dashboard.tab("Bolt pattern")
    main.get_by_text("Recommend a pattern").click()
    expect(main).to_contain_text("Use bolts of 100 kN, 1.5 m long and 1 m apart")
    dashboard.click("Use this pattern")
    expect(dashboard.status).to_contain_text("Meets")

    dashboard.tab("Governing block")
    dashboard.select(main, "Show", "Design pressure: roof slab, joints 1, 2 and 3")
    expect(main.locator(".js-plotly-plot").first).to_contain_text("Bolts that hold it")


def test_another_section_and_back_loses_nothing(dashboard):
    dashboard.open("key_blocks")
    section = dashboard.panel("Section")
    for shape in ("Typed polygon", "Circle"):
        dashboard.select(section, "Shape", shape)
        expect(dashboard.headline).not_to_contain_text("37.9 kPa")
    dashboard.select(section, "Shape", "Three-centred arch")
    expect(dashboard.headline).to_contain_text("37.9 kPa")


def test_table_3_shows_the_dropped_sign(dashboard):
    dashboard.open("given_blocks")
    expect(dashboard.headline).to_contain_text("Block 2456, which is the worst of 22, fails")
    expect(dashboard.main).to_contain_text("η is −1.15, and its sign was dropped")
    dashboard.tab("Against the source")
    expect(dashboard.main.locator(".js-plotly-plot")).to_contain_text("2456")
    dashboard.type(dashboard.sidebar, "Design factor of safety, exact", 1.5)
    expect(dashboard.headline).to_contain_text("below the required 1.5")
