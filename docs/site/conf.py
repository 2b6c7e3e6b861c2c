"""Sphinx's settings for `make site`. tools/build_site.py gathers the pages."""

from base64 import b64decode
from hashlib import sha256
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx import addnodes

import hydratelib

project = html_title = "hydratelib"
release = hydratelib.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
include_patterns = ["index.md", "README.md", "reference.rst", "equations.rst", "commands.rst", "figures/README.md"]
include_patterns += ["docs/**.md", "notebooks/[0-9][0-9]_*.ipynb", "notebooks/audit/[0-9][0-9]_*.ipynb"]

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
suppress_warnings = ["misc.highlighting_failure"]

nb_execution_mode = "off"  # the stored outputs, which `make test` compares with a fresh run
nb_render_markdown_format = "myst"
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
napoleon_google_docstring = napoleon_use_rtype = False
napoleon_use_ivar = True
smartquotes = False  # a quotation mark in a docstring is code
default_role = "literal"
python_maximum_signature_line_length = 200

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_theme_options = {"top_of_page_buttons": []}


def unlink_folders(app, doctree):
    """A link to a folder of the repository has no page here, so it is plain text."""
    here = Path(app.env.doc2path(app.env.docname)).parent
    for link in list(doctree.findall(addnodes.pending_xref)):
        if link.get("reftype") == "myst" and not link.get("refdomain") and (here / link["reftarget"]).is_dir():
            link.replace_self(nodes.inline("", "", *link.children))


def describe_figures(app, doctree):
    """MyST-NB drops a figure's alternative text, and names its file by its hash. That finds the text again."""
    path, texts = Path(app.env.doc2path(app.env.docname)), {}
    for cell in nbformat.read(path, 4).cells if path.suffix == ".ipynb" else []:
        for output in cell.get("outputs", []):
            if png := output.get("data", {}).get("image/png"):
                texts[sha256(b64decode(png)).hexdigest()] = output.metadata.get("image/png", {}).get("alt")
    for image in doctree.findall(nodes.image):
        image.setdefault("alt", texts.get(Path(image["uri"]).stem) or "A figure with no caption")


def setup(app):
    from pygments.lexers.special import TextLexer

    app.add_lexer("csv", TextLexer)
    app.connect("doctree-read", unlink_folders)
    app.connect("doctree-read", describe_figures)
