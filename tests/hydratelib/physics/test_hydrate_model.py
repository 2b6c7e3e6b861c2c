"""One model of four parts: what can be swapped, what is refused, and that nothing is ignored."""

import dataclasses
import itertools
import pickle

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.papers.ghorbanzadeh import LatticeDistortion
from hydratelib.papers.khan import Khan
from hydratelib.papers.zhang import Zhang
from hydratelib.papers.zhang.langmuir_sets import munck
from hydratelib.physics import Kihara, peng_robinson, usual_reference
from hydratelib.physics.hydrate_model import ROLES
from hydratelib.physics.model import Model

SH = {"gas": "CH4", "p": 5e6, "promoter": "MCH"}
QUESTIONS = {
    "joint": {"gas": "CH4=0.9;C3H8=0.1", "p": 5e6, "aqueous": {"MEG": 0.1}},
    "khan": SH,
    "klauda_sandler": {"gas": "CH4", "p": 5e6},
    "lattice_distortion": {"gas": "H2", "p": 5e6, "aqueous": {"THF": 0.19}},
}
ICE, LIQUID = (usual_reference("sI", 1264.0, 1389.0, ice) for ice in (True, False))


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_model_is_its_four_parts(name):
    model = hl.get_model(name)
    assert type(model).state is hl.HydrateModel.state and all(callable(getattr(model, role)) for role in ROLES)
    rebuilt = hl.HydrateModel(**{role: getattr(model, role) for role in ROLES})
    expected = hl.equilibrium(**QUESTIONS[name], model=model).to_frame()
    for same in (rebuilt, pickle.loads(pickle.dumps(rebuilt)), hl.HydrateModel(**dict.fromkeys(ROLES, name))):
        assert hl.equilibrium(**QUESTIONS[name], model=same).to_frame().equals(expected)
    with pytest.raises(dataclasses.FrozenInstanceError):
        rebuilt.fluid = None


def test_a_swapped_fluid_is_the_released_argument_and_says_that_it_is_not_validated():
    for base in (Khan(), Khan(promoter_fraction=0.3)):
        swapped = hl.equilibrium(**SH, model=base.replace(fluid="PR"))
        for eos in (peng_robinson, "PR"):
            assert hl.equilibrium(**SH, model=dataclasses.replace(base, eos=eos)).T == swapped.T
        assert swapped.status == "extrapolated: no one has validated model 'khan' with another fluid"
        assert np.isnan(swapped.T_high) and hl.equilibrium(**SH, model=base).T != swapped.T
    assert hl.equilibrium(**SH, model=Khan().replace(fluid="SRK")).ok


