"""What a notebook shows and saves: figures, tables and rows of the scorecard."""

import io
import math
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from IPython.display import Image, display
from matplotlib.figure import Figure

from hydratelib.core.writing import significant, to_csv, write_whole

COLUMNS = ["paper", "item", "quantity", "published", "computed", "tolerance", "status", "file", "note"]
STATUSES = ["reproduced", "substituted", "differs", "transcribed", "missing-input"]
BEYOND = "Beyond the tolerance."  # opens the note of a substituted row that disagrees
CONTENTS, SCORES = "contents.csv", "scorecard.csv"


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
        display(frame)


class Report:
    """The output of one notebook. It is always shown, and saved in `out`/`folder` unless `out` is None.

    A scorecard row points to the figure or table that was shown last.
    """

    def __init__(self, folder: str, out: str | Path | None, paper: str = "") -> None:
        self.folder, self.paper = folder, paper
        self.path = None if out is None else Path(out) / folder
        self.contents: dict[str, str] = {}
        self.rows: list[list[object]] = []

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
        self.save(
            f"{name}.pdf", render("pdf", 300, CreationDate=None, Creator=None, Producer=None) if self.path else b""
        )
        self.save(f"{name}.png", png, caption)
        display(Image(png, width=round(90 * figure.get_figwidth()), alt=caption))

    def table(
        self, name: str, frame: pd.DataFrame, caption: str, digits: int = 4, decimals: Mapping[str, int] | None = None
    ) -> None:
        frame = rounded(frame.reset_index(drop=not any(frame.index.names)), digits, decimals)
        self.save(f"{name}.csv", to_csv(frame), caption)
        show(frame)

    def record(
        self,
        item: str,
        quantity: str,
        status: str,
        note: str,
        computed: float = math.nan,
        published: float = math.nan,
        tolerance: float = math.nan,
    ) -> None:
        """A row whose status no comparison decides: transcribed, missing-input, or with no printed number."""
        if status not in STATUSES:
            raise ValueError(f"{status!r} is not a status of the scorecard")
        places = 2 - math.floor(math.log10(tolerance)) if tolerance > 0 else None
        computed = significant(computed, 4) if places is None else round(float(computed), places) + 0.0
        file = f"{self.folder}/{list(self.contents)[-1]}"
        numbers = [significant(published, 10), computed, significant(tolerance, 3)]
        self.rows.append([self.paper, item, quantity, *numbers, status, file, note])

    def compare(
        self,
        item: str,
        quantity: str,
        published: float,
        computed: float,
        tolerance: float,
        note: str = "",
        *,
        stand_in: str = "",
        cause: str = "Cause unknown.",
    ) -> None:
        """A computed number beside a published one. `cause` enters the note only if they disagree."""
        agrees = abs(computed - published) <= tolerance * (1 + 1e-9)
        status = "substituted" if stand_in else "reproduced" if agrees else "differs"
        parts = [BEYOND if stand_in and not agrees else "", note, "" if agrees else cause]
        parts.append(stand_in and f"Stand-in: {stand_in}.")
        self.record(item, quantity, status, " ".join(filter(None, parts)), computed, published, tolerance)

    def claim(self, item: str, text: str, holds: bool, note: str = "", **context: str) -> None:
        """A statement of the paper that the notebook tests: 1 is true, 0 false."""
        self.compare(item, f"claim (1 = holds): {text}", 1, float(holds), 0, note, **context)

    def finish(self) -> None:
        """Show the notebook's part of the scorecard, and save it with the list of files."""
        if self.rows:
            scores = pd.DataFrame(self.rows, columns=COLUMNS)
            self.save(SCORES, to_csv(scores))
            show(scores.drop(columns=["paper", "file"]))
        self.save(CONTENTS, to_csv(pd.DataFrame(self.contents.items(), columns=["file", "caption"])))
