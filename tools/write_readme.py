"""`make readme`: put the findings of figures/findings.csv between their markers in the README."""

import re
from pathlib import Path
from urllib.parse import quote

from hydratelib.compendium.gallery import read_text_table
from hydratelib.compendium.report import escaped
from hydratelib.core.writing import write_whole

ROOT = Path(__file__).resolve().parent.parent
TABLE = re.compile(r"(<!-- (\w+) -->\n\n)\| conclusion \|.*?\n\n", re.S)


def with_findings(readme: str) -> str:
    """Each paper's table follows a marker with its key, such as <!-- vins -->."""
    findings = read_text_table(ROOT / "figures/findings.csv")
    papers = {paper: rows.to_dict("records") for paper, rows in findings.groupby("paper", sort=False)}

    def table(match: re.Match[str]) -> str:
        rows = [
            f"| {escaped(row['conclusion'])} | [**{row['verdict']}**](figures/{quote(row['file'])}) "
            f"| {escaped(row['evidence'])} |"
            for row in papers.pop(match[2], [])
        ]
        return "\n".join([match[1] + "| conclusion | verdict | evidence |", "|---|---|---|", *rows]) + "\n\n"

    readme = TABLE.sub(table, readme)
    if papers:
        raise SystemExit(f"README.md has no marker and table for {', '.join(papers)}.")
    return readme


if __name__ == "__main__":
    write_whole(ROOT / "README.md", with_findings((ROOT / "README.md").read_text(encoding="utf-8")))
