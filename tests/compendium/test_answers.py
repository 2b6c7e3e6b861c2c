"""The table that opens each paper's notebook is typed, and must say what the notebook computes."""

import json
import re

import pandas as pd
import pytest

from hydratelib.core.parameters import ROOT


@pytest.mark.parametrize("number", ["01", "02", "03", "04"])
def test_the_answer_gives_the_computed_verdicts(number):
    [notebook] = (ROOT / "notebooks").glob(f"{number}_*.ipynb")
    answer = "".join(json.loads(notebook.read_bytes())["cells"][0]["source"])
    found = pd.read_csv(ROOT / "figures" / notebook.stem / "findings.csv", index_col="conclusion").verdict
    assert dict(re.findall(r"^\| (.*?) \| \*\*(\w+)\*\*", answer, re.M)) == dict(found)
