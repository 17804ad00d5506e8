"""From slider release to redrawn answer and chart in Chromium, against a bare Streamlit page.

Name pages to measure only those. Moves alternate between the page and the peer, and never
repeat a value, so no result comes from a cache.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from rockrel_core.dashboard.catalogue import ENTRIES
from tests.support import server
from tests.support.dashboard import Dashboard

MOVES = 11
# The panel, slider and tab to use, where the first slider leaves the first chart alone.
SLIDERS = {
    "crack_zone": ("Hole radius", "Mean"),
    "sensitivity": ("Tensile strength", "Mean"),
    "bench": ("", "Burden"),
    "toppling_slope": ("Base dip", "Value"),
    "block_probability": ("", "Tunnel trend"),
    "blast_damage": ("", "", "Place by place"),
}
BARE = [sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))]
BARE += ["--server.address", "127.0.0.1", "--server.headless", "true"]
BARE += ["--browser.gatherUsageStats", "false", "--server.port"]

# "Script finished" comes before anything is painted, so wait for the text or the data to be new.
# `look` runs as a frame starts, and the task that it posts runs as soon as that frame is painted.
_ARM = """() => {
    const drawn = () => document.querySelector(".js-plotly-plot");
    const said = () => [...document.querySelectorAll('.st-key-headline, [data-testid="stMetric"]')]
        .map(element => element.textContent).join();
    const before = drawn().data, saidBefore = said();
    window.latency = new Promise(resolve => {
        addEventListener("pointerup", () => {
            const start = performance.now(), painted = {};
            const once = name => {
                if (name in painted) return;
                painted[name] = null;
                const note = () => painted[name] = performance.now() - start;
                scheduler.postTask(note, { priority: "user-blocking" });
            };
            const look = () => {
                const chart = drawn(), { answer, figure } = painted;
                if (figure) return resolve([Math.min(answer ?? figure, figure), figure]);
                if (said() !== saidBefore) once("answer");
                if (chart?.data && chart.data !== before && chart._fullLayout) once("figure");
                if (performance.now() - start > 8000) resolve(null);
                else requestAnimationFrame(look);
            };
            look();
        }, { once: true, capture: true });
    });
}"""


def open_slider(browser: Any, url: str, panel: str = "", label: str = "", view: str = "") -> Any:
    tab = browser.new_context(viewport={"width": 1366, "height": 900}).new_page()
    tab.goto(url)
    tab.locator(".js-plotly-plot").first.wait_for(timeout=60_000)
    dashboard = Dashboard(tab, url).tab(view) if view else Dashboard(tab, url)
    within = dashboard.panel(panel) if panel else dashboard.sidebar
    slider = within.get_by_role("slider", name=label).first
    slider.scroll_into_view_if_needed()
    tab.wait_for_timeout(1500)
    return slider


def room(slider: Any) -> int:
    """Steps to the farther end, negative to the left."""
    ends = slider.evaluate("s => [s.min, s.max].map(end => (end - s.value) / s.step)")
    return round(max(ends, key=abs))


def move(slider: Any, way: int) -> list[float]:
    """Drag a slider by one step: milliseconds to the first new answer, and to the new chart."""
    tab, before, thumb = slider.page, slider.input_value(), slider.locator("../..").bounding_box()
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    tab.mouse.move(x, y)
    tab.mouse.down()
    for pixels in range(1, 60):
        tab.mouse.move(x + way * pixels, y)
        if slider.input_value() != before:
            break
    tab.wait_for_timeout(150)
    tab.evaluate(_ARM)
    tab.mouse.up()
    waited = tab.evaluate("window.latency")
    if waited is None:
        raise RuntimeError(f"The chart did not redraw at {tab.url}")
    tab.wait_for_timeout(700)
    return list(waited)


def main(addresses: list[str]) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        server.serving(Path(folder, "rockrel.log")) as ours,
        server.serving(Path(folder, "bare.log"), BARE) as bare,
        sync_playwright() as playwright,
    ):
        browser = server.launch(playwright)
        for address in addresses or ENTRIES:
            own = open_slider(browser, f"{ours.url}/{address}", *SLIDERS.get(address, ()))
            sliders = [(own, 1 if room(own) > 0 else -1), (open_slider(browser, bare.url), 1)]
            moves = range(min(MOVES + 1, abs(room(own))))
            times = [[move(*slider) for slider in sliders] for _ in moves][1:]
            (answer, chart), (_, peer) = np.median(times, axis=0)
            print(
                f"{address}: first answer {answer:.0f} ms ({answer / peer:.2f}), "
                f"chart {chart:.0f} ms ({chart / peer:.2f}), bare page {peer:.0f} ms",
                flush=True,
            )
            for slider, _ in sliders:
                slider.page.context.close()


if __name__ == "__main__":
    main(sys.argv[1:])
