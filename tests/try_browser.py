"""`make browser`: drive the explorer in JupyterLab, and open every page of site/, in Chromium.

Takes `explorer` or `site` for one of them. Set CHROMIUM if the browser is not on the PATH.
A screenshot is left in results/explorer.png.
"""

import csv
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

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

FINDING_LINKS = """findings => findings.map(finding =>
    [finding.querySelector("strong").textContent, [...finding.querySelectorAll("a")].at(-1).href])"""
# The caption of the first figure or table whose top is on the screen
FIRST_SEEN = """() => {
    const shown = [...document.querySelectorAll(".cell_output img, .cell_output table")];
    const first = shown.find(item => item.getBoundingClientRect().top >= 0);
    if (!first || first.getBoundingClientRect().top > innerHeight) return "nothing";
    return first.alt ?? first.closest(".output").previousElementSibling.textContent;
}"""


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
        expect(answer).to_contain_text("95 % interval")
        assert message.evaluate("e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight + 1")
        picture.scroll_into_view_if_needed()
        page.screenshot(path=ROOT / "results/explorer.png")
        for gas in ("CO₂", "N₂", "H₂S"):  # to the middle of each slider
            page.locator(".widget-slider", has_text=f"{gas}, mol %").locator(".noUi-base").click()
        expect(answer).to_contain_text("scaled to 100 %")
        page.get_by_role("link", name="the manual").click()
        expect(page.get_by_role("tab", name="notebooks.md")).to_be_visible()
        page.close()
    print(f"The explorer works in JupyterLab, and took {seconds:.2f} s from a click to its answer.")


def rows(file):
    return list(csv.DictReader((ROOT / "figures" / file).read_text(encoding="utf-8").splitlines()))


def caption(file):
    folder, name = file.split("/")
    return " ".join(next(row for row in rows(f"{folder}/contents.csv") if row["file"] == name)["caption"].split())


def content(address):
    return Path(url2pathname(urlsplit(address).path)).read_bytes()


def check_evidence(page):
    """Each finding's link leads to its own figure or table, which is then the first on the screen."""
    page.goto((ROOT / "site/index.html").as_uri())
    links = dict(page.locator(".finding").evaluate_all(FINDING_LINKS))
    findings = [row for path in (ROOT / "figures").glob("*/findings.csv") for row in rows(path)]
    for address, file in {(links[" ".join(row["conclusion"].split())], row["file"]) for row in findings}:
        if "#" not in address:  # a file that no notebook shows
            assert content(address) == (ROOT / "figures" / file).read_bytes(), file
            continue
        page.goto("about:blank")
        page.goto(address)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        expect(page.locator(":target").first).to_be_in_viewport()
        page.wait_for_timeout(300)
        assert (seen := page.evaluate(FIRST_SEEN)) == caption(file), f"the link to {file} shows: {seen}"


def check_gallery(page):
    """Each figure has its caption as its alternative text and a link to its PDF, and each part one to its notebook."""
    page.goto((ROOT / "site/figures/README.html").as_uri())
    for folder in sorted(path.parent for path in (ROOT / "figures").glob("*/contents.csv")):
        part = page.locator("article section section", has=page.locator(f'a[href="../notebooks/{folder.name}.html"]'))
        assert part.count() == 1, f"the gallery does not link to notebook {folder.name}"
        names = [row["file"] for row in rows(f"{folder.name}/contents.csv") if row["file"].endswith(".png")]
        texts = part.locator("img").evaluate_all("images => images.map(image => image.alt)")
        assert texts == [caption(f"{folder.name}/{name}") for name in names], texts
        links = part.get_by_role("link", name="PDF", exact=True).evaluate_all("links => links.map(link => link.href)")
        assert list(map(content, links)) == [(folder / name).with_suffix(".pdf").read_bytes() for name in names]


def check_notebook(page):
    """The code folds, and each solution is folded until it is clicked."""
    page.get_by_text("Hide all code").click()
    expect(page.locator(".cell_input").last).to_be_hidden()
    page.get_by_text("Show all code").click()
    expect(page.locator(".cell_input").last).to_be_visible()
    for solution in page.locator("details:has(> summary:text-is('Solution'))").all():
        expect(solution.locator("pre").first).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("pre").last).to_be_visible()
        assert "```" not in solution.inner_text() and not solution.locator("details").count(), page.url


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
        if "notebooks" in path.parts[-3:]:
            check_notebook(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, f"{path.name} is wider than a phone"
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path.name
        for text in page.locator("article img").evaluate_all("images => images.map(image => image.alt)"):
            assert text and not re.search(r"\.png$|no caption", text), f"{path.name} has a figure described as {text!r}"
    for word in ("Langmuir", "sH", "CO2", "Vinš", "inhibitor_dose"):
        page.goto(f"{(ROOT / 'site/search.html').as_uri()}?q={word}")
        expect(page.locator("ul.search a").first).to_be_visible()
    check_evidence(page)
    check_gallery(page)
    assert not errors, errors
    print(f"The {len(paths)} pages of the site fit a phone and work with no network, and their links lead aright.")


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
