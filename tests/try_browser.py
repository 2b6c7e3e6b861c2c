"""`make browser`: run the explorer in JupyterLab in Chromium, move a slider, and see the picture change.

Set CHROMIUM if the browser is not on the PATH. A screenshot is left in results/explorer.png.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def drive(browser, address):
    page = browser.new_page(viewport={"width": 1400, "height": 1500})
    page.goto(address)
    page.get_by_text("| Idle").wait_for(timeout=120_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    picture = page.locator("img.widget-image")
    expect(picture).to_be_visible(timeout=120_000)
    before = picture.get_attribute("src")
    page.locator(".widget-slider", has_text="inhibitor, mass %").locator(".noUi-base").click()
    expect(page.locator(".widget-label", has_text="MEG=")).to_be_visible(timeout=30_000)
    expect(picture).not_to_have_attribute("src", before)
    picture.scroll_into_view_if_needed()
    page.screenshot(path=ROOT / "results/explorer.png")


def main():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        sys.exit("Chromium was not found. Install it (Debian: apt install chromium), or set CHROMIUM to its path.")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(ROOT / "notebooks/07_explorer.ipynb", scratch)
        private = {f"JUPYTER{name}_DIR": f"{scratch}/.jupyter" for name in ("_CONFIG", "_DATA", "_RUNTIME")}
        token = secrets.token_hex()
        options = [
            "--no-browser",
            "--ip=127.0.0.1",
            "--log-level=ERROR",
            "--LabApp.news_url=None",
            "--LabApp.extension_manager=readonly",
        ]
        options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"] + ["--allow-root"] * (
            os.geteuid() == 0
        )
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=scratch,
            env=os.environ | private | {"JUPYTER_TOKEN": token},
        )
        try:
            for _ in range(120):
                time.sleep(0.5)
                if found := list(Path(scratch).glob(".jupyter/jpserver-*.json")):
                    break
            else:
                sys.exit("JupyterLab did not start.")
            time.sleep(1)
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
                drive(browser, f"{json.loads(found[0].read_text())['url']}lab/tree/07_explorer.ipynb?token={token}")
        finally:
            server.terminate()
            server.wait()
    print("The explorer redraws in JupyterLab.")


if __name__ == "__main__":
    main()
