"""`hydrate_at`: against `equilibrium` on the boundary, against identities off it, and on a model with known answers."""

import pickle
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.physics import AVOGADRO, STRUCTURES, R
from hydratelib.physics.model import Model, State

THF = {"aqueous": {"THF": 0.19}}
KHAN = {"promoter": "MCH", "model": "khan"}
SYSTEMS = {
    "methane": ("CH4", {}),
    "retrograde propane": ("C3H8", {}),
    "inhibited gas": ({"CH4": 0.9, "C2H6": 0.06, "C3H8": 0.04}, {"aqueous": {"MEG": 0.2}}),
    "hydrogen": ("H2", {}),
    "THF": ("H2", THF),
    "THF beside ice": ("H2", {"aqueous": {"THF": 0.01}}),
    "khan": ({"CH4": 0.5, "H2": 0.5}, KHAN),
    "klauda_sandler": ("CO2", {"model": "klauda_sandler"}),
    "lattice_distortion": ("H2", THF | {"model": "lattice_distortion"}),
    "swapped": ("CH4", KHAN | {"aqueous": {"NaCl": 0.05}, "model": hl.get_model("khan").replace(solution="joint")}),
}


@dataclass(frozen=True)
class Windows(Model):
    """Made up: a half-filled sI that is stable from 200 to 280 K, and again from 320 to 340 K, above 1 MPa only."""

    name = "windows"
    T_step = 5.0

    def check(self, feed):
        self.allow(feed, ["CH4"])

    def state(self, feed, T, p):
        drive = np.where(p > 1e6, 0.01 * np.fmax(40 - abs(T - 240), 10 - abs(T - 330)), -1)
        lattice = {"sI": STRUCTURES["sI"].nu.sum() * np.log(2) - drive}
        return State(("CH4",), {"sI": np.ones((len(T), 2, 1))}, lattice, 0 * T + 1, 0 * T, np.full(len(T), "V"))

    def volume(self, feed, structure, T, p, occupancy):
        return np.full(len(T), AVOGADRO * 12e-10**3 / 46)

    def caveats(self, feed, T, p, state):
        return iter(())


@pytest.mark.parametrize(("gas", "options"), SYSTEMS.values(), ids=SYSTEMS)
def test_on_the_boundary_it_agrees_with_equilibrium(gas, options):
    for known in ({"p": [40e6, 60e6, 150e6]}, {"T": [255.0, 272.5, 278.0]}):
        point = hl.equilibrium(gas, **known, **options)
        found = np.isfinite(point.T + point.p)
        held = hl.hydrate_at(gas, T=point.T[found], p=point.p[found], **options)
        assert found.any() and held.stable.all() and (held.subcooling == 0).all()
        ours, theirs = held.to_frame(), point.to_frame()[found]
        assert ours.structure.tolist() == theirs.structure.tolist()
        for column in ours.columns.intersection(theirs.columns).drop(["structure", "status"]):
            assert ours[column].tolist() == pytest.approx(theirs[column].tolist(), rel=1e-6, abs=1e-12)
        assert not (held.ok & ~point.ok[found]).any()


@pytest.mark.parametrize(("gas", "options"), SYSTEMS.values(), ids=SYSTEMS)
def test_stable_and_subcooling_and_the_capacities_tell_one_story(gas, options):
    random = np.random.default_rng(9)
    T, p = np.append(random.uniform(241, 310, 40), 255), np.append(10 ** random.uniform(5, 8.4, 40), 150e6)
    held, melts = hl.hydrate_at(gas, T=T, p=p, **options), hl.equilibrium(gas, p=p, **options).T
    assert held.stable.any() and not held.stable.all()
    assert (held.subcooling[held.stable] > 0).all() and (held.subcooling[~held.stable] < 0).all()
    finite = np.isfinite(held.subcooling)
    assert held.subcooling[finite] == pytest.approx((melts - T)[finite])
    for values in (held.density, held.hydration_number, *held.gas_volume.values(), *held.occupancy["small"].values()):
        assert (np.isfinite(values) == held.stable).all()
    assert ((held.structure != "") == held.stable).all()
    assert [status.startswith("no hydrate") for status in held.status] == (~held.stable).tolist()


def test_pressure_melts_the_hydrate_of_liquid_propane():
    held = hl.hydrate_at("C3H8", T=277.0, p=[0.1e6, 1e6, 90e6])
    assert held.stable.tolist() == [False, True, False] and np.sign(held.subcooling).tolist() == [-1, 1, -1]


def test_the_balance_decides_where_there_is_no_boundary():
    assert np.isnan(hl.equilibrium("H2", T=275.0, **THF).p)  # THF's hydrate needs no gas
    assert hl.hydrate_at("H2", T=275.0, p=1e5, **THF).subcooling == pytest.approx(277.45 - 275, abs=0.1)
    never = hl.hydrate_at("H2", T=270.0, p=1e6)
    assert never.stable is False and never.subcooling == -np.inf and "no hydrate forms" in never.status


def test_a_users_model_with_two_windows_gives_an_edge_on_the_right_side():
    held = hl.hydrate_at("CH4", T=[150, 250, 290, 325, 350], p=5e6, model=Windows())
    assert held.stable.tolist() == [False, True, False, True, False]
    assert held.subcooling[:4] == pytest.approx([-np.inf, 30, -10, 15])
    assert held.subcooling[4] == pytest.approx(hl.equilibrium("CH4", p=5e6, model=Windows()).T - 350)
    assert "the model fails" in held.status[0]
    assert held.hydration_number[1] == pytest.approx(46 / 4) and held.status[1] == "ok"
    assert held.gas_volume["CH4"][1] == pytest.approx(4 / AVOGADRO / 12e-10**3 * 0.022414, rel=1e-4)


