"""`make readme`: put the main findings of figures/findings.csv under their markers in the README."""

import re
from pathlib import Path
from urllib.parse import quote

from hydratelib.compendium.gallery import read_text_table
from hydratelib.compendium.report import escaped
from hydratelib.core.writing import write_whole

ROOT = Path(__file__).resolve().parent.parent
LIST = re.compile(r"(<!-- (\w+) -->\n\n)- .*?\n\n", re.S)


def with_findings(readme: str) -> str:
    """Each paper's list follows a marker with its key, such as <!-- vins -->."""
    findings = read_text_table(ROOT / "figures/findings.csv").query("main == 'True'")
    papers = {paper: rows.to_dict("records") for paper, rows in findings.groupby("paper", sort=False)}

    def bullets(match: re.Match[str]) -> str:
        lines = [
            f"- {escaped(row['conclusion'])}: [**{row['verdict']}**](figures/{quote(row['file'])}). "
            + escaped(row["evidence"])
            for row in papers.pop(match[2], [])
        ]
        return match[1] + "\n".join(lines or ["- "]) + "\n\n"

    readme = LIST.sub(bullets, readme)
    if papers:
        raise SystemExit(f"README.md has no marker and list for {', '.join(papers)}.")
    return readme


if __name__ == "__main__":
    write_whole(ROOT / "README.md", with_findings((ROOT / "README.md").read_text(encoding="utf-8")))
