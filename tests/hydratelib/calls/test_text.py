"""The calls take what the reader takes, and a doubt about a file reaches every status that rests on it."""

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.questions.doubts import doubted
from hydratelib.core.status import NOT_CONVERGED, Reason

REPORT = "Component,Mol %\nMethane,90\nPropane,10\n"
DOUBTFUL = REPORT + "Note: sampled downstream of 20 % methanol injection\n"
STATE = {"T": np.array([277.0, 280.0]), "p": 5e6}
LINE = "--pressure 50bar --temperature 4C"
CALLS = {
    "equilibrium": lambda gas: hl.equilibrium(gas, p=5e6),
    "inhibitor_dose": lambda gas: hl.inhibitor_dose(gas, "MEG", **STATE),
    "injection_rate": lambda gas: hl.injection_rate(gas, "MEG", **STATE, gas_flow=500, water_flow=0.1),
    "hydrate_amount": lambda gas: hl.hydrate_amount(gas=gas, water=3, **STATE),
    "water_content": lambda gas: hl.water_content(gas, **STATE),
    "sediment_zone": lambda gas: hl.sediment_zone(gas, water_depth=2000, T=276, gradient=0.04),
    "stability_zone": lambda gas: hl.stability_zone(gas, depth=[0, 1500], T=[295, 276], gradient=0.04),
}


def statuses(table):
    return table[[name for name in table if "status" in name]].to_numpy()


@pytest.mark.parametrize("name", CALLS)
def test_a_call_takes_the_file_of_an_analysis_with_its_doubts(name, write):
    plain = CALLS[name]({"CH4": 0.9, "C3H8": 0.1})
    read = CALLS[name](write(REPORT, "gas.csv"))
    assert read.to_frame().equals(plain.to_frame()) and "gas.csv: read" in read.notes[0]
    unsure = CALLS[name](str(write(DOUBTFUL, "gas.csv")))
    assert not np.any(unsure.ok) and Reason.DOUBTFUL.of(unsure.status).all()
    assert Reason.DOUBTFUL.of(statuses(unsure.to_frame())).all()
    assert unsure.to_frame().select_dtypes("float").equals(plain.to_frame().select_dtypes("float"))


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("predict points.csv --gas CH4 --inhibitor MEG", 3),
        (f"predict gas.csv {LINE} --inhibitor MEG", 3),
        (f"inject --gas gas.csv --inhibitor MEG {LINE} --gas-flow 9mol/s --saturated-at 40C 90bar", 2),
        (f"water --gas gas.csv {LINE} --aqueous methanol=0.2", 2),
    ],
)
def test_a_doubt_reaches_every_status_of_a_command(cli, write, command, count):
    write(DOUBTFUL, "gas.csv")
    write("# 20 wt% MEG\nT (K),p (MPa)\n277,10\n")
    status, table, _ = cli(*command.split())
    assert status == 0 and Reason.DOUBTFUL.of(statuses(table)).sum() == count


def test_a_doubt_hides_no_failure():
    before = ["ok", "extrapolated: far", NOT_CONVERGED, "invalid: row 2", ""]
    after = ["doubtful: a; b", "doubtful: a; b; extrapolated: far", *before[2:]]
    assert doubted(before, ["a", "b"]).tolist() == after and doubted(before, []).tolist() == before


@pytest.mark.parametrize(
    ("argument", "text"),
    [
        ("gas", "CH4/C3H8 (90/10)"),
        ("gas", "CH4 99.5 %; C2H6 0.5 %; H2S 1.250 ppm"),
        ("aqueous", "30 vol% MEG"),
        ("aqueous", "35000 ppm NaCl"),
    ],
)
def test_a_call_takes_what_a_cell_does(write, argument, text):
    given = {"gas": "CH4", "aqueous": ""} | {argument: text}
    row = hl.read_table(write("p (bar)\tgas\taqueous\n50\t{gas}\t{aqueous}".format(**given))).iloc[0]
    assert hl.equilibrium(**given, p=5e6).T == hl.equilibrium(row.gas, aqueous=row.aqueous, p=5e6).T