@pytest.mark.slow
def test_hydrogen_follows_a_langmuir_isotherm_in_coolprops_fugacity():
    from CoolProp import CoolProp

    p, hydrogen, fugacity = np.array([1e6, 3e6, 10e6]), CoolProp.AbstractState("HEOS", "Hydrogen"), []
    for value in p:
        hydrogen.update(CoolProp.PT_INPUTS, value, 270.0)
        fugacity.append(hydrogen.fugacity(0))
    theta = hl.hydrate_at("H2", T=270.0, p=p, **THF).occupancy["small"]["H2"]
    constant = theta / (1 - theta) / fugacity
    assert constant == pytest.approx(constant[0], rel=0.02)


def test_the_gas_volume_is_that_of_the_mass_fraction_and_leaves_out_the_promoter():
    held = hl.hydrate_at("H2", T=270.0, p=30e6, **THF)
    assert list(held.gas_volume) == ["H2"]
    assert held.gas_volume["H2"] * 2.016e-3 * 101325 / (R * 273.15) == pytest.approx(
        held.mass_fraction["H2"] * held.density, rel=1e-3
    )


@pytest.mark.parametrize(
    ("gas", "T", "p", "options", "words"),
    [
        ("CH4", 275, 10e6, {}, "ok"),
        ("CH4", 160, 2e4, {}, "ok"),
        ("N2", 265, 30e6, {}, "ok"),
        ({"CH4": 0.98, "H2": 0.02}, 275, 10e6, {}, "ok"),
        ("CH4", 275, 5e6, KHAN, "ok"),
        ("H2", 275, 5e6, THF, "extrapolated: the capacity for H2"),
        ({"CH4": 0.25, "H2": 0.75}, 274, 10e6, KHAN, "extrapolated: the capacity for H2"),
        ("N2", 275, 150e6, {}, "extrapolated: the capacity for N2"),
        ("C3H8", 205, 1e6, {}, "extrapolated: C3H8 is validated down to"),
        ("CH4", 260, 1e6, KHAN, "extrapolated: T is outside 270-295 K"),
        ("CH4", 275, 0.5e6, KHAN, "no hydrate: none is stable here; for the subcooling, T is outside 270-295 K"),
    ],
)
def test_the_status_doubts_what_is_untested_and_nothing_else(gas, T, p, options, words):
    status = hl.hydrate_at(gas, T=T, p=p, **options).status
    assert status.startswith(words) and status.count("; ") == words.count("; ")


def test_beyond_the_limits_only_a_melted_hydrate_is_known():
    held = hl.hydrate_at("CH4", T=[110, 275, 500], p=[5e6, 2e9, 5e6])
    assert not held.stable.any() and all("beyond the model's limits" in status for status in held.status)
    assert [status.partition(":")[0] for status in held.status] == ["no answer", "no answer", "no hydrate"]
    assert held.subcooling == pytest.approx([np.nan, np.nan, hl.equilibrium("CH4", p=5e6).T - 500], nan_ok=True)


def test_slips_of_unit():
    with pytest.raises(hl.InputError, match="looks like °C"):
        hl.hydrate_at("CH4", T=4.0, p=5e6)
    for p in (30, 300, 30_000):  # MPa, bar and kPa
        assert "Is it in Pa?" in hl.hydrate_at("CH4", T=275.0, p=p).status
        assert "Is it in Pa?" in hl.hydrate_at("H2", T=275.0, p=p, **THF).status


def test_arrays_broadcast_and_may_be_empty():
    share = np.array([0.01, 0.1])[:, None, None]
    held = hl.hydrate_at({"CH4": 1 - share, "C3H8": share}, T=[[275], [285], [295]], p=[2e6, 4e6, 6e6, 8e6])
    one = hl.hydrate_at({"CH4": 0.9, "C3H8": 0.1}, T=285, p=6e6)
    assert held.T.shape == held.status.shape == (2, 3, 4) and len(held.to_frame()) == 24
    assert held.gas_volume["C3H8"][1, 1, 2] == pytest.approx(one.gas_volume["C3H8"])
    assert hl.hydrate_at("H2", T=[], p=5e6, **THF).mass_fraction["H2"].shape == (0,)
    with pytest.raises(hl.InputError, match="shapes do not match"):
        hl.hydrate_at("CH4", T=[275, 276], p=[1e6, 2e6, 3e6])


def test_the_result_is_sealed_and_survives_text_and_a_pickle():
    held = pickle.loads(pickle.dumps(hl.hydrate_at("H2", T=[270.0], p=30e6, aqueous="5.56 mol% THF")))
    assert held.structure[0] == "sII" and not held.mass_fraction["H2"].flags.writeable
    assert "subcooling_K" in repr(held) and "<table" in held._repr_html_()


def test_a_users_species_has_its_plain_name_and_its_own_mass():
    mine = hl.Species("my guest", Tc=209.5, pc=5.5e6, omega=0, molar_mass=0.0838, kihara=(0.3e-10, 3.15e-10, 170))
    held = hl.hydrate_at("my guest", T=270.0, p=10e6, model=hl.get_model().replace(species=[mine]))
    assert held.mass_fraction["my guest"] == pytest.approx(83.8 / (83.8 + 18.015 * held.hydration_number), rel=1e-4)
    assert held.gas_volume["my guest"] > 100 and "not fitted" in held.status


@pytest.mark.slow
def test_a_papers_model_needs_no_kit():
    code = (
        "import sys; sys.modules['hydratekit'] = None; import hydratelib as hl\n"
        "assert hl.hydrate_at('CH4', T=275, p=5e6, promoter='MCH', model='khan').ok"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