def test_brine_lowers_khans_boundary_as_it_does_that_of_the_joint_model():
    def depression(model):
        fresh, salt = hl.equilibrium(**SH, aqueous={"NaCl": [0, 0.1]}, model=model).T
        return fresh - salt

    assert depression(Khan().replace(solution="joint")) == pytest.approx(depression("joint"), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", QUESTIONS)
def test_every_swap_answers_with_a_flag_or_is_refused(name):
    for role, other in itertools.product(ROLES, QUESTIONS):
        try:
            model = hl.get_model(name).replace(**{role: other})
            point = hl.equilibrium(**QUESTIONS[name], model=model)
        except hl.InputError:
            continue
        assert point.ok == (not model.swapped), (role, other)


def test_functions_serve_as_parts():
    khan = Khan()
    own = khan.replace(
        fluid=lambda feed, T, p: khan.fluid(feed, T, p),
        constants=lambda guest, structure, T: khan.constants(guest, structure, T),
        solution=lambda feed, T, p, fugacity, ln_ice: np.zeros(len(T)),
    )
    assert pytest.approx(hl.equilibrium(**SH, model=Khan(gas_dissolves=False)).T) == hl.equilibrium(**SH, model=own).T


def test_a_subclass_that_overrides_the_state_or_the_fluid_is_obeyed():
    class Salty(Khan):
        def state(self, feed, T, p):
            state = super().state(feed, T, p)
            return dataclasses.replace(state, liquid=state.liquid - 0.03)

    class Leaner(Khan):
        def fluid(self, feed, T, p):
            found = super().fluid(feed, T, p)
            return found._replace(fugacity=0.8 * found.fugacity)

    class Wrapped(Model):
        name, species = "wrapped", "a field of the user's"
        check, state, volume, caveats = (getattr(Salty(), key) for key in ("check", "state", "volume", "caveats"))

    for model in (Salty(), Leaner(), Wrapped()):
        T = hl.equilibrium(**SH, model=model).T
        assert hl.equilibrium(**SH, model="khan").T - 1 > T
        assert hl.equilibrium("CH4", T=T, promoter="MCH", model=model).p == pytest.approx(5e6)
    assert hl.equilibrium(**SH, model=Leaner().replace()).T == hl.equilibrium(**SH, model=Leaner()).T
    with pytest.raises(hl.InputError, match="its own `state`"):
        Salty().replace(fluid="PR")


def test_an_ideal_gas_is_a_function_of_one_line():
    ideal = hl.get_model().replace(fluid=lambda feed, T, p: feed.y * p[:, None])
    assert pytest.approx(hl.equilibrium("C3H8", p=1e4).T, abs=0.2) == hl.equilibrium("C3H8", p=1e4, model=ideal).T


def test_any_spelling_puts_a_guest_in_khans_cages_and_leaving_one_out_is_legal():
    printed, question = dict(Khan().kihara), SH | {"gas": "CH4=0.2;H2=0.8"}
    spelled = Khan(kihara={"methane": printed["CH4"], "hydrogen": printed["H2"], "MCH": printed["MCH"]})
    assert spelled == Khan()
    del printed["H2"]
    assert hl.equilibrium(**question, model=Khan(kihara=printed)).occupancy["small"]["H2"] == 0


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Khan(kihara={"N2": Khan().kihara["CH4"]}), "kihara: .* not 'N2'"),
        (lambda: Khan(kihara=dict.fromkeys(["H2", "hydrogen"], Khan().kihara["H2"])), "given twice"),
        (lambda: Khan(kihara={"CH4": Kihara(0.383, 3.14, 155.6)}), "core: 0.383 is outside .* in m"),
        (lambda: Khan(kihara={"CH4": Kihara(3.8e-11, 3.14e-10, 2e-21)}), "epsilon"),
        (lambda: Khan(eos="RK"), "eos: 'RK' is not known"),
        (lambda: Zhang("CH4", "sI", munck, dataclasses.replace(ICE, dv=3.0), LIQUID), "ice.dv"),
        (lambda: Zhang("CH4", "sI", munck, dataclasses.replace(ICE, dmu0=1.264), LIQUID), "kJ/mol"),
        (lambda: LatticeDistortion("PR", guests={"H2": 1}), "guests: give"),
        (lambda: Khan().replace(liquid="PR"), "liquid: a model has no such part"),
        (lambda: Khan().replace(fluid="PC-SAFT"), "fluid: 'PC-SAFT' is not known"),
        (lambda: Khan().replace(fluid=Khan().constants), "fluid: this part is a model's constants"),
        (lambda: Khan().replace(solution=3), "solution: give a name, or a function"),
        (lambda: Khan().replace(reference="klauda_sandler"), "constants: these are for sH"),
        (lambda: hl.equilibrium(**SH, model=Khan().replace(constants="munck")), "constants: this set has none"),
        (lambda: hl.equilibrium(**SH, aqueous="THF=0.1", model=Khan().replace(solution="joint")), "constants .* THF"),
        (lambda: hl.equilibrium(**SH, aqueous="NaCl=0.1", model=Khan().replace(fluid="PR")), "solution .* NaCl"),
        (lambda: hl.equilibrium("CH4", p=5e6, promoter="neohexane"), r"no parameters for neohexane.*fit_guest"),
        (lambda: hl.water_content("CH4", T=280, p=5e6, model=hl.get_model().replace(fluid="PR")), "joint"),
        (lambda: hl.Species("x", Tc=300, pc=42.5, omega=0.1, molar_mass=0.04), "pc: 42.5 .* in Pa"),
        (lambda: hl.Species("x", molar_mass=106.1), "kg/mol"),
        (lambda: hl.Species("x", molar_mass=0.1, core=0.7), "core"),
        (lambda: hl.Species("x", molar_mass=0.1, henry=3.3e-4), "henry"),
        (lambda: hl.Species("x", molar_mass=0.1, Tc=300), "pc, omega: missing"),
        (lambda: hl.Species("a=b", molar_mass=0.1), "name"),
        (lambda: hl.get_model().replace(species=[hl.Species("x", molar_mass=0.1)]), "x needs `kihara`"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(hl.InputError, match=message) as refusal:
        attempt()
    assert "Did you mean methylcyclohexane" not in str(refusal.value)


def test_a_species_with_a_known_potential_is_the_same_guest_under_another_name():
    twin = hl.Species("twin", Tc=572.19, pc=3.4714e6, omega=0.235, molar_mass=0.0982, kihara=Khan().kihara["MCH"])
    point = hl.equilibrium("CH4", p=5e6, promoter="twin", model=Khan().replace(species=[twin]))
    assert pytest.approx(point.T, abs=1e-6) == hl.equilibrium(**SH, model="khan").T
    assert point.occupancy["large"]["twin"] > 0.99 and "not fitted to points" in point.status
