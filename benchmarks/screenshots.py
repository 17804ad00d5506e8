"""Follow the tutorials in Chromium, and write their pictures and the README's to docs/images."""

import argparse
import io
import os
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, ViewportSize, sync_playwright

from tests.support import server
from tests.support.dashboard import Dashboard
from tests.support.tutorials import FOLDER, JOBS

_DRAWING_MS = 1500
_WINDOW: ViewportSize = {"width": 1366, "height": 1080}


def photograph(page: Page, path: Path) -> None:
    """From the top of the page, with no hover or focus, in 256 colours to keep the file small."""
    page.evaluate(
        """() => {
            document.activeElement?.blur();
            for (const element of document.querySelectorAll("*")) element.scrollTop = 0;
        }"""
    )
    page.mouse.move(0, 0)
    page.wait_for_timeout(_DRAWING_MS)
    content = page.get_by_test_id("stMainBlockContainer").bounding_box()
    height = min(_WINDOW["height"], content["height"]) if content else _WINDOW["height"]
    png = page.screenshot(clip={"x": 0, "y": 0, "width": _WINDOW["width"], "height": height})
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=JOBS, help="follow one tutorial")
    parser.add_argument("--out", type=Path, default=FOLDER.parent / "images")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        os.environ["ROCKREL_HOME"] = scratch
        browser = server.launch(playwright)
        with server.serving(Path(scratch) / "log.txt") as running:
            for name in [options.only] if options.only else JOBS:
                with browser.new_context(viewport=_WINDOW) as context:
                    dashboard = Dashboard(context.new_page(), running.url)
                    for sight in JOBS[name](dashboard):
                        sight.await_on(dashboard)
                        if sight.picture:
                            photograph(dashboard.page, options.out / f"{sight.picture}.png")


if __name__ == "__main__":
    main()
