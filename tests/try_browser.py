"""`make browser`: drive the explorer in JupyterLab, and open every page of site/, in Chromium.

Takes `explorer` or `site` for one of them. Set CHROMIUM if the browser is not on the PATH.
A screenshot is left in results/explorer.png.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LAB = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--log-level=ERROR",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
TIMED_CLICK = """(text, box) => new Promise((done, fail) => {
    const start = performance.now();
    const stop = () => done((performance.now() - start) / 1000);
    new MutationObserver(stop).observe(text, {childList: true, subtree: true});
    setTimeout(() => fail("The explorer did not answer."), 120000);
    box.click();
})"""


@contextmanager
def lab():
    """JupyterLab at the top of a copy of the notebooks and the manual. Yields the explorer's address."""
    with tempfile.TemporaryDirectory() as scratch:
        for folder in ("notebooks", "docs"):
            shutil.copytree(ROOT / folder, Path(scratch, folder))
        private = {f"JUPYTER{name}_DIR": f"{scratch}/.jupyter" for name in ("_CONFIG", "_DATA", "_RUNTIME")}
        token = secrets.token_hex()
        env = os.environ | private | {"JUPYTER_TOKEN": token}
        with subprocess.Popen([sys.executable, "-m", "jupyterlab", *LAB], cwd=scratch, env=env) as server:
            try:
                while not (found := list(Path(scratch).glob(".jupyter/jpserver-*.json"))):
                    if server.poll() is not None:
                        sys.exit("JupyterLab did not start.")
                    time.sleep(0.5)
                time.sleep(1)
                yield f"{json.loads(found[0].read_text())['url']}lab/tree/notebooks/07_explorer.ipynb?token={token}"
            finally:
                server.terminate()


def explorer(browser):
    with lab() as address:
        page = browser.new_page(viewport={"width": 1400, "height": 1700})
        page.set_default_timeout(180_000)
        page.goto(address)
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        picture, (answer, message) = page.locator("img.widget-image"), map(page.locator(".explorer-text").nth, (0, 1))
        expect(picture).to_be_visible()
        page.get_by_text("| Idle").wait_for()
        before = picture.get_attribute("src")
        page.locator(".widget-slider", has_text="inhibitor, mass %").locator(".noUi-base").click()
        expect(message).to_contain_text("MEG=")
        expect(picture).not_to_have_attribute("src", before)
        box = page.get_by_label("methylcyclohexane").element_handle()
        seconds = message.evaluate(TIMED_CLICK, box)
        expect(message).to_contain_text("MCH")
        expect(answer).to_contain_text("sH")
        page.get_by_label("your T, K").fill("310")
        page.keyboard.press("Tab")
        expect(answer).to_contain_text("At your 310 K and 5 MPa no hydrate forms")
        assert message.evaluate("e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight + 1")
        picture.scroll_into_view_if_needed()
        page.screenshot(path=ROOT / "results/explorer.png")
        page.get_by_role("link", name="the manual").click()
        expect(page.get_by_role("tab", name="notebooks.md")).to_be_visible()
        page.close()
    print(f"The explorer works in JupyterLab, and took {seconds:.2f} s from a click to its answer.")


def site(browser):
    page = browser.new_page(offline=True, viewport={"width": 390, "height": 800})
    errors = []
    page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
    paths = [path for path in sorted((ROOT / "site").rglob("*.html")) if "_static" not in path.parts[-3:]]
    for path in paths:
        page.goto(path.as_uri())
        if equations := page.locator(".math").count():
            expect(page.locator(".math > mjx-container")).to_have_count(equations)
        assert not page.locator("mjx-merror").count(), f"{path.name} has an equation that MathJax cannot read"
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, f"{path.name} is wider than a phone"
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path.name
        if path.parent.name == "notebooks":
            page.get_by_text("Hide all code").click()
            expect(page.locator(".cell_input").last).to_be_hidden()
            page.get_by_text("Show all code").click()
            expect(page.locator(".cell_input").last).to_be_visible()
    for word in ("Langmuir", "sH", "CO2", "Vinš", "inhibitor_dose"):
        page.goto(f"{(ROOT / 'site/search.html').as_uri()}?q={word}")
        expect(page.locator("ul.search a").first).to_be_visible()
    page.goto((ROOT / "site/index.html").as_uri())
    page.get_by_role("link", name="Evidence").first.click()
    expect(page.locator(":target")).to_be_in_viewport()
    assert not errors, errors
    print(f"The {len(paths)} pages of the site fit a phone, and work with no network.")


def main():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        sys.exit("Chromium was not found. Install it (Debian: apt install chromium), or set CHROMIUM to its path.")
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        for trial in (explorer, site):
            if trial.__name__ in (sys.argv[1:] or [trial.__name__]):
                trial(browser)


if __name__ == "__main__":
    main()
