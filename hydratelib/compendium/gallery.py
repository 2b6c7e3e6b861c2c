"""The scorecard and the gallery page of an output folder, from what each notebook left in it."""

import re
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from hydratelib.core.writing import to_csv, write_whole

from .report import BEYOND, COLUMNS, CONTENTS, SCORES, STATUSES

TITLE = "# hydratelib gallery"


def read_text_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def totals(scores: pd.DataFrame) -> str:
    """The scorecard's rows by paper and status, as a Markdown table."""
    lines = ["| paper | " + " | ".join(STATUSES) + " |", "|---|" + "--:|" * len(STATUSES)]
    for paper, rows in [*scores.groupby("paper", sort=False), ("all", scores)]:
        counts = {status: str((rows["status"] == status).sum()) for status in STATUSES}
        if beyond := rows["note"].str.startswith(BEYOND).sum():
            counts["substituted"] += f" ({beyond} beyond tolerance)"
        lines.append(f"| {paper} | " + " | ".join(counts.values()) + " |")
    return "\n".join(lines)


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&])", r"\\\1", " ".join(text.split()))


def write_gallery(out: Path) -> None:
    folders = sorted(path.parent for path in out.glob(f"[0-9][0-9]_*/{CONTENTS}"))
    parts = [read_text_table(folder / SCORES) for folder in folders if (folder / SCORES).exists()]
    scores = pd.concat(parts) if parts else pd.DataFrame(columns=COLUMNS, dtype=str)
    page = [TITLE, "The notebooks write this folder. Each figure is also there as a PDF."]
    if parts:
        page += [f"Rows of [the scorecard]({SCORES}):", totals(scores)]
    for folder in folders:
        page.append(f"## {_plain(folder.name)}")
        listed = [(f"{folder.name}/{file}", caption) for file, caption in read_text_table(folder / CONTENTS).to_numpy()]
        page += [
            f"{_plain(text)}\n\n![{Path(file).stem}]({quote(file)})" for file, text in listed if file.endswith(".png")
        ]
        files = [(file, text) for file, text in listed if text and not file.endswith(".png")]
        page.append("\n".join(f"- [{_plain(Path(file).name)}]({quote(file)}): {_plain(text)}" for file, text in files))
    write_whole(out / SCORES, to_csv(scores))
    write_whole(out / "README.md", "\n\n".join(filter(None, page)) + "\n")
