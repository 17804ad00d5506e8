"""Ten tabs with different inputs, and the server's memory over 500 changes. Linux only."""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright

from benchmarks.timing import report
from rockrel_core import units
from tests.support import server

TABS, CHANGES = 10, 500


def resident_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return float(status.split("VmRSS:")[1].split()[0]) / 1024


def type_radius(tab: Any, radius_m: float) -> None:
    box = tab.get_by_label("Radius to check (m), exact")
    box.fill(str(radius_m))
    box.press("Enter")


def expect_radius(tab: Any, radius_m: float) -> None:
    own = f"Senuk: beyond {units.text(radius_m, 'm')}"
    expect(tab.get_by_test_id("stMetric").first).to_contain_text(own, timeout=60_000)


def main(changes: int) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        server.serving(Path(folder, "rockrel.log")) as running,
        sync_playwright() as playwright,
    ):
        context = server.launch(playwright).new_context()
        tabs = [context.new_page() for _ in range(TABS)]
        for tab in tabs:
            tab.goto(f"{running.url}/crack_zone")
            expect_radius(tab, 2.5)
        memory = []
        for done in range(0, changes, TABS):
            radii = [round(1 + (done + place) / 100, 2) for place in range(TABS)]
            for act in (type_radius, expect_radius):
                for tab, radius in zip(tabs, radii, strict=True):
                    act(tab, radius)
            memory.append(resident_mb(running.pid))
    print(f"Each of {TABS} tabs showed its own answer at every one of {changes} changes.")
    step = 100 // TABS
    medians = [statistics.median(memory[i : i + step]) for i in range(0, len(memory), step)]
    print("Server memory, median of each 100 changes, MB:", [round(mb) for mb in medians])
    growth = medians[-1] / medians[len(medians) // 2]
    report("Memory at the end over memory half-way", growth)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else CHANGES)
