"""A natural gas known only by its gravity: the typical composition that stands for it.

tools/derive_gravity.py takes data/parameters/gravity.csv from the analyses of real gases.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters
from hydratelib.core.species import molar_mass

AIR = 0.0289625  # kg/mol
HYDROCARBONS = ("CH4", "C2H6", "C3H8", "i-C4H10", "n-C4H10", "n-C5H12")  # pentane stands for all that is heavier
USUAL = ("CO2", "N2")  # nearly every gas has some, so one that is not given takes its typical amount
OPTIONAL = (*USUAL, "H2S")
RICHEST = 1.45  # the gravity of the hydrocarbons at which the table ends
ROUNDING = 0.01  # of a stated gravity: two decimals, a real gas for an ideal one, a little helium

Table = Mapping[str, Mapping[str, float]]


def gravity_of(gas: Mapping[str, Array]) -> Array:
    """What these mole fractions add to the gravity, which is the molar mass over that of air."""
    return np.asarray(sum(y * molar_mass(name) for name, y in gas.items())) / AIR


def _remainder(gravity: Array, known: Mapping[str, Array]) -> tuple[Array, Array]:
    """The mole fraction of the gas that is not `known`, and the gravity of that part."""
    rest = np.maximum(1 - np.asarray(sum(known.values())), 0)
    return rest, (gravity - gravity_of(known)) / np.maximum(rest, 1e-12)


def check(given: Mapping[str, Array]) -> None:
    """Refuse a gravity that no natural gas with these other components has."""
    known = {name: y for name, y in given.items() if name != "gravity"}
    if others := [name for name in known if name not in OPTIONAL]:
        raise InputError(
            f"gas: only {', '.join(OPTIONAL)} go with a gravity, not {', '.join(others)}. "
            "Give either the gravity or the whole analysis."
        )
    if np.any(sum(known.values()) > 1 + 1e-9):
        raise InputError(f"gas: {' + '.join(known)} is more than the whole gas. Give mole fractions: 2 % is 0.02.")
    rest, _ = _remainder(given["gravity"], known)
    lowest, highest = (gravity_of(known) + rest * end for end in (molar_mass("CH4") / AIR, RICHEST))
    gravity, lowest, highest = np.broadcast_arrays(given["gravity"], lowest, highest)
    if (bad := (gravity < lowest - ROUNDING) | (gravity > highest + ROUNDING)).any():
        kind = f"with this much {' and '.join(known)} " if known else ""
        raise InputError(
            f"gas: a natural gas {kind}has a gravity from {lowest[bad][0]:.3f} to {highest[bad][0]:.3f}, not "
            f"{gravity[bad][0]:g}. Give that of the whole gas, with air as 1, and the others as mole fractions."
        )


def typical_gas(given: Mapping[str, Array], table: Table | None = None) -> dict[str, Array]:
    """Mole fractions with the given gravity, CO2, N2 and H2S. The table has each component at a few gravities."""
    curves = table or parameters("gravity")

    def typical(names: list[str], known: dict[str, Array]) -> dict[str, Array]:
        rest, gravity = _remainder(given["gravity"], known)
        knots = [float(knot) for knot in curves["CH4"]]
        return {name: rest * np.interp(gravity, knots, list(curves[name].values())) for name in names}

    gas = {name: given[name] for name in OPTIONAL if name in given}
    gas |= typical([name for name in USUAL if name not in given], gas)
    return gas | typical(list(HYDROCARBONS), gas)


def assumed(given: Mapping[str, Array]) -> str:
    """What is taken as typical, such as "hydrocarbons, N2". The table has the scatter of real gases by this name."""
    return ", ".join(["hydrocarbons", *(name for name in USUAL if name not in given)])


def notes(given: Mapping[str, Array], gas: Mapping[str, Array]) -> tuple[str, ...]:
    """What the user is told of the typical `gas`, with its composition if it is a single one."""
    text = f"gravity: taken as a natural gas with typical {assumed(given)}"
    if gas["CH4"].size == 1:
        amounts = (f"{name} {100 * gas[name].item():.1f}" for name in (*HYDROCARBONS, *OPTIONAL) if name in gas)
        text += f" (mol %: {', '.join(amounts)})"
    sweet = "" if "H2S" in given else " It is taken as free of H2S, which would raise T."
    return (f"{text}. The interval includes the scatter of real gases.{sweet}",)


def caveats(gas: Mapping[str, Array]) -> Iterator[tuple[Array, str]]:
    """Where few real gases are like this typical one."""
    share, own = _remainder(gravity_of(gas), {name: gas[name] for name in OPTIONAL if name in gas})
    yield own > 1 + 1e-9, "few real gases have hydrocarbons of a gravity above 1, so give the analysis"
    yield share < 0.5, "a gravity says little of a gas that is less than half hydrocarbons, so give the analysis"
