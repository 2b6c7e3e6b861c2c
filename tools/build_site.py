"""`make site`: build the site with Sphinx and MyST-NB, into site/ or the folder given. A broken link fails it."""

import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urlsplit

import nbformat
from site_pages import commands_page, equations_page, front_page, install_page, prepare_notebook, reference_page

from hydratekit.cli.refresh import refresh
from hydratelib.compendium.gallery import write_gallery
from hydratelib.compendium.runner import NotebookError, select, with_audit

ROOT = Path(__file__).resolve().parent.parent
LINKED = [
    ".ci",
    ".github",
    "data",
    "docs",
    "figures",
    "hydratekit",
    "hydratelib",
    "notebooks",
    "requirements",
    "tests",
    "tools",
]


def never_ran(notebook: Path) -> bool:
    """Whether a cell has no stored run."""
    cells = nbformat.read(notebook, 4).cells
    return any(cell.cell_type == "code" and cell.source.strip() and not cell.execution_count for cell in cells)


def gather(root: Path, source: Path) -> None:
    """Copy the pages and all that they may link to, and write the pages that only the site has."""
    source.mkdir()
    for path in root.iterdir():
        if path.name in LINKED:
            shutil.copytree(path, source / path.name, ignore=shutil.ignore_patterns(".*", "__pycache__", "results"))
        elif path.is_file():
            shutil.copy(path, source)
    notebooks = select([], source / "notebooks")
    for path in sorted(set(source.glob("notebooks/*.ipynb")) - set(notebooks)):
        print(f"Left out {path.name}: the name of a notebook starts with its number, as in 09_.", file=sys.stderr)
    if unrun := [path.name for path in notebooks if any(map(never_ran, with_audit(path)))]:
        refresh(unrun, source / "notebooks")
    write_gallery(source / "figures")
    anchored: set[str] = set()
    for path in notebooks:
        for part in with_audit(path):
            anchored |= prepare_notebook(part, source / "figures", anchored)
    readme = (source / "README.md").read_text(encoding="utf-8")
    pages = {
        "index.md": front_page(source, readme, notebooks, anchored),
        "README.md": install_page(readme),
        "reference.rst": reference_page(),
        "equations.rst": equations_page(),
        "commands.rst": commands_page(),
    }
    for name, text in pages.items():
        (source / name).write_text(text, encoding="utf-8")


class Page(HTMLParser):
    """The anchors of a built page, its links, and what it loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors, self.links, self.loads = {""}, set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = dict(attrs)
        self.anchors.add(values.get("id"))
        if address := values.get("href") or values.get("src"):
            (self.links if tag == "a" else self.loads).add(address)


def faults(site: Path) -> list[str]:
    """What Sphinx cannot see: broken links in raw HTML, and anything that a page would load from the network."""
    pages = {path.resolve(): Page(path) for path in site.rglob("*.html") if "_static" not in path.parts[-3:]}
    found = []
    for path, page in pages.items():
        for address in sorted(page.links | page.loads):
            url = urlsplit(address)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                if address in page.loads and url.scheme != "data":
                    found.append(f"{path.name} needs the network for {address}")
            elif not target.exists() or (target in pages and unquote(url.fragment) not in pages[target].anchors):
                found.append(f"{path.name} has a broken link to {address}")
    return found


def build(root: Path, site: Path) -> None:
    if site.exists() and any(site.iterdir()) and not (site / "searchindex.js").exists():
        sys.exit(f"error: {site} holds something other than a built site, which would be lost. Move it away.")
    with TemporaryDirectory() as scratch:
        source, html = Path(scratch, "source"), Path(scratch, "html")
        gather(root, source)
        options = ["-q", "-W", "--keep-going", "-c", ROOT / "docs/site", "-d", Path(scratch, "doctrees")]
        run = subprocess.run([sys.executable, "-m", "sphinx", *options, source, html], stderr=subprocess.PIPE)
        said = run.stderr.decode(errors="replace").replace(str(source), ".").splitlines()
        if problems := (said or ["Sphinx failed."]) if run.returncode else faults(html):
            sys.exit("\n".join([*problems, f"error: the site was not built, and {site} is as it was."]))
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(html, site, dirs_exist_ok=True)
    print(f"The site is built. Open {site / 'index.html'}")


if __name__ == "__main__":
    os.environ["COLUMNS"] = "100"  # the width of the commands' help, whatever the terminal
    try:
        build(ROOT, Path(sys.argv[1]) if sys.argv[1:] else ROOT / "site")
    except NotebookError as failure:
        sys.exit(f"error: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
