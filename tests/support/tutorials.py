"""The steps of docs/tutorials, for the browser tests and for `python -m benchmarks.screenshots`.

Each job pauses wherever its tutorial says what the reader sees.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import expect

from tests.support.dashboard import Dashboard

FOLDER = Path(__file__).parents[2] / "docs" / "tutorials"


class Sight(NamedTuple):
    """`quoted` is on the page and in the tutorial. `picture` names a file in docs/images."""

    status: str | None
    quoted: tuple[str, ...]
    picture: str | None = None

    def await_on(self, dashboard: Dashboard) -> None:
        for words in self.quoted:
            expect(dashboard.main).to_contain_text(words)
        if self.status:
            expect(dashboard.status).to_contain_text(self.status)
        dashboard.settle()


def _start(dashboard: Dashboard, address: str, name: str) -> None:
    dashboard.open().go_to(address).click("Start my own").name_case(name)


def _upload(dashboard: Dashboard, name: str) -> None:
    dashboard.main.locator("input[type=file]").set_input_files(FOLDER / name)
    expect(dashboard.main).to_contain_text(f"rows from {name}")
    dashboard.settle()


def _enter(dashboard: Dashboard, values: dict[str, float]) -> None:
    for label, value in values.items():
        dashboard.type(dashboard.sidebar, f"{label}, exact", value)


def _enter_folded(dashboard: Dashboard, label: str, value: float) -> None:
    panel = dashboard.panel(label)
    dashboard.type(panel, "Value, exact", value)
    _fold(dashboard, label)


def _fold(dashboard: Dashboard, label: str) -> None:
    dashboard.panel(label).locator("summary").first.click()
    dashboard.settle()


def _follow(dashboard: Dashboard, button: str, title: str) -> None:
    dashboard.click(button)
    expect(dashboard.main.locator("h1")).to_have_text(title)
    dashboard.settle()


def _read_survey(dashboard: Dashboard, name: str) -> None:
    dashboard.panel("Upload or paste your survey")
    _upload(dashboard, name)
    _fold(dashboard, "Upload or paste your survey")
    for _ in range(2):
        dashboard.sidebar.get_by_role("slider").first.press("ArrowRight")
        dashboard.settle()


def _name_project(dashboard: Dashboard, title: str) -> None:
    dashboard.home().type(dashboard.panel("Project details"), "Project", title)
    _fold(dashboard, "Project details")


def quarry(dashboard: Dashboard) -> Iterator[Sight]:
    _start(dashboard, "vibration", "Farmhouse")
    _upload(dashboard.tab("Records"), "synthetic-records.csv")
    dashboard.tab("Site law")
    yield Sight(None, ("Up to 123 kg per delay",), "quarry-law")

    _follow(dashboard.tab("Charge"), "Check a bench with this charge", "Bench check")
    dashboard.click("Noted").name_case("North bench")
    _enter(dashboard, {"Bench height (m)": 12, "Stemming (m)": 3})
    dashboard.tab("Pattern")
    yield Sight(
        "Meets", ("holds 60.1 kg, so fire at most 2 holes per delay", "202 m"), "quarry-bench"
    )

    dashboard.go_to("vibration")
    _enter(dashboard, {"PPV limit (mm/s)": 5})
    yield Sight(None, ("50.6 kg",))
    dashboard.go_to("bench")
    yield Sight("Fails", ())

    _enter(dashboard, {"Hole diameter (mm)": 76, "Burden (m)": 2.4, "Spacing (m)": 2.8})
    yield Sight("Meets", ("holds 34.7 kg", "one hole per delay"))
    _name_project(dashboard, "Quarry tutorial, synthetic data")
    yield Sight(None, ("holds 34.7 kg", "50.6 kg"), "quarry-home")


def pit_wall(dashboard: Dashboard) -> Iterator[Sight]:
    _start(dashboard, "joint_sets", "Wall survey")
    _read_survey(dashboard, "synthetic-wall-survey.csv")
    yield Sight(None, ("36°/182°",))

    dashboard.go_to("kinematics")
    _enter(dashboard, {"Face dip direction (°)": 180})
    yield Sight(None, ("36 of 90 planes", "47% of the intersections"), "pit-wall-kinematics")

    _follow(dashboard, "Planar slide on set 1", "Planar slide")
    dashboard.click("Noted").name_case("North wall")
    _enter_folded(dashboard, "Cohesion", 25)
    friction = dashboard.panel("Friction angle")
    dashboard.select(friction, "Friction angle: kind", "From tests")
    friction.locator("textarea").fill("31\n34.5\n29\n36\n33")
    friction.locator("textarea").blur()
    dashboard.settle()
    _fold(dashboard, "Friction angle")
    criterion = "Inter-ramp, high consequence"
    dashboard.select(dashboard.panel("Criterion"), "Published criterion", criterion)
    _fold(dashboard, "Criterion")
    yield Sight("Fails", ("safety is 1.15", "failure is 18.7%"), "overview")

    dashboard.tab("Design").main.get_by_text("Find the anchor force or face angle").click()
    dashboard.settle()
    yield Sight("Fails", ("399 kN/m", "no steeper than 51.5°"))
    dashboard.main.get_by_text("Find the anchor force or face angle").click()
    dashboard.settle().tab("Section").case_menu("Make a variant").name_case("Flatter wall")
    dashboard.type(dashboard.panel("Face angle"), "Value, exact", 45)
    yield Sight("Meets", ("safety is 1.64",))

    dashboard.select(dashboard.main.locator(".st-key-case_bar"), "Case", "North wall")
    _enter_folded(dashboard, "Cohesion", 18)
    _name_project(dashboard, "Pit wall tutorial, synthetic data")
    yield Sight(None, ("safety is 1.42",), "pit-wall-home")


def tunnel(dashboard: Dashboard) -> Iterator[Sight]:
    _start(dashboard, "joint_sets", "Adit survey")
    _read_survey(dashboard, "synthetic-adit-survey.csv")
    yield Sight(None, ("26°/100°, 74°/159° and 70°/256°",), "tunnel-sets")

    _follow(dashboard, "Key blocks", "Key blocks")
    dashboard.click("Noted").name_case("Main drive")
    _enter(dashboard, {"Tunnel trend (°)": 40})
    dashboard.type(dashboard.panel("Criteria"), "Design factor of safety, exact", 1.5)
    _fold(dashboard, "Criteria")
    yield Sight("Fails", ("at least 15.3 kPa",))
    spacings = dashboard.panel("Joint spacing")
    for number, spacing in enumerate((0.8, 1.5, 2), start=1):
        dashboard.type(spacings, f"Spacing of joint {number} (m)", spacing)
    _fold(dashboard, "Joint spacing")
    yield Sight("Fails", ("64.3 kPa", "roof prism of 22.4 m³", "11.3 kPa"), "tunnel-block")

    dashboard.tab("Bolt pattern").main.get_by_text("Recommend a pattern", exact=True).click()
    dashboard.settle()
    yield Sight("Fails", ("100 kN, 4.5 m long and 1 m apart", "7.01 kPa"))
    dashboard.click("Use this pattern").tab("Governing block")
    yield Sight("Meets", (), "tunnel-bolts")

    dashboard.go_to("joint_sets")
    dashboard.type(
        dashboard.panel("Scanline and declination"), "Magnetic declination (°), exact", 12
    )
    dashboard.go_to("key_blocks")
    yield Sight("Fails", ("1.32 kPa short",))
    dashboard.type(dashboard.panel("Support"), "Value, exact", 10)
    yield Sight("Meets", ("margin of 1.67 kPa",))
    _name_project(dashboard, "Tunnel tutorial, synthetic data")
    yield Sight(None, ("margin of 1.67 kPa",))


JOBS: dict[str, Callable[[Dashboard], Iterator[Sight]]] = {
    "quarry": quarry,
    "pit-wall": pit_wall,
    "tunnel": tunnel,
}
