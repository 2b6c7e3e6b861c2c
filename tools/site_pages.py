"""The pages that only the site has, and what the README and the notebooks need to be pages of it."""

import inspect
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from textwrap import indent
from typing import get_args
from urllib.parse import quote

import nbformat

import hydratelib
from hydratelib.cli import COMMANDS, build_parser
from hydratelib.compendium.report import CONTENTS, FINDINGS, escaped, read_captions, read_text_table
from hydratelib.compendium.runner import with_audit
from hydratelib.compendium.scorecard import VERDICTS

HOUSEKEEPING = re.compile(r"\A(report|audit)\.|^(import|from) |\.(figure|compare|check|record)\(", re.M)
FRONTS = ["hydratelib.physics", *(f"hydratelib.papers.{name}" for name in ("vins", "zhang", "khan", "ghorbanzadeh"))]
README_FINDINGS = re.compile(r"<!-- findings -->.*?<!-- /findings -->", re.S)


def label(file: str) -> str:
    """The anchor of a figure or table, such as 03_sh/table_1.csv, on the page of its notebook."""
    return re.sub(r"[^a-z0-9]+", "-", f"file-{file}".lower())


def with_anchors(outputs: list, files: dict[str, str]) -> list:
    """A cell's outputs, with an anchor right above each figure or table of `files`, which then leaves `files`.

    Each is known by its caption, which `Report` shows below a figure and above a table.
    """
    result = []
    for output in outputs:
        said = output.get("data", {}).get("text/markdown")
        if file := next((file for file, caption in files.items() if caption == said), None):
            is_figure = file.endswith(".png") and result and "image/png" in result[-1].get("data", {})
            anchor = nbformat.v4.new_output("display_data", {"text/markdown": f"({label(file)})="})
            result.insert(-1 if is_figure else len(result), anchor)
            del files[file]
        result.append(output)
    return result


def prepare_notebook(path: Path, figures: Path, anchored: set[str]) -> set[str]:
    """Make its code foldable, and anchor each figure and table that has no anchor yet. Returns those."""
    notebook = nbformat.read(path, 4)
    files = {f"{path.stem}/{file}": escaped(text) for file, text in read_captions(figures / path.stem).items() if text}
    waiting = {file: caption for file, caption in files.items() if file not in anchored}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            tags = cell.metadata.get("tags", [])
            folded = HOUSEKEEPING.search(cell.source) or "parameters" in tags
            cell.metadata["tags"] = [*tags, "hide-input"] + ([] if folded else ["open"])
            cell.outputs = with_anchors(cell.outputs, waiting)
    path.write_text(nbformat.v4.writes(notebook), encoding="utf-8")
    return set(files) - set(waiting) - anchored


def install_page(readme: str) -> str:
    """The README under a title of its own, less the findings, which the front page has."""
    return re.sub(r"\A# .*", "# Install and run", README_FINDINGS.sub("", readme))


def heading(notebook: Path) -> str:
    text = "\n".join(cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "markdown")
    return [*re.findall(r"^# (.+)", text, re.M), notebook.stem][0]


def prose_under(readme: str, words: str) -> str:
    """What the README says below the first heading that has these words, up to a heading, a comment or a table."""
    found = re.search(rf"^#+ [^\n]*{re.escape(words)}[^\n]*\n(.*?)(?=^#|^<!--|^\||\Z)", readme, re.M | re.S)
    return found[1].strip() if found else ""


def findings_section(figures: Path, readme: str, notebooks: list[Path], anchored: set[str]) -> list[str]:
    """A count of the verdicts on each paper, then every finding with a link to its evidence."""
    findings = read_text_table(figures / FINDINGS)
    tally, parts = ["| paper | " + " | ".join(VERDICTS) + " |", "|---|" + ":-:|" * len(VERDICTS)], []
    for folder, rows in findings.groupby(findings["file"].map(lambda file: file.split("/")[0]), sort=False):
        title, counts = escaped(read_captions(figures / folder).get(CONTENTS, folder)), rows["verdict"].value_counts()
        tally.append(f"| [{title}](#{label(folder)}) | " + " | ".join(str(counts.get(v, "")) for v in VERDICTS) + " |")
        parts += [f"({label(folder)})=\n### {title}", prose_under(readme, f"{folder}.ipynb")]
        parts += [
            f"Read [{heading(part)}]({quote(part.relative_to(figures.parent).as_posix())})."
            for path in notebooks
            if path.stem == folder
            for part in with_audit(path)
        ]
        for row in rows.sort_values("main", ascending=False, kind="stable").itertuples():
            link = f"#{label(row.file)}" if row.file in anchored else quote(f"figures/{row.file}")
            parts += [
                f'```{{container}} finding\n<span class="verdict {row.verdict}">{row.verdict}</span>',
                f"**{escaped(row.conclusion)}**" + (f" ({escaped(row.where)})" if row.where else ""),
                f"{escaped(row.evidence)} [Evidence]({link})\n```",
            ]
    table = "\n".join(["```{container} tally", *tally, "```"])
    return ["## Findings", prose_under(readme, "Findings"), table, *parts] if parts else []


