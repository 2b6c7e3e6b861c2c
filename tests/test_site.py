"""The site's builder, on a small project. `make site` builds the real one."""

import importlib

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import hydratelib as hl
from hydratelib.cli import COMMANDS
from hydratelib.compendium.gallery import write_gallery
from hydratelib.core.parameters import ROOT

pytest.importorskip("myst_nb")


@pytest.fixture
def builder(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return importlib.import_module("build_site")


def test_the_site_is_built_and_a_broken_link_leaves_it_as_it_was(builder, tmp_path, capsys):
    root, site = tmp_path / "{é} x", tmp_path / "site"
    code = "from IPython.display import Markdown\nMarkdown(f'Table {6 * 7}.')"  # not yet run
    cells = [new_markdown_cell("# One\n\n$x^2$ [A](../docs/more/a.md#part)"), new_code_cell(code)]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    findings = "## Findings\n\nA legend.\n\n### [Ann](notebooks/01_a.ipynb)\n\nHer terms.\n\n| Twice |"
    files = {
        "README.md": f"# hydratelib\n\nThe opening.\n\n<!-- findings -->\n{findings}\n<!-- /findings -->\n",
        "docs/more/a.md": "# A\n\n## Part\n\n[A folder](../../figures/01_a/), [a table](../../figures/findings.csv)\n",
        "figures/01_a/contents.csv": "file,caption\nt.csv,Table 42.\ncontents.csv,Ann et al.\n",
        "figures/01_a/t.csv": "a\n",
        "figures/01_a/findings.csv": "paper,conclusion,verdict,evidence,file\nx,T <b>rises,fails,By 2 K.,01_a/t.csv\n",
        "notebooks/01_a.ipynb": nbformat.writes(new_notebook(cells=cells, metadata=metadata)),
        "notebooks/Untitled.ipynb": "",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    builder.build(root, site)
    front, readme, notebook, reference, commands = (
        (site / f"{name}.html").read_text(encoding="utf-8")
        for name in ("index", "README", "notebooks/01_a", "reference", "commands")
    )
    assert "T &lt;b&gt;rises" in front and 'class="verdict fails"' in front and "01_a.html#file-01-a-t-csv" in front
    assert all(words in front for words in ("A legend.", "Ann et al.", "Her terms.", "docs/more/a.html"))
    assert "Twice" not in front + readme
    assert "<details" in notebook and "_static/mathjax/" in notebook and "Table 42." in notebook
    assert all(f'id="hydratelib.{name}"' in reference for name in hl.__all__)
    assert all(f"usage: hydratelib {name}" in commands for name in COMMANDS)
    assert "Left out Untitled.ipynb" in capsys.readouterr().err

    (root / "docs/more/a.md").write_text("# A\n\n[Gone](gone.md) [too](lost.csv)\n")
    cells[1].execution_count = 1
    nbformat.write(new_notebook(cells=cells, metadata=metadata), root / "notebooks/01_a.ipynb")
    with pytest.raises(SystemExit, match=r"(?s)(?=.*gone\.md)(?=.*lost\.csv)(?=.*'part')"):
        builder.build(root, site)
    assert (site / "index.html").read_text(encoding="utf-8") == front
    with pytest.raises(SystemExit, match="something other than a built site"):
        builder.build(root, root)


def test_each_figure_and_table_of_a_cell_has_its_own_anchor(builder):
    picture, table = (new_output("display_data", {kind: ""}) for kind in ("image/png", "text/html"))
    same, other = (new_output("display_data", {"text/markdown": text}) for text in ("Same.", "Other."))
    files = {"a.png": "Same.", "b.png": "Same.", "c.csv": "Other.", "d.csv": "Not shown."}
    outputs = importlib.import_module("site_pages").with_anchors([picture, same, picture, same, other, table], files)
    assert [output.data.get("text/markdown", "") for output in outputs] == [
        *("(file-a-png)=", "", "Same."),
        *("(file-b-png)=", "", "Same."),
        *("(file-c-csv)=", "Other.", ""),
    ]
    assert list(files) == ["d.csv"]


def test_the_gallery_links_only_to_what_is_there(tmp_path):
    folder = tmp_path / "results/06_own_run 7"
    folder.mkdir(parents=True)
    (folder / "contents.csv").write_text("file,caption\na.pdf,\na.png,T [K].\ncontents.csv,Mine\n")

    def page():
        write_gallery(folder.parent)
        return (folder.parent / "README.md").read_text(encoding="utf-8")

    assert r"![T \[K\].](06_own_run%207/a.png)" in page() and "PDF" not in page() and ".ipynb" not in page()
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/06_own.ipynb").touch()
    (folder / "a.pdf").touch()
    assert "[PDF](06_own_run%207/a.pdf)" in page() and "(../notebooks/06_own.ipynb)" in page()


def test_raw_html_may_not_break_a_link_or_need_the_network(builder, tmp_path):
    links = '<p id="x"><a href="#x"></a><a href="https://example.org"></a><a href="#y"></a><img src="b.png">'
    (tmp_path / "a.html").write_text(links + '<script src="https://example.org/m.js"></script>')
    assert [fault.split()[-1] for fault in builder.faults(tmp_path)] == ["#y", "b.png", "https://example.org/m.js"]