def test_a_table_takes_a_mapping_as_a_call_does(write):
    row = hl.read_table(write("p (bar)\n50"), gas={"methane": 0.9, "C3": 0.1}, aqueous={"NaCl": 0.035}).iloc[0]
    assert (row.gas, row.aqueous) == ("CH4=0.9;C3H8=0.1", "NaCl=0.035")


def test_a_comma_that_may_group_thousands_is_refused(write):
    gas = "CH4 + 5,000 ppm H2S"
    path = write(f"gas;p_MPa\n{gas};5")
    for attempt in (lambda: hl.equilibrium(gas, p=5e6), lambda: hl.read_table(path)):
        with pytest.raises(hl.InputError, match=r"may be 5\.000 or 5000"):
            attempt()
    assert hl.read_table(path, decimal=".").gas.iloc[0] == "CH4=0.995;H2S=0.005"


def test_a_point_that_may_group_thousands_is_read_with_a_doubt(write):
    gas = "CH4 + 8.125 ppm H2S"
    path = write(f"gas;p_MPa\n{gas};5\nCH4 + 8.5 ppm H2S;5")
    with pytest.warns(UserWarning, match="read as a decimal mark"):
        table = hl.read_table(path)
    assert table.gas.iloc[0].endswith("H2S=8.125e-06")
    assert [bool(doubt) for doubt in table.doubt] == [True, False]
    assert hl.read_table(path, decimal=",").gas.iloc[0] == "CH4=0.991875;H2S=0.008125"
    assert "doubt" not in hl.read_table(path, decimal=".")
    with pytest.warns(UserWarning, match="read as a decimal mark"):
        table = hl.read_table(write("p_MPa\n5"), gas=gas)
    assert table.gas.iloc[0].endswith("H2S=8.125e-06")
    assert table.doubt.iloc[0]


def test_a_doubt_about_a_typed_composition_reaches_the_status(cli):
    assert Reason.DOUBTFUL.of(hl.equilibrium("CH4 + 5.000 ppm H2S", p=5e6).status)
    assert Reason.DOUBTFUL.of(hl.equilibrium("CH4", p=5e6, aqueous="35.000 ppm NaCl").status)
    assert hl.equilibrium("CH4 + 1.500 % CO2", p=5e6).ok
    assert hl.equilibrium("CH4 + 0.5 % CO2 + 8.125 ppm H2S", p=5e6).ok
    for command in ("water", "predict"):
        status, table, _ = cli(command, "--gas", "CH4 + 5.000 ppm H2S", *LINE.split())
        assert status == 0 and Reason.DOUBTFUL.of(table.status.iloc[0])


def test_a_stated_total_that_falls_short_is_noted(write):
    report = write("Component,Mol %\nMethane,89\nPropane,9\nTotal,98\n")
    assert any("scaled up" in note for note in hl.equilibrium(report, p=5e6).notes)
    with pytest.warns(UserWarning, match="scaled up"):
        hl.read_table(write("p (bar),CH4,C3H8,Total\n50,89,9,98"))
    with pytest.raises(hl.InputError, match=r"add up to 0\.98"):  # typed into a call, it can be completed at once
        hl.equilibrium("CH4=89;C3H8=9;total=98", p=5e6)


def test_a_pressure_in_bar_is_not_called_free_of_hydrate():
    assert "Is it in Pa?" in hl.hydrate_amount("CH4", water=3, T=278, p=100).status


def test_a_path_and_a_table_are_not_taken_for_each_other():
    with pytest.raises(hl.InputError, match="table: give a DataFrame"):
        hl.fit_lattice("cells.csv", "sI")
    with pytest.raises(hl.InputError, match="path: give the name of a file"):
        hl.read_table(hl.equilibrium("CH4", p=5e6).to_frame())