def front_page(source: Path, readme: str, notebooks: list[Path], anchored: set[str]) -> str:
    """The README's opening, the findings, and the tables of contents. The manual is in the README's order."""
    pages = sorted(path.relative_to(source).as_posix() for path in source.glob("docs/**/*.md"))
    audits = [audit for path in notebooks for audit in with_audit(path)[1:]]
    contents = {
        "": ["Findings <self>", "README.md", "Gallery <figures/README.md>"],
        "Notebooks": [f"{path.name[:2]} {heading(path)} <notebooks/{path.name}>" for path in notebooks],
        "Audits": [f"{path.name[:2]} {heading(path)} <notebooks/audit/{path.name}>" for path in audits],
        "Manual": sorted(pages, key=lambda page: readme.rfind(f"({page})") % len(readme)),
        "Reference": ["reference.rst", "equations.rst", "commands.rst"],
    }
    page = ["# hydratelib", README_FINDINGS.sub("", readme).split("\n\n")[1]]
    page.append(
        "[Install and run it](README.md), see [every figure](figures/README.md), or [look up a call](reference.rst)."
    )
    page += findings_section(source / "figures", readme, notebooks, anchored)
    for caption, entries in contents.items():
        options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
        page.append("\n".join(["```{toctree}", *options, "", *entries, "```"]))
    return "\n\n".join(page) + "\n"


def results_of(call: Callable) -> list[type]:
    """Our own classes in the annotation of what a call returns."""
    result = inspect.signature(call, eval_str=True).return_annotation
    classes = filter(inspect.isclass, get_args(result) or [result])
    return [kind for kind in classes if kind.__module__.startswith(("hydratelib.", "hydratekit."))]


def reference_page() -> str:
    """The public names, and the classes of what the calls return."""
    public = {f"hydratelib.{name}": getattr(hydratelib, name) for name in hydratelib.__all__}
    classes = {thing: name for name, thing in public.items() if inspect.isclass(thing)}
    built = [kind for kind in classes if kind not in (hydratelib.Equilibrium, hydratelib.InputError)]
    page = ["Python calls\n============", "The public interface, after ``import hydratelib``. All quantities are SI."]
    page.append("Calls\n-----")
    for name, call in public.items():
        if inspect.isroutine(call):
            page.append(f".. autofunction:: {name}")
            for result in results_of(call):
                path = classes.setdefault(result, f"{result.__module__}.{result.__name__}")
                page.append(f"   The result is described under :class:`~{path}`.")
        elif not inspect.isclass(call):
            page.append(f".. autodata:: {name}")
    options = "   :members:\n   :undoc-members:\n   :inherited-members: tuple, BaseException"
    if built:  # by the user, and so shown with their arguments
        page.append("Models and species\n------------------")
        page += [f".. autoclass:: {classes[kind]}\n{options}" for kind in built]
    page.append("Results and errors\n------------------")
    page += [f".. autoclass:: {name}()\n{options}" for kind, name in classes.items() if kind not in built]
    return "\n\n".join(page) + "\n"


def equations_page() -> str:
    """The functions and classes that a paper's notebook may import."""
    page = ["The papers' equations\n====================="]
    for package in FRONTS:
        module = import_module(package)
        page.append(f"{package}\n{'-' * len(package)}")
        for name in module.__all__:
            if inspect.isclass(thing := getattr(module, name)):
                page.append(f".. autoclass:: {package}.{name}\n   :members:\n   :no-index:")
            elif callable(thing):
                page.append(f".. autofunction:: {package}.{name}\n   :no-index:")
    return "\n\n".join(page) + "\n"


def commands_page() -> str:
    """What each command says to --help."""
    (commands,) = (action.choices for action in build_parser()._actions if action.dest == "command")
    page = ["Commands\n========"]
    for name in COMMANDS:
        page += [f"hydratelib {name}\n{'-' * (11 + len(name))}", ".. code-block:: text"]
        page.append(indent(commands[name].format_help(), "   "))
    return "\n\n".join(page)
