import tomllib

import numpy as np
import pytest
from playwright.sync_api import expect

TIMES = np.arange(512) / 512
# Synthetic: 20 Hz under a bell, with a peak of exactly 1.
SHAPE = np.cos(2 * np.pi * 20 * (TIMES - 0.5)) * np.sin(np.pi * TIMES) ** 2


def upload(dashboard, name, content):
    panel = dashboard.panel("Use your own record")
    file = {"name": name, "mimeType": "text/plain", "buffer": content}
    panel.locator("input[type=file]").set_input_files(file)
    dashboard.settle()
    return panel


def test_a_record_is_corrected_judged_saved_and_sent_on(dashboard):
    dashboard.open("waveform")
    expect(dashboard.main).to_contain_text("this record is synthetic")
    example = dashboard.headline.inner_text()

    panel = upload(dashboard, "photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    expect(panel).to_contain_text("is not a table")
    expect(dashboard.headline).to_have_text(example)

    rows = "".join(f"{t:.6f};{2 * v:.4f}\n" for t, v in zip(TIMES, SHAPE, strict=True))
    upload(dashboard, "shot.csv", rows.replace(".", ",").encode())
    expect(panel).to_contain_text("Say which column is time")
    dashboard.select(panel, "Time column", "Column 1")
    expect(dashboard.headline).to_contain_text("Column 2 peaked at 2 mm/s")
    expect(dashboard.status).to_contain_text("Undecided")
    expect(dashboard.main).to_contain_text("No unit is given")
    expect(dashboard.main).not_to_contain_text("this record is synthetic")
    dashboard.select(panel, "Channel 1 unit", "in/s")
    expect(dashboard.headline).to_contain_text("Over the limit: Column 2 peaked at 50.8 mm/s")

    saved = dashboard.save()
    table = tomllib.loads(saved.decode())["waveform"]
    assert "data" not in table
    assert table["channels"][0]["velocity_mm_s"] == pytest.approx(50.8 * SHAPE, abs=0.002)

    for tab in ("Traces", "Frequency", "Load on key blocks"):
        dashboard.tab(tab)
    dashboard.click("Load the tunnel with this blast")
    expect(dashboard.main.locator("h1")).to_have_text("Key blocks")
    (tunnel,) = tomllib.loads(dashboard.save().decode())["cases"].values()
    assert tunnel["blast"] == {"from": "waveform", "channel": "Column 2"}


def test_pasted_cells_with_no_times_ask_for_the_rate(dashboard):
    panel = dashboard.open("waveform").panel("Use your own record")
    template = dashboard.download(panel.get_by_role("button", name="Template"))
    assert template.decode("utf-8-sig").startswith("Time (s),Tran (mm/s)")
    dashboard.click("Paste cells")
    cells = "Vert (mm/s)\n" + "\n".join(f"{7 * v:.3f}" for v in SHAPE) + "\nEnd of record"
    dashboard.page.get_by_label("Cells, with their headers").fill(cells)
    dashboard.click("Read the cells")
    expect(panel).to_contain_text("no times or sample rate")
    dashboard.page.keyboard.press("Escape")
    dashboard.type(panel, "Sample rate (Hz)", 512)
    expect(dashboard.headline).to_contain_text("peaked at 7 mm/s")
    expect(dashboard.main).to_contain_text("Row 514")
