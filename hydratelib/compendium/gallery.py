"""The findings, the scorecard and the gallery page of an output folder, from what each notebook left in it."""

from pathlib import Path
from urllib.parse import quote

import pandas as pd

from hydratelib.core.writing import to_csv, write_whole

from .report import CONTENTS, FINDINGS, SCORES, escaped, read_captions, read_text_table
from .scorecard import BEYOND, COLUMNS, FINDING_COLUMNS, STATUSES

TITLE = "# hydratelib gallery"


def totals(scores: pd.DataFrame) -> str:
    """The scorecard's rows by paper and status, as a Markdown table. Self-tests are counted apart, below it."""
    statuses = [status for status in STATUSES if status != "self-test"]
    own = scores["status"] == "self-test"
    lines = ["| paper | " + " | ".join(statuses) + " |", "|---|" + "--:|" * len(statuses)]
    for paper, rows in [*scores[~own].groupby("paper", sort=False), ("all", scores[~own])]:
        counts = {status: str((rows["status"] == status).sum()) for status in statuses}
        if beyond := rows["note"].str.startswith(BEYOND).sum():
            counts["substituted"] += f" ({beyond} beyond tolerance)"
        lines.append(f"| {paper} | " + " | ".join(counts.values()) + " |")
    if own.any():
        lines.append(f"\nAnother {own.sum()} rows are self-tests of our code, which say nothing about the papers.")
    return "\n".join(lines)


def _joined(folders: list[Path], file: str, columns: list[str]) -> pd.DataFrame:
    """A column that a folder of an older release lacks is left empty."""
    parts = [read_text_table(folder / file) for folder in folders if (folder / file).exists()]
    return (pd.concat(parts) if parts else pd.DataFrame()).reindex(columns=columns, fill_value="").fillna("")


def _section(folder: Path) -> list[str]:
    """One notebook's title, findings, figures and tables. It links to the notebook if the two lie in one checkout."""
    captions = read_captions(folder)
    title = captions.pop(CONTENTS, folder.name)
    findings = [
        f"- {escaped(conclusion)}: **{verdict}**. {escaped(evidence)} [Evidence]({quote(file)})"
        for _, conclusion, verdict, evidence, file, *_ in _joined([folder], FINDINGS, FINDING_COLUMNS).to_numpy()
    ]
    notebooks = sorted(folder.resolve().parent.parent.glob(f"notebooks/{folder.name[:3]}*.ipynb"))
    sources = [f"From the notebook [{escaped(path.stem)}](../notebooks/{quote(path.name)})." for path in notebooks[:1]]
    figures, tables = [], []
    for file, caption in captions.items():
        link = quote(f"{folder.name}/{file}")
        if file.endswith(".png"):
            pdf = f" [PDF]({link.removesuffix('png')}pdf)" if (folder / file).with_suffix(".pdf").exists() else ""
            figures.append(f"![{escaped(caption or file)}]({link})\n\n{escaped(caption)}{pdf}")
        elif caption:
            tables.append(f"- [{escaped(file)}]({link}): {escaped(caption)}")
    return [f"## {escaped(title)}", *sources, "\n".join(findings), *figures, "\n".join(tables)]


def write_gallery(out: Path) -> list[str]:
    """Write the three files at the top of `out`, and return the names of those that changed."""
    folders = sorted(path.parent for path in out.glob(f"[0-9][0-9]_*/{CONTENTS}"))
    scores = _joined(folders, SCORES, COLUMNS)
    page = [TITLE, "The notebooks write this folder."]
    page += [part for folder in folders for part in _section(folder)]
    if len(scores):
        page += ["## The scorecard", f"The rows of [the scorecard]({SCORES}), behind [the findings]({FINDINGS}):"]
        page.append(totals(scores))
    texts = {
        SCORES: to_csv(scores),
        FINDINGS: to_csv(_joined(folders, FINDINGS, FINDING_COLUMNS)),
        "README.md": "\n\n".join(filter(None, page)) + "\n",
    }
    stored = {name: (out / name).read_bytes() for name in texts if (out / name).exists()}
    changed = [name for name, text in texts.items() if stored.get(name) != text.encode()]
    for name in changed:
        write_whole(out / name, texts[name])
    return changed
