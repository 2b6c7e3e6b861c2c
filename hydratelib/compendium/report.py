"""What a notebook shows and saves: figures, tables and prose, and at its end the scorecard."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from hydratelib.core.parameters import DATA
from hydratelib.core.writing import significant, to_csv, writable, write_whole

from .scorecard import COLUMNS, FINDING_COLUMNS, Scorecard

CONTENTS, SCORES, FINDINGS = "contents.csv", "scorecard.csv", "findings.csv"
_PLACE = ("journal", "howpublished", "publisher", "volume", "pages")  # the fields that say where a reference appeared


class _Prose(Markdown):
    def __repr__(self) -> str:
        return str(self.data)


class _Table:
    """A table that pandas 2 and 3 show alike: only 3 tells today's MathJax to leave it alone."""

    def __init__(self, frame: Any) -> None:
        self.frame = frame

    def __repr__(self) -> str:
        return repr(self.frame)

    def _repr_html_(self) -> str | None:
        html = self.frame._repr_html_() if isinstance(self.frame, pd.DataFrame) else None  # type: ignore[operator]
        return html and html.replace('tex2jax_ignore"', 'tex2jax_ignore mathjax_ignore"', 1)


def rounded(frame: pd.DataFrame, digits: int = 4, decimals: Mapping[str, int] | None = None) -> pd.DataFrame:
    """Significant digits, or fixed `decimals` for the columns named. Noise would differ between machines.

    Temperatures and their differences, in columns named *_K, get two decimals.
    """
    places = {name: 2 for name in frame if str(name).endswith("_K")} | dict(decimals or {})
    result = frame.copy()
    for name in frame.select_dtypes("float"):
        column = frame[name]
        result[name] = column.round(places[name]) if name in places else column.map(lambda v: significant(v, digits))
        result[name] += 0.0  # no negative zero
    return result


def show(frame: pd.DataFrame) -> None:
    """Display every digit that `rounded` left. nbval compares this output."""
    with pd.option_context(
        "display.max_rows", 150, "display.max_columns", None, "display.max_colwidth", None,
        "display.width", 250, "display.float_format", "{:.9g}".format, "display.html.use_mathjax", False,
    ):  # fmt: skip
        display(_Table(frame))


def escaped(text: str) -> str:
    """Plain text for a Markdown page. A caption may hold a user's file name."""
    return re.sub(r"([\\`*_\[\]<>|$&])", r"\\\1", " ".join(text.split()))


def read_text_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def read_captions(folder: Path) -> dict[str, str]:
    """Of each file that a notebook left in this folder. That of CONTENTS is the notebook's title."""
    return dict(read_text_table(folder / CONTENTS).to_numpy().tolist()) if (folder / CONTENTS).exists() else {}


def citation(key: str) -> str:
    """An entry of data/references.bib as a line of Markdown."""
    entries = re.split(r"^@\w+\{", (DATA / "references.bib").read_text(encoding="utf-8"), flags=re.M)
    entry = next((entry for entry in entries if entry.startswith(f"{key},")), None)
    if entry is None:
        raise ValueError(f"{key!r} is no key of references.bib")
    fields = {name: escaped(text.strip("{}")) for name, text in re.findall(r"(\w+) = \{(\{?[^{}]*)\}", entry)}
    authors = fields.get("author", "").replace(" and others", " et al.").replace(" and ", "; ")
    year = f" ({fields['year']})" if "year" in fields else ""
    place = ", ".join(fields[name] for name in _PLACE if name in fields)
    doi = f"doi:{fields['doi']}" if "doi" in fields else ""
    parts = [authors + year, fields.get("title", ""), place, doi, fields.get("note", "")]
    return " ".join(part.strip().removesuffix(".") + "." for part in parts if part)


class Report(Scorecard):
    """The output of one notebook. It is always shown, and saved in `out`/`folder` unless `out` is None.

    `paper` is its key in the scorecard, and `title` heads its part of the gallery.
    """

    def __init__(self, folder: str, out: str | Path | None, paper: str = "", title: str = "") -> None:
        super().__init__(folder, paper)
        self.path = None if out is None else Path(out) / folder
        self.title = title or folder
        if self.path:
            writable(self.path, folder=True)

    def save(self, file: str, content: str | bytes, caption: str = "") -> None:
        self.contents[file] = caption
        if self.path:
            self.path.mkdir(parents=True, exist_ok=True)
            write_whole(self.path / file, content)

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        def render(form: str, dpi: int, **metadata: None) -> bytes:
            figure.savefig(buffer := io.BytesIO(), format=form, dpi=dpi, metadata=metadata)
            return buffer.getvalue()

        png = render("png", 130, Software=None)
        pdf = render("pdf", 300, CreationDate=None, Creator=None, Producer=None) if self.path else b""
        self.save(f"{name}.pdf", pdf)
        self.save(f"{name}.png", png, caption)
        display(Image(png, width=round(90 * figure.get_figwidth()), alt=caption))
        self.say(escaped(caption))

    def table(
        self, name: str, frame: pd.DataFrame, caption: str, digits: int = 4, decimals: Mapping[str, int] | None = None
    ) -> None:
        frame = rounded(frame.reset_index(drop=not any(frame.index.names)), digits, decimals)
        self.save(f"{name}.csv", to_csv(frame), caption)
        self.say(escaped(caption))
        show(frame)

    def say(self, text: str) -> None:
        """Prose with computed numbers in it, as Markdown. nbval compares it."""
        display(_Prose(text))

    def references(self, *keys: str) -> None:
        """List these entries of data/references.bib."""
        self.say("\n".join(f"- {line}" for line in sorted(map(citation, keys))))

    def finish(self) -> None:
        """Show the notebook's part of the scorecard and its findings, and save them with the list of files."""
        if self.rows:
            scores = pd.DataFrame(self.rows, columns=COLUMNS)
            self.save(SCORES, to_csv(scores))
            show(scores.drop(columns=["paper", "file"]))
        if self.findings:
            self.save(FINDINGS, to_csv(pd.DataFrame(self.findings, columns=FINDING_COLUMNS)))
            self.say("\n".join(self._finding_line(*finding[1:4]) for finding in self.findings))
        self.contents[CONTENTS] = self.title
        self.save(CONTENTS, to_csv(pd.DataFrame(self.contents.items(), columns=["file", "caption"])), self.title)

    def _finding_line(self, conclusion: str, verdict: str, evidence: str) -> str:
        line = f"- {conclusion}: **{verdict}**. {evidence}"
        if conclusion in self.power:
            true, false = self.power[conclusion]
            line += f" *The test passes in {true:.0%} of the true worlds and {false:.0%} of the false ones.*"
        return line


class Audit(Report):
    """The output of a paper's audit, which joins that of the paper's own notebook in the same folder."""

    def __init__(self, folder: str, out: str | Path | None, paper: str) -> None:
        super().__init__(folder, out, paper)
        if self.path:
            self.contents = read_captions(self.path)
            self.title = self.contents.pop(CONTENTS, self.title)

    def _file(self, item: str, file: str) -> str:
        """The paper's own notebook need not have run, so its files are taken on trust."""
        if match := re.fullmatch(r"(Table|Figure) (\d+)", item):
            file = file or (f"table_{match[2]}.csv" if match[1] == "Table" else f"figure_{match[2]}.png")
        return f"{self.folder}/{file}" if "." in file else super()._file(item, file)
