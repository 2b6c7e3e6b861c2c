import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA


def test_khan_predicts_table_5():
    table = pd.read_csv(DATA / "published/khan_table5.csv")
    share = 1 / (1 + table.ratio_H2_to_CH4)
    given = {"gas": {"CH4": share, "H2": 1 - share}, "promoter": "MCH", "model": "khan"}
    curve = hl.equilibrium(**given, p=table.p_MPa * 1e6)
    error = np.abs(curve.T - table.T_K)
    assert error.mean() <= 0.45 and error.max() <= 1.2
    assert set(curve.structure) == {"sH"} and set(curve.phases) == {"Lw-H-L-V", "I-H-L-V"}
    assert hl.equilibrium(**given, T=curve.T).p == pytest.approx(table.p_MPa * 1e6, rel=1e-7)
