"""`make site`: build the site with Sphinx and MyST-NB, into site/ or the folder given. A broken link fails it."""

import csv
import inspect
import re
import shutil
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote, unquote, urlsplit

import nbformat

import hydratelib
from hydratelib.compendium.gallery import write_gallery
from hydratelib.compendium.report import FINDINGS, escaped
from hydratelib.compendium.scorecard import VERDICTS

ROOT = Path(__file__).resolve().parent.parent
LINKED = ["benchmarks", "data", "docs", "figures", "hydratelib", "notebooks", "requirements", "tests", "tools"]
HOUSEKEEPING = re.compile(r"^(import|from) |report\.(figure|say|compare|check|claim|record|finding|finish)\(", re.M)
MEANINGS = (
    "A conclusion **holds** or **fails** from the paper's stated inputs, or with every fair stand-in for those that it "
    "does not print. It **depends** if the stand-ins disagree, and is **untested** if the data are not at hand."
)


def label(file: str) -> str:
    """The anchor of a figure or table, such as 03_sh/table_1.csv, on the page of its notebook."""
    return re.sub(r"[^a-z0-9]+", "-", f"file-{file}".lower())


def prepare_notebook(path: Path, evidence: set[str]) -> set[str]:
    """Make its code foldable, and anchor the cells that show these files. Returns the files that it found."""
    notebook, found = nbformat.read(path, 4), set()
    cells, notebook.cells = notebook.cells, []
    for cell in cells:
        if cell.cell_type == "code":
            tags = cell.metadata.get("tags", [])
            folded = HOUSEKEEPING.search(cell.source) or "parameters" in tags
            cell.metadata["tags"] = [*tags, "hide-input"] + ([] if folded else ["open"])
            for kind, name in re.findall(r'\.(figure|table)\(\s*"(\w+)"', cell.source):
                suffixes = ["png", "pdf"] if kind == "figure" else ["csv"]
                for file in {f"{path.stem}/{name}.{suffix}" for suffix in suffixes} & (evidence - found):
                    notebook.cells.append(nbformat.v4.new_markdown_cell(f"({label(file)})="))
                    found.add(file)
        notebook.cells.append(cell)
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    path.write_text(nbformat.v4.writes(notebook), encoding="utf-8")
    return found


def heading(notebook: Path) -> str:
    text = "\n".join(cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "markdown")
    return re.findall(r"^# (.+)", text, re.M)[0]


def findings_page(source: Path, findings: list[dict[str, str]], anchored: set[str]) -> list[str]:
    counts = Counter(row["verdict"] for row in findings)
    tally = ", ".join(f"{verdict} {counts[verdict]}" for verdict in VERDICTS if counts[verdict])
    page = ["## Findings", f"{MEANINGS} Of {len(findings)} conclusions: {tally}."] if findings else []
    for folder in dict.fromkeys(row["file"].split("/")[0] for row in findings):
        page += [f"### {heading(source / 'notebooks' / f'{folder}.ipynb')}"]
        for row in (row for row in findings if row["file"].startswith(f"{folder}/")):
            link = f"#{label(row['file'])}" if row["file"] in anchored else quote(f"figures/{row['file']}")
            page += [
                f'```{{container}} finding\n<span class="verdict {row["verdict"]}">{row["verdict"]}</span>',
                f"**{escaped(row['conclusion'])}**",
                f"{escaped(row['evidence'])} [Evidence]({link})\n```",
            ]
        page.append(f"[Read notebook {folder[:2]}](notebooks/{folder}.ipynb)")
    return page


def front_page(source: Path, findings: list[dict[str, str]], anchored: set[str]) -> str:
    """The README's opening, the findings, and the tables of contents. The manual is in the README's order."""
    readme = (source / "README.md").read_text(encoding="utf-8")
    pages = sorted(f"docs/{path.name}" for path in source.glob("docs/*.md"))
    contents = {
        "": ["Findings <self>", "Install and run <README.md>", "Gallery <figures/README.md>"],
        "Notebooks": [
            f"{path.name[:2]} {heading(path)} <notebooks/{path.name}>"
            for path in sorted(source.glob("notebooks/*.ipynb"))
        ],
        "Manual": [*sorted(pages, key=lambda page: readme.rfind(f"({page})") % len(readme)), "reference.rst"],
    }
    page = ["# hydratelib", readme.split("\n\n")[1]]
    page.append(
        "[Install and run it](README.md), see [every figure](figures/README.md), or [look up a call](reference.rst)."
    )
    page += findings_page(source, findings, anchored)
    for caption, entries in contents.items():
        options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
        page.append("\n".join(["```{toctree}", *options, "", *entries, "```"]))
    return "\n\n".join(page) + "\n"


def reference_page() -> str:
    """The public names, and the classes of what the calls return."""
    public = {f"hydratelib.{name}": getattr(hydratelib, name) for name in hydratelib.__all__}
    calls = {name: thing for name, thing in public.items() if not inspect.isclass(thing)}
    classes = {name: thing for name, thing in public.items() if inspect.isclass(thing)}
    for call in calls.values():
        result = inspect.signature(call).return_annotation
        if inspect.isclass(result) and result.__module__.startswith("hydratelib") and result not in classes.values():
            classes[f"{result.__module__}.{result.__name__}"] = result
    page = ["Reference\n=========", "The public interface, after ``import hydratelib``. All quantities are SI."]
    page.append("Calls\n-----")
    for name, call in calls.items():
        page.append(f".. autofunction:: {name}")
        for path in (path for path, kind in classes.items() if kind is inspect.signature(call).return_annotation):
            page.append(f"   Returns :class:`~{path}`.")
    page.append("Results and errors\n------------------")
    page += [f".. autoclass:: {name}()\n   :members:\n   :undoc-members:" for name in classes]
    return "\n\n".join(page) + "\n"


def gather(root: Path, source: Path) -> None:
    """Copy the pages and all that they may link to, and write the two pages that only the site has."""
    source.mkdir()
    for path in root.iterdir():
        if path.name in LINKED:
            shutil.copytree(path, source / path.name, ignore=shutil.ignore_patterns(".*", "__pycache__", "results"))
        elif path.is_file():
            shutil.copy(path, source)
    if not (source / "figures" / FINDINGS).exists():
        write_gallery(source / "figures")
    with (source / "figures" / FINDINGS).open(encoding="utf-8", newline="") as file:
        findings = list(csv.DictReader(file))
    evidence = {row["file"] for row in findings}
    anchored = {file for path in source.glob("notebooks/*.ipynb") for file in prepare_notebook(path, evidence)}
    (source / "index.md").write_text(front_page(source, findings, anchored), encoding="utf-8")
    (source / "reference.rst").write_text(reference_page(), encoding="utf-8")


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
    build(ROOT, Path(sys.argv[1]) if sys.argv[1:] else ROOT / "site")
