"""Work the app's page in Chromium, by what a user sees and does."""

import base64
import os
import re
import shutil
from contextlib import contextmanager
from importlib.util import find_spec

CHROMIUM = os.environ.get("BLOCKSIM_CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
NO_BROWSER = "BLOCKSIM_COMMAND" not in os.environ and not (CHROMIUM and find_spec("playwright"))
WHY_SKIPPED = "the app's tests in a browser need Chromium and the extra 'browser'; .ci/run has both"

_MARGINS = {"design": (58, 30, 22, 58), "reading": (40, 40, 40, 40)}
_DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) {
    dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
  }
  for (const kind of ["dragover", "drop"]) {
    const event = new DragEvent(kind, { dataTransfer, bubbles: true, cancelable: true });
    document.body.dispatchEvent(event);
  }
}"""


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser
        browser.close()


class App:
    """One visit, in a browser profile of its own. `faults` gathers all that must not happen."""

    def __init__(self, browser, address, size=(1280, 720), **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        self.context = browser.new_context(viewport=viewport, **options)
        self.context.set_default_timeout(60_000)
        self.page, self.faults = self.context.new_page(), []
        origin = re.match(r"http://[^/]+/", address)[0]
        self.page.on("console", lambda message: self.faults.append(f"console: {message.text}"))
        self.page.on("pageerror", lambda error: self.faults.append(f"error: {error.stack}"))
        self.context.on(
            "request",
            lambda request: (
                request.url.removeprefix("blob:").startswith(origin)
                or self.faults.append(f"request: {request.url}")
            ),
        )
        self.page.goto(address)

    def button(self, name, **options):
        return self.page.get_by_role("button", name=name, **{"exact": True} | options)

    def press(self, name, within=None):
        """Click a button, perhaps one of the group of that name."""
        scope = self.page.get_by_role("group", name=within, exact=True) if within else self.page
        scope.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def type(self, label, text, index=0):
        self.field(label).nth(index).fill(str(text))
        self.page.keyboard.press("Enter")

    def text(self, words):
        """Wait until these words are shown."""
        found = self.page.get_by_text(words).locator("visible=true").first
        found.wait_for()
        return found

    def open(self, title):
        self.press("Open…")
        self.page.locator(".tile", has_text=title).click()
        self.page.wait_for_function("title => document.title.includes(title)", arg=title)

    def drop(self, *paths):
        files = [(path.name, base64.b64encode(path.read_bytes()).decode()) for path in paths]
        self.page.locator("header.top").wait_for()
        self.page.evaluate(_DROP, files)

    def wait(self, state="current"):
        self.page.locator(f"#freshness[data-state={state}]").wait_for()
        if state == "current":
            self.page.locator(".results .figure.main[aria-busy=false]").wait_for()

    def lambda_eq(self):
        """The figure and its bounds as they are printed, once they are up to date."""
        self.wait()
        figure = self.page.locator(".results .figure.main")
        bounds = re.findall(r"[\d.]+", figure.locator(".bounds").inner_text())
        return figure.locator("strong").inner_text(), *bounds

    def pixel(self, place, box, view="design", y_down=False):
        """Where a place is on the screen, while all of `box` is fitted into the picture."""
        frame = self.page.locator(".viewport:visible").bounding_box()
        left, top, right, bottom = _MARGINS[view]
        room = frame["width"] - left - right, frame["height"] - top - bottom
        scale = min(room[0] / (box[2] - box[0]), room[1] / (box[3] - box[1]))
        x, y = (scale * (place[axis] - (box[axis] + box[axis + 2]) / 2) for axis in (0, 1))
        y = y if y_down else -y
        return frame["x"] + left + room[0] / 2 + x, frame["y"] + top + room[1] / 2 + y

    def click(self, place, box, **options):
        self.page.mouse.click(*self.pixel(place, box, **options))

    def drag(self, start, end, box, steps=4, release=True):
        start, end = self.pixel(start, box), self.pixel(end, box)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=steps)
        if release:
            self.page.mouse.up()

    def download(self, title, folder):
        self.press("Download…")
        with self.page.expect_download() as coming:
            self.page.locator(".offer", has=self.page.get_by_text(title, exact=True)).click()
        path = folder / coming.value.suggested_filename
        coming.value.save_as(path)
        self.page.keyboard.press("Escape")
        return path
