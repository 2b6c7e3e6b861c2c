"""A new species from a file, and then in every file and option. The points are synthetic: the joint model's own."""

import numpy as np
import pytest

import hydratelib as hl

T = np.array([274.0, 276.0, 278.0])
PROPANE = ["--Tc", "369.9 K", "--pc", "42.5 bar", "--omega", 0.152, "--molar-mass", 44.1]


def table(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    guest = hl.Species("my guest", Tc=369.9, pc=4.25e6, omega=0.152, molar_mass=0.0441)
    model = hl.fit_guest(guest, "sII", T, hl.equilibrium("C3H8", T=T).p).model()
    w = [0.1, 0.2, 0.3]
    inhibited = hl.equilibrium("CH4", p=1e7, aqueous={"MEG": w}).T
    fit = hl.fit_solute(hl.Species("DEG", molar_mass=0.06207), w, inhibited, 1e7, gas="CH4", model=model)
    fit.save(path := tmp_path_factory.mktemp("fit") / "both.json")
    return path


def test_a_new_guest_by_its_constants(cli, write):
    p = hl.equilibrium("C3H8", T=T).p
    file = write(table("T_K,p_kPa", T, p / 1e3))
    status, shown, said = cli("fit", "guest", file, "--gas", "R-X", "--structure", "sII", *PROPANE, "--out", "x.json")
    assert status == 0 and shown.quantity.tolist() == ["sigma", "epsilon"] and "No core was given" in said
    assert pytest.approx(T, abs=0.1) == hl.equilibrium("R-X", p=p, model="x.json").T


def test_decimal_reaches_the_constants(cli, write):
    file = write(table("T_K,p_kPa", T.astype(int), (hl.equilibrium("C3H8", T=T).p / 1e3).astype(int)))
    constants = ["--Tc", "369,9 K", "--pc", "4.250 kPa", "--henry", "900.000 kPa", *PROPANE[4:], "--decimal", ","]
    assert cli("fit", "guest", file, "--gas", "R-X", "--structure", "sII", *constants, "--out", "x.json")[0] == 0
    (guest,) = hl.get_model("x.json").species
    assert (guest.Tc, guest.pc, guest.henry) == pytest.approx((369.9, 4.25e6, 9e8))


def test_a_new_promoter(cli, write):
    p = hl.equilibrium("CH4", T=T, promoter="MCH").p
    file = write(table("T_K,p_MPa,gas,promoter,structure", T, p / 1e6, ["CH4"] * 3, ['"1,4-oil"'] * 3, ["sH"] * 3))
    assert cli("fit", "guest", file, "--guest", "1,4-oil", "--molar-mass", 98, "--out", "x.json")[0] == 0
    status, found, _ = cli("predict", file, "--model", "x.json")
    assert status == 0 and (found.status == "ok").all() and found.subcooling_K.abs().max() < 0.1
    file = write(file.read_text() + "\n280,3,CH4,another oil,sH")
    status, _, said = cli("fit", "guest", file, "--promoter", "1,4-oil", "--molar-mass", 98)
    assert status == 0 and "to 3 points" in said


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("diethylene glycol (wt %),T (°C)\n5,-1.5\n10,-3.3\n20,-7.9", []),
        ("DEG (wt %),T_K,p_MPa\n10,283.7,10\n20,280.6,10\n30,276.4,10", ["--gas", "CH4"]),
    ],
)
def test_a_new_solute(cli, write, content, options):
    arguments = ["--solute", "DEG", "--molar-mass", 62.07, "--out", "x.json", *options]
    assert cli("fit", "solute", write(content), *arguments)[0] == 0
    found = hl.equilibrium("CO2", p=2e6, aqueous={"DEG": 0.15}, model="x.json")
    assert found.ok and pytest.approx(found.T, abs=0.4) == hl.equilibrium("CO2", p=2e6, aqueous={"MEG": 0.15}).T


@pytest.mark.parametrize(
    "content",
    [
        "p_MPa,gas,aqueous\n0.3,my guest,DEG=0.1",
        "p_MPa,gas,aqueous\n0.3,My Guest=1,10 wt% diethylene glycol",
        "p (bar),my guest (mol %),DEG (wt %)\n3,100,10",
        "p_MPa,guest,inhibitor,concentration (wt %)\n0.3,my guest,DEG,10",
        "Points of my guest in DEG solution\n\np_MPa,gas,DEG (mol %)\n0.3,my guest,3.124",
    ],
)
def test_files_name_the_species_of_their_model(cli, write, both, content):
    expected = hl.equilibrium("my guest", p=3e5, aqueous={"DEG": 0.1}, model=both)
    status, found, said = cli("predict", file := write(content), "--model", both)
    assert status == 0 and found.status[0] == expected.status, said
    assert found.T_calc_K[0] == pytest.approx(expected.T, abs=0.01)
    assert hl.read_table(file, model=both).gas.tolist() == ["my guest=1"]
    assert cli("predict", file)[0] != 0  # the default model has not learnt of them


def test_options_and_reports_name_them_too(cli, write, both):
    report = write("Component,mol %\nMethane,90\nmy guest,10\nTotal,100")
    expected = hl.equilibrium({"CH4": 0.9, "my guest": 0.1}, p=5e6, model=both).T
    assert expected == hl.equilibrium(report, p=5e6, model=both).T
    asked = ["--pressure", "50 bar", "--temperature", "280 K", "--inhibitor", "DEG", "--model", both]
    for gas in (report, "90 % CH4 + 10 % my guest"):
        found = cli("predict", "--gas", gas, *asked)[1]
        assert found.T_calc_K[0] == pytest.approx(expected, abs=0.01) and found.dose_mass_fraction[0] > 0.25
    assert cli("curve", "--gas", "my guest", "--points", 10, "--model", both)[0] == 0
    assert "wt %" in cli("predict", "--gas", "CH4", "--aqueous", "20 vol% DEG", *asked)[2]


def test_a_solute_that_a_title_names_and_no_column_gives_raises_a_doubt(cli, write, both):
    found = cli("predict", write("Methane in 20 wt% DEG\n\np_MPa,gas\n5,CH4"), "--model", both)[1]
    assert found is None or found.status[0].startswith("doubtful")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solute"], "--solute: name"),
        (["solute", "--solute", "MEG"], "has parameters for MEG"),
        (["guest", "--gas", "CO2", "--molar-mass", 44], "constants are for a new species"),
        (["guest", "--gas", "R-X", *PROPANE], "structure is not stated"),
    ],
)
def test_refusals(cli, write, arguments, message):
    status, _, said = cli("fit", arguments[0], write("T_K,p_MPa\n274,0.2\n276,0.3\n278,0.5"), *arguments[1:])
    assert status == 2 and message in said


@pytest.mark.parametrize(
    "arguments",
    [
        ["guest", "--gas", "C3H8"],
        ["reference", "--gas", "C3H8"],
        ["guest", "--gas", "R-X", "--structure", "sII", *PROPANE],
    ],
)
def test_no_fit_takes_a_dried_gas_for_a_wet_one(cli, write, arguments):
    file = write("T_K,p_MPa,water in gas (ppm)\n274,0.2,\n276,0.31,60\n278,0.48,70")
    status, _, said = cli("fit", arguments[0], file, *arguments[1:])
    assert status == 2 and "rows 3, 4: the gas is dried" in said
