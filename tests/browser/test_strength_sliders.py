import tomllib

from playwright.sync_api import expect


def saved_frictions(dashboard):
    study = tomllib.loads(dashboard.save().decode())
    (case,) = study["cases"].values() if "cases" in study else [study["key_blocks"]]
    return [joint["friction_deg"] for joint in case["joints"]]


def test_strength_sliders_change_one_joint_or_all_and_the_indices_follow(dashboard):
    dashboard.open("key_blocks").tab("η and β")
    chart = dashboard.main.locator(".js-plotly-plot").first
    expect(chart).to_contain_text("Interval index η")
    read_etas = "plot => JSON.stringify(plot.data.map(trace => trace.y))"
    before = chart.evaluate(read_etas)

    strength = dashboard.panel("Joint strength")
    friction = strength.locator("details").filter(has_text="Friction angle")
    dashboard.select(strength, "Joint", "Joint 2: 52/053")
    dashboard.type(friction, "From", 5)
    assert saved_frictions(dashboard)[:2] == [{"interval": [20, 24]}, {"interval": [5, 19]}]
    dashboard.page.wait_for_function(
        f"([plot, before]) => ({read_etas})(plot) !== before", arg=[chart.element_handle(), before]
    )

    dashboard.select(strength, "Joint", "All joints")
    expect(strength).to_contain_text("The joints differ in friction angle")
    dashboard.select(friction, "Friction angle: kind", "Normal")
    dashboard.type(friction, "SD, exact", 3)
    assert saved_frictions(dashboard) == [{"dist": "normal", "mean": 22, "sd": 3}] * 5
