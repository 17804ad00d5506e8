import re

from playwright.sync_api import expect


def test_the_copper_mine_from_its_chance_of_failure_to_its_support(dashboard):
    main, sidebar = dashboard.open("block_probability").main, dashboard.sidebar
    expect(dashboard.headline).to_contain_text(re.compile(r"is 41\.\d%: more than the 1% allowed"))
    expect(main.get_by_text("Their 3.85% is not reproduced")).to_be_visible()
    for tab, shown in (
        ("Flow", "Does not form"),
        ("Roof, wall, floor", "Floor"),
        ("Sizes", "Lognormal"),
        ("Large blocks", "Allowed 1%"),
        ("Convergence", "Any wedge"),
    ):
        dashboard.tab(tab)
        expect(main.locator(".js-plotly-plot").first).to_contain_text(shown)
    dashboard.tab("Tables")
    table = dashboard.download(main.get_by_role("button", name="CSV", exact=True).first).decode(
        "utf-8-sig"
    )
    assert "Pf of formed blocks,Pf over all draws" in table

    dashboard.tab("Support")
    main.get_by_text("Find the support pressure").click()
    sentence = main.get_by_text("A support pressure of").inner_text()
    pressure = re.search(r"([\d.]+) kPa", sentence)[1]
    sidebar.locator("summary").filter(has_text="Support").click()
    dashboard.settle()
    box = sidebar.locator("details").filter(has_text="Bolt pattern").locator("input[type=number]")
    box.first.fill(pressure)
    box.first.press("Enter")
    # The drawn wedges are now held, but the prisms still have no size.
    expect(dashboard.headline).to_contain_text("Enter the spacing of joints 1, 2 and 3")
