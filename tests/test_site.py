"""The site's builder, on a project of one notebook. `make site` builds the real one."""

import runpy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import hydratelib as hl
from hydratelib.core.parameters import ROOT

pytest.importorskip("myst_nb")
BUILDER = runpy.run_path(str(ROOT / "tools/build_site.py"))


def test_the_site_is_built_and_a_broken_link_leaves_it_as_it_was(tmp_path):
    root, site = tmp_path / "{é} x", tmp_path / "site"
    files = {
        "README.md": "# hydratelib\n\nThe opening.\n",
        "docs/a.md": "# A\n\n## Part\n\n[A folder](../figures/01_a/) and [a table](../figures/findings.csv).\n",
        "figures/README.md": "# Gallery\n",
        "figures/01_a/table_1.csv": "a\n",
        "figures/findings.csv": "paper,conclusion,verdict,evidence,file\nx,T <b>rises,fails,By 2 K.,01_a/table_1.csv\n",
        "notebooks/01_a.ipynb": nbformat.writes(
            new_notebook(
                cells=[new_markdown_cell("# One\n\n$x^2$ [A](../docs/a.md#part)"), new_code_cell('r.table("table_1")')],
                metadata={"language_info": {"name": "python"}},
            )
        ),
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    BUILDER["build"](root, site)
    front, notebook, reference = (
        (site / f"{name}.html").read_text(encoding="utf-8") for name in ("index", "notebooks/01_a", "reference")
    )
    assert "T &lt;b&gt;rises" in front and 'class="verdict fails"' in front and "01_a.html#file-01-a-table-1" in front
    assert "<details" in notebook and "_static/mathjax/" in notebook
    assert all(f'id="hydratelib.{name}"' in reference for name in hl.__all__)

    (root / "docs/a.md").write_text("# A\n\n[Gone](gone.md)\n")
    with pytest.raises(SystemExit, match=r"(?s)(?=.*gone\.md)(?=.*'part')"):
        BUILDER["build"](root, site)
    assert (site / "index.html").read_text(encoding="utf-8") == front
    with pytest.raises(SystemExit, match="something other than a built site"):
        BUILDER["build"](root, root)


def test_raw_html_may_not_break_a_link_or_need_the_network(tmp_path):
    links = '<p id="x"><a href="#x"></a><a href="https://example.org"></a><a href="#y"></a><img src="b.png">'
    (tmp_path / "a.html").write_text(links + '<script src="https://example.org/m.js"></script>')
    assert [fault.split()[-1] for fault in BUILDER["faults"](tmp_path)] == ["#y", "b.png", "https://example.org/m.js"]
