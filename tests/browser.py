"""Opens our pages in the system's Chromium.

    from tests.browser import chromium, open_page  # noqa: F401

``open_page(path)`` gives a Playwright page. The test then fails on any console error, dialog, request for
anything but the page itself, dead in-page link or repeated id, on opening and again when the test ends.
"""

import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_FAULTS = """() => {
  const ids = new Set(), faults = [];
  for (const {id} of document.querySelectorAll("[id]")) {
    if (ids.has(id)) faults.push(`repeated id: ${id}`);
    ids.add(id);
  }
  for (const link of document.querySelectorAll("a[href^='#']")) {
    const href = link.getAttribute("href");
    if (!ids.has(decodeURIComponent(href.slice(1)))) faults.push(`dead link: ${href}`);
  }
  return faults;
}"""


@pytest.fixture(scope="module")
def chromium():
    """By module, because only one Playwright can be running at a time."""
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright, which is not installed")
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        pytest.skip("needs Chromium, which is not on the PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


class Visit:
    """One page, and all that has gone wrong on it."""

    def __init__(self, browser, path, fragment="", width=1200):
        self._seen = []
        self._address = path.resolve().as_uri()
        self.page = page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
        page.set_default_timeout(20_000)
        page.on("console", lambda m: self._seen.append(f"console: {m.text}") if m.type == "error" else None)
        page.on("pageerror", lambda error: self._seen.append(f"script: {error}"))
        page.on("dialog", self._dialog)
        page.on("request", self._request)
        page.goto(self._address + (f"#{fragment}" if fragment else ""))

    def _dialog(self, dialog):
        self._seen.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def _request(self, request):
        if request.url.partition("#")[0] != self._address and not request.url.startswith("data:"):
            self._seen.append(f"request: {request.url}")

    def faults(self):
        return [*self.page.evaluate(_FAULTS), *self._seen]


@pytest.fixture
def open_page(chromium):
    visits = []

    def open_one(path, fragment="", width=1200):
        visits.append(Visit(chromium, path, fragment, width))
        faults = visits[-1].faults()
        assert not faults, faults
        return visits[-1].page

    yield open_one
    faults = [fault for visit in visits for fault in visit.faults()]
    for visit in visits:
        visit.page.close()
    assert not faults, faults
