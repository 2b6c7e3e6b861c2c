"""Every result shows itself, and has a table and `ok`."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl

STATE = {"T": np.linspace(275, 280, 40), "p": 1e7}
RESULTS = {
    "equilibrium": lambda: hl.equilibrium("CH4", T=STATE["T"]),
    "quadruple_points": lambda: hl.quadruple_points("CO2"),
    "inhibitor_dose": lambda: hl.inhibitor_dose("CH4", "MEG", **STATE),
    "injection_rate": lambda: hl.injection_rate("CH4", "MEG", **STATE, gas_flow=500, water_flow=0.1),
    "hydrate_amount": lambda: hl.hydrate_amount("CH4", water=3, **STATE),
    "water_content": lambda: hl.water_content("CH4", aqueous="methanol=0.2", **STATE),
    "solubility": lambda: hl.solubility("CH4", **STATE),
    "sediment_zone": lambda: hl.sediment_zone("CH4", water_depth=2000, T=STATE["T"], gradient=0.04),
    "stability_zone": lambda: hl.stability_zone("CH4", depth=[0, 500, 1500], T=[288, 279, 276], gradient=0.04),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_short_to_show(name):
    result = RESULTS[name]()
    assert len(repr(result)) < 1200 and len(result._repr_html_()) < 10_000 and "<table" in result._repr_html_()
    assert isinstance(result.to_frame(), pd.DataFrame)
    assert np.array_equal(result.ok, np.asarray(result.status) == "ok")


def test_a_reason_shows_even_if_its_row_does_not():
    p = np.full(1000, 5e6)
    p[500] = 8e8
    curve = hl.equilibrium("CH4", p=p)
    for shown in (repr(curve), curve._repr_html_()):
        assert "999 of 1,000 ok" in shown and "extrapolated: p is above 500 MPa" in shown


def test_plot_names_a_wrong_ax():
    with pytest.raises(hl.InputError, match="ax: give one"):
        hl.plot(hl.equilibrium("CH4", p=5e6), ax=np.empty(2, object))
