"""Every `ok` among random states is a true boundary, by a scan of the balance that shares no code with the search.

`python tests/questions/test_ok_is_a_root.py 0 2000` runs those seeds and prints each fault.
"""

import sys
from collections import Counter

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.calls.models import get_model
from hydratelib.physics.lattice import STRUCTURES

GUESTS = ["CH4", "C2H6", "C3H8", "i-C4H10", "CO2", "H2S", "N2", "O2", "Xe", "H2"]
OTHERS = [*GUESTS, "n-C4H10", "i-C5H12", "n-C5H12", "C6+", "C7+", "He", "Ar", "neoC5", "H2O"]
SOLUTES = {"NaCl": 0.26, "KCl": 0.18, "CaCl2": 0.25, "MgCl2": 0.16, "methanol": 0.65, "MEG": 0.65}
SINGLE = ["CH4", "C2H6", "C3H8", "i-C4H10", "c-C3H6", "CO2", "H2S", "N2"]


def question(rng, seed):
    """Of every ten seeds, three go to the papers' models and two to the promoters."""
    hydrogen = rng.choice([0, rng.uniform(0, 0.95)])
    over_mch = {"gas": {"CH4": 1 - hydrogen, "H2": hydrogen}, "promoter": "MCH"}
    over_thf = {"gas": "H2", "aqueous": {"THF": 10 ** rng.uniform(-2.7, -0.35)}}
    liquid = rng.choice(["GV-SSAFT", "NRTL", "PR", "PRSV-WS", "DPTG"])
    special = [
        over_mch | {"model": "khan"},
        {"gas": str(rng.choice(SINGLE)), "model": "klauda_sandler"},
        over_thf | {"model": f"lattice_distortion:{liquid}"},
        over_mch,
        over_thf,
    ]
    if seed % 10 < len(special):
        return special[seed % 10]
    gas = {str(name): 10 ** rng.uniform(-4, -0.8) for name in rng.choice(OTHERS, rng.integers(0, 6))}
    gas |= {
        str(name): rng.uniform(0.7, 1) / (1 + 4 * rng.random() * k)
        for k, name in enumerate(rng.choice(GUESTS, 2, False))
    }
    if rng.random() < 0.2:
        gas = {str(rng.choice(GUESTS)): 1.0}
    solutes = rng.choice(list(SOLUTES), rng.integers(0, 3), replace=False)
    aqueous = {str(name): rng.uniform(0, SOLUTES[name] / len(solutes)) for name in solutes}
    return {"gas": {name: amount / sum(gas.values()) for name, amount in gas.items()}, "aqueous": aqueous}


def balance(given, T, p):
    """Positive where hydrate is stable: van der Waals and Platteeuw's equation, written out afresh."""
    model, (T, p) = get_model(given.get("model")), np.broadcast_arrays(T, p)
    feed, _ = model.feed(given["gas"], given.get("aqueous"), given.get("promoter"), T=T)
    with np.errstate(all="ignore"):
        state = model.state(feed, T.ravel(), p.ravel())
    filled = [
        mu - np.log1p(state.loading[name].sum(axis=2)) @ STRUCTURES[name].nu for name, mu in state.lattice.items()
    ]
    return (np.minimum(state.ice, state.liquid) - np.min(filled, axis=0)).reshape(T.shape)


def faults(seed, points, scan):
    """The number of `ok` answers, and what is wrong with any of them."""
    rng = np.random.default_rng(seed)
    given = question(rng, seed)
    model, steps = get_model(given.get("model")), np.linspace(0, 1, scan)
    count, found = 0, []
    temperatures = np.where(rng.random(points) < 0.4, rng.uniform(130, 355, points), rng.uniform(265, 300, points))
    for known, values in (("p", 10 ** rng.uniform(3.5, 8.8, points)), ("T", temperatures)):
        curve = hl.equilibrium(**given, **{known: values})
        ok = curve.status == "ok"
        found += [
            f"{seed} {known}={at:.8g}: no convergence, {given}"
            for at, why in zip(values, curve.status, strict=True)
            if "converge" in why
        ]
        if not ok.any():
            continue
        T, p, count = curve.T[ok, None], curve.p[ok, None], count + ok.sum()
        warmer = T + 1e-3 + (model.T_limits[1] - T) * steps**2
        wrong = {
            "not stable just below T": ~(balance(given, T - 1e-3, p)[:, 0] > 0),
            "stable above T": (balance(given, warmer, p) >= 0).any(axis=1),
            "no such hydrate": ~((curve.enthalpy > 0) & (curve.enthalpy < 2.5e5) & (curve.density > 700))[ok],
            "T is outside its interval": ((curve.T_low >= curve.T) | (curve.T_high <= curve.T))[ok],
            "an interval of no use": (curve.T_high - curve.T_low > 20)[ok],
        }
        if known == "T":
            lower = 0.999 * p * (model.p_limits[0] / p) ** (steps**2)
            wrong["not stable just above p"] = ~(balance(given, T, p * 1.0001)[:, 0] > 0)
            wrong["stable below p"] = (balance(given, T, lower) > 0).any(axis=1)
        for why, bad in wrong.items():
            found += [f"{seed} {known} given, T={a:.8g} p={b:.8g}: {why}, {given}" for a, b in np.hstack([T, p])[bad]]
    return count, found


@pytest.mark.parametrize("first", range(0, 20, 10))
def test_hydrate_is_stable_on_one_side_of_every_ok_and_nowhere_on_the_other(first):
    counts, found = zip(*(faults(seed, 5, 12) for seed in range(first, first + 10)), strict=True)
    assert sum(counts) > 15 and not [fault for some in found for fault in some if "no convergence" not in fault]


def test_the_scan_would_catch_a_wrong_root():
    T = hl.equilibrium("CH4", p=5e6).T
    assert balance({"gas": "CH4"}, T - 0.01, 5e6) > 0 > balance({"gas": "CH4"}, T + 0.01, 5e6)


def test_a_boundary_that_turns_back_is_not_ok():
    given = {"gas": "N2", "model": "klauda_sandler"}
    curve = hl.equilibrium(**given, T=[265.3, 275.0])
    assert balance(given, 270.0, curve.p[0]) > 0 and "turns back" in curve.status[0] and curve.status[1] == "ok"


def test_an_interval_of_no_use_is_not_ok():
    curve = hl.equilibrium({"H2": np.array([0.82, 0.01]), "O2": np.array([0.18, 0.99])}, p=[36e6, 20e6])
    assert (curve.T_high - curve.T > 10).tolist() == [True, False] == ["wider than" in text for text in curve.status]


if __name__ == "__main__":
    checked = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        count, found = faults(seed, 24, 40)
        checked.update(states=48, ok=int(count), faults=len(found))
        print(*found, sep="\n", end="\n" * bool(found), flush=True)
    print(dict(checked))
