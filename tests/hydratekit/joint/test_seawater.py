import subprocess
import sys

import gsw
import numpy as np
import pytest

import hydratelib as hl
from hydratekit.joint import Joint
from hydratelib.composition import make_feed
from hydratelib.core.constants import ATM, T0, R


def sea(practical):
    return {"seawater": gsw.SR_from_SP(practical) / 1e3}


@pytest.mark.parametrize("salinity", [5.0, 20.0, 35.0, 41.0])
@pytest.mark.parametrize("dbar", [0.0, 1000.0])
def test_sea_water_freezes_where_teos_10_says(salinity, dbar):
    """Against pure water at the same pressure, so that the model's ice drops out."""
    T, p = T0 + gsw.t_freezing([salinity, 0], dbar, 0), np.full(2, ATM + 1e4 * dbar)
    state = Joint().state(make_feed("N2", {"seawater": [salinity / 1e3, 0]})[0], T, p)
    gap = (state.liquid - state.ice) * R * T**2 / 6008  # in K
    assert gap[0] == pytest.approx(gap[1], abs=0.06)


def test_methane_in_sea_water_against_published_values():
    """Neither is an input. The tolerances are the model's interval, about 0.4 K or 4 % in p."""
    p = np.array([3e6, 5e6, 10e6])
    depression = hl.equilibrium("CH4", p=p).T - hl.equilibrium("CH4", p=p, aqueous=sea(33.5)).T
    assert depression == pytest.approx(1.1, abs=0.25)  # Dickens & Quinby-Hunt, "about 1.1 K"
    found = hl.equilibrium("CH4", T=285.0, aqueous=sea(35))
    assert found.p == pytest.approx(10.47e6, rel=0.04) and found.status == "ok"  # Tishchenko's correlation


def test_beyond_teos_10_it_is_flagged_and_stays_smooth():
    salinity = np.linspace(0, 0.2, 101)
    curve = hl.equilibrium("CH4", p=10e6, aqueous={"seawater": salinity})
    assert curve.T[0] == pytest.approx(hl.equilibrium("CH4", p=10e6).T, abs=1e-7)
    assert (np.diff(curve.T) < 0).all() and np.abs(np.diff(curve.T, 2)).max() < 0.01
    assert ((curve.status == "ok") == (salinity < 0.0421)).all()
    assert "TEOS-10" in hl.equilibrium("CH4", p=150e6, aqueous=sea(35)).status


@pytest.mark.parametrize("inhibitor", ["MEG", "methanol", "NaCl"])
def test_sea_water_saves_some_inhibitor(inhibitor):
    fresh, salty = (hl.inhibitor_dose("CH4", inhibitor, T=278.0, p=10e6, aqueous=w) for w in (None, sea(35)))
    assert 0.01 < fresh.mass_fraction - salty.mass_fraction < 0.06
    dosed = {"seawater": sea(35)["seawater"] * (1 - salty.mass_fraction), inhibitor: salty.mass_fraction}
    assert abs(hl.equilibrium("CH4", p=10e6, aqueous=dosed).T - 278) < 1e-4


def test_a_first_point_does_not_load_gsw():
    code = "import sys, hydratelib as hl; hl.equilibrium('CH4', p=5e6); sys.exit('gsw' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
