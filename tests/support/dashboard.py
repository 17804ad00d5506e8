"""Using the dashboard in a browser as a person would."""

import os
from pathlib import Path

from playwright.sync_api import expect

from rockrel_core.dashboard.catalogue import ENTRIES, SECTIONS

PATIENCE_MS = int(os.environ.get("ROCKREL_PATIENCE_MS", 120_000))
expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.main = page.get_by_test_id("stMain")
        self.sidebar = page.get_by_test_id("stSidebar")
        self.headline = self.main.locator("h3").first
        self.status = self.main.locator(".st-key-headline .status").first
        self.requests = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, address=""):
        self.page.goto(f"{self.url}/{address}")
        expect(self.sidebar.get_by_role("button", name="Save")).to_be_attached()
        return self.settle()

    def settle(self):
        """Wait until the script has been idle for a moment, and check that it did not crash."""
        self.page.wait_for_function(
            """() => {
                const app = document.querySelector('[data-testid="stApp"]');
                const idle = app?.dataset.testScriptState === "notRunning";
                window.idleSince = idle ? window.idleSince ?? performance.now() : null;
                const done = idle && performance.now() - window.idleSince > 500;
                if (done) window.idleSince = null;
                return done;
            }"""
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=100)
        return self

    def go_to(self, address):
        """Change page by the menu, which keeps the session."""
        entry = ENTRIES[address]
        section = next(name for name, entries in SECTIONS.items() if entry in entries)
        self.page.get_by_test_id("stHeader").get_by_text(section, exact=True).first.click()
        self.page.get_by_role("menuitem", name=entry.title, exact=True).click()
        expect(self.main.locator("h1")).to_have_text(entry.title)
        return self.settle()

    def tab(self, label):
        self.main.get_by_role("tab", name=label, exact=True).click()
        return self.settle()

    def panel(self, label):
        """Unfold the input or group whose label starts with this text, and return it."""
        summary = self.page.locator("summary").filter(has_text=label).first
        details = summary.locator("..")
        if details.get_attribute("open") is None:
            summary.click()
            self.settle()
        return details

    def type(self, within, label, value):
        """Type in the box with this label; the box beside a slider is "LABEL, exact"."""
        box = within.get_by_label(label, exact=True).and_(self.page.locator("input")).first
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def select(self, within, label, option):
        box = within.get_by_label(label).and_(self.page.get_by_role("combobox")).first
        box.scroll_into_view_if_needed()
        self.settle()  # a scroll that ends after the click closes the list
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def click(self, name):
        self.page.get_by_role("button", name=name).first.click()
        return self.settle()

    def download(self, button) -> bytes:
        with self.page.expect_download() as started:
            button.click()
        return Path(started.value.path()).read_bytes()

    def case_menu(self, label):
        """Click a button in the Cases menu."""
        self.main.get_by_role("button", name="Cases").click()
        self.page.get_by_test_id("stPopoverBody").get_by_role("button", name=label).first.click()
        return self.settle()

    def name_case(self, name):
        self.main.get_by_role("button", name="Cases").click()
        self.settle().type(self.page.get_by_test_id("stPopoverBody"), "Case name", name)
        self.page.keyboard.press("Escape")
        return self.settle()

    def home(self):
        self.page.get_by_test_id("stHeader").get_by_text("Home", exact=True).first.click()
        expect(self.sidebar).to_contain_text("Reading the results")
        return self.settle()

    def report(self) -> str:
        button = self.sidebar.get_by_role("button", name="Report", exact=True)
        return self.download(button).decode()

    def save(self) -> bytes:
        return self.download(self.sidebar.get_by_role("button", name="Save"))

    def open_study(self, path):
        self.click("Study")
        self.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(path)
        return self.settle()
