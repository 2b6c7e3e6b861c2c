import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.khan.model import Khan, hydrogen_ratios
from hydratelib.physics.cages import Kihara, printed_kihara
from hydratelib.physics.lattice import molar_volume


def test_khan_predicts_table_5():
    table = pd.read_csv(DATA / "published/khan_table5.csv")
    share = 1 / (1 + table.ratio_H2_to_CH4)
    given = {"gas": {"CH4": share, "H2": 1 - share}, "promoter": "MCH", "model": "khan"}
    curve = hl.equilibrium(**given, p=table.p_MPa * 1e6)
    error = np.abs(curve.T - table.T_K)
    assert error.mean() <= 0.45 and error.max() <= 1.2
    assert set(curve.structure) == {"sH"} and set(curve.phases) == {"Lw-H-L-V", "I-H-L-V"}
    assert hl.equilibrium(**given, T=curve.T).p == pytest.approx(table.p_MPa * 1e6, rel=1e-7)


def test_the_errata():
    assert molar_volume("sI", 12.03e-10) == pytest.approx(parameters("published/khan_table2")["sI"]["v0"], rel=1e-3)
    table = pd.read_csv(DATA / "published/khan_table5.csv")
    share = 1 / (1 + table.ratio_H2_to_CH4)
    given = {"gas": {"CH4": share, "H2": 1 - share}, "promoter": "MCH"}
    full = Khan({**printed_kihara(), "CH4": Kihara.from_row(parameters("ballard2002")["CH4"])})
    rise = hl.equilibrium(**given, model=full, T=table.T_K).p / hl.equilibrium(**given, model="khan", T=table.T_K).p
    assert [rise.min(), rise.max()] == pytest.approx([1.016, 1.027], abs=5e-4)
    low, high = (hl.equilibrium(**given, model="khan", p=(table.p_MPa + dp) * 1e6).T for dp in (0, 0.05))
    assert np.mean(high - low) == pytest.approx(0.06, abs=0.005)


def boundary(gas, model):
    return hl.equilibrium(gas, promoter="MCH", model=model, p=8e6).T


def test_a_closed_feed_obeys_the_phase_rule_and_the_lever_rule():
    """With methane alone the amounts cannot matter. With hydrogen, more liquid takes more methane from the vapour."""
    models = [Khan(), *(Khan(promoter_fraction=share) for share in (0.005, 0.1, 0.3))]
    assert np.ptp([boundary("CH4", model) for model in models]) < 1e-5
    mixed = [boundary("CH4=0.5;H2=0.5", model) for model in models]
    assert mixed[1] == pytest.approx(mixed[0], abs=0.01) and (np.diff(mixed) < 0).all()


def test_dissolved_gas_is_a_weak_inhibitor():
    assert 0.05 < boundary("CH4", Khan(gas_dissolves=False)) - boundary("CH4", Khan()) < 0.3


@pytest.mark.parametrize("share", [0, 1, 17, np.nan])
def test_a_promoter_fraction_is_a_fraction(share):
    with pytest.raises(hl.InputError, match="promoter_fraction"):
        Khan(promoter_fraction=share)


@pytest.mark.parametrize(
    ("gas", "aqueous", "message"), [("H2=1", "", "no methane"), ("CO2=1", "", "CO2"), ("CH4=1", "NaCl=0.03", "NaCl")]
)
def test_rows_that_the_model_cannot_take_are_refused(gas, aqueous, message):
    with pytest.raises(hl.InputError, match=message):
        hydrogen_ratios(pd.DataFrame({"gas": [gas], "aqueous": aqueous, "promoter": "MCH"}))
