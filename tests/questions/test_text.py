"""The calls take what the reader takes, and a doubt about a file reaches every status that rests on it."""

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.core.status import NOT_CONVERGED, Reason, doubted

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
